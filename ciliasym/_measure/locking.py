"""Whether the cilia of a run keep their lags, and if they do not, why.

A pattern is each cilium's lead over the mean phase, averaged over a few beats. Its motion is
judged against what the coupling could do in the same time, as real cilia drift very slowly.
"""

from functools import cached_property

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._measure.coupling import Coupling, weakest_coupling
from ciliasym._measure.frames import Frames
from ciliasym._measure.returns import change_between_returns
from ciliasym._measure.sites.periodic import PeriodicSites
from ciliasym._measure.smoothing import frames_in, mean_pattern, sliding_windows

_PATTERNS = 8
_SLIP = 0.75 * np.pi
_STILL, _SETTLING = 0.005, 0.1  # rad rms, over the window
_LEFT = 0.1  # rad rms that a settling pattern may have yet to go
_LEFT_IF_DETUNED = 0.02  # unlike cilia also slow down before each slip
_WOBBLE = 4  # times the coupling of one pair
_WANDER = 0.2  # rad rms that a noisy pattern may drift
# Ages of a run, in units of the time that the coupling takes to shift a lag by one radian.
_FELT, _TESTED, _RELAXED, _AMPLE = 1e-3, 0.5, 3.0, 20.0


class Course:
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
        """Empty if the cilia are locked. `decay` is the measured rate of decay, if any."""
        if self.slips:
            return f"cilia slip past one another, by {self.slips:,} turns in all"
        if not self.is_calm:
            return "the lags keep changing"
        if decay is not None and decay <= 0:
            return "a perturbation grows, so this wave is being left"
        if self._frames.is_observed or self._is_held(k, decay):
            return ""
        if self._coupling.pull * self._age >= _RELAXED:
            return "the lags still drift; a longer run may lock"
        beats = _AMPLE / max(self._coupling.pull * self._frames.beat, 1e-99)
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
        return min(motion, change_between_returns(self._frames, self._window) / np.sqrt(12))

    @property
    def _wobble(self) -> float:
        """About how far the coupling moves a lead within one beat. Reduced theories have none."""
        if self._frames.description.theory != "exact":
            return 0.0
        return _WOBBLE * self._coupling.strength * self._frames.beat / (2 * np.pi)

    @cached_property
    def _coupling(self) -> Coupling:
        return weakest_coupling(self._frames)

    def _is_held(self, k: Reals, decay: float | None) -> bool:
        strength, pull = self._coupling
        if self._frames.is_noisy and pull * self._age >= _RELAXED:
            return True
        # Faster motion would hide a drift across the weakest link.
        if strength * self._age < _FELT or self._motion > strength * self._duration:
            return False
        if decay is not None or self._is_still(pull):
            return True
        if pull * self._age >= _TESTED and self._is_settling(k):
            return True
        # Cilia that no pair of them would lock can do so together, or at second order.
        return self._is_still(strength) and self._has_come_to_rest()

    def _is_still(self, rate: float) -> bool:
        step = self._duration / (self._window.stop - self._window.start - 1)
        # With so few frames in a period, the wobble within it looks like a slow drift.
        aliased = step * self._frequency > 2 * np.pi / 3
        allowed = np.clip(self._wobble, _STILL, _SETTLING) if aliased else _STILL
        allowed *= min(1.0, rate * self._duration) * min(1.0, rate * self._age)
        return bool(rate * self._age >= _FELT and self._motion <= allowed)

    def _is_settling(self, k: Reals) -> bool:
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
        first = mean_pattern(self._frames, slice(0, self._length), self._frequency)
        travelled = _rms(self.patterns[-1] - first)
        return travelled > max(10 * _STILL, 300 * self._motion * self._age / self._duration)


def _rms(values: Reals) -> float:
    return float(np.sqrt(np.mean(values**2)))
