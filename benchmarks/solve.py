"""Times cyclewise's optimiser beside plain PyPSA with HiGHS, and prints Markdown tables.

    python -m benchmarks.solve [PART ...] [--reference FOLDER] [--quick]

Each solve runs alone in a fresh process. The clock runs from the loaded network to the dispatch
written into it; memory is the process's peak, imports and network included.
"""

import argparse
import multiprocessing
import os
import statistics
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from benchmarks.solve_cases import Case, Measured, run_ours, run_plain
from orchestration import environment
from solver.settings import Objective

QUICK_STEPS = 14 * 24
OBJECTIVES: tuple[Objective, ...] = ("cost", "emissions")


def measure(run: Callable[[Case], Measured], case: Case) -> Measured:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
        return child.submit(run, case).result()


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def header(*titles: str) -> str:
    return row(*titles) + "\n" + row("---", *["---:"] * (len(titles) - 1))


def side_by_side(cases: list[Case]) -> Iterator[str]:
    yield header(
        "case",
        "PyPSA s",
        "ours s",
        "times faster",
        "by CPU time",
        "PyPSA MB",
        "ours MB",
        "share of memory",
        "objectives differ by",
    )
    speedups, shares = [], []
    for case in cases:
        plain, ours = measure(run_plain, case), measure(run_ours, case)
        speedups.append(plain.seconds / ours.seconds)
        shares.append(ours.peak_mb / plain.peak_mb)
        yield row(
            case.label,
            f"{plain.seconds:.1f}",
            f"{ours.seconds:.2f}",
            f"{speedups[-1]:.1f}",
            f"{plain.cpu_seconds / ours.cpu_seconds:.1f}",
            f"{plain.peak_mb:,.0f}",
            f"{ours.peak_mb:,.0f}",
            f"{shares[-1]:.2f}",
            f"{abs(ours.objective / plain.objective - 1):.0e}",
        )
    if len(cases) > 1:
        faster, share = (statistics.geometric_mean(ratios) for ratios in (speedups, shares))
        yield row("geometric mean", "", "", f"{faster:.1f}", "", "", "", f"{share:.2f}", "")


def uk(base: Case) -> Iterator[str]:
    years = ("uk_2023", "uk_2030")
    return side_by_side([replace(base, name=y, objective=o) for y in years for o in OBJECTIVES])


def congested(base: Case) -> Iterator[str]:
    return side_by_side([replace(base, congested=True)])


def steps(base: Case) -> Iterator[str]:
    yield header("steps", "s", "MB", "time grows by", "memory grows by")
    results = [measure(run_ours, replace(base, repeats=repeats)) for repeats in (1, 10)]
    for result in results:
        yield row(
            f"{result.steps:,}",
            f"{result.seconds:.2f}",
            f"{result.peak_mb:,.0f}",
            f"{result.seconds / results[0].seconds:.1f}",
            f"{result.peak_mb / results[0].peak_mb:.1f}",
        )


def eu(base: Case) -> Iterator[str]:
    yield header("case", "s", "CPU s", "MB", "objective", "proven gap")
    for case in (
        replace(base, name=year, objective=objective)
        for year in ("eu_2023", "eu_2030")
        for objective in OBJECTIVES
    ):
        result = measure(run_ours, case)
        yield row(
            case.label,
            f"{result.seconds:.0f}",
            f"{result.cpu_seconds:.0f}",
            f"{result.peak_mb:,.0f}",
            f"{result.objective:,.0f}",
            f"{result.gap:.4%}",
        )


PARTS = {"uk": uk, "congested": congested, "steps": steps, "eu": eu}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--reference", type=Path, default=os.environ.get("CYCLEWISE_REFERENCE"))
    parser.add_argument("--quick", action="store_true", help="two weeks only, and without the EU")
    arguments = parser.parse_args()
    if arguments.reference is None or not arguments.reference.is_dir():
        parser.error("give the folder of reference networks as --reference or CYCLEWISE_REFERENCE")
    parts = arguments.parts or [part for part in PARTS if not (arguments.quick and part == "eu")]
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no part is called {', '.join(sorted(unknown))}")
    if arguments.quick and "eu" in parts:
        parser.error("the EU's reservoirs need the whole year: leave out --quick")
    environment.prepare()  # Both sides get the allocator settings of a real run.
    base = Case(arguments.reference, steps=QUICK_STEPS if arguments.quick else None)
    for part in parts:
        print(f"\n## {part}\n")
        for line in PARTS[part](base):
            print(line, flush=True)


if __name__ == "__main__":
    main()
