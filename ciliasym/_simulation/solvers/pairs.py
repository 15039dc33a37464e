"""Exact couplings of pairs of beads, each pair taken once.

Cilia are laid out along a line of slots, so that a whole class of pairs is "every slot with the
one `shift` further on": a loop over contiguous memory. On a lattice, the slots are its rows, with
a margin of periodic images or of empty sites. For arbitrary positions, every shift is taken.
"""

from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._base.chunks import stretches
from ciliasym._simulation.compiled.jit import CHUNK, inner, kernel
from ciliasym._simulation.compiled.lanes import LANES, load, store, whole_lanes
from ciliasym._simulation.solvers.beads import FLOW, LOAD, TX, TY, TZ, X, Y, Z
from ciliasym._simulation.solvers.grid import Grid
from ciliasym.generated.blake import blake_coupling_scalar

_coupling = inner(blake_coupling_scalar)
_SOURCE, _TARGET, _FELT, _CAUSED = range(TZ + 1, TZ + 5)  # rows of a band, after the geometry
_BAND_PAIRS = 2**17  # enough work to be worth handing to a thread
_MOST_BANDS = 64


class Pairs(NamedTuple):
    owners: Integers  # the cilium in each slot, or −1
    originals: Booleans  # whether a slot holds the cilium itself, and not an image
    shifts: Integers
    separations: Reals  # the root of a slot less that of its partner, for each shift
    bands: Integers  # low, start, stop, high: slots start to stop find partners in low to high


def no_pairs() -> Pairs:
    nothing = np.empty(0, np.int64)
    return Pairs(nothing, np.empty(0, bool), nothing, np.empty((0, 2)), nothing.reshape(0, 4))


def all_pairs(count: int) -> Pairs:
    """Every pair of cilia whose beads carry their own roots."""
    pieces = int(np.clip(count**2 // (2 * _BAND_PAIRS), 1, _MOST_BANDS))
    even_work = count * (1 - np.sqrt(np.linspace(1, 0, pieces + 1)))
    edges = whole_lanes(np.rint(even_work).astype(np.int64))
    bands = np.column_stack([edges[:-1], edges[:-1], edges[1:], np.full(pieces, count)])
    slots = np.arange(count)
    return Pairs(slots, np.ones(count, bool), slots[1:], np.zeros((count - 1, 2)), bands)


def near_pairs(grid: Grid, cells: Integers) -> Pairs:
    """The pairs of a grid that are ±`cells` apart."""
    shape = np.array(grid.shape)
    steps = (cells + shape // 2) % shape - shape // 2 if grid.periodic else cells
    present = (np.abs(steps) < shape).all(axis=1)
    if not present.any():
        return no_pairs()
    rightward = np.where(steps[:, 1:] < 0, -1, 1)
    steps, cells = (rightward * steps)[present], (rightward * cells)[present]

    rows, columns = np.abs(steps).max(axis=0)
    margins = (rows, rows + LANES), (0, columns)
    if grid.periodic:
        owners = np.pad(grid.owners(), margins, "wrap")
    else:
        owners = np.pad(grid.owners(), margins, constant_values=-1)
    originals = np.pad(grid.owners() >= 0, margins)
    width = owners.shape[1]
    shifts = steps @ (width, 1)

    length = whole_lanes(shape[0] * width - columns)
    longest = whole_lanes(max(8 * _BAND_PAIRS // len(shifts), 8 * rows * width))
    start, stop = rows * width + np.array(stretches(length, longest)).T
    bands = np.column_stack(
        [start + min(shifts.min(), 0), start, stop, stop + max(shifts.max(), 0)]
    )
    return Pairs(owners.ravel(), originals.ravel(), shifts, -cells @ grid.lattice.basis, bands)


@kernel
def band_flow(pairs: Pairs, state: Reals, band: int, flow: Reals) -> None:
    """Fill `flow` with what the pairs of one band add to each of its slots."""
    owners, originals, shifts, separations, bands = pairs
    low, count = bands[band, 0], len(flow)
    start, stop = bands[band, 1] - low, bands[band, 2] - low
    slots = np.empty((_CAUSED + 1, (count | 15) + 9))  # rows that do not compete for cache lines
    for i in range(count + LANES):
        owner = owners[low + i] if i < count else -1
        for row in range(TZ + 1):
            slots[row, i] = state[row, max(owner, 0)]
        slots[_SOURCE, i] = slots[_TARGET, i] = slots[_FELT, i] = slots[_CAUSED, i] = 0.0
        if owner < 0:
            slots[Z, i] *= 2 + i  # an empty slot holds an idle bead, out of the way of all others
        else:
            slots[_SOURCE, i] = state[LOAD, owner]
            slots[_TARGET, i] = state[LOAD, owner] if originals[low + i] else 0.0
    for first in range(start, stop, CHUNK):
        for n in range(len(shifts)):
            shift, x, y = shifts[n], separations[n, 0], separations[n, 1]
            for i in range(first, min(first + CHUNK, stop, count - shift), LANES):
                j = i + shift
                coupling = _coupling(
                    load(slots, X, i) - load(slots, X, j) + x,
                    load(slots, Y, i) - load(slots, Y, j) + y,
                    load(slots, Z, i),
                    load(slots, Z, j),
                    load(slots, TX, i),
                    load(slots, TY, i),
                    load(slots, TZ, i),
                    load(slots, TX, j),
                    load(slots, TY, j),
                    load(slots, TZ, j),
                )
                felt = load(slots, _FELT, i) + coupling * load(slots, _SOURCE, j)
                caused = load(slots, _CAUSED, j) + coupling * load(slots, _TARGET, i)
                store(felt, slots, _FELT, i)
                store(caused, slots, _CAUSED, j)
    for i in range(count):
        flow[i] = slots[_CAUSED, i] + (slots[_FELT, i] if originals[low + i] else 0.0)


@kernel
def add_band(owners: Integers, flow: Reals, state: Reals) -> None:
    """Hand the flow in some slots to the cilia that own them."""
    for i in range(len(flow)):
        if owners[i] >= 0:
            state[FLOW, owners[i]] += flow[i]
