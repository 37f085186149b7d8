"""What the rest of cyclewise calls: meter files in, dispatch tables or a draft study out."""

from pathlib import Path

from metered.drafting.study import Draft, Options, draft, draft_study
from metered.files.cells import Frames, as_polars
from metered.mapping import Metered
from metered.results.dispatch import read_operation
from metered.results.raw_tables import Dispatch, raw_tables

__all__ = ["Dispatch", "Draft", "Options", "as_polars", "draft", "draft_study", "read_meters"]


def read_meters(mapping: Metered, folder: Path, frames: Frames | None = None) -> Dispatch:
    """The raw tables. A file is one of `frames` by name, or else a path relative to `folder`."""
    operation, frontier = read_operation(mapping, folder, frames or {}), {}
    if mapping.frontier:
        from metered.frontier.points import frontier_tables  # A draft need not wait for numba.

        frontier = frontier_tables(operation, mapping.storage)
    return raw_tables(mapping, operation) | frontier
