"""The last stage of a layout: the price that the network itself puts on CO2."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Context

import numpy as np

from solver.description import Note, info, warning
from solver.network.converters import dispatch_mw
from solver.network.horizon import Asset, Horizon, Series, positive, total
from solver.network.plants import WithPlants

# "co2_atmosphere" is PyPSA-Eur's cap on the atmosphere's Store.
_CAP_TYPES = ("primary_energy", "co2_atmosphere")
# Less is an interior-point solver's residue on a cap that does not bind.
_NOISE_PER_T = 1e-3
_DIGITS = 5


@dataclass(frozen=True)
class CarbonPrice:
    """Per tonne. Both parts rank resources, and neither is in any reported cost."""

    # A term of the network's objective: the marginal cost of `collectors`.
    on_atmosphere: float = 0.0
    # The shadow price of a cap in the solved dispatch.
    of_cap: float = 0.0
    # What takes up the CO2 on the atmosphere's buses.
    collectors: frozenset[Asset] = frozenset()
    # Whether `on_atmosphere` is a mean over steps or atmospheres that differ.
    is_mean: bool = False

    @property
    def for_ranking(self) -> float:
        """At a cap's shadow price two plants cost the same. Rounding it up lets the cleaner one
        rank first, where the solver's last digits would otherwise decide.
        """
        rounded = Context(_DIGITS, ROUND_CEILING).create_decimal(f"{self.of_cap:.7g}")
        return self.on_atmosphere + float(rounded)

    @property
    def notes(self) -> list[Note]:
        forms = (
            ("a cost on its atmosphere", self.on_atmosphere),
            ("a cap's shadow price", self.of_cap),
        )
        found = [f"{price:,.2f} per tonne as {form}" for form, price in forms if price]
        text = (
            f"The network prices CO2 at {' and '.join(found)}. That counts in the merit order by "
            "cost, on top of any carbon_price in the study, and is in no reported cost."
        )
        varies = "The network's CO2 price varies by step or place. The merit order uses its mean."
        return [info(text)] + [warning(varies)] * self.is_mean if found else []


def find_carbon_price(read: WithPlants) -> CarbonPrice:
    horizon, collectors = read.horizon, _collectors(read)
    costs = {each: -each.series("marginal_cost") / each["sign"] for each in collectors}
    on_atmosphere = _mean_by_tonne(horizon, costs)
    of_cap = 0.0
    if horizon.is_solved:
        of_cap = sum(map(_shadow_price, co2_caps(horizon)))
        of_cap = of_cap or _scarcity_of_atmosphere(horizon, costs)
    return CarbonPrice(
        on_atmosphere,
        of_cap if abs(of_cap) > _NOISE_PER_T else 0.0,
        frozenset(collectors),
        is_mean=any(not np.allclose(cost, on_atmosphere) for cost in costs.values()),
    )


def co2_caps(horizon: Horizon) -> list[Asset]:
    caps = (each for each in global_constraints(horizon) if each["type"] in _CAP_TYPES)
    return [each for each in caps if each["carrier_attribute"] == "co2_emissions"]


def global_constraints(horizon: Horizon) -> list[Asset]:
    """Those that hold in this horizon."""
    periods = {each: each["investment_period"] for each in horizon.assets("GlobalConstraint")}
    return [each for each, own in periods.items() if horizon.period in (None, own) or np.isnan(own)]


def _collectors(read: WithPlants) -> list[Asset]:
    """The atmosphere's Stores. On a bus without one, Generators that draw stand for it."""
    found = []
    for bus in sorted(read.sectors.atmosphere):
        generators = read.horizon.at(bus, "Generator")
        drawing = [g for g in generators if g["sign"] < 0 or g.series("p_min_pu").min() < 0]
        found += read.horizon.at(bus, "Store") or drawing
    return found


def _mean_by_tonne(horizon: Horizon, prices: dict[Asset, Series]) -> float:
    taken = {each: positive(-each["sign"] * dispatch_mw(each)) for each in prices}
    tonnes = horizon.energy_mwh(total(taken.values()))
    if tonnes > 0:
        return horizon.energy_mwh(total(taken[each] * prices[each] for each in prices)) / tonnes
    return float(np.mean([price.mean() for price in prices.values()])) if prices else 0.0


def price_of_limit(sense: str, mu: float) -> float:
    """What one more unit of a global constraint's total costs."""
    dual = float(np.nan_to_num(mu))
    # The sign of an upper limit's dual has changed between versions of PyPSA.
    return {"<": abs(dual), ">": -abs(dual)}.get(sense[:1], -dual)


def _shadow_price(cap: Asset) -> float:
    """The dual, freed of the weightings by which cost and CO2 enter PyPSA's model."""
    horizon, price = cap.table.horizon, price_of_limit(cap["sense"], cap["mu"])
    price *= horizon.hours.sum() / horizon.cost_hours.sum()
    if horizon.period is not None and price:
        weightings = horizon.network.investment_period_weightings.loc[horizon.period]
        price *= weightings["years"] / weightings["objective"]
    return float(price)


def _scarcity_of_atmosphere(horizon: Horizon, costs: dict[Asset, Series]) -> float:
    """A cap that is the size of the atmosphere's Store shows only in the price at its bus."""
    prices = horizon.nodal_prices()
    beyond_cost = {
        each: -np.nan_to_num(prices[each["bus"]]) - cost
        for each, cost in costs.items()
        if each["bus"] in prices and prices[each["bus"]].any()
    }
    return _mean_by_tonne(horizon, beyond_cost)
