"""A synthetic year of hourly wind, sun, CHP availability and demand.

Wind, CHP and demand each follow a driver: seasonal and daily waves, a weekend shift and smooth
random weather. The driver only puts the hours in order. Their values are the quantiles of a beta
distribution, so mean, spread and range are the same whatever the seed.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import betaincinv

from solver.builtin.tables import read_table

Series = NDArray[np.float64]

HOURS = 8760
# Seeds differ in how hard a calm hits the winter peak. With this one the 2023 fleet needs its
# storage to meet demand, as in the real series, and half of that storage is still enough.
SEED = 7


def synthetic_year(year: int, seed: int = SEED) -> pd.DataFrame:
    """One column per profile. Years share their weather and differ in where weekends fall."""
    hours = pd.date_range(str(year), periods=HOURS, freq="h", name="snapshot")
    # NumPy promises that this generator's stream never changes, which keeps results reproducible.
    random = np.random.RandomState(seed)
    waves = read_table("waves")
    weather: dict[str, Series] = {}
    profiles = {}
    for row in read_table("profiles").itertuples():
        own = _weather(random, row)
        shared = row.onshore_correlation
        weather[row.profile] = shared * weather.get("onshore", own) + np.sqrt(1 - shared**2) * own
        driver = (
            _sum_of_waves(waves[waves.profile == row.profile])
            + row.weekend * (hours.day_of_week >= 5)
            + row.weather * weather[row.profile]
        )
        profiles[row.profile] = _beta_by_rank(driver, row)
    profiles["solar"] = _solar(random, next(read_table("solar").itertuples()))
    return pd.DataFrame(profiles, index=hours)


def _smooth_noise(random: np.random.RandomState, hours: float) -> Series:
    """White noise through two low-pass filters of time constant `hours`, at unit variance."""
    lag = np.arange(HOURS)
    response = np.fft.rfft((lag + 1) * np.exp(-lag / hours))
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(HOURS)) * response)
    return (noise - noise.mean()) / noise.std()


def _weather(random: np.random.RandomState, row: Any) -> Series:
    """Passing fronts, on top of the spells of several days that make wind lulls."""
    fronts = np.sqrt(row.fast_share) * _smooth_noise(random, row.fast_hours)
    return fronts + np.sqrt(1 - row.fast_share) * _smooth_noise(random, row.slow_hours)


def _sum_of_waves(waves: pd.DataFrame) -> Series:
    turns = np.outer(np.arange(HOURS), waves.per_year / HOURS + waves.per_day / 24)
    phases = np.radians(waves.phase_degrees.to_numpy())
    return np.cos(2 * np.pi * turns - phases) @ waves.amplitude.to_numpy()


def _beta_by_rank(driver: Series, row: Any) -> Series:
    span = row.maximum - row.minimum
    mean, variance = (row.mean - row.minimum) / span, (row.std / span) ** 2
    size = mean * (1 - mean) / variance - 1
    quantiles = (driver.argsort().argsort() + 0.5) / HOURS
    return row.minimum + span * betaincinv(mean * size, (1 - mean) * size, quantiles)


def _solar(random: np.random.RandomState, row: Any) -> Series:
    """The sun's height over the panels, times cloud that varies more in winter."""
    hour = np.arange(HOURS)
    winter = np.cos(2 * np.pi * (hour / 24 + 10) / 365)
    declination, latitude = np.radians(-23.44) * winter, np.radians(row.latitude)
    daily = np.cos(latitude) * np.cos(declination) * np.cos(2 * np.pi * (hour - 12) / 24)
    height = np.sin(latitude) * np.sin(declination) + daily
    spread = np.interp(winter, [-1, 1], [row.cloud_summer, row.cloud_winter])
    clearness = np.clip(1 + spread * _smooth_noise(random, row.cloud_hours), 0.1, None)
    output = np.clip(height - row.horizon, 0, None) * clearness
    return np.minimum(output * row.mean / output.mean(), row.maximum)
