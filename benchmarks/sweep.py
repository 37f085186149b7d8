"""Runs the paper's 1,000-sample ensemble, and sets a sample's cost beside one plain PyPSA solve.

python -m benchmarks.sweep FOLDER [--reference FOLDER]
"""

import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import duckdb
import psutil

from benchmarks.paper_study import CYCLEWISE, arguments, print_table, set_up
from benchmarks.solve import measure
from benchmarks.solve_cases import Case, run_plain
from orchestration import environment

SECONDS_BETWEEN_LOOKS = 1.0


@dataclass
class Usage:
    """Of a command and all its children."""

    cpu_seconds: dict[int, float] = field(default_factory=dict)
    memory_gb: list[float] = field(default_factory=list)
    disk_gb: list[float] = field(default_factory=list)

    def look(self, command: psutil.Process, out: Path) -> None:
        with suppress(psutil.NoSuchProcess, FileNotFoundError):
            processes = [command, *command.children(recursive=True)]
            self.cpu_seconds |= {each.pid: sum(each.cpu_times()[:2]) for each in processes}
            self.memory_gb.append(sum(each.memory_info().rss for each in processes) / 1e9)
            self.disk_gb.append(disk_gb(out))


def disk_gb(folder: Path) -> float:
    return sum(file.stat().st_size for file in folder.rglob("*")) / 1e9


def main() -> None:
    options = arguments(__doc__).parse_args()
    study, out = set_up(options.folder, options.reference), options.folder / "out"
    if out.exists():
        raise SystemExit(f"{out} exists, so finished samples would be reused. Give a new folder.")
    usage, started = Usage(), time.perf_counter()
    with subprocess.Popen([CYCLEWISE, "sweep", study, "ensemble", "--out", out]) as sweep:
        command = psutil.Process(sweep.pid)
        while sweep.poll() is None:
            usage.look(command, out)
            time.sleep(SECONDS_BETWEEN_LOOKS)
    minutes = (time.perf_counter() - started) / 60
    with duckdb.connect(out / "warehouse.duckdb", read_only=True) as connection:
        [(samples,)] = connection.execute("select count(*) from marts.sweep_samples").fetchall()
    per_sample = sum(usage.cpu_seconds.values()) / samples
    environment.prepare()  # Plain PyPSA gets the same allocator settings.
    plain = measure(run_plain, Case(options.reference)).cpu_seconds
    quarter = len(usage.memory_gb) // 4
    peaks = [max(usage.memory_gb[n * quarter : (n + 1) * quarter]) for n in range(4)]
    print_table(
        ["what", "measured"],
        [
            (f"{samples:,} samples", f"{minutes:.1f} minutes"),
            ("core time per sample, all processes", f"{per_sample:.2f} s"),
            ("core time of one plain PyPSA solve", f"{plain:.0f} s"),
            ("ratio", f"1/{plain / per_sample:.0f}"),
            (
                "peak memory in each quarter of the run",
                ", ".join(f"{p:.1f}" for p in peaks) + " GB",
            ),
            (
                "disk at the peak, and at the end",
                f"{max(usage.disk_gb):.2f}, {disk_gb(out):.2f} GB",
            ),
        ],
    )


if __name__ == "__main__":
    main()
