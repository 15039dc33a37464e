"""Compiled code under threads, forks and folders that cannot hold a cache."""

import errno
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import ModuleType
from unittest import mock

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from threadpoolctl import threadpool_limits

import ciliasym as cs
from ciliasym._base.threads import thread_count
from ciliasym._jit import addresses, compiling, support
from ciliasym._jit.compiling import Kernel
from ciliasym._solvers.lattice_fft.products import matrix_product

ROOT = Path(__file__).parents[2]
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
    assert as_in_a_new_process(lambda x: x + 1)(1) == 2
    assert refusals


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_products_in_lanes_are_right_and_stay_inside_their_array(dtype):
    rng = np.random.default_rng(0)
    for rows, inner, columns in (1, 1, 8), (5, 3, 11), (11, 11, 19):
        left, right = (
            rng.integers(9, size=s).astype(dtype) for s in ((rows, inner), (inner, columns))
        )
        out = np.full((rows + 2, columns), -1, dtype)
        matrix_product(left, right, out[1:-1])
        assert_array_equal(out, np.pad(left @ right, ((1, 1), (0, 0)), constant_values=-1))


def as_in_a_new_process(function):
    with mock.patch.dict(compiling._BY_DIGEST, clear=True):
        return Kernel(function).compiled


def doubled(x):
    return 2 * x


def cache_hits():
    kernel = as_in_a_new_process(doubled)
    assert kernel(2) == 4
    return sum(kernel.stats.cache_hits.values())


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-99] + b"\0" * 9 + b[-90:]])
def test_a_damaged_cache_is_compiled_again(suffix, damage, monkeypatch, tmp_path):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert [cache_hits(), cache_hits()] == [0, 1]
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [cache_hits(), cache_hits()] == [0, 1]


def test_code_for_another_processor_is_compiled_again(monkeypatch, tmp_path):
    """Two machines that save at once take one name, and the index may be of either."""
    other = {name: value for name, value in os.environ.items() if "NUMBA_CPU" not in name}
    other["NUMBA_CACHE_DIR"] = str(tmp_path / "other")
    if numba.config.CPU_NAME != "generic":  # otherwise this machine's own processor is the other
        other["NUMBA_CPU_NAME"] = "generic"
    script = f"from {__name__} import cache_hits; cache_hits()"
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=other, check=True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "own"))
    assert [cache_hits(), cache_hits()] == [0, 1]
    (own,), (foreign,) = ((tmp_path / name).rglob("*doubled*.nbc") for name in ("own", "other"))
    assert own.name == foreign.name
    own.write_bytes(foreign.read_bytes())
    assert [cache_hits(), cache_hits()] == [0, 1]


REWRITING = """
import pathlib, sys, ciliasym as cs
from ciliasym._model.fluid import green_of
from ciliasym._solvers.direct import _pair_kernel
cs.Cilium(0.2, 1, 0.05).fluid.tensor((1, 0, 1), (0, 0, 1))
for path in map(pathlib.Path, sys.argv[1:]):  # as `ciliasym derive` would
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("np.pi", "(np.pi/2)"), encoding="utf-8")
for fluid in cs.Wall(), cs.Wall(0.1):
    key = _pair_kernel(green_of(fluid), *[False] * 4).compiled.py_func.__qualname__
    print(key, fluid.tensor((1, 0, 1), (0, 0, 1))[0, 0])
"""


def test_formulas_that_are_rewritten_while_loaded_change_with_their_keys_at_the_next_start(
    tmp_path,
):
    for folder in ("ciliasym", "derive", "generated"):
        shutil.copytree(ROOT / folder, tmp_path / folder, symlinks=True)

    def keys_and_values(*rewritten):
        command = [sys.executable, "-c", REWRITING, *rewritten]
        words = subprocess.check_output(command, cwd=tmp_path, text=True).split()
        return words[::2], np.array(words[1::2], float)

    files = list(tmp_path.glob("generated/fluids/wall*/green.py"))
    (old_keys, old), (new_keys, new) = keys_and_values(*files), keys_and_values()
    assert len({*old_keys, *new_keys}) == 4
    assert_allclose(new, 2 * old, 1e-12)


@pytest.fixture(scope="module")
def empty_cache(tmp_path_factory):
    return str(tmp_path_factory.mktemp("compiled"))


@given(
    st.lists(
        st.tuples(st.sampled_from("+*"), st.sampled_from([2, 2.0, 2.5, -2.5])),
        min_size=2,
        max_size=3,
    )
)
def test_code_from_the_disk_gives_what_its_formula_gives(empty_cache, formulas):
    for operation, number in formulas:
        module = ModuleType("one_name")
        source = f"NUMBER = {number}\ndef inner(x): return x {operation} NUMBER\n"
        exec(source + "def formula(x): return inner(x)", vars(module))
        with mock.patch.object(numba.config, "CACHE_DIR", empty_cache):
            kernel = as_in_a_new_process(calling(module.formula))
        assert kernel(3.0) == module.formula(3.0)


def calling(formula):
    def kernel(x):
        return formula(x)

    return kernel


def test_a_kernel_may_not_hide_a_formula_behind_a_module():
    """The key would not cover it."""
    with pytest.raises(TypeError, match="by name"):
        Kernel(lambda: cs.blake).compiled  # noqa: B018


def test_a_second_process_compiles_nothing():
    """Keys hold nothing, such as an address, that differs from one process to the next."""
    script = (
        "import ciliasym as cs\n"
        "from ciliasym._jit.compiling import _BY_DIGEST\n"
        "cs.FiniteArray(cs.Cilium(0.2, 1, 0.05, stiffness=9), [(0, 0), (1, 0)]).rate([0, 1])\n"
        "print(sum(len(each.stats.cache_misses) for each in _BY_DIGEST.values()))"
    )
    printed = [subprocess.check_output([sys.executable, "-c", script], cwd=ROOT) for _ in range(2)]
    assert int(printed[1]) == 0


def test_kernels_are_not_cached_inside_the_package(monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    kernel = as_in_a_new_process(compiling.call)
    assert not Path(kernel.stats.cache_path).is_relative_to(Path(cs.__file__).parent)


SCRIPT = """
import warnings, numba.core.caching, numpy as np, ciliasym as cs
{}
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    from tests.jit.test_compiling import ends_of_short_runs
    angles = ends_of_short_runs()
print(len(caught), *angles)
"""


def ends_of_short_runs():
    """Between them, these take every loop of the solvers."""
    soft = FIG2E.replace(stiffness=9, wall_friction=True)
    arrays = [cs.PeriodicArray(FIG2E, shape, 1e-8) for shape in ((2, 3), (1, 8))]
    arrays += [
        cs.PeriodicArray(soft, (1, 1), 1e-2),
        cs.PeriodicArray(FIG2E, (2, 2), theory="leading"),
    ]
    runs = [cs.simulate(each, beats=0.01, tol=1e-4) for each in arrays]
    runs += [cs.simulate(arrays[-1], beats=0.01, method=each) for each in ("dop853", "radau")]
    return np.concatenate([run["angle"].values[-1].ravel() for run in runs])


@pytest.mark.parametrize(
    ("switch", "change", "warned"),
    [("1", "", 0), ("0", "del numba.core.caching.CompileResultCacheImpl", 1)],
)
def test_everything_runs_as_plain_python(switch, change, warned):
    command = [sys.executable, "-c", SCRIPT.format(change)]
    printed = subprocess.check_output(
        command, cwd=ROOT, env=os.environ | {"NUMBA_DISABLE_JIT": switch}
    )
    count, *angles = map(float, printed.split())
    assert count == warned
    assert_allclose(angles, ends_of_short_runs(), 1e-9)


def test_a_newer_numba_is_tried_before_it_is_trusted(monkeypatch):
    monkeypatch.setattr(support, "_LAST_TESTED", (0, 0))
    assert support._can_compile()
    monkeypatch.setattr(addresses, "_MOST_WORDS", 5)
    with pytest.warns(RuntimeWarning, match="plain Python"):
        assert not support._can_compile()
