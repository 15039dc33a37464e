"""Where a stroke acts on the fluid, and along which vectors: all that couplings depend on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.fluid import Green
from ciliasym._model.series import Series, least_value


@dataclass(frozen=True, eq=False)
class Geometry:
    """Three series in the angle, each (M, 3), and the fluid. Equal ones share cached tables.

    The force at a point lies along its `force_vectors`, and a flow there counts along its
    `response_vectors`. Scalar factors that make them sharp, such as one over a bead's speed, are
    kept out of both.
    """

    points: Series
    force_vectors: Series
    response_vectors: Series
    green: Green

    @property
    def count(self) -> int:
        """The number of points."""
        return len(self.points.mean)

    @property
    def order(self) -> int:
        return max(self.points.order, self.force_vectors.order, self.response_vectors.order)

    @property
    def reciprocal(self) -> bool:
        """Whether the coupling of two cilia is the same both ways."""
        return self.response_vectors is self.force_vectors and self.green.reciprocal

    @property
    def height(self) -> float:
        """The mean height of the highest point."""
        return float(self.points.mean[:, 2].max())

    @property
    def amplitude(self) -> float:
        """About how far a point moves from its mean place."""
        return float(np.abs(self.points.coefficients[1:]).max(axis=2).sum(axis=0).max(initial=0))

    @cached_property
    def reach(self) -> float:
        """How far a point strays along the wall from the root."""
        return reach_of(self.points)

    @property
    def magnitude(self) -> float:
        """The size of response_vectors times force_vectors."""
        force_vectors, response_vectors = (
            np.abs(s.coefficients).max(axis=(0, 2)).sum() for s in self._series[1:]
        )
        return float(force_vectors * response_vectors)

    def turned(self, angle: float) -> "Geometry":
        points, force_vectors, response_vectors = (turned(series, angle) for series in self._series)
        if self.response_vectors is self.force_vectors:
            response_vectors = force_vectors
        return Geometry(points, force_vectors, response_vectors, self.green)

    @property
    def _series(self) -> tuple[Series, Series, Series]:
        return self.points, self.force_vectors, self.response_vectors

    @cached_property
    def _key(self) -> tuple[object, ...]:
        arrays = (series.coefficients for series in self._series)
        return (self.green, self.reciprocal, *((array.shape, array.tobytes()) for array in arrays))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Geometry) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


def rotation(angle: float) -> Reals:
    """Row vectors times this matrix are turned anticlockwise about the vertical."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


def turned(vectors: Series, angle: float) -> Series:
    return Series(vectors.coefficients @ rotation(angle))


def reach_of(points: Series) -> float:
    def inward(angle: Reals) -> Reals:
        return -np.linalg.norm(points(angle)[..., :2], axis=-1).max(axis=-1)

    return -least_value(inward, 2 * points.order)[0]


def highest_of(points: Series) -> float:
    return -lowest_of(Series(-points.coefficients))


def lowest_of(points: Series) -> float:
    return least_value(lambda angle: points(angle)[..., 2].min(axis=-1), points.order)[0]
