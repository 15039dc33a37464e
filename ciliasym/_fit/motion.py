"""The least-squares problem of a fit: a bead on an orbit, moving as its force and friction say.

One vector holds the unknowns, in units of the track's spread:

    0-2  centre     3 radius     4 theta     5 chi     6 phase offset     7 stretch of the phases
    8-9  the orbit's sin φ amplitude along c, and its excess over 1 along u
    then the orbit's higher harmonics, six each, and last the force harmonics, two each

The cos φ amplitude is held at (1, 0, 0), which fixes the origin of φ where a circle has it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.optimize import least_squares

from ciliasym._base.arrays import Booleans, Reals
from ciliasym._fit.rhythm import (
    NOISE_FLOOR,
    Rhythm,
    fourier_basis,
    fourier_slopes,
    information,
)
from ciliasym.generated.beat import angle_rate, orbit_frame

CENTRE, RADIUS, THETA, CHI, OFFSET, STRETCH, SHAPE = slice(0, 3), 3, 4, 5, 6, 7, 8
_GRID = np.linspace(0, 2 * np.pi, 385)
_NODES = _GRID[::2]
_LEAST_FORCE = 0.02
_LEAST_SPEED = 0.01
_USUAL_BEND = 0.2


class Orders(NamedTuple):
    """The highest harmonics of the orbit and of the force. Orbit 0 is a circle, 1 an ellipse."""

    orbit: int
    force: int

    @property
    def curve(self) -> int:
        return max(self.orbit, 1)

    @property
    def force_start(self) -> int:
        return SHAPE + (6 * self.orbit - 4 if self.orbit else 0)

    @property
    def size(self) -> int:
        return self.force_start + 2 * self.force


@dataclass(frozen=True, eq=False)
class Samples:
    """What is fitted. `friction` maps (angle, position, centre, tangent) to a relative friction."""

    phases: Reals
    points: Reals
    noise: Reals
    friction: Callable[[Reals, Reals, Reals, Reals], Reals]
    flat_axis: int | None

    def lever(self, phases: Reals) -> Reals:
        """How far each phase moves with the stretch."""
        return (phases - self.phases.mean()) / self.phases.std()

    def adjusted(self, phases: Reals, values: Reals) -> Reals:
        """Phases of the rhythm, counted from φ = 0 at the fitted frequency."""
        return phases + values[OFFSET] + values[STRETCH] * self.lever(phases)


@dataclass(frozen=True, eq=False)
class Solution:
    """`misfit` is the mean square of the residuals in units of the noise: 1 for a good fit."""

    orders: Orders
    values: Reals
    misfit: float
    score: float
    converged: bool

    @property
    def orbit(self) -> Reals:
        """Amplitudes (n, cos or sin, component), as `Orbit` takes them."""
        return _orbit(self.values[None], self.orders)[0].reshape(-1, 2, 3)

    @property
    def force(self) -> Reals:
        return self.values[self.orders.force_start :].reshape(-1, 2)

    def resized(self, orders: Orders) -> Reals:
        """These values with harmonics dropped, or added at zero."""
        values = np.zeros(orders.size)
        shared = min(orders.force_start, self.orders.force_start)
        values[:shared] = self.values[:shared]
        force = self.force[: orders.force].ravel()
        values[orders.force_start :][: len(force)] = force
        return values


def _orbit(batch: Reals, orders: Orders) -> Reals:
    rows = np.zeros((len(batch), 2 * orders.curve, 3))
    rows[:, 0, 0] = rows[:, 1, 1] = 1
    if orders.orbit:
        rows[:, 1, :2] += batch[:, SHAPE : SHAPE + 2]
        rows[:, 2:] = batch[:, SHAPE + 2 : orders.force_start].reshape(rows[:, 2:].shape)
    return rows


@dataclass(frozen=True, eq=False)
class Problem:
    """The fit of `samples` at fixed `orders`."""

    samples: Samples
    orders: Orders

    def solve(self, starts: list[Reals]) -> Solution | None:
        """The optimum reached from the best of `starts`; None if no start is a possible cilium."""
        starts = [self._with_positive_force(start) for start in starts]
        costs = [np.sum(self._residuals(start) ** 2) for start in starts]
        if not np.isfinite(min(costs)):
            return None
        start, free = starts[np.argmin(costs)], self._free

        def filled(step: Reals) -> Reals:
            values = start.copy()
            values[free] += step
            return values

        result = least_squares(
            lambda step: self._residuals(filled(step)),
            np.zeros(free.sum()),
            lambda step: self._jacobian(filled(step)),
            ftol=0.05 / self._count,  # a twentieth of a unit of χ²
            gtol=None,
            max_nfev=60,
        )
        squares = float(np.sum(result.fun[: self.samples.points.size] ** 2))
        score = information(squares * self.samples.noise.max() ** 2, self._count, int(free.sum()))
        misfit, converged = squares / self._count, bool(result.success)
        return Solution(self.orders, filled(result.x), misfit, float(score), converged)

    def start_from(self, rhythm: Rhythm, to_space: Reals, by_length: float) -> Reals:
        """A first guess from the mean beat: φ runs with time at 0, and with arc length at 1."""
        pace = np.linalg.norm(rhythm.velocity(_GRID), axis=1)
        pace = by_length * pace / pace.mean() + 1 - by_length
        turned = np.cumsum(np.append(0, pace[1:] + pace[:-1]))
        phases = np.interp(_GRID[:-1], 2 * np.pi * turned / turned[-1], _GRID)
        points = rhythm.position(phases) @ to_space
        cos, sin = 2 * fourier_basis(_GRID[:-1], 1)[:, 1:].T @ points / len(points)
        # φ = 0 is where the first harmonic rises through its centre; a level orbit starts along x.
        level = np.hypot(cos[2], sin[2]) < 1e-12
        origin = np.arctan2(-cos[1], sin[1]) if level else np.arctan2(-cos[2], sin[2])
        basis = fourier_basis(_GRID[:-1] - origin, self.orders.curve)
        values = self._geometry(np.linalg.lstsq(basis, points)[0])

        angles = _GRID[:-1] + origin
        values[OFFSET] = -np.interp(origin % (2 * np.pi), _GRID[:-1], phases)
        pace = np.interp(angles, 2 * np.pi * turned[:-1] / turned[-1], pace[:-1], period=2 * np.pi)
        force = self._slowness(values[None])[0, :-1] * pace
        if np.isfinite(force).all():
            amplitudes = np.linalg.lstsq(self._grid_bases[2][:-1], force)[0]
            values[self.orders.force_start :] = amplitudes[1:] / amplitudes[0]
        return values

    def _geometry(self, curve: Reals) -> Reals:
        """The values of a curve given in x, y and z, whose cos φ amplitude is level."""
        values = np.zeros(self.orders.size)
        theta = np.arctan2(curve[1, 1], curve[1, 0])
        _, upward, outward = orbit_frame(theta, 0.0) @ curve[2]
        chi, radius = np.arctan2(outward, upward), np.linalg.norm(curve[1])
        rows = curve[1:] @ orbit_frame(theta, chi).T / radius
        if self.orders.orbit:
            shape = np.concatenate([rows[1, :2] - (0, 1), rows[2:].ravel()])
            values[SHAPE : self.orders.force_start] = shape
        else:
            radius *= (1 + rows[1, 1]) / 2
        values[CENTRE], values[[RADIUS, THETA, CHI]] = curve[0], (radius, theta, chi)
        return values

    def _with_positive_force(self, start: Reals) -> Reals:
        values = start.copy()
        dip = 1 - self._force(values[None]).min()
        if dip > 1 - _LEAST_FORCE:
            values[self.orders.force_start :] *= 0.9 / dip
        return values

    @property
    def _count(self) -> int:
        return len(self.samples.points) * (3 if self.samples.flat_axis is None else 2)

    @cached_property
    def _free(self) -> Booleans:
        """Which values are fitted: in a named plane, none that lead out of it."""
        free = np.ones(self.orders.size, bool)
        if self.samples.flat_axis is not None:
            free[[self.samples.flat_axis, THETA, CHI]] = False
            free[SHAPE + 4 : self.orders.force_start : 3] = False
        return free

    @cached_property
    def _stiffness(self) -> Reals:
        """A weak pull of the orbit's higher harmonics to zero.

        Relabelling φ trades them against the force without moving the bead. The pull settles
        that freedom on the plainest orbit, and is too weak to bend what the data determine.
        """
        stiffness = np.zeros(self.orders.size)
        harmonics = np.repeat(np.arange(2, self.orders.curve + 1), 6)
        stiffness[SHAPE + 2 : self.orders.force_start] = (harmonics - 1) / _USUAL_BEND
        return stiffness

    @cached_property
    def _grid_bases(self) -> tuple[Reals, Reals, Reals]:
        return (
            fourier_basis(_GRID, self.orders.curve),
            fourier_slopes(_GRID, self.orders.curve),
            fourier_basis(_GRID, self.orders.force),
        )

    def _curves(self, batch: Reals) -> Reals:
        """The Fourier amplitudes of each orbit in x, y and z."""
        frames = batch[:, RADIUS, None, None] * orbit_frame(batch[:, THETA], batch[:, CHI])
        return np.concatenate([batch[:, None, CENTRE], _orbit(batch, self.orders) @ frames], axis=1)

    def _force(self, batch: Reals) -> Reals:
        return 1 + batch[:, self.orders.force_start :] @ self._grid_bases[2][:, 1:].T

    def _slowness(self, batch: Reals) -> Reals:
        """dt/dφ on the grid, up to a factor; NaN where the values are not those of a cilium."""
        curves = self._curves(batch)
        position, velocity = self._grid_bases[0] @ curves, self._grid_bases[1] @ curves
        speed = np.sqrt(np.einsum("...i,...i", velocity, velocity))
        force = self._force(batch)
        with np.errstate(all="ignore"):
            tangent = velocity / speed[..., None]
            friction = self.samples.friction(_GRID, position, curves[:, :1], tangent)
            slowness = 1 / angle_rate(force, friction, speed, 0.0)
        moving = speed > _LEAST_SPEED * batch[:, RADIUS, None]
        possible = moving & (force > _LEAST_FORCE) & (friction > 0) & (batch[:, RADIUS, None] > 0)
        return np.where(possible, slowness, np.nan)

    def _clock(self, batch: Reals) -> tuple[Reals, Reals]:
        """The phase gained since φ = 0, by Simpson's rule, and its slope, at each node."""
        slowness = self._slowness(batch)
        steps = (slowness[:, :-1:2] + 4 * slowness[:, 1::2] + slowness[:, 2::2]) * _GRID[1] / 3
        elapsed = np.cumsum(np.insert(steps, 0, 0, axis=1), axis=1)
        frequency = 2 * np.pi / elapsed[:, -1:]
        return frequency * elapsed, frequency * slowness[:, ::2]

    def _angles(self, values: Reals, clock: Reals, slope: Reals) -> Reals:
        phases = self.samples.adjusted(self.samples.phases, values)
        return CubicHermiteSpline(clock, _NODES, 1 / slope)(phases % (2 * np.pi))

    def _residuals(self, values: Reals) -> Reals:
        (clock,), (slope,) = self._clock(values[None])
        if not np.isfinite(clock).all():  # least_squares then takes a shorter step
            return np.full(self.samples.points.size + len(values) + 1, np.inf)
        basis = fourier_basis(self._angles(values, clock, slope), self.orders.curve)
        misses = (basis @ self._curves(values[None])[0] - self.samples.points) / self.samples.noise
        # The constant lets the search end once a noiseless track is met to the floor.
        floor = NOISE_FLOOR * np.sqrt(self._count) / self.samples.noise.max()
        return np.concatenate([misses.ravel(), self._stiffness * values, [floor]])

    def _jacobian(self, values: Reals, step: float = 1e-7) -> Reals:
        """Differences are taken on the grid only, and carried to the samples by the chain rule."""
        unit = np.eye(len(values))[self._free]
        batch = np.vstack([values, values + step * unit])
        curves, (clocks, slopes) = self._curves(batch), self._clock(batch)
        angles = self._angles(values, clocks[0], slopes[0])
        delays = np.nan_to_num(clocks[1:] - clocks[0]) / step
        advances = unit[:, OFFSET, None] + unit[:, STRETCH, None] * self.samples.lever(
            self.samples.phases
        )
        advances -= [np.interp(angles, _NODES, delay) for delay in delays]
        turns = advances / np.interp(angles, _NODES, slopes[0])
        moves = fourier_basis(angles, self.orders.curve) @ ((curves[1:] - curves[0]) / step)
        moves += turns[..., None] * (fourier_slopes(angles, self.orders.curve) @ curves[0])
        rows = (moves / self.samples.noise).reshape(len(unit), -1)
        return np.hstack([rows, unit * self._stiffness, np.zeros((len(unit), 1))]).T
