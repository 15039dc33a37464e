"""Whether cilia touch. The model has no force of contact, so they must not.

A cilium is solid within `thickness` of the centres of its `spheres`. Cilia that keep to their
strokes are judged once, over all their angles, when a carpet or an array is made. Elastic beads can
stray from their strokes, and the strokes of collective ones may overlap, so `closest_spheres`
watches those throughout a run.
"""

from collections.abc import Callable, Sequence
from itertools import product
from math import ceil, floor, log10
from typing import NamedTuple, TypeAlias

import numpy as np

from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._model import plane
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions

Closest: TypeAlias = tuple[float, int, int]

_GRAZING = 1e-4  # of the reach: points with no thickness that come this near are taken to meet
_TRIALS = 12  # distances that are tried before bisecting
_DIRECTIONS = 360  # in which the extent of a stroke is known
_SLANTS = np.radians(np.arange(-75, 76, 15))  # of the planes that are tried between two cilia
_USUAL_STRAYING = 2  # springs seldom widen a beat by more than this factor


def safe_distance(stroke: StrokeFunctions) -> float:
    """Roots further apart than this cannot bring two such cilia into contact."""
    return 2 * stroke.reach


def require_apart(
    strokes: Sequence[StrokeFunctions], kinds: Integers, turn: Reals, roots: Reals, periods: Reals
) -> None:
    """Raise if two cilia of an array can touch. It repeats along the rows of `periods`, if any."""
    from scipy.spatial import KDTree

    def require_pairs_apart(i: Integers, j: Integers, separations: Reals) -> None:
        if len(strokes) == 1 and not np.ptp(turn):  # then only the separation matters
            _, distinct = np.unique(np.round(separations / reach, 9), axis=0, return_index=True)
            require_no_collision(strokes[0].turned(turn[0]), separations[distinct])
            return
        suspects = np.flatnonzero(~_walled_off(strokes, kinds[[i, j]], turn[[i, j]], separations))
        for n in suspects[np.argsort(np.linalg.norm(separations[suspects], axis=1))]:
            first, second = (strokes[kinds[each]].turned(turn[each]) for each in (i[n], j[n]))
            try:
                require_no_collision(first, separations[n : n + 1], second)
            except InputError as error:
                raise InputError(f"at positions {j[n]} and {i[n]}, {error}") from None

    reach = max(map(safe_distance, strokes))
    if len(roots) > 1:
        # The closest two first: in a heap of cilia, listing every close pair would take for ever.
        distances, nearest = KDTree(roots).query(roots, k=[2])
        i, j = np.array([[distances.argmin()], nearest[distances.argmin()]])
        require_pairs_apart(i, j, roots[i] - roots[j])
    require_pairs_apart(*pairs_within(roots, periods, reach))


def require_distinct(roots: Reals) -> None:
    order = np.lexsort(roots.T)
    repeated = np.flatnonzero(~np.diff(roots[order], axis=0).any(axis=1))
    if len(repeated):
        first, second = order[repeated[0] :][:2]
        raise InputError(
            "positions {} and {} are both ({:.6g}, {:.6g}), so their cilia collide; remove one of "
            "them".format(first, second, *roots[first])
        )


def pairs_within(roots: Reals, periods: Reals, reach: float) -> tuple[Integers, Integers, Reals]:
    """Each pair of roots i and j within `reach`, periodic images included, and i less j."""
    from scipy.spatial import KDTree

    tree, dual = KDTree(roots), np.linalg.pinv(periods)
    fractions, margins = roots @ dual, reach * np.linalg.norm(dual, axis=0)
    low, high = fractions.min(axis=0) - margins, fractions.max(axis=0) + margins
    i, j = tree.query_pairs(reach, output_type="ndarray").T
    found = [(i, j, roots[i] - roots[j])]
    for cell in product(*(range(-n, n + 1) for n in (high - low - margins).astype(int))):
        if cell > (0,) * len(cell):  # one of each opposite pair of images
            (near,) = np.nonzero(((low <= fractions + cell) & (fractions + cell <= high)).all(1))
            images = roots[near] + cell @ periods
            pairs = KDTree(images).sparse_distance_matrix(tree, reach, output_type="ndarray")
            found.append((near[pairs["i"]], pairs["j"], images[pairs["i"]] - roots[pairs["j"]]))
    first, second, separations = map(np.concatenate, zip(*found, strict=True))
    return first, second, separations


def require_no_collision(
    stroke: StrokeFunctions, separations: Reals, other: StrokeFunctions | None = None
) -> None:
    """Raise if `stroke`, rooted at any of `separations` (N, 2) from `other`, can touch it."""
    other = other or stroke
    if found := collision(stroke, separations, other):
        separation, complaint = found
        distance, safe = np.hypot(*separation), stroke.reach + other.reach
        ray = separation[None] / distance if distance else np.eye(1, 2)
        least = least_clear(lambda at: collision(stroke, at * ray, other), distance, safe)
        raise InputError(f"{complaint}; in that direction, use a spacing above {least:g}")


def collision(
    stroke: StrokeFunctions, separations: Reals, other: StrokeFunctions
) -> tuple[Reals, str] | None:
    """The shortest of `separations` at which the two can touch, and that in words."""
    safe, spheres = stroke.reach + other.reach, len(stroke.spheres.mean)
    diameter = max(stroke.thickness + other.thickness, _GRAZING * safe)
    distances = np.linalg.norm(separations, axis=-1)
    suspects = separations[np.argsort(distances)][: np.sum(distances <= safe)]
    kinds = np.indices((2, len(suspects)))[0]
    suspects = suspects[~_walled_off([stroke, other], kinds, 0.0 * kinds, suspects)]
    for rows in blocks(len(suspects), 128 * spheres):
        gaps = closest_approach(stroke, other, suspects[rows])
        if gaps.min() <= diameter:
            nearest = np.argmax(gaps <= diameter)
            x, y = separation = suspects[rows][nearest]
            return separation, (
                f"neighbouring {'beads' if spheres == 1 else 'cilia'} can collide: roots "
                f"({x:.4g}, {y:.4g}) apart bring them within {gaps[nearest]:.3g}, and their "
                f"diameter is {diameter:.3g}"
            )
    return None


def least_clear(collides: Callable[[float], object], refused: float, safe: float) -> float:
    """The least distance, to three digits, from which on nothing `collides` up to `safe`."""
    trials = np.linspace(1.001 * safe, refused, _TRIALS + 1)
    first = next((n for n in range(1, _TRIALS) if collides(trials[n])), _TRIALS)
    low, high = trials[first], trials[first - 1]
    while True:
        step = 10.0 ** (floor(log10(high)) - 2)
        middle = step * ceil((low + high) / (2 * step) - 0.5)
        if not low + 1e-6 * step < middle < high - 1e-6 * step:
            return float(f"{step * ceil(high / step - 1e-6):.3g}")
        low, high = (middle, high) if collides(middle) else (low, middle)


def closest_approach(first: StrokeFunctions, second: StrokeFunctions, separations: Reals) -> Reals:
    """The least distance between the spheres' centres, with `first` rooted at `separations`."""
    from scipy.spatial import KDTree

    (first_angles, moved), (second_angles, fixed) = first.sampled_spheres, second.sampled_spheres
    roots, rows = np.pad(separations, ((0, 0), (0, 1))), np.arange(len(separations))
    distances, nearest = KDTree(fixed).query(roots[:, None] + moved)
    best = distances.argmin(axis=1)
    i, m = divmod(best, len(first.spheres.mean))
    j, n = divmod(nearest[rows, best], len(second.spheres.mean))
    one, two, zoom = first_angles[i], second_angles[j], np.linspace(-2, 2, 9)
    for step in max(first_angles[1], second_angles[1]) / 2.0 ** np.arange(12):
        ones, twos = one[:, None] + step * zoom, two[:, None] + step * zoom
        here = roots[:, None] + first.spheres(ones)[rows, :, m]
        there = second.spheres(twos)[rows, :, n]
        distances = np.linalg.norm(here[:, :, None] - there[:, None], axis=-1)
        i, j = divmod(distances.reshape(len(rows), -1).argmin(axis=1), zoom.size)
        one, two = ones[rows, i], twos[rows, j]
    return distances.min(axis=(1, 2))


def _walled_off(
    strokes: Sequence[StrokeFunctions], kinds: Integers, turns: Reals, separations: Reals
) -> Booleans:
    """Which pairs have an upright plane between them, with room to spare.

    `kinds` and `turns` are (2, pairs). The first of a pair is at `separations` from the second.
    """
    directions = np.exp(1j * uniform_angles(_DIRECTIONS))
    extents = np.zeros((len(strokes), _DIRECTIONS))
    for kind in np.unique(kinds):
        stroke = strokes[kind]
        along = stroke.sampled_spheres[1][:, :2] @ np.array([directions.real, directions.imag])
        # The margin covers what lies between the sampled angles, and between the directions.
        margin = 0.02 * np.ptp(along, axis=0).max() + 0.01 * stroke.reach
        extents[kind] = along.max(axis=0) + stroke.thickness + margin
    apart = np.zeros(len(separations), bool)
    for rows in blocks(len(separations), 8 * len(_SLANTS)):
        gaps = separations[rows] @ (1, 1j)
        normals = np.angle(gaps)[:, None] + _SLANTS
        room = np.abs(gaps)[:, None] * np.cos(_SLANTS)
        for side, facing in enumerate((normals + np.pi, normals)):
            steps = np.rint((facing - turns[side, rows, None]) * (_DIRECTIONS / (2 * np.pi)))
            room -= extents[kinds[side, rows, None], steps.astype(int) % _DIRECTIONS]
        apart[rows] = room.max(axis=1) > 0
    return apart


class Obstacles(NamedTuple):
    """What `closest_spheres` knows of an array, with a row or an entry for each cilium."""

    roots: Reals
    thickness: Reals
    usual_reach: Reals
    pairs: Integers  # (K, 2): the cilia that can touch while both keep within their usual reach
    periods: Reals  # as rows, with zeros where the array does not repeat
    dual: Reals  # a separation times this matrix is in periods
    cells: Reals  # (K, 2): in periods, the images to try round the one that rounding finds

    @classmethod
    def of(
        cls,
        strokes: Sequence[StrokeFunctions],
        kinds: Integers,
        roots: Reals,
        periods: Reals,
        watched: Sequence[bool] | None = None,
    ) -> "Obstacles":
        """A pair is passed over unless the stroke of one is `watched`: by default, elastic."""
        thickness = np.array([each.thickness for each in strokes])[kinds]
        reach = _USUAL_STRAYING * np.array([each.reach for each in strokes])[kinds]
        counts = np.array(watched or [each.displacement is not None for each in strokes])[kinds]
        i, j, separations = pairs_within(roots, periods, 2 * reach.max())
        near = np.linalg.norm(separations, axis=1) <= reach[i] + reach[j]
        pairs = np.column_stack([i, j])[near & (i != j) & (counts[i] | counts[j])]
        short = np.zeros((2, 2))
        short[: len(periods)] = plane.reduced(periods)
        dual, cells = np.linalg.pinv(short).copy(), np.zeros((1, 2))
        # Rounding finds any image within half a box. In a smaller box, another may touch.
        if 4 * thickness.max() * np.linalg.norm(dual, axis=0).max() > 1:
            cells = np.array(list(product((-1.0, 0.0, 1.0), repeat=2)))
        return cls(roots.copy(), thickness, reach, pairs, short, dual, cells)


def closest_spheres(obstacles: Obstacles, first: Integers, centres: Reals) -> Closest:
    """The least distance of two cilia over that at which they touch, and which two they are.

    The spheres of cilium i are the columns first[i] to first[i + 1] of `centres`, measured from its
    root. Cilia that are far from touching may be passed over. This is compiled for a run.
    """
    closest = np.inf, 0, 0
    for n in range(len(obstacles.pairs)):
        i, j = obstacles.pairs[n, 0], obstacles.pairs[n, 1]
        closest = _closer(closest, obstacles, first, centres, i, j)
    for i in range(len(obstacles.roots)):
        room, has_strayed = obstacles.usual_reach[i] - obstacles.thickness[i], False
        for a in range(first[i], first[i + 1]):
            has_strayed |= centres[0, a] ** 2 + centres[1, a] ** 2 > room**2
        for j in range(len(obstacles.roots) if has_strayed else 0):  # it may meet any other
            if j != i:
                closest = _closer(closest, obstacles, first, centres, i, j)
    return closest


def _closer(
    closest: Closest, obstacles: Obstacles, first: Integers, centres: Reals, i: int, j: int
) -> Closest:
    """Cilium i and an image of j, if they are closer than the `closest` so far."""
    roots, thickness, _, _, periods, dual, cells = obstacles
    contact = thickness[i] + thickness[j]
    for a in range(first[i], first[i + 1]):
        for b in range(first[j], first[j + 1]):
            x = roots[i, 0] - roots[j, 0] + centres[0, a] - centres[0, b]
            y = roots[i, 1] - roots[j, 1] + centres[1, a] - centres[1, b]
            for k in range(len(cells)):
                m = cells[k, 0] + np.rint(x * dual[0, 0] + y * dual[1, 0])
                n = cells[k, 1] + np.rint(x * dual[0, 1] + y * dual[1, 1])
                dx = x - m * periods[0, 0] - n * periods[1, 0]
                dy = y - m * periods[0, 1] - n * periods[1, 1]
                distance = np.sqrt(dx**2 + dy**2 + (centres[2, a] - centres[2, b]) ** 2)
                if distance < closest[0] * contact:
                    closest = distance / contact, i, j
    return closest
