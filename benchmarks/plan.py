"""Times planning beside plain PyPSA with each of HiGHS's methods, and prints Markdown tables.

    python -m benchmarks.plan [CASE ...] [--jobs N] [--ours-only] [--growth | --long-run]

Each solve runs in a fresh process, and is timed as in benchmarks.solve. A peer is stopped once it
has lost by the case's margin. Memory is the peak beyond that of the loaded network.
"""

import argparse
import math
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from benchmarks.paper_study import print_table
from benchmarks.plan_networks import Extendable
from benchmarks.solve import measure
from benchmarks.solve_cases import PLANS, SolveTiming, run_long_run, run_ours, run_plain
from orchestration import environment

METHODS = ("simplex", "ipx", "hipo")
MARGINS = {"france_50": 3.0}
USUAL_MARGIN = 10.0
# No peer is stopped sooner than this.
_LEAST_LIMIT_S = 60.0
# So many for each wind and solar plant make 841 extendable assets of 82.
_SITES = 24


def _peer(name: str, method: str, ours: SolveTiming, folder: Path) -> SolveTiming:
    limit = max(MARGINS.get(name, USUAL_MARGIN) * ours.seconds, _LEAST_LIMIT_S)
    return measure(
        run_plain, replace(PLANS[name], plain_limit_s=limit, plain_method=method), folder, None
    )


def _cells(ours: SolveTiming, peers: list[SolveTiming]) -> list[str]:
    def over(peer: SolveTiming) -> str:
        return "over " * math.isnan(peer.objective)

    best = min(peers, key=lambda peer: (math.isnan(peer.objective), peer.seconds))
    memory = ours.added_mb / min(peer.added_mb for peer in peers)
    differs = "" if over(best) else f"{abs(ours.objective / best.objective - 1):.0e}"
    seconds = [f"{over(peer)}{peer.seconds:.1f}" for peer in peers]
    return [*seconds, f"{over(best)}{best.seconds / ours.seconds:.1f}", f"{memory:.2f}", differs]


def _growth(folder: Path) -> None:
    base, rows = replace(PLANS["uk"], is_warm=True), []
    for what, case, steps in (
        ("a tenth of the year", base, 876),
        ("ten times the steps", base, None),
        (
            "a tenth of the year, with ten times the extendable assets",
            replace(base, changes=(Extendable(_SITES),)),
            876,
        ),
    ):
        found = measure(run_ours, case, folder, steps)
        rows.append([what, f"{found.seconds:.1f}", f"{found.added_mb:,.0f}", f"{found.gap:.0e}"])
    print_table(["UK", "s", "MB", "proven gap"], rows)


def _long_run(folder: Path) -> None:
    """Plain PyPSA gets as long for one plan, with its defaults."""
    ours = measure(run_long_run, PLANS["uk"], folder, None)
    plain = measure(run_plain, replace(PLANS["uk"], plain_limit_s=ours.seconds), folder, None)
    rows = [
        ["the whole long-run analysis", f"{ours.seconds:.0f}"],
        ["one plain PyPSA plan", "over " * math.isnan(plain.objective) + f"{plain.seconds:.0f}"],
    ]
    print_table(["UK", "s"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", help=f"of {', '.join(PLANS)}; by default all")
    reference = os.environ.get("CYCLEWISE_REFERENCE")
    parser.add_argument("--reference", type=Path, default=reference, required=reference is None)
    parser.add_argument("--jobs", type=int, default=1, help="how many peers run at a time")
    parser.add_argument("--ours-only", action="store_true", help="leave out plain PyPSA")
    parser.add_argument("--growth", action="store_true", help="only how our time grows")
    parser.add_argument("--long-run", action="store_true", help="only the whole analysis")
    arguments = parser.parse_args()
    folder, rows = arguments.reference, []
    environment.prepare()
    measure(run_ours, PLANS["model_energy"], folder, None)  # Compiles the kernels.
    if arguments.growth or arguments.long_run:
        return (_growth if arguments.growth else _long_run)(folder)
    names = arguments.cases or list(PLANS)
    ours = {name: measure(run_ours, PLANS[name], folder, None) for name in names}
    with ThreadPoolExecutor(arguments.jobs) as pool:
        peers = {
            name: [pool.submit(_peer, name, method, ours[name], folder) for method in METHODS]
            for name in names * (not arguments.ours_only)
        }
        for name, own in ours.items():
            cells = _cells(own, [each.result() for each in peers[name]]) if peers else [""] * 6
            rows.append(
                [name, f"{own.seconds:.2f}", f"{own.added_mb:,.0f}", f"{own.gap:.0e}", *cells]
            )
    titles = ["case", "ours s", "ours MB", "proven gap", *(f"{method} s" for method in METHODS)]
    print_table([*titles, "times faster", "share of memory", "objectives differ by"], rows)
    return None


if __name__ == "__main__":
    main()
