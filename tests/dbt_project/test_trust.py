def test_attribution_is_the_true_change_where_only_storage_limits_bind(rows):
    # Twice over, 20 MWh of coal (20 a MWh, 1 t) spare 16 of gas (100 a MWh, 0.5 t).
    true = "emissions_change_t, cost_change"
    attributed = "attributed_emissions_change_t, attributed_cost_change"

    assert rows("counterfactuals", true, scenario="solved") == [(24, -2400)]
    assert rows("counterfactuals", attributed, scenario="solved") == [(24, -2400)]


def test_a_shortfall_is_covered_by_the_fallback(rows):
    columns = "removed, shortfall_mwh, shortfall_cost, emissions_change_t, cost_change, cost_gap"

    # Storage's own running cost of 7 is real, but no part of the attribution.
    assert rows("counterfactuals", columns, scenario="simple") == [
        ("all", 10, 500, -1.5, -2493, -7)
    ]


def test_equal_optima_give_ranges_and_stay_out_of_other_marts(rows):
    assert rows("equal_optima", "scenario, optimum, objective_difference, quadrant_2_share") == [
        ("simple", 0, 0, 0.5),
        ("simple", 1, 5e-7, 0),
    ]
    columns = "optima, reported, lowest, highest"
    assert rows("equal_optimum_ranges", columns, measure="acef_t_per_mwh") == [
        (2, -1.5 / 60, -19 / 60, -1.5 / 60)
    ]
    assert rows("system_factors", "count(*)", scenario="simple") == [(1,)]


def test_conventions_account_for_one_dispatch_in_five_ways(rows):
    by_average = 25 * 0.9 - 40 * 94 / 110 - 20 * 102 / 130

    assert rows("conventions", "convention, is_reported, net_emissions_t", scenario="simple") == [
        ("aef", False, by_average),
        ("available_headroom", True, -1.5),
        ("efficiency_derated_headroom", False, -1.5),
        ("mef", False, -1.5),
        ("reverse_order", False, -1.5),
    ]
    # A quarter of the gas headroom of 90 and 70 MWh covers 40 of the 60 MWh discharged.
    derated = {"scenario": "simple", "convention": "efficiency_derated_headroom"}
    assert rows("conventions", "fallback_share", **derated) == [(20 / 135,)]


def test_the_alignment_gap_is_what_pays_and_pollutes(rows):
    columns = "margin, profitable_cycles, misaligned_mwh, misaligned_emissions_t, misaligned_margin"

    assert rows("system_cycles", "cycle, margin", scenario="simple") == [(1, 2000), (2, 700)]
    assert rows("alignment_gaps", columns, scenario="simple") == [(2700, 2, 20, 14.5, 700)]


def test_there_is_no_margin_without_prices_in_money(rows):
    for scenario in ("regional", "retuned"):
        assert rows("system_cycles", "count(margin)", scenario=scenario) == [(0,)]
        assert rows("alignment_gaps", "*", scenario=scenario) == []
