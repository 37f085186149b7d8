"""What a run and a sweep end with on the terminal."""

import re

import pytest

from cyclewise.commands import summary
from cyclewise_report import api
from tests.cyclewise_report.cases import edited
from warehouse.folder import Folder


@pytest.fixture
def said(varied_warehouse, tmp_path, capsys):
    """The lines that are printed, with single spaces, after some statements have been run."""

    def say(subject, *statements):
        edited(varied_warehouse, tmp_path / "warehouse.duckdb", *statements)
        show = summary.of_sweep if isinstance(subject, str) else summary.of_scenarios
        show(Folder(tmp_path), subject)
        return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return say


def test_the_effect_comes_first_and_the_booked_figures_after(said):
    lines = said(["derated", "tight"])
    assert [line for line in lines if line.startswith(("Effect", "derated b", "tight b"))] == [
        "Effect: what storage changed, against the same system without it.",
        "derated battery 16 MWh +4 t -£1,200 +0.2500 -75.00",
        "derated battery 1 16 MWh -5 t -£1,800 -0.3125 -112.50",
        "tight battery 1 16 MWh +4 t -£1,200 +0.2500 -75.00",
    ]
    assert any(line.startswith("derated: The booked ACEF of 'battery'") for line in lines)
    assert any(line.startswith("tight: There is no effect") for line in lines)


@pytest.mark.parametrize(
    ("cost", "worth", "comes_first"), [(-30_000, "£30k", True), (-300, "£300", False)]
)
def test_lost_load_comes_first_where_it_is_most_of_the_answer(
    said, tmp_path, cost, worth, comes_first
):
    lines = said(["derated"], f"update marts.system_factors set effect_lost_load_cost = {cost}")
    findings = api.findings(tmp_path / "warehouse.duckdb", ["derated"])
    for sentences in (list(filter(None, lines)), findings):
        [place] = [n for n, text in enumerate(sentences) if f"lost load worth {worth}." in text]
        assert (place == 0) == comes_first


def test_a_home_battery_is_in_kwh_and_kg(said):
    lines = said(["home"])
    (row,) = (line for line in lines if line.startswith("home battery"))
    assert re.fullmatch(r"home battery \d+ [\d.]+ kWh -[\d.]+ kg \+£[\d.]+", row)
    assert "scenario technology cycles output CO2 margin" in lines
    assert not any(line.startswith("Effect") for line in lines)


def test_what_is_not_known_is_a_dash(said):
    lines = said(["cost only", "sectors"])
    assert "cost only battery 16 MWh – -£1,200 – -75.00" in lines
    assert sum(line.startswith("sectors hydrogen (H2)") for line in lines) == 1


def test_average_and_marginal_signs_are_left_to_the_report(said):
    flagged = "update marts.convention_summary set acef_sign_depends_on_aef_mef = true"
    assert said(["hand"], flagged) == said(["hand"])


def test_like_remarks_are_said_once(said):
    made_up = "The series of this built-in network are synthetic."
    lines = said(
        ["hand", "tight", "regions"],
        "delete from marts.notes",
        f"insert into marts.notes select scenario, 'info', '{made_up}' from marts.scenarios",
        """insert into marts.notes
        select scenario, 'warning', len(scenario) || '% is odd.' from marts.scenarios""",
    )
    assert [line for line in lines if "synthetic" in line] == [made_up]
    assert [line for line in lines if "odd" in line] == ["hand: 4% is odd."]
    assert "The report has 2 more like it, for tight, regions." in lines


def test_a_sweep(said):
    lines = said("prices")
    rows = [line for line in lines if " battery " in line]
    assert rows == [
        f"{basis} battery +0.750 +0.750 +0.750 -75.00 -75.00 -75.00"
        for basis in ("by effect", "as booked")
    ]
    assert "prices: 2 solved." in lines
