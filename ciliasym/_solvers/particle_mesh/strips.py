"""Which roots may have points near each other.

The roots and their nearby periodic images are sorted into strips, and along each strip. The
partners of a root are then one run in its own strip, and one in each of the next few.
"""

from itertools import pairwise

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._solvers.pairs import PairBlock, block_of_roots
from ciliasym._solvers.slab import Slab, frame_along

_STRIPS_PER_RADIUS, _POINTS_PER_RUN = 6, 64  # the most, and the fewest that are wanted
_PAIRS_IN_BLOCK, _MOST_BLOCKS = 2**16, 128


def near_pairs(
    slab: Slab, counts: Integers, cutoff: float, most_blocks: int = _MOST_BLOCKS
) -> list[PairBlock]:
    """All pairs of roots whose points can come within `cutoff` along the wall, and some more."""
    radius, frame = cutoff + 2 * slab.reach, frame_along(slab.axes[0])
    height = _strip_height(slab, radius)
    members, original, along, across, strips = _with_images(slab, frame, radius, height)
    order = np.lexsort((along, strips))
    members, along, across, strips = (each[order] for each in (members, along, across, strips))
    roots, targets = np.column_stack([along, across]) @ frame, np.flatnonzero(original[order])

    stride = 2 * (np.abs(along).max() + 2 * radius)  # so that one number orders all the strips
    keys = stride * strips + along
    along, across, strips = along[targets], across[targets], strips[targets]
    runs = np.empty((len(targets), int(radius / height) + 2, 2), np.uint32)
    for ahead in range(runs.shape[1]):
        gap = np.clip((strips + ahead) * height - across, 0, radius)
        half, middle = np.sqrt(radius**2 - gap**2), stride * (strips + ahead) + along
        runs[:, ahead] = keys.searchsorted([middle - half, middle + half]).T
    runs[:, 0, 0] = targets + 1

    work = np.cumsum(slab.points**2 * np.ptp(runs, axis=2).sum(axis=1))
    count = int(np.clip(work[-1] // _PAIRS_IN_BLOCK, 1, most_blocks))
    starts = np.unique(work.searchsorted(work[-1] * np.arange(count) / count))
    found = []
    for start, stop in pairwise([*starts, len(runs)]):
        low, high = int(targets[start]), runs[start:stop].max()
        own = targets[start:stop] - low, runs[start:stop] - low
        found.append(block_of_roots(counts, members[low:high], roots[low:high], *own))
    return found


def _strip_height(slab: Slab, radius: float) -> float:
    """Narrow strips follow the circle of partners closely, but make short runs."""
    area = float(np.maximum(slab.lengths, [0, radius * (slab.periodic_axes < 2)]).prod())
    in_square = 2 * radius**2 * len(slab.roots) * slab.points / max(area, 1e-9 * radius**2)
    height = radius / float(np.clip(in_square / _POINTS_PER_RUN, 1, _STRIPS_PER_RADIUS))
    if slab.periodic_axes < 2:
        return height
    # Whole strips fill the box, so that of two roots the same one is ahead in every image.
    rise = abs(np.linalg.det(slab.periods)) / slab.lengths[0]
    return float(rise / np.ceil(rise / height))


def _with_images(slab: Slab, frame: Reals, radius: float, height: float) -> list[np.ndarray]:
    """For each root or image: its root, whether it is the root itself, its place and strip."""
    along, across = frame @ slab.offsets.T
    across = across - across.min()
    members, period = np.arange(len(along)), slab.lengths[0]
    if not slab.periodic_axes:
        return [members, np.ones(len(members), bool), along, across, (across / height).astype(int)]
    skew, rise, rows = 0.0, 0.0, np.zeros(1, int)
    if slab.periodic_axes == 2:
        second = frame @ slab.axes[1] * slab.lengths[1]
        skew, rise = second * np.sign(second[1])
        turns, across = np.divmod(across, rise)
        along, rows = along - turns * skew, np.arange(int(radius / rise) + 2)
    reach = int(radius / period) + 1
    row, column, members = (
        index.ravel()
        for index in np.meshgrid(rows, np.arange(-reach, reach + 1), members, indexing="ij")
    )
    along = (along[members] + row * skew) % period + column * period
    strips, per_box = (across / height).astype(int), round(rise / height)
    strips = (np.minimum(strips, per_box - 1) if rise else strips)[members] + row * per_box
    across = across[members] + row * rise
    kept = (np.abs(along - period / 2) <= period / 2 + radius) & (
        (row == 0) | (across <= rise + radius)
    )
    return [v[kept] for v in (members, (row == 0) & (column == 0), along, across, strips)]
