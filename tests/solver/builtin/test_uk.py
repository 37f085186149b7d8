import numpy as np
import pandas as pd
import pytest

from solver.builtin.uk import build
from solver.errors import NetworkError


def test_is_a_consistent_hourly_year_of_twelve_regions(ours, year):
    ours.consistency_check(strict=["all"])
    assert ours.snapshots.equals(pd.date_range(str(year), periods=8760, freq="h"))
    assert (ours.buses.carrier == "AC").sum() == 12
    assert ours.stores.carrier.value_counts().to_dict() == {"Battery": 12, "ES": 12}


def test_other_years_are_refused():
    with pytest.raises(NetworkError, match="2023 or 2030"):
        build(2025)


def test_plants_are_the_reference_plants_rounded(ours, theirs):
    expected = theirs.generators.query("p_nom >= 0.5")
    plants = ours.generators.loc[expected.index]
    assert len(ours.generators) == len(expected)
    np.testing.assert_allclose(plants.p_nom, expected.p_nom, rtol=0.005, atol=0.5)
    for column in ["marginal_cost", "co2_emissions", "efficiency", "p_min_pu", "p_max_pu"]:
        np.testing.assert_allclose(plants[column], expected[column], atol=0.005)
    assert set(ours.generators_t.p_max_pu) == set(theirs.generators_t.p_max_pu)


def test_storage_grid_and_demand_are_the_references_rounded(ours, theirs):
    def links(network):
        carrier = network.links.carrier
        return (
            network.links.assign(
                region=network.links.bus0.str.removesuffix("_ES").str.removesuffix("_OtherStorage")
            )
            .groupby(["region", carrier, "efficiency"])
            .p_nom.sum()
        )

    pd.testing.assert_series_equal(links(ours), links(theirs), rtol=0.005, atol=0.5)
    np.testing.assert_allclose(
        ours.stores.groupby("carrier").e_nom.sum(),
        theirs.stores.groupby("carrier").e_nom.sum(),
        rtol=0.002,
    )
    np.testing.assert_allclose(ours.loads_t.p_set.sum(), theirs.loads_t.p_set.sum(), atol=5e4)


def test_half_the_storage_covers_every_shortfall_though_empty_at_midnight(ours, year):
    """Fills up from spare plant as soon as it can. Within England no corridor binds."""
    available_mw = ours.get_switchable_as_dense("Generator", "p_max_pu") @ ours.generators.p_nom
    spare_mw = (available_mw - ours.loads_t.p_set.sum(axis=1)).to_numpy().reshape(365, 24)
    capacity_mwh, worst_efficiency = ours.stores.e_nom.sum() / 2, 0.7
    level_mwh = np.zeros(365)
    for spare in spare_mw.T:
        flow_mw = np.where(spare < 0, spare / worst_efficiency, np.minimum(spare, capacity_mwh / 4))
        level_mwh = np.minimum(level_mwh + flow_mw, capacity_mwh)
        assert level_mwh.min() >= 0
    dischargers = ours.links[ours.links.index.str.endswith("_discharger")]
    assert -spare_mw.min() < dischargers.p_nom @ dischargers.efficiency / 2
    assert year == 2030 or spare_mw.min() < 0
