"""What a sweep or a scenario may vary: the year, demand, and a carrier's cost and capacity."""

import numpy as np
import pytest
from polars.testing import assert_frame_equal

import cyclewise as cw
from cyclewise.api.scenario import plan_of
from orchestration.dispatch.inputs import network_of
from solver.api import dispatch_network
from solver.quiet import quiet_pypsa
from solver.settings import NetworkSettings, SolveSettings
from tests.commands import cyclewise, query
from tests.orchestration.weather_cases import by_pandas, declare, least_cost, system


@pytest.mark.slow
def test_a_sweep_of_years_prices_demand_and_capacity_equals_plain_pypsa(tmp_path):
    draw = {
        "demand_scale": {"uniform": [0.8, 1.2]},
        "ccgt+OCGT.fuel_price_change": {"uniform": [-10, 20]},
        "OCGT.marginal_cost_scale": {"uniform": [0.3, 2]},
        "Wind.capacity_scale": {"uniform": [0, 2]},
        "AC.capacity_scale": {"uniform": [0.5, 2]},
        "battery.capacity_scale": {"uniform": [0.5, 2]},
    }
    declare(tmp_path, sweeps={"all": {"scenario": "uk", "draw": draw, "samples": 5}})
    cyclewise("sweep", "study.yaml", "all", "--out", "out", cwd=tmp_path)
    samples = query(
        tmp_path / "out",
        "select total_cost, map(list(parameter), list(value)) from marts.sweep_samples "
        "join marts.sweep_parameters using (sweep, sample) group by sample, total_cost",
    )
    assert {drawn["year"] for _, drawn in samples} == {2019, 2020}
    for cost, drawn in samples:
        n = by_pandas(system(), drawn["year"])
        plants = n.generators
        n.loads_t.p_set *= drawn["demand_scale"]
        plants.loc[plants.carrier == "OCGT", "marginal_cost"] *= drawn["OCGT.marginal_cost_scale"]
        burnt = plants.carrier.str.endswith("GT") / plants.efficiency
        plants["marginal_cost"] += drawn["ccgt+OCGT.fuel_price_change"] * burnt
        plants.loc[plants.carrier == "Wind", "p_nom"] *= drawn["Wind.capacity_scale"]
        n.lines["s_nom"] *= drawn["AC.capacity_scale"]
        n.storage_units["p_nom"] *= drawn["battery.capacity_scale"]
        assert cost == pytest.approx(least_cost(n))


@pytest.mark.parametrize(
    ("carriers", "message"),
    [
        ({"CGT": {"capacity_scale": 2}}, "no carrier 'CGT'. Did you mean"),
        ({"Wind": {"marginal_cost_scale": 2}}, "'Wind' has no marginal cost to scale"),
        ({"PV": {"capacity_scale": 2}}, "it is extendable and has no size yet"),
    ],
)
def test_a_change_that_would_do_nothing_is_refused(carriers, message):
    network = system()
    network.generators.loc["roofs", "p_nom_extendable"] = True
    with pytest.raises(cw.InputError, match=message):
        cw.solve(network, carriers=carriers)


def test_a_fuel_price_reaches_links_and_costs_that_vary():
    network = system()
    with quiet_pypsa():
        network.add("Bus", "gas", carrier="gas")
        network.add("Generator", "well", bus="gas", carrier="gas", marginal_cost=np.arange(48.0))
        network.add("Link", "turbine", bus0="gas", bus1="south", carrier="GT", efficiency=0.4)
    keys = {"carriers": {"gas+GT": {"fuel_price_change": 5}}}
    changed = network_of(plan_of("test", network, None, keys))
    assert list(changed.generators_t.marginal_cost["well"]) == list(range(5, 53))
    assert changed.links.marginal_cost["turbine"] == 5


def test_a_sample_has_the_same_effect_without_that_by_carrier():
    network, settings = system(), NetworkSettings()
    full, lean = (
        dispatch_network(network, settings, SolveSettings("cost", effect="auto", marginal_rates=on))
        for on in (True, False)
    )
    assert full[0]["step_effects"]["emissions_t"].abs().sum() > 0
    assert_frame_equal(full[0]["step_effects"], lean[0]["step_effects"])
