"""Planned networks: small ones that can be worked by hand, and random ones."""

import numpy as np
import pandas as pd
import pypsa

from solver.api import dispatch_network
from solver.quiet import quiet_pypsa
from solver.settings import NetworkSettings, SolveSettings

BUILT = {"p_nom_extendable": True}


@quiet_pypsa()
def town(loads=(130, 130), coal_at="town", **battery):
    """Two hours, 100 MW of coal, and a lossless battery of 10 MW and 10 MWh."""
    network = pypsa.Network(snapshots=pd.date_range("2030", periods=2, freq="h"))
    network.add("Carrier", ["coal", "gas", "solar", "battery"], co2_emissions=[1, 0.5, 0, 0])
    network.add("Bus", list({"town": None, coal_at: None}))
    network.add("Load", "demand", bus="town", p_set=list(loads))
    network.add("Generator", "coal", bus=coal_at, carrier="coal", p_nom=100, marginal_cost=20)
    network.add("StorageUnit", "battery", bus="town", carrier="battery", **{"p_nom": 10} | battery)
    return network


@quiet_pypsa()
def with_plant(network, carrier, **attributes):
    usual = {"gas": {"marginal_cost": 80}, "solar": {"p_max_pu": [1, 0]}}[carrier]
    network.add("Generator", carrier, bus="town", carrier=carrier, **usual | attributes)
    return network


def solar_built(**battery):
    network = with_plant(town(**battery), "gas", p_nom=100)
    return with_plant(network, "solar", capital_cost=50, **BUILT)


def storage_built():
    return solar_built(p_nom=0, p_nom_max=10, capital_cost=12, **BUILT)


def under_a_cap():
    network = solar_built()
    network.add("GlobalConstraint", "co2", sense="<=", constant=150)
    return network


def peaker_avoided(**gas):
    return with_plant(town((50, 130)), "gas", **BUILT | {"capital_cost": 100} | gas)


def line_avoided():
    network = town((50, 130), coal_at="mine")
    network.generators["p_nom"] = 200.0
    network.add(
        "Line", "line", bus0="mine", bus1="town", x=0.1, s_nom_extendable=True, capital_cost=40
    )
    return network


@quiet_pypsa()
def season(year, *, cap_t=None):
    """Every fourth day of PyPSA's example model-energy, with old coal or else under a cap."""
    rows = np.flatnonzero(np.arange(len(year.snapshots)) // 8 % 4 == 0)
    network = pypsa.Network(snapshots=pd.date_range("2030", periods=len(rows), freq="3h"))
    network.snapshot_weightings[["objective", "stores", "generators"]] = [12.0, 3.0, 12.0]
    carriers = {"wind": 0, "solar": 0, "CCGT": 0.2, "OCGT": 0.2, "coal": 0.34}
    network.add("Carrier", list(carriers), co2_emissions=list(carriers.values()))
    network.add("Bus", "grid")
    network.add("Load", "demand", bus="grid", p_set=year.loads_t.p_set["demand"].to_numpy()[rows])
    plants = {
        name: BUILT
        | {"capital_cost": year.generators.capital_cost[name]}
        | {"p_max_pu": year.generators_t.p_max_pu[name].to_numpy()[rows]}
        for name in ("wind", "solar")
    }
    plants["CCGT"] = BUILT | {"capital_cost": 1e5, "marginal_cost": 55, "efficiency": 0.58}
    plants["OCGT"] = BUILT | {"capital_cost": 48e3, "marginal_cost": 79.75, "efficiency": 0.4}
    if cap_t:
        network.add("GlobalConstraint", "co2", sense="<=", constant=cap_t)
    else:
        plants["coal"] = {"p_nom": 5000, "marginal_cost": 28, "efficiency": 0.38}
    for name, attributes in plants.items():
        network.add("Generator", name, bus="grid", carrier=name, **attributes)
    battery = {"efficiency_store": 0.96, "efficiency_dispatch": 0.96, "max_hours": 4}
    battery |= BUILT | {"capital_cost": 4e4, "cyclic_state_of_charge": True}
    network.add("StorageUnit", "battery", bus="grid", carrier="battery", **battery)
    return network


@quiet_pypsa()
def random_plan(seed, features=(), storage=("battery", "hydrogen")):
    """Three meshed buses. The same seed gives the same system, whichever storage it has."""
    draw = np.random.default_rng(seed).uniform
    steps = 12
    network = pypsa.Network(snapshots=pd.date_range("2030", periods=steps, freq="2h"))
    if "periods" in features:
        network.set_investment_periods([2030, 2040])
        network.investment_period_weightings[["objective", "years"]] = [[8.0, 10.0], [3.0, 5.0]]
        steps *= 2
    weights = draw(1, 3, (steps, 3)) if "weights" in features else 2.0
    network.snapshot_weightings[["objective", "stores", "generators"]] = weights
    carriers = {"coal": 0.34, "gas": 0.2, "wind": 0, "solar": 0, "battery": 0, "hydrogen": 0}
    network.add("Carrier", list(carriers), co2_emissions=list(carriers.values()))
    buses = ["a", "b", "c"]
    network.add("Bus", buses)
    for bus, other in zip(buses, np.roll(buses, 1), strict=True):
        network.add("Load", bus, bus=bus, p_set=draw(20, 100, steps))
        line = {"x": draw(0.1, 0.3), "capital_cost": draw(5, 30), "s_nom_extendable": bus != "c"}
        network.add("Line", bus + other, bus0=bus, bus1=other, s_nom=25, **line)
    sun = np.maximum(np.sin(np.arange(steps) * np.pi / 6), 0)
    plants = {
        "coal": {"p_nom": 60, "marginal_cost": draw(20, 30), "efficiency": 0.38},
        "wind": BUILT | {"capital_cost": draw(300, 500), "p_max_pu": draw(0, 1, steps) ** 2},
        "solar": BUILT | {"capital_cost": draw(100, 200), "p_max_pu": sun},
    }
    for bus, (carrier, plant) in zip(buses, plants.items(), strict=True):
        network.add("Generator", carrier, bus=bus, carrier=carrier, **plant)
        gas = {"marginal_cost": draw(70, 90), "efficiency": 0.5, "fom_cost": draw(10, 20)}
        gas |= {"capital_cost": draw(200, 400), "build_year": 2040 if bus == "c" else 0}
        network.add("Generator", f"gas {bus}", bus=bus, carrier="gas", **BUILT | gas)
    if "periods" in features:  # Until its gas can be built, bus c must do without storage too.
        network.add("Generator", "old", bus="c", carrier="coal", p_nom=100, marginal_cost=140)
    if "shedding" in features:
        shed = {"carrier": "load shedding", "p_nom": 500, "marginal_cost": 150}
        network.add("Generator", "shed", bus="b", **shed)
    costs = draw(20, 60, 3)
    if "battery" in storage:
        battery = {"efficiency_store": 0.9, "max_hours": 3, "marginal_cost": 0.5, "p_nom_max": 40}
        battery |= BUILT | {"capital_cost": 2 * costs[0], "cyclic_state_of_charge": True}
        network.add("StorageUnit", "battery", bus="c", carrier="battery", **battery)
    if "hydrogen" in storage:
        network.add("Bus", "h2", carrier="hydrogen")
        tank = {"e_nom_extendable": True, "capital_cost": 1, "e_cyclic": True}
        network.add("Store", "tank", bus="h2", carrier="hydrogen", **tank)
        for name, ends, cost in (("in", ("b", "h2"), costs[1]), ("out", ("h2", "b"), costs[2])):
            link = BUILT | {"efficiency": 0.7, "capital_cost": cost}
            network.add("Link", name, bus0=ends[0], bus1=ends[1], **link)
    if "cap" in features:
        years = 15 if "periods" in features else 1
        network.add("GlobalConstraint", "co2", sense="<=", constant=600 * years)
    if "scenarios" in features:
        network.set_scenarios({"calm": 0.3, "windy": 0.7})
        network.generators_t.p_max_pu["calm", "wind"] *= 0.5
    return network


@quiet_pypsa()
def by_pypsa(network, **options):
    status, _ = network.optimize(
        multi_investment_periods=network.has_periods,
        include_objective_constant=False,
        log_to_console=False,
        **options,
    )
    assert status == "ok"
    return network


def long_run_of(network, method="totals", without=None, reading=None, **solving):
    """The raw tables of each part."""
    asked = SolveSettings(long_run=method, **solving)
    return dispatch_network(network, reading or NetworkSettings(), asked, without)


def changes(part, removed="all"):
    row = part["long_run_changes"].filter(removed=removed).row(0, named=True)
    cost = row["operating_cost_change"] + row["capital_cost_change"]
    totals = {"cost": cost, "net": cost + row["storage_capital_cost"]}
    return row | totals | part["long_runs"].row(0, named=True)
