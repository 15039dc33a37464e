"""The cilia of an array as the solvers see them: a few strokes, each turned and driven its way."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._model.fluid import Green
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.geometry import Geometry
from ciliasym._solvers.piecewise import Piecewise, piecewise

# The columns of a body: its load, then for each point its place, its push and perhaps its probe.
LOAD, FIRST_POINT, PUSH = 0, 1, 3


@dataclass(frozen=True, eq=False)
class Population:
    strokes: tuple[StrokeFunctions, ...]
    kinds: Integers  # the stroke of each cilium; empty if there is only one
    turn: Reals  # about the vertical; empty if none is turned
    strength: Reals

    @classmethod
    def of(
        cls, strokes: list[StrokeFunctions], kinds: Integers, turn: Reals, strength: Reals
    ) -> "Population":
        first = turn.flat[0]
        if (turn == first).all():
            strokes, turn = [each.turned(first) if first else each for each in strokes], turn[:0]
        kinds = kinds if len(strokes) > 1 else kinds[:0]
        return cls(tuple(strokes), kinds.flatten(), turn.flatten(), strength.flatten())

    @property
    def count(self) -> int:
        return len(self.strength)

    @property
    def alike(self) -> bool:
        """Whether all have the same stroke, facing the same way."""
        return not (len(self.kinds) or len(self.turn))

    @property
    def geometries(self) -> list[Geometry]:
        return [stroke.geometry for stroke in self.strokes]

    @property
    def green(self) -> Green:
        return self.strokes[0].geometry.green

    @property
    def frequency(self) -> float | Reals:
        frequencies = np.array([stroke.frequency for stroke in self.strokes])
        return frequencies[self.kinds] if len(self.kinds) else float(frequencies[0])

    @cached_property
    def points(self) -> int:
        """The number of points of each cilium. One with fewer repeats its last, with no force."""
        return max(each.count for each in self.geometries)

    @cached_property
    def probe(self) -> int:
        """Where a point's probe is among its columns. It is the push, if they are the same."""
        return (
            PUSH
            if all(each.response_vectors is each.force_vectors for each in self.geometries)
            else PUSH + 3
        )

    @property
    def columns(self) -> int:
        return FIRST_POINT + self.points * (self.probe + 3)

    def bodies(self, tolerance: float) -> Piecewise:
        table = piecewise([partial(self._body, each) for each in self.strokes], tolerance)
        # Places and vectors each have their own units, so they were fitted apart.
        by_point = np.arange(FIRST_POINT, self.columns).reshape(-1, self.points, 3).swapaxes(0, 1)
        table.coefficients[..., FIRST_POINT : self.columns] = table.coefficients[
            ..., by_point.ravel()
        ]
        return table

    def _body(self, stroke: StrokeFunctions, angles: Reals) -> list[Reals]:
        geometry = stroke.geometry
        spare = (0, 0), (0, self.points - geometry.count), (0, 0)
        vectors = (
            [geometry.force_vectors]
            if self.probe == PUSH
            else [geometry.force_vectors, geometry.response_vectors]
        )
        return [
            stroke.load(angles) / stroke.viscosity,
            np.pad(geometry.points(angles), spare, "edge"),
            *(np.pad(series(angles), spare) for series in vectors),
        ]
