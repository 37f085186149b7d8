"""The numeric columns of a draft's files, each with what it seems to hold."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from metered.drafting.groups import is_running_total
from metered.drafting.layout import FileGroup
from metered.drafting.roles import FLOWS, Role
from metered.files.header import fold
from metered.files.times import usual_step
from metered.terms import units
from metered.terms.arrays import Floats

_IDLE = "always zero or blank"


@dataclass(eq=False)
class DraftedColumn:
    group: FileGroup
    # As in the file, without a prefix.
    written: str
    role: Role | None
    technology: str | None
    # In the file's unit, for the rows that have any reading.
    values: Floats
    seconds: np.ndarray
    # Why it is left out, where its name does not make that plain.
    reason: str = ""
    # What the draft uses it for.
    uses: tuple[str, ...] = ()
    # What a positive reading means, where its name says so or a balance proves it.
    positive: str | None = None

    @property
    def name(self) -> str:
        return self.group.prefix + self.written

    @property
    def heading(self) -> str:
        return self.group.headings[self.written]

    @property
    def unit(self) -> str:
        stated = self.group.keys.get("unit")
        return units.mentioned(self.heading) or (stated.working_value if stated else "MW")

    @property
    def is_export(self) -> bool:
        pattern = self.group.export.exported
        return bool(pattern and re.search(pattern, self.written, re.IGNORECASE))

    @property
    def is_running_total(self) -> bool:
        return is_running_total(self.values)

    @property
    def hours(self) -> Floats:
        """The time that each row stands for."""
        usual = max(usual_step(self.seconds), 1)
        distances = np.diff(self.seconds, append=self.seconds[-1] + usual)
        return (
            distances if "hold" in self.group.keys else distances.clip(1, max(usual, 3600))
        ) / 3600

    @property
    def mw(self) -> Floats:
        """Blanks are zero, or in a log the value before."""
        values = self.values
        if "hold" in self.group.keys:
            values = values[np.maximum.accumulate(np.arange(len(values)) * ~np.isnan(values))]
        scaled = np.nan_to_num(values) * units.scale(self.unit)
        return scaled / self.hours.clip(1e-6) if units.is_energy(self.unit) else scaled

    @property
    def flow_mw(self) -> Floats:
        """As `mw`, but of a running total its rise."""
        if not self.is_running_total:
            return self.mw
        known = ~np.isnan(self.values)
        total = np.interp(self.seconds, self.seconds[known], self.values[known])
        return np.diff(total, append=total[-1]).clip(0) * units.scale(self.unit) / self.hours

    @property
    def is_signed(self) -> bool:
        """A trickle the other way is a station's own use."""
        out, taken = self.mw.clip(0).sum(), (-self.mw).clip(0).sum()
        return bool(min(out, taken) > 0.05 * max(out, taken))

    @property
    def fate(self) -> str:
        if self.uses:
            return " and ".join(self.uses)
        return f"left out, as {self.reason or ('not supply' if self.role else 'not recognised')}"

    def use(self, purpose: str, keep_role: bool = False) -> None:
        self.uses, self.role = (*self.uses, purpose), self.role if keep_role else "used"

    def set_aside(self, reason: str) -> None:
        self.role, self.reason = "used" if self.uses else "aside", reason


def drafted_columns(groups: Sequence[FileGroup]) -> list[DraftedColumn]:
    """Files that follow each other may share a name. The first in which it runs speaks for all."""
    columns: dict[str, DraftedColumn] = {}
    for group in groups:
        export = group.export
        roles = {name: export.role_of(name, heading) for name, heading in group.headings.items()}
        if group.prefix and not export.prefix:
            roles = {
                name: export.role_of(group.prefix + name, h) for name, h in group.headings.items()
            }
        read = [name for name, (role, _) in roles.items() if role not in ("aside", None)]
        rows = (
            ~np.isnan(group.values.select(read or list(roles)).to_numpy()).all(axis=1)
            if roles
            else []
        )
        mark = export.superseded_by
        is_corrected = mark and any(mark in n and role == "fuel" for n, (role, _) in roles.items())
        for name, (role, technology) in roles.items():
            values = group.values[name].to_numpy()[rows]
            column = DraftedColumn(group, name, role, technology, values, group.seconds[rows])
            if is_corrected and role in (*FLOWS, "fuel") and _is_superseded(column, roles):
                column.role = "aside"
            elif _holds_times(column):
                column.set_aside("it holds times")
            elif role in (*FLOWS, "fuel", None) and not np.nan_to_num(values).any():
                column.set_aside(_IDLE)
            earlier = columns.get(fold(column.name))
            if not earlier or (earlier.reason == _IDLE and column.role != "aside"):
                columns[fold(column.name)] = column
    _find_signed(list(columns.values()))
    return list(columns.values())


def _holds_times(column: DraftedColumn) -> bool:
    """Such as the end of each step, in Unix seconds or milliseconds."""
    misses = (np.abs(column.values / per - column.seconds) for per in (1, 1000))
    return len(column.values) > 0 and any((miss < 2 * 86400).all() for miss in misses)


def _find_signed(columns: list[DraftedColumn]) -> None:
    """A column that is named for one direction has both, if it is signed and stands alone."""
    one_way = [column for column in columns if column.role in ("charge", "discharge")]
    for column in one_way:
        roles = {other.role for other in one_way if other.technology == column.technology}
        if column.is_signed and not {"charge", "discharge"} <= roles:
            column.role, column.positive = "power", column.role


def _is_superseded(column: DraftedColumn, names: Collection[str]) -> bool:
    """Fuels are not matched by name, as a corrected one may be spelt differently."""
    mark = column.group.export.superseded_by or ""
    return column.written + mark in names if column.is_export else mark not in column.written


def blanks_are_zeros(column: DraftedColumn, opposite: DraftedColumn | None = None) -> bool:
    """Whether the file shows that a blank means no flow. Otherwise it is a gap."""
    blank, size = np.isnan(column.values), np.abs(column.values)
    if "hold" in column.group.keys or not blank.any() or blank.all():
        return False
    known = np.flatnonzero(~blank)
    if not blank[known[0] : known[-1]].any() and np.ptp(column.seconds) > 86400:
        # A plant or link that opens or closes is idle for a day. Less could be solar's night.
        ends = [at for at, is_blank in ((known[0], blank[0]), (known[-1], blank[-1])) if is_blank]
        days = (size[np.abs(column.seconds - column.seconds[at]) < 86400] for at in ends)
        return all(np.nanmax(day) <= 0.01 * np.nanmax(size) for day in days)
    if opposite is not None and opposite.group is column.group:
        # Each direction is blank while the other runs.
        running = np.nan_to_num(opposite.values) != 0
        return bool(running.any() and blank[running].mean() > 0.5)
    if blank.mean() < 0.05 or (size == 0).sum() > 0.2 * blank.sum():
        return False
    # It is never written as zero, and it fades into its blanks, as solar does at dusk.
    beside = ~blank & (np.roll(blank, 1) | np.roll(blank, -1))
    # Beside an outage, readings are like any others.
    return bool(beside.sum() >= 6 and np.quantile(size[beside], 0.8) <= 0.5 * np.nanmedian(size))
