"""Adams steps of varying size and order, each with a single evaluation of the rates.

The rates at the latest times t_0 > t_1 > … are held as scaled divided differences,

    differences[j] = lags[1]···lags[j] · f[t_0, …, t_j],      lags[j] = t_0 − t_j.

The polynomial through them is integrated forwards to predict a step. The rates there extend the
polynomial, which corrects the step, and its last term estimates the error. Integrated backwards
it gives the frames, so that steps need not end on them.

The method moves the phases. A lone cilium's phase advances evenly, so only the coupling is left to
be resolved. Under a reduced theory that changes slowly, and a step can last many beats.
"""

import math
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from ciliasym._arrays.array import population_of
from ciliasym._arrays.equation import largest
from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.compiling import Kernel, call
from ciliasym._jit.piecewise import Piecewise, locate, piecewise, polynomial
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym._stepping.integrator import (
    EVALUATIONS,
    REJECTED,
    STEPS,
    Export,
    Integrator,
    StalledError,
    stored_reals,
)

_TERMS = 10  # the most differences, and the highest order. With more, the steps are unstable.
_ORDER, _KNOWN = 3, 4  # further entries of `counts`: the terms that predict, and those held
_TIME, _STEP = range(2)  # the entries of `clock`
_GAUSS = np.array(np.polynomial.legendre.leggauss(_TERMS // 2)) / 2 + [[0.5], [0]]  # on 0 to 1

# Steps aim this far below `tol`, so that a run errs about as much as under "dop853", or less.
_SHARE_OF_TOL, _ROUND_OFF = 0.007, 2e-14
_REJECTED_PAST = 10.0  # times the error aimed at
_FIRST_STEP, _STALLED, _LONGEST_REDUCED = 4e-6, 1e-13, 1e4  # beats
_FEWEST_STEPS_PER_BEAT = 16  # longer steps could pass over the coupling without seeing it
_FEWEST_STEPS_AT_ONCE = 8  # so that copying the state costs little beside them
_SOLVER_JUMP = 0.1  # of the array's tol
_NUDGE, _SMOOTH = 1e-6, 1e-9  # radians, and the share of Ω0 below which rates count as smooth


class AdamsState(NamedTuple):
    """What lasts from step to step. Times are in beats."""

    differences: Reals
    coordinates: Reals  # phases stay within ±π, so that they keep their digits
    windings: Reals
    lags: Reals
    clock: Reals
    counts: Integers


class AdamsControl(NamedTuple):
    period: float  # of a beat, in the model's unit of time
    aim: float  # the error of a step
    roughness: float  # of the rates, in radians a beat
    longest: float  # step


class Adams(Integrator):
    in_phases = True
    state: AdamsState

    def start(self, coordinates: Reals) -> None:
        """The first step has no length, and only finds the rates."""
        windings = np.zeros(self.size)
        windings[: self.drive.size] = np.rint(coordinates[: self.drive.size] / math.tau)
        history = np.zeros((_TERMS, self.size)), coordinates - math.tau * windings, windings
        self.state = AdamsState(*history, np.zeros(_TERMS), np.zeros(2), np.zeros(_KNOWN + 1, int))
        self._control = self._controlled()

    def advance(self, times: Reals, frames: Reals) -> int:
        # A reduced equation takes the phases as they are, so that no cilium needs converting.
        kinds = self.array.kinds.flatten()[: 0 if self.equation.in_phases else None]
        conversion = _conversion_table(self.array.cilia), kinds
        steps = max(int(self.affordable_evaluations), _FEWEST_STEPS_AT_ONCE)
        given = self.drive, self.state, self._control, conversion, steps
        filled = self.run(_take_steps, *given, times, frames)
        if filled < len(times) and not self.state.clock[_STEP] > _STALLED:
            raise StalledError(self.state.coordinates)
        return int(filled)

    @property
    def beats_done(self) -> float:
        return float(self.state.clock[_TIME] - self.state.lags[1])

    def export(self) -> Export:
        *history, lags, clock, counts = self.state
        arrays = {"history": np.vstack(history), "lags": lags, "clock": clock}
        return {"counts": counts.tolist()}, arrays

    def restore(self, data: Mapping[str, Any], arrays: Mapping[str, Reals]) -> None:
        history = stored_reals(arrays, "history", _TERMS + 2, self.size)
        lags, clock = stored_reals(arrays, "lags", _TERMS), stored_reals(arrays, "clock", 2)
        counts = np.array(data["counts"], np.int64).reshape(_KNOWN + 1)
        if not (0 <= counts[_ORDER] <= counts[_KNOWN] <= _TERMS and counts[_ORDER] < _TERMS):
            raise ValueError("the order is out of range")
        self.state = AdamsState(history[:_TERMS], history[-2], history[-1], lags, clock, counts)
        self._control = self._controlled()

    def _controlled(self) -> AdamsControl:
        aim = max(_SHARE_OF_TOL * self.settings.tol, _ROUND_OFF)
        longest = 1 / (max(_FEWEST_STEPS_PER_BEAT, self.equation.least_steps) * self.quickest)
        longest = _LONGEST_REDUCED if self.equation.in_phases else longest
        return AdamsControl(self.period, aim, self._roughness() * self.period, longest)

    def _roughness(self) -> float:
        """The round-off of the rates, as in single precision. No shorter step could do better."""
        array, least = self.array, _SMOOTH * self.array.cilium.omega0
        if population_of(array).solved_together:  # the rates jump as the solver takes a step more
            return _SOLVER_JUMP * array.tol * array.cilium.omega0
        if array.tol <= 10 * _SMOOTH:
            return 0.0
        left, middle, right = (
            array.rate(self.trial_angles + each) for each in (-_NUDGE, 0, _NUDGE)
        )
        roughness = float(np.abs(left - 2 * middle + right).max())
        return min(roughness, array.tol * array.cilium.omega0) if roughness > least else 0.0


@lru_cache(maxsize=1)
def _conversion_table(cilia: tuple[AnyCilium, ...]) -> Piecewise:
    """angle − phase and d(phase)/d(angle) − 1, as functions of the phase."""

    def columns(stroke: StrokeFunctions, phase: Reals) -> list[Reals]:
        angle = stroke.angle(phase)
        slope = stroke.frequency / stroke.rate(angle) - 1
        return [np.column_stack([angle - phase, slope, np.ones_like(phase)])]  # ones set the scale

    return piecewise([partial(columns, stroke_of(cilium)) for cilium in cilia])


@Kernel
def _take_steps(
    evaluate: Any,
    system: Any,
    drive: Reals,
    state: AdamsState,
    control: AdamsControl,
    conversion: tuple[Piecewise, Integers],
    most_steps: int,
    times: Reals,
    frames: Reals,
) -> Any:
    """Step until `frames` are filled or the step collapses, and say how many were filled."""
    size, filled = len(state.coordinates), np.int64(0)
    predicted, arguments, slopes, rates = (
        np.empty(size),
        np.empty(size),
        np.empty(size),
        np.empty(size),
    )
    for _ in range(most_steps):
        filled = _predict(state, times, frames, filled, predicted)
        if filled == len(times) or (
            state.counts[EVALUATIONS] and not state.clock[_STEP] > _STALLED
        ):
            break
        _to_angles(conversion, predicted, arguments, slopes)
        call(evaluate, system, arguments, drive, rates)
        _correct(state, control, len(drive), predicted, rates, slopes)
    return filled


@Kernel
def _predict(state: AdamsState, times: Reals, frames: Reals, filled: int, predicted: Reals) -> int:
    """Fill the further frames that the last step has passed, and then predict the next step."""
    while filled < len(times) and times[filled] - state.clock[_TIME] <= 0:
        _integrate(state, times[filled] - state.clock[_TIME], state.counts[_KNOWN], frames[filled])
        for i in range(len(predicted)):
            frames[filled, i] += math.tau * state.windings[i]
        filled += 1
    _integrate(state, state.clock[_STEP], state.counts[_ORDER], predicted)
    return filled


def _integrate(state: AdamsState, span: float, terms: int, coordinates: Reals) -> None:
    """Find the coordinates after `span`, from so many terms of the polynomial."""
    weights = _integrals(state.lags, span, terms)
    coordinates[:] = 0.0
    for j in range(terms):
        for i in range(len(coordinates)):
            coordinates[i] += weights[j] * state.differences[j, i]
    for i in range(len(coordinates)):  # last, as they are far larger than their change
        coordinates[i] += state.coordinates[i]


def _integrals(lags: Reals, span: float, terms: int) -> Reals:
    """The weight of each difference in the integral of their polynomial from now on, for `span`."""
    weights = np.empty(_TERMS)
    weights[:] = 0.0
    for node in range(_TERMS // 2):
        term = span * _GAUSS[1, node]
        for j in range(terms):
            if j:
                term *= (span * _GAUSS[0, node] + lags[j - 1]) / lags[j]
            weights[j] += term
    return weights


@Kernel
def _to_angles(
    conversion: tuple[Piecewise, Integers], phases: Reals, angles: Reals, slopes: Reals
) -> None:
    """Also give d(phase)/d(angle). Coordinates past the last of the kinds stay as they are."""
    table, kinds = conversion
    for i in range(len(phases)):
        angles[i], slopes[i] = phases[i], 1.0
        if i < len(kinds):
            piece, t = locate(table, kinds[i], phases[i])
            angles[i] += polynomial(table.coefficients, piece, 0, t)
            slopes[i] += polynomial(table.coefficients, piece, 1, t)


@Kernel
def _correct(
    state: AdamsState,
    control: AdamsControl,
    cilia: int,
    predicted: Reals,
    rates: Reals,
    slopes: Reals,
) -> None:
    """From the `rates` at the prediction, accept or reject the step, and choose the next."""
    differences, coordinates, windings, lags, clock, counts = state
    # One difference more than the order needs, to judge the next higher order by.
    order = counts[_ORDER]
    last = min(order + 1, _TERMS - 1, counts[_KNOWN])
    new_lags, scales, errors = np.empty(_TERMS), np.empty(_TERMS), np.empty(_TERMS)
    new_lags[0], scales[0] = 0.0, 1.0
    for j in range(1, last + 1):
        new_lags[j] = lags[j - 1] + clock[_STEP]
        scales[j] = scales[j - 1] * new_lags[j] / lags[j] if j < last else 0.0
    weights = _integrals(new_lags, -clock[_STEP], last + 1)

    new_difference = np.empty(len(rates))
    for i in range(len(rates)):
        rates[i] *= slopes[i] * control.period
        new_difference[i] = rates[i]
    for j in range(last + 1):
        roughness = 2.0**j * control.roughness * abs(weights[j])  # each difference doubles it
        errors[j] = largest(new_difference) * abs(weights[j]) / (control.aim + roughness)
        for i in range(len(rates)):
            new_difference[i] -= scales[j] * differences[j, i]

    counts[EVALUATIONS] += 1
    if not errors[order] <= _REJECTED_PAST:
        counts[REJECTED] += 1
        _adapt(state, errors, order, control.longest)
        return
    weight = 0.0
    for j in range(last + 1):
        lags[j] = new_lags[j]
        weight -= weights[j] if j <= order else 0.0
        for i in range(len(rates)):
            differences[j, i], rates[i] = rates[i], rates[i] - scales[j] * differences[j, i]
    for i in range(len(rates)):
        value = predicted[i] + weight * differences[order, i]
        turns = np.rint(value * (1 / math.tau)) if i < cilia else 0.0
        coordinates[i] = value - math.tau * turns
        windings[i] += turns
    clock[_TIME] += clock[_STEP]
    counts[STEPS] += order > 0
    counts[_KNOWN] = last + 1
    _adapt(state, errors, last, control.longest)


def _adapt(state: AdamsState, errors: Reals, last: int, longest: float) -> None:
    """Take the order, among this and its neighbours, that allows the longest step."""
    clock, counts, growth = state.clock, state.counts, 0.2
    for order in range(counts[_ORDER] - (counts[_ORDER] > 1), last + 1):
        allowed = (errors[order] + 1e-30) ** (-1 / (order + 1))
        if allowed > growth:
            growth, counts[_ORDER] = allowed, order
    # Errors of successive steps cancel best while the step hardly changes.
    damping = 0.5 if growth > 1.3 else 0.1 if growth > 0.88 else 1.0
    step = clock[_STEP] * (growth**damping if growth < 4 else 2.0)
    if counts[_KNOWN] and not counts[_ORDER]:
        step, counts[_ORDER] = _FIRST_STEP, 1
    # The step is one that the time can hold exactly, so that the time gathers no round-off.
    clock[_STEP] = (clock[_TIME] + min(step, longest)) - clock[_TIME]
