import pytest

from tests.warehouse.report.cases import edited
from warehouse.report.api import findings


def test_hand_worked_case(varied_warehouse):
    """20 MWh of coal (1 t, 20) spare 16 MWh of gas (0.5 t, 100)."""
    assert findings(varied_warehouse, ["hand"]) == [
        "hand: battery raised CO₂ by 12 t and cut cost by £1,200. That is +0.750 t and −£75 per "
        "MWh, over 16 MWh discharged in 1 cycle, of which 1 added CO₂.",
        "hand: For all storage, attribution is within 5% of the truth. Solving again without it "
        "shows a true change of +12 t and −£1,200, against an attributed +12 t and −£1,200.",
    ]


def test_a_sign_that_depends_on_headroom(varied_warehouse):
    _, warning = findings(varied_warehouse, ["tight"])
    assert warning == (
        "tight: The ACEF of battery changes sign between the headroom conventions: +0.250 t/MWh "
        "as reported, −0.312 t/MWh the other way."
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
            attributed_emissions_change_t = {attributed_t},
            emissions_gap_t = {attributed_t - true_t}
    """
    _, sentence = findings(edited(varied_warehouse, tmp_path / "w.duckdb", update), ["hand"])
    assert f"attribution {verdict}." in sentence
    assert "7 MWh of demand cannot be met" in sentence


def test_metered_data(varied_warehouse):
    """The second step averages (100 + 17) / 134 t/MWh, so AEF gives 20 / 16 less that."""
    result, headroom, unserved = findings(varied_warehouse, ["metered"])
    assert "cut cost by 1,200 cost units" in result
    assert "Headroom is an assumption" in headroom
    assert "(AEF) give +0.377 and marginal factors (MEF) +0.750" in headroom
    assert "50 MWh of demand (20%) went unserved" in unserved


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
