import os
import re
import signal
import socket

import pytest
from distributed import Client

from tests.commands import cyclewise, finish, query, spawned, start, stop, wait_until
from tests.solver.networks import one_bus
from tests.studies import AWKWARD, save, write_study

RESULTS = """
    select sample, status, value, discharged_mwh, acef_t_per_mwh, accf_per_mwh
    from marts.sweep_samples join marts.sweep_parameters using (sweep, sample)
    left join marts.sweep_factors using (sweep, sample) order by sample
"""
SWEEP = ("sweep", "study.yaml", "sizes", "--out")


def declare(folder, samples, **method):
    """With 40 MW of gas, the peak needs 10 MW of the 16 that the battery gives at scale 1."""
    network = one_bus(4)
    network.generators.loc["gas", "p_nom"] = 40.0
    if not (folder / "tight.nc").exists():
        save(network, folder / "tight.nc")
    draw = {"battery.power_scale": {"uniform": [0.3, 2]}}
    write_study(
        folder,
        scenarios={"base": {"network": "tight.nc", "objective": "cost"}},
        storage={"battery": {}},
        method={"fallback": "gas", **method},
        sweeps={"sizes": {"scenario": "base", "samples": samples, "seed": 3, "draw": draw}},
    )


def assert_as_worked_by_hand(rows, samples):
    assert [row[0] for row in rows] == list(range(1, samples + 1))
    assert {row[1] for row in rows} == {"solved", "infeasible"}
    for _, status, scale, *factors in rows:
        assert status == ("solved" if 16 * scale > 10 else "infeasible")
        if status == "solved":
            assert factors == pytest.approx([32 * scale, 0.75, -75])


@pytest.mark.slow
def test_a_killed_sweep_resumes_and_grows_without_redoing_samples(tmp_path):
    declare(tmp_path, samples=28)
    out = tmp_path / "out"
    # The first batch is published by then, and the rest are solved and wait on disk.
    moment = r"os.remove samples/.*/25-"
    spawned(*SWEEP, "out", "--workers", "1", cwd=tmp_path, status=-signal.SIGKILL, KILL_AT=moment)
    built = "select sample, built_at from marts.sweep_samples"
    first_batch = dict(query(out, built))
    waiting = [path.name for path in out.glob(".cyclewise/samples/*/*.rows")]
    assert len(first_batch) == 25
    assert waiting

    declare(tmp_path, samples=32)
    solved_again = rf"os.rename samples/.*/({'|'.join(waiting)})"
    (tmp_path / ".env").write_text("DBT_TARGET=prod\nDBT_PROFILE=theirs\nCYCLEWISE_DEBUG=1\n")
    output = spawned(*SWEEP, "out", "--workers", "2", cwd=tmp_path, KILL_AT=solved_again)
    assert "32 of 32 samples" in output
    assert first_batch.items() <= dict(query(out, built)).items()
    assert_as_worked_by_hand(query(out, RESULTS), 32)
    [(reason,)] = query(out, "select min(reason) from marts.sweep_samples")
    assert "grid" in reason
    assert "up to date" in cyclewise(*SWEEP, "out", cwd=tmp_path)

    solves = "select sample, solve_seconds from marts.sweep_samples"
    earlier = dict(query(out, solves))
    declare(tmp_path, samples=4, min_cycle_depth=0.2)
    assert "solved again" not in cyclewise(*SWEEP, "out", "--workers", "1", cwd=tmp_path)
    assert dict(query(out, solves)) == {sample: earlier[sample] for sample in (1, 2, 3, 4)}
    assert first_batch.items().isdisjoint(dict(query(out, built)).items())

    cyclewise("cache", "--clear", "--out", "out", cwd=tmp_path)
    declare(tmp_path, samples=4, min_cycle_depth=0.3)
    output = cyclewise(*SWEEP, "out", "--workers", "1", cwd=tmp_path)
    assert re.search(r"4 published .* solved again.* about 0:0\d:\d\d", output)


@pytest.mark.slow
def test_every_sample_arrives_once_although_a_worker_dies(tmp_path):
    declare(tmp_path, samples=12)
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    quiet = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    dask = {"cwd": elsewhere, "program": "dask", "DASK_LOGGING__DISTRIBUTED": "critical"}
    worker = ("worker", address, "--nthreads", "1", "--no-nanny", *quiet)
    cluster = [start("scheduler", "--port", port, *quiet, **dask)]
    cluster += [start(*worker, **dask) for _ in range(2)]
    try:
        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            sweep = start(*SWEEP, "out", "--scheduler", address, cwd=tmp_path)
            wait_until(lambda: any(tmp_path.glob("out/.cyclewise/samples/*/*.zip")))
            assert all(client.processing().values()), "both workers should have samples"
            os.kill(cluster[1].pid, signal.SIGKILL)
            finish(sweep)
            assert len(client.nthreads()) == 1
    finally:
        for process in cluster:
            stop(process)
    assert_as_worked_by_hand(query(tmp_path / "out", RESULTS), 12)


def test_a_catalogue_sweep_prices_every_entry(finished):
    rows = query(finished.out, "select sweep, samples from marts.abatement_cost_quartiles")
    assert len(rows) == 11
    assert {sweep for sweep, _ in rows} == {AWKWARD}
    stray = "select max(abs(duration_hours / value - 1)) from marts.abatement_costs "
    stray += "join marts.sweep_parameters using (sweep, sample) where parameter = 'ldes.hours'"
    assert query(finished.out, stray) == [(pytest.approx(0, abs=1e-9),)]
    kept = query(finished.out, "select count(*), count(sample) from raw.runs")
    assert kept == [(3, 0)], "the samples' step tables are not kept"
