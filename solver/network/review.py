"""What can only be judged with all horizons in view: whether the study fits, and what is missing.

No emission factor is ever taken as zero in silence.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from cyclewise_text.wording import closest, listed, suggestion
from solver.description import Note, info, warning
from solver.network import factors, names
from solver.network.device import Device
from solver.network.graphs import grouped
from solver.network.layout import Layout
from solver.network.plants import Plant
from solver.network.storage import store_carrier
from solver.settings import NetworkSettings, SolveSettings, Technology


@dataclass(frozen=True)
class Gaps:
    # Carriers without which there is no CO2 figure, and those taken as zero with a warning.
    missing: list[str]
    assumed_zero: list[str]
    notes: list[Note]
    # Why they are missing, and what the study may have misspelt.
    cause: str

    @property
    def yaml(self) -> str:
        if not self.missing:
            return ""
        lines = ["emission_factors:  # tonnes of CO2 per MWh of electricity"]
        for carrier in sorted({*self.missing, *self.assumed_zero}, key=str.casefold):
            value = " 0" if names.sounds_clean(carrier) else "   # fill in"
            lines.append(f"  {json.dumps(carrier, ensure_ascii=False)}:{value}")
        return "\n".join(lines)

    @property
    def error(self) -> str:
        return (
            f"no emission factor for {listed(self.missing)}: {self.cause} Add these lines to the "
            f"study (cyclewise init writes one, with typical values) and fill in the blanks. Or "
            f"set cost_only: true to do without CO2.\n\n{self.yaml}"
        )


@dataclass(frozen=True)
class Review:
    # As they were given, but `cost_only` where CO2 cannot be had and is not asked for.
    layouts: list[Layout]
    gaps: Gaps
    notes: list[Note]
    # Reasons to refuse the network, the most basic first.
    problems: list[str]


def review(layouts: list[Layout], solving: SolveSettings, needs_storage: bool = True) -> Review:
    settings = layouts[0].settings
    devices = [device for layout in layouts for device in layout.storage.devices]
    left_out = {
        store_carrier(store, layout.sectors): reason
        for layout in layouts
        for store, reason in layout.storage.left_out.items()
    }
    gaps = emission_factor_gaps(layouts, settings)
    notes, misspelt = _match_storage(devices, left_out, settings.technologies)
    problems = [_doubt(layout) for layout in layouts if layout.sectors.guess.doubtful][:1]
    problems += [] if devices or not needs_storage else [_no_storage(left_out, layouts[-1])]
    problems += misspelt
    needs_co2 = solving.carbon_price or "emissions" in (solving.objective, solving.merit_order)
    # A study that gives some factors is after CO2, and has left one out by mistake.
    if not gaps.missing or needs_co2 or settings.emission_factors:
        problems += [gaps.error] if gaps.missing else []
        return Review(layouts, gaps, notes + gaps.notes, problems)
    text = (
        f"There is no emission factor for {listed(gaps.missing)}, so only cost is reported and CO2 "
        "is left blank. For CO2, give emission_factors in tonnes per MWh of electricity "
        "(cyclewise init drafts them), or set co2_emissions on the network's carriers."
    )
    for_cost = [replace(each, settings=replace(settings, cost_only=True)) for each in layouts]
    return Review(for_cost, gaps, [warning(text), *notes], problems)


def _doubt(layout: Layout) -> str:
    return (
        f"cannot tell whether buses {listed(layout.sectors.guess.doubtful)} carry electricity. "
        "They have PyPSA's default carrier, AC, but their Links look more like converters than "
        "cables. List those that do under electricity_buses in the study (cyclewise init writes "
        "one). If all of them do, set electricity_carriers: [AC]."
    )


def _no_storage(left_out: dict[str, str], layout: Layout) -> str:
    reasons = "".join(f" '{carrier}' is left out: {why}." for carrier, why in left_out.items())
    coupled = [store_carrier(store, layout.sectors) for store in layout.storage.coupled]
    cure = f" To attribute {listed(coupled)}, list it under storage in the study." * bool(coupled)
    cure += " Write a reservoir as a Store behind a Link." * bool(layout.storage.reservoirs)
    return (
        f"it has no storage to attribute.{reasons} Storage is a StorageUnit or Store that can be "
        f"both filled and emptied.{cure}"
    )


def _match_storage(
    devices: list[Device], left_out: dict[str, str], study: tuple[Technology, ...]
) -> tuple[list[Note], list[str]]:
    """Notes and errors on the carriers that only the study, or only the network, has.

    One study serves several networks, so a carrier that this one lacks need not be an error.
    """
    wanted = {carrier for technology in study for carrier in technology.carriers}
    present = sorted({carrier for device in devices for carrier in device.carriers})
    unlisted = sorted({each.carriers[0] for each in devices if wanted.isdisjoint(each.carriers)})
    notes, errors = [], []
    for technology in study:
        absent = [carrier for carrier in technology.carriers if carrier not in present]
        is_empty = len(absent) == len(technology.carriers)
        for carrier in absent:
            start = f"storage '{technology.name}' lists carrier '{carrier}'"
            text = f"{start}, which no storage in the network has."
            if carrier in left_out:
                notes.append(warning(f"The {start}, but {left_out[carrier]}."))
            elif is_empty and closest(carrier, unlisted):
                errors.append(f"the {text}{suggestion(carrier, unlisted)}")
            elif is_empty or closest(carrier, unlisted):
                notes.append(warning(f"The {text}{suggestion(carrier, unlisted or present)}"))
            else:
                notes.append(info(f"The {text}"))
    text = (
        f"The study's storage does not list {listed(unlisted)}. Each is attributed as a "
        "technology of its own, after the listed ones and without emptying rules."
    )
    return notes + [warning(text)] * bool(study and unlisted), errors


def emission_factor_gaps(layouts: list[Layout], settings: NetworkSettings) -> Gaps:
    if settings.cost_only:
        return Gaps([], [], [info("The study is of cost only, so CO2 is left blank.")], "")
    study, plants = settings.emission_factors, [p for layout in layouts for p in layout.plants]
    fuels = (each.fuels.source_carrier(source) for each in layouts for source in each.fuels.sources)
    carriers = sorted({*(plant.carrier for plant in plants), *fuels})
    in_network = any(map(_is_stated_by_network, plants))
    anywhere = in_network or any(carrier in study for carrier in carriers)
    found = grouped((_gap(plant, in_network, anywhere), plant.carrier) for plant in plants)
    missing, assumed = set(found["missing"]), sorted(set(found["assumed"]) - set(found["missing"]))
    unmatched = list(_unmatched(study, carriers))
    cause = "the network has none, or NaN." if in_network else "the network has none."
    cause += "".join(f" {note.text}" for note in unmatched if note.severity == "warning")
    zeros = _zero_notes(assumed, sorted(found["zero fossil"]))
    return Gaps(sorted(missing), assumed, [*unmatched, *zeros], cause)


def _gap(plant: Plant, any_in_network: bool, any_anywhere: bool) -> str | None:
    """What is amiss with a plant's factor. One that is not built or never available needs none."""
    asset, factor = plant.asset, plant.factor
    runs = asset.is_built and (asset.series("p_max_pu").any() or asset.series("p_min_pu").any())
    only_returns_power = plant.port and not plant.fuels and factor.origin == factors.FUEL
    if not runs or only_returns_power or (factor.t_per_mwh.any() and not factor.is_nan):
        return None
    is_fossil = any(map(names.sounds_fossil, (plant.carrier, *plant.fuels)))
    is_default = factor.origin in (factors.CARRIER, factors.FUEL) and not any_in_network
    if factor.is_nan or factor.origin == factors.NONE or is_default:
        is_unknown = not any_anywhere and not names.sounds_clean(plant.carrier)
        return "missing" if factor.is_nan or is_fossil or is_unknown else "assumed"
    return "zero fossil" if is_fossil else None


def _is_stated_by_network(plant: Plant) -> bool:
    """Zero is the default of a carrier's factor, so it alone shows nothing."""
    origin = plant.factor.origin
    if origin == factors.STUDY:
        return bool(factors.carrier_factor(plant.asset, plant.carrier).t_per_mwh.any())
    return origin in (factors.COLUMN, factors.PORT) or bool(plant.factor.t_per_mwh.any())


def _unmatched(study: Mapping[str, float], carriers: list[str]) -> Iterator[Note]:
    unknown = [carrier for carrier in study if carrier not in carriers]
    free = [carrier for carrier in carriers if carrier not in study]
    misspelt = [name for name in unknown if closest(name, free) or len(unknown) == len(study)]
    start = "The study has an emission factor for"
    for name in misspelt:
        yield warning(f"{start} '{name}', which no generator has.{suggestion(name, free)}")
    if others := [name for name in unknown if name not in misspelt]:
        yield info(f"{start} {listed(others)}, which no generator has.")


def _zero_notes(assumed: list[str], fossil: list[str]) -> Iterator[Note]:
    if assumed:
        yield warning(
            f"No emission factor is given for {listed(assumed)}, so zero is taken. "
            "Set emission_factors in the study to confirm or change that."
        )
    if fossil:
        yield warning(
            f"The emission factor of {listed(fossil)} is zero, although that sounds like fossil "
            "fuel. Set emission_factors in the study if it should not be."
        )
