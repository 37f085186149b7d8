"""Puts into words why a network has no feasible dispatch."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
import pypsa

from cyclewise_text.wording import listed
from solver.errors import InfeasibleError
from solver.lp.arrays import Floats
from solver.model.assets import series

_NOISE = 1e-6
_PLACES_NAMED = 3


@dataclass(frozen=True)
class Violations:
    """The least that must give way. Each frame is snapshots by places."""

    shortfall_mw: pd.DataFrame
    surplus_mw: pd.DataFrame
    left_in_storage_mwh: pd.DataFrame

    def exist(self) -> bool:
        return any(map(_any, (self.shortfall_mw, self.surplus_mw, self.left_in_storage_mwh)))


def explain(violations: Violations, network: pypsa.Network) -> InfeasibleError:
    """The error for a network that would be feasible but for `violations`."""
    hours = network.snapshot_weightings["stores"].to_numpy(float)
    ramps = " Ramp limits may be the cause." if _has_ramp_limits(network) else ""
    short, spare, findings = violations.shortfall_mw, violations.surplus_mw, []
    if _any(short):
        cure = " Add supply, storage or transmission there, or a load-shedding generator."
        findings.append(_imbalance("supply falls short", short, hours) + cure + ramps)
    if _any(spare):
        what = "output that cannot be turned down exceeds demand"
        findings.append(_imbalance(what, spare, hours) + _surplus_cure(network, spare) + ramps)
    if _any(violations.left_in_storage_mwh):
        findings.append(_unemptied(violations.left_in_storage_mwh))
    found = " Also, ".join(findings)
    return InfeasibleError(f"No feasible dispatch: {found}") if found else unexplained()


def unexplained() -> InfeasibleError:
    return InfeasibleError(
        "No feasible dispatch, even with unlimited supply and demand at every bus, so the "
        "network's own limits contradict each other. Check minimum against maximum outputs and "
        "levels, set points, ramp limits, line limits and global constraints."
    )


def explain_budgets(
    missed: list[tuple[str, str, float]], network: pypsa.Network
) -> InfeasibleError:
    """Each is a component, a name, and by how much the closest dispatch is over that limit."""
    findings = "; ".join(_missed_budget(*budget, network) for budget in missed[:_PLACES_NAMED])
    more = f"; and {len(missed) - _PLACES_NAMED} more" if len(missed) > _PLACES_NAMED else ""
    those = "that limit" if len(missed) == 1 else "those limits"
    return InfeasibleError(
        f"No feasible dispatch: {findings}{more}. Demand can be met without such limits. "
        f"Loosen {those}, or any other cap or energy sum that stands in the way."
    )


def _missed_budget(component: str, name: str, excess: float, network: pypsa.Network) -> str:
    table, over = network.components[component].static, excess > 0
    row = table[table.index.get_level_values("name") == name].iloc[0]
    what, attribute, unit = f"{component} '{name}'", "constant", ""
    if component == "Generator":
        attribute = "e_sum_max" if over else "e_sum_min"
        what, unit = f"{attribute} of {what}", " MWh"
    elif row["type"] == "operational_limit":
        what, unit = f"the limit on {row['carrier_attribute']} ({what})", " MWh"
    elif row["carrier_attribute"] == "co2_emissions" and "expansion" not in row["type"]:
        what, unit = f"the CO2 cap ({what})", " t"
    limit = row[attribute]
    return (
        f"{what} {'allows' if over else 'asks for'} {_amount(limit)}{unit}, but the "
        f"{'least' if over else 'most'} that can be reached is {_amount(limit + excess)}{unit}"
    )


def _has_ramp_limits(network: pypsa.Network) -> bool:
    limits = product(("Generator", "Link"), ("ramp_limit_up", "ramp_limit_down"))
    return any(np.isfinite(series(network, *limit)).any() for limit in limits)


def _surplus_cure(network: pypsa.Network, surplus_mw: pd.DataFrame) -> str:
    """Loads that feed power in are the likelier cause, as a wrong sign is an easy slip."""
    loads = network.components["Load"].static
    sign = loads["sign"].to_numpy(float)
    steps = (surplus_mw.to_numpy() > _NOISE).any(axis=1)
    feeds = np.broadcast_to(series(network, "Load", "p_set").T * sign > 0, (len(steps), len(loads)))
    feeding = feeds[steps].any(axis=0) & loads["active"].to_numpy(bool)
    if not feeding.any():
        return " Lower the must-run output (p_min_pu), or give the surplus somewhere to go."
    names = listed(loads.index[feeding].unique("name"))
    if (sign[feeding] > 0).any():
        cause = "a sign of +1 makes a Load a supply. For demand, leave sign at its default of -1"
    else:
        cause = "p_set is negative. Correct it, or give the surplus somewhere to go"
    return f" Power is fed in by {'Load' if feeding.sum() == 1 else 'Loads'} {names}: {cause}."


def _any(amounts: pd.DataFrame) -> bool:
    return bool((amounts.to_numpy() > _NOISE).any())


def _imbalance(what: str, power_mw: pd.DataFrame, hours: Floats) -> str:
    power = np.where(power_mw.to_numpy() > _NOISE, power_mw.to_numpy(), 0.0)
    by_step, by_place = power.sum(axis=1), hours @ power
    steps = np.flatnonzero(by_step)
    worst = int(by_step.argmax())
    when = f"at {label(power_mw.index[worst])}"
    if len(steps) > 1:
        when = (
            f"over {len(steps):,} steps from {label(power_mw.index[steps[0]])} to "
            f"{label(power_mw.index[steps[-1]])}, worst {when}"
        )
    return (
        f"{what} by {_amount(by_place.sum())} MWh {when} ({_amount(by_step[worst])} MW), "
        f"at {_places(power_mw.columns, by_place)}."
    )


def _unemptied(left_mwh: pd.DataFrame) -> str:
    step, unit = np.argwhere(left_mwh.to_numpy() > _NOISE)[0]
    return (
        f"storage '{label(left_mwh.columns[unit])}' must be empty after "
        f"{label(left_mwh.index[step])} but still holds {_amount(left_mwh.iat[step, unit])} MWh. "
        "Relax its empty_every or end_empty, or check its initial level, minimum level and power."
    )


def _places(names: pd.Index, energy_mwh: Floats) -> str:
    ranked = [i for i in np.argsort(-energy_mwh, kind="stable") if energy_mwh[i] > 0]
    named = [f"'{label(names[i])}' ({_amount(energy_mwh[i])} MWh)" for i in ranked[:_PLACES_NAMED]]
    more = f" and {len(ranked) - _PLACES_NAMED} more" if len(ranked) > _PLACES_NAMED else ""
    return f"{'bus' if len(ranked) == 1 else 'buses'} {', '.join(named)}{more}"


def label(key: object) -> str:
    if isinstance(key, tuple):
        return " / ".join(label(part) for part in key)
    return f"{key:%Y-%m-%d %H:%M}" if isinstance(key, pd.Timestamp) else str(key)


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
