"""The exact waves against the simulator, which knows nothing of Newton or Floquet."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

import ciliasym as cs
from tests import strategies


def wave_by_shooting(carpet, shape, k):
    """ω and the sorted Re σ of a periodic orbit of the array, from its monodromy matrix."""
    array, beat = (
        cs.PeriodicArray(carpet, shape, tol=1e-11),
        2 * np.pi / carpet.cilium.free_frequency,
    )

    def rate(_, angles):
        return array.rate(angles.reshape(shape)).ravel()

    def after(angles, period):
        return solve_ivp(rate, (0, period * beat), angles, "DOP853", rtol=1e-13, atol=1e-11).y[
            :, -1
        ]

    # A wave comes back to itself, moved by one site, after one lag between neighbours.
    start, step = array.wave(k).ravel(), np.array(shape) > 1
    lag = (k @ (step @ carpet.lattice.basis)) % (2 * np.pi) / (2 * np.pi)

    def mismatch(unknowns):
        angles = np.append(start[0], unknowns[1:])
        return np.sin(after(angles, lag * unknowns[0]) - np.roll(angles, 1))

    period, *rest = fsolve(mismatch, np.append(1.0, start[1:]), xtol=1e-11)
    angles = np.append(start[0], rest)
    nudges = 1e-4 * np.eye(len(angles))
    monodromy = [(after(angles + x, period) - after(angles - x, period)) / 2e-4 for x in nudges]
    rates = np.log(np.abs(np.linalg.eigvals(monodromy))) / (period * beat)
    return 2 * np.pi / (period * beat), np.sort(rates)


@strategies.costly
@given(strategies.carpets(circular=False, heights=(0.2, 3), amplitude=0.5), strategies.rngs)
def test_frequency_and_decay_rates_match_the_simulated_wave(carpet, rng):
    shape = (5, 1) if rng.integers(2) else (1, 5)
    q = carpet.lattice.wavevectors(shape).reshape(-1, 2)
    k = q[rng.integers(1, 3)]
    frequency, rates = wave_by_shooting(carpet, shape, k)
    tolerance = 1e-8 * carpet.cilium.omega0
    assert cs.dispersion(carpet, k, theory="exact") == pytest.approx(frequency, abs=tolerance)
    found = np.sort(cs.growth_exponent(carpet, k, q, theory="exact").real)
    assert_allclose(found, rates, rtol=0, atol=tolerance)


def test_strong_coupling_is_followed():
    carpet = cs.preset("fig2e").replace(height=5, force={2: (0.2, 0.3)})
    q = carpet.lattice.wavevectors((5, 1)).reshape(-1, 2)
    frequency, rates = wave_by_shooting(carpet, (5, 1), q[1])
    assert cs.dispersion(carpet, q[1], theory="exact") == pytest.approx(frequency, rel=1e-8)
    assert_allclose(
        np.sort(cs.growth_exponent(carpet, q[1], q, theory="exact").real), rates, atol=1e-7
    )


def test_an_instability_where_two_branches_meet_is_found():
    carpet = cs.preset("fig2e").replace(height=2)
    q = carpet.lattice.wavevectors((4, 1)).reshape(-1, 2)
    rates = wave_by_shooting(carpet, (4, 1), q[1])[1]
    assert rates[-1] > 0.3 * carpet.cilium.omega0
    for nudge in (0, 1e-10):  # on a grid, and off it
        found = cs.growth_exponent(carpet, q[1], q + nudge, theory="exact").real
        assert_allclose(np.sort(found)[1:], rates[1:], rtol=0, atol=1e-5)
        assert found.min() == pytest.approx(rates[0], rel=1e-2)  # too damped to difference well
    assert cs.max_growth(carpet, q[1], theory="exact") >= rates[-1] - 1e-5


def test_a_wave_that_cannot_be_found_is_an_error_alone_and_a_flag_in_a_map():
    carpet = cs.preset("fig2a").replace(orbit=cs.Orbit.ellipse(0.05))
    with pytest.raises(cs.ConvergenceError, match=r"at k = .* harmonics would be needed"):
        cs.dispersion(carpet, (1, 0), theory="exact")
    found = cs.stability(carpet, theory="exact", shape=(2, 1))
    assert not (found.converged | found.stable | found.marginal).any()
