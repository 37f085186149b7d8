"""What we import is declared, and the private parts of libraries that we use are still there."""

import ast
import importlib
import re
import sys
import tomllib
from functools import reduce
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
OURS = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
DECLARED = {
    canonicalize_name(requirement.name): requirement
    for requirement in map(Requirement, PROJECT["project"]["dependencies"])
}
PRIVATE = {
    "dagster": [
        "dagster._core.remote_origin:RegisteredCodeLocationOrigin",
        "dagster._core.remote_origin:RemoteJobOrigin",
        "dagster._core.remote_origin:RemoteRepositoryOrigin",
        "dagster._core.storage.event_log:SqliteEventLogStorage._connect",
        "dagster._core.storage.event_log:SqliteEventLogStorage.conn_string_for_shard",
        "dagster._core.storage.event_log:SqliteEventLogStorage.path_for_shard",
        "dagster._core.storage.noop_compute_log_manager:NoOpComputeLogManager",
    ],
    "dbt-common": ["dbt_common.events.event_manager_client:cleanup_event_logger"],
    "dbt-core": [
        "dbt.contracts.graph.manifest:Manifest.build_flat_graph",
        "dbt.contracts.graph.manifest:Manifest.from_msgpack",
    ],
    "dbt-duckdb": ["dbt.adapters.duckdb.connections:DuckDBConnectionManager.close_all_connections"],
    "linopy": ["linopy:LinearExpression.vars", "linopy:LinearExpression.coeffs"],
    "pypsa": [
        "pypsa.network.io:_ImporterHDF5",
        "pypsa.network.io:_ImporterNetCDF",
        "pypsa.network.io:_get_safe_excel_sheet_name",
        "pypsa:Network._import_from_importer",
    ],
    "tables": ["tables.atom:pickle.loads", "tables.attributeset:pickle.loads"],
}


def imported():
    for file in (file for package in OURS for file in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def test_every_import_is_declared():
    providers = metadata.packages_distributions()
    declared = {*DECLARED, *(extra for each in DECLARED.values() for extra in each.extras)}
    assert not {
        name
        for name in set(imported()).difference(sys.stdlib_module_names, OURS)
        if declared.isdisjoint(map(canonicalize_name, providers.get(name, ())))
    }


@pytest.mark.parametrize("package", PRIVATE)
def test_private_names_exist_and_their_package_has_an_upper_bound(package):
    assert any(limit.operator == "<" for limit in DECLARED[package].specifier)
    for name in PRIVATE[package]:
        module, _, attributes = name.partition(":")
        assert reduce(getattr, attributes.split("."), importlib.import_module(module))


def test_every_private_module_of_dagster_and_dbt_that_we_name_is_listed():
    public = ("dbt.cli.main", "dbt.adapters.duckdb.plugins", "dbt_common.exceptions")
    listed = {name.partition(":")[0] for names in PRIVATE.values() for name in names}
    named = {
        module
        for package in OURS
        for file in (ROOT / package).rglob("*.py")
        for module in re.findall(
            r"(?:from |import |\")((?:dagster\w*\._|dbt(?:_common)?\.)[\w.]+)",
            file.read_text("utf-8"),
        )
    }
    assert len(named) > 5
    assert named - listed - {*public} == set()


def test_pytables_unpickles_only_where_the_guard_is():
    import tables

    unpickling = {
        file.name
        for file in Path(tables.__file__).parent.glob("*.py")
        if "pickle.load" in file.read_text("utf-8") or "from pickle" in file.read_text("utf-8")
    }
    assert unpickling == {"atom.py", "attributeset.py"}


def test_pypsa_keeps_its_model_and_objective_where_we_reach_for_them():
    import pypsa

    from solver.quiet import quiet_pypsa

    with quiet_pypsa():
        network = pypsa.Network()
    network._objective, network._model = 7.0, (model := object())
    assert (network.objective, network.model) == (7.0, model)


def test_linopy_names_the_dimension_of_terms_as_our_objective_does():
    assert importlib.import_module("linopy.constants").TERM_DIM == "_term"
