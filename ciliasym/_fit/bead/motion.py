"""The unknowns of a fit, and how the trial beads that they describe move round their orbits.

The unknowns form one vector, in units of the track's spread:

- the offset and the stretch of the phases;
- the orbit. For a circle that is its centre, radius, theta and chi. For any other curve it is the
  amplitudes of 1, cos φ, sin φ, cos 2φ, … in x, y and z, in which the curve is linear;
- the harmonics of the force, two numbers each.

A bead's response to flow is v / |v|², so the theories need about as many harmonics as its velocity
changes quickly: their cost follows the sharpness |dv/dφ̄| / |v|, which is 1 on an even circle.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._fit.mean_beat import trig_slopes
from ciliasym._model.trig import trig_basis
from ciliasym.generated.beat import angle_rate, orbit_frame

OFFSET, STRETCH, CURVE = 0, 1, 2  # indices in the vector; the orbit starts at CURVE
RADIUS, THETA, CHI = 5, 6, 7  # for a circle
GRID = np.linspace(0, 2 * np.pi, 385)  # the angles φ at which a trial bead is evaluated
NODES = GRID[::2]  # the ends of the panels of Simpson's rule
POINTED, MOST_SHARPNESS = 12.0, 20.0  # a beat is pointed above the first, and kept below the second
LEAST_FORCE = 0.05  # of its mean


class Orders(NamedTuple):
    """The highest harmonics of the orbit and of the force. Orbit 0 is a circle, 1 an ellipse."""

    orbit: int
    force: int

    @property
    def curve(self) -> int:
        return max(self.orbit, 1)

    @property
    def force_start(self) -> int:
        return CURVE + (6 * self.orbit + 3 if self.orbit else 6)

    @property
    def size(self) -> int:
        return self.force_start + 2 * self.force

    def curves(self, batch: Reals) -> Reals:
        """The Fourier amplitudes of the orbit of each vector, (vectors, terms, 3)."""
        if self.orbit:
            return batch[:, CURVE : self.force_start].reshape(len(batch), -1, 3)
        axes = batch[:, RADIUS, None, None] * orbit_frame(batch[:, THETA], batch[:, CHI])[:, :2]
        return np.concatenate([batch[:, None, CURVE:RADIUS], axes], axis=1)

    def packed(self, curve: Reals, force: Reals, timing: Reals) -> Reals:
        """The vector of unknowns, with harmonics dropped or added at zero to fit these orders.

        For a circle, the amplitude of cos φ in `curve` must be horizontal.
        """
        values = np.zeros(self.size)
        values[:CURVE] = timing
        if self.orbit:
            terms = curve[: 2 * self.orbit + 1].ravel()
        else:
            theta, chi = orientation(curve)
            radius = np.sum(curve[1:3] * orbit_frame(theta, chi)[:2]) / 2
            terms = np.array([*curve[0], radius, theta, chi])
        values[CURVE:][: len(terms)] = terms
        values[self.force_start :][: len(force)] = force[: 2 * self.force]
        return values


@dataclass(frozen=True)
class Surroundings:
    """What is given and not fitted, in units of the track's spread.

    `heights` maps points and their orbit's centre to heights above the wall, which must exceed
    `clearance`. `friction` maps angle, height and the tangent's z to a relative friction.
    """

    heights: Callable[[Reals, Reals], Reals]
    clearance: float
    friction: Callable[[Reals, Reals, Reals], Reals]
    friction_has_harmonics: bool


@dataclass(frozen=True, eq=False)
class TrialBeads:
    """One bead for each vector of unknowns in `batch`, evaluated at the angles of `GRID`."""

    batch: Reals
    orders: Orders
    surroundings: Surroundings

    @cached_property
    def curves(self) -> Reals:
        return self.orders.curves(self.batch)

    @cached_property
    def force(self) -> Reals:
        return 1 + self.batch[:, self.orders.force_start :] @ _bases(self.orders.force)[0][1:]

    @cached_property
    def heights(self) -> Reals:
        z = self.curves[..., 2]
        return self.surroundings.heights(z @ _bases(self.orders.curve)[0], z[:, :1])

    @cached_property
    def _path(self) -> tuple[Reals, Reals]:
        """|dR/dφ|, and the unit tangent with its components first."""
        velocity = self.curves.transpose(2, 0, 1) @ _bases(self.orders.curve)[1]
        speed = np.sqrt(np.sum(velocity**2, axis=0) + 1e-12)
        return speed, velocity / speed

    @cached_property
    def slowness(self) -> Reals:
        """dt/dφ, up to a factor; NaN where the force has all but vanished."""
        speed, tangent = self._path
        heights = np.maximum(self.heights, self.surroundings.clearance)
        friction = self.surroundings.friction(GRID, heights, tangent[2])
        force = np.where(self.force > LEAST_FORCE / 10, self.force, np.nan)
        return 1 / angle_rate(force, friction, speed, 0.0)

    @cached_property
    def clock(self) -> tuple[Reals, Reals]:
        """The phase gained since φ = 0, by Simpson's rule, and its slope, at `NODES`."""
        slowness = self.slowness
        steps = (slowness[:, :-1:2] + 4 * slowness[:, 1::2] + slowness[:, 2::2]) * GRID[1] / 3
        elapsed = np.cumsum(np.insert(steps, 0, 0, axis=1), axis=1)
        frequency = 2 * np.pi / elapsed[:, -1:]
        return frequency * elapsed, frequency * slowness[:, ::2]

    @cached_property
    def sharpness(self) -> Reals:
        """On each step of the grid, the sharpness in the phase or in the angle, if that is more.

        Differences are used, and not derivatives, so that no cusp can hide between the points.
        """
        speed, tangent = self._path
        turns = np.sum(np.diff(tangent) ** 2, axis=0)
        pace = self.slowness / self.slowness[:, 1:].mean(axis=1, keepdims=True)
        in_phase = (
            np.sqrt(turns + np.diff(np.log(speed / pace)) ** 2) * 2 / (pace[:, 1:] + pace[:, :-1])
        )
        in_angle = np.sqrt(turns + np.diff(np.log(speed)) ** 2)
        rush = 1.5 / pace[:, 1:]  # an angle that races ahead multiplies every harmonic too
        return np.maximum(np.maximum(in_phase, in_angle) / GRID[1], rush)


@cache
def _bases(order: int) -> tuple[Reals, Reals]:
    """The Fourier basis on `GRID` and its derivative, one row for each term."""
    return trig_basis(GRID, order).T.copy(), trig_slopes(GRID, order).T.copy()


def rising_angle(curve: Reals) -> float:
    """The angle at which the first harmonic rises through its centre, or if flat, lies along x."""
    cos, sin = curve[1:3]
    if np.hypot(cos[2], sin[2]) < 1e-12:
        return float(np.arctan2(-cos[1], sin[1]))
    return float(np.arctan2(-cos[2], sin[2]))


def orientation(curve: Reals) -> tuple[float, float]:
    """theta and chi of the plane of the first harmonic, whose cos φ amplitude is level."""
    theta = float(np.arctan2(curve[1, 1], curve[1, 0]))
    _, upward, outward = orbit_frame(theta, 0.0) @ curve[2]
    return theta, float(np.arctan2(outward, upward))


def shifted(amplitudes: Reals, origin: float) -> Reals:
    """The amplitudes of cos φ, sin φ, cos 2φ, … when φ is counted from `origin`."""
    turns = np.exp(1j * origin * np.arange(1, len(amplitudes) // 2 + 1))
    moved = ((amplitudes[::2] - 1j * amplitudes[1::2]).T * turns).T
    return np.stack([moved.real, -moved.imag], axis=1).reshape(amplitudes.shape)
