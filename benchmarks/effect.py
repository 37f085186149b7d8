"""What the effect adds to a solve, and how that grows with the number of steps.

python -m benchmarks.effect [--reference FOLDER]
"""

import argparse
import os
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.paper_study import print_table
from orchestration import environment

# The first is a week, to show what starting numba costs.
RUNS = [
    ("uk_2023_cost", 168),
    *((name, None) for name in ("uk_2023_cost", "uk_2030_emissions", "uk_2023_emissions")),
    *((name, None) for name in ("ten_years", "congested", "ramps")),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    reference = os.environ.get("CYCLEWISE_REFERENCE")
    parser.add_argument("--reference", type=Path, default=reference, required=reference is None)
    folder = parser.parse_args().reference
    environment.prepare()
    from benchmarks.solve_cases import CASES, load
    from solver.dispatch.api import optimise
    from solver.effect.api import find_effects
    from solver.network.layout import layouts_of
    from solver.results.effect import effect_tables
    from solver.settings import NetworkSettings

    rows = []
    for name, steps in RUNS:
        case = CASES[name]
        network, problem = load(case, folder, steps)
        solve_s = optimise(network, problem).seconds
        [layout] = layouts_of(network, NetworkSettings())
        started = time.perf_counter()
        [effect] = find_effects([layout], replace(problem, empty_after={}), "auto")
        effect_tables(layout, effect)
        effect_s, method = time.perf_counter() - started, effect.method
        rows.append(
            [
                name,
                layout.horizon.steps,
                method,
                f"{solve_s:.2f}",
                f"{effect_s:.2f}",
                f"{effect_s / solve_s:.2f}",
            ]
        )
    print_table(["case", "steps", "method", "solve s", "effect s", "effect ÷ solve"], rows)


if __name__ == "__main__":
    main()
