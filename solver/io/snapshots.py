"""Reads snapshots: labels as dates, and which row of a sheet's time series belongs to which."""

import re
import warnings
from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.tseries.api import guess_datetime_format

from solver.errors import NetworkError
from solver.io.sheet import Sheet

_WEIGHTS = ("objective", "stores", "generators", "weightings")
_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/., ]+\d{1,4}")
UTC_OFFSET = re.compile(r":\d\d(\.\d+)? ?(Z|[+-]\d\d(:?\d\d)?)$")


class Snapshots:
    def __init__(self, sheet: Sheet, has_weights: bool = True) -> None:
        """Without `has_weights`, `sheet` is a time series that stands in for the snapshots."""
        if not len(sheet.cells):
            raise NetworkError(f"{sheet.title} lists no snapshots.")
        columns = {name.lower(): at for at, name in enumerate(sheet.header) if has_weights}
        label_column = columns.get("timestep", columns.get("snapshot", 0))
        keys = sheet.texts(0)
        is_numbered = label_column > 0 and sorted(keys) == sorted(_positions(len(keys)))
        order = np.argsort([int(key) for key in keys]) if is_numbered else np.arange(len(keys))
        labels = sheet.texts(label_column)
        if "" in labels:
            sheet.refuse(labels.index(""), label_column, "is not a snapshot")
        self.labels = [labels[row] for row in order]
        self.table = pd.DataFrame(
            {name: sheet.numbers(columns[name])[order] for name in _WEIGHTS if name in columns},
            index=pd.RangeIndex(len(order)),
        )
        if "period" in columns:
            self.table["period"] = sheet.numbers(columns["period"])[order].astype(int)
        self.table["timestep" if "period" in columns else "snapshot"] = _typed(self.labels)

    def rows_of(self, sheet: Sheet) -> NDArray[np.intp]:
        """Which row of a time series belongs to each snapshot. PyPSA goes by position alone."""
        keys = sheet.texts(0)
        if len(keys) != len(self.labels):
            raise NetworkError(
                f"{sheet.title} has {len(keys):,} rows for {len(self.labels):,} snapshots. "
                "Give it one row for each."
            )
        in_order = np.arange(len(keys))
        if keys == self.labels:
            return in_order
        for wanted in (self.labels, _positions(len(keys))):
            if (rows := _find(wanted, pd.Index(keys))) is not None:
                return rows
        ours, theirs = date_readings(pd.Index(self.labels)), date_readings(pd.Index(keys))
        for wanted_dates, dates in product(ours, theirs):
            if (rows := _find(wanted_dates, dates)) is not None:
                return rows
        # Profiles often come from another year, which is sound as long as they run forwards.
        runs_forwards = any(dates.is_monotonic_increasing for dates in theirs)
        if theirs and not runs_forwards and "period" not in self.table:
            raise NetworkError(
                f"the dates in {sheet.title} are out of order and are not the snapshots. "
                "Give it the snapshots' dates."
            )
        return in_order


def _positions(count: int) -> list[str]:
    return [str(position) for position in range(count)]


def _find(wanted: Sequence[str] | pd.Index, keys: pd.Index) -> NDArray[np.intp] | None:
    if not keys.is_unique:
        return None
    rows = keys.get_indexer(wanted)
    return rows if (rows >= 0).all() and len(set(rows)) == len(rows) else None


def _typed(labels: list[str]) -> pd.Index:
    """Whole numbers, or dates where they can be read in one way only. Anything else stays text."""
    if all(label.isdecimal() for label in labels):
        return pd.Index([int(label) for label in labels])
    readings = date_readings(pd.Index(labels))
    return readings[0] if len(readings) == 1 and readings[0].tz is None else pd.Index(labels)


def date_readings(labels: pd.Index) -> list[pd.DatetimeIndex]:
    """Each way of reading all labels as dates, month first before day first."""
    if isinstance(labels, pd.PeriodIndex):
        labels = labels.to_timestamp()
    if isinstance(labels, pd.DatetimeIndex):
        return [] if labels.hasnans else [labels]
    texts = [str(label).strip() for label in labels]
    if not texts or not _DATE.match(texts[0]):
        return []
    orders = (False,) if texts[0][:4].isdecimal() else (False, True)
    with warnings.catch_warnings(action="ignore"):
        layouts = [guess_datetime_format(texts[0], dayfirst=order) for order in orders]
        readings = [_parse(texts, layout or "ISO8601", False) for layout in layouts]
        if all(dates is None for dates in readings):
            readings = [_parse(texts, "mixed", day_first) for day_first in orders]
    found = [dates for dates in readings if dates is not None]
    return found[:1] if found and found[0].equals(found[-1]) else found


def _parse(texts: list[str], layout: str, day_first: bool) -> pd.DatetimeIndex | None:
    in_utc = bool(UTC_OFFSET.search(texts[0]))
    try:
        dates = pd.to_datetime(texts, format=layout, dayfirst=day_first, utc=in_utc)
    except (ValueError, OverflowError):
        return None
    # Reading label by label swaps day and month wherever the order asked for fails.
    if dates.hasnans or (layout == "mixed" and not dates.is_monotonic_increasing):
        return None
    # Spreadsheets hold times as fractions of a day, and miss the hour by a millisecond.
    return dates.round("s")
