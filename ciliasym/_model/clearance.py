"""The least gap between the cilia of a wave, by branch and bound.

A *box* is a piece of the cilium at the origin, a piece of another, and a span of the phase. The
distance of the two chords in the middle of that span bounds the gap from above. Their distance
along that one direction, over the whole span, bounds it from below. Both bounds allow for how far a
piece bows from its chord, and the lower one for how its ends accelerate, so they close in at second
order. Boxes are halved until none can beat the least distance found by more than the tolerance.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.threads import serial_blas
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice, dimensions
from ciliasym._model.neighbourhood import half_within
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.functions import OfAngle, StrokeFunctions
from ciliasym._model.stroke.geometry import turned
from ciliasym._model.stroke.kind import stroke_of

_OF_RADIUS, _OF_SIZE = 2e-4, 1e-6  # the tolerance of the table, and of the search, is the larger
_CHORDS = 1024  # along a curve, from which they then stray by about 1e-6 of its length
_MOST_PAIRS = 5_000_000  # waves × pairs of lines that might be the closest
_MOST_TABULATED = 2**23  # phases × points
_MARGIN = 1.1  # on the largest values in the table, for what lies between its phases
_BATCH = 2048  # boxes that are halved together
_TINY = 1e-300  # keeps 0/0 from a chord of no length
# The cubic through values at −1, 0, 1 and 2. Rows are those values, and columns powers.
_CUBIC = np.linalg.inv(np.vander(np.arange(-1, 3), increasing=True)).T


def clearance(carpet: Carpet, k: ArrayLike) -> Reals:
    """The least gap between two cilia in the waves φ̄ = Ω̄t − k·r; negative if they cross.

    It is the least distance between their surfaces, over the whole beat and all pairs of sites,
    whatever `neighbours` says. A bead on springs keeps to its lone orbit. A filament is all that
    lies within its radius of its centre line. The points of a `Stroke` have the fluid's
    `bead_radius`, so without one their gap is never negative.

    Parameters
    ----------
    carpet : Carpet
        The cilia and their lattice.
    k : array_like, (..., 2)
        Wavevectors, in radians per length.

    Returns
    -------
    ndarray, (...)
        Length. It is good to 1e-3 of a cilium's radius, or 1e-5 of the size of its beat if that is
        more. Where centre lines meet, it is minus the diameter.

    Raises
    ------
    LimitError
        Past 65,536 waves, or if the waves times the pairs within reach of each other are more than
        5 million. Each point of a stroke, and each filament of a bundle, makes pairs of its own.

    Examples
    --------
    Beads of radius 0.02 keep their distance in step, and come closest in antiphase:

    >>> carpet = cs.Carpet(cs.Cilium(radius=0.2, height=1, size=0.03), cs.Lattice.chain(1))
    >>> cs.clearance(carpet, [(0, 0), (np.pi, 0)]).round(3)
    array([0.96, 0.56])
    """
    carpet = checks.instance("carpet", carpet, Carpet)
    return least_gap(stroke_of(carpet.cilium), carpet.lattice, checks.vectors("k", k))


@serial_blas()
def least_gap(
    stroke: StrokeFunctions, lattice: Lattice, k: Reals, angle_of: OfAngle | None = None
) -> Reals:
    """`clearance` where the cilium at r has the angle `angle_of(ωt − k·r)`.

    That function must be smooth, and gain 2π in a turn. By default it is `stroke.angle`.
    """
    limits.require_at_most("the number of waves", k.size // 2, limits.MAP_CELLS, "give fewer")
    waves, which = np.unique(lattice.fold(k).reshape(-1, 2), axis=0, return_inverse=True)
    lines, radius, roots = _shape(stroke)
    beat = _Beat.of(lines, radius, angle_of or stroke.angle)
    sites, offsets = _within_reach(beat, roots, lattice, len(waves))
    # No two cilia are nearer than the cuboids that they sweep.
    floors = np.linalg.norm(np.maximum(np.abs(offsets) - beat.extent, 0), axis=1)
    order = np.lexsort([np.linalg.norm(offsets, axis=1), floors])
    least = np.full(len(waves), np.inf)
    tol = beat.tol + 1e-13 * lattice.spacing  # above round-off, however far apart they stand
    # Near pairs go first, and then most others need no search.
    for rows in blocks(len(order), len(waves) * len(beat.starts) ** 2, _BATCH // 4):
        wave, pair = np.nonzero(floors[order[rows]] < least[:, None] - tol)
        pair = order[rows][pair]
        lags = np.sum(waves[wave] * sites[pair], axis=1)
        _search(beat, _Pairs(wave, lags, offsets[pair].T), least, tol)
    return (least[which] - 2 * radius).reshape(k.shape[:-1])[()]


def _shape(stroke: StrokeFunctions) -> tuple[Series, float, Reals]:
    """L lines of P points, (L, P, 3), their radius, and the roots at which copies of them stand."""
    if tubes := stroke.tubes:
        line = tubes.curve(np.linspace(0, 1, _CHORDS + 1)[None])
        return turned(line, tubes.turn), tubes.radius, tubes.roots
    return Series(stroke.spheres.coefficients[:, :, None]), stroke.thickness, np.zeros((1, 2))


@dataclass(frozen=True, eq=False)
class _Beat:
    """The points of all lines, in one list, at equal steps of the wave's phase."""

    table: Reals  # (3, phases, points)
    chords: int  # in each line
    tol: float
    extent: Reals  # the sides of the cuboid that they sweep
    speed: float  # the highest, per radian
    length: float  # of the longest line
    accelerations: Reals  # the highest of each point
    bows: Reals  # how far the piece of which a point is the middle strays from its chord

    @classmethod
    def of(cls, paths: Series, radius: float, angle_of: OfAngle) -> "_Beat":
        lines, tol = _tabulated(paths, radius, angle_of)
        table = lines.reshape(*lines.shape[:2], -1)
        step = 2 * np.pi / table.shape[1]
        accelerations = _MARGIN * _largest_difference(table, 2) / step**2
        return cls(
            table,
            lines.shape[-1] - 1,
            tol,
            np.ptp(table, axis=(1, 2)) + accelerations.max() * step**2 / 4,
            _largest_difference(table, 1).max() / step,
            _norm(np.diff(lines[:, 0])).sum(axis=-1).max(),
            accelerations,
            _MARGIN * _bows(lines).ravel(),
        )

    @property
    def starts(self) -> Integers:
        """The first point of each line."""
        return np.arange(0, self.table.shape[2], self.chords + 1)

    def at(self, phases: Reals, points: Integers) -> tuple[Reals, Reals]:
        """The places and velocities, each (3, 2, N), of `points` (2, N) at `phases` (N,)."""
        _, count, width = self.table.shape
        nodes, x = np.divmod(phases * (count / (2 * np.pi)), 1)
        rows = (nodes.astype(int) + np.arange(-1, 3)[:, None]) % count
        values = self.table.reshape(3, -1).take(rows[:, None] * width + points, axis=1)
        powers = np.array([np.ones_like(x), x, x * x, x * x * x])
        slopes = _CUBIC[:, 1:] * np.arange(1, 4) * (count / (2 * np.pi)) @ powers[:3]
        return (
            np.einsum("cren,rn->cen", values, _CUBIC @ powers),
            np.einsum("cren,rn->cen", values, slopes),
        )


def _tabulated(paths: Series, radius: float, angle_of: OfAngle) -> tuple[Reals, float]:
    """The lines, (3, phases, L, P), at so many phases that cubics join them, and how well."""
    count = max(64, 8 * paths.order)
    while True:
        limits.require_at_most(
            "the number of phases that resolve this beat, times its points,",
            count * paths.mean.size // 3,
            _MOST_TABULATED,
            "give a smoother beat, or fewer points",
        )
        lines = _sampled(paths, angle_of(uniform_angles(count)))
        tol = max(_OF_RADIUS * radius, _OF_SIZE * np.ptp(lines, axis=(1, 2, 3)).max())
        # The floor is for a point of no thickness that stands still.
        tol = max(tol, 1e-12 * np.abs(lines).max(), _TINY)
        if 3 / 128 * _largest_difference(lines, 4).max() <= tol:  # the error of a cubic
            return lines, tol
        count *= 2


def _sampled(series: Series, angles: Reals) -> Reals:
    """`series(angles)` with the components first. A product is far quicker for so many points."""
    harmonics = np.arange(series.order + 1)
    values = [
        np.tensordot(np.exp(1j * np.outer(angles[rows], harmonics)), series.coefficients, 1).real
        for rows in blocks(len(angles), len(harmonics))
    ]
    return np.moveaxis(np.concatenate(values), -1, 0).copy()


def _largest_difference(table: Reals, order: int) -> Reals:
    """For each point, the largest difference of this order between successive phases."""
    return _norm(np.diff(table, order, axis=1, append=table[:, :order])).max(axis=0)


def _bows(lines: Reals) -> Reals:
    """How far each piece that halving gives strays from its chord, filed under its middle."""
    bows, span = np.zeros(lines.shape[2:]), lines.shape[-1] - 1
    while span > 1:
        ends = lines[..., ::span, None]
        chords = ends[..., :-1, :] + np.diff(ends, axis=-2) * (np.arange(span) / span)
        strays = _norm(lines[..., :-1].reshape(chords.shape) - chords)
        bows[:, span // 2 :: span] = strays.max(axis=0).max(axis=-1)
        span //= 2
    return bows


def _within_reach(beat: _Beat, roots: Reals, lattice: Lattice, waves: int) -> tuple[Reals, Reals]:
    """Each copy of the lines that might be the closest: its site (N, 2) and its offset (N, 3)."""
    # A point is never further than this from its like on the nearest site.
    furthest = lattice.spacing + np.linalg.norm(np.ptp(beat.table[:, :, 0], axis=1))
    radius = furthest + np.linalg.norm(beat.extent[:2] + np.ptp(roots, axis=0))
    shifts = (roots[:, None] - roots).reshape(-1, 2)
    shifts = shifts[np.unique(np.round(shifts / beat.tol, 3), axis=0, return_index=True)[1]]
    in_row, in_half_disc = radius / lattice.spacing, np.pi / 2 * radius**2 / lattice.area
    count = in_row if dimensions(lattice) == 1 else max(in_row, in_half_disc)
    limits.require_at_most(
        "the number of waves times the pairs within reach",
        int(max(waves, 1) * count * len(shifts) * len(beat.starts) ** 2),
        _MOST_PAIRS,
        "give fewer waves at a time, or a wider spacing",
    )
    sites = np.repeat(half_within(lattice, radius) @ lattice.basis, len(shifts), axis=0)
    return sites, np.pad(sites + np.resize(shifts, sites.shape), ((0, 0), (0, 1)))


class _Pairs(NamedTuple):
    """Two cilia in a wave. The second lags the first, and stands at an offset (3, N) from it."""

    wave: Integers
    lag: Reals
    offset: Reals


class _Boxes(NamedTuple):
    """Boxes of one size: `span` chords on from `first` and from `second`, at `phase` ± `half`."""

    pair: Integers
    first: Integers
    second: Integers
    phase: Reals
    span: int
    half: float

    def only(self, rows: Integers | Booleans | slice) -> "_Boxes":
        pair, first, second, phase, span, half = self
        return _Boxes(pair[rows], first[rows], second[rows], phase[rows], span, half)

    def halved(self, beat: _Beat) -> "_Boxes":
        """Cut in the pieces or in the phase, whichever covers more ground."""
        if self.span > 1 and beat.length * self.span / beat.chords > 2 * beat.speed * self.half:
            each, span = self.only(np.arange(len(self.pair)).repeat(4)), self.span // 2
            first, second = np.tile([[0, 0, span, span], [0, span, 0, span]], len(self.pair))
            return each._replace(first=each.first + first, second=each.second + second, span=span)
        each, half = self.only(np.arange(len(self.pair)).repeat(2)), self.half / 2
        return each._replace(phase=each.phase + np.tile([-half, half], len(self.pair)), half=half)


def _search(beat: _Beat, pairs: _Pairs, least: Reals, tol: float) -> None:
    """Lower the `least` distance of each wave to that of its `pairs`."""
    grid = np.meshgrid(np.arange(len(pairs.wave)), beat.starts, beat.starts, np.pi, indexing="ij")
    pair, first, second, phase = (each.ravel() for each in grid)
    stack = [(_Boxes(pair, first, second, phase, beat.chords, np.pi), np.zeros(len(pair)))]
    while stack:
        boxes, lower = stack.pop()
        if len(lower) > _BATCH:
            middle = len(lower) // 2
            stack += [(boxes.only(rows), lower[rows]) for rows in np.s_[middle:, :middle]]
            continue
        boxes = boxes.only(lower < least[pairs.wave[boxes.pair]] - tol)
        if len(boxes.pair):
            boxes = boxes.halved(beat)
            lower, upper = _bounds(beat, pairs, boxes)
            wave = pairs.wave[boxes.pair]
            np.minimum.at(least, wave, upper)
            hopeful = np.flatnonzero(lower < least[wave] - tol)
            stack.append((boxes.only(hopeful), lower[hopeful]))


def _bounds(beat: _Beat, pairs: _Pairs, boxes: _Boxes) -> tuple[Reals, Reals]:
    """A lower and an upper bound on the least distance in each box."""
    first, second = (np.array([start, start + boxes.span]) for start in (boxes.first, boxes.second))
    here, here_velocity = beat.at(boxes.phase, first)
    there, there_velocity = beat.at(boxes.phase - pairs.lag[boxes.pair], second)
    there += pairs.offset[:, None, boxes.pair]
    join = shortest_join(here, there)
    distance = _norm(join)
    normal = join / (distance + _TINY)
    # Along the normal: [end of the second, end of the first, box].
    apart = _dot(there, normal)[:, None] - _dot(here, normal)
    closing = _dot(there_velocity, normal)[:, None] - _dot(here_velocity, normal)
    swerve = beat.accelerations[second][:, None] + beat.accelerations[first]
    lower = (apart - np.abs(closing) * boxes.half - swerve * (boxes.half**2 / 2)).min(axis=(0, 1))
    middle = boxes.span // 2
    bows = beat.bows[boxes.first + middle] + beat.bows[boxes.second + middle] if middle else 0
    return np.maximum(lower - bows, 0), distance + bows


def shortest_join(first: Reals, second: Reals) -> Reals:
    """The shortest vectors from one set of chords, (3, 2 ends, N), to another."""
    u, v, w = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0], second[:, 0] - first[:, 0]
    uu, uv, vv, uw, vw = _dot(u, u), _dot(u, v), _dot(v, v), _dot(u, w), _dot(v, w)
    s = _share(uw * vv - vw * uv, uu * vv - uv * uv)
    t = _share(s * uv - vw, vv)
    return w + t * v - _share(t * uv + uw, uu) * u


def _share(part: Reals, whole: Reals) -> Reals:
    """part / whole, kept from 0 to 1."""
    whole = np.maximum(whole, _TINY)
    return np.minimum(np.maximum(part, 0), whole) / whole


def _dot(first: Reals, second: Reals) -> Reals:
    return np.einsum("c...,c...->...", first, second)


def _norm(vectors: Reals) -> Reals:
    return np.sqrt(_dot(vectors, vectors))
