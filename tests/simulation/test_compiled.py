"""Compiled code under threads, forks and folders that cannot hold a cache."""

import errno
import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from threadpoolctl import threadpool_limits

import ciliasym as cs
from ciliasym._simulation.compiled import jit as compiled
from ciliasym._simulation.compiled.lanes import LANES, load_clipped, store_clipped
from ciliasym._simulation.compiled.threads import thread_count

FIG2E = cs.preset("fig2e")
ANGLES = np.random.default_rng(0).uniform(0, 7, (200, 150))


@pytest.fixture(scope="module")
def large():
    return cs.PeriodicArray(FIG2E, ANGLES.shape, 1e-5)


def test_any_number_of_threads_gives_the_same_bits(monkeypatch):
    rates = []
    for threads in (1, 3):
        monkeypatch.setenv("NUMBA_NUM_THREADS", str(threads))
        with threadpool_limits(min(threads, 2)):
            rates.append(cs.PeriodicArray(FIG2E, ANGLES.shape).rate(ANGLES))
    assert_array_equal(*rates)


def test_the_thread_count_follows_the_environment(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "5,2")
    for setting, expected in (("3", 3), ("", 5), ("0", 5)):
        monkeypatch.setenv("NUMBA_NUM_THREADS", setting)
        assert thread_count() == expected


def test_one_array_serves_several_threads_at_once(large):
    for array in (large, cs.PeriodicArray(FIG2E, (30, 30), 1e-5)):
        inputs = [ANGLES[: array.shape[0], : array.shape[1]] + n for n in range(6)]
        with ThreadPoolExecutor(3) as pool:
            assert_array_equal(list(pool.map(array.rate, inputs)), [array.rate(x) for x in inputs])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_can_use_threads(large, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")
    expected = large.rate(ANGLES)
    child = multiprocessing.get_context("fork").Process(
        target=lambda: assert_array_equal(large.rate(ANGLES), expected), daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 0


@pytest.mark.parametrize(
    "fails", ["tempfile.TemporaryFile", "numba.core.caching.IndexDataCacheFile.save"]
)
def test_kernels_run_where_no_cache_can_be_written(fails, monkeypatch, tmp_path):
    def refuse(*_arguments, **_options):
        refusals.append(fails)
        raise OSError(errno.EROFS, "read-only")

    refusals = []
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(fails, refuse)
    assert compiled.kernel(lambda x: x + 1)(1) == 2
    assert refusals


def test_clipped_lanes_stay_inside_their_row():
    @numba.njit
    def double(rows):
        for i in range(0, rows.shape[1], LANES):
            store_clipped(2 * load_clipped(rows, 1, i), rows, 1, i)

    for length in (1, LANES, LANES + 3):
        rows = np.ones((3, length))
        double(rows)
        assert_array_equal(rows, np.outer([1, 2, 1], np.ones(length)))
