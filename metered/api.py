"""What the rest of cyclewise calls: meter files in, dispatch tables or a draft study out."""

from metered.drafting.study import draft_study
from metered.files.cells import as_polars
from metered.results.dispatch import read_meters
from metered.results.raw_tables import Dispatch

__all__ = ["Dispatch", "as_polars", "draft_study", "read_meters"]
