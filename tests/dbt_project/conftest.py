"""One warehouse of small hand-worked runs, published in two builds, serves most tests here."""

import duckdb
import polars as pl
import pytest

from solver.settings import SolveSettings
from tests.building import build_warehouse, run_of
from tests.dbt_project import dispatches as by_hand
from tests.once import made_once
from tests.solver.networks import dispatch_of, one_bus

ORDER = ("battery", "ldes")


def scenarios():
    simple = by_hand.two_cycles(objective_value=1000.0, other_cost=7.0, notes=["A note."])
    regional = by_hand.three_regions()
    other = by_hand.two_cycles(coal_factor=0.2, objective_value=1000.0005)
    no_storage = by_hand.two_cycles_without_storage()
    least_cost = SolveSettings("cost")
    without = SolveSettings("cost", without=("battery",))
    return [
        run_of(simple, "simple", fallback="gas"),
        run_of(no_storage, "simple", fallback="gas", purpose="counterfactual", removed="all"),
        run_of(other, "simple", purpose="equal_optimum", optimum=1),
        run_of(by_hand.two_cycles(cost_weight=[1, 2, 3, 1]), "weighted", system_hash="weighted"),
        run_of(regional, "regional", order=ORDER, system_hash="regional"),
        run_of(by_hand.in_half_steps(regional), "halved", order=ORDER, system_hash="halved"),
        run_of(no_storage, "no storage", system_hash="no storage"),
        run_of(dispatch_of(one_bus(4), least_cost), "solved", system_hash="solved"),
        run_of(
            dispatch_of(one_bus(4), without), "solved", purpose="counterfactual", removed="battery"
        ),
    ]


def priced_sample(sample, price, coal_factor):
    dispatch = by_hand.two_cycles(coal_factor)
    return run_of(dispatch, sweep="price", sample=sample, parameters={"carbon_price": price})


def sweep_tables():
    declared = {"sweep": ["price", "mix"], "scenario": "test", "kind": "grid", "samples": [6, 1]}
    costs = {
        "sweep": "price",
        "sample": [1, 2, 3, 4],
        "technology": "battery",
        "catalogue_technology": "cell",
        "power_cost_per_mw": 1000.0,
        "energy_cost_per_mwh": 500.0,
        "lifetime_years": 2.0,
        "exchange_rate": 0.5,
        "discount_rate": [0.1, 0.0, 0.1, 0.1],
    }
    return {"sweeps": pl.DataFrame(declared), "sample_costs": pl.DataFrame(costs)}


def publish_twice(folder):
    first = [*scenarios(), priced_sample(1, 0.0, 0.9), priced_sample(2, 10.0, 0.2)]
    build_warehouse(folder, first, sweep_tables()).close()
    second = [
        run_of(by_hand.two_cycles(), "retuned", merit_order="emissions"),
        priced_sample(3, 20.0, 1.0),
        priced_sample(4, 30.0, 0.2),
        run_of(None, sweep="price", sample=5, failure="infeasible", failure_reason="Too small."),
        run_of(by_hand.three_regions(), order=ORDER, sweep="mix", sample=1),
    ]
    build_warehouse(folder, second).close()


@pytest.fixture(scope="session")
def warehouse(tmp_path_factory):
    folder = made_once(tmp_path_factory, "by_hand", publish_twice)
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as connection:
        yield connection


@pytest.fixture(scope="session")
def rows(warehouse):
    """rows("system_factors", "cycles, turn", scenario="simple"), sorted, to compare nearly."""

    def query(mart, columns, **where):
        condition = " and ".join(f"{column} = ${column}" for column in where) or "true"
        sql = f"select {columns} from marts.{mart} where {condition} order by all"
        return [pytest.approx(row, abs=1e-9) for row in warehouse.execute(sql, where).fetchall()]

    return query
