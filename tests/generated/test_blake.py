import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciliasym.generated.blake import blake_coupling, blake_coupling_scalar, blake_tensor
from tests.generated.references import assert_close, exact_blake

heights = st.floats(0.01, 10)


def test_the_value_on_which_other_programs_agree():
    expected = [
        [0.04383335, 0.01335794, 0.00124628],
        [0.01335794, 0.01971484, 0.00055390],
        [0.01650224, 0.00733433, -0.00021501],
    ]
    np.testing.assert_allclose(blake_tensor(0.9, 0.4, 1.15, 0.85), expected, rtol=0, atol=6e-9)


@given(st.floats(0.01, 10), st.floats(-10, 10), heights, heights)
def test_tensor(x, y, z, z0):
    assert_close(blake_tensor(x, y, z, z0), exact_blake(x, y, z, z0), 1e-13)


@pytest.mark.parametrize("distance", [1e-9, 1, 1e3, 1e9])
@pytest.mark.parametrize("unit", [1e-6, 1])
def test_tensor_and_coupling_keep_their_digits_at_any_distance(distance, unit):
    position = unit * np.array([0.6 * distance, -0.8 * distance, 1.1, 0.7])
    t, s = np.array([0.3, -1.2, 0.8]), np.array([2.0, 0.5, -0.9])
    expected = exact_blake(*position)
    assert_close(blake_tensor(*position), expected, 1e-14)
    assert_close(blake_coupling(*position, *t, *s), t @ expected @ s, 1e-13)


def test_the_scalar_twin_compiles():
    arguments = (0.9, -0.4, 1.15, 0.85, 0.3, -1.2, 0.8, 2.0, 0.5, -0.9)
    expected = np.array(arguments[4:7]) @ exact_blake(*arguments[:4]) @ arguments[7:]
    assert_close(numba.njit(blake_coupling_scalar)(*arguments), expected, 1e-14)
