import numpy as np
import pytest

from metered.results.levels import integrate, is_free_of_drift, without_drift
from udfs.kernels.cycles import split_into_cycles


def daily_operation(efficiencies):
    """Each day takes 40 MWh in the morning and gives all that is left of it in the evening."""
    charged, discharged = np.zeros((2, len(efficiencies), 24))
    charged[:, 3:7] = 10
    discharged[:, 17:21] = 10 * np.array(efficiencies)[:, None]
    return charged.ravel(), discharged.ravel()


def test_daily_cycles_and_their_efficiencies_are_recovered():
    true = np.linspace(0.95, 0.7, 120) + np.random.default_rng(0).uniform(-0.02, 0.02, 120)
    charged, discharged = daily_operation(true)
    naive = integrate(charged, discharged, discharged.sum() / charged.sum())
    assert naive.max() > 4 * 40
    assert not is_free_of_drift(naive, None)

    level, efficiency = without_drift(charged, discharged, 7 * 24, 1)
    assert level.max() < 42
    np.testing.assert_allclose(efficiency[3::24][:-7], true[:-7])
    shares = split_into_cycles(level, 0.1)
    days = {cycle: set((shares.step[shares.cycle == cycle] - 5) // 24) for cycle in range(1, 114)}
    assert len(days) == 113 == len({max(spanned) for spanned in days.values()})


def test_energy_carried_over_is_not_taken_for_drift():
    charged, discharged = daily_operation([0.8, 0.8, 0.8, 0.3, 1.3, 0.8, 0.8] * 4)
    level, _ = without_drift(charged, discharged, 7 * 24, 1)
    assert level[24 * 11] == pytest.approx(20, rel=0.1)


def test_a_level_that_fits_or_returns_exactly_is_left_alone():
    assert is_free_of_drift(np.array([0, 5, 0, 9, 4, 7, 0.0]), None)
    wandering = np.array([0, 5, 1, 9, 4, 7, 2.0])
    assert not is_free_of_drift(wandering, 8)
    assert is_free_of_drift(wandering, 9)


@pytest.mark.parametrize("seed", range(30))
def test_the_level_moves_only_with_the_flows(seed):
    random = np.random.default_rng(seed)
    power = random.normal(0, 1, 400).cumsum() % 7 - 3.8
    power[random.random(400) < random.uniform(0, 0.95)] = 0
    charged, discharged = (-power).clip(0), power.clip(0)
    level, efficiency = without_drift(charged, discharged, 48, 1)
    assert level.min() == 0
    assert (efficiency[charged > 0] > 0).all()
    assert (np.diff(level) * power <= 1e-12).all()
    assert np.diff(level)[power == 0] == pytest.approx(0, abs=1e-9)
