"""The paper's UK study, solved by us, against its published results."""

import polars as pl
import pytest
import yaml

from benchmarks.paper_study import set_up
from tests.commands import cyclewise, query
from tests.studies import write_study

pytestmark = pytest.mark.slow

UK = [f"uk_min_{goal}_{year}" for goal in ("cost", "emission") for year in (2023, 2030)]


@pytest.fixture(scope="module")
def paper(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    study = yaml.safe_load(set_up(folder, reference).read_text(encoding="utf-8"))
    for name in UK:
        study["scenarios"][name] |= {"checks": ["counterfactual", "equal_optima"], "optima": 2}
    write_study(folder, **study)
    chosen = [f"--scenario={name}" for name in UK]
    return folder, cyclewise("run", "study.yaml", *chosen, "--out", ".", cwd=folder)


def test_factors_are_near_the_published_ones(paper, reference):
    published = pl.read_csv(reference / "published/system_factors.csv")
    ours = query(
        paper[0],
        "select scenario, technology, acef_t_per_mwh, accf_per_mwh from marts.system_factors",
    )
    assert len(ours) == 8
    for scenario, technology, acef, accf in ours:
        theirs = published.filter(scenario=scenario, technology=technology)
        published_acef = theirs["acef_t_per_mwh"].item()
        assert abs(acef - published_acef) < min(0.02, abs(published_acef) / 2)
        assert accf == pytest.approx(theirs["accf_per_mwh"].item(), abs=3)


def test_least_emission_totals(paper):
    totals = "select total_emissions_t, total_cost from marts.scenarios where scenario = ?"
    [ours] = query(paper[0], totals, "uk_min_emission_2023")
    assert ours == pytest.approx((39.433e6, 10.634e9), rel=1e-4)


def test_least_cost_batteries_often_add_co2_and_their_sign_is_a_convention(paper):
    folder, output = paper
    share = "select quadrant_2_share from marts.system_factors where scenario = ? and turn = 1"
    assert query(folder, share, "uk_min_cost_2023") == [(pytest.approx(0.42, abs=0.05),)]
    assert "uk_min_cost_2023: the battery ACEF changes sign between the headroom" in output


# Found independently: all storage's t and £M, then the ACEF and ACCF of batteries and of LDES.
EFFECTS = {
    "uk_min_cost_2023": (237_098, -69.402, 0.108, -18.2, -0.119, -24.4),
    "uk_min_emission_2023": (-528_115, -21.924, -0.150, -6.5, -0.357, -13.3),
    "uk_min_cost_2030": (-2_513_544, -244.471, -0.231, -22.4, -0.294, -30.3),
    "uk_min_emission_2030": (-2_650_580, -225.211, -0.206, -17.2, -0.318, -28.8),
}


@pytest.mark.parametrize("scenario", UK)
def test_the_cycles_effects_add_up_to_the_counterfactual(paper, scenario):
    def rows(columns, mart, condition=""):
        statement = f"select {columns} from marts.{mart} where scenario = ? {condition}"
        return query(paper[0], statement, scenario)

    emissions_t, millions, *factors = EFFECTS[scenario]
    [cycles] = rows("sum(effect_emissions_t), sum(effect_cost)", "system_cycles")
    [change] = rows("emissions_change_t, cost_change", "counterfactuals", "and removed = 'all'")
    assert cycles == pytest.approx(change, rel=1e-4)
    assert cycles == pytest.approx((emissions_t, millions * 1e6), rel=1e-4)

    ours = rows("effect_acef_t_per_mwh, effect_accf_per_mwh", "system_factors", "order by turn")
    assert [acef for acef, _ in ours] == pytest.approx(factors[::2], abs=0.005)
    # Equal optima share the one total out differently, by up to 0.4 per MWh of LDES.
    means = "avg(effect_acef_t_per_mwh), avg(effect_accf_per_mwh)"
    ours = rows(means, "equal_optima", "group by technology order by technology")
    assert [accf for _, accf in ours] == pytest.approx(factors[1::2], abs=0.3)


def test_the_duration_sweep(paper, reference):
    cyclewise("sweep", "study.yaml", "duration", "--out", ".", cwd=paper[0])
    published = pl.read_csv(reference / "published/uk_ldes_duration_sweep.csv")
    ours = query(
        paper[0],
        """select value, total_emissions_t, acef_t_per_mwh from marts.sweep_samples
        join marts.sweep_parameters using (sweep, sample)
        join marts.sweep_factors using (sweep, sample) where technology = 'ldes'""",
    )
    assert len(ours) == 12
    for days, emissions, acef in ours:
        theirs = published.filter(ldes_empty_every_days=days, technology="ldes")
        assert emissions == pytest.approx(theirs["total_emissions_t"].item(), rel=1e-4)
        assert acef == pytest.approx(theirs["acef_t_per_mwh"].item(), abs=0.02)
