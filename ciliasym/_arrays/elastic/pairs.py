"""The flow at each bead, pair by pair. Two beads that touch give NaN."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ciliasym._arrays.elastic.motion import FORCE, PLACE, ROWS, THICKNESS
from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit import plain
from ciliasym._jit.jit import specialised
from ciliasym._jit.lanes import LANES, filled, load, load_three, store, traced
from ciliasym._jit.steps import Loop, Step
from ciliasym._model.fluid import Green
from ciliasym._solvers.equation import Stage, dealt
from ciliasym._solvers.pairs.layout import Pairs
from ciliasym._solvers.piecewise import aligned_zeros

_BOTH_WAYS: Any = None  # each fluid has its own copy of `_band_flow`, with its own value of this
_LOOPS: dict[object, Callable[..., None]] = {}


@dataclass(frozen=True, eq=False)
class BeadPairs:
    pairs: Pairs
    weights: Reals  # of each shift of `pairs`
    green: Green
    idle: tuple[float, float]  # a distance that no two beads are apart, and a height

    def stages(self, bodies: Reals, flow: Reals, workers: int) -> list[Stage]:
        owners, originals, shifts, separations, bands = self.pairs
        sums = [aligned_zeros((6, high - low + 2 * LANES)) for low, _, _, high in bands]
        links = shifts, np.column_stack([separations, self.weights])
        band_flow, idle = _band_flow_in(self.green), np.array(self.idle)
        fluid = np.array([*self.green.parameters, 0.0, 0.0, 0.0, 0.0])

        def couple(chosen: Sequence[int]) -> Iterator[Step]:
            slots = aligned_zeros((ROWS, max(sums[band].shape[1] for band in chosen)))
            for band in chosen:
                low, start, stop, high = bands[band]
                yield partial(_gather, bodies, idle, owners[low : high + LANES], slots)
                own = originals[low : high + LANES], start - low, stop - low, high - low
                yield partial(band_flow, slots, *links, fluid, *own, sums[band])

        handing_over = [
            partial(_hand_over, each, owners[low:high], flow)
            for each, (low, _, _, high) in zip(sums, bands, strict=True)
        ]
        return [dealt(range(len(bands)), workers, couple), [handing_over]]


def _both_ways(tensor: Any, reciprocal: bool, link: Any, own: Any, here: Any, there: Any) -> Any:
    """The flow that a bead feels from another, and that which it causes there."""
    (place, force, thickness), (other, other_force, other_thickness) = here, there
    x, y, z, z0 = place[0] - other[0] + link[0], place[1] - other[1] + link[1], place[2], other[2]
    room = x**2 + y**2 + (z - z0) ** 2 - (thickness + other_thickness) ** 2
    weight = own * link[2] + 0.0 * np.sqrt(own * room)
    g = tensor(x, y, z, z0)
    back = [*g[0::3], *g[1::3], *g[2::3]] if reciprocal else tensor(-x, -y, z0, z)
    return tuple(
        weight * (m[row] * f[0] + m[row + 1] * f[1] + m[row + 2] * f[2])
        for m, f in ((g, other_force), (back, force))
        for row in (0, 3, 6)
    )


def _band_flow_in(green: Green) -> Callable[..., None]:
    count = len(green.parameters)

    def compiled(fluid: Any, *arguments: Any) -> Any:
        def tensor(*place: Any) -> Any:
            return green.tensor_scalar(*place, *fluid[:count])

        return _both_ways(tensor, green.reciprocal, *arguments)

    def by_numpy(_fluid: Any, *arguments: Any) -> Any:
        return _both_ways(lambda *at: green.tensor(*at).reshape(-1, 9).T, False, *arguments)

    key = green.formulas_key, green.reciprocal, count
    if not green.compilable:
        lanes = {name: getattr(plain, name) for name in ("filled", "load", "load_three", "store")}
        return np.errstate(invalid="ignore")(
            specialised(_band_flow, key, _BOTH_WAYS=by_numpy, **lanes)
        )
    if key not in _LOOPS:
        _LOOPS[key] = Loop(specialised(_band_flow, key, _BOTH_WAYS=traced(compiled, 6)))
    return _LOOPS[key]


@Loop
def _gather(bodies: Reals, idle: Reals, owners: Integers, slots: Reals) -> None:
    """A slot with no owner holds a bead that has no force, far from all others."""
    for i in range(len(owners)):
        for row in range(ROWS):
            slots[row, i] = bodies[row, owners[i]] if owners[i] >= 0 else 0.0
        if owners[i] < 0:
            slots[PLACE, i], slots[PLACE + 2, i] = idle[0] * (2 + i), idle[1]


def _band_flow(
    slots: Reals,
    shifts: Integers,
    links: Reals,
    fluid: Reals,
    originals: Reals,
    start: int,
    stop: int,
    count: int,
    sums: Reals,
) -> None:
    """Fill `sums` with three rows of the flow that each slot feels, and three that it is caused."""
    for row in range(6):
        for i in range(0, count + LANES, LANES):
            store(filled(0.0), sums, row, i)
    for n in range(len(shifts)):
        for i in range(start, stop if stop < count - shifts[n] else count - shifts[n], LANES):
            j = i + shifts[n]
            found = _BOTH_WAYS(
                (fluid[0], fluid[1], fluid[2], fluid[3]),
                (links[n, 0], links[n, 1], links[n, 2]),
                load(originals, i),
                (
                    load_three(slots, PLACE, i),
                    load_three(slots, FORCE, i),
                    load(slots, THICKNESS, i),
                ),
                (
                    load_three(slots, PLACE, j),
                    load_three(slots, FORCE, j),
                    load(slots, THICKNESS, j),
                ),
            )
            for row in range(3):
                store(load(sums, row, i) + found[row], sums, row, i)
                store(load(sums, 3 + row, j) + found[3 + row], sums, 3 + row, j)


@Loop
def _hand_over(sums: Reals, owners: Integers, flow: Reals) -> None:
    for i in range(len(owners)):
        if owners[i] >= 0:
            for row in range(3):
                flow[row, owners[i]] += sums[row, i] + sums[3 + row, i]
