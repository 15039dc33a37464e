"""The slowest decay of a locked run, from its own equation of motion.

Newton's method finds the periodic motion that the run has nearly reached. The map over one period
is differentiated there, and its largest multiplier, but for that of a shift in time, is the answer.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import prod, tau

import numpy as np
import xarray as xr

from ciliasym._arrays.array import CiliaArray, checked_state, equation_of, population_of
from ciliasym._arrays.runs import array_of
from ciliasym._arrays.state import State
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, InputError, validity_warnings
from ciliasym._base.threads import serial_blas
from ciliasym._measure.frames import Frames
from ciliasym._stepping.stepper import Stepper

MOST_CILIA = 100
_MOST_WORK = 2e10  # nanoseconds for one matrix, as in the simulator's costs
_LEAST_EVALUATIONS = 200  # of the rates of costly cilia, in one period at this tolerance
_TOL, _RATE_TOL = 1e-11, 1e-9
_NUDGE = 1e-4  # rad, or orbit radii
_NEWTON_STEPS = 12
_THERE, _CLOSE, _STALE = 1e-6, 1e-4, 0.02  # its steps, in radians
_FURTHEST = 0.3  # rad rms: a periodic motion beyond it is not the one that the run shows
_RESOLVED = 1e-6  # multipliers closer than this to 0 or to 1 tell no rate


def from_model(
    run: xr.Dataset, frames: Frames, frequency: float, otherwise: float | None
) -> Callable[[], float | None] | float | None:
    """The decay rate as a calculation to be made later, or `otherwise` if the run allows none."""
    if (
        frames.is_noisy
        or frames.is_imposed
        or frames.is_cut
        or prod(frames.shape) > MOST_CILIA
        or "time" not in run.dims
    ):
        return otherwise
    last = run.isel(time=int(np.argmax(run["time"].values))).compute().copy(deep=True)
    return partial(_decay_rate, last, frequency, otherwise)


@serial_blas()
def _decay_rate(last: xr.Dataset, frequency: float, otherwise: float | None) -> float | None:
    # An edited run may no longer define its array, and a nudged one may not be followed. If
    # filaments cross, the run has warned of it.
    with validity_warnings(), suppress(InputError, ConvergenceError, np.linalg.LinAlgError):
        returns = _ReturnMap(array_of(last, finest=_RATE_TOL))
        start = returns.unknowns(checked_state(returns.array, "run", last))
        beats = returns.array.cilium.free_frequency / frequency
        if returns.is_affordable(start, beats) and (found := _floquet(returns, start, beats)):
            multiplier, beats = found
            period = tau * beats / returns.array.cilium.free_frequency
            if abs(multiplier - 1) <= _RESOLVED:  # a quicker fitted rate is not the slowest
                return otherwise if abs(otherwise or 0) * period < 2 * _RESOLVED else None
            if multiplier > _RESOLVED:
                return float(-np.log(multiplier) / period)
    return otherwise


class _ReturnMap:
    """Its unknowns are the phases, and then the displacements of any elastic cilia."""

    def __init__(self, array: CiliaArray) -> None:
        self.array, self._cilia, self.count = array, population_of(array), array.strength.size
        self._evaluations = 0

    def unknowns(self, state: State) -> Reals:
        return self._cilia.coordinates(self.array.phase(state.angles) % tau, state.displacement)

    def change(self, unknowns: Reals, beats: float) -> Reals:
        """What so many beats add to the unknowns, beyond one turn of each phase."""
        angles = self.array.angle(unknowns[: self.count].reshape(self.array.shape))
        start = State(angles, self._cilia.displacement(unknowns))
        stepper = Stepper(self.array, start, beats, frames_per_beat=1 / beats, tol=_TOL)
        frames = stepper.advance(2)
        if not stepper.finished:
            raise ConvergenceError("the beads touch")
        self._evaluations = stepper.evaluations
        return self._cilia.coordinates(frames.phase[-1] - tau, frames.displacement[-1]) - unknowns

    def is_affordable(self, unknowns: Reals, beats: float) -> bool:
        most = _MOST_WORK / (2 * len(unknowns) * equation_of(self.array).cost)
        if most < _LEAST_EVALUATIONS:  # even to count them could take minutes
            return False
        self.change(unknowns, beats)
        return self._evaluations <= most

    def slopes(self, unknowns: Reals, beats: float) -> Reals:
        """Of `change`: a column for each unknown, and a last one for the beats."""
        point = np.append(unknowns, beats)
        ahead, behind = (
            np.array([self.change(at[:-1], at[-1]) for at in point + nudge * np.eye(len(point))])
            for nudge in (_NUDGE, -_NUDGE)
        )
        return (ahead - behind).T / (2 * _NUDGE)


def _floquet(returns: _ReturnMap, start: Reals, beats: float) -> tuple[float, float] | None:
    """The size of the slowest multiplier and the period in beats, if Newton's method converges."""
    unknowns, moved = start, np.inf
    section = 1.0 * (np.arange(len(start) + 1) < returns.count)  # the mean phase is held
    size, slopes, was_close = np.inf, np.empty(0), False
    for _ in range(_NEWTON_STEPS):
        if moved > _STALE or size < _CLOSE:
            slopes, moved = returns.slopes(unknowns, beats), 0.0
        residual = np.append(returns.change(unknowns, beats), 0)
        step = np.linalg.solve(np.vstack([slopes, section]), -residual)
        size = float(np.abs(step).max())
        # Strong coupling bends the map sharply, so it takes one step more than comes close.
        if moved + size < (_CLOSE if was_close else _THERE):
            monodromy, velocity = np.eye(len(start)) + slopes[:, :-1], slopes[:, -1]
            along = np.outer(velocity, section[:-1] @ monodromy) / (section[:-1] @ velocity)
            return float(np.abs(np.linalg.eigvals(monodromy - along)).max()), beats
        was_close = moved + size < _CLOSE
        unknowns, beats, moved = unknowns + step[:-1], beats + step[-1], moved + size
        if not np.sqrt(np.mean((unknowns - start)[: returns.count] ** 2)) < _FURTHEST:
            break
    return None
