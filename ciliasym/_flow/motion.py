"""The state of a run's cilia between its frames, and whether the frames are enough to tell it.

A spline goes through each phase, and through how far each spring is from its lone orbit. Both are
smoother than the angle and the displacement themselves. The spline's slope midway between frames is
compared with the true rate there, which also exposes a ripple that the frames miss altogether.
"""

from functools import cached_property
from math import ceil
from typing import Any

import numpy as np
import xarray as xr
from scipy.interpolate import make_interp_spline
from scipy.ndimage import uniform_filter1d

from ciliasym._arrays.array import CiliaArray, population_of
from ciliasym._arrays.description import RunDescription
from ciliasym._arrays.state import State
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._base.progress import progress
from ciliasym._stepping.simulate import simulate

_DEGREE = 7
_LEAST_FRAMES = 12  # in a beat of the quickest cilium
_MOST_ERROR = 1e-3  # radians, on average over a beat
_MOST_KICK = 0.05  # radians of noise between frames; the flow is then biased by half its square
_KICKS = 4  # that the worst of many cilia may show as an error
_SETTINGS = "tol", "step", "method"  # of the run, which its trials share
_TRIALS = 10  # each with twice the frames of the last


class Motion:
    """Times are counted from the first frame."""

    def __init__(self, run: xr.Dataset, array: CiliaArray) -> None:
        self._run, self._array, self._population = run, array, population_of(array)
        self._noise, self._beat = (
            RunDescription.of(run).noise,
            2 * np.pi / array.cilium.free_frequency,
        )
        self.times: Reals = run["time"].values - run["time"].values[0]
        names = self._population.displacements
        if not set(names) <= set(run.variables):
            raise InputError(f"the run lacks {' or '.join(names)}; keep all its variables")
        angles, displacement = State.of("run", run, array.positions, names)
        self._values = array.phase(angles)[..., None]
        if displacement is not None:
            away = displacement - self._population.given_or_lone(angles, None)
            self._values = np.concatenate([self._values, away], axis=-1)
        self._spline = self._interpolant(_DEGREE)

    def __call__(self, time: float) -> Any:
        """The `State` at a time."""
        values = self._spline(time)
        angles = self._array.angle(values[..., 0])
        if not self._population.displacements:
            return State(angles)
        return State(angles, values[..., 1:] + self._population.given_or_lone(angles, None))

    def _interpolant(self, degree: int) -> Any:
        steps, kept = np.diff(self.times), np.ones(len(self.times), bool)
        # A run may end just after a frame, and two knots so close would make the spline ring.
        kept[-2] = len(steps) < 2 or steps[-1] > steps[-2] / 4
        return make_interp_spline(self.times[kept], self._values[kept], min(degree, kept.sum() - 1))

    @property
    def quickest_beat(self) -> float:
        """The period of the quickest cilium, or of a lone one if that is shorter."""
        advance = np.abs(self._values[-1, ..., 0] - self._values[0, ..., 0]).max()
        lone = np.max(self._array.strength * self._array.free_frequency)
        return float(2 * np.pi / max(advance / self.times[-1], lone))

    @cached_property
    def _errors(self) -> Reals:
        """For each gap between frames, the worst cilium's error, averaged over a beat around it."""
        steps, population = np.diff(self.times), self._population
        middles, errors = self.times[:-1] + steps / 2, np.empty(len(steps))
        with progress("Checking the frames", len(steps)) as advance:
            for number, (time, step) in enumerate(zip(middles, steps, strict=True)):
                errors[number] = self._slope_error(time) * step / np.pi
                advance(1)
        if population.displacements:
            # A stiff spring turns a small error of place into a large one of force.
            stiffness = max(1, population.quickest_relaxation * self.quickest_beat / (2 * np.pi))
            misses = np.abs(self._spline(middles) - self._interpolant(_DEGREE - 2)(middles))
            worst = misses[..., 1:].reshape(len(steps), -1).max(axis=1)
            errors += worst * stiffness / population.sources.displacement_scale
        window = int(np.clip(self.quickest_beat / np.median(steps), 1, len(steps)))
        return uniform_filter1d(errors, window)

    def _slope_error(self, time: float) -> float:
        state, population = self(time), self._population
        try:
            rates = self._array.rate(state)
        except InputError:  # a poor spline can put beads on springs inside each other
            return 1e6 / self._beat
        paces = population.by_kind(
            lambda kind, at: population.strokes[kind].frequency / population.strokes[kind].rate(at),
            state.angles,
        )
        return float(np.abs(self._spline(time, 1)[..., 0] - paces * rates).max())

    @property
    def error(self) -> float:
        """About how far the phases are off between frames, in radians."""
        return float(self._errors.max())

    @property
    def shortcoming(self) -> str:
        """Why the frames do not resolve the beat; empty if they do."""
        step = np.diff(self.times).max()
        frames, kick = self.quickest_beat / step, np.sqrt(self._noise * step / 2)
        if frames < 0.999 * _LEAST_FRAMES:
            return f"the quickest cilium has {frames:.3g} a beat, and needs {_LEAST_FRAMES}"
        if len(self.times) <= _DEGREE:
            return f"there are only {len(self.times)}"
        if kick > _MOST_KICK:
            return f"noise moves a phase by {kick:.2g} rad between two, and may by {_MOST_KICK}"
        if self.error > (allowed := _MOST_ERROR + _KICKS * kick):
            return f"between them it is off by {self.error:.2g} rad, and may be {allowed:.2g}"
        return ""

    def require_resolved(self) -> None:
        if shortcoming := self.shortcoming:
            raise InputError(
                f"the run's frames do not resolve the beat: {shortcoming}; simulate with "
                f"frames_per_beat={self._enough_frames()}, and keep every frame"
            )

    def _enough_frames(self) -> int:
        """Twice a number that passes short trials, at the start and where this run is worst."""
        beat, steps = self._beat, np.diff(self.times)
        duration = min(2 * self.quickest_beat, self.times[-1])
        latest = np.searchsorted(self.times, self.times[-1] - duration, "right") - 1
        starts = {0, min(int(self._errors.argmax()), int(latest))}
        least = max(_LEAST_FRAMES / self.quickest_beat, _DEGREE / duration, 1 / steps.max())
        count = 2 ** max(0, ceil(np.log2(least * beat) - 1e-6))
        options: Any = {name: self._run.attrs.get(name) or None for name in _SETTINGS}
        options["noise"] = self._noise
        for frames in (count * 2**trial for trial in range(_TRIALS)):
            trials = (
                simulate(self._array, self(at), duration / beat, frames_per_beat=frames, **options)
                for at in self.times[sorted(starts)]
            )
            if not any(Motion(trial, self._array).shortcoming for trial in trials):
                return 2 * frames
        raise InputError(
            f"the run's frames do not resolve the beat: {self.shortcoming}; as frames_per_beat="
            f"{frames} would not either, simulate with a lower tol, less noise or softer springs"
        )
