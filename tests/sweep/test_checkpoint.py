import importlib
import json
import operator
import shutil
import sys
import zlib
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import ciliasym as cs
from ciliasym._sweep import sources
from ciliasym._sweep.checkpoint import _agree
from ciliasym._sweep.identity import digest
from ciliasym._sweep.point import array_of, entry_of
from tests.strategies import costly

CARPET = cs.preset("fig2e")
STORED = Path(__file__).parent / "stored" / "sweep-1.checkpoint"


@pytest.fixture
def run(tmp_path):
    """Sweep four seeds with a checkpoint; gives the result and the seeds that were computed."""
    log = tmp_path / "log"

    def noted(carpet, seed):
        log.write_text(log.read_text() + str(seed))
        if (tmp_path / f"stop{seed}").exists():
            raise KeyboardInterrupt
        if (tmp_path / f"fail{seed}").exists():
            raise MemoryError
        return {"noise": np.random.default_rng(seed).normal(size=2), "name": "é" * seed}

    def sweep(function=noted, carpet=CARPET, seeds=(0, 1, 2, 3)):
        log.write_text("")
        result = cs.sweep(function, carpet, {"seed": seeds}, workers=0, checkpoint=sweep.file)
        return result, log.read_text()

    sweep.file = tmp_path / "new" / "checkpoint"
    return sweep


def test_resuming_computes_the_unfinished_and_the_failed(run, tmp_path):
    whole, _ = run()
    run.file.unlink()
    marks = [tmp_path / "fail1", tmp_path / "stop3"]
    for mark in marks:
        mark.touch()
    with pytest.raises(KeyboardInterrupt):
        run()
    for mark in marks:
        mark.unlink()
    resumed, computed = run()
    assert computed == "13"
    xr.testing.assert_identical(resumed, whole)
    assert run()[1] == ""


@pytest.mark.parametrize(("cut", "again"), [(1, ""), (2, "3"), (100, "3")])
def test_a_torn_last_line_costs_one_point(run, cut, again):
    whole, _ = run()
    run.file.write_bytes(run.file.read_bytes()[:-cut])
    resumed, computed = run()
    assert computed == again
    xr.testing.assert_identical(resumed, whole)
    assert run()[1] == ""


def test_damaged_lines_and_python_objects_are_never_read(run):
    whole, _ = run()
    lines = run.file.read_bytes().splitlines()
    lines[1] = lines[1].replace(b'"index": 0', b'"index": 1')
    objects = lines[3][9:].replace(b"<f8", b"|O")
    lines[3] = b"%08x %s" % (zlib.crc32(objects), objects)
    run.file.write_bytes(b"\n".join(lines))
    resumed, computed = run()
    assert computed == "02"
    xr.testing.assert_identical(resumed, whole)


@pytest.mark.parametrize(
    ("change", "part"),
    [
        ({"function": lambda carpet, seed: 1}, "function"),
        ({"carpet": CARPET.replace(chi=0)}, "carpet"),
        ({"seeds": (0, 1, 3, 2)}, "grid"),
    ],
)
def test_another_sweep_is_refused_and_the_file_kept(run, change, part):
    run()
    before = run.file.read_bytes()
    with pytest.raises(cs.InputError, match=f"different {part}"):
        run(**change)
    assert run.file.read_bytes() == before


def test_foreign_and_newer_files_are_refused_and_kept(run):
    newer = json.loads(STORED.read_text().splitlines()[0]) | {"format_version": 3}
    run.file.parent.mkdir()
    for text, message in [("my notes", "not a sweep"), (json.dumps(newer), "version 3")]:
        run.file.write_text(text)
        with pytest.raises(cs.FormatError, match=message):
            run()
        assert run.file.read_text() == text


def resume_stored(file):
    """The stored sweeps hold the first two points of three."""
    stroke, over = operator.attrgetter("cilium.effective_stroke"), {"theta": [0.0, 0.5, 1.0]}
    result = cs.sweep(stroke, CARPET, over, workers=0, checkpoint=file)
    expected = -np.stack([np.cos(over["theta"]), np.sin(over["theta"])], axis=-1)
    np.testing.assert_allclose(result["result"], expected, atol=1e-12)


def test_a_stored_checkpoint_of_format_1_resumes(tmp_path):
    file = Path(shutil.copy(STORED, tmp_path))
    with pytest.warns(UserWarning, match="its 2 points are used"):
        resume_stored(file)
    header, *points = file.read_bytes().splitlines()
    assert (json.loads(header)["format_version"], len(points)) == (2, 3)
    assert points[:2] == STORED.read_bytes().splitlines()[1:]


def test_results_of_format_1_that_differ_from_todays_are_kept_but_not_served(tmp_path):
    header, first, _ = STORED.read_bytes().splitlines()
    wrong = first[9:].replace(b'"index": 0', b'"index": 1')
    content = b"\n".join([header, first, b"%08x %s" % (zlib.crc32(wrong), wrong)])
    (tmp_path / "c").write_bytes(content)
    with pytest.warns(UserWarning, match="computed again"):
        resume_stored(tmp_path / "c")
    resume_stored(tmp_path / "c")  # with no warning, as all its points are today's
    assert (tmp_path / "c.old1").read_bytes() == content


def test_a_stored_checkpoint_of_format_2_resumes_after_an_upgrade(tmp_path):
    stored = STORED.with_stem("sweep-2")
    file = Path(shutil.copy(stored, tmp_path))
    with pytest.warns(UserWarning, match="its 2 points are used"):
        resume_stored(file)
    assert file.read_bytes().splitlines()[1:3] == stored.read_bytes().splitlines()[1:]
    with pytest.warns(UserWarning, match="others lack the corrections"):
        resume_stored(file)


@pytest.mark.parametrize("version", [1, 2])
def test_stored_random_starts_are_kept_and_the_rest_computed(tmp_path, version):
    """The stored basins hold the first two starts of three."""
    file = Path(shutil.copy(STORED.with_stem(f"basins-{version}"), tmp_path))
    records = [json.loads(line[9:])["variables"] for line in file.read_text().splitlines()[1:]]
    basins = partial(cs.basins, CARPET, shape=(3, 2), starts=3, beats=400, workers=0)
    for other in ({"beats": 401}, {"shape": (2, 3)}, {"theory": "leading"}, {"tol": 1e-8}):
        with pytest.raises(cs.InputError, match="different function"):
            basins(checkpoint=file, **other)
    with pytest.warns(UserWarning, match="its 2 points are kept"):
        found = basins(checkpoint=file)
    assert found["order"].values[:2].tolist() == [array_of(each["order"]) for each in records]
    assert found["ending"].values.tolist() == ["(0, 1)"] * 3
    assert version == 2 or found["beats_run"].values[:2].tolist() == [400, 400]


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_sweep_of_one_of_our_functions_resumes(tmp_path, version):
    """`pumping` had a decorator in both releases."""
    file = shutil.copy(STORED.with_stem(f"pumping-{version}"), tmp_path)
    sweep = partial(cs.sweep, carpet=CARPET, over={"chi": [0.0, 0.1, 0.2]}, workers=0)
    with pytest.raises(cs.InputError, match="different function"):
        sweep(partial(cs.pumping, k=(2, 0), theory="leading"), checkpoint=file)
    pumping = partial(cs.pumping, k=(1, 0), theory="leading")
    with pytest.warns(UserWarning, match="its 2 points are used"):
        resumed = sweep(pumping, checkpoint=file)
    xr.testing.assert_allclose(resumed, sweep(pumping))


@pytest.mark.parametrize(("rate", "frequency"), [("1/time", "rad/time"), ("s-1", "rad s-1")])
def test_a_growth_rate_of_pure_round_off_comes_out_the_same(rate, frequency):
    def record(growth):
        results = {"growth": (growth, rate), "frequency": (6.0, frequency)}
        return {
            "variables": {
                name: entry_of(name, np.array(value), (), {"units": unit})
                for name, (value, unit) in results.items()
            }
        }

    assert _agree(record(-6e-17), record(3e-16))
    assert not _agree(record(1e-9), record(2e-9))


def sweep_a_gel(factor, file):
    from ciliasym import symbolic as sym

    gel = cs.Fluid.from_tensor(factor * sym.green(cs.Unbounded()), name="gel")
    frequency = partial(cs.dispersion, k=(1, 0), theory="averaged")
    carpet, over = CARPET.replace(neighbours=1, fluid=gel), {"chi": [0, 0.1, 0.2]}
    return cs.sweep(frequency, carpet, over, workers=0, checkpoint=file)["result"].values


def test_a_fluid_is_known_by_its_formula_and_not_its_name(tmp_path):
    """The stored sweep, of the factor 1, knows only the name."""
    same, other = (shutil.copy(STORED.with_stem("gel-2"), tmp_path / name) for name in "ab")
    with pytest.warns(UserWarning, match="its 3 points are used"):
        shift = sweep_a_gel(1, same) - CARPET.cilium.free_frequency
    with pytest.raises(cs.InputError, match="different carpet"):
        sweep_a_gel(1.2, same)
    with pytest.warns(UserWarning, match="computed again"):
        stronger = sweep_a_gel(1.2, other) - CARPET.cilium.free_frequency
    np.testing.assert_allclose(stronger, 1.2 * shift, rtol=1e-6)


CHOICES = {
    "height": [1, 1 + 1e-15],
    "fluid": [cs.Wall(), cs.Wall(0.01), cs.FreeSurface()],
    "units": [None, cs.Units("um", "s"), cs.Units("um", "ms")],
    "stiffness": [None, 50, (50, 60)],
    "neighbours": [None, 1, 1.5],
    "lattice": [cs.Lattice.square(1), cs.Lattice.chain(1)],
    "over": [{"chi": [0, 0.1]}, {"chi": [0.1, 0]}, {"theta": [0, 0.1]}, {"chi": {"a": 0, "b": 1}}],
    "constant": [0, 0.0, "0", None, np.zeros(2), np.zeros((1, 2)), {1: 0}, {0: 1}, cs.Wall(1)],
    "attribute": [1, 2],
}


@costly
@given(st.fixed_dictionaries({key: st.sampled_from(each) for key, each in CHOICES.items()}))
def test_a_checkpoint_serves_only_what_a_fresh_sweep_gives(tmp_path_factory, choice):
    def sweep(over, constant, attribute, checkpoint=None, **changes):
        told = typed("f = lambda c: repr([c.cilium, c.lattice, c.neighbours, constant, f.extra])")
        told.__globals__["constant"] = constant
        told.extra = attribute
        return cs.sweep(told, CARPET.replace(**changes), over, workers=0, checkpoint=checkpoint)

    file = tmp_path_factory.mktemp("key") / "checkpoint"
    sweep(**choice, checkpoint=file)
    for key, values in CHOICES.items():
        other = next(value for value in values if value is not choice[key])
        with pytest.raises(cs.InputError, match="another checkpoint"):
            sweep(**choice | {key: other}, checkpoint=file)
    xr.testing.assert_identical(sweep(**choice, checkpoint=file), sweep(**choice))


def test_what_the_first_release_digested_keeps_its_digest():
    assert digest([CARPET, cs.Lattice.triangular(1)]) == "d4a99e3ca8ea97d8c034445b223a305d"


def test_a_checkpoint_in_use_is_refused(run):
    def intrude(carpet, seed):
        with pytest.raises(cs.InputError, match="another sweep is using"):
            cs.sweep(repr, carpet, {"chi": [0]}, workers=0, checkpoint=run.file)
        return seed

    assert not run(intrude)[0]["failed"].any()
    assert [file.name for file in run.file.parent.iterdir()] == ["checkpoint"]


@pytest.fixture
def helpers(tmp_path, monkeypatch):
    """Write modules as a user would, and forget them as a new session does."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "lab").mkdir()

    def forget():
        for name in ("helpers", "lab", "lab.constants"):
            sys.modules.pop(name, None)
        importlib.invalidate_caches()

    def write(factor, comment=""):
        (tmp_path / "lab" / "constants.py").write_text(f"{comment}\nFACTOR = {factor}")
        (tmp_path / "helpers.py").write_text(
            "def score(c):\n from lab import constants\n return constants.FACTOR"
        )
        forget()

    yield write
    forget()


@pytest.mark.parametrize(
    "source",
    [
        "import helpers\nf = lambda c, seed: helpers.score(c)",
        "from helpers import score\nf = lambda c, seed: score(c)",
        "def f(c, seed):\n import helpers\n return helpers.score(c)",
        "import lab.constants\nf = lambda c, seed: lab.constants.FACTOR",
        "import helpers\nf = partial(lambda c, seed, m: m.score(c), m=helpers)",
    ],
)
def test_results_are_not_served_after_a_helper_is_edited(run, helpers, source):
    helpers(1)
    run(typed(source))
    run(typed(source))  # now that the points have imported what they need
    helpers(1, "# a comment")
    assert (run(typed(source))[0]["result"] == 1).all()
    helpers(2)
    with pytest.raises(cs.InputError, match=r"other code, as .*lab.constants changed"):
        run(typed(source))


def test_nor_after_a_helper_is_replaced_in_memory(run, helpers):
    helpers(1)
    run(function := typed("import helpers\nf = lambda c, seed: helpers.score(c)"))
    sys.modules["helpers"].score = lambda c: 2
    with pytest.raises(cs.InputError, match="a helper changed"):
        run(function)


def test_nor_after_a_library_is_upgraded(run, monkeypatch):
    run(function := typed("import sympy\nf = lambda c, seed: sympy.isprime(seed)"))
    version = sources._version
    monkeypatch.setattr(
        sources, "_version", lambda name: "99.0" if name == "sympy" else version(name)
    )
    with pytest.raises(cs.InputError, match=r"as sympy \(then 1"):
        run(function)


def test_points_from_a_process_that_outlived_an_upgrade_are_not_served(run, monkeypatch):
    monkeypatch.setitem(sources._first_seen, "numpy", "1.0")
    run()
    del sources._first_seen["numpy"]  # as in a new process
    with pytest.raises(cs.InputError, match=r"numpy \(then 1.0 and"):
        run()


def typed(source):
    """The function `f` as a notebook would define it."""
    namespace = {"__name__": "__main__", "np": np, "partial": partial, "cache": cache, "cs": cs}
    exec(source, namespace)
    return namespace["f"]


@pytest.mark.parametrize(
    "source",
    [
        "f = lambda c: c + @",
        "n = @\nf = lambda c: [n for _ in c]",
        "f = lambda c, n=@: n",
        "f = (lambda n: lambda c: n)(@)",
        "f = partial(cs.dispersion, k=np.array([@, 0]))",
        "g = cache(lambda: {'a', 'b', @})\ndef f(c): return g() or f(c)",
        "other = cs.preset('fig2a').replace(height=@)\nf = lambda c: other",
        "class F:\n def __call__(self, c): return self.n\nf = F()\nf.n = @",
        "class F:\n def g(self): return @\n def __call__(self, c): return self.g()\nf = F()",
        "import xarray\nd = xarray.DataArray([@])\nf = lambda c: d",
    ],
)
def test_a_function_is_known_by_its_code_and_data_but_not_its_place(source):
    one, two = source.replace("@", "1"), source.replace("@", "2")
    assert digest(typed(one)) == digest(typed("\n\nunused = 3\n" + one)) != digest(typed(two))
