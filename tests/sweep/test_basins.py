from unittest import mock

import numpy as np
import pytest
import xarray as xr
from hypothesis import example, given, reject
from hypothesis import strategies as st
from scipy.stats import beta

import ciliasym as cs
from ciliasym._sweep import basins as module
from ciliasym._sweep import random_start as starts
from tests.strategies import costly, strong_carpets, with_strength

CARPET = cs.preset("fig2e")
SMALL = {"shape": (3, 2), "beats": 150}


@pytest.fixture(scope="module")
def found():
    return cs.basins(CARPET, starts=3, confidence=0.9, workers=0, **SMALL)


def test_a_start_can_be_repeated_and_is_counted_under_its_wave(found):
    start = found.isel(start=np.flatnonzero(np.char.startswith(found["ending"].values, "("))[0])
    array = cs.PeriodicArray(CARPET, SMALL["shape"], found.attrs["tol"])
    run = cs.simulate(array, "random", SMALL["beats"], start["run_seed"].item(), tol=array.tol)
    wave = cs.measure_wave(run)
    outcome = found.sel(outcome=start["ending"].item())
    assert (wave.state, wave.order) == ("locked", start["order"])
    miss = CARPET.lattice.fold(wave.k - [outcome["kx"].item(), outcome["ky"].item()])
    np.testing.assert_allclose(miss, 0, atol=1e-9)
    assert outcome["count"] == (found["ending"] == start["ending"]).sum()


def test_starts_lock_only_in_waves_that_theory_calls_stable(found):
    stable = cs.stability(CARPET, theory="averaged", shape=SMALL["shape"])["stable"].values.ravel()
    counts = found["count"].values[: stable.size]
    assert counts[stable].sum() > 0 == counts[~stable].sum()
    assert found["locked_share"] == counts.sum() / 3


@pytest.mark.parametrize(
    ("theory", "size", "beats"), [("exact", 0.05, 1000), ("averaged", 5e-5, 1e6)]
)
def test_a_start_that_stops_early_ends_as_its_whole_run_does(theory, size, beats):
    carpet = CARPET.replace(size=size)
    found = cs.basins(carpet, shape=(3, 2), starts=1, beats=beats, theory=theory, workers=0)
    start, tol = found.isel(start=0), found.attrs["tol"] / 100
    array = cs.PeriodicArray(carpet, (3, 2), tol, theory=theory)
    frames = 8000 / beats
    run = cs.simulate(
        array, "random", beats, start["run_seed"].item(), tol=tol, frames_per_beat=frames
    )
    wave, outcome = cs.measure_wave(run), found.sel(outcome=start["ending"].item())
    assert (wave.state, start["beats_run"].item() < 0.6 * beats) == ("locked", True)
    miss = carpet.lattice.fold(wave.k - [outcome["kx"].item(), outcome["ky"].item()])
    np.testing.assert_allclose(miss, 0, atol=1e-9)
    assert start["frequency"].item() == pytest.approx(wave.frequency, rel=1e-5)
    assert theory == "exact" or run.attrs["evaluations"] < beats / 50


THEORIES = st.sampled_from(["exact", "averaged"])
SHAPES = st.sampled_from([(2, 1), (2, 2), (3, 2)])


@costly
@given(strong_carpets(), SHAPES, THEORIES, st.integers(0, 99))
@example(with_strength(CARPET.replace(height=2), 1), (2, 1), "exact", 0)
def test_a_start_that_stops_locked_stays_so_at_a_tight_tol(carpet, shape, theory, seed):
    """The tight run takes over at the stop, as chaos before it would tell any two runs apart."""
    carpet, beats, tight = carpet.replace(neighbours=1.5), 400, 1e-7
    with mock.patch.object(starts, "measure_wave", wraps=cs.measure_wave) as measured:
        try:
            found = cs.basins(
                carpet, shape=shape, starts=1, beats=beats, rng=seed, theory=theory, workers=0
            )
        except cs.ConvergenceError:  # a reduced theory this far out of range can stall the beat
            reject()
    ending, left = found["ending"].item(), beats - found["beats_run"].item()
    if not ending.startswith("(") or left < 1:
        reject()
    array = cs.PeriodicArray(carpet, shape, tight, theory=theory)
    angles = measured.call_args.args[0]["angle"].values[-1]
    wave = cs.measure_wave(cs.simulate(array, angles, max(left, 50), tol=tight), last=40)
    outcome = found.sel(outcome=ending)
    miss = carpet.lattice.fold(wave.k - [outcome["kx"].item(), outcome["ky"].item()])
    np.testing.assert_allclose(miss, 0, atol=1e-9)
    assert found["order"].item() == pytest.approx(wave.order, abs=0.03)
    pull = cs.coupling_strength(carpet) * carpet.cilium.free_frequency
    assert found["frequency"].item() == pytest.approx(wave.frequency, abs=0.05 * pull)


def test_a_start_does_not_stop_while_it_passes_an_unstable_wave(monkeypatch):
    zone = cs.stability(CARPET, theory="averaged", shape=(3, 2)).stack(wave=("i", "j"))
    unstable = zone.where(zone["growth"] > 0, drop=True).sortby("growth").isel(wave=0)
    k, stepper = (unstable["kx"].item(), unstable["ky"].item()), starts.Stepper
    beats = 2 / unstable["growth"].item() * CARPET.cilium.free_frequency / (2 * np.pi)
    monkeypatch.setattr(
        starts,
        "Stepper",
        lambda array, _, *rest, **more: stepper(array, array.wave(k), *rest, **more),
    )
    monkeypatch.setattr(starts, "_is_at_rest", lambda patterns, _: len(patterns) == 3)
    found = cs.basins(CARPET, shape=(3, 2), starts=1, beats=beats, theory="averaged", workers=0)
    assert found["beats_run"].item() == pytest.approx(beats, rel=1e-2)


@costly
@given(strong_carpets(), st.permutations(range(4)))
def test_a_shared_array_is_the_one_that_was_asked_for(carpet, order):
    asked = [carpet.replace(neighbours=1.5), (2, 2), 1e-4, "exact"]
    others = [asked[0].replace(B2=0.01), (2, 1), 1e-6, "averaged"]
    for place in order:
        starts.shared_array(*asked)
        asked[place] = others[place]
        shared, fresh = starts.shared_array(*asked), cs.PeriodicArray(*asked[:3], theory=asked[3])
        angles = np.arange(fresh.strength.size).reshape(fresh.shape)
        assert shared.tol == fresh.tol
        np.testing.assert_allclose(shared.rate(angles), fresh.rate(angles), rtol=1e-12)


def test_a_chain_has_basins_along_its_one_direction():
    chain = cs.Carpet(CARPET.cilium, cs.Lattice.chain(1))
    found = cs.basins(chain, starts=2, beats=3000, theory="averaged", workers=0)
    stable = cs.stability(chain, theory="averaged", shape=(11, 1))["stable"].values.ravel()
    assert found.attrs["shape"] == (11, 1)
    assert found["count"].values[:11][stable].sum() == 2


def test_a_theory_out_of_its_range_warns_once():
    dense = cs.Carpet(cs.Cilium(0.2, 1, 0.25), cs.Lattice.square(1))
    with pytest.warns(cs.ValidityWarning) as caught:
        cs.basins(dense, shape=(2, 2), starts=2, beats=1, theory="leading", workers=0)
    assert len(caught) == 1


def test_intervals_are_those_of_clopper_and_pearson(found):
    count = found["count"].values
    assert count.sum() == 3
    np.testing.assert_allclose(found["share"], count / 3)
    low = np.where(count > 0, beta.ppf(0.05, count, 4 - count), 0)
    high = np.where(count < 3, beta.ppf(0.95, count + 1, 3 - count), 1)
    np.testing.assert_allclose([found["low"], found["high"]], [low, high], atol=1e-9)


def test_basins_can_be_swept_and_saved(found, tmp_path):
    def shares(carpet):
        return cs.basins(carpet, starts=1, **SMALL)

    swept = cs.sweep(shares, CARPET, {"height": [1, 0.1]}, workers=0)
    assert swept["share"].dims == ("height", "outcome")
    assert swept["failed"].values.tolist() == [False, True]
    np.testing.assert_equal(swept["order"].values[0], found["order"].values[:1])
    cs.save(found, tmp_path / "basins.nc")
    xr.testing.assert_equal(cs.load(tmp_path / "basins.nc"), found)


def test_a_failed_start_stays_in_the_count(monkeypatch):
    endings = ["disordered", "disordered", "(-1, 1)"]

    def scripted(carpet, seed, **settings):
        return {"ending": endings.pop(), "order": 0.0, "frequency": 1.0, "beats_run": 1.0}

    monkeypatch.setattr(module, "random_start", scripted)
    result = cs.basins(CARPET, starts=4, workers=0, **SMALL)
    shares = result["share"].sel(outcome=["disordered", "(-1, 1)", "failed"])
    assert shares.values.tolist() == [0.5, 0.25, 0.25]
    assert (result["commonest"], result["locked_share"]) == ("disordered", 0.25)
    assert "IndexError" in result["reason"].values[3]
    with pytest.raises(cs.ConvergenceError, match="every start failed"):
        cs.basins(CARPET, starts=2, workers=0, **SMALL)


@pytest.mark.parametrize(
    "bad",
    [
        {"shape": (1, 1)},
        {"shape": (10**4, 10**4)},
        {"starts": 0},
        {"starts": 10**9},
        {"beats": -1},
        {"confidence": 95},
        {"rng": -1},
        {"tol": 5},
        {"theory": "avraged"},
    ],
)
def test_bad_settings_are_refused(bad):
    with pytest.raises(cs.InputError):
        cs.basins(CARPET, **bad)
