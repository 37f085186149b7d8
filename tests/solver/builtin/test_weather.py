"""The synthetic year against the real one, by statistics that matter to storage."""

import numpy as np
import pandas as pd
import pytest

from solver.builtin.weather import synthetic_year

PLANTS = ["EN_East_Wind", "EN_East_Wind offshore", "EN_East_PV", "EN_East_Biogas_CHP"]


def profiles(network):
    load = network.loads_t.p_set.sum(axis=1)
    return network.generators_t.p_max_pu[PLANTS].assign(demand=load / load.mean())


def lulls_hours(network):
    calm = profiles(network)[PLANTS[:2]].mean(axis=1) < 0.2
    return calm[calm].groupby((~calm).cumsum()).size()


def test_a_seed_fixes_the_year():
    pd.testing.assert_frame_equal(synthetic_year(2023), synthetic_year(2023))
    first, second = synthetic_year(2023, seed=1), synthetic_year(2023, seed=2)
    assert first.onshore.corr(second.onshore) < 0.5
    np.testing.assert_allclose(first.mean(), second.mean(), atol=0.001)


def test_capacity_factors_and_spread(ours, theirs):
    np.testing.assert_allclose(profiles(ours).mean(), profiles(theirs).mean(), atol=0.002)
    np.testing.assert_allclose(profiles(ours).std(), profiles(theirs).std(), rtol=0.05)
    assert profiles(ours).demand.max() == pytest.approx(profiles(theirs).demand.max(), rel=0.02)


@pytest.mark.parametrize(
    ("group", "tolerance"),
    [(lambda time: time.hour, 0.03), (lambda time: time.month in (10, 11, 12, 1, 2, 3), 0.04)],
    ids=["daily shape", "seasons"],
)
def test_means_by_time(ours, theirs, group, tolerance):
    means = [profiles(network).groupby(group).mean() for network in (ours, theirs)]
    np.testing.assert_allclose(*means, atol=tolerance)


def test_correlation_between_regions_and_kinds(ours, theirs):
    plants = [*PLANTS, "Scotland_Wind", "NorthernIreland_Wind offshore"]
    correlations = [network.generators_t.p_max_pu[plants].corr() for network in (ours, theirs)]
    np.testing.assert_allclose(*correlations, atol=0.2)


@pytest.mark.parametrize("lag_hours", [1, 6, 24, 72])
def test_wind_persists(ours, theirs, lag_hours):
    for plant in PLANTS[:2]:
        expected = profiles(theirs)[plant].autocorr(lag_hours)
        assert profiles(ours)[plant].autocorr(lag_hours) == pytest.approx(expected, abs=0.1)


def test_wind_lulls_last_days(ours, theirs):
    mine, real = lulls_hours(ours), lulls_hours(theirs)
    for hours in (24, 48):
        assert (mine >= hours).sum() == pytest.approx((real >= hours).sum(), abs=3)
    assert mine.max() == pytest.approx(real.max(), rel=0.3)


def test_the_hours_are_not_the_real_ones(ours, theirs):
    winds = [profiles(network).EN_East_Wind.to_numpy() for network in (ours, theirs)]
    assert abs(np.corrcoef(*winds)[0, 1]) < 0.3
