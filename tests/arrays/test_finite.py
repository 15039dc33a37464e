"""Rates of arrays with open edges: the pair kernel, and convolutions against it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ciliasym as cs
from ciliasym._arrays.array import equation_of
from ciliasym._arrays.dynamics import equation_with
from ciliasym._solvers.chooser import pair_by_pair
from tests.reference import direct
from tests.reference.models import VALUES, carpet
from tests.strategies import carpets, cilia, rngs
from tests.within_tol import assert_within_tol, made, models, tols

FIG2E = cs.preset("fig2e")


def scattered(rng, count):
    sites = FIG2E.lattice.sites((30, 30)).reshape(-1, 2)[:count]
    return sites + rng.uniform(-0.2, 0.2, sites.shape)


def is_threaded(array):
    return equation_of(array).evaluator.compiled is None


def convolves(array):
    return "modes" in str(array)


def assert_equals_pair_kernel(array):
    angles, expected = np.random.default_rng(0).uniform(-7, 7, (2, *array.shape))
    population, layout = array._population, array._layout
    pairs = equation_with(population, layout, pair_by_pair(population.sources, layout))
    pairs.evaluator.evaluate(angles, array.strength.copy(), expected)
    assert_allclose(array.rate(angles), expected, 0, array.tol * array.cilium.omega0)


@pytest.mark.parametrize("name", VALUES)
def test_reference_rates(name):
    known, cilium = VALUES[name]["finite"], carpet(name).cilium
    rates = cs.FiniteArray(cilium, known["positions"]).rate(known["angles"])
    assert_allclose(rates, known["rate"], 0, 1e-12 * cilium.omega0)


@given(cilia() | cilia(circular=False) | models.map(lambda model: model.cilium), rngs)
def test_rates_equal_direct_summation(cilium, rng):
    roots = scattered(rng, rng.integers(1, 20))
    angles = rng.uniform(-100, 100, len(roots))
    expected = direct.finite_rate(cilium, roots, angles)
    rates = made(cs.FiniteArray, cilium, roots).rate(angles)
    assert_allclose(rates, expected, 0, 1e-12 * cilium.omega0)


def test_a_costly_fluid_does_not_send_a_thousand_beads_to_the_mesh():
    cilium = FIG2E.cilium.replace(fluid=cs.Wall(bead_radius=0.03))
    sites = FIG2E.lattice.sites((32, 32)).reshape(-1, 2)
    roots = sites + np.random.default_rng(0).uniform(-0.2, 0.2, sites.shape)
    assert "every pair" in str(cs.FiniteArray(cilium, roots, tol=1e-6))


def test_threaded_pairs_and_strengths_equal_direct_summation():
    rng, cilium = np.random.default_rng(1), FIG2E.cilium
    array, angles = cs.FiniteArray(cilium, scattered(rng, 899), disorder=0.2), rng.normal(size=899)
    assert is_threaded(array)
    position, tangent, speed = direct.geometry(cilium, angles)
    beads = direct.lift(array.positions) + position
    forces = (array.strength * direct.force(cilium, angles))[:, None] * tangent
    expected = array.strength * direct.free_rate(cilium, angles)
    checked = np.r_[0:899:13, 898]
    for i in checked:
        others = np.arange(899) != i
        tensors = direct.blake(beads[i], beads[others])
        expected[i] += np.einsum("a,jab,jb", tangent[i], tensors, forces[others]) / speed[i]
    assert_allclose(array.rate(angles)[checked], expected[checked], 1e-11)


@given(carpets() | models, tols, st.sampled_from([None, 20.3]), rngs)
def test_patches_with_holes_are_within_tol(model, tol, neighbours, rng):
    shape = tuple(rng.integers(56, 64, 2))
    mask, model = rng.random(shape) < 0.9, model.replace(neighbours=neighbours)
    array = cs.FiniteArray.patch(model, shape, mask=mask, tol=tol, disorder=0.1, rng=rng)
    assert convolves(array) or (neighbours and tol < 1e-7)
    assert_array_equal(array.positions, model.lattice.sites(shape)[mask])
    assert_within_tol(array, rng, neighbours=neighbours or np.inf)


@pytest.mark.parametrize(
    ("shape", "threaded"),
    [((20, 18), False), ((90, 70), True), ((1, 3000), True), ((3000, 1), True)],
)
def test_rectangles_and_chains_equal_the_pair_kernel(shape, threaded):
    array = cs.FiniteArray.patch(FIG2E, shape, tol=1e-5)
    assert convolves(array)
    assert is_threaded(array) == threaded
    assert_equals_pair_kernel(array)


@pytest.mark.parametrize("shape", [(40, 45), (2000, 1)])
def test_plain_positions_on_a_lattice_are_noticed(shape):
    rng = np.random.default_rng(2)
    sites = cs.Lattice((0.9, 0.5), (-1.3, 0.4)).sites(shape).reshape(-1, 2) + (31.7, -5.2)  # noqa: RUF005
    roots = rng.permutation(sites)[20:]
    array = cs.FiniteArray(FIG2E.cilium, roots, tol=1e-6)
    assert convolves(array)
    assert array.lattice is None
    assert_equals_pair_kernel(array)
    roots[5, 0] += 1e-7
    assert not convolves(cs.FiniteArray(FIG2E.cilium, roots, tol=1e-6))


def test_a_patch_takes_strengths_by_site():
    strength, mask = np.array([[1, 2], [3, 4]]), [[True, False], [1, 1]]
    array = cs.FiniteArray.patch(FIG2E, (2, 2), mask=mask, strength=strength)
    assert_array_equal(array.strength, [1, 3, 4])


def test_close_cilia_are_refused_only_if_their_beads_can_meet():
    cilium = cs.preset("fig2a").cilium
    side_by_side = np.array([(0, 0), (0, 0.1), (5, 5)])
    expected = direct.finite_rate(cilium, side_by_side, np.arange(3))
    assert_allclose(cs.FiniteArray(cilium, side_by_side).rate(np.arange(3)), expected, 1e-12)
    with pytest.raises(cs.InputError, match="collide"):
        cs.FiniteArray(cilium, [*side_by_side, (5.4, 5)])


@pytest.mark.parametrize(
    ("positions", "message"),
    [
        ([(0, 0), (2, 1), (3, 3), (2, 1)], "positions 1 and 3"),
        (np.zeros((50_000, 2)), "collide"),
        (np.random.default_rng(0).random((50_000, 2)), "collide"),
        ([(0, 0), (1e200, 0)], "positions"),
        ((0, 0), r"\(N, 2\)"),
        (np.empty((0, 2)), r"\(N, 2\)"),
        ([(0, 0, 0)], "last axis"),
        ([(0, np.inf)], "infinity"),
    ],
)
def test_bad_positions(positions, message):
    with pytest.raises(cs.InputError, match=message):
        cs.FiniteArray(FIG2E.cilium, positions)


@pytest.mark.parametrize("mask", [np.zeros((2, 2)), np.ones(4), [[2, 0], [1, 1]], "all"])
def test_bad_masks(mask):
    with pytest.raises(cs.InputError, match="mask"):
        cs.FiniteArray.patch(FIG2E, (2, 2), mask=mask)
