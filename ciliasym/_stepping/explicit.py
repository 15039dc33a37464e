"""Explicit Runge–Kutta steps, and what the implicit ones share with them."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ciliasym._arrays.equation import largest
from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.compiling import Kernel, call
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


class RungeKuttaState(NamedTuple):
    """What the integrator changes in place."""

    coordinates: Reals  # angles stay within ±π, so that they keep their digits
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


@Kernel
def take_steps(
    evaluate: Any,
    system: Any,
    method: Tableau,
    tol: float,
    intervals: Intervals,
    motion: RungeKuttaState,
    frames: Reals,
) -> bool:
    """Cross the intervals, each in one step if `tol` is zero. False if the step collapsed."""
    coordinates, windings, step, counts = motion
    stages = len(method.weights) - 1
    slopes, trial = np.empty((stages, len(coordinates))), np.empty(len(coordinates))
    for interval in range(len(intervals.spans)):
        drive = intervals.drives[interval % len(intervals.drives)]
        left, known = intervals.spans[interval], 0
        while left > 0:
            size = left / np.ceil(left / step[0]) if tol else left
            for stage in range(known, stages):
                _combine(coordinates, size, method.weights, stage, slopes, trial)
                call(evaluate, system, trial, drive, slopes[stage])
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
            _combine(coordinates, size, method.weights, stages, slopes, trial)
            if not accept(trial, len(drive), coordinates, windings):
                return False
            counts[STEPS] += 1
            left, known = left - size, 0
        if intervals.frames[interval] >= 0:
            unwind(coordinates, windings, frames[intervals.frames[interval]])
    return True


@Kernel
def _combine(
    coordinates: Reals, size: float, weights: Reals, stage: int, slopes: Reals, trial: Reals
) -> None:
    """Fill `trial` with the coordinates plus one row of weights times the slopes so far."""
    _weighted_sum(weights[stage], slopes[:stage], trial)
    for i in range(len(coordinates)):
        trial[i] = coordinates[i] + size * trial[i]


def _weighted_sum(weights: Reals, slopes: Reals, total: Reals) -> None:
    total[:] = 0.0
    for stage in range(len(slopes)):
        weight = weights[stage]
        if weight:
            for i in range(len(total)):
                total[i] += weight * slopes[stage, i]


@Kernel
def _error(weights: Reals, slopes: Reals) -> float:
    """Dormand and Prince's estimate for a step of unit size, from the worst cilium."""
    estimates = np.empty(slopes.shape[1])
    _weighted_sum(weights[0], slopes, estimates)
    fifth = largest(estimates)
    _weighted_sum(weights[1], slopes, estimates)
    third = largest(estimates)
    if not fifth < np.inf:
        return np.inf
    return fifth / np.sqrt(1 + (0.1 * third / fifth) ** 2) if fifth else 0.0


@Kernel
def accept(trial: Reals, turning: int, coordinates: Reals, windings: Reals) -> bool:
    """Move to `trial`, or say that it is not finite. The first `turning` coordinates are angles."""
    for i in range(len(coordinates)):
        if not abs(trial[i]) < np.inf:
            return False
    for i in range(len(coordinates)):
        turns = np.rint(trial[i] / (2 * np.pi)) if i < turning else 0.0
        coordinates[i] = trial[i] - 2 * np.pi * turns
        windings[i] += turns
    return True


@Kernel
def unwind(coordinates: Reals, windings: Reals, unwrapped: Reals) -> None:
    for i in range(len(coordinates)):
        unwrapped[i] = coordinates[i] + 2 * np.pi * windings[i]
