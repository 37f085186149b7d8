"""The project as a whole: its documentation, its unit tests, and that its data tests can fail."""

import pytest

from orchestration.publish import dbt_runner, models
from tests.appraisals.raw_rows import appraisal_tables
from tests.building import run_of
from tests.dbt_project.dispatches import planned, three_regions, with_effect
from warehouse import raw, sql
from warehouse.folder import Folder
from warehouse.pending import pending_warehouse

PLAIN_TYPES = {"VARCHAR", "DOUBLE", "INTEGER", "BIGINT", "BOOLEAN", "TIMESTAMP"}


def test_every_mart_states_its_grain_and_describes_exactly_its_columns(warehouse):
    for name, mart in models.results().items():
        described = warehouse.sql(f"describe {mart.schema}.{name}").fetchall()
        types = {row[0]: row[1] for row in described}

        assert "One row per" in mart.description, name
        assert list(types) == list(mart.columns), name
        assert all(mart.columns.values()), name
        assert set(types.values()) <= PLAIN_TYPES, name
        keys = {"scenario": {"scenario"}, "sample": {"sweep", "sample"}, "warehouse": set()}
        assert keys[mart.scope] <= set(types), name


@pytest.fixture(scope="module")
def pending(tmp_path_factory):
    with pending_warehouse(Folder(tmp_path_factory.mktemp("draft")), models.results()) as opened:
        run_of(three_regions(), "regional").load(opened.connection)
        run_of(with_effect() | planned(), "planned", fallback="gas").load(opened.connection)
        raw.load(opened.connection, appraisal_tables("planned"))
        yield opened


@pytest.fixture(scope="module")
def dbt_tests(pending):
    """The result of each node in a full `dbt build`, which unlike a run includes unit tests."""
    outcome = dbt_runner.invoke(["build"], pending.build_path, dbt_runner._load_parsed())
    return {result.node.name: result for result in outcome.results}


def test_the_unit_tests_pass(dbt_tests):
    good = ("pass", "success")
    failed = {name: each.message for name, each in dbt_tests.items() if each.status not in good}

    assert not failed
    assert len(dbt_runner.manifest()["unit_tests"]) > 0
    assert {test["name"] for test in dbt_runner.manifest()["unit_tests"].values()} < set(dbt_tests)


SHARES = "intermediate.int_cycles_extracted"
CYCLES = "intermediate.int_cycles_totalled"
FACTORS = "intermediate.int_factors_aggregated"
STORED = "intermediate.int_stored_emissions_tracked"
FOUND = "intermediate.int_dispatches_attributed"
STEPS = "intermediate.int_step_effects_summed"
PLANNED = "scenario = 'planned'"
DAMAGE = [
    ("shares_sum_to_one", f"update {SHARES} set share = 0.999 where step = 1"),
    ("shares_sum_to_one", f"update {SHARES} set share = null where region = 'city'"),
    ("shares_sum_to_one", f"delete from {SHARES} where region is null"),
    ("energy_booked_equals_energy_moved", f"update {FOUND} set bookings = bookings[2:]"),
    ("energy_booked_equals_energy_moved", "update raw.fleets set charged_mwh = [0, 0]"),
    (
        "energy_booked_equals_energy_moved",
        "update raw.fleets set charged_mwh = [null, 0] where region = 'works'",
    ),
    (
        "regions_sum_to_the_system",
        f"update {FACTORS} set cost_avoided = 1 where region = 'city'",
    ),
    ("regions_sum_to_the_system", f"update {FACTORS} set cost_avoided = null"),
    ("regions_sum_to_the_system", f"update {FACTORS} set cost_avoided = 'nan'"),
    ("cycles_sum_to_bookings", f"delete from {CYCLES} where is_open"),
    ("cycles_sum_to_bookings", f"update {CYCLES} set emissions_charged_t = null"),
    ("exchanges_sum_to_their_sources", f"update {FOUND} set exchanges = exchanges[2:]"),
    ("exchanges_sum_to_their_sources", f"update {FOUND} set exchanges = exchanges[:-2]"),
    ("stored_emissions_are_conserved", f"update {STORED} set held_t = held_t + 1"),
    ("stored_emissions_are_conserved", f"update {STORED} set lost_t = null"),
    (
        "cycle_losses_sum_to_the_gap",
        "insert into marts.frontiers (scenario, technology, kind, margin) "
        "values ('regional', 'battery', 'optimum', 1)",
    ),
    ("regions_grain", "insert into marts.regions from marts.regions limit 1"),
    ("regions_grain", "update marts.regions set region = null where region = 'city'"),
    # Each step still balances, but the CO2 is lost where no energy is.
    (
        "stored_emissions_follow_the_energy",
        f"update {STORED} set lost_t = lost_t + carried_t, carried_t = 0",
    ),
    ("stored_emissions_follow_the_energy", f"update {STORED} set held_t = held_t + 1"),
    ("effects_sum_to_the_change", "update raw.effects set lost_load_cost_change = -29000"),
    (
        "effects_sum_to_the_change",
        "update raw.effects set cost_change = 0, unexplained_cost = 2000",
    ),
    ("effects_leave_little_unexplained", f"update {STEPS} set effect_lost_load_cost = 0"),
    ("units_sum_to_their_regions", "delete from marts.unit_effects where unit = 'old'"),
    ("units_sum_to_their_regions", "delete from marts.unit_effects"),
    ("units_sum_to_their_regions", "update marts.unit_effects set effect_lost_load_cost = null"),
    ("regions_sum_to_the_effect", "update marts.regions set effect_cost = 0"),
    ("regional_steps_sum_to_the_effect", "delete from marts.regional_step_effects where step = 2"),
    ("system_cycle_steps_sum_to_the_effect", "delete from marts.system_cycle_steps where step = 3"),
    (
        "stored_emissions_sum_to_the_effect",
        "update marts.stored_emissions set effect_emissions_t = null where method = 'fifo'",
    ),
    (
        "conventions_sum_to_the_effect",
        "update marts.conventions set effect_cost = 0 where convention = 'aef'",
    ),
    ("long_run_costs_sum_to_the_change", "update raw.long_runs set unexplained_cost = 1"),
    ("long_run_capital_sums_to_the_change", "delete from marts.long_run_capacity"),
    ("long_run_sums_to_the_scenario", "delete from answers.long_run where cause = 'building'"),
    (
        "long_run_sums_to_the_scenario",
        "update answers.long_run set cost = cost + if(cause = 'building', 2, -1)",
    ),
    ("projects_average_their_scenarios", "delete from marts.appraisals where scenario = 'calm'"),
    ("projects_average_their_scenarios", "delete from answers.projects"),
    ("projects_average_their_scenarios", "update answers.projects set cost = null"),
    ("projects_average_their_scenarios", "update answers.projects set emissions_t = 1"),
    ("carriers_sum_to_the_scenario", "update answers.carriers set output_change_mwh = 1"),
    ("carriers_sum_to_the_scenario", f"delete from answers.carriers where {PLANNED}"),
    ("cycles_sum_to_the_scenario", "delete from answers.cycles where is_open"),
    ("steps_sum_to_the_scenario", "update answers.steps set cost = null where cost = 0"),
    ("steps_sum_to_the_scenario", "update answers.steps set lost_load_cost = 0"),
    ("storage_sums_to_the_scenario", "insert into answers.storage from answers.storage limit 1"),
]


def offending(pending, test, damage):
    """The scenarios that a data test names after this damage."""
    pending.connection.execute("begin")
    try:
        pending.connection.execute(damage)
        offenders = sql.records(pending.connection, test.node.compiled_code)
    finally:
        pending.connection.execute("rollback")
    return {row.get("scenario") or row["appraisal"] for row in offenders}


@pytest.mark.parametrize(("name", "damage"), DAMAGE)
def test_damage_fails_a_data_test_that_names_the_scenario(pending, dbt_tests, name, damage):
    assert set() < offending(pending, dbt_tests[name], damage) <= {"regional", "planned"}


def test_every_data_test_is_shown_to_fail():
    tests = {node.name for node in models.nodes() if node.kind == "test"}
    assert {name for name in tests - dict(DAMAGE).keys() if not name.endswith("_grain")} == set()


def test_every_summable_column_of_the_answers_is_proved(pending, dbt_tests):
    for name, answer in models.answers().items():
        if name == "projects":  # Its rows are alternatives, and have no sum.
            continue
        [test] = [
            each
            for key, each in dbt_tests.items()
            if key.startswith(f"{name}_sum") and key.endswith("to_the_scenario")
        ]
        for column in (column for column, kind in answer.types.items() if kind == "DOUBLE"):
            damage = f"update answers.{name} set {column} = {column} + 1 where {PLANNED}"
            assert offending(pending, test, damage) == {"planned"}, (name, column)
