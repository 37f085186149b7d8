"""The rows that link one step to another: which can be left out, and how `stepwise` holds the rest.

All of it goes by a row's form, and so holds for any limit that the model has.
"""

from dataclasses import replace

import numpy as np

from solver.effect.redispatch import Redispatch, admitting
from solver.lp import presolve
from solver.lp.arrays import Floats, compact
from solver.lp.programme import Programme, Terms
from solver.model.assets import series
from solver.model.labels import ENERGY_BALANCE, NODAL_BALANCE, are, key_of, terms_of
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
    is_tied = len(programme.sizes) or ((source != period) & (carried.value != 0)).any()
    if len(layouts) == 1 or is_tied:
        return [redispatch]
    whole = redispatch.on(_with_constants_moved(redispatch))
    return [whole.of(layout) for layout in layouts]


def without_needless_links(redispatch: Redispatch) -> Redispatch:
    """Leaves out the limits that no share of storage's flows can bring to bind."""
    programme = presolve.without_twin_rows(_with_constants_moved(redispatch))
    redispatch = redispatch.on(programme)
    is_idle = (presolve.moving_columns(programme) == 0) & ~are(programme.rows.label, "Bus")
    is_apart = programme.count_of(redispatch.is_taken) == 0
    is_needless = is_idle | presolve.never_bind(programme) & is_apart
    if len(programme.sizes):
        return redispatch.without_rows(is_needless)
    for row in np.flatnonzero(programme.rows.is_total & ~is_needless).tolist():
        own, mu = programme.rows.own[row], _shadow_price(redispatch, row)
        if mu:  # It binds, whatever its constant was meant to count.
            limits = redispatch.programme.columns[own : own + 1]
            lo, hi = (np.where(np.isinf(a), a, redispatch.x[own]) for a in (limits.lo, limits.hi))
            redispatch = redispatch.on(redispatch.programme.with_limits([own], lo, hi))
        is_needless[row] = not mu and min(_room(redispatch, own)) > _ample(redispatch, row)
    return _with_stocks_as_sources(redispatch.without_rows(is_needless), stepwise=False)[0]


def links_of(redispatch: Redispatch) -> list[str]:
    """What ties one step to the next, in the user's words."""
    programme, found = redispatch.programme, []
    for row in np.unique(programme.carried.row):
        kind = " ".join([_type(redispatch, row), *key_of(programme.rows.label[row])[:2]])
        found.append(next((words for key, words in _WORDS.items() if key in kind), "other limits"))
    return list(dict.fromkeys(found))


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
    columns, terms, held = programme.columns, programme.terms, np.zeros_like(redispatch.is_taken)
    for row in np.flatnonzero(programme.rows.is_total).tolist():
        own, mu = programme.rows.own[row], _shadow_price(redispatch, row)
        counted = terms[(terms.row == row) & (terms.column != own)]
        if mu and _type(redispatch, row) in _CAPS:
            price = mu * redispatch.scale / programme.rows.label["scale"][row]
            columns, is_priced = columns.plus_cost(counted.column, price * counted.value), True
        elif mu or min(_room(redispatch, own)) <= _BINDING * max(abs(redispatch.x[own]).max(), 1.0):
            held[counted.column] = True
    priced = redispatch.on(replace(programme, columns=columns)).holding(held & ~redispatch.is_taken)
    priced = priced.without_rows(programme.rows.is_total)
    redispatch, has_priced_stock = _with_stocks_as_sources(priced, stepwise=True)

    programme, x, is_taken = redispatch.programme, redispatch.x, redispatch.is_taken
    is_reach = programme.is_linking & presolve.is_inequality(programme)
    is_schedule = programme.is_linking & ~is_reach & ~are(programme.rows.label, "Bus")
    held = programme.columns_in(is_schedule)
    held[programme.carried.column[~is_reach[programme.carried.row]]] = True
    programme = presolve.as_limits(programme.select(~is_schedule), is_reach[~is_schedule], x)
    redispatch = redispatch.on(admitting(programme, x, ~is_taken)).holding(held & ~is_taken)
    return redispatch.on(_with_constants_moved(redispatch)), is_priced or has_priced_stock


def _with_constants_moved(redispatch: Redispatch) -> Programme:
    """The terms of fixed columns go to the right-hand side. Storage's stay, but link nothing."""
    programme, changed = redispatch.programme, {}
    is_constant, rhs = ~programme.columns.can_move & ~redispatch.is_taken, programme.rhs
    for name in ("terms", "carried"):
        terms = getattr(programme, name)
        if (moves := is_constant[terms.column]).any():
            rhs = rhs - terms[moves].times(programme.columns.lo, len(rhs))
            changed[name] = terms[~moves]
    return replace(programme.with_rhs(rhs), **changed)


def _with_stocks_as_sources(redispatch: Redispatch, stepwise: bool) -> tuple[Redispatch, bool]:
    """A Store that only adds up its p, and reaches neither limit, is a plain source or sink.

    Stepwise, so is an atmosphere, at the price of its bus if it is full, and a stock that was only
    drawn on and never ran out. Also returns whether one got such a price.
    """
    programme, is_priced = redispatch.programme, False
    columns, terms, is_free = programme.columns, programme.terms, np.zeros(len(programme.rhs), bool)
    for row in np.flatnonzero(are(programme.rows.label, "Store", ENERGY_BALANCE)).tolist():
        level, carried = programme.rows.own[row], programme.carried[programme.carried.row == row]
        flow = terms[(terms.row == row) & (terms.column != level)]
        keeps_all = (carried.lag == 1).all() and np.isin(carried.value, (0, 1)).all()
        only_adds = keeps_all and len(flow) == 1 and not carried.value[:, 0].any()
        if not only_adds or (terms.column == level).sum() != 1 or columns.cost[level, :-1].any():
            continue
        p, x = flow.column, redispatch.x
        before, (below, above) = x[level] - flow.value[0] * x[p[0]], _room(redispatch, level)
        (least, most), ample = _flow_range(redispatch, p[0]), _ample(redispatch, row)
        only_falls = least >= 0 and before.max() <= columns.hi[level].min() + _BINDING
        only_rises = most <= 0 and before.min() >= columns.lo[level].max() - _BINDING
        is_free[row] = (above > ample or only_falls) and (below > ample or only_rises)
        if stepwise and _bus(redispatch, row) in redispatch.layouts[0].sectors.atmosphere:
            is_free[row] = True
            if _is_full_atmosphere(redispatch, row):
                price = _price_at(redispatch, _bus(redispatch, row))
                columns, is_priced = columns.plus_cost(p, price - columns.cost[p]), True
                continue
        elif stepwise and not is_free[row] and x[p].min() > -_BINDING and below > _BINDING:
            is_free[row], columns = True, columns.limited(p, np.minimum(x[p], 0.0), columns.hi[p])
        if is_free[row] and columns.cost[level, -1]:
            columns = columns.plus_cost(p, columns.cost[level, -1] * flow.value)
    freed = redispatch.on(replace(programme, columns=columns))
    return freed.without_rows(is_free), is_priced


def _price_at(redispatch: Redispatch, bus: str) -> Floats:
    """1 by steps or by 1: a bus's solved price, in the programme's objective."""
    network = redispatch.network
    price = series(network, "Bus", "marginal_price", network.buses.index.get_indexer([bus]))
    return redispatch.scale * redispatch.within(np.nan_to_num(price) * weighted_hours(network)[0])


def _flow_range(redispatch: Redispatch, p: int) -> tuple[float, float]:
    """The least and the most that the rest of its bus could have a Store give."""
    programme, columns = redispatch.programme, redispatch.programme.columns
    row = terms_of(programme, "Bus").of_columns(np.array([p])).row[:1]
    terms = Terms.stack([each[each.row == row] for each in (programme.terms, programme.carried)])
    others, sign = terms[terms.column != p], terms.value[terms.column == p]
    # Storage's columns may be anywhere between nothing and their solved values.
    taken = np.where(redispatch.is_taken[:, None], redispatch.taken, np.nan)
    lo, hi = np.fmin(columns.lo, taken), np.fmax(columns.hi, taken)
    reached = np.array(presolve.ranges(others, lo, hi, len(programme.rows)))[:, row]
    ends = (programme.rhs[row] - reached) / np.where(sign == 0, 1, sign)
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
    is_plant = are(programme.columns.label, "Generator")[ports.column]
    units[ports.column] = np.where(is_plant, 1 / gain, at_bus[ports.row])
    stores = terms_of(programme, variable=ENERGY_BALANCE)
    np.maximum.at(units, programme.rows.own[stores.row], hours * units[stores.column])
    counted = terms[(terms.row == row) & (terms.column != programme.rows.own[row])]
    per_mw = abs(compact(counted.value)).max(axis=1) * units[counted.column]
    return float(_AMPLE * throughput * per_mw.max(initial=0.0))


def _type(redispatch: Redispatch, row: int) -> str:
    """A global constraint's type, and nothing for any other row."""
    component, _, name = key_of(redispatch.programme.rows.label[row])
    constraints = redispatch.network.global_constraints
    return constraints.at[name, "type"] if component == "GlobalConstraint" else ""


def _shadow_price(redispatch: Redispatch, row: int) -> float:
    """What one more unit of a global constraint's total costs."""
    if not _type(redispatch, row):
        return 0.0
    name = redispatch.programme.rows.label["name"][row]
    constraint = redispatch.network.global_constraints.loc[name]
    price = price_of_limit(constraint["sense"], constraint["mu"])
    return price * (abs(price) > _NOISE_PRICE)


def _bus(redispatch: Redispatch, row: int) -> str:
    *kind, name = key_of(redispatch.programme.rows.label[row])
    return redispatch.network.stores.at[name, "bus"] if kind == ["Store", ENERGY_BALANCE] else ""


def _is_full_atmosphere(redispatch: Redispatch, row: int) -> bool:
    level = redispatch.programme.rows.own[row]
    if _bus(redispatch, row) not in redispatch.layouts[0].sectors.atmosphere:
        return False
    return _room(redispatch, level)[1] <= _BINDING * abs(redispatch.x[level]).max()
