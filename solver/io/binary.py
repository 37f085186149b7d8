"""Opens netCDF and HDF5 files, and checks their size before any data is read."""

import io
import mmap
import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from types import SimpleNamespace
from typing import Any

import netCDF4
import pandas as pd
from pypsa.network.io import _ImporterHDF5, _ImporterNetCDF

from solver.errors import NetworkError
from solver.size_limits import COUNTED, check_size

_NOT_PYPSA = "it is {}, but holds no PyPSA buses. Export the network from PyPSA."
# All that pandas needs to describe its tables.
_HARMLESS = {
    "builtins": {"set", "frozenset", "slice", "object", "bytes", "str", "int", "float"},
    "__builtin__": {"set", "frozenset", "slice", "object", "bytes", "unicode", "long", "float"},
    "_codecs": {"encode"},
    "datetime": {"date", "datetime", "timedelta", "timezone"},
    "numpy": {"dtype", "ndarray"},
    "numpy.core.multiarray": {"_reconstruct", "scalar"},
    "numpy._core.multiarray": {"_reconstruct", "scalar"},
    "numpy._core.numeric": {"_frombuffer"},
    "pandas._libs.tslibs.offsets": {"Day", "Hour", "Minute", "Second", "Week", "MonthBegin"},
    "pandas": {"StringDtype"},
}
_PATCHING = Lock()


def is_pandas_store(path: Path) -> bool:
    """netCDF is HDF5 too, but lacks the mark that PyTables puts at the start of its files."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        end = len(data) if path.suffix.lower() in (".h5", ".hdf", ".hdf5") else 1 << 16
        return data.find(b"PYTABLES_FORMAT_VERSION", 0, end) >= 0


@contextmanager
def netcdf_importer(path: Path) -> Iterator[Any]:
    with netCDF4.Dataset(path) as file:
        sizes = {name: len(dimension) for name, dimension in file.dimensions.items()}
        # The library reads zeros past the end of a classic file.
        variables = file.variables.values() if file.data_model.startswith("NETCDF3") else ()
        if sum(each.size * each.dtype.itemsize for each in variables) > path.stat().st_size:
            raise NetworkError("the file is truncated. Copy or export it again.")
    if "buses_i" not in sizes:
        raise NetworkError(_NOT_PYPSA.format("netCDF or HDF5"))
    components = sum(sizes.get(f"{name}_i", 0) for name in COUNTED) * sizes.get("scenario", 1)
    check_size(sizes.get("snapshots", 1), components)
    importer = _ImporterNetCDF(path)
    with importer.ds:
        yield importer


@contextmanager
def hdf5_importer(path: Path) -> Iterator[Any]:
    with _without_code_in_pickles():
        importer = _ImporterHDF5(path)
        with importer.ds as store:
            if "/buses" not in store:
                raise NetworkError(_NOT_PYPSA.format("HDF5"))
            if "/scenarios" in store:
                raise NetworkError(
                    "PyPSA cannot read stochastic scenarios back from HDF5. Export it as netCDF."
                )
            check_size(_rows(store, "snapshots"), sum(_rows(store, name) for name in COUNTED))
            yield importer


def _rows(store: pd.HDFStore, name: str) -> int:
    return int(store.get_storer(name).nrows or 0) if f"/{name}" in store else 0


@contextmanager
def _without_code_in_pickles() -> Iterator[None]:
    """PyTables unpickles attributes on opening a file, which would run any code in them."""
    import tables.atom
    import tables.attributeset

    refused: list[str] = []

    class Unpickler(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            if name not in _HARMLESS.get(module, ()):
                refused.append(f"{module}.{name}")
                raise pickle.UnpicklingError(refused[-1])
            return super().find_class(module, name)

    def loads(data: bytes, **options: Any) -> Any:
        return Unpickler(io.BytesIO(data), **options).load()

    modules: list[Any] = [tables.atom, tables.attributeset]
    with _PATCHING:
        for module in modules:
            module.pickle = SimpleNamespace(**{**vars(pickle), "loads": loads})
        try:
            yield
        finally:
            for module in modules:
                module.pickle = pickle
            # PyTables swallows the refusal and carries on with the raw bytes.
            if refused:
                raise NetworkError(
                    f"it holds a pickled Python object ({refused[0]}), which could run code and "
                    "is not loaded. If you trust the file, export it as netCDF with PyPSA."
                )
