"""Explicit Runge–Kutta steps, written once for both compiled and threaded systems."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.jit import call, inner, kernel
from ciliasym._jit.lanes import LANES, filled, load_clipped, store, store_clipped
from ciliasym._stepping.integrator import EVALUATIONS, REJECTED, STEPS

_SAFETY, _LEAST_GROWTH, _MOST_GROWTH = 0.9, 0.2, 4.0
STALLED = 1e-12  # of an interval


class Tableau(NamedTuple):
    weights: Reals  # a row for each stage, then one for the step itself
    errors: Reals  # weights of the fifth- and third-order error estimates, if there are any


class Intervals(NamedTuple):
    """Stretches of time, each with a constant drive, on whose ends the steps land."""

    spans: Reals
    drives: Reals  # a row for each interval, or one for all
    frames: Integers  # the frame that each interval completes, or −1


class Motion(NamedTuple):
    """What the integrator changes in place."""

    angles: Reals  # within ±π, so that they keep their digits however long the run
    windings: Reals
    step: Reals  # one number: the next step to try
    counts: Integers


@cache
def tableau(method: str) -> Tableau:
    if method == "dop853":
        from scipy.integrate import DOP853

        errors = np.array([DOP853.E5, DOP853.E3])[:, : DOP853.n_stages].copy()
        return Tableau(np.vstack([DOP853.A, DOP853.B]), errors)
    if method == "rk4":
        weights = np.vstack([np.diag([1 / 2, 1 / 2, 1], -1), [1 / 6, 1 / 3, 1 / 3, 1 / 6]])
        return Tableau(weights, np.empty((0, 4)))
    return Tableau(np.array([[0.0], [1.0]]), np.empty((0, 1)))


@kernel
def take_steps(
    rates: Any,
    system: Any,
    method: Tableau,
    tol: float,
    intervals: Intervals,
    motion: Motion,
    frames: Reals,
) -> bool:
    """Cross the intervals, each in one step if `tol` is zero. False if the step collapsed."""
    angles, windings, step, counts = motion
    stages = len(method.weights) - 1
    slopes, trial = np.empty((stages, len(angles))), np.empty(len(angles))
    for interval in range(len(intervals.spans)):
        drive = intervals.drives[interval % len(intervals.drives)]
        left, known = intervals.spans[interval], 0
        while left > 0:
            size = left / np.ceil(left / step[0]) if tol else left
            for stage in range(known, stages):
                _combine(angles, size, method.weights, stage, slopes, trial)
                call(rates, system, trial, drive, slopes[stage])
            counts[EVALUATIONS] += stages - known
            if tol:
                error = size * _error(method.errors, slopes) / tol
                growth = _SAFETY * (error + 1e-30) ** (-1 / 8)
                step[0] = size * min(max(growth, _LEAST_GROWTH), _MOST_GROWTH)
                if not error <= 1:
                    if not step[0] > STALLED * intervals.spans[interval]:
                        return False
                    counts[REJECTED] += 1
                    known = 1
                    continue
            _combine(angles, size, method.weights, stages, slopes, trial)
            if not accept(trial, len(drive), angles, windings):
                return False
            counts[STEPS] += 1
            left, known = left - size, 0
        if intervals.frames[interval] >= 0:
            unwind(angles, windings, frames[intervals.frames[interval]])
    return True


@kernel
def _combine(
    angles: Reals, size: float, weights: Reals, stage: int, slopes: Reals, trial: Reals
) -> None:
    """Fill `trial` with the angles plus one row of weights times the slopes so far."""
    for i in range(0, len(angles), LANES):
        slope = _weighted(weights, stage, slopes, stage, i)
        store_clipped(load_clipped(angles, i) + size * slope, trial, i)


@inner
def _weighted(weights: Reals, row: int, slopes: Reals, stages: int, i: int) -> Any:
    total = filled(0.0)
    for stage in range(stages):
        if weights[row, stage]:
            total += weights[row, stage] * load_clipped(slopes, stage, i)
    return total


@kernel
def _error(weights: Reals, slopes: Reals) -> float:
    """Dormand and Prince's estimate for a step of unit size, from the worst cilium."""
    fifth = third = 0.0
    estimates = np.empty((2, LANES))
    for i in range(0, slopes.shape[1], LANES):
        for row in range(2):
            store(_weighted(weights, row, slopes, len(slopes), i), estimates, row, 0)
        for lane in range(LANES):
            if np.isnan(estimates[0, lane]):
                return np.inf
            fifth, third = max(fifth, abs(estimates[0, lane])), max(third, abs(estimates[1, lane]))
    return fifth / np.sqrt(1 + (0.1 * third / fifth) ** 2) if fifth else 0.0


@kernel
def accept(trial: Reals, turning: int, angles: Reals, windings: Reals) -> bool:
    """Unless it is not finite. Only so many unknowns, from the first on, are `turning`."""
    for i in range(len(angles)):
        if not abs(trial[i]) < np.inf:
            return False
    for i in range(len(angles)):
        turns = np.rint(trial[i] / (2 * np.pi)) if i < turning else 0.0
        angles[i] = trial[i] - 2 * np.pi * turns
        windings[i] += turns
    return True


@kernel
def unwind(angles: Reals, windings: Reals, unwrapped: Reals) -> None:
    for i in range(len(angles)):
        unwrapped[i] = angles[i] + 2 * np.pi * windings[i]
