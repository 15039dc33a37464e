"""Compare the lags at moments when the mean phase has come round to the same place.

Locked cilia trace one closed curve, so their leads depend on the mean phase alone. This holds
however strongly they wobble within a beat, where an average over a few frames would not.
"""

import numpy as np

from ciliasym._base.arrays import Integers
from ciliasym._measure.frames import Frames

_PARTS = 4  # several, so that a pattern which swings to and fro cannot pass by chance
_COMPARED = 3  # frames from each part
_CLOSE = 3  # a part counts if its returns are within this factor of the closest


def change_between_returns(frames: Frames, window: slice) -> float:
    """The rms change of the leads over the window, in radians, judged from the closest returns."""
    first, *later = np.array_split(np.arange(window.start, window.stop), _PARTS)
    if len(first) < 2:
        return np.inf
    first = first[np.argsort(frames.mean_phase[first] % (2 * np.pi))]
    gaps, changes = np.transpose([_compared(frames, first, part) for part in later])
    changes *= _PARTS / np.arange(1, _PARTS)
    return float(changes[gaps <= _CLOSE * gaps.min() + 1e-4].max())


def _compared(frames: Frames, first: Integers, part: Integers) -> tuple[float, float]:
    """Interpolate `first` to some frames of `part`: the scale of its error, and the change."""
    known, places = (frames.mean_phase[numbers] % (2 * np.pi) for numbers in (first, part))
    above = np.searchsorted(known, places) % len(first)
    before, after = np.mod([places - known[above - 1], known[above] - places], 2 * np.pi)
    best = np.argsort(before * after)[:_COMPARED]
    wanted = [part[best], first[above[best] - 1], first[above[best]]]
    numbers, order = np.unique(wanted, return_inverse=True)
    now, lower, upper = (frames.several(numbers) - frames.mean_phase[numbers, None])[order]
    share = before[best] / np.maximum(before[best] + after[best], 1e-300)
    change = now - lower - share[:, None] * (upper - lower)
    return np.mean((before * after)[best]), np.sqrt(np.mean(change**2))
