import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import ciliasym as cs
from tests import strategies
from tests.reference import direct, filaments, strokes


def random_points(carpet, rng, count=4):
    return rng.uniform(0, 1, (count, 3)) * (3, 3, 2 * carpet.cilium.height)


def speed_scale(cilium):
    return cilium.force_scale / cilium.viscosity


@given(strategies.carpets(circular=False), strategies.rngs)
def test_flow_equals_direct_summation(carpet, rng):
    cilium, basis = carpet.cilium, carpet.lattice.basis
    angles, points = rng.uniform(0, 7, (3, 2)), random_points(carpet, rng)
    roots = np.indices((3, 2)).reshape(2, -1).T @ basis
    periodic = cs.flow(cs.PeriodicArray(carpet, (3, 2), tol=0.1), angles, points)
    expected = direct.flow(cilium, roots, angles.ravel(), points, [[3], [2]] * basis)
    assert_allclose(periodic, expected, rtol=0, atol=1e-9 * speed_scale(cilium))
    finite = cs.flow(cs.FiniteArray(cilium, roots), angles.ravel(), points[:, None])
    assert_allclose(finite[:, 0], direct.flow(cilium, roots, angles.ravel(), points), atol=1e-13)


def summed(stroke, roots, angles, point, turn=None, images=((0, 0),), weights=(1,)):
    """The flow at one point from cilia of a stroke, or of a list with one for each."""
    total = np.zeros(3)
    for n, (root, angle) in enumerate(zip(roots, angles, strict=True)):
        each = stroke[n] if isinstance(stroke, list) else stroke
        places, forces, _ = strokes.vectors(each, angle, 0 if turn is None else turn[n])
        sources = places + direct.lift(root + np.array(images, float))[:, None]
        tensors = direct.blake(point, sources)
        total += np.einsum("s,smij,mj->i", weights, tensors, forces) / each.viscosity
    return total


@strategies.costly
@given(strategies.strokes(), strategies.strokes(), strategies.rngs)
def test_the_flow_of_turned_and_unlike_strokes_equals_direct_summation(first, second, rng):
    cilia = [first, second.replace(viscosity=first.viscosity), first]
    (angles, turn), roots = rng.uniform(0, 6, (2, 3)), np.array([(0, 0), (1, 0), (2.0, 0)])
    point = rng.uniform(0, 2, 3)
    found = cs.flow(cs.FiniteArray(cilia, roots, turn=turn), angles, point)
    assert_allclose(found, summed(cilia, roots, angles, point, turn), atol=1e-13)

    carpet = cs.Carpet(first, cs.Lattice.square(1))
    found = cs.flow(
        cs.PeriodicArray(carpet, (3, 1), 0.1, turn=turn[:, None]), angles[:, None], point
    )
    expected = summed(first, roots, angles, point, turn, *direct.weighted_sites(np.diag([3, 1])))
    assert_allclose(found, expected, atol=1e-8)


@given(strategies.strokes(), st.tuples(st.integers(-40, 40), st.integers(1, 9), st.integers(0, 6)))
@example(strategies.random_stroke(np.random.default_rng(1)), (0.4, 0.3, 0.5))
@example(strategies.random_stroke(np.random.default_rng(1)), (-31, 9, 6))
def test_the_flow_of_a_chain_equals_direct_summation(stroke, point):
    angles = np.array([1.0, 4.0])
    array = cs.PeriodicArray(cs.Carpet(stroke, cs.Lattice.chain(1.1)), (2, 1), 0.1)
    n = np.arange(-8000, 8001)
    weights = np.where(abs(n) > 4000, 1 / (1 - (4000.5 / 8000.5) ** 2), 1)  # the tail goes as 1/n²
    expected = summed(
        stroke, [(0, 0), (1.1, 0)], angles, point, None, np.outer(n, (2.2, 0)), weights
    )
    assert_allclose(cs.flow(array, angles[:, None], point), expected, rtol=0, atol=1e-11)


def test_a_bead_of_finite_size_makes_the_flow_of_a_sphere():
    cilium = cs.Cilium(0.2, 1, 0.05, fluid=cs.Unbounded(bead_radius=0.1))
    surface = cilium.position(0) + 0.1 * np.array([(1, 0, 0), (0, 0, -1), (0, 0.6, 0.8)])
    found = cs.flow(cs.FiniteArray(cilium, [(0, 0)]), [0], surface)
    assert_allclose(found, [(0, 0, 1 / (6 * np.pi * 0.1))] * 3, atol=1e-13)  # Stokes' law


def test_periodic_flow_from_finite_beads_vanishes_on_the_wall_and_pumps_as_points_do():
    carpet, angles = cs.preset("fig2e"), [[1.0], [2.0]]
    points, beads = (
        cs.flow(cs.PeriodicArray(each, (2, 1), 0.1), angles, [(0.3, 0.2, 0), (0.3, 0.2, 12)])
        for each in (carpet, carpet.replace(fluid=cs.Wall(bead_radius=0.2)))
    )
    assert_allclose(beads, points, atol=1e-9)


def test_neighbours_do_not_cut_the_flow():
    carpet, angles, point = cs.preset("fig2e"), np.ones((3, 3)), (0.5, 0.5, 2)
    cut, whole = (
        cs.flow(cs.PeriodicArray(carpet.replace(neighbours=n), (3, 3), 0.1), angles, point)
        for n in (1, None)
    )
    assert_allclose(cut, whole, rtol=1e-14)
    free = carpet.replace(neighbours=1, fluid=cs.FreeSurface())
    with pytest.raises(cs.InputError, match=r"diverges.*FiniteArray\.patch"):
        cs.flow(cs.PeriodicArray(free, (3, 3), 0.1), angles, point)


@pytest.mark.parametrize("periodic", [True, False])
def test_flow_vanishes_on_the_wall_and_has_no_divergence(periodic):
    carpet, rng = cs.preset("fig2e"), np.random.default_rng(0)
    make = cs.PeriodicArray if periodic else cs.FiniteArray.patch
    array = make(carpet, (4, 3), disorder=0.2)
    angles, points = rng.uniform(0, 7, array.shape), random_points(carpet, rng)
    assert_allclose(cs.flow(array, angles, points * (1, 1, 0)), 0, atol=1e-10)
    ahead, behind = (cs.flow(array, angles, points[:, None] + s * np.eye(3)) for s in (1e-5, -1e-5))
    gradient = (ahead - behind) / 2e-5
    assert np.abs(np.trace(gradient, axis1=1, axis2=2)).max() < 1e-7 * np.abs(gradient).max()


def test_flow_follows_each_driving_strength_and_any_units():
    carpet, angles, points = cs.preset("fig2e"), np.array([[1.0, 2.0]]), np.array([[0.3, 0.4, 0.5]])
    lengths = {"radius": 2e-6, "height": 1e-5, "size": 5e-7, "spacing": 1e-5}
    tiny = carpet.replace(force_scale=1e-12, viscosity=1e-3, **lengths)
    found = cs.flow(cs.PeriodicArray(tiny, (1, 2), strength=[[1, 3]]), angles, 1e-5 * points)
    first, second = (
        direct.flow(carpet.cilium, [(0, j)], angles[0, j : j + 1], points, np.diag([1, 2]))
        for j in (0, 1)
    )
    assert_allclose(found / 1e-4, first + 3 * second, atol=1e-9)


def test_the_mean_flow_of_a_lone_cilium_weights_each_angle_by_its_time():
    cilium, point = cs.preset("fig2e").cilium, np.array([[0.5, 0.6, 1.2]])
    angles = np.arange(64) * np.pi / 32
    flows = [direct.flow(cilium, [(0, 0)], angle[None], point) for angle in angles]
    expected = np.average(flows, axis=0, weights=1 / direct.free_rate(cilium, angles))
    assert_allclose(cs.mean_flow(cs.FiniteArray(cilium, [(0, 0)]), [1], point), expected, atol=1e-9)


@pytest.mark.parametrize(
    ("angles", "points", "message"),
    [
        ([0, 0], [0, 0, 1], "one angle for each cilium"),
        ([0], [0, 0, -1], "behind the wall"),
        ([0], [0.2, 0, 1], "bead's centre"),
        ([0], [1e308, 0, 1], "give nearer points"),
    ],
)
def test_bad_arguments_are_refused(angles, points, message):
    with pytest.raises(ValueError, match=message):
        cs.flow(cs.FiniteArray(cs.preset("fig2a").cilium, [(0, 0)]), angles, points)


def test_a_filaments_flow_is_drawn_in_its_units_with_each_centre_line_turned():
    units = cs.Units("um", "ms")
    filament = cs.Filament(filaments.cone(), filaments.PERIOD, filaments.RADIUS, units=units)
    array = cs.FiniteArray(filament, [(0, 0), (30, 0)], turn=[0, np.pi / 2])
    ax = cs.plot_flow(array, [1, 1], plane="xy", resolution=5, ax=Figure().add_subplot())
    assert (ax.get_xlabel(), ax.child_axes[0].get_ylabel()) == ("x (µm)", "speed (µm/s)")
    first, second = (line.get_xydata() @ (1, 1j) for line in ax.lines[1::2])
    assert_allclose(second, 30 + 1j * first, atol=1e-12)
    assert np.ptp(np.abs(first)) > 1
