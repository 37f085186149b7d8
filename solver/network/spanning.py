"""Notes on limits that span steps or sectors. The effect obeys them, and headroom does not."""

from collections.abc import Iterator

import numpy as np

from cyclewise_text.wording import listed
from solver.description import Note, info, warning
from solver.network.carbon_price import co2_caps, global_constraints
from solver.network.converters import dispatch_mw
from solver.network.emissions import total_emissions_t
from solver.network.headroom import is_scheduled
from solver.network.horizon import Asset, Horizon
from solver.network.layout import Layout
from solver.network.plants import Plant

_RAMPS = ("ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down")
_IGNORED = "The booked figures ignore that, so they may count headroom that could not be used."
# The constraints on dispatch that a solve here keeps. Others need the modeller's own code.
_BUILT = ("primary_energy", "operational_limit", "co2_atmosphere")
_BINDS = 1e-4


def spanning_notes(layout: Layout) -> Iterator[Note]:
    """For a solved layout."""
    horizon = layout.horizon
    suppliers = [plant.asset for plant in layout.plants] + layout.fuels.sources
    running = [each for each in suppliers if each.component in ("Generator", "Link", "Process")]
    budgeted = [each for each in running if _has_budget(each)]
    limits = [each for each in _dispatch_limits(horizon) if each not in co2_caps(horizon)]
    second_product = "a second product, such as heat, whose demand may set their output"
    for kind, assets, matters in (
        ("an energy budget (e_sum_min, e_sum_max)", budgeted, any(map(_is_at_budget, budgeted))),
        ("ramp limits", list(filter(_is_ramp_limited, running)), True),
        ("minimum up or down times", list(filter(_has_minimum_times, running)), True),
        (second_product, [p.asset for p in layout.plants if _cogenerates(layout, p)], True),
    ):
        if assets:
            text = f"Suppliers {listed(each.name for each in assets)} have {kind}. {_IGNORED}"
            yield warning(text) if matters else info(text)
    if limits:
        text = f"Global constraints {listed(c.name for c in limits)} limit the dispatch. {_IGNORED}"
        yield warning(text) if any(abs(each["mu"]) > _BINDS for each in limits) else info(text)
    if reached := _reached_without_price(layout):
        yield warning(
            f"The CO2 cap {listed(reached)} is reached, but the dispatch holds no shadow price for "
            "it. So the merit order leaves it out, and a stepwise effect holds all emitters as "
            "they ran. Set carbon_price if you know the price."
        )
    # A network that was made ready for a power flow has its whole dispatch as set points.
    held = [plant.asset.name for plant in layout.plants if is_scheduled(plant.asset, "p_set").all()]
    if held and not any(plant.is_dispatchable for plant in layout.plants):
        yield warning(
            f"Plants {listed(held)} are held at p_set in every step, which leaves none to take the "
            "place of storage. If p_set is only there for a power flow, clear it in the network."
        )


def unbuilt_constraint_notes(horizon: Horizon) -> list[Note]:
    """For a network that is solved here."""
    custom = [c.name for c in _dispatch_limits(horizon) if c["type"] not in _BUILT]
    text = (
        f"Global constraints {listed(custom)} are of a type that PyPSA does not build, so this "
        "solve leaves them out. Attribute the solved network without an objective to keep them."
    )
    return [warning(text)] if custom else []


def _dispatch_limits(horizon: Horizon) -> list[Asset]:
    return [each for each in global_constraints(horizon) if "expansion" not in each.text("type")]


def _has_budget(asset: Asset) -> bool:
    return bool(asset.get("e_sum_max", np.inf) < np.inf or asset.get("e_sum_min", 0.0) > 0)


def _is_at_budget(asset: Asset) -> bool:
    energy = asset.table.horizon.energy_mwh(dispatch_mw(asset))
    # A budget holds for all periods together, so one period's energy does not tell.
    return asset.table.horizon.period is not None or bool(
        np.isclose(energy, [asset["e_sum_min"], asset["e_sum_max"]], _BINDS, _BINDS).any()
    )


def _is_ramp_limited(asset: Asset) -> bool:
    return any(
        asset[ramp] < 1 or (asset.has_series(ramp) and (asset.series(ramp) < 1).any())
        for ramp in (_RAMPS if asset["committable"] else _RAMPS[:2])
    )


def _has_minimum_times(asset: Asset) -> bool:
    return bool(asset["committable"] and max(asset["min_up_time"], asset["min_down_time"]) > 1)


def _cogenerates(layout: Layout, plant: Plant) -> bool:
    if not (plant.port and plant.is_dispatchable and plant.asset.can_run):
        return False
    outputs = [p for p in plant.port.converter.ports if p.mean_gain * plant.port.mean_gain > 0]
    return any(layout.sectors.is_other_sector(port.bus) for port in outputs)


def _reached_without_price(layout: Layout) -> list[str]:
    """Mixed-integer and stochastic solves leave no shadow price on a cap."""
    caps = [each for each in co2_caps(layout.horizon) if not abs(each["mu"]) > 0]
    if not caps or layout.carbon_price.of_cap:
        return []
    emitted = total_emissions_t(layout)
    return [each.name for each in caps if np.isclose(emitted, each["constant"], _BINDS, 1e-3)]
