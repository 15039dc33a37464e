"""The centre line of a filament as a smooth function of arc length and phase."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import InputError
from ciliasym._model.series import Series

_MOST_SHAPES, _MOST_POINTS, _MOST_HARMONICS = 1024, 2048, 64
_MOST_STRETCH = 1.25  # the longest shape over the shortest
_NEGLIGIBLE_SPEED = 1e-4  # of that of the fastest harmonic
_KNOTS = np.linspace(0, 1, 97)  # fractions of the length
_FIT_THEM = "fit_filament makes such shapes from measured ones"


@dataclass(frozen=True, eq=False)
class CentreLine:
    """x(s, φ), where s runs from 0 at the root to 1 at the tip in proportion to arc length."""

    spline: Callable[[Reals], Complexes]  # from s to the Fourier coefficients of x
    length: float
    order: int

    @classmethod
    def through(cls, shapes: Reals) -> "CentreLine":
        """The line through `shapes` (P, S, 3), shifted along the wall to put its root at 0."""
        from scipy.interpolate import CubicSpline

        _require_shapes(shapes)
        rooted = shapes - shapes[:, 0].mean(axis=0) * [1, 1, 0]
        even = np.array([at_arc_fractions(shape, _KNOTS) for shape in rooted])
        _require_one_beat(even)
        series = Series.through(even)
        speeds = series.derivative()
        order = speeds.trimmed(_NEGLIGIBLE_SPEED * speeds.sizes.max()).order
        limits.require_at_most(
            "the number of harmonics in these shapes",
            order,
            _MOST_HARMONICS,
            "they are noisy or jump, so smooth them with fit_filament",
        )
        spline = CubicSpline(_KNOTS, series.coefficients[: order + 1], axis=1)
        return cls(spline, float(arc_lengths(even)[:, -1].mean()), order)

    def at(self, fractions: Reals) -> Series:
        """The paths of the points at these fractions of the length."""
        return Series(self.spline(fractions))


def arc_lengths(points: Reals) -> Reals:
    """The distance along polygons (..., S, 3) from their first point to each."""
    steps = np.diff(points, axis=-2, prepend=points[..., :1, :])
    return np.linalg.norm(steps, axis=-1).cumsum(axis=-1)


def at_arc_fractions(shape: Reals, fractions: Reals) -> Reals:
    """Points at given fractions of the length of the spline through `shape`."""
    from scipy.interpolate import CubicSpline

    chords = arc_lengths(shape)
    distinct = np.diff(chords, prepend=-np.inf) > 1e-9 * chords[-1]
    curve = CubicSpline(chords[distinct], shape[distinct])
    fine = np.linspace(0, chords[-1], 1025)
    arcs = arc_lengths(curve(fine))
    return curve(np.interp(fractions * arcs[-1], arcs, fine))


def _require_shapes(shapes: Reals) -> None:
    if shapes.ndim != 3 or shapes.shape[2] != 3 or len(shapes) < 3 or shapes.shape[1] < 2:
        raise InputError(
            f"shapes has shape {shapes.shape}; give (P, S, 3): three or more centre lines over "
            "one beat, each of two or more points (x, y, z)"
        )
    limits.require_at_most("the number of shapes", len(shapes), _MOST_SHAPES, _FIT_THEM)
    limits.require_at_most("the number of points", shapes.shape[1], _MOST_POINTS, "give fewer")
    lengths = arc_lengths(shapes)[:, -1]
    if lengths.max() >= _MOST_STRETCH * lengths.min():
        raise InputError(
            f"the shapes are from {lengths.min():.4g} to {lengths.max():.4g} long; give whole "
            f"centre lines of one length. {_FIT_THEM}"
        )


def _require_one_beat(shapes: Reals) -> None:
    steps = np.linalg.norm(np.roll(shapes, -1, axis=0) - shapes, axis=-1).max(axis=1)
    if steps.max() <= 1e-9 * np.ptp(shapes[0], axis=0).max():
        raise InputError("the shapes are all the same, so nothing beats; give one whole beat")
    if steps[-1] <= 1e-3 * np.median(steps):
        raise InputError("the last shape repeats the first; leave it out, as shapes[:-1]")
    if steps[-1] > 3 * steps[:-1].max():
        raise InputError(
            f"the filament jumps by {steps[-1]:.3g} from the last shape to the first, and by at "
            f"most {steps[:-1].max():.3g} elsewhere; give exactly one beat. {_FIT_THEM}"
        )
    first, last = (np.linalg.norm(shapes[:, end].std(axis=0)) for end in (0, -1))
    if first > 3 * last:
        raise InputError(
            "the first point of the shapes moves much more than the last; "
            "put the root first, as shapes[:, ::-1]"
        )
