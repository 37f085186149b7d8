import sqlite3
from contextlib import closing
from pathlib import Path

import dagster as dg
import pytest

import cyclewise as cw
from orchestration.assets import dbt_specs
from orchestration.assets.event_log import KeptOpenEventLog
from orchestration.assets.instance import LOCATION, home, open_instance
from orchestration.assets.resources import partition_key
from orchestration.definitions import definitions_for
from orchestration.publish import dbt_runner, models
from orchestration.study.project import BUILT_IN_STUDY, Project
from tests.api.test_api import assert_equal_marts
from tests.studies import AWKWARD
from warehouse.folder import Folder


def definitions(tmp_path):
    return definitions_for(Project(BUILT_IN_STUDY, Folder(tmp_path)))


def test_lineage_runs_from_the_network_to_every_mart_and_the_report(tmp_path):
    loaded = definitions(tmp_path)
    dg.Definitions.validate_loadable(loaded)
    graph = loaded.resolve_asset_graph()
    reached = dg.AssetSelection.assets("network").downstream().resolve(graph)
    assert reached == graph.get_all_asset_keys()
    assert {dg.AssetKey(["marts", mart]) for mart in models.marts()} < reached
    assert dg.AssetKey("report") in reached


def test_every_data_test_is_a_check(tmp_path):
    nodes = models.manifest()["nodes"].values()
    tests = {node["name"] for node in nodes if node["resource_type"] == "test"}
    assert {
        key.name for key in definitions(tmp_path).resolve_asset_graph().asset_check_keys
    } == tests


def test_history_is_kept_although_the_folder_would_break_a_url(tmp_path, monkeypatch):
    monkeypatch.setenv("CYCLEWISE_CACHE", str(tmp_path / "cache"))
    folder = Folder(tmp_path / "50%25")
    with open_instance(folder) as instance:
        instance.report_runless_asset_event(dg.AssetMaterialization("network"))
    with dg.DagsterInstance.from_config(str(home(folder))) as instance:
        assert instance.get_latest_materialization_event(dg.AssetKey("network"))


def test_the_catalogue_has_the_type_of_every_column(tmp_path):
    specs = definitions(tmp_path).resolve_all_asset_specs()
    tables = {
        spec.key.to_user_string(): spec.metadata["dagster/column_schema"].columns
        for spec in specs
        if len(spec.key.path) > 1
    }
    assert all(columns and all(c.type for c in columns) for columns in tables.values())
    cycles = {column.name: column.type for column in tables["marts/system_cycles"]}
    assert (cycles["started_at"], cycles["charged_mwh"]) == ("timestamp", "double")


def test_the_command_line_launched_the_code_locations_jobs(finished, tmp_path):
    jobs = {job.name for job in definitions(tmp_path).jobs}
    of_location = dg.RunsFilter(tags={".dagster/repository": f"__repository__@{LOCATION}"})
    with open_instance(Folder(finished.copy(tmp_path).out)) as instance:
        launched = instance.get_runs(of_location)
        assert len(launched) == instance.get_runs_count()
    assert {run.job_name for run in launched} == jobs - {"scenario", "appraisal"}


def test_a_command_records_the_assets_and_checks_that_the_ui_shows():
    def recorded(specs):
        assets = {
            (it.key, it.code_version, *sorted(d.asset_key for d in it.deps)) for it in specs.assets
        }
        return assets, {(it.key, it.blocking) for it in specs.checks}

    assert recorded(dbt_specs.outlined()) == recorded(dbt_specs.described())


@pytest.fixture
def history(finished, tmp_path):
    """What the commands recorded, as the UI reads it: with Dagster's own classes."""
    with dg.DagsterInstance.from_config(str(home(Folder(finished.copy(tmp_path).out)))) as instance:
        assert not isinstance(instance.event_log_storage, KeptOpenEventLog)
        yield instance


def test_dagster_itself_reads_the_history_of_a_command(history):
    [attribution] = history.get_runs(dg.RunsFilter(job_name="attribute"))
    assert attribution.is_success
    assert attribution.remote_job_origin.location_name == LOCATION
    events = [entry.dagster_event for entry in history.all_logs(attribution.run_id)]
    checks = [
        e.event_specific_data for e in events if e and e.event_type_value.endswith("CK_EVALUATION")
    ]
    assert len(checks) == sum(node.kind == "test" for node in models.of_scenarios())
    assert all(check.passed for check in checks)
    assert "by_hand" in history.get_materialized_partitions(dg.AssetKey(["marts", "system_cycles"]))


def test_a_solve_that_failed_in_a_worker_failed_in_dagster_with_its_message(history):
    solves = history.get_runs(dg.RunsFilter(job_name="solve"))
    [failed] = [run for run in solves if not run.is_success]
    assert (len(solves), failed.tags["dagster/partition"]) == (4, "short")
    [entry] = history.all_logs(failed.run_id, dg.DagsterEventType.STEP_FAILURE)
    assert "2030-01-01" in entry.dagster_event.step_failure_data.user_failure_data.description


def test_the_copied_databases_are_those_that_dagster_would_make(tmp_path):
    def layouts(instance):
        run = dg.materialize([dg.asset(name="one")(lambda: None)], instance=instance)
        root = Path(instance.root_directory)
        found = {}
        for file in root.rglob("*.db"):
            with closing(sqlite3.connect(file)) as database:
                found[file.relative_to(root).as_posix().replace(run.run_id, "RUN")] = [
                    sorted(database.execute(query), key=str)
                    for query in (
                        "select sql from sqlite_master",
                        "select * from alembic_version",
                        "pragma journal_mode",
                    )
                ]
        return found

    (tmp_path / "theirs").mkdir()
    with (
        open_instance(Folder(tmp_path / "ours")) as ours,
        dg.DagsterInstance.local_temp(str(tmp_path / "theirs")) as theirs,
    ):
        assert layouts(ours) == layouts(theirs)
        assert set(ours.event_log_storage._engines) > {"index"}, "Dagster bypasses our _connect"


@pytest.mark.slow
def test_a_job_of_the_code_location_starts_dbt_and_gives_the_commands_marts(
    finished, tmp_path, monkeypatch
):
    mine, started, invoke = finished.copy(tmp_path), [], dbt_runner.invoke
    monkeypatch.setattr(dbt_runner, "invoke", lambda *given: started.append(1) or invoke(*given))
    located = definitions_for(Project(mine.folder / "study.yaml", Folder(mine.out)))
    with open_instance(Folder(mine.out)) as instance:
        job = located.resolve_job_def("scenario")
        assert job.execute_in_process(
            instance=instance, partition_key=partition_key(AWKWARD)
        ).success
    assert started == [1]
    assert_equal_marts(cw.open(mine.out), cw.open(finished.out), AWKWARD)
