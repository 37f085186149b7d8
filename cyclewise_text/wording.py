"""Pieces of messages: lists, counts and "did you mean"."""

from collections.abc import Iterable
from difflib import get_close_matches

# The words by which the note on a built-in network's made-up series is known.
SYNTHETIC = "of this built-in network are synthetic"


def listed(names: Iterable[object], most: int = 8) -> str:
    """The distinct names in quotes, cut short if there are many."""
    distinct = list(dict.fromkeys(str(name) for name in names))
    text = ", ".join(f"'{name}'" for name in distinct[:most]) or "none"
    more = len(distinct) - most
    return f"{text} and {more:,} more" if more > 0 else text


def counted(number: int, noun: str, plural: str = "") -> str:
    """Such as '1 cycle' or '1,200 cycles'. Give `plural` where adding an s will not do."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def plain(name: str) -> str:
    """A name without what people vary: letter case and word separators."""
    return name.strip().casefold().replace("-", "_").replace(" ", "_")


def closest(name: str, choices: Iterable[str], likeness: float = 0.72) -> str | None:
    """The choice that `name` may be a misspelling of."""
    by_plain = {plain(choice): choice for choice in choices}
    matches = get_close_matches(plain(name), by_plain, n=1, cutoff=likeness)
    return by_plain[matches[0]] if matches else None


def suggestion(
    name: str, choices: Iterable[str], lead_in: str = "The network has", most: int = 8
) -> str:
    """A sentence, with a leading space, that offers the closest choice or else all of them."""
    choices = list(choices)
    match = closest(name, choices, likeness=0.66)
    return f" Did you mean '{match}'?" if match else f" {lead_in} {listed(choices, most)}."
