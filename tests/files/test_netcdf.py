"""Result files: what goes in comes out, and what is not a result is refused."""

import errno
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest
import xarray as xr

import ciliasym as cs
from ciliasym._files.results.formats import FORMAT_VERSION, KINDS
from ciliasym._files.results.record import Mark, Record
from ciliasym._model.description import from_json

STORED = sorted((Path(__file__).parent / "stored").glob("*.nc"))
RUN = Path(__file__).parent / "stored" / "run-1.nc"
STAMP = {"format_version": FORMAT_VERSION, "ciliasym_version": cs.__version__}


def awkward(kind="sweep"):
    return xr.Dataset(
        {
            "stable": ("θ", [True, False, True]),
            "exponent": ("θ", [1 + 2j, complex(np.nan, 1), complex(0, np.inf)], {"exact": True}),
            "reason": ("θ", ["", "did not converge: Ω0 $x$", "ok"]),
            "count": ("θ", np.array([1, 2, 2**40])),
            "period": ("θ", [1.0, np.nan, 3.0], {"units": "seconds"}),
            "root": 1j,
            "done": True,
            "label": "lone",
            "empty": ("none", np.zeros(0)),
        },
        {"θ": [0.1, 0.2, 0.3], "theory": ["leading", "exact"], "z": ("θ", [1j, 2, 3])},
        {"kind": kind, "title": "two\nlines ℓ", "blank": "", "tol": 1e-8, "seed": 2**100}
        | {"step": None, "converged": True, "shape": [4, 3], "one": [1.5], "over": {"a": [1]}},
    )


@pytest.fixture
def saved(tmp_path):
    cs.save(awkward(), tmp_path / "result.nc")
    return tmp_path / "result.nc"


@pytest.mark.parametrize("kind", KINDS)
def test_every_type_comes_back_and_the_argument_is_untouched(kind, tmp_path):
    dataset = awkward(kind)
    cs.save(dataset, str(tmp_path / "a.nc"))
    xr.testing.assert_identical(dataset, awkward(kind))
    loaded = cs.load(tmp_path / "a.nc")
    xr.testing.assert_identical(loaded, dataset.assign_attrs(STAMP))
    assert all(loaded[name].dtype.kind == dataset[name].dtype.kind for name in dataset.variables)
    assert loaded.attrs["converged"] is True


def test_a_loaded_result_can_be_cut_and_saved_over_its_own_file(saved):
    part = cs.load(saved).isel(θ=[0])
    cs.save(part, saved, overwrite=True)
    xr.testing.assert_identical(cs.load(saved), part)


def test_plain_xarray_opens_it(saved):
    with xr.open_dataset(saved, decode_timedelta=False) as plain:
        assert plain["exponent"].values[0].tolist() == [1, 2]
        assert plain["stable"].values.tolist() == [True, False, True]
        assert plain.attrs["format_version"] == FORMAT_VERSION


def test_a_file_larger_than_memory_is_refused_unless_lazy(monkeypatch):
    path = Path(__file__).parent / "stored" / "run-1.nc"
    monkeypatch.setattr("ciliasym._base.memory.machine_bytes", lambda: 500)
    with pytest.raises(cs.LimitError, match="lazy=True"):
        cs.load(path)
    assert cs.load(path, lazy=True)["phase"].shape == (9, 3, 2)


def test_nothing_is_overwritten_unasked(saved):
    with pytest.raises(cs.InputError, match="overwrite=True"):
        cs.save(awkward("run"), saved)
    assert cs.load(saved).attrs["kind"] == "sweep"


def test_a_full_disk_leaves_the_old_file(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        cs.save(awkward("run"), saved, overwrite=True)
    assert cs.load(saved).attrs["kind"] == "sweep"
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize(
    ("dataset", "name", "message"),
    [
        (xr.DataArray([1]), "a.nc", "give a Dataset"),
        (xr.Dataset(), "a.nc", "kind"),
        (awkward().assign_attrs(thing=object()), "a.nc", "thing"),
        (awkward().assign(things=("θ", [{}, {}, None])), "a.nc", "things"),
        (awkward().rename(count="a/b"), "a.nc", "a/b"),
        (awkward(), "missing/a.nc", "folder that exists"),
    ],
)
def test_what_cannot_be_saved(dataset, name, message, tmp_path):
    with pytest.raises(cs.InputError, match=message):
        cs.save(dataset, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
@pytest.mark.parametrize("share", [0.001, 0.05, 0.5, 0.999])
def test_a_truncated_file(path, share, tmp_path):
    whole = path.read_bytes()
    (tmp_path / "cut.nc").write_bytes(whole[: max(4, int(share * len(whole)))])
    for lazy in (False, True):
        with pytest.raises(cs.FormatError, match="cut short") as kept:  # as a notebook keeps it
            cs.load(tmp_path / "cut.nc", lazy=lazy)
        assert not is_open(tmp_path / "cut.nc"), kept


def is_open(path):
    return str(path.resolve()) in [file.path for file in psutil.Process().open_files()]


def test_a_run_that_cannot_be_resumed_is_left_closed(tmp_path):
    whole = RUN.with_name("run-1-streamed.nc").read_bytes()[:-40]
    (tmp_path / "run.nc").write_bytes(whole)
    with pytest.raises(cs.FormatError, match="cut short or damaged") as kept:
        Record(tmp_path / "run.nc", Mark(1, len(whole), whole[-24:].hex()))
    assert not is_open(tmp_path / "run.nc"), kept


@pytest.mark.parametrize("content", [b"", b"t,x,y\n0,1,2\n", pickle.dumps([1])])
def test_a_file_that_is_not_netcdf(content, tmp_path):
    (tmp_path / "a.nc").write_bytes(content)
    with pytest.raises(cs.FormatError, match="not a NetCDF"):
        cs.load(tmp_path / "a.nc")


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
@pytest.mark.parametrize(
    ("attrs", "message"),
    [({}, "not saved by ciliasym"), (STAMP | {"format_version": 999}, "upgrade")],
)
def test_a_foreign_or_newer_file(engine, attrs, message, tmp_path):
    xr.Dataset({"a": ("x", [1.0])}, attrs=attrs).to_netcdf(tmp_path / "a.nc", engine=engine)
    with pytest.raises(cs.FormatError, match=message):
        cs.load(tmp_path / "a.nc")


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_stored_files_stay_readable(path, tmp_path):
    """Each is named KIND-FORMAT[-anything].nc, and is never written again."""
    kind, version, *_ = path.stem.split("-")
    loaded = cs.load(path)
    assert (loaded.attrs["kind"], loaded.attrs["format_version"]) == (kind, int(version))
    assert loaded.data_vars
    if "model" in loaded.attrs:
        assert isinstance(from_json(loaded.attrs["model"]), cs.Carpet | cs.Cilium)
    xr.testing.assert_identical(cs.load(path, lazy=True), loaded)
    cs.save(loaded, tmp_path / "again.nc")
    xr.testing.assert_identical(cs.load(tmp_path / "again.nc"), loaded.assign_attrs(STAMP))


@pytest.mark.parametrize("name", ["run-1.nc", "run-1-streamed.nc"])
def test_a_lazy_run_is_indexed_like_a_loaded_one(name):
    path = Path(__file__).parent / "stored" / name
    lazy, loaded = cs.load(path, lazy=True), cs.load(path)
    last = loaded["phase"].dims[-1]
    for picks in (
        {"time": -1},
        {"time": [5, 0]},
        {"time": 2, last: [1, 0]},
        {last: -1},
        {"time": slice(None, None, -2)},
    ):
        xr.testing.assert_identical(lazy.isel(picks), loaded.isel(picks))
    assert cs.measure_wave(lazy).frequency == cs.measure_wave(loaded).frequency


def test_a_run_of_the_first_release_is_given_its_shape():
    assert cs.load(RUN).attrs["array_shape"] == "3x2"


@pytest.mark.parametrize("name", ["run-1.nc", "run-1-streamed.nc"])
@pytest.mark.parametrize("how", ["save", "in place", "remove"])
def test_a_lazy_run_never_shows_the_frames_of_another(name, how, tmp_path):
    path = Path(shutil.copy(RUN.with_name(name), tmp_path))
    lazy, loaded = cs.load(path, lazy=True), cs.load(path)
    copies = [lazy, lazy.copy(deep=True), pickle.loads(pickle.dumps(lazy))]
    assert all(copy["phase"][2].equals(loaded["phase"][2]) for copy in copies)
    other = loaded.assign(phase=loaded["phase"] + 1, angle=loaded["angle"] + 1)
    if how == "save":
        cs.save(other, path, overwrite=True)
    elif how == "in place":
        other.to_netcdf(path, engine="scipy" if "streamed" in name else "h5netcdf")
    else:
        path.unlink()
    for copy in copies:
        with pytest.raises(cs.FormatError, match="load it again"):
            copy["phase"].load()


def test_a_lazy_run_can_be_saved_over_its_own_file(tmp_path):
    path = shutil.copy(RUN, tmp_path)
    cs.save(cs.load(path, lazy=True).isel(time=slice(3)), path, overwrite=True)
    xr.testing.assert_equal(cs.load(path), cs.load(RUN).isel(time=slice(3)))


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_a_repacked_run_loads_lazily_as_it_does_whole(engine, tmp_path):
    run = cs.load(RUN)
    packing = {"dtype": "int32", "scale_factor": 1e-6, "add_offset": 3.0, "_FillValue": -(2**31)}
    encoding = dict.fromkeys(("angle", "phase", "time"), packing)
    run.to_netcdf(tmp_path / "packed.nc", engine=engine, encoding=encoding)
    lazy = cs.load(tmp_path / "packed.nc", lazy=True)
    xr.testing.assert_identical(lazy, cs.load(tmp_path / "packed.nc"))
    np.testing.assert_allclose(lazy["phase"], run["phase"], 0, 1e-6)


def test_a_file_is_read_while_another_process_holds_its_lock(tmp_path):
    path = shutil.copy(RUN, tmp_path)
    earlier = cs.load(path, lazy=True)
    hold = "import h5py, sys; file = h5py.File(sys.argv[1], 'r+'); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, path], **pipes) as holder:
        holder.stdout.readline()
        try:
            for lazy in (False, True):
                xr.testing.assert_identical(cs.load(path, lazy=lazy), cs.load(RUN))
            with pytest.raises(cs.InputError, match=r"HDF5 lock|load it again"):
                earlier["phase"].load()
        finally:
            holder.communicate(b"\n")
