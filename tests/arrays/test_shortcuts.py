"""The mesh, the screens for contact and the caches, each against the plain method."""

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import KDTree

import ciliasym as cs
from ciliasym._solvers.lattice_fft.plan import _sampled_sites
from ciliasym._stepping.adams import _conversion_table
from tests.reference import arrays, direct
from tests.strategies import carpets, cilia, costly, lattices, rngs, strong_carpets
from tests.within_tol import (
    assert_within_tol,
    made,
    models,
    strong_chains,
    tols,
)


@costly
@given(models, tols, rngs)
def test_the_mesh_keeps_scattered_cilia_within_tol(model, tol, rng):
    sites = model.lattice.sites((40 - 4 * round(np.log10(tol)),) * 2).reshape(-1, 2)
    roots = sites + rng.uniform(-0.02, 0.02, sites.shape)
    array = made(cs.FiniteArray, model.cilium, roots, tol=tol, polarity_disorder=0.02, disorder=0.1)
    assert "mesh" in str(array)
    assert_within_tol(array, rng)


@costly
@given(models, tols, rngs)
def test_the_mesh_keeps_a_turned_box_within_tol(model, tol, rng):
    array = made(cs.PeriodicArray, model, (2, 1), tol, polarity_disorder=0.3, rng=rng)
    images, weights = direct.weighted_sites(model.lattice.basis * [[2], [1]])
    assert "mesh" in str(array)
    assert_within_tol(array, rng, 1e-9, images=images, weights=weights)


TALL = cs.Carpet(cs.Cilium(0.2, 40, 0.00375), cs.Lattice.square(1))  # far sites make most flow


@costly
@given(models, st.sampled_from([1e-12, 1e-11, 1e-10, 1e-9]), rngs)
@example(TALL, 0.007, np.random.default_rng(0))
@example(TALL, 0.015, np.random.default_rng(0))
def test_the_mesh_and_the_convolution_agree_past_the_reach_of_direct_sums(model, tol, rng):
    mesh = cs.PeriodicArray(model, (2, 1), tol, turn=[[0], [2 * np.pi]])
    convolution = cs.PeriodicArray(model, (2, 1), min(tol, 1e-9))
    assert ("mesh" in str(mesh), "modes" in str(convolution)) == (True, True)
    for angles in [rng.uniform(-7, 7, (2, 1)), *np.arange(0, 6, 0.4)[:, None, None] + [[0], [0]]]:
        assert_allclose(mesh.rate(angles), convolution.rate(angles), 0, tol * model.cilium.omega0)


@pytest.mark.parametrize("polarity_disorder", [0, 0.3])
@costly
@given(strong_chains(circular=False), tols, st.integers(2, 3), rngs)
def test_a_periodic_chain_is_within_tol(polarity_disorder, model, tol, count, rng):
    array = made(cs.PeriodicArray, model, (count, 1), tol, polarity_disorder=polarity_disorder)
    images, weights = arrays.chain_images((count, 0))
    assert_within_tol(array, rng, images=images, weights=weights)


@costly
@given(models, tols, st.floats(-3.5, -1), rngs)
def test_positions_all_but_on_a_lattice_are_within_tol(model, tol, digits, rng):
    """They miss their sites by a little less, or a little more, than is let pass."""
    sites = model.lattice.sites((45, 45)).reshape(-1, 2)
    misses = 10**digits * tol * model.cilium.size * rng.choice([-1, 1], sites.shape)
    assert_within_tol(made(cs.FiniteArray, model.cilium, sites + misses, tol=tol), rng)


@costly
@given(strong_carpets(), st.floats(-2.5, -1), tols, rngs)
def test_the_tables_of_a_pointed_beat_are_within_tol_at_its_ends(model, width, tol, rng):
    orbit = cs.Orbit({1: [[1, 0, 0], [0, 10**width, 0]]})
    array = made(lambda: cs.FiniteArray.patch(model.replace(orbit=orbit), (30, 30), tol=tol))
    angles = np.pi * rng.integers(-2, 3, 900) + 10**width * rng.normal(0, 2, 900)
    chosen, cilium = np.arange(0, 900, 31), array.cilium
    errors = array.rate(angles)[chosen] - arrays.rates_at(array, angles, chosen)
    scales = np.maximum(cilium.omega0, direct.free_rate(cilium, angles[chosen]) / 10)
    assert np.abs(errors / scales).max() < tol


def least_gap(first, second, separation, turns):
    """Between the centres of two beads, over all their angles. It is up to 0.002 too large."""
    angles = np.linspace(0, 2 * np.pi, 300)
    here, there = (
        direct.geometry(cilium.replace(theta=cilium.theta + turn), angles)[0]
        for cilium, turn in zip((first, second), turns, strict=True)
    )
    return KDTree(here).query(there + np.append(separation, 0))[0].min()


def refuses(make, *arguments, **options):
    try:
        make(*arguments, **options)
    except cs.InputError as error:
        assert "collide" in str(error)
        return True
    return False


@given(cilia(circular=False, heights=(0.9, 1.1)), st.booleans(), rngs)
def test_two_cilia_are_refused_just_if_their_beads_can_meet(first, alike, rng):
    """The unlike are among others that stand nearer, and pass over each other."""
    second = first if alike else first.replace(radius=0.15, chi=rng.uniform(-1, 1), size=0.08)
    turns = np.full(2, 0.7) if alike else rng.uniform(-3, 3, 2)
    direction = np.exp(1j * rng.uniform(0, 7, 1)).view(float)
    diameter, above = 2 / 3 * (first.size + second.size), first.replace(height=3)
    others = [] if alike else [(above, (5, 5), 0), (first, (5, 5.001), 0)]

    def gap_at(distance):
        return least_gap(first, second, distance * direction, turns) - diameter

    def is_refused(distance):
        pair = (first, (0, 0), turns[0]), (second, distance * direction, turns[1])
        return refuses(cs.FiniteArray, *map(list, zip(*others, *pair, strict=True)))

    distance = 0.7
    while distance > 0 and (gap := gap_at(distance)) > 0.004:
        distance -= gap - 0.003  # no gap closes faster than the roots near
    assume(distance > 0.01 and gap_at(distance - 0.01) < 0)
    assert (is_refused(distance), is_refused(distance - 0.01)) == (False, True)


@given(lattices(), rngs)
def test_a_turned_box_is_refused_just_if_a_bead_can_meet_any_image(lattice, rng):
    cilium = cs.Cilium(0.62 * lattice.spacing, 2, 0.09, chi=0.2, theta=rng.uniform(-3, 3))
    carpet, turn = made(cs.Carpet, cilium, lattice, lattice.spacing), rng.uniform(-3, 3, (3, 1))
    gaps = [
        least_gap(cilium, cilium, (i, j) @ lattice.basis, turn[[own, (own + i) % 3], 0])
        for own in range(3)
        for i, j in [(1, 0), (0, 1), (1, 1), (1, -1), (2, 1), (2, -1), (1, 2), (1, -2)]
    ]
    gap = min(gaps) - 4 / 3 * cilium.size
    assume(not 0 <= gap <= 0.01)
    assert refuses(cs.PeriodicArray, carpet, (3, 1), turn=turn) == (gap < 0)


CHANGES = {
    "height": 4,
    "force": {2: (0.1, -0.4)},
    "fluid": cs.Wall(bead_radius=0.05),
    "lattice": cs.Lattice.triangular(1.5),
    "neighbours": 9.5,
}


@settings(max_examples=settings().max_examples // 4)
@given(carpets(heights=(0.6, 3)), tols, st.permutations(list(CHANGES)))
def test_a_run_owes_nothing_to_the_array_before(first, tol, names):
    """Each carpet differs in one thing from the one before, whose tables are still cached."""

    def end(carpet):
        return cs.simulate(cs.PeriodicArray(carpet, (3, 2), tol), beats=0.1)["angle"][-1]

    carpet, _ = first, end(first)
    for name in names:
        carpet = carpet.replace(**{name: CHANGES[name]})
        after_another = end(carpet)
        _sampled_sites.cache_clear()
        _conversion_table.cache_clear()
        assert_array_equal(after_another, end(carpet))


@costly
@given(strong_carpets(), tols, rngs)
@example(cs.preset("fig2f"), 1e-10, np.random.default_rng(0))
def test_sites_given_to_a_few_digits_are_within_tol(model, tol, rng):
    sites = model.lattice.sites((40, 40)).reshape(-1, 2).round(7)
    assert_within_tol(cs.FiniteArray.on_sites(model, sites, tol=tol), rng)
