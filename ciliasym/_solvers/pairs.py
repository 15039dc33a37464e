"""Which pairs of points are summed directly. Each pair is listed once, and acts both ways.

Pairs come in *runs*, in which the source steps through consecutive points, since such a loop can
use vector instructions. Runs come in blocks, which threads can take side by side.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import stretches
from ciliasym._solvers.grid import Grid

_BLOCK_COST = 2.5e5  # enough work to be worth handing to a thread
_MOST_BLOCKS = 64  # of all pairs, each of which has its own copy of most points
_SITES_IN_BLOCK, _MARGINS_IN_BLOCK = 2**11, 4  # of a lattice: to fit the cache, yet repay copying


class PairBlock(NamedTuple):
    """Copies of some points, and the runs among them.

    As a rule, a run pairs one target with each of its sources. On a lattice a point has too few
    near partners for that. So a `diagonal` run steps its target along with its source, and pairs
    every site with its neighbour on one side.
    """

    members: Integers  # the point of which each is a copy
    weights: Reals  # on each one's pairs: 1, or 0 at an empty site, or that of a chain's image
    roots: Reals  # (members, 2), or empty if the shifts say it all
    targets: Integers  # the members at which the runs begin
    runs: Integers  # [target, run]: the first source, and the member after the last
    shifts: Reals  # [run]: moves its sources along the wall
    diagonal: int = 0


def block_of_roots(
    counts: Integers,
    numbers: Integers,
    roots: Reals,
    targets: Integers,
    runs: Integers,
    weights: Reals | None = None,
) -> PairBlock:
    """The block of all the points of some roots, which `targets` and `runs` count.

    `numbers` says which roots of the array these are. `counts` has every root's number of points.
    """
    own = counts[numbers]
    after = np.cumsum(own)
    first = np.append(0, after).astype(np.uint32)  # compiled code is quickest with unsigned indices
    members = np.arange(first[-1]) + np.repeat(np.cumsum(counts)[numbers] - after, own)
    is_target = np.zeros(len(numbers), bool)
    is_target[targets] = True
    return PairBlock(
        members.astype(np.uint32),
        np.ones(len(members)) if weights is None else weights.repeat(own),
        roots.repeat(own, axis=0),
        np.flatnonzero(is_target.repeat(own)).astype(np.uint32),
        first[runs].repeat(own[targets], axis=0),
        np.zeros((runs.shape[1], 2)),
    )


def all_pairs(roots: Reals, counts: Integers, cost: float) -> list[PairBlock]:
    """Each root with every one before it. `cost` is that of them all."""
    # Measured from their middle, roots far from the origin lose no digits of the beat.
    roots, numbers = roots - roots.mean(axis=0), np.arange(len(roots))
    runs = np.column_stack([0 * numbers, numbers])[:, None]
    even_work = len(roots) * np.sqrt(np.linspace(0, 1, _block_count(cost) + 1))
    return [
        block_of_roots(counts, numbers[:stop], roots[:stop], numbers[start:stop], runs[start:stop])
        for start, stop in pairwise(np.unique(even_work.astype(int)))
    ]


def own_pairs(counts: Integers) -> list[PairBlock]:
    """Each point with those before it on the same root."""
    points, ones = np.arange(counts.sum()), np.ones(counts.sum(), int)
    runs = np.column_stack([np.repeat(np.cumsum(counts) - counts, counts), points])[:, None]
    return [block_of_roots(ones, points, np.zeros((len(points), 2)), points, runs)]


def image_pairs(
    roots: Reals, counts: Integers, shifts: Reals, weights: Reals, cost: float
) -> list[PairBlock]:
    """Each root with every root of the copies at `shifts` (K, 2), and so at their opposites too."""
    roots, numbers = roots - roots.mean(axis=0), np.arange(len(roots))
    copies = np.vstack(roots + np.vstack([np.zeros(2), shifts])[:, None])
    members, weights = np.resize(numbers, len(copies)), np.append(1, weights).repeat(len(roots))
    runs = np.tile((len(roots), len(copies)), (len(roots), 1, 1))
    return [
        block_of_roots(counts, members, copies, targets, runs[targets], weights)
        for targets in np.array_split(numbers, min(_block_count(cost), len(roots)))
    ]


def lattice_pairs(grid: Grid, cells: Integers, counts: Integers, cost: float) -> list[PairBlock]:
    """Each cilium of a grid with those that are ±`cells` away. All have as many points.

    The rows of the grid are laid end to end, with a margin of periodic images or of empty sites.
    A neighbour on one side is then always the same number of places further on.
    """
    if not len(cells := grid.spanning(cells)):
        return []
    shape, each = np.array(grid.shape), int(counts[0])
    steps = (cells + shape // 2) % shape - shape // 2 if grid.periodic else cells
    rightward = np.where(steps[:, 1:] < 0, -1, 1)  # so that one margin will do for the columns
    steps, shifts = rightward * steps, rightward * cells @ grid.lattice.basis
    rows, columns = np.abs(steps).max(axis=0)
    margins, width = ((rows, rows + 1), (0, columns)), shape[1] + columns
    cilium_at = grid.cilium_at()
    targets = sources = np.pad(cilium_at, margins, constant_values=-1).ravel()
    if grid.periodic:
        sources = np.pad(cilium_at, margins, "wrap").ravel()
    further = steps @ (width, 1)

    length = shape[0] * width - columns
    longest = max(_SITES_IN_BLOCK // each, _MARGINS_IN_BLOCK * np.ptp(further))
    found = []
    for start, stop in stretches(length, min(-(-length // _block_count(cost)), longest)):
        start, stop = start + rows * width, stop + rows * width
        cilia = np.append(
            targets[start:stop], sources[start + further.min() : stop + further.max()]
        )
        # Each point of a cilium gets such a line of its own.
        members = (each * cilia.clip(0) + np.arange(each)[:, None]).ravel()
        lines = len(cilia) * np.arange(each)
        firsts = np.add.outer(lines, stop - start + further - further.min()).ravel()
        found.append(
            PairBlock(
                members=members.astype(np.uint32),
                weights=np.tile(cilia >= 0, each),
                roots=np.empty((0, 2)),
                targets=lines.astype(np.uint32),
                runs=np.tile(firsts[:, None] + (0, stop - start), (each, 1, 1)).astype(np.uint32),
                shifts=np.tile(shifts, (each, 1)),
                diagonal=1,
            )
        )
    return found


def lattice_work(grid: Grid, cells: Integers) -> float:
    """How many pairs of sites `lattice_pairs` takes, with those in its margin."""
    cells = grid.spanning(cells)
    margin = min(np.abs(cells[:, 1]).max(initial=0), grid.shape[1] // (2 if grid.periodic else 1))
    # A run takes a while to start, and each site is copied twice, which costs about two pairs.
    return (grid.shape[0] * (grid.shape[1] + margin) + 16) * (len(cells) + 2.0 * bool(len(cells)))


def _block_count(cost: float) -> int:
    """Into how many blocks so much work is cut: a number that two or four threads share evenly."""
    count = int(np.clip(cost // _BLOCK_COST, 1, _MOST_BLOCKS))
    return count if count <= 2 else count + -count % 4
