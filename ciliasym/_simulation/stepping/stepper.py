"""A run in progress, which can be stopped, stored and carried on to the same bits."""

import dataclasses
from collections.abc import Mapping
from copy import deepcopy
from functools import cached_property
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import FormatError, InputError
from ciliasym._simulation.array import CiliaArray
from ciliasym._simulation.description import RunDescription
from ciliasym._simulation.runs import description_of, differences_of, rebuilt_array
from ciliasym._simulation.stepping.adams.method import Adams
from ciliasym._simulation.stepping.integrator import Export, Integrator, stored_reals
from ciliasym._simulation.stepping.runge_kutta.method import RungeKutta
from ciliasym._simulation.stepping.settings import Settings, first_angles

_MOST_BEATS = _MOST_FRAMES = 10**9
_SAME = 1e-6  # of a frame: a remainder this small is round-off
_BLOCK_NUMBERS, _BLOCK_FRAMES = 2**20, 2**14
_SAMPLED_RATES = 32


class Frames(NamedTuple):
    time: Reals  # (frames,)
    angle: Reals  # (frames, *array.shape), unwrapped
    phase: Reals


class _State(NamedTuple):
    """Replaced whole, so that an interruption never leaves half of a change."""

    frames_done: int
    last_frame: float  # in beats
    integrator: Integrator


class Stepper:
    """Gives the frames of a run in order. The arguments are those of `simulate`.

        stepper = Stepper(array, "random", beats=100, rng=0, noise=0.01)
        while not stepper.finished:
            frames = stepper.advance()        # Frames(time, angle, phase); t = 0 comes first
            block = stepper.dataset(frames)   # as `simulate` would return them
        data, arrays = stepper.export()       # JSON-able data, and a dict of arrays
        stepper = Stepper.restore(data, arrays)
        stepper.extend(200)                   # the new total number of beats

    Frames fall every 1/frames_per_beat beats, and at the end. They do not depend, by a single
    bit, on how they are grouped into calls or on an export and restore between calls. If
    `advance` raises, even KeyboardInterrupt, the stepper stands either before or after the whole
    block; `frames_done` tells which. An extended run equals one that was that long from the
    start, if it had ended on a regular frame.
    """

    def __init__(
        self,
        array: CiliaArray,
        initial: Any = "random",
        beats: float = 100,
        rng: Any = 0,
        **options: Any,
    ) -> None:
        if not isinstance(array, CiliaArray):
            raise InputError(
                f"array is a {type(array).__name__}; give a PeriodicArray or a FiniteArray"
            )
        integrator = self._prepare(array, Settings.checked(initial, rng, **options))
        self._start = first_angles(array, initial, self.settings).copy()
        start = array.phase(self._start) if integrator.in_phases else self._start
        integrator.start(start.flatten())
        self._state = _State(0, 0.0, integrator)
        self.extend(beats)

    def _prepare(self, array: CiliaArray, settings: Settings) -> Integrator:
        self.array, self.settings = array, settings
        self.description = dataclasses.replace(description_of(array), noise=settings.noise)
        integrator = (Adams if settings.method == "adams" else RungeKutta)(array, settings)
        self.period = integrator.period
        return integrator

    @property
    def frames_done(self) -> int:
        """The number of frames given so far."""
        return self._state.frames_done

    @property
    def beats_done(self) -> float:
        """How far the run has come, which may be past its last frame."""
        return max(self._state.last_frame, self._state.integrator.beats_done)

    @property
    def frame_count(self) -> int:
        """The number of frames in the whole run, the one at t = 0 included."""
        return max(self.frames_done, 1) + self._frames_ahead

    @property
    def finished(self) -> bool:
        return self.frames_done == self.frame_count

    def extend(self, beats: float) -> None:
        """Set the length of the whole run."""
        beats = checks.non_negative("beats", beats)
        if beats < self.beats_done:
            raise InputError(
                f"beats = {beats:g} is less than the {self.beats_done:.10g} already run; give more"
            )
        limits.require_at_most("beats", beats, _MOST_BEATS, "give fewer")
        frames = beats * self.settings.frames_per_beat
        fix = "lower beats or frames_per_beat"
        limits.require_at_most("the number of frames", frames, _MOST_FRAMES, fix)
        self.beats = beats

    def advance(self, count: int | None = None) -> Frames:
        """The next `count` frames. By default, those of a tenth of a second's work: maybe none."""
        state, size = self._state, self._state.integrator.size
        most = min(max(1, _BLOCK_NUMBERS // size), _BLOCK_FRAMES) if count is None else count
        times = self._next_times(min(most, self.frame_count - state.frames_done))
        unknowns, integrator = np.zeros((len(times), size)), state.integrator.copy()
        filled = opening = int(len(times) > 0 and not state.frames_done)
        while filled < len(times):
            filled += integrator.advance(times[filled:], unknowns[filled:])
            if count is None:
                break
        frames = self._frames(times[:filled], unknowns[:filled])
        if opening:  # kept as it was given
            frames.angle[0], frames.phase[0] = self._start, self.array.phase(self._start)
        last = float(times[filled - 1]) if filled else state.last_frame
        self._state = _State(state.frames_done + filled, last, integrator)
        return frames

    def dataset(self, frames: Frames, *, completed: bool | None = None) -> xr.Dataset:
        """Any frames of this run, with the present `attributes`."""
        moving = {name: values for name, values in frames._asdict().items() if name != "time"}
        fixed = differences_of(self.array)
        description = self._described(self.finished if completed is None else completed)
        run = description.dataset(frames.time, self.array.positions, moving, fixed)
        return run.assign_attrs(self._settings_and_work)

    @property
    def attributes(self) -> dict[str, Any]:
        """The description, the settings and the work done so far."""
        return self._described(self.finished).attributes() | self._settings_and_work

    def _described(self, completed: bool) -> RunDescription:
        return dataclasses.replace(self.description, completed=completed)

    @property
    def _settings_and_work(self) -> dict[str, Any]:
        settings, integrator = dataclasses.asdict(self.settings), self._state.integrator
        if self.settings.seed >= 2**63:  # too long for a NetCDF integer
            settings["seed"] = str(self.settings.seed)
        if self.settings.step and isinstance(integrator, RungeKutta):
            frame = self.period * min(1 / self.settings.frames_per_beat, self.beats or np.inf)
            settings["step"] = frame / int(integrator.interval_counts(frame))
        steps, rejected, evaluations = integrator.export()[0]["counts"][:3]
        work = {"steps": steps, "rejected_steps": rejected, "evaluations": evaluations}
        return settings | {"beats": self.beats} | work

    def export(self) -> Export:
        """Everything that `restore` needs, the array included."""
        data, arrays = self._state.integrator.export()
        data |= {
            "array": self.description.attributes(),
            "settings": dataclasses.asdict(self.settings),
            "beats": self.beats,
            "frames_done": self.frames_done,
            "beats_done": self.beats_done,
            "last_frame": self._state.last_frame,
        }
        arrays |= differences_of(self.array)
        arrays |= {"positions": self.array.positions, "sampled_rates": self._sampled_rates}
        return data, deepcopy(arrays | ({} if self.frames_done else {"start": self._start}))

    @classmethod
    def restore(cls, data: Mapping[str, Any], arrays: Mapping[str, Reals]) -> "Stepper":
        """The stepper that gave this export, provided that its equation is still the same."""
        stepper = cls.__new__(cls)
        try:
            description = RunDescription.from_attributes(data["array"])
            array = rebuilt_array(description, np.array(arrays["positions"]), arrays)
            integrator = stepper._prepare(array, Settings.restored(data["settings"]))
            integrator.restore(data, arrays)
            last_frame = float(data.get("last_frame", data["beats_done"]))
            stepper._state = _State(int(data["frames_done"]), last_frame, integrator)
            if not stepper.frames_done:
                stepper._start = stepper._stored_start(arrays)
            stepper.extend(data["beats"])
            if "sampled_rates" in arrays:  # format 1 has none
                stepper._require_rates(arrays["sampled_rates"])
        except InputError:
            raise
        except (LookupError, TypeError, ValueError) as error:
            raise FormatError(
                f"the stored state of the run is damaged ({error!r}); start the run again"
            ) from None
        return stepper

    def _stored_start(self, arrays: Mapping[str, Reals]) -> Reals:
        if "start" in arrays:
            return stored_reals(arrays, "start", *self.array.shape)
        return self._frames(np.zeros(1), stored_reals(arrays, "angles", 1, -1)).angle[0]

    @cached_property
    def _sampled_rates(self) -> Reals:
        """A few rates, which any change of the equation would move."""
        rates = self.array.rate(self._state.integrator.probe).ravel()
        return rates[:: ceil(len(rates) / _SAMPLED_RATES)]

    def _require_rates(self, stored: Reals) -> None:
        change = np.abs(self._sampled_rates - stored).max() / self.array.cilium.omega0
        if not change <= 2 * self.array.tol:
            raise FormatError(
                f"the rates of this model have changed by {change:.2g} Ω0 since the run was "
                "stored, so carrying on would join two different equations; resume with the code "
                "that began it, or start the run again"
            )

    def _frames(self, times: Reals, unknowns: Reals) -> Frames:
        moved = unknowns.reshape(len(times), *self.array.shape)
        if self._state.integrator.in_phases:
            return Frames(times * self.period, self.array.angle(moved), moved)
        return Frames(times * self.period, moved, self.array.phase(moved))

    @property
    def _last_regular(self) -> int:
        """The number of the last regular frame that has been reached."""
        return floor(self._state.last_frame * self.settings.frames_per_beat + _SAME)

    @property
    def _frames_ahead(self) -> int:
        """Not counting the one at t = 0."""
        if self._state.last_frame == self.beats:
            return 0
        return max(1, ceil(self.beats * self.settings.frames_per_beat - _SAME) - self._last_regular)

    def _next_times(self, count: int) -> Reals:
        """Those of the next frames, in beats."""
        first = self._last_regular + 1 if self.frames_done else 0
        times = (first + np.arange(count)) / self.settings.frames_per_beat
        if count and self.frames_done + count == self.frame_count:
            times[-1] = self.beats
        return times
