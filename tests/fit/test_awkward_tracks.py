"""Tracks as experiments give them: short, pointed, drifting, and with frames lost."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._hydrodynamics.reduced.averaged import AveragedSums

EXPORTS = Path(__file__).parents[1] / "files" / "exports"
ANGLES = np.linspace(0, 2 * np.pi, 721)
TIMES = 2.46 * np.arange(150)
PHASES = 2 * np.pi * TIMES / 50
RNG = np.random.default_rng(0)
CIRCLE = np.column_stack([4 * np.cos(PHASES), 10 + 4 * np.sin(PHASES)]) + RNG.normal(
    0, 0.05, (150, 2)
)
A_FIFTH = RNG.permutation(150) < 30


def fit_file(name, **options):
    track = cs.read_track(EXPORTS / name)
    return cs.fit(track.times, track.positions, size=0.5, plane="xz", units=track.units, **options)


def fit_circle(positions, **options):
    return cs.fit(TIMES, positions, size=0.5, plane="xz", circle=True, force_order=0, **options)


def assert_is_the_circle(result):
    found = result.cilium.radius, result.cilium.height, result.period
    assert found == pytest.approx((4, 10, 50), rel=0.005)


def harmonics_of_the_coupling(cilium):
    return AveragedSums(cs.Carpet(cilium, cs.Lattice.square(30))).count


def lost(which, value, positions=CIRCLE):
    return np.where(which[:, None], value, positions)


@pytest.mark.parametrize(("name", "tolerance"), [("dome.csv", 2e-3), ("clean-dome.csv", 1e-5)])
def test_a_dome_with_pointed_ends_is_cheap_to_analyse(name, tolerance):
    result = fit_file(name)
    assert result.converged
    assert result.period == pytest.approx(50, rel=tolerance)
    assert result.cilium.units == cs.Units("um", "ms")
    assert harmonics_of_the_coupling(result.cilium) < 400


def test_a_clean_track_gets_no_needless_harmonics():
    result = fit_file("one-cycle.csv", period=50)
    points = result.cilium.position(ANGLES)
    assert_allclose(np.hypot(points[:, 0] / 4, (points[:, 2] - 10) / 3), 1, atol=2e-3)
    assert max(result.cilium.orbit.harmonics) == 1
    assert max(result.cilium.force) <= 4
    assert result.cilium.free_frequency == pytest.approx(2 * np.pi / 50, rel=1e-12)


def test_one_cycle_needs_its_period():
    with pytest.raises(cs.InputError, match="one beat and its `period`"):
        fit_file("one-cycle.csv")
    with pytest.raises(cs.InputError, match="unseen in one stretch; check the `period`"):
        fit_file("one-cycle.csv", period=5e4)
    with pytest.warns(UserWarning, match="repeats every 50"):
        assert fit_circle(CIRCLE, period=52).period == 52


def test_a_short_noisy_track_stays_above_the_wall():
    result = fit_file("wide-short.csv")
    assert result.period == pytest.approx(66, rel=0.03)
    assert result.cilium.position(ANGLES)[:, 2].min() > 2


def test_an_orbit_that_grazes_the_wall_is_lifted():
    with pytest.warns(UserWarning, match="lifted"):
        result = fit_circle(CIRCLE - (0, 5.8))
    assert 1 / 3 < result.cilium.position(ANGLES)[:, 2].min() < 0.5


def test_a_beat_to_and_fro_is_rounded_and_says_so():
    tilt = 0.8 * np.cos(PHASES[:60])
    arc = 10 * np.column_stack([np.sin(tilt), np.cos(tilt)])
    with pytest.warns(UserWarning, match="almost no area|were rounded") as caught:
        result = cs.fit(TIMES[:60], arc, size=0.5, plane="xz", orbit_order=4, force_order=2)
    assert "almost no area" in str(caught[-1].message)
    assert result.converged
    assert result.residual < 0.15
    assert harmonics_of_the_coupling(result.cilium) < 400


def test_lost_frames_stored_as_zero():
    result = fit_file("lost-as-zero.csv")
    assert_is_the_circle(result)
    assert result.cilium.orbit.is_circle


@pytest.mark.parametrize(
    ("which", "value"),
    [(A_FIFTH, -1e4), (A_FIFTH, (0, 10)), (A_FIFTH, (4, 10)), (TIMES < 75, 0)],
    ids=["far off", "at the centre", "on the orbit", "in one stretch"],
)
def test_a_fifth_of_the_frames_lost_to_a_constant(which, value):
    result = fit_circle(lost(which, value))
    assert_is_the_circle(result)
    assert (result.used == ~which).all()


def test_whole_pixels_are_not_lost_frames():
    assert fit_circle(np.round(2 * CIRCLE) / 2).used.all()


def test_masks_and_nan_are_gaps():
    masked = np.ma.array(lost(A_FIFTH, RNG.normal(10, 0.5, (150, 2))))
    masked[A_FIFTH, 0] = np.ma.masked
    results = fit_circle(masked), fit_circle(lost(A_FIFTH, np.nan))
    assert results[0].cilium == results[1].cilium
    assert (results[0].gaps, results[0].times.tolist()) == (30, TIMES[~A_FIFTH].tolist())
    assert_is_the_circle(results[0])


@pytest.mark.parametrize("power", [1, 3])
def test_drift_is_removed(power):
    drift = np.outer((TIMES / TIMES[-1]) ** power, (24, 7))
    result = fit_circle(lost(A_FIFTH & (TIMES > 0) & (TIMES[-1] > TIMES), 0, CIRCLE + drift))
    assert_is_the_circle(result)
    assert result.drift == pytest.approx(25, rel=0.01)


def test_unlike_beats_keep_their_period_and_raise_a_warning():
    swelling = (CIRCLE - (0, 10)) * (1 + 0.2 * np.sin(PHASES / 3))[:, None] + (0, 10)
    with pytest.warns(UserWarning, match="well above the noise"):
        assert fit_circle(swelling).period == pytest.approx(50, rel=0.005)
