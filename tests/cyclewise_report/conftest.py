import pytest

from cyclewise_report.api import write_report
from tests.building import build_warehouse
from tests.cyclewise_report import cases
from tests.once import made_once


@pytest.fixture(scope="session")
def varied_warehouse(tmp_path_factory):
    def publish(folder):
        samples, tables = cases.sweep_runs()
        build_warehouse(folder, [*cases.scenario_runs(), *samples], tables).close()

    return made_once(tmp_path_factory, "varied", publish) / "warehouse.duckdb"


@pytest.fixture(scope="session")
def varied_report(tmp_path_factory, varied_warehouse):
    def write(folder):
        write_report(varied_warehouse, folder / "report.html")

    return made_once(tmp_path_factory, "varied_report", write) / "report.html"
