"""Each row of an appraisal is the difference of two plain PyPSA solves."""

import numpy as np
import pytest

import cyclewise as cw
from solver.lp.interior import vertex as interior
from solver.quiet import quiet_pypsa
from tests.appraisals.cases import plain_totals, with_factors, with_unit
from tests.solver.dispatch.networks import random_case

SIZE = {"power_mw": 12.0, "hours": 3.0, "efficiency": 0.85}
SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 10))]


def case(seed):
    """Odd seeds have uneven steps and daily emptying. Some minimise or price CO2."""
    network, problem = random_case(seed)
    network.stores["carrier"] = np.where(
        network.stores.index.str.endswith("battery"), "battery", "tank"
    )
    aim = {
        "objective": problem.objective,
        "carbon_price": problem.carbon_price * (problem.objective == "cost"),
    }
    rules = {"empty_every": "1 day"} if seed % 2 else {}
    buses = list(network.loads["bus"])
    keys = aim | {"storage": {"battery": rules}, "electricity_buses": buses}
    return with_factors(network), buses, keys, aim | {"empty_after": [23, 29] if rules else []}


def changes(result):
    return result.table("appraisals").set_index("site")[["cost_change", "emissions_change_t"]]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_project_put_in(seed):
    network, buses, keys, aim = case(seed)
    found = changes(cw.appraise(network, add=SIZE, **keys))
    without = plain_totals(network, **aim)

    assert sorted(found.index) == buses
    for bus in buses:
        built = with_unit(network, bus, **SIZE, cyclic_state_of_charge=not aim["empty_after"])
        expected = plain_totals(built, **aim) - without
        assert list(found.loc[bus]) == pytest.approx(expected, rel=1e-4, abs=1e-5), bus


@pytest.mark.parametrize("seed", SEEDS)
def test_a_project_taken_out(seed):
    network, _, keys, aim = case(seed)
    found = changes(cw.appraise(network, remove=["pumped", "bus 1 battery out"], **keys))
    with quiet_pypsa():
        lacking = network.copy()
        lacking.remove("StorageUnit", "pumped")
        lacking.remove("Link", ["bus 1 battery in", "bus 1 battery out"])
        for component in ("Store", "Bus"):
            lacking.remove(component, "bus 1 battery")

    expected = plain_totals(network, **aim) - plain_totals(lacking, **aim)
    assert list(found.iloc[0]) == pytest.approx(expected, rel=1e-4, abs=1e-5)


@pytest.mark.slow
def test_with_unit_commitment_the_plain_path_gives_the_same_within_its_bound():
    network, buses, keys, aim = case(2)
    committed = network.generators.index.str.endswith(("oil", "gas", "coal"))
    network.generators.loc[committed, ["committable", "p_min_pu", "start_up_cost"]] = (
        True,
        0.3,
        40.0,
    )
    result = cw.appraise(network, add=SIZE | {"at": buses[0]}, **keys)
    [row] = result.table("appraisals").itertuples()

    expected = plain_totals(with_unit(network, buses[0], **SIZE), **aim) - plain_totals(
        network, **aim
    )
    assert row.cost_change_bound < 0.1 * abs(expected[0])
    assert abs(row.cost_change - expected[0]) <= row.cost_change_bound + 1e-4
    assert np.isnan(row.margin)
    assert result.table("appraisal_notes")["note"].str.contains("plain PyPSA").any()


def test_a_gap_gives_a_bound_that_holds_and_sites_within_it_tie(monkeypatch):
    network, buses, keys, _ = case(2)
    small = SIZE | {"power_mw": [0.002, 12]}
    exact = cw.appraise(network, add=small, **keys).table("appraisals")
    monkeypatch.setattr(interior, "suits", lambda system: True)
    monkeypatch.setattr(interior, "_COSTLY_OPERATIONS", 0)
    result = cw.appraise(network, add=small, **keys)
    rows = result.table("appraisals").merge(exact, on=["site", "power_mw"], suffixes=("", "_exact"))

    assert (rows["optimality_gap"] > 0).all()
    assert (abs(rows["cost_change"] - rows["cost_change_exact"]) <= rows["cost_change_bound"]).all()
    assert rows["emissions_change_bound_t"].isna().all()
    tiny, large = (rows[rows["power_mw"] == each] for each in small["power_mw"])
    assert tiny["rank_exact"].max() > 1
    assert set(tiny["tied_sites"]) == {len(buses) - 1}
    assert large["rank"].max() > 1
    assert any("within a gap" in sentence for sentence in result.findings)
