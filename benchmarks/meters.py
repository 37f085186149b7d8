"""Time and memory of reading a long table of meter readings.

    python -m benchmarks.meters [--rows 5000000]

The table is laid out like Elexon's FUELINST: a row for each of 20 fuels, every five minutes.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl

from metered.api import read_meters
from metered.mapping import Metered

FUELS = ["PS", "CCGT", *(f"PLANT{number}" for number in range(18))]


def write_table(path: Path, rows: int) -> None:
    step = np.arange(rows // len(FUELS))
    output = np.random.default_rng(1).integers(500, 3000, (len(step), len(FUELS)))
    wave = np.sin(2 * np.pi * step / 288)
    output[:, 0] = np.where(wave > 0, 800, 1000) * wave
    start = pl.Series(np.datetime64("2022-01-01", "ms") + step * 300_000)
    times = pl.select(
        Dataset=pl.lit("FUELINST"),
        PublishTime=start.dt.offset_by("5m").dt.to_string("%FT%TZ"),
        StartTime=start.dt.to_string("%FT%TZ"),
        SettlementDate=start.dt.to_string("%F"),
        SettlementPeriod=pl.Series(step % 288 // 6 + 1),
    )
    table = times.join(pl.DataFrame({"FuelType": FUELS}), how="cross", maintain_order="left_right")
    table.with_columns(Generation=output.ravel()).write_csv(path)


def read_table(path: Path) -> str:
    mapping = Metered.model_validate(
        {
            "file": path.name,
            "time": "StartTime",
            "names_from": "FuelType",
            "values_from": "Generation",
            "unit": "MW",
            "frontier": False,
            "storage": {"pumped_hydro": {"power": "PS"}},
            "resources": {fuel: {"emission_factor": 0.4, "cost": 50} for fuel in FUELS[1:]},
        }
    )
    wall, cpu = time.perf_counter(), time.process_time()
    steps = read_meters(mapping, path.parent)["steps"].height
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    return f"{steps:,} steps in {wall:.1f} s ({cpu:.1f} s of CPU), peak {peak_gb:.2f} GB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    rows = parser.parse_args().rows
    # A process for each, so that writing the table does not count in the peak.
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, pool:
        path = Path(folder) / "long.csv"
        pool.submit(write_table, path, rows).result()
        size_mb = path.stat().st_size / 1e6
        print(f"{rows:,} rows, {size_mb:.0f} MB: {pool.submit(read_table, path).result()}")


if __name__ == "__main__":
    main()
