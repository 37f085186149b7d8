import os
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import cyclewise as cw
from cyclewise.commands import drafting
from orchestration.publish import models
from solver.api import load_network
from solver.quiet import quiet_pypsa
from tests.commands import cyclewise, query
from tests.solver.networks import one_bus, solved, three_regions
from tests.studies import AWKWARD, save

EXAMPLE = Path(__file__).parents[2] / "examples/metered"
# Where and when a result was made, and from what file.
PROVENANCE = "study_file|built_at|settings|.*_hash|.*seconds"


def in_order(rows):
    """By the columns that are not measured, which hold every mart's key."""
    return rows.sort_values(list(rows.select_dtypes(exclude="float")), ignore_index=True)


def assert_equal_marts(ours, theirs, scenario):
    marts = [name for name, mart in models.marts().items() if mart.scope == "scenario"]
    for mart in marts:
        select = f"select columns(lambda c: c not similar to '{PROVENANCE}') from {mart}"
        rows = [each.sql(f"{select} where scenario = ?", scenario) for each in (ours, theirs)]
        rows = [each.drop(columns="source") if mart == "scenarios" else each for each in rows]
        pd.testing.assert_frame_equal(*map(in_order, rows), rtol=1e-9, atol=1e-9, obj=mart)
    assert len(ours.cycles) > 1


@pytest.fixture(scope="module")
def by_hand():
    return cw.analyse(one_bus(4), name="<b>by hand</b>", currency="EUR")


def test_a_network_gives_the_marts_of_the_command_line(finished):
    keys = finished.study["scenarios"][AWKWARD]
    network = load_network(finished.folder / keys.pop("network"))
    result = cw.analyse(network, name=AWKWARD, currency="EUR", **keys)
    assert_equal_marts(result, cw.open(finished.out), AWKWARD)
    assert len(result.table("counterfactuals")) == 3


def test_a_frame_of_meters_gives_the_marts_of_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    block = yaml.safe_load((EXAMPLE / "study.yaml").read_bytes())["scenarios"]["made_up"]["metered"]
    frame = pd.read_csv(EXAMPLE / block.pop("file"), index_col=block.pop("time"), parse_dates=True)
    frame = frame.tz_localize(block.pop("timezone"))
    result = cw.analyse(frame, name="made_up", currency="GBP", **block)
    assert not list(tmp_path.iterdir())
    cyclewise("run", EXAMPLE / "study.yaml", cwd=tmp_path)
    assert_equal_marts(result, cw.open(), "made_up")


def test_a_result_gives_tables_figures_and_itself(by_hand, tmp_path):
    # Twice, 20 MWh of coal (20 per MWh, 1 t) in and 16 MWh of gas (100 per MWh, 0.5 t) spared.
    factors = by_hand.factors[["effect_acef_t_per_mwh", "effect_accf_per_mwh", "acef_t_per_mwh"]]
    assert factors.to_numpy().tolist() == [pytest.approx([0.75, -75, 0.75])]
    assert by_hand.sql("select sum(discharged_mwh) from system_cycles").squeeze() == 32
    assert len(by_hand.sql("select unnest(extract_cycles([0, 10, 2, 5, 0]))")) == 2
    assert "+0.750" in repr(by_hand)
    assert "&lt;b&gt;by hand" in by_hand._repr_html_()
    assert "<b>" not in by_hand._repr_html_()
    assert "quadrant-map" in by_hand.plots
    assert all(by_hand.plot(name).spec for name in by_hand.plots)
    assert "by hand" in by_hand.report(tmp_path / "new/report.html").read_text("utf-8")


def test_saving_joins_a_warehouse_and_overwrites_no_study_unasked(by_hand, finished, tmp_path):
    out = finished.copy(tmp_path).out
    by_hand.save(out)
    assert len(query(out, "from marts.scenarios")) == 4
    assert query(out, "from marts.scenario_comparisons where from_scenario = '<b>by hand</b>'")
    assert "by hand" in (out / "report.html").read_text("utf-8")
    with pytest.raises(cw.InputError, match="another scenario called 'by_hand'"):
        cw.analyse(one_bus(2), name="by_hand").save(out)

    whole = cw.open(out)
    with pytest.raises(cw.InputError, match="replace=True"):
        whole.save(out)
    assert cw.open(whole.save(tmp_path / "other")).factors.equals(whole.factors)


@pytest.mark.parametrize("as_stores", [False, True])
def test_a_solved_network_is_one_that_pypsa_can_use(tmp_path, as_stores):
    network = three_regions(days=1, as_stores=as_stores)
    ours = cw.solve(network)
    assert network.generators_t.p.empty
    plain = solved(network, include_objective_constant=False)
    save(ours, tmp_path / "solved.nc")
    with quiet_pypsa():
        assert ours.statistics.opex().sum() == pytest.approx(plain.objective)
        assert np.allclose(ours.statistics()["Supply"].sum(), plain.statistics()["Supply"].sum())
    assert np.allclose(load_network(tmp_path / "solved.nc").generators_t.p, ours.generators_t.p)


def test_the_command_line_saves_a_solved_network(finished, tmp_path):
    arguments = ("solve", finished.folder / "study.yaml", "--to", "ours.nc")
    assert "--scenario" in cyclewise(*arguments, cwd=tmp_path, status=2)
    cyclewise(*arguments, "--scenario", "by_hand", cwd=tmp_path)
    assert load_network(tmp_path / "ours.nc").generators_t.p["gas"].sum() == pytest.approx(2 * 34)
    assert "exists" in cyclewise(*arguments, cwd=tmp_path, status=2)


def test_pythons_own_values_serve_as_keys():
    keys = {
        "carbon_price": np.float64(1e-5),
        "emission_factors": pd.Series({"coal": 2.0}),
        "storage": {"battery": {"empty_every": timedelta(days=1), "carriers": ("battery",)}},
    }
    factors = cw.analyse(one_bus(48), name=2030, **keys).factors
    assert factors[["scenario", "acef_t_per_mwh"]].to_numpy().tolist() == [
        ["2030", pytest.approx(2)]
    ]


@pytest.mark.parametrize(
    "keys",
    [
        {"objective": "emissions"},
        {"objective": "cost", "carbon_price": 200, "emission_factors": {"coal": 0.2}},
    ],
)
def test_solving_first_changes_no_result(keys, tmp_path):
    network = three_regions(days=2)
    at_once, in_turn = cw.analyse(network, name="n", **keys), cw.solve(network, **keys)
    save(in_turn, tmp_path / "solved.nc")
    for given in (in_turn, tmp_path / "solved.nc"):
        found = cw.analyse(given, name="n")
        pd.testing.assert_frame_equal(in_order(found.factors), in_order(at_once.factors))


def test_a_drafted_study_keeps_what_was_solved_for(tmp_path):
    save(cw.solve(one_bus(4), carbon_price=80), tmp_path / "priced.nc")
    drafting.write([tmp_path / "priced.nc"], tmp_path / "study.yaml")
    drafted = yaml.safe_load((tmp_path / "study.yaml").read_text("utf-8"))["scenarios"]["priced"]
    assert (drafted["merit_order"], drafted["carbon_price"]) == ("cost", 80)


def test_a_load_that_changed_after_the_solve_is_refused_until_it_is_solved_again():
    network = cw.solve(one_bus(4))
    network.loads_t.p_set *= 0.9
    with pytest.raises(cw.InputError, match=r"nodal_balance of Bus 'grid'.*give an objective"):
        cw.analyse(network)
    notes = cw.analyse(network, objective="cost").table("notes")
    assert "warning" not in set(notes["severity"])


def test_what_was_solved_for_yields_to_keys_and_to_a_later_solve():
    def merit_order(network, **keys):
        return cw.analyse(network, **keys).table("scenarios")["merit_order"].item()

    network = cw.solve(one_bus(4), objective="emissions")
    assert merit_order(network) == "emissions"
    assert merit_order(network, carbon_price=1) == "cost"
    assert merit_order(network, objective="cost") == "cost"
    assert merit_order(solved(network, include_objective_constant=False)) == "cost"


def meters():
    return pd.read_csv(EXAMPLE / "made_up.csv", index_col="time", parse_dates=True).head(48)


METER_KEYS = {
    "unit": "MW",
    "storage": {"battery": {"power": "Battery"}},
    "signal": {"value": 200, "unit": "g/kWh", "kind": "average"},
}


@pytest.mark.parametrize(
    ("reshape", "zone", "first"),
    [
        (lambda frame: frame.tz_localize("Asia/Tokyo").reset_index(), "Asia/Tokyo", "02:00"),
        (lambda frame: frame.to_period("h"), None, "11:00"),
    ],
)
def test_times_may_be_a_column_or_periods(reshape, zone, first):
    result = cw.analyse(reshape(meters()), **METER_KEYS)
    assert result.table("scenarios")["time_zone"].item() == zone
    assert result.cycles["started_at"].min() == pd.Timestamp(f"2025-05-05 {first}")


def test_a_value_from_a_table_serves_as_a_parameter(by_hand):
    cycle = by_hand.cycles["cycle"].max()
    assert len(by_hand.sql("from system_cycles where cycle = ?", cycle)) == 1


def test_a_figure_is_saved_under_the_home_folder(by_hand, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert by_hand.plot().save("~/map.svg").samefile(tmp_path / "home/map.svg")


def test_a_warning_is_shown_once():
    assert repr(cw.analyse(one_bus(4), emission_factors={"caol": 1})).count("'caol'") == 1


def short_of_gas():
    network = one_bus(4)
    network.generators.loc["gas", "p_nom"] = 1.0
    return network


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda _: cw.analyse(one_bus(), objectve="cost"), cw.InputError, "mean 'objective'"),
        (lambda _: cw.analyse(one_bus(), method={"headroom": 1}), cw.InputError, "method.headroom"),
        (lambda _: cw.analyse("missing.nc"), cw.InputError, "missing.nc: no such file"),
        (lambda _: cw.analyse("study.yaml"), cw.InputError, "cyclewise.run"),
        (lambda _: cw.analyse([1]), cw.InputError, "not list"),
        (lambda _: cw.analyse(one_bus(), name=["a"]), cw.InputError, "name should be text"),
        (lambda _: cw.analyse(pd.DataFrame()), cw.InputError, "empty"),
        (lambda _: cw.analyse(meters(), file="b.csv", **METER_KEYS), cw.InputError, "first arg"),
        (lambda _: cw.analyse(EXAMPLE / "made_up.csv", metered={}), cw.InputError, "a guess"),
        (lambda _: cw.run(one_bus()), cw.InputError, "study should be a path, not Network"),
        (lambda _: cw.run("missing.yaml", workers=0), cw.InputError, "workers should be"),
        (lambda _: cw.run("a.yaml", workers=np.int64(1)), cw.InputError, "a.yaml: no such file"),
        (lambda result: cw.open(result), cw.InputError, "out should be a path"),
        (lambda result: result.save(None), cw.InputError, "out should be a path"),
        (lambda result: result.report("."), cw.InputError, "this is a folder"),
        (lambda result: result.table(None), cw.InputError, "name should be text"),
        (lambda result: result.plot(scenario=2030), cw.InputError, "no scenario or sweep '2030'"),
        (lambda result: result.plot().save("map.jpg"), cw.InputError, "svg, png, pdf"),
        (lambda result: result.sql(" -- nothing yet"), cw.InputError, "empty"),
        (lambda _: cw.solve(short_of_gas()), cw.InfeasibleError, "2030-01-01"),
        (lambda _: cw.open("nowhere"), cw.InputError, "no warehouse here"),
        (lambda _: cw.run("missing.yaml"), cw.InputError, "missing.yaml: no such file"),
        (lambda result: result.table("exchange"), cw.InputError, "mean 'exchanges'"),
        (lambda result: result.plot("quadrant-mop"), cw.InputError, "quadrant-map"),
        (lambda result: result.sql("drop table scenarios"), cw.InputError, "read-only"),
        (lambda result: result.sql("from nothing"), cw.InputError, "nothing"),
    ],
)
def test_bad_input_raises_a_public_exception(by_hand, call, error, message):
    with pytest.raises(error, match=message):
        call(by_hand)
    assert len(by_hand.table("scenarios")) == 1


UNDISTURBED = """
import logging, os, signal, sys, warnings
import cyclewise as cw
assert not {"pandas", "duckdb", "pypsa"} & set(sys.modules), "importing it should be cheap"

def state():
    root = logging.getLogger()
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    return dict(os.environ), list(warnings.filters), root.level, list(root.handlers), handlers

before = state()
repr(cw.analyse("grid.nc"))
network = cw.solve("grid.nc")
frames = lambda: [f.copy() for c in network.components for f in (c.static, *c.dynamic.values())]
given, meta = frames(), dict(network.meta)
cw.analyse(network), cw.analyse(network, objective="emissions")
assert all(one.equals(other) for one, other in zip(given, frames(), strict=True))
assert state() == before and network.meta == meta
assert sys.modules["pypsa"].options.general.allow_network_requests
assert sys.modules["numba"].config.CACHE_DIR == ""
"""


def python(script, folder):
    ours = ("PYTHONSAFEPATH", "PYTHON_DOTENV_DISABLED", "NUMBA_CACHE_DIR")
    variables = {name: value for name, value in os.environ.items() if name not in ours}
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)


@pytest.mark.slow
def test_the_callers_process_and_folder_are_left_as_they_were(tmp_path):
    save(one_bus(4), tmp_path / "grid.nc")
    (tmp_path / ".env").write_text("DBT_TARGET=prod\n")
    done = python(UNDISTURBED, tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert {path.name for path in tmp_path.iterdir()} == {"grid.nc", ".env"}


@pytest.mark.parametrize("file", ["solver.py", "warehouse/__init__.py"])
def test_a_module_that_hides_ours_is_named(tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("raise SystemExit('the wrong module was imported')")
    last_line = python("import cyclewise; cyclewise.open()", tmp_path).stderr.splitlines()[-1]
    assert f"{tmp_path / file} hides the package" in last_line
