"""Dispatches a system with and without one storage project. All capacities stay as they are."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pypsa

from solver.description import Note, info
from solver.dispatch.grid import Grid
from solver.dispatch.operation import operate
from solver.dispatch.solve import SolvedNetwork, solve
from solver.dispatch.warm_start import Basis, recorded_basis, warm_start
from solver.errors import InfeasibleError, NetworkError
from solver.io import solved_for
from solver.io.provenance import loading_notes, naming, source_of
from solver.long_run.accounts import Account, capital_costs, entries_of
from solver.lp import graphs
from solver.model.formulate import of_solved
from solver.model.solved import solved_values
from solver.network.device import Device, mean_efficiency
from solver.network.horizon import ZERO, Series, positive, total
from solver.network.layout import Layout, layouts_of
from solver.network.review import review
from solver.quiet import quiet_pypsa
from solver.results.dispatch import Dispatch, tabulate
from solver.scenario import project, removal
from solver.scenario.changes import apply_changes
from solver.scenario.copying import copy_of, unsolved_copy
from solver.scenario.project import PROJECT
from solver.settings import NetworkSettings, SolveSettings, Technology

# Any price gives the last resort a way to spill as well. The objective puts both last.
_TOKEN_PRICE = 1e-6
_SAME_PRICE = 1e-12
_OVERLOAD_MW = 1e-7


@dataclass(frozen=True)
class Totals:
    """Of one dispatch."""

    figures: dict[str, Any]
    # Demand that nothing could meet, by region and step, and if there is any, the tables whose
    # plants may stand in for it.
    unserved_mwh: dict[str, Series]
    tables: Dispatch | None
    # Buses with one number had one price throughout.
    zone: dict[str, int]
    # The other buses at which the project would give exactly these totals.
    also_at: list[str]


@dataclass(frozen=True)
class Reference:
    """The system as it stands. Each of its methods uses it up, and needs a copy of its own."""

    network: pypsa.Network
    settings: NetworkSettings
    solving: SolveSettings
    last_resort: tuple[str, ...]
    basis: Basis

    def plus(self, buses: list[str], power_mw: float, hours: float, efficiency: float) -> Totals:
        """With a project at the first of these buses."""
        with naming(source_of(self.network)), quiet_pypsa():
            project.size_project(self.network, buses[0], power_mw, hours, efficiency)
            with warm_start(self.basis):
                solved = self._solved()
            return _totals(solved, self.solving, (PROJECT,), buses)

    def minus(self, names: tuple[str, ...]) -> Totals:
        with naming(source_of(self.network)), quiet_pypsa():
            [layout] = layouts_of(self.network, self.settings, self.last_resort)
            settings = removal.keeping_sectors(self.settings, [layout])
            removal.remove_storage(self.network, devices := project.devices_named(layout, names))
            with warm_start(self.basis):
                solved = replace(self, settings=settings)._solved(*devices)
            return _totals(solved, self.solving, (), [])

    def _solved(self, *removed: Device) -> SolvedNetwork:
        """Leaves demand unserved, or spills must-run output, only if there is no other way."""
        layouts = layouts_of(self.network, self.settings, self.last_resort)
        try:
            return solve(layouts, self.settings, self.solving)
        except InfeasibleError:
            if self.last_resort:
                raise
        added = removal.add_last_resort(self.network, layouts, list(removed), _TOKEN_PRICE)
        return replace(self, last_resort=added)._solved()


def solve_reference(
    network: pypsa.Network,
    settings: NetworkSettings,
    solving: SolveSettings,
    rules: Technology,
    at: tuple[str, ...] | None,
    removed: tuple[str, ...],
) -> tuple[Reference, Totals, list[dict[str, Any]], list[Note]]:
    """For a project that is `removed`, or else one with these `rules` that is added `at` sites.

    Also returns the sites. That of a removed project has its technology and size as well.
    """
    settings, solving = solved_for.recalled(network, settings, solving)
    with naming(source_of(network)), quiet_pypsa():
        verdict = review(layouts_of(network, settings), solving, needs_storage=False)
        if len(verdict.layouts) > 1:
            raise NetworkError(
                "it has several investment periods or stochastic scenarios. Save each as a network "
                "of its own, and appraise those as scenarios with weights."
            )
        if verdict.problems:
            raise NetworkError(verdict.problems[0])
        [layout], notes = verdict.layouts, loading_notes(network) + verdict.notes
        project.devices_named(layout, removed)
        sites = [] if removed else project.sites_of(layout, at)
        network, settings, solving = _as_built(layout, solving, notes)
        if not removed:
            project.add_project(network, sites[0]["bus"], rules)
            settings = removal.keeping_sectors(settings, [layout])
            own = replace(_only_rules(rules), name=PROJECT, carriers=(PROJECT,))
            settings = replace(settings, technologies=(*settings.technologies, own))
        with recorded_basis() as basis:
            solved = Reference(network, settings, solving, (), basis)._solved()
        [layout] = solved.layouts
        last_resort = tuple(sorted(each.name for each in layout.last_resort))
        return (
            Reference(network, settings, solving, last_resort, basis),
            _totals(solved, solving, removed, [site["bus"] for site in sites]),
            sites or [_site_of(layout, removed)],
            notes + solved.notes,
        )


def _only_rules(kind: Technology) -> Technology:
    """Without its changes of size and efficiency, which every solve would make again."""
    return Technology(kind.name, kind.carriers, kind.empty_every_days, kind.end_empty)


def _as_built(
    layout: Layout, solving: SolveSettings, notes: list[Note]
) -> tuple[pypsa.Network, NetworkSettings, SolveSettings]:
    """A copy with the study's changes made and its capacities fixed, and how to solve that."""
    network, settings = copy_of(layout.horizon.network), layout.settings
    is_given = solving.objective is None and layout.horizon.is_solved
    solving = replace(solving, objective=solving.objective or solving.merit_order or "cost")
    apply_changes(network, [layout], settings.technologies)
    settings = replace(settings, technologies=tuple(map(_only_rules, settings.technologies)))
    if is_given:
        notes.append(info(f"The network is solved anew, for least {solving.objective}."))
        if getattr(network, "_linearized_uc", 0):
            engine = replace(solving.engine, linearized_unit_commitment=True)
            solving = replace(solving, engine=engine)
    if removal.has_expansion(network):
        [layout] = layouts_of(network, settings)
        kinds = {key: entry.kind for key, entry in entries_of(layout).items()}
        costs = capital_costs(layout.horizon)
        # A stock of fuel or an atmosphere is extendable at no cost only to be unlimited.
        is_free = {
            each: not cost and kinds.get((each.component, each.name), "other") == "other"
            for each, cost in costs.items()
            if each.is_extendable
        }
        if not all(is_free.values()):
            if not is_given:
                network = solve([layout], settings, solving).layouts[0].horizon.network
            removal.fix_capacities(network)
            for each in filter(is_free.get, is_free):
                extendable = f"{each.size_attribute}_extendable"
                network.components[each.component].static.loc[each.name, extendable] = True
            notes.append(Note("warning", _PLANNED))
    return unsolved_copy(network), settings, solving


_PLANNED = (
    "The network plans its capacities, and they stay as solved: nothing else is built more or less "
    "because of the project."
)


def _site_of(layout: Layout, names: tuple[str, ...]) -> dict[str, Any]:
    devices = project.devices_named(layout, names)
    powers = [(each, bus, mw) for each in devices for bus, mw in each.power_by_bus_mw().items()]
    power_mw, bus = sum(mw for *_, mw in powers), max(powers, key=lambda each: each[2])[1]
    kinds = [kind.name for kind, own in layout.technologies.items() if set(own) & set(devices)]
    held_mwh = sum(each.capacity_mwh for each in devices)
    delivered_mwh = sum(each.capacity_mwh * each.discharging_efficiency for each in devices)
    return project.place_of(layout, bus) | {
        "site": ", ".join(sorted({layout.region_at(bus) for _, bus, _ in powers})),
        "bus": bus,
        "technologies": kinds,
        "power_mw": power_mw,
        "hours": held_mwh / (power_mw or 1.0),
        "delivered_share": delivered_mwh / (held_mwh or 1.0),
        "efficiency": mean_efficiency([(each, mw) for each, _, mw in powers]),
        "has_inflow": any(each.has_inflow for each in devices),
    }


def _totals(
    solved: SolvedNetwork, solving: SolveSettings, names: tuple[str, ...], buses: list[str]
) -> Totals:
    """`names` are the project's, if the system has it. `buses` are its own and other sites."""
    [layout], outcome = solved.layouts, solved.outcome
    horizon, account = layout.horizon, Account.of(layout, {}, solving.carbon_price)
    devices, prices = project.devices_named(layout, names), horizon.nodal_prices()
    connections = [c for fleet in operate(layout).fleets.values() for c in fleet] if names else []
    net_mw = [(c.bus, c.discharging_mw - c.charging_mw) for c in connections if c.device in devices]
    unpriced_mwh = float(total(account.unserved_mwh.values()).sum())
    # The last resort sets prices that nobody would pay.
    has_prices = prices and solving.objective == "cost" and not (unpriced_mwh or account.spill_mwh)
    margin = total(mw * prices.get(bus, ZERO) * horizon.cost_hours for bus, mw in net_mw).sum()
    unused = (
        each.available_mw - each.injection_mw for each in layout.plants if not each.is_dispatchable
    )
    curtailed_mw = total(np.nan_to_num(positive(each), posinf=0.0) for each in unused)
    figures = {
        "objective": solving.objective,
        "optimality_gap": outcome.gap if np.isfinite(outcome.gap) else None,
        "cost": float(account.operating_cost),
        "lost_load_cost": float(account.lost_load_cost),
        "carbon_cost": float(account.carbon_cost),
        "carbon_price": solving.carbon_price + layout.carbon_price.on_atmosphere,
        "emissions_t": None if layout.cost_only else float(account.emissions_t),
        "curtailment_mwh": horizon.energy_mwh(curtailed_mw) + account.spill_mwh,
        "unserved_mwh": float(account.lost_load_mwh) + unpriced_mwh,
        "unpriced_mwh": unpriced_mwh,
        "margin": float(margin) if has_prices and names else None,
        "discharged_mwh": horizon.energy_mwh(total(positive(mw) for _, mw in net_mw)),
        "horizon_hours": float(horizon.hours.sum()),
        "cost_hours": float(horizon.cost_hours.sum()),
        "is_capped": account.is_at_cap,
    }
    tables = tabulate(layout, [], None, None) if account.unserved_mwh else None
    zone, also_at = {bus: place for place, bus in enumerate(layout.region_of)}, list[str]()
    if outcome.path == "fast" and len(buses) > 1:
        zone, also_at = _alike(layout, buses, total(mw for _, mw in net_mw))
    return Totals(figures, account.unserved_mwh, tables, zone, also_at)


def _alike(layout: Layout, buses: list[str], net_mw: Series) -> tuple[dict[str, int], list[str]]:
    """Each bus's zone, and those of `buses` to which the first one's `net_mw` can be moved.

    Where two buses have the same prices, those prices prove the same bound for a project at either.
    If the grid can carry its operation from the other bus too, that dispatch reaches the bound.
    """
    horizon, prices = layout.horizon, layout.horizon.nodal_prices()
    programme = of_solved(horizon).programme
    x, z, _ = solved_values(horizon.network, programme)
    grid = Grid(programme.with_sizes(z))
    corridors, nodes = grid.corridors, list(programme.rows.label["name"][grid.node_rows])
    price = np.array([horizon.dense(prices[bus]) for bus in nodes])
    apart = abs(price[corridors.start] - price[corridors.end]) > _SAME_PRICE * abs(price).max()
    free = ~corridors.whole_meshes(apart.any(axis=1))
    ends, flow, limits = (
        (corridors.start[free], corridors.end[free]),
        x[corridors.column[free]],
        corridors.flow[free],
    )
    zone = dict(zip(nodes, graphs.components(*ends, len(nodes)).tolist(), strict=True))

    def fits(bus: str) -> bool:
        moved = np.array([[(node == bus) - (node == buses[0])] for node in nodes], float)
        after = flow + graphs.natural_flows(*ends, corridors.conductance[free], moved) * net_mw
        return bool((abs(after - np.clip(after, limits.lo, limits.hi)) <= _OVERLOAD_MW).all())

    return zone, [bus for bus in buses[1:] if zone[bus] == zone[buses[0]] and fits(bus)]
