"""A run in progress, which can be stopped, stored and carried on to the same bits."""

import dataclasses
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cached_property
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ciliasym._arrays.array import CiliaArray, nearest_contact, population_of
from ciliasym._arrays.collective import UNSOLVED
from ciliasym._arrays.description import RunDescription
from ciliasym._arrays.runs import description_of, differences_of, rebuilt_array
from ciliasym._arrays.state import PLACES, State
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals, Seed
from ciliasym._base.errors import (
    ContactError,
    ConvergenceError,
    FormatError,
    InputError,
    each_warning_once,
    validity_warnings,
)
from ciliasym._stepping.adams import Adams
from ciliasym._stepping.integrator import (
    EVALUATIONS,
    Export,
    Integrator,
    StalledError,
    stored_reals,
)
from ciliasym._stepping.runge_kutta import RungeKutta
from ciliasym._stepping.settings import Settings, first_state, suited_to, usual_tol

_MOST_BEATS = _MOST_FRAMES = 10**9
_SAME = 1e-6  # of a frame: a remainder this small is round-off
_BLOCK_NUMBERS, _BLOCK_FRAMES = 2**20, 2**14  # the most that one call gives by default
_SAMPLED_RATES = 32
_TOUCHING = 1e-3  # the gap at which a stall counts as a contact, as a share of the distance there
_WITHIN_A_STEP = 1.0  # the same for fixed steps, which stop short of it


class FrameBlock(NamedTuple):
    time: Reals  # (frames,)
    angle: Reals  # (frames, *array.shape), unwrapped
    phase: Reals
    displacement: Reals  # with a last axis, which is empty if all cilia are rigid

    def state(self, frames: int | slice) -> Any:
        """A `State`, which arrays take in place of angles."""
        displacement = self.displacement[frames]
        return State(self.angle[frames], displacement if displacement.shape[-1] else None)


class _Progress(NamedTuple):
    """Replaced whole, so that an interruption never leaves half of a change."""

    frames_done: int
    last_frame: float  # in beats
    integrator: Integrator


class Stepper:
    """Gives the frames of a run in order. The arguments are those of `simulate`.

        stepper = Stepper(array, "random", beats=100, rng=0, noise=0.01)
        while not stepper.finished:
            frames = stepper.advance()        # FrameBlock; t = 0 comes first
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
        rng: Seed = 0,
        **options: Any,
    ) -> None:
        if not isinstance(array, CiliaArray):
            raise InputError(
                f"array is a {type(array).__name__}; give a PeriodicArray or a FiniteArray"
            )
        settings = Settings.checked(initial, rng, usual_tol=usual_tol(array), **options)
        chosen = bool(options.get("method"))
        integrator = self._prepare(array, suited_to(array, settings, chosen=chosen))
        self._start = first_state(array, initial, self.settings)
        angles, displacement = self._start
        first = array.phase(angles) if integrator.in_phases else angles
        integrator.start(self._population.coordinates(first, displacement))
        self._state = _Progress(0, 0.0, integrator)
        self.extend(beats)

    def _prepare(self, array: CiliaArray, settings: Settings) -> Integrator:
        self.array, self.settings, self._population = array, settings, population_of(array)
        self.description = dataclasses.replace(description_of(array), noise=settings.noise)
        integrator = (Adams if settings.method == "adams" else RungeKutta)(array, settings)
        self.period = integrator.period
        self._warnings: set[str] = set()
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
    def evaluations(self) -> int:
        return int(self._state.integrator.export()[0]["counts"][EVALUATIONS])

    @property
    def numbers_each(self) -> int:
        """How many numbers a run holds of one cilium in one frame."""
        return 2 + len(self._population.displacements + self._places)

    @property
    def _places(self) -> tuple[str, ...]:
        """The angles do not tell where elastic beads are, so a run holds that too."""
        are_beads = all(body.point_count == 1 for body in self._population.bodies)
        return PLACES if self._population.displacements and are_beads else ()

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

    def advance(self, count: int | None = None) -> FrameBlock:
        """The next `count` frames. By default, those of a tenth of a second's work: maybe none.

        Where the motion cannot be followed, the frames before that are given, and the next call
        raises.
        """
        with each_warning_once(self._warnings):
            return self._advance(count)

    def _advance(self, count: int | None) -> FrameBlock:
        state, size = self._state, self._state.integrator.size
        most = min(max(1, _BLOCK_NUMBERS // size), _BLOCK_FRAMES) if count is None else count
        times = self._next_times(min(most, self.frame_count - state.frames_done))
        coordinates, integrator = np.full((len(times), size), np.nan), state.integrator.copy()
        filled = opening = int(len(times) > 0 and not state.frames_done)
        coordinates[:opening] = 0
        try:
            while filled < len(times):
                filled += integrator.advance(times[filled:], coordinates[filled:])
                if count is None:
                    break
        except StalledError as stall:
            if reached := int(np.isfinite(coordinates[:, 0]).sum()):
                return self._advance(reached)
            end = self._frames(np.zeros(1), stall.coordinates[None]).state(0)
            beats = max(state.last_frame, integrator.beats_done)
            raise self._why_stalled(end, beats) from None
        frames = self._frames(times[:filled], coordinates[:filled])
        if opening:  # kept as it was given
            frames.angle[0], frames.phase[0] = (
                self._start.angles,
                self.array.phase(self._start.angles),
            )
            if self._start.displacement is not None:
                frames.displacement[0] = self._start.displacement
        last = float(times[filled - 1]) if filled else state.last_frame
        self._state = _Progress(state.frames_done + filled, last, integrator)
        return frames

    def _why_stalled(self, last: State, beats: float) -> ConvergenceError:
        (gap, event), settings = nearest_contact(self.array, last), self.settings
        solved = self._population.solved_together  # their forces can fail just short of contact
        if gap < (_WITHIN_A_STEP if settings.step or solved else _TOUCHING):
            stiffer = "raise stiffness, or " if self._population.displacements else ""
            return ContactError(
                f"{event} soon after {beats:.6g} beats, and the model has no force of contact, so "
                f"the run ends there; {stiffer}give the beads more room"
            )
        if solved:
            return ConvergenceError(f"after {beats:.6g} beats {UNSOLVED}")
        if settings.step:
            return ConvergenceError(
                f"step = {settings.step:g} cannot follow the motion after {beats:.6g} beats; "
                "shorten it, or give tol in its place"
            )
        return ConvergenceError(
            f"no step keeps to tol = {settings.tol:g} after {beats:.6g} beats; raise tol"
        )

    def blank_frames(self, count: int) -> FrameBlock:
        shape = count, *self.array.shape
        away = len(self._population.displacements)
        return FrameBlock(
            np.empty(count), np.empty(shape), np.empty(shape), np.empty((*shape, away))
        )

    def dataset(self, frames: FrameBlock, *, completed: bool | None = None) -> xr.Dataset:
        """Any frames of this run, with the present `attributes`."""
        moving, fixed = self.variables(frames), differences_of(self.array)
        description = self._described(self.finished if completed is None else completed)
        run = description.dataset(frames.time, self.array.positions, moving, fixed)
        return run.assign_attrs(self._settings_and_work)

    def variables(self, frames: FrameBlock) -> dict[str, Reals]:
        """All that a run holds of each cilium in these frames."""
        moving = {"angle": frames.angle, "phase": frames.phase}
        if len(frames.time):
            away = np.moveaxis(frames.displacement, -1, 0)
            moving |= zip(self._population.displacements, away, strict=True)
            if self._places:
                places = self.array.points(frames.state(slice(None)))[..., 0, :]
                moving |= zip(self._places, np.moveaxis(places, -1, 0), strict=True)
        return moving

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
        if not self.frames_done:
            arrays["start"] = self._start.angles
            if self._start.displacement is not None:
                arrays["start_displacement"] = self._start.displacement
        return data, deepcopy(arrays)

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
            stepper._state = _Progress(int(data["frames_done"]), last_frame, integrator)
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

    def _stored_start(self, arrays: Mapping[str, Reals]) -> State:
        if "start" not in arrays:
            return self._frames(np.zeros(1), stored_reals(arrays, "angles", 1, -1)).state(0)
        shape, away = self.array.shape, len(self._population.displacements)
        moved = stored_reals(arrays, "start_displacement", *shape, away) if away else None
        return State(stored_reals(arrays, "start", *shape), moved)

    @cached_property
    def _sampled_rates(self) -> Reals:
        """A few rates, which any change of the equation would move."""
        angles, rates = self._state.integrator.trial_angles, np.zeros(1)
        # Collective beads may meet at these angles, and filaments cross, though not in the run.
        unusable = (InputError, ConvergenceError) if self.array.collective else ()
        for trial in (angles, 0 * angles):
            with validity_warnings(), suppress(*unusable):
                rates = self.array.rate(trial).ravel()
                break
        return rates[:: ceil(len(rates) / _SAMPLED_RATES)]

    def _require_rates(self, stored: Reals) -> None:
        change = np.abs(self._sampled_rates - stored).max() / self.array.cilium.omega0
        if not change <= 2 * self.array.tol:
            raise FormatError(
                f"the rates of this model have changed by {change:.2g} Ω0 since the run was "
                "stored, so carrying on would join two different equations; resume with the code "
                "that began it, or start the run again"
            )

    def _frames(self, times: Reals, coordinates: Reals) -> FrameBlock:
        array, displacement = self.array, self._population.displacement(coordinates)
        moved = coordinates[:, : array.strength.size].reshape(len(times), *array.shape)
        if self._state.integrator.in_phases:
            return FrameBlock(times * self.period, array.angle(moved), moved, displacement)
        return FrameBlock(times * self.period, moved, array.phase(moved), displacement)

    @property
    def _last_regular(self) -> int:
        """The number of the last regular frame that has been reached."""
        return floor(self._state.last_frame * self.settings.frames_per_beat + _SAME)

    @property
    def _frames_ahead(self) -> int:
        """How many frames are still to come, not counting the one at t = 0."""
        if self._state.last_frame == self.beats:
            return 0
        return max(1, ceil(self.beats * self.settings.frames_per_beat - _SAME) - self._last_regular)

    def _next_times(self, count: int) -> Reals:
        """The times of the next frames, in beats."""
        first = self._last_regular + 1 if self.frames_done else 0
        times = (first + np.arange(count)) / self.settings.frames_per_beat
        if count and self.frames_done + count == self.frame_count:
            times[-1] = self.beats
        return times
