import numpy as np
import pytest
import sympy
from hypothesis import given
from numpy.testing import assert_allclose

import ciliasym as cs
from tests import strategies
from tests.reference import direct, paper


def test_blake_agrees_with_other_packages():
    """PyStokes and RigidMultiblobsWall both give these digits."""
    expected = [
        [0.04383335, 0.01335794, 0.00124628],
        [0.01335794, 0.01971484, 0.00055390],
        [0.01650224, 0.00733433, -0.00021501],
    ]
    assert_allclose(cs.blake((0.9, 0.4, 1.15), (0, 0, 0.85)), expected, rtol=0, atol=6e-9)


@given(strategies.rngs)
def test_blake_broadcasts_and_scales(rng):
    target, source = rng.uniform(0, 3, (4, 1, 3)), rng.uniform(0, 3, (5, 3))
    expected = direct.blake(target, source)
    assert_allclose(cs.blake(target, source, viscosity=2), expected / 2, rtol=0, atol=1e-15)
    assert_allclose(cs.blake(1e-90 * target, 1e-90 * source) / 1e90, expected, rtol=0, atol=1e-15)


def test_integers_and_sympy_numbers_are_accepted():
    assert_allclose(cs.blake((1, 2, 3), (0, 0, sympy.S.Half)), direct.blake((1, 2, 3), (0, 0, 0.5)))
    cilium = cs.preset("fig2e").cilium
    assert cs.kernels(cilium, (1, sympy.pi)) == cs.kernels(cilium, (1.0, np.pi))


@pytest.mark.parametrize(
    ("target", "message"),
    [((0, 0, 1), "coincide"), ((0, 0, -1), "behind the wall"), ((0, 1), "3 components")],
)
def test_blake_refuses_points_without_a_flow(target, message):
    with pytest.raises(ValueError, match=message):
        cs.blake(target, (0, 0, 1))


@pytest.mark.parametrize("regularized", [True, False])
@given(strategies.cilia(), strategies.rngs)
def test_kernels_equal_the_printed_ones(regularized, cilium, rng):
    q = rng.normal(0, 1 / cilium.height, (3, 4, 2))
    found = cs.kernels(cilium, q, regularized)
    assert_allclose(found, paper.kernels(cilium, q, regularized), rtol=0, atol=1e-12)


@given(strategies.cilia())
def test_kernels_take_their_mean_over_directions_at_the_origin(cilium):
    ring = 1e-200 * np.exp(2j * np.pi * np.arange(8) / 8)[:, None].view(float)
    expected = np.mean(cs.kernels(cilium, ring), axis=1)
    assert_allclose(cs.kernels(cilium, (0, 0)), expected, rtol=0, atol=1e-13)
