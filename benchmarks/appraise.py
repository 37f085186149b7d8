"""Appraises UK 2030 at 12 sites, 3 sizes and 10 weather years, beside one plain PyPSA solve.

python -m benchmarks.appraise FOLDER [--reference FOLDER] [--years 2015-2016]
"""

import math
import resource
import subprocess
import time
from pathlib import Path

import duckdb
import psutil
import yaml

from benchmarks.paper_study import CYCLEWISE, arguments, print_table
from benchmarks.solve import measure
from benchmarks.solve_cases import CASES, run_plain
from benchmarks.sweep import SECONDS_BETWEEN_LOOKS, Usage
from orchestration import environment


def write_study(folder: Path, reference: Path, years: str) -> Path:
    series = {
        "file": str(reference.resolve() / "weather/gb_2015_2024.csv.gz"),
        "years": years,
        "load": "demand_mw",
        "availability": {"Wind": "wind", "Wind offshore": "wind", "PV": "solar"},
    }
    network = str(reference.resolve() / "uk_2030.nc")
    project = {"power_mw": [100, 500, 2000], "hours": 4, "efficiency": 0.9, "at": "all"}
    study = {
        "currency": "GBP",
        "scenarios": {"uk": {"network": network, "objective": "cost", "series": series}},
        "storage": {
            "battery": {"carriers": ["Battery"], "empty_every": "1 day"},
            "ldes": {"carriers": ["ES"], "end_empty": True},
        },
        "method": {"fallback": "CCGT"},
        "appraisals": {"next_battery": {"scenarios": "uk", "add": project, "co2_value": 100}},
    }
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    return folder / "study.yaml"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--years", help="fewer, for a trial; it skips plain PyPSA")
    options = parser.parse_args()
    study = write_study(options.folder, options.reference, options.years or "2015-2024")
    if (out := options.folder / "out").exists():
        raise SystemExit(f"{out} exists, so finished solves would be reused. Give a new folder.")
    usage, started = Usage(), time.perf_counter()
    with subprocess.Popen([CYCLEWISE, "appraise", study, "next_battery", "--out", out]) as running:
        command = psutil.Process(running.pid)
        while running.poll() is None:
            usage.look(command, out)
            time.sleep(SECONDS_BETWEEN_LOOKS / 4)
    minutes = (time.perf_counter() - started) / 60
    total = max(
        sum(usage.cpu_seconds.values()), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    )
    with duckdb.connect(out / "warehouse.duckdb", read_only=True) as connection:
        [(projects, distinct)] = connection.execute(
            "select count(*), count(distinct (scenario, cost_change)) from marts.appraisals"
        ).fetchall()
    environment.prepare()  # Plain PyPSA gets the same allocator settings.
    plain = math.nan
    if not options.years:
        plain = measure(run_plain, CASES["uk_2030_cost"], options.reference, None).cpu_seconds
    print_table(
        ["what", "measured"],
        [
            (f"{projects:,} project-years, from start to report", f"{minutes:.1f} minutes"),
            ("those with an answer of their own", f"{distinct:,}"),
            ("core time per project-year, all processes", f"{total / projects:.2f} s"),
            ("core time of one plain PyPSA solve", f"{plain:.0f} s"),
            ("ratio", f"1/{plain * projects / total:.0f}"),
            ("peak memory of all processes", f"{max(usage.memory_gb):.1f} GB"),
        ],
    )


if __name__ == "__main__":
    main()
