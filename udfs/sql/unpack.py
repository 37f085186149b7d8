"""Read one run's Arrow values into the kernels' arrays, a block of steps at a time."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from udfs.kernels.arrays import NOISE_MW, Floats, Ints, Plants, Regions
from udfs.kernels.blocks import block_of, output_and_headroom
from udfs.kernels.fallback import stand_ins

_RATES = ("cost_per_mwh", "emissions_t_per_mwh")
# The carrier of a fallback that no plant could have been.
NO_CARRIER = "no plant"


class Series:
    """A column of series, each with one value per step or one for all."""

    def __init__(self, rows: pa.StructArray, name: str, steps: int) -> None:
        lists = rows.field(name)
        offsets = lists.offsets.to_numpy().astype(np.int64)
        lengths = np.diff(offsets)
        self._values = lists.values.to_numpy(zero_copy_only=False)
        if lists.null_count or not np.isin(lengths, (1, steps)).all():
            raise ValueError(f"every {name} series needs 1 or {steps} values")
        if np.isnan(self._values[offsets[0] : offsets[-1]]).any():
            raise ValueError(f"a {name} series has a missing value")
        self._starts, self._end, self._varies = offsets[:-1], offsets[-1], lengths > 1
        self.is_constant = not self._varies.any()
        self._repeated = np.empty((0, len(lengths)))

    def highest(self) -> Floats:
        """Of each row."""
        return np.maximum.reduceat(self._values[: self._end], self._starts)

    def __getitem__(self, steps: Ints) -> Floats:
        """Steps x rows, for consecutive steps. Blocks may share it, so it must not be changed."""
        if not self.is_constant:
            return block_of(self._values, self._starts, self._varies, steps[0], len(steps))
        if len(self._repeated) < len(steps):
            self._repeated = np.tile(self._values[self._starts], (len(steps), 1))
        return self._repeated[: len(steps)]


class DispatchArrays:
    """A dispatch with its names turned into numbers. Technologies are in the order of turns."""

    def __init__(self, dispatch: pa.StructScalar, technologies: list[str], derated: bool) -> None:
        regions, generators, fleets = (
            _rows(dispatch, name) for name in ("regions", "generators", "fleets")
        )
        self.hours = dispatch["hours"].values.to_numpy()
        self.cost_weight = dispatch["cost_weight"].values.to_numpy()
        self.technologies = technologies
        self.regions = regions.field("region").to_pylist()
        self.carriers = [*sorted(set(generators.field("carrier").to_pylist())), NO_CARRIER]
        self.generators = generators.field("generator").to_pylist()

        self._derated = derated
        self._region = _numbers(generators, "region", self.regions)
        self._carrier = _numbers(generators, "carrier", self.carriers[:-1])
        self._must_run = np.array(generators.field("is_must_run").to_pylist(), bool)
        self._fleet_region = _numbers(fleets, "region", self.regions)
        self._fleet_turn = _numbers(fleets, "technology", technologies)
        self._fallback = _numbers(regions, "fallback", [None, *self.generators]) - 1
        self._series = {
            field.name: Series(rows, field.name, len(self.hours))
            for rows in (regions, generators, fleets)
            for field in rows.type
            if pa.types.is_list(field.type) or pa.types.is_large_list(field.type)
        }
        self._ever_available = self._series["available_mwh"].highest() > 0
        self.has_constant_rates = all(self._series[name].is_constant for name in _RATES)

    def plants(self, steps: Ints) -> Plants:
        output, headroom = output_and_headroom(
            self._series["output_mwh"][steps],
            self._series["available_mwh"][steps],
            NOISE_MW * self.hours[steps],
        )
        if self._derated:
            headroom *= self._series["efficiency"][steps]
        cost, factor = (self._series[name][steps] for name in _RATES)
        return Plants(self._region, self._carrier, output, headroom, cost, factor, self._must_run)

    def region_arrays(self, steps: Ints, plants: Plants) -> Regions:
        return Regions(
            noise=NOISE_MW * self.hours[steps],
            demand=self._series["load_mwh"][steps] + self._series["losses_mwh"][steps],
            charged=self._moved("charged_mwh", steps),
            discharged=self._moved("discharged_mwh", steps),
            fallback=stand_ins(plants, self._fallback, self._ever_available),
        )

    def _moved(self, name: str, steps: Ints) -> Floats:
        moved = np.zeros((len(steps), len(self.regions), len(self.technologies)))
        energy = self._series[name][steps]
        energy = np.where(energy < NOISE_MW * self.hours[steps, None], 0.0, energy)
        moved[:, self._fleet_region, self._fleet_turn] = energy
        return moved


def _rows(dispatch: pa.StructScalar, name: str) -> pa.StructArray:
    rows = dispatch[name]
    return rows.values if rows.is_valid else pa.array([], rows.type.value_type)


def _numbers(rows: pa.StructArray, column: str, names: Sequence[str | None]) -> Ints:
    number = {name: position for position, name in enumerate(names)}
    try:
        return np.array([number[name] for name in rows.field(column).to_pylist()], np.int64)
    except KeyError as error:
        raise ValueError(f"the {column} {error} is not one of the run's") from None
