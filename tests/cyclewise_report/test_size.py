import pytest

from cyclewise_report.api import write_report
from cyclewise_report.page import library
from solver.api import dispatch_network, load_network
from solver.settings import NetworkSettings, SolveSettings
from tests.building import build_warehouse, run_of


@pytest.fixture
def uk_report(reference, tmp_path):
    network = load_network(reference / "uk_2023_min_emission_solved.nc")
    (dispatch,) = dispatch_network(network, NetworkSettings(), SolveSettings())
    build_warehouse(tmp_path, [run_of(dispatch, merit_order="emissions")]).close()
    write_report(tmp_path / "warehouse.duckdb", tmp_path / "report.html")
    return tmp_path / "report.html"


def test_four_uk_scenarios_would_stay_under_10_mb(uk_report):
    shared = len(library.script().encode())
    each = uk_report.stat().st_size - shared
    # Beside others, a scenario's cycles are drawn once more, which at most doubles its size.
    assert each > 100_000
    assert shared + 4 * 2 * each < 10_000_000
