"""Plans a network again, with or without some of its storage, under the same aim and limits."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import pypsa

from solver.dispatch.solve import SolvedNetwork, solve
from solver.errors import InfeasibleError
from solver.long_run.accounts import capital_costs
from solver.lp import progress
from solver.model.assets import NotCoveredError
from solver.model.coverage import check_coverage
from solver.model.formulate import READS
from solver.network.horizon import NOMINAL, Horizon
from solver.network.layout import Layout, layouts_of
from solver.scenario import removal
from solver.scenario.copying import unsolved_copy
from solver.settings import NetworkSettings, SolveSettings, Technology

# Demand goes unserved only if the plant to serve it would be used less than 1% in one step.
_LAST_RESORT_FACTOR = 100.0
_UNBUILT = 1e-9


def without_storage(layouts: list[Layout], names: tuple[str, ...]) -> pypsa.Network:
    """An unsolved copy without these technologies and their converters."""
    network = unsolved_copy(layouts[0].horizon.network)
    removal.remove_storage(network, removal.devices_to_remove(layouts, names))
    return network


@dataclass(frozen=True)
class Planner:
    # Of the solved network with its storage, to which the study's changes have been made.
    layouts: list[Layout]
    settings: NetworkSettings
    solving: SolveSettings
    # Whether the network came solved.
    given: bool

    @classmethod
    def of(
        cls, layouts: list[Layout], settings: NetworkSettings, solving: SolveSettings, given: bool
    ) -> "Planner":
        """A network that was `given` solved is planned again as it was then, without our rules."""
        rules = () if given else ("empty_every_days", "end_empty")
        technologies = tuple(
            Technology(each.name, each.carriers, **{rule: getattr(each, rule) for rule in rules})
            for each in settings.technologies
        )
        settings = removal.keeping_sectors(replace(settings, technologies=technologies), layouts)
        if given:
            solving = replace(solving, objective=solving.merit_order)
            if getattr(layouts[0].horizon.network, "_linearized_uc", 0):
                engine = replace(solving.engine, linearized_unit_commitment=True)
                solving = replace(solving, engine=engine)
        solving = replace(solving, objective=solving.objective or "cost")
        return cls(layouts, settings, solving, given)

    @cached_property
    def estimated_seconds(self) -> float:
        """For one plan, from the network's size alone. Fitted to benchmarks.plan."""
        horizon = self.layouts[-1].horizon
        assets = horizon.assets(*NOMINAL)
        variables = len(assets) * sum(each.horizon.steps for each in self.layouts)
        with suppress(NotCoveredError):
            check_coverage(horizon.network, READS)
            if self.solving.engine.plain_because is None:
                return 6e-6 * variables * (1 + (sum(it.is_extendable for it in assets) / 60) ** 2)
        return 1e-6 * variables**1.6

    @cached_property
    def last_resort_price(self) -> float:
        return _LAST_RESORT_FACTOR * max(_dearest_mwh(each.horizon) for each in self.layouts)

    def plan(self, without: tuple[str, ...]) -> SolvedNetwork:
        """Leaves demand unserved, or spills must-run output, only if there is no other plan."""
        network = without_storage(self.layouts, without)
        try:
            return solve(layouts_of(network, self.settings), self.settings, self.solving)
        except InfeasibleError:
            if not without:
                raise
        progress.log.info("No plan does without that storage. Finding the least unserved demand.")
        devices = removal.devices_to_remove(self.layouts, without)
        added = removal.add_last_resort(network, self.layouts, devices, self.last_resort_price)
        return solve(layouts_of(network, self.settings, added), self.settings, self.solving)

    def is_built(self, names: tuple[str, ...], plan: list[Layout]) -> bool:
        """Whether a plan has any of these technologies. If not, it is also the plan without."""
        devices = removal.devices_to_remove(self.layouts, names)
        own = {(asset.component, asset.name) for device in devices for asset in device.assets}
        return any(
            asset.size > _UNBUILT
            for layout in plan
            for asset in layout.horizon.assets(*NOMINAL)
            if (asset.component, asset.name) in own
        )

    @property
    def has_integers(self) -> bool:
        commits = not self.solving.engine.linearized_unit_commitment
        return any(
            (commits and (asset.get("committable") or asset.get("maintainable")))
            or (asset.is_extendable and asset.get(f"{asset.size_attribute}_mod", 0) > 0)
            for layout in self.layouts
            for asset in layout.horizon.assets(*NOMINAL)
        )


def _dearest_mwh(horizon: Horizon) -> float:
    """What a MWh costs at most, from an asset that is built to run in one step alone."""
    hours = horizon.cost_hours.mean()
    return max(
        1.0 + (asset.is_extendable and cost / hours) + abs(asset.series("marginal_cost")).max()
        for asset, cost in capital_costs(horizon).items()
    )
