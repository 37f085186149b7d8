"""Small networks for the optimiser's tests."""

import warnings

import numpy as np
import pandas as pd
import pypsa

from solver.model.problem import Problem

CARRIERS = {
    "wind": (0.0, 0.0),
    "nuclear": (10.0, 0.0),
    "hydro": (10.0, 0.0),
    "coal": (30.0, 0.9),
    "gas": (50.0, 0.4),
    "biomass": (50.0, 0.1),
    "oil": (140.0, 0.7),
}


class Builder:
    """Collects assets and adds them a table at a time, as PyPSA is slow to add one."""

    def __init__(self, steps):
        self.snapshots = pd.date_range("2030-01-01", periods=steps, freq="h")
        self.assets = {}

    def add(self, component, name, **attributes):
        self.assets.setdefault(component, {})[name] = attributes
        return self

    def plant(self, name, bus, carrier, p_nom, **attributes):
        cost, rate = CARRIERS[carrier]
        attributes = {"marginal_cost": cost, "co2": rate} | attributes
        return self.add("Generator", name, bus=bus, carrier=carrier, p_nom=p_nom, **attributes)

    def store_with_links(self, name, bus, power, energy, efficiency=0.9, **attributes):
        self.add("Bus", name).add("Store", name, bus=name, e_nom=energy, **attributes)
        self.add("Link", f"{name} in", bus0=bus, bus1=name, p_nom=power)
        return self.add(
            "Link", f"{name} out", bus0=name, bus1=bus, p_nom=power, efficiency=efficiency
        )

    def build(self):
        with warnings.catch_warnings(action="ignore"):
            network = pypsa.Network()
            network.set_snapshots(self.snapshots)
            for component in sorted(self.assets, key=lambda name: name != "Bus"):
                self._add_table(network, component)
        return network

    def _add_table(self, network, component):
        assets, defaults = self.assets[component], network.components[component].defaults["default"]
        columns, series = {}, {}
        for key in dict.fromkeys(key for given in assets.values() for key in given):
            blank = defaults.get(key, "" if key.startswith("bus") else 0.0)
            values = {name: given.get(key, blank) for name, given in assets.items()}
            columns[key] = [blank if np.ndim(value) else value for value in values.values()]
            series[key] = {name: value for name, value in values.items() if np.ndim(value)}
        network.add(component, list(assets), **columns)
        for key, varying in series.items():
            if varying:
                frame = pd.DataFrame(varying, network.snapshots, dtype=float)
                network.components[component].dynamic[key] = frame.rename_axis(columns="name")


def problem_for(network, objective="cost", **settings):
    rates = network.generators.get("co2", pd.Series(0.0, network.generators.index))
    emissions = pd.DataFrame(
        np.tile(rates, (len(network.snapshots), 1)), network.snapshots, rates.index
    )
    return Problem(objective, {"Generator": emissions}, **settings)


def two_plants(demand):
    """One bus with 100 MW of coal and 100 MW of gas."""
    builder = Builder(len(demand)).add("Bus", "town").add("Load", "town", bus="town", p_set=demand)
    return builder.plant("coal", "town", "coal", 100).plant("gas", "town", "gas", 100)


def random_case(seed, steps=30):
    """A feasible network with a little of everything that the fast path covers, and its problem."""
    rng = np.random.default_rng(seed)
    builder = Builder(steps)
    buses = [f"bus {i}" for i in range(rng.integers(3, 7))]
    for bus in buses:
        _add_region(builder, rng, bus, steps)
    _add_grid(builder, rng, buses, steps)
    empty_after = _add_storage(builder, rng, buses, steps)
    network = builder.build()
    if seed % 2:
        for role in ("objective", "stores", "generators"):
            network.snapshot_weightings[role] = rng.choice([0.5, 1.0, 3.0], steps)
    objective = "emissions" if seed % 3 == 0 else "cost"
    price = 40.0 * (seed % 5 == 1)
    return network, problem_for(network, objective, empty_after=empty_after, carbon_price=price)


def _add_region(builder, rng, bus, steps):
    daily = np.sin(np.arange(steps) * 2 * np.pi / 12 + rng.uniform(0, 1))
    builder.add("Bus", bus, v_nom=220.0)
    builder.add("Load", bus, bus=bus, p_set=70 + 30 * daily + rng.uniform(-10, 10, steps))
    builder.plant(f"{bus} oil", bus, "oil", 150)
    builder.plant(f"{bus} wind", bus, "wind", rng.uniform(0, 160), p_max_pu=rng.random(steps))
    builder.plant(f"{bus} nuclear", bus, "nuclear", rng.uniform(0, 30), p_min_pu=0.5)
    for carrier in rng.choice(["hydro", "coal", "gas", "biomass"], 2, replace=False):
        varying = {"marginal_cost": rng.uniform(20, 70, steps)} if rng.random() < 0.3 else {}
        builder.plant(f"{bus} {carrier}", bus, str(carrier), rng.uniform(10, 70), **varying)
    if rng.random() < 0.3:
        builder.plant(f"{bus} retired", bus, "wind", 500, active=False)
    if rng.random() < 0.3:
        builder.plant(f"{bus} in kW", bus, "gas", 2e4, sign=1e-3, marginal_cost=0.045, co2=4e-4)


def _add_grid(builder, rng, buses, steps):
    ring = list(zip(buses, [*buses[1:], buses[0]], strict=True))
    chords = [tuple(map(str, rng.choice(buses, 2, replace=False))) for _ in range(2)]
    kinds = [["Line", "Line", "Transformer"], ["ideal"], ["Line", "ideal", "lossy"]][
        rng.integers(3)
    ]
    ratings = [[20, 40], [40, 90, 400], [90, 400]][rng.integers(3)]
    for i, (a, b) in enumerate(ring + chords):
        kind, rating = rng.choice(kinds), float(rng.choice(ratings))
        ends = {"bus0": a, "bus1": b}
        if kind == "Line":
            limit = rng.uniform(0.7, 1, steps)
            builder.add(
                kind, f"line {i}", **ends, s_nom=rating, x=rng.uniform(5, 40), s_max_pu=limit
            )
        elif kind == "Transformer":
            builder.add(kind, f"transformer {i}", **ends, s_nom=rating, x=rng.uniform(0.02, 0.1))
        elif kind == "ideal":
            builder.add("Link", f"link {i}", **ends, p_nom=rating, p_min_pu=rng.choice([-1.0, 0.0]))
        else:
            lossy = {"p_nom": rating, "efficiency": rng.uniform(0.9, 0.99, steps)}
            builder.add("Link", f"link {i}", **ends, **lossy, marginal_cost=0.5)
            builder.add("Link", f"link {i} back", bus0=b, bus1=a, **lossy)
    if rng.random() < 0.3:
        builder.add("Bus", "fuel").plant("fuel", "fuel", "gas", np.inf, marginal_cost=15.0)
        outputs = {"bus1": buses[0], "efficiency": 0.4, "bus2": buses[1], "efficiency2": 0.2}
        builder.add("Link", "cogeneration", bus0="fuel", p_nom=40.0, **outputs)


def _add_storage(builder, rng, buses, steps):
    empty_after = {}
    for bus in buses:
        size = rng.uniform(2, 15)
        builder.store_with_links(f"{bus} battery", bus, size, 4 * size)
        empty_after["Store", f"{bus} battery"] = np.arange(11, steps, 12)
    a, b, c = map(str, rng.choice(buses, 3))
    builder.add(
        "StorageUnit",
        "pumped",
        bus=a,
        p_nom=20.0,
        max_hours=6.0,
        efficiency_store=0.85,
        efficiency_dispatch=0.9,
        standing_loss=rng.choice([0.0, 0.01]),
        state_of_charge_initial=rng.choice([0.0, 50.0]),
        cyclic_state_of_charge=bool(rng.integers(2)),
        marginal_cost=rng.choice([0.0, 1.5]),
    )
    builder.add(
        "StorageUnit",
        "reservoir",
        bus=b,
        p_nom=15.0,
        p_min_pu=0.0,
        max_hours=rng.choice([1.0, 40.0]),
        inflow=rng.uniform(0, 25, steps),
        spill_cost=rng.choice([0.0, 2.0]),
        cyclic_state_of_charge=bool(rng.integers(2)),
    )
    tank = {
        "e_min_pu": 0.1,
        "e_initial": 10.0,
        "e_cyclic": bool(rng.integers(2)),
        "standing_loss": rng.choice([0.0, 0.02]),
        "marginal_cost": rng.choice([0.0, 1.0]),
        "marginal_cost_storage": rng.choice([0.0, 0.05]),
    }
    if rng.random() < 0.5:
        builder.add("Store", "tank", bus=c, e_nom=30.0, **tank)
    else:
        builder.store_with_links("tank", c, 10.0, 30.0, 0.7, **tank)
    return empty_after
