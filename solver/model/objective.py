"""What is minimised, in place of PyPSA's cost alone:

    of_cost * (cost + carbon_price * emissions) + of_emissions * emissions + surcharges,

where the leading term's multiplier is 1 and the other's 1e-6. Surcharges put load shedding last.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa

from solver.lp.arrays import Floats, compact, each_step
from solver.lp.presolve import TYPICAL_COST
from solver.lp.programme import Programme, Solution
from solver.model.assets import one_if_constant, series
from solver.model.labels import gathered
from solver.model.problem import Problem

TIE_BREAK = 1e-6
# The variable that bears each component's marginal cost and emissions.
PRICED_VARIABLE = dict.fromkeys(("Generator", "Link", "Process", "Store"), "p") | {
    "StorageUnit": "p_dispatch"
}
# Per MW of storage throughput in the scaled objective: well above solvers' tolerances, and about
# 1e-10 of a typical coefficient, so that it chooses only among equal optima.
_THROUGHPUT_CHARGE = 1e-5
# Dearer than the worst plant even when that plant's output passes through very lossy storage.
_LAST_RESORT_FACTOR = 100.0


def aimed(
    programme: Programme, network: pypsa.Network, problem: Problem
) -> tuple[Programme, float]:
    """The programme with the problem's objective times a scale, and that scale."""
    of_cost, _ = shares(problem)
    columns, sizes = programme.columns, programme.sizes
    added = added_costs(network, problem)
    emitted, surcharges = (gathered(network, columns.label, each) for each in added)
    cost = each_step(lambda cost, emitted: of_cost * cost + emitted, columns.cost, emitted)
    sampled = cost[:, :: 1 + programme.steps // 100]
    # Capital counts as spread over the steps, beside the costs of one step.
    capital = np.tile(of_cost * sizes.cost[:, 0] / programme.steps, sampled.shape[1])
    scale = scale_for(np.r_[sampled.ravel(), capital])
    scaled = programme.with_columns(cost=each_step(lambda a, b: scale * (a + b), cost, surcharges))
    return replace(scaled, sizes=replace(sizes, cost=scale * of_cost * sizes.cost)), scale


def objective_value(
    programme: Programme, network: pypsa.Network, problem: Problem, solution: Solution
) -> float:
    """Unscaled and without surcharges. The programme has PyPSA's own objective."""
    emitted = gathered(network, programme.columns.label, added_costs(network, problem)[0])
    cost = programme.objective(solution.x, solution.z)
    return shares(problem)[0] * cost + float(np.einsum("ct,ct->", emitted, solution.x))


def curvature_of(programme: Programme, network: pypsa.Network) -> Floats:
    """Columns by steps: what x ** 2 adds to PyPSA's objective, which a programme leaves out. In
    currency per MW squared."""
    hours, priced = weighted_hours(network)[0], PRICED_VARIABLE.items()
    costs = {key: series(network, key[0], "marginal_cost_quadratic") * hours for key in priced}
    return gathered(network, programme.columns.label, costs)


def throughput_charge(shape: tuple[int, ...], seed: int | None) -> Floats:
    """Per MW in the scaled objective, in this shape. A seed varies it from item to item, which
    selects another of the equal optima."""
    weight = 1.0 if seed is None else np.random.default_rng(seed).uniform(1, 4, shape)
    return np.broadcast_to(_THROUGHPUT_CHARGE * weight, shape)


def shares(problem: Problem) -> tuple[float, float]:
    """The multipliers of cost and of emissions."""
    return (1.0, TIE_BREAK) if problem.objective == "cost" else (TIE_BREAK, 1.0)


def period_weights(network: pypsa.Network, role: str) -> Floats:
    """1 by steps or by 1: each step's investment period's weighting `objective` or `years`."""
    if not network.has_periods:
        return np.ones((1, 1))
    periods = network.snapshots.get_level_values(0)
    return one_if_constant(network.investment_period_weightings[role].loc[periods])


def weighted_hours(network: pypsa.Network) -> tuple[Floats, Floats]:
    """The hours that each step counts for in cost and in emissions, each 1 by steps or by 1."""
    weightings = network.snapshot_weightings
    return (
        one_if_constant(weightings["objective"]) * period_weights(network, "objective"),
        one_if_constant(weightings["generators"]) * period_weights(network, "years"),
    )


def added_costs(
    network: pypsa.Network, problem: Problem
) -> tuple[dict[tuple[str, str], Floats], ...]:
    """What emissions add to the objective, and what surcharges do. Each is by component and
    variable, and then all assets by steps or by 1, per unit of that variable."""
    (of_cost, of_emissions), (in_cost, in_emissions) = shares(problem), weighted_hours(network)
    per_tonne = of_emissions * in_emissions + of_cost * problem.carbon_price * in_cost
    rates = {kind: emission_rates(network, problem, kind) for kind in problem.emissions}
    emitted = {(kind, PRICED_VARIABLE[kind]): rate * per_tonne for kind, rate in rates.items()}
    if not problem.last_resort:
        return emitted, {}
    hours = in_cost if problem.objective == "cost" else in_emissions
    return emitted, {("Generator", "p"): _surcharge(network, problem)[:, None] * hours}


def scale_for(coefficients: Floats) -> float:
    """A power of two, so that scaling is exact, that suits the leading term's coefficients.

    Those are a flat array, in currency or tonnes for one unit of a variable. The scale lifts the
    other term clear of the solvers' tolerances.
    """
    sizes = np.abs(coefficients[coefficients != 0])
    if not sizes.size:
        return 1.0
    # The upper quartile ignores a few huge penalties; the cut ignores the tie-break's terms.
    leading = sizes[sizes >= 1e-3 * np.quantile(sizes, 0.98)]
    return float(2.0 ** np.round(np.log2(TYPICAL_COST / np.quantile(leading, 0.75))))


def emission_rates(network: pypsa.Network, problem: Problem, component: str) -> Floats:
    """Tonnes per MWh of the priced variable, as all assets by steps or by 1."""
    index = network.components[component].static.index
    given = problem.emissions.get(component)
    if given is None or given.empty:
        return np.zeros((len(index), 1))
    if not isinstance(given.columns, pd.MultiIndex):
        index = index.get_level_values("name")
    rates = compact(given.to_numpy(float).T)
    rates = rates[:, :1] if (rates == rates[:, :1]).all() else rates
    positions = given.columns.get_indexer(index)
    return np.where(positions[:, None] >= 0, np.nan_to_num(rates[positions]), 0.0)


def _surcharge(network: pypsa.Network, problem: Problem) -> Floats:
    """By generator and per hour: what puts the problem's last resorts last.

    Under the cost objective, a value of lost load that already exceeds every other cost stands, and
    so does a demand curve. The dispatch and its prices then remain the modeller's.
    """
    generators = network.components["Generator"].static
    last = generators.index.get_level_values("name").isin(problem.last_resort)
    # Load shedding is often stated in kW, and a sink for surplus by negative output.
    size = np.abs(generators["sign"].to_numpy(float))
    size = np.where(size == 0, 1.0, size)
    direction = np.where(series(network, "Generator", "p_max_pu").max(axis=1) > 0, 1.0, -1.0)
    per_mwh = _leading_rates(network, problem, "Generator") / size[:, None]
    others = [_leading_rates(network, problem, c) for c in PRICED_VARIABLE if c != "Generator"]
    worst = max(float(np.abs(rates).max(initial=0.0)) for rates in [per_mwh[~last], *others])
    own = (per_mwh * direction[:, None]).min(axis=1)
    quadratic = series(network, "Generator", "marginal_cost_quadratic")
    stands = ((own > worst) | quadratic.any(axis=1)) & (problem.objective == "cost")
    # One that has no price, as is added to find unserved demand, comes after those that do.
    dearest = max(_LAST_RESORT_FACTOR * worst, 2 * own[last & stands].max(initial=0.0))
    if quadratic[last].any():
        reach = quadratic.max(axis=1) * generators["p_nom"].to_numpy(float)
        dearest = max(dearest, 4 * (reach / size)[last & np.isfinite(reach)].max(initial=0.0))
    surcharge = ((dearest or _LAST_RESORT_FACTOR) - np.minimum(own, 0.0)) * size * direction
    return np.where(last & ~stands, surcharge, 0.0)


def _leading_rates(network: pypsa.Network, problem: Problem, component: str) -> Floats:
    rates = emission_rates(network, problem, component)
    if problem.objective == "emissions":
        return rates
    return series(network, component, "marginal_cost") + problem.carbon_price * rates
