"""Measured phases, and order that is only local."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ciliasym as cs

TIMES = np.arange(240) / 200  # s
OMEGA, K = 2 * np.pi * 23.7, np.array([0.437, -0.291])  # neither fits the grid
GRID = cs.Lattice.square(1.3).sites((20, 17))
SCATTERED = np.random.default_rng(1).uniform(0, 24, (340, 2))
MICRONS = cs.Units("um", "s")


def wave_phases(positions, k=K, times=TIMES, noise=0.0):
    phases = np.add.outer(OMEGA * times, -positions @ k)
    return phases + np.random.default_rng(0).normal(0, noise, phases.shape)


def wrapped(phases):
    return np.angle(np.exp(1j * phases))


def patches(size, side, *, detuning=0.1, noise=0.3):
    """Square patches, each with its own frequency and phase, that do not start at the edge."""
    rng, positions = np.random.default_rng(0), cs.Lattice.square(1).sites((side, side))
    i, j = np.moveaxis((positions + size // 4) // size, -1, 0).astype(int)
    rates, starts = (
        OMEGA * (1 + detuning * rng.uniform(-2, 2, (side, side))),
        rng.random((side,) * 2),
    )
    phases = TIMES[:, None, None] * rates[i, j] + 2 * np.pi * starts[i, j] - positions @ K
    phases += rng.normal(0, noise, phases.shape)
    return cs.observed(wrapped(phases), TIMES, positions), rates[i, j]


@given(st.sampled_from([GRID, SCATTERED]), st.floats(0.3, 2), st.floats(-3, 3), st.floats(0, 0.7))
def test_noisy_wrapped_phases_with_missing_sites_give_the_wave(positions, size, heading, noise):
    k = size * np.array([np.cos(heading), np.sin(heading)])
    phases = wrapped(wave_phases(positions, k, noise=noise))
    phases[:, np.random.default_rng(2).random(positions.shape[:-1]) < 0.1] = np.nan
    wave = cs.measure_wave(cs.observed(phases, TIMES, positions), samples=1)
    assert np.linalg.norm(wave.k - k) < 0.002 * size
    assert wave.frequency == pytest.approx(OMEGA, rel=1e-4)
    assert (wave.state, wave.kind, wave.defects) == ("locked", "travelling", 0)


@pytest.mark.parametrize("form", [wrapped, np.negative, np.float32, np.ndarray.tolist])
def test_whole_turns_are_restored(form):
    truth = wave_phases(GRID, noise=0.6)
    turns = (cs.observed(form(truth), TIMES, GRID)["phase"].values - truth) / (2 * np.pi)
    assert turns == pytest.approx(np.broadcast_to(turns[0].round(), turns.shape), abs=1e-5)


def test_gaps_are_bridged_and_marked():
    times = np.delete(TIMES, np.s_[150:175])
    truth = wave_phases(GRID, times=times, noise=0.3)
    hidden = np.random.default_rng(0).random(truth.shape) < 0.1
    hidden[40:70, :5], hidden[100], hidden[:, 3, 3] = True, True, True
    run = cs.observed(np.ma.array(np.where(hidden, 0, wrapped(truth)), mask=hidden), times, GRID)
    assert (run["seen"].values == ~hidden).all()
    assert np.nanmax(abs((run["phase"] - truth).diff("time"))) < np.pi
    assert cs.measure_wave(run, samples=1).frequency == pytest.approx(OMEGA, rel=1e-4)


def test_a_site_that_is_seldom_seen_is_left_out_with_a_warning():
    phases = wave_phases(GRID)
    phases[20:, 0, 0] = np.nan
    with pytest.warns(UserWarning, match="1 sites are left out"):
        assert cs.observed(phases, TIMES, GRID)["phase"][:, 0, 0].isnull().all()


def test_it_is_stored_like_any_run_and_shown_in_its_units(tmp_path):
    phases = wave_phases(GRID)
    phases[:, 0], phases[5, 5] = np.nan, np.nan
    run = cs.observed(phases, 1e3 * TIMES, 1e3 * GRID, units=cs.Units("nm", "ms"))
    cs.save(run, tmp_path / "run.nc")
    assert cs.load(tmp_path / "run.nc").equals(run)
    wave = cs.measure_wave(cs.load(tmp_path / "run.nc", lazy=True), samples=2)
    assert wave.k == pytest.approx(K / 1e3)
    for text in ("23.7 Hz", "(0.437, -0.291) rad/µm", "11.97 µm", "0 to 1.195 s"):
        assert text in str(wave)
    assert cs.frequency_map(run).attrs["units"] == "rad ms-1"


def test_cilia_that_drift_apart_without_a_slip_are_not_locked():
    phases = wave_phases(GRID, noise=0.3) + np.multiply.outer(TIMES, GRID[..., 0] > 12)
    assert cs.measure_wave(cs.observed(phases, TIMES, GRID), samples=1).state == "modulated"


@pytest.mark.parametrize(("size", "side"), [(4, 32), (6, 48), (12, 60)])
def test_patches_have_their_size_as_coherence_length(size, side):
    run, rates = patches(size, side)
    assert cs.coherence(run).length == pytest.approx(size, rel=0.1)
    assert cs.frequency_map(run).values == pytest.approx(rates, rel=3e-3)


def test_patches_of_one_frequency_show_in_the_correlation_alone():
    found = cs.coherence(patches(5, 40, detuning=0)[0])
    assert (found.length, found.correlation_length) == (None, pytest.approx(5, rel=0.15))


def test_one_wave_is_coherent_throughout_and_independent_cilia_nowhere():
    whole = cs.coherence(cs.observed(wave_phases(SCATTERED, noise=0.5), TIMES, SCATTERED))
    assert (whole.length, whole.correlation_length) == (None, None)
    assert whole.curve["coherence"][:10].values == pytest.approx(np.exp(-2 * 0.5**2), abs=0.02)
    assert "beyond the array" in str(whole)
    assert cs.coherence(patches(1, 16)[0]).length < 1.5


@pytest.mark.parametrize("positions", [GRID, SCATTERED])
def test_the_local_wavevector_of_a_spreading_wave_points_outward(positions):
    spokes = positions - (-6, 10)
    distances = np.linalg.norm(spokes, axis=-1, keepdims=True)
    phases = wave_phases(positions, 0 * K, noise=0.3) - 0.9 * distances[..., 0]
    k = cs.local_wavevector(cs.observed(wrapped(phases), TIMES, positions)).values
    assert np.quantile(np.linalg.norm(k - 0.9 * spokes / distances, axis=-1), 0.9) < 0.07


def test_short_waves_that_meet_each_keep_their_wavevector():
    k = np.where(GRID[..., :1] < 15, (2.2, 0.5), (-1.5, -1.4))
    phases = np.add.outer(OMEGA * TIMES, -np.sum(k * GRID, axis=-1))
    found = cs.local_wavevector(cs.observed(phases, TIMES, GRID)).values
    inside = np.ix_([*range(1, 11), *range(13, 19)], range(1, 16))
    assert found[inside] == pytest.approx(k[inside], abs=1e-5)


PHASES = wave_phases(GRID[:3, :3])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"phases": PHASES.T}, "put time first"),
        ({"phases": np.degrees(wrapped(PHASES))}, "radians"),
        ({"phases": np.degrees(PHASES)}, "radians"),
        ({"phases": PHASES / (2 * np.pi) % 1}, "radians"),
        ({"phases": np.cos(PHASES)}, "brightness"),
        ({"phases": np.exp(1j * PHASES)}, "not real"),
        ({"phases": PHASES * np.nan}, "no site"),
        ({"phases": PHASES + np.inf}, "infinity"),
        ({"times": TIMES[::-1]}, "in order"),
        ({"times": 0.005}, "one time for each"),
        ({"positions": GRID[:3, :3] * (1, 0)}, "place of its own"),
        ({"units": "um"}, "Units"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(cs.InputError, match=message):
        cs.observed(**{"phases": PHASES, "times": TIMES, "positions": GRID[:3, :3]} | changes)
