"""PyPSA's own model as the judge of a dispatch. It shares no code with the optimiser."""

import warnings

import numpy as np
import pandas as pd
from scipy import optimize, sparse

RESULTS = {"Line-s": "p0", "Transformer-s": "p0", "Link-p": "p0"}


class Oracle:
    """The linear programme that PyPSA builds, with the problem's objective as marginal costs."""

    def __init__(self, network, problem):
        with warnings.catch_warnings(action="ignore"):
            self.network = _restated(network.copy(), problem)
            self.network.calculate_dependent_values()
            self.model = self.network.optimize.create_model(
                include_objective_constant=False, consistency_check=False
            )
            self.matrices = self.model.matrices
        self.rows = sparse.csr_array(self.matrices.A)
        self.equal = self.matrices.sense == "="
        self.limiting = ~self.equal & np.isfinite(self.matrices.b)
        self.flip = np.where(self.matrices.sense == ">", -1.0, 1.0)
        # Scaled so that the tie-break survives.
        self.scale = 1e3 if problem.objective == "cost" else 1e5

    def optimum(self):
        m, rest = self.matrices, self.limiting
        found = optimize.linprog(
            m.c * self.scale,
            A_ub=(sparse.diags_array(self.flip) @ self.rows)[rest],
            b_ub=(self.flip * m.b)[rest],
            A_eq=self.rows[self.equal],
            b_eq=m.b[self.equal],
            bounds=np.c_[m.lb, m.ub],
        )
        assert found.status == 0, found.message
        return found.fun / self.scale

    def judge(self, solved):
        """The objective value of a solved network, and its worst violation of any constraint."""
        m = self.matrices
        by_label = np.zeros(m.vlabels.max() + 1)
        for name, variable in self.model.variables.items():
            component, attribute = name.split("-")
            if "snapshot" not in variable.dims:
                built = solved.components[component].static[f"{attribute}_opt"]
                by_label[variable.labels.to_numpy()] = built[variable.labels.indexes["name"]]
                continue
            labels = variable.labels.transpose("snapshot", "name")
            table = solved.components[component].dynamic[RESULTS.get(name, attribute)]
            used = labels.to_numpy() >= 0
            by_label[labels.to_numpy()[used]] = table[labels.indexes["name"]].to_numpy()[used]
        x = by_label[m.vlabels]
        miss = (
            self.flip * (self.rows @ x - m.b) / np.maximum(abs(self.rows).max(axis=1).toarray(), 1)
        )
        miss = np.where(self.equal, np.abs(miss), miss)
        return m.c @ x, max(miss.max(), (m.lb - x).max(), (x - m.ub).max())

    def bound_from(self, prices, mu=()):
        """The optimum when every bus may trade freely at these prices, and each global constraint
        in `mu` is replaced by its price.

        It equals the true optimum exactly if they are optimal duals of the buses' balances. So it
        pins every price that is unique, and accepts any valid one where there is a choice.
        """
        m = self.matrices
        by_label, priced = np.zeros(m.clabels.max() + 1), np.zeros(m.clabels.max() + 1, bool)
        duals = prices.mul(self.network.snapshot_weightings["objective"], axis=0)
        labels = self.model.constraints["Bus-nodal_balance"].labels.transpose("snapshot", "name")
        by_label[labels.to_numpy()] = duals[labels.indexes["name"]].to_numpy()
        priced[labels.to_numpy()] = True
        for name, price in dict(mu).items():
            label = self.model.constraints[f"GlobalConstraint-{name}"].labels.item()
            by_label[label], priced[label] = price, True
        y, priced = by_label[m.clabels], priced[m.clabels]
        kept, rest = self.equal & ~priced, self.limiting & ~priced
        found = optimize.linprog(
            m.c - self.rows.T @ y,
            A_ub=(sparse.diags_array(self.flip) @ self.rows)[rest],
            b_ub=(self.flip * m.b)[rest],
            A_eq=self.rows[kept],
            b_eq=m.b[kept],
            bounds=np.clip(np.c_[m.lb, m.ub], -1e5, 1e5),
        )
        return found.fun + y[priced] @ m.b[priced]


def _restated(network, problem):
    of_cost, of_emissions = (1, 1e-6) if problem.objective == "cost" else (1e-6, 1)
    for component in ("Generator", "Link", "Store", "StorageUnit"):
        assets = network.components[component]
        for cost in {"marginal_cost", "marginal_cost_storage", "spill_cost"} & set(assets.static):
            assets.static[cost] *= of_cost
            assets.dynamic[cost] *= of_cost
    weights = network.snapshot_weightings
    per_tonne = (
        of_emissions * weights.generators / weights.objective + of_cost * problem.carbon_price
    )
    for component, rates in problem.emissions.items():
        cost = network.get_switchable_as_dense(component, "marginal_cost")
        added = rates.mul(per_tonne, axis=0).reindex(columns=cost.columns, fill_value=0.0)
        network.components[component].dynamic["marginal_cost"] = cost + added
    for (component, name), steps in problem.empty_after.items():
        level = pd.Series(np.nan, network.snapshots)
        level.iloc[steps] = 0.0
        attribute = "e_set" if component == "Store" else "state_of_charge_set"
        network.components[component].dynamic[attribute][name] = level
    return network
