"""Compiled code under threads, forks and folders that cannot hold a cache."""

import ast
import errno
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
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
from ciliasym._base.loaded import functions_digest
from ciliasym._base.threads import thread_count
from ciliasym._jit import addresses, support
from ciliasym._jit import jit as compiled
from ciliasym._jit.lanes import LANES, load_clipped, store_clipped
from ciliasym._jit.steps import run_entries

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


def cache_hits():
    kernel = compiled.kernel(compiled.specialised(doubled, "test"))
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
from ciliasym._jit import jit
cs.Cilium(0.2, 1, 0.05).fluid.tensor((1, 0, 1), (0, 0, 1))
for path in map(pathlib.Path, sys.argv[1:]):  # as `ciliasym derive` would
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("np.pi", "(np.pi/2)"), encoding="utf-8")
for fluid in cs.Wall(), cs.Wall(0.1):
    print(green_of(fluid).formulas_key, fluid.tensor((1, 0, 1), (0, 0, 1))[0, 0])
print(jit._digest(jit._HERE))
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

    files = [*tmp_path.glob("generated/fluids/wall*/green.py"), tmp_path / "generated/beat.py"]
    (old_keys, old), (new_keys, new) = keys_and_values(*files), keys_and_values()
    assert len({*old_keys, *new_keys}) == 6
    assert_allclose(new, 2 * old, 1e-12)


@pytest.fixture(scope="module")
def empty_cache(tmp_path_factory):
    return str(tmp_path_factory.mktemp("compiled"))


def scaled_formula(x):
    return _FORMULA(x)  # noqa: F821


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
        exec(f"def formula(x): return x {operation} {number}", vars(module))
        names = {"_FORMULA": numba.njit(module.formula)}
        with mock.patch.object(numba.config, "CACHE_DIR", empty_cache):
            kernel = compiled.kernel(
                compiled.specialised(scaled_formula, functions_digest(module), **names)
            )
        assert kernel(3.0) == module.formula(3.0)


def test_the_key_covers_every_module_that_a_kernel_reads():
    """A kernel's own folder and the shared ones are covered by their text, formulas as loaded."""
    package = Path(cs.__file__).parent
    checked = 0
    for path in (package / "_simulation").rglob("*.py"):
        tree = ast.parse(text := path.read_text(encoding="utf-8"))
        if "_jit" not in text:
            continue
        covered = {path.parent, *compiled._SHARED_FOLDERS}
        for node in tree.body:
            if not isinstance(node, ast.ImportFrom):
                continue
            if node.module.startswith("ciliasym._simulation") and any(
                each.name.isupper() for each in node.names
            ):
                assert Path(find_spec(node.module).origin).parent in covered, (path, node.module)
                checked += 1
            elif node.module.startswith("ciliasym.generated"):
                names = {node.module, *(f"{node.module}.{each.name}" for each in node.names)}
                assert names & {module.__name__ for module in compiled._FORMULAS}, (path, names)
                checked += 1
    assert checked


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
