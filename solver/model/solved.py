"""A solved network's results as values of its programme's columns and sizes."""

from collections.abc import Callable, Iterator

import numpy as np
import pypsa

from solver.lp.arrays import Bools, Floats
from solver.lp.presolve import is_inequality
from solver.lp.programme import NONE, Labels, Programme
from solver.model.assets import series
from solver.model.labels import PASSIVE, by_variable

_TABLE = {"s": "p0", "phase_shift": "phase_shift_opt"}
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
                values = values - losses_mw(network, component)[assets] / 2
            elif variable in _ONE_WAY and network.components[component].dynamic[table].empty:
                # Old files hold only the net flow.
                values = np.maximum(_ONE_WAY[variable] * series(network, component, "p", assets), 0)
            x[columns], is_known[columns] = values, True
    np.copyto(x, 0.0, where=np.isnan(x))
    for component, variable, sizes, assets in by_variable(network, programme.sizes.label):
        z[sizes] = np.fmax(series(network, component, f"{variable}_opt", assets), 0.0)
    if (rows := is_inequality(programme)).any():
        programme.complete(x, z, rows)
        unknown = np.zeros(len(rows), bool)
        for terms in (programme.terms, programme.carried):
            unknown[
                terms.row[~is_known[terms.column] & (terms.column != programme.rows.own[terms.row])]
            ] = True
        is_known[programme.rows.own[rows & ~unknown]] = True
    return x, z, is_known


def misses(
    programme: Programme, x: Floats, z: Floats
) -> Iterator[tuple[Labels, Floats, Callable[[], Floats]]]:
    """For the columns and then the rows: their labels, by how much x and z miss each in each step,
    and a function that gives the amounts which that compares with."""
    columns, own = programme.with_sizes(z).columns, programme.rows.own
    yield columns.label, x - np.clip(x, columns.lo, columns.hi), lambda: x
    missed = programme.activity(x, z) - programme.rhs
    yield (
        programme.rows.label,
        missed,
        lambda: abs(programme.rhs) + abs(x[own]) * (own != NONE)[:, None],
    )


def losses_mw(network: pypsa.Network, component: str) -> Floats:
    """Lines or transformers by steps or by 1. Only a network that was solved elsewhere has any."""
    if network.components[component].dynamic["p1"].empty:
        return np.zeros((len(network.components[component].static), 1))
    return np.nan_to_num(series(network, component, "p0") + series(network, component, "p1"))
