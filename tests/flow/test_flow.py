import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import ciliasym as cs
from tests import strategies
from tests.reference import direct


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
        ([0, 0], [0, 0, 1], "one for each cilium"),
        ([0], [0, 0, -1], "behind the wall"),
        ([0], [0.2, 0, 1], "bead's centre"),
    ],
)
def test_bad_arguments_are_refused(angles, points, message):
    with pytest.raises(ValueError, match=message):
        cs.flow(cs.FiniteArray(cs.preset("fig2a").cilium, [(0, 0)]), angles, points)
