"""A result as an object in a notebook: asked, printed, completed, pickled and compared."""

import contextlib
import pickle
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import cyclewise as cw
from tests.solver.networks import add, one_bus, one_bus_given

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def analysed():
    """Twice, 20 MWh of coal (20 per MWh, 1 t) in and 16 MWh of gas (100 per MWh, 0.5 t) spared."""
    return cw.analyse(one_bus(4), name="ours", currency="EUR")


@pytest.fixture(scope="module")
def halved():
    network = one_bus(4)
    network.storage_units["p_nom"] /= 2
    return cw.analyse(network, name="halved", storage={"cell": {"carriers": ["battery"]}})


@pytest.fixture(scope="module")
def opened(analysed, halved, tmp_path_factory):
    return cw.open(halved.save(analysed.save(tmp_path_factory.mktemp("both"))))


@pytest.fixture(params=["analysed", "opened"])
def result(request):
    return request.getfixturevalue(request.param)


HARMFUL = [
    "commit; delete from marts.scenarios",
    "rollback; begin; drop table marts.system_cycles; commit",
    "abort; update marts.system_factors set discharged_mwh = 0",
    "with gone as (delete from marts.scenarios returning *) from gone",
    "explain analyze delete from marts.scenarios",
    "commit; create temp table scenarios as select 1; commit",
    "commit; create temp macro sum(x) as 0",
    "set search_path = 'raw'",
    "set global default_order = 'desc'; set global lock_configuration = true",
    "commit; attach ':memory:' as marts",
    "commit; attach ':memory:' as other; use other; detach {database}",
    "commit; attach ':memory:' as other; use other; attach or replace ':memory:' as {database}",
]


def test_no_query_changes_a_result(result):
    def state():
        total = result.sql("select scenario, sum(cost) from storage group by 1 order by 1")
        return [
            rows.to_csv()
            for rows in (total, result.sql("from scenarios"), result.cycles, result.factors)
        ]

    before, database = state(), result.sql("select current_database()").squeeze()
    for query in HARMFUL:
        with contextlib.suppress(cw.InputError):
            result.sql(query.format(database=database))
        assert state() == before, query
        assert result.sql("select 1; from scenarios").to_csv() == before[1], query
    with pytest.raises(cw.InputError, match="read-only"):
        result.sql(HARMFUL[0])


def test_a_query_may_take_several_statements(result, tmp_path):
    steps = "create temp table mine as from storage; select sum(cost) from mine where scenario = ?"
    assert result.sql(steps, "ours").squeeze() == pytest.approx(-2400)
    assert len(result.sql("select 1; select unnest(extract_cycles([0, 10, 2, 5, 0]))")) == 2
    assert "battery" in result.sql("pivot storage on technology using sum(cost) group by scenario")
    result.sql(f"copy storage to '{tmp_path / 'storage.csv'}'")
    assert "battery" in (tmp_path / "storage.csv").read_text("utf-8")


def test_a_result_survives_pickling(result, tmp_path):
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    assert (copy.tables, copy.answers, repr(copy)) == (result.tables, result.answers, repr(result))
    assert copy.cycles.equals(result.cycles)
    assert len(copy.sql("select unnest(extract_cycles([0, 1, 0]))")) == 1
    saved = cw.open(copy.save(tmp_path))
    pd.testing.assert_frame_equal(saved.answers.storage, result.answers.storage)


@pytest.mark.filterwarnings("ignore")  # IPython calls its completer's interface provisional.
def test_the_tab_key_completes_tables_and_plots(analysed):
    from IPython.core.completer import IPCompleter, provisionalcompleter
    from IPython.core.interactiveshell import InteractiveShell

    completer = IPCompleter(InteractiveShell(), {"result": analysed}, {})
    for typed, wanted in (
        ("result.tables.exch", "exchanges"),
        ("result.answers.sto", "storage"),
        ("result.plots.quadrant_m", "quadrant_map"),
        ("result['exch", "exchanges"),
    ):
        with provisionalcompleter():
            offered = [each.text for each in completer.completions(typed, len(typed))]
        assert any(wanted in text for text in offered), (typed, offered)


def test_a_completed_name_gives_the_thing(analysed):
    assert analysed.tables.exchanges.equals(analysed["marts.exchanges"])
    assert analysed.answers.cycles.equals(analysed.sql("from answers.cycles"))
    assert analysed.plots.quadrant_map == analysed.plot("quadrant-map")
    with pytest.raises(AttributeError, match="mean 'exchanges'"):
        _ = analysed.tables.exchange
    with pytest.raises(cw.InputError, match="No table"):
        analysed.table("answers.exchanges")


@pytest.mark.parametrize("mart", ["cycles", "factors"])
def test_the_effect_is_in_sight_and_no_column_is_lost(analysed, mart):
    rows, whole = getattr(analysed, mart), analysed.table(f"system_{mart}")
    assert rows.sort_index(axis=1).equals(whole.sort_index(axis=1))
    in_terminal = rows.to_string(max_cols=4)
    assert all(name in in_terminal for name in ("technology", "effect_emissions_t", "effect_cost"))
    with pd.option_context("display.max_columns", 20):  # Jupyter's
        assert all(name in rows._repr_html_() for name in rows if name.startswith("effect_"))


def test_the_display_leads_with_the_answers(analysed):
    assert repr(analysed).splitlines()[1].split() == [
        *("ours", "battery", "effect", "32", "+24", "-2,400", "EUR")
    ]
    assert analysed._repr_html_().index("-2,400") < analysed._repr_html_().index("<li>")


def test_a_stale_dispatch_is_said_before_its_answers():
    network = one_bus_given()
    network.generators.loc["gas", "marginal_cost"] = 10.0
    assert "does not fit" in repr(cw.analyse(network)).splitlines()[0]


def test_an_unknown_figure_is_not_compared_as_zero():
    network = add(one_bus(4), "Bus", "heat", carrier="heat")
    add(network, "Link", "heat pump", bus0="grid", bus1="heat", p_nom=9.0, efficiency=3.0)
    add(network, "Load", "radiators", bus="heat", p_set=6.0)
    add(network, "Store", "tank", bus="heat", carrier="tank", e_nom=6.0)
    storage = {"battery": {}, "tank": {}}
    effect = cw.analyse(network, storage=storage)
    booked = cw.analyse(network, storage=storage, method={"effect": "none"})

    for by, name in (("technology", "tank"), ("region", "grid")):
        cost = cw.compare(effect, booked, by=by).loc[(name, "cost")]
        assert cost["before"] < 0
        assert cost[["after", "change"]].isna().all()


def test_two_results_are_compared(analysed, halved, opened):
    table = cw.compare(analysed, halved)
    assert table["change"].unstack().loc[
        ["battery", "cell"], ["emissions_t", "cost"]
    ].to_numpy().tolist() == [
        pytest.approx([-24, 2400]),
        pytest.approx([12, -1200]),
    ]
    assert set(table["basis"]) == {"effect"}
    assert cw.compare(opened, opened, scenarios=("ours", "halved")).equals(table)
    by_region = cw.compare(analysed, halved, by="region").loc[("grid", "cost")]
    assert list(by_region[["before", "after", "change"]]) == pytest.approx([-2400, -1200, 1200])
    assert cw.compare(analysed, opened)["change"].abs().max() == pytest.approx(0)
    assert set(cw.compare(opened, opened).index.get_level_values("scenario")) == {"ours", "halved"}


def test_unlike_results_are_not_compared_in_silence(analysed):
    network = one_bus(4)
    network.carriers["co2_emissions"] = 0.0
    keys = {"name": "unrated", "cost_only": True, "method": {"effect": "none"}}
    table = cw.compare(analysed, cw.analyse(network, **keys)).loc["battery"]
    assert table.loc["emissions_t", ["after", "change"]].isna().all()
    assert set(table["basis"]) == {"effect, then booked"}
    with pytest.raises(cw.InputError, match="EUR and GBP"):
        cw.compare(analysed, cw.analyse(one_bus(2), currency="GBP"))


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"by": "carrier"}, "by should be"), ({"scenarios": "our"}, "Did you mean 'ours'")],
)
def test_a_bad_comparison_is_explained(analysed, keys, message):
    with pytest.raises(cw.InputError, match=message):
        cw.compare(analysed, analysed, **keys)


def test_the_version_is_the_projects():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert cw.__version__ == project["version"]
