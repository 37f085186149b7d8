import re

import numpy as np
import pytest

from orchestration.errors import StudyError
from orchestration.study.project import BUILT_IN_STUDY, Project
from orchestration.sweeps.catalogue import SHIPPED, read_catalogue
from orchestration.sweeps.samples import Sampler
from tests.studies import STORAGE, write_study
from warehouse.folder import Folder

DRAW = {"battery.efficiency": {"triangular": [0.75, 0.9, 0.95]}}
CATALOGUE = """\
technology,power_cost_per_mw,energy_cost_per_mwh,efficiency,lifetime_years,min_hours,max_hours,currency
Blei-Säure,200000,300000,0.8,12,1,4,USD
"""


def samples(tmp_path, objective="cost", **sweep):
    write_study(
        tmp_path,
        currency="GBP",
        scenarios={"base": {"network": "builtin:uk_2023", "objective": objective}},
        storage=STORAGE,
        sweeps={"s": {"scenario": "base", **sweep}},
    )
    return Sampler(Project(tmp_path / "study.yaml", Folder(tmp_path)), "s").samples()


def test_a_grid_has_every_combination(tmp_path):
    grid = samples(
        tmp_path, grid={"ldes.empty_every": ["1 day", "2 weeks"], "carbon_price": [0, 50]}
    )
    assert [tuple(s.parameters.values()) for s in grid] == [(1, 0), (1, 50), (14, 0), (14, 50)]
    assert grid[3].plan.network_settings.technologies[1].empty_every_days == 14
    assert grid[3].plan.solving.carbon_price == 50


def test_draws_follow_their_distribution_independently(tmp_path):
    drawn = samples(tmp_path, samples=2000, draw=DRAW | {"ldes.hours": {"uniform": [2, 10]}})
    efficiency, hours = np.array([list(sample.parameters.values()) for sample in drawn]).T
    assert efficiency.mean() == pytest.approx((0.75 + 0.9 + 0.95) / 3, abs=0.003)
    assert (efficiency < 0.9).mean() == pytest.approx(0.75, abs=0.03)
    assert hours.mean() == pytest.approx(6, abs=0.2)
    assert abs(np.corrcoef(efficiency, hours)[0, 1]) < 0.07


def test_more_samples_keep_the_earlier_ones_and_another_seed_does_not(tmp_path):
    def hashes(**sweep):
        return [sample.result_hash for sample in samples(tmp_path, draw=DRAW, **sweep)]

    assert hashes(samples=9)[:4] == hashes(samples=4)
    assert not set(hashes(samples=4, seed=2)) & set(hashes(samples=4))


def test_a_catalogue_spans_each_range_of_hours(tmp_path):
    (tmp_path / "mine.csv").write_text(CATALOGUE, encoding="utf-8")
    wanted = {"technology": "ldes", "file": "mine.csv", "points": 3, "exchange_rates": {"usd": 0.8}}
    made = samples(tmp_path, catalogue=wanted)
    assert [sample.parameters["ldes.hours"] for sample in made] == [1, 2, 4]
    assert (made[0].costs["exchange_rate"], made[0].costs["discount_rate"]) == (0.8, 0.07)


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"grid": {"ldes.efficency": [0.5]}}, "Did you mean 'ldes.efficiency'?"),
        ({"grid": {"ldes.efficiency": [70]}}, "less than or equal to 1"),
        ({"grid": {"carbon_price": [1]}, "objective": "emissions"}, "Sweep a least-cost scenario"),
        ({"grid": {"ldes.hours": [1]}, "objective": None}, "give 'base' an objective"),
        ({"grid": {"ldes.hours": [1]}, "scenario": "bsae"}, "Did you mean 'base'?"),
        ({"grid": {"year": [2018]}}, "Give 'base' a series"),
        ({"grid": {"demand_scale": [0]}}, "greater than 0"),
        ({"grid": {"CCGT.capacity": [2]}}, "Did you mean 'CCGT.capacity_scale'?"),
        ({"grid": {"CCGT.capacity_scale": [-1]}}, "greater than or equal to 0"),
        ({"draw": DRAW}, "draw and samples go together"),
        ({"draw": DRAW, "samples": 10**6}, "less than or equal to 100000"),
        ({"draw": {"ldes.hours": {"triangular": [3, 1, 2]}}, "samples": 1}, "from low to high"),
        ({"catalogue": {"technology": "ldes"}}, "Add `exchange_rates"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_solve(tmp_path, sweep, message):
    with pytest.raises(
        StudyError, match=rf"study\.yaml, line \d+: sweeps\.s.*{re.escape(message)}"
    ):
        samples(tmp_path, **sweep)


def test_the_built_in_sweeps_are_the_papers(tmp_path):
    project = Project(BUILT_IN_STUDY, Folder(tmp_path))
    sizes = {name: len(Sampler(project, name).samples()) for name in project.study.sweeps}
    assert (sizes["duration"], sizes["efficiency"], sizes["ensemble"]) == (12, 20, 1000)


def test_the_shipped_catalogue_cites_every_entry():
    entries = read_catalogue(SHIPPED)
    assert len(entries) >= 11
    assert all(entry.source and entry.price_year for entry in entries)


@pytest.mark.parametrize(
    "saved",
    [
        CATALOGUE.encode("utf-16"),
        ("Costs\n\n" + CATALOGUE.replace(",", ";").replace("0.8", "0,8") + ";;;\n").encode(),
        CATALOGUE.replace("technology", " Technology").replace("\n", "\r\n").encode("utf-8-sig"),
    ],
)
def test_a_catalogue_reads_as_spreadsheets_save_it(tmp_path, saved):
    (tmp_path / "mine.csv").write_bytes(saved)
    [entry] = read_catalogue(tmp_path / "mine.csv")
    assert (entry.technology, entry.power_cost_per_mw, entry.efficiency) == ("Blei-Säure", 2e5, 0.8)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("200000", '"200,000"', "row 2, power_cost_per_mw: '200,000' is ambiguous"),
        ("200000", "200.000", "'200.000' is ambiguous"),
        ("0.8", "80", "row 2, efficiency"),
        ("lifetime_years", "life", "the header lacks lifetime_years"),
    ],
)
def test_a_doubtful_catalogue_is_refused(tmp_path, old, new, message):
    (tmp_path / "mine.csv").write_text(CATALOGUE.replace(old, new), encoding="utf-8")
    with pytest.raises(StudyError, match=message):
        read_catalogue(tmp_path / "mine.csv")
