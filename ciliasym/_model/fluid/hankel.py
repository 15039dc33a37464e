"""A flow that is known only mode by mode, in real space.

Its five scalars are Hankel transforms, which are too slow to take at every point. So they are
interpolated in (ρ, z, z0), in boxes that shrink toward the places where the flow is singular: a
force's mirror images. A box is filled when it is first needed. A value depends on its box alone.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.polynomial.legendre import leggauss
from scipy.special import erfc

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.threads import serial_blas
from ciliasym._base.windows import Step
from ciliasym.generated.modes import hankel_weights

_NEGLIGIBLE = 1e-13  # of a box's largest coefficient
_GAUSS = leggauss(20)
_RADIANS = 24  # of a Bessel function, that those nodes resolve
_E_FOLDINGS = 50  # of exp(−qs), after which even a bead's q⁴ leaves nothing
# Fading out the wavenumbers above 1/R times this leaves the flow beyond R as it is, to 1e-13.
_FADE, _FADE_WIDTH = 60, 11
_INDICES = 128  # more than a box can have along one side


class _Box(NamedTuple):
    orders: Integers  # of the Chebyshev polynomials in z and z0 that matter, as two rows
    coefficients: Reals  # [those orders, (order in ρ, component)]


@dataclass(frozen=True, eq=False)
class HankelTable:
    """The flow whose transform is the product left(q, z)·right(q, z0)ᵀ of the two `factors`.

    With `low_pass`, the part of it that this step leaves. That is smooth everywhere.
    """

    factors: Callable[..., tuple[Reals, Reals]]
    depth: float  # infinite without a ceiling
    has_floor_image: bool
    far_length: float  # the transform is smooth for wavenumbers below one over this
    low_pass: Step | None = None
    _boxes: dict[int, _Box] = field(default_factory=dict)

    width: ClassVar[int] = 5  # numbers at each point
    lengths: ClassVar[Any] = np.array([0, 2, 1, 1, 0])  # the power of ρ that multiplies each
    terms: ClassVar[tuple[int, int]] = 17, 14  # Chebyshev polynomials in ρ, and in each height
    at_once: ClassVar[int] = 2**14  # points
    most_boxes: ClassVar[int] = 2000  # that are kept

    @serial_blas()
    def __call__(self, rho: Reals, z: Reals, z0: Reals, direction: Reals | float = 0.0) -> Reals:
        """The five scalars, on a new first axis. Heights that are broadcast cost less."""
        shape = np.broadcast(rho, z, z0).shape
        # Each pair of heights gets a row, which holds all the points that share it.
        own = np.broadcast_shapes(np.shape(z), np.shape(z0), (1,) * len(shape))
        axes = np.argsort(np.equal(own, 1), kind="stable")
        heights = np.array(np.broadcast_arrays(z, z0), float).reshape(2, -1)
        rows = [np.broadcast_to(each, shape).transpose(axes) for each in (rho, direction)]
        values = np.empty((self.width, *rows[0].shape))
        if values.size:
            rho, direction = (each.reshape(heights.shape[1], -1) for each in rows)
            filled = values.reshape(self.width, *rho.shape)
            for some, within in product(
                blocks(len(rho), rho.shape[1] + 3, self.at_once),
                blocks(rho.shape[1], 1, self.at_once),
            ):
                part = some, within
                self._fill(filled[:, *part], heights[:, some], rho[part], direction[part])
        return values.transpose(0, *(1 + np.argsort(axes)))

    def gap(self, least_sum: float, most_sum: float) -> float:
        """The least height between a point and an image, where z + z0 is within these bounds."""
        return min(2 * self.depth - most_sum, least_sum if self.has_floor_image else np.inf)

    def _image_distance(self, rho: Reals, z: Reals, z0: Reals) -> Reals:
        """The largest coordinate of a point, measured from the nearest singular corner."""
        vertical = self.depth - np.minimum(z, z0)
        if self.has_floor_image:
            vertical = np.minimum(vertical, np.maximum(z, z0))
        return np.maximum(rho, vertical)

    def _fill(self, values: Reals, heights: Reals, rho: Reals, direction: Reals) -> None:
        """A row of points is taken whole in each box that holds any of them."""
        keys = self._keys(rho, *heights[:, :, None])
        pending = np.ones(keys.shape, bool)
        while pending.flat[first := pending.argmax()]:
            inside = keys == (key := int(keys.flat[first]))
            pending &= ~inside
            rows, columns = (np.flatnonzero(inside.any(axis=axis)) for axis in (1, 0))
            part = rows, slice(columns[0], columns[-1] + 1)
            box, (lows, sides) = self._box(key), self._extent(key)
            up = _chebyshev((heights[:, rows] - lows[1:, None]) / sides[1:, None], self.terms[1])
            lines = (up[box.orders[0], 0] * up[box.orders[1], 1]).T @ box.coefficients
            along = _chebyshev((rho[part] - lows[0]) / sides[0], self.terms[0]).swapaxes(0, 1)
            found = lines.reshape(len(rows), self.terms[0], -1).swapaxes(1, 2) @ along
            found = self._combined(found.swapaxes(0, 1), direction, part)
            values[:, *part] = np.where(inside[part], found, values[:, *part])

    def _combined(self, components: Reals, direction: Reals, part: Any) -> Reals:
        return components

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
            if len(self._boxes) >= self.most_boxes:
                self._boxes.clear()
            box = self._boxes[key] = self._fitted(*self._extent(key))
        return box

    def _fitted(self, lows: Reals, sides: Reals) -> _Box:
        (along, up), rule = self.terms, self._rule(lows, lows + sides)
        rho = lows[0] + sides[0] * (chebyshev.chebpts1(along) + 1) / 2
        z, z0 = lows[1:, None] + sides[1:, None] * (chebyshev.chebpts1(up) + 1) / 2
        values = chebyshev_fit(along) @ self._transformed(rho, z, z0, *rule)
        values = chebyshev_fit(up) @ values.reshape(up, up, -1)
        coefficients = (chebyshev_fit(up) @ values.reshape(up, -1)).reshape(up**2, along, -1)
        sizes = (np.abs(coefficients) * rho[-1] ** self.lengths).max(axis=(1, 2))
        kept = np.flatnonzero(sizes > _NEGLIGIBLE * sizes.max())
        return _Box(np.array(np.divmod(kept, up)), coefficients.reshape(up**2, -1)[kept])

    def _transformed(self, rho: Reals, z: Reals, z0: Reals, q: Reals, weights: Reals) -> Reals:
        """The sum over the wavenumbers `q`, as [z, z0, ρ, component]."""
        # Long and short waves have formulas of their own, and are quicker to take apart.
        parts = np.split(q[:, None], [np.searchsorted(q * self.depth, 1)])
        factors = zip(*(self.factors(each, z, z0) for each in parts if len(each)), strict=True)
        left, right = map(np.concatenate, factors)
        hankel = hankel_weights(q, rho[:, None]) * weights[:, None, None]
        total = np.zeros((5, len(rho), len(z) * len(z0)))
        for scalar, entry in np.argwhere(hankel.any(axis=(0, 1))):
            modes = left[:, :, entry // 3] @ right[:, :, entry % 3].swapaxes(1, 2)
            total[scalar] += hankel[..., scalar, entry] @ modes.reshape(len(q), -1)
        return total.T.reshape(len(z), len(z0), len(rho), 5)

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


def _chebyshev(share: Reals, count: int) -> Reals:
    """The polynomials at a `share` of their range, on a new first axis. NumPy's is slower."""
    values, twice = np.ones((count, *share.shape)), 4 * share.clip(0, 1) - 2
    values[1] = twice / 2
    for n in range(2, count):
        np.multiply(twice, values[n - 1], out=values[n])
        values[n] -= values[n - 2]
    return values
