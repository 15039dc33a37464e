"""Which pairs of cilia are summed directly, each pair taken once.

Cilia are laid out along a line of slots, so that a whole class of pairs is "every slot with the
one `shift` further on": a loop over contiguous memory. On a lattice, the slots are its rows, with
a margin of periodic images or of empty sites. For arbitrary positions, every shift is taken.
"""

from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.lanes import LANES, whole_lanes
from ciliasym._solvers.grid import Grid

_BAND_COST = 5e5  # enough work to be worth handing to a thread
_MOST_BANDS = 64
_MARGINS_PER_BAND = 16  # a band places its margins again, so it is far longer than they are
_SHORTEST_BAND = 2**12


class Pairs(NamedTuple):
    owners: Integers  # the cilium in each slot, or −1
    originals: Reals  # 1 where a slot holds the cilium itself, and 0 for an image or for none
    shifts: Integers
    separations: Reals  # the root of a slot less that of its partner, for each shift
    bands: Integers  # low, start, stop, high: slots start to stop find partners in low to high


def all_pairs(count: int, cost: float) -> Pairs:
    """Every pair of cilia that carry their own roots. `cost` is that of them all."""
    pieces = int(np.clip(cost // _BAND_COST, 1, _MOST_BANDS))
    even_work = count * (1 - np.sqrt(np.linspace(1, 0, _even(pieces) + 1)))
    edges = np.unique(whole_lanes(np.rint(even_work).astype(np.int64)))
    bands = np.column_stack([edges[:-1], edges[:-1], edges[1:], np.full(len(edges) - 1, count)])
    owners = np.pad(np.arange(count), (0, LANES), constant_values=-1)
    return Pairs(owners, 1.0 * (owners >= 0), owners[1:count], np.zeros((count - 1, 2)), bands)


def near_pairs(grid: Grid, cells: Integers, pair_cost: float) -> Pairs | None:
    """The pairs of a grid that are ±`cells` apart, if there are any."""
    shape = np.array(grid.shape)
    steps = (cells + shape // 2) % shape - shape // 2 if grid.periodic else cells
    present = (np.abs(steps) < shape).all(axis=1)
    if not present.any():
        return None
    rightward = np.where(steps[:, 1:] < 0, -1, 1)
    steps, cells = (rightward * steps)[present], (rightward * cells)[present]

    rows, columns = np.abs(steps).max(axis=0)
    width = shape[1] + columns
    margins = (rows, rows + 1 + 2 * LANES // width), (0, columns)
    if grid.periodic:
        owners = np.pad(grid.owners(), margins, "wrap")
    else:
        owners = np.pad(grid.owners(), margins, constant_values=-1)
    originals = np.pad(1.0 * (grid.owners() >= 0), margins)
    shifts = steps @ (width, 1)

    length, slot_cost = shape[0] * width - columns, pair_cost * len(shifts)
    longest = max(_MARGINS_PER_BAND * (rows * width + columns), _SHORTEST_BAND)
    pieces = _even(int(length // min(max(4 * _BAND_COST / slot_cost, 16 * LANES), longest)) or 1)
    edges = np.unique(whole_lanes(np.arange(pieces + 1) * length // pieces))
    start, stop = rows * width + edges[:-1], rows * width + edges[1:]
    bands = np.column_stack(
        [start + min(shifts.min(), 0), start, stop, stop + max(shifts.max(), 0)]
    )
    return Pairs(owners.ravel(), originals.ravel(), shifts, -cells @ grid.lattice.basis, bands)


def _even(pieces: int) -> int:
    """A number of pieces that two or four threads share evenly."""
    return pieces if pieces <= 2 else pieces + -pieces % 4
