import mpmath as mp
import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciliasym.generated import beat
from tests.generated.references import assert_close

angles = st.floats(-7, 7)


@given(angles, angles)
def test_orbit_frame(theta, chi):
    c, b = [mp.cos(theta), mp.sin(theta), 0], [-mp.sin(theta), mp.cos(theta), 0]
    u = [-mp.sin(chi) * b[0], -mp.sin(chi) * b[1], mp.cos(chi)]
    c, u = np.array([c, u], dtype=float)
    assert_close(beat.orbit_frame(theta, chi), [c, u, np.cross(c, u)], 1e-15)


def test_the_friction_scale_is_that_of_a_stokes_sphere_of_the_bead_radius():
    assert beat.friction_scale(3e-3, 5e-7) == pytest.approx(float(4 * mp.pi * 15e-10), 1e-15, 0)
    assert 6 * np.pi * 3 * beat.bead_radius(0.7) == pytest.approx(4 * np.pi * 3 * 0.7, 1e-15)


def test_stokes_mobility():
    assert beat.stokes_mobility(0.7) == pytest.approx(1 / (6 * np.pi * 0.7), 1e-15)


def test_the_drag_balances_the_force():
    force, friction, speed, flow = 1.7, 0.6, 0.2, -0.4
    for angle_rate in (beat.angle_rate, numba.njit(beat.angle_rate_scalar)):
        velocity = speed * angle_rate(force, friction, speed, flow)
        assert friction * (velocity - flow) == pytest.approx(force, 1e-14)
