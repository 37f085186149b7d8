"""One warehouse with a scenario for each thing that the report must cope with."""

import shutil
from contextlib import contextmanager
from dataclasses import replace

import duckdb
import polars as pl
import yaml

from cyclewise_report.marts import Marts
from metered.api import read_meters
from metered.mapping import Metered
from solver.api import dispatch_network, load_network
from solver.settings import NetworkSettings, SolveSettings, Technology
from tests.building import run_of
from tests.metered.meters import EXAMPLES
from tests.solver.networks import TWO_TECHNOLOGIES, add, add_storage, blank, one_bus, three_regions

MARKUP = "<img src=x onerror=a()>"
SCRIPT = "</script><script>a()"
QUOTED = 'it\'s "{{ 7*7 }}" \\ 東京'
NAMES = {"north": MARKUP, "south": SCRIPT, "west": "constructor", "ldes": QUOTED, "wind": "a.b[0]'"}
ODD_SCENARIO = "../<b>odd</b>"


def dispatch_of(network, reading=None, effect="auto", **solving):
    settings = SolveSettings("cost", effect=effect, **solving)
    return dispatch_network(network, reading or NetworkSettings(), settings)[0]


def without_effect(dispatch):
    """As meter data has it, or a warehouse from before there was an effect."""
    return {
        name: table
        for name, table in dispatch.items()
        if not name.endswith(("effects", "marginal_rates"))
    }


def tight_headroom():
    """Coal (0.6 t/MWh) charges 20 MWh, and 16 MWh come back. Gas (0.5 t/MWh) has 20 MWh of
    headroom, so the ACEF is (12 - 8) / 16. Derated it has 10, and oil (2 t/MWh) takes the other 6:
    (12 - 5 - 12) / 16.
    """
    network = blank(2)
    add(network, "Bus", "grid")
    add(network, "Carrier", ["coal", "gas", "oil"], co2_emissions=[0.6, 0.25, 2.0])
    add(network, "Load", "town", bus="grid", p_set=[50.0, 150.0])
    plants = (("coal", 100, 20, 1), ("gas", 54, 100, 0.5), ("oil", 99, 200, 1))
    for name, size, cost, efficiency in plants:
        plant = {"p_nom": size, "marginal_cost": cost, "efficiency": efficiency}
        add(network, "Generator", name, bus="grid", carrier=name, **plant)
    return add_storage(network, "battery", "grid", "battery", 20.0, 4.0, 0.8)


def storage_everywhere():
    return add_storage(three_regions(), "west Battery", "west", "Battery", 10.0, 2.0, 0.9)


def changed(dispatch, table, **columns):
    return dispatch | {table: dispatch[table].with_columns(**columns)}


def renamed(dispatch):
    columns = ("region", "technology", "carrier")
    return {
        name: table.with_columns(pl.col(key).replace(NAMES) for key in columns if key in table)
        for name, table in dispatch.items()
    }


def operated(dispatch, charged, level):
    series = {"charged_mwh": charged, "discharged_mwh": [0.0, 0.0], "level_mwh": level}
    return changed(dispatch, "fleets", **{key: pl.Series([value]) for key, value in series.items()})


def metered_example(name, without=()):
    (scenario,) = yaml.safe_load((EXAMPLES / name).read_text("utf-8"))["scenarios"].values()
    block = {key: value for key, value in scenario["metered"].items() if key not in without}
    return read_meters(Metered.model_validate(block), EXAMPLES)


def sectors():
    network = load_network(EXAMPLES.parent / "sector_coupled" / "network")
    stores = (Technology("battery", ("battery",)), Technology("hydrogen", ("H2 Store",)))
    return dispatch_of(network, NetworkSettings(stores), effect="stepwise")


def scenario_runs():
    hand, regions = dispatch_of(one_bus()), dispatch_of(storage_everywhere(), TWO_TECHNOLOGIES)
    nowhere = changed(
        regions, "regions", longitude=pl.lit(None, float), latitude=pl.lit(None, float)
    )
    metered = changed(without_effect(hand), "dispatches", origin=pl.lit("metered"), has_clock=False)
    metered = changed(metered, "regions", unserved_mwh=pl.Series([[0.0, 50.0]]))
    metered["notes"] = pl.DataFrame({"severity": ["warning"], "note": ["Two gaps were <filled>."]})
    other = dispatch_of(storage_everywhere(), TWO_TECHNOLOGIES, seed=1)
    without = dispatch_of(one_bus(), effect="none", without=("battery",))
    clean = changed(without_effect(regions), "generators", emissions_t_per_mwh=pl.lit([0.0]))
    plan = load_network(EXAMPLES.parent / "planned" / "fortnight")
    return [
        run_of(hand, "hand"),
        run_of(without, "hand", purpose="counterfactual", removed="all"),
        run_of(dispatch_of(tight_headroom(), effect="none"), "tight", system_hash="tight"),
        run_of(dispatch_of(tight_headroom()), "derated", headroom="efficiency_derated"),
        run_of(regions, "regions", system_hash="regions"),
        run_of(other, "regions", purpose="equal_optimum", optimum=1),
        run_of(renamed(nowhere), ODD_SCENARIO, currency="<i>'\"", merit_order="emissions"),
        run_of(clean, "clean", currency="EUR", carbon_price=1.0),
        run_of(metered, "metered", currency=None, carbon_price=2.0),
        run_of(metered_example("home.yaml"), "home"),
        run_of(metered_example("home.yaml", without=("price", "price_per")), "no price"),
        run_of(metered_example("study.yaml"), "mix"),
        run_of(sectors(), "sectors"),
        run_of(dispatch_of(plan, long_run="auto"), "planned"),
        run_of(dispatch_of(one_bus(), NetworkSettings(cost_only=True)), "cost only"),
        run_of(operated(without_effect(hand), [0.0, 0.0], [0.0, 0.0, 0.0]), "idle"),
        run_of(operated(without_effect(hand), [20.0, 0.0], [0.0, 20.0, 20.0]), "open"),
        run_of(without_effect(hand) | {"fleets": hand["fleets"].clear()}, "no storage"),
    ]


def sweep_runs():
    """The runs of a sweep of each kind, and the tables that declare them."""
    battery, ldes = TWO_TECHNOLOGIES.technologies
    runs = []
    for sample, scale in enumerate((0.5, 1.0, 3.0), 1):
        reading = NetworkSettings(
            (replace(battery, power_scale=scale), replace(ldes, hours_scale=1 / scale))
        )
        dispatch = dispatch_of(three_regions(), reading)
        for sweep in ("draws", "more draws", "catalogue", "other catalogue"):
            parameters = {"battery.power_scale": scale}
            runs.append(
                run_of(dispatch, "regions", sweep=sweep, sample=sample, parameters=parameters)
            )
    for sample in (4, 5):
        failure = {"failure": "infeasible", "failure_reason": f"{sample}.5 MWh short in <south>"}
        parameters = {"battery.power_scale": 1 / sample}
        runs.append(
            run_of(None, "regions", sweep="draws", sample=sample, parameters=parameters, **failure)
        )
    for sample, price in enumerate((0.0, 50.0), 1):
        settings = {"sweep": "prices", "sample": sample, "carbon_price": price}
        dispatch = dispatch_of(one_bus(), carbon_price=price)
        runs.append(run_of(dispatch, "hand", parameters={"carbon_price": price}, **settings))
    declared = [
        ("draws", "regions", "draw", 6),
        ("more draws", "regions", "draw", 3),
        ("catalogue", "regions", "catalogue", 3),
        ("other catalogue", "regions", "catalogue", 3),
        ("prices", "hand", "grid", 2),
        ("unstarted", "hand", "grid", 4),
    ]
    sweeps = pl.DataFrame(declared, ["sweep", "scenario", "kind", "samples"], orient="row")
    entry = {"technology": "ldes", "power_cost_per_mw": 1e5, "energy_cost_per_mwh": 1e5}
    entry |= {"lifetime_years": 20.0, "exchange_rate": 1.0, "discount_rate": 0.07}
    costs = [
        {"sweep": sweep, "sample": sample, "catalogue_technology": name} | entry
        for sweep in ("catalogue", "other catalogue")
        for sample, name in enumerate(("flow", "flow", MARKUP), 1)
    ]
    return runs, {"sweeps": sweeps, "sample_costs": pl.DataFrame(costs)}


def edited(warehouse, copy, *statements):
    shutil.copyfile(warehouse, copy)
    with duckdb.connect(copy) as connection:
        for statement in statements:
            connection.execute(statement)
    return copy


@contextmanager
def marts_after(warehouse, folder, *statements):
    with duckdb.connect(edited(warehouse, folder / "w.duckdb", *statements)) as connection:
        yield Marts(connection)


def only(warehouse, folder, scenario):
    return edited(
        warehouse,
        folder / "w.duckdb",
        f"delete from marts.scenarios where scenario != '{scenario}'",
        "delete from marts.scenario_comparisons",
        "delete from marts.sweeps",
    )
