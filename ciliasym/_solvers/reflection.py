"""The part of a fluid's flow that has no closed form, tabulated for the pair kernel.

The table serves one slab, to one tolerance. Its variable is the nearness n = gap/√(ρ² + rise²),
where rise is the least height between a point and an image, and gap their least distance. That
takes all distances ρ into (0, 1]. On each piece of that range, each of the five scalars is a
polynomial in n times Chebyshev polynomials in the two heights.

Far along a channel the whole flow is that of a dipole, which is much quicker than the table.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.memory import require_memory
from ciliasym._jit.compiling import unsigned
from ciliasym._jit.lanes import LANES, load, store
from ciliasym._model.fluid.hankel import HankelTable, chebyshev_fit
from ciliasym._model.fluid.modal import ModalGreen
from ciliasym._solvers.slab import Slab
from ciliasym.generated.modes import dipole, dipole_scalar, tensor

_TERMS = 9  # the most in n
_LEVELS = (10, 20, 40, 80)  # Chebyshev polynomials in each height, tried in turn
# Of the bound on the sum of all errors. The worst place seen, a ring's centre, reaches a third.
_COHERENT_SHARE = 0.5
# A point's record: its five scalars, its nearness to the target, its factor in the dipole's
# strength, and its height, scaled to the slab.
NEARNESS, _PROFILE, _HEIGHT, RECORD = range(5, 9)

_NARROWEST = 2.0**-16
_NODES = chebyshev.chebpts1(_TERMS + 2)
_TO_POWERS = np.transpose(
    [np.append(chebyshev.cheb2poly(t), [0] * _TERMS)[:_TERMS] for t in np.eye(_TERMS)]
)


class Reflection(NamedTuple):
    """The scalars are those of the separation (x, y)·n/gap, and are divided by a `power` of n."""

    coefficients: Reals  # [(piece, order in z0, power of n, order in z), scalar]
    pieces: Integers  # the first row of each, its orders, and then how many powers each order has
    spans: Reals  # the middle of each, and one over its half width
    bins: Integers  # the piece that holds each of many equal bins, from the least n to 1
    scales: Reals  # the gap, the table's least n, the slab's middle, 1/its half height, the rise
    profile: Reals  # of the dipole's strength: a quadratic in the height, scaled to the slab
    power: int


class ReflectionWork(NamedTuple):
    """What an evaluation keeps for some points."""

    # `RECORD` numbers for each point. With an array for each, the kernel would not be vectorised.
    records: Reals
    sources: Integers  # for each piece, how many it holds, and then their records
    at_target: Reals  # each piece, taken at the height of a target
    targets: Integers  # which target that is
    shapes: Reals  # its Chebyshev polynomials
    lanes: Reals  # rows of `LANES` numbers


_ROWS, _LINE = np.empty((0, 0)), np.empty(0)
NO_REFLECTION = Reflection(
    _ROWS, _ROWS.astype(np.uint32), _ROWS, _LINE.astype(np.uint32), _LINE, _LINE, 0
)


def reflection_in(slab: Slab, tolerance: float) -> Reflection:
    """Its flow errs by less than `tolerance`, if the sizes of each root's forces add up to 1."""
    if not isinstance(slab.green, ModalGreen):
        return NO_REFLECTION
    fit = _Fit(slab.green, slab, tolerance)
    least = fit.least_nearness
    starts, widths, powers, blocks = zip(*fit.pieces(least, 1 - least), strict=True)
    sizes, orders = [each[..., 0].size for each in blocks], list(map(len, powers))
    padded = [np.pad(each, (0, max(orders) - len(each))) for each in powers]
    require_memory("the table of this fluid's flow", 3 * LANES * sum(sizes), "raise tol")
    middles = least + (np.arange(round((1 - least) / min(widths)) + 1) + 0.5) * min(widths)
    return Reflection(
        np.pad(np.concatenate([each.reshape(-1, 5) for each in blocks]), ((0, 0), (0, LANES - 5))),
        np.column_stack([np.cumsum(sizes) - sizes, orders, padded]).astype(np.uint32),
        np.column_stack([np.add(starts, np.divide(widths, 2)), np.divide(2, widths)]),
        np.searchsorted(starts[1:], middles).astype(np.uint32),
        np.array([fit.gap, least, slab.low + fit.half_height, 1 / fit.half_height, fit.rise]),
        fit.profile,
        fit.power,
    )


@dataclass(frozen=True, eq=False)
class _Fit:
    green: ModalGreen
    slab: Slab
    tolerance: float

    @property
    def half_height(self) -> float:
        return max((self.slab.high - self.slab.low) / 2, 1e-9 * self.slab.high)

    @property
    def rise(self) -> float:
        rise = self.green.reflection.gap(2 * self.slab.low, 2 * self.slab.high)
        return max(rise, 1e-3 * self.half_height)

    @property
    def gap(self) -> float:
        return float(np.hypot(self.rise, 0.99 * max(self.slab.spacing - 2 * self.slab.reach, 0)))

    def _distances(self, n: Reals) -> Reals:
        return np.sqrt((self.gap / n) ** 2 - self.rise**2)

    @property
    def power(self) -> int:
        return min(self.green.decay, 2)

    @cached_property
    def allowed(self) -> float:
        """The error of a tabulated value, which each source adds times the `power` of its n."""
        rings = 2 ** np.arange(max(np.log2(self.slab.lengths.max() / self.gap), 0) + 1)
        counts = [1 + self.slab.neighbours(self.gap * ring)[1] for ring in rings]
        total = np.diff(counts, prepend=0).clip(0) @ np.maximum(
            (self.rise / self.gap) ** 2 + rings**2 / 2, 1
        ) ** (-self.power / 2)
        return self.tolerance / max(1, _COHERENT_SHARE * total)

    def _heights(self, scaled: Reals) -> Reals:
        return self.slab.low + self.half_height * (1 + scaled)

    @cached_property
    def profile(self) -> Reals:
        scaled = chebyshev.chebpts1(3)
        strengths = self.green.dipole_strength(self._heights(scaled))
        return polynomial.polyfit(scaled, np.sqrt(np.abs(strengths)), 2)

    @cached_property
    def least_nearness(self) -> float:
        """Below this, the dipole alone is within the allowed error."""
        if self.green.decay != 2:
            return 0.0
        n = np.append(0.125 ** np.arange(6, 1, -1), np.geomspace(0.02, 0.7, 90))
        scaled = np.linspace(-1, 1, 7)
        rho, z = self._distances(n)[:, None, None], self._heights(scaled)
        profiles = polynomial.polyval(scaled, self.profile)
        far = tensor(rho, 0.0, *dipole(rho**2, -np.outer(profiles, profiles)), 0, 0, 0)
        misses = np.abs(self.green.tensor(rho, 0 * rho, z[:, None], z) - far).max(axis=(1, 2, 3, 4))
        return float(n[np.cumprod(misses <= self.allowed * n**2) > 0].max(initial=0))

    def pieces(self, start: float, width: float) -> Iterator[tuple[float, float, Integers, Reals]]:
        """Halve a piece until it fits. Each part has a start, a width, powers and coefficients."""
        series, allowed = self._series(start, width)
        k, a, b = (np.asarray(each) for each in np.indices(series.shape[:3]))
        if _largest_error(series, k < _TERMS) > allowed / 2 and width > _NARROWEST:
            yield from self.pieces(start, width / 2)
            yield from self.pieces(start + width / 2, width / 2)
            return
        sizes = np.abs(series[:_TERMS]).max(axis=(1, 3))
        for least in allowed * 0.5 ** np.arange(1, 12):
            powers = np.max((sizes > least) * (k[:_TERMS, 0] + 1), axis=0)
            powers = np.maximum(powers[: np.flatnonzero(powers).max(initial=0) + 1], 1)
            kept = (a < len(powers)) & (k < np.append(powers, 0)[np.minimum(b, len(powers))])
            if _largest_error(series, kept) <= allowed:
                break
        in_powers = np.tensordot(_TO_POWERS, (series * kept[..., None])[:_TERMS], 1)
        rows = [in_powers[:count, : len(powers), order] for order, count in enumerate(powers)]
        yield start, width, powers, np.concatenate(rows)

    def _series(self, start: float, width: float) -> tuple[Reals, float]:
        """A piece's Chebyshev series, as [n, z, z0, scalar], and the error that it may have."""
        n = (start + width * (_NODES + 1) / 2)[:, None, None]
        for levels in _LEVELS:
            z = self._heights(chebyshev.chebpts1(levels))
            values = self.green.reflection(self._distances(n), z[:, None], z)
            values *= (self.gap / n) ** HankelTable.lengths[:, None, None, None] / n**self.power
            fits = map(chebyshev_fit, values.shape[1:])
            series = np.einsum("snyz,kn,ay,bz->kabs", values, *fits, optimize=True)
            allowed = max(self.allowed, 10 * self.green.rounding * np.abs(values).max())
            if (
                _largest_error(series, np.indices(series.shape[:3])[1:].max(axis=0) < levels - 2)
                <= allowed / 2
            ):
                return series, allowed
        raise ConvergenceError(
            f"the cilia come within {self.rise / 2:.3g} of a boundary, which is too close to "
            "tabulate its flow; leave them more room, or set them further apart"
        )


def _largest_error(series: Reals, kept: Booleans) -> float:
    """That of dropping all other orders."""
    left = series * ~kept[..., None]
    for count in series.shape[:3]:
        extremes = np.cos(np.pi * np.outer(np.arange(count), np.linspace(0, 1, count + 1)))
        left = np.tensordot(left, extremes, (0, 0))
    return float(np.abs(left).max())


def reflection_work(table: Reflection, z: Reals) -> ReflectionWork:
    """For points at the heights z."""
    (count, columns), profile = table.pieces.shape, table.profile
    records = np.zeros(RECORD * len(z))
    for n in range(len(z)):
        records[RECORD * n + _HEIGHT] = t = (z[n] - table.scales[2]) * table.scales[3]
        records[RECORD * n + _PROFILE] = profile[0] + t * (profile[1] + t * profile[2])
    return ReflectionWork(
        records,
        np.empty((count, 1 + len(z)), np.uint32),
        np.empty((count, columns * _TERMS, LANES)),
        np.full(count, len(z), np.uint64),
        np.empty(columns),
        np.empty((5, LANES)),
    )


def reflect(table: Reflection, work: ReflectionWork, target: Any, start: Any, stop: Any) -> None:
    """Store the scalars of a run of sources, given their nearness to the target.

    The sources are sorted into their pieces, so that `LANES` of them can be taken at once.
    """
    records, sources, bins, least = work.records, work.sources, table.bins, table.scales[1]
    sources[:, 0], per_bin = 0, (len(bins) - 1) / (1 - least)
    piece, count = np.uint32(0), unsigned(0)
    for j in range(start, stop):
        n = records[unsigned(RECORD * j + NEARNESS)]
        if n >= least:
            own = bins[np.uint32((min(n, 1.0) - least) * per_bin)]
            if own != piece:  # neighbours mostly share a piece, whose count then stays at hand
                sources[piece, 0] = count
                piece, count = own, unsigned(sources[own, 0])
            count += unsigned(1)
            sources[piece, count] = RECORD * j
    sources[piece, 0] = count
    for each in range(len(sources)):
        if sources[each, 0]:
            if work.targets[each] != target:  # it serves all the runs of one target
                work.targets[each] = target
                _take_at_height(table, each, records[RECORD * np.int64(target) + _HEIGHT], work)
            _evaluate(table, each, work)


def scalars_of(records: Reals, i: Any, j: Any, square: float, gap: float, least: float) -> Any:
    """The five scalars from j to i, and the weight of the closed form, which a dipole replaces.

    A branch here would keep the kernel from vector instructions.
    """
    r, at = records, RECORD * np.int64(j)
    n, own = r[unsigned(at + NEARNESS)], r[unsigned(RECORD * np.int64(i) + _PROFILE)]
    near, shrink = np.float64(n >= least), n * (1 / gap)
    level, radial = dipole_scalar(
        square + near * gap * gap, (near - 1) * own * r[unsigned(at + _PROFILE)]
    )
    level += near * r[unsigned(at)]
    radial += near * shrink * shrink * r[unsigned(at + 1)]
    up, down = near * shrink * r[unsigned(at + 2)], near * shrink * r[unsigned(at + 3)]
    return (level, radial, up, down, near * r[unsigned(at + 4)]), near


def _take_at_height(table: Reflection, piece: int, height: float, work: ReflectionWork) -> None:
    rows, pieces, shapes = table.coefficients, table.pieces, work.shapes
    orders, count = pieces[piece, 1], 0
    for order in range(orders):
        count += pieces[piece, 2 + order]
    before, term = height, 1.0
    for order in range(orders):
        shapes[order] = term
        before, term = term, 2 * height * term - before
    for row in range(count):
        first = pieces[piece, 0] + row * orders
        total = load(rows, first, 0)
        for order in range(1, orders):
            total = total + shapes[unsigned(order)] * load(rows, first + order, 0)
        store(total, work.at_target, piece, row, 0)


def _evaluate(table: Reflection, piece: int, work: ReflectionWork) -> None:
    sources, lanes, at, pieces = work.sources, work.lanes, work.at_target, table.pieces
    records = work.records
    count, middle, per_half = sources[piece, 0], table.spans[piece, 0], table.spans[piece, 1]
    for first in range(1, count + 1, LANES):
        for lane in range(LANES):  # lanes past the last source repeat it
            j = sources[piece, unsigned(min(first + lane, count))]
            lanes[0, lane], lanes[1, lane] = (
                records[unsigned(j + NEARNESS)],
                records[unsigned(j + _HEIGHT)],
            )
        n, height = load(lanes, 0, 0), load(lanes, 1, 0)
        t, term = per_half * (-middle + n), n * n if table.power == 2 else n
        before, row = height * term, unsigned(0)
        a = b = c = d = e = 0 * n
        for order in range(pieces[piece, 1]):
            part = term
            for _ in range(pieces[piece, 2 + order]):
                a, b = a + at[piece, row, 0] * part, b + at[piece, row, 1] * part
                c, d = c + at[piece, row, 2] * part, d + at[piece, row, 3] * part
                e, part, row = e + at[piece, row, 4] * part, t * part, row + unsigned(1)
            before, term = term, 2 * (height * term) - before
        store(a, lanes, 0, 0)
        store(b, lanes, 1, 0)
        store(c, lanes, 2, 0)
        store(d, lanes, 3, 0)
        store(e, lanes, 4, 0)
        for lane in range(min(LANES, count + 1 - first)):
            j = sources[piece, unsigned(first + lane)]
            for scalar in range(5):
                records[unsigned(j + scalar)] = lanes[scalar, unsigned(lane)]
