"""`cyclewise appraise`, from the study file to the warehouse and the report."""

import signal

import dagster as dg
import pytest

import cyclewise as cw
from orchestration.definitions import definitions_for
from orchestration.study.project import Project
from tests.appraisals.cases import BATTERY, CAPITAL, coast_and_town, with_unit
from tests.commands import _cluster_of_one_thread, cyclewise, query, spawned
from tests.manual import ROOT, Reader
from tests.studies import AWKWARD, save, write_study
from warehouse.folder import Folder

APPRAISE = ("appraise", "study.yaml", AWKWARD)
ANSWERS = "select site, cost, rank from answers.projects where power_mw = 10 and appraisal = ?"
EVENLY = [("coast", -250, 1), ("suburb", -100, 2), ("town", -100, 2)]


@pytest.fixture
def folder(tmp_path):
    save(coast_and_town(), tmp_path / "windy.nc")
    save(coast_and_town(wind_mw=40.0), tmp_path / "calm.nc")
    save(with_unit(coast_and_town(), "coast", **BATTERY, name="old"), tmp_path / "built.nc")
    declare(tmp_path)
    return tmp_path


def declare(folder, file="study.yaml", **keys):
    own = {"scenarios": ["windy", "calm"], "add": BATTERY, "capital": CAPITAL} | keys
    write_study(
        folder,
        file,
        currency="EUR",
        scenarios={name: {"network": f"{name}.nc"} for name in ("windy", "calm", "built")},
        appraisals={AWKWARD: own, "old": {"scenarios": "built", "remove": "old"}},
    )


def solved(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("*/.cyclewise/samples/*/*.zip")}


def test_an_appraisal_is_published_revalued_without_a_solve_and_removed(folder):
    out = folder / "cyclewise-out"
    output = cyclewise(*APPRAISE, cwd=folder)
    assert "6 of 6 projects" in output
    assert "Build 10 MW for 2 h at coast" in output
    assert query(out, ANSWERS, AWKWARD) == EVENLY
    assert "at coast: it returns" in (out / "report.html").read_text("utf-8")
    assert "up to date" in cyclewise(*APPRAISE, cwd=folder)

    before = solved(folder)
    declare(folder, scenarios={"windy": 3, "calm": 1}, co2_value=5)
    cyclewise(*APPRAISE, cwd=folder)
    assert solved(folder) == before
    assert query(out, ANSWERS, AWKWARD)[0] == ("coast", -325, 1)

    declare(folder, "other.yaml")
    refusal = cyclewise("appraise", "other.yaml", AWKWARD, cwd=folder, status=2)
    assert "holds another appraisal" in refusal

    assert "'old' is worth €1.75M a year" in cyclewise("appraise", "study.yaml", "old", cwd=folder)
    cyclewise("run", "study.yaml", "--scenario", "built", cwd=folder)
    assert AWKWARD in cyclewise("list", cwd=folder)
    assert "appraisal 'old'" in cyclewise("cache", "--prune", cwd=folder)
    cyclewise("remove", "--appraisal", AWKWARD, cwd=folder)
    assert query(out, "select appraisal, cost from answers.projects") == [("old", -400)]


@pytest.mark.slow
def test_a_killed_appraisal_resumes_without_solving_a_finished_scenario_again(folder):
    cyclewise(*APPRAISE, "--out", "whole", cwd=folder)
    last = max(solved(folder).items(), key=lambda each: each[1])[0].name
    arguments = (*APPRAISE, "--out", "out", "--workers", "1")
    spawned(*arguments, cwd=folder, status=-signal.SIGKILL, KILL_AT=f"os.rename samples/.*/{last}")
    assert not (folder / "out" / "warehouse.duckdb").exists()
    before = solved(folder)

    assert "6 of 6 projects" in cyclewise(*arguments, cwd=folder)
    assert len(before.items() - solved(folder).items()) <= 1, "only one reference is solved again"
    assert len(before) > 12
    assert query(folder / "out", ANSWERS, AWKWARD) == EVENLY


@pytest.mark.slow
def test_the_job_of_the_ui_builds_with_dbt_what_python_saves(folder):
    project = Project(folder / "study.yaml", Folder(folder / "ui"))
    job = definitions_for(project).resolve_job_def("appraisal")
    with dg.DagsterInstance.ephemeral() as instance, pytest.MonkeyPatch.context() as patch:
        patch.setattr("orchestration.sweeps.cluster._local_cluster", _cluster_of_one_thread)
        done = job.execute_in_process(instance=instance, partition_key="old")
    assert all(check.passed for check in done.get_asset_check_evaluations())
    assert len(done.get_asset_check_evaluations()) == 6

    ours = cw.appraise({"built": folder / "built.nc"}, remove="old", name="old", currency="EUR")
    saved, theirs = cw.open(ours.save(folder / "saved")), cw.open(folder / "ui")
    for table in ("appraisals", "appraisal_summaries", "projects"):
        assert saved.table(table).equals(theirs.table(table))
    other = cw.appraise(coast_and_town(), add=BATTERY, name="old")
    with pytest.raises(cw.InputError, match="holds another appraisal"):
        other.save(folder / "ui")


@pytest.mark.slow
def test_the_built_in_appraisal_needs_no_files_and_gives_what_the_manual_shows(tmp_path):
    page = (ROOT / "docs/how-to/appraise.md").read_text("utf-8")
    [section] = [each for each in page.split("\n## ") if "next_battery" in each]
    Reader(tmp_path).follow(section.replace("```sh", "```bash").replace("```console", "```text"))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"scenarios": ["windy", "clam"]}, "scenarios: no scenario 'clam'. Did you mean 'calm'?"),
        ({"scenarios": {"windy": 1, "calm": None}}, "give every scenario a weight, or none"),
        ({"weights": {"windy": 1}}, "weights and scenarios name different scenarios"),
        ({"weights": {"windy": 1, "calm": 0}}, "weights.calm: should be greater than 0"),
        ({"remove": "old"}, "give either add or remove"),
        ({"add": BATTERY | {"at": "inland"}}, ".nc: no region or bus 'inland'"),
    ],
)
def test_a_mistake_in_the_study_is_named(folder, keys, message):
    declare(folder, **keys)
    assert message in cyclewise(*APPRAISE, cwd=folder, status=2)
