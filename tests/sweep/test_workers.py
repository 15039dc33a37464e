"""Sweeps in other processes: on local cores, and on a Dask cluster on loopback."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest
import xarray as xr

import ciliasym as cs

CARPET = cs.preset("fig2e")
OVER = {"height": [1, 0.1, 2], "seed": range(4)}


def study(folder, deadly=False):
    """A closure whose worker dies at one point: once, or if `deadly` always."""
    parent = os.getpid()

    def function(carpet, seed):
        mark = folder / "died"
        doomed = os.getpid() != parent and (carpet.cilium.height, seed) == (1, 2)
        if doomed and (deadly or not mark.exists()):
            with mark.open("a") as deaths:
                deaths.write("x")
            os._exit(7)
        time.sleep(0.02 * (seed == 0))  # so that points finish out of order
        angles = np.random.default_rng(seed).uniform(0, 6, 3)
        return {"position": carpet.cilium.position(angles), "name": f"seed {seed}"}

    return function


@pytest.fixture
def serial(tmp_path):
    return cs.sweep(study(tmp_path), CARPET, OVER, workers=0)


def assert_only_the_deadly_point_is_lost(result, serial):
    lost = (result.height == 1) & (result.seed == 2)
    assert "worker died" in result["failure"].sel(height=1, seed=2).item()
    xr.testing.assert_equal(result["failed"], serial["failed"] | lost)
    xr.testing.assert_equal(result["position"], serial["position"].where(~lost))


def test_local_workers_equal_the_serial_sweep_though_one_dies(tmp_path, serial):
    result = cs.sweep(study(tmp_path), CARPET, OVER, workers=2)
    assert (tmp_path / "died").exists()
    xr.testing.assert_identical(result, serial)


def test_a_point_that_always_kills_its_worker_loses_no_others(tmp_path, serial):
    result = cs.sweep(study(tmp_path, deadly=True), CARPET, OVER, workers=1)
    assert_only_the_deadly_point_is_lost(result, serial)
    assert "exit status 7" in result["failure"].values[0, 2]


@pytest.mark.skipif(os.name != "posix", reason="forks")
def test_a_dead_worker_is_noticed_while_its_child_lives(tmp_path):
    hold = tmp_path / "hold"

    def abandon(carpet):
        if not ctypes.PyDLL(None).fork():  # as compiled code would, unseen by Python
            deadline = time.monotonic() + 60
            while hold.exists() and time.monotonic() < deadline:
                time.sleep(0.05)
            hold.with_name("child ended").touch()
        os._exit(3)

    hold.touch()
    try:
        result = cs.sweep(abandon, CARPET, {"chi": [0]}, workers=1)
        assert not (tmp_path / "child ended").exists()
    finally:
        hold.unlink()
    assert "exit status 3" in result["failure"].item()


def test_points_get_one_thread_and_share_no_state():
    calls = []

    def probe(carpet, seed):
        calls.append(seed)
        threads = os.environ["OPENBLAS_NUM_THREADS"] + os.environ["NUMBA_NUM_THREADS"]
        return {"calls": len(calls), "threads": threads, "process": os.getpid()}

    result = cs.sweep(probe, CARPET, {"seed": range(4)}, workers=2)
    assert (result["calls"] == 1).all()
    assert (result["threads"] == "11").all()
    assert len(set(result["process"].values) - {os.getpid()}) == 2


def test_a_function_that_cannot_travel_is_refused():
    lock = threading.Lock()
    with pytest.raises(cs.InputError, match="workers=0"):
        cs.sweep(lambda carpet: lock.locked(), CARPET, {"chi": [0]})


SCRIPT = """
import os, pathlib, time
import numpy as np
import ciliasym as cs

np.ones((300, 300)) @ np.ones((300, 300))  # starts the threads of BLAS

def square(carpet, seed):
    print("computing", seed, flush=True)
    while seed == 2 and pathlib.Path("hold").exists():
        time.sleep(0.05)
    return (np.full((300, 300), seed) @ np.full((300, 300), seed / 300))[0, 0].round()

over = {"seed": range(4)}
print(cs.sweep(square, cs.preset("fig2a"), over, workers=1, checkpoint="c")["result"].values)
"""


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_a_plain_script_resumes_after_ctrl_c_and_kill(tmp_path):
    interruptible = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    (tmp_path / "script.py").write_text(interruptible + SCRIPT)
    (tmp_path / "hold").touch()
    command = [sys.executable, "script.py"]
    options = {"cwd": tmp_path, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    try:
        for ending, computed in [(signal.SIGINT, "012"), (signal.SIGKILL, "2")]:
            with subprocess.Popen(command, **options) as script:
                lines = [script.stdout.readline() for _ in computed]
                script.send_signal(ending)
                script.communicate(timeout=30)  # the pipes close only once the worker has gone too
            assert lines == [f"computing {seed}\n" for seed in computed]
    finally:
        (tmp_path / "hold").unlink()
    last = subprocess.run(command, timeout=120, check=True, **options)
    assert (last.stdout, last.stderr) == ("computing 2\ncomputing 3\n[0. 1. 4. 9.]\n", "")


@contextmanager
def local_client(lost_worker_timeout, **workers):
    distributed = pytest.importorskip("distributed")
    import dask

    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": lost_worker_timeout}),
        distributed.LocalCluster(
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # else it claims a fixed port
            **workers,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client():
    # The timeout is long so that a slow restart is no loss.
    with local_client("10m", n_workers=1, threads_per_worker=2, processes=True) as client:
        yield client
        client.wait_for_workers(1, timeout=60)  # a worker that is still restarting resists closing


def test_a_cluster_given_by_address_equals_the_serial_sweep(client, tmp_path, serial):
    (tmp_path / "died").touch()
    result = cs.sweep(study(tmp_path), CARPET, OVER, client.scheduler.address)
    xr.testing.assert_identical(result, serial)


def test_a_cluster_equals_the_serial_sweep_though_a_worker_dies(client, tmp_path, serial):
    result = cs.sweep(study(tmp_path), CARPET, OVER, client)
    assert (tmp_path / "died").exists()
    xr.testing.assert_identical(result, serial)


def test_a_cluster_sweeps_a_collective_carpet(client):
    def power(carpet):
        return cs.transport(carpet, (0, 0), theory="imposed").power

    carpet, over = CARPET.replace(collective=True, neighbours=1), {"spacing": [0.35, 1]}
    xr.testing.assert_allclose(
        cs.sweep(power, carpet, over, client), cs.sweep(power, carpet, over, workers=0)
    )


def test_a_deadly_point_on_a_cluster_loses_no_others(client, tmp_path, serial):
    result = cs.sweep(study(tmp_path, deadly=True), CARPET, OVER, client)
    assert_only_the_deadly_point_is_lost(result, serial)
    assert (tmp_path / "died").read_text() == "xx"


def test_the_threads_of_a_worker_mark_their_own_points(client):
    def frequency(carpet):
        time.sleep(0.02)  # so that points overlap
        return cs.dispersion(carpet, (1, 0), theory="leading")

    over = {"chi": [0, 0.1, 0.2, 0.3], "radius": [0.1, 0.35]}
    marks = cs.sweep(frequency, CARPET, over, client)["out_of_range"]
    assert marks.values.tolist() == [[False, True]] * 4


def test_a_cluster_that_loses_its_last_worker_ends_the_sweep(monkeypatch):
    with local_client(
        "100ms", n_workers=1, threads_per_worker=1, processes=False, protocol="tcp"
    ) as client:
        submit = client.submit

        def submit_and_retire(function, *arguments, **options):
            if function is not bytes:
                client.cluster.scale(0)
                client.cluster.sync(client.cluster._correct_state)
            return submit(function, *arguments, **options)

        monkeypatch.setattr(client, "submit", submit_and_retire)
        with pytest.raises(ConnectionError, match="has had no worker"):
            cs.sweep(repr, CARPET, {"chi": [0]}, client)


def test_what_is_no_cluster_is_refused():
    dask = pytest.importorskip("dask")
    pytest.importorskip("distributed")
    for wrong in (4, " "):
        with pytest.raises(cs.InputError, match="neither"):
            cs.sweep(repr, CARPET, {"chi": [0]}, wrong)
    with socket.socket() as own, dask.config.set({"distributed.comm.timeouts.connect": "200ms"}):
        own.bind(("127.0.0.1", 0))  # held, but never listening
        with pytest.raises(cs.InputError, match="no Dask scheduler answers"):
            cs.sweep(repr, CARPET, {"chi": [0]}, f"tcp://127.0.0.1:{own.getsockname()[1]}")


def test_a_cluster_needs_the_dask_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(cs.InputError, match="dask extra"):
        cs.sweep(repr, CARPET, {"chi": [0]}, object())
