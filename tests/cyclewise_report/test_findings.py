import re

import pytest

from cyclewise_report import contents
from cyclewise_report.api import findings
from tests.cyclewise_report.cases import edited, marts_after

CAUSE = re.compile(r"\b(cuts?|raise[ds]|saved|saves|add(s|ed|ing)|abated?|avoid(ed|s))\b", re.I)


def test_hand_worked_case(varied_warehouse):
    """20 MWh of coal (1 t, 20) spare 16 MWh of gas (0.5 t, 100)."""
    assert findings(varied_warehouse, ["hand"]) == [
        "hand: battery raised CO₂ by 12 t and cut cost by £1,200. That is +0.750 t and −£75 per "
        "MWh, over 16 MWh discharged in 1 cycle, of which 1 added CO₂. Booked: +12 t of CO₂ and "
        "−£1,200, or +0.750 t and −£75 per MWh.",
        "hand: Against a solve without it, all storage makes a difference of +12 t and −£1,200. "
        "The effects add up to +12 t and −£1,200. Booking gives +12 t and −£1,200, which is within "
        "5% of it.",
    ]


def test_the_effect_leads_where_booking_has_the_other_sign(varied_warehouse):
    result, warning = findings(varied_warehouse, ["derated"])
    assert result.startswith("derated: battery raised CO₂ by 4 t ")
    assert "Booked: −5 t of CO₂" in result
    assert "The booked ACEF of 'battery' is -0.312, but its effect is +0.250" in warning


def test_technologies_together_can_have_another_sign_than_is_booked(varied_warehouse, tmp_path):
    update = """
        update marts.system_factors set effect_emissions_t = if(technology = 'ldes', -10, 30),
            net_emissions_t = if(technology = 'ldes', -20, 15), effect_cost = -50, net_cost = -60
    """
    assert findings(edited(varied_warehouse, tmp_path / "w.duckdb", update), ["regions"])[2] == (
        "regions: Together, all storage raised CO₂ by 20 t and cut cost by £100. Booking has the "
        "other sign: −5 t of CO₂ and −£120."
    )


def test_booked_figures_get_no_words_of_cause(varied_warehouse):
    found = findings(varied_warehouse, ["tight", "metered", "clean", "home", "mix"])
    assert found[0].startswith("clean: battery is booked at ")
    assert [sentence for sentence in found if CAUSE.search(sentence)] == []
    assert CAUSE.search(findings(varied_warehouse, ["hand"])[0])


@pytest.mark.parametrize(
    ("method", "said"),
    [("stepwise", "The effect is stepwise, not exact."), ("none", "only booked figures.")],
)
def test_why_the_effect_is_not_exact(varied_warehouse, tmp_path, method, said):
    update = f"update marts.effects set method = '{method}', reason = 'ramps link the steps'"
    found = findings(edited(varied_warehouse, tmp_path / "w.duckdb", update), ["hand"])
    assert found[1].endswith(f"{said} Ramps link the steps.")


def test_a_sign_that_depends_on_headroom(varied_warehouse):
    assert findings(varied_warehouse, ["tight"])[-1] == (
        "tight: The booked ACEF of battery changes sign between the headroom conventions: "
        "+0.250 t/MWh as reported, −0.312 t/MWh the other way."
    )


@pytest.mark.parametrize(
    ("true_t", "attributed_t", "verdict"),
    [
        (-2000, -3000, "overstates the CO₂ saving by 1 kt (50%)"),
        (-2000, -1500, "understates the CO₂ saving by 500 t (25%)"),
        (10, 12, "overstates the CO₂ rise by 2 t (20%)"),
        (10, -12, "has the wrong sign for CO₂"),
        (0, -12, "overstates the CO₂ saving by 12 t"),
    ],
)
def test_the_gap_to_the_counterfactual(varied_warehouse, tmp_path, true_t, attributed_t, verdict):
    update = f"""
        update marts.counterfactuals set emissions_change_t = {true_t}, shortfall_mwh = 7,
            attributed_emissions_change_t = {attributed_t}
    """
    _, sentence = findings(edited(varied_warehouse, tmp_path / "w.duckdb", update), ["hand"])
    assert f"which {verdict}." in sentence
    assert "7 MWh of demand cannot be met" in sentence


def test_metered_data(varied_warehouse):
    """The second step averages (100 + 17) / 134 t/MWh, so AEF gives 20 / 16 less that."""
    result, unserved, note = findings(varied_warehouse, ["metered"])
    assert "comes to +6.03 t to +12 t of CO₂ over 3 methods, and earned" in result
    assert "+6.03 t by average factors (AEF)" in result
    assert "50 MWh of demand (20%) went unserved" in unserved
    assert note == "metered: Two gaps were <filled>."


def test_one_measure_alone(varied_warehouse):
    assert findings(varied_warehouse, ["cost only"])[0] == (
        "cost only: battery cut cost by £1,200. That is −£75 per MWh, over 16 MWh discharged in "
        "1 cycle; no closed cycle added cost. Booked: −£1,200, or −£75 per MWh."
    )
    signal = findings(varied_warehouse, ["no price"])[0]
    assert re.match(r"no price: battery comes to −[\d.]+ kg of CO₂ by the marginal sig", signal)
    assert "£" not in signal


def test_a_store_of_another_sector(varied_warehouse):
    hydrogen = findings(varied_warehouse, ["sectors"])[1]
    assert "GWh of H2 discharged" in hydrogen
    assert hydrogen.endswith("The paper's accounting does not cover it.")


def test_storage_without_factors(varied_warehouse):
    assert findings(varied_warehouse, ["idle", "open", "no storage"]) == [
        "idle: battery stood idle. It has no factors.",
        "no storage: There is no storage in this scenario.",
        "open: battery charged 20 MWh but never discharged. It has no factors.",
    ]


def test_sweeps(varied_warehouse):
    found = findings(varied_warehouse)
    for sentence in (
        "draws: Results cover 3 of 6 samples, leaving out 2 infeasible and 1 not run yet.",
        "unstarted: Results cover 0 of 4 samples, leaving out 4 not run yet.",
        "prices: Cycles of battery that save money and add CO₂ still hold over 1% of its energy "
        "at £50/t, the highest carbon price tried.",
    ):
        assert sentence in found


def test_the_report_has_no_money_that_rests_on_a_drafts_costs(varied_warehouse, tmp_path):
    drafted = "update marts.scenarios set has_drafted_costs = true"
    tables = ("scenarios", "notes")
    alone = [f"delete from marts.{table} where scenario != 'metered'" for table in tables]
    alone += ["delete from marts.sweeps", "delete from marts.scenario_comparisons"]
    signs = ("−1,200 cost units", "cost-by-carrier", "Operating cost", "'System cost', '[0-9]")
    for changes, is_shown in ((alone, True), ([*alone, drafted], False)):
        with marts_after(varied_warehouse, tmp_path, *changes) as marts:
            blocks = repr(contents.compose(marts))
        assert [bool(re.search(sign, blocks)) for sign in signs] == [is_shown] * len(signs)
