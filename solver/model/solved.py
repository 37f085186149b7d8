"""A solved network's results as values of its programme's columns and sizes."""

import numpy as np
import pypsa

from solver.lp.arrays import Bools, Floats, compact, sum_by
from solver.lp.presolve import is_inequality
from solver.lp.programme import NONE, Labels, Programme
from solver.model.assets import series
from solver.model.labels import NODAL_BALANCE, PASSIVE, are, by_variable, terms_of
from solver.network.horizon import NOMINAL

_TABLE = {"s": "p0", "phase_shift": "phase_shift_opt"}
_COMMITMENT = ("status", "start_up", "shut_down", "maintenance", "maintenance_start")
_ONE_WAY = {"p_dispatch": 1.0, "p_store": -1.0}


def solved_values(network: pypsa.Network, programme: Programme) -> tuple[Floats, Floats, Bools]:
    """x as columns by steps, z as sizes by 1, and by column whether PyPSA keeps such a result.

    Slacks and running totals have the values that the others imply.
    """
    x, z = np.zeros(programme.columns.lo.shape), np.zeros((len(programme.sizes), 1))
    is_known = np.zeros(len(x), bool)
    for component, variable, columns, assets in by_variable(network, programme.columns.label):
        table = "p0" if (component, variable) == ("Link", "p") else _TABLE.get(variable, variable)
        if table in network.components[component].dynamic:
            values = series(network, component, table, assets)
            if component in PASSIVE and variable == "s":
                values = values - _losses_mw(network, component)[assets] / 2
            elif variable in _ONE_WAY and network.components[component].dynamic[table].empty:
                # Old files hold only the net flow.
                values = np.maximum(_ONE_WAY[variable] * series(network, component, "p", assets), 0)
            x[columns], is_known[columns] = values, True
    np.copyto(x, 0.0, where=np.isnan(x))
    for component, variable, sizes, assets in by_variable(network, programme.sizes.label):
        # PyPSA keeps a modular capacity, but not its number of modules.
        name = NOMINAL[component] if variable == "n_mod" else variable
        unit = 1.0 if name == variable else series(network, component, f"{name}_mod", assets)
        z[sizes] = np.fmax(series(network, component, f"{name}_opt", assets) / unit, 0.0)
    if (rows := is_inequality(programme)).any():
        programme.complete(x, z, rows)
        is_known[programme.rows.own[rows & (programme.count_of(~is_known) == 0)]] = True
    return x, z, is_known


def is_commitment(labels: Labels) -> Bools:
    """By column: whether it says which plant is on or under maintenance."""
    return labels["is_integer"] | are(labels, variable=_COMMITMENT)


def misses(programme: Programme, x: Floats) -> tuple[Floats, Floats]:
    """By how much x, columns by steps, misses a programme without sizes. Columns by steps, positive
    above a limit; and rows by steps, as left side less right. Each is in its own unit."""
    beyond = x - np.clip(x, programme.columns.lo, programme.columns.hi)
    return beyond, programme.activity(x) - programme.rhs


def largest_amounts(programme: Programme, x: Floats) -> tuple[Floats, Floats]:
    """What the misses of x, columns by steps, compare with, in the same units: by column its
    largest value, and by row its largest term."""
    terms, of_columns = programme.terms, np.fmax.reduce(abs(x), axis=1)
    of_rows = abs(programme.rhs).max(axis=1)
    np.fmax.at(of_rows, terms.row, of_columns[terms.column] * abs(compact(terms.value)).max(axis=1))
    return of_columns, of_rows


def with_losses(network: pypsa.Network, programme: Programme) -> Programme:
    """Line losses stay as they were: a load at both ends, and less room on the line."""
    for component, _, columns, assets in by_variable(network, programme.columns.label):
        if component in PASSIVE and (lost := _losses_mw(network, component)[assets]).any():
            flows = columns[are(programme.columns.label[columns], variable="s")]
            if flows.size and (programme.columns.size[flows] == NONE).all():
                ends = terms_of(programme, variable=NODAL_BALANCE).of_columns(flows)
                halves = lost[np.searchsorted(flows, ends.column)] / 2
                rhs = programme.rhs + sum_by(ends.row, halves, len(programme.rows))
                most = np.maximum(programme.columns.hi[flows] - abs(lost), 0.0)
                programme = programme.with_rhs(rhs).with_limits(flows, -most, most)
    return programme


def _losses_mw(network: pypsa.Network, component: str) -> Floats:
    """Lines or transformers by steps or by 1. Only a network that was solved elsewhere has any."""
    if network.components[component].dynamic["p1"].empty:
        return np.zeros((len(network.components[component].static), 1))
    return np.nan_to_num(series(network, component, "p0") + series(network, component, "p1"))
