"""Takes the storage out of a redispatch: its columns are fixed at zero, and its solved values kept.

Wherever those columns meet a row that stays, a share of those values then shifts the right-hand
side. That is at the buses, and also in a cap or a reservoir's balance.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from solver.dispatch.levels import level_mwh
from solver.dispatch.operation import Connection
from solver.effect.redispatch import Redispatch
from solver.lp.arrays import Bools, Floats, stack, sum_by
from solver.lp.builder import Builder
from solver.lp.presolve import moving_columns
from solver.lp.programme import NONE, Labels, Programme
from solver.model.labels import (
    ENERGY_BALANCE,
    NODAL_BALANCE,
    are,
    are_levels,
    key_of,
    labelled,
    positions,
)
from solver.network.device import Device
from solver.network.horizon import ZERO, Asset, Series, ratio, total
from solver.network.layout import Layout

_NOISE_MW = 1e-6

# By technology and region.
Fleets = dict[tuple[str, str], list[Connection]]


def running_steps(layout: Layout, fleet: list[Connection]) -> Bools:
    """By step: whether any of it charges or discharges."""
    charging_mw = total(each.charging_mw for each in fleet)
    most_mw = np.maximum(charging_mw, total(each.discharging_mw for each in fleet))
    return (most_mw > _NOISE_MW) & (layout.horizon.hours > 0)


def without_storage(redispatch: Redispatch, fleets: list[Fleets], stepwise: bool) -> Redispatch:
    """`fleets` is by layout. Storage with inflow loses only its pumps, and a fleet that never runs
    stays as it is."""
    connections = [
        (layout, connection, running_steps(layout, fleet).any())
        for layout, of_layout in zip(redispatch.layouts, fleets, strict=True)
        for fleet in of_layout.values()
        for connection in fleet
    ]
    running = {each.device for _, each, runs in connections if runs}
    whole = {each.device for _, each, _ in connections if stepwise or not each.device.has_inflow}
    programme, x = redispatch.programme, redispatch.x
    labels, taken = programme.columns.label, redispatch.taken.copy()
    assets, rows = [a for each in whole for a in each.assets + each.inflows], programme.rows.label
    is_gone = _of(labels, assets)
    is_taken = _of(labels, [a for d in running if not d.has_inflow for a in d.assets]) & is_gone
    taken[is_taken] = x[is_taken]
    redispatch = redispatch.holding(is_gone & ~is_taken)
    columns = redispatch.programme.columns.limited(is_taken, 0.0, 0.0)
    columns = replace(columns, size=np.where(is_taken, NONE, columns.size))
    # A pump that was not built must not be built in the place of the others.
    pumping = {each.device for _, each, _ in connections} if len(programme.sizes) else running
    for device in pumping - whole:
        for pump, direction in _pumps(device, labels):
            taken[pump], is_taken[pump] = direction * np.maximum(direction * x[pump], 0.0), True
            other_way = np.minimum if direction > 0 else np.maximum
            limits = (other_way(limit[[pump]], 0.0) for limit in (columns.lo, columns.hi))
            columns = columns.limited([pump], *limits)

    sizes = programme.sizes.limited(_of(programme.sizes.label, assets), 0.0, 0.0)
    programme = replace(programme, columns=columns, sizes=sizes)
    inner = are(rows, "Bus") & np.isin(rows["name"], [bus for d in whole for bus in d.inner_buses])
    is_idle = (moving_columns(programme) == 0) & ~are(rows, variable=NODAL_BALANCE)
    programme = _with_inflow_as_solved(programme.select(~(inner | is_idle | _of(rows, assets))), x)
    redispatch = replace(redispatch, programme=programme, taken=taken, is_taken=is_taken)
    for layout, connection, runs in connections:
        if stepwise and runs and connection.device.has_inflow:
            redispatch = _with_pumped_part(redispatch, layout, connection)
    return _with_falls_in_budgets(redispatch)


def _of(labels: Labels, assets: list[Asset]) -> Bools:
    keys = {(asset.component, asset.name) for asset in assets}
    return np.array([key_of(label)[::2] in keys for label in labels], bool)


def _pumps(device: Device, labels: Labels) -> list[tuple[int, float]]:
    """Each pump's column, and the sign of its value while it pumps."""
    if not device.ports:
        return [(positions(labels, "p_store")["StorageUnit", device.stores[0].name], 1.0)]
    column, ports = positions(labels, "p"), device.chargers
    return [(column[p.asset.component, p.asset.name], -np.sign(p.mean_gain)) for p in ports]


def _with_inflow_as_solved(programme: Programme, x: Floats) -> Programme:
    """A remaining store gains whatever its solved levels and flows add up to, as a file may have
    been solved in pieces."""
    is_balance = are(programme.rows.label, variable=ENERGY_BALANCE)
    if not is_balance.any():
        return programme
    rhs = np.array(programme.rhs)
    rhs[is_balance] = programme.select(is_balance).activity(x)
    return programme.with_rhs(rhs)


def _with_pumped_part(redispatch: Redispatch, layout: Layout, connection: Connection) -> Redispatch:
    """A device with inflow keeps its schedule. One more column stands for the part that it
    pumped."""
    programme, device = redispatch.programme, connection.device
    pumped = connection.discharging_mw - connection.charging_mw
    share = np.clip(ratio(pumped, pumped + connection.rain_mw), 0.0, 1.0)
    own = _of(programme.columns.label, device.assets)
    cost = (redispatch.cost[own] * redispatch.x[own]).sum(axis=0) / len(device.power_by_bus_mw())
    row = positions(programme.rows.label, NODAL_BALANCE)["Bus", connection.bus]
    amount, own_cost = redispatch.spread(layout, pumped), cost * redispatch.spread(layout, share)
    return _with_flow(redispatch, device.stores[0], row, amount, ratio(own_cost, amount))


def _with_falls_in_budgets(redispatch: Redispatch) -> Redispatch:
    """A budget counts a store's last level, and has its initial one in its constant. Without the
    store it has neither. So the changes of level take their place, in the steps that have them."""
    terms, labels = redispatch.programme.terms, redispatch.programme.columns.label
    is_level = redispatch.is_taken & are_levels(labels)
    is_counted = redispatch.programme.rows.is_total[terms.row] & is_level[terms.column]
    if not is_counted.any():
        return redispatch
    counted, programme = terms[is_counted], replace(redispatch.programme, terms=terms[~is_counted])
    rhs = programme.rhs - counted.times(redispatch.x, len(programme.rows))
    redispatch = replace(redispatch, programme=programme.with_rhs(rhs))
    for row, column, value in zip(counted.row, counted.column, counted.value, strict=True):
        component, _, name = key_of(labels[column])
        for layout in redispatch.layouts:
            later = value[redispatch.steps_of(layout).start :]
            if later.any() and (store := layout.horizon.table(component).by_name.get(name)):
                amount = later[later != 0][0] * np.diff(level_mwh(store)) / abs(store["sign"])
                amount = redispatch.spread(layout, amount)
                redispatch = _with_flow(redispatch, store, row, amount, ZERO)
    return redispatch


def _with_flow(
    redispatch: Redispatch, store: Asset, row: int, amount: Series, cost: Series
) -> Redispatch:
    """With one more column of this store's in a row, which the right-hand side makes room for."""
    programme, rows = redispatch.programme, np.array([row])
    added = {"x": amount, "taken": amount, "cost": cost, "curvature": ZERO, "emissions_t": ZERO}
    added = {name: np.broadcast_to(each, (1, programme.steps)) for name, each in added.items()}
    rhs = programme.rhs + sum_by(rows, added["x"], len(programme.rows))
    builder, label = Builder.extending(programme.with_rhs(rhs)), (store.component, "flow")
    builder.add_terms(rows, builder.add_columns(labelled(*label, [store.name]), 0.0, 0.0), 1.0)
    longer: dict[str, Any] = {key: stack([getattr(redispatch, key), added[key]]) for key in added}
    is_taken = np.r_[redispatch.is_taken, True]
    return replace(redispatch, programme=builder.build(), is_taken=is_taken, **longer)
