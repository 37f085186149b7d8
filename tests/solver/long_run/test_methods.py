"""What is planned and what is left out, and what is said about it."""

import logging
from dataclasses import replace

import pytest

from solver.api import load_network
from solver.effect import api as effect
from solver.long_run import api, plans
from solver.lp.progress import Deadline
from solver.settings import NetworkSettings, Technology
from tests.solver.long_run import networks
from tests.solver.long_run.networks import BUILT, by_pypsa, changes, long_run_of, with_plant
from tests.solver.networks import notes


def about(part):
    return part["long_runs"].row(0, named=True)


def test_a_network_is_not_planned_for_its_storage_or_its_fuel_alone():
    network = networks.town((50, 105), p_nom=0, capital_cost=1, **BUILT)
    network.add("Bus", "pipe", carrier="gas")
    network.add("Generator", "well", bus="pipe", carrier="gas", marginal_cost=40, **BUILT)
    network.add("Link", "turbine", bus0="pipe", bus1="town", efficiency=0.5, p_nom=50)

    (unasked,), (asked,) = (long_run_of(network, method) for method in ("auto", "totals"))

    assert "long_runs" not in unasked | asked
    assert "long-run" not in notes(unasked)
    assert "Nothing besides storage is extendable" in notes(asked)


def test_a_link_that_burns_fuel_is_counted_by_its_electrical_output():
    network = networks.town((50, 130))
    network.add("Bus", "pipe", carrier="gas")
    network.add("Generator", "well", bus="pipe", carrier="gas", marginal_cost=40, p_nom=500)
    turbine = BUILT | {"carrier": "OCGT", "efficiency": 0.5, "capital_cost": 50}
    network.add("Link", "turbine", bus0="pipe", bus1="town", **turbine)

    (part,) = long_run_of(network)

    row = part["long_run_capacities"].filter(removed="all", carrier="OCGT").row(0, named=True)
    amounts = [row[name] for name in ("capacity_mw", "capacity_without_mw", "output_change_mwh")]
    assert amounts == pytest.approx([20, 30, -10])
    assert changes(part)["cost"] == pytest.approx(-1600)


def test_the_carbon_price_steers_both_plans_and_is_in_no_cost():
    # At 130 a tonne gas undercuts coal, and solar takes the whole first hour, with 10 MW to store.
    (part,) = long_run_of(networks.solar_built(), "cycles", objective="cost", carbon_price=130)

    row = changes(part)
    assert (row["emissions_change_t"], row["cost"]) == pytest.approx((-10, 500 - 200))
    assert row["carbon_cost_change"] == pytest.approx(-1300)
    assert part["long_run_steps"]["cost"].sum() == pytest.approx(300)


def test_the_studys_changes_and_rules_hold_once_in_every_plan():
    network = networks.solar_built()
    flow = {"p_nom": 8, "state_of_charge_initial": 0}
    network.add("StorageUnit", "flow", bus="town", carrier="flow", **flow)
    reading = NetworkSettings((Technology("flow", ("flow",), power_scale=0.5),))

    (part,) = long_run_of(network, reading=reading, objective="cost")

    costs = {name: changes(part, name)["cost"] for name in ("all", "battery", "flow")}
    assert costs == pytest.approx({"all": -420, "battery": -300, "flow": -120})
    kept = part["long_run_capacities"].filter(removed="battery", kind="storage")
    assert kept.select("carrier", "capacity_without_mw").rows() == [("flow", 4)]


def test_lost_load_counts_at_the_networks_price_and_is_shown_apart():
    network = networks.peaker_avoided()
    network.add("Generator", "shed", bus="town", carrier="load", p_nom=99, marginal_cost=150)

    row = changes(long_run_of(network)[0])

    assert (row["lost_load_cost_change"], row["lost_load_change_mwh"]) == pytest.approx(
        (-1500, -10)
    )
    assert row["cost"] == pytest.approx(200 - 1500)
    assert row["caveat"] is None


def test_demand_goes_unserved_only_once_all_that_can_be_built_is():
    # A MWh from the peaker costs over a thousand times what one from coal does.
    network = networks.peaker_avoided(p_nom_max=24, capital_cost=1e5)

    (part,) = long_run_of(network, "cycles")

    assert "long_run_steps" not in part
    assert part["long_run_shortfalls"]["unserved_mwh"][0].to_list() == pytest.approx([0, 6])
    assert changes(part)["capital_cost_change"] == pytest.approx(-4e5)
    assert about(part)["caveat"].startswith("The network cannot be planned without its storage: 6")


def test_must_run_output_that_only_storage_takes_is_spilled():
    network = networks.peaker_avoided()
    network.generators.loc["coal", "p_min_pu"] = 0.54

    row = changes(long_run_of(network)[0])

    assert row["spill_avoided_mwh"] == pytest.approx(4)
    assert "4.0 MWh of must-run output is spilled" in row["caveat"]


def test_a_mixed_integer_plan_has_totals_and_a_gap_but_no_shares():
    (part,) = long_run_of(networks.peaker_avoided(p_nom_mod=25), "cycles")

    row = changes(part)
    assert (row["capital_cost_change"], row["cost"]) == pytest.approx((-2500, -3100))
    assert row["method"] == "totals"
    assert "a mixed-integer plan has no prices" in row["reason"]
    assert 0 <= row["optimality_gap"] <= 1e-4


def test_a_solved_file_is_planned_again_and_said_to_differ_if_it_had_other_limits():
    def little_solar(network, _):
        network.model.add_constraints(network.model["Generator-p_nom"].sum() <= 5, name="land")

    (plain,) = long_run_of(by_pypsa(networks.storage_built()))
    (limited,) = long_run_of(by_pypsa(networks.storage_built(), extra_functionality=little_solar))

    assert [about(each)["is_reproduced"] for each in (plain, limited)] == [True, False]
    assert about(plain)["caveat"] is None
    assert "costs 7,720 and not 8,650" in about(limited)["caveat"]
    assert about(limited)["replan_cost_gap"] == pytest.approx(7720 - 8650)
    assert [changes(each)["net"] for each in (plain, limited)] == pytest.approx([-180, -180])


@pytest.fixture(scope="module")
def two_technologies():
    network = networks.solar_built()
    network.add("StorageUnit", "flow", bus="town", carrier="flow", p_nom=4)
    return by_pypsa(network)


@pytest.mark.parametrize(
    ("method", "minutes", "removals", "said"),
    [
        ("auto", 180, [], "Planning with and without storage would take about 6 hours"),
        ("auto", 7, ["all"], "Each technology would take about 21 minutes"),
        ("auto", 3, ["all", "battery", "flow"], "among cycles would take about 39 minutes"),
        ("totals", 180, ["all", "battery", "flow"], None),
    ],
)
def test_auto_leaves_out_what_would_take_long_and_says_how_to_ask(
    two_technologies, monkeypatch, caplog, method, minutes, removals, said
):
    solve = plans.solve
    monkeypatch.setattr(plans.Planner, "estimated_seconds", 60.0 * minutes)
    monkeypatch.setattr(plans, "solve", lambda *a: replace(solve(*a), cpu_seconds=60.0 * minutes))

    with caplog.at_level(logging.INFO, "cyclewise.solve"):
        (part,) = long_run_of(two_technologies, method)

    found = part["long_run_changes"]["removed"].to_list() if "long_run_changes" in part else []
    assert found == removals
    if said:
        assert said in about(part)["reason"]
        assert (
            f"set method.long_run to {'cycles' if 'cycles' in said else 'totals'}"
            in about(part)["reason"]
        )
    else:
        assert "3 plans without storage, about 9 hours" in caplog.text


def test_a_plan_that_runs_out_of_time_loses_no_other_result(two_technologies, monkeypatch):
    monkeypatch.setattr(api, "_AUTO_LIMIT_SECONDS", 1e-9)

    (part,) = long_run_of(two_technologies, "auto")

    assert about(part)["method"] == "none"
    assert "There is no long-run effect" in notes(part, "warning")
    assert "Set method.long_run to totals" in notes(part, "warning")
    assert part["fleets"].height == 2


def test_shares_that_run_out_of_time_leave_the_totals(two_technologies, monkeypatch):
    monkeypatch.setattr(effect, "Deadline", lambda limit_s: Deadline(limit_s and 1e-9))

    (part,) = long_run_of(two_technologies, "auto")

    assert about(part)["method"] == "totals"
    assert "time limit. Set method.long_run to cycles" in about(part)["reason"]
    assert about(long_run_of(two_technologies, "cycles")[0])["method"] == "cycles"


def test_a_plant_without_a_factor_that_only_the_other_plan_builds_is_not_taken_for_clean():
    network = networks.town((50, 110))
    diesel = BUILT | {"carrier": "diesel", "capital_cost": 100, "marginal_cost": 80}
    network.add("Generator", "diesel", bus="town", **diesel)

    (part,) = long_run_of(by_pypsa(with_plant(network, "gas", p_nom=1)))

    assert about(part)["method"] == "none"
    assert "no emission factor for 'diesel'" in about(part)["reason"]


@pytest.mark.parametrize(
    "name",
    [
        "storage-hvdc",
        "earth_results",
        "microgrid_store_link",
        pytest.param("model-energy", marks=pytest.mark.slow),
        pytest.param("myopic_pathway", marks=pytest.mark.slow),
    ],
)
def test_other_peoples_plans_have_a_long_run(reference, name):
    network = load_network(reference / "networks" / f"{name}.nc")

    parts = long_run_of(network, "cycles")

    rows = [changes(part) for part in parts]
    cost = sum(row["cost"] * row["cost_weight"] for row in rows)
    assert cost <= 0
    if name != "myopic_pathway":  # which cannot be planned without its storage
        assert rows[0]["method"] == "cycles", rows[0]["reason"]
        # Its unit with inflow has 19 MW with storage and 72.68 without, and that capital is the
        # storage's own.
        dam = (72.68 - 19) * 670.47 * (name == "storage-hvdc")
        assert rows[0]["unexplained_cost"] == pytest.approx(dam, abs=1e-3 * abs(cost))
    assert rows[0].get("is_reproduced", True)
