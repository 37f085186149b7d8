"""Time of an owner's best plan, beside the same problem as a plain mixed-integer programme.

    python -m benchmarks.frontier [--days 365] [--limit 600]

A battery of 2 MW and 4 MWh meets made-up 5-minute prices, which are negative about a twentieth of
the time. HiGHS has its default settings, and so stops within 0.01% of the optimum.
"""

import argparse
import time

import highspy
import numpy as np
from scipy import sparse
from scipy.signal import lfilter

from metered.frontier.owner import Aim, Device, Market, best_plan
from metered.frontier.points import optima


def plain_mip(device: Device, market: Market, aim: Aim, **options: float) -> tuple[float, bool]:
    """The best gain found, and whether HiGHS finished. `options` are its own.

    A binary keeps charging from discharging in each step. For a site, another keeps importing
    from exporting.
    """
    steps, most_in, most_out = len(device.most_in_mwh), device.most_in_mwh, device.most_out_mwh
    one, diagonal, none = sparse.eye_array(steps), sparse.diags_array, np.zeros(steps)
    first, last = device.level_mwh[[0, -1]]
    opening, below = np.append(first, none[1:]), np.full(steps, -np.inf)
    co2, others = aim.of_co2 * market.rate_t_per_mwh, market.others_mwh
    bought, sold = aim.of_margin * market.import_price, aim.of_margin * market.export_price
    # Columns: charged, discharged, level, is charging.
    blocks = [
        [-device.efficiency * one, one, one - sparse.eye_array(steps, k=-1), None],
        [one, None, None, diagonal(-most_in)],
        [None, one, None, diagonal(most_out)],
    ]
    row_lower, row_upper = [opening, below, below], [opening, none, most_out]
    lower = [none, none, np.append(none[1:], last), none]
    upper = [most_in, most_out, np.append(none[1:] + device.capacity_mwh, last), none + 1]
    costs, binaries, idle_bill = [bought + co2, -bought - co2, none, none], [0, 0, 0, 1], 0.0
    if (bought != sold).any():
        # And imported, exported, is importing.
        most = np.abs(others) + most_in + most_out
        blocks = [[*row, None, None, None] for row in blocks] + [
            [-one, one, None, None, one, -one, None],
            [None, None, None, None, one, None, diagonal(-most)],
            [None, None, None, None, None, one, diagonal(most)],
        ]
        row_lower, row_upper = [*row_lower, others, below, below], [*row_upper, others, none, most]
        lower, upper = [*lower, none, none, none], [*upper, most, most, none + 1]
        costs, binaries = [co2, -co2, none, none, bought, -sold, none], [*binaries, 0, 0, 1]
        idle_bill = bought @ others.clip(0) + sold @ others.clip(max=0)
    matrix, lp = sparse.block_array(blocks, format="csc"), highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = map(np.concatenate, (costs, lower, upper))
    lp.row_lower_, lp.row_upper_ = map(np.concatenate, (row_lower, row_upper))
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    lp.integrality_ = [highspy.HighsVarType(kind) for kind in np.repeat(binaries, steps)]
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    highs.run()
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return idle_bill - highs.getObjectiveValue(), is_optimal


def made_up(days: int) -> tuple[Device, Market]:
    steps, random = days * 288, np.random.default_rng(1)
    hour = np.arange(steps) / 12 % 24
    sun, evening = np.sin((hour - 6) * np.pi / 12).clip(0), np.exp(-(((hour - 19) / 2) ** 2))
    weather = lfilter([1], [1, -0.995], random.normal(0, 2, steps))
    price = (65 - 50 * sun + 60 * evening + weather + random.normal(0, 6, steps)).round(2)
    rate = (0.4 - 0.25 * sun + weather / 400 + random.normal(0, 0.03, steps)).clip(0).round(3)
    most = np.full(steps, 2 / 12)
    return Device(most, most, 4.0, 0.9, np.zeros(steps + 1)), Market(price, price, 0 * price, rate)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--limit", type=float, default=600, help="seconds for HiGHS")
    arguments = parser.parse_args()
    device, market = made_up(arguments.days)
    best_plan(*made_up(1), Aim(1, 0))  # Compiling is done once for an installation.
    print(f"{len(market.others_mwh):,} steps, {(market.import_price < 0).mean():.1%} negative")

    started = time.process_time()
    margin = market.margin(best_plan(device, market, Aim(1, 0))).sum()
    ours = time.process_time() - started
    print(f"one plan: {ours:.2f} s of CPU, margin {margin:,.2f}")
    started = time.process_time()
    points = optima(device, market)
    print(f"all {len(points)} optima of the frontier: {time.process_time() - started:.1f} s of CPU")
    started = time.process_time()
    found, is_optimal = plain_mip(device, market, Aim(1, 0), time_limit=arguments.limit)
    theirs = time.process_time() - started
    outcome = "" if is_optimal else ", stopped at the limit"
    print(f"one plan by HiGHS: {theirs:.1f} s of CPU, margin {found:,.2f}{outcome}")
    print(f"HiGHS takes {'' if is_optimal else 'over '}{theirs / ours:,.0f} times as long")


if __name__ == "__main__":
    main()
