"""What was assumed on reading, kept for the user, and the wording that messages share."""

import difflib
from collections.abc import Iterable

import numpy as np


class Notes:
    """Sentences with their severity, each once and in the order made."""

    def __init__(self) -> None:
        self.severities: dict[str, str] = {}

    def info(self, note: str) -> None:
        self.severities[note] = "info"

    def warn(self, note: str) -> None:
        self.severities[note] = "warning"


def listed(names: Iterable[str], most: int = 25) -> str:
    quoted = [repr(name) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def choices(typed: str, names: list[str]) -> str:
    close = difflib.get_close_matches(typed, names, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"There are: {listed(names)}."


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def length(seconds: float) -> str:
    for noun, size in (("day", 86400), ("hour", 3600), ("minute", 60)):
        if seconds >= size:
            return f"{seconds / size:.4g} {noun}{'' if seconds == size else 's'}"
    return counted(int(seconds), "second")


def moment(seconds: int, is_utc: bool) -> str:
    text = str(np.datetime64(int(seconds), "s").astype("datetime64[m]")).replace("T", " ")
    return text + " UTC" if is_utc else text
