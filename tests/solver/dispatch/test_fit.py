"""A network that was edited after its solve never gets its old result in silence."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from solver.api import load_network, solve_network
from solver.dispatch import fit
from solver.errors import NetworkError
from solver.io.provenance import add_warning
from solver.quiet import quiet_pypsa
from solver.scenario.copying import copy_of
from solver.settings import NetworkSettings, SolveSettings, Technology
from tests.solver.effect import cases
from tests.solver.effect.networks import effect_of, random_network, summed
from tests.solver.networks import add, notes, one_bus_given
from tests.studies import save


def scaled(component, attribute, *names):
    def edit(network, rng):
        table = network.components[component].static
        table.loc[rng.choice(names or table.index), attribute] *= rng.choice([0.5, 1.6])

    return edit


def more_or_less_wind(network, rng):
    network.generators_t.p_max_pu["wind"] *= rng.choice([0.5, 1.3])


def another_weight(network, rng):
    role = rng.choice(["objective", "stores", "generators"])
    network.snapshot_weightings.loc[rng.choice(network.snapshots), role] = 3.0


def another_load(network, rng):
    network.loads_t.p_set[rng.choice(network.loads.index)] *= 1.2


EDITS = {
    "a plant's capacity": scaled("Generator", "p_nom", "wind", "coal", "gas"),
    "a battery's power": scaled("StorageUnit", "p_nom"),
    "a battery's hours": scaled("StorageUnit", "max_hours"),
    "a line's rating": scaled("Line", "s_max_pu"),
    "availability": more_or_less_wind,
    "a cost": scaled("Generator", "marginal_cost", "coal", "gas", "biomass"),
    "a battery's efficiency": scaled("StorageUnit", "efficiency_dispatch"),
    "a link's efficiency": scaled("Link", "efficiency"),
    "an emission factor": scaled("Carrier", "co2_emissions", "coal", "gas"),
    "a cap": scaled("GlobalConstraint", "constant"),
    "a weight": another_weight,
    "a load": another_load,
    "a plant added": lambda n, _: add(n, "Generator", "new", bus="b", carrier="wind", p_nom=30.0),
    "a unit added": lambda n, _: add(
        n, "StorageUnit", "new", bus="b", carrier="battery", p_nom=9.0
    ),
    "a plant removed": lambda n, rng: n.remove("Generator", rng.choice(["coal", "oil a"])),
    "a unit removed": lambda n, _: n.remove("StorageUnit", "battery"),
}


@pytest.fixture(scope="module")
def solved():
    return [
        solve_network(random_network(seed, "mesh", "cap"), NetworkSettings(), SolveSettings("cost"))
        for seed in (10, 31)
    ]


@pytest.mark.parametrize("is_ours", [True, False], ids=["ours", "a file"])
@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_gives_the_right_answer_or_says_what_does_not_fit(edit, is_ours, solved):
    network = copy_of(solved[is_ours])
    if not is_ours:
        network.meta = {}
    with quiet_pypsa():
        EDITS[edit](network, np.random.default_rng([list(EDITS).index(edit), is_ours]))
    try:
        dispatch = effect_of(network)
        said = notes(dispatch, "warning")
    except NetworkError as error:
        said = str(error)

    if "does not fit" in said or "does not balance" in said:
        assert "solved again" in said
    else:
        assert_allclose(summed(dispatch), summed(effect_of(network, objective="cost")), atol=1e-3)


def without_fingerprint(network):
    network = copy_of(network)
    del network.meta["cyclewise_solved_for"]["fingerprint"]
    return network


def test_an_unedited_network_fits(solved):
    assert all("does not fit" not in notes(effect_of(without_fingerprint(it))) for it in solved)


def test_our_own_unedited_optimum_is_not_solved_again(solved, monkeypatch, tmp_path):
    monkeypatch.setattr(fit, "_MOST_SECONDS", 0.0)
    save(solved[0], tmp_path / "solved.nc")
    for network in (solved[0], load_network(tmp_path / "solved.nc")):
        assert "stored dispatch" not in notes(effect_of(network))
        assert "was not checked" in notes(effect_of(without_fingerprint(network)))


def test_an_edited_result_is_found(solved):
    network = copy_of(solved[0])
    network.storage_units_t.state_of_charge.iloc[3] += 5.0
    with pytest.raises(NetworkError, match="does not fit"):
        effect_of(network)


def test_a_doubled_battery_is_named():
    network = solve_network(cases.must_run_oil(), NetworkSettings(), SolveSettings("cost"))
    network.meta = {}
    network.storage_units["p_nom"] *= 2
    with pytest.raises(NetworkError, match="p_nom of StorageUnit 'battery' is 40, and was 20"):
        effect_of(network)


def test_another_workflows_limit_is_a_warning():
    network = cases.must_run_oil()
    network.storage_units["p_max_pu"] = 0.5
    network = solve_network(network, NetworkSettings(), SolveSettings("cost"))
    network.meta, network.storage_units["p_max_pu"] = {}, 1.0

    assert "cost could be 1,200 lower" in notes(effect_of(network), "warning")


def test_a_large_network_is_checked_or_said_not_to_be(monkeypatch):
    monkeypatch.setattr(fit, "_FEW_VARIABLES", 0)
    network = one_bus_given()
    assert "stored dispatch" not in notes(effect_of(network))
    network.generators.loc["gas", "marginal_cost"] = 10.0
    assert "does not fit" in notes(effect_of(network), "warning")

    add_warning(network, "That a network has a warning does not make it a file.")
    network.name = "renamed"
    assert "does not fit" in notes(effect_of(network), "warning")

    monkeypatch.setattr(fit, "_MOST_SECONDS", 0.0)
    assert "the best, as solving it again failed" in notes(effect_of(network), "warning")


def test_a_large_file_is_said_not_to_be_checked(monkeypatch, tmp_path):
    monkeypatch.setattr(fit, "_FEW_VARIABLES", 0)
    monkeypatch.chdir(tmp_path)
    network = one_bus_given()
    network.name, network.generators.loc["gas", "marginal_cost"] = "large.nc", 10.0
    save(network, "large.nc")

    said = notes(effect_of(load_network("large.nc")), "warning")
    assert re.search(r"not checked for being the best, as it has \d+ variables.* stale", said)


@pytest.mark.parametrize(("budget", "is_covered"), [("cap", True), ("cap", False), ("plant", True)])
def test_a_broken_budget_is_missed_over_all_steps_and_in_its_own_unit(budget, is_covered):
    """Coal gives 2 x 80 + 2 x 100 MWh, here at 0.3 t each and in steps of five hours."""
    network = cases.town(cases.PEAK, ("coal", 100, 20, 0.3, {}), cases.GAS)
    network.carriers.loc["gas", "co2_emissions"] = 0.0
    network.snapshot_weightings["generators"] = 5.0
    network.generators.loc["gas", "committable"] = not is_covered
    network = solve_network(network, NetworkSettings(), SolveSettings("cost"))
    if budget == "cap":
        add(network, "GlobalConstraint", "co2", sense="<=", constant=500.0)
        wanted = "constant of GlobalConstraint 'co2' is off by 40 over all steps"
    else:
        network.generators.loc["coal", "e_sum_max"] = 1500.0
        wanted = "of Generator 'coal' is off by 300 over all steps"
    with pytest.raises(NetworkError, match=wanted):
        effect_of(network)


def test_our_own_emptying_rules_are_no_edit():
    network = cases.town([60] * 24 + [130] * 24, cases.COAL, cases.GAS)
    rules = NetworkSettings((Technology("battery", ("battery",), empty_every_days=1),))
    solved = without_fingerprint(solve_network(network, rules, SolveSettings("cost")))
    assert "does not fit" not in notes(effect_of(solved))


def test_another_workflows_emptying_rules_are_named_and_can_be_stated():
    """As in the paper's own dispatch, whose file has neither its rules nor its flows."""
    network = cases.town([60] * 24 + [130] * 24, ("coal", 100, 20, 1.0, {"bus": "mine"}), cases.GAS)
    add(add(network, "Bus", "mine"), "Link", "wire", bus0="mine", bus1="town", p_nom=100.0)
    rules = (Technology("battery", ("battery",), empty_every_days=1),)
    network = solve_network(network, NetworkSettings(rules), SolveSettings("cost"))
    network.meta = {}
    for flow in ("p0", "p1"):
        network.links_t[flow] = network.links_t[flow].iloc[:, :0]

    said = notes(effect_of(network), "warning")
    assert "cost could be 2,400 lower (1.8%), if Generator 'coal' ran more" in said
    assert "such as emptying rules" in said
    assert "stored dispatch" not in notes(effect_of(network, technologies=rules))


def triangle():
    network = cases.must_run_oil()
    add(network, "Bus", ["left", "right"])
    ends = {"bus0": ["town", "left"], "bus1": ["left", "right"]}
    add(network, "Line", ["first", "second"], **ends, x=0.1, r=0.002, s_nom=100.0)
    add(network, "Generator", "far", bus="right", carrier="coal", p_nom=30.0, marginal_cost=9.0)
    return network


def with_a_phase_shifter(network):
    shift = {"phase_shift_min": -10.0, "phase_shift_max": 10.0}
    add(network, "Transformer", "third", bus0="right", bus1="town", x=0.1, s_nom=100.0, **shift)
    return {}


def with_modules(network):
    sizes = {"p_nom_extendable": True, "p_nom_mod": 7.0, "p_nom_max": 70.0, "capital_cost": 1.0}
    add(network, "Generator", "new", bus="left", carrier="coal", marginal_cost=5.0, **sizes)
    return {}


def with_losses(_):
    return {"transmission_losses": 3}


@pytest.mark.parametrize("feature", [with_a_phase_shifter, with_modules, with_losses])
def test_what_pypsa_solved_with_a_rare_feature_fits(feature):
    network = triangle()
    with quiet_pypsa():
        assert network.optimize(**feature(network), log_to_console=False)[1] == "optimal"
    said = notes(effect_of(network), "warning")
    assert "does not fit" not in said
    assert ("stored dispatch" in said) == ("as it has line losses" in said)
    assert ("stored dispatch" in said) == (feature is with_losses)


def test_steps_that_were_added_after_the_solve_call_for_another():
    network = solve_network(cases.must_run_oil(), NetworkSettings(), SolveSettings("cost"))
    steps = network.snapshots
    network.set_snapshots(steps.append(steps + (steps[-1] - steps[0]) * 2))
    with pytest.raises(NetworkError, match="Solve the network again"):
        effect_of(network)
