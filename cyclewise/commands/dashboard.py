"""`cyclewise dashboard`: a bundle that Apache Superset imports."""

import shlex
from pathlib import Path, PurePosixPath, PureWindowsPath

from cyclewise.commands.tables import out
from cyclewise_report.dashboard import bundle
from orchestration.publish import publishing
from warehouse import reading
from warehouse.errors import WarehouseError
from warehouse.folder import Folder


def write(folder: Folder, target: Path, seen_at: str | None) -> None:
    reading.require(folder.warehouse)
    if target.suffix.lower() != ".zip":
        raise WarehouseError(f"{target}: Superset imports a zip file. End the name with .zip.")
    seen_at = seen_at or str(folder.warehouse.resolve())
    if not (PurePosixPath(seen_at).is_absolute() or PureWindowsPath(seen_at).is_absolute()):
        raise WarehouseError(
            f"--warehouse-path {seen_at}: Superset runs in another folder. Give the whole path, "
            "such as /data/warehouse.duckdb."
        )
    if "?" in seen_at:
        raise WarehouseError(
            f"{seen_at}: Superset cannot open a path with a question mark. Choose another."
        )
    publishing.refresh(folder)  # Superset reads the file itself, so it must have every mart.
    with reading.opened(folder.warehouse) as connection:
        page = bundle.write(connection, seen_at, target)
    out.print(
        f"Wrote {target}. Import it under Dashboards in Superset, or with\n\n"
        f"  superset import-dashboards --username admin --path {shlex.quote(str(target))}\n\n"
        f"It is then at {page}, and reads {seen_at} without writing to it."
    )
