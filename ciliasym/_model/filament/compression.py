"""A few points and harmonics that couple to other filaments as the whole force does.

The flow of a neighbour is smooth along the filament, so a polynomial through its values at a few
points stands for it, and the force is shared among those points by the same polynomial. They are
the Gauss points of the force's magnitude. Then harmonics are dropped while the error allows.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from ciliasym._base.arrays import Reals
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
    """Compares point forces with the whole force, for pairs of filaments at `separations`."""

    whole: LineForce
    green: Green
    separations: Reals
    internal_friction: float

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
        return misses / sizes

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
        (x, y, z), vectors = points.reshape(-1, 3).T, forces.reshape(-1, 3).T
        tables = np.empty((len(self.separations), len(points), len(points)))
        for table, (dx, dy) in zip(tables, self.separations, strict=True):
            gap = dx + x[:, None] - x, dy + y[:, None] - y
            terms = self.green.coupling(*gap, z[:, None], z, *vectors[..., None], *vectors)
            table[:] = terms.reshape(2 * points.shape[:2]).sum(axis=(1, 3))
        return np.concatenate([tables, tables.swapaxes(1, 2)]) * gain[:, None]


def close_separations(line: CentreLine, whole: LineForce) -> Reals:
    """Close neighbours along the widest sweep of the beat, across it, and on both diagonals."""
    level = whole.points[..., :2].reshape(-1, 2)
    x, y = np.linalg.eigh(np.cov(level.T))[1][:, -1]
    turns = np.arctan2(y, x) + np.arange(4) * np.pi / 4
    directions = np.stack([np.cos(turns), np.sin(turns)], axis=-1)
    return directions * (np.ptp(level @ directions.T, axis=0) + _GAP * line.length)[:, None]


def compressed(
    line: CentreLine, test: CouplingTest, radius: float, floor: float, tol: float
) -> CompressedForce:
    """The fewest points, then harmonics, within `tol`. All keep `floor` off the boundaries."""

    def passes(few: CompressedForce, allowed: float = tol) -> bool:
        heights = few.points(uniform_angles(256))[..., 2]
        clear = floor <= heights.min() and heights.max() <= test.green.depth - floor
        return bool(clear and test.errors(few).max() <= allowed)

    gain = _gain(test.friction, _SHARE_OF_GAIN * tol)
    for count in range(1, _MOST_POINTS + 1):
        few = CompressedForce(*_gathered(line, test, count, radius, floor), gain)
        if passes(few, _SHARE_OF_POINTS * tol):
            break
    else:
        raise ConvergenceError(
            f"{_MOST_POINTS} points leave an error of {test.errors(few).max():.2g} in the "
            f"coupling of these filaments, too much for tol = {tol:g}; raise tol"
        )
    order = next(n for n in range(1, few.forces.order + 1) if passes(few.truncated(n, n)))
    shorter = (few.truncated(n, order) for n in range(1, order + 1))
    return next(each for each in shorter if passes(each))


def _gathered(
    line: CentreLine, test: CouplingTest, count: int, radius: float, floor: float
) -> tuple[Series, Series]:
    """`count` points, and the share of the whole force that each carries."""
    whole = test.whole

    def exposure(points: Reals) -> Reals:
        """A factor that the flow is known to have: above a no-slip wall, the height."""
        return points[..., 2:] if test.green.no_slip_floor else np.ones_like(points[..., 2:])

    exposed = whole.forces * exposure(whole.points)
    stations = _gauss_points(whole.fractions, np.linalg.norm(exposed, axis=-1).mean(axis=0), count)
    points = line.at(stations)(whole.angles)
    if test.green.bounded:
        points = lifted(points, max(radius, floor))
    at_nodes, at_stations = (legvander(2 * s - 1, count - 1) for s in (whole.fractions, stations))
    forces = np.linalg.solve(at_stations.T, at_nodes.T) @ exposed / exposure(points)
    return Series.through(points), Series.through(forces)


def _gauss_points(places: Reals, weights: Reals, count: int) -> Reals:
    """The zeros of the polynomial of degree `count` that is orthogonal under `weights`."""
    basis, _ = np.linalg.qr(np.sqrt(weights)[:, None] * legvander(2 * places - 1, count - 1))
    return np.linalg.eigvalsh(basis.T * places @ basis)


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
