"""A scenario's network as it is to be solved: that of its file, with its variation put in."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from cyclewise_text import progress
from orchestration.errors import StudyError
from orchestration.study.plan import Plan, Variation
from orchestration.study.series_model import Series
from orchestration.study.years import read_table
from solver.settings import NetworkSettings

if TYPE_CHECKING:
    from metered.reading.profiles import Profiles
    from orchestration.dispatch.weather import Weather
    from solver.network.layout import Layout


@dataclass(frozen=True)
class Inputs:
    """What plans with the same `inputs_hash` share. It can be pickled, and needs no disk."""

    as_loaded: Any
    settings: NetworkSettings
    series: Series | None = None
    table: "Profiles | None" = None

    @classmethod
    def of(cls, plan: Plan) -> "Inputs":
        series = plan.scenario.series
        table = read_table(series, plan.table) if series and plan.table else None
        return cls(plan.source.network(), plan.network_settings, series, table)

    def network(self, variation: Variation) -> Any:
        """A copy, unless nothing varies. A solved network keeps its results, for their sizes."""
        if self.table is None and variation == Variation():
            return self.as_loaded
        from solver.io.load import ALL_SYNTHETIC, PARTLY_SYNTHETIC
        from solver.io.provenance import loading_notes, naming, remember, source_of
        from solver.quiet import quiet_pypsa
        from solver.scenario.changes import change_carriers
        from solver.scenario.copying import light_copy
        from solver.scenario.edits import Edits
        from solver.scenario.series import demands

        edits, source = Edits(), source_of(self.as_loaded)
        with naming(source), quiet_pypsa():
            notes = [note for each in self._weather for note in each.follow(variation.year, edits)]
            for layout in self._layouts:
                change_carriers(edits, layout, variation.carriers)
                for load in demands(layout):
                    edits.scale(load, "p_set", variation.demand_scale)
            network = light_copy(self.as_loaded)
            edits.apply(network)
        reworded = {ALL_SYNTHETIC: PARTLY_SYNTHETIC} if self.table else {}
        loaded = [reworded.get(note, note) for note in loading_notes(network)]
        remember(network, source, dict.fromkeys([*loaded, *notes]))
        return network

    @cached_property
    def _layouts(self) -> "list[Layout]":
        from solver.network.layout import layouts_of

        return layouts_of(self.as_loaded, self.settings)

    @cached_property
    def _weather(self) -> "list[Weather]":
        if self.table is None or self.series is None:
            return []
        from orchestration.dispatch.weather import Weather

        return [Weather(self.table, self.series, layout) for layout in self._layouts]

    def __reduce__(self) -> tuple[Any, ...]:
        return Inputs, tuple(getattr(self, each.name) for each in fields(self))


def network_of(plan: Plan) -> Any:
    from solver.network.horizon import is_solved

    inputs, scenario = Inputs.of(plan), plan.scenario
    keys = {"series": scenario.series, "carriers": scenario.carriers}
    changing = [key for key, value in keys.items() if value]
    changing += ["demand_scale"] * (scenario.demand_scale != 1)
    if changing and scenario.objective is None and is_solved(inputs.as_loaded):
        raise StudyError(
            f"{plan.source.names[0]}: it came solved, and {changing[0]} would change it. Give the "
            "scenario an objective, cost or emissions, to have it solved again."
        )
    return inputs.network(plan.variation)


def say_warnings(plan: Plan, networks: Iterable[Any]) -> None:
    """Those about the series, where no table of notes will hold them."""
    from solver.io.provenance import loading_notes

    notes = [note for network in networks for note in loading_notes(network)]
    for note in dict.fromkeys(notes if plan.table else []):
        if note.severity == "warning":
            progress.say(note.text, style="yellow")
