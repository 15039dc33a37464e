"""Runge–Kutta methods, whose steps end on every frame.

The time between two frames is cut into equal intervals: the fixed steps, or the stretches over
which the noise is constant. So the frames decide which noise a seed gives.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np

from ciliasym._arrays.array import CiliaArray
from ciliasym._arrays.seeds import stream
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._stepping.explicit import Intervals, RungeKuttaState, tableau, take_steps
from ciliasym._stepping.integrator import Export, Integrator, StalledError, stored_reals
from ciliasym._stepping.radau import (
    ITERATIONS,
    radau,
    take_implicit_steps,
)
from ciliasym._stepping.settings import Settings

_MOST_INTERVALS_PER_BEAT = 10**7
_SAME = 1e-6  # of an interval: a remainder this small is round-off
_KICKS_PER_BEAT, _KICK_VARIANCE = 32, 0.005  # noise is redrawn before either is passed
_STEPS_PER_BEAT = 50  # a first guess
_MOST_KICKS_AT_ONCE = 2**20


@dataclass
class _Course:
    """`crossed` intervals lie behind, of those that lead from `origin` to the frame at `target`."""

    motion: RungeKuttaState
    rng: np.random.Generator
    origin: float = 0.0
    target: float = 0.0
    crossed: int = 0


class RungeKutta(Integrator):
    state: _Course

    def __init__(self, array: CiliaArray, settings: Settings) -> None:
        super().__init__(array, settings)
        self.in_phases = self.equation.in_phases
        self._implicit = settings.method == "radau"
        self._tableau = radau() if self._implicit else tableau(settings.method)
        self._quickest_beat = self.period / self.quickest
        self._longest = settings.step or self._quickest_beat
        if settings.noise and not settings.step:
            calm = _KICK_VARIANCE / (2 * settings.noise)
            self._longest = min(self._quickest_beat / _KICKS_PER_BEAT, calm)
        if self.equation.least_steps and not settings.step:
            self._longest = min(self._longest, self._quickest_beat / self.equation.least_steps)
        limits.require_at_most(
            "the number of steps in a beat",
            self.period / self._longest,
            _MOST_INTERVALS_PER_BEAT,
            "give a longer step" if settings.step else "lower noise or strength",
        )

    def start(self, coordinates: Reals) -> None:
        step = np.array([self._quickest_beat / _STEPS_PER_BEAT])
        motion = RungeKuttaState(
            coordinates.copy(), np.zeros(coordinates.size), step, np.zeros(3, np.int64)
        )
        self.state = _Course(motion, stream(self.settings.seed, "noise"))

    def advance(self, times: Reals, frames: Reals) -> int:
        state = self.state
        if times[0] != state.target:  # the end of the run was moved while we were on the way
            state.origin, state.crossed = self.beats_done, 0
        spans = np.diff(times, prepend=state.origin) * self.period
        counts = self.interval_counts(spans)
        ends = np.cumsum(counts)
        stop = min(state.crossed + self._intervals_at_once, int(ends[-1]))
        numbers = np.arange(state.crossed, stop)
        toward = np.searchsorted(ends, numbers, side="right")
        lengths = spans[toward] / counts[toward]
        completed = np.where(numbers + 1 == ends[toward], toward, -1)
        intervals = Intervals(lengths, self._drives(lengths), completed)
        loop = take_implicit_steps if self._implicit else take_steps
        if not self.run(loop, self._tableau, self.settings.tol, intervals, state.motion, frames):
            raise StalledError(state.motion.coordinates)
        filled = int(np.searchsorted(ends, stop, side="right"))
        state.crossed, state.target = stop, float(times[min(filled, len(times) - 1)])
        if filled:
            state.origin, state.crossed = float(times[filled - 1]), stop - int(ends[filled - 1])
        return filled

    @property
    def beats_done(self) -> float:
        state, span = self.state, self.state.target - self.state.origin
        return state.origin + span * state.crossed / int(self.interval_counts(span * self.period))

    def interval_counts(self, spans: Any) -> Integers:
        """Into how many intervals each of these spans of time is cut."""
        return np.maximum(np.ceil(spans / self._longest - _SAME), 1).astype(np.int64)

    def export(self) -> Export:
        state, motion = self.state, self.state.motion
        data = {
            "next_step": float(motion.step[0]),
            "counts": motion.counts.tolist(),
            "rng": state.rng.bit_generator.state,
            "between_frames": [state.origin, state.target, state.crossed],
        }
        return data, {"angles": motion.coordinates, "windings": motion.windings}

    def restore(self, data: Mapping[str, Any], arrays: Mapping[str, Reals]) -> None:
        motion = RungeKuttaState(
            stored_reals(arrays, "angles", self.size),
            stored_reals(arrays, "windings", self.size),
            np.array([checks.positive("next_step", data["next_step"])]),
            np.array(data["counts"], np.int64).reshape(3),
        )
        rng = np.random.Generator(np.random.PCG64(0))
        rng.bit_generator.state = data["rng"]
        origin, target, crossed = data.get("between_frames", (data["beats_done"], 0, 0))
        self.state = _Course(motion, rng, float(origin), float(target), int(crossed))

    def _drives(self, lengths: Reals) -> Reals:
        if not self.settings.noise:
            return self.drive[None]
        # Driving a lone cilium harder by x speeds its phase by exactly x·frequency.
        kicks = self.state.rng.standard_normal((len(lengths), self.drive.size))
        spread = np.sqrt(2 * self.settings.noise / np.where(lengths > 0, lengths, np.inf))
        return self.drive + spread[:, None] / self.equation.frequency * kicks

    @property
    def _intervals_at_once(self) -> int:
        span = min(self._longest, self.period / self.settings.frames_per_beat)
        steps = 1 if self.settings.step else ceil(_STEPS_PER_BEAT * span / self._quickest_beat)
        evaluations = steps * len(self._tableau.weights) * (ITERATIONS if self._implicit else 1)
        affordable = self.affordable_evaluations / evaluations
        return max(1, int(min(affordable, _MOST_KICKS_AT_ONCE / self.drive.size)))
