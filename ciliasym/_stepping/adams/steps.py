"""Adams steps of varying size and order, each with a single evaluation of the rates.

The rates at the latest times t_0 > t_1 > … are held as scaled divided differences,

    differences[j] = lags[1]···lags[j] · f[t_0, …, t_j],      lags[j] = t_0 − t_j.

The polynomial through them is integrated forwards to predict a step. The rates there extend the
polynomial, which corrects the step, and its last term estimates the error. Integrated backwards
it gives the frames, so that steps need not end on them.

Vectors are padded with zeros to whole lanes. `history` and `counts` last from step to step.
"""

import math
from typing import Any

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.jit import call, inner, kernel
from ciliasym._jit.lanes import LANES, filled, load, store, store_clipped
from ciliasym._jit.steps import Loop
from ciliasym._stepping.integrator import EVALUATIONS, REJECTED, STEPS

TERMS = 10  # the most differences, and the highest order. With more, the steps are unstable.

# Rows of `history`, after the differences. Angles stay within ±π, so that they keep their digits.
UNKNOWNS, WINDINGS = range(TERMS, TERMS + 2)
# Rows of `trial`. An unknown turns 1/2π times a radian if it is an angle, and otherwise not at all.
# The equation takes the prediction plus its shift; the rates that it gives are scaled by 1 + gain.
PREDICTED, ARGUMENTS, RATES, TURNS = range(4)
SHIFT, GAIN = range(2)  # rows of `conversion`
# Rows of `scalars`, the entries of its row CLOCK, and further entries of `counts`.
CLOCK, LAGS, NEW_LAGS, SCALES, WEIGHTS, ERRORS = range(6)
TIME, STEP, PERIOD, AIM, LONGEST, ROUNDING = range(6)
ORDER, KNOWN, FILLED = range(3, 6)  # the terms that predict, the differences held, frames filled

_GAUSS = np.array(np.polynomial.legendre.leggauss(TERMS // 2)) / 2 + [[0.5], [0]]
_FIRST_STEP, STALLED = 4e-6, 1e-13  # beats
_REJECTED_PAST = 10.0  # times the error aimed at


@kernel
def take_steps(
    rates: Any, system: Any, vectors: Any, run: Any, stages: Any, state: Any, limits: Any
) -> None:
    """`limits` are the frames to fill and the most steps to take."""
    scalars, counts = state
    for _ in range(limits[1]):
        call(run, stages[0])
        if counts[FILLED] == limits[0] or (
            counts[EVALUATIONS] and not scalars[CLOCK, STEP] > STALLED
        ):
            break
        call(rates, system, vectors[0], vectors[1], vectors[2])
        call(run, stages[1])


@Loop
def predict(
    history: Reals, trial: Reals, scalars: Reals, counts: Integers, times: Reals, frames: Reals
) -> None:
    """Fill the frames that the last step has passed, then predict the next step."""
    while counts[FILLED] < len(times):
        span, terms = times[counts[FILLED]] - scalars[CLOCK, TIME], counts[KNOWN]
        ahead = span > 0
        if ahead:
            span, terms = scalars[CLOCK, STEP], counts[ORDER]
        _integrals(scalars, np.int64(LAGS), span, terms)
        for i in range(0, history.shape[1], LANES):
            value = filled(0.0)
            for j in range(terms):
                value += scalars[WEIGHTS, j] * load(history, j, i)
            value += load(history, UNKNOWNS, i)
            if ahead:
                store(value, trial, PREDICTED, i)
            else:
                value += math.tau * load(history, WINDINGS, i)
                store_clipped(value, frames, counts[FILLED], i)
        if ahead:
            break
        counts[FILLED] += 1


@Loop
def convert(trial: Reals, conversion: Reals) -> None:
    for i in range(0, trial.shape[1], LANES):
        store(load(trial, PREDICTED, i) + load(conversion, SHIFT, i), trial, ARGUMENTS, i)


@Loop
def estimate(
    history: Reals, trial: Reals, scalars: Reals, counts: Integers, conversion: Reals, peaks: Reals
) -> None:
    """From the rates of the trial, the error that the step has at each order, over the aim."""
    step, last = scalars[CLOCK, STEP], _last_difference(counts)
    scalars[SCALES, 0] = scale = 1.0
    for j in range(1, last + 1):
        scalars[NEW_LAGS, j] = scalars[LAGS, j - 1] + step
        scale = scale * scalars[NEW_LAGS, j] / scalars[LAGS, j] if j < last else 0.0
        scalars[SCALES, j] = scale
    _integrals(scalars, np.int64(NEW_LAGS), -step, last + 1)
    for j in range(last + 1):
        store(filled(0.0), peaks, j, 0)
    zero = filled(0.0)  # 0·x keeps a NaN, which a maximum would pass over
    for i in range(0, history.shape[1], LANES):
        difference = load(trial, RATES, i) * (1 + load(conversion, GAIN, i))
        difference *= scalars[CLOCK, PERIOD]
        store(difference, trial, RATES, i)
        zero += 0.0 * difference
        for j in range(last + 1):
            store(np.maximum(load(peaks, j, 0), difference * difference), peaks, j, 0)
            difference -= scalars[SCALES, j] * load(history, j, i)
    rounding = scalars[CLOCK, ROUNDING]  # of the rates: each difference doubles it
    for j in range(last + 1):
        store(load(peaks, j, 0) + zero, peaks, j, 0)
        peak = 0.0
        for lane in range(LANES):
            peak = (peaks[j, lane] if peaks[j, lane] > peak else peak) + 0.0 * peaks[j, lane]
        weight = abs(scalars[WEIGHTS, j])
        scalars[ERRORS, j] = math.sqrt(peak) * weight / (scalars[CLOCK, AIM] + rounding * weight)
        rounding *= 2


@Loop
def correct(history: Reals, trial: Reals, scalars: Reals, counts: Integers) -> None:
    """Accept or reject the step, and choose the next."""
    order, last = counts[ORDER], _last_difference(counts)
    counts[EVALUATIONS] += 1
    if scalars[ERRORS, order] <= _REJECTED_PAST:
        weight = 0.0
        for j in range(last + 1):
            scalars[LAGS, j] = scalars[NEW_LAGS, j]
            weight -= scalars[WEIGHTS, j] if j <= order else 0.0
        for i in range(0, history.shape[1], LANES):
            difference = load(trial, RATES, i)
            for j in range(last + 1):
                former = load(history, j, i)
                store(difference, history, j, i)
                difference -= scalars[SCALES, j] * former
            value = load(trial, PREDICTED, i) + weight * load(history, order, i)
            turns = np.rint(value * load(trial, TURNS, i))
            store(value - math.tau * turns, history, UNKNOWNS, i)
            store(load(history, WINDINGS, i) + turns, history, WINDINGS, i)
        scalars[CLOCK, TIME] += scalars[CLOCK, STEP]
        counts[STEPS] += order > 0
        counts[KNOWN] = last + 1
    else:
        counts[REJECTED] += 1
        last = order
    _adapt(scalars, counts, last)


@inner
def _last_difference(counts: Integers) -> int:
    """One more than the order needs, to judge the next higher order by."""
    last = counts[ORDER] + (counts[ORDER] < TERMS - 1)
    return last if last < counts[KNOWN] else counts[KNOWN]


@inner
def _integrals(scalars: Reals, lags: int, span: float, terms: int) -> None:
    """The weight of each difference in the integral of their polynomial from now on, for `span`."""
    for node in range(TERMS // 2):
        term = span * _GAUSS[1, node]
        for j in range(terms):
            if j:
                term *= (span * _GAUSS[0, node] + scalars[lags, j - 1]) / scalars[lags, j]
            scalars[WEIGHTS, j] = term + (scalars[WEIGHTS, j] if node else 0.0)


@inner
def _adapt(scalars: Reals, counts: Integers, last: int) -> None:
    """Take the order, among this and its neighbours, that allows the longest step."""
    growth, now = 0.2, scalars[CLOCK, TIME]
    for order in range(counts[ORDER] - (counts[ORDER] > 1), last + 1):
        allowed = (scalars[ERRORS, order] + 1e-30) ** (-1 / (order + 1))
        if allowed > growth:
            growth, counts[ORDER] = allowed, order
    # Errors of successive steps cancel best while the step hardly changes.
    damping = 0.5 if growth > 1.3 else 0.1 if growth > 0.88 else 1.0
    step = scalars[CLOCK, STEP] * (growth**damping if growth < 4 else 2.0)
    if counts[KNOWN] and not counts[ORDER]:
        step, counts[ORDER] = _FIRST_STEP, 1
    if step > scalars[CLOCK, LONGEST]:
        step = scalars[CLOCK, LONGEST]
    scalars[CLOCK, STEP] = (now + step) - now  # so that the time gathers no round-off
