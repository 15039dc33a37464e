import json
import operator
import shutil
import zlib
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import ciliasym as cs
from ciliasym._sweep.identity import digest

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
    newer = json.loads(STORED.read_text().splitlines()[0]) | {"format_version": 2}
    run.file.parent.mkdir()
    for text, message in [("my notes", "not a sweep"), (json.dumps(newer), "version 2")]:
        run.file.write_text(text)
        with pytest.raises(cs.FormatError, match=message):
            run()
        assert run.file.read_text() == text


def test_a_stored_checkpoint_of_format_1_resumes(tmp_path):
    """It holds the first two points of three."""
    file = Path(shutil.copy(STORED, tmp_path))
    stroke, over = operator.attrgetter("cilium.effective_stroke"), {"theta": [0.0, 0.5, 1.0]}
    result = cs.sweep(stroke, CARPET, over, workers=0, checkpoint=file)
    expected = -np.stack([np.cos(over["theta"]), np.sin(over["theta"])], axis=-1)
    np.testing.assert_allclose(result["result"], expected, atol=1e-12)
    assert len(file.read_bytes().splitlines()) == len(STORED.read_bytes().splitlines()) + 1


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
