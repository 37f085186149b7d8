"""The long run from the command line to the report, on networks that can be worked by hand."""

from datetime import datetime
from pathlib import Path

import pytest

import cyclewise as cw
from orchestration.study.project import Project
from orchestration.sweeps.samples import Sampler
from solver.api import load_network
from tests.commands import cyclewise, query
from tests.solver.long_run import networks
from tests.solver.long_run.networks import by_pypsa, with_plant
from tests.studies import save, write_study
from warehouse.folder import Folder

EXAMPLE = Path(__file__).parents[1] / "examples/planned"
# CO2, cost and net cost, and then the MW that were built more or less.
BY_HAND = {
    "solar_built": ((-5, -300, -300), {"solar": 10}),
    "storage_built": ((-5, -300, -180), {"solar": 10}),
    "under_a_cap": ((0, -450, -450), {"solar": 5}),
    "peaker_avoided": ((5, -1600, -1600), {"gas": -10}),
    "line_avoided": ((0, -400, -400), {"AC": -10}),
}
TOTALS = """
    select emissions_change_t, cost_change, net_cost_change from marts.long_run_effects
    where scenario = ? and removed = 'all'
"""
BUILT = """
    select carrier, capacity_change_mw from marts.long_run_capacity
    where scenario = ? and removed = 'all' and abs(capacity_change_mw) > 1e-3
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The output folder, and what the command printed."""
    folder = tmp_path_factory.mktemp("planned")
    made = {name: getattr(networks, name)() for name in BY_HAND}
    made["too_little"] = networks.peaker_avoided(p_nom_max=24)
    made["fixed"] = with_plant(networks.town((50, 130)), "gas", p_nom=100)
    made["ours"] = by_pypsa(networks.storage_built())
    for name, network in made.items():
        save(network, folder / f"{name}.nc")
    cyclewise("without", "ours.nc", cwd=folder)
    save(by_pypsa(load_network(folder / "without.nc")), folder / "theirs.nc")
    scenarios = {name: {"network": f"{name}.nc"} for name in made}
    scenarios["ours"]["without"] = "theirs.nc"
    return folder / "cyclewise-out", cyclewise(
        "run", write_study(folder, scenarios=scenarios), cwd=folder
    )


@pytest.mark.parametrize("name", BY_HAND)
def test_cases_worked_by_hand(run, name):
    totals, built = BY_HAND[name]

    assert query(run[0], TOTALS, name) == [pytest.approx(totals, abs=1e-3)]
    assert dict(query(run[0], BUILT, name)) == pytest.approx(built, abs=1e-3)


@pytest.mark.parametrize(
    "mart", ["system_cycles", "regional_cycles", "system_factors", "regional_factors"]
)
def test_the_one_cycle_carries_the_whole_long_run_cost(run, mart):
    costs = dict(query(run[0], f"select scenario, long_run_cost from marts.{mart}"))

    wanted = {name: pytest.approx(totals[1]) for name, (totals, _) in BY_HAND.items()}
    assert costs == wanted | dict.fromkeys(["too_little", "fixed", "ours"])


def test_unserved_demand_counts_at_the_fallbacks_rates(run):
    # Coal charges 10 MWh. Gas makes 4 MWh less, and coal stands in for the 6 that go unserved.
    cost = 10 * 20 - 4 * (80 + 100) - 6 * 20
    assert query(run[0], TOTALS, "too_little") == [pytest.approx((10 - 2 - 6, cost, cost))]


def test_a_network_is_written_out_and_taken_back(run):
    assert query(run[0], TOTALS, "ours") == [pytest.approx((-5, -300, -180))]
    assert query(run[0], "select scenario from marts.long_runs where planned_by = 'user'") == [
        ("ours",)
    ]


def test_another_system_or_a_missing_file_is_refused(run):
    folder = run[0].parent
    refused = {"ours.nc": "still uses StorageUnit 'battery'", "none.nc": "there is no file"}
    for theirs, said in refused.items():
        study = write_study(
            folder, "bad.yaml", scenarios={"s": {"network": "ours.nc", "without": theirs}}
        )
        assert said in cyclewise("run", study, "--out", "bad", cwd=folder, status=2)


def test_the_summary_has_doubts_first_then_the_long_run_then_the_operating_effect(run):
    said = run[1][run[1].index("too_little: The network cannot be planned") :]
    order = [
        "Long run:",
        "Built less: gas 10 MW",
        "A CO2 cap binds",
        "Operating effect:",
        "Booked:",
    ]

    assert sorted(order, key=said.index) == order
    assert "\nfixed " not in said[: said.index("Operating effect:")]


def test_the_result_leads_with_the_long_run_only_where_there_is_one(run):
    result = cw.open(run[0])
    first = {}
    for sentence in result.findings:
        first.setdefault(*sentence.split(": ", 1))

    assert first["storage_built"] == (
        "In the long run, battery cut CO₂ by 5 t and cut cost by 300 cost units. Its capital costs "
        "120 cost units over the time modelled, which leaves a net saving of 180 cost units. "
        "Built more with it: solar 10 MW."
    )
    assert first["too_little"].startswith("The network cannot be planned without its storage")
    assert first["fixed"].startswith("battery raised CO₂ by 5 t")
    assert repr(result).startswith("Warning for too_little: The network cannot be planned")
    assert "fixed" not in set(result.long_run["scenario"])
    co2, cost = result.plot("long-run", "storage_built").spec["concat"]
    steps = [[bar["text"] for bar in panel["layer"][-1]["data"]["values"]] for panel in (co2, cost)]
    assert steps == [["+5 t", "−10 t", "−5 t"], ["−600", "+300", "−300", "+120", "−180"]]


def test_python_takes_the_users_network_as_it_is():
    network = by_pypsa(networks.peaker_avoided())

    result = cw.analyse(network, without=by_pypsa(cw.without_storage(network)))

    assert result.long_run["cost_change"].tolist() == pytest.approx([-1600, -1600])
    assert len(network.storage_units) == 1


def test_the_example_gives_the_figures_of_the_method_page():
    result = cw.analyse(EXAMPLE / "day", name="day")

    assert tuple(result.sql(TOTALS, "day").iloc[0]) == pytest.approx((-96, -9600, -4800))
    row = result.sql(
        "from long_run_effects join scenarios using (scenario) where removed = 'all'"
    ).iloc[0]
    assert (row["total_emissions_t"], row["total_cost"]) == pytest.approx((2496, 93_600))
    assert (row["building_emissions_t"], row["building_cost"]) == pytest.approx((-240, 4800))


def test_the_cycle_at_the_peak_carries_the_plant_that_is_spared():
    result = cw.analyse(EXAMPLE / "fortnight")

    cycles = result.cycles.sort_values("long_run_cost")
    peak, spared_mw = cycles.iloc[0], -dict(result.sql(BUILT, "fortnight").to_numpy())["gas"]
    assert peak["started_at"] < datetime(2030, 6, 9, 18) < peak["ended_at"]
    assert peak["long_run_cost"] < -0.8 * spared_mw * 2300 < 3 * cycles["long_run_cost"].iloc[1]
    assert "long-run-cycles" in result.plots


@pytest.mark.parametrize(
    ("cap_t", "totals", "built"),
    [
        (None, (-512_076, -92_732_412, -32_092_423), (1273, 182, -423, -573)),
        (2e6, (0, -3_391_427_153, -2_659_651_493), (5095, -32_790, -1647, -3239)),
    ],
)
def test_a_season_as_plain_pypsa_plans_it_twice(reference, cap_t, totals, built):
    season = networks.season(load_network(reference / "networks/model-energy.nc"), cap_t=cap_t)

    result = cw.analyse(season, name="season", method={"effect": "none"})

    assert tuple(result.sql(TOTALS, "season").iloc[0]) == pytest.approx(totals, rel=1e-4)
    wanted = dict(zip(("solar", "wind", "CCGT", "OCGT"), built, strict=True))
    assert dict(result.sql(BUILT, "season").to_numpy()) == pytest.approx(wanted, abs=1)
    assert result.cycles["long_run_cost"].sum() == pytest.approx(totals[1], rel=1e-3)


def test_samples_and_checks_have_no_long_run(tmp_path):
    network = str(EXAMPLE / "day")
    scenario = {"network": network, "objective": "cost", "without": network}
    scenario |= {"checks": ["counterfactual", "equal_optima"], "method": {"long_run": "cycles"}}
    sweeps = {"price": {"scenario": "day", "grid": {"carbon_price": [0, 50]}}}
    study = write_study(tmp_path, scenarios={"day": scenario}, sweeps=sweeps)
    project = Project(tmp_path / study, Folder(tmp_path))

    further = [solving for _, solving in project.plans["day"].checks(["battery"])]
    further += [sample.plan.solving for sample in Sampler(project, "price").samples()]

    assert project.plans["day"].solving.long_run == "cycles"
    assert [each.long_run for each in further] == ["none"] * 9
