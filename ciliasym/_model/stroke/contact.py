"""Refuse cilia that stand so close that they can touch."""

from collections.abc import Callable
from math import ceil, floor, log10

import numpy as np

from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions

_GRAZING = 1e-4  # of the reach: points with no thickness that come this near are taken to meet
_MOST_SAMPLES = 4096
_TRIALS = 12  # distances that are tried before bisecting


def safe_distance(stroke: StrokeFunctions) -> float:
    """Roots further apart than this cannot bring two such cilia into contact."""
    return 2 * stroke.reach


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
    safe = stroke.reach + other.reach
    diameter = max(stroke.thickness + other.thickness, _GRAZING * safe)
    distances = np.linalg.norm(separations, axis=-1)
    suspects = separations[np.argsort(distances)][: np.sum(distances <= safe)]
    for rows in blocks(len(suspects), 128 * len(stroke.spheres.mean)):
        batch = suspects[rows]
        batch = batch[~_kept_apart(stroke.spheres, other.spheres, batch, diameter)]
        gaps = closest_approach(stroke.spheres, other.spheres, batch)
        if gaps.min(initial=np.inf) <= diameter:
            nearest = np.argmax(gaps <= diameter)
            x, y = batch[nearest]
            bodies = "beads" if len(stroke.spheres.mean) == 1 else "cilia"
            return batch[nearest], (
                f"neighbouring {bodies} can collide: roots ({x:.4g}, {y:.4g}) apart bring "
                f"them within {gaps[nearest]:.3g}, and their diameter is {diameter:.3g}"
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


def closest_approach(first: Series, second: Series, separations: Reals) -> Reals:
    """The least distance between two bodies, the first rooted at `separations` from the second."""
    from scipy.spatial import KDTree

    if not len(separations):
        return np.empty(0)
    (first_angles, moved), (second_angles, fixed) = _sampled(first), _sampled(second)
    roots, rows = np.pad(separations, ((0, 0), (0, 1))), np.arange(len(separations))
    distances, nearest = KDTree(fixed).query(roots[:, None] + moved)
    best = distances.argmin(axis=1)
    i, m = divmod(best, len(first.mean))
    j, n = divmod(nearest[rows, best], len(second.mean))
    one, two, zoom = first_angles[i], second_angles[j], np.linspace(-2, 2, 9)
    for step in max(first_angles[1], second_angles[1]) / 2.0 ** np.arange(12):
        ones, twos = one[:, None] + step * zoom, two[:, None] + step * zoom
        here, there = roots[:, None] + first(ones)[rows, :, m], second(twos)[rows, :, n]
        distances = np.linalg.norm(here[:, :, None] - there[:, None], axis=-1)
        i, j = divmod(distances.reshape(len(rows), -1).argmin(axis=1), zoom.size)
        one, two = ones[rows, i], twos[rows, j]
    return distances.min(axis=(1, 2))


def _sampled(body: Series) -> tuple[Reals, Reals]:
    count = min(96 * max(body.order, 1), 512, max(64, _MOST_SAMPLES // len(body.mean)))
    angles = uniform_angles(count)
    return angles, body(angles).reshape(-1, 3)


def _kept_apart(first: Series, second: Series, separations: Reals, diameter: float) -> Booleans:
    """Which pairs have an upright slab of this thickness between them, with room to spare."""
    directions = uniform_angles(32)
    normals = np.array([np.cos(directions), np.sin(directions)])
    moved, fixed = (_sampled(body)[1][:, :2] @ normals for body in (first, second))
    margin = 0.02 * (np.ptp(moved, axis=0).max() + np.ptp(fixed, axis=0).max())
    slabs = separations @ normals + moved.min(axis=0) - fixed.max(axis=0)
    return slabs.max(axis=1) > diameter + margin
