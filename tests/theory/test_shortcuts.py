"""Each shortcut of the theories against the plain method, at coupling strengths up to 1."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._hydrodynamics.reduced.averaged import AveragedSums
from ciliasym._model import plane
from ciliasym._theory.exact import floquet, solver
from ciliasym._theory.exact import waves as exact
from ciliasym._theory.exact.floquet import ArraySpectrum
from ciliasym._theory.reduced.waves import AveragedWaves
from ciliasym._theory.search import laplacian
from ciliasym._theory.theories import rough_waves_of, waves_of
from ciliasym._verify.shooting import shoot_wave
from tests import strategies

RESONANT = cs.Carpet(cs.Cilium(0.2, 0.98, 0.11, 0.5, 0.21, {2: (0.56, 0.51)}), cs.Lattice.square(1))
LARGE_BEADS = cs.preset("fig2e").replace(size=0.12)

carpets = st.booleans().flatmap(lambda circle: strategies.strong_carpets(circular=circle))
shapes = st.sampled_from([(4, 2), (3, 2), (4, 3), (2, 2), (1, 5), (6, 1), (3, 3), (2, 1)])


def zone(carpet, shape):
    return carpet.lattice.wavevectors(shape).reshape(-1, 2)


def spectrum(waves, k, q):
    """ω, then σ at each q."""
    return np.append(waves.frequency(k[None]), waves.exponent(np.broadcast_to(k, q.shape), q))


def existing_wave(carpet, shape, rng):
    """A wave of the array. At strong coupling a few have ceased to exist."""
    k = rng.choice(zone(carpet, shape))
    try:
        cs.dispersion(carpet, k, theory="exact")
    except cs.ConvergenceError:
        assume(False)
    return k


@pytest.mark.parametrize(
    ("carpet", "shape", "cell", "crest", "growth"),
    [(RESONANT, (4, 2), (1, 1), (2, 1), 0.1765), (LARGE_BEADS, (4, 3), (3, 0), (0, 1), 0.3756)],
)
def test_a_map_finds_the_resonance_at_the_waves_own_wavevector(carpet, shape, cell, crest, growth):
    found = cs.stability(carpet, theory="exact", shape=shape)
    assert found.growth[cell] / carpet.cilium.omega0 == pytest.approx(growth, abs=1e-4)
    assert not found.stable[cell]
    # The ripple q = k is constant along a crest, so a ring of four cilia can show it.
    ring = cs.PeriodicArray(carpet.replace(lattice=cs.Lattice((1, 0), crest)), (4, 1), tol=1e-10)
    k = carpet.lattice.wavevectors(shape)[cell]
    frequency, *rates = shoot_wave(ring, k)
    assert float(found.growth[cell]) == pytest.approx(max(rates), abs=1e-5 * frequency)


@given(carpets, shapes)
@example(RESONANT, (4, 2))
def test_every_cell_of_an_exact_map_is_the_largest_exponent(carpet, shape):
    with patch.object(exact, "_BATCH", 2):  # so that a small array is screened as a large one is
        found = cs.stability(carpet, theory="exact", shape=shape)
    q = zone(carpet, shape)
    for k, growth in zip(q, found.growth.values.ravel(), strict=True):
        if np.isnan(growth):
            with pytest.raises(cs.ConvergenceError):
                cs.growth_exponent(carpet, k, q[1:], theory="exact")
        else:
            rates = cs.growth_exponent(carpet, k, q[1:], theory="exact").real
            assert growth == pytest.approx(rates.max(), abs=found.tolerance)


@given(carpets, strategies.rngs)
def test_the_bounds_of_the_screen_hold_every_exponent(carpet, rng):
    shape, waves = (8, 6), waves_of(carpet, "exact")
    k, q = existing_wave(carpet, shape, rng), zone(carpet, shape)
    hill = waves._wave(tuple(k)).linearised
    lower, upper = ArraySpectrum(hill, waves._on_array(shape)).growth_bounds(q)
    lower, upper = np.array([lower, upper]) * carpet.cilium.free_frequency
    rates = cs.growth_exponent(carpet, k, q, theory="exact").real
    assert (lower - waves.tolerance <= rates).all()
    assert (rates <= upper + waves.tolerance).all()


def test_the_screen_skips_most_wavevectors_of_a_weak_carpet():
    carpet, shape = cs.preset("fig2e").replace(size=0.01), (12, 12)
    waves, q = waves_of(carpet, "exact"), zone(carpet, shape)
    hill = waves._wave(tuple(q[31])).linearised
    lower, upper = ArraySpectrum(hill, waves._on_array(shape)).growth_bounds(q[1:])
    assert np.mean(upper >= lower.max()) < 0.1


@strategies.costly
@given(carpets, shapes, strategies.rngs)
def test_the_matrices_of_an_array_give_what_lattice_sums_at_each_q_give(carpet, shape, rng):
    k, q = existing_wave(carpet, shape, rng), zone(carpet, shape)
    waves = waves_of(carpet, "exact")
    together = spectrum(waves, k, np.tile(q, (2, 1)))[: len(q) + 1]
    with patch.object(plane, "common_period", return_value=None):
        apart = spectrum(exact.ExactWaves(carpet), k, q)
    assert_allclose(together, apart, rtol=0, atol=waves.tolerance)


@strategies.costly
@given(carpets, shapes, strategies.rngs)
def test_iterating_finds_the_exponent_that_diagonalising_ranks_in_the_middle(carpet, shape, rng):
    k, q = existing_wave(carpet, shape, rng), zone(carpet, shape)
    waves = waves_of(carpet, "exact")
    with patch.object(floquet, "OFF_CENTRE", 0):
        ranked = spectrum(waves, k, q)
    assert_allclose(spectrum(waves, k, q), ranked, rtol=0, atol=waves.tolerance)


@strategies.costly
@given(carpets, shapes, strategies.rngs)
def test_iterating_finds_the_wave_that_turning_up_the_coupling_leads_to(carpet, shape, rng):
    k, waves = existing_wave(carpet, shape, rng)[None], waves_of(carpet, "exact")
    with patch.object(solver, "_iterated", return_value=None):
        followed = exact.ExactWaves(carpet).frequency(k)
    assert_allclose(waves.frequency(k), followed, rtol=0, atol=waves.tolerance)


@pytest.mark.parametrize("theory", ["averaged", "exact"])
@strategies.costly
@given(carpets, strategies.rngs)
def test_more_modes_and_sites_change_nothing_within_the_tolerance(theory, carpet, rng):
    k, q = existing_wave(carpet, (7, 5), rng), rng.normal(0, 1.5, (2, 2))
    if theory == "exact":
        tighter = exact.ExactWaves(carpet, 1e-10)
    else:
        tighter = AveragedWaves(carpet, AveragedSums(carpet, tolerance=1e-10))
    q = np.vstack([q, k, -k])
    expected = spectrum(tighter, k, q)
    for waves in (waves_of(carpet, theory), rough_waves_of(carpet, theory)):
        assert_allclose(spectrum(waves, k, q), expected, rtol=0, atol=waves.tolerance)


@pytest.mark.parametrize("theory", ["averaged", "exact"])
@strategies.costly
@given(carpets, strategies.rngs)
def test_the_search_over_all_q_misses_nothing_that_a_scan_finds(theory, carpet, rng):
    k, q = existing_wave(carpet, (9, 9), rng), zone(carpet, (27, 27))[1:]
    rates = cs.growth_exponent(carpet, k, q, theory=theory).real
    allowed = 100 * waves_of(carpet, theory).tolerance
    growth = cs.max_growth(carpet, k, theory=theory)
    margin = cs.stability_margin(carpet, k, theory=theory)
    assert growth >= rates.max() - allowed
    assert margin <= np.min(-rates / laplacian(carpet.lattice, q)) + allowed
    assert (growth > 0) == (margin < 0)


@pytest.mark.parametrize("theory", ["averaged", "exact"])
@strategies.costly
@given(carpets, st.lists(shapes, min_size=3, max_size=3), strategies.rngs)
def test_what_was_asked_of_a_carpet_before_changes_no_answer(theory, carpet, shapes, rng):
    asked = [(existing_wave(carpet, shape, rng), zone(carpet, shape)) for shape in shapes]
    waves = waves_of(carpet, theory)
    for k, q in asked:
        spectrum(waves, k, q)
    k, q = asked[0]
    fresh = (
        exact.ExactWaves(carpet)
        if theory == "exact"
        else AveragedWaves(carpet, AveragedSums(carpet))
    )
    assert_allclose(
        spectrum(waves, k, q), spectrum(fresh, k, q), rtol=0, atol=waves.tolerance / 100
    )
