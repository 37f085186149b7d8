"""Small meter files, and short ways to read them."""

import io

import numpy as np
import openpyxl
import yaml

from metered.api import read_meters
from metered.mapping import Metered
from tests.conftest import ROOT

EXAMPLES = ROOT / "examples" / "metered"
HEADER = ["time", "store", "gas"]
ROWS = [
    ["2024-01-31 22:00", "-1200.5", "3000"],
    ["2024-01-31 23:00", "-799.5", "2500.25"],
    ["2024-02-01 00:00", "1000", "2000"],
    ["2024-02-01 01:00", "600", "1500"],
]
# In kWh. Without its store the site would import 1, 2, -3 and 3.
SITE_DAY = """\
time,store,solar,house,grid,out,co2,rate (p/kWh)
2024-06-14 00:00,-2,0,1,3,-3,100,10
2024-06-14 06:00,1,1,3,1,-1,400,30
2024-06-14 12:00,-4,5,2,1,-1,200,30
2024-06-14 18:00,4,0,3,-1,1,500,30
"""
SITE = {
    "file": "m.csv",
    "unit": "kWh",
    "storage": {"store": {"power": "store"}},
    "signal": {"column": "co2", "unit": "g/kWh", "kind": "marginal"},
    "site": {"solar": "solar", "load": "house", "grid": "grid", "export_tariff": 0.05}
    | {"import_tariff": {"00:00-06:00": 0.10, "otherwise": 0.30}},
}


def as_text(rows, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


def read(folder, content=None, name="m.csv", store=None, gas=None, **keys):
    """Reads a file with the columns of HEADER. `store` and `gas` add to their mappings."""
    if content is not None:
        text = as_text(content) if isinstance(content, list) else content
        (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
    block = {
        "file": name,
        "time": "time",
        "unit": "MW",
        "storage": {"store": {"power": "store"} | (store or {})},
        "resources": {"gas": {"emission_factor": 0.4, "cost": 50} | (gas or {})},
    }
    return read_meters(Metered.model_validate(block | keys), folder)


def read_study(text, folder):
    (scenario,) = yaml.safe_load(text)["scenarios"].values()
    return read_meters(Metered.model_validate(scenario["metered"]), folder)


def timed(times):
    """A table at these times, whose gas column counts the rows: 101, 102 and so on."""
    return [HEADER, *([time, (-10, 8)[i % 2], 101 + i] for i, time in enumerate(times))]


def series(dispatch, column, row=0):
    """Of the first table that has the column. The dispatch's own come before the frontier's."""
    table = next(table for table in dispatch.values() if column in table.columns)
    return table[column][row].to_list()


def starts(dispatch, pattern="%Y-%m-%d %H:%M"):
    return dispatch["steps"]["starts_at"].dt.strftime(pattern).to_list()


def notes(dispatch, severity=None):
    rows = dispatch["notes"].filter(severity=severity) if severity else dispatch["notes"]
    return "\n".join(rows["note"])


def hourly(count, first="2024-01-01"):
    return [str(time) for time in np.datetime64(first, "m") + 60 * np.arange(count)]


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()
