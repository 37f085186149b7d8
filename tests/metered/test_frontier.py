"""An owner's frontier: against a published case, a plain MIP and days worked by hand."""

import numpy as np
import polars as pl
import pytest

from benchmarks.frontier import made_up, plain_mip
from metered.frontier import points
from metered.frontier.owner import Aim, Device, Market, best_plan, day_before_plan, losses
from tests.metered.meters import hourly, notes, read, series


def priced(folder, given, prices, rates, store=None, **keys):
    rows = zip(hourly(len(given)), given, prices, rates, strict=True)
    signal = {"column": "co2", "unit": "t/MWh", "kind": "marginal"}
    keys = {"resources": {}, "signal": signal, "price": "price"} | keys
    return read(folder, [["time", "store", "price", "co2"], *rows], store=store, **keys)


def results(dispatch, kind):
    rows = dispatch["frontier_points"].filter(kind=kind)
    return {weight: rest for weight, *rest in rows["carbon_weight", "margin", "emissions_t"].rows()}


def test_the_published_case(tmp_path):
    """From the documentation of energy-py-linear, by Adam Green."""
    prices = [100, 50, 200, -100, 0, 200, 100, -100]
    rates = [0.1, 0.2, 0.1, 0.15, 0.01, 0.7, 0.5, 0.01]
    store = {"power_mw": 2, "capacity_mwh": 4, "efficiency": 0.9}
    found = results(priced(tmp_path, [0, -1, 0.9, 0, 0, 0, 0, 0], prices, rates, store), "optimum")
    published = {0: (1037.78, -1.6578), 100: (1033.33, -1.8133), 1000: (966.67, -1.9467)}
    for weight, (margin, tonnes) in (published | {None: (134.44, -2.2733)}).items():
        assert found[weight] == [pytest.approx(margin, abs=0.005), pytest.approx(tonnes, abs=5e-5)]
    for column in zip(*found.values(), strict=True):
        assert np.diff(column).max() < 1e-9


def random_case(seed):
    """Uneven steps and negative prices. Odd seeds are a site, whose exports may pay more."""
    random, steps = np.random.default_rng(seed), 30
    hours = random.choice([0.25, 0.5, 1], steps)
    price = np.repeat(random.normal(10, 50, steps // 3), 3) + seed % 3 * random.normal(0, 9, steps)
    sold = price - seed % 2 * random.normal(20, 25, steps)
    market = Market(price, sold, seed % 2 * random.normal(0, 1, steps), random.random(steps))
    size = random.uniform(0.5, 6)
    most_in, most_out = hours * random.uniform(1, 2), hours * random.uniform(1, 2)
    level = np.linspace(*random.choice([0, 0.4, 1], 2) * size, steps + 1)
    return Device(most_in, most_out, size, random.choice([0.6, 0.9, 1]), level), market


def level_after(device, drawn):
    stored = np.where(drawn > 0, device.efficiency * drawn, drawn)
    return device.level_mwh[0] + np.append(0, np.cumsum(stored))


@pytest.mark.parametrize("seed", range(24))
def test_the_best_plan_is_feasible_and_as_good_as_a_plain_mip(seed):
    (device, market), aim = random_case(seed), Aim(1, seed % 4 * 40)
    drawn = best_plan(device, market, aim)
    level = level_after(device, drawn)
    assert max((drawn - device.most_in_mwh).max(), (-drawn - device.most_out_mwh).max()) < 1e-9
    assert -1e-9 < level.min() <= level.max() < device.capacity_mwh + 1e-9
    assert level[-1] == pytest.approx(device.level_mwh[-1], abs=1e-9)
    best, is_optimal = plain_mip(device, market, aim, mip_rel_gap=0.0)
    assert is_optimal
    assert market.gain(drawn, aim).sum() == pytest.approx(best, abs=1e-3)


def test_a_record_longer_than_the_blocks_that_the_kernel_keeps():
    device, market = made_up(4)
    market = market._replace(import_price=market.import_price + 12)
    market = market._replace(export_price=market.import_price)
    assert market.import_price.min() < 0
    margin = market.margin(best_plan(device, market, Aim(1, 0))).sum()
    assert margin == pytest.approx(plain_mip(device, market, Aim(1, 0), mip_rel_gap=0.0)[0])


def test_it_never_burns_energy_at_a_negative_price():
    """Both at once would be paid for the loss in each hour, and earn 100."""
    most, price = np.ones(2), np.full(2, -100.0)
    device, market = Device(most, most, 1, 0.5, np.zeros(3)), Market(price, price, 0 * most, most)
    assert best_plan(device, market, Aim(1, 0)) == pytest.approx([1, -0.5])


@pytest.mark.parametrize("seed", range(6))
def test_losses_are_never_negative_and_add_up_to_the_gap(seed):
    device, market = random_case(seed)
    drawn = best_plan(device, market, Aim(0, 1))
    device.level_mwh[:] = level_after(device, drawn)
    lost = losses(device, market, Aim(1, 0), drawn)
    gap = market.margin(best_plan(device, market, Aim(1, 0))).sum() - market.margin(drawn).sum()
    assert lost.min() > -1e-7
    assert lost.sum() == pytest.approx(gap)


def test_a_loss_falls_on_the_step_that_made_the_choice(tmp_path):
    # It buys at 10 and sells at 30, an hour before the price is 90.
    dispatch = priced(tmp_path, [-1, 1, 0, 0], [10, 30, 90, 20], [0.3] * 4)
    assert dispatch["frontier_losses"]["margin"][0].to_list() == pytest.approx([0, 60, 0, 0])


def test_the_rule_has_no_foresight(tmp_path):
    # Each day is cheap at 02:00. It is dear at 18:00, but on the third day at 08:00.
    prices = np.full(72, 50.0)
    prices[[2, 26, 50]], prices[[18, 42, 56]] = 10, 100
    given = np.zeros(72)
    given[[2, 18]] = -1, 0.8
    dispatch = priced(tmp_path, given, prices, [0.5] * 72, {"power_mw": 1})
    assert results(dispatch, "metered") == {None: pytest.approx([70, 0.1])}
    assert results(dispatch, "optimum")[0] == pytest.approx([210, 0.3])
    # Idle, then 80 - 10, then 40 - 10.
    assert results(dispatch, "day_before") == {0: pytest.approx([100, 0.2])}


def test_the_rule_ends_at_the_record_s_last_level():
    device, market = made_up(3)
    device.level_mwh[[0, -1]] = 1, 4
    short = slice(2 * 288 + 6)
    most = device.most_in_mwh[short]
    device = Device(most, most, 4, 0.9, np.append(device.level_mwh[short], 4))
    drawn = day_before_plan(device, market.at(short), Aim(1, 0), 300 * np.arange(len(most)))
    assert not drawn[:288].any()
    assert level_after(device, drawn)[-1] == pytest.approx(4)


def test_what_is_not_known_is_null(tmp_path):
    columns = [-1, 1, 0, 0], [10, 30, 90, 20], [0.3, 0.4, 0.5, 0.2]
    no_price = priced(tmp_path, *columns, price=None)
    assert results(no_price, "optimum") == {None: [None, pytest.approx(-0.2)]}
    assert results(priced(tmp_path, *columns, signal=None), "optimum") == {0: [80, None]}
    assert "frontier_points" not in priced(tmp_path, *columns, signal=None, price=None)
    assert "frontier_points" not in priced(tmp_path, *columns, frontier=False)


def test_a_fuel_mix_gives_its_rate(tmp_path):
    dispatch = read(
        tmp_path, [["time", "store", "gas"], *zip(hourly(2), [-10, 8], [50, 50], strict=True)]
    )
    point = dispatch["frontier_points"].filter(pl.col("kind") == "metered")
    assert point["co2_basis", "emissions_t"].row(0) == ("aef", pytest.approx(0.8))


def test_too_much_work_is_refused_with_its_cure(tmp_path, monkeypatch):
    monkeypatch.setattr(points, "_MOST_WORK", 1)
    dispatch = priced(tmp_path, [-1, 1], [10, 30], [0.3, 0.4])
    assert "frontier_points" not in dispatch
    assert "Set a longer `average_to`" in notes(dispatch, "warning")
    assert series(dispatch, "earned") == [0, 30]
