"""The output folder: where things are in it, and how a file in it is replaced safely."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from warehouse.errors import WarehouseError

DEFAULT_FOLDER = "cyclewise-out"


@dataclass(frozen=True)
class Folder:
    path: Path

    @property
    def warehouse(self) -> Path:
        return self.path / "warehouse.duckdb"

    @property
    def report(self) -> Path:
        return self.path / "report.html"

    def private(self, name: str) -> Path:
        """A folder for cyclewise's own use, made on first request."""
        if "?" in str(self.path.resolve()):
            raise WarehouseError(
                f"{self.path.resolve()}: DuckDB cannot write under a path with a question mark. "
                "Choose another folder with --out."
            )
        folder = self.path / ".cyclewise" / name
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    @contextmanager
    def writing(self) -> Iterator[Path]:
        """Wait to be the only writer, and get an empty workspace on the same file system."""
        from filelock import FileLock

        with FileLock(self.private("locks") / "warehouse.lock"):
            shutil.rmtree(self.private("workspace"))  # what a killed run left behind
            workspace = self.private("workspace").resolve()
            try:
                yield workspace
            finally:
                shutil.rmtree(workspace, ignore_errors=True)


def swap_in(finished: Path, target: Path) -> None:
    """Replace `target` in one step, so that a reader or a power cut finds the old or the new."""
    with finished.open("rb+") as file:
        os.fsync(file.fileno())
    finished.replace(target)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path to write to, which becomes `target` only if the block succeeds."""
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".partial-") as scratch:
        partial = Path(scratch) / f"partial{target.suffix}"
        yield partial
        swap_in(partial, target)
