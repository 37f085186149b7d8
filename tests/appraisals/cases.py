"""Networks to appraise, and plain PyPSA as the judge."""

import logging
import warnings

import numpy as np
import pandas as pd

from tests.solver.dispatch.networks import Builder

# Brings the tie-break clear of HiGHS's tolerances.
_SCALE = 1e3
# 10 MW for 2 h. At 800 per MW and 100 per MWh, over 10 years without interest, 1,000 a year.
BATTERY = {"power_mw": 10, "hours": 2, "efficiency": 0.8}
CAPITAL = {
    "power_cost_per_mw": 800,
    "energy_cost_per_mwh": 100,
    "lifetime_years": 10,
    "discount_rate": 0,
}


def with_factors(network):
    plants = network.generators
    plants["co2_emissions"] = plants["co2"] / plants["sign"]
    return network


def coast_and_town(wind_mw=80.0, gas_mw=200.0, line_mw=50.0):
    """Two hours. Wind blows on the coast in the first, more than the line to town can take.

    The town and its suburb use 100 MW, then 120. They have 100 MW of coal (30, 0.9 t), and gas
    (50, 0.4 t). A battery of 10 MW at 80% displaces 8 MWh of gas. On the coast it charges on
    curtailed wind, for -400 and -3.2 t. In town it charges on coal, for -100 and +5.8 t.
    """
    builder = Builder(2)
    for bus, x, y in (("coast", -3.0, 56.0), ("town", -1.0, 53.0), ("suburb", 0.0, 52.0)):
        builder.add("Bus", bus, x=x, y=y)
    builder.add("Line", "long", bus0="coast", bus1="town", x=1.0, s_nom=line_mw)
    builder.add("Line", "short", bus0="town", bus1="suburb", x=1.0, s_nom=500.0)
    builder.add("Load", "town", bus="town", p_set=[80.0, 100.0])
    builder.add("Load", "suburb", bus="suburb", p_set=20.0)
    builder.plant("wind", "coast", "wind", wind_mw, p_max_pu=[1.0, 0.0])
    builder.plant("coal", "town", "coal", 100.0).plant("gas", "town", "gas", gas_mw)
    return with_factors(builder.build())


def with_unit(network, bus, power_mw, hours, efficiency, name="project", **more):
    changed = network.copy()
    sizes = {"p_nom": power_mw, "max_hours": hours, "efficiency_dispatch": efficiency}
    with warnings.catch_warnings(action="ignore"):
        more = {"cyclic_state_of_charge": True, "carrier": "battery"} | more
        changed.add("StorageUnit", name, bus=bus, **sizes, **more)
    return changed


def plain_totals(network, objective="cost", carbon_price=0.0, empty_after=(), **options):
    """Cost and CO2 by `network.optimize()`. Batteries are empty after the steps `empty_after`."""
    solved, weights = network.copy(), network.snapshot_weightings
    of_cost, of_co2 = (
        (_SCALE, _SCALE * 1e-6) if objective == "cost" else (_SCALE * 1e-4, _SCALE * 100)
    )
    logging.disable(logging.WARNING)
    with warnings.catch_warnings(action="ignore"):
        level = pd.Series(np.nan, network.snapshots)
        level.iloc[list(empty_after)] = 0.0
        for kind, attribute in (("Store", "e_set"), ("StorageUnit", "state_of_charge_set")):
            assets = solved.components[kind]
            for name in assets.static.query("carrier == 'battery'").index if empty_after else ():
                assets.dynamic[attribute][name] = level
        model = solved.optimize.create_model(include_objective_constant=False, **options)
        output, cost = model["Generator-p"], model.objective.expression
        rates = network.generators["co2"].loc[output.indexes["name"]].to_xarray()
        tonnes, priced = (
            (output * rates * weights[role].to_xarray()).sum()
            for role in ("generators", "objective")
        )
        aim = of_cost * (cost + carbon_price * priced) + of_co2 * tonnes
        model.add_objective(aim, overwrite=True)
        status = model.solve(log_to_console=False, progress=False, mip_rel_gap=0)
        logging.disable(logging.NOTSET)
        assert status == ("ok", "optimal")
        emitted, charged = float(tonnes.solution), carbon_price * float(priced.solution)
        return np.array([(model.objective.value - of_co2 * emitted) / of_cost - charged, emitted])
