"""Pairs whose tensors are kept in single precision, for many rough flows at the same places."""

from functools import lru_cache, partial

import numpy as np

from ciliasym._base.arrays import Reals, leading
from ciliasym._jit.compiling import unsigned
from ciliasym._jit.program import Loop, Program, Stage
from ciliasym._model.fluid import Green
from ciliasym._solvers.direct import (
    clear,
    collect,
    fill_taper,
    gathered,
    times,
    transposed,
    with_overlap,
)
from ciliasym._solvers.interface import Points, Sources
from ciliasym._solvers.pairs import PairBlock

STORED_SHARE = 0.25  # of the cost of a pair that is found afresh
_MOST_PAIRS = 2**23  # which take half a gigabyte, with those that are listed and not near


def is_stored(sources: Sources, neighbours: float) -> bool:
    """Whether the pairs are kept, where each root has so many others near it."""
    fits = sources.counts.sum() * sources.points * neighbours / 2 <= _MOST_PAIRS
    return bool(fits and sources.rough and sources.overlapping and not sources.green.reflection)


def stored_stages(
    sources: Sources, pairs: list[PairBlock], points: Points, taper: Reals | None = None
) -> list[Stage]:
    """As `pair_stages`, for spheres that stay where they are now. No block may have shifts."""
    numbers = np.array(sources.green.parameters, float), np.empty(0) if taper is None else taper
    storing, summing, collecting = [], [], [partial(clear, points.flow)]
    for block in pairs:
        tensors = np.empty((9, np.ptp(block.runs, axis=2).sum()), np.float32)
        u = np.empty((3, len(block.members)))
        storing.append([partial(_storing_kernel(sources.green), block, points, *numbers, tensors)])
        summing.append([partial(_sum_stored, block, points, tensors, u)])
        collecting.append(partial(collect, block, u, points.flow))
    Program([storing], threaded=len(pairs) > 1).run()
    return [summing, [collecting]]


@lru_cache(maxsize=16)
def _storing_kernel(green: Green) -> Loop:
    tensor, parameter_count = with_overlap(green.tensor_scalar), len(green.parameters)

    def store(block: PairBlock, points: Points, parameters: Reals, taper: Reals, g: Reals) -> None:
        x, y, z, _, _, _ = gathered(block, points)
        fluid, shares, at = leading(parameters, parameter_count), np.ones((3, len(x))), 0
        entries = np.empty(9 * len(x))  # stores to one array let the loop use vectors
        for n in range(len(block.targets)):
            for run in range(len(block.shifts)):
                i, start, stop = block.targets[n], block.runs[n, run, 0], block.runs[n, run, 1]
                if len(taper):
                    fill_taper(taper, x[i], y[i], x, y, (start, stop), shares)
                for j in range(start, stop):
                    found = tensor(x[i] - x[j], y[i] - y[j], z[i], z[j], *fluid)
                    for c in range(9):
                        entries[unsigned(9 * j + c)] = shares[0, j] * found[c]
                for c in range(9):
                    for j in range(start, stop):
                        g[c, unsigned(at + np.int64(j) - start)] = entries[unsigned(9 * j + c)]
                at += np.int64(stop) - start

    return Loop(store, reorder_sums=True)


def _sum_pairs(block: PairBlock, points: Points, g: Reals, u: Reals) -> None:
    _, _, _, fx, fy, fz = gathered(block, points)
    u[:], at = 0.0, 0
    for n in range(len(block.targets)):
        i, ux, uy, uz = block.targets[n], 0.0, 0.0, 0.0
        fi = fx[i], fy[i], fz[i]
        for run in range(len(block.shifts)):
            start, stop = block.runs[n, run, 0], block.runs[n, run, 1]
            shift = at - np.int64(start)
            for j in range(start, stop):
                p = unsigned(shift + np.int64(j))
                kept = (
                    g[0, p],
                    g[1, p],
                    g[2, p],
                    g[3, p],
                    g[4, p],
                    g[5, p],
                    g[6, p],
                    g[7, p],
                    g[8, p],
                )
                ui, uj = times(kept, (fx[j], fy[j], fz[j])), times(transposed(kept), fi)
                ux, uy, uz = ux + ui[0], uy + ui[1], uz + ui[2]
                for c in range(3):
                    u[c, j] += uj[c]
            at += np.int64(stop) - start
        u[0, i], u[1, i], u[2, i] = u[0, i] + ux, u[1, i] + uy, u[2, i] + uz


_sum_stored = Loop(_sum_pairs, reorder_sums=True)
