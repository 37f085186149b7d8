"""The plain path: PyPSA's model with our objective, solved whole by any of linopy's solvers."""

import linopy
import numpy as np
import pandas as pd
import pypsa
import xarray as xr

from solver.dispatch import engine
from solver.dispatch.diagnose import diagnose
from solver.errors import NetworkError, SolveError
from solver.lp.arrays import Floats, Ints
from solver.lp.highs import Whole
from solver.lp.programme import Programme, Solution
from solver.lp.progress import Deadline, TimeLimitError
from solver.model import objective
from solver.model.assets import series
from solver.model.emptying import must_be_empty
from solver.model.formulate import formulate
from solver.model.labels import labelled
from solver.model.problem import Problem
from solver.model.pypsa_model import built_model
from solver.network.horizon import LEVEL

# HiGHS's quadratic solver stalls on coefficients of the size that suits its linear one.
_QUADRATIC_SHRINK = 1024.0

# Variables by their linopy labels, and their coefficients.
_Sum = tuple[Ints, Floats]


def solve(network: pypsa.Network, problem: Problem, deadline: Deadline) -> tuple[float, float]:
    """Writes the optimum into the network. Returns its objective value and the proven gap."""
    try:
        with built_model(network, problem.engine.linearized_unit_commitment) as model:
            _add_emptying_rules(network, problem)
            scale, steering = _set_objective(network, problem)
            condition = engine.run(model, problem.engine, deadline)
            if condition == "optimal" and model.objective.value is not None:
                value = (model.objective.value - float(steering.solution)) / scale
                _write(network, scale)
                return value, _gap(model)
    except NetworkError as error:
        # PyPSA's words for demand at a bus that nothing supplies.
        if "Empty LHS" not in str(error):
            raise
        condition = "infeasible"
    if condition == "time_limit":
        raise TimeLimitError
    if condition.startswith("infeasible") and (reason := _diagnose(network, problem, deadline)):
        raise reason
    if "unbounded" in condition:
        raise SolveError(
            "The objective has no lower bound: something of unlimited capacity pays to run or to "
            "be built. Check negative costs and emission factors against infinite capacities."
        )
    raise SolveError(
        f"Solver '{problem.engine.name}' stopped without proving an optimum ({condition}). "
        "Check its options, and the network for extreme values."
    )


def _diagnose(network: pypsa.Network, problem: Problem, deadline: Deadline) -> Exception | None:
    # PyPSA builds no model with a bus that has only demand.
    supplied, buses = network.copy(), list(network.components["Bus"].static.index.unique("name"))
    supplied.add("Generator", [f"cyclewise nothing at {bus}" for bus in buses], bus=buses)

    def solve_whole(programme: Programme) -> Solution | None:
        labels = np.r_[programme.columns.label, programme.sizes.label]
        return Whole(programme, labels["is_integer"]).solve(deadline)

    programme = formulate(supplied, problem.engine.linearized_unit_commitment).programme
    return diagnose(network, programme, problem, solve_whole, np.zeros(0, np.int64))


def _add_emptying_rules(network: pypsa.Network, problem: Problem) -> None:
    for component, variable in LEVEL.items():
        if problem.empty_after and (key := f"{component}-{variable}") in network.model.variables:
            level = network.model.variables[key]
            labels = labelled(component, variable, level.indexes["name"])
            empty = must_be_empty(labels, len(network.snapshots), problem)
            mask = (level.labels >= 0) & xr.DataArray(empty, dims=("name", "snapshot"))
            if mask.any():
                network.model.add_constraints(level == 0, name=f"empty_{component}", mask=mask)


def _set_objective(
    network: pypsa.Network, problem: Problem
) -> tuple[float, linopy.LinearExpression]:
    """Returns the scale, and the terms that steer the solver but are no part of the result."""
    model, (cost_share, _) = network.model, objective.shares(problem)
    cost = model.objective.expression
    emitted, surcharges = (_sums(network, each) for each in objective.added_costs(network, problem))
    of_cost = cost_share * np.nan_to_num(cost.coeffs.to_numpy().ravel())
    scale = objective.scale_for(np.concatenate([of_cost, *(values for _, values in emitted)]))
    if model.is_quadratic:
        scale /= _QUADRATIC_SHRINK
    flows = _storage_flows(network)
    charge = objective.throughput_charge(flows.shape, problem.seed)
    steering = _expression(model, surcharges, scale, (flows, charge))
    added = _expression(model, emitted, scale) + steering
    whole = cost * (cost_share * scale) + added if of_cost.any() else added
    model.add_objective(whole, overwrite=True)
    return scale, steering


def _expression(
    model: linopy.Model, sums: list[_Sum], scale: float, *unscaled: _Sum
) -> linopy.LinearExpression:
    # A term of nothing, as linopy cannot take an empty sum.
    parts = [(np.zeros(1, np.int64), np.zeros(1)), *((at, scale * v) for at, v in sums), *unscaled]
    labels, values = (("_term", np.concatenate(each)) for each in zip(*parts, strict=True))
    return linopy.LinearExpression(xr.Dataset({"coeffs": values, "vars": labels}), model)


def _sums(network: pypsa.Network, costs: dict[tuple[str, str], Floats]) -> list[_Sum]:
    return [_sum(network, *key, costs[key] * _probabilities(network, key[0])) for key in costs]


def _sum(
    network: pypsa.Network, component: str, variable: str, coefficients: Floats | float
) -> _Sum:
    """`coefficients` is the component's assets by steps, or broadcasts to that."""
    key, model = f"{component}-{variable}", network.model
    if key not in model.variables or not model.variables[key].size:
        return np.zeros(0, np.int64), np.zeros(0)
    labels = model.variables[key].labels
    assets = labels.indexes["name"]
    if network.has_scenarios:
        assets = pd.MultiIndex.from_product([labels.indexes["scenario"], assets])
    flat = labels.transpose(..., "name", "snapshot").to_numpy().reshape(len(assets), -1)
    positions = assets.get_indexer(network.components[component].static.index)
    found = np.where(positions[:, None] >= 0, flat[positions], -1)
    spread = np.broadcast_to(coefficients, found.shape)
    kept = (found >= 0) & (spread != 0)
    return found[kept], spread[kept]


def _probabilities(network: pypsa.Network, component: str) -> Floats | float:
    if not network.has_scenarios:
        return 1.0
    scenarios = network.components[component].static.index.get_level_values(0)
    return network.scenario_weightings["weight"].reindex(scenarios).to_numpy(float)[:, None]


def _storage_flows(network: pypsa.Network) -> Ints:
    """The labels of every flow into or out of storage."""
    model = network.model
    flows = [_sum(network, "StorageUnit", each, 1.0)[0] for each in ("p_store", "p_dispatch")]
    if "Store-p" in model.variables:
        links, inner = network.links, set(network.stores["bus"]) - set(network.loads["bus"])
        converts = (links["bus0"].isin(inner) | links["bus1"].isin(inner)).to_numpy()
        one_way = (series(network, "Link", "p_min_pu") >= 0).all(axis=1)
        # outflow >= max(p, 0)
        power = model.variables["Store-p"]
        outflow = model.add_variables(xr.zeros_like(power.lower), name="outflow", mask=power.mask)
        model.add_constraints(outflow - power >= 0, name="outflow", mask=power.mask)
        labels = outflow.labels.to_numpy()
        flows.append(_sum(network, "Link", "p", 1.0 * (converts & one_way)[:, None])[0])
        flows.append(labels[labels >= 0])
    return np.concatenate(flows)


def _write(network: pypsa.Network, scale: float) -> None:
    model = network.model
    for constraint in model.constraints.data.values():
        if "dual" in constraint:
            constraint.dual = constraint.dual / scale
    network.optimize.assign_solution()
    network.optimize.assign_duals()
    network.optimize.post_processing()
    if _has_integers(model):
        # A mixed-integer solve has no duals, though solvers return zeros for them.
        buses = network.components["Bus"].dynamic
        buses["marginal_price"] = buses["marginal_price"].iloc[:, :0]


def _has_integers(model: linopy.Model) -> bool:
    return bool(len(model.binaries) or len(model.integers))


def _gap(model: linopy.Model) -> float:
    """NaN for a mixed-integer solve whose solver does not say, which is then no proven optimum."""
    if not _has_integers(model):
        return 0.0
    report = model.solver.report if model.solver is not None else None
    return np.nan if report is None or report.mip_gap is None else float(report.mip_gap)
