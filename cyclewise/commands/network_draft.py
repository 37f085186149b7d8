"""A first study for a network, with comments on what to check."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path

from cyclewise.commands.typical_factors import typical_factor
from solver.api import describe_network, load_network
from solver.description import Description
from solver.settings import NetworkSettings


def draft_study(source: Path, folder: Path) -> str:
    """`folder` is where the study will be saved."""
    network = describe_network(load_network(source), NetworkSettings())
    name = source.resolve().name if source.is_dir() else source.stem
    path = Path(os.path.relpath(source.absolute(), folder)).as_posix()
    sections = [
        _scenario(name, path, network),
        _buses(network),
        _storage(network),
        _factors(network),
    ]
    return "\n\n".join([*filter(None, map("\n".join, sections)), _OPTIONS])


def _scenario(name: str, path: str, network: Description) -> Iterator[str]:
    yield "# A cyclewise study. Paths are relative to this file."
    for warning in network.warnings:
        if "cyclewise init" not in warning:  # This draft is the cure for those.
            yield "# Warning: " + " ".join(warning.split())
    yield "# currency: EUR  # of the network's costs; only a label\n"
    yield f"scenarios:\n  {_quoted(name)}:\n    network: {_quoted(path)}"
    if network.is_solved:
        merit_order, carbon_price = network.solved_for
        yield f"    merit_order: {merit_order}  # what it was solved for: cost or emissions"
        if carbon_price:
            yield f"    carbon_price: {carbon_price}  # that it was solved with"
        yield "    # objective: cost  # solve it again, instead of taking its dispatch as it is"
    else:
        yield "    objective: cost  # or emissions"
    yield "    # checks: [counterfactual, equal_optima]  # more solves; they need an objective"


def _buses(network: Description) -> Iterator[str]:
    if network.guessed_electricity_buses:
        yield "# CHECK: it is not clear which buses carry electricity. Take out those that do not,"
        yield "# and then the # before the line."
        yield f"# electricity_buses: [{', '.join(map(_quoted, network.guessed_electricity_buses))}]"


def _storage(network: Description) -> Iterator[str]:
    if network.storage:
        yield "# Technologies take their turn in this order. When solving, each may also have rules"
        yield "# such as `empty_every: 1 day` or `end_empty: true`."
    else:
        yield "# No storage that charges from the grid was found; `cyclewise inspect` says why."
    yield "storage:"
    for each in network.storage:
        size = "extendable" if each.is_extendable else f"{each.power_mw:,.0f} MW"
        about = size if each.is_booked else f"in MWh of {_quoted(each.energy_of)}; effect only"
        yield f"  {storage_line(each.technology, each.carriers)}  # {about}"
    if network.unlisted_stores:
        yield "  # Stores in other sectors. Take away a # to get their cycles and effect."
    for stores in network.unlisted_stores:
        hint = "  # shifts electricity" * stores.shifts_electricity
        yield f"  # {storage_line(stores.carrier, (stores.carrier,))}{hint}"


def storage_line(technology: str, carriers: tuple[str, ...]) -> str:
    return f"{_quoted(technology)}: {{carriers: [{', '.join(map(_quoted, carriers))}]}}"


def _factors(network: Description) -> Iterator[str]:
    if network.missing_factors:
        yield "# cost_only: true  # do without CO2, and so without emission factors\n"
    yield "# Tonnes of CO2 per MWh of electricity. Lines with a # show what the network says."
    yield "emission_factors:"
    resources = {each.carrier: each for each in network.resources}
    for carrier in network.missing_factors:
        if typical := typical_factor(resources[carrier]):
            yield f"  {_quoted(carrier)}: {typical[0]:.3g}  # CHECK: {typical[1]}"
        else:
            yield f"  {_quoted(carrier)}:  # FILL IN; 0 if it emits nothing"
    for each in network.resources:
        if each.emissions_t_per_mwh and each.carrier not in network.missing_factors:
            low, high = (f"{bound:.4g}" for bound in each.emissions_t_per_mwh)
            yield f"  # {_quoted(each.carrier)}: {low}" + f"  # to {high}, by plant" * (low != high)


def _quoted(name: str) -> str:
    is_plain = re.fullmatch(r"\w([\w ./-]*\w)?", name) and name.lower() != "null"
    return name if is_plain else json.dumps(name, ensure_ascii=not name.isprintable())


_OPTIONS = """\
# regions: country  # group buses by this column of the buses table, or map each bus to a region

method:
  headroom: available  # or efficiency_derated
  min_cycle_depth: 0.1  # shallower swings stay inside the cycle around them
  # fallback: CCGT  # stands in where nothing else could have replaced a discharge
"""
