"""Gives storage and other carriers the efficiency, size and cost that a study asks for."""

import math
from collections.abc import Iterable

import pypsa

from cyclewise_text.suggestions import match
from cyclewise_text.wording import listed, suggestion
from solver.errors import NetworkError
from solver.network.converters import Port
from solver.network.device import Device
from solver.network.graphs import grouped
from solver.network.horizon import ONE, Asset, ratio
from solver.network.layout import Layout
from solver.scenario.edits import Edits
from solver.settings import CarrierChange, Technology

_LEVELS = {
    "Store": ("e_initial", "e_set"),
    "StorageUnit": ("state_of_charge_initial", "state_of_charge_set"),
}


def has_changes(technology: Technology) -> bool:
    return technology.efficiency is not None or _is_resized(technology)


def _is_resized(technology: Technology) -> bool:
    return (technology.power_scale, technology.hours, technology.hours_scale) != (1, None, 1)


def apply_changes(
    network: pypsa.Network, layouts: list[Layout], technologies: tuple[Technology, ...]
) -> None:
    """Changes `network`, a copy of the one that `layouts` describe."""
    edits = Edits()
    for technology in filter(has_changes, technologies):
        devices = [each for layout in layouts for each in layout.technologies.get(technology, [])]
        if not devices:
            raise NetworkError(
                f"cannot change storage '{technology.name}': the network has none of its "
                f"carriers, {listed(technology.carriers)}."
            )
        for device in devices:
            discharging = 1.0
            if technology.efficiency is not None:
                discharging = _set_efficiency(
                    edits, device, technology.efficiency, technology.rated_at_grid
                )
            if _is_resized(technology) or technology.rated_at_grid:
                _resize(edits, device, technology, discharging)
    edits.apply(network)


def change_carriers(edits: Edits, layout: Layout, changes: tuple[CarrierChange, ...]) -> None:
    """New marginal cost = marginal_cost_scale * marginal cost + fuel_price_change / efficiency.

    A Link's cost is per unit of its input, so its efficiency does not count.
    """
    assets = layout.horizon.assets("Generator", "Link", "Process", "StorageUnit", "Store", "Line")
    by_carrier = grouped(
        (each.text("carrier") or "AC" if each.component == "Line" else each.label, each)
        for each in assets
    )
    wanted = []
    for change in changes:
        for name in [change.name] if match(change.name, by_carrier) else change.name.split("+"):
            if (carrier := match(name, by_carrier)) is None:
                raise NetworkError(f"it has no carrier '{name}'.{suggestion(name, by_carrier)}")
            wanted.append((carrier, change))
    for carrier, own in grouped(wanted).items():
        size = math.prod(each.capacity_scale for each in own)
        cost = math.prod(each.marginal_cost_scale for each in own)
        fuel = sum(each.fuel_price_change for each in own)
        if cost != 1 and not any(a.series("marginal_cost").any() for a in by_carrier[carrier]):
            raise NetworkError(f"carrier '{carrier}' has no marginal cost to scale.")
        _fix_sizes(edits, by_carrier[carrier] if size != 1 else ())
        for asset in by_carrier[carrier]:
            held = _LEVELS.get(asset.component, ("p_set",) * (asset.component == "Generator"))
            for attribute in (asset.size_attribute, *held):
                edits.scale(asset, attribute, size)
            if (cost, fuel) != (1, 0) and asset.component != "Line":
                burnt = ratio(ONE, asset.series("efficiency", 1.0))
                added = fuel * (burnt if asset.component == "Generator" else ONE)
                new = cost * asset.series("marginal_cost") + added
                edits.set_series(asset, "marginal_cost", new)
                edits.scale(asset, "marginal_cost_quadratic", cost)


def _set_efficiency(
    edits: Edits, device: Device, round_trip: float, all_on_discharge: bool
) -> float:
    """Each direction keeps its share of the loss, and a lossless device loses on discharge.

    Returns the factor by which the discharging efficiency changes.
    """
    store = device.stores[0]
    two_way = any(port.can_feed and port.can_drain for port in device.ports)
    if two_way or (store.component == "Store" and not device.ports):
        raise NetworkError(
            f"cannot set the efficiency of {device}, whose round trip PyPSA keeps lossless. "
            "Model it as a StorageUnit, or with one Link to charge and another to discharge."
        )
    before = device.efficiency
    share = math.log(device.charging_efficiency) / math.log(before) if 0 < before < 1 else 0.0
    charging = (round_trip / before) ** min(max(share, 0.0), 1.0)
    if all_on_discharge:
        charging = 1 / device.charging_efficiency
    discharging = round_trip / before / charging
    if not device.ports:
        edits.scale(store, "efficiency_store", charging)
        edits.scale(store, "efficiency_dispatch", discharging)
    for port in device.chargers:
        _scale_gain(edits, port, device.inner_port(port), charging)
    for port in device.dischargers:
        _scale_gain(edits, device.inner_port(port), port, discharging)
    return discharging


def _scale_gain(edits: Edits, inlet: Port, outlet: Port, factor: float) -> None:
    if outlet.gain_attribute:
        edits.scale(outlet.asset, outlet.gain_attribute, factor)
    elif inlet.gain_attribute:
        edits.scale(inlet.asset, inlet.gain_attribute, 1 / factor)


def _resize(edits: Edits, device: Device, technology: Technology, discharging: float) -> None:
    """`discharging` is the factor by which the discharging efficiency is changing."""
    power = technology.power_scale
    is_unit = device.built_as == "StorageUnit"
    if power != 1 or not is_unit:
        _fix_sizes(edits, device.assets)
    hours = technology.hours_scale
    if technology.hours is not None:
        hours *= _hours_factor(device, technology.hours)
    if technology.hours is not None and technology.rated_at_grid:
        hours /= discharging * (device.discharging_efficiency if is_unit else 1.0)
    rated_inside = {port.converter for port in device.dischargers if port.gain_attribute}
    for converter in device.converters:
        keeps_output = technology.rated_at_grid and converter in rated_inside
        edits.scale(converter.asset, "p_nom", power / discharging if keeps_output else power)
    for store in device.stores:
        if store.component == "Store":
            edits.scale(store, "e_nom", power * hours)
        else:
            edits.scale(store, "p_nom", power)
            edits.scale(store, "max_hours", hours)
        for attribute in _LEVELS[store.component]:
            edits.scale(store, attribute, power * hours)


def _fix_sizes(edits: Edits, assets: Iterable[Asset]) -> None:
    for asset in assets:
        if asset.is_extendable and not asset.table.horizon.is_solved:
            raise NetworkError(
                f"cannot resize {asset}, because it is extendable and has no size yet. "
                "Give it a fixed size, or use the solved network."
            )
        if asset.is_extendable:
            edits.fix_size(asset)


def _hours_factor(device: Device, hours: float) -> float:
    """Hours are max_hours, or a Store's size over the rating of the Links that drain it."""
    if device.built_as == "StorageUnit":
        rating, energy = 1.0, device.stores[0]["max_hours"]
    else:
        inner = [device.inner_port(port) for port in device.dischargers]
        rating = sum(port.asset.size * abs(port.mean_gain) for port in inner)
        energy = device.capacity_mwh
        if inner and rating == 0:
            return 1.0
    if not (0 < rating < math.inf and energy > 0):
        raise NetworkError(
            f"cannot set the hours of {device}, which lacks a power rating or an energy capacity. "
            "Give it both, or use hours_scale."
        )
    return hours * rating / energy
