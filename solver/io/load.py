"""Opens a network from any of PyPSA's formats, told apart by content."""

import re
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any, Literal

import pypsa

from cyclewise_text.wording import SYNTHETIC
from solver.builtin.uk import build
from solver.description import info, warning
from solver.errors import NetworkError
from solver.io import binary
from solver.io.checked import import_network
from solver.io.provenance import naming, remember
from solver.io.sheet import csv_sheets, workbook_sheets
from solver.io.sheet_importer import SheetImporter
from solver.quiet import quiet_pypsa

_BUILT_IN: dict[str, Literal[2023, 2030]] = {"builtin:uk_2023": 2023, "builtin:uk_2030": 2030}
_NO_FINDINGS = "so its results show the method at work and are not findings about the UK."
ALL_SYNTHETIC = info(f"The weather and hourly demand {SYNTHETIC}, {_NO_FINDINGS}")
PARTLY_SYNTHETIC = info(
    f"Apart from what `series` replaces, the weather and demand {SYNTHETIC}, {_NO_FINDINGS}"
)
_URL = re.compile(r"[a-zA-Z][\w+.-]+://|(https?|ftp|s3|gs):/")
_FORMATS = "a netCDF (.nc), HDF5 (.h5) or Excel (.xlsx) file, or a folder of CSV files"
_HDF5, _CLASSIC_NETCDF = b"\x89HDF", b"CDF"
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HINTS = {
    b"\x1f\x8b": "it is compressed with gzip. Unpack it first.",
    b"version https://git-lfs": "it is a Git LFS pointer. Fetch the file with git lfs pull.",
    b"<!doctype html": "it is a web page. Download the raw file instead.",
    b"<html": "it is a web page. Download the raw file instead.",
}


def load_network(source: str | Path) -> pypsa.Network:
    """Reads a file, a CSV folder or, if `source` is a string, `builtin:uk_2023` or `_2030`."""
    with naming(str(source)), quiet_pypsa():
        if isinstance(source, str) and source.startswith("builtin:"):
            network, notes = _built_in(source), [ALL_SYNTHETIC]
        elif _URL.match(str(source)):
            raise NetworkError("cyclewise does not download. Save the network and give its path.")
        else:
            network, warnings = _read(Path(source).expanduser().absolute())
            notes = [warning(text) for text in warnings]
    remember(network, str(source), notes)
    return network


def _built_in(name: str) -> pypsa.Network:
    if name not in _BUILT_IN:
        raise NetworkError(f"no such built-in network. There are {' and '.join(_BUILT_IN)}.")
    return build(_BUILT_IN[name])


@cache
def _empty_network() -> pypsa.Network:
    """Making one takes ten times as long as copying it."""
    return pypsa.Network()


def _read(path: Path) -> tuple[pypsa.Network, list[str]]:
    network, warnings = _empty_network().copy(), list[str]()
    try:
        with _importer(path, network, warnings) as importer:
            import_network(network, importer, warnings)
        return network, warnings
    except (NetworkError, MemoryError):
        raise
    except FileNotFoundError:
        raise NetworkError("no such file or folder.") from None
    except PermissionError:
        raise NetworkError("no permission to read it.") from None
    # The libraries that read these formats raise nearly anything on a damaged file.
    except Exception as error:
        detail = (getattr(error, "strerror", None) or str(error)).strip().splitlines() or [""]
        raise NetworkError(
            f"cannot be read as a PyPSA network ({detail[-1][:160]}). It may be truncated or "
            "damaged: copy or export it again."
        ) from error


def _importer(
    path: Path, network: pypsa.Network, warnings: list[str]
) -> AbstractContextManager[Any]:
    if path.is_dir():
        return nullcontext(SheetImporter(csv_sheets(path, warnings), network, warnings))
    if path.exists() and not path.is_file():
        raise NetworkError(f"it is not a regular file. Give {_FORMATS}.")
    with path.open("rb") as file:
        start = file.read(64)
    if start.startswith(_HDF5) and binary.is_pandas_store(path):
        return binary.hdf5_importer(path)
    if start.startswith((_HDF5, _CLASSIC_NETCDF)):
        return binary.netcdf_importer(path)
    if start.startswith((_ZIP, _OLD_EXCEL)) and path.suffix.lower() != ".zip":
        return nullcontext(SheetImporter(workbook_sheets(path), network, warnings))
    raise NetworkError(_what_it_is(path, start))


def _what_it_is(path: Path, start: bytes) -> str:
    if not start:
        return "the file is empty. Copy or export the network again."
    for signature, hint in _HINTS.items():
        if start.lstrip().lower().startswith(signature):
            return hint
    if start.startswith(_ZIP):
        return "it is a zip archive. Unpack it first."
    if path.suffix.lower() == ".csv":
        return "one CSV file is not a network. Give the folder that holds buses.csv and the rest."
    return f"it is not a PyPSA network. Give {_FORMATS}."
