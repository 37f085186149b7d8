"""What the first screen says, on cases that can be worked by hand."""

import lzma
import re
from pathlib import Path

import duckdb
import pytest

from cyclewise_report import contents
from cyclewise_report.api import findings, write_report
from cyclewise_report.findings import meters
from cyclewise_report.marts import Marts
from cyclewise_report.page.links import Links
from cyclewise_report.palette import Palette
from cyclewise_report.scenario import checks, marginal_rates
from tests.building import build_warehouse, run_of
from tests.cyclewise_report.cases import dispatch_of, edited, marts_after, only
from tests.solver.long_run import networks as plans
from tests.solver.networks import add, blank


def answer_of(warehouse, name):
    with duckdb.connect(warehouse, read_only=True) as connection:
        marts = Marts(connection)
        (scenario,) = (each for each in marts.scenarios if each.name == name)
        return contents.of_scenario(scenario, Palette(marts)).answer


def bars(answer):
    return [
        (bar["name"], bar["text"])
        for panel in answer.figure.spec["concat"]
        for bar in panel["layer"][0]["data"]["values"]
    ]


def car_that_is_away():
    """It drives 20 MWh while unplugged. The only plant costs nothing, and is the fallback too."""
    network = blank(4)
    add(network, "Bus", ["town", "car"], carrier=["AC", "Li ion"])
    add(network, "Carrier", "coal", co2_emissions=1.0)
    add(network, "Generator", "coal", bus="town", carrier="coal", p_nom=100)
    add(network, "Load", "town", bus="town", p_set=50.0)
    add(network, "Load", "driving", bus="car", p_set=[0.0, 0, 10, 10])
    add(network, "Link", "charger", bus0="town", bus1="car", p_nom=20, p_max_pu=[1.0, 1, 0, 0])
    return add(network, "Store", "store", bus="car", e_nom=30)


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    folder = tmp_path_factory.mktemp("answers")
    runs = [run_of(dispatch_of(car_that_is_away()), "car")]
    for name in ("storage_built", "peaker_avoided"):
        runs.append(run_of(dispatch_of(getattr(plans, name)(), long_run="totals"), name))
    build_warehouse(folder, runs).close()
    return folder / "warehouse.duckdb"


def test_a_network(varied_warehouse):
    """20 MWh of coal (1 t, 20) spare 16 MWh of gas (0.5 t, 100), of 175 t and 8,000 without."""
    answer = answer_of(varied_warehouse, "hand")
    assert answer.headline == "Storage raised CO₂ by 12 t and cut cost by £1,200."
    assert answer.detail[0].text.endswith("are 6.9% of its CO₂ and 15% of its running cost.")
    assert bars(answer) == [("coal", "20 MWh more"), ("gas", "16 MWh less")]
    assert [each.lead for each in answer.trust] == ["Exact for this model."]


def test_warnings_on_booking_alone_do_not_cloud_the_effect(varied_warehouse):
    assert len(answer_of(varied_warehouse, "derated").trust) == 1


def test_booked_figures_are_no_change(varied_warehouse):
    answer = answer_of(varied_warehouse, "tight")
    assert answer.headline == "Storage is booked at 4 t more CO₂ and £1,200 less cost."
    assert answer.trust[0].lead == "An account, not a change."


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ("update marts.effects set method = 'stepwise'", "Approximate."),
        ("update marts.system_factors set unserved_avoided_mwh = 1", "Partly a stand-in."),
        (
            "insert into marts.notes values ('hand', 'warning', 'The dispatch does not fit it.')",
            "Check the input first.",
        ),
        (
            "insert into marts.notes values ('hand', 'warning', 'It is a numerical integral.')",
            "Approximate.",
        ),
    ],
)
def test_doubts_change_the_verdict(varied_warehouse, tmp_path, change, verdict):
    changed = edited(varied_warehouse, tmp_path / "w.duckdb", change)
    assert answer_of(changed, "hand").trust[0].lead == verdict


def test_a_warning_is_kept_unless_the_verdict_tells_it(varied_warehouse, tmp_path):
    note = "40% of the discharge of a store meets demand that nothing else could."
    rows = f"('hand', 'warning', '{note}'), ('hand', 'info', 'A store of synthetic methane.')"
    changed = edited(
        varied_warehouse, tmp_path / "w.duckdb", f"insert into marts.notes values {rows}"
    )
    assert [each.text for each in answer_of(changed, "hand").trust[1:]] == [note]


def test_a_car_that_cannot_do_without_its_battery(by_hand):
    answer = answer_of(by_hand, "car")
    assert answer.headline == "Storage met 20 MWh of demand that nothing else could."
    assert answer.trust[0].lead == "Do not rely on cost or CO₂."
    assert findings(by_hand, ["car"])[0].startswith("car: Li ion met 20 MWh of demand")
    assert "unchanged" not in " ".join(findings(by_hand, ["car"]))


def test_a_plan_is_told_as_it_would_be_without_storage(by_hand):
    solar, peaker = (answer_of(by_hand, name) for name in ("storage_built", "peaker_avoided"))
    assert solar.headline == "Without storage, the plan has 10 MW less solar."
    assert str(solar.detail[0]) == (
        "Storage cut CO₂ by 5 t and cut cost by £300. Its capital costs £120 over the time "
        "modelled, which leaves a net saving of £180."
    )
    assert peaker.headline == "Without storage, the plan has 10 MW more gas."
    assert bars(peaker) == [("gas", "10 MW more")]


def test_several_scenarios_get_one_answer(by_hand):
    with duckdb.connect(by_hand, read_only=True) as connection:
        (answer,) = contents.compose(Marts(connection)).summaries.values()
    assert answer.headline == "Storage cut CO₂ in 1 of 2 scenarios, and cut cost in both."
    assert [text for _, text in bars(answer)] == [
        "5 t more",
        "5 t less",
        "£1,600 less",
        "£300 less",
    ]


def test_scenarios_that_are_about_lost_load_are_not_counted(varied_warehouse, tmp_path):
    alone = "delete from marts.scenarios where scenario not in ('hand', 'derated')"
    shedding = "update marts.system_factors set effect_lost_load_cost = -1e6"
    for changes, summaries in (([alone], 1), ([alone, shedding], 0)):
        with marts_after(varied_warehouse, tmp_path, *changes) as marts:
            chapters = [contents.of_scenario(each, Palette(marts)) for each in marts.scenarios]
            assert len(contents.summaries(marts, chapters)) == summaries
    assert chapters[0].answer.headline == "Storage avoided lost load worth £1M."


IDLE = """
    update marts.sweep_factors set discharged_mwh = 0, acef_t_per_mwh = null, accf_per_mwh = null,
        effect_acef_t_per_mwh = null, effect_accf_per_mwh = null
"""


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (f"{IDLE} where sample = 1", " of 2 samples."),
        (IDLE, "Storage stood idle in every sample."),
        ("update marts.sweep_factors set unserved_avoided_mwh = 16", "Do not rely on cost or CO₂."),
    ],
)
def test_a_sweep_tells_of_idle_storage_and_stand_ins(varied_warehouse, tmp_path, change, words):
    with marts_after(varied_warehouse, tmp_path, change) as marts:
        (sweep,) = (each for each in marts.sweeps if each.name == "prices")
        answer = contents.of_sweep(sweep, Palette(marts)).answer
    assert words in " ".join([answer.headline, *map(str, answer.trust)])


def test_costs_of_small_storage_are_drawn_in_the_unit_that_is_named(varied_warehouse, tmp_path):
    def drawn(unit, *changes):
        with marts_after(varied_warehouse, tmp_path, *changes) as marts:
            (scenario,) = (each for each in marts.scenarios if each.name == "regions")
            [rates] = marginal_rates.of_scenario(scenario)
            [optima] = checks.equal_optima(scenario, Palette(marts))
        heat, ranges = rates.spec["vconcat"][1]["concat"][0], optima.spec["concat"][1]
        assert all(unit in repr(each) for each in (heat, ranges))
        cells, bars = (each["layer"][0]["data"]["values"] for each in (heat, ranges))
        return [max(cell["rate"] for cell in cells), bars[0]["x"]]

    per_mwh = drawn("(£/MWh)")
    per_kwh = drawn("(£/kWh)", "update marts.system_factors set capacity_mwh = 0.01")
    assert all(per_mwh)
    assert per_kwh == pytest.approx([each / 1000 for each in per_mwh])


def test_a_method_that_changes_one_technology_counts_in_the_sum():
    alike, unlike = {"reported": 4, "derated": 4}, {"derated": -9, "reported": 6}
    pairs = (alike, {"reported": 4}), (unlike, unlike)
    found = [meters.Headline({}, *pair, False, None, []) for pair in pairs]
    assert meters.in_all(found) == {"derated": -5, "reported": 10}


def test_a_word_in_a_name_is_no_term():
    links = Links(["sample-grid", "Credit River", "north ldes"])
    text = "sample-grid at Credit River has 'cycle store' and north ldes. Each sample has a cycle."
    prose = str(links.prose(text))
    assert re.findall(r">(\w+)</a>", prose) == ["ldes", "sample", "cycle"]
    assert prose.startswith("sample-grid at Credit River has &#39;cycle store&#39;")


def test_the_periods_of_one_plan_are_summed_and_not_counted(by_hand, tmp_path):
    """-5 t and +5 t, and -300 and -1,600, of which the second period counts twice."""
    joined = "update marts.scenarios set study_scenario = 'plan' where scenario != 'car'"
    weighted = """
        update marts.long_run_effects set cost_weight = 2, emissions_weight = 2
        where scenario = 'peaker_avoided'
    """
    with duckdb.connect(edited(by_hand, tmp_path / "w.duckdb", joined, weighted)) as connection:
        (answer,) = contents.compose(Marts(connection)).summaries.values()
    assert answer.headline == (
        "Over all 2 parts of the plan, storage raised CO₂ by 5 t and cut cost by £3,500."
    )


def test_meters_against_their_marts(varied_warehouse):
    with duckdb.connect(varied_warehouse, read_only=True) as connection:
        earned, best, kg = connection.sql("""
            select max(margin) filter (kind = 'metered'), max(margin),
                -1000 * max(emissions_t) filter (kind = 'metered')
            from marts.frontiers where scenario = 'home'
        """).fetchall()[0]
    assert answer_of(varied_warehouse, "home").headline == (
        f"Storage earned £{earned:.3g}, {earned / best:.0%} of the £{best:.3g} possible. "
        f"It counts as {kg:.3g} kg less CO₂."
    )
    assert answer_of(varied_warehouse, "no price").headline.startswith("Storage counts as ")


def test_meters_whose_methods_disagree(varied_warehouse, tmp_path):
    flip = """
        update marts.conventions set net_emissions_t = -3, acef_t_per_mwh = -0.2
        where convention = 'aef'
    """
    answer = answer_of(edited(varied_warehouse, tmp_path / "w.duckdb", flip), "metered")
    assert answer.headline.endswith("It could count as more CO₂ or as less.")
    assert answer.trust[0].lead.endswith("CO₂ is unknown.")


def test_no_co2_has_a_unit_too(varied_warehouse, tmp_path):
    none = "update marts.system_factors set net_emissions_t = 0"
    changed = edited(varied_warehouse, tmp_path / "w.duckdb", none)
    assert "Booked: 0 t of CO₂" in findings(changed, ["hand"])[0]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_released_warehouse_gets_its_answers(tmp_path, version):
    released = Path(__file__).parents[1] / "warehouse" / "released" / f"format-{version}.duckdb.xz"
    (tmp_path / "w.duckdb").write_bytes(lzma.decompress(released.read_bytes()))
    write_report(tmp_path / "w.duckdb", tmp_path / "report.html")
    assert "How far to trust it" in (tmp_path / "report.html").read_text("utf-8")


def test_the_report_says_which_rating_it_shows(varied_warehouse, tmp_path):
    write_report(only(varied_warehouse, tmp_path, "hand"), tmp_path / "report.html")
    assert "after the loss on discharge" in (tmp_path / "report.html").read_text("utf-8")
