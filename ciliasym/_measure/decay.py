"""The rate at which the slowest perturbation of a wave dies, where the run shows it.

The changes between successive mean patterns are split into modes. Near a wave each mode shrinks
by a fixed factor from one change to the next; only modes that visibly do so are believed.
"""

import numpy as np
from scipy import fft

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._measure.frames import Frames
from ciliasym._measure.sites import PeriodicSites
from ciliasym._measure.smoothing import (
    frames_in,
    frames_to_resolve,
    mean_pattern,
    sliding_windows,
)

_PATTERNS = 48  # taken across the run
_MOST_VALUES = 2**23  # in all those patterns together
_FITTED = 12  # successive changes in one fit of Fourier modes
_LEARNED = (32, 20)  # successive changes in a long and a short dynamic mode decomposition
_MISFIT = 0.01  # allowed, as a share of the decay itself
_UNEXPLAINED = 1e-3  # with more left over, two modes of like rates pass for one in between
_AGREEMENT = 0.001  # of the decay, between two fits of learned modes
_BRIEF_AGREEMENT = 1e-5  # the same, for a decay of fewer than _FOLDINGS factors of e
_FOLDINGS = 4  # over a shorter fall, modes of like rates are harder to tell apart
_SMOOTH = 0.02  # the scatter of a mode's factor, below which it is not noise
_SLOWER = 0.9  # a mode that decays at under this share of the fitted rate is a slower one
_LINEAR = 0.1  # rad rms: a larger perturbation does not decay at its final rate
_ROUNDING = 1e-11  # rad: a smaller change is round-off


def decay_rate(frames: Frames, frequency: float) -> float | None:
    """The fitted rate: negative if a perturbation grows, and None without a clean exponential."""
    length = max(frames_in(frames, 16), min(len(frames) // 3, frames_to_resolve(frames, frequency)))
    count = int(np.clip(_MOST_VALUES // len(frames.sites.positions), _FITTED + 1, _PATTERNS))
    is_short = length < 2 or len(frames) < max(2 * length, length + _FITTED)
    if frames.is_noisy or frames.is_imposed or is_short:
        return None
    parts = sliding_windows(0, len(frames), count, length)
    while True:
        changes = np.diff([mean_pattern(frames, part, frequency) for part in parts], axis=0)
        sizes = np.sqrt(np.mean(changes**2, axis=1))
        exponent = _latest_exponent(frames, changes, sizes)
        if exponent is not None:
            return float(-exponent / (frames.times[parts[1].start] - frames.times[parts[0].start]))
        # A fast decay is over within a few patterns: look closer at where it happened.
        end = np.flatnonzero(sizes > 100 * max(_ROUNDING, sizes[-3:].max())).max(initial=-1) + 1
        first = np.flatnonzero(sizes[:end] > _LINEAR).max(initial=0)
        closer = sliding_windows(parts[first].start, parts[end].stop, count, length)
        if len(closer) <= _FITTED or end - first > len(parts) // 2:
            return None
        parts = closer


def _latest_exponent(frames: Frames, changes: Reals, sizes: Reals) -> float | None:
    """log |factor| of the slowest mode, from the latest run of changes that shows it cleanly."""
    sites = frames.sites
    for stop in range(len(changes), _FITTED - 1, -1):
        # An earlier fit stands only if what follows has sunk into the integration error.
        if sizes[stop - 1] < max(_ROUNDING, sizes[stop:].max(initial=0)):
            continue
        if isinstance(sites, PeriodicSites) and frames.is_uniform:
            modes = fft.fft2(changes[stop - _FITTED : stop, sites.cilium_at], norm="forward")
            exponent = _slowest_clean(modes.reshape(_FITTED, -1))
            if exponent is not None and _is_outlasted(
                changes[-_FITTED:, sites.cilium_at], exponent
            ):
                return None
        else:
            starts = sorted({max(0, stop - count) for count in _LEARNED})
            found = (_learned_exponent(changes[start:stop]) for start in starts)
            exponent = next((each for each in found if each is not None), None)
        if exponent is not None:
            return exponent
    return None


def _is_outlasted(changes: Reals, exponent: float) -> bool:
    """Whether a Fourier mode, too weak or too mixed to be fitted, plainly dies more slowly."""
    modes = fft.fft2(changes, norm="forward").reshape(len(changes), -1)
    modes = modes[:, (abs(modes) > _ROUNDING).all(axis=0)]
    ratios = modes[1:] / modes[:-1]
    smooth = ratios.std(axis=0) < _SMOOTH * abs(ratios.mean(axis=0))
    slower = np.log(abs(ratios)).mean(axis=0) > _SLOWER * exponent
    return exponent < 0 and bool((smooth & slower).any())


def _learned_exponent(changes: Reals) -> float | None:
    """log |factor| of the slowest mode, by dynamic mode decomposition with the fewest modes."""
    sizes = np.sqrt(np.mean(changes**2, axis=1, keepdims=True))
    if not sizes.all():
        return None
    # Each step counts alike, however far the perturbation has decayed by then.
    left, singular_values, _ = np.linalg.svd(changes / sizes, full_matrices=False)
    series = left * singular_values / np.sqrt(changes.shape[1])
    before, after = series[:-1], series[1:] * sizes[1:] / sizes[:-1]
    for rank in range(1, min(len(before) // 2, len(singular_values)) + 1):
        # Learned modes can be made to fit any data, so overlapping stretches must agree.
        parts = slice(None, -len(before) // 4), slice(len(before) // 4, None)
        first, last = (_slowest_factor(before[part], after[part], rank) for part in parts)
        if first is None or last is None:
            continue
        early, late = np.log(np.abs(np.array([first, last])))
        lasting = changes.shape[1] == 2 or late > 0 or -late * len(before) >= _FOLDINGS
        allowed = _AGREEMENT if lasting else _BRIEF_AGREEMENT
        if abs(early - late) < allowed * abs(late) and sizes[-1] < _LINEAR * abs(1 - last):
            return float(late)
    return None


def _slowest_factor(before: Reals, after: Reals, rank: int) -> complex | None:
    """The largest factor among the visible modes, or None if `rank` modes do not fit."""
    step = np.linalg.lstsq(before[:, :rank], after[:, :rank])[0]
    misfit = np.hstack([after[:, :rank] - before[:, :rank] @ step, after[:, rank:]])
    if np.linalg.norm(misfit) > _UNEXPLAINED * np.linalg.norm(after):
        return None
    factors, shapes = np.linalg.eig(step.T)
    shares = abs(np.linalg.pinv(shapes) @ after[-1, :rank])
    factors = factors[shares >= _MISFIT * shares.max()]
    return factors[abs(factors).argmax()]


def _slowest_clean(modes: Complexes) -> float | None:
    """log |factor| of the slowest among `modes` (changes, modes), if the bulk of them is clean."""
    latest = abs(modes[-1]) ** 2
    visible = latest > 1e-4 * latest.max()
    visible &= (modes != 0).all(axis=0)
    ratios = modes[1:, visible] / modes[:-1, visible]
    factors, total, latest = ratios.mean(axis=0), latest.sum(), latest[visible]
    exponents = np.log(abs(factors))
    clean = ratios.std(axis=0) < _MISFIT * abs(factors) * abs(exponents).clip(max=1)
    if latest[clean].sum() <= 0.5 * total:
        return None
    if np.sum(latest[clean] / abs(1 - factors[clean]) ** 2) > _LINEAR**2:
        return None
    growing = clean & (exponents > 0)
    if growing.any():  # the strongest: weaker ones may be its products, which grow twice as fast
        return float(exponents[growing][latest[growing].argmax()])
    return float(exponents[clean].max())
