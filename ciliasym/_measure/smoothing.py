"""Averages over time from which the wobble of the phase within a beat is gone.

A straight line is fitted under a Kaiser window, which suppresses whatever makes several cycles
across it. The few harmonics of the beat that look slower than that, because the frames alias
them, are fitted along with the line. A short stretch has no room for a window, so there all
harmonics are fitted. In observed phases noise outweighs the wobble, so their window is nearly flat.
"""

import numpy as np
from scipy.special import i0

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._measure.frames import Frames
from ciliasym._model.trig import trig_basis

_STEEPNESS = 18.0  # β of the Kaiser window, which puts its side lobes near 1e-7
_SUPPRESSED = 8.0  # the window removes whatever makes more cycles across it
_SHORT = 10.0  # a stretch of fewer beats gets no window
_SEPARABLE = 1.4  # with fewer cycles an aliased harmonic cannot be told from a trend
_MOST_GAIN = 10.0  # the most that the fit may magnify what it leaves out
_HARMONICS = np.arange(1, 25)
_OBSERVED_STEEPNESS, _OBSERVED_HARMONICS = 3.0, 2  # β and the fitted harmonics, for observed runs
_LEAST_WINDOW = 16  # beats
_MOST_WINDOW = 2**17  # frames


def window_of(frames: Frames, last: float | None) -> slice:
    """The frames of the `last` beats: by default a simulation's last quarter, or all observed."""
    if last is not None:
        count = frames_in(frames, checks.positive("last", last))
        if count < 2:
            raise InputError(f"last = {last:g} beats holds only one frame; give a longer stretch")
    else:
        beats = (frames.times[-1] - frames.times[0]) / frames.beat
        count = frames_in(frames, beats if frames.is_observed else max(beats / 4, _LEAST_WINDOW))
        count = min(max(count, min(len(frames), 3)), _MOST_WINDOW)
    return slice(len(frames) - count, len(frames))


def mean_frequency(frames: Frames, stretch: slice, tol: float = 1e-9) -> float:
    """The rate at which the mean phase advances."""
    times, phases = frames.times[stretch], frames.mean_phase[stretch]
    frequency = (phases[-1] - phases[0]) / (times[-1] - times[0])
    for _ in range(8):  # the harmonics depend on the answer, though only weakly
        rest = phases - phases[0] - frequency * (times - times[0])
        correction = _line_weights(frames, stretch, frequency)[1] @ rest
        frequency += correction
        if abs(correction) < tol * abs(frequency):
            break
    return float(frequency)


def mean_pattern(frames: Frames, stretch: slice, frequency: float) -> Reals:
    """Each cilium's lead over the mean phase, at the middle of the stretch."""
    return _weighted_leads(frames, stretch, _line_weights(frames, stretch, frequency)[0])


def frequencies(frames: Frames, stretch: slice) -> Reals:
    """The rate at which each cilium's phase advances."""
    mean, times = mean_frequency(frames, stretch), frames.times[stretch]
    ends = frames.several(np.array([stretch.start, stretch.stop - 1]))
    overall = (ends[1] - ends[0]) / (times[-1] - times[0])
    # A steep window would miss slips near its ends, and beside a slip the wobble is negligible.
    if not frames.is_observed and np.ptp(overall) * (times[-1] - times[0]) > np.pi:
        return overall
    return mean + _weighted_leads(frames, stretch, _line_weights(frames, stretch, mean)[1])


def sliding_windows(start: int, stop: int, count: int, length: int) -> list[slice]:
    """Up to `count` evenly spaced stretches of `length` frames; the last ends at `stop`."""
    stride = max(1, (stop - start - length) // (count - 1))
    firsts = range(stop - length, start - 1, -stride)[:count]
    return [slice(first, first + length) for first in reversed(firsts)]


def frames_in(frames: Frames, beats: float) -> int:
    """How many frames span the last `beats`, both ends included."""
    earliest = frames.times[-1] - beats * frames.beat * (1 + 1e-9)
    return len(frames) - int(np.searchsorted(frames.times, earliest))


def frames_to_resolve(frames: Frames, frequency: float) -> int:
    """The length of a stretch in which no strong harmonic of the beat is aliased to a trend."""
    turns = _HARMONICS[:6] * frequency * (frames.times[1] - frames.times[0]) / (2 * np.pi)
    slowest = abs(turns - np.rint(turns)).min()
    return int(1.5 * _SEPARABLE / max(slowest, 1 / len(frames)))


def _weighted_leads(frames: Frames, stretch: slice, weights: Reals) -> Reals:
    total = np.zeros(len(frames.reader.positions))
    for part, phases in frames.batches(np.arange(stretch.start, stretch.stop)):
        total += weights[part] @ (phases - frames.mean_phase[stretch][part, None])
    return total


def _line_weights(frames: Frames, stretch: slice, frequency: float) -> Reals:
    """Two rows of weights on the frames: they give the fitted line's middle value and its slope."""
    times = frames.times[stretch]
    span = times[-1] - times[0]
    elapsed = times - (times[0] + span / 2)
    turns = frequency * span / (2 * np.pi) * _HARMONICS
    cycles = abs(turns - (len(times) - 1) * np.rint(turns / (len(times) - 1)))  # as aliased
    steepness, suppressed = (_STEEPNESS, _SUPPRESSED) if turns[0] > _SHORT else (0.0, np.inf)
    separable = np.where(cycles == turns, _SEPARABLE / 2, _SEPARABLE)
    fitted = _HARMONICS[(cycles > separable) & (cycles < suppressed)][: len(times) // 3]
    if frames.is_observed:
        steepness, fitted = _OBSERVED_STEEPNESS, fitted[fitted <= _OBSERVED_HARMONICS]
    inside = 2 * elapsed / span * (1 - 1 / len(times))
    root = np.sqrt(i0(steepness * np.sqrt((1 - inside**2).clip(0))))
    line = np.column_stack([np.ones(len(times)), elapsed / span])
    while True:
        waves = trig_basis(frequency * elapsed, fitted.max(initial=0))
        columns = np.hstack([line, waves[:, 2 * fitted - 1], waves[:, 2 * fitted]])
        weights = np.linalg.pinv(columns * root[:, None], rcond=1e-9)[:2] * root
        # Too many harmonics for the frames would magnify those that are left out.
        if not len(fitted) or abs(weights[0]).sum() <= _MOST_GAIN:
            return weights / [[1], [span]]
        fitted = fitted[: 2 * len(fitted) // 3]
