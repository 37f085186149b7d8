"""The dispatches that an output folder keeps: what they are for, and deleting them."""

import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from orchestration.study import hashing
from warehouse import reading, sql
from warehouse.contents import contents_of
from warehouse.folder import Folder


@dataclass(frozen=True)
class CachedItem:
    path: Path
    size_bytes: int
    # Such as "scenario 'ours'". None if nothing in the warehouse comes from it.
    user: str | None


def samples_of(sweep: str) -> str:
    """The name of a sweep's private folder."""
    return f"samples/{hashing.of_values(sweep)}"


def projects_of(appraisal: str) -> str:
    """The name of an appraisal's private folder."""
    return f"samples/{hashing.of_values(appraisal, 'appraisal')}"


def entries(folder: Folder) -> Iterator[CachedItem]:
    users = _users(folder) if folder.warehouse.exists() else {}
    for kind in ("solves", "samples"):
        for path in sorted(folder.path.glob(f".cyclewise/{kind}/[!.]*")):
            files = [file for file in (path, *path.rglob("*")) if file.is_file()]
            user = users.get(f"{kind}/{path.stem.partition('-')[0]}")
            yield CachedItem(path, sum(file.stat().st_size for file in files), user)


def delete(paths: Iterable[Path]) -> None:
    for path in list(paths):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def _users(folder: Folder) -> dict[str, str]:
    with reading.opened(folder.warehouse) as connection:
        runs = sql.records(connection, "from raw.runs")
        held = contents_of(connection)
    return {
        **{f"solves/{run.get('solve_key')}": f"scenario {run['study_scenario']!r}" for run in runs},
        **{samples_of(name): f"sweep {name!r}" for name in held.sweeps},
        **{projects_of(name): f"appraisal {name!r}" for name in held.appraisals},
    }
