"""A body that ciliasym has never met, defined here alone and simulated on both arrays.

It is a level rotor with a bead at each end, on a spring that lets it rise and sink. Its two
coordinates are its angle and its lift.
"""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import ciliasym as cs
from ciliasym._model.body import Body
from ciliasym._model.description import KINDS
from ciliasym._model.fluid import green_of
from ciliasym._model.phase_reduction import reduced_stroke
from ciliasym._model.stroke.kind import AnyCilium
from tests.reference import direct


def rotor_point(m, profile, constants, displacement, strength):
    cos, sin, push, heave = profile[0], profile[1], profile[2], profile[3]
    arm, height, stiffness, end = constants[0], constants[1], constants[2], 1 - 2 * m
    upward = strength * heave - stiffness * displacement[0]
    return (
        (end * arm * cos, end * arm * sin, height + displacement[0]),
        (-end * strength * push * sin, end * strength * push * cos, upward),
        ((-end * sin / (2 * arm), 0.0), (end * cos / (2 * arm), 0.0), (0.0, 0.5)),
    )


def rotor_rates(profile, constants, displacement, drive):
    arm, stiffness, drag = constants[0], constants[2], constants[3]
    rising = (drive * profile[3] - stiffness * displacement[0]) / drag
    return (drive * profile[2] / (drag * arm), rising), (stiffness / drag,)


def rotor_profile(angle):
    return [np.cos(angle), np.sin(angle), 1 + 0.3 * np.sin(2 * angle), 0.4 * np.cos(angle)]


@dataclass(frozen=True)
class Rotor(AnyCilium):
    arm: float = 0.2
    height: float = 0.8
    stiffness: float = 4.0
    drag: float = 0.6
    viscosity: float = 1.0
    theta: float = 0.0
    fluid: cs.Fluid = cs.Wall()  # noqa: RUF009
    units: None = None

    def _make_body(self):
        constants = self.arm, self.height, self.stiffness, self.drag
        return Body(rotor_profile, rotor_point, rotor_rates, 2, constants, ("lift",), self.arm)

    def _make_stroke(self):
        return reduced_stroke(self._body, green_of(self.fluid), self.viscosity, thickness=0.03)


@pytest.fixture(autouse=True)
def runs_can_name_a_rotor(monkeypatch):
    monkeypatch.setitem(KINDS, "rotor", Rotor)


def direct_motion(roots, strength, start, duration, images=((0.0, 0.0),), weights=(1.0,)):
    """Angles and lifts of default rotors, from the velocity of every bead."""
    count, shifts, up = len(roots), direct.lift(np.array(images)), np.array([0, 0, 1.0])
    counted = np.multiply.outer(weights, np.ones((count, count)))
    counted[0] -= np.eye(count) * weights[0]

    def rates(_time, state):
        angle, lift = state.reshape(2, count, 1, 1)
        ends = np.array([[1], [-1]])
        outward = ends * np.concatenate([np.cos(angle), np.sin(angle), 0 * angle], axis=-1)
        along = np.cross(up, outward)
        beads = direct.lift(roots)[:, None] + 0.2 * outward + (0.8 + lift) * up
        driven = (1 + 0.3 * np.sin(2 * angle)) * along + 0.4 * np.cos(angle) * up
        forces = strength[:, None, None] * driven - 4 * lift * up
        velocities = forces / 0.6
        for i, j in np.ndindex(count, count):
            (kept,) = np.nonzero(counted[:, i, j])
            tensors = direct.blake(beads[i, :, None, None], beads[j, :, None] + shifts[kept])
            velocities[i] += np.einsum("mnsab,s,nb->ma", tensors, counted[kept, i, j], forces[j])
        turning = np.sum(velocities * along, axis=-1).mean(axis=1) / 0.2
        return np.append(turning, velocities[..., 2].mean(axis=1))

    return solve_ivp(rates, (0, duration), start, "DOP853", rtol=1e-9, atol=1e-10).y[:, -1]


def assert_moves_as_direct_summation(array, beats, method=None, **summing):
    run = cs.simulate(array, "random", beats, rng=1, tol=1e-9, method=method)
    start, end = (np.append(run["angle"][frame], run["lift"][frame]) for frame in (0, -1))
    roots, duration = array.positions.reshape(-1, 2), float(run["time"][-1])
    expected = direct_motion(roots, array.strength.ravel(), start, duration, **summing)
    assert_allclose(end, expected, 0, 1e-7)
    return run


@pytest.mark.parametrize("method", ["adams", "dop853", "radau"])
def test_on_a_finite_array(method):
    array = cs.FiniteArray(Rotor(), [(0, 0), (0.6, 0.1), (0.2, 0.7)], strength=[1, 1.2, 0.9])
    run = assert_moves_as_direct_summation(array, 1.5, method)
    assert np.ptp(run["lift"].values) > 0.05


def test_on_a_periodic_array():
    array = cs.PeriodicArray(cs.Carpet(Rotor(), cs.Lattice.square(1)), (2, 1), 1e-9, disorder=0.1)
    images, weights = direct.weighted_sites(np.diag([2.0, 1.0]))
    assert_moves_as_direct_summation(array, 0.05, images=images, weights=weights)


def test_on_a_periodic_array_of_neighbours():
    carpet = cs.Carpet(Rotor(), cs.Lattice.square(1), neighbours=[(0, 1), (0, -1)])
    array = cs.PeriodicArray(carpet, (1, 1))
    images = [(0, 0), (0, 1), (0, -1)]
    assert_moves_as_direct_summation(array, 1.5, images=images, weights=np.ones(3))


def test_its_phase_reduction_serves_the_theories_and_the_measurements():
    """Far apart, so that the first order in the coupling is all that shows."""
    carpet = cs.Carpet(Rotor(drag=0.06, stiffness=4), cs.Lattice.chain(2), neighbours=2)
    run = cs.simulate(cs.PeriodicArray(carpet, (1, 1)), "synchronous", 12, tol=1e-10)
    free, predicted = (
        carpet.cilium.free_frequency,
        cs.dispersion(carpet, (0, 0), theory="averaged"),
    )
    assert_allclose(cs.measure_wave(run).frequency - free, predicted - free, 0.01)
