"""Budgets: limits on a sum over the whole horizon. With h the generators' weighting,

"e_sum_min", "e_sum_max"    sum(h * p) of one generator, in MWh
"primary_energy"            sum(h * p / efficiency * a) of generators
                            + sum((initial level - last level) * a) of storage that is not cyclic,
                            where a is their carrier's attribute, such as co2_emissions
"operational_limit"         the same for one carrier, with a = efficiency = 1
"transmission_volume_expansion_limit"
                            sum(length * capacity) of extendable lines and links of some carriers
"co2_atmosphere"            sum(last level) of the Stores that are not cyclic, on buses whose
                            carrier has the attribute. PyPSA-Eur adds this one to PyPSA's.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from solver.lp.arrays import Floats, Ints, compact
from solver.lp.programme import NONE, Terms
from solver.model.assets import Draft, NotCoveredError
from solver.model.labels import labelled
from solver.network.horizon import CYCLIC, LEVEL, NOMINAL

READS = {
    "Generator": "e_sum_min e_sum_max efficiency",
    "GlobalConstraint": "type carrier_attribute sense constant",
}
SENSES = ("<=", ">=", "==", "<", ">", "=")
_CARRIER_FROM = {"Store": "bus", "Line": "bus0", "Link": "bus0"}

# The positions of some columns or sizes, and what each counts for: those by steps, or by 1.
Counted = tuple[Ints, Floats]


def add(draft: Draft) -> None:
    """One running total for each budget."""
    generators = draft.assets("Generator")
    lo, hi = (generators[name][:, 0] for name in ("e_sum_min", "e_sum_max"))
    for i in np.flatnonzero((lo != -np.inf) | (hi != np.inf)):
        output = draft.position["Generator", "p"][[i]], draft.hours("generators")
        _add(draft, ("Generator", "e_sum", generators.names[i]), lo[i], hi[i], [output])
    constraints = draft.network.components["GlobalConstraint"].static
    for name, row in constraints.sort_index().iterrows():
        columns: list[Counted] = []
        sizes: list[Counted] = []
        offset = 0.0
        if row["type"] in ("primary_energy", "operational_limit"):
            columns, offset = _energy(draft, row)
        elif row["type"] == "co2_atmosphere":
            is_counted = draft.assets("Store").names.isin(atmosphere_stores(draft.network, row))
            columns = [(draft.position["Store", "e"][is_counted], _last_step(draft))]
        elif row["type"] == "transmission_volume_expansion_limit":
            sizes = list(_volume(draft, row))
        elif row["type"] and ("expansion" not in row["type"] or _has_sizes(draft)):
            raise NotCoveredError(f"GlobalConstraint '{name}' is of the type '{row['type']}'")
        lo, hi = np.array(limits_of(row)) - offset
        _add(draft, ("GlobalConstraint", "constant", name), lo, hi, columns, sizes)


def limits_of(constraint: Any) -> tuple[float, float]:
    """The least and the most that a row of the global constraints' table allows."""
    sense, constant = constraint["sense"][0], constraint["constant"]
    return -np.inf if sense == "<" else constant, np.inf if sense == ">" else constant


def atmosphere_stores(network: pypsa.Network, constraint: Any) -> pd.Index:
    """The names of the Stores that a constraint of the type co2_atmosphere counts."""
    carriers, buses, stores = (network.components[c].static for c in ("Carrier", "Bus", "Store"))
    counted = carriers.index[carriers[constraint["carrier_attribute"]] != 0].unique("name")
    at = buses.index[buses["carrier"].isin(counted)].unique("name")
    is_counted = stores["bus"].isin(at) & ~stores["e_cyclic"] & stores["active"]
    return stores.index[is_counted].unique("name")


def _energy(draft: Draft, constraint: pd.Series) -> tuple[list[Counted], float]:
    """The columns that it counts, and its constant part."""
    attribute, generators = constraint["carrier_attribute"], draft.assets("Generator")
    per_mwh, efficiency = pd.Series({attribute: 1.0}), np.ones((len(generators), 1))
    if constraint["type"] == "primary_energy":
        per_mwh = draft.network.components["Carrier"].static[attribute]
        efficiency = generators["efficiency"]

    def by_carrier(component: str) -> Floats:
        return per_mwh.reindex(_carriers(draft, component), fill_value=0.0).to_numpy(float)[:, None]

    rate, offset = by_carrier("Generator"), 0.0
    has = rate[:, 0] != 0
    per_output = rate[has] / efficiency[has] * draft.hours("generators")
    counted = [(draft.position["Generator", "p"][has], per_output)]
    for component, level in LEVEL.items():
        assets = draft.assets(component)
        rate = by_carrier(component) * (1 - assets[CYCLIC[component]])
        has = rate[:, 0] != 0
        counted.append((draft.position[component, level][has], -rate[has] * _last_step(draft)))
        offset += float((rate * assets[f"{level}_initial"]).sum())
    return counted, offset


def _volume(draft: Draft, constraint: pd.Series) -> Iterator[Counted]:
    listed = re.sub(r"[][()]", "", constraint["carrier_attribute"])
    carriers = [each.strip() for each in listed.split(",")]
    for assets in map(draft.assets, ("Line", "Link")):
        size = draft.position[assets.component, NOMINAL[assets.component]]
        has = (size != NONE) & np.isin(_carriers(draft, assets.component), carriers)
        yield size[has], assets["length"][has] * _last_step(draft)


def _carriers(draft: Draft, component: str) -> Any:
    """By asset. PyPSA fills a blank from the bus, but not a generator's or storage unit's."""
    carrier, port = draft.assets(component).text("carrier"), _CARRIER_FROM.get(component)
    if port is None:
        return carrier
    of_bus = draft.assets("Bus").text("carrier")[draft.buses(component, port)]
    return np.where(carrier != "", carrier, of_bus)


def _has_sizes(draft: Draft) -> bool:
    return any(np.any(draft.position.get(each, NONE) != NONE) for each in NOMINAL.items())


def _last_step(draft: Draft) -> Floats:
    return 1.0 * (np.arange(draft.steps) == draft.steps - 1)[None, :]


def _add(
    draft: Draft,
    label: tuple[str, str, Any],
    lo: float,
    hi: float,
    columns: list[Counted],
    sizes: list[Counted] | None = None,
) -> None:
    nothing = (np.zeros(0, np.int64), np.zeros((0, 1)))
    terms, border = (
        Terms.stack([Terms.of(0 * at, at, value, draft.steps) for at, value in [nothing, *each]])
        for each in (columns, sizes or [])
    )
    if np.isnan([lo, hi]).any() or not np.isfinite(compact(terms.value)).all():
        raise NotCoveredError(f"{label[0]} '{label[2]}' counts a blank or infinite amount")
    if len(terms) or len(border):
        labels = labelled(*label[:2], label[2:])
        draft.add_budgets(labels, np.array([lo]), np.array([hi]), terms, border)
