"""The unknowns of a fit as one vector, in units of the track's spread.

0  offset of the phases     1  their stretch
then the orbit: for a circle its centre, radius, theta and chi; for any other curve the
amplitudes of 1, cos φ, sin φ, cos 2φ, … in x, y and z, in which it is linear
last the force harmonics, two each
"""

from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym.generated.beat import orbit_frame

OFFSET, STRETCH, CURVE = 0, 1, 2
RADIUS, THETA, CHI = 5, 6, 7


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
        """The vector with harmonics dropped, or added at zero. A circle's cos φ must be level."""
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


def rising_angle(curve: Reals) -> float:
    """The angle at which the first harmonic rises through its centre, or if level, lies along x."""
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
