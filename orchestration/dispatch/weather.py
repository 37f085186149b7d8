"""Lays the years of a table over a network's snapshots, and has the network follow one."""

import calendar
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from cyclewise_text.wording import listed
from metered.files.zones import known_zone, local_to_utc
from metered.reading.profiles import Profiles
from metered.terms.arrays import Floats, Ints
from metered.terms.notes import length, moment
from orchestration.errors import StudyError
from orchestration.study.series_model import Series
from solver.description import Note, info, warning
from solver.errors import NetworkError
from solver.network.graphs import grouped
from solver.network.horizon import Asset
from solver.network.layout import Layout
from solver.scenario.edits import Edits
from solver.scenario.series import Shape, demands, follow_demand, follow_weather, followers

_DAY_S = 86400
_MOST_VALUES = 20_000_000


class Weather:
    """For one horizon. A snapshot takes the same date and time of day in the table's year."""

    def __init__(self, table: Profiles, keys: Series, layout: Layout) -> None:
        self._table, self._keys, self._layout = table, keys, layout
        self._starts = layout.timeline.starts_at.as_unit("s").asi8
        self._spans = _spans(self._starts, layout.horizon.duration_hours)
        first, last = pd.to_datetime(table.span, unit="s").year
        self._reached = range(first, last + 1)
        generators = layout.horizon.assets("Generator")
        regions = {load: layout.region_of[load["bus"]] for load in demands(layout)}
        self._loads = followers(keys.loads, regions, "load of electricity or region with one,")
        self._plants = followers(
            keys.availability, {each: each.label for each in generators}, "generators of carrier"
        )
        if keys.load and not self._loads:
            raise NetworkError("series: it has no load of electricity. Remove `load`.")

    def follow(self, year: int | None, edits: Edits) -> list[Note]:
        year, keeps_mean = self._covered(year), self._keys.level == "network"
        read = self._table.notes.severities
        notes = [info(text) if read[text] == "info" else warning(text) for text in read]
        text = f"{self._what_follows()} the year {year} of {self._table.source}"
        whole = _as_ranges([*self._whole_years])
        notes.append(info(text + f", scaled to keep their means over {whole}" * keeps_mean + "."))
        for column, loads in grouped((c, load) for load, c in self._loads.items()).items():
            follow_demand(edits, loads, self._shape(column, year), keeps_mean)
            notes += [] if keeps_mean else self._other_size(column, year, loads)
            notes += self._unlike_demand(column, year, loads)
        for column, plants in grouped((c, plant) for plant, c in self._plants.items()).items():
            shape = self._shape(column, year)
            if not keeps_mean and shape.ranked[0] > 1:
                raise StudyError(
                    f"{self._table.source}: column {column!r} reaches {shape.ranked[0]:g}, but "
                    "`level: table` needs shares of capacity. Divide it, or put % in its name."
                )
            if held := follow_weather(edits, plants, shape, keeps_mean):
                text = (
                    f"Scaled to the network's mean, {column!r} would exceed full capacity up to "
                    f"{held:.1%} of the time. It is held there, and raised at other times."
                )
                notes.append(warning(text) if held > 0.25 else info(text))
            notes += self._other_time_of_day(column, shape, plants)
        return [*notes, *self._of_calendar(year), *self._left_as_it_was()]

    @cached_property
    def _pieces(self) -> tuple[Ints, Ints, Floats]:
        """The steps, cut wherever a row of the table may end: middles, steps, shares of those."""
        starts, ends = self._starts, self._starts + self._spans
        columns = self._table.columns.values()
        size = min(3600, *(int(np.median(each.ends - each.starts)) for each in columns))
        first = starts[0] - (starts[0] - self._table.span[0]) % size
        if (count := (ends[-1] - first) // size * len(self._reached)) > _MOST_VALUES:
            raise StudyError(
                f"{self._table.source}: steps of {length(size)} make {count:,} values a column, "
                f"and the limit is {_MOST_VALUES:,}. Average the table to longer steps."
            )
        edges = np.unique(np.concatenate([starts, ends, np.arange(first, ends[-1], size)]))
        middles = (edges[:-1] + edges[1:]) // 2
        step = np.searchsorted(starts, middles, side="right") - 1
        inside = (step >= 0) & (middles < ends[step])
        return middles[inside], step[inside], (np.diff(edges) / self._spans[step])[inside]

    def _times_in(self, year: int) -> Ints:
        """Each piece's time in the table. Where that has no 29 February, the 28th comes twice."""
        middles = self._pieces[0]
        months = middles.astype("datetime64[s]").astype("datetime64[M]")
        within = middles - months.astype("datetime64[s]").astype(np.int64)
        moved = months + 12 * (year - self._layout.timeline.local_starts_at[0].year)
        times = moved.astype("datetime64[s]").astype(np.int64) + within
        is_leap_day = (months.astype(int) % 12 == 1) & (within >= 28 * _DAY_S)
        for month in np.unique(moved[is_leap_day]):
            noon = np.array([month.astype("datetime64[s]").astype(np.int64) + 57 * _DAY_S // 2])
            has_it = calendar.isleap(month.item().year) and not any(
                np.isnan(self._table.at(name, noon)).any() for name in self._table.columns
            )
            times -= _DAY_S * (is_leap_day & (moved == month) & (not has_it))
        if not (zone := self._keys.network_timezone) or self._layout.timeline.time_zone:
            return times
        if not self._table.is_utc:
            raise StudyError(
                f"{self._table.source}: its times have no zone, which network_timezone needs. "
                "Set `timezone` too."
            )
        # For the hour that clocks skip, the next one stands in.
        exact, later = (local_to_utc(times + shift, known_zone(zone)) for shift in (0, 3600))
        return exact.fill_null(later).to_numpy()

    @cached_property
    def _years(self) -> dict[int, dict[str, Floats]]:
        times = {year: self._times_in(year) for year in self._reached}
        return {y: {c: self._table.at(c, t) for c in self._table.columns} for y, t in times.items()}

    @cached_property
    def _whole_years(self) -> dict[int, dict[str, Floats]]:
        return {y: by for y, by in self._years.items() if not np.isnan([*by.values()]).any()}

    @cached_property
    def _ranked(self) -> dict[str, tuple[Floats, Floats]]:
        _, step, share = self._pieces
        weights = np.tile(share * self._layout.horizon.hours[step], len(self._whole_years))
        ranked = {}
        for column in self._table.columns:
            values = np.concatenate([by[column] for by in self._whole_years.values()])
            order = np.argsort(-values)
            ranked[column] = values[order], weights[order] / weights.sum()
        return ranked

    def _shape(self, column: str, year: int) -> Shape:
        _, step, share = self._pieces
        if not self._ranked[column][0].any() and self._keys.level == "network":
            raise StudyError(
                f"{self._table.source}: column {column!r} is zero at all of the network's times, "
                "so it cannot be scaled. Check its times, or set `level: table`."
            )
        values = self._whole_years[year][column]
        firsts = np.flatnonzero(np.diff(step, prepend=-1))
        return Shape(values, *self._ranked[column], lambda x: np.add.reduceat(x * share, firsts))

    def _covered(self, year: int | None) -> int:
        table, whole = self._table, [*self._whole_years]
        if year is None and len(whole) > 1:
            raise StudyError(
                f"{table.source} holds {_as_ranges(whole)}. Choose under series, such as "
                f"`year: {whole[-1]}` or `years: all`."
            )
        if (year := year or (whole or table.years())[0]) in whole:
            return year
        has = f"It has {_as_ranges(whole)} in full. " if whole else ""
        times, (first, last) = self._times_in(year), table.span
        lacks = {name: np.isnan(table.at(name, times)) for name in table.columns}
        column = max(lacks, key=lambda name: lacks[name].sum())
        missing = times[lacks[column]]
        if missing[0] < first or missing[-1] >= last:
            needed = " to ".join(moment(t, False)[:10] for t in times[[0, -1]])
            raise StudyError(
                f"{table.source} runs from {moment(first, table.is_utc)} to "
                f"{moment(last, table.is_utc)}, but for {year} the network needs {needed}. "
                f"{has}Choose another year, or complete the table."
            )
        _, step, share = self._pieces
        starts = table.columns[column].starts
        began = starts[np.searchsorted(starts, missing[0], side="right") - 1]
        total = length((share * self._spans[step])[lacks[column]].sum())
        raise StudyError(
            f"{table.source}: column {column!r} lacks {total} of {year}, first at "
            f"{moment(began, table.is_utc)}. Only gaps of up to "
            f"{length(self._keys.max_gap.total_seconds())} are filled. {has}Fill it in, choose "
            "another year, or set a longer `max_gap`."
        )

    def _what_follows(self) -> str:
        carriers = [f"the plants of {listed(each.label for each in self._plants)}"]
        parts = ["the loads"] * bool(self._loads) + carriers * bool(self._plants)
        text = " and ".join(parts)
        return f"T{text[1:]} follow"

    def _of_calendar(self, year: int) -> Iterator[Note]:
        table, horizon, times = self._table, self._layout.horizon, self._times_in(year)
        # A few hours of another year are what a time zone leaves.
        partial = [
            other
            for other, by in self._years.items()
            if other not in self._whole_years and np.isfinite([*by.values()]).mean() > 0.01
        ]
        if partial and self._keys.level == "network":
            yield info(f"{table.source} is incomplete in {_as_ranges(partial)}: not in the means.")
        if times[0] < table.span[0] or times[-1] >= table.span[1]:
            yield info(f"{table.source} stops hours short of {year}. The day beside stands in.")
        if not self._layout.timeline.is_real:
            yield warning("The snapshots have no dates, so they follow the table from 1 January.")
        if horizon.hours.sum() > 1.5 * self._spans.sum() / 3600:
            yield warning(
                f"The snapshots stand for {horizon.hours.sum():,.0f} hours, but take the weather "
                f"of {self._spans.sum() / 3600:,.0f}. In {year} those may not be typical."
            )
        if horizon.is_solved and any(each.is_extendable for each in horizon.assets("Generator")):
            yield info("Extendable capacities are planned anew by a solve for this year.")
        rows = max(int(np.median(each.ends - each.starts)) for each in table.columns.values())
        if rows > np.median(self._spans):
            text = f"{table.source} has a value every {length(rows)}, longer than the snapshots."
            yield (warning if rows > 3 * 3600 else info)(f"{text} Each holds until the next.")

    def _other_size(self, column: str, year: int, loads: list[Asset]) -> Iterator[Note]:
        old = sum(-each["sign"] * each.series("p_set").mean() for each in loads)
        if old and not 0.5 < (new := self._whole_years[year][column].mean()) / old < 2:
            yield warning(
                f"Column {column!r} has a mean of {new:,.4g} MW, and the loads that follow it had "
                f"{old:,.4g} MW. If it is not in MW, set `unit`."
            )

    def _unlike_demand(self, column: str, year: int, loads: list[Asset]) -> Iterator[Note]:
        """Zeros may stand for gaps, and a year in another unit shifts the mean of all."""
        means = {each: by[column].mean() for each, by in self._whole_years.items()}
        low, high = min(means, key=means.__getitem__), max(means, key=means.__getitem__)
        if means[high] > 2 * means[low]:
            yield warning(
                f"Column {column!r} has a mean of {means[low]:,.6g} in {low}, and of "
                f"{means[high]:,.6g} in {high}. Check that all years are in one unit."
            )
        zeros = self._times_in(year)[self._whole_years[year][column] == 0]
        if zeros.size and all(each.series("p_set").all() for each in loads):
            yield warning(
                f"Column {column!r} is zero on {moment(zeros[0], False)[:10]}, and the network's "
                "demand never was. If zeros stand for gaps, empty those cells."
            )

    def _other_time_of_day(self, column: str, shape: Shape, plants: list[Asset]) -> Iterator[Note]:
        """Sunshine shows whether the table and the network are on the same clock."""
        old = self._layout.horizon.dense(plants[0].series("p_max_pu"))
        old = old + sum(each.series("p_max_pu") for each in plants[1:])
        turn = np.exp(2j * np.pi * (self._starts % _DAY_S) / _DAY_S)
        both = (old, shape.step_means(shape.values))
        ours, theirs = (each @ turn / (each.sum() or 1) for each in both)
        weaker, stronger = sorted((abs(ours), abs(theirs)))
        if self._spans.max() > 6 * 3600:
            return
        # Over a day or two, wind too can peak at one time of day.
        if stronger > 0.6 and weaker < 0.2 and self._spans.sum() >= 7 * _DAY_S:
            yield warning(
                f"Only one of column {column!r} and the network's {plants[0].label!r} rises and "
                "sets like the sun. Check that `availability` pairs them as you mean."
            )
        if weaker > 0.5:
            late = np.angle(theirs / ours) * 12 / np.pi
            if abs(late) > 1.5:
                yield warning(
                    f"Column {column!r} peaks {abs(late):.1f} hours "
                    f"{'later' if late > 0 else 'earlier'} in the day than the network's "
                    f"{plants[0].label!r} did. Check `timezone` and `network_timezone`."
                )

    def _left_as_it_was(self) -> Iterator[Note]:
        """The inputs that still vary as in the network's own year."""
        horizon, kept = self._layout.horizon, defaultdict(list)
        replaced = {(load, "p_set") for load in self._loads}
        replaced |= {(each, f"p_{end}_pu") for each in self._plants for end in ("min", "max")}
        for component in ("Load", "Generator", "StorageUnit", "Store", "Link", "Line"):
            assets = horizon.network.components[component]
            outputs = assets.defaults.index[assets.defaults["status"] == "Output"]
            for attribute in (name for name in assets.dynamic if name not in outputs):
                for asset in horizon.assets(component):
                    varies = asset.has_series(attribute) and np.ptp(asset.series(attribute)) > 0
                    if varies and (asset, attribute) not in replaced:
                        kept[attribute].append(asset.label)
        if kept:
            named = "; ".join(f"{attribute} of {listed(of, 5)}" for attribute, of in kept.items())
            yield warning(f"These still follow the network's own year: {named}.")


def _spans(starts: Ints, duration_hours: Floats) -> Ints:
    """Seconds that each snapshot covers. One that also stands for others covers the usual step."""
    stated = np.maximum(np.round(duration_hours * 3600), 1).astype(np.int64)
    if len(starts) == 1:
        return stated
    distance = np.diff(starts)
    is_in_full = np.append(stated[:-1] == distance, stated[-2] == distance[-1])
    usual = np.minimum(np.append(distance, distance[-1]), int(np.median(distance)))
    return np.where(is_in_full, stated, np.minimum(stated, usual))


def _as_ranges(years: list[int]) -> str:
    runs = np.split(np.array(years), np.flatnonzero(np.diff(years) != 1) + 1)
    return ", ".join(f"{run[0]}" + f"-{run[-1]}" * (len(run) > 1) for run in runs)
