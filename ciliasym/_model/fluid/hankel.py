"""A flow that is known only mode by mode, in real space.

Its five scalars are Hankel transforms, which are too slow to take at every point. So they are
interpolated in (ρ, z, z0), in boxes that shrink toward the places where the flow is singular: a
force's mirror images. A box is filled when it is first needed. A value depends on its box alone.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.polynomial.legendre import leggauss
from scipy.special import erfc

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.threads import serial_blas
from ciliasym._base.windows import Step
from ciliasym.generated.modes import hankel_weights

_ALONG, _UP = 17, 14  # Chebyshev polynomials in ρ, and in each height
_NEGLIGIBLE = 1e-14  # of a box's largest coefficient
_GAUSS = leggauss(20)
_RADIANS = 24  # of a Bessel function, that those nodes resolve
_E_FOLDINGS = 50  # of exp(−qs), after which even a bead's q⁴ leaves nothing
# Fading out the wavenumbers above 1/R times this leaves the flow beyond R as it is, to 1e-13.
_FADE, _FADE_WIDTH = 60, 11
_MOST_BOXES = 2000  # that are kept, of 60 kB each
_INDICES = 128  # more than a box can have along one side


class _Box(NamedTuple):
    orders: Integers  # of the Chebyshev polynomials in z and z0 that matter, as two rows
    coefficients: Reals  # [those orders, (order in ρ, scalar)]


@dataclass(frozen=True, eq=False)
class HankelTable:
    """The flow whose transform is the product left(q, z)·right(q, z0)ᵀ of the two `factors`.

    With `low_pass`, the part of it that this step leaves. That is smooth everywhere.
    """

    factors: Callable[[Reals, Reals, Reals], tuple[Reals, Reals]]
    depth: float  # infinite without a ceiling
    has_floor_image: bool
    far_length: float  # the transform is smooth for wavenumbers below one over this
    low_pass: Step | None = None
    _boxes: dict[int, _Box] = field(default_factory=dict)

    @serial_blas()
    def __call__(self, rho: Reals, z: Reals, z0: Reals) -> Reals:
        """The five scalars, on a new first axis. Heights that are broadcast cost less."""
        heights: Reals = np.array(np.broadcast_arrays(z, z0), float)
        numbers: Integers = np.arange(heights[0].size).reshape(heights.shape[1:])
        rho, numbers = np.broadcast_arrays(rho, numbers)
        shape, heights = rho.shape, heights.reshape(2, -1)
        rho, numbers, values = rho.ravel(), numbers.ravel(), np.empty((5, rho.size))
        for some in blocks(rho.size, 1, 2**15):
            self._fill(values[:, some], rho[some], heights, numbers[some])
        return values.reshape(5, *shape)

    def gap(self, least_sum: float, most_sum: float) -> float:
        """The least height between a point and an image, where z + z0 is within these bounds."""
        return min(2 * self.depth - most_sum, least_sum if self.has_floor_image else np.inf)

    def _image_distance(self, rho: Reals, z: Reals, z0: Reals) -> Reals:
        """The largest coordinate of a point, measured from the nearest singular corner."""
        vertical = self.depth - np.minimum(z, z0)
        if self.has_floor_image:
            vertical = np.minimum(vertical, np.maximum(z, z0))
        return np.maximum(rho, vertical)

    def _fill(self, values: Reals, rho: Reals, heights: Reals, numbers: Integers) -> None:
        keys = self._keys(rho, *heights[:, numbers])
        order = np.argsort(keys, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            key, pairs = int(keys[own[0]]), numbers[own]
            box, (lows, sides) = self._box(key), self._extent(key)
            shared = heights.shape[1] < len(own)
            places = (heights if shared else heights[:, pairs]) - lows[1:, None]
            up, up0 = _chebyshev(np.clip(2 * places / sides[1:, None] - 1, -1, 1), _UP).swapaxes(
                0, 1
            )
            lines = (up[box.orders[0]] * up0[box.orders[1]]).T @ box.coefficients
            lines = (lines[pairs] if shared else lines).reshape(len(own), _ALONG, 5)
            along = _chebyshev(2 * (rho[own] - lows[0]) / sides[0] - 1, _ALONG)
            values[:, own] = (along.T[:, None] @ lines)[:, 0].T

    @property
    def _unit(self) -> float:
        return self.depth if np.isfinite(self.depth) else 1.0

    def _keys(self, rho: Reals, z: Reals, z0: Reals) -> Integers:
        """A number for each box. Its side is a quarter to a half of the `_image_distance`."""
        distance = self._image_distance(rho, z, z0)
        if self.low_pass:
            distance = np.maximum(distance / 4, 8 / self.low_pass.end)
        levels = np.frexp(distance / self._unit)[1] - 2
        side = np.ldexp(self._unit, levels)
        keys = levels.astype(np.int64) * _INDICES + (rho / side).astype(np.int64)
        count = np.maximum(self.depth / side, 1)
        for height in z, z0:
            row = np.floor(np.minimum(np.maximum(height, 0) / side, count - 0.5))
            # Rows are counted from the nearer boundary, which keeps their numbers small.
            row = np.where(2 * row > count, row - count, row)
            keys = keys * _INDICES + (row + _INDICES // 2).astype(np.int64)
        return keys

    def _extent(self, key: int) -> tuple[Reals, Reals]:
        """The lowest (ρ, z, z0) of a box, and its sides."""
        level, rest = divmod(key, _INDICES**3)
        indices = np.subtract(np.unravel_index(rest, [_INDICES] * 3), [0, *[_INDICES // 2] * 2])
        sides = np.minimum(np.ldexp(self._unit, level), [np.inf, self.depth, self.depth])
        return indices * sides + np.where(indices < 0, self.depth, 0), sides

    def _box(self, key: int) -> _Box:
        if (box := self._boxes.get(key)) is None:
            if len(self._boxes) >= _MOST_BOXES:
                self._boxes.clear()
            box = self._boxes[key] = self._fitted(*self._extent(key))
        return box

    def _fitted(self, lows: Reals, sides: Reals) -> _Box:
        rho = lows[0] + sides[0] * (chebyshev.chebpts1(_ALONG) + 1) / 2
        z, z0 = lows[1:, None] + sides[1:, None] * (chebyshev.chebpts1(_UP) + 1) / 2
        q, weights = self._rule(lows, lows + sides)
        # Long and short waves have formulas of their own, and are quicker to take apart.
        parts = np.split(q[:, None], [np.searchsorted(q * self.depth, 1)])
        factors = zip(*(self.factors(each, z, z0) for each in parts if len(each)), strict=True)
        left, right = (
            (chebyshev_fit(_UP) @ each.reshape(len(q), _UP, -1)).reshape(each.shape)
            for each in map(np.concatenate, factors)
        )
        hankel = (
            np.tensordot(chebyshev_fit(_ALONG), hankel_weights(q, rho[:, None]), 1)
            * weights[:, None, None]
        )
        coefficients = np.zeros((_UP**2, _ALONG, 5))
        for entry in np.flatnonzero(hankel.any(axis=(0, 1, 2))):
            modes = left[:, :, entry // 3] @ right[:, :, entry % 3].swapaxes(1, 2)
            for scalar in np.flatnonzero(hankel[..., entry].any(axis=(0, 1))):
                coefficients[..., scalar] += (
                    hankel[..., scalar, entry] @ modes.reshape(len(q), -1)
                ).T
        sizes = np.abs(coefficients).max(axis=1)
        kept = np.flatnonzero((sizes > _NEGLIGIBLE * sizes.max(axis=0)).any(axis=1))
        return _Box(np.array(np.divmod(kept, _UP)), coefficients[kept].reshape(-1, 5 * _ALONG))

    def _rule(self, lows: Reals, highs: Reals) -> tuple[Reals, Reals]:
        """Wavenumbers and weights for a box. The transform falls as exp(−q·gap)."""
        gap = self.gap(lows[1:].sum(), highs[1:].sum())
        nearest = np.hypot(lows[0], gap)
        last = self.low_pass.end if self.low_pass else 2 * _FADE / nearest
        last = min(last, _E_FOLDINGS / gap) if gap > 0 else last
        even = np.linspace(0, last, max(4, int(np.ceil(last * highs[0] / _RADIANS))) + 1)[1:]
        longest = max(self.far_length, highs[1:].sum(), 1 / even[0])
        graded = even[0] * 0.25 ** np.arange(np.ceil(np.log(even[0] * longest) / np.log(4)), 0, -1)
        edges = np.concatenate([[0], graded, even])
        halves = np.diff(edges)[:, None] / 2
        q = (edges[:-1, None] + halves * (_GAUSS[0] + 1)).ravel()
        if self.low_pass:
            return q, (halves * _GAUSS[1]).ravel() * (1 - self.low_pass(q))
        return q, (halves * _GAUSS[1]).ravel() * erfc((q * nearest - _FADE) / _FADE_WIDTH) / 2


@cache
def chebyshev_fit(count: int) -> Reals:
    """Takes the values at so many Chebyshev points to the coefficients of their polynomial."""
    return np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts1(count), count - 1))


def _chebyshev(t: Reals, count: int) -> Reals:
    """The polynomials at `t`, on a new first axis."""
    return np.moveaxis(chebyshev.chebvander(t, count - 1), -1, 0)
