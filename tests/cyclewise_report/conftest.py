import pytest

from cyclewise_report.api import write_report
from tests.building import build_warehouse
from tests.cyclewise_report import cases


@pytest.fixture(scope="session")
def varied_warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    samples, tables = cases.sweep_runs()
    build_warehouse(folder, [*cases.scenario_runs(), *samples], tables).close()
    return folder / "warehouse.duckdb"


@pytest.fixture(scope="session")
def varied_report(varied_warehouse):
    write_report(varied_warehouse, varied_warehouse.with_name("report.html"))
    return varied_warehouse.with_name("report.html")
