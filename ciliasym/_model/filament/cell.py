"""The few points that stand for all the members of a bundle, and the spheres that enclose them.

The flow of another cell is smooth across this one as well as along it. So the points are stations
along the length, as for one filament, at each of a few places among the roots. Solutions are
cached, so that a new turn or period solves nothing again.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.threads import serial_blas
from ciliasym._model.filament.centre_line import CentreLine
from ciliasym._model.filament.chain import Chain, least_sphere, most_spheres, sphere_green
from ciliasym._model.filament.compression import (
    CompressedForce,
    CouplingTest,
    Stations,
    close_separations,
    first_within,
    gauss_shares,
)
from ciliasym._model.filament.force import LineForce
from ciliasym._model.filament.members import Members
from ciliasym._model.filament.solution import FilamentSolution
from ciliasym._model.series import Series, uniform_angles

_MOST_POINTS, _MOST_SPHERES = 128, 256  # that stand for a cell, and that enclose it
_FINEST_GRID = 8  # places along each axis of the roots
_SPARE_STATIONS = 3  # beyond a lone filament's, in the force that trials are compared with
_SHARE_OF_PHASES = 0.25  # of the tolerance
_FLAT = 1e-4  # of the length: roots that differ by less along an axis count as one there
_FLOOR_OF_RESISTANCE = 1e-9  # of its mean, since roots in a cross or a ring miss some flows


class Grid(NamedTuple):
    """A few places among N roots, (A, 2), and each one's share of each root, (A, N)."""

    places: Reals
    shares: Reals


@dataclass(frozen=True, eq=False)
class CellSolution:
    """All that follows from a filament and its roots, at unit viscosity and rate of the phase."""

    members: Members
    angles: Reals  # at which the members were solved
    friction: Series
    grid: Grid
    stations: Stations
    few: CompressedForce
    test: CouplingTest
    error: float  # of the coupling, from keeping `few`

    @cached_property
    def resistance(self) -> tuple[Reals, Reals]:
        """M⁻¹ of the few points, and their forces, at `angles`. This solves the members again."""
        nodes, points = self.members.chain.paths(self.angles), self.few.points(self.angles)
        along = self.stations.interpolation(nodes, points[:, : len(self.stations.shares)])
        with serial_blas():
            resistance, forces = self.members.resistance(self.angles, self.grid.shares.T, along)
        least = _FLOOR_OF_RESISTANCE * resistance.diagonal(axis1=1, axis2=2).mean()
        return resistance + least * np.eye(resistance.shape[1]), forces


def solve_cell(
    lone: FilamentSolution, roots: Reals, radius: float, bead_radius: float, tol: float
) -> CellSolution:
    """The solution for `roots`, whose bytes are a key of the cache."""
    return _solve_cell(lone, roots.tobytes(), radius, bead_radius, tol)


@lru_cache(maxsize=16)
@serial_blas()
def _solve_cell(
    lone: FilamentSolution, content: bytes, radius: float, bead_radius: float, tol: float
) -> CellSolution:
    line, green, most = lone.line, lone.test.green, most_spheres(tol)
    chain = Chain(line, radius, sphere_green(green, least_sphere(line.length, radius, most)), most)
    members = Members(chain, np.frombuffer(content).reshape(-1, 2))
    samples = members.forces(max(16, 2 * lone.few.forces.order + 4), _SHARE_OF_PHASES * tol)
    total, each = _interpolated(chain, samples, len(lone.whole.angles))
    floor = max(bead_radius, radius / 4) if green.bounded else -np.inf

    def gathered(grid: Grid, stations: Stations) -> tuple[Reals, Reals]:
        forces = np.tensordot(grid.shares, stations.gathered(total.points, each), 1)
        points = _copies(stations.points, grid.places)
        return points, forces.swapaxes(0, 1).reshape(points.shape)

    usual = min(len(lone.few.points.mean), len(chain.fractions) - _SPARE_STATIONS)
    counts = range(max(usual - 1, 1), usual + _SPARE_STATIONS + 1)
    along = [Stations.of(line, total, green, count, max(radius, floor)) for count in counts]
    finest, grids = _grids(members.roots, np.linalg.norm(each, axis=-1).sum(axis=(1, 2)), lone)
    # Testing against every sphere of every member would take longer than solving for them.
    points, forces = gathered(finest, along[-1])
    whole = replace(total, points=points, forces=forces)
    width = np.linalg.norm(members.roots[:, None] - members.roots, axis=-1).max()
    separations = close_separations(line, whole, width)
    test = replace(lone.test, whole=whole, separations=separations, pooled=True)
    trials = sorted(product(grids, along[:-1]), key=_point_count)
    trials = [trial for trial in trials if _point_count(trial) <= _MOST_POINTS]
    index, few = first_within((gathered(*trial) for trial in trials), test, floor, tol)
    angles, friction = uniform_angles(len(samples)), Series.through(total.friction)
    error = float(test.errors(few).max())
    return CellSolution(members, angles, friction, *trials[index], few, test, error)


def _interpolated(chain: Chain, samples: Reals, least: int) -> tuple[LineForce, Reals]:
    """The members' total force, and each one's, (N, Q, spheres, 3), at `least` phases or more."""
    angles = uniform_angles(max(least, 2 * len(samples)))
    each = Series.through(samples)(angles).swapaxes(0, 1)
    forces, fractions = each.sum(axis=0), chain.fractions
    friction = np.sum(forces * chain.velocities(angles), axis=(1, 2))
    widths = np.full(len(fractions), chain.line.length / len(fractions))
    return LineForce(angles, fractions, widths, chain.paths(angles), forces, friction), each


def _point_count(trial: tuple[Grid, Stations]) -> int:
    return len(trial[0].places) * len(trial[1].shares)


def _grids(roots: Reals, weights: Reals, lone: FilamentSolution) -> tuple[Grid, list[Grid]]:
    """One grid that is as good as the roots, and ever finer ones to try."""
    length, axes = lone.line.length, _axes(roots, lone)
    level = (roots @ axes).T
    widths, counts, grids = np.ptp(level, axis=1) / length, np.ones(2, int), []
    distinct = 1 + np.sum(np.diff(np.sort(level)) > _FLAT * length, axis=1)

    def grid_of(counts: Reals) -> Grid:
        if counts.prod() >= len(roots):
            return Grid(roots, np.eye(len(roots)))
        (x, first), (y, second) = map(_places, level, (weights, weights), counts)
        shares = (first[:, None] * second).reshape(-1, len(roots))
        return Grid(np.array(list(product(x, y))) @ axes.T, shares)

    most = np.minimum(distinct, _FINEST_GRID**2 // np.minimum(distinct[::-1], _FINEST_GRID))
    while True:
        grids.append(grid_of(counts))
        if len(grids[-1].places) == len(roots):
            return grids[-1], grids
        if (counts == most).all():
            is_exact = (most == distinct).all()
            return grids[-1], grids if is_exact else grids[:-2]
        # Each further place along an axis cuts its error by about this factor.
        counts[np.argmax((counts < most) * (widths / (1 + widths)) ** counts)] += 1


def _axes(roots: Reals, lone: FilamentSolution) -> Reals:
    """The principal axes of the roots, as columns. In a round cell the beat decides them."""
    centred, sweep = roots - roots.mean(axis=0), lone.test.separations[0]
    preferred = 1e-6 * np.sum(centred**2) * np.outer(sweep, sweep) / (sweep @ sweep)
    return np.linalg.eigh(centred.T @ centred + preferred)[1]


def _places(values: Reals, weights: Reals, count: int) -> tuple[Reals, Reals]:
    """`gauss_shares` for values in any range."""
    low, span = values.min(), np.ptp(values) or 1.0
    zeros, shares = gauss_shares((values - low) / span, weights, count)
    return low + span * zeros, shares


def _copies(points: Reals, places: Reals) -> Reals:
    """`points`, (Q, M, 3), moved to each of A places along the wall: (Q, A·M, 3)."""
    moved = points[:, None] + np.pad(places, ((0, 0), (0, 1)))[:, None]
    return moved.reshape(len(points), -1, 3)


def enclosing_spheres(line: CentreLine, radius: float, roots: Reals) -> tuple[Series, float]:
    """The centres and the radius of a few spheres that hold every member, as tightly as may be."""

    def enclosure(places: Reals, spread: float) -> tuple[float, int, Reals]:
        count = min(_MOST_SPHERES // len(places), int(line.length / radius) + 2)
        return spread + float(np.hypot(radius, line.length / (2 * count - 2))), count, places

    sides = np.linspace(1, 0, 33)[:-1] * (1.001 * np.ptp(roots, axis=0).max() + radius)
    groups = [(roots, 0.0), *(_grouped(roots, side) for side in sides)]
    fitting = (enclosure(*each) for each in groups if 2 * len(each[0]) <= _MOST_SPHERES)
    thickness, count, places = min(fitting, key=lambda each: each[0])
    lines = line.at(np.linspace(0, 1, count))(uniform_angles(2 * line.order + 1))
    centres = _copies(lines, places).reshape(len(lines), len(places), count, 3)
    centres[:, 1::2] = centres[:, 1::2, ::-1]  # up one and down the next, as plots join them
    return Series.through(centres.reshape(len(lines), -1, 3)), thickness


def _grouped(roots: Reals, side: float) -> tuple[Reals, float]:
    """The middles of the roots in squares of this side, and how far a root lies from its own."""
    squares = np.unique((roots - roots.min(axis=0)) // side, axis=0, return_inverse=True)[1].ravel()
    groups = [roots[squares == number] for number in range(squares.max() + 1)]
    middles = np.array([(group.min(axis=0) + group.max(axis=0)) / 2 for group in groups])
    return middles, float(np.linalg.norm(roots - middles[squares], axis=1).max())
