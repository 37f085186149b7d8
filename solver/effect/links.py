"""The rows that link one step to another: which can be left out, and how `stepwise` holds the rest.

All of it goes by a row's form, and so holds for any limit that the model has.
"""

from dataclasses import replace

import numpy as np

from solver.effect.redispatch import Redispatch, admitting
from solver.lp import presolve
from solver.lp.arrays import Bools, compact, marked
from solver.lp.programme import Programme, Terms
from solver.model.assets import series
from solver.model.labels import ENERGY_BALANCE, NODAL_BALANCE, are
from solver.model.objective import weighted_hours
from solver.network.carbon_price import price_of_limit

# A limit further away than this many times all of storage's throughput cannot come to bind.
_AMPLE = 10.0
_BINDING = 1e-6
# A smaller dual is an interior point method's residue.
_NOISE_PRICE = 1e-6
_CAPS = ("primary_energy", "co2_atmosphere")
# By a word in a row's component or constraint: what the user knows such rows as.
_WORDS = {
    "ramp_limit": "ramp limits",
    "e_sum": "energy budgets",
    "StorageUnit": "reservoirs",
    "Store": "stores",
    NODAL_BALANCE: "delays",
    **dict.fromkeys(_CAPS, "caps"),
    "operational_limit": "operational limits",
}


def by_period(redispatch: Redispatch) -> list[Redispatch]:
    """Each investment period by itself, unless something ties them together."""
    programme, layouts = redispatch.programme, redispatch.layouts
    carried = programme.carried[programme.columns.can_move[programme.carried.column]]
    period = np.repeat(np.arange(len(layouts)), [layout.horizon.steps for layout in layouts])
    source = period[(np.arange(programme.steps) - carried.lag[:, None]) % programme.steps]
    if (
        len(layouts) == 1
        or len(programme.sizes)
        or ((source != period) & (carried.value != 0)).any()
    ):
        return [redispatch]
    whole = replace(redispatch, programme=_with_constants_moved(redispatch))
    return [whole.of(layout) for layout in layouts]


def without_needless_links(redispatch: Redispatch) -> Redispatch:
    """Leaves out the limits that no share of storage's flows can bring to bind."""
    programme = presolve.without_twin_rows(_with_constants_moved(redispatch))
    redispatch = replace(redispatch, programme=programme)
    is_idle = (presolve.moving_columns(programme) == 0) & ~are(programme.rows.label, "Bus")
    is_needless = is_idle | presolve.never_bind(programme) & ~_meets(programme, redispatch.is_taken)
    if len(programme.sizes):
        return redispatch.without_rows(is_needless)
    for row in np.flatnonzero(programme.rows.is_total & ~is_needless).tolist():
        own, mu = programme.rows.own[row], _shadow_price(redispatch, row)
        if mu:  # It binds, whatever its constant was meant to count.
            lo, hi = (
                np.where(np.isinf(a[own]), a[own], redispatch.x[own])
                for a in (programme.columns.lo, programme.columns.hi)
            )
            redispatch = replace(
                redispatch, programme=redispatch.programme.with_limits([own], lo[None], hi[None])
            )
        is_needless[row] = not mu and min(_room(redispatch, own)) > _ample(redispatch, row)
    return _with_stocks_as_sources(redispatch.without_rows(is_needless), stepwise=False)[0]


def links_of(redispatch: Redispatch) -> list[str]:
    """What ties one step to the next, in the user's words."""
    rows = np.unique(redispatch.programme.carried.row)
    kinds = [
        f"{_type(redispatch, row)} {' '.join(redispatch.programme.rows.label[row].tolist()[:2])}"
        for row in rows
    ]
    words = (
        next((w for key, w in _WORDS.items() if key in kind), "other limits") for kind in kinds
    )
    return list(dict.fromkeys(words))


def has_binding_cap(redispatch: Redispatch) -> bool:
    """A cap with a shadow price, or an atmosphere that is full."""
    return any(
        _is_full_atmosphere(redispatch, row)
        or (_type(redispatch, row) in _CAPS and _shadow_price(redispatch, row))
        for row in np.unique(redispatch.programme.carried.row)
    )


def step_by_step(redispatch: Redispatch) -> tuple[Redispatch, bool]:
    """With no link left, and whether a cap became a price.

    A cap that binds becomes its shadow price. Any other budget holds its columns if it binds, and
    is dropped if not. A step stays within reach of its neighbours' solved values in an inequality,
    and all that an equation links keeps its schedule.
    """
    programme, is_priced = redispatch.programme, False
    columns, terms, held = (
        programme.columns,
        programme.terms,
        np.zeros(len(programme.columns), bool),
    )
    for row in np.flatnonzero(programme.rows.is_total).tolist():
        own, mu = programme.rows.own[row], _shadow_price(redispatch, row)
        counted = terms[(terms.row == row) & (terms.column != own)]
        if mu and _type(redispatch, row) in _CAPS:
            price = mu * redispatch.scale / programme.rows.label["scale"][row]
            columns, is_priced = columns.plus_cost(counted.column, price * counted.value), True
        elif mu or min(_room(redispatch, own)) <= _BINDING * max(abs(redispatch.x[own]).max(), 1.0):
            held[counted.column] = True
    priced = replace(redispatch, programme=replace(programme, columns=columns))
    redispatch, has_priced_stock = _with_stocks_as_sources(
        priced.holding(held & ~redispatch.is_taken).without_rows(programme.rows.is_total),
        stepwise=True,
    )

    programme = redispatch.programme
    is_linking = marked(programme.carried.row, len(programme.rows))
    is_reach = is_linking & presolve.is_inequality(programme)
    is_schedule = is_linking & ~is_reach & ~are(programme.rows.label, "Bus")
    held = marked(programme.terms.column[is_schedule[programme.terms.row]], len(held))
    held[programme.carried.column[~is_reach[programme.carried.row]]] = True
    programme = presolve.as_limits(
        programme.select(~is_schedule), is_reach[~is_schedule], redispatch.x
    )
    redispatch = replace(
        redispatch, programme=admitting(programme, redispatch.x, ~redispatch.is_taken)
    )
    redispatch = redispatch.holding(held & ~redispatch.is_taken)
    return replace(
        redispatch, programme=_with_constants_moved(redispatch)
    ), is_priced or has_priced_stock


def _with_constants_moved(redispatch: Redispatch) -> Programme:
    """The terms of fixed columns go to the right-hand side. Storage's stay, but link nothing."""
    programme, changed = redispatch.programme, {}
    is_constant, rhs = ~programme.columns.can_move & ~redispatch.is_taken, programme.rhs
    for name in ("terms", "carried"):
        terms = getattr(programme, name)
        if (moves := is_constant[terms.column]).any():
            rhs, changed[name] = (
                rhs - terms[moves].times(programme.columns.lo, len(rhs)),
                terms[~moves],
            )
    return replace(programme.with_rhs(rhs), **changed)


def _with_stocks_as_sources(redispatch: Redispatch, stepwise: bool) -> tuple[Redispatch, bool]:
    """A Store that only adds up its p, and reaches neither limit, is a plain source or sink.

    Stepwise, so is an atmosphere, at the price of its bus if it is full, and a stock that was only
    drawn on and never ran out. Also returns whether one got such a price.
    """
    programme, is_priced = redispatch.programme, False
    columns, terms, is_free = (
        programme.columns,
        programme.terms,
        np.zeros(len(programme.rows), bool),
    )
    for row in np.flatnonzero(are(programme.rows.label, "Store", ENERGY_BALANCE)).tolist():
        level, carried = programme.rows.own[row], programme.carried[programme.carried.row == row]
        flow = terms[(terms.row == row) & (terms.column != level)]
        only_adds = (
            (carried.lag == 1).all()
            and np.isin(carried.value, (0, 1)).all()
            and not carried.value[:, 0].any()
        )
        if (
            not only_adds
            or len(flow) != 1
            or (terms.column == level).sum() != 1
            or columns.cost[level, :-1].any()
        ):
            continue
        p, x = flow.column, redispatch.x
        before, (below, above) = x[level] - flow.value[0] * x[p[0]], _room(redispatch, level)
        (least, most), ample = _flow_range(redispatch, p[0]), _ample(redispatch, row)
        stays_below = above > ample or (
            least >= 0 and before.max() <= columns.hi[level].min() + _BINDING
        )
        stays_above = below > ample or (
            most <= 0 and before.min() >= columns.lo[level].max() - _BINDING
        )
        is_free[row] = stays_below and stays_above
        if stepwise and _bus(redispatch, row) in redispatch.layouts[0].sectors.atmosphere:
            is_free[row] = True
            if _is_full_atmosphere(redispatch, row):
                network = redispatch.network
                bus = network.components["Bus"].static.index.get_indexer([_bus(redispatch, row)])
                price = (
                    np.nan_to_num(series(network, "Bus", "marginal_price", bus))
                    * weighted_hours(network)[0]
                )
                columns, is_priced = (
                    columns.plus_cost(
                        p, redispatch.scale * redispatch.within(price) - columns.cost[p]
                    ),
                    True,
                )
                continue
        elif stepwise and not is_free[row] and x[p].min() > -_BINDING and below > _BINDING:
            is_free[row], columns = True, columns.limited(p, np.minimum(x[p], 0.0), columns.hi[p])
        if is_free[row] and columns.cost[level, -1]:
            columns = columns.plus_cost(p, columns.cost[level, -1] * flow.value)
    freed = replace(redispatch, programme=replace(programme, columns=columns))
    return freed.without_rows(is_free), is_priced


def _meets(programme: Programme, columns: Bools) -> Bools:
    """By row: whether one of these columns has a term in it."""
    rows = [terms.row[columns[terms.column]] for terms in (programme.terms, programme.carried)]
    return marked(np.concatenate(rows), len(programme.rows))


def _at_its_bus(programme: Programme, p: int) -> Terms:
    """The terms of the bus at which a Store's p stands."""
    terms = programme.terms
    bus = terms.row[(terms.column == p) & are(programme.rows.label, "Bus")[terms.row]]
    return Terms.stack(
        [terms[np.isin(terms.row, bus)], programme.carried[np.isin(programme.carried.row, bus)]]
    )


def _flow_range(redispatch: Redispatch, p: int) -> tuple[float, float]:
    """The least and the most that the rest of its bus could have a Store give."""
    programme = redispatch.programme
    terms = _at_its_bus(programme, p)
    others, sign = terms[terms.column != p], terms.value[terms.column == p]
    lo, hi = (
        np.minimum(programme.columns.lo, redispatch.taken),
        np.maximum(programme.columns.hi, redispatch.taken),
    )
    lo, hi = (
        np.where(redispatch.is_taken[:, None], a, b)
        for a, b in ((lo, programme.columns.lo), (hi, programme.columns.hi))
    )
    row = terms.row[:1]
    ends = [
        (programme.rhs[row] - end[row]) / np.where(sign == 0, 1, sign)
        for end in presolve.ranges(others, lo, hi, len(programme.rows))
    ]
    return float(np.min(ends, initial=np.inf)), float(np.max(ends, initial=-np.inf))


def _room(redispatch: Redispatch, column: int) -> tuple[float, float]:
    """How near the solved values come to a column's lower and upper limit."""
    columns, x = redispatch.programme.columns, redispatch.x[column]
    return float((x - columns.lo[column]).min()), float((columns.hi[column] - x).min())


def _ample(redispatch: Redispatch, row: int) -> float:
    """Far more than all of storage's flows could move a row's own column, in its unit."""
    programme, hours = redispatch.programme, redispatch.network.snapshot_weightings.max(axis=None)
    terms, is_node = programme.terms, are(programme.rows.label, "Bus")
    ports = terms[is_node[terms.row]]
    of_storage = ports[redispatch.is_taken[ports.column]]
    throughput = abs(compact(of_storage.value) * redispatch.taken[of_storage.column]).sum()
    # How many units of a column one MW is: many for a plant in kW, or a Store that counts in kg.
    gain, at_bus = abs(compact(ports.value)).max(axis=1), np.ones(len(is_node))
    np.maximum.at(at_bus, ports.row, gain)
    units = np.ones(len(programme.columns))
    units[ports.column] = np.where(
        are(programme.columns.label, "Generator")[ports.column], 1 / gain, at_bus[ports.row]
    )
    stores = terms[are(programme.rows.label, variable=ENERGY_BALANCE)[terms.row]]
    np.maximum.at(units, programme.rows.own[stores.row], hours * units[stores.column])
    counted = terms[(terms.row == row) & (terms.column != programme.rows.own[row])]
    return float(
        _AMPLE
        * throughput
        * (abs(compact(counted.value)).max(axis=1) * units[counted.column]).max(initial=0.0)
    )


def _type(redispatch: Redispatch, row: int) -> str:
    """A global constraint's type, and nothing for any other row."""
    component, _, name = redispatch.programme.rows.label[row].tolist()[:3]
    return (
        redispatch.network.global_constraints.at[name, "type"]
        if component == "GlobalConstraint"
        else ""
    )


def _shadow_price(redispatch: Redispatch, row: int) -> float:
    """What one more unit of a global constraint's total costs."""
    if not _type(redispatch, row):
        return 0.0
    constraint = redispatch.network.global_constraints.loc[
        redispatch.programme.rows.label["name"][row]
    ]
    price = price_of_limit(constraint["sense"], constraint["mu"])
    return price * (abs(price) > _NOISE_PRICE)


def _bus(redispatch: Redispatch, row: int) -> str:
    component, variable, name = redispatch.programme.rows.label[row].tolist()[:3]
    return (
        redispatch.network.stores.at[name, "bus"]
        if (component, variable) == ("Store", ENERGY_BALANCE)
        else ""
    )


def _is_full_atmosphere(redispatch: Redispatch, row: int) -> bool:
    level = redispatch.programme.rows.own[row]
    is_atmosphere = _bus(redispatch, row) in redispatch.layouts[0].sectors.atmosphere
    return (
        is_atmosphere and _room(redispatch, level)[1] <= _BINDING * abs(redispatch.x[level]).max()
    )
