"""The Superset bundle, and the dashboard that real Superset makes of it."""

import os
import secrets
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZipFile

import duckdb
import pytest
import yaml
from playwright.sync_api import expect

from cyclewise.commands import dashboard
from tests.studies import AWKWARD, FORMULA
from warehouse.errors import WarehouseError
from warehouse.folder import Folder

PATIENCE_MS = 120_000


def configs(bundle, kind):
    with ZipFile(bundle) as archive:
        names = [name for name in archive.namelist() if f"/{kind}/" in name]
        return [yaml.safe_load(archive.read(name)) for name in names]


def test_every_dataset_adds_up_to_the_mart(finished, tmp_path):
    folder, bundle = Folder(finished.out), tmp_path / "bundle.zip"
    dashboard.write(folder, bundle, None)
    datasets = {
        each["table_name"].split("_")[1]: each["sql"] for each in configs(bundle, "datasets")
    }
    with duckdb.connect(folder.warehouse, read_only=True) as connection:
        for basis, column in (("effect", "effect_emissions_t"), ("booked", "net_emissions_t")):
            query = "select sum({}) from {} group by scenario order by scenario"
            expected = connection.sql(query.format(column, "marts.system_factors")).fetchall()
            for name in ("storage", "cycles", "months"):
                rows = f"({datasets[name]}) where basis = '{basis}'"
                found = connection.sql(query.format("emissions_t", rows)).fetchall()
                assert found == [pytest.approx(row) for row in expected], (basis, name)


def test_two_warehouses_do_not_collide_and_one_keeps_its_ids(finished, tmp_path):
    ids = []
    for place, path in enumerate(("/a/out/w.duckdb", "/a/out/w.duckdb", "/b/out/w.duckdb")):
        dashboard.write(Folder(finished.out), bundle := tmp_path / f"{place}.zip", path)
        kinds = ("databases", "datasets", "charts", "dashboards")
        (database,) = configs(bundle, "databases")
        assert database["sqlalchemy_uri"] == f"duckdb:///{path}"
        named = {each["uuid"] for kind in kinds for each in configs(bundle, kind)}
        ids.append(
            named
            | {database["database_name"]}
            | {it["table_name"] for it in configs(bundle, "datasets")}
        )
    assert ids[0] == ids[1]
    assert not ids[0] & ids[2]


@pytest.mark.parametrize(
    ("name", "seen_at", "message"),
    [
        ("notes.txt", None, r"End the name with \.zip"),
        ("a.zip", "out/warehouse.duckdb", "Give the whole path"),
        ("a.zip", "/data?/warehouse.duckdb", "question mark"),
    ],
)
def test_bad_input(finished, tmp_path, name, seen_at, message):
    with pytest.raises(WarehouseError, match=message):
        dashboard.write(Folder(finished.out), tmp_path / name, seen_at)
    assert not list(tmp_path.iterdir())


@pytest.fixture
def superset():
    command = os.environ.get("CYCLEWISE_SUPERSET")
    if not command or not Path(command).is_file():
        reason = "set CYCLEWISE_SUPERSET to the `superset` command of an environment of its own"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return command


@contextmanager
def serving(superset, home, bundle, password):
    """Follows the steps of docs/how-to/dashboard.md in a new home. Yields the address."""
    home.mkdir()
    settings = {"SUPERSET_HOME": str(home), "SUPERSET_SECRET_KEY": secrets.token_hex()}
    options = {"env": os.environ | settings, "cwd": home}
    user = ["--username", "admin", "--firstname", "A", "--lastname", "B", "--email", "a@b.example"]
    for step in (
        ["db", "upgrade"],
        ["fab", "create-admin", *user, "--password", password],
        ["init"],
        ["import-dashboards", "--username", "admin", "--path", bundle],
    ):
        done = subprocess.run([superset, *step], capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr[-3000:]
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with (home / "server.log").open("w") as log:
        arguments = [superset, "run", "--host", "127.0.0.1", "--port", str(port)]
        server = subprocess.Popen(arguments, stdout=log, stderr=log, **options)
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not is_listening(port):
            assert server.poll() is None, (home / "server.log").read_text()
            assert time.monotonic() < deadline
            time.sleep(0.3)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def log_in(page, address, password):
    page.set_default_timeout(PATIENCE_MS)
    # Superset's pages carry a tracking pixel.
    page.route(lambda url: not url.startswith(address), lambda route: route.abort())
    # An answer that arrives after the login's would replace its session cookie.
    page.goto(f"{address}/login/", wait_until="networkidle")
    page.fill("#username", "admin")
    page.fill("#password", password)
    page.press("#password", "Enter")
    page.wait_for_url("**/welcome/")


def chart(page, name):
    return page.locator(f'[data-test-chart-name="{name}"]')


def choose(page, name, value):
    page.locator(".ant-form-item", has=page.get_by_text(name, exact=True)).locator(
        ".ant-select"
    ).click()
    page.locator(".ant-select-item-option:visible").get_by_text(value, exact=True).click()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Apply filters").click()


def expect_headline(page, warehouse, columns, where, *values):
    """The two totals show six significant digits."""
    with duckdb.connect(warehouse, read_only=True) as connection:
        query = f"select sum({columns[0]}), sum({columns[1]}) from marts.system_factors {where}"
        totals = connection.execute(query, values).fetchone()
    for name, total in zip(("Net CO₂ (t)", "Net cost"), totals, strict=True):
        shown = chart(page, name).locator(".header-line")
        expect(shown).to_have_text(f"{float(f'{total:.6g}'):+,.9g}", timeout=PATIENCE_MS)


@pytest.mark.slow
def test_in_superset(superset, browser, finished, tmp_path):
    finished.command("dashboard", "--to", bundle := str(tmp_path / "bundle.zip"))
    warehouse, password = Folder(finished.out).warehouse, secrets.token_hex()
    before = warehouse.read_bytes()
    effect, booked = ("effect_emissions_t", "effect_cost"), ("net_emissions_t", "net_cost")
    with (
        serving(superset, tmp_path / "home", bundle, password) as address,
        browser.new_page(viewport={"width": 1500, "height": 2100}) as page,
        # A client that could write would be locked out by this one.
        duckdb.connect(warehouse, read_only=True),
    ):
        log_in(page, address, password)
        page.goto(f"{address}/superset/dashboard/{configs(bundle, 'dashboards')[0]['slug']}/")
        expect_headline(page, warehouse, effect, "where scenario = ?", FORMULA)
        for each in configs(bundle, "charts"):
            mark = {"big_number_total": ".header-line", "table": "tbody td"}
            drawn = chart(page, each["slice_name"]).locator(mark.get(each["viz_type"], "canvas"))
            expect(drawn.first, each["slice_name"]).to_be_visible(timeout=PATIENCE_MS)

        choose(page, "Scenario", AWKWARD)
        expect_headline(page, warehouse, effect, "where scenario = ?", AWKWARD)
        choose(page, "Technology", "ldes")
        one = ("where scenario = ? and technology = 'ldes'", AWKWARD)
        expect_headline(page, warehouse, effect, *one)
        choose(page, "Figures", "booked")
        expect_headline(page, warehouse, booked, *one)
    assert warehouse.read_bytes() == before
