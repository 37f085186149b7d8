"""Seeded networks that, between them, use every attribute that our own equations read."""

import numpy as np

from tests.solver.dispatch.networks import CARRIERS, random_case


def with_ramps(network, rng):
    generators, links = network.generators, network.links
    slow = generators["carrier"].isin(["nuclear", "coal", "gas", "biomass"])
    slow &= np.isfinite(generators["p_nom"])
    generators.loc[slow, "ramp_limit_up"] = rng.choice([0.1, 0.3, np.nan], slow.sum())
    generators.loc[slow, "ramp_limit_down"] = rng.choice([0.15, np.nan], slow.sum())
    first = generators.index[slow][0]
    generators.loc[first, "p_init"] = 0.6 * generators.loc[first, "p_nom"]
    network.generators_t.ramp_limit_up[first] = rng.uniform(0.02, 0.2, len(network.snapshots))
    links.loc[rng.choice(links.index, 2, replace=False), "ramp_limit_up"] = 0.2


def with_rarer_ramps(network, rng):
    """A limit for starting or stopping makes PyPSA read a blank ramp limit as 1."""
    ends = {"bus0": "bus 0", "bus1": "bus 1", "p_nom": 30.0, "p_min_pu": -1.0}
    network.add("Link", "slow", **ends, ramp_limit_down=0.3, p_init=-20.0, marginal_cost=0.1)
    network.add("Link", "swings", **ends, ramp_limit_start_up=1.0, ramp_limit_shut_down=1.0)
    network.generators.loc["bus 0 oil", ["ramp_limit_start_up", "ramp_limit_shut_down"]] = 0.5


def with_set_points(network, rng):
    def now_and_then(value):
        return np.where(np.arange(len(network.snapshots)) % 7 == 3, value, np.nan)

    network.generators_t.p_set["bus 0 oil"] = now_and_then(9.0)
    network.links_t.p_set["bus 1 battery in"] = now_and_then(0.5)
    network.stores_t.e_set["tank"] = now_and_then(12.0)
    units = network.storage_units_t
    units.p_dispatch_set["reservoir"], units.p_store_set["pumped"] = (
        now_and_then(v) for v in (0, 5)
    )
    units.state_of_charge_set["pumped"] = now_and_then(30.0)


def with_other_inputs(network, rng):
    network.add("Load", "roofs", bus="bus 1", sign=1.0, p_set=4.0)
    ends = {"bus0": "bus 0", "bus1": "bus 2", "s_nom": 25.0}
    typed = {"type": "Al/St 240/40 2-bundle 220.0", "length": 80.0, "num_parallel": 2.0}
    network.add("Line", "typed", **ends, **typed)
    tapped = {"x": 0.05, "r": 0.01, "tap_ratio": 1.1, "tap_side": 1, "s_max_pu": 0.9}
    network.add("Transformer", "tapped", **ends, **tapped)
    typed = {"type": "160 MVA 380/110 kV", "tap_position": 3, "num_parallel": 2.0}
    network.add("Transformer", "typed", bus0="bus 1", bus1="bus 2", **typed)
    network.add("Bus", ["dc 0", "dc 1"], carrier="DC")
    network.add("Line", ["dc a", "dc b"], bus0="dc 0", bus1="dc 1", r=[0.1, 0.3], x=1.0, s_nom=10.0)
    converters = {"bus0": ["bus 0", "bus 2"], "bus1": ["dc 0", "dc 1"], "p_nom": 30.0}
    network.add("Link", ["to dc 0", "to dc 1"], **converters, p_min_pu=-1.0, p_max_pu=0.9)
    network.stores.loc["tank", "e_max_pu"] = 0.9
    network.storage_units.loc["pumped", ["p_max_pu", "marginal_cost_storage"]] = 0.8, 0.02


def with_budgets(network, rng):
    steps = network.snapshot_weightings["generators"].sum()
    network.add("Carrier", list(CARRIERS), co2_emissions=[rate for _, rate in CARRIERS.values()])
    network.carriers.loc["oil", "co2_emissions"] = 0.0
    network.stores.loc["tank", "carrier"] = "coal"
    network.generators["efficiency"] = rng.choice([0.5, 1.0], len(network.generators))
    network.add("GlobalConstraint", "cap", sense="<", constant=5 * steps)
    limit = {"type": "operational_limit", "carrier_attribute": "oil", "sense": ">="}
    network.add("GlobalConstraint", "oil", **limit, constant=60 * steps)
    network.generators.loc["bus 0 wind", "e_sum_max"] = 5 * steps
    network.generators.loc["bus 1 oil", "e_sum_min"] = 30 * steps


def with_expansion(network, rng):
    """Generators, lines, links and both kinds of storage, each with its own limits and costs."""
    network.add("Transformer", "new", bus0="bus 0", bus1="bus 1", x=0.1, s_nom=20.0)
    network.add("Line", "new", bus0="bus 1", bus1="bus 2", x=9.0, length=40.0, carrier="AC")
    network.add("Link", "new", bus0="bus 2", bus1="bus 0", p_min_pu=-1.0, length=30.0, carrier="DC")
    for component, nominal, names, cost in (
        ("Generator", "p_nom", ["bus 0 wind", "bus 1 wind", "bus 2 nuclear"], 900),
        ("Link", "p_nom", ["new", "bus 0 battery in", "bus 0 battery out"], 40),
        ("Line", "s_nom", ["new"], 20),
        ("Transformer", "s_nom", ["new"], 20),
        ("Store", "e_nom", ["bus 0 battery", "bus 1 battery"], 15),
        ("StorageUnit", "p_nom", ["pumped"], 150),
    ):
        table = network.components[component].static
        table.loc[names, f"{nominal}_extendable"] = True
        table.loc[names, "capital_cost"] = cost * rng.uniform(0.5, 1.5, len(names))
        table.loc[names[0], [f"{nominal}_min", f"{nominal}_max"]] = 10.0, 200.0
        annuity = ["overnight_cost", "discount_rate", "lifetime", "fom_cost"]
        table.loc[names[-1], annuity] = 3000.0 * cost, 0.07, 25.0, 0.1 * cost
    network.generators.loc["bus 2 nuclear", "ramp_limit_up"] = 0.1
    volume = {"type": "transmission_volume_expansion_limit", "carrier_attribute": "AC, DC"}
    network.add("GlobalConstraint", "volume", **volume, sense="<=", constant=1000.0)


FEATURES = {
    1: (with_ramps, with_rarer_ramps),
    2: (with_budgets, with_other_inputs),
    3: (with_set_points, with_other_inputs),
    4: (with_expansion,),
    7: (with_expansion, with_budgets),
    8: (with_ramps, with_budgets),
}


def featured_case(seed):
    (network, problem), rng = random_case(seed, steps=16), np.random.default_rng(seed)
    for add_feature in FEATURES[seed]:
        add_feature(network, rng)
    return network, problem
