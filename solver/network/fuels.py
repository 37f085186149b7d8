"""Traces the cost and CO2 of fuel to the converters that burn it.

Buses that pipelines join form a pool. What is drawn from a pool bears the mean of what fed it,
weighted by the energy fed over the whole dispatch. Electricity feeds it for nothing, because what
a converter draws from the grid is load, whose cost and CO2 are counted where it was generated.
"""

from dataclasses import dataclass

from solver.network import factors
from solver.network.converters import Converter, Port, dispatch_mw, most_pu
from solver.network.factors import Factor
from solver.network.graphs import connected, grouped
from solver.network.horizon import ONE, ZERO, Asset, Series, positive, ratio, total
from solver.network.storage import WithStorage

_NOISE_MWH = 1e-4


@dataclass(frozen=True)
class Burden:
    """What comes with one MWh."""

    cost: Series
    emissions_t: Series
    # The parts of emissions_t that the pool's own sources state: all of them, and its Stores.
    at_source_t: Series
    at_store_t: Series
    is_stated: bool = False
    is_nan: bool = False

    def __add__(self, other: "Burden") -> "Burden":
        return Burden(
            self.cost + other.cost,
            self.emissions_t + other.emissions_t,
            self.at_source_t + other.at_source_t,
            self.at_store_t + other.at_store_t,
            self.is_stated or other.is_stated,
            self.is_nan or other.is_nan,
        )

    def times(self, mwh: Series) -> "Burden":
        parts = (self.cost, self.emissions_t, self.at_source_t, self.at_store_t)
        cost, emissions, at_source, at_store = (part * mwh for part in parts)
        return Burden(cost, emissions, at_source, at_store, self.is_stated, self.is_nan)


_NOTHING = Burden(ZERO, ZERO, ZERO, ZERO)


class Fuels:
    def __init__(self, read: WithStorage, ignored: set[Asset]) -> None:
        self._read = read
        self._sectors = sectors = read.sectors
        pipes = [each.ends for each in sectors.conversion if self.is_pipeline(each)]
        self._pool = connected(filter(sectors.is_other_sector, sectors.carriers), pipes)
        assets = read.horizon.assets("Generator", "StorageUnit", "Store")
        inside = [each for each in assets if each["bus"] in self._pool and each not in ignored]
        # Whatever brings energy into another sector from outside the network.
        self.sources = list(filter(_is_source, inside))
        self._sources = grouped((self._pool[each["bus"]], each) for each in self.sources)
        ports = [p for each in sectors.conversion if not self.is_pipeline(each) for p in each.ports]
        self._feeds = grouped((self._pool.get(port.bus), port) for port in ports if port.can_feed)
        self._burdens: dict[str, Burden] = {}

    def is_pipeline(self, converter: Converter) -> bool:
        one, other = converter.ends
        same = self._sectors.commodity(one) == self._sectors.commodity(other)
        return same and self._sectors.is_other_sector(one) and self._sectors.is_other_sector(other)

    def source_carrier(self, source: Asset) -> str:
        return source.text("carrier") or self._sectors.carriers[source["bus"]]

    def source_factor(self, source: Asset) -> Factor:
        carrier = self.source_carrier(source)
        factor = factors.source_factor(source, carrier, self._read.settings.emission_factors)
        # A column that the power stations fill in is naturally blank for other sectors.
        in_column = factor.is_nan and source.table.column("co2_emissions")
        return factors.carrier_factor(source, carrier) if in_column else factor

    def fuel_ports(self, port: Port) -> list[Port]:
        return [other for other in port.opposite if other.bus in self._pool]

    def fuel(self, port: Port) -> Burden:
        """The burden of the fuel behind each MWh that the port feeds."""
        shares = {inlet: abs(ratio(inlet.gain, port.gain)) for inlet in self.fuel_ports(port)}
        return sum((self._at(inlet).times(mwh) for inlet, mwh in shares.items()), _NOTHING)

    def drawn(self, converter: Converter) -> Burden:
        """The burden of the fuel behind each unit of forward flow."""
        inlets = [port for port in converter.ports if port.bus in self._pool and port.mean_gain < 0]
        return sum((self._at(inlet).times(-inlet.gain) for inlet in inlets), _NOTHING)

    def vented_t(self, converter: Converter) -> Series | None:
        """CO2 sent to an atmosphere bus per unit of flow, if the converter has such a port."""
        vents = [port.gain for port in converter.ports if port.bus in self._sectors.atmosphere]
        return total(vents) if vents else None

    def output(self, port: Port) -> Burden:
        """The burden of each MWh that the port feeds, the converter's own included."""
        fuel = self.fuel(port)
        cost = fuel.cost + ratio(port.asset.series("marginal_cost"), port.gain)
        vented = self.vented_t(port.converter)
        if vented is None:
            return Burden(cost, fuel.emissions_t, ZERO, ZERO, fuel.is_stated, fuel.is_nan)
        # The port and the fuel's carrier describe the same CO2.
        emissions = fuel.emissions_t - fuel.at_source_t + ratio(vented, port.gain)
        return Burden(cost, emissions, ZERO, ZERO, True)

    def _at(self, inlet: Port) -> Burden:
        pool = self._pool[inlet.bus]
        if pool not in self._burdens:
            self._burdens[pool] = _NOTHING  # ends a loop of conversions
            self._burdens[pool] = self._mix(pool)
        return self._burdens[pool]

    def _mix(self, pool: str) -> Burden:
        energy = self._read.horizon.energy_mwh
        sources = [(dispatch_mw(s) * s["sign"], self._of_source(s)) for s in self._sources[pool]]
        feeds = [(positive(port.injection_mw), self.output(port)) for port in self._feeds[pool]]
        used = [(energy(mw), burden) for mw, burden in sources + feeds if energy(mw) > _NOISE_MWH]
        # A pool that was never drawn on takes the mean of what could have fed it.
        used = used or [(1.0, burden) for _, burden in sources or feeds]
        fed = sum(mwh for mwh, _ in used)
        return sum((burden.times(ONE * mwh / fed) for mwh, burden in used), _NOTHING)

    def _of_source(self, source: Asset) -> Burden:
        factor = self.source_factor(source)
        cost = source.series("marginal_cost") / source["sign"]
        at_store = factor.t_per_mwh if source.component == "Store" else ZERO
        is_stated = factor.origin != factors.NONE
        return Burden(cost, factor.t_per_mwh, factor.t_per_mwh, at_store, is_stated, factor.is_nan)

    def is_only_from_grid(self, inlet: Port, passed: frozenset[str] = frozenset()) -> bool:
        """Whether all that the inlet draws was electricity before."""
        pool = self._pool[inlet.bus]
        if pool in passed:
            return True
        if any(each.component == "Generator" for each in self._sources[pool]):
            return False
        return bool(self._feeds[pool]) and all(
            self.is_only_from_grid(upstream, passed | {pool})
            for feed in self._feeds[pool]
            for upstream in self.fuel_ports(feed)[:1]
        )


def _is_source(asset: Asset) -> bool:
    if asset.component == "Generator":
        return asset.can_run and bool(most_pu(asset, ONE * asset["sign"]).any())
    if asset.component == "StorageUnit":
        stocked = asset["state_of_charge_initial"] > 0 and not asset["cyclic_state_of_charge"]
        return bool(stocked or asset.series("inflow").any())
    stocked = asset["e_initial"] > 0 or asset.series("e_min_pu").min() < 0
    return bool(stocked and not asset["e_cyclic"])
