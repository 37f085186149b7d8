"""What a warehouse holds."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from warehouse import reading, sql

Row = dict[str, Any]


@dataclass(frozen=True)
class Contents:
    # By the name in the study. A scenario with several parts is one entry.
    scenarios: dict[str, Row] = field(default_factory=dict)
    sweeps: dict[str, Row] = field(default_factory=dict)
    appraisals: dict[str, Row] = field(default_factory=dict)


def contents(path: Path) -> Contents:
    if not path.exists():
        return Contents()
    with reading.opened(path) as connection:
        return contents_of(connection)


def contents_of(connection: sql.Connection, database: str = "") -> Contents:
    raw = sql.name(database, "raw") if database else "raw"
    scenarios = sql.records(
        connection,
        f"""select study_scenario, study_file, source, input_hash, result_hash,
            count(*) as parts, max(built_at) as built_at
        from {raw}.runs group by all order by study_scenario""",
    )
    sweeps = sql.records(connection, f"from {raw}.sweeps order by sweep")
    # An earlier release wrote no such table.
    present = sql.tables(connection, database or sql.default_database(connection), "raw")
    query = f"from {raw}.appraisals order by appraisal"
    appraisals = sql.records(connection, query) if "appraisals" in present else []
    return Contents(
        {row["study_scenario"]: row for row in scenarios},
        {row["sweep"]: row for row in sweeps},
        {row["appraisal"]: row for row in appraisals},
    )


def settled_samples(path: Path, sweep: str) -> dict[int, str]:
    """The result hash of each sample that solving again would not change."""
    if not path.exists():
        return {}
    with reading.opened(path) as connection:
        query = f"""select sample, result_hash from marts.sweep_samples
            where sweep = {sql.text(sweep)} and status <> 'failed'"""
        return dict(connection.execute(query).fetchall())


def seconds_per_sample(path: Path, sweep: str) -> float | None:
    """What a worker took. A warehouse of format 1 has only the time of the solves."""
    with reading.opened(path) as connection:
        [(seconds,)] = connection.execute(f"""
            select coalesce(any_value(seconds_per_sample), avg(solve_seconds))
            from raw.sweeps join marts.sweep_samples using (sweep) where sweep = {sql.text(sweep)}
        """).fetchall()
    return None if seconds is None else float(seconds)
