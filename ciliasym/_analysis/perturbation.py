"""Tell from a short run whether every small perturbation of a wave dies, however slowly.

Averaged over the beat, each Fourier mode of a small perturbation changes as exp(σt). So there is
no need to wait until it has gone: the slope of its logarithm gives Re σ, and the difference between
two stretches of the run tells how far that slope can be trusted.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import fft

from ciliasym._base.arrays import Reals

WINDOW = 4  # periods
_LINEAR = 0.02  # rad rms: beyond it modes no longer grow independently
_GONE = 0.03  # of its first size: what is left of such a mode may be the error of integration
_TRACEABLE = 2.5  # e-foldings
_SIGNIFICANT = 3  # errors


class Growth(NamedTuple):
    """`rate` is the largest Re σ seen, per period, and `error` is its estimated error."""

    verdict: str  # "stable", "unstable" or "undecided"
    rate: float | None = None
    error: float | None = None


def beat_averages(frames: Reals, per_period: int) -> Reals:
    """One smooth average for each period, from which all harmonics of the beat are gone.

    The window is a box of one period, convolved with itself, so an error in the period leaks only
    in its fourth power.
    """
    window = reduce(np.convolve, [np.full(per_period, 1 / per_period)] * WINDOW)
    starts = range(len(frames) - len(window), -1, -per_period)[::-1]
    return np.array([np.tensordot(window, frames[at : at + len(window)], 1) for at in starts])


def white_perturbation(shape: tuple[int, int], size: float, rng: np.random.Generator) -> Reals:
    """Offsets of this root mean square in which every mode is as strong, so that none can hide."""
    modes = np.exp(1j * np.angle(fft.fft2(rng.normal(size=shape))))
    modes[0, 0] = 0
    offsets = fft.ifft2(modes).real
    return size * offsets / offsets.std()


def traced_back(patterns: Reals, periods: float) -> Reals:
    """The last pattern as it was so many `periods` before, for the modes that change slowly."""
    before, last = fft.fft2(patterns[-2:])
    last[0, 0] = 0
    with np.errstate(all="ignore"):
        change = periods * np.log(before / last)
        factors = np.where(np.abs(change) < _TRACEABLE, np.exp(change), 1)
    return fft.ifft2(last * factors).real


def growth_of(patterns: Reals) -> Growth:
    """From the offsets of the phases from the wave, (periods, n1, n2)."""
    sizes = patterns.std(axis=(1, 2))
    has_left = sizes[-1] > max(_LINEAR, 3 * sizes[0])
    linear = int(np.argmax(np.append(sizes, np.inf) > _LINEAR)) if has_left else len(sizes)
    if linear < 6:
        return Growth("unstable")
    modes = np.abs(fft.fft2(patterns[:linear])).reshape(linear, -1)[:, 1:]
    logs = np.log(np.maximum(modes, 1e-300))
    remains = logs - logs[0] > np.log(_GONE)
    if not remains[-1].any():  # look only as far as the slowest can be followed
        followed = max(6, int(np.argmin(remains.any(axis=1))))
        slowest = logs[:followed, (logs[followed - 1] - logs[0]).argmax(), None]
        (rate,), (error,) = _slopes(slowest, sizes[followed - 1])
        return Growth("stable", float(rate), float(error))
    rates, errors = _slopes(logs, sizes[linear - 1])
    rates, errors = rates[remains[-1]], errors[remains[-1]]
    growing = (rates > _SIGNIFICANT * errors) & (logs[-1] > logs[0])[remains[-1]]
    if growing.any():  # the strongest, as weak ones may be its products, which grow twice as fast
        chosen = np.where(growing, logs[-1, remains[-1]], -np.inf).argmax()
        return Growth("unstable", float(rates[chosen]), float(errors[chosen]))
    if has_left:
        return Growth("unstable")
    worst = (rates + _SIGNIFICANT * errors).argmax()
    if rates[worst] + _SIGNIFICANT * errors[worst] >= 0:
        return Growth("undecided", float(rates[worst]), float(errors[worst]))
    return Growth("stable", float(rates.max()), float(errors[rates.argmax()]))


def _slopes(logs: Reals, size: float) -> tuple[Reals, Reals]:
    """Of each column over the last third, with an error from the third before it."""
    third = (len(logs) - 1) // 3
    first, middle, last = logs[-1 - 2 * third], logs[-1 - third], logs[-1]
    early, late = (middle - first) / third, (last - middle) / third
    # Modes drive one another in proportion to the perturbation, and so steadily that no bend shows.
    driven = size * np.abs(logs[third] - logs[0]).max() / third
    return late, np.abs(late - early) + driven + 1e-9
