"""The example studies, two of them on real meters."""

import re
import shutil
from datetime import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
import yaml

from tests import commands
from tests.conftest import ROOT
from tests.metered.meters import EXAMPLES, notes, read_study, series
from udfs.kernels.cycles import split_into_cycles


def cycles(dispatch, min_depth):
    shares = split_into_cycles(np.array(series(dispatch, "level_mwh")), min_depth)
    at, step = shares.step - 1, pl.col("step")
    rows = {
        "cycle": shares.cycle,
        "step": shares.step,
        "is_open": shares.is_open,
        "day": dispatch["steps"]["starts_at"].dt.date().gather(at),
        "out": shares.share * np.array(series(dispatch, "discharged_mwh"))[at],
    }
    return (
        pl.DataFrame(rows)
        .group_by("cycle", "is_open")
        .agg(
            pl.col("day").max(),
            pl.col("out").sum(),
            hours=(step.max() - step.min() + 1) * dispatch["steps"]["hours"][0],
        )
    )


def study_with(word, page="reference/meter-keys.md"):
    """The manual's one whole study that has this word."""
    blocks = re.findall(r"(?s)```yaml\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"))
    [study] = [block for block in blocks if "scenarios:" in block and word in block]
    return study


def test_the_study_in_the_manual(tmp_path):
    (tmp_path / "grid_mix.csv").write_text(
        "time_utc,CCGT,WIND,INTFR,INTIFA2,price\n"
        "2024-07-01 00:00,900,500,10,20,40\n2024-07-01 01:00,950,400,10,-20,90\n"
    )
    ends = [datetime(2024, 7, 1, 2), datetime(2024, 7, 1, 3)]
    site = {"Period end": ends, "Import": [1000, 0], "Export": [0, 900]}
    pl.DataFrame(site).write_excel(tmp_path / "site.xlsx")
    dispatch = read_study(study_with("resources"), tmp_path)
    assert (series(dispatch, "paid"), series(dispatch, "earned")) == ([40, 0], [0, 81])
    assert notes(dispatch, "warning") == ""


def test_the_home_battery_in_the_manual():
    table = pl.read_csv(EXAMPLES / "home.csv")
    dispatch = read_study(study_with("signal"), ROOT)
    margin = sum(series(dispatch, "earned")) - sum(series(dispatch, "paid"))
    assert margin == pytest.approx(table["Battery (kW)"].dot(table["Price (p/kWh)"]) / 100)


def test_the_made_up_battery_cycles_once_a_day():
    dispatch = read_study((EXAMPLES / "study.yaml").read_text(), EXAMPLES)
    found = cycles(dispatch, 0.1).filter(pl.col("out") > 0)
    assert found.height == 21
    assert found["hours"].median() == pytest.approx(24, abs=3)
    assert notes(dispatch, "warning") == ""


@pytest.mark.parametrize(
    ("study", "min_depth", "charged_gwh", "discharged_gwh"),
    [("great_britain", 0.05, 2170, 1653), ("california", 0.1, 966, 881)],
)
def test_real_storage(reference, study, min_depth, charged_gwh, discharged_gwh):
    dispatch = read_study((EXAMPLES / f"{study}.yaml").read_text(), reference / "metered")
    assert dispatch["steps"]["hours"].sum() == pytest.approx(8760)
    assert sum(series(dispatch, "charged_mwh")) == pytest.approx(charged_gwh * 1000, rel=0.001)
    assert sum(series(dispatch, "discharged_mwh")) == pytest.approx(
        discharged_gwh * 1000, rel=0.001
    )
    assert "not mapped" not in notes(dispatch)

    found = cycles(dispatch, min_depth)
    assert 300 < found.height < 500
    assert found["day"].n_unique() > 365 * 0.75
    assert found["hours"].median() == pytest.approx(24, abs=4)
    assert found["out"].max() < 0.02 * found["out"].sum()


def test_the_site_in_the_manual_saves_what_pandas_says():
    dispatch = read_study(study_with("import_tariff"), EXAMPLES)
    table = pd.read_csv(EXAMPLES / "inverter.csv")
    is_night = table["Time"].str[-5:].between("00:30", "04:00")

    def bill(watts):
        return (watts.clip(0) * np.where(is_night, 0.09, 0.28) + watts.clip(upper=0) * 0.15) / 2000

    saved = bill(table["Consumption (W)"] - table["PV (W)"]) - bill(table["Grid (W)"])
    margin = np.subtract(series(dispatch, "earned"), series(dispatch, "paid"))
    assert margin == pytest.approx(saved.to_numpy())


def test_the_owner_s_study_in_the_manual_is_the_draft_with_its_tariffs(tmp_path):
    files = ("inverter.csv", "grid_co2.csv")
    for name in files:
        shutil.copy(EXAMPLES / name, tmp_path)
    commands.cyclewise("init", *files, "--timezone", "Europe/London", cwd=tmp_path)
    draft = re.sub(r"# (\w+_tariff:)", r"\1", (tmp_path / "study.yaml").read_text("utf-8"))
    shown = study_with("import_tariff", "how-to/own-battery.md")
    assert yaml.safe_load(draft) == yaml.safe_load(shown)
