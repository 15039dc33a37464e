"""`ciliasym simulate`: what it stores, what it refuses, and that no stop loses the run."""

import errno
import itertools
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from PIL import Image

import ciliasym as cs
from ciliasym._arrays import description
from ciliasym._files.results.folder import RunCheckpoint, RunFolder
from ciliasym._files.results.record import Record
from ciliasym._model.description import to_json
from ciliasym._stepping.integrator import Integrator
from ciliasym._stepping.stepper import Stepper
from tests.reference.filaments import PERIOD, RADIUS, cone

CARPET = cs.preset("fig2e")
NOISY = ("simulate", "--shape", "3x2", "--open", "--noise", 0.01, "--disorder", 0.02, "--no-plots")
SHORT = (*NOISY, "--beats", 3, "--checkpoint-every", 0)
RESUME = ("simulate", "--resume", "--no-plots")
FOLDER = Path("ciliasym-simulate")
RUN = FOLDER / "run.nc"
STORED = Path(__file__).parents[1] / "files" / "stored"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def noisy_run(beats):
    return cs.simulate(cs.FiniteArray.patch(CARPET, (3, 2), disorder=0.02), beats=beats, noise=0.01)


def assert_begins(whole):
    """Plain xarray opens the stored run, and finds in it the first frames of `whole`."""
    with xr.open_dataset(RUN) as stored:
        xr.testing.assert_equal(stored, whole.isel(time=slice(stored.sizes["time"])))
        return stored.sizes["time"]


def assert_is(whole):
    stored = cs.load(RUN)
    xr.testing.assert_equal(stored, whole)
    assert {name: stored.attrs[name] for name in whole.attrs} == whole.attrs


@pytest.fixture
def small_blocks(monkeypatch):
    advance = Stepper.advance
    monkeypatch.setattr(Stepper, "advance", lambda self, most=12: advance(self, most))


def test_it_stores_measures_and_draws(cli):
    Path("$a_$.toml").write_text(
        "[cilium]\nradius = 0.2\nheight = 1\nsize = 0.05\n[lattice]\nkind = 'square'\nspacing = 1"
    )
    result = cli(
        "simulate", "$a_$.toml", "--shape", "4x3", "--wave", "-1,1", "--beats", 2, "--json"
    )
    assert (result.status, result.err) == (0, "")
    report = json.loads(result.out)
    k = 2 * np.pi * np.array([-1 / 4, 1 / 3])
    assert report["measured"]["k"] == pytest.approx(k)
    array = cs.PeriodicArray(cs.read_model("$a_$.toml"), (4, 3))
    assert_is(cs.simulate(array, array.wave(k), 2, perturbation=1e-3))
    assert len(report["pictures"]) == 4
    for path in report["pictures"]:
        with Image.open(path) as picture:
            assert np.asarray(picture.convert("L")).std() > 10


def test_positions_and_a_fixed_step(cli):
    Path("roots.csv").write_text("x,y\n0,0\n1.2,0.1\n0.3,1.5\n")
    options = ("--positions", "roots.csv", "--step", 0.01, "--seed", 2**70, "--beats", 2)
    result = cli("simulate", *options, "--start", "Synchronous", "--no-plots")
    assert "3, with open edges" in result.out
    array = cs.FiniteArray(CARPET.cilium, [(0, 0), (1.2, 0.1), (0.3, 1.5)])
    assert_is(cs.simulate(array, "synchronous", 2, 2**70, step=0.01))


def in_micrometres(lattice=None):
    cilium = cs.Cilium(4, 10, 1, force={2: (0.5, 0.5)}, units=cs.Units("um", "ms"))
    carpet = cs.Carpet(cilium.with_period(40), lattice or cs.Lattice.square(20))
    cs.write_model(carpet, "model.toml")
    return carpet


def row(table, name):
    return re.search(rf"^ *{name}  +(.*?) *$", table, re.MULTILINE)[1]


def test_it_speaks_in_physical_units_and_takes_its_own_words_back(cli):
    in_micrometres()
    options = ("simulate", "model.toml", "--shape", 3, "--tol", 1e-4, "--beats", 2, "--no-plots")
    first = cli(*options, "--wave", "1,-1", "--noise", "0.02 /s", "--step", "0.5 ms").out
    assert (row(first, "k"), row(first, "noise")) == ("(0.1047, -0.1047) rad/µm", "0.02 /s")
    assert re.fullmatch(r"2[45]\.\d+ Hz", row(first, "frequency"))
    step = row(first, "accuracy").split("at most ")[1]
    pasted = ("--k", row(first, "k"), "--noise", row(first, "noise"), "--step", step)
    assert cli(*options, *pasted, "--out", "again").status == 0
    xr.testing.assert_allclose(cs.load("again/run.nc"), cs.load(RUN), rtol=0, atol=1e-9)
    assert cs.load(RUN, lazy=True)["time"].attrs == {"units": "ms"}
    assert cli(*RESUME, "--noise", "0.02 /s", "--step", step).status == 0


def test_a_disordered_run_says_what_to_try(cli):
    advice = row(cli(*SHORT).out, "to try").split("ciliasym ", 1)[1]
    assert cli(*advice.split(), "--no-plots").status == 0
    assert_is(noisy_run(12))


@pytest.mark.parametrize(
    ("unit", "options", "outcome"),
    [
        ("px", ("model.toml",), "--pixel-size"),
        ("µm", ("model.toml", "--length-unit", "m"), "contradicts"),
        ("px", ("model.toml", "--pixel-size", "0.2um"), 20),
        ("px", ("--pixel-size", 0.02), 2),
        ("mm", ("model.toml",), 1e5),
        ("nm", ("--length-unit", "um", "--preset", "fig2e"), "touch|collide"),
    ],
)
def test_positions_are_converted_to_the_model_s_unit_or_refused(cli, unit, options, outcome):
    in_micrometres()
    Path("roots.csv").write_text(f"x ({unit}),y ({unit}),turn (deg)\n0,0,0\n100,0,90\n", "utf-8")
    result = cli("simulate", "--positions", "roots.csv", "--beats", 1, "--no-plots", *options)
    if isinstance(outcome, str):
        assert result.status == 2
        assert re.search(outcome, result.err)
    else:
        np.testing.assert_allclose(cs.load(RUN)["x"], [0, outcome])
        np.testing.assert_allclose(cs.load(RUN)["turn"], [0, np.pi / 2])


@pytest.mark.parametrize(("unit", "fix"), [("um", "--length-unit"), ("px", "--pixel-size")])
def test_a_model_without_units_takes_positions_as_they_stand_and_says_so(cli, unit, fix):
    Path("roots.csv").write_text(f"x ({unit}),y ({unit})\n0,0\n1.1,0.2\n0.3,1.4\n2,2\n")
    result = cli("simulate", "--positions", "roots.csv", "--beats", 1, "--no-plots")
    assert (result.status, "names no units" in result.err, fix in result.err) == (0, True, True)
    assert cs.load(RUN)["x"].values.tolist() == [0, 1.1, 0.3, 2]


def test_json_holds_the_decay_rate_of_a_small_run_that_locks(cli):
    result = cli("simulate", "--shape", 4, "--wave", "0,-1", "--beats", 60, "--json", "--no-plots")
    measured = json.loads(result.out)["measured"]
    q = CARPET.lattice.wavevectors((4, 4)).reshape(-1, 2)[1:]
    slowest = cs.growth_exponent(CARPET, (0, -np.pi / 2), q, theory="exact").real.max()
    assert (measured["state"], measured["decay_rate"]) == ("locked", pytest.approx(-slowest, 1e-4))


def test_a_chain_with_polarity_disorder_is_resumed(cli):
    chain = in_micrometres(cs.Lattice.chain(20))
    options = ("--shape", 4, "--wave", 1, "--polarity-disorder", "10deg", "--seed", 3, "--open")
    assert cli("simulate", "model.toml", *options, "--beats", 1, "--no-plots").status == 0
    assert cli(*RESUME, *options, "--beats", 2).status == 0
    array = cs.FiniteArray.patch(chain, (4, 1), polarity_disorder=np.radians(10), rng=3)
    whole = cs.simulate(array, array.wave((np.pi / 40, 0)), 2, 3, perturbation=1e-3)
    xr.testing.assert_allclose(cs.load(RUN), whole, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("option", "text", "radians", "warned"),
    [
        ("perturbation", "7", 7, True),
        ("perturbation", "7rad", 7, False),
        ("perturbation", "3", 3, False),
        ("polarity_disorder", "5", 5, True),
        ("polarity_disorder", "5 rad", 5, False),
        ("polarity_disorder", "200deg", np.radians(200), False),
        ("polarity_disorder", "0.5", 0.5, False),
    ],
)
def test_a_bare_angle_is_in_radians_and_a_large_one_is_queried_once(
    cli, option, text, radians, warned
):
    flag = "--" + option.replace("_", "-")
    result = cli("simulate", "--shape", 2, "--open", "--beats", 1, "--no-plots", flag, text)
    assert (result.status, result.err.count("warning")) == (0, warned)
    assert (f"{text}deg" in result.err) == warned
    assert RunFolder(FOLDER).last_checkpoint().request[option] == radians


def test_a_ring_starts_with_the_winding_asked_for(cli):
    result = cli("simulate", "--ring", 6, "--wave", -1, "--beats", 1, "--no-plots", "--json")
    assert json.loads(result.out)["measured"]["winding"] == -1


def test_a_model_of_over_a_megabyte_is_streamed_resumed_and_saved(cli, monkeypatch):
    filament = cs.Filament(cone(), PERIOD, RADIUS)
    carpet = cs.Carpet(filament, cs.Lattice.square(20))
    cs.write_model(carpet, "model.toml")
    monkeypatch.setattr(description, "to_json", lambda model: to_json(model) + " " * 2**20)
    options = ("--shape", "2x1", "--open", "--beats", 1, "--no-plots")
    assert cli("simulate", "model.toml", *options).status == 0
    assert cli(*RESUME, "--beats", 2).status == 0
    cs.save(cs.load(RUN), "saved.nc")
    whole = cs.simulate(cs.FiniteArray.patch(carpet, (2, 1)), beats=2)
    assert_is(whole)
    assert cs.load("saved.nc").attrs["model"] == whole.attrs["model"]


def test_a_finished_run_can_be_lengthened_by_the_same_command(cli):
    assert cli(*SHORT).status == 0
    assert cli(*NOISY, "--resume", "--beats", 5, "--seed", 0).status == 0
    assert_is(noisy_run(5))
    before = RUN.read_bytes()
    assert cli(*RESUME).status == 0
    assert RUN.read_bytes() == before


def test_a_run_is_replaced_only_when_asked_and_only_by_a_valid_one(cli):
    cli(*SHORT)
    before = RUN.read_bytes()
    for options, message in [
        (("simulate",), "--overwrite"),
        (("simulate", "--overwrite", "--disorder", -1), "negative"),
        ((*RESUME, "--seed", 1), "had --seed 0, not 1"),
        ((*RESUME, "--preset", "fig2a"), "model"),
        ((*RESUME, "--beats", 2), "already run"),
        ((*RESUME, "--beats", 1e12), "limit"),
    ]:
        result = cli(*options)
        assert (result.status, message in result.err) == (2, True), result.err
        assert RUN.read_bytes() == before
    assert cli(*NOISY, "--beats", 1, "--overwrite").status == 0
    assert_is(noisy_run(1))


def test_a_folder_takes_one_writer(cli):
    cli(*SHORT)
    with RunFolder(FOLDER):
        for options in (RESUME, (*SHORT, "--overwrite")):
            assert "another simulation" in cli(*options).err
    assert_is(noisy_run(3))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--shape", "many"), "11x11"),
        (("--shape", "0x3"), "whole number"),
        (("--shape", "1000000"), "GB of memory|past the limit"),
        (("--shape", "1024", "--beats", 1e7), "GB on disk"),
        (("--beats", "nan"), "NaN"),
        (("--start", "randm"), "did you mean 'random'"),
        (("--start", "random", "--wave", "1,1"), "conflict"),
        (("--shape", 2, "--wave", "0.5,1"), "whole numbers"),
        (("--shape", 2, "--k", "1,1"), "the nearest"),
        (("--open", "--theory", "leading"), "needs a periodic array"),
        (("--perturbation", "wide"), "not an angle"),
        (("--step", "1 ms"), "names no units"),
        (("--pixel-size", 0.1), "--positions"),
        (("--ring", 5, "--shape", 3), "conflict"),
        (("--ring", 5, "--wave", 0.5), "does not fit a ring"),
        (("--resume", "--overwrite"), "conflict"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(cli, options, message):
    result = cli("simulate", *options)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert any(text in result.err for text in message.split("|"))
    assert not FOLDER.exists()


@pytest.mark.parametrize("name", ["run.nc", "checkpoint.npz"])
def test_resuming_from_a_truncated_file_is_refused(cli, name):
    cli(*SHORT)
    os.truncate(FOLDER / name, (FOLDER / name).stat().st_size - 30)
    result = cli(*RESUME)
    assert (result.status, "cut short" in result.err) == (2, True)


def test_a_checkpoint_does_not_carry_on_another_run(cli):
    cli(*SHORT)
    cli(*SHORT, "--seed", 1, "--out", "other")
    shutil.copy("other/run.nc", RUN)
    assert "another run" in cli(*RESUME).err


def test_the_stored_checkpoint_still_resumes(cli):
    FOLDER.mkdir()
    shutil.copy(STORED / "run-1-streamed.nc", RUN)
    shutil.copy(STORED / "checkpoint-1.npz", FOLDER / "checkpoint.npz")
    assert cli(*RESUME, "--beats", 2).status == 0
    # It has no noise, whose realisation is promised only within one version.
    whole = cs.simulate(cs.FiniteArray.patch(CARPET, (3, 2), disorder=0.02), beats=2)
    xr.testing.assert_allclose(cs.load(RUN), whole, rtol=0, atol=1e-6)


def test_the_stored_checkpoint_of_format_2_still_resumes(cli):
    FOLDER.mkdir()
    shutil.copy(STORED / "run-1-of-checkpoint-2.nc", RUN)
    shutil.copy(STORED / "checkpoint-2.npz", FOLDER / "checkpoint.npz")
    assert cli(*RESUME, "--beats", 2).status == 0
    whole = cs.simulate(cs.FiniteArray.patch(CARPET, (3, 2), polarity_disorder=0.2), beats=2)
    xr.testing.assert_allclose(cs.load(RUN), whole, rtol=0, atol=1e-6)


def test_one_command_with_resume_serves_a_job_from_its_start(cli):
    assert "starts now" in cli(*SHORT, "--resume").err
    lazy = cs.load(RUN, lazy=True)
    assert cli(*NOISY, "--beats", 4, "--resume").err == ""
    assert_is(noisy_run(4))
    xr.testing.assert_equal(lazy, noisy_run(3))  # the file has only grown
    (FOLDER / "checkpoint.npz").unlink()
    assert "--overwrite" in cli(*SHORT, "--resume").err
    assert_is(noisy_run(4))


@pytest.mark.parametrize("noise", [0, 0.01])
def test_checkpoints_and_signals_are_heeded_between_sparse_frames(cli, noise, monkeypatch):
    options = ("--shape", 2, "--open", "--beats", 50, "--frames-per-beat", 0.002, "--noise", noise)
    write, reached = RunCheckpoint.write, []

    def noted(checkpoint, path):
        reached.append(checkpoint.state["beats_done"])
        if len(reached) == 4:
            signal.raise_signal(signal.SIGTERM)
        write(checkpoint, path)

    with monkeypatch.context() as patch:
        patch.setattr(Integrator, "affordable_evaluations", 1000)
        patch.setattr(RunCheckpoint, "write", noted)
        result = cli("simulate", *options, "--checkpoint-every", 0)
    assert (result.status, 0 < reached[2] < reached[3] < 20) == (143, True)
    assert f"stopped after {reached[3]:.6g} of 50" in result.err
    assert cli(*RESUME).status == 0
    array = cs.FiniteArray.patch(CARPET, (2, 2))
    assert_is(cs.simulate(array, beats=50, frames_per_beat=0.002, noise=noise))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_run_on_a_checkpoint(cli, number, small_blocks, monkeypatch):
    append, whole = Record.append, noisy_run(3)
    with monkeypatch.context() as patch:
        patch.setattr(Record, "append", lambda *a: (signal.raise_signal(number), append(*a)))
        result = cli(*NOISY, "--beats", 3, "--json")
    assert (result.status, json.loads(result.out)["beats_done"]) == (128 + number, 1.5)
    assert (assert_begins(whole), cs.load(RUN).attrs["stopped"]) == (13, "interrupted")
    assert cli(*RESUME).status == 0
    assert_is(whole)


def test_a_failure_at_any_write_loses_nothing(cli, small_blocks, monkeypatch):
    whole = noisy_run(3)
    for failing in itertools.count(1):  # the very first write is the checkpoint that names the run
        calls = itertools.count()

        def fsync(_, calls=calls, failing=failing):
            if next(calls) >= failing:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        monkeypatch.setattr(os, "fsync", fsync)
        result = cli(*SHORT, "--overwrite")
        if result.status == 0:
            break
        assert "--resume" in result.err
        assert not RUN.exists() or assert_begins(whole)
        monkeypatch.setattr(os, "fsync", lambda _: None)
        assert cli(*RESUME).status == 0
        assert_is(whole)
    assert failing > 9


@posix
def test_a_disk_that_fills_in_the_middle_of_a_frame(cli, small_blocks):
    import resource

    whole, limits = noisy_run(20), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_001, limits[1]))
    try:
        result = cli(*NOISY, "--beats", 20, "--checkpoint-every", 0)
        with pytest.raises(OSError, match="too large"):
            cs.save(whole, "saved.nc")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (result.status, RUN.stat().st_size) == (2, 10_001)
    assert 13 <= assert_begins(whole) < 161
    assert cli(*RESUME).status == 0
    assert_is(whole)


@posix
def test_kill_9_then_resume_gives_the_same_bits(cli):
    noisy_run(1)  # compiled and cached here, so that the child starts quickly
    command = [sys.executable, "-m", "ciliasym", *map(str, NOISY), "--checkpoint-every", "0"]
    with subprocess.Popen([*command, "--beats", "1e5"]) as child:
        try:
            deadline = time.monotonic() + 300
            while not RUN.exists() or cs.load(RUN).sizes["time"] < 2:
                assert child.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.02)
            assert "another simulation" in cli(*RESUME).err
        finally:
            child.kill()
    assert child.returncode == -signal.SIGKILL
    with np.load(FOLDER / "checkpoint.npz") as checkpoint:
        beats = int(json.loads(checkpoint["json"].item())["state"]["beats_done"]) + 3
    whole = noisy_run(beats)
    assert assert_begins(whole) > 1
    assert cli(*RESUME, "--beats", beats).status == 0
    assert_is(whole)
    assert {path.name for path in FOLDER.iterdir()} == {".lock", "checkpoint.npz", "run.nc"}


def test_memory_stays_far_below_the_size_of_the_run(cli, monkeypatch):
    options = ("--shape", 24, "--theory", "leading", "--step", 1, "--method", "euler", "--no-plots")
    advance = Stepper.advance
    monkeypatch.setattr(Stepper, "advance", lambda self, most=100: advance(self, most))
    cli("simulate", *options, "--beats", 1)
    tracemalloc.start()
    try:
        assert cli(*RESUME, "--beats", 1000).status == 0
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < RUN.stat().st_size / 3
