import numba
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import ciliasym as cs
from ciliasym._model.fluid import green_of
from ciliasym.generated.fluids.wall.green import coupling as blake_coupling
from ciliasym.generated.fluids.wall.green import tensor as blake_tensor
from tests.generated.references import KINDS, assert_close, exact_blake, exact_tensor

heights = st.floats(0.01, 10)


def test_the_value_on_which_other_programs_agree():
    expected = [
        [0.04383335, 0.01335794, 0.00124628],
        [0.01335794, 0.01971484, 0.00055390],
        [0.01650224, 0.00733433, -0.00021501],
    ]
    np.testing.assert_allclose(blake_tensor(0.9, 0.4, 1.15, 0.85), expected, rtol=0, atol=6e-9)


@given(st.floats(0.01, 10), st.floats(-10, 10), heights, heights)
@example(0.01, 0, 10, 0.01)
def test_tensor(x, y, z, z0):
    # Rounding errs in proportion to the terms, which go as 1/d − 1/d′. Straight above a source
    # near the wall they cancel, and G is smaller than they are by z0/z.
    direct, image = np.hypot.reduce([[x, y, z - z0], [x, y, z + z0]], axis=1)
    terms = 4 * z * z0 / (8 * np.pi * direct * image * (direct + image))
    error = abs(blake_tensor(x, y, z, z0) - exact_blake(x, y, z, z0)).max()
    assert error <= 32 * np.finfo(float).eps * terms


@pytest.mark.parametrize("distance", [1e-9, 1, 1e3, 1e9])
@pytest.mark.parametrize("unit", [1e-6, 1])
def test_tensor_and_coupling_keep_their_digits_at_any_distance(distance, unit):
    position = unit * np.array([0.6 * distance, -0.8 * distance, 1.1, 0.7])
    t, s = np.array([0.3, -1.2, 0.8]), np.array([2.0, 0.5, -0.9])
    expected = exact_blake(*position)
    assert_close(blake_tensor(*position), expected, 1e-14)
    assert_close(blake_coupling(*position, *t, *s), t @ expected @ s, 1e-13)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("bead_radius", [0, 0.3])
@pytest.mark.parametrize("distance", [1, 1e7])
def test_every_form_of_every_fluid(kind, bead_radius, distance):
    green, place = green_of(getattr(cs, kind)(bead_radius)), (0.9 * distance, -0.4, 1.15, 0.85)
    t, s = np.array([0.3, -1.2, 0.8]), np.array([2.0, 0.5, -0.9])
    expected, last = exact_tensor(kind, *place, bead_radius, bead_radius), green.parameters
    assert_close(green.tensor(*place), expected, 1e-14)
    assert_close(green.tensor_scalar(*place, *last), expected.ravel(), 1e-14)
    for flow in (green.flow(*place, *s), green.formulas("green").flow_scalar(*place, *s, *last)):
        assert_close(flow, expected @ s, 1e-14)
    for value in (green.coupling(*place, *t, *s), green.coupling_scalar(*place, *t, *s, *last)):
        assert_close(value, t @ expected @ s, 1e-13)
    assert_close(green.at_points.tensor(*place), exact_tensor(kind, *place, 0, bead_radius), 1e-14)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("bead_radius", [0, 0.3])
def test_a_bead_feels_its_own_images(kind, bead_radius):
    green = green_of(getattr(cs, kind)(bead_radius))
    images = exact_tensor(kind, 0, 0, 1.3, 1.3, bead_radius, bead_radius, direct=0)
    formula, numbers = green.mobility_formula(0.3)
    for own in (green.self_mobility(1.3), formula(1.3, numbers)):
        assert_close(own, images.diagonal()[::2], 1e-15)
    tangent = np.array([0.48, 0.64, 0.6])
    mobility = tangent @ exact_tensor(kind, 0, 0, 1.3, 1.3, 0, 0, direct=0) @ tangent
    for friction in (green.friction, green.point_forces.formulas("green").friction_scalar):
        assert_close(1 / friction(0.9, 2.0, 1.3, 0.6), 1 / 0.9 + mobility / 2, 1e-15)


def test_the_scalar_twin_compiles():
    green = green_of(cs.Wall(0.2))
    arguments = (0.9, -0.4, 1.15, 0.85, 0.3, -1.2, 0.8, 2.0, 0.5, -0.9)
    compiled = numba.njit(green.coupling_scalar)
    assert_close(compiled(*arguments, *green.parameters), green.coupling(*arguments), 1e-14)
