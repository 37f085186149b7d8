"""Times whole commands, beside the time it takes just to import the libraries that they use.

python -m benchmarks.commands FOLDER [--reference FOLDER] [--against COMMAND]

COMMAND is another version's `cyclewise`, which takes turns with ours on the small network.
The documented queries run on FOLDER's warehouse: run benchmarks.sweep there first, so that it
holds the ensemble.
"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import duckdb

from benchmarks.paper_study import CYCLEWISE, ROOT, arguments, print_table, set_up
from tests.solver.networks import three_regions
from tests.studies import save


def seconds(*command: str | Path) -> float:
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def small_runs(programs: dict[str, Path], network: Path) -> dict[str, float]:
    """The median of five runs into a new folder, after one that fills the caches. They take turns
    with the imports, because a machine's speed drifts."""
    imports = (sys.executable, "-c", "import pypsa, dagster, dbt.cli.main")
    rounds = [
        [seconds(*imports)]
        + [
            seconds(program, "run", network, "--out", tempfile.mkdtemp(dir=network.parent))
            for program in programs.values()
        ]
        for _ in range(6)
    ]
    labels = ["for comparison: importing PyPSA, Dagster and dbt"]
    labels += [f"`run`, a small network, new folder{which}" for which in programs]
    return {label: median(times) for label, *times in zip(labels, *rounds[1:], strict=True)}


def slowest_query(warehouse: Path) -> tuple[str, float]:
    page = (ROOT / "docs/how-to/queries.md").read_text(encoding="utf-8")
    times = []
    for query in re.findall(r"(?ms)^```sql\n(.*?)^```", page):
        started = time.perf_counter()
        with duckdb.connect(warehouse, read_only=True) as connection:
            connection.execute(query).fetchall()
        times.append(time.perf_counter() - started)
    with duckdb.connect(warehouse, read_only=True) as connection:
        [(samples,)] = connection.execute("select count(*) from marts.sweep_samples").fetchall()
    return f"slowest of {len(times)} documented queries, with {samples:,} samples", max(times)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--against", type=Path)
    options = parser.parse_args()
    solved = ("run", set_up(options.folder, options.reference), "--scenario", "authors")
    with tempfile.TemporaryDirectory() as scratch:
        save(three_regions(), small := Path(scratch) / "small.nc")
        commands = [
            ("warm-up", "warm", solved),
            ("`run`, one solved UK year, new folder", "solved", solved),
            ("`run`, the built-in study, new folder", "built-in", ("run",)),
            ("`run`, the same again", "built-in", ("run",)),
            ("`sql`", "built-in", ("sql", "from system_factors")),
            ("`--help`", "built-in", ("run", "--help")),
        ]
        programs = {"": CYCLEWISE} | (
            {", the other version": options.against} if options.against else {}
        )
        times = small_runs(programs, small) | {
            label: seconds(CYCLEWISE, *command, "--out", Path(scratch) / out)
            for label, out, command in commands
        }
    del times["warm-up"]
    if (warehouse := options.folder / "out/warehouse.duckdb").exists():
        times.update([slowest_query(warehouse)])
    print_table(["what", "s"], [(label, f"{taken:.2f}") for label, taken in times.items()])


if __name__ == "__main__":
    main()
