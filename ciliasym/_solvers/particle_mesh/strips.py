"""Which points may be near each other, from the roots alone.

The cilia and their nearby images are sorted into strips, and along each strip. The partners of a
cilium are then one run of slots in its own strip and in each of the next few, so every pair is
met once, in contiguous memory.
"""

from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.lanes import LANES
from ciliasym._solvers.particle_mesh.region import Slab, frame_along

_STRIPS_PER_RADIUS, _POINTS_PER_RUN = 6, 8 * LANES
_BAND_PAIRS, _MOST_BANDS = 2**17, 32  # enough work to be worth handing to a thread


class Strips(NamedTuple):
    owners: Integers  # the point in each slot, or −1 in the idle slots that end a strip
    roots: Reals  # (slots, 2)
    firsts: Integers  # the first slot of each cilium that is not an image, in order
    runs: Integers  # [cilium, strip]: the start and stop of the slots of its partners
    bands: Integers  # start, stop, high: those cilia find their partners below the slot `high`


def strips_of(slab: Slab, cutoff: float) -> Strips:
    radius, frame = cutoff + 2 * slab.reach, frame_along(slab.axes[0])
    height = _strip_height(slab, radius)
    cilia, original, along, across, strips = _with_images(slab, frame, radius, height)
    stride = 2 * (np.abs(along).max() + 2 * radius)
    order = np.lexsort((along, strips))
    cilia, original, along, across, strips = (
        values[order] for values in (cilia, original, along, across, strips)
    )

    firsts = slab.points * np.arange(len(cilia)) + LANES * strips
    slots = np.add.outer(firsts, np.arange(slab.points))
    owners = np.full(slots.max() + 1 + LANES, -1)
    owners[slots] = np.add.outer(slab.points * cilia, np.arange(slab.points))
    roots = np.tile(stride * frame[0], (len(owners), 1))
    roots[slots] = (np.column_stack([along, across]) @ frame)[:, None]

    keys = stride * strips + along
    firsts, along, across, strips = (v[original] for v in (firsts, along, across, strips))
    runs = np.empty((len(firsts), int(radius / height) + 2, 2), np.int32)
    for ahead in range(runs.shape[1]):
        gap = np.clip((strips + ahead) * height - across, 0, radius)
        half, middle = np.sqrt(radius**2 - gap**2), stride * (strips + ahead) + along
        for end, edge in enumerate((middle - half, middle + half)):
            runs[:, ahead, end] = slab.points * keys.searchsorted(edge) + LANES * (strips + ahead)
    runs[:, 0, 0] = firsts + slab.points
    return Strips(owners, roots, firsts, runs, _bands(runs, slab.points, len(owners)))


def _strip_height(slab: Slab, radius: float) -> float:
    """Narrow strips follow the circle of partners closely, but leave lanes idle."""
    area = float(np.maximum(slab.lengths, [0, radius * (slab.periodic_axes < 2)]).prod())
    in_square = 2 * radius**2 * len(slab.roots) * slab.points / max(area, 1e-9 * radius**2)
    height = radius / float(np.clip(in_square / _POINTS_PER_RUN, 1, _STRIPS_PER_RADIUS))
    if slab.periodic_axes < 2:
        return height
    # Whole strips fill the box, so that of two cilia the same one is ahead in every image.
    rise = abs(np.linalg.det(slab.periods)) / slab.lengths[0]
    return float(rise / np.ceil(rise / height))


def _with_images(slab: Slab, frame: Reals, radius: float, height: float) -> list[np.ndarray]:
    """For each root or image: its cilium, whether it is the root, its place, and its strip."""
    along, across = frame @ slab.offsets.T
    across = across - across.min()
    cilia, period = np.arange(len(along)), slab.lengths[0]
    if not slab.periodic_axes:
        return [cilia, np.ones(len(cilia), bool), along, across, (across / height).astype(int)]
    skew, rise, rows = 0.0, 0.0, np.zeros(1, int)
    if slab.periodic_axes == 2:
        second = frame @ slab.axes[1] * slab.lengths[1]
        skew, rise = second * np.sign(second[1])
        turns, across = np.divmod(across, rise)
        along, rows = along - turns * skew, np.arange(int(radius / rise) + 2)
    reach = int(radius / period) + 1
    row, column, cilia = (
        index.ravel()
        for index in np.meshgrid(rows, np.arange(-reach, reach + 1), cilia, indexing="ij")
    )
    along = (along[cilia] + row * skew) % period + column * period
    strips, per_box = (across / height).astype(int), round(rise / height)
    strips = (np.minimum(strips, per_box - 1) if rise else strips)[cilia] + row * per_box
    across = across[cilia] + row * rise
    kept = (np.abs(along - period / 2) <= period / 2 + radius) & (
        (row == 0) | (across <= rise + radius)
    )
    return [v[kept] for v in (cilia, (row == 0) & (column == 0), along, across, strips)]


def _bands(runs: Integers, points: int, slots: int) -> Integers:
    work = np.cumsum(points * np.maximum(runs[..., 1] - runs[..., 0], 0).sum(axis=1))
    count = int(np.clip(work[-1] // _BAND_PAIRS, 1, _MOST_BANDS))
    starts = np.unique(work.searchsorted(work[-1] * np.arange(count) / count))
    highs = np.maximum.reduceat(runs.max(axis=(1, 2)), starts) + LANES
    return np.column_stack([starts, [*starts[1:], len(runs)], np.minimum(highs, slots)])
