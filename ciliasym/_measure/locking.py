"""Whether the cilia of a run keep their lags, and if they do not, why.

A pattern is each cilium's lead over the mean phase, averaged over a few beats. Its motion is
judged against what the coupling could do in the same time, as real cilia drift very slowly.
"""

from functools import cached_property

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._measure.coupling import CouplingRates, weakest_coupling
from ciliasym._measure.frames import Frames
from ciliasym._measure.sites import PeriodicSites
from ciliasym._measure.smoothing import frames_in, mean_pattern, sliding_windows

_PATTERNS = 8  # taken across the window
_SLIP = 0.75 * np.pi  # rad: a lead that ranges this far is slipping
_STILL, _SETTLING = 0.005, 0.1  # rad rms over the window, for a still and a settling pattern
_LEFT = 0.1  # rad rms that a settling pattern may have yet to go
_LEFT_IF_DETUNED = 0.02  # the same for unlike cilia, which also slow down before each slip
_WOBBLE = 4  # the wobble within a beat, in units of what the coupling of one pair gives
_SAME_PACE = 1e-9  # a smaller relative difference is round-off
_WANDER = 0.2  # rad rms that a noisy pattern may drift
# Ages of a run, in units of the time that the coupling takes to shift a lag by one radian. By
# these ages it has acted at all, shown a trend, relaxed the pattern, and had ample time.
_FELT, _TESTED, _RELAXED, _AMPLE = 1e-3, 0.5, 3.0, 20.0
# Returns are compared in several parts of the window, so that a swinging pattern cannot pass.
_PARTS = 4
_COMPARED = 3  # frames from each part
_CLOSE = 3  # a part counts if its returns are within this factor of the closest


class PatternEvolution:
    """How the pattern changes over a window of frames."""

    def __init__(self, frames: Frames, window: slice, frequency: float) -> None:
        self._frames, self._window, self._frequency = frames, window, frequency
        count = window.stop - window.start
        self._length = max(2, count // _PATTERNS, min(count // 2, frames_in(frames, 4)))
        if count < 4:
            phases = frames.several(np.arange(window.start, window.stop))
            self.patterns: Reals = phases - phases.mean(axis=1, keepdims=True)
        else:
            parts = sliding_windows(window.start, window.stop, _PATTERNS, self._length)
            self.patterns = np.array([mean_pattern(frames, part, frequency) for part in parts])
        self._duration = frames.times[-1] - frames.times[window.start]
        self._age = frames.times[-1] - min(frames.times[0], 0)

    @cached_property
    def is_calm(self) -> bool:
        """Whether the pattern changes so little that it could be locked."""
        if not self._frames.is_noisy:
            return not self._is_slipping and self._motion <= _SETTLING
        jitter = _rms(np.diff(self.patterns, 2, axis=0)) if len(self.patterns) > 2 else np.inf
        drift = _rms(self.patterns[-1] - self.patterns[0])
        return not self._is_slipping and drift <= max(_WANDER, 2 * jitter)

    @cached_property
    def slips(self) -> int:
        """The whole turns that cilia gain or lose against the median cilium."""
        if self.is_calm:
            return 0
        frames, numbers = self._frames, np.array([self._window.start, self._window.stop - 1])
        first, last = self.patterns[[0, -1]] if frames.is_observed else frames.several(numbers)
        gains = last - first - np.quantile(last - first, 0.5, method="lower")
        return int(np.floor(abs(gains) / (2 * np.pi) + 0.25).sum())

    def unlocked_because(self, k: Reals, decay: float | None) -> str:
        """Why the cilia are not locked, or "" if they are. `decay` is the fitted rate, if any."""
        if self.slips:
            return f"cilia slip past one another, by {self.slips:,} turns in all"
        if not self.is_calm:
            return "the lags keep changing"
        if self._frames.is_imposed:
            return _why_imposed_lags_drift(self._frames)
        if decay is not None and decay <= 0:
            return "a perturbation grows, so this wave is being left"
        if self._frames.is_observed or self._is_held(k, decay):
            return ""
        if self._coupling.drift * self._age >= _RELAXED:
            return "the lags still drift; a longer run may lock"
        beats = _AMPLE / max(self._coupling.drift * self._frames.beat, 1e-99)
        if beats > 1e9:
            return "the cilia barely pull on each other's lags, so nothing holds this pattern"
        return f"too short to tell, as the coupling needs some {float(f'{beats:.1g}'):,.0f} beats"

    @property
    def _is_slipping(self) -> bool:
        return bool(np.ptp(self.patterns, axis=0).max() > _SLIP)

    @cached_property
    def _motion(self) -> float:
        """The rms distance of the patterns from their mean."""
        motion = float(np.sqrt(self.patterns.var(axis=0).mean()))
        if motion > self._wobble:
            return motion
        # Some of it may be wobble that leaks through the averages. A steady drift has this rms.
        return min(motion, _change_between_returns(self._frames, self._window) / np.sqrt(12))

    @property
    def _wobble(self) -> float:
        """About how far the coupling moves a lead within one beat. Other theories have none."""
        if self._frames.description.theory != "exact":
            return 0.0
        return _WOBBLE * self._coupling.strength * self._frames.beat / (2 * np.pi)

    @cached_property
    def _coupling(self) -> CouplingRates:
        return weakest_coupling(self._frames)

    def _is_held(self, k: Reals, decay: float | None) -> bool:
        """Whether the coupling holds this calm pattern, and has not just lacked time to move it."""
        strength, drift = self._coupling
        if self._frames.is_noisy and drift * self._age >= _RELAXED:
            return True
        # Faster motion would hide a drift across the weakest link.
        if strength * self._age < _FELT or self._motion > strength * self._duration:
            return False
        if decay is not None or self._is_still(drift):
            return True
        if drift * self._age >= _TESTED and self._is_settling(k):
            return True
        # Cilia that no pair of them would lock can do so together, or at second order.
        return self._is_still(strength) and self._has_come_to_rest()

    def _is_still(self, rate: float) -> bool:
        """Whether the pattern moves far less than a coupling of this `rate` could move it."""
        step = self._duration / (self._window.stop - self._window.start - 1)
        # With so few frames in a period, the wobble within it looks like a slow drift.
        aliased = step * self._frequency > 2 * np.pi / 3
        allowed = np.clip(self._wobble, _STILL, _SETTLING) if aliased else _STILL
        allowed *= min(1.0, rate * self._duration) * min(1.0, rate * self._age)
        return bool(rate * self._age >= _FELT and self._motion <= allowed)

    def _is_settling(self, k: Reals) -> bool:
        """Whether the pattern slows down geometrically, with little way left to go."""
        moves = np.sqrt(np.mean(np.diff(self.patterns, axis=0) ** 2, axis=1))
        half, sites = len(moves) // 2, self._frames.sites
        early, late = moves[:half].sum(), moves[len(moves) - half :].sum()
        if late >= 0.99 * early:
            return False
        factor = (late / early) ** (1 / (len(moves) - half))
        left = moves[-1] * factor / (1 - factor)
        if not self._frames.is_uniform:
            return bool(left <= _LEFT_IF_DETUNED)
        if isinstance(sites, PeriodicSites):  # here the goal is known: the plane wave itself
            left = min(left, np.sqrt(2 * (1 - sites.order(self.patterns[-1], k))))
        return bool(left <= _LEFT)

    def _has_come_to_rest(self) -> bool:
        """Whether the pattern once moved far more than its present speed would explain."""
        first = mean_pattern(self._frames, slice(0, self._length), self._frequency)
        travelled = _rms(self.patterns[-1] - first)
        return travelled > max(10 * _STILL, 300 * self._motion * self._age / self._duration)


def _why_imposed_lags_drift(frames: Frames) -> str:
    """The fluid has no say in such lags: they last if all drivers keep one pace, and only then."""
    if frames.is_noisy:
        return "nothing restores imposed lags, so noise will scatter them"
    lone = np.array([cilium.free_frequency for cilium in frames.description.cilia])
    paces = lone[frames.reader.per_cilium("variant").astype(int)]
    paces = paces * frames.reader.per_cilium("strength", 1)
    is_one = np.ptp(paces) <= _SAME_PACE * paces.max()
    return "" if is_one else "the imposed paces differ, so the lags will drift apart"


def _rms(values: Reals) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _change_between_returns(frames: Frames, window: slice) -> float:
    """The rms change of the leads over the window, in radians, from a Poincaré section.

    Locked cilia trace one closed curve, so their leads depend on the mean phase alone. So compare
    frames at which the mean phase has returned to the same place. This holds however strongly the
    cilia wobble within a beat, where an average over a few frames would not.
    """
    first, *later = np.array_split(np.arange(window.start, window.stop), _PARTS)
    if len(first) < 2:
        return np.inf
    first = first[np.argsort(frames.mean_phase[first] % (2 * np.pi))]
    gaps, changes = np.transpose([_compared(frames, first, part) for part in later])
    changes *= _PARTS / np.arange(1, _PARTS)
    return float(changes[gaps <= _CLOSE * gaps.min() + 1e-4].max())


def _compared(frames: Frames, first: Integers, part: Integers) -> tuple[float, float]:
    """Interpolate `first` to some frames of `part`: the scale of the error, and the change."""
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
