"""Radau IIA steps, whose length no spring limits, however stiff it is.

The stages are found by iteration. Each correction treats implicitly only the relaxation of a
displacement by itself, which the equation reports, so no matrix ever joins two cilia. In a dense
array springs also pull on one another, so the corrections are mixed by Anderson's method.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from ciliasym._base.arrays import Reals
from ciliasym._jit.compiling import Kernel, call
from ciliasym._stepping.explicit import (
    STALLED,
    Intervals,
    RungeKuttaState,
    Tableau,
    accept,
    unwind,
)
from ciliasym._stepping.integrator import EVALUATIONS, REJECTED, STEPS

_STAGES = 6
ITERATIONS = 8  # as a rule
_MOST_ITERATIONS = 100
_GRACE = 6  # iterations, after which a residual above its first value means failure
_SETTLED, _ROUND_OFF = 0.1, 1e-13  # the last correction: a share of tol, and in radians
_REMEMBERED = 4  # corrections


@cache
def radau() -> Tableau:
    """Its `errors` give the last two Legendre coefficients of the path from the stages' changes."""
    nodes = np.sort(legendre.legroots([0] * (_STAGES - 1) + [-1, 1]).real)
    integrals = legendre.legval(nodes, legendre.legint(np.eye(_STAGES), lbnd=-1)).T / 2
    weights = integrals @ np.linalg.inv(legendre.legvander(nodes, _STAGES - 1))
    path = np.linalg.inv(legendre.legvander(np.append(-1, nodes), _STAGES))
    return Tableau(weights, path[-2:, 1:].copy())


@Kernel
def take_implicit_steps(
    evaluate: Any,
    system: Any,
    method: Tableau,
    tol: float,
    intervals: Intervals,
    motion: RungeKuttaState,
    frames: Reals,
) -> bool:
    """As `take_steps`."""
    coordinates, windings, step, counts = motion
    angles, trial = intervals.drives.shape[1], np.empty(len(coordinates))
    slopes = np.empty((_STAGES, 2 * len(coordinates) - angles))
    # The first row of each is the present one, and the rest are what `_mix` remembers.
    all_changes = np.empty((_REMEMBERED + 2, _STAGES, len(coordinates)))
    residuals = np.empty((_REMEMBERED + 2, _STAGES, len(coordinates)))
    flat = all_changes.reshape((_REMEMBERED + 2, -1)), residuals.reshape((_REMEMBERED + 2, -1))
    changes, settled = all_changes[0], max(_SETTLED * tol, _ROUND_OFF)
    for interval in range(len(intervals.spans)):
        drive = intervals.drives[interval % len(intervals.drives)]
        left = intervals.spans[interval]
        while left > 0:
            size = left / np.ceil(left / step[0]) if tol else left
            call(evaluate, system, coordinates, drive, slopes[0])
            counts[EVALUATIONS] += 1
            _begin(slopes, changes)
            miss = first = _correct(method.weights, size, slopes, changes, residuals[0])
            for iteration in range(_MOST_ITERATIONS):
                if not miss > settled or (iteration > _GRACE and miss > first):
                    break
                for stage in range(_STAGES):
                    _add(coordinates, changes[stage], trial)
                    call(evaluate, system, trial, drive, slopes[stage])
                counts[EVALUATIONS] += _STAGES
                miss = _correct(method.weights, size, slopes, changes, residuals[0])
                _mix(flat[0], flat[1], iteration)
            error = 0.0 if miss <= settled else np.inf
            if tol:
                # The path is of degree 6 and its end of order 11, which errs far less than it.
                error += _last_terms(method.errors, changes) / (0.1 * tol ** (2 / 3))
                growth = 0.9 * (error + 1e-30) ** (-1 / _STAGES)
                step[0] = size * (min(growth, 4.0) if growth > 0.3 else 0.3)
            if not error <= 1:
                if not (tol and step[0] > STALLED * intervals.spans[interval]):
                    return False
                counts[REJECTED] += 1
                continue
            _add(coordinates, changes[-1], trial)
            accept(trial, angles, coordinates, windings)
            counts[STEPS] += 1
            left -= size
        if intervals.frames[interval] >= 0:
            unwind(coordinates, windings, frames[intervals.frames[interval]])
    return True


@Kernel
def _begin(slopes: Reals, changes: Reals) -> None:
    for stage in range(_STAGES):
        for i in range(slopes.shape[1]):
            slopes[stage, i] = slopes[0, i]
        for i in range(changes.shape[1]):
            changes[stage, i] = 0.0


@Kernel
def _add(coordinates: Reals, change: Reals, trial: Reals) -> None:
    for i in range(len(coordinates)):
        trial[i] = coordinates[i] + change[i]


@Kernel
def _correct(weights: Reals, size: float, slopes: Reals, changes: Reals, residuals: Reals) -> float:
    """Improve `changes`, and give the largest of their `residuals`; infinity for NaN."""
    count = changes.shape[1]
    angles, system = 2 * count - slopes.shape[1], np.empty((_STAGES, _STAGES + 1))
    miss = 0.0
    for i in range(count):
        for j in range(_STAGES):
            residual = -changes[j, i]
            for k in range(_STAGES):
                residual += size * weights[j, k] * slopes[k, i]
            if not abs(residual) < np.inf:
                return np.inf
            system[j, _STAGES], residuals[j, i], miss = residual, residual, max(miss, abs(residual))
        if i >= angles:
            for k in range(_STAGES):
                relaxation = size * slopes[k, count + i - angles]
                for j in range(_STAGES):
                    system[j, k] = weights[j, k] * relaxation + (j == k)
            _solve(system)
        for j in range(_STAGES):
            changes[j, i] += system[j, _STAGES]
    return miss


@Kernel
def _mix(changes: Reals, residuals: Reals, iteration: int) -> None:
    """Take from the present row of `changes` the mix of past differences that cancels most of its
    residual. The second row holds the one before, and the rest hold orthonormal differences."""
    known, new = min(iteration, _REMEMBERED), 2 + (iteration - 1) % _REMEMBERED
    for i in range(changes.shape[1]):
        changes[new, i], changes[1, i] = changes[0, i] - changes[1, i], changes[0, i]
        residuals[new, i], residuals[1, i] = residuals[0, i] - residuals[1, i], residuals[0, i]
    if not known:
        return
    for row in range(2, 2 + known):
        if row != new:
            _subtract(changes, residuals, new, row, _dot(residuals[new], residuals[row]))
    length = np.sqrt(_dot(residuals[new], residuals[new]))
    scale = 1 / length if length else 0.0
    for i in range(changes.shape[1]):
        changes[new, i] *= scale
        residuals[new, i] *= scale
    for row in range(2, 2 + known):
        _subtract(changes, residuals, 0, row, _dot(residuals[0], residuals[row]))


@Kernel
def _dot(first: Reals, second: Reals) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@Kernel
def _subtract(changes: Reals, residuals: Reals, row: int, other: int, share: float) -> None:
    for i in range(changes.shape[1]):
        changes[row, i] -= share * changes[other, i]
        residuals[row, i] -= share * residuals[other, i]


@Kernel
def _solve(system: Reals) -> None:
    """Replace the last column by the solution. Radau's matrices need no pivoting."""
    for j in range(_STAGES):
        inverse = 1 / system[j, j]
        for k in range(j + 1, _STAGES + 1):
            system[j, k] *= inverse
            for row in range(j + 1, _STAGES):
                system[row, k] -= system[row, j] * system[j, k]
    for j in range(_STAGES - 1, 0, -1):
        for row in range(j):
            system[row, _STAGES] -= system[row, j] * system[j, _STAGES]


@Kernel
def _last_terms(weights: Reals, changes: Reals) -> float:
    """The size of the last term of the worst path. The one before stands in where it is zero."""
    largest = 0.0
    for i in range(changes.shape[1]):
        earlier = last = 0.0
        for j in range(_STAGES):
            earlier += weights[0, j] * changes[j, i]
            last += weights[1, j] * changes[j, i]
        largest = max(largest, abs(last), 0.03 * abs(earlier))
    return largest
