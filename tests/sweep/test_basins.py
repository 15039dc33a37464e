import numpy as np
import pytest
import xarray as xr
from scipy.stats import beta

import ciliasym as cs
from ciliasym._sweep import basins as module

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
