"""The Adams method, in the phases.

A lone cilium's phase advances evenly, so only the coupling is left to be resolved. Under a reduced
theory that changes slowly, and a step can last many beats.
"""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.jit import address
from ciliasym._jit.lanes import LANES, whole_lanes
from ciliasym._jit.steps import Program, Step, entries_of, run_entries
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym._solvers.piecewise import NOTHING, Piecewise, piecewise, tabulate
from ciliasym._stepping.adams import steps
from ciliasym._stepping.adams.steps import CLOCK, FILLED, LAGS, STEP, TERMS, TIME
from ciliasym._stepping.integrator import Export, Integrator, StalledError, stored_reals

# Steps aim this far below `tol`, so that a run errs about as much as under "dop853", or less.
_SHARE_OF_TOL, _ROUND_OFF = 0.007, 2e-14
_FEWEST_STEPS_PER_BEAT = 16  # longer steps could pass over the coupling without seeing it
_LONGEST_REDUCED = 1e4  # beats
_FEWEST_STEPS_AT_ONCE = 8  # so that copying the state costs little beside them
_NUDGE, _SMOOTH = 1e-6, 1e-9  # radians, and the share of Ω0 below which rates count as smooth


class _State(NamedTuple):
    history: Reals
    scalars: Reals
    counts: Integers


class Adams(Integrator):
    in_phases = True
    state: _State

    def start(self, unknowns: Reals) -> None:
        """The first step has no length, and only finds the rates."""
        self.state, windings = self._blank(), np.rint(unknowns * self._turns)
        self.state.history[steps.WINDINGS, : self.size] = windings
        self.state.history[steps.UNKNOWNS, : self.size] = unknowns - 2 * np.pi * windings

    def advance(self, times: Reals, frames: Reals) -> int:
        state, trial = self.state, np.zeros((steps.TURNS + 1, whole_lanes(self.size)))
        trial[steps.TURNS, : self.size] = self._turns
        stages = self._stages(trial, times, frames)
        run: Any = Program.run
        programs: tuple[Any, ...] = tuple(map(Program, stages))
        if self.is_compiled:
            programs = tuple(map(entries_of, stages))
            run = address(run_entries, programs[0])
        vectors = trial[steps.ARGUMENTS, : self.size], self.drive, trial[steps.RATES, : self.size]
        limits = len(times), max(int(self.affordable_evaluations), _FEWEST_STEPS_AT_ONCE)
        state.counts[FILLED] = 0
        self.run(steps.take_steps, vectors, run, programs, (state.scalars, state.counts), limits)
        if state.counts[FILLED] < len(times) and not state.scalars[CLOCK, STEP] > steps.STALLED:
            raise StalledError(state.history[steps.UNKNOWNS, : self.size])
        return int(state.counts[FILLED])

    @property
    def beats_done(self) -> float:
        return float(self.state.scalars[CLOCK, TIME] - self.state.scalars[LAGS, 1])

    def export(self) -> Export:
        history, scalars, counts = self.state
        clock = scalars[CLOCK, [TIME, STEP]]
        arrays = {"history": history[:, : self.size], "lags": scalars[LAGS], "clock": clock}
        return {"counts": counts[:FILLED].tolist()}, arrays

    def restore(self, data: Mapping[str, Any], arrays: Mapping[str, Reals]) -> None:
        history, scalars, counts = self.state = self._blank()
        history[:, : self.size] = stored_reals(arrays, "history", len(history), self.size)
        scalars[LAGS] = stored_reals(arrays, "lags", TERMS)
        scalars[CLOCK, [TIME, STEP]] = stored_reals(arrays, "clock", 2)
        counts[:FILLED] = np.reshape(data["counts"], FILLED)
        order, known = counts[[steps.ORDER, steps.KNOWN]]
        if not (0 <= order <= known <= TERMS and order < TERMS):
            raise ValueError("the order is out of range")

    @property
    def _turns(self) -> Reals:
        return (np.arange(self.size) < self.drive.size) / (2 * np.pi)

    def _blank(self) -> _State:
        scalars = np.zeros((steps.ERRORS + 1, TERMS))
        scalars[CLOCK, steps.PERIOD] = self.period
        scalars[CLOCK, steps.AIM] = max(_SHARE_OF_TOL * self.settings.tol, _ROUND_OFF)
        scalars[CLOCK, steps.ROUNDING] = self._rounding() * self.period
        scalars[CLOCK, steps.LONGEST] = 1 / (_FEWEST_STEPS_PER_BEAT * self.quickest)
        if self.equation.in_phases:
            scalars[CLOCK, steps.LONGEST] = _LONGEST_REDUCED
        history = np.zeros((steps.WINDINGS + 1, whole_lanes(self.size)))
        return _State(history, scalars, np.zeros(FILLED + 1, np.int64))

    def _rounding(self) -> float:
        """How rough the rates are, as in single precision. No shorter step could do better."""
        array, least = self.array, _SMOOTH * self.array.cilium.omega0
        if array.tol <= 10 * _SMOOTH:
            return 0.0
        left, middle, right = (array.rate(self.probe + shift) for shift in (-_NUDGE, 0, _NUDGE))
        roughness = float(np.abs(left - 2 * middle + right).max())
        return min(roughness, array.tol * array.cilium.omega0) if roughness > least else 0.0

    def _stages(self, trial: Reals, times: Reals, frames: Reals) -> tuple[list[Step], ...]:
        """What comes before an evaluation of the rates, and what after it."""
        history, scalars, counts = self.state
        shared = history, trial, scalars, counts
        conversion = np.zeros((LANES, trial.shape[1] + LANES))
        before = [partial(steps.predict, *shared, times, frames)]
        if not self.equation.in_phases:
            table, kinds = _conversion_table(self.array.cilia), self.array.kinds.flatten()
            phases, owners = trial[steps.PREDICTED], np.arange(len(kinds))
            before += [partial(tabulate, *table, kinds, phases, NOTHING, owners, conversion, 0)]
        estimate = partial(steps.estimate, *shared, conversion, np.empty((TERMS, LANES)))
        return (
            [*before, partial(steps.convert, trial, conversion)],
            [estimate, partial(steps.correct, *shared)],
        )


@lru_cache(maxsize=1)
def _conversion_table(cilia: tuple[AnyCilium, ...]) -> Piecewise:
    """angle − phase and d(phase)/d(angle) − 1, as functions of the phase."""

    def columns(stroke: StrokeFunctions, phase: Reals) -> list[Reals]:
        angle = stroke.angle(phase)
        gain = stroke.frequency / stroke.rate(angle) - 1
        return [np.column_stack([angle - phase, gain, np.ones_like(phase)])]  # ones set the scale

    return piecewise([partial(columns, stroke_of(cilium)) for cilium in cilia])
