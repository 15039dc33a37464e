"""The flow of the same array at many instants, with the work that they share done once.

On a plane that is the choice of the Ewald split, and a table of its waves over the heights of a
point and a force. A reflection whose images stay well outside the fluid is smooth. It then goes
into the waves whole, which spares the slow tables that give it in real space.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.memory import require_memory
from ciliasym._flow.field import (
    TABULATED_COST,
    TENSOR_COST,
    PointForces,
    candidate_splits,
    level_amplitudes,
    level_shares,
    remainder_flow,
    summed_flow,
)
from ciliasym._hydrodynamics.levels import Levels
from ciliasym._hydrodynamics.sums.ewald import EwaldSplit
from ciliasym._model.fluid import Green
from ciliasym.generated import modes

_SLACK = 100  # the errors of an Ewald sum are over this many times below its tolerance
_LOOKUP_COST = 40_000  # in tensors: going through the boxes of a reflection's table
_MARGIN = 0.05  # of the greatest height, by which the forces may stray before a new plan
_BAND_WIDTH = 1.5  # in 1/ξ
_DOUBLINGS = 128  # of the bands above the forces, which then reach any height
_POLYNOMIAL = 1e4  # covers the powers of q that multiply a reflection's exp(−q·gap)


class PlannedFlow:
    """`summed_flow` to a relative `tol`, for sources and points that start as these do.

    The sources are expected to keep within `heights`. `cost` is that of one instant, in tensors.
    """

    def __init__(
        self, sources: PointForces, periods: Reals, points: Reals, heights: Reals, tol: float
    ) -> None:
        self._periods, self._tolerance = periods, min(_SLACK * tol, 1e-3)
        self._table: _WaveTable | None = None
        pairs = float(len(points) * len(sources.positions))
        if len(periods) == 1:
            across = np.hypot(*points[:, 1:].T).max() + np.abs(heights).max()
            pairs *= 40 + 16 * (across + sources.green.far_length) / abs(periods[0, 0])
        self.cost = _pairs_cost(sources.green, pairs)
        if len(periods) == 2:
            self._plan(sources, points, heights)

    def __call__(self, sources: PointForces, points: Reals) -> Reals:
        if len(self._periods) < 2:
            return summed_flow(sources, self._periods, points)
        heights = sources.positions[:, 2]
        if heights.min() < self._span[0] or heights.max() > self._span[1]:
            self._plan(sources, points, self._span)
        if self._table is None:
            self._table = _WaveTable(sources.green, self._split, self._span, self._tolerance)
        near = replace(sources, green=self._split.green)
        remainder = remainder_flow(near, points, self._split, self._table.shifts)
        return remainder + self._table.flow(sources, points)

    def _plan(self, sources: PointForces, points: Reals, heights: Reals) -> None:
        green, heights = sources.green, np.append(heights, sources.positions[:, 2])
        low, high = heights.min(), heights.max()
        margins = -min(_MARGIN * high, low / 4), min(_MARGIN * high, (green.depth - high) / 4)
        self._span: Reals = np.add((low, high), margins)
        splits = candidate_splits(sources, self._periods, self._tolerance)
        if green.reflection:
            ceiling = green.depth if np.isfinite(green.depth) else 0
            gap = green.reflection.gap(self._span[0], self._span[1] + ceiling)
            least = np.log(_POLYNOMIAL / self._tolerance) / max(gap, 1e-6 * high)
            cutoffs = [least, *(s.fourier_cutoff for s in splits if s.fourier_cutoff > least)]
            cut_at = partial(EwaldSplit.cut_at, green.closed_form, self._periods)
            splits += [cut_at(cutoff, self._tolerance) for cutoff in cutoffs]
        cost = partial(self._plane_cost, len(sources.positions), len(points))
        self._split = min(splits, key=cost)
        self.cost = cost(self._split)
        self._table = None

    def _plane_cost(self, sources: int, points: int, split: EwaldSplit) -> float:
        pairs = points * sources * np.pi * split.real_cutoff**2 / split.area
        images = sources * np.pi * (1.5 + split.real_cutoff / np.sqrt(split.area)) ** 2
        waves = 1 + split.fourier_cutoff**2 * split.area / (8 * np.pi)
        bands = min(points, 2 + split.xi * self._span[1] / _BAND_WIDTH)
        levels = 12 + 4 * split.xi * np.ptp(self._span)
        each_wave = bands * levels / 2 + (sources + points) / TENSOR_COST
        return _pairs_cost(split.green, pairs) + images + waves * each_wave


def _pairs_cost(green: Green, pairs: float) -> float:
    return _LOOKUP_COST + TABULATED_COST * pairs if green.reflection else pairs


class _WaveTable:
    """All of `green` that the remainder of `split` leaves, for forces at heights within `span`.

    The heights of the points are cut into bands, each of which is filled when it is first needed.
    """

    def __init__(self, green: Any, split: EwaldSplit, span: Reals, tolerance: float) -> None:
        self._green, self._split = green, split
        self._levels = Levels.spanning(span, split.xi, tolerance)
        self._count = Levels.spanning(np.array([0, _BAND_WIDTH]), 1.0, tolerance).count
        self._bands: dict[int, tuple[Levels, Complexes]] = {}
        # Above the forces the flow grows smoother with height, so the bands can grow wider.
        even = np.arange(2 + span[1] * split.xi // _BAND_WIDTH)
        edges = np.append(even, even[-1] + 2.0 ** np.arange(1, _DOUBLINGS) - 1)
        self._edges = np.unique(np.minimum(edges * _BAND_WIDTH / split.xi, green.depth))
        split.total(self._keep_shifts, self._keep_waves)

    def _keep_shifts(self, shifts: Reals) -> Reals:
        self.shifts = shifts
        return np.zeros(())

    def _keep_waves(self, q: Reals, weights: Reals) -> Reals:
        self._q, self._weights = q, weights
        return np.zeros(())

    def flow(self, sources: PointForces, points: Reals) -> Reals:
        amplitudes = level_amplitudes(sources, self._levels, self._q, self._weights)
        numbers = np.searchsorted(self._edges[1:-1], points[:, 2])
        velocity = np.empty_like(points)
        for number in np.unique(numbers):
            (levels, tensors), inside = self._band(number), np.flatnonzero(numbers == number)
            waves = (tensors @ amplitudes.reshape(len(self._q), -1, 1))[..., 0]
            for rows in blocks(len(inside), len(self._q)):
                block = points[inside[rows]]
                flows = (np.exp(1j * (block[:, :2] @ self._q.T)) @ waves).real
                shares = level_shares(levels, block[:, 2])[:, None]
                velocity[inside[rows]] = (shares @ flows.reshape(len(block), -1, 3))[:, 0]
        return velocity

    def _band(self, number: int) -> tuple[Levels, Complexes]:
        """Its levels, and the tensors [q, (level of a point, row), (level of a force, column)]."""
        if number not in self._bands:
            size = 18 * len(self._q) * self._count * self._levels.count
            require_memory("the table of this flow", 3 * size, "use a smaller array, or raise tol")
            low, high = self._edges[number : number + 2]
            levels = Levels(low, high - low, self._count)
            rows = np.hstack([self._transform(z).swapaxes(1, 2) for z in levels.heights])
            self._bands[number] = levels, rows.reshape(len(self._q), 3 * self._count, -1)
        return self._bands[number]

    def _transform(self, z: float) -> Complexes:
        q, z0 = (self._q[:, :1], self._q[:, 1:]), self._levels.heights
        smooth = self._split.green.smooth_fourier(*q, z, z0, self._split.xi)
        if self._split.green == self._green:
            return smooth
        return smooth + modes.in_plane(*q, *self._green.reflected_entries(np.hypot(*q), z, z0))
