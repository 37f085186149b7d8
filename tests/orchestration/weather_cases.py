"""A small system and three years of weather for it, and what pandas and PyPSA make of them."""

import numpy as np
import pandas as pd
import pypsa

from orchestration.study.project import Project
from solver.quiet import quiet_pypsa
from tests.studies import save, write_study
from warehouse.folder import Folder

KEYS = {"load": "demand_mw", "availability": {"Wind": "wind", "PV": "solar"}}
# Two days around the place of the leap day.
DAYS = pd.date_range("2030-02-28", periods=48, freq="h")


def weather(first="2019-01-01", last="2021-12-31 23:00", freq="h"):
    times = pd.date_range(first, last, freq=freq, name="time")
    random = np.random.default_rng(1).random((3, len(times)))
    sun = np.cos((times.hour.to_numpy() - 12) * np.pi / 12).clip(0)
    columns = {
        "demand_mw": 900 + 200 * random[0],
        "wind": 0.1 + 0.5 * random[1],
        "solar": sun * (0.4 + 0.2 * random[2]),
    }
    return pd.DataFrame(columns, times).round(4)


TABLE = weather()


def system(snapshots=DAYS, hours=1.0, wind=0.3):
    with quiet_pypsa():
        n = pypsa.Network()
        n.set_snapshots(snapshots)
        n.snapshot_weightings *= hours
        n.add("Carrier", ["CCGT", "OCGT"], co2_emissions=0.2)
        n.add("Bus", ["north", "south"])
        n.add("Line", "line", bus0="north", bus1="south", x=1, s_nom=40)
        wave = np.resize([-1.0, 1.0], len(snapshots))
        sun = np.cos((np.arange(len(snapshots)) * hours % 24 - 12) * np.pi / 12).clip(0)
        n.add("Load", "homes", bus="south", p_set=80 + 10 * wave)
        n.add("Load", "works", bus="north", p_set=20)
        for name, mean in (("hill", wind), ("sea", 0.4)):
            profile = mean + 0.05 * wave
            n.add("Generator", name, bus="north", carrier="Wind", p_nom=90, p_max_pu=profile)
        n.add("Generator", "roofs", bus="south", carrier="PV", p_nom=60, p_max_pu=0.6 * sun)
        plants = {"p_nom": [35, 200], "marginal_cost": [50, 90], "efficiency": [0.5, 0.3]}
        n.add("Generator", ["ccgt", "ocgt"], bus="south", carrier=["CCGT", "OCGT"], **plants)
        n.add("Generator", "diesel", bus="north", carrier="OCGT", p_nom=30, marginal_cost=120)
        store = {"p_nom": 15, "max_hours": 3, "efficiency_dispatch": 0.9}
        n.add("StorageUnit", "battery", bus="south", carrier="battery", **store)
    return n


def by_pandas(network, year, table=TABLE):
    """For the snapshots of DAYS, and availability that stays below 1."""
    changed = network.copy()
    dates = (100 * table.index.month + table.index.day).isin([228, 301])
    shape = (table / table[dates].mean())[dates & (table.index.year == year)].set_axis(DAYS)
    for load, mean in network.get_switchable_as_dense("Load", "p_set").mean().items():
        changed.loads_t.p_set[load] = mean * shape["demand_mw"]
    for plant, mean in network.generators_t.p_max_pu.mean().items():
        column = KEYS["availability"][network.generators.carrier[plant]]
        changed.generators_t.p_max_pu[plant] = mean * shape[column]
    return changed


def least_cost(network):
    with quiet_pypsa():
        network.optimize(include_objective_constant=False, log_to_console=False)
    return network.objective


def declare(folder, table=TABLE, **keys):
    if not (folder / "system.nc").exists():
        save(system(), folder / "system.nc")
    table.to_csv(folder / "weather.csv")
    series = {"file": "weather.csv", "years": "2019-2020"} | KEYS
    scenarios = {"uk": {"network": "system.nc", "objective": "cost", "series": series}}
    write_study(folder, scenarios=scenarios | keys.pop("scenarios", {}), **keys)
    return Project(folder / "study.yaml", Folder(folder / "out"))
