"""A figure of the report, which fails as the rest of the API does."""

from os import PathLike
from pathlib import Path

from cyclewise.api.arguments import as_file_to_write
from cyclewise.api.guest import as_guest
from cyclewise_report import plot


class Plot(plot.Plot):
    """Shows itself in Jupyter, offline. `spec` is its Vega-Lite definition, with the data."""

    def save(self, path: str | PathLike[str]) -> Path:
        """Save as SVG, PNG or PDF, by the path's suffix."""
        with as_guest():
            return super().save(as_file_to_write(path))
