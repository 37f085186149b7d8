"""What is redone when code or files change, and what the cache keeps."""

import json
import shutil

import pytest

from orchestration.dispatch import cache
from orchestration.dispatch.archive import Archive
from orchestration.dispatch.solves import Solves
from orchestration.errors import StudyError
from orchestration.publish import direct, ownership
from orchestration.study import code
from orchestration.study.project import BUILT_IN_STUDY, Project
from tests.solver.networks import one_bus
from tests.studies import save, write_study
from warehouse.contents import Contents
from warehouse.folder import Folder

STAGES = ("solve", "meters", "attribution")
PACKAGES = ("cyclewise_text", "dbt_project", "metered", "orchestration", "solver", "udfs")
RELEASED = ("852d7042ea8883085a312429", "2f8236c969997c7e92182550")
CODE = "\nCHANGED = 1\n"
SCENARIOS = "dbt_project/models/marts/systems/scenarios"


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    root, left_out = tmp_path_factory.mktemp("tree"), shutil.ignore_patterns("__py*", "target")
    for package in (*PACKAGES, "warehouse", "cyclewise_report"):
        shutil.copytree(code.ROOT / package, root / package, ignore=left_out)
    return root


def hashes(root):
    return {stage: code.deciding.__wrapped__(stage, root) for stage in STAGES}


@pytest.mark.parametrize(
    ("file", "old", "new", "redone"),
    [
        ("orchestration/dispatch/fallback.py", "", CODE, {"attribution"}),
        ("orchestration/dispatch/a_new_module.py", "", CODE, {"attribution"}),
        ("udfs/kernels/cycles.py", "", CODE, {"attribution"}),
        (f"{SCENARIOS}.sql", "order by scenario", "order by part", {"attribution"}),
        ("dbt_project/dbt_project.yml", "1.0e-6", "1.0e-3", {"attribution"}),
        ("warehouse/raw_schema/dispatch.yml", "[double,", "[float,", {"attribution"}),
        ("solver/effect/api.py", "", CODE, {"solve"}),
        ("solver/builtin/data/plants.csv", "1", "2", {"solve"}),
        ("metered/api.py", "", CODE, {"meters"}),
        ("cyclewise_text/wording.py", "", CODE, {"solve", "meters"}),
        ("solver/api.py", '"""', '# A comment.\n"""Reworded. ', set()),
        (f"{SCENARIOS}.yml", "One row per", "A row for each", set()),
        (f"{SCENARIOS}.sql", "select", "-- A comment.\nselect", set()),
        ("warehouse/raw_schema/dispatch.yml", "Name of the region", "Its name", set()),
        ("dbt_project/models/marts/_columns.md", "", "More words.", set()),
        ("dbt_project/target/compiled/stray.sql", "", "select 1", set()),
        ("cyclewise_report/api.py", "", CODE, set()),
    ],
)
def test_a_change_redoes_what_it_can_decide(tree, file, old, new, redone):
    path, before = tree / file, hashes(tree)
    path.parent.mkdir(parents=True, exist_ok=True)
    text = path.read_text("utf-8") if path.exists() else None
    assert old in (text or "")
    path.write_text(text.replace(old, new, 1) if old else (text or "") + new, "utf-8")
    try:
        assert {stage for stage, now in hashes(tree).items() if now != before[stage]} == redone
    finally:
        path.unlink() if text is None else path.write_text(text, "utf-8")


@pytest.mark.parametrize(("stage", "solves"), [("solve", True), ("attribution", False)])
def test_those_hashes_decide_what_is_up_to_date(monkeypatch, tmp_path, stage, solves):
    def keys():
        plan = Project(BUILT_IN_STUDY, Folder(tmp_path)).plans["uk_min_cost_2023"]
        return plan.solve_key(plan.solving), plan.result_hash

    before, usual = keys(), code.deciding
    monkeypatch.setattr(code, "deciding", lambda asked: "new" if asked == stage else usual(asked))
    assert [now != then for now, then in zip(keys(), before, strict=True)] == [solves, True]


def test_a_system_keeps_the_hashes_that_the_first_release_published(tmp_path):
    settings = Project(BUILT_IN_STUDY, Folder(tmp_path)).plans["uk_min_cost_2023"].settings()
    assert (settings["system_hash"], settings["input_hash"]) == RELEASED


@pytest.fixture
def project(tmp_path):
    save(one_bus(4), tmp_path / "grid.nc")
    write_study(tmp_path, scenarios={"ours": {"network": "grid.nc"}})
    return Project(tmp_path / "study.yaml", Folder(tmp_path / "out"))


def test_the_same_scenario_from_another_file_is_no_clash_whatever_was_published(project):
    shutil.copy(project.file, project.file.with_name("copy.yaml"))
    held = Contents({"ours": {"input_hash": "of an earlier release", "study_file": "../copy.yaml"}})
    ownership.guard_scenarios(project, ["ours"], held)
    other = {"ours": {"network": "grid.nc", "objective": "emissions"}}
    write_study(project.file.parent, "copy.yaml", scenarios=other)
    with pytest.raises(StudyError, match="holds another scenario"):
        ownership.guard_scenarios(project, ["ours"], held)


def test_a_file_replaced_after_hashing_is_not_cached(project):
    assert project.plans["ours"].result_hash
    save(one_bus(8), project.file.with_name("grid.nc"))
    with pytest.raises(StudyError, match="changed while it was being read"):
        list(Solves.of(project, "ours").runs())
    assert not list(cache.entries(project.folder))


def test_a_cached_solve_names_the_versions_that_made_it_and_is_redone_if_damaged(project):
    list(Solves.of(project, "ours").runs())
    [path] = [entry.path for entry in cache.entries(project.folder)]
    packed = Archive(Archive.unpack(path.read_bytes()).parts, {"highspy": "0.1"}).pack()
    path.write_bytes(packed)
    with direct.empty_database() as connection:
        next(Solves.of(project, "ours").runs()).load(connection)
        [(versions,)] = connection.execute("select versions from raw.runs").fetchall()
    assert json.loads(versions)["highspy"] == "0.1"

    path.write_bytes(packed[:300] + bytes(100) + packed[400:])
    solves = Solves.of(project, "ours")
    assert next(solves.runs()).solved_with["highspy"] != "0.1"
    assert solves.made == 1


def test_pruning_keeps_what_the_warehouse_uses(finished, tmp_path):
    mine = finished.copy(tmp_path)
    solves = mine.out / ".cyclewise" / "solves"
    used = set(solves.iterdir())
    (solves / "outdated.zip").write_bytes(bytes(2_000_000))
    shown = mine.command("cache")
    assert all(words in shown for words in ("scenario 'by_hand'", "sweep ", "2.00", "--prune"))
    assert "Deleted 1 cached item, 2.00 MB" in mine.command("cache", "--prune")
    assert set(solves.iterdir()) == used
    mine.command("cache", "--clear")
    assert not list(cache.entries(Folder(mine.out)))
