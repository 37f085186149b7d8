from datetime import timedelta

import pytest

from tests.dbt_project.dispatches import START


def test_each_cycle_has_its_factors_quadrant_and_label(rows):
    columns = "cycle, charged_mwh, discharged_mwh, cef_t_per_mwh, ccf_per_mwh, quadrant, label"

    assert rows("system_cycles", columns, scenario="simple") == [
        (1, 50, 40, -0.4, -50, 4, "wind displaces gas"),
        (2, 25, 20, 0.725, -25, 2, "coal displaces gas"),
    ]


def test_a_cycle_runs_from_its_first_step_to_the_end_of_its_last(warehouse):
    query = "select started_at, ended_at from marts.system_cycles where scenario = 'simple'"

    assert sorted(warehouse.sql(query).fetchall()) == [
        (START, START + timedelta(hours=2)),
        (START + timedelta(hours=2), START + timedelta(hours=4)),
    ]


def test_aggregate_factors_are_ratios_of_sums(rows):
    columns = """acef_t_per_mwh, accf_per_mwh, charging_t_per_mwh, discharging_t_per_mwh,
        charging_cost_per_mwh, discharging_cost_per_mwh"""

    assert rows("system_factors", columns, scenario="simple") == [
        (-1.5 / 60, -2500 / 60, 22.5 / 75, 0.4, 500 / 75, 50)
    ]


def test_quadrants_are_counted_and_weighed(rows):
    assert rows("quadrants", "quadrant, cycles, cycle_share, energy_share", scenario="simple") == [
        (1, 0, 0, 0),
        (2, 1, 0.5, 1 / 3),
        (3, 0, 0, 0),
        (4, 1, 0.5, 2 / 3),
    ]


def test_scenario_totals_include_costs_outside_generation(rows):
    columns = "generation_cost, total_cost, total_emissions_t, demand_mwh, hours"

    assert rows("scenarios", columns, scenario="simple") == [(7700, 7707, 272.5, 410, 4)]
    assert rows("notes", "note", scenario="simple") == [("A note.",)]
    assert rows("generation", "carrier, generation_mwh, cost", scenario="simple") == [
        ("coal", 285, 5700),
        ("gas", 40, 2000),
        ("wind", 100, 0),
    ]


def test_cost_weights_scale_costs_but_not_emissions(rows):
    assert rows("scenarios", "total_cost", scenario="weighted") == [(2 * 2500 + 3 * 1700 + 3500,)]
    assert rows("system_cycles", "cycle, net_cost, net_emissions_t", scenario="weighted") == [
        (1, -4000, -16),
        (2, 500, 14.5),
    ]


def test_steps_show_levels_and_what_each_cycle_owns(rows):
    columns = "step, level_before_mwh, level_mwh, net_emissions_t"

    assert rows("storage_steps", columns, scenario="simple") == [
        (1, 0, 50, 0),
        (2, 50, 0, -16),
        (3, 0, 25, 22.5),
        (4, 25, 0, -8),
    ]
    assert rows("system_cycle_steps", "cycle, step, share", scenario="simple") == [
        (1, 1, 1),
        (1, 2, 1),
        (2, 3, 1),
        (2, 4, 1),
    ]


def test_the_mix_splits_a_cycle_by_carrier(rows):
    columns = "direction, carrier, energy_mwh, imported_mwh, energy_share"

    assert rows("system_cycle_mix", columns, scenario="regional", technology="battery") == [
        ("charging", "wind", 30, 30, 1),
        ("displacement", "gas", 10, 0, 10 / 24),
        ("displacement", "oil", 14, 14, 14 / 24),
    ]


def test_an_open_cycle_counts_in_totals_but_has_no_factors(rows):
    ldes = {"scenario": "regional", "technology": "ldes"}

    assert rows("system_cycles", "is_open, cef_t_per_mwh, quadrant", **ldes) == [(True, None, None)]
    assert rows("system_factors", "acef_t_per_mwh, quadrant_4_share", **ldes) == [(-0.8, None)]


def test_a_period_without_storage_has_totals_and_no_cycles(rows):
    assert rows("scenarios", "unserved_mwh", scenario="no storage") == [(10,)]
    assert rows("system_factors", "*", scenario="no storage") == []


@pytest.mark.parametrize(
    "mart", ["system_factors", "regional_factors", "regions", "exchanges", "conventions"]
)
def test_half_steps_change_no_aggregate(rows, warehouse, mart):
    query = f"select * exclude (scenario) from marts.{mart} where scenario = 'halved' order by all"
    halved = warehouse.sql(query).fetchall()

    assert halved
    assert rows(mart, "* exclude (scenario)", scenario="regional") == halved


def test_comparisons_span_builds_and_tell_retuning_from_structural_change(rows):
    pairs = {("simple", "retuned"): "retuning", ("simple", "weighted"): "structural"}
    pairs["weighted", "retuned"] = "both"

    for (base, other), kind in pairs.items():
        found = rows("scenario_comparisons", "kind", from_scenario=base, to_scenario=other)
        assert found == [(kind,)]
    assert rows(
        "scenario_comparisons",
        "accf_change_per_mwh",
        from_scenario="simple",
        to_scenario="weighted",
    ) == [(-1000 / 60,)]
