import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from numpy.testing import assert_allclose

import ciliasym as cs
from tests.reference import tracks
from tests.strategies import random_cilium, rngs

FIG2E = cs.preset("fig2e").cilium


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def fitted(true, times, positions, **options):
    names = ("size", "viscosity", "friction", "wall_friction")
    return cs.fit(times, positions, **{name: getattr(true, name) for name in names}, **options)


def sampled(cilium, rng, beats, lead=0):
    positions = tracks.positions(cilium, beats + lead)
    noise = 0.02 * cilium.radius * rng.normal(size=positions.shape)
    return beats * tracks.period(cilium), positions + noise


def assert_recovers(result, true, force=0.1):
    assert result.converged
    assert result.period == pytest.approx(tracks.period(true), rel=0.002)
    assert result.period == pytest.approx(tracks.period(result.cilium), rel=1e-9)
    assert tracks.orbit_size(result.cilium) == pytest.approx(tracks.orbit_size(true), rel=0.02)
    assert tracks.force_error(result.cilium, true) < force


@given(rngs)
def test_noisy_circles_come_back(rng):
    true = random_cilium(rng)
    result = fitted(true, *tracks.noisy_track(true, rng, beats=rng.uniform(3, 12)))
    assert_recovers(result, true)
    assert result.residual == pytest.approx(0.02 * true.radius * np.sqrt(3), rel=0.12)
    assert abs(np.exp(1j * result.cilium.theta) - np.exp(1j * true.theta)) < 0.03
    assert result.cilium.chi == pytest.approx(true.chi, abs=0.02)
    assert result.cilium.height == pytest.approx(true.height, abs=0.02 * true.radius)


@given(rngs)
def test_noisy_bent_orbits_come_back(rng):
    true = random_cilium(rng, circular=False)
    track = tracks.noisy_track(true, rng, beats=rng.uniform(3, 12), samples=200)
    assert_recovers(fitted(true, *track), true, force=0.2)


@pytest.mark.parametrize("orbit", [cs.Orbit.circle(), cs.Orbit.ellipse(0.6)])
def test_an_exact_track_in_si_units_gives_the_very_model(rng, orbit):
    arguments = 4e-6, 6e-6, 1e-6, -2.5, -0.7, {1: (0.1, 0), 2: (0.3, -0.4)}, {1: (0.1, 0.2)}
    true = cs.Cilium(*arguments, 5e-12, 1e-3, orbit=orbit, wall_friction=True)
    times, positions = tracks.noisy_track(true, rng, noise=0)
    found = fitted(true, times + 1e3, positions + np.array([1e-3, -2e-4, 0])).cilium
    for name in ("radius", "height", "theta", "chi", "force_scale"):
        assert getattr(found, name) == pytest.approx(getattr(true, name), rel=1e-4, abs=0)
    assert found.orbit.is_circle == orbit.is_circle
    assert_allclose(list(found.orbit.harmonics.values()), [orbit.harmonics[1]], atol=1e-4)
    assert_allclose(list(found.force.values()), list(true.force.values()), atol=1e-4)


@pytest.mark.parametrize(
    "beats",
    [
        np.arange(120) / 10,
        np.linspace(0, 2, 150),
        np.append(np.linspace(0, 2.2, 100), np.linspace(40.4, 42.5, 100)),
        np.arange(9000) / 30,
    ],
    ids=["ten samples a beat", "two beats", "a long gap", "long"],
)
def test_any_sampling(rng, beats):
    result = fitted(FIG2E, *sampled(FIG2E, rng, rng.permutation(beats)), force_order=2)
    assert_recovers(result, FIG2E)
    assert result.cilium.orbit == cs.Orbit.circle()
    assert (result.jitter, result.used.all()) == (0, True)


@pytest.mark.parametrize(
    "changes",
    [
        {"force": {}},
        {"force": {1: (0.9, 0)}},
        {"chi": np.pi / 2},
        {"orbit": cs.Orbit({1: ((0.5, 0, 0), (0, 0, 0.1)), 2: ((0, 0, 0.6), (0, 1, 0))})},
    ],
    ids=["even", "all but stalling", "level", "second harmonic strongest"],
)
def test_awkward_beats_keep_their_period(rng, changes):
    true = FIG2E.replace(**changes)
    assert_recovers(fitted(true, *tracks.noisy_track(true, rng), force_order=2), true)


def test_a_pointed_figure_of_eight_is_rounded_but_keeps_its_period_and_size(rng):
    orbit = cs.Orbit({1: ((0.5, 0, 0), (0, 0, 0.1)), 2: ((0, 0, 0), (0, 1, 0))})
    true = FIG2E.replace(orbit=orbit)
    result = fitted(true, *tracks.noisy_track(true, rng), orbit_order=5, force_order=2)
    assert result.period == pytest.approx(tracks.period(true), rel=0.002)
    assert tracks.orbit_size(result.cilium) == pytest.approx(tracks.orbit_size(true), rel=0.02)


def test_a_lone_high_harmonic_is_found(rng):
    true = FIG2E.replace(force={9: (0.5, 0)})
    result = fitted(true, *tracks.noisy_track(true, rng), circle=True)
    assert_allclose(result.cilium.force[9], (0.5, 0), atol=0.06)


def test_a_wandering_beat_keeps_its_orbit(rng):
    beats = np.arange(900) / 30
    lead = 0.3 * np.cos(2 * np.pi * beats / 15)
    result = fitted(FIG2E, *sampled(FIG2E, rng, beats, lead), force_order=2)
    assert_recovers(result, FIG2E)
    assert result.jitter == pytest.approx(2 * np.pi * lead.std(), rel=0.05)


def test_tracking_errors_are_left_out(rng):
    times, positions = tracks.noisy_track(FIG2E, rng)
    positions[[7, 100, 200]] += [(1e4, 0, 0), (0, 0.3, 0), (0.2, 0, 0.2)]
    result = fitted(FIG2E, times, positions, force_order=2)
    assert_recovers(result, FIG2E)
    assert np.flatnonzero(~result.used).tolist() == [7, 100, 200]
    assert "3 left out" in str(result)


@pytest.mark.parametrize(
    ("plane", "height", "theta", "chi"),
    [("xz", None, 0, 0), ("YZ", None, 90, 0), ("x-z", 1, 180, 0), ("xy", 1, 0, -90)],
)
def test_two_columns_lie_in_their_plane(rng, plane, height, theta, chi):
    true = FIG2E.replace(theta=0, chi=0)
    times, positions = tracks.noisy_track(true, rng)
    found = fitted(true, times, positions[:, ::2], plane=plane, height=height).cilium
    assert_allclose(np.exp(1j * found.theta), np.exp(1j * np.radians(theta)), atol=1e-12)
    assert found.chi == pytest.approx(np.radians(chi), abs=1e-12)
    assert_allclose([found.radius, found.height], [0.2, 1], rtol=0.01)


def test_given_orders_are_kept_and_a_poor_fit_says_so(rng):
    true = FIG2E.replace(orbit=cs.Orbit.ellipse(0.7))
    track = tracks.noisy_track(true, rng)
    with pytest.warns(UserWarning, match="well above the noise"):
        forced = fitted(true, *track, circle=True, force_order=3)
    assert (forced.cilium.orbit.is_circle, max(forced.cilium.force)) == (True, 3)
    assert "misses part of the beat" in str(forced)
    free = fitted(true, *track, orbit_order=3, force_order=2)
    assert max(free.cilium.orbit.harmonics) == 3
    assert "misses" not in str(free)


@pytest.mark.parametrize(
    ("spoil", "options", "message"),
    [
        (lambda t, x: (t[:10], x[:10]), {}, "too short"),
        (lambda t, x: (t[:60], x[:60]), {}, "too short"),
        (lambda t, x: (t, np.random.default_rng(1).permutation(x)), {}, "not periodic"),
        (lambda t, x: (t, x + t[:, None]), {"remove_drift": False}, "not periodic"),
        (lambda t, x: (t, 2 + np.sin(np.outer(t, [15, 15 * 2**0.5, 0]))), {}, "not periodic"),
        (lambda t, x: (t, 0 * x), {}, "stands still"),
        (lambda t, x: (t, x[:, [2, 2, 2]]), {}, "along a line"),
        (lambda t, x: (t[x[:, 2] > 1], x[x[:, 2] > 1]), {}, "of the beat unseen"),
        (lambda t, x: (t, x - 1), {}, "touches the wall"),
        (lambda t, x: (t, x * np.nan), {}, "NaN"),
        (lambda t, x: (t, x.T), {}, "shape"),
        (lambda t, x: (t, x[:, :2]), {}, "needs its beat plane"),
        (lambda t, x: (t, x[:, :2]), {"plane": "xy"}, "give `height`"),
        (lambda t, x: (t, x[:, :2]), {"plane": "xx"}, "two axes"),
        (lambda t, x: (t, x), {"plane": "xz"}, "two-column"),
        (lambda t, x: (t, x), {"force_order": 17}, "past the limit"),
        (lambda t, x: (t, x), {"circle": True, "orbit_order": 2}, "one or the other"),
        (lambda t, x: (np.tile(t, 700), np.tile(x, (700, 1))), {}, "past the limit"),
    ],
)
def test_what_cannot_be_fitted_says_why(rng, spoil, options, message):
    with pytest.raises(cs.InputError, match=message):
        fitted(FIG2E, *spoil(*tracks.noisy_track(FIG2E, rng)), **options)


@pytest.mark.parametrize(("labels", "plane"), [("zx", "xz"), ("zx", "zx"), ("yzx", None)])
def test_the_labels_of_columns_are_honoured(labels, plane):
    angles = 2 * np.pi * np.arange(12) / 12
    columns = {"x": 4 * np.cos(angles), "y": 0 * angles, "z": 10 + 4 * np.sin(angles)}
    table = xr.Dataset({axis: ("time", columns[axis]) for axis in labels}).to_dataframe()
    options = {"size": 0.5, "period": 2 * np.pi, "circle": True, "force_order": 0}
    assert cs.fit(angles, table, plane=plane, **options).cilium.height == pytest.approx(10, 1e-3)
