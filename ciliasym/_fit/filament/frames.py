"""Put measured centre lines in order, and find the phase of the beat in each frame.

In order, each line starts at the root, has its root at the origin, and has arc lengths.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legder, leggauss, legval, legvander
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._fit.rhythm import find_rhythm, gaps_between
from ciliasym._model.filament.centre_line import arc_lengths

_LEAST_FRAMES = 5
_MOST_POINTS = 1_000_000
# The curve that is fitted through one trace smooths over 4% of the length.
_DEGREE, _STIFFNESS = 10, 2e-5
_GRID = np.linspace(0, 1, 65)
_WHOLE = (0.85, 1.15)  # of the usual length: a trace in this range runs from root to tip
_MOST_HARMONICS = 12
_WIDEST_GAP = 0.26  # of a beat
_BEATS_TO_WANDER = 3  # over this many beats, the phase may stray from a given period
_SAME_PERIOD = 0.05  # a measured period this near to the given one confirms it
_WATCHED = np.linspace(0.2, 0.8, 7)  # the places that show the phase, as shares of the length


@dataclass(frozen=True, eq=False)
class CentreLines:
    """F traces in order of time. A short one is padded with its last point, marked as not seen."""

    times: Reals
    points: Reals  # (F, S, D), from the root
    seen: Booleans  # (F, S)
    arcs: Reals  # (F, S): a first guess at the distance along the filament
    root: Reals
    drift: Reals  # how far the root moved from the first frame to the last

    @classmethod
    def of(cls, times: ArrayLike, points: ArrayLike) -> "CentreLines":
        times, points, seen = _packed(times, points)
        points, root, drift = _rooted(times, points, seen)
        return cls(times, points, seen, _smooth_arcs(points, seen), root, drift)

    @property
    def lengths(self) -> Reals:
        return self.arcs[:, -1]

    @property
    def whole(self) -> Booleans:
        """Which traces have about the usual length."""
        ratios = self.lengths / np.quantile(self.lengths, 0.7, method="nearest")
        return (_WHOLE[0] < ratios) & (ratios < _WHOLE[1])

    @property
    def length(self) -> float:
        return float(np.median(self.lengths[self.whole]))

    def at_arcs(self, arcs: Reals) -> Reals:
        """Where each trace is at these distances from the root, as (F, len(arcs), D)."""
        traces = zip(np.maximum.accumulate(self.arcs, axis=1), self.points, strict=True)
        places = [[np.interp(arcs, own, axis) for axis in trace.T] for own, trace in traces]
        return np.swapaxes(places, 1, 2)


def _packed(times: ArrayLike, points: ArrayLike) -> tuple[Reals, Reals, Booleans]:
    """The frames that show a filament, each with its gaps closed up."""
    clock = checks.reals_with_gaps("times", times)
    traces = checks.reals_with_gaps("points", points)
    if traces.ndim != 3 or traces.shape[2] not in (2, 3) or clock.shape != traces.shape[:1]:
        raise InputError(
            f"times has shape {clock.shape} and points {traces.shape}; give F times and "
            "(F, S, 3) points, or (F, S, 2) with a plane. Fill short frames with NaN"
        )
    limits.require_at_most("the number of points", traces[..., 0].size, _MOST_POINTS, "fit a part")
    seen = np.isfinite(traces).all(axis=2)
    first_seen = np.argsort(~seen, axis=1, kind="stable")
    counts = seen.sum(axis=1, keepdims=True)
    indices = np.minimum(np.arange(seen.shape[1]), np.maximum(counts - 1, 0))
    traces = np.take_along_axis(traces, np.take_along_axis(first_seen, indices, 1)[..., None], 1)
    usable = np.flatnonzero(np.isfinite(clock) & (traces != traces[:, :1]).any(axis=(1, 2)))
    usable = usable[counts[usable, 0] > 1]
    if (count := len(np.unique(clock[usable]))) < _LEAST_FRAMES:
        raise InputError(
            f"a centre line of two or more points is seen at {count} times; "
            f"give {_LEAST_FRAMES} or more, over a whole beat"
        )
    usable = usable[np.argsort(clock[usable], kind="stable")]
    return clock[usable], traces[usable], np.arange(seen.shape[1]) < counts[usable]


def _rooted(times: Reals, points: Reals, seen: Booleans) -> tuple[Reals, Reals, Reals]:
    """The traces, root first and measured from the root; the root's position; and its drift."""
    ends = points[:, [0, -1]]
    # The root is the end that stays put, whichever end each trace starts from.
    moves = np.linalg.norm(ends[1:, :, None] - ends[:-1, None], axis=-1).min(axis=2)
    stillest = ends[np.arange(1, len(ends)), moves.argmin(axis=1)]
    gaps = np.linalg.norm(ends - np.median(stillest, axis=0), axis=-1)
    indices = np.arange(seen.shape[1])
    backward = np.maximum(seen.sum(axis=1, keepdims=True) - 1 - indices, 0)
    order = np.where((gaps[:, 1] < gaps[:, 0])[:, None], backward, indices)
    points = np.take_along_axis(points, order[..., None], 1)
    elapsed = ((times - times[0]) / np.ptp(times))[:, None]
    root, drift = _steady_drift(elapsed, points[:, 0])
    return points - (root + elapsed * drift)[:, None], root, drift


def _steady_drift(elapsed: Reals, starts: Reals) -> tuple[Reals, Reals]:
    """The start and the drift of the roots. A drift that their scatter could hide counts as 0."""
    half = len(starts) // 2
    spans = np.maximum(elapsed[-half:] - elapsed[:half], 1e-9)
    drift = np.median((starts[-half:] - starts[:half]) / spans, axis=0)
    level = starts - elapsed * drift
    scatter = np.median(np.linalg.norm(level - np.median(level, axis=0), axis=1))
    if np.linalg.norm(drift) <= 4 * scatter:
        level, drift = starts, 0 * drift
    return np.median(level, axis=0), drift


def _smooth_arcs(points: Reals, seen: Booleans) -> Reals:
    """Arc lengths along a smooth curve through each trace, as noise lengthens the polygon."""
    nodes, weights = leggauss(_DEGREE)
    curvatures = legval(nodes, legder(np.eye(_DEGREE + 1), 2))
    bending = _STIFFNESS * (curvatures * weights) @ curvatures.T / 2
    grid, arcs = legvander(2 * _GRID - 1, _DEGREE), np.empty(seen.shape)
    for rows in blocks(len(points), points[0].size * _DEGREE):
        share = (seen[rows] / seen[rows].sum(axis=1, keepdims=True))[..., None]
        start = np.linalg.norm(points[rows, :1], axis=-1)
        along = arc_lengths(points[rows])
        for _ in range(2):
            fractions = along / along[:, -1:]
            basis = legvander(2 * fractions - 1, _DEGREE)
            weighted = (share * basis).swapaxes(1, 2)
            curves = grid @ np.linalg.solve(weighted @ basis + bending, weighted @ points[rows])
            pairs = zip(fractions, arc_lengths(curves), strict=True)
            along = np.array([np.interp(own, _GRID, lengths) for own, lengths in pairs])
        # A trace may begin some way up the filament; noise alone moves its start far less.
        arcs[rows] = along + np.where(start > 0.05 * along[:, -1:], start, 0)
    return arcs


def likely_phases(frames: CentreLines, period: float | None) -> tuple[list[Reals], float]:
    """The sets of phases that are worth a fit, each 0 at the first frame, and the period."""
    if period is None:
        try:
            phases, found = _measured(frames)
        except InputError as error:
            raise InputError(
                f"no period was found in these shapes ({error}). If they are one beat, give "
                "its period"
            ) from None
        return [phases], found
    elapsed = (frames.times - frames.times[0]) / period
    candidates = [2 * np.pi * elapsed]
    if elapsed[-1] >= _BEATS_TO_WANDER:
        with suppress(InputError):
            phases, found = _measured(frames)
            if abs(found / period - 1) < _SAME_PERIOD:
                candidates.append(phases)
    return candidates, period


def most_harmonics(phases: Reals, period: float) -> int:
    """The number of harmonics that frames at these phases determine all round the beat."""
    gaps = gaps_between(phases)
    if (gap := gaps.max()) > _WIDEST_GAP:
        raise InputError(
            f"with a period of {period:.6g}, the frames leave {gap:.0%} of the beat unseen in one "
            "stretch; give the period in the unit of the times, and frames from all of the beat"
        )
    distinct = int(np.count_nonzero(gaps > gap / 8))
    return min((distinct - 1) // 2, int(0.75 / gap), _MOST_HARMONICS)


def _measured(frames: CentreLines) -> tuple[Reals, float]:
    """The phases and the period, from the rhythm of the three main modes of the shape."""
    whole = frames.whole
    times = frames.times[whole]
    shapes = frames.at_arcs(frames.length * _WATCHED)[whole].reshape(len(times), -1)
    shapes -= shapes.mean(axis=0)
    modes = shapes @ np.linalg.eigh(shapes.T @ shapes)[1][:, -3:]
    spread = np.sqrt(modes.var(axis=0).sum())
    if len(times) < 10 or spread < 1e-6 * frames.length:
        raise InputError("too few of them are whole, or they do not move")
    rhythm, kept = find_rhythm((times - times[0]) / np.ptp(times), modes / spread)
    rate = np.polyfit(times[kept] - times[0], rhythm.phases, 1)[0]
    steady = rate * (frames.times - times[0])
    phases = steady + np.interp(frames.times, times[kept], rhythm.phases - steady[whole][kept])
    return phases - phases[0], float(2 * np.pi / rate)
