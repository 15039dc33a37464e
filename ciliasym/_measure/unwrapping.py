"""Restore the whole turns of noisy phases, and bridge the frames in which one was not seen.

Noise can make a single step look more than half a turn wrong. So each site's steady advance is
taken out, what is left is smoothed as a complex number, and the samples follow that smooth guide.
"""

import numpy as np
from scipy import ndimage

from ciliasym._base.arrays import Booleans, Complexes, Reals
from ciliasym._base.chunks import blocks

_LEAST_SMOOTHING, _MOST_SMOOTHING = 7, 31  # frames; within these bounds it spans one beat
_USUAL_STEP = 1.25  # a longer step, in median steps, spans frames that were dropped


def unwrap_in_place(phases: Reals, times: Reals) -> None:
    """Change `phases` (frames, sites) by whole turns, and fill NaN. Empty sites stay NaN."""
    for columns in blocks(phases.shape[1], 4 * len(times)):
        phases[:, columns] = _unwrapped(np.ascontiguousarray(phases[:, columns].T), times).T


def signal_of(phases: Reals) -> Complexes:
    """exp(i·phases) in single precision, which is several times faster."""
    within = (phases - 2 * np.pi * np.rint(phases / (2 * np.pi))).astype(np.float32)
    signal = np.empty(within.shape, np.complex64)
    signal.real, signal.imag = np.cos(within), np.sin(within)
    return signal


def _unwrapped(phases: Reals, times: Reals) -> Reals:
    """The unwrapped phases, with a row for each site: (sites, frames)."""
    elapsed, steps, seen = times - times[0], np.diff(times), ~np.isnan(phases)
    usual = steps <= _USUAL_STEP * np.median(steps)
    known, joined = np.where(seen, phases, 0), seen[:, 1:] & seen[:, :-1] & usual
    advance = np.angle(np.sum(signal_of(np.diff(known)) * joined, axis=1, keepdims=True))
    beat = 2 * np.pi / max(np.median(abs(advance)), 2 * np.pi / _MOST_SMOOTHING)
    width = max(_LEAST_SMOOTHING, int(beat)) | 1
    rate = advance / steps[usual].mean()
    rest = _smoothed(known - rate * elapsed, seen, elapsed, width)
    empty = ~seen.any(axis=1, keepdims=True)
    if not (joined | empty).all():  # to count the turns across a gap, the rate must be sharp
        watched = np.maximum(joined @ steps, steps.min())
        rate += (np.sum(np.diff(rest) * joined, axis=1) / watched)[:, None]
        rest = _smoothed(known - rate * elapsed, seen, elapsed, width)
    guide = rest + rate * elapsed
    result = phases + 2 * np.pi * np.rint((guide - known) / (2 * np.pi))
    return np.where(seen | empty, result, guide)


def _smoothed(rest: Reals, seen: Booleans, elapsed: Reals, width: int) -> Reals:
    """The continuous angle of a moving average of exp(i·rest), interpolated across gaps."""
    signal = ndimage.uniform_filter1d(signal_of(rest) * seen, width, mode="constant")
    smooth = np.angle(signal).astype(float)
    whole = np.asarray(seen.all(axis=1))
    turns = np.rint(np.diff(smooth) / (2 * np.pi)) * whole[:, None]
    smooth[:, 1:] -= 2 * np.pi * turns.cumsum(axis=1)
    for row in np.flatnonzero(~whole & seen.any(axis=1)):
        there = seen[row]
        smooth[row] = np.interp(elapsed, elapsed[there], np.unwrap(smooth[row, there]))
    return smooth
