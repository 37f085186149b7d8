"""Checks a stored dispatch against the inputs that it comes with, which may have been edited."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pypsa

from solver.description import Note, warning
from solver.dispatch import fast, shortfall
from solver.dispatch.grid import Grid
from solver.dispatch.warm_start import Basis
from solver.errors import NetworkError
from solver.io import solved_for
from solver.io.provenance import is_file
from solver.lp import graphs, progress
from solver.lp.arrays import Bools, Floats, compact, sum_by
from solver.lp.highs import Whole
from solver.lp.programme import Programme, Solution, Variables
from solver.lp.progress import Deadline, MethodError, TimeLimitError
from solver.model.emptying import with_emptying
from solver.model.formulate import Model, of_solved
from solver.model.labels import are
from solver.model.objective import PRICED_VARIABLE, aimed, curvature_of, shares
from solver.model.problem import Problem
from solver.model.solved import is_commitment, largest_amounts, misses, solved_values, with_losses
from solver.network.horizon import LEVEL, NOMINAL, Horizon
from solver.network.layout import Layout

_CURE = "To have it solved again, give an objective: cost or emissions."
# Rounded files, and solves without crossover, are off by less than this share.
_OFF, _DEARER = 1e-3, 2e-6
# It is solved again, to see whether it is optimal, up to so many variables. If the fast path covers
# it, so is a larger one that was solved here, or handed over in Python, where edits are made.
_FEW_VARIABLES, _MOST_SECONDS = 50_000, 120.0
_STALE = f"If the network was changed since its solve, the results are stale. {_CURE}"
_OTHER_RULES = (
    "If nothing was changed, it may have been solved for another aim, or under limits that it does "
    "not hold, such as emptying rules: state those with merit_order, carbon_price and storage."
)


def fit_notes(layouts: list[Layout], problem: Problem) -> list[Note]:
    """Refuses a dispatch that does not fit, where the network shows that it was edited after the
    solve. Otherwise it warns, as another workflow may have had limits of its own."""
    network = layouts[0].horizon.network
    record, edits = solved_for.recorded(network), list(_changed_capacities(network))
    found, unchecked = list[str](), ""
    for horizon in {each.horizon.scenario: each.horizon for each in layouts[::-1]}.values():
        try:
            found += _misfits(horizon, problem, record)
        except MethodError as reason:
            unchecked = str(reason)
        except (NetworkError, TimeLimitError):
            unchecked = "solving it again failed, or took over two minutes"
        except Exception as error:  # A fault here must not cost a file its results.
            if os.environ.get("CYCLEWISE_DEBUG"):
                raise
            unchecked = f"the check failed with {error!r}"
    if not (found or edits):
        text = f"The stored dispatch was not checked for being the best, as {unchecked}. {_STALE}"
        return [warning(text)] if unchecked else []
    text = f"stored dispatch does not fit the network: {'; '.join(edits[:2] + found[:2])}."
    aim = record.get("merit_order"), record.get("carbon_price")
    # A dispatch that is still the best is no error, but a small unit's edit can hide in rounding.
    if (found or unchecked) and (edits or aim == (problem.objective, problem.carbon_price)):
        raise NetworkError(f"the {text} The network was changed after it was solved. {_CURE}")
    progress.log.warning(text := f"The {text} {_STALE}" + f" {_OTHER_RULES}" * (not edits))
    return [warning(text)]


def fingerprint(model: Model, problem: Problem) -> str:
    """Of all that the check reads, so that our own unchanged optimum need not be solved again."""
    network, programme, _ = model
    whole, digest = aimed(programme, network, problem)[0], hashlib.sha256()
    numbers: list[np.ndarray] = [*solved_values(network, programme)[:2], whole.rhs]
    for each in (whole.columns, whole.sizes):
        numbers += [each.lo, each.hi, each.cost, each.size[:, None]]
    for terms in (whole.terms, whole.carried, whole.border):
        numbers += [terms.value, np.c_[terms.row, terms.column]]
    for values in numbers:
        digest.update(np.ascontiguousarray(compact(values)).data.cast("B") if values.size else b"-")
    return digest.hexdigest()


def _misfits(horizon: Horizon, problem: Problem, record: Mapping[str, object]) -> list[str]:
    """Raises MethodError with the reason, if it keeps the limits and cannot be solved again."""
    model = network, programme, is_ours = of_solved(horizon)
    if (
        is_ours
        and record.get("fingerprint")
        and record["fingerprint"] == fingerprint(model, problem)
    ):
        return []
    x, z, is_known = solved_values(network, programme)
    built = programme.with_sizes(z)
    lossy, is_small = with_losses(network, built), x.size <= _FEW_VARIABLES
    if broken := list(_broken_limits(network, lossy, programme.sizes, Solution(x, x, z), is_known)):
        return broken
    if lossy is not built:
        raise MethodError("it has line losses, whose curves a network does not keep")
    if not (is_small or (is_ours and (record or not is_file(horizon.network)))):
        raise MethodError(f"it has {x.size:,} variables, and solving it again would take long")
    # Planning again may take long, and a scenario is only part of a plan.
    if not is_small or horizon.scenario is not None or programme.sizes.label["is_integer"].any():
        model, z = model._replace(programme=built), z[:0]
    has_rules = problem.empty_after or record.get("rules")
    rules = _empty_where_it_was(programme, x) if has_rules else {}
    own = replace(problem.of_scenario(horizon.scenario), empty_after=rules)
    return _better_dispatch(model, own, Solution(x, x, z), is_known)


def _changed_capacities(network: pypsa.Network) -> Iterator[str]:
    """A solve copies each capacity that is not extendable to its `_opt`."""
    for component, nominal in NOMINAL.items():
        static = network.components[component].static
        fixed = static[static["active"] & ~static[f"{nominal}_extendable"]]
        now, then = fixed[nominal], fixed[f"{nominal}_opt"].fillna(fixed[nominal])
        for name in fixed.index[~np.isclose(now, then, 10 * _OFF, _OFF) & (then > 0).any()]:
            asset = f"{component} '{shortfall.label(name)}'"
            yield f"{nominal} of {asset} is {now[name]:g}, and was {then[name]:g} in the solve"


def _broken_limits(
    network: pypsa.Network, programme: Programme, sizes: Variables, given: Solution, is_known: Bools
) -> Iterator[str]:
    """The worst among the capacities, the other variables and the equations."""
    x, z = given.x, given.z
    (beyond, missed), terms, grid = misses(programme, x), programme.terms, Grid(programme)
    # A file may lack the flows between its buses, which then balance only together.
    corridors, nodes = grid.corridors, grid.node_rows
    idle = ~x[corridors.column].any(axis=1)
    zone = graphs.components(corridors.start[idle], corridors.end[idle], grid.nodes)
    missed[nodes] = sum_by(zone, missed[nodes], grid.nodes)[zone]
    missed[terms.row[~is_known[terms.column]]] = beyond[~is_known] = 0.0
    outside = z - np.clip(z, sizes.lo, sizes.hi)
    for labels, amount, size in zip(
        (sizes.label, programme.columns.label, programme.rows.label),
        (outside, beyond, missed),
        (z[:, 0], *largest_amounts(programme, x)),
        strict=True,
    ):
        if ((worst := abs(amount).max(axis=1) / (1 + size)) > _OFF).any():
            label = labels[worst.argmax()]
            component, variable, name = label.tolist()[:3]
            by = abs(amount[worst.argmax()]) / label["scale"]
            when = f" at {shortfall.label(network.snapshots[by.argmax()])}" * (len(by) > 1)
            if label in programme.rows.label[programme.rows.is_total]:
                when = " over all steps"
            yield f"{variable} of {component} '{name}' is off by {by.max():,.4g}{when}"


def _empty_where_it_was(programme: Programme, x: Floats) -> dict[tuple[str, str], np.ndarray]:
    """Stands in for the emptying rules that it was solved under."""
    labels = programme.columns.label
    levels = np.flatnonzero(are(labels, tuple(LEVEL), tuple(LEVEL.values())))
    return {
        (labels["component"][j], labels["name"][j]): np.flatnonzero(abs(x[j]) < 1e-9)
        for j in levels
    }


def _better_dispatch(model: Model, problem: Problem, given: Solution, is_known: Bools) -> list[str]:
    """With the same commitment."""
    network, programme, is_ours = model
    held = is_known & is_commitment(programme.columns.label)
    free, scale = aimed(with_emptying(programme, problem), network, problem)
    # A quadratic cost counts by its slope at the given dispatch, which is optimal for both or
    # neither.
    slope = 2 * scale * shares(problem)[0] * curvature_of(programme, network) * given.x
    free = replace(
        free,
        columns=free.columns.limited(held, given.x[held], given.x[held]).plus_cost(
            slice(None), slope
        ),
    )
    limit = Deadline(_MOST_SECONDS)
    best = fast.optimum(network, free, limit, Basis())[0] if is_ours else Whole(free).solve(limit)
    if best is None:
        raise MethodError("solving it again found no dispatch at all")
    x, (theirs, ours) = best.x, (free.objective(each.x, each.z) / scale for each in (given, best))
    if not theirs - ours > (_OFF if slope.any() else _DEARER) * abs(ours) + _OFF:
        return []
    labels, saving = programme.columns.label, theirs - ours
    is_priced = are(labels, tuple(PRICED_VARIABLE), tuple(PRICED_VARIABLE.values()))
    is_priced[Grid(programme).corridors.column] = False  # A file may lack these flows.
    component, _, name = labels[((x - given.x).sum(axis=1) * is_priced).argmax()].tolist()[:3]
    by = f"{saving:{',.0f' if saving > 100 else '.3g'}} lower"
    by += f" ({100 * saving / abs(theirs):.2g}%)" if saving < abs(theirs) else ""
    return [f"its {problem.objective} could be {by}, if {component} '{name}' ran more"]
