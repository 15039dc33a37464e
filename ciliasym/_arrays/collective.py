"""Solve the forces of all cilia together, with any solver for the flow of given forces.

Each cilium pushes with its lone force F₀, less L·Lᵀu for the flow u = G·F of the others. L is its
`Resistance`: C if its pace is imposed, and C·√(1 − ggᵀ) if it is free. With F = F₀ + L·y,

    (1 + LᵀGL) y = −LᵀG F₀.

That is the full system with each cilium's own block divided out, so conjugate gradients need few
steps. They always start from the lone forces, so that a rate depends on the state alone and a
resumed run repeats every bit.

Where a far quicker solver gives G roughly, the steps use that, and the fine one only finds what
residual is left after each round of them. If a round gains little, the fine one takes over.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg, gmres

from ciliasym._arrays.population import Population
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.threads import serial_blas
from ciliasym._jit.program import Runnable
from ciliasym._model.resistance import Resistance
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.geometry import rotation
from ciliasym._solvers.error_weights import ErrorWeights
from ciliasym._solvers.interface import Points

UNSOLVED = (
    "the forces of these cilia have no solution that costs power, as beads are too close to act as "
    "points, or `neighbours` cuts off too much; couple all neighbours, or give the fluid a "
    "bead_radius"
)
_SHARE_OF_TOL = 0.3
_MOST_STEPS, _RESTART = 1000, 100
_ROUND_OFF = 3e-15  # of the right side
# The share of a residual that a rough flow is asked to leave, and the most that it may in truth.
_ROUGH_GAIN, _LEAST_GAIN = 2e-3, 0.2


class _IndefiniteError(Exception):
    """Some forces would draw power from the fluid."""


class _Group(NamedTuple):
    """The cilia that have one `Resistance`."""

    resistance: Resistance
    cilia: Integers
    entries: Integers  # [cilium, row]: where its rows are in the flat forces of all points
    turns: Reals  # [cilium, 1, 3, 3], or empty if none is turned


class _Factors(NamedTuple):
    """L for the cilia of a group, as C (1 − v vᵀ), and where their unknowns are."""

    factor: Reals
    giving: Reals
    entries: Integers
    unknowns: slice

    def times(self, y: Reals) -> Reals:
        return (self.factor @ self._given_way(y.reshape(self.giving.shape))[..., None])[..., 0]

    def transposed_times(self, flow: Reals) -> Reals:
        return self._given_way((flow.take(self.entries)[:, None] @ self.factor)[:, 0]).ravel()

    def _given_way(self, y: Reals) -> Reals:
        return y - self.giving * np.vecdot(self.giving, y)[:, None]


class _System(NamedTuple):
    """The equation for y at one instant. Each call leaves its forces and their flow in `points`."""

    groups: list[_Factors]
    points: Points
    lone: Reals

    def residual(self, flow: Runnable, y: Reals, start: Reals | float | None = None) -> Reals:
        """y + LᵀG (start + L·y), where the start is by default the lone forces."""
        self.points.forces[:] = self.lone if start is None else start
        for each in self.groups:
            self.points.forces.reshape(-1)[each.entries] += each.times(y[each.unknowns])
        flow.run()
        return y + np.concatenate([each.transposed_times(self.points.flow) for each in self.groups])

    def product(self, flow: Runnable, y: Reals) -> Reals:
        if not y @ (image := self.residual(flow, y, 0.0)) >= 0:
            raise _IndefiniteError
        return image

    def size(self, residual: Reals) -> float:
        """The largest norm of the part of one cilium."""
        parts = (residual[each.unknowns].reshape(each.giving.shape) for each in self.groups)
        return float(np.max([np.linalg.norm(part, axis=1).max() for part in parts]))


@dataclass(frozen=True, eq=False)
class Shielding:
    """For rates that err by less than `tolerance`·Ω0."""

    population: Population
    tolerance: float

    @property
    def is_needed(self) -> bool:
        """Whether a flow changes the force of any cilium."""
        return self.population.solved_together and bool(self._groups)

    @serial_blas()
    def solve(self, angles: Reals, points: Points, flows: Sequence[Runnable]) -> bool:
        """Turn the lone forces of `points` into the collective ones, and find their flow.

        The last of `flows` does that for any forces, and one before it roughly. The answer is
        false if there are no such forces.
        """
        system = _System(self._factors_at(angles), points, points.forces.copy())
        *rough, fine = flows
        y, before = np.zeros(system.groups[-1].unknowns.stop), np.inf
        residual = system.residual(flows[0], y)
        while rough and (size := system.size(residual)) < _LEAST_GAIN * before:
            held = points.forces.copy(), points.flow.copy()
            step = self._step(system, rough[0], residual, _ROUGH_GAIN)
            # The last round showed the rough flow's error, which a small enough step can bear.
            if step is not None and 0 < size * size / before < self._allowed_residual:
                system.residual(rough[0], -step, 0.0)
                points.forces[:], points.flow[:] = points.forces + held[0], points.flow + held[1]
                return True
            y, before = y if step is None else y - step, size
            if system.size(residual := system.residual(fine, y)) <= self._allowed_residual:
                return True
        step = self._step(system, fine, residual, _ROUND_OFF)
        return step is not None and bool(np.isfinite(system.residual(fine, y - step)).all())

    def _step(self, system: _System, flow: Runnable, residual: Reals, gain: float) -> Reals | None:
        """The y that leaves the share `gain` of a residual, or as much as is allowed."""
        operator = LinearOperator((len(residual),) * 2, partial(system.product, flow), dtype=float)
        method, steps = cg, _MOST_STEPS
        if not self.population.sources.green.reciprocal:
            method, steps = partial(gmres, restart=_RESTART), _MOST_STEPS // _RESTART
        allowed = self._allowed_residual / 2
        if gain == _ROUGH_GAIN:  # a round leaves about as even a residual as it starts from
            allowed *= float(np.linalg.norm(residual)) / (system.size(residual) or 1)
        try:
            step, unfinished = method(operator, residual, rtol=gain, atol=allowed, maxiter=steps)
        except _IndefiniteError:
            return None
        return None if unfinished else step

    def _factors_at(self, angles: Reals) -> list[_Factors]:
        found, start = [], 0
        for resistance, cilia, entries, turns in self._groups:
            factor, along = resistance(angles[cilia])
            if len(turns):
                by_point = factor.reshape(len(cilia), -1, 3, factor.shape[2])
                factor = (turns @ by_point).reshape(factor.shape)
            left = np.sqrt(np.maximum(1 - np.vecdot(along, along), 0))[:, None]
            giving = along / np.sqrt(1 + left) * (not self.population.imposed)
            found.append(_Factors(factor, giving, entries, slice(start, start + along.size)))
            start += along.size
        return found

    @cached_property
    def _groups(self) -> list[_Group]:
        population, counts = self.population, self.population.sources.counts
        first, turn, groups = np.cumsum(counts) - counts, population.turn.ravel(), []
        is_turned = turn.any()
        for kind, (_, body, resistance) in enumerate(population.collective_bodies):
            if resistance:
                cilia = np.flatnonzero(population.kinds == kind)
                columns = first[cilia, None] + np.arange(body.point_count)
                entries = (columns[..., None] + counts.sum() * np.arange(3)).reshape(len(cilia), -1)
                turns = np.array(
                    [[rotation(each).T] for each in (turn[cilia] if is_turned else ())]
                )
                groups.append(_Group(resistance, cilia, entries, turns))
        return groups

    @cached_property
    def _allowed_residual(self) -> float:
        strokes = self.population.sources.strokes
        return _SHARE_OF_TOL * self.tolerance / max(map(_sensitivity, strokes))


def _sensitivity(stroke: StrokeFunctions) -> float:
    """The most that a unit residual changes a rate, in units of Ω0: √(response·M·response)."""
    weights = ErrorWeights.of(stroke)
    angles = weights.samples(64)
    gain, load = weights.at(angles)
    power = np.abs(stroke.work(angles)) * stroke.rate(angles) / stroke.viscosity
    return float(np.max(gain / load * np.sqrt(power)))
