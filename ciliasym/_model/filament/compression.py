"""A few points and harmonics that couple to other filaments as the whole force does.

The flow of a neighbour is smooth along the filament, so a polynomial through its values at a few
points stands for it, and the force is shared among those points by the same polynomial. They are
the Gauss points of the force's magnitude. Then harmonics are dropped while the error allows.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._model.filament.centre_line import CentreLine
from ciliasym._model.filament.force import LineForce, lifted
from ciliasym._model.fluid import Green
from ciliasym._model.series import Series, least_value, uniform_angles
from ciliasym.generated.filament import beat_response

_MOST_POINTS, _MOST_GAIN_HARMONICS = 16, 192
_SHARE_OF_POINTS, _SHARE_OF_GAIN = 0.7, 0.25  # of the tolerance
_SLOWEST = 1e-3  # the least Γ over its mean: the speed falls to about 3%
_GAP = 1 / 3  # of the length, between the spaces that two filaments sweep
_TESTED_PHASES = 16  # about how many the couplings are compared at
_PAIRS_AT_ONCE = 2**21  # of points


class RestingBeatError(InputError):
    """The whole filament comes to rest at some phase, where its pace is not defined."""


@dataclass(frozen=True, eq=False)
class CompressedForce:
    """`points` and `forces`, (M, 3), and `gain` = 1/Γ, as series in the phase."""

    points: Series
    forces: Series
    gain: Series

    def truncated(self, points_order: int, forces_order: int) -> "CompressedForce":
        points, forces = _up_to(self.points, points_order), _up_to(self.forces, forces_order)
        return CompressedForce(points, forces, self.gain)


@dataclass(frozen=True, eq=False)
class CouplingTest:
    """Compares point forces with the whole force, for pairs of like bodies at `separations`."""

    whole: LineForce
    green: Green
    separations: Reals
    internal_friction: float
    pooled: bool = False  # whether a coupling that all but cancels is judged against their mean

    @property
    def friction(self) -> Reals:
        """All that resists a change of pace, at the phases of the whole force."""
        return self.whole.friction + self.internal_friction * self.whole.friction.mean()

    def errors(self, few: CompressedForce) -> Reals:
        """For each separation, the rms error of the coupling over both phases, over its rms."""
        angles = self.whole.angles[self._rows]
        coupling = self._coupling(few.points(angles), few.forces(angles), few.gain(angles))
        misses, sizes = (
            np.linalg.norm(k, axis=(1, 2)) for k in (coupling - self._true, self._true)
        )
        return misses / (np.maximum(sizes, sizes.mean()) if self.pooled else sizes)

    @cached_property
    def _rows(self) -> slice:
        """Some of the phases, among them the slowest, where a flow counts the most."""
        stride = max(1, len(self.whole.angles) // _TESTED_PHASES)
        return slice(self.whole.friction.argmin() % stride, None, stride)

    @cached_property
    def _true(self) -> Reals:
        whole, rows = self.whole, self._rows
        return self._coupling(
            whole.points[rows], whole.forces[rows], beat_response(1.0, self.friction[rows])
        )

    def _coupling(self, points: Reals, forces: Reals, gain: Reals) -> Reals:
        """The coupling by separation (then its opposite), target's phase and source's phase."""
        tables, count = np.empty((len(self.separations), len(points), len(points))), points.shape[1]
        # A tabulated flow is far quicker where heights are broadcast, as a bundle's can be.
        both = np.dstack([points, forces]).reshape(len(points), -1, _period(points[..., 2]), 6)
        x, y, z, *vectors = np.moveaxis(both, -1, 0)
        sources = x, y, z[:, :1], *vectors
        for rows in blocks(len(points), count * x.size, _PAIRS_AT_ONCE):
            tx, ty, tz, *along = (each[rows, ..., None, None, None] for each in sources)
            for table, (dx, dy) in zip(tables, self.separations, strict=True):
                gap = dx + tx - x, dy + ty - y
                terms = self.green.coupling(*gap, tz, z[:, :1], *along, *vectors)
                table[rows] = terms.reshape(-1, count, len(points), count).sum(axis=(1, 3))
        return np.concatenate([tables, tables.swapaxes(1, 2)]) * gain[:, None]


def close_separations(line: CentreLine, whole: LineForce, width: float = 0.0) -> Reals:
    """Close neighbours along the widest sweep of the beat, across it, and on both diagonals.

    The `width` of a bundle counts toward its size, up to the length.
    """
    level = whole.points[..., :2].reshape(-1, 2)
    x, y = np.linalg.eigh(np.cov(level.T))[1][:, -1]
    turns = np.arctan2(y, x) + np.arange(4) * np.pi / 4
    directions = np.stack([np.cos(turns), np.sin(turns)], axis=-1)
    gap = _GAP * (line.length + min(width, line.length))
    return directions * (np.ptp(level @ directions.T, axis=0) + gap)[:, None]


@dataclass(frozen=True, eq=False)
class Stations:
    """A few `points` along a filament, (Q, M, 3), at the phases of its whole force."""

    points: Reals
    shares: Reals  # (M, N): the polynomials through them, at the nodes of the whole force
    green: Green

    @classmethod
    def of(
        cls, line: CentreLine, whole: LineForce, green: Green, count: int, lift: float
    ) -> "Stations":
        """`count` of them, which keep about `lift` above a floor."""
        exposed = whole.forces * _exposure(green, whole.points)
        weights = np.linalg.norm(exposed, axis=-1).mean(axis=0)
        fractions, shares = gauss_shares(whole.fractions, weights, count)
        points = line.at(fractions)(whole.angles)
        return cls(lifted(points, lift) if green.bounded else points, shares, green)

    def gathered(self, nodes: Reals, forces: Reals) -> Reals:
        """What each carries of the `forces`, (..., Q, N, 3), at `nodes`, (Q, N, 3)."""
        exposed = forces * _exposure(self.green, nodes)
        return self.shares @ exposed / _exposure(self.green, self.points)

    def interpolation(self, nodes: Reals, points: Reals) -> Reals:
        """(Q, N, M): from the flow at the stations' `points` to that at `nodes`, at any phases."""
        ratios = _exposure(self.green, nodes) / _exposure(self.green, points).swapaxes(1, 2)
        return self.shares.T * ratios


def compressed(
    line: CentreLine, test: CouplingTest, radius: float, floor: float, tol: float
) -> CompressedForce:
    """The fewest points along one filament, then harmonics, within `tol`."""
    whole, lift = test.whole, max(radius, floor)
    trials = (Stations.of(line, whole, test.green, n + 1, lift) for n in range(_MOST_POINTS))
    gathered = ((each.points, each.gathered(whole.points, whole.forces)) for each in trials)
    return first_within(gathered, test, floor, tol)[1]


def first_within(
    trials: Iterable[tuple[Reals, Reals]], test: CouplingTest, floor: float, tol: float
) -> tuple[int, CompressedForce]:
    """Which of the `trials`, points and forces, first meets `tol`, and its fewest harmonics.

    All points keep `floor` off the boundaries.
    """

    def is_clear(few: CompressedForce) -> bool:
        heights = few.points(uniform_angles(256))[..., 2]
        return bool(floor <= heights.min() and heights.max() <= test.green.depth - floor)

    def passes(few: CompressedForce) -> bool:
        return is_clear(few) and test.errors(few).max() <= tol

    def shortened(few: CompressedForce) -> CompressedForce:
        order = next(n for n in range(1, few.forces.order + 1) if passes(few.truncated(n, n)))
        shorter = (few.truncated(n, order) for n in range(1, order + 1))
        return next(each for each in shorter if passes(each))

    gain, least = _gain(test.friction, _SHARE_OF_GAIN * tol), np.inf
    for index, (points, forces) in enumerate(trials):
        few = CompressedForce(Series.through(points), Series.through(forces), gain)
        least = min(least, test.errors(few).max() if is_clear(few) else np.inf)
        if least <= _SHARE_OF_POINTS * tol:
            return index, shortened(few)
    raise ConvergenceError(
        f"{len(few.points.mean)} points leave an error of {least:.2g} in the coupling "
        f"of these filaments, too much for tol = {tol:g}; raise tol"
    )


def gauss_shares(places: Reals, weights: Reals, count: int) -> tuple[Reals, Reals]:
    """The Gauss points of `weights` at `places` from 0 to 1, and each one's share of each place.

    They are the zeros of the polynomial of degree `count` that is orthogonal under the weights.
    """
    at_places = legvander(2 * places - 1, count - 1)
    basis, _ = np.linalg.qr(np.sqrt(weights)[:, None] * at_places)
    zeros = np.linalg.eigvalsh(basis.T * places @ basis)
    return zeros, np.linalg.solve(legvander(2 * zeros - 1, count - 1).T, at_places.T)


def _period(heights: Reals) -> int:
    """After how many points their `heights`, (Q, M), repeat."""
    count = heights.shape[1]
    divisors = (n for n in range(1, count + 1) if count % n == 0)
    return next(n for n in divisors if np.array_equal(heights[:, n:], heights[:, :-n]))


def _exposure(green: Green, points: Reals) -> Reals:
    """A factor that the flow is known to have: above a no-slip wall, the height."""
    return points[..., 2:] if green.no_slip_floor else np.ones_like(points[..., 2:])


def _gain(friction: Reals, tol: float) -> Series:
    """1/Γ with as few harmonics as keep it within `tol` of itself, and so positive, throughout."""
    series = Series.through(friction)
    least, phase = least_value(series, series.order)
    if least > _SLOWEST * series.mean:
        angles = uniform_angles(16 * _MOST_GAIN_HARMONICS)
        fine = series(angles)
        gain, partial = Series.through(beat_response(1.0, fine)), np.zeros_like(fine)
        for order, coefficient in enumerate(gain.coefficients[: _MOST_GAIN_HARMONICS + 1]):
            partial += (coefficient * np.exp(1j * order * angles)).real
            if np.abs(partial * fine - 1).max() <= tol:
                return _up_to(gain, order)
    raise RestingBeatError(
        f"the filament all but stops {phase / (2 * np.pi):.0%} of the way through its beat, where "
        f"it dissipates {max(least / series.mean, 0):.1g} of its mean power, so the least flow "
        "would hold it there; give it an internal_friction such as 0.02, or a beat in which "
        "some part always moves"
    )


def _up_to(series: Series, order: int) -> Series:
    return Series(series.coefficients[: order + 1])
