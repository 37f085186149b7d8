"""The arithmetic behind figures."""

import math
import random
from itertools import combinations

import pytest

from cyclewise_report import charts, labels, words
from cyclewise_report.scenario import layout


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (words.number(99.96), "100"),
        (words.number(-1234.5), "−1,234"),
        (words.number(2e-5, signed=True), "+0.000020"),
        (words.factor(-0.00004), "−0.000040"),
        (words.factor(1e-9), "0"),
        (words.mass(-2_651_000), "−2.65 Mt"),
        (words.energy(999.7), "1 GWh"),
        (words.energy(0.0135), "13.5 kWh"),
        (words.mass(-0.0421), "−42.1 kg"),
        (words.power(0.005), "5 kW"),
        (words.energy(0), "0 MWh"),
        (words.mass(-1e-9, signed=True), "0 t"),
        (words.percent(0.001), "<1%"),
        (words.percent(0.999), ">99%"),
        (words.Money("GBP").total(-244.5e6), "−£244M"),
        (words.Money("CHF").rate(12, signed=True), "+12 CHF/MWh"),
        (words.Money(None).rate(None), "–"),
    ],
)
def test_numbers(written, expected):
    assert written == expected


def test_an_outlier_is_left_out_unless_it_holds_much_energy():
    def kept(outlier_mwh):
        rows = [{"cef": -place / 100, "discharged_mwh": 1} for place in range(100)]
        return charts.bulk([*rows, {"cef": 50, "discharged_mwh": outlier_mwh}], "cef")

    assert (len(kept(0.1)), max(kept(0.1))) == (100, 0)
    assert max(kept(30)) == 50


def test_negative_values_stack_downward():
    piled = charts.stacked([{"v": 2}, {"v": -1}, {"v": 3}], "v")
    assert [(row["low"], row["high"]) for row in piled] == [(0, 2), (0, -1), (2, 5)]


@pytest.mark.parametrize("regions", [2, 12, 27, 585])
@pytest.mark.parametrize("known", [0, 0.8, 1])
def test_regions_lie_apart_and_on_the_map(regions, known):
    draw = random.Random(regions)
    coordinates = tuple(
        (draw.gauss(10, 3), draw.gauss(50, 3)) if draw.random() < known else None
        for _ in range(regions)
    )
    points = layout.positions(coordinates, 500, 560)
    assert len(set(points)) == regions
    assert all(0 < x < 500 and 0 < y < 560 for x, y in points)
    if regions <= layout.CROWD:
        nearest = min(math.dist(*pair) for pair in combinations(points, 2))
        assert nearest > 0.66 * layout.spacing(regions, 500, 560)  # two of the largest radii


def test_north_is_up_and_east_is_right():
    london, edinburgh = layout.positions(((0.0, 51.5), (-3.2, 56.0)), 500, 560)
    assert edinburgh[0] < london[0]
    assert edinburgh[1] < london[1]


def test_a_label_without_room_is_left_out():
    spot = labels.Box(100, 100, 4, 4)
    placed = labels.place([(spot, [f"label {n}"]) for n in range(20)], [spot], 200, 200)
    assert placed[0]["text"] == "label 0"
    assert 2 <= len(placed) <= 8
    for one, other in combinations(placed, 2):
        assert abs(one["x"] - other["x"]) > 35 or abs(one["y"] - other["y"]) >= 12
