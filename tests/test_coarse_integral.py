"""An integral with too few points is never passed off as the effect."""

import pytest

import cyclewise as cw
from solver.lp.paths import by_piece, quadrature
from tests.commands import cyclewise
from tests.solver.effect import cases
from tests.studies import save


def stepped(oil_cost):
    """40 MWh of coal go in, and displace 10 of oil and then 30 of gas. Halfway, only gas shows.

    Coal's ramp limit links the steps, so that the horizon is integrated as a whole.
    """
    coal = ("coal", 100, 20, 1.0, {"ramp_limit_up": 0.9})
    plants = coal, ("gas", 30, 80, 0.5, {}), ("oil", 100, oil_cost, 0.7, {})
    return cases.town([20, 140], *plants, power_mw=40.0)


def coarsen(patch):
    for setting in ("_FIRST_POINTS", "_FEWEST_POINTS", "_MOST_POINTS"):
        patch.setattr(by_piece, setting, 1)
    patch.setattr(quadrature, "_POINTS", 1)


def cost_and_warnings(result):
    warnings = result.notes.query("severity == 'warning'")["note"]
    return result.answers.storage["cost"].sum(), [it for it in warnings if "unexplained" in it]


@pytest.mark.parametrize("method", ["by piece", "quadrature"])
def test_one_point_is_warned_of_where_the_real_settings_are_right(monkeypatch, method):
    if method == "quadrature":
        monkeypatch.setattr(quadrature, "_LARGE_ROWS", 0)
    cost, warnings = cost_and_warnings(cw.analyse(stepped(oil_cost=100)))
    assert (cost, warnings) == (pytest.approx(40 * 20 - 10 * 100 - 30 * 80, rel=0.01), [])

    coarsen(monkeypatch)
    result = cw.analyse(stepped(oil_cost=100))
    cost, (of_co2, of_cost) = cost_and_warnings(result)
    assert cost == pytest.approx(40 * 20 - 40 * 80, rel=1e-4)
    assert "leaves -2 of the change in CO2 unexplained. That change is +18" in of_co2
    assert "leaves -200 of the change in cost unexplained. That change is -2,600" in of_cost
    assert "unexplained" in repr(result)


def test_one_point_that_misses_half_the_change_publishes_nothing(monkeypatch, tmp_path):
    network = stepped(oil_cost=400)
    assert cost_and_warnings(cw.analyse(network)) == (pytest.approx(800 - 4000 - 2400), [])

    coarsen(monkeypatch)
    save(network, tmp_path / "stepped.nc")
    output = cyclewise("run", "stepped.nc", "--out", "out", cwd=tmp_path, status=1)
    assert "effects_leave_little_unexplained" in output
    assert "Set method.effect to stepwise or none." in " ".join(output.split())
    assert not (tmp_path / "out" / "warehouse.duckdb").exists()
