"""The least-squares problem of a fit: a bead on an orbit, moving as its force and friction say.

Penalties keep it above the wall, its force positive, and its turns no sharper than the theories
can resolve. A weak one prefers the rounder of two orbits that the data cannot tell apart.
`best_solution` solves it at as many harmonics of the orbit and of the force as the track supports.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.optimize import least_squares

from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.errors import InputError
from ciliasym._fit.bead.motion import (
    CHI,
    CURVE,
    GRID,
    LEAST_FORCE,
    MOST_SHARPNESS,
    NODES,
    OFFSET,
    POINTED,
    STRETCH,
    THETA,
    Orders,
    Surroundings,
    TrialBeads,
    rising_angle,
)
from ciliasym._fit.mean_beat import Rhythm, trig_slopes
from ciliasym._model.trig import trig_basis

DETAIL = 5e-4  # of the spread: a harmonic that moves the bead less does not change the waves
_USUAL_BEND = 0.2  # in spreads: the usual size of an orbit's second harmonic
_USUAL_SHARPNESS = 4.0  # above this, a rounder orbit is preferred
_PREFERENCE = 0.5  # in units of the noise, for each step of the grid that is e times sharper
_LIMIT_WEIGHT = 0.02  # the miss, in spreads, that costs as much as a limit exceeded e-fold
WALL_LAYER = 0.02  # in spreads: the penalty for the wall starts this far above the clearance
_CLEAN = 0.02  # noise, in spreads, below which a track counts as clean
_STEPS = 25  # in one round of the search
_FIRST_FORCE_ORDER = 4  # where the choice of orders starts
_POOR_MISFIT = 1.3  # above this, more distant orders are tried too
_LOOK_AHEAD = 2  # a symmetric beat has only every other harmonic
_MOST_UNKNOWNS = 0.7  # of the numbers measured


@dataclass(frozen=True, eq=False)
class Samples:
    """The samples that are fitted. With `period_is_given`, their phases are not stretched."""

    phases: Reals
    points: Reals
    noise: Reals
    flat_axis: int | None
    surroundings: Surroundings
    period_is_given: bool

    @property
    def count(self) -> int:
        """How many numbers were measured."""
        return len(self.points) * (3 if self.flat_axis is None else 2)

    def lever(self, phases: Reals) -> Reals:
        """How far each phase moves with the stretch."""
        return (phases - self.phases.mean()) / self.phases.std()

    def adjusted(self, phases: Reals, values: Reals) -> Reals:
        """Phases of the rhythm, counted from φ = 0 at the fitted frequency."""
        return phases + values[OFFSET] + values[STRETCH] * self.lever(phases)


@dataclass(frozen=True, eq=False)
class BeadSolution:
    """The `values` of the unknowns at which a search ended.

    `misfit` is the mean square of the residuals in units of the noise, which is 1 for a good fit.
    `score` is an information criterion, by which solutions of different orders are compared.
    """

    problem: "BeadProblem"
    values: Reals
    misfit: float
    score: float
    converged: bool

    @property
    def motion(self) -> TrialBeads:
        return self.problem.motion(self.values[None])

    @property
    def force(self) -> Reals:
        return self.values[self.problem.orders.force_start :]

    def resized(self, orders: Orders) -> Reals:
        """These unknowns as a start for a fit at other `orders`."""
        return orders.packed(self.motion.curves[0], self.force, self.values[:CURVE])


@dataclass(frozen=True, eq=False)
class BeadProblem:
    """The fit of `samples` at fixed `orders`. `strictness` multiplies the penalties of limits."""

    samples: Samples
    orders: Orders
    strictness: float = 1.0

    def motion(self, batch: Reals) -> TrialBeads:
        return TrialBeads(batch, self.orders, self.samples.surroundings)

    @cached_property
    def free(self) -> Booleans:
        """Which unknowns are fitted: all but those that leave a named plane or only shift φ."""
        free, flat = np.ones(self.orders.size, bool), self.samples.flat_axis
        free[STRETCH] = not self.samples.period_is_given
        if flat is not None and self.orders.orbit:
            free[CURVE + flat : self.orders.force_start : 3] = False
        elif flat is not None:
            free[[CURVE + flat, THETA, CHI]] = False
        if self.orders.orbit and self.samples.surroundings.friction_has_harmonics:
            free[CURVE + (4 if flat == 2 else 5)] = False  # the friction fixes the origin of φ
        elif self.orders.orbit:
            free[OFFSET] = False
        return free

    def solve(self, starts: list[Reals]) -> BeadSolution:
        """A few steps towards the optimum, from the best of `starts`."""
        start = min(map(self._with_positive_force, starts), key=self.cost)

        def filled(step: Reals) -> Reals:
            values = start.copy()
            values[self.free] += step
            return values

        result = least_squares(
            lambda step: self._residuals(filled(step)),
            np.zeros(self.free.sum()),
            lambda step: self._jacobian(filled(step)),
            x_scale=0.1,
            ftol=0.05 / self.samples.count,  # a twentieth of a unit of χ²
            gtol=None,
            max_nfev=_STEPS,
        )
        count, unknowns = self.samples.count, int(self.free.sum())
        squares = np.sum(result.fun[: self.samples.points.size + len(GRID) - 1] ** 2)
        # Each harmonic of the orbit has six unknowns, and must move the bead by more than DETAIL.
        padded = squares * self.samples.noise.max() ** 2 + count * DETAIL**2 * unknowns / 6
        # The Bayesian information criterion, with Akaike's small-sample term if there is noise.
        crowding = 2 * unknowns * (unknowns + 1) / max(count - unknowns - 1, 1e-3)
        crowding *= min(1, self.samples.noise.max() / _CLEAN)
        score = float(count * np.log(padded / count) + unknowns * np.log(count) + crowding)
        return BeadSolution(self, filled(result.x), squares / count, score, bool(result.success))

    def finished(self, solution: BeadSolution) -> BeadSolution:
        """The optimum, or a point from which a whole round of steps gains next to nothing."""
        for _ in range(12):
            before = self.cost(solution.values)
            solution = self.solve([solution.values])
            if solution.converged or before - self.cost(solution.values) < max(1, 0.01 * before):
                return replace(solution, converged=True)
        return solution

    def start_from(self, rhythm: Rhythm, to_space: Reals, by_length: float) -> Reals:
        """A first guess from the mean beat. φ follows time if `by_length` is 0, arc length if 1."""
        pace = np.linalg.norm(rhythm.velocity(GRID), axis=1)
        pace = by_length * pace / pace.mean() + 1 - by_length
        turned = np.cumsum(np.append(0, pace[1:] + pace[:-1]))
        turned *= 2 * np.pi / turned[-1]
        angles = GRID[:-1]
        points = rhythm.position(np.interp(angles, turned, GRID)) @ to_space
        origin = rising_angle(np.linalg.lstsq(trig_basis(angles, 1), points)[0])
        curve = np.linalg.lstsq(trig_basis(angles - origin, self.orders.curve), points)[0]
        offset = -np.interp(origin % (2 * np.pi), turned, GRID)
        values = self.orders.packed(curve, np.zeros(0), np.array([offset, 0]))

        pace = np.interp(angles + origin, turned[:-1], pace[:-1], period=2 * np.pi)
        force = self.motion(values[None]).slowness[0, :-1] * pace
        amplitudes = np.linalg.lstsq(trig_basis(angles, self.orders.force), force)[0]
        values[self.orders.force_start :] = amplitudes[1:] / amplitudes[0]
        return values

    def cost(self, values: Reals) -> float:
        return float(np.sum(self._residuals(values) ** 2))

    def _with_positive_force(self, start: Reals) -> Reals:
        values = start.copy()
        dip = 1 - self.motion(values[None]).force.min()
        if dip > 1 - LEAST_FORCE / 5:
            values[self.orders.force_start :] *= 0.9 / dip
        return values

    @cached_property
    def _ridge(self) -> Reals:
        """A weak pull of the orbit's higher harmonics to zero.

        Relabelling φ trades them against the force without moving the bead. The pull settles
        that freedom on the plainest orbit, and is too weak to bend what the data determine.
        """
        ridge = np.zeros(self.orders.size)
        harmonics = np.repeat(np.arange(2, self.orders.curve + 1), 6)
        ridge[CURVE + 9 : self.orders.force_start] = (harmonics - 1) / _USUAL_BEND
        return ridge

    def _penalties(self, motion: TrialBeads) -> Reals:
        """One residual for each step of the grid."""
        depth = self.samples.surroundings.clearance + WALL_LAYER - motion.heights[:, 1:]
        excess = (
            _ramp(np.log(motion.sharpness / MOST_SHARPNESS))
            + _ramp(np.log(LEAST_FORCE / np.maximum(motion.force[:, 1:], 1e-9)))
            + _ramp(depth / (2 * WALL_LAYER))
        )
        weight = _LIMIT_WEIGHT * np.sqrt(self.samples.count) / self.samples.noise.max()
        preference = _PREFERENCE * _ramp(np.log(motion.sharpness / _USUAL_SHARPNESS))
        # A clean track gets no more weight in favour of a pointed end than a noisy one.
        cleanness = max(_CLEAN / self.samples.noise.max() - 1, 0)
        preference += _PREFERENCE * cleanness * _ramp(np.log(motion.sharpness / POINTED))
        return self.strictness * weight * excess + preference

    def _angles(self, values: Reals, clock: Reals, slope: Reals) -> Reals:
        phases = self.samples.adjusted(self.samples.phases, values)
        return CubicHermiteSpline(clock, NODES, 1 / slope)(phases % (2 * np.pi))

    def _residuals(self, values: Reals) -> Reals:
        motion = self.motion(values[None])
        (clock,), (slope,) = motion.clock
        if not np.isfinite(clock).all():  # least_squares then takes a shorter step
            return np.full(self.samples.points.size + len(GRID) + len(values), np.inf)
        basis = trig_basis(self._angles(values, clock, slope), self.orders.curve)
        misses = (basis @ motion.curves[0] - self.samples.points) / self.samples.noise
        # This constant residual ends the search once a noiseless track is met within DETAIL.
        floor = DETAIL * np.sqrt(self.samples.count) / self.samples.noise.max()
        penalties = self._penalties(motion)[0]
        return np.concatenate([misses.ravel(), penalties, self._ridge * values, [floor]])

    def _jacobian(self, values: Reals, step: float = 1e-7) -> Reals:
        """Differences are taken on the grid only, and carried to the samples by the chain rule."""
        unit = np.eye(len(values))[self.free]
        motion = self.motion(np.vstack([values, values + step * unit]))
        curves, (clocks, slopes), penalties = motion.curves, motion.clock, self._penalties(motion)
        angles = self._angles(values, clocks[0], slopes[0])
        lever = self.samples.lever(self.samples.phases)
        advances = unit[:, OFFSET, None] + unit[:, STRETCH, None] * lever
        delays = np.nan_to_num(clocks[1:] - clocks[0]) / step
        advances -= [np.interp(angles, NODES, delay) for delay in delays]
        turns = advances / np.interp(angles, NODES, slopes[0])
        moves = trig_basis(angles, self.orders.curve) @ ((curves[1:] - curves[0]) / step)
        moves += turns[..., None] * (trig_slopes(angles, self.orders.curve) @ curves[0])
        rows = (moves / self.samples.noise).reshape(len(unit), -1)
        penalty_slopes = np.nan_to_num(penalties[1:] - penalties[0]) / step
        return np.hstack([rows, penalty_slopes, unit * self._ridge, np.zeros((len(unit), 1))]).T


def _ramp(x: Reals) -> Reals:
    """Zero below zero and about x above it, with the corner rounded."""
    above = np.maximum(x, 0)
    return above**2 / (above + 0.2)


def best_solution(
    samples: Samples, rhythm: Rhythm, to_space: Reals, orbits: Sequence[int], forces: Sequence[int]
) -> BeadSolution:
    """The best fit among the allowed orders, found by stepping until no neighbour scores better."""
    tried: dict[Orders, BeadSolution] = {}

    def best() -> BeadSolution:
        return min(tried.values(), key=lambda one: one.score)

    def attempt(orders: Orders) -> None:
        problem = BeadProblem(samples, orders)
        starts = [problem.start_from(rhythm, to_space, by_length) for by_length in (0.9, 0.4)]
        if tried and (orders.orbit or not best().problem.orders.orbit):
            starts.append(best().resized(orders))
        tried[orders] = problem.solve(starts)

    first = min(_FIRST_FORCE_ORDER, len(samples.points) // 6)
    force = min(forces, key=lambda order: abs(order - first))
    for orbit in orbits[: 1 + _LOOK_AHEAD]:
        if not tried or best().misfit > _POOR_MISFIT:
            attempt(Orders(orbit, force))
    while waiting := [
        orders
        for orders in _neighbours(best(), orbits[-1], forces[-1])
        if orders.orbit in orbits and orders.force in forces and orders not in tried
        if BeadProblem(samples, orders).free.sum() <= _MOST_UNKNOWNS * samples.count
    ]:
        attempt(waiting[0])
    return _within_limits(best())


def _neighbours(leader: BeadSolution, top_orbit: int, top_force: int) -> list[Orders]:
    """Nearby orders, the simpler first; then, if the fit is poor, the highest."""
    orders = leader.problem.orders
    leaps = [Orders(orders.orbit, top_force), Orders(top_orbit, orders.force)]
    steps = [-1, *range(1, _LOOK_AHEAD + 1)]
    return [
        *(Orders(orders.orbit + step, orders.force) for step in steps),
        *(Orders(orders.orbit, orders.force + step) for step in steps),
        *(leaps if leader.misfit > _POOR_MISFIT else []),
    ]


def _within_limits(solution: BeadSolution) -> BeadSolution:
    """Finish the search, with ever stricter penalties until the limits hold."""
    for strictness in (1.0, 5.0, 25.0):
        solution = replace(solution.problem, strictness=strictness).finished(solution)
        motion = solution.motion
        clear = motion.heights.min() > motion.surroundings.clearance
        if clear and motion.sharpness.max() < 1.5 * MOST_SHARPNESS:
            return solution
    raise InputError(
        "no bead that keeps moving round a loop above the wall follows this track; check that it "
        "is an open loop, or fit the cilium's whole shape as a filament"
    )
