"""A tariff by time of day, and the times in which each of its prices holds."""

import calendar
import re
from collections.abc import Mapping

import numpy as np

from metered.terms.arrays import Flags, Floats

_REST = ("otherwise", "other", "else", "default")
_DAYS = [name.lower() for name in calendar.day_abbr]
_MONTHS = [name.lower() for name in calendar.month_abbr[1:]]
_CLOCK = r"(\d\d?)(?:[:.](\d\d))? ?([ap]m)?"
_TO = r" ?(?:[-–]|to) ?"


def prices_by_minute(tariff: Mapping[str, float]) -> Floats:
    """Months x days of the week x minutes of the day. The first window that fits sets a price."""
    prices = np.full((12, 7, 1440), np.nan)
    for window in sorted(tariff, key=lambda window: window.lower() in _REST):
        free = _times_of(window) & np.isnan(prices)
        if not free.any() and window.lower() not in _REST:
            raise ValueError(f"{window!r} lies within the times before it. Put it first")
        prices[free] = tariff[window]
    if len(open_times := np.argwhere(np.isnan(prices))):
        month, day, minute = open_times[0]
        raise ValueError(
            f"no price holds at {minute // 60:02}:{minute % 60:02} on a {calendar.day_name[day]} "
            f"in {calendar.month_name[month + 1]}. Add one, or `otherwise` for all other times"
        )
    return prices


def _times_of(window: str) -> Flags:
    """Such as '00:30-04:30' or 'Jun-Sep Mon-Fri 16:00-21:00'. A range may wrap round."""
    text = window.lower().replace("weekdays", "mon-fri").replace("weekends", "sat-sun")
    text = "" if text in _REST else text
    chosen = []
    for names in (_MONTHS, _DAYS):
        name = rf"({'|'.join(names)})[a-z]*"
        pattern = rf"\b{name}(?:{_TO}{name})?"
        ranges = [
            _wrapping(names.index(first), names.index(last or first) + 1, len(names))
            for first, last in re.findall(pattern, text)
        ]
        chosen.append(np.any(ranges, axis=0) if ranges else np.ones(len(names), bool))
        text = re.sub(pattern, "", text)
    minutes = np.ones(1440, bool)
    if text := text.strip(" ,"):
        match = re.fullmatch(_CLOCK + _TO + _CLOCK, text)
        ends = [_minute(*match.groups()[at : at + 3]) for at in (0, 3)] if match else []
        if not match or max(ends) > 1440 or bool(match[3]) != bool(match[6]):
            raise ValueError(
                f"{window!r} is no range of times. Write 00:30-04:30, Mon-Fri 16:00-19:00, "
                "Jun-Sep 16:00-21:00 or otherwise"
            )
        minutes = _wrapping(ends[0], ends[1], 1440)
    return chosen[0][:, None, None] & chosen[1][:, None] & minutes


def _minute(hour: str, minute: str | None, half: str | None) -> int:
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    return hours * 60 + int(minute or 0) if int(minute or 0) < 60 else 10**4


def _wrapping(start: int, end: int, count: int) -> Flags:
    return (np.arange(count) - start) % count < ((end - start) % count or count)
