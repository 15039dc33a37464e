"""Adams steps of varying size and order, each with a single evaluation of the rates.

The rates at the latest times t_0 > t_1 > … are held as scaled divided differences,

    differences[j] = lags[1]···lags[j] · f[t_0, …, t_j],      lags[j] = t_0 − t_j.

The polynomial through them is integrated forwards to predict a step. The rates there extend the
polynomial, which corrects the step, and its last term estimates the error. Integrated backwards
it gives the frames, so that steps need not end on them.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._simulation.compiled.jit import call, inner, kernel
from ciliasym._simulation.stepping.integrator import EVALUATIONS, REJECTED, STEPS
from ciliasym._simulation.stepping.phase_table import TERMS

ROWS = 10  # differences, and the highest order of a corrected step. More would be unstable.
TIME, STEP = range(2)  # entries of `clock`
ORDER, KNOWN, FILLED = range(3, 6)  # further `counts`: terms that predict, differences, frames

_GAUSS = tuple(
    (float(x + 1) / 2, float(w) / 2)
    for x, w in zip(*np.polynomial.legendre.leggauss(ROWS // 2), strict=True)
)
_FIRST_STEP = 1e-6  # beats
_REJECTED_PAST = 10.0  # times the error aimed at
_MAGNITUDE = 2**63 - 1  # all bits of a number but its sign


class History(NamedTuple):
    """All that a run carries from one step to the next."""

    unknowns: Reals  # angles within ±π, so that they keep their digits however long the run
    windings: Reals  # one for each cilium
    differences: Reals
    lags: Reals
    clock: Reals
    counts: Integers


class Trial(NamedTuple):
    """Room for the step that is being tried."""

    predicted: Reals
    arguments: Reals  # `predicted` as the equation takes it
    factors: Reals  # from the equation's rates to those of the unknowns, in a beat
    rates: Reals
    scalars: Reals  # (4, ROWS)


class Task(NamedTuple):
    table: Reals  # see phase_table.py
    kinds: Integers  # each cilium's place in the table
    period: float
    aim: float  # the error of a step
    longest: float
    times: Reals
    frames: Reals


@kernel
def take_steps(
    rates: Any,
    system: Any,
    drive: Reals,
    stages: Any,
    state: History,
    trial: Trial,
    task: Task,
    most: int,
) -> None:
    """Step until the frames are filled, or `most` times. `stages` are `predict` and `correct`."""
    for _ in range(most):
        call(stages[0], state, trial, task)
        if state.counts[FILLED] == len(task.times):
            break
        call(rates, system, trial.arguments, drive, trial.rates)
        call(stages[1], state, trial, task)


@kernel
def predict(state: History, trial: Trial, task: Task) -> None:
    """Fill the frames that the last step has passed, then the trial."""
    counts, weights, now = state.counts, trial.scalars[0], state.clock[TIME]
    while counts[FILLED] < len(task.times):
        span = task.times[counts[FILLED]] - now
        ahead = span > 0
        terms = counts[ORDER] if ahead else counts[KNOWN]
        result = trial.predicted if ahead else task.frames[counts[FILLED]]
        _integrals(state.lags, state.clock[STEP] if ahead else span, terms, weights)
        for i in range(len(result)):
            result[i] = 0.0
        for j in range(terms):
            weight, row = weights[j], state.differences[j]
            for i in range(len(result)):
                result[i] += weight * row[i]
        for i in range(len(result)):
            result[i] += state.unknowns[i]
        if ahead:
            _look_up(trial, task)
            break
        for i in range(len(state.windings)):
            result[i] += math.tau * state.windings[i]
        counts[FILLED] += 1


@inner
def _integrals(lags: Reals, span: float, terms: int, weights: Reals) -> None:
    """The weight of each difference in the integral of their polynomial from now on, for `span`."""
    for j in range(terms):
        weights[j] = 0.0
    for place, share in _GAUSS:
        term = span * share
        for j in range(terms):
            if j:
                term *= (span * place + lags[j - 1]) / lags[j]
            weights[j] += term


@inner
def _look_up(trial: Trial, task: Task) -> None:
    table, pieces = task.table, task.table.shape[1]
    for i in range(len(trial.predicted)):
        lead, slope = 0.0, 1.0
        if i < len(task.kinds):
            place = trial.predicted[i] * (pieces / math.tau)
            whole = math.floor(place)
            kind, piece, offset = task.kinds[i], whole & (pieces - 1), place - whole - 0.5
            slope = 0.0
            for term in range(TERMS):
                lead = lead * offset + table[kind, piece, 0, term]
                slope = slope * offset + table[kind, piece, 1, term]
        trial.arguments[i], trial.factors[i] = trial.predicted[i] + lead, slope * task.period


@kernel
def correct(state: History, trial: Trial, task: Task) -> None:
    """Accept or reject the trial, whose rates are now known, and choose the next step and order."""
    counts, step, order = state.counts, state.clock[STEP], state.counts[ORDER]
    weights, lags = trial.scalars[0], trial.scalars[1]
    scales, errors = trial.scalars[2], trial.scalars[3]
    last = min(counts[KNOWN], order + 1, ROWS - 1)
    lags[0], scales[0] = 0.0, 1.0
    for j in range(1, last + 1):
        lags[j] = state.lags[j - 1] + step
        scales[j] = scales[j - 1] * lags[j] / state.lags[j] if j < last else 0.0
    _integrals(lags, -step, last + 1, weights)
    _new_differences(state, trial, scales, last, errors)
    gain = 0.0
    for j in range(last + 1):
        errors[j] *= abs(weights[j]) / task.aim
        gain -= weights[j] if j <= order else 0.0
    counts[EVALUATIONS] += 1
    if errors[order] <= _REJECTED_PAST:
        _accept(state, trial, scales, last, gain)
        for j in range(last + 1):
            state.lags[j] = lags[j]
        state.clock[TIME] += step
        counts[STEPS] += order > 0
        counts[KNOWN] = last + 1
    else:
        counts[REJECTED] += 1
        last = order
    _adapt(state, errors, last, task.longest)


@inner
def _new_differences(state: History, trial: Trial, scales: Reals, last: int, sizes: Reals) -> None:
    """The largest entry of each difference that the step would give."""
    running, rates = trial.arguments, trial.rates
    bits, size_bits = running.view(np.int64), sizes.view(np.int64)
    for i in range(len(rates)):
        rates[i] *= trial.factors[i]
        running[i] = rates[i]
    for j in range(last + 1):
        # Numbers sort as their bits do, NaN highest, and only this maximum is vectorised.
        largest = 0
        for i in range(len(rates) if j >= last - 2 else 0):
            largest = max(largest, bits[i] & _MAGNITUDE)
        size_bits[j], scale, row = largest, scales[j], state.differences[j]
        for i in range(len(rates) if j < last else 0):
            running[i] -= scale * row[i]


@inner
def _accept(state: History, trial: Trial, scales: Reals, last: int, gain: float) -> None:
    running, unknowns = trial.rates, state.unknowns
    for j in range(last + 1):
        scale, row = scales[j], state.differences[j]
        for i in range(len(row)):
            row[i], running[i] = running[i], running[i] - scale * row[i]
    surprise = state.differences[state.counts[ORDER]]
    for i in range(len(unknowns)):
        unknowns[i] = trial.predicted[i] + gain * surprise[i]
    for i in range(len(state.windings)):
        turns = np.rint(unknowns[i] * (1 / math.tau))
        unknowns[i] -= math.tau * turns
        state.windings[i] += turns


@inner
def _adapt(state: History, errors: Reals, last: int, longest: float) -> None:
    """Take the order, among this and its neighbours, that allows the longest step."""
    growth, now = 0.2, state.clock[TIME]
    for order in range(max(1, state.counts[ORDER] - 1), last + 1):
        allowed = (errors[order] + 1e-30) ** (-1 / (order + 1))
        if allowed > growth:
            growth, state.counts[ORDER] = allowed, order
    # Errors of successive steps cancel best while the step hardly changes.
    damping = 0.5 if growth > 1.3 else 0.1 if growth > 0.88 else 1.0
    step = state.clock[STEP] * min(growth**damping, 2.0)
    if state.counts[KNOWN] and not state.counts[ORDER]:
        step, state.counts[ORDER] = _FIRST_STEP, 1
    state.clock[STEP] = (now + min(step, longest)) - now  # so that time gathers no round-off
