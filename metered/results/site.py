"""A site: storage behind one meter with a load and perhaps solar, and what it saves on the bill.

A MWh that the storage takes would otherwise have been exported, or else must be imported. A MWh
that it gives replaces an import, or else is exported. So charging from one's own solar costs the
export tariff. It also costs the grid's CO2, which the export would have displaced.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metered.files.zones import utc_to_local
from metered.mapping import Site, Tariff
from metered.reading.quantities import Use
from metered.reading.steps import Steps
from metered.results.storage import MeteredFleet
from metered.terms.arrays import Floats
from metered.terms.notes import Notes, energy
from metered.terms.tariffs import prices_by_minute
from metered.terms.units import scale

# The share of all flows by which a site's meters may disagree, for an inverter's losses.
BALANCE_SLACK = 0.05
# Per MWh. No tariff in pounds, euros or dollars is usually higher.
_DEAREST_TARIFF = 2000


@dataclass(frozen=True)
class SiteFlows:
    """MWh in each step. A net flow is imports less exports."""

    net_mwh: Floats
    net_without_storage_mwh: Floats
    # None where the meters do not tell.
    solar_mwh: Floats | None
    load_mwh: Floats | None


def bill(net_mwh: Floats, import_price: Floats, export_price: Floats) -> Floats:
    """Imports and exports within one step are netted."""
    return net_mwh * np.where(net_mwh > 0, import_price, export_price)


def uses_of_site(site: Site | None, price_unit: str | None) -> list[Use]:
    if site is None:
        return []
    columns = site.solar + site.load + site.grid + site.imported + site.exported
    tariffs = [t for t in (site.import_tariff, site.export_tariff) if isinstance(t, str)]
    return [*(_flow(c, site) for c in columns), *(Use(t, "tariff", price_unit) for t in tariffs)]


def flows_of(site: Site, steps: Steps, fleets: Sequence[MeteredFleet], notes: Notes) -> SiteFlows:
    """net = load - solar + charged - discharged. The grid's meter wins where there is one."""

    def mwh(columns: Sequence[str], one_way: bool = True) -> Floats:
        # Some portals write load or exports as negative numbers.
        series = [steps.values[_flow(column, site)] for column in columns]
        signed = [-mw if one_way and mw.sum() < 0 else mw for mw in series]
        return sum(signed, np.zeros(len(steps.hours))) * steps.hours

    drawn = np.sum([f.charged_mwh - f.discharged_mwh - f.inflow_mwh for f in fleets], axis=0)
    solar, load = mwh(site.solar), mwh(site.load)
    if not (site.grid or site.imported):
        if site.import_tariff is not None and not site.solar:
            notes.warn(
                "The site has no `solar` and no grid meter, so all charging is priced as imported. "
                "If it makes power of its own, name that column as `solar` under `site`."
            )
        return SiteFlows(load - solar + drawn, load - solar, solar, load)
    net = mwh(site.grid, one_way=False) * (1 if site.positive == "import" else -1)
    net += mwh(site.imported) - mwh(site.exported)
    implied = net - drawn + solar
    missed = np.abs(implied - load) if site.load else (-implied).clip(0)
    if site.solar and missed.sum() > BALANCE_SLACK * np.abs([net, drawn, solar, load]).sum():
        notes.warn(
            f"The site's meters do not balance: {energy(missed.sum())} is unexplained. The grid's "
            "meter was used. Check each `positive` and `unit`, and that no meter is missing."
        )
    known_load = load if site.load else implied if site.solar else None
    return SiteFlows(net, net - drawn, solar if site.solar else None, known_load)


def tariffs_of(
    site: Site, price_unit: str | None, steps: Steps, zone: str | None, notes: Notes
) -> tuple[Floats, Floats] | None:
    """The price of a MWh imported and of one exported, in each step."""
    if site.import_tariff is None or site.export_tariff is None:
        return None
    bought, sold = (
        _prices(tariff, price_unit, steps, zone)
        for tariff in (site.import_tariff, site.export_tariff)
    )
    for key, prices in (("import_tariff", bought), ("export_tariff", sold)):
        if (usual := np.median(prices)) > _DEAREST_TARIFF:
            notes.warn(
                f"`{key}` is taken as {usual / 1000:,.4g} of the currency for each kWh. If that is "
                "meant in pence or cents, divide it by 100. If per MWh, set `price_per: MWh`."
            )
    if zone == "UTC" and dict in (type(site.import_tariff), type(site.export_tariff)):
        notes.warn("The tariff's times are taken as UTC. For local time, set `timezone`.")
    return bought, sold


def price_of_storage(flows: SiteFlows, import_price: Floats, export_price: Floats) -> Floats:
    """In each step, the change of the bill for each MWh that the storage draws."""
    with_it, without = flows.net_mwh, flows.net_without_storage_mwh
    change = bill(with_it, import_price, export_price) - bill(without, import_price, export_price)
    one_side = np.where(with_it + without >= 0, import_price, export_price)
    return np.divide(change, with_it - without, out=one_side, where=with_it * without < 0)


def _flow(column: str, site: Site) -> Use:
    return Use(
        column, "site_register" if site.cumulative else "site", site.unit, site.blank_is_zero
    )


def _prices(tariff: Tariff, price_unit: str | None, steps: Steps, zone: str | None) -> Floats:
    if isinstance(tariff, str):
        return steps.values[Use(tariff, "tariff", price_unit)]
    per_mwh = 1 / scale((price_unit or "kWh").removeprefix("ct/"))
    if not isinstance(tariff, dict):
        return np.full(len(steps.hours), tariff * per_mwh)
    # A step in which the price changes has the mean of its minutes.
    first, end = steps.starts // 60, -(-steps.ends // 60)
    count = end - first
    opening = np.cumsum(count) - count
    minutes = np.repeat(first - opening, count) + np.arange(count.sum())
    day, minute = np.divmod(utc_to_local(minutes * 60, zone) // 60, 1440)
    month = day.astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12
    # 1 January 1970 was a Thursday.
    prices = prices_by_minute(tariff)[month, (day + 3) % 7, minute]
    return (np.add.reduceat(prices, opening) / count * per_mwh).round(9)
