"""What is known of each operator's export. The knowledge itself is in exports.yml."""

import re
from functools import cache
from pathlib import Path
from typing import Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict, Field

from metered.drafting.roles import Role, role_of, technology_of
from metered.files.cells import Cells

_ROWS_WITH_HEADERS = 20


class KnownExport(BaseModel):
    """Only `name` and `headers` are needed. What is not stated is found as for any file."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str = ""
    # Each must match a whole cell near the top, and `file` a part of the file's name.
    headers: tuple[str, ...] = ()
    file: str = ""
    # Layout keys of the study. `timezone` is that of the stamps.
    layout: dict[str, Any] = Field(default_factory=dict)
    # Units that it may have, where no column says. The first that suits a house is taken.
    units: tuple[str, ...] = ()
    # The zone of its days and months, if not that of the stamps; or zones with their areas.
    local_zone: str | None = None
    local_zone_by_area: dict[str, list[str]] = Field(default_factory=dict)
    currency: str | None = None
    prefix: str = ""
    # Patterns for columns. Storage is by technology and role; a signal has `unit` and `kind` too.
    storage: dict[str, dict[Role, str]] = Field(default_factory=dict)
    signal: dict[str, str] = Field(default_factory=dict)
    price: str | None = None
    # Keys of the study that give the price's unit, where its column does not.
    price_keys: dict[str, Any] = Field(default_factory=dict)
    exported: str | None = None
    ignore: str | None = None
    # The role of every column that is named like storage.
    storage_is: Literal["charge", "discharge"] | None = None
    # Where columns have this after their names, those without it are left out.
    superseded_by: str | None = None
    # One site's meters, so that its solar and imports are no fuel mix.
    is_site: bool = False
    # The file that has the other direction of its storage.
    other_half: str | None = None
    # A sentence for the draft.
    check: str | None = None

    def role_of(self, name: str, heading: str) -> tuple[Role | None, str | None]:
        """A column's role, and its technology if it is storage."""

        def fits(pattern: str | None) -> bool:
            return bool(pattern and re.search(pattern, name, re.IGNORECASE))

        for technology, roles in self.storage.items():
            for role, pattern in roles.items():
                if fits(pattern):
                    return role, technology
        if self.storage_is and technology_of(name):
            return self.storage_is, technology_of(name)
        stated: tuple[tuple[Role, str | None], ...] = (
            ("signal", self.signal.get("column")),
            ("price", self.price),
            ("fuel", self.exported),
            ("aside", self.ignore),
        )
        found = next((role for role, pattern in stated if fits(pattern)), None)
        return found or role_of(name, heading), technology_of(name)


UNKNOWN = KnownExport()


def recognise(grids: list[Cells], file_name: str) -> KnownExport:
    tops = [set(grid.top.drop("row").head(_ROWS_WITH_HEADERS).unpivot()["value"]) for grid in grids]
    for export in known_exports():
        patterns = [re.compile(header, re.IGNORECASE) for header in export.headers]
        fits = any(all(any(map(p.fullmatch, cells)) for p in patterns) for cells in tops)
        if fits and re.search(export.file, file_name, re.IGNORECASE):
            return export
    return UNKNOWN


@cache
def known_exports() -> list[KnownExport]:
    text = Path(__file__).with_name("exports.yml").read_text(encoding="utf-8")
    return [KnownExport(**entry) for entry in yaml.safe_load(text)]
