"""What was assumed on reading, kept for the user, and how messages write times."""

import numpy as np

from cyclewise_text.wording import counted


class Notes:
    """Sentences with their severity, each once and in the order made."""

    def __init__(self) -> None:
        self.severities: dict[str, str] = {}

    def info(self, note: str) -> None:
        self.severities[note] = "info"

    def warn(self, note: str) -> None:
        self.severities[note] = "warning"


def length(seconds: float) -> str:
    for noun, size in (("day", 86400), ("hour", 3600), ("minute", 60)):
        if seconds >= size:
            return f"{seconds / size:.4g} {noun}{'' if seconds == size else 's'}"
    return counted(int(seconds), "second")


def energy(mwh: float) -> str:
    return f"{mwh * 1000:,.4g} kWh" if mwh < 1 else f"{mwh:{',.0f' if mwh >= 100 else '.3g'}} MWh"


def power(mw: float) -> str:
    return energy(mw).removesuffix("h")


def moment(seconds: int, is_utc: bool) -> str:
    text = str(np.datetime64(int(seconds), "s").astype("datetime64[m]")).replace("T", " ")
    return text + " UTC" if is_utc else text
