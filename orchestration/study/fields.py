"""Kinds of value that several parts of a study share."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

_DAYS_PER = {"h": 1 / 24, "hour": 1 / 24, "d": 1.0, "day": 1.0, "w": 7.0, "week": 7.0}


class Block(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def as_days(value: Any) -> float:
    found = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([a-z]+?)s?", str(value).strip().lower())
    if not found or found[2] not in _DAYS_PER or float(found[1]) == 0:
        raise ValueError(f"{value!r} is not a length of time. Write it as 1 day or 2 weeks")
    return float(found[1]) * _DAYS_PER[found[2]]


def _printable(name: str) -> str:
    if not name.strip() or re.search(r"[\x00-\x1f\x7f]", name):
        raise ValueError(f"{name!r} cannot be a name. Use one line of visible text")
    return name


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Name = Annotated[str, AfterValidator(_printable)]
Names = Annotated[tuple[str, ...], BeforeValidator(_as_list)]
OneOrMore = BeforeValidator(_as_list)
Days = Annotated[float, BeforeValidator(as_days)]
Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
