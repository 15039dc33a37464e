"""A run in progress, which can be stopped, stored and carried on to the same bits."""

import dataclasses
from collections.abc import Mapping
from copy import deepcopy
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import stretches
from ciliasym._base.errors import ConvergenceError, FormatError, InputError
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._simulation.array import CiliaArray
from ciliasym._simulation.description import RunDescription
from ciliasym._simulation.phases import angle_series, phase_series, shifted
from ciliasym._simulation.runs import description_of, differences_of, rebuilt_array
from ciliasym._simulation.seeds import stream
from ciliasym._simulation.stepping.integrators import Legs, Motion, integrate, tableau, unwind
from ciliasym._simulation.stepping.settings import Settings, first_angles

_MOST_BEATS = _MOST_FRAMES = 10**9
_MOST_LEGS_PER_BEAT = 10**7
_SAME = 1e-6  # of a frame or a step: a remainder this small is round-off
_KICKS_PER_BEAT, _KICK_VARIANCE = 32, 0.005  # noise is redrawn before either is passed
_STEPS_PER_BEAT = 50  # a first guess
_BLOCK_COST, _BLOCK_NUMBERS = 1e8, 2**20  # a tenth of a second, and 8 MB


class Frames(NamedTuple):
    time: Reals  # (frames,)
    angle: Reals  # (frames, *array.shape), unwrapped
    phase: Reals


class _State(NamedTuple):
    """Replaced whole, so that an interruption never leaves half of a change."""

    frames_done: int
    beats_done: float
    motion: Motion
    rng: Mapping[str, Any]


class Stepper:
    """Gives the frames of a run in order. The arguments are those of `simulate`.

        stepper = Stepper(array, "random", beats=100, rng=0, noise=0.01)
        while not stepper.finished:
            frames = stepper.advance()        # Frames(time, angle, phase); t = 0 comes first
            block = stepper.dataset(frames)   # as `simulate` would return them
        data, arrays = stepper.export()       # JSON-able data, and a dict of float arrays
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
        self._prepare(array, Settings.checked(initial, rng, **options))
        start = first_angles(array, initial, self.settings).ravel()
        if array._equation.in_phases:
            start = array.cilium.phase(start)
        # The first frame is kept as it was given; the first step winds it.
        step = np.array([self._quickest_beat / _STEPS_PER_BEAT])
        motion = Motion(start.copy(), np.zeros(start.size), step, np.zeros(3, np.int64))
        self._state = _State(
            0, 0.0, motion, stream(self.settings.seed, "noise").bit_generator.state
        )
        self.extend(beats)

    def _prepare(self, array: CiliaArray, settings: Settings) -> None:
        self.array, self.settings = array, settings
        self.period = 2 * np.pi / array.cilium.free_frequency
        self._description = dataclasses.replace(description_of(array), noise=settings.noise)
        self._attributes = self._description.attributes()
        beat = stroke_of(array.cilium)
        self._series = angle_series(beat) if array._equation.in_phases else phase_series(beat)
        self._quickest_beat = self.period / max(1.0, float(array.strength.max()))
        self._longest_leg = settings.step or self._quickest_beat
        if settings.noise and not settings.step:
            calm = _KICK_VARIANCE / (2 * settings.noise)
            self._longest_leg = min(self._quickest_beat / _KICKS_PER_BEAT, calm)
        limits.require_at_most(
            "the number of steps in a beat",
            self.period / self._longest_leg,
            _MOST_LEGS_PER_BEAT,
            "give a longer step" if settings.step else "lower noise or strength",
        )

    @property
    def frames_done(self) -> int:
        """The number of frames given so far."""
        return self._state.frames_done

    @property
    def beats_done(self) -> float:
        return self._state.beats_done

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
                f"beats = {beats:g} is less than the {self.beats_done:g} already run; give more"
            )
        limits.require_at_most("beats", beats, _MOST_BEATS, "give fewer")
        frames = beats * self.settings.frames_per_beat
        fix = "lower beats or frames_per_beat"
        limits.require_at_most("the number of frames", frames, _MOST_FRAMES, fix)
        self.beats = beats

    def advance(self, most: int | None = None) -> Frames:
        """The next frames: `most` of them or, by default, about a tenth of a second's worth."""
        state, count = self._state, self._block if most is None else most
        count = min(count, self.frame_count - state.frames_done)
        opening = int(count > 0 and not state.frames_done)
        marks = self._marks(count - opening)
        motion, rng = deepcopy(state.motion), np.random.Generator(np.random.PCG64(0))
        rng.bit_generator.state = dict(state.rng)
        unknowns = np.empty((count, len(motion.angles)))
        if opening:
            unwind(motion.angles, motion.windings, unknowns[0])
        self._integrate(np.diff(marks) * self.period, motion, rng, unknowns[opening:])
        both = unknowns, shifted(unknowns, self._series)
        angle, phase = both[::-1] if self.array._equation.in_phases else both
        shape = count, *self.array.shape
        frames = Frames(
            marks[1 - opening :] * self.period, angle.reshape(shape), phase.reshape(shape)
        )
        done = state.frames_done + count
        self._state = _State(done, float(marks[-1]), motion, rng.bit_generator.state)
        return frames

    def dataset(self, frames: Frames) -> xr.Dataset:
        """Any frames of this run, with the present `attributes`."""
        moving = {"angle": frames.angle, "phase": frames.phase}
        run = self._description.dataset(
            frames.time, self.array.positions, moving, differences_of(self.array)
        )
        return run.assign_attrs(self.attributes)

    @property
    def attributes(self) -> dict[str, Any]:
        """The settings, the work done so far, and `stopped`: "interrupted" until it is finished."""
        settings = dataclasses.asdict(self.settings)
        if self.settings.seed >= 2**63:  # too long for a NetCDF integer
            settings["seed"] = str(self.settings.seed)
        if self.settings.step:
            frame = self.period * min(1 / self.settings.frames_per_beat, self.beats or np.inf)
            settings["step"] = frame / int(self._leg_counts(np.array(frame)))
        steps, rejected, evaluations = self._state.motion.counts.tolist()
        work = {"steps": steps, "rejected_steps": rejected, "evaluations": evaluations}
        stopped = "completed" if self.finished else "interrupted"
        return self._attributes | settings | {"beats": self.beats} | work | {"stopped": stopped}

    def export(self) -> tuple[dict[str, Any], dict[str, Reals]]:
        """Everything that `restore` needs, the array included."""
        frames_done, beats_done, motion, rng = self._state
        data = {
            "array": self._attributes,
            "settings": dataclasses.asdict(self.settings),
            "beats": self.beats,
            "frames_done": frames_done,
            "beats_done": beats_done,
            "next_step": float(motion.step[0]),
            "counts": motion.counts.tolist(),
            "rng": rng,
        }
        arrays = {
            "angles": motion.angles.reshape(self.array.shape).copy(),
            "windings": motion.windings.reshape(self.array.shape).copy(),
            "positions": self.array.positions,
            "strength": self.array.strength,
        }
        return deepcopy(data), arrays

    @classmethod
    def restore(cls, data: Mapping[str, Any], arrays: Mapping[str, Reals]) -> "Stepper":
        """The stepper that gave this export."""
        stepper = cls.__new__(cls)
        try:
            description = RunDescription.from_attributes(data["array"])
            array = rebuilt_array(description, np.array(arrays["positions"]), arrays)
            stepper._prepare(array, Settings(**data["settings"]))
            motion = Motion(
                array._angles("angles", arrays["angles"]).flatten(),
                array._angles("windings", arrays["windings"]).flatten(),
                np.array([checks.positive("next_step", data["next_step"])]),
                np.array(data["counts"], np.int64).reshape(3),
            )
            rng = np.random.PCG64(0)
            rng.state = data["rng"]
            done = int(data["frames_done"]), float(data["beats_done"])
            stepper._state = _State(*done, motion, rng.state)
            stepper.extend(data["beats"])
        except InputError:
            raise
        except (KeyError, TypeError, ValueError) as error:
            raise FormatError(
                f"the stored state of the run is damaged ({error!r}); start the run again"
            ) from None
        return stepper

    @property
    def _last_regular(self) -> int:
        """The number of the last regular frame that has been reached."""
        return floor(self.beats_done * self.settings.frames_per_beat + _SAME)

    @property
    def _frames_ahead(self) -> int:
        if self.beats_done == self.beats:
            return 0
        return max(1, ceil(self.beats * self.settings.frames_per_beat - _SAME) - self._last_regular)

    def _marks(self, count: int) -> Reals:
        """The present time in beats, and that of each of the next frames."""
        marks = (self._last_regular + np.arange(count + 1)) / self.settings.frames_per_beat
        if count == self._frames_ahead:
            marks[-1] = self.beats
        marks[0] = self.beats_done
        return marks

    def _leg_counts(self, spans: Reals) -> Integers:
        return np.maximum(np.ceil(spans / self._longest_leg - _SAME), 1).astype(np.int64)

    @property
    def _legs_at_once(self) -> int:
        """So many that Python's share is small, and so few that Ctrl-C is soon heard."""
        span = min(self._longest_leg, self.period / self.settings.frames_per_beat)
        steps = 1 if self.settings.step else ceil(_STEPS_PER_BEAT * span / self._quickest_beat)
        evaluations = steps * len(tableau(self.settings.method).weights)
        affordable = _BLOCK_COST / (evaluations * (self.array._equation.cost + 1e3))
        return max(1, int(min(affordable, _BLOCK_NUMBERS / self.array.strength.size)))

    @property
    def _block(self) -> int:
        frame = np.array(self.period * min(1 / self.settings.frames_per_beat, self.beats))
        return max(1, self._legs_at_once // int(self._leg_counts(frame)))

    def _integrate(
        self, spans: Reals, motion: Motion, rng: np.random.Generator, out: Reals
    ) -> None:
        equation, settings = self.array._equation, self.settings
        counts = self._leg_counts(spans)
        ends = np.cumsum(counts)
        for start, stop in stretches(int(counts.sum()), self._legs_at_once):
            numbers = np.arange(start, stop)
            frames = np.searchsorted(ends, numbers, side="right")
            lengths, drives = spans[frames] / counts[frames], self.array._drive[None]
            if settings.noise:
                # Driving a lone cilium harder by x speeds its phase by exactly x·frequency.
                kicks = rng.standard_normal((len(numbers), drives.size))
                scale = np.sqrt(2 * settings.noise / lengths) / equation.frequency
                drives = drives + scale[:, None] * kicks
            legs = Legs(lengths, drives, np.where(numbers + 1 == ends[frames], frames, -1))
            method = tableau(settings.method)
            if not integrate(equation.system, method, settings.tol, legs, motion, out):
                raise ConvergenceError(
                    f"no step keeps to tol = {settings.tol:g} after {self.beats_done:.6g} beats; "
                    "raise tol"
                )
