"""Features that only PyPSA's own model states. The right values are plain PyPSA's, with the storage
less without, at the same capacities and commitment."""

import numpy as np
import pandas as pd
import pytest

from solver.api import dispatch_network
from solver.quiet import quiet_pypsa
from solver.settings import NetworkSettings, SolveSettings
from tests.solver.effect.networks import summary, summed
from tests.solver.networks import add, blank

DAY = [60.0, 50, 70, 150, 170, 80, 55, 160]


def town(load=DAY, coal=None, gas=None, battery=True, periods=False):
    """`coal` and `gas` are further attributes of those plants. False leaves one out."""
    network = add(blank(len(load)), "Bus", "a", v_nom=100.0)
    if periods:
        network.snapshots = pd.MultiIndex.from_product(
            [[2030, 2040], network.snapshots[: len(load) // 2]]
        )
        network.investment_periods = [2030, 2040]
        network.investment_period_weightings[:] = 1.0
    add(network, "Carrier", ["coal", "gas", "oil", "bio"], co2_emissions=[0.34, 0.2, 0.27, 0.0])
    add(network, "Load", "homes", bus="a", p_set=np.array(load, float))
    for name, size, cost, efficiency, more in (
        ("coal", 120.0, 20.0, 0.4, coal),
        ("gas", 100.0, 60.0, 0.5, gas),
        ("oil", 1000.0, 200.0, 0.35, None),
    ):
        if more is not False:
            plant = {"bus": "a", "p_nom": size, "marginal_cost": cost, "efficiency": efficiency}
            add(network, "Generator", name, carrier=name, **plant | (more or {}))
    if battery:
        sizes = {
            "p_nom": 30.0,
            "max_hours": 3.0,
            "efficiency_store": 0.9,
            "efficiency_dispatch": 0.95,
        }
        cyclic = dict.fromkeys(
            ("cyclic_state_of_charge", "cyclic_state_of_charge_per_period"), periods
        )
        add(network, "StorageUnit", "battery", bus="a", carrier="battery", **sizes, **cyclic)
    return network


def triangle(carriers, limit_mw, **direct_line):
    network = add(town(coal={"bus": "b"}, gas={"bus": "c"}), "Bus", ["b", "c"], v_nom=100.0)
    network.buses["carrier"] = carriers
    add(network, "Line", "ba", bus0="b", bus1="a", x=10.0, r=3.0, s_nom=limit_mw, **direct_line)
    return add(
        network,
        "Line",
        ["bc", "ca"],
        bus0=["b", "c"],
        bus1=["c", "a"],
        x=10.0,
        r=[1.0, 2.0],
        s_nom=200.0,
    )


def with_stock(network, initial_mwh=1e5):
    add(network, "Bus", "fuel", carrier="gas")
    add(
        network,
        "Store",
        "stock",
        bus="fuel",
        carrier="gas",
        e_nom=1e5,
        e_initial=initial_mwh,
        marginal_cost=30.0,
    )
    return add(
        network, "Link", "ccgt", bus0="fuel", bus1="a", carrier="gas", efficiency=0.5, p_nom=200.0
    )


def with_lake(network, **pump):
    add(network, "Bus", "lake", carrier="hydro")
    add(network, "Store", "lake", bus="lake", carrier="hydro", e_nom=150.0)
    add(network, "Generator", "rain", bus="lake", carrier="hydro", p_nom=5.0)
    add(
        network,
        "Link",
        "turbine",
        bus0="lake",
        bus1="a",
        carrier="hydro",
        efficiency=0.9,
        p_nom=40.0,
    )
    return add(
        network,
        "Link",
        "pump",
        bus0="a",
        bus1="lake",
        carrier="hydro",
        efficiency=0.85,
        p_nom=20.0,
        **pump,
    )


def p_init_holds_in_the_first_period_only():
    return town(
        [190, 170, 60, 50, 50, 80] * 2, gas={"p_init": 0.0, "ramp_limit_up": 0.3}, periods=True
    )


def a_stock_is_refilled():
    network = with_stock(town([120, 120, 280, 280], gas=False), 5e4)
    return add(
        network, "Generator", "biogas", bus="fuel", carrier="bio", p_nom=40.0, marginal_cost=10.0
    )


def modules_ramp_as_one_plant():
    ramps = {f"ramp_limit_{name}": 0.15 for name in ("up", "down", "start_up", "shut_down")}
    return town(
        coal={
            "committable": True,
            "p_nom_mod": 40.0,
            "p_min_pu": 0.2,
            "stand_by_cost": 1.0,
            **ramps,
        }
    )


def committable_and_extendable_plant_ramps():
    size = {"p_nom_extendable": True, "p_nom_min": 100.0, "p_nom_max": 100.0}
    return town(
        [130, 280, 200, 170],
        gas={"committable": True, "up_time_before": 0, "ramp_limit_down": 0.6, **size},
    )


def an_angle_limit_goes_by_the_lines_carrier():
    return triangle("electricity", 500.0, v_ang_max=4.0, carrier="AC")


def a_mesh_has_one_kind_of_impedance():
    return triangle(["AC", "AC", "low voltage"], 60.0)


def a_cap_has_a_short_sense():
    return add(town(), "GlobalConstraint", "cap", sense="<", constant=700.0)


def a_pump_has_a_quadratic_cost():
    return with_lake(town(battery=False), marginal_cost_quadratic=0.3)


def a_pump_has_a_delay():
    return with_lake(town([60, 280, 150, 60, 60, 60], battery=False), delay=2, cyclic_delay=False)


def a_lake_is_carried_over_periods():
    water = {"state_of_charge_initial": 60.0, "max_hours": 10.0, "efficiency_dispatch": 0.9}
    water |= {"p_nom": 30.0, "p_min_pu": 0.0, "marginal_cost": 1.0, "spill_cost": 3.0}
    return add(
        town([60, 50, 250, 150] * 2, periods=True),
        "StorageUnit",
        "lake",
        bus="a",
        carrier="hydro",
        **water,
    )


def a_cap_counts_a_stock_over_periods():
    network = with_stock(town(DAY * 2, gas=False, periods=True))
    return add(
        network, "GlobalConstraint", "cap", investment_period=2040, sense="<=", constant=665.0
    )


def a_stock_follows_the_stores_weighting():
    network = with_stock(town(gas=False))
    network.snapshot_weightings[["objective", "generators"]] = 10.0
    return network


def a_delayed_link_has_a_varying_efficiency():
    network = add(town(coal={"bus": "b"}), "Bus", "b")
    efficiency = np.array([0.9, 0.8, 0.95, 0.7] * 2)
    return add(
        network, "Link", "cable", bus0="b", bus1="a", p_nom=200.0, delay=1, efficiency=efficiency
    )


def a_power_flow_left_a_shunts_result():
    return add(town(), "ShuntImpedance", "shunt", bus="a", g=0.001)


@pytest.mark.parametrize(
    ("build", "cost", "emissions_t"),
    [
        (p_init_holds_in_the_first_period_only, -8593, None),
        (a_stock_is_refilled, -6660, None),
        (modules_ramp_as_one_plant, -3734, None),
        (committable_and_extendable_plant_ramps, -3330, -7.8),
        (an_angle_limit_goes_by_the_lines_carrier, -5829, None),
        (a_mesh_has_one_kind_of_impedance, -12895, None),
        (a_cap_has_a_short_sense, -3295, None),
        (a_pump_has_a_quadratic_cost, -1781, None),
        (a_pump_has_a_delay, -518, None),
        (a_lake_is_carried_over_periods, -4596, None),
        (a_cap_counts_a_stock_over_periods, -5642, None),
        (a_stock_follows_the_stores_weighting, None, 858.7),
        (a_delayed_link_has_a_varying_efficiency, -3089, None),
        (a_power_flow_left_a_shunts_result, -3295, None),
    ],
)
def test_the_effect_is_that_of_plain_pypsa(build, cost, emissions_t):
    with quiet_pypsa():
        network = build()
        network.optimize(
            multi_investment_periods=network.has_periods, log_to_console=False, io_api="direct"
        )
        for shunt in network.shunt_impedances.index:
            network.shunt_impedances_t.p[shunt] = 10.0
    network._model = None  # As it would come from a file.
    found = dispatch_network(
        network, NetworkSettings(), SolveSettings(effect="auto", long_run="none")
    )
    effect = sum(map(summed, found))

    assert [summary(each)["method"] for each in found] == ["exact"] * len(found)
    assert cost is None or effect[0] == pytest.approx(cost, abs=1)
    assert emissions_t is None or effect[1] == pytest.approx(emissions_t, abs=0.05)
    assert not any("does not fit" in note for each in found for note in each["notes"]["note"])
