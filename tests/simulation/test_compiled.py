"""Compiled code under threads, forks and folders that cannot hold a cache."""

import errno
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from threadpoolctl import threadpool_limits

import ciliasym as cs
from ciliasym._base.threads import thread_count
from ciliasym._simulation.compiled import addresses, support
from ciliasym._simulation.compiled import jit as compiled
from ciliasym._simulation.compiled.lanes import LANES, load_clipped, store_clipped
from ciliasym._simulation.compiled.steps import run_entries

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


def doubled(x):
    return 2 * x


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-99] + b"\0" * 9 + b[-90:]])
def test_a_damaged_cache_is_compiled_again(suffix, damage, monkeypatch, tmp_path):
    def cache_hits():
        kernel = compiled.kernel(compiled.specialised(doubled, "test"))
        assert kernel(2) == 4
        return sum(kernel.stats.cache_hits.values())

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert [cache_hits(), cache_hits()] == [0, 1]
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [cache_hits(), cache_hits()] == [0, 1]


def test_kernels_are_not_cached_inside_the_package(monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    kernel = compiled.kernel(compiled.specialised(run_entries.py_func, "test"))
    assert not Path(kernel.stats.cache_path).is_relative_to(Path(cs.__file__).parent)


SCRIPT = """
import warnings, numba.core.caching, numpy as np, ciliasym as cs
{}
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    array = cs.PeriodicArray(cs.preset("fig2e"), (2, 3), 1e-4)
    run = cs.simulate(array, np.arange(6.0).reshape(2, 3), beats=0.05)
print(len(caught), *run["angle"].values[-1].ravel())
"""


@pytest.mark.parametrize(
    ("switch", "change", "warned"),
    [("1", "", 0), ("0", "del numba.core.caching.CompileResultCacheImpl", 1)],
)
def test_everything_runs_as_plain_python(switch, change, warned):
    command = [sys.executable, "-c", SCRIPT.format(change)]
    printed = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": switch})
    count, *angles = map(float, printed.split())
    array = cs.PeriodicArray(FIG2E, (2, 3), 1e-4)
    run = cs.simulate(array, np.arange(6.0).reshape(2, 3), beats=0.05)
    assert count == warned
    assert_allclose(angles, run["angle"][-1].values.ravel(), 1e-9)


def test_a_newer_numba_is_tried_before_it_is_trusted(monkeypatch):
    monkeypatch.setattr(support, "_LAST_TESTED", (0, 0))
    assert support._can_compile()
    monkeypatch.setattr(addresses, "_MOST_WORDS", 5)
    with pytest.warns(RuntimeWarning, match="plain Python"):
        assert not support._can_compile()
