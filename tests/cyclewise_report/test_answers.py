"""What the first screen says, on cases that can be worked by hand."""

import lzma
from pathlib import Path

import duckdb
import pytest

from cyclewise_report import contents
from cyclewise_report.api import findings, write_report
from cyclewise_report.marts import Marts
from cyclewise_report.palette import Palette
from tests.building import build_warehouse, run_of
from tests.cyclewise_report.cases import dispatch_of, edited, only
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
    ],
)
def test_doubts_change_the_verdict(varied_warehouse, tmp_path, change, verdict):
    changed = edited(varied_warehouse, tmp_path / "w.duckdb", change)
    assert answer_of(changed, "hand").trust[0].lead == verdict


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
        "Storage cut CO₂ by 5 t and cut cost by £300. It cost £120 to build, which leaves a net "
        "saving of £180."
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
