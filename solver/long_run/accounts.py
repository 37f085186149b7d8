"""What one period or stochastic scenario of a plan costs, emits, builds and runs."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.dispatch.operation import running_cost
from solver.network.carbon_price import co2_caps
from solver.network.converters import Port, dispatch_mw
from solver.network.emissions import emission_rates
from solver.network.horizon import NOMINAL, ZERO, Asset, Horizon, Series, positive, total
from solver.network.layout import Layout
from solver.results.totals import other_cost, other_emissions_t

# The positions in a holding.
MW, MWH, OUTPUT, CAPITAL = range(4)
_NOISE_MW = 1e-6


class Entry(NamedTuple):
    """How an asset is counted. The plan with storage decides that for every plan."""

    region: str
    carrier: str
    # plant, line, storage or other.
    kind: str
    # For each unit of its nominal size.
    mw: float = 0.0
    mwh: float = 0.0
    # Its output is the positive part of this series times `sign`.
    flow: str = "p"
    sign: float = 0.0


Entries = dict[tuple[str, str], Entry]
# Region, carrier and kind.
Place = tuple[str, str, str]


def entries_of(layout: Layout) -> Entries:
    """By component and name. Load shedding and the atmosphere are no capacity."""
    cables = {converter.asset for converter in layout.sectors.transmission}
    found = {
        asset: _line(layout, asset) if asset in cables or size == "s_nom" else _other(layout, asset)
        for component, size in NOMINAL.items()
        for asset in layout.horizon.assets(component)
        if asset not in layout.shedding and asset not in layout.carbon_price.collectors
    }
    for plant in layout.plants:
        entry = Entry(layout.region_of[plant.bus], plant.carrier, "plant", *found[plant.asset][3:])
        found[plant.asset] = _feeding(entry, plant.port) if plant.port else entry
    for technology, devices in layout.technologies.items():
        for device in devices:
            region = layout.region_at(next(iter(device.power_by_bus_mw())))
            for asset in device.assets:
                entry = Entry(region, technology.name, "storage", *found[asset][3:])
                found[asset] = entry._replace(mw=0.0, sign=0.0) if device.ports else entry
            for port in device.dischargers:
                found[port.asset] = _feeding(found[port.asset], port)
    return {(asset.component, asset.name): entry for asset, entry in found.items()}


def _line(layout: Layout, asset: Asset) -> Entry:
    ends = sorted({layout.region_at(asset[end]) for end in ("bus0", "bus1")})
    usual = layout.sectors.carriers[asset["bus0"]] if asset.component == "Line" else asset.component
    return Entry(" – ".join(ends), asset.text("carrier") or usual or "AC", "line", 1.0)


def _other(layout: Layout, asset: Asset) -> Entry:
    buses = [asset.text(end) for end in ("bus", "bus1", "bus0") if asset.text(end)]
    bus = min(buses, key=lambda each: each not in layout.region_of)
    sign, is_store = asset.get("sign", 1.0), asset.component == "Store"
    return Entry(
        layout.region_at(bus),
        asset.text("carrier") or asset.name,
        "other",
        mw=abs(sign) * (not is_store),
        mwh=abs(sign) * asset.get("max_hours", float(is_store)),
        flow="p0" if asset.component == "Link" else "p",
        sign=sign,
    )


def _feeding(entry: Entry, port: Port) -> Entry:
    return entry._replace(mw=float(abs(port.gain).max()), flow=f"p{port.number}", sign=-1.0)


def capital_costs(horizon: Horizon) -> dict[Asset, float]:
    """For each unit of size, as PyPSA's objective has them."""
    costs: dict[Asset, float] = {}
    for component in NOMINAL:
        if assets := horizon.assets(component):
            table = horizon.network.components[component]
            known = (table.capital_cost + table.static["fom_cost"].fillna(0.0)).to_dict()
            for each in assets:
                costs[each] = known[each.key] + each.get("capital_cost_piecewise_opt", 0.0)
    return costs


def is_planned(layout: Layout) -> bool:
    """A free stock or supply of fuel is extendable only to be unlimited, and plans nothing."""
    entries = entries_of(layout)
    return any(
        asset.is_extendable and (entry.kind != "other" or cost)
        for asset, cost in capital_costs(layout.horizon).items()
        if (entry := entries.get((asset.component, asset.name))) and entry.kind != "storage"
    )


@dataclass(frozen=True)
class Account:
    emissions_t: float
    # With the lost load, and without the carbon cost.
    operating_cost: float
    lost_load_cost: float
    lost_load_mwh: float
    carbon_cost: float
    # MW, MWH, OUTPUT and CAPITAL.
    holdings: dict[Place, Series]
    # What falls to the last resort: demand by region and step, and must-run output.
    unserved_mwh: dict[str, Series]
    spill_mwh: float
    is_at_cap: bool

    @property
    def capital_cost(self) -> float:
        return sum(each[CAPITAL] for each in self.holdings.values())

    @property
    def total_cost(self) -> float:
        return self.operating_cost + self.carbon_cost + self.capital_cost

    def capital_of(self, technologies: tuple[str, ...]) -> float:
        own = (held for place, held in self.holdings.items() if is_of(place, technologies))
        return sum(held[CAPITAL] for held in own)

    def cost_of_rest(self, technologies: tuple[str, ...]) -> float:
        return self.operating_cost + self.capital_cost - self.capital_of(technologies)

    @classmethod
    def of(cls, layout: Layout, entries: Entries, carbon_price: float) -> "Account":
        horizon, shedding = layout.horizon, layout.shedding - layout.last_resort
        emissions_t = other_emissions_t(layout, [])
        lost_load_cost = float(total(map(running_cost, shedding)).sum())
        priced_t = total(rate * dispatch_mw(each) for each, rate in emission_rates(layout).items())
        collected = total(map(running_cost, layout.carbon_price.collectors))
        unserved: dict[str, Series] = {}
        for each in layout.last_resort:
            if each.series("p").max() > _NOISE_MW:
                region = layout.region_at(each["bus"])
                unserved[region] = unserved.get(region, ZERO) + _output_mwh(each, "p", 1.0)
        spill_mwh = float(total(_output_mwh(each, "p", -1.0) for each in layout.last_resort).sum())
        return cls(
            emissions_t=emissions_t,
            operating_cost=other_cost(layout, []) + lost_load_cost,
            lost_load_cost=lost_load_cost,
            lost_load_mwh=sum(_output_mwh(each, "p", each["sign"]).sum() for each in shedding),
            carbon_cost=carbon_price * (priced_t * horizon.cost_hours).sum() + collected.sum(),
            holdings=_holdings(horizon, entries),
            unserved_mwh=unserved,
            spill_mwh=spill_mwh * (spill_mwh > _NOISE_MW * horizon.hours.sum()),
            # Mixed-integer plans, and some files, have no shadow prices.
            is_at_cap=bool(layout.carbon_price.of_cap)
            or any(np.isclose(emissions_t, cap["constant"], 1e-5) for cap in co2_caps(horizon)),
        )


def is_of(place: Place, technologies: tuple[str, ...]) -> bool:
    return place[2] == "storage" and place[1] in technologies


def _holdings(horizon: Horizon, entries: Entries) -> dict[Place, Series]:
    holdings: dict[Place, Series] = defaultdict(lambda: np.zeros(4))
    for asset, cost in capital_costs(horizon).items():
        if entry := entries.get((asset.component, asset.name)):
            size = np.nan_to_num(asset.size, posinf=0.0)
            output = _output_mwh(asset, entry.flow, entry.sign).sum()
            # What stands in both plans at a given size is a cost of neither.
            capital = size * cost if asset.is_extendable or entry.kind == "storage" else 0.0
            holdings[entry[:3]] += (size * entry.mw, size * entry.mwh, output, capital)
    return dict(holdings)


def _output_mwh(asset: Asset, flow: str, sign: float) -> Series:
    return positive(sign * asset.series(flow)) * asset.table.horizon.hours
