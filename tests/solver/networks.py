"""Small networks for tests, and ways to read the dispatches made from them."""

from functools import cache

import numpy as np
import pandas as pd
import pypsa

from solver.api import dispatch_network
from solver.dispatch.solve import solve
from solver.network.layout import layouts_of
from solver.quiet import quiet_pypsa
from solver.settings import NetworkSettings, SolveSettings, Technology

FLEETS = [  # carrier, region, MW, hours, round trip
    ("Battery", "north", 30.0, 2.0, 0.9),
    ("Battery", "south", 20.0, 4.0, 0.9),
    ("Flow", "south", 25.0, 10.0, 0.7),
]
TWO_TECHNOLOGIES = NetworkSettings(
    technologies=(
        Technology("battery", ("Battery",), empty_every_days=1),
        Technology("ldes", ("Flow",), end_empty=True),
    )
)


@cache
def _empty():
    with quiet_pypsa():
        return pypsa.Network()


def _with_snapshots(template, snapshots):
    """Copying a network is many times quicker than building one."""
    if isinstance(snapshots, int):
        snapshots = pd.date_range("2030-01-01", periods=snapshots, freq="h")
    with quiet_pypsa():
        network = template.copy()
        if not network.snapshots.equals(snapshots):
            network.set_snapshots(snapshots)
    return network


def blank(snapshots):
    """A network with these snapshots, or with this many hourly ones."""
    return _with_snapshots(_empty(), snapshots)


def add(network, component, name, **attributes):
    with quiet_pypsa():
        network.add(component, name, **attributes)
    return network


def add_storage(network, name, bus, carrier, power_mw, hours, efficiency, as_stores=False):
    """The same plant in either form: `power_mw` on the grid side, the whole loss on discharge."""
    if not as_stores:
        sizes = {"p_nom": power_mw, "max_hours": hours, "efficiency_dispatch": efficiency}
        return add(network, "StorageUnit", name, bus=bus, carrier=carrier, **sizes)
    add(network, "Bus", name, carrier=carrier)
    add(network, "Store", name, bus=name, carrier=carrier, e_nom=power_mw * hours)
    add(network, "Link", f"{name} in", bus0=bus, bus1=name, p_nom=power_mw)
    sizes = {"p_nom": power_mw / efficiency, "efficiency": efficiency}
    return add(network, "Link", f"{name} out", bus0=name, bus1=bus, **sizes)


def three_regions(days=3, as_stores=False, seed=0):
    """An unsolved hourly system: windy north, sunny south, and a west without storage.

    Storage carriers are Battery and Flow. Fuel prices drift from hour to hour, so that the least
    cost has one dispatch only.
    """
    network = blank(24 * days)
    random = np.random.default_rng(seed)
    hour = np.arange(24 * days)
    sun = np.clip(np.sin((hour % 24 - 6) * np.pi / 12), 0, None).round(6)
    wind = np.clip(0.45 + 0.4 * np.sin(hour / 7) + random.normal(0, 0.05, hour.size), 0, 1)
    evening = np.exp(-((hour % 24 - 19) ** 2) / 10)
    add(network, "Carrier", ["wind", "solar", "Battery", "Flow", "AC"])
    add(network, "Carrier", ["coal", "CCGT", "OCGT"], co2_emissions=[0.34, 0.2, 0.2])
    regions = {"north": (-3.0, 56.0, 60), "south": (-1.0, 51.0, 140), "west": (-4.0, 52.0, 50)}
    for region, (x, y, mean_mw) in regions.items():
        add(network, "Bus", region, x=x, y=y)
        shape = 0.8 + 0.7 * evening + random.normal(0, 0.03, hour.size)
        add(network, "Load", region, bus=region, p_set=mean_mw * shape)
    plants = [  # region, carrier, MW, cost, efficiency, availability
        ("north", "wind", 260, 1, 1.0, wind),
        ("north", "OCGT", 100, 95, 0.35, 1.0),
        ("south", "solar", 200, 2, 1.0, sun),
        ("south", "CCGT", 110, 55, 0.5, 1.0),
        ("south", "OCGT", 150, 90, 0.35, 1.0),
        ("west", "coal", 90, 30, 0.4, 1.0),
    ]
    for region, carrier, size, cost, efficiency, available in plants:
        add(
            network,
            "Generator",
            f"{region} {carrier}",
            bus=region,
            carrier=carrier,
            p_nom=size,
            marginal_cost=cost * (1 + random.uniform(0, 0.05, hour.size)),
            efficiency=efficiency,
            p_max_pu=available,
        )
    add(network, "Link", "north-south", bus0="north", bus1="south", p_nom=90, p_min_pu=-1)
    add(network, "Link", "west-south", bus0="west", bus1="south", p_nom=60, p_min_pu=-1)
    for carrier, region, *sizes in FLEETS:
        add_storage(network, f"{region} {carrier}", region, carrier, *sizes, as_stores)
    return network


def one_bus(snapshots=2, storage=True):
    """Worked by hand. Load is 50 then 150 MW, in turn. Coal (100 MW, 20 per MWh, 1 t/MWh) fills a
    battery (20 MW, 80%) in the first step, which spares 16 MWh of gas (100 per MWh, 0.5 t/MWh).
    """
    network = _with_snapshots(_one_bus(storage), snapshots)
    network.loads_t.p_set["town"] = np.resize([50.0, 150.0], len(network.snapshots))
    return network


@cache
def _one_bus(storage):
    network = add(blank(2), "Bus", "grid")
    add(network, "Carrier", ["coal", "gas"], co2_emissions=[0.4, 0.25])
    add(network, "Load", "town", bus="grid")
    for carrier, cost, efficiency in (("coal", 20, 0.4), ("gas", 100, 0.5)):
        plant = {"carrier": carrier, "marginal_cost": cost, "efficiency": efficiency}
        add(network, "Generator", carrier, bus="grid", p_nom=100, **plant)
    if storage:
        add_storage(network, "battery", "grid", "battery", 20.0, 4.0, 0.8)
    return network


def solved(network, **options):
    """The network, solved in place by PyPSA itself."""
    with quiet_pypsa():
        status, _ = network.optimize(log_to_console=False, progress=False, **options)
    assert status == "ok"
    network.model.solver_model = None
    return network


def optimised(network, reading=None):
    """A copy of the network, solved for least cost by cyclewise."""
    reading = reading or NetworkSettings()
    with quiet_pypsa():
        return (
            solve(layouts_of(network, reading), reading, SolveSettings()).layouts[0].horizon.network
        )


def given(network, **results):
    """Writes a dispatch by hand: `generators_p={"coal": [70, 100]}` and the like."""
    for key, columns in results.items():
        component = next(c for c in network.components if key.startswith(f"{c.list_name}_"))
        table = component.dynamic[key.removeprefix(f"{component.list_name}_")]
        for name, values in columns.items():
            table[name] = np.asarray(values, float)
    return network


def one_bus_given(snapshots=2):
    """`one_bus` with its least-cost dispatch, for an even number of steps of 1 h."""
    network = one_bus(snapshots)
    pairs = len(network.snapshots) // 2
    return given(
        network,
        generators_p={"coal": [70, 100] * pairs, "gas": [0, 34] * pairs},
        storage_units_p={"battery": [-20, 16] * pairs},
        storage_units_state_of_charge={"battery": [20, 0] * pairs},
    )


def dispatch_of(network, solving=None, **reading):
    (dispatch,) = dispatch_network(network, NetworkSettings(**reading), solving or SolveSettings())
    return dispatch


def series(dispatch, table, column, **where):
    """A series column as an array, summed over the rows that match."""
    rows = dispatch[table].filter(**where) if where else dispatch[table]
    steps = dispatch["steps"].height + (column == "level_mwh")
    assert rows.height, f"no row of {table} has {where}"
    return sum(np.broadcast_to(cell.to_numpy(), steps) for cell in rows[column])


def _generated(dispatch, column):
    plants = dispatch["generators"]
    pairs = zip(plants["output_mwh"], plants[column], strict=True)
    return sum((a.to_numpy() * b.to_numpy() for a, b in pairs), np.zeros(dispatch["steps"].height))


def total_cost(dispatch):
    generation = _generated(dispatch, "cost_per_mwh") @ dispatch["steps"]["cost_weight"].to_numpy()
    return generation + dispatch["dispatches"]["other_cost"].item()


def total_emissions_t(dispatch):
    generation = _generated(dispatch, "emissions_t_per_mwh").sum()
    return generation + dispatch["dispatches"]["other_emissions_t"].item()


def notes(dispatch, severity=None):
    rows = dispatch["notes"].filter(severity=severity) if severity else dispatch["notes"]
    return "\n".join(rows["note"])
