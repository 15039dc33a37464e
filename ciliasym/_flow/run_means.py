"""The mean pumping and power over the end of a run, and how far the pumping may be off."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._arrays.array import checked_state, loads_of, population_of
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base.arrays import Integers, Reals
from ciliasym._flow.balance import flow_of_angle, in_pairs, mean_work, reduced_error, sheet_flow
from ciliasym._measure.frames import Frames
from ciliasym._model.carpet import Carpet
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.kind import is_elastic, stroke_of
from ciliasym._model.stroke.sampled import Stroke
from ciliasym._theory.interface import ROUGH_TOLERANCE, Means
from ciliasym._theory.reduced.beat_means import beat_means, sample_count

_STEEPEST = 16  # of the window, which then leaks about 1e-6 of an oscillation
_PATTERNS = 5, 64  # the fewest and the most frames of lags, which change over many beats
_LAGS = 2**14  # wanted in all: a large array shows many in each frame


@dataclass(frozen=True, eq=False)
class RunMeans:
    """Over the frames `numbers` of a run of `array`, whose cilia and lattice make `carpet`."""

    run: xr.Dataset
    array: Any
    carpet: Carpet
    frames: Frames
    numbers: Integers

    def sampled(self) -> tuple[Reals, float, Reals]:
        """The flow, the power and the flow's errors, from frames that show the beat itself."""
        array, stroke, (body,) = self.array, self._stroke, population_of(self.array).bodies
        solved = population_of(array).solved_together
        series = self._of_phase.trimmed(1e-5 * self._of_phase.sizes.max())
        sizes = in_pairs(np.abs(series.coefficients)).max(axis=-1)
        facing = array.strength.ravel() * np.exp(1j * np.outer((1, -1), array.turn))
        flow, power, leaks = np.zeros_like(series.mean), 0.0, np.zeros((2, len(sizes)), complex)
        for weight, number, phases in self._each(self.numbers, self._weights):
            state: Any = (angles := stroke.angle(phases))
            if body.displacements:
                state = checked_state(array, "run", self.run.sel(time=self.frames.times[number]))
            if solved:
                points, forces, rates, powers = loads_of(array, state)
            else:
                points, forces, rates = array.points(state), array.forces(state), array.rate(state)
                powers = array.strength * body.work(*state) * rates if body.work else 0 * rates
            flows = sheet_flow(self.carpet, points, forces)
            flow += weight * flows.reshape(-1, len(flow)).mean(axis=0)
            power += weight * np.mean(powers)
            # Each harmonic of the phase, times the pace, has a true mean of zero. What the frames
            # give in its place is how much of that harmonic they mistake for a steady flow.
            harmonics = np.vander(np.exp(1j * phases.ravel()), len(sizes), increasing=True)
            leaks += weight * (facing * (rates / stroke.rate(angles)).ravel()) @ harmonics
        paces = self._frequencies.sum() / stroke.frequency
        error = np.abs(leaks[:, 1:]).max(axis=0) @ sizes[1:] / paces
        return flow, power if solved or body.work else self._power, error

    def from_lags(self) -> tuple[Reals, float, Reals, float]:
        """The flow, the power and their errors, from a reduced theory's frames of lags."""
        strength, stroke, shape = self.array.strength, self._stroke, self.array.shape
        carpet = self.array.carpet
        full = PeriodicArray(
            _without_springs(carpet), shape, tol=ROUGH_TOLERANCE, strength=strength
        )

        def pace(phases: Reals) -> Reals:
            angles = full.angle(phases)
            return np.array([full.rate(each) for each in angles]) / stroke.rate(angles)

        count = int(np.clip(_LAGS // strength.size, *_PATTERNS))
        numbers = self.frames.spread(count, self.numbers[0])
        weights = _window(self.frames.times[numbers], np.inf)
        total = np.zeros((2, len(self._of_phase.mean) + 1))
        steps = sample_count(carpet, self._of_phase)
        for weight, _, lags in self._each(numbers, weights):
            means = beat_means(pace, self._of_phase, np.add.outer(uniform_angles(steps), lags))
            total += weight * np.mean(strength[..., None] * np.array(means), axis=(1, 2))
        flow, pace_now = total[0, :-1], np.mean(strength * self._frequencies) / stroke.frequency
        error, slip = reduced_error(carpet, Means(*total), flow, np.array(pace_now))
        return flow, self._power, error, float(slip)

    def _each(self, numbers: Integers, weights: Reals) -> Any:
        phases = (each.reshape(self.array.shape) for each in self.frames.each(numbers))
        return zip(weights, numbers, phases, strict=True)

    @property
    def _stroke(self) -> StrokeFunctions:
        return stroke_of(self.carpet.cilium)

    @cached_property
    def _of_phase(self) -> Series:
        return self._stroke.in_phase(flow_of_angle(self.carpet))

    @cached_property
    def _weights(self) -> Reals:
        first, last = self.frames.each(self.numbers[[0, -1]])
        return _window(self.frames.times[self.numbers], np.min(last - first) / (2 * np.pi))

    @cached_property
    def _frequencies(self) -> Reals:
        """The slope of each phase, which needs no frames within a beat."""
        slopes = np.convolve(self._weights, (1, 1), "valid")
        factors = -np.diff(slopes, prepend=0, append=0)
        advance = sum(factor * phases for factor, _, phases in self._each(self.numbers, factors))
        return advance / (slopes @ np.diff(self.frames.times[self.numbers]))

    @property
    def _power(self) -> float:
        return mean_work(self._stroke) * float(np.mean(self.array.strength * self._frequencies))


def _window(times: Reals, beats: float) -> Reals:
    """Weights: the steepest Kaiser window over so many beats that still shuts out the beat."""
    steepness = min(_STEEPEST, np.pi * np.sqrt(max((0.9 * beats) ** 2 - 1, 0)))
    share = (times - times[0]) / (times[-1] - times[0])
    steps = np.convolve(np.diff(times), (1, 1))  # the trapezoidal rule
    weights = steps * np.i0(2 * steepness * np.sqrt(share * (1 - share)))
    return weights / weights.sum()


def _without_springs(carpet: Carpet) -> Carpet:
    """Beads on springs give way to their stroke, which is all that a reduced theory follows."""
    if not is_elastic(carpet.cilium):
        return carpet
    stroke = stroke_of(carpet.cilium)
    functions = stroke.points, stroke.forces, stroke.responses, stroke.rate
    order = max(Series.resolving(function).order for function in functions)
    points, forces, responses, rate = (each(uniform_angles(2 * order + 2)) for each in functions)
    sampled = Stroke(points, forces, responses, rate, stroke.viscosity, fluid=carpet.cilium.fluid)
    return carpet.replace(cilium=sampled)
