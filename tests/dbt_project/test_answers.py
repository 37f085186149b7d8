"""Schema answers, lost load, single units and the remainder, from raw tables worked by hand."""

import polars as pl
import pytest

from orchestration.errors import BuildError
from orchestration.publish import direct
from tests.building import run_of
from tests.dbt_project.dispatches import planned, two_cycles, with_effect

BEST = "basis, sum(emissions_t), sum(cost), sum(lost_load_cost)"


def coarse(scale, is_numerical=True):
    """An integral that finds only this much of each step's CO2, and stores the rest."""
    dispatch = with_effect()
    for table in ("step_effects", "unit_effects"):
        dispatch[table] = dispatch[table].with_columns(pl.col("emissions_t") * scale)
    dispatch["effects"] = dispatch["effects"].with_columns(
        unexplained_emissions_t=pl.col("emissions_change_t") * (1 - scale),
        points=pl.lit(2 if is_numerical else None, pl.Int32),
    )
    return dispatch


@pytest.fixture(scope="module")
def rows():
    signal = {"kind": "marginal", "is_alone": True, "intensity_t_per_mwh": [0.0, 0.4, 0.9, 0.4]}
    units = with_effect()["unit_effects"]
    dispatches = {
        "exact": with_effect(),
        "stepwise": with_effect("stepwise"),
        "no factors": with_effect(cost_only=True),
        "booked": two_cycles(time_zone="America/Los_Angeles"),
        "placeholders": two_cycles(has_costs=False),
        "drafted": two_cycles(has_drafted_costs=True),
        "signal": two_cycles() | {"signals": pl.DataFrame([signal])},
        "planned": with_effect() | planned(),
        "planned alone": two_cycles() | planned(unexplained_cost=-300.0),
        "namesakes": with_effect() | {"unit_effects": units.with_columns(unit=pl.lit("twin"))},
        "fine": coarse(0.995),
        "coarse": coarse(0.9),
    }
    runs = [run_of(dispatch, name, fallback="gas") for name, dispatch in dispatches.items()]
    with direct.marts_of(runs) as connection:

        def query(table, columns, scenario):
            select = f"select {columns} from {table} where scenario = ? group by all order by all"
            return [pytest.approx(row) for row in connection.execute(select, [scenario]).fetchall()]

        yield query


@pytest.mark.parametrize("table", ["storage", "cycles", "steps"])
@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        # The 10 MWh that only storage can serve count as gas: 4 t and 500.
        ("exact", ("effect", 2.5 - 4, -2000 - 500, -30_000)),
        ("stepwise", ("stepwise", -1.5, -2500, -30_000)),
        ("no factors", ("effect", None, -2500, -30_000)),
        ("booked", ("booked", 25 * 0.9 - 60 * 0.4, 25 * 20 - 60 * 50, None)),
        ("placeholders", ("booked", -1.5, None, None)),
        ("drafted", ("booked", -1.5, None, None)),
        ("signal", ("signal", -1.5, -2500, None)),
    ],
)
def test_each_table_sums_to_the_best_figures(rows, table, scenario, expected):
    assert rows(f"answers.{table}", BEST, scenario) == [expected]


def test_carriers_are_signed_on_either_basis(rows):
    columns = "carrier, output_change_mwh"
    assert rows("answers.carriers", columns, "exact") == [("coal", 25), ("gas", -50), ("wind", 50)]
    assert rows("answers.carriers", columns, "booked") == [("coal", 25), ("gas", -60), ("wind", 50)]


def test_steps_have_the_local_clock(rows):
    assert rows("answers.steps", "min(local_starts_at)::varchar", "booked") == [
        ("2029-12-31 16:00:00",)
    ]


def test_the_long_run_goes_from_the_operating_effect_to_its_total(rows):
    columns = "cause, emissions_t, cost, storage_capital_cost"
    assert rows("answers.long_run", columns, "planned") == [
        ("building", -8.5, 28_500, 700),
        ("lost load", 0, -30_000, 0),
        ("operating", -1.5, -2500, 0),
    ]
    assert rows("answers.long_run", columns, "planned alone") == [
        ("operating and building", -10, -4000, 700)
    ]


def test_lost_load_is_a_figure_of_its_own(rows):
    columns = "effect_cost, effect_lost_load_cost"
    for scope in ("system", "regional"):
        assert rows(f"marts.{scope}_cycles", columns, "exact") == [(-2000, 0), (-500, -30_000)]
        assert rows(f"marts.{scope}_factors", columns, "exact") == [(-2500, -30_000)]


def test_a_unit_gets_the_fallbacks_rates_for_the_demand_that_it_served(rows):
    columns = "unit, effect_emissions_t, effect_cost, effect_lost_load_cost"
    assert rows("marts.unit_effects", columns, "exact") == [
        ("new", 18.5 - 4, -500, -30_000),
        ("old", -16, -2000, 0),
    ]


def test_two_units_of_one_name_are_one_row(rows):
    assert rows("marts.unit_effects", "unit, effect_cost", "namesakes") == [("twin", -2500)]


def test_bookings_with_their_signs_sum_to_the_net(rows):
    for mart in ("step_attribution", "system_cycle_mix", "regional_cycle_mix"):
        sums = "sum(net_emissions_t), sum(net_cost), sum(emissions_t)"
        assert rows(f"marts.{mart}", sums, "booked") == [(-1.5, -2500, 46.5)]


def test_the_effect_stands_beside_booked_figures(rows):
    columns = "quadrant, effect_cycles, effect_emissions_t, effect_energy_share"
    assert rows("marts.quadrants", columns, "exact") == [
        (1, 0, 0, 0),
        (2, 1, 14.5, 1 / 3),
        (3, 0, 0, 0),
        (4, 1, -16, 2 / 3),
    ]
    assert rows("marts.quadrants", "count(cycles), count(effect_cycles)", "booked") == [(4, 0)]
    assert rows("marts.yearly_statements", "effect_cost", "exact") == [(-2500,)]
    assert rows("marts.conventions", "effect_acef_t_per_mwh", "exact") == [(-1.5 / 60,)]
    for mart in ("regions", "system_cycle_steps", "regional_step_effects"):
        sums = "sum(effect_emissions_t), sum(effect_cost), sum(effect_lost_load_cost)"
        assert rows(f"marts.{mart}", sums, "exact") == [(-1.5, -2500, -30_000)]
        assert rows(f"marts.{mart}", sums, "no factors") == [(None, -2500, -30_000)]
        assert rows(f"marts.{mart}", sums, "booked") == [(None, None, None)]
    by_step = [(1, 0), (2, -16), (3, 22.5), (4, -4 - 4)]
    for mart in ("stored_emissions", "regional_step_effects"):
        assert rows(f"marts.{mart}", "step, effect_emissions_t", "exact") == by_step
    costs = "step, marginal_cost_per_mwh, effect_marginal_cost_per_mwh"
    assert rows("marts.system_steps", costs, "exact")[3] == (4, 50, 70)


def test_a_coarse_integral_is_warned_of(rows):
    warnings = "string_agg(note) filter (note like '%unexplained%')"
    [(warning,)] = [row.expected for row in rows("marts.notes", warnings, "coarse")]
    assert "leaves +0.25 of the change in CO2 unexplained" in warning
    assert rows("marts.notes", warnings, "fine") == [(None,)]
    assert rows("marts.notes", warnings, "planned") == [(None,)]
    [(warning,)] = [row.expected for row in rows("marts.notes", warnings, "planned alone")]
    assert "leaves -300 of the change in long-run cost unexplained" in warning


@pytest.mark.parametrize(
    ("dispatch", "failing"),
    [
        (coarse(0.1), "effects_leave_little_unexplained"),
        (coarse(0.9, is_numerical=False), "effects_sum_to_the_change"),
    ],
)
def test_a_worse_one_or_one_that_claims_to_be_exact_fails(dispatch, failing):
    with pytest.raises(BuildError, match=failing):
        direct.marts_of([run_of(dispatch, fallback="gas")])
