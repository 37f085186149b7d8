"""JSON and XML, in the shapes that interfaces return, and beyond their limits."""

import io
import json
import zipfile

import pandas as pd
import pytest

from metered.errors import MeterError
from metered.files import documents
from tests.metered.drafts import drafted, energies, margin, price, run
from tests.metered.exports import days, utc
from tests.metered.meters import read, series, starts

DAYS = days()
TABLE = pd.DataFrame({"time": utc(DAYS.time), "Gas": DAYS.gas, "Battery": DAYS.net})
LONG = TABLE.melt("time", var_name="fuel")
FUELS = ("Gas", "Battery")
ROWS = TABLE.to_dict("records")


def points(name):
    return [{"date": row["time"], "value": row[name]} for row in ROWS]


JSON = {
    "records": lambda: ROWS,
    "long, with metadata": lambda: {
        "meta": {"made": "2025-01-01T09:30:00Z", "links": [{"rel": "self"}]},
        "response": {"total": 144, "data": LONG.to_dict("records")},
    },
    "a mix in each record": lambda: {
        "data": [
            {"from": row["time"], "mix": [{"fuel": f, "mw": row[f]} for f in FUELS]} for row in ROWS
        ]
    },
    "a list for each meter": lambda: {
        "details": {"unit": "MW", "meters": [{"type": f, "values": points(f)} for f in FUELS]}
    },
    "a key for each meter": lambda: {name: points(name) for name in FUELS},
    "pairs": lambda: {f: [[row["time"], row[f]] for row in ROWS] for f in FUELS},
    "arrays": lambda: {"hourly": TABLE.to_dict("list")},
    "named arrays": lambda: {
        "unix_seconds": [int(time.timestamp()) for time in DAYS.time],
        "production_types": [{"name": name, "data": list(TABLE[name])} for name in FUELS],
    },
    "fields and rows": lambda: {
        "fields": [{"name": n} for n in TABLE],
        "data": TABLE.values.tolist(),
    },
    "values with units": lambda: [
        {"time": r["time"]} | {f: {"value": r[f] * 1000, "unit": "kW"} for f in FUELS} for r in ROWS
    ],
    **{
        f"pandas, {orient}": lambda o=orient: json.loads(TABLE.set_index("time").to_json(orient=o))
        for orient in ("columns", "index", "split", "table")
    },
}
TEXTS = {name: lambda make=make: json.dumps(make()) for name, make in JSON.items()} | {
    "lines": lambda: "\n".join(map(json.dumps, ROWS)),
    "XML elements": lambda: TABLE.to_xml(index=False, parser="etree"),
    "XML attributes": lambda: TABLE.to_xml(index=False, attr_cols=list(TABLE), parser="etree"),
}


@pytest.mark.parametrize("shape", TEXTS)
def test_the_table_is_found_in_any_nesting(tmp_path, shape):
    dispatch = run(tmp_path, {"download": TEXTS[shape]()})
    assert starts(dispatch) == list(utc(DAYS.time, "%F %H:%M"))
    assert energies(dispatch) == (7500, 6000)
    assert series(dispatch, "output_mwh") == pytest.approx(list(DAYS.gas))


def time_series(about, values, tag="quantity", resolution="PT60M"):
    """Curve type A03, which leaves out a point that equals the one before."""
    written = "".join(
        f"<Point><position>{at + 1}</position><{tag}>{value}</{tag}></Point>"
        for at, value in values[values.diff() != 0].items()
    )
    return (
        f"<TimeSeries>{about}<curveType>A03</curveType><Period><timeInterval>"
        "<start>2024-06-14T00:00Z</start><end>2024-06-17T00:00Z</end></timeInterval>"
        f"<resolution>{resolution}</resolution>{written}</Period></TimeSeries>"
    )


def plant(code, values, way="in", **more):
    zone = f"<{way}BiddingZone_Domain.mRID>10YXX</{way}BiddingZone_Domain.mRID>"
    return time_series(f"{zone}<MktPSRType><psrType>{code}</psrType></MktPSRType>", values, **more)


def market_document(*content, kind="GL"):
    tag = f"{kind}_MarketDocument"
    return f'<{tag} xmlns="urn:iec62325.351">{"".join(content)}</{tag}>'


def generation(gas=None):
    pumped = plant("B10", DAYS.given), plant("B10", DAYS.taken, "out")
    return market_document(gas or plant("B04", DAYS.gas), *pumped)


def test_entsoe_s_points_hold_until_the_next(tmp_path):
    euros = "<currency_Unit.name>EUR</currency_Unit.name>"
    prices = market_document(time_series(euros, price(DAYS), "price.amount"), kind="Publication")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("prices.xml", prices)
    dispatch = run(tmp_path, {"a.xml": generation(), "b.zip": packed.getvalue()})
    assert starts(dispatch) == list(utc(DAYS.time, "%F %H:%M"))
    assert (energies(dispatch), margin(dispatch)) == ((7500, 6000), 570_000)
    assert dispatch["generators"]["carrier"].to_list() == ["Gas"]


def test_entsoe_s_series_may_differ_in_resolution(tmp_path):
    dispatch = run(tmp_path, {"a.xml": generation(plant("B04", days(15).gas, resolution="PT15M"))})
    assert (len(starts(dispatch)), energies(dispatch)) == (288, (7500, 6000))


REFUSED = {
    "declares XML entities": '<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><a>&d;</a>',
    "XML entities, which": '<!DOCTYPE a [<!ENTITY b SYSTEM "m.csv">]><a>&b;</a>',
    "nested more than 32": "<a>" * 40 + "</a>" * 40,
    "more than 32 deep": "[" * 40 + "]" * 40,
    "32 deep. Export": '{"a":' * 5000 + "1" + "}" * 5000,
    "line 2, character 7: not valid JSON": '[{"a": 1},\n{"a": }]',
    "has the key 'a' twice": '[{"a": 1, "b": 2, "a": 3}]',
    "not valid XML .mismatched tag: line 1": "<a><b></a>",
    "is a web page": "<!DOCTYPE html><html><body>Sign in</body></html>",
    "found no row of column names": '{"error": "no such site"}',
    "no row of column names": "[]",
    "no readings .No matching data": market_document(
        "<Reason><text>No matching data</text></Reason>"
    ),
    "has two values of": market_document(plant("B04", DAYS.gas), plant("B04", DAYS.wind)),
    "72 steps, and a point at 73": market_document(plant("B04", days(15).gas)),
    "over 10,000,000 values": generation().replace("2024-06-17", "9024-06-17"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_read_is_refused_by_name(tmp_path, message):
    with pytest.raises(MeterError, match=f"^m.csv.*{message}"):
        read(tmp_path, REFUSED[message])


@pytest.mark.parametrize("limit", ["MAX_CHARACTERS", "MAX_CELLS"])
def test_a_document_beyond_a_limit_of_size_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(documents, limit, 100)
    with pytest.raises(MeterError, match="Download shorter periods"):
        read(tmp_path, json.dumps(ROWS))


STAMPS, PRICES = list(utc(DAYS.time)), list(price(DAYS))
MILLISECONDS = [int(time.timestamp()) * 1000 for time in DAYS.time]
PRICE_FEEDS = {
    "aWATTar": {
        "data": [
            {"start_timestamp": at, "end_timestamp": at + 3_600_000, "marketprice": value}
            | {"unit": "Eur/MWh"}
            for at, value in zip(MILLISECONDS, PRICES, strict=True)
        ]
    },
    "Energy-Charts": {
        "unix_seconds": [at // 1000 for at in MILLISECONDS],
        "price": PRICES,
        "unit": "EUR / MWh",
    },
    "Octopus, in pence per kWh and latest first": {
        "count": 72,
        "results": [
            {"value_exc_vat": value / 10.5, "value_inc_vat": value / 10, "valid_from": at}
            for at, value in zip(STAMPS[::-1], PRICES[::-1], strict=True)
        ],
    },
}


@pytest.mark.parametrize("feed", PRICE_FEEDS)
def test_a_feed_of_prices(tmp_path, feed):
    files = {"a.json": json.dumps(ROWS), "b.json": json.dumps(PRICE_FEEDS[feed])}
    assert margin(run(tmp_path, files)) == pytest.approx(570_000)


def test_of_a_feed_without_names_the_column_that_varies_is_asked_about(tmp_path):
    feed = {"meta": {"build": 7}, "series": list(zip(MILLISECONDS, PRICES, strict=True))}
    (question,) = drafted(tmp_path, {"a.json": json.dumps(ROWS), "b.json": json.dumps(feed)}).to_do
    assert question.startswith("price: FILL_IN  <- value, if")
