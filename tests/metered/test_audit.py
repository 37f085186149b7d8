"""Signals, must-run plant, statements and stored CO2, in the marts of one warehouse."""

import numpy as np
import pytest

from cyclewise_report import contents
from cyclewise_report.findings import scenarios
from cyclewise_report.marts import Marts
from cyclewise_report.palette import Palette
from orchestration.publish import dbt_runner
from tests.building import build_warehouse, run_of
from tests.metered.meters import SITE, SITE_DAY, hourly, read

# A fifth of the charging is lost on the way in. The month turns after two hours, in Berlin.
BY_HAND = """\
time,store,gas,co2,price
2024-01-31 22:00,-10,100,200,10
2024-01-31 23:00,-10,100,600,20
2024-02-01 00:00,12,100,500,50
2024-02-01 01:00,4,100,300,40
"""
STEADY = """\
time,store,gas,solar,biomass
2024-06-14 12:00,-50,0,600,60
2024-06-14 13:00,40,100,0,60
"""


def merit_order_grid():
    """Coal (0.9 t) runs first, up to 500 MW, and then gas (0.4 t). The store turns coal to gas."""
    hour = np.arange(60 * 24)
    store = np.select([hour % 24 == 18, hour % 24 == 6], [-10, 8])
    load = 500 + 400 * np.sin(hour * np.pi / 12) + np.random.default_rng(1).normal(0, 5, len(hour))
    wind = 50 + 30 * np.sin(hour / 17)
    rest = load - wind - store
    columns = hourly(len(hour)), store, rest.clip(max=500), (rest - 500).clip(0), wind
    return [["time", "store", "coal", "gas", "wind"], *zip(*columns, strict=True)]


def runs(folder):
    signal = {"column": "co2", "unit": "g/kWh", "kind": "marginal"}
    by_hand = {"signal": signal, "timezone": "Europe/Berlin", "store": {"capacity_mwh": 16}}
    steady = {
        "gas": {"emission_factor": 0.4, "cost": 50, "capacity": 150},
        "solar": {"emission_factor": 0, "cost": 0},
        "biomass": {"emission_factor": 0.1, "cost": 60, "must_run": True},
    }
    factors = {"coal": 0.9, "gas": 0.4, "wind": 0}
    uncosted = {name: {"emission_factor": factor} for name, factor in factors.items()}
    site = SITE | {"resources": {}, "ignore": ["out", "rate (p/kWh)"]}
    meters = {"site": {"grid": "grid"}, "signal": None}
    return [
        run_of(read(folder, SITE_DAY, **site), "site"),
        run_of(read(folder, SITE_DAY, **site | {"signal": None}), "tariff alone"),
        run_of(read(folder, SITE_DAY, **site | meters), "meters alone"),
        run_of(read(folder, BY_HAND, placeholder_costs=True, price="price", **by_hand), "drafted"),
        run_of(read(folder, BY_HAND, resources={}, price="price", **by_hand), "priced"),
        run_of(read(folder, BY_HAND, resources={}, **by_hand), "unpriced"),
        run_of(read(folder, BY_HAND, **by_hand), "beside a mix"),
        run_of(read(folder, STEADY, resources=steady), "steady"),
        run_of(read(folder, merit_order_grid(), resources=uncosted), "long"),
    ]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    with build_warehouse(folder / "out", runs(folder)) as connection:
        yield connection


@pytest.fixture(scope="module")
def rows(built):
    def query(mart, columns, scenario, rest=""):
        text = f"select {columns} from marts.{mart} where scenario = ? {rest}"
        return [pytest.approx(row) for row in built.execute(text, [scenario]).fetchall()]

    return query


def test_factors_from_a_signal_are_labelled_and_invent_no_system(rows):
    # 2 + 6 t and 100 + 200 go in; 6 + 1.2 t and 600 + 160 are avoided, by 16 MWh.
    factors = "acef_t_per_mwh, accf_per_mwh, fallback_mwh"
    assert rows("system_factors", factors, "priced") == [(0.05, -28.75, 0)]
    assert rows("system_cycles", "quadrant", "priced") == [(2,)]
    assert rows("conventions", "convention, is_reported", "priced") == [("marginal_signal", True)]
    about = "signal_kind, total_emissions_t, total_cost, demand_mwh"
    assert rows("scenarios", about, "priced") == [("marginal", None, None, None)]
    for mart in ("generation", "regions", "exchanges"):
        assert rows(mart, "*", "priced") == []


def test_without_a_price_no_mart_has_a_cost(rows):
    assert rows("system_cycles", "cef_t_per_mwh, quadrant", "unpriced") == [(0.05, None)]
    for name, mart in dbt_runner.marts().items():
        money = [c for c in mart.columns if {"cost", "ccf", "accf", "margin"} & set(c.split("_"))]
        money = [column for column in money if column != "cost_only" and "depends" not in column]
        if money and "scenario" in mart.columns:
            counts = " + ".join(f"count({column})" for column in money)
            assert rows(name, counts, "unpriced") == [(0,)], name


def test_beside_a_mix_a_signal_is_one_more_convention(rows):
    columns, only = "acef_t_per_mwh, is_reported", "and convention = 'marginal_signal'"
    assert rows("conventions", columns, "beside a mix", only) == [(0.05, False)]
    assert rows("scenarios", "signal_kind, total_emissions_t", "beside a mix") == [(None, 160)]


def test_must_run_plant_is_not_marginal(rows):
    assert rows("system_cycles", "label, fallback_mwh", "steady") == [("solar displaces gas", 0)]
    assert rows("scenarios", "total_emissions_t", "steady") == [(52,)]


def test_statements_follow_the_local_calendar(rows):
    columns = "discharged_mwh, equivalent_cycles, net_emissions_t, net_kg_per_kwh_capacity, margin"
    assert rows("monthly_statements", f"month(month), {columns}", "priced", "order by 1") == [
        (1, 0, 0, 8, 0.5, -300),
        (2, 16, 1, -7.2, -0.45, 760),
    ]
    assert rows("yearly_statements", f"year, {columns}", "priced") == [
        (2024, 16, 1, 0.8, 0.05, 460)
    ]


@pytest.mark.parametrize(("method", "first_out"), [("weighted_average", 4.8), ("fifo", 4.0)])
def test_stored_co2_by_hand(rows, method, first_out):
    # 8 MWh with 1.6 t enter, then 8 with 4.8 t. 12 MWh are 3/4 of all, or the first and a half.
    columns = "emissions_carried_t, emissions_lost_t, emissions_held_t"
    assert rows(
        "stored_emissions", columns, "priced", f"and method = '{method}' order by step"
    ) == [
        (0, 0.4, 1.6),
        (0, 1.2, 6.4),
        (first_out, 0, 6.4 - first_out),
        (6.4 - first_out, 0, 0),
    ]


def test_the_estimate_finds_the_marginal_plant_without_costs(rows):
    bands = rows("estimated_marginal_factors", "mef_t_per_mwh", "long", "order by band")
    assert (bands[0], bands[-1]) == ((0.9,), (0.4,))
    lowest = rows("estimated_marginal_shares", "carrier, share", "long", "and band = 1 order by 1")
    assert lowest == [("coal", 1), ("gas", 0)]
    columns = "acef_t_per_mwh, acef_low_t_per_mwh, acef_high_t_per_mwh"
    exact = (10 * 0.9 - 8 * 0.4) / 8
    found = rows("conventions", columns, "long", "and convention = 'estimated_marginal'")
    assert found == [(exact, exact, exact)]
    assert rows("estimated_marginal_factors", "*", "steady") == []


def test_a_site_s_day_by_hand(rows):
    # Its own solar counts at the grid's 200 g too: 0.2 + 0.8 kg go in, 0.4 + 2 are avoided.
    assert rows("system_factors", "net_emissions_t * 1000, net_cost", "site") == [(-1.4, -0.6)]
    energies = "charged_from_surplus_mwh * 1000, discharged_to_load_mwh * 1000"
    assert rows("sites", f"{energies}, bill, bill_without_storage", "site") == [(3, 4, 0.85, 1.45)]
    assert rows("sites", "bill, load_mwh, site_exported_mwh", "meters alone") == [
        (None, None, 1e-3)
    ]


def test_a_site_s_frontier_and_its_losses_by_hand(rows):
    # The store holds 4 kWh and returns 5/6. Best is to serve both loads, 5 kWh at 0.30, from all
    # 3 kWh of surplus at 0.05 and 3 at night at 0.10.
    best = "and kind = 'optimum' and carbon_weight = 0"
    assert rows("frontiers", "margin", "site", best) == [(1.05,)]
    assert rows("frontiers", "margin, emissions_t", "site", "and kind = 'metered'") == [
        (0.6, -0.0014)
    ]
    assert rows("cycle_losses", "sum(lost_margin)", "site") == [(0.45,)]


def test_what_nobody_supplied_is_null(rows):
    columns = "discharged_mwh, net_emissions_t, net_cost"
    assert rows("system_factors", columns, "tariff alone") == [(0.005, None, -0.6)]
    assert rows("system_factors", columns, "meters alone") == [(0.005, None, None)]
    assert rows("system_factors", columns, "drafted") == [(16, 1.6, None)]
    assert rows("yearly_statements", "margin", "drafted") == [(460,)]


def headline(built, name):
    (scenario,) = (each for each in Marts(built).scenarios if each.name == name)
    return [str(sentence) for sentence in scenarios.of_scenario(scenario)]


def test_the_headline_is_a_range_and_says_when_its_ends_differ_in_sign(built):
    result, warning, *_ = headline(built, "long")
    assert "t of CO₂ over 4 methods" in result
    assert "+348 t by estimated marginal factors" in result
    assert warning.startswith("The methods disagree in sign for store")
    assert not any("disagree" in sentence for sentence in headline(built, "drafted"))


def test_the_headline_s_money_is_at_a_price_or_absent(built):
    assert headline(built, "drafted")[0].startswith(
        "store comes to +800 kg to +1.6 t of CO₂ over 4 methods, and earned £460."
    )
    for name in ("beside a mix", "unpriced", "meters alone"):
        text = " ".join(headline(built, name))
        assert "£" not in text
        assert "set `price`" in text
    assert headline(built, "meters alone")[0] == "store discharged 5 kWh in 2 cycles."


def test_every_kind_of_meter_scenario_has_a_chapter(built):
    marts = Marts(built)
    titles = {
        each.name: {
            getattr(b, "title", "") for b in contents.of_scenario(each, Palette(marts)).blocks
        }
        for each in marts.scenarios
    }
    assert {"The frontier", "The cycles that lost most"} <= titles["site"]
    assert "What it could have done" in titles["tariff alone"] & titles["unpriced"]
    assert "Statement by year and month" in titles["meters alone"]
