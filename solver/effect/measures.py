"""Makes a Path of a redispatch: what is measured of it, and what happens when supply runs out."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from solver.effect.redispatch import Redispatch
from solver.lp.arrays import Bools, Floats, Ints, compact, marked, renumbering
from solver.lp.builder import Builder
from solver.lp.paths.path import Path
from solver.lp.presolve import typical_amount
from solver.lp.programme import Programme, Terms
from solver.model.assets import one_if_constant
from solver.model.labels import NODAL_BALANCE, are, labelled, positions, terms_of
from solver.model.objective import PRICED_VARIABLE, shares, weighted_hours
from solver.network.horizon import Asset

# The output of each kind of plant follows after these, and then the unserved demand of each region.
COST, EMISSIONS, UNSERVED, SPILL, LOST_LOAD, FIRST_OUTPUT = range(6)
# The least that unserved demand costs, in multiples of the worst plant's rate.
_SHEDDING_PRICE = 50.0
# What comes after load shedding, in multiples of it. Demand goes unserved where there is some.
_UNSERVED_PRICE, _SPILL_PRICE, _ELSEWHERE_PRICE, _BREACH_PRICE = 2.0, 4.0, 16.0, 128.0
# Runs carriers of equal cost and CO2 in order of name. A share of the worst plant's rate.
_BY_NAME = 1e-11
# A quadratic cost becomes chords, each this much longer than the one nearer the solved value.
_CHORD_RATIO = 1.2
_CHORDS_EACH_WAY = 44


@dataclass(frozen=True)
class Measured:
    path: Path
    # Storage's terms. Their rows count among `path.shifted`, and their columns are the
    # redispatch's.
    storage: Terms
    # By carrier and whether it follows the weather: the measure of its output.
    outputs: dict[tuple[str, bool], int]
    # Steps by measures: those of the given dispatch, in the path's columns.
    given: Floats


def measured(redispatch: Redispatch, marginal_rates: bool) -> Measured:
    """With free sizes, the one measure is cost: weighted by period, with capital and lost load."""
    programme, steps = redispatch.programme, redispatch.programme.steps
    regions = list(dict.fromkeys(redispatch.layouts[0].region_of.values()))
    draft = _Draft(redispatch, regions, by_carrier=marginal_rates)
    draft.add_chords()
    if is_planned := len(programme.sizes) > 0:
        costs = Terms.stack(draft.measures)
        costs = costs[np.isin(costs.row, (COST, LOST_LOAD))]
        weighted = compact(costs.value) * redispatch.period_weights
        draft.measures = [Terms.of(0 * costs.row, costs.column, weighted, steps)]
    else:
        draft.add_last_resorts()
    whole = draft.builder.build()

    taken = np.flatnonzero(redispatch.is_taken)
    storage = Terms.stack([terms.of_columns(taken) for terms in (whole.terms, whole.carried)])
    is_used = marked(np.r_[whole.terms.column, whole.carried.column], len(whole.columns))
    whole = whole.select(columns=(kept := whole.columns.can_move & is_used))
    order = np.argsort(~whole.is_linking, kind="stable")
    whole, storage = whole.select(order), storage.renumbered(renumbering(order, len(order)))
    rows, place = np.unique(storage.row, return_inverse=True)
    storage = replace(storage, row=place)
    integrated = 1 if is_planned else FIRST_OUTPUT + len(draft.outputs)
    count = 1 if is_planned else integrated + len(regions) + 1
    measures = Terms.stack(draft.measures)
    path = Path(
        whole,
        rows,
        storage.times(redispatch.taken, len(rows)),
        measures.renumbered(columns=renumbering(np.flatnonzero(kept), len(kept))),
        np.tile(redispatch.capital_cost.T, (count, 1)),
        integrated,
        _further_load(redispatch, whole, regions if marginal_rates else []),
        min(UNSERVED + 1, integrated),
    )
    given = measures.of_columns(np.flatnonzero(kept[: len(redispatch.x)]))
    given = given[given.row <= EMISSIONS]
    of_storage = given[redispatch.is_taken[given.column]]
    totals = given.times(redispatch.x, 2) - of_storage.times(redispatch.taken, 2)
    return Measured(path, storage, draft.outputs, totals.T)


def _further_load(
    redispatch: Redispatch, programme: Programme, regions: list[str]
) -> sparse.csr_array:
    """Regions by rows: a region's further MW is spread over its buses by their mean load."""
    row = positions(programme.rows.label, NODAL_BALANCE)
    layout, mean_mw = redispatch.layouts[0], np.zeros(len(programme.rows))
    for load in layout.horizon.assets("Load"):
        if ("Bus", load["bus"]) in row:
            demand_mw = np.maximum(-load["sign"] * load.series("p_set"), 0)
            mean_mw[row["Bus", load["bus"]]] += demand_mw.mean()
    place = {region: position for position, region in enumerate(regions)}
    known = ((place.get(region), row.get(("Bus", bus))) for bus, region in layout.region_of.items())
    buses = [pair for pair in known if None not in pair]
    region, rows = np.array(buses, np.int64).reshape(-1, 2).T
    weight = np.where(np.bincount(region, mean_mw[rows])[region] > 0, mean_mw[rows], 1.0)
    share = weight / np.bincount(region, weight)[region]
    return sparse.csr_array((share, (region, rows)), (len(regions), len(mean_mw)))


class _Draft:
    """The columns that the effect adds, and the terms of its measures."""

    def __init__(self, redispatch: Redispatch, regions: list[str], by_carrier: bool) -> None:
        self._redispatch, self._regions = redispatch, regions
        programme, network = redispatch.programme, redispatch.network
        self._steps, labels = programme.steps, programme.columns.label
        self._hours = redispatch.within(one_if_constant(network.snapshot_weightings["generators"]))
        leading = weighted_hours(network)[redispatch.problem.objective != "cost"]
        self._leading_hours = redispatch.within(np.where(leading > 0, leading, 1.0))
        priced = (positions(labels, variable, kind) for kind, variable in PRICED_VARIABLE.items())
        self._column = {key: at for each in priced for key, at in each.items()}
        self.measures: list[Terms] = []
        self.outputs: dict[tuple[str, bool], int] = {}
        rank = self._measure_outputs(by_carrier)
        self._shedding = self._columns_of(layout.shedding for layout in redispatch.layouts)
        self._measure_cost_and_emissions()
        self._rates = self._rates_per_mwh()
        self._worst = float(self._rates[~self._shedding].max(initial=0.0))
        by_name = _BY_NAME * (self._worst or 1.0) * self._leading_hours.min() * rank
        ranked = programme.columns.plus_cost(np.arange(len(rank)), by_name)
        self.builder = Builder.extending(replace(programme, columns=ranked))

    def _measure(self, measure: Ints | int, columns: Ints, value: Floats) -> None:
        self.measures.append(Terms.of(np.asarray(measure), columns, value, self._steps))

    def _columns_of(self, groups: Iterable[Iterable[Asset]]) -> Bools:
        keys = {(asset.component, asset.name) for group in groups for asset in group}
        found = [at for key, at in self._column.items() if key in keys]
        return marked(np.array(found, np.int64), len(self._redispatch.x))

    def _measure_outputs(self, by_carrier: bool) -> Floats:
        """Returns columns by 1: where each plant's carrier comes in order of name, from 0 to 1."""
        redispatch, kinds, columns, gains = self._redispatch, [], [], []
        for layout in redispatch.layouts:
            for plant in layout.plants:
                if (key := (plant.asset.component, plant.asset.name)) in self._column:
                    kinds.append((plant.carrier, plant.port is None and not plant.is_dispatchable))
                    columns.append(self._column[key])
                    gain = plant.port.gain if plant.port else np.array([plant.asset["sign"]])
                    gains.append(redispatch.spread(layout, gain))
        rank, order = np.zeros((len(redispatch.x), 1)), sorted(set(kinds))
        rank[columns, 0] = [(1 + order.index(kind)) / len(order) for kind in kinds]
        kinds = [(carrier * by_carrier, follows_weather) for carrier, follows_weather in kinds]
        self.outputs = {kind: FIRST_OUTPUT + n for n, kind in enumerate(sorted(set(kinds)))}
        if kinds:
            measure = np.array([self.outputs[kind] for kind in kinds])
            output_mwh = np.array(np.broadcast_arrays(*gains)) * self._hours
            self._measure(measure, np.array(columns), output_mwh)
        return rank

    def _measure_cost_and_emissions(self) -> None:
        """A price on CO2 steers, and is no cost. The network's load shedding is unserved demand."""
        redispatch, layout = self._redispatch, self._redispatch.layouts[0]
        collectors = self._columns_of(each.carbon_price.collectors for each in redispatch.layouts)
        self._is_cost = ~self._shedding & ~collectors
        for measure, counts, values in (
            (COST, self._is_cost, redispatch.cost),
            (LOST_LOAD, self._shedding, redispatch.cost),
            (EMISSIONS, ~self._shedding, redispatch.emissions_t),
        ):
            columns = np.flatnonzero(counts & compact(values).any(axis=1))
            self._measure(measure, columns, compact(values)[columns])
        generators, limits = redispatch.network.generators, redispatch.programme.columns
        in_air = generators["bus"].isin(layout.sectors.atmosphere)
        sheds = generators.index.isin(limits.label["name"][self._shedding])
        for name, bus, sign in generators.loc[in_air | sheds, ["bus", "sign"]].itertuples():
            if (at := self._column.get(("Generator", name))) is None:
                continue
            if not self._shedding[at]:
                self._measure(EMISSIONS, np.array([at]), sign * self._hours * self._is_cost[at])
            elif max((sign * limits.lo[at]).max(), (sign * limits.hi[at]).max()) > 0:
                self._measure_unserved(np.array([at]), [bus], sign)
            else:
                self._measure(SPILL, np.array([at]), -sign * self._hours)

    def _measure_unserved(self, columns: Ints, buses: list[str], sign: float) -> None:
        """In all, and by region. The last region is all demand outside the grid."""
        region_of = self._redispatch.layouts[0].region_of
        place = {region: position for position, region in enumerate(self._regions)}
        region = np.array([place.get(region_of.get(bus, ""), len(place)) for bus in buses], int)
        for measure in (UNSERVED, FIRST_OUTPUT + len(self.outputs) + region):
            self._measure(measure, columns, sign * self._hours)

    def _rates_per_mwh(self) -> Floats:
        """By column: the most that one MWh adds to the objective."""
        programme = self._redispatch.programme
        ports = terms_of(programme, "Bus")
        gain = np.zeros(len(programme.columns))
        np.maximum.at(gain, ports.column, abs(compact(ports.value)).max(axis=1))
        rate = (abs(compact(programme.columns.cost)) / self._leading_hours).max(axis=1)
        return rate / np.where(gain > 0, np.minimum(gain, 1.0), 1.0) * programme.columns.can_move

    def add_chords(self) -> None:
        """curvature * x ** 2 becomes chords, either way from the solved x. They measure the
        change."""
        redispatch, builder = self._redispatch, self.builder
        programme, problem = redispatch.programme, redispatch.problem
        is_curved = compact(redispatch.curvature).any(axis=1) & programme.columns.can_move
        if not (curved := np.flatnonzero(is_curved)).size:
            return
        weight = redispatch.scale * shares(problem)[0] * redispatch.period_weights
        solved, curvature = (redispatch.x - redispatch.taken)[curved], redispatch.curvature[curved]
        labels = programme.columns.label[curved]
        labels["variable"] = "chords"
        rows = builder.add_rows(labels, solved)
        builder.add_terms(rows, curved, 1.0)
        reached = np.r_[0.0, _CHORD_RATIO ** np.arange(1 - _CHORDS_EACH_WAY, 1.0)]
        far = 4 * abs(solved).max(axis=1, keepdims=True) + typical_amount(programme)
        far += abs(redispatch.taken).sum(axis=0).max()
        for direction, limit in zip((-1.0, 1.0), programme.widest_limits(), strict=True):
            room = np.minimum(abs(limit[curved] - solved), far)
            for near, further in pairwise(reached):
                slope = curvature * (2 * direction * solved + room * (near + further))
                chords = builder.add_columns(labels, 0.0, room * (further - near), weight * slope)
                builder.add_terms(rows, chords, -direction)
                for measure, counts in (COST, self._is_cost), (LOST_LOAD, self._shedding):
                    self._measure(measure, chords[counts[curved]], slope[counts[curved]])
            self._rates[curved] += abs(weight * slope / self._leading_hours).max(axis=1)
        self._worst = float(self._rates[~self._shedding].max(initial=0.0))

    def add_last_resorts(self) -> None:
        """After load shedding, any bus may fall short or spill. Then any other limit that storage
        bears on may be broken."""
        redispatch, builder, layout = self._redispatch, self.builder, self._redispatch.layouts[0]
        programme, sectors = redispatch.programme, layout.sectors
        dearest = max(_SHEDDING_PRICE * (self._worst or 1.0), self._rates.max(initial=0.0))
        unit = dearest * self._leading_hours
        is_shifted = programme.count_of(redispatch.is_taken) > 0
        is_bus = are(programme.rows.label, "Bus")
        buses = programme.rows.label["name"][is_bus]
        is_electric = np.isin(buses, list(layout.region_of))
        converted = [port.bus for each in sectors.conversion for port in each.ports]
        is_needy = is_shifted[is_bus] | np.isin(buses, redispatch.network.loads["bus"])
        is_needy |= is_electric & np.isin(buses, converted)
        is_needy &= ~np.isin(buses, list(sectors.atmosphere))

        def last_resort(name: str, usual: Bools, price: float, way: float) -> Ints:
            cost = unit * np.where(usual, price, _ELSEWHERE_PRICE)[:, None]
            added = builder.add_columns(labelled("Bus", name, buses), 0.0, np.inf, cost)
            builder.add_terms(np.flatnonzero(is_bus), added, way)
            return added

        short = last_resort("unserved", is_needy, _UNSERVED_PRICE, 1.0)
        spill = last_resort("spill", is_electric, _SPILL_PRICE, -1.0)
        self._measure_unserved(short, list(buses), 1.0)
        self._measure(SPILL, spill, self._hours)
        rows = np.flatnonzero(programme.rows.is_total | is_shifted & ~is_bus)
        own = programme.columns[programme.rows.own[rows]]
        is_limited = np.isfinite(own.lo) | np.isfinite(own.hi)
        most = np.where(is_limited | ~programme.rows.is_total[rows, None], np.inf, 0.0)
        labels, price = programme.rows.label[rows], _BREACH_PRICE * unit.max()
        for direction in (1.0, -1.0):
            builder.add_terms(rows, builder.add_columns(labels, 0.0, most, price), direction)
