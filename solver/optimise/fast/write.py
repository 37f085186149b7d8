"""Turns a Grid's operation back into PyPSA's variables and result tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solver.optimise.fast.grid import Block, Operation
from solver.optimise.fast.groups import sum_by
from solver.optimise.fast.merge import pro_rata
from solver.optimise.fast.read import Origin
from solver.optimise.fast.read_corridors import PASSIVE, IdealLinks
from solver.optimise.fast.tables import Tables, Variable
from solver.optimise.objective import Floats

_NOMINAL = {"Generator": "p", "Link": "p", "StorageUnit": "p", "Store": "e"}
_NOISE = 1e-9


@dataclass(frozen=True)
class Result:
    """The value of each of `Tables.variables`, and each bus's price per MWh."""

    values: dict[Variable, Floats]
    price: Floats


def translate(tables: Tables, origin: Origin, operation: Operation) -> Result:
    stores, lines = len(tables.static["Store"]), len(tables.static["Line"])
    branches = lines + len(tables.static["Transformer"])
    flow, store_power = _links_and_stores(tables, origin, operation)
    values = {
        ("Generator", "p"): operation.output / tables.series("Generator", "sign"),
        ("Link", "p"): flow,
        ("Line", "s"): operation.corridor_flow[:lines],
        ("Transformer", "s"): operation.corridor_flow[lines:branches],
        ("Store", "p"): store_power,
        ("Store", "e"): operation.level[:stores],
        ("StorageUnit", "p_store"): operation.charge[stores:],
        ("StorageUnit", "p_dispatch"): operation.discharge[stores:],
        ("StorageUnit", "state_of_charge"): operation.level[stores:],
        ("StorageUnit", "spill"): operation.spill[stores:] / tables.hours,
    }
    cleaned = {key: np.where(np.abs(value) < _NOISE, 0.0, value) for key, value in values.items()}
    return Result(cleaned, _prices(tables, origin, operation))


def injections(tables: Tables, values: dict[Variable, Floats]) -> Floats:
    """Net power into each bus from everything but lines and transformers."""
    from_units = values["StorageUnit", "p_dispatch"] - values["StorageUnit", "p_store"]
    parts = [
        (tables.buses("Generator"), values["Generator", "p"] * tables.series("Generator", "sign")),
        (tables.buses("Load"), -tables.demand),
        (tables.buses("Store"), values["Store", "p"]),
        (tables.buses("StorageUnit"), from_units),
        # The gain of an unused port is zero, so that any bus will do for it.
        *((np.maximum(b, 0), gain * values["Link", "p"]) for b, gain in tables.link_ports.values()),
    ]
    return np.sum([sum_by(bus, power, len(tables.static["Bus"])) for bus, power in parts], axis=0)


def write(tables: Tables, result: Result) -> None:
    values = result.values
    outputs = {key: value for key, value in values.items() if key[0] not in PASSIVE}
    for component in PASSIVE:
        outputs[component, "p0"] = values[component, "s"]
        outputs[component, "p1"] = -values[component, "s"]
    for port, (_, gain) in tables.link_ports.items():
        outputs["Link", f"p{port}"] = -gain * values["Link", "p"]
    net = values["StorageUnit", "p_dispatch"] - values["StorageUnit", "p_store"]
    outputs["StorageUnit", "p"] = net
    outputs["Load", "p"] = tables.full(tables.series("Load", "p_set"))
    outputs["Bus", "p"] = injections(tables, values)
    outputs["Bus", "marginal_price"] = result.price
    network = tables.network
    for (component, attribute), active in outputs.items():
        assets = network.components[component]
        if not assets.static.empty:
            table = np.zeros((len(assets.static), tables.steps))
            table[tables.rows[component]] = active + 0.0
            frame = pd.DataFrame(table.T, network.snapshots, assets.static.index, copy=False)
            assets.dynamic[attribute] = frame
    for component, rated in (_NOMINAL | dict.fromkeys(PASSIVE, "s")).items():
        static = network.components[component].static
        static[f"{rated}_nom_opt"] = static[f"{rated}_nom"]


def _links_and_stores(
    tables: Tables, origin: Origin, operation: Operation
) -> tuple[Floats, Floats]:
    converters, stores = origin.converters, len(tables.static["Store"])
    efficiency = tables.link_ports[1][1]
    flow = np.zeros((len(tables.static["Link"]), tables.steps))
    flow[origin.other_links] = operation.link_flow
    flow[origin.ideal_links.link] = _ideal_flows(tables, origin.ideal_links, operation)
    flow[converters.charger] = operation.charge[converters.store]
    drawn = operation.discharge[converters.store] / efficiency[converters.discharger]
    flow[converters.discharger] = drawn
    power = operation.discharge[:stores] - operation.charge[:stores]
    power[converters.store] = drawn - efficiency[converters.charger] * flow[converters.charger]
    return flow, power


def _ideal_flows(tables: Tables, ideal: IdealLinks, operation: Operation) -> Floats:
    """Shares each corridor's flow among the links that can carry it, so that none runs back."""
    direction, total = ideal.direction[:, None], operation.corridor_flow
    limits = tables.variables["Link", "p"][ideal.link].times(direction)
    forward = total[ideal.corridor] >= 0
    room = np.where(forward, limits.hi, -limits.lo)
    shares = pro_rata(np.abs(total), ideal.corridor, Block.free_of_cost(np.zeros_like(room), room))
    return np.where(forward, direction, -direction) * shares


def _prices(tables: Tables, origin: Origin, operation: Operation) -> Floats:
    price = np.zeros((len(tables.static["Bus"]), tables.steps))
    price[origin.bus_of_node] = operation.price / origin.scale
    stores = origin.converters.store
    # At a store's own bus, one more MW is met by drawing on the store.
    drawn = operation.stored_value[stores] * tables.hours / origin.scale
    price[tables.buses("Store")[stores]] = drawn + tables.variables["Store", "p"].cost[stores]
    return price / tables.weights.cost
