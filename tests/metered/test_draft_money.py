"""What a draft takes for prices, their currency and the resources' costs."""

import re

import pandas as pd
import pytest
import yaml

from tests.metered.drafts import drafted, margin, mix, price, run
from tests.metered.exports import csv, days, utc
from tests.metered.meters import notes, read_study, series


def test_of_two_providers_the_one_with_prices_is_read(tmp_path):
    d = days()
    providers = [
        pd.DataFrame({"StartTime": utc(d.time), "DataProvider": name, "Price": price(d) * size})
        for name, size in (("N2EXMIDP", 0), ("APXMIDP", 1))
    ]
    index = csv(pd.concat(providers).assign(Volume=lambda table: table.Price * 9))
    dispatch = run(tmp_path, {"index.csv": index, "mix.csv": mix(d)})
    assert margin(dispatch) == 570_000
    assert "Volume" not in notes(dispatch, "warning")


def test_a_file_of_which_nothing_is_recognised_is_asked_about(tmp_path):
    d = days()
    files = {"market.csv": csv({"UTC": utc(d.time), "DE-LU": price(d)}), "mix.csv": mix(d)}
    made = drafted(tmp_path, files)
    (question,) = made.to_do
    assert "DE-LU, if that column of market.csv is a price" in question
    answered = made.text.replace("price: FILL_IN", "price: DE-LU")
    assert margin(read_study(answered, tmp_path)) == 570_000


def test_placeholder_costs_give_no_money(tmp_path):
    dispatch = run(tmp_path, {"a.csv": mix(days())})
    assert not dispatch["dispatches"]["has_costs"].item()
    assert series(dispatch, "cost_per_mwh") == [47]


def test_a_draft_without_the_key_keeps_its_cost_columns_and_warns(tmp_path):
    text = drafted(tmp_path, {"a.csv": mix(days())}).text
    dispatch = read_study(text.replace("placeholder_costs: true", ""), tmp_path)
    assert dispatch["dispatches"]["has_costs", "has_drafted_costs"].row(0) == (True, True)
    assert "are as drafted: placeholders" in notes(dispatch, "warning")

    own = read_study(re.sub(r"cost: [\d.]+", "cost: 61", text), tmp_path)
    assert not own["dispatches"]["has_drafted_costs"].item()


@pytest.mark.parametrize(
    ("columns", "zone", "currency"),
    [
        (["Price (SEK/MWh)"], "UTC", "SEK"),
        (["SpotPriceDKK", "SpotPriceEUR"], "UTC", "DKK"),
        (["Price ($/MWh)"], "Europe/Berlin", "USD"),
        (["Price"], "Australia/Sydney", "AUD"),
        (["Price", "Revenue (€)"], "UTC", "EUR"),
        (["Price"], "Europe/London", "GBP"),
    ],
)
def test_money_is_in_the_currency_of_the_data(tmp_path, columns, zone, currency):
    d = days()
    made = drafted(tmp_path, {"a.csv": mix(d, **dict.fromkeys(columns, price(d)))}, timezone=zone)
    assert yaml.safe_load(made.text)["currency"] == currency
    assert margin(read_study(made.text, tmp_path)) == pytest.approx(570_000)
