"""The flow of point forces, summed pair by pair. Every solver takes its near pairs from here.

A force f_j at one point moves another at u_i = G(x_i − x_j, y_i − y_j, z_i, z_j)·f_j, where G is
the fluid's Green's function. pairs.py lists the pairs.
"""

from functools import lru_cache, partial
from typing import Any

import numpy as np

from ciliasym._base.arrays import Reals, leading
from ciliasym._base.chunks import blocks
from ciliasym._jit.compiling import unsigned
from ciliasym._jit.program import Loop, Stage
from ciliasym._model.filament.chain import COINCIDENT
from ciliasym._model.fluid import Green
from ciliasym._solvers.interface import Points, Sources
from ciliasym._solvers.pairs import PairBlock
from ciliasym._solvers.reflection import (
    NEARNESS,
    NO_REFLECTION,
    RECORD,
    Reflection,
    reflect,
    reflection_work,
    scalars_of,
)
from ciliasym.generated.filament import overlap_tensor_scalar
from ciliasym.generated.modes import coupling_scalar, tensor_scalar

# The cost of two point forces above a wall that act on each other.
_ALONG_FORCES_COST, _VELOCITIES_COST = 3.8, 5.6
_REFLECTION_COST, _LOOK_UP_COST = 6.0, 30.0  # what a fluid's reflection adds, and its table
_RUN_COST = 8.0  # in pairs: that of starting a run, and of its last few, which fill no vector


@lru_cache(maxsize=64)
def _pair_kernel(
    green: Green,
    along_forces: bool,
    diagonal: bool,
    tapered: bool,
    reflecting: bool,
    overlapping: bool = False,
) -> Loop:
    """The sum over one block of pairs, with the fluid's formulas and these options compiled in.

    `Points` explains `along_forces`, and `PairBlock` explains `diagonal`. Pairs are `tapered` if a
    mesh takes part of their flow. If the fluid is `reflecting`, a table adds to its formulas.
    `Sources` explains `overlapping`.
    """
    tensor, coupling = green.tensor_scalar, green.coupling_scalar
    if overlapping:
        tensor = with_overlap(tensor)
    reciprocal, parameter_count = green.reciprocal, len(green.parameters)
    components = 1 if along_forces else 3

    def both_ways(dx: float, dy: float, zi: float, zj: float, fi: Any, fj: Any, fluid: Any) -> Any:
        """The flow at point i from point j, and that at j from i."""
        if along_forces:  # by reciprocity, f_i·u_i and f_j·u_j are the same number
            power = coupling(dx, dy, zi, zj, *fi, *fj, *fluid)
            return (power, 0.0, 0.0), (power, 0.0, 0.0)
        g = tensor(dx, dy, zi, zj, *fluid)
        back = transposed(g) if reciprocal else tensor(-dx, -dy, zj, zi, *fluid)
        return times(g, fj), times(back, fi)

    def reflected(dx: float, dy: float, five: Any, fi: Any, fj: Any) -> Any:
        """The same from the five scalars of a reflection, which is always reciprocal."""
        if along_forces:
            power = coupling_scalar(dx, dy, *five, *fi, *fj)
            return (power, 0.0, 0.0), (power, 0.0, 0.0)
        g = tensor_scalar(dx, dy, *five)
        return times(g, fj), times(transposed(g), fi)

    def sum_pairs(
        block: PairBlock,
        points: Points,
        parameters: Reals,
        taper: Reals,
        table: Reflection,
        u: Reals,
    ) -> None:
        x, y, z, fx, fy, fz = gathered(block, points)
        fluid, shares = leading(parameters, parameter_count), np.empty((3, len(x) * tapered))
        u[:] = 0.0
        if reflecting:
            work, gap, least = reflection_work(table, z), table.scales[0], table.scales[1]
            records, rise = work.records, table.scales[4]
        for n in range(len(block.targets)):
            for run in range(len(block.shifts)):
                target, start, stop = block.targets[n], block.runs[n, run, 0], block.runs[n, run, 1]
                shift_x, shift_y = block.shifts[run, 0], block.shifts[run, 1]
                if tapered:
                    fill_taper(taper, x[target], y[target], x, y, (start, stop), shares)
                if reflecting:  # looking up takes no vector instructions, so it has its own loop
                    for j in range(start, stop):
                        i = target + (unsigned(j) - start) if diagonal else target
                        square = (x[i] - x[j] - shift_x) ** 2 + (y[i] - y[j] - shift_y) ** 2
                        records[unsigned(RECORD * j + NEARNESS)] = gap / np.sqrt(
                            square + rise * rise
                        )
                        if diagonal:
                            reflect(table, work, i, j, j + 1)
                    if not diagonal:
                        reflect(table, work, target, start, stop)
                total = 0.0, 0.0, 0.0
                for j in range(start, stop):
                    i = target + (unsigned(j) - start) if diagonal else target
                    dx, dy = x[i] - shift_x - x[j], y[i] - shift_y - y[j]
                    fi, fj = (fx[i], fy[i], fz[i]), (fx[j], fy[j], fz[j])
                    ui, uj = both_ways(dx, dy, z[i], z[j], fi, fj, fluid)
                    if reflecting:
                        five, near = scalars_of(records, i, j, dx * dx + dy * dy, gap, least)
                        vi, vj = reflected(dx, dy, five, fi, fj)
                        ui, uj = _plus(near, ui, vi), _plus(near, uj, vj)
                    w = shares[0, j] if tapered else 1.0
                    total = total[0] + w * ui[0], total[1] + w * ui[1], total[2] + w * ui[2]
                    for c in range(components):
                        u[c, j] += w * uj[c]
                        if diagonal:
                            u[c, i] += w * ui[c]
                for c in range(0 if diagonal else components):
                    u[c, target] += total[c]

    return Loop(sum_pairs, reorder_sums=True)


def with_overlap(tensor: Any) -> Any:
    """`between_spheres` for single numbers."""

    def between(x: float, y: float, z: float, z0: float, *fluid: float) -> Any:
        radius = fluid[0]
        least = COINCIDENT * radius
        x = least if x * x + y * y + (z - z0) ** 2 < least * least else x
        g, h = tensor(x, y, z, z0, *fluid), overlap_tensor_scalar(x, y, z - z0, radius)
        return (*_plus(1.0, g[:3], h[:3]), *_plus(1.0, g[3:6], h[3:6]), *_plus(1.0, g[6:], h[6:]))

    return between


def times(g: tuple[float, ...], f: tuple[float, ...]) -> tuple[float, float, float]:
    return (
        g[0] * f[0] + g[1] * f[1] + g[2] * f[2],
        g[3] * f[0] + g[4] * f[1] + g[5] * f[2],
        g[6] * f[0] + g[7] * f[1] + g[8] * f[2],
    )


def _plus(scale: float, a: tuple[float, ...], b: tuple[float, ...]) -> tuple[float, float, float]:
    return scale * a[0] + b[0], scale * a[1] + b[1], scale * a[2] + b[2]


def transposed(g: tuple[float, ...]) -> tuple[float, ...]:
    return g[0], g[3], g[6], g[1], g[4], g[7], g[2], g[5], g[8]


def gathered(block: PairBlock, points: Points) -> tuple[Reals, ...]:
    """The places and the forces of a block's members, with a row for each component."""
    rows, places, forces = np.empty((6, len(block.members))), points.places, points.forces
    for n in range(len(block.members)):
        point, weight = block.members[n], block.weights[n]
        for axis in range(3):
            rows[axis, n], rows[3 + axis, n] = places[axis, point], weight * forces[axis, point]
    for n in range(len(block.roots)):
        rows[0, n] += block.roots[n, 0]
        rows[1, n] += block.roots[n, 1]
    return rows[0], rows[1], rows[2], rows[3], rows[4], rows[5]


def fill_taper(
    taper: Reals, xi: float, yi: float, x: Reals, y: Reals, run: Any, work: Reals
) -> None:
    """Fill `work[0]` with the share of each pair of a run that the mesh leaves to this sum.

    `Step.taper` explains the numbers. The polynomial has its own loops, as its degree varies.
    """
    share, t, square = work[0], work[1], work[2]
    for j in range(*run):
        across = (np.sqrt((xi - x[j]) ** 2 + (yi - y[j]) ** 2) - taper[0]) * taper[1]
        t[j] = 1.0 if across > 1.0 else -1.0 if across < -1.0 else across
        share[j], square[j] = 0.0, 2 * t[j] ** 2 - 1
    for power in range(2, len(taper), 4):
        a, b, c, d = taper[power], taper[power + 1], taper[power + 2], taper[power + 3]
        for j in range(*run):
            s = square[j]
            share[j] = (((share[j] * s + a) * s + b) * s + c) * s + d
    for j in range(*run):
        share[j] = 0.5 - t[j] * share[j]


@Loop
def collect(block: PairBlock, u: Reals, flow: Reals) -> None:
    """Add the flow in a block to the points of which it holds copies."""
    along_forces = len(u) == 1  # then u holds f·u, in which the force brought in the weight
    for c in range(len(u)):
        for n in range(len(block.members)):
            flow[c, block.members[n]] += u[c, n] * (1.0 if along_forces else block.weights[n])


@Loop
def clear(flow: Reals) -> None:
    flow[:] = 0.0


def _sum_pairs_by_numpy(green: Green, block: PairBlock, points: Points, u: Reals) -> None:
    """The same sum for a user's tensor that holds more than arithmetic, or that loses digits."""
    x, y, z, *forces = gathered(block, points)
    starts, stops = block.runs.reshape(-1, 2).T.astype(int)
    u[:] = 0.0
    for some in blocks(len(starts), 16 * (stops - starts).max()):
        lengths = stops[some] - starts[some]
        n, run = np.divmod(np.arange(some.start, some.stop).repeat(lengths), len(block.shifts))
        along = np.arange(len(n)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        i, j = block.targets[n] + block.diagonal * along, block.runs[n, run, 0] + along
        real = block.weights[i] * block.weights[j] != 0
        i, j, run = i[real], j[real], run[real]
        dx, dy = np.array([x[i] - x[j], y[i] - y[j]]) - block.shifts[run].T
        for sign, target, source in (1, i, j), (-1, j, i):
            pushing = (each[source] for each in forces)
            np.add.at(u.T, target, green.flow(sign * dx, sign * dy, z[target], z[source], *pushing))


def pair_stages(
    sources: Sources,
    pairs: list[PairBlock],
    points: Points,
    taper: Reals | None = None,
    reflection: Reflection = NO_REFLECTION,
) -> list[Stage]:
    """The stages that set the flow of `points` to the fluid's closed form plus `reflection`."""
    green, along_forces = sources.green.closed_form, len(points.flow) == 1
    numbers = np.array(green.parameters, float), np.empty(0) if taper is None else taper
    summing, collecting = [], [partial(clear, points.flow)]
    for block in pairs:
        u = np.empty((len(points.flow), len(block.members)))
        if sources.compilable:
            options = bool(block.diagonal), taper is not None, bool(reflection.power)
            kernel = _pair_kernel(green, along_forces, *options, sources.overlapping)
            summing.append([partial(kernel, block, points, *numbers, reflection, u)])
        else:
            summing.append([partial(_sum_pairs_by_numpy, green, block, points, u)])
        collecting.append(partial(collect, block, u, points.flow))
    return [summing, [collecting]]


def pair_cost(
    sources: Sources, pairs: float, runs: float = 0.0, *, looked_up: float | None = 1.0
) -> float:
    """The cost of so many pairs of roots, where each of their points has so many runs.

    A share of them have the fluid's reflection `looked_up`. With None, it is left out.
    """
    green = sources.green.closed_form
    each = _ALONG_FORCES_COST if sources.along_forces else _VELOCITIES_COST
    formula = 50 if not sources.compilable else 2.2 if green.parameters else 1
    each *= (formula + 0.5 * sources.overlapping) * (1 if green.reciprocal else 1.5)
    if sources.green.reflection and looked_up is not None:
        each += _REFLECTION_COST + looked_up * _LOOK_UP_COST
    return each * sources.points * (sources.points * pairs + _RUN_COST * runs)
