"""Where the bodies of an array are, how they push, and how they would move in still fluid."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from ciliasym._arrays.equation import Vectors
from ciliasym._arrays.population import Population
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._jit.piecewise import ROUND_OFF, Piecewise, look_up, piecewise
from ciliasym._jit.program import Loop, Stage
from ciliasym._model.body import Body, Formula
from ciliasym._solvers.interface import CILIA_IN_TASK, Points


class BodyGroup(NamedTuple):
    """Some cilia whose bodies have the same formulas, and so share one compiled loop."""

    cilia: Integers  # their numbers in the array
    kinds: Integers  # which of the group's bodies each is
    profiles: Piecewise  # of each body
    constants: Reals  # of each body
    scales: Reals  # of each body: its length, and the fluidity 1/η
    rows: Integers  # of the vectors, for each of their coordinates

    def part(self, some: slice) -> "BodyGroup":
        return self._replace(cilia=self.cilia[some], kinds=self.kinds[some])


class Bodies:
    """The bodies of an array, one for each of its distinct cilia, ready for compiled loops.

    Their profiles are tabulated to the share `accuracy` of their size.
    """

    def __init__(
        self, population: Population, bodies: Sequence[Body], accuracy: float = ROUND_OFF
    ) -> None:
        self._sources, turn = population.sources, population.turn.reshape(-1)
        self._counts = population.each(body.point_count for body in bodies).reshape(-1)
        self._turns = np.empty((0, 2))
        if turn.any():
            self._turns = np.column_stack([np.cos(turn), np.sin(turn)])
        alike: dict[object, dict[int, Body]] = {}
        for kind, body in enumerate(bodies):
            key = body.point, body.rates, body.point_count, body.displacements, len(body.constants)
            alike.setdefault(key, {})[kind] = body
        self._groups = [_group(population, each, accuracy) for each in alike.values()]

    def placing(self, vectors: Vectors) -> tuple[Stage, Points, Reals]:
        """The stage that sets the free rates, and the points and responses that it fills.

        Responses have the axes (coordinate, row of the flow, point).
        """
        points = Points.blank(self._counts, self._sources.along_forces)
        responses = np.zeros((len(vectors.coordinates), *points.flow.shape))
        shared = self._turns, self._sources.strength, vectors, points, responses
        stage = [
            [partial(place, group.part(some), *shared)]
            for place, group in self._groups
            for some in blocks(len(group.cilia), 1, CILIA_IN_TASK)
        ]
        return stage, points, responses


def _group(
    population: Population, by_kind: dict[int, Body], accuracy: float
) -> tuple[Loop, BodyGroup]:
    """The loop that places bodies with the same formulas, and all that it needs to know."""
    kinds, own = population.kinds.reshape(-1), list(by_kind.values())
    cilia = np.flatnonzero(np.isin(kinds, list(by_kind)))
    rows = [0, *(1 + number for number in population.displacement_numbers(own[0]))]
    return _placing_loop(own[0].point, own[0].rates, len(rows)), BodyGroup(
        cilia=cilia.astype(np.uint32),
        kinds=np.searchsorted(list(by_kind), kinds[cilia]).astype(np.uint16),
        profiles=piecewise([body.profile for body in own], accuracy),
        constants=np.array([body.constants for body in own], float),
        scales=np.array([(body.length, 1 / population.viscosity) for body in own]),
        rows=np.array(rows, np.uint32),
    )


@lru_cache(maxsize=64)
def _placing_loop(point: Formula, free_rates: Formula, count: int) -> Loop:
    """The first part of an evaluation, compiled for one kind of body with `count` coordinates."""

    def place(
        group: BodyGroup,
        turns: Reals,
        strength: Reals,
        vectors: Vectors,
        points: Points,
        responses: Reals,
    ) -> None:
        (coordinates, drive, rates), cilia, rows = vectors, group.cilia, group.rows
        angles, displacement = np.empty(len(cilia)), np.empty(count - 1)
        along_forces = len(points.flow) == 1
        for n in range(len(cilia)):
            angles[n] = coordinates[0, cilia[n]]
        profiles = look_up(group.profiles, group.kinds, angles)
        for n in range(len(cilia)):
            i, kind, profile = cilia[n], group.kinds[n], profiles[n]
            constants = group.constants[kind]
            length, fluidity = group.scales[kind, 0], group.scales[kind, 1]
            for c in range(1, count):  # an integrator measures displacements in `length`
                displacement[c - 1] = length * coordinates[rows[c], i]

            own_rates, own_relaxation = free_rates(profile, constants, displacement, drive[i])
            rates[0, i] = own_rates[0]
            for row in range(1, len(rates)):  # a contact leaves NaN in rows that this body lacks
                rates[row, i] = 0.0
            for c in range(1, count):
                rates[rows[c], i] = own_rates[c] / length
                # Numba cannot index an empty tuple, so the angle gets an entry too.
                rates[len(coordinates) - 1 + rows[c], i] = (0.0, *own_relaxation)[c]

            turn = (turns[i, 0], turns[i, 1]) if len(turns) else (1.0, 0.0)
            for m in range(np.int64(points.first[i + 1]) - points.first[i]):
                place, force, response = point(m, profile, constants, displacement, strength[i])
                p, (to_ux, to_uy, to_uz) = np.uint32(points.first[i] + m), response
                _store_turned(points.places, p, turn, 1.0, place)
                _store_turned(points.forces, p, turn, fluidity, force)
                if along_forces:  # then the response is a multiple of the force
                    along = to_ux[0] * force[0] + to_uy[0] * force[1] + to_uz[0] * force[2]
                    square = force[0] ** 2 + force[1] ** 2 + force[2] ** 2
                    responses[0, 0, p] = along / (fluidity * square) if square else 0.0
                    continue
                for c in range(count):
                    scale, vector = 1 / length if c else 1.0, (to_ux[c], to_uy[c], to_uz[c])
                    _store_turned(responses[rows[c]], p, turn, scale, vector)

    return Loop(place)


def _store_turned(vectors: Reals, column: Any, turn: Any, scale: float, vector: Any) -> None:
    (cos, sin), (x, y, z) = turn, vector
    vectors[0, column] = scale * (cos * x - sin * y)
    vectors[1, column] = scale * (sin * x + cos * y)
    vectors[2, column] = scale * z
