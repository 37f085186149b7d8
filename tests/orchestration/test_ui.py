import signal
import socket

import psutil
import pytest
from playwright.sync_api import expect

from tests.commands import finish, query, read_until, start, stop, wait_until
from tests.studies import OUT, write_study

PATIENCE_MS = 240_000


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def test_ctrl_c_stops_servers_that_are_still_starting(tmp_path):
    server = start("ui", "--port", free_port(), "--no-browser", cwd=tmp_path)
    try:
        wait_until(lambda: len(psutil.Process(server.pid).children(recursive=True)) > 1)
        server.send_signal(signal.SIGINT)
        finish(server)
    finally:
        stop(server)


@pytest.mark.slow
def test_a_scenario_is_materialised_from_the_browser(finished, browser, tmp_path):
    mine = finished.copy(tmp_path)
    study = mine.study
    study["scenarios"]["from_the_ui"] = {"network": "one_bus.nc", "objective": "emissions"}
    write_study(mine.folder, **study)
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    (mine.folder / ".env").write_text("DBT_TARGET=prod\n")
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)  # as a script's `cyclewise ui &` has it
    try:
        server = start("ui", "--out", OUT, "--port", port, "--no-browser", cwd=mine.folder)
    finally:
        signal.signal(signal.SIGINT, usual)
    try:
        read_until(server, address)
        page = browser.new_page(viewport={"width": 1600, "height": 1000})
        page.set_default_timeout(PATIENCE_MS)
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())

        page.goto(f"{address}/locations/orchestration.definitions/jobs/attribute/runs")
        page.get_by_text("Success").first.wait_for()  # the command line's, under its job

        page.goto(f"{address}/locations/orchestration.definitions/jobs/scenario")
        page.get_by_role("button", name="Materialize all").click()
        # The list of partitions is a dialog too.
        launcher = page.get_by_role("dialog").filter(has_text="Launch runs to materialize")
        launcher.get_by_text("Select a partition").click()
        page.get_by_text("from_the_ui").first.click()
        page.get_by_text("Launch runs to materialize").click()  # closes the list
        page.get_by_role("button", name="Launch").click()
        launcher.wait_for(state="hidden")

        page.goto(f"{address}/runs")
        row = page.locator("[data-index]").filter(has_text="from_the_ui")
        expect(row).to_contain_text("Success", timeout=PATIENCE_MS)
        server.send_signal(signal.SIGTERM)
        finish(server)
    finally:
        stop(server)
    factors = "select acef_t_per_mwh from marts.system_factors where scenario = 'from_the_ui'"
    assert len(query(mine.out, factors)) == 1
