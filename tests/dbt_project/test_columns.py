"""What dbt_project.yml declares of each column, against its description and its behaviour."""

import re
from dataclasses import replace

import polars as pl
import pytest
import yaml

from orchestration.publish import dbt_runner, direct, models
from orchestration.publish.builds import Build
from tests.building import run_of
from tests.dbt_project.dispatches import three_regions, two_cycles, with_effect
from tests.solver.effect import cases
from tests.solver.effect.networks import effect_of

PROJECT = yaml.safe_load((dbt_runner.PROJECT / "dbt_project.yml").read_text(encoding="utf-8"))
LISTED = [
    (name, (kind, inputs))
    for kind, by_inputs in PROJECT["vars"]["columns"].items()
    for inputs, names in by_inputs.items()
    for name in names
]
DECLARED = dict(LISTED)


def declared(mart, column):
    return DECLARED.get(f"{mart}.{column}") or DECLARED.get(column) or (None, None)


def columns():
    return [(name, column) for name, mart in models.marts().items() for column in mart.columns]


def test_every_column_is_declared_once():
    assert [each for each in columns() if declared(*each)[0] is None] == [], "see dbt_project.yml"
    assert len(DECLARED) == len(LISTED)
    used = {name for mart, column in columns() for name in (column, f"{mart}.{column}")}
    assert DECLARED.keys() - used == set()


def test_the_description_of_a_booked_figure_and_of_no_other_begins_with_that_word():
    marts = models.marts()
    assert [
        (mart, column)
        for mart, column in columns()
        if marts[mart].columns[column].startswith("Booked ")
        != (declared(mart, column)[0] == "booked")
    ] == []


def resting_on(mart, is_wanted):
    """Which of energy, CO2 and cost those of a mart's columns tell of."""
    names = [column for column in models.marts()[mart].columns if is_wanted(column)]
    return {part for column in names for part in declared(mart, column)[1].split("_and_")}


def test_the_effect_stands_beside_every_booked_figure_or_the_table_says_where_it_is():
    def effects(mart):
        return resting_on(mart, lambda column: column.startswith("effect_"))

    marts, elsewhere = models.marts(), set()
    for name, mart in marts.items():
        booked = resting_on(name, lambda column, at=name: declared(at, column)[0] == "booked")
        if not booked:
            continue
        _, denial, pointer = mart.description.partition("No effect exists by ")
        # A direction is what splits a step among the plants that it is booked to.
        assert bool(denial) == ("direction" in mart.columns), name
        named = set(re.findall(r"\w+_\w+", pointer)) if denial else {name}
        assert named <= marts.keys(), name
        found = set().union(*map(effects, named))
        assert found, name
        assert booked - {"neither"} <= found, name
        elsewhere |= named - {name}
    assert len(elsewhere) > 3


def test_a_mart_with_a_row_for_each_measure_has_those_of_the_effect():
    sources = {"equal_optimum_ranges": "equal_optima", "sweep_measures_by_share": "sweep_measures"}
    dispatch, sample = with_effect(), {"sweep": "s", "sample": 1}
    with direct.empty_database() as connection:
        for keys in ({}, {"purpose": "equal_optimum", "optimum": 1}, sample):
            run_of(dispatch, fallback="gas", **keys).load(connection)
        Build(direct.build(connection, models.nodes())).require_success()
        for mart, source in sources.items():
            found = connection.sql(f"select measure from marts.{mart}").fetchall()
            wanted = {(c,) for c in models.marts()[source].columns if c.startswith("effect_")}
            assert set() < wanted <= set(found), mart


def test_every_table_and_column_of_the_file_has_a_comment(warehouse):
    for listing in ("duckdb_tables()", "duckdb_columns()"):
        bare = f"""from {listing} where database_name = current_database() and not internal
            and coalesce(comment, '') = ''"""
        assert warehouse.sql(bare).fetchall() == []


def runs(**origin):
    return [
        run_of(effect_of(cases.short_of_gas()), "short"),
        run_of(two_cycles(**origin), "simple"),
        run_of(three_regions(), "regional", order=("battery", "ldes")),
    ]


def figures(built):
    """The size of each numeric column of each mart; None where it is all null."""
    found = {}
    with direct.marts_of(built) as connection:
        for name, mart in models.marts().items():
            numeric = [
                column
                for column, kind in mart.types.items()
                if kind in ("DOUBLE", "BIGINT", "INTEGER") and "seconds" not in column
            ]
            sizes = "".join(f', sum(abs("{column}"))' for column in numeric)
            _, *row = connection.execute(f"select count(*){sizes} from marts.{name}").fetchone()
            found |= {(name, column): size for column, size in zip(numeric, row, strict=True)}
    return found


@pytest.fixture(scope="module")
def usual():
    return figures(runs())


def moved(usual, built):
    found = {key for key, size in figures(built).items() if size != pytest.approx(usual[key])}
    assert len(found) > 30
    return found


def edited(run, table, *expressions):
    return replace(
        run, dispatch=run.dispatch | {table: run.dispatch[table].with_columns(expressions)}
    )


def test_what_moves_with_a_convention_of_booking_is_declared_booked(usual):
    built = [
        replace(run, settings=run.settings | {"headroom": "efficiency_derated"})
        for run in runs(network_carbon_price=500.0)
    ]
    # Rows come and go with the carriers that are booked, and the price itself is a column.
    found = [key for key in moved(usual, built) if declared(*key)[0] != "booked"]
    assert [key for key in found if key[1] not in ("step", "cycle", "network_carbon_price")] == []


@pytest.mark.parametrize(
    ("rate", "flag", "resting"),
    [
        ("emissions_t_per_mwh", {"cost_only": True}, ("co2", "co2_and_cost")),
        ("cost_per_mwh", {"has_costs": False}, ("cost", "co2_and_cost")),
    ],
)
def test_what_moves_with_an_input_is_null_without_it(usual, rate, flag, resting):
    doubled = pl.col(rate).list.eval(pl.element() * 2)
    following = moved(usual, [edited(run, "generators", doubled) for run in runs()])
    [(column, value)] = flag.items()
    lacking = figures([edited(run, "dispatches", pl.lit(value).alias(column)) for run in runs()])

    assert [key for key in following if declared(*key)[1] not in resting] == []
    assert [
        key for key in lacking if declared(*key)[1] in resting and lacking[key] is not None
    ] == []
    assert lacking["system_cycles", "margin"] == usual["system_cycles", "margin"] > 0
