"""The stage that finds the generators that stand for demand not served."""

from dataclasses import dataclass

from cyclewise_text.wording import listed, suggestion
from solver.description import Note, warning
from solver.network import names
from solver.network.factors import emits
from solver.network.horizon import Asset
from solver.network.timeline import WithTimeline

_LOWEST_PENALTY_PER_MWH = 1000.0
_TIMES_THE_DEAREST_PLANT = 10.0


@dataclass(frozen=True)
class WithShedding(WithTimeline):
    shedding: set[Asset]
    # The part of `shedding` that was added to find what a system without storage cannot serve.
    last_resort: set[Asset]


def find_shedding(read: WithTimeline, last_resort: tuple[str, ...]) -> WithShedding:
    generators, stated = read.horizon.table("Generator"), read.settings.load_shedding
    found, notes = _guessed(read) if stated is None else _stated(generators.assets, stated)
    added = {generators.by_name[name] for name in last_resort}
    return read.then(WithShedding, notes, shedding=found | added, last_resort=added)


def _stated(generators: list[Asset], stated: tuple[str, ...]) -> tuple[set[Asset], list[Note]]:
    found = {g for g in generators if g.name in stated or g.text("carrier") in stated}
    carriers = sorted({g.label for g in generators})
    known = {*carriers, *(g.name for g in found)}
    text = "No generator has the name or carrier '{}' that load_shedding gives.{}"
    unknown = [name for name in stated if name not in known]
    return found, [warning(text.format(name, suggestion(name, carriers))) for name in unknown]


def _guessed(read: WithTimeline) -> tuple[set[Asset], list[Note]]:
    """Those named so, and those far dearer than the rest that show no sign of being plants."""
    generators = read.horizon.assets("Generator")
    named = set(filter(_is_named_so, generators))
    others = [g for g in generators if g not in named]
    cost = {g: g.series("marginal_cost").mean() / (abs(g["sign"]) or 1.0) for g in others}
    suspects = {g for g in others if cost[g] >= _LOWEST_PENALTY_PER_MWH and not _is_plant(read, g)}
    dearest = max((cost[g] for g in others if g not in suspects), default=float("inf"))
    priced = [g for g in others if g in suspects and cost[g] >= _TIMES_THE_DEAREST_PLANT * dearest]
    text = (
        f"Generators {listed(g.name for g in priced)} cost so much more than any other that they "
        "are read as load shedding. Set load_shedding in the study to overrule."
    )
    return named | set(priced), [warning(text)] if priced else []


def _is_named_so(generator: Asset) -> bool:
    carrier = generator.text("carrier")
    # PyPSA-Eur and PyPSA-Earth give their load shedding the carrier "load".
    return carrier.casefold() == "load" or names.sounds_like_shedding(
        f"{carrier}; {generator.name}"
    )


def _is_plant(read: WithTimeline, generator: Asset) -> bool:
    return (
        generator.label in read.settings.emission_factors
        or names.sounds_fossil(generator.label)
        or names.sounds_clean(generator.label)
        or "bio" in generator.label.casefold()
        or generator.series("efficiency").min() < 1
        or emits(generator)
    )
