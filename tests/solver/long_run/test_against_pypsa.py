"""Random planned networks, against plain PyPSA planned with and without their storage."""

import numpy as np
import pytest

from tests.solver.long_run.networks import by_pypsa, changes, long_run_of, random_plan

FEATURES = [
    ("periods", "cap", "weights"),
    ("scenarios", "shedding"),
    ("weights", "shedding"),
    ("cap",),
    (),
    ("periods", "weights", "shedding"),
    ("periods", "scenarios"),
]
# PyPSA takes three times as long to build a model with periods or scenarios.
SEEDS = [2, 3, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (0, 1, 4, 5, 6))]


def emissions_t(network):
    plants, hours = network.generators, network.snapshot_weightings["generators"]
    factors = plants["carrier"].map({"coal": 0.34, "gas": 0.2}).fillna(0) / plants["efficiency"]
    if network.has_periods:
        hours = hours.mul(network.investment_period_weightings["years"], level=0)
    if network.has_scenarios:
        factors = factors.mul(network.scenario_weightings["weight"], level=0)
    return (hours @ network.generators_t.p * factors).sum()


def storage_capital(network, technologies):
    def of(table, size):
        return (table[f"{size}_opt"] * table["capital_cost"]).groupby(level=-1).mean().sum()

    costs = {
        "battery": of(network.storage_units, "p_nom"),
        "hydrogen": of(network.stores, "e_nom") + of(network.links, "p_nom"),
    }
    periods = network.investment_period_weightings["objective"].sum() or 1
    return periods * sum(costs[name] for name in technologies)


def capacity_mw(network, carrier):
    plants = network.generators
    return plants["p_nom_opt"][plants["carrier"] == carrier].groupby(level=-1).mean().sum()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_long_run_is_that_of_pypsa_planned_twice(seed):
    features = FEATURES[seed % len(FEATURES)]
    single, other = np.roll(["battery", "hydrogen"], seed)
    parts = long_run_of(random_plan(seed, features), "cycles")
    actual = by_pypsa(random_plan(seed, features))

    for removed, gone, kept in (("all", (single, other), ()), (single, (single,), (other,))):
        lacking = by_pypsa(random_plan(seed, features, storage=kept))
        rows = [changes(part, removed) for part in parts]
        net, own = (
            sum(row[name] * row["cost_weight"] for row in rows)
            for name in ("net", "storage_capital_cost")
        )
        tonnes = sum(row["emissions_change_t"] * row["emissions_weight"] for row in rows)

        assert net == pytest.approx(
            actual.objective - lacking.objective, abs=1e-6 * actual.objective
        )
        assert own == pytest.approx(storage_capital(actual, gone), rel=1e-4, abs=1e-3)
        total_t = emissions_t(actual)
        assert tonnes == pytest.approx(total_t - emissions_t(lacking), abs=1e-4 * total_t)
        built = parts[-1]["long_run_capacities"].filter(removed=removed)
        for carrier in ("wind", "solar", "gas"):
            without = built.filter(carrier=carrier)["capacity_without_mw"].sum()
            assert without == pytest.approx(capacity_mw(lacking, carrier), rel=1e-3, abs=1e-2)
        lines = built.filter(kind="line")["capacity_without_mw"].sum()
        wanted = lacking.lines["s_nom_opt"].groupby(level=-1).mean().sum()
        assert lines == pytest.approx(wanted, rel=1e-3)
        if removed == "all":
            assert net < -1e-3 * actual.objective, "this seed's storage is worth nothing"
        if removed == "all" and "scenarios" not in features:
            shared = sum(
                part["long_run_steps"]["cost"].sum() * row["cost_weight"]
                for part, row in zip(parts, rows, strict=True)
            )
            rest = sum(row["unexplained_cost"] * row["cost_weight"] for row in rows)
            assert shared == pytest.approx(net - own, rel=1e-3)
            assert shared + rest == pytest.approx(net - own, rel=1e-9)
