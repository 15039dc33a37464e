"""The commands on carpets whose forces are solved together, and on imposed waves."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import ciliasym as cs
from ciliasym._analysis import analysis, trial
from ciliasym._analysis.survey import Candidate, Survey, _AffordableWaves
from ciliasym._arrays.crossing import CROSSING
from ciliasym._base.errors import warn
from ciliasym._flow.balance import Pumped
from ciliasym._stepping.stepper import Stepper
from ciliasym._theory.collective.cycle import Cycle
from tests.reference.dense_beats import FLAT_PERIOD, FLAT_RADIUS, flat_shapes

BEADS = cs.preset("fig2e").replace(collective=True)
BEAD = cs.Cilium(radius=0.2, height=1, size=0.05)
CROWDED = cs.Carpet(BEAD, cs.Lattice.chain(0.3), collective=True)  # they meet at a lag of 1.7
EXAMPLES = Path(__file__).parents[2] / "examples"
RUN = "ciliasym-simulate/run.nc"
SIMULATE = ("simulate", "--no-plots", "--tol", 1e-4)


@pytest.fixture
def crossing(cli):
    filament = cs.Filament(flat_shapes(), FLAT_PERIOD, FLAT_RADIUS, tol=0.3)
    cs.write_model(cs.Carpet(filament, cs.Lattice.chain(3), collective=True), "model.toml")


def test_analyze_solves_the_clearest_wave_first_and_says_what_it_left_out(cli):
    done = cli("analyze", "--collective", "--shape", "2x1", "--patience", 0, "--resolution", 4)
    summary = json.loads(Path("ciliasym-analyze/summary.json").read_text())
    assert (done.status, done.err) == (0, "")
    for words in ("clearest 1 of the 2", "No result from simulation", "no collective form"):
        assert words in " ".join(done.out.split())
    assert (summary["array"]["clear"], summary["clear_share"]) == (2, 1)
    assert summary["wave"]["clearance"] == pytest.approx(cs.clearance(BEADS, (0, 0)), rel=1e-3)
    flow = cs.transport(BEADS, (0, 0), theory="exact")
    assert summary["pumping_per_cilium"] == pytest.approx(flow.pumping_per_cilium)
    assert cs.load("ciliasym-analyze/stability.nc")["searched"].values.tolist() == [[1], [0]]


def test_the_simulation_of_analyze_finds_the_growth_of_exact(cli, monkeypatch):
    monkeypatch.setattr(trial, "_LENGTHS", (10, 10))
    cs.write_model(BEADS.replace(lattice=cs.Lattice.chain(1), neighbours=1), "model.toml")
    done = cli("analyze", "model.toml", "--shape", 3, "--patience", 1000, "--json")
    summary = json.loads(done.out)
    exact, measured = summary["theories"]["exact"], summary["simulation"]
    assert exact["growth"] == min(wave["growth"] for wave in summary["searched"])
    assert len(summary["searched"]) == 3
    assert summary["confirmed"]
    assert measured["frequency"] == pytest.approx(exact["frequency"], rel=1e-4)
    assert measured["growth"] == pytest.approx(exact["growth"], rel=0.05)


def test_analyze_reports_the_clearance_if_no_wave_is_solved(cli, monkeypatch):
    monkeypatch.setattr(Cycle, "_iterated", lambda *_: None)
    cs.write_model(CROWDED.replace(neighbours=0.3), "model.toml")
    done = cli("analyze", "model.toml", "--shape", 4, "--resolution", 4)
    summary = json.loads(Path("ciliasym-analyze/summary.json").read_text())
    assert (done.status, done.err) == (0, "")
    assert (summary["theories"], summary["confirmed"]) == ({}, False)
    assert all(wave["failure"] for wave in summary["searched"])
    assert summary["wave"]["clearance"] == max(wave["clearance"] for wave in summary["searched"])
    assert summary["array"]["clear"] == 2
    assert "To try" in done.out


def test_a_stable_wave_is_chosen_before_a_clear_one_and_that_before_a_more_stable_one():
    def chosen(*waves):
        candidates = [Candidate(np.zeros(2), gap, True, 1, growth) for gap, growth in waves]
        return candidates.index(Survey(BEADS, (len(waves), 1), candidates, 1e-6, 0).chosen)

    assert chosen((1, 1), (-1, -3), (1, -1), (1, -2)) == 3
    assert chosen((1, 1), (-1, -3)) == 1
    assert chosen((-1, 1), (1, 2), (1, np.nan)) == 1


@pytest.mark.parametrize(
    "options",
    [
        ("--collective", "--shape", "2x1", "--noise", 0.01),
        ("--collective", "--ring", 3),
        ("--theory", "imposed", "--shape", "2x2", "--open", "--noise", 0.01),
        ("--theory", "imposed", "--positions", "roots.csv"),
    ],
)
def test_a_resumed_run_repeats_every_bit(cli, options):
    Path("roots.csv").write_text("x,y\n0,0\n1,0.2\n")
    assert cli(*SIMULATE, *options, "--beats", 0.5, "--out", "whole").status == 0
    assert cli(*SIMULATE, *options, "--beats", 0.25).status == 0
    assert cli("simulate", "--resume", "--no-plots", "--beats", 0.5).status == 0
    run = cs.load(RUN)
    xr.testing.assert_equal(run, cs.load("whole/run.nc"))
    assert run.attrs["theory"] == "imposed" or run.attrs["forces"] == "collective"


def test_a_run_cannot_become_collective_as_it_resumes(cli):
    cli(*SIMULATE, "--shape", "2x1", "--beats", 1)
    assert "did not have this model" in cli("simulate", "--resume", "--collective").err


def test_an_imposed_wave_is_measured_as_it_was_given(cli):
    done = cli(*SIMULATE, "--theory", "imposed", "--shape", "4x1", "--wave", "1,0", "--json")
    found = json.loads(done.out)
    wave = found["measured"]
    assert (wave["state"], wave["decay_rate"], found["perturbation"]) == ("locked", None, 0)
    assert wave["k"] == pytest.approx([np.pi / 2, 0])


def test_beads_that_meet_end_the_run_and_its_frames_are_kept(cli):
    cs.write_model(CROWDED, "model.toml")
    options = ("--shape", 2, "--open", "--k", "1.7/0.3,0", "--theory", "imposed")
    done = cli(*SIMULATE, "model.toml", *options, "--beats", 2, "--frames-per-beat", 64)
    assert done.status == 1
    assert "no force of contact" in done.err
    assert RUN in done.err.replace("\\", "/")
    assert 1 < cs.load(RUN).sizes["time"] < 64


def test_filaments_that_cross_get_one_warning(cli, crossing, monkeypatch):
    advance = Stepper.advance
    monkeypatch.setattr(Stepper, "advance", lambda self, most=1: advance(self, most))
    done = cli(*SIMULATE, "model.toml", "--shape", 2, "--open", "--wave", 1, "--beats", 1)
    assert done.status == 0
    assert done.err.count("warning") == done.err.count("filaments cross") == 1
    assert "--theory averaged" not in done.out


def test_analyze_warns_once_of_crossing(cli, crossing, monkeypatch):
    def solved(_, wave):
        return replace(wave, is_searched=True, frequency=1.0, growth=-wave.clearance)

    monkeypatch.setattr(_AffordableWaves, "solved", solved)
    monkeypatch.setattr(analysis, "pumped", lambda *_: Pumped(np.array([1.0, 0])))
    monkeypatch.setattr(analysis, "try_costly_wave", lambda *_: warn(CROSSING, cs.ValidityWarning))
    done = cli("analyze", "model.toml", "--shape", 4, "--resolution", 2)
    assert (done.status, done.err) == (0, f"warning: {CROSSING}\n")
    assert "per cilium" in done.out
    assert "out of range" not in done.out


def test_fit_takes_a_dense_spacing_only_if_collective(cli):
    fit = ("fit", EXAMPLES / "synthetic-track.csv", "--size", 0.3, "--spacing", 1, "--circle")
    assert "--collective" in cli(*fit).err
    assert cli(*fit, "--collective").status == 0
    assert cs.read_model("ciliasym-fit/model.toml").collective
