"""`cyclewise inspect`: how each network of a study is understood."""

from cyclewise.commands import tables
from cyclewise.commands.tables import Numeral, figure, out
from cyclewise_text import progress
from cyclewise_text.wording import counted
from orchestration.dispatch.inputs import network_of
from orchestration.study.project import Project
from solver.description import Description

_REGIONS_LISTED = 40


def show(project: Project) -> None:
    systems = {plan.inputs_hash: plan for plan in project.plans.values()}
    for plan in systems.values():
        if plan.scenario.metered:
            out.print(f"{plan.name}: meter data, read as its `metered` block says.\n")
            continue
        with progress.stage(f"Reading {plan.source.names[0]}"):
            from solver.api import describe_network

            description = describe_network(network_of(plan), plan.network_settings, plan.solving)
        _overview(description)
        _components(description)
        _unlisted_stores(description)
        _verdict(description)


def _overview(network: Description) -> None:
    out.print(f"{network.source}: {'solved' if network.is_solved else 'not solved'}", style="bold")
    dates = "without dates"
    if network.starts_at and network.ends_at:
        dates = f"from {network.starts_at:%Y-%m-%d %H:%M} to {network.ends_at:%Y-%m-%d %H:%M}"
    out.print(
        f"{counted(network.steps, 'step')} of {_span(network.step_hours, '.4g')} h {dates}, "
        f"standing for {network.total_hours:,.0f} h."
    )
    if network.horizons:
        out.print(f"Attributed apart: {', '.join(network.horizons)}. Sizes are those of the last.")
    out.print(
        f"{counted(len(network.regions), 'region')}, from buses of carrier "
        f"{', '.join(network.electricity_carriers)}."
    )


def _components(network: Description) -> None:
    tables.show(
        ["region", "buses", "load MWh"],
        [[r.name, r.buses, figure(r.load_mwh)] for r in network.regions[:_REGIONS_LISTED]],
    )
    if (more := len(network.regions) - _REGIONS_LISTED) > 0:
        out.print(f"... and {more:,} more. A study's `regions` groups buses.")
    tables.show(
        ["storage", "carriers", "built as", "units", "MW", "MWh", "of", "round trip"],
        [
            [
                each.technology,
                ", ".join(each.carriers),
                _built_as(each.built_as, each.is_extendable) + ", inflow" * each.has_inflow,
                each.units,
                figure(each.power_mw),
                figure(each.capacity_mwh),
                each.energy_of,
                figure(each.efficiency, ".2f"),
            ]
            for each in network.storage
        ],
    )
    tables.show(
        ["resource", "built as", "plants", "MW", "cost per MWh", "t CO2 per MWh", "factor from"],
        [
            [
                each.carrier,
                _built_as(each.built_as, each.is_extendable),
                each.generators,
                figure(each.capacity_mw),
                _span(each.cost_per_mwh, ",.2f"),
                _span(each.emissions_t_per_mwh, ".3f") if each.emissions_t_per_mwh else "missing",
                ", ".join(each.emissions_from),
            ]
            for each in network.resources
        ],
    )
    tables.show(
        ["left out", "carrier", "count", "why"],
        [[each.component, each.carrier, each.count, each.reason] for each in network.left_out],
    )


def _unlisted_stores(network: Description) -> None:
    from cyclewise.commands.network_draft import storage_line

    if network.unlisted_stores:
        out.print(
            "\nFor the cycles and effect of stores in other sectors, add to the study's storage:"
        )
    for stores in network.unlisted_stores:
        out.print(f"  {storage_line(stores.carrier, (stores.carrier,))}")


def _verdict(network: Description) -> None:
    out.print()
    for note in network.notes:
        out.print(f"{'Warning' if note.severity == 'warning' else 'Note'}: {note.text}")
    for problem in network.problems:
        out.print(f"Cannot run yet: {problem}", style="red")
    if network.problems:
        out.print("`cyclewise init` drafts a study for it.\n")
    elif network.missing_factors:
        out.print("Ready to run, for cost alone. For CO2, fill in these lines in a study:\n")
        out.print(f"{network.missing_factors_yaml}\n")
    else:
        out.print("Ready to run.\n")


def _built_as(kinds: tuple[str, ...], is_extendable: bool) -> str:
    return ", ".join(kinds) + ", extendable" * is_extendable


def _span(bounds: tuple[float, float], layout: str) -> Numeral:
    return Numeral(" to ".join(dict.fromkeys(format(bound, layout) for bound in bounds)))
