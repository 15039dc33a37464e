"""The Adams method, in the phases.

A lone cilium's phase advances evenly, so only the coupling is left to be resolved. Under a reduced
theory that changes slowly, and a step can last many beats.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._simulation.array import CiliaArray
from ciliasym._simulation.compiled.jit import address
from ciliasym._simulation.solvers.equation import System
from ciliasym._simulation.stepping.adams import steps
from ciliasym._simulation.stepping.adams.steps import FILLED, KNOWN, ORDER, ROWS, STEP, TIME
from ciliasym._simulation.stepping.integrator import Export, Integrator, stored_reals
from ciliasym._simulation.stepping.phase_table import identity_table, phase_table
from ciliasym._simulation.stepping.settings import Settings

# Steps aim this far below `tol`, at which a run errs no more than under "dop853" with that `tol`.
_SHARE_OF_TOL, _ROUND_OFF = 0.007, 2e-14
_FEWEST_STEPS_PER_BEAT = 16  # longer steps could pass over the coupling without seeing it
_LONGEST_REDUCED = 1e4  # beats
_FEWEST_STEPS_AT_ONCE = 8  # so that copying the state costs little beside them
_STALLED = 1e-13  # beats


class Adams(Integrator):
    state: steps.History

    def __init__(self, array: CiliaArray, settings: Settings) -> None:
        super().__init__(array, settings)
        reduced, cilia = array._equation.in_phases, (array.cilium,)
        table = None if reduced else phase_table(cilia)
        self.in_phases = reduced or table is not None
        self._task = steps.Task(
            identity_table(len(cilia)) if table is None else table,
            np.zeros(self.drive.size, np.int64),
            self.period,
            max(_SHARE_OF_TOL * settings.tol, _ROUND_OFF),
            _LONGEST_REDUCED if reduced else 1 / (_FEWEST_STEPS_PER_BEAT * self.quickest),
            np.empty(0),
            np.empty((0, 0)),
        )

    def start(self, unknowns: Reals) -> None:
        """The first step has no length, and only finds the rates."""
        windings, wound = np.rint(unknowns[: self.drive.size] / (2 * np.pi)), unknowns.copy()
        wound[: self.drive.size] -= 2 * np.pi * windings
        differences, counts = np.zeros((ROWS, len(wound))), np.zeros(FILLED + 1, np.int64)
        self.state = steps.History(
            wound, windings, differences, np.zeros(ROWS), np.zeros(2), counts
        )

    def advance(self, times: Reals, frames: Reals) -> int:
        state, task = self.state, self._task._replace(times=times, frames=frames)
        trial = steps.Trial(*np.empty((4, len(state.unknowns))), np.empty((4, ROWS)))
        stages = steps.predict, steps.correct
        if isinstance(self.array._equation.system, System):
            stages = tuple(address(stage, state, trial, task) for stage in stages)
        most = max(int(self.affordable_evaluations), _FEWEST_STEPS_AT_ONCE)
        state.counts[FILLED] = 0
        self.run(steps.take_steps, self.drive, stages, state, trial, task, most)
        if state.counts[FILLED] < len(times) and not state.clock[STEP] > _STALLED:
            raise self.stalled()
        return int(state.counts[FILLED])

    @property
    def beats_done(self) -> float:
        return float(self.state.clock[TIME] - self.state.lags[1])

    def export(self) -> Export:
        arrays = self.state._asdict()
        return {"counts": arrays.pop("counts").tolist(), "in_phases": self.in_phases}, arrays

    def restore(self, data: Mapping[str, Any], arrays: Mapping[str, Reals]) -> None:
        size, counts = len(arrays["unknowns"]), np.array(data["counts"], np.int64)
        if not 0 <= counts[ORDER] <= counts[KNOWN] <= ROWS or counts[ORDER] == ROWS:
            raise ValueError("the order is out of range")
        if data["in_phases"] != self.in_phases or size != self.drive.size:
            raise ValueError("the unknowns are not those of this array")
        self.state = steps.History(
            stored_reals(arrays, "unknowns", size),
            stored_reals(arrays, "windings", self.drive.size),
            stored_reals(arrays, "differences", ROWS, size),
            stored_reals(arrays, "lags", ROWS),
            stored_reals(arrays, "clock", 2),
            counts.reshape(FILLED + 1),
        )
