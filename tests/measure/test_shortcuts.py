"""Each shortcut of the measurements, against a sum over everything."""

import json
from unittest import mock

import numpy as np
import pytest
import sympy as sp
from hypothesis import example, given
from hypothesis import strategies as st

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym._arrays.description import RunDescription
from ciliasym._measure import coherence
from ciliasym._measure.coupling import _pair_rates
from ciliasym._measure.sites import OpenSites, RingSites
from ciliasym._model.description import describe
from tests.measure.made_runs import BEAT, CARPET, FREQUENCY, made_run, travelling
from tests.strategies import cilia, costly, random_lattice, rngs

noises = st.floats(0, 1.2)


def power(patterns, places, k):
    """The mean square order of the frames `patterns`, for each of the wavevectors `k`."""
    sums = np.exp(1j * patterns) @ np.exp(1j * places @ np.atleast_2d(k).T)
    return np.mean(abs(sums / len(places)) ** 2, axis=0)


def two_waves(rng, places, wavevectors, noise):
    """Three frames of a noisy wave, of which a random part follows another wave."""
    is_other = places[:, 0] > rng.uniform(places[:, 0].min(), places[:, 0].max())
    lags = np.where(is_other, *(wavevectors @ places.T))
    return rng.normal(0, noise, (3, len(places))) + rng.uniform(0, 6, (3, 1)) * is_other - lags


@given(rngs, st.sampled_from(["patch", "holes", "jittered", "scattered", "row"]), noises)
def test_the_search_for_k_finds_the_highest_peak_of_a_fine_grid(rng, layout, noise):
    shape = (rng.integers(4, 30), 1) if layout == "row" else rng.integers(3, 9, 2)
    places = random_lattice(rng).sites(shape).reshape(-1, 2)
    if layout == "holes":
        places = rng.permutation(places)[: 2 * len(places) // 3]
    elif layout != "patch":
        jitter = rng.uniform(-1, 1, places.shape) * (2 if layout == "scattered" else 0.15)
        places = places + (jitter[:, :1] * places[1] if layout == "row" else jitter)
    sites = OpenSites(places)
    grid = np.stack(np.meshgrid(*[np.linspace(-np.pi, np.pi, 121)] * 2), -1).reshape(-1, 2)
    grid = grid[np.hypot(*grid.T) <= np.pi] / sites.spacing
    patterns = two_waves(rng, places, rng.choice(grid, 2), noise)
    found = power(patterns, places, sites.dominant(patterns))[0]
    assert found >= 0.96 * power(patterns, places, grid).max()


@given(rngs, st.integers(5, 60), noises)
def test_the_search_on_an_uneven_ring_finds_the_highest_winding_number(rng, count, noise):
    bearings = 2 * np.pi * (np.arange(count) + rng.uniform(-0.1, 0.1, count)) / count
    sites = RingSites.through(np.column_stack([np.cos(bearings), np.sin(bearings)]))
    windings = np.outer(count // 2 - np.arange(count), (1, 0))
    patterns = two_waves(rng, sites.coordinates, rng.choice(windings, 2), noise)
    found = power(patterns, sites.coordinates, sites.dominant(patterns))[0]
    assert found >= 0.96 * power(patterns, sites.coordinates, windings).max()


@given(st.integers(40, 500), st.floats(0, 0.5), st.floats(0, 1), st.floats(0.01, 0.5))
@example(240, 0.5, 0, 0.1)  # evenly spread frames would all meet the beat at one moment
@example(480, 0, 1, 0.5)  # and here the swell
def test_the_order_of_some_frames_is_that_of_all(beats, wobble, swell, per_beat):
    def extra(t, r):
        return swell * np.cos(2 * np.pi * per_beat * t / BEAT) * np.cos(np.pi * r[..., 1])

    sites = CARPET.lattice.sites((4, 4))
    phase_at = travelling((np.pi, 0), extra, wobble=wobble, frequency=2 * np.pi / BEAT)
    run = made_run(sites, phase_at, beats=beats)
    wave = cs.measure_wave(run, samples=1)
    offsets = run["phase"].sel(time=slice(*wave.window)).values + sites @ wave.k
    order = abs(np.exp(1j * offsets).mean(axis=(1, 2)))
    assert wave.order == pytest.approx(order.mean(), abs=0.5 * order.std() + 1e-12)


def patchy_run(rng, side, patch, noise):
    """Square patches, each with a frequency of its own, for 600 frames."""
    sites, times = CARPET.lattice.sites((side, side)), np.arange(600) / 4
    cells = (sites // patch).astype(int)
    rates = FREQUENCY / 2 + rng.uniform(-0.7, 0.7, (side, side))[cells[..., 0], cells[..., 1]]
    phases = rates * times[:, None, None] - sites @ rng.uniform(-1, 1, 2)
    return cs.observed(phases + rng.normal(0, noise, phases.shape), times, sites)


@costly
@given(rngs, st.integers(3, 9), st.floats(0, 0.5))
def test_the_coherence_of_some_frames_and_sites_is_that_of_all(rng, patch, noise):
    run = patchy_run(rng, 36, patch, noise)
    found, signals = cs.coherence(run), np.exp(1j * run["phase"].values)
    rows = np.concatenate([signals, signals.transpose(0, 2, 1)], axis=2)
    squares = abs(np.mean(rows[:, 1:] * rows[:, :-1].conj(), axis=0)) ** 2
    assert found.curve["coherence"][0] == pytest.approx(squares.mean(), abs=0.02)
    with mock.patch.multiple(coherence, _MOST_FRAMES=10**6, _MOST_CENTRES=10**6):
        whole = cs.coherence(run)
    assert found.length == pytest.approx(whole.length, rel=0.03)


@given(rngs, st.floats(0, 0.5))
def test_the_local_wavevector_of_some_frames_is_that_of_all(rng, noise):
    run = patchy_run(rng, 6, 6, noise)
    with mock.patch("ciliasym._measure.maps._MOST_FRAMES", 10**6):
        whole = cs.local_wavevector(run)
    np.testing.assert_allclose(cs.local_wavevector(run), whole, rtol=0, atol=0.3 * noise + 1e-4)


CHANGES = {
    "radius": 0.05,
    "height": 2.2,
    "size": 0.005,
    "theta": 1,
    "chi": 1,
    "force": {2: (0.1, 0.2)},
    "friction": {1: (0.1, 0.2)},
    "force_scale": 3,
    "viscosity": 3,
    "orbit": cs.Orbit.ellipse(0.7),
    "wall_friction": True,
    "stiffness": 500,
    "fluid": cs.Unbounded(),
}


@costly
@given(cilia(heights=(0.6, 2.0)))
def test_the_kept_rates_of_a_pair_follow_every_argument(cilium):
    links = np.array([[1.0, 0.3]])
    asked = [(cilium.replace(**{name: value}), links) for name, value in CHANGES.items()]
    for other, separations in [*asked, (cilium, 2 * links)]:
        _pair_rates(cilium, links.tobytes())
        key = other, separations.tobytes()
        np.testing.assert_allclose(_pair_rates(*key), _pair_rates.__wrapped__(*key), rtol=1e-9)


def test_nothing_is_kept_for_a_fluid_whose_name_gets_a_new_formula():
    gap = sp.Matrix([sym.x, sym.y, sym.z - sym.z0])
    r = sp.sqrt(gap.dot(gap))
    tensor, rates = (sp.eye(3) + gap * gap.T / r**2) / (8 * sp.pi * r), []
    for factor in (1, 2):
        fluid = cs.Fluid.from_tensor(factor * tensor, name="renamed")
        unlike = [CARPET.cilium.replace(fluid=fluid, chi=chi) for chi in (0, 0.1)]
        by_name = [describe(each, fingerprint=False) for each in unlike]
        for model, expected in ((by_name, unlike), (by_name[0], unlike[:1])):
            stored = {"model": json.dumps(model), "boundary": "open"}
            assert list(RunDescription.from_attributes(stored).cilia) == expected
        rates.append(_pair_rates(unlike[0], np.array([1.0, 0]).tobytes()))
    np.testing.assert_allclose(rates[1], 2 * rates[0], rtol=1e-9)
