"""How trial beads move round their orbits, and how far each is from what the theories can take.

A bead's response to flow is v / |v|², so the theories need about as many harmonics as its velocity
changes quickly: their cost follows the sharpness |dv/dφ̄| / |v|, which is 1 on an even circle.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._fit.bead.unknowns import Orders
from ciliasym._fit.mean_beat import trig_slopes
from ciliasym._model.trig import trig_basis
from ciliasym.generated.beat import angle_rate

GRID = np.linspace(0, 2 * np.pi, 385)
NODES = GRID[::2]
POINTED, MOST_SHARPNESS = 12.0, 20.0
LEAST_FORCE = 0.05  # of its mean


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
class Motion:
    """The beads of a `batch` of vectors of unknowns, on `GRID`."""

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
    return trig_basis(GRID, order).T.copy(), trig_slopes(GRID, order).T.copy()
