"""Search all q for the perturbation that grows fastest or dies slowest.

A grid alone misses two things: long waves, where Re σ is tiny but its sign decides, and the
cusps at q = ±nk that the r⁻³ tail of the flow leaves. So rings round those points join the grid,
and the best local maxima are then climbed in log-polar coordinates about their ring's centre.
"""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from ciliasym._base.arrays import Reals
from ciliasym._model import plane
from ciliasym._model.carpet import Carpet
from ciliasym._model.fluid import green_of
from ciliasym._model.lattice import Lattice, dimensions
from ciliasym._model.series import uniform_angles
from ciliasym._theory.interface import Waves

_LONGEST_WAVE = 1e-3  # of the zone's inner radius: for longer waves round-off would rival Re σ
_LONG_WAVE = 0.03  # of that radius: for longer waves the rough theory is not good enough
_NEAREST_CUSP = 1e-9  # of that radius: how near to a cusp the search goes
_STRONG_CUSPS, _CUSPS = 3, 7  # the n whose cusps get several rings, and those that get any
_CLIMBS = 6  # local maxima that are climbed
_ROUNDS = 30  # steps of a climb
_STENCIL = np.moveaxis(np.indices((3, 3)) - 1, 0, -1)


class Search:
    """The extremes over q of Re σ for the wave `k`."""

    def __init__(self, waves: Waves, carpet: Carpet, k: Reals) -> None:
        self._waves, self._lattice, self.k = waves, (lattice := carpet.lattice), k
        # Under a ceiling the ends set the value at a cusp itself, which is then no limit of others.
        jumps = green_of(carpet.cilium.fluid).decay == 2 and dimensions(lattice) == 2
        self._cusps = lattice.fold(np.arange(1, _CUSPS * jumps + 1)[:, None] * k)
        self._unit = plane.shortest_length(lattice.reciprocal) / 2
        start = self._starts_in_plane if dimensions(lattice) == 2 else self._starts_on_line
        self._centres, self._polar, self._steps = start(waves.search_points)
        self._q = self._cartesian(self._centres, self._polar)
        self._rates = self._quick_rates(self._q)

    def margin(self) -> float:
        """The least −Re σ / `laplacian`; zero if it is lost in the theory's tolerance."""
        return self._margin()[0]

    def is_unbounded(self) -> bool:
        """Whether Re σ / |q|² diverges toward long waves, as it does where Re σ grows as |q|."""
        radii = np.log(_LONGEST_WAVE * np.array([1, 4, 16]))
        polar = np.stack(np.meshgrid(radii, uniform_angles(16)[:8], indexing="ij"), axis=-1)
        q = self._cartesian(np.zeros(2), polar)
        sizes = laplacian(self._lattice, q)
        inner, outer = -np.diff(self._growth_rates(self._waves, q) / sizes, axis=0)
        # Each quartering of q adds four times as much as the last for |q|, as much for a chain's
        # q² log q, and a quarter or less for what converges.
        is_resolved = inner * sizes[0] > self._waves.tolerance / 10
        return bool(np.any(is_resolved & (inner > 0.9 * abs(outer))))

    def max_growth(self) -> float:
        """The largest Re σ, which is at least the zero at q = 0."""
        hint = None
        if self._rates.max() < 1e4 * self._waves.tolerance:  # only long waves can still grow
            margin, hint = self._margin()
            if margin >= 0:
                return 0.0
        largest, _ = self._largest(
            lambda rates, _q: rates, _NEAREST_CUSP, self._waves.tolerance, hint
        )
        return max(largest, 0.0)

    def _margin(self) -> tuple[float, Reals]:
        """The margin, and the place where it is found."""

        def relative(rates: Reals, q: Reals) -> Reals:
            length = np.linalg.norm(self._lattice.fold(q), axis=-1)
            usable = length > 0.99 * _LONGEST_WAVE * self._unit
            ratios = np.full_like(rates, -np.inf)
            return np.divide(rates, laplacian(self._lattice, q), ratios, where=usable)

        tolerance = 100 * self._waves.tolerance  # dividing by a small Laplacian costs digits
        largest, where = self._largest(relative, _LONGEST_WAVE, tolerance)
        return (-largest if abs(largest) > tolerance else 0.0), where

    def _quick_rates(self, q: Reals) -> Reals:
        """Re σ by the rough theory, except for long waves, whose rates are below its error."""
        if self._waves.rough is self._waves:
            return self._growth_rates(self._waves, q)
        is_long = np.linalg.norm(self._lattice.fold(q), axis=-1) < _LONG_WAVE * self._unit
        rates = np.empty(is_long.shape)
        for waves, some in ((self._waves, is_long), (self._waves.rough, ~is_long)):
            if some.any():
                rates[some] = self._growth_rates(waves, q[some])
        return rates

    def _growth_rates(self, waves: Waves, q: Reals) -> Reals:
        """Re σ, less its numerical error at q = 0, which would swamp long waves."""
        flat = np.vstack([np.zeros(2), q.reshape(-1, 2)])
        rates = waves.growth_rate(np.broadcast_to(self.k, flat.shape), flat)
        return (rates[1:] - rates[0]).reshape(q.shape[:-1])

    def _starts_in_plane(self, count: int) -> tuple[Reals, Reals, Reals]:
        """The centres, (log radius, direction) and step sizes of the points to start from.

        Re σ is even in q, so half the zone is enough.
        """
        short = plane.reduced(self._lattice.basis)
        stretch = min(4, np.sqrt(np.linalg.norm(short[1]) / np.linalg.norm(short[0])))
        shape = (2 * round(count * stretch / 2), count)
        grid = Lattice(*short).wavevectors(shape)[: shape[0] // 2 + 1].reshape(-1, 2)[1:]
        lengths = np.linalg.norm(grid, axis=1) / self._unit
        polar = [np.column_stack([np.log(lengths), np.arctan2(grid[:, 1], grid[:, 0])])]
        steps = [np.minimum(0.5, 1.5 / (count * lengths))]
        centres = [np.zeros_like(grid)]
        rings = [(0, np.geomspace(_LONGEST_WAVE, 0.3, count // 3), uniform_angles(16)[:8])]
        cusp_radii = np.append(_NEAREST_CUSP, np.geomspace(0.1, 0.003, count // 8))
        for n in range(1, _CUSPS + 1):
            radii = cusp_radii if n <= _STRONG_CUSPS else cusp_radii[:1]
            rings.append((n, radii, uniform_angles(6) + 0.1))
        for n, radii, directions in rings:
            polar.append(np.stack(np.meshgrid(np.log(radii), directions), -1).reshape(-1, 2))
            steps.append(np.full(len(polar[-1]), 0.4))
            centres.append(np.tile(self._lattice.fold(n * self.k), (len(polar[-1]), 1)))
        return np.vstack(centres), np.vstack(polar), np.concatenate(steps)

    def _starts_on_line(self, count: int) -> tuple[Reals, Reals, Reals]:
        """The same for a chain. Its sums have no cusps, so one ray is enough."""
        lengths = np.append(
            np.geomspace(_LONGEST_WAVE, 0.1, count), np.linspace(0.1, 1, 4 * count)[1:]
        )
        polar = np.column_stack([np.log(lengths), np.zeros_like(lengths)])
        return np.zeros_like(polar), polar, np.gradient(polar[:, 0])

    def _cartesian(self, centres: Reals, polar: Reals) -> Reals:
        direction = polar[..., 1] if dimensions(self._lattice) == 2 else 0
        offset = self._unit * np.exp(polar[..., 0] + 1j * direction)
        return centres + np.stack([offset.real, offset.imag], axis=-1)

    def _largest(
        self,
        score: Callable[[Reals, Reals], Reals],
        least_radius: float,
        tolerance: float,
        hint: Reals | None = None,
    ) -> tuple[float, Reals]:
        """The maximum of `score(rates, q)`, and its place as a row (centre, polar)."""
        scores = score(self._rates, self._q)
        starts = _local_maxima(self._lattice.fold(self._q), scores)[:_CLIMBS]
        places = np.hstack([self._centres, self._polar])[starts]
        steps = np.repeat(self._steps[starts, None], 2, axis=1)
        best, where = scores[starts[0]], places[0].copy()
        if hint is not None:
            places, steps = np.vstack([places, hint]), np.vstack([steps, [0.2, 0.02]])
        leads = np.arange(len(places)) == 0
        for _ in range(_ROUNDS):
            places[:, 2] = np.maximum(places[:, 2], np.log(least_radius))
            polar = places[:, None, None, 2:] + steps[:, None, None] * _STENCIL
            polar[..., 0] = np.maximum(polar[..., 0], np.log(least_radius))
            q = self._cartesian(places[:, None, None, :2], polar)
            values = score(self._quick_rates(q), q)
            if values.max() > best:
                peak = np.unravel_index(values.argmax(), values.shape)
                best, where = values[peak], np.append(places[peak[0], :2], polar[peak])
                leads = np.arange(len(places)) == peak[0]
            tops, bottoms = values.max(axis=(1, 2)), values.min(axis=(1, 2))
            spread = np.where(np.isfinite(bottoms), tops, 0) - np.nan_to_num(bottoms, neginf=0)
            can_win = (tops + 4 * spread > best) & ~self._enclose(q, where)
            climbing = (spread > tolerance) & (leads | can_win)
            if not climbing.any():
                break
            moves, shrinkage = _next_moves(values[climbing])
            places, steps, leads = places[climbing], steps[climbing], leads[climbing]
            places[:, 2:] += moves * steps
            steps = np.minimum(steps * shrinkage, 0.7)
        summit = self._cartesian(where[:2], where[2:])[None]
        summits = np.vstack([summit, self._cusps])
        return float(score(self._growth_rates(self._waves, summits), summits).max()), where

    def _enclose(self, stencils: Reals, place: Reals) -> Reals:
        """Which stencils already reach ±`place`, and so would only find that summit again."""
        middles, summit = stencils[:, 1, 1], self._cartesian(place[:2], place[2:])
        sizes = np.linalg.norm(stencils[:, 2, 2] - middles, axis=-1)
        gaps = self._lattice.fold(middles[:, None] - [summit, -summit])
        return np.linalg.norm(gaps, axis=-1).min(axis=1) < sizes


def _local_maxima(q: Reals, scores: Reals) -> Reals:
    """Indices of the points that beat their neighbours, best first."""
    neighbours = KDTree(np.vstack([q, -q])).query(q, 7)[1] % len(q)
    peaks = np.flatnonzero((scores >= scores[neighbours].max(axis=1)) & np.isfinite(scores))
    return peaks[np.argsort(-scores[peaks], kind="stable")]


def _next_moves(values: Reals) -> tuple[Reals, Reals]:
    """How many steps to move, and how to scale the steps, given values on 3 × 3 stencils."""
    behind = np.column_stack([values[:, 0, 1], values[:, 1, 0]])
    ahead = np.column_stack([values[:, 2, 1], values[:, 1, 2]])
    slope, bend = (ahead - behind) / 2, ahead + behind - 2 * values[:, 1, 1, None]
    twist = (values[:, 2, 2] + values[:, 0, 0] - values[:, 0, 2] - values[:, 2, 0]) / 4
    determinant = bend.prod(axis=1) - twist**2
    with np.errstate(all="ignore"):  # a flat direction gives NaN, which fails the tests below
        jointly = (twist[:, None] * slope[:, ::-1] - bend[:, ::-1] * slope) / determinant[:, None]
        singly = -slope / bend
    is_concave = (determinant > 0) & (bend[:, 0] < 0)
    has_summit = (is_concave & (np.abs(jointly) <= 1).all(axis=1))[:, None]
    has_crest = (bend < 0) & (np.abs(singly) <= 1)
    moves = np.where(has_summit, jointly, np.where(has_crest, singly, np.sign(slope)))
    return moves, np.where(has_summit, 0.2, np.where(has_crest, 0.5, 1.2))


def laplacian(lattice: Lattice, q: Reals) -> Reals:
    """(|q|ℓ)² for long waves, made periodic: minus the symbol of the lattice Laplacian."""
    first, second = plane.reduced(lattice.basis) / lattice.spacing
    bonds = np.array([first, second, second - np.copysign(1, first @ second) * first])
    x, y = bonds.T
    weights = np.linalg.solve([x * x, y * y, x * y], [1, 1, 0])
    return 4 * np.sin(q @ bonds.T * lattice.spacing / 2) ** 2 @ weights
