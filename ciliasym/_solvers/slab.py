"""Where the forces of an array can be."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model import plane
from ciliasym._model.fluid import Green

_SLACK = 1e-6  # of the size of a cilium's region, as its bounds are only known so well


@dataclass(frozen=True, eq=False)
class Slab:
    """Up to `points` points at each root: within `reach` of it, between heights `low` and `high`.

    The array repeats along the rows of `periods`: none if it is open, one for a chain, or two.
    """

    roots: Reals
    points: int
    reach: float
    low: float
    high: float
    green: Green
    periods: Reals
    spacing: float = 0.0  # no two roots or their images are nearer than this

    def holds(self, places: Reals) -> bool:
        """Whether all `places` (3, P), measured from their roots, are inside. NaN is not."""
        slack = _SLACK * (self.reach + self.high - self.low) + 1e-14 * abs(self.high)
        x, y, z = places
        within_reach = (x * x + y * y).max() <= (self.reach + slack) ** 2
        return bool(within_reach and self.low - slack <= z.min() and z.max() <= self.high + slack)

    def neighbours(self, radius: float) -> tuple[float, float]:
        """About how many roots lie within `radius` of one: on average, and at most."""
        bins = np.maximum(self.lengths // radius, 1).astype(np.int64)
        first, second = np.minimum((self.fractions * bins).astype(np.int64), bins - 1).T
        counts = np.unique(first * bins[1] + second, return_counts=True)[1]
        within = 2 * radius * bins / np.maximum(self.lengths, 1e-9 * radius)
        within[self.periodic_axes :] = np.minimum(within, bins)[self.periodic_axes :]
        share = np.pi / 4 * within.prod() / abs(np.linalg.det(self.axes))
        return share * (counts @ counts) / len(self.roots), share * counts.max()

    @property
    def periodic_axes(self) -> int:
        """How many of the `axes`, from the first on, are periodic."""
        return len(self.periods)

    @cached_property
    def axes(self) -> Reals:
        """Two unit vectors, as rows: along the periods, and square to them where there are none."""
        if self.periodic_axes == 2:
            return plane.reduced(self.periods) / self.lengths[:, None]
        if self.periodic_axes == 1:
            return frame_along(self.periods[0])
        principal = np.linalg.eigh(self.offsets.T @ self.offsets)[1][:, 1]
        frames = np.eye(2), frame_along(principal)
        return min(frames, key=lambda frame: np.ptp(self.offsets @ frame.T, axis=0).prod())

    @cached_property
    def lengths(self) -> Reals:
        """Along each axis, the period, or the greatest separation of two points."""
        if self.periodic_axes == 2:
            return np.linalg.norm(plane.reduced(self.periods), axis=1)
        lengths = np.ptp(self.offsets @ self.axes.T, axis=0) + 2 * self.reach
        lengths[: self.periodic_axes] = np.linalg.norm(self.periods, axis=1)
        return lengths

    @cached_property
    def offsets(self) -> Reals:
        """The roots, measured from their mean."""
        return self.roots - self.roots.mean(axis=0)

    @cached_property
    def fractions(self) -> Reals:
        """The place of each root along each axis, from 0 to 1."""
        along = self.offsets @ np.linalg.inv(self.axes)
        return (along - along.min(axis=0)) / np.where(self.lengths > 0, self.lengths, 1) % 1


def frame_along(vector: Reals) -> Reals:
    """The unit vector along `vector` and the one to its left, as rows."""
    x, y = vector / np.hypot(*vector)
    return np.array([[x, y], [-y, x]])
