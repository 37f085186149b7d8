"""The notebook in a real kernel, the manual's code, and the package as a wheel."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
# What the notebook's text says of its results.
AS_THE_TEXT_SAYS = """
assert sorted(result.cycles["effect_cef_t_per_mwh"].round(6)) == [-0.4] * 4 + [0.6] * 3
assert np.allclose(result.cycles["effect_cef_t_per_mwh"], result.cycles["cef_t_per_mwh"])
assert (result.cycles["effect_ccf_per_mwh"] < 0).all()
assert difference > 0 and np.isclose(difference, result.cycles["effect_emissions_t"].sum())
assert np.isclose(by_price["effect_acef_t_per_mwh"].iloc[-1], -0.4)
"""


@pytest.mark.slow
def test_the_notebook_runs_and_shows_what_it_says(tmp_path):
    notebook = nbformat.read(ROOT / "examples/battery.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(AS_THE_TEXT_SAYS))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [output["data"] for output in outputs if "data" in output]
    assert any("effect, t/MWh" in data.get("text/html", "") for data in shown)
    assert any("image/png" in data or "image/svg+xml" in data for data in shown)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_manuals_code_runs_from_a_wheel_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as files:
        files.extractall(installed := tmp_path / "installed")
    (work := tmp_path / "work").mkdir()
    shutil.copytree(ROOT / "examples", work / "examples")
    page = (ROOT / "docs/how-to/python.md").read_text(encoding="utf-8")
    script = "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", page))
    script += "\nimport dbt_project\nprint(cw.__file__, dbt_project.__file__)"
    before = {path for path in installed.rglob("*") if "__pycache__" not in path.parts}

    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=work,
        env=os.environ | {"PYTHONPATH": str(installed)},
        capture_output=True,
        text=True,
    )

    assert done.returncode == 0, done.stderr
    assert done.stdout.count(str(installed)) == 2
    assert (work / "cyclewise-out/report.html").exists()
    assert {path for path in installed.rglob("*") if "__pycache__" not in path.parts} == before
    assert not list(installed.rglob("*.nbi"))
