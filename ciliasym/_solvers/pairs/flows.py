"""The flows that pairs of cilia make at one another, from the fluid's own Green's function."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.jit import CHUNK, specialised
from ciliasym._jit.lanes import LANES, filled, load, load_three, store, traced
from ciliasym._jit.steps import Loop, Step
from ciliasym._jit.support import COMPILING
from ciliasym._model.fluid import Green
from ciliasym._solvers.equation import Stage, Vectors, dealt
from ciliasym._solvers.pairs.layout import Pairs
from ciliasym._solvers.placing import Placing
from ciliasym._solvers.population import FIRST_POINT, LOAD, PUSH

# Each fluid and each sort of body has its own copy of `_band_flow`, with its own values of these.
_PROBE: Any = None
_BOTH_WAYS: Any = None
_LOOPS: dict[object, Loop] = {}
_MOST_PARAMETERS = 4


@dataclass(frozen=True, eq=False)
class PairFlows:
    pairs: Pairs
    placing: Placing

    def stages(self, vectors: Vectors, workers: int) -> list[Stage]:
        owners, originals, shifts, separations, bands = self.pairs
        cilia, flows = self.placing.cilia, [np.zeros(high - low) for low, _, _, high in bands]
        band_flow = _band_flow_in(cilia.green, cilia.probe)
        parameters = np.array([*cilia.green.parameters, *[0.0] * _MOST_PARAMETERS])

        def couple(chosen: Sequence[int]) -> Iterator[Step]:
            slots = self.placing.blank(max(len(flows[band]) for band in chosen) + LANES, 2)
            shared = slots[: cilia.columns], slots[-2:], shifts, separations, parameters
            for band in chosen:
                low, start, stop, high = bands[band]
                yield from self.placing.steps(vectors.angles, owners[low : high + LANES], slots)
                own = originals[low : high + LANES], start - low, stop - low, flows[band]
                yield partial(band_flow, *shared, *own)

        handing_over = [
            partial(_hand_over, flow, owners[low:], vectors.flow)
            for flow, low in zip(flows, bands[:, 0], strict=True)
        ]
        return [dealt(range(len(bands)), workers, couple), [handing_over]]


def _both_ways(
    coupling: Callable[..., Any],
    reciprocal: bool,
    x: Any,
    y: Any,
    here: Any,
    there: Any,
    parameters: Any,
) -> tuple[Any, Any]:
    """What one point feels from another, rooted (x, y) behind it, and what it causes there."""
    (place, push, probe), (other, other_push, other_probe) = here, there
    x, y, z, z0 = place[0] - other[0] + x, place[1] - other[1] + y, place[2], other[2]
    felt = coupling(x, y, z, z0, *probe, *other_push, *parameters)
    if reciprocal:  # the compiler shares what the two have in common, which may be all
        return felt, coupling(x, y, z, z0, *push, *other_probe, *parameters)
    return felt, coupling(-x, -y, z0, z, *other_probe, *push, *parameters)


def _band_flow_in(green: Green, probe: int) -> Callable[..., None]:
    if not (COMPILING and green.compilable and len(green.parameters) <= _MOST_PARAMETERS):
        return partial(_band_flow_by_numpy, green, probe)
    coupling, reciprocal, count = green.coupling_scalar, green.reciprocal, len(green.parameters)

    def both_ways(x: Any, y: Any, here: Any, there: Any, parameters: Any) -> tuple[Any, Any]:
        return _both_ways(coupling, reciprocal, x, y, here, there, parameters[:count])

    key = green.formulas_key, reciprocal, count, probe
    if key not in _LOOPS:
        names = {"_PROBE": probe, "_BOTH_WAYS": traced(both_ways, 2)}
        _LOOPS[key] = Loop(specialised(_band_flow, key, **names))
    return _LOOPS[key]


def _band_flow(
    slots: Reals,
    sums: Reals,
    shifts: Integers,
    separations: Reals,
    parameters: Reals,
    originals: Reals,
    start: int,
    stop: int,
    flow: Reals,
) -> None:
    """Fill `flow` with what the pairs of one band add to each of its slots."""
    count, fluid = len(flow), (parameters[0], parameters[1], parameters[2], parameters[3])
    for i in range(0, count + LANES, LANES):
        store(filled(0.0), sums, 0, i)
        store(filled(0.0), sums, 1, i)
    for first in range(start, stop, CHUNK):
        for n in range(len(shifts)):
            shift, x, y = shifts[n], separations[n, 0], separations[n, 1]
            last = first + CHUNK if first + CHUNK < stop else stop
            last = last if last < count - shift else count - shift
            for a in range(FIRST_POINT, len(slots), _PROBE + 3):
                for b in range(FIRST_POINT, len(slots), _PROBE + 3):
                    for i in range(first, last, LANES):
                        j = i + shift
                        here = (
                            load_three(slots, a, i),
                            load_three(slots, a + PUSH, i),
                            load_three(slots, a + _PROBE, i),
                        )
                        there = (
                            load_three(slots, b, j),
                            load_three(slots, b + PUSH, j),
                            load_three(slots, b + _PROBE, j),
                        )
                        felt, caused = _BOTH_WAYS(x, y, here, there, fluid)
                        own = load(slots, LOAD, i) * load(originals, i)
                        store(load(sums, 0, i) + felt * load(slots, LOAD, j), sums, 0, i)
                        store(load(sums, 1, j) + caused * own, sums, 1, j)
    for i in range(count):
        flow[i] = sums[0, i] * originals[i] + sums[1, i]


def _band_flow_by_numpy(green: Green, probe: int, *arguments: Any) -> None:
    """`_band_flow` for a Green's function that holds more than arithmetic."""
    slots, _, shifts, separations, _, originals, start, stop, flow = arguments
    points = slots[FIRST_POINT:].reshape(-1, probe + 3, slots.shape[1]).swapaxes(0, 1)
    occupied = slots[LOAD] != 0
    flow[:] = 0
    for shift, (x, y) in zip(shifts, separations, strict=True):
        i = np.arange(start, min(stop, len(flow) - shift))
        i = i[(originals[i] > 0) & occupied[i + shift]]
        j = i + shift
        here, there = (
            [side[row : row + 3] for row in (0, PUSH, probe)]
            for side in (points[:, :, None, i], points[:, None, :, j])
        )
        felt, caused = _both_ways(green.coupling, False, x, y, here, there, ())
        flow[i] += felt.sum(axis=(0, 1)) * slots[LOAD, j]
        flow[j] += caused.sum(axis=(0, 1)) * slots[LOAD, i]


@Loop
def _hand_over(flow: Reals, owners: Integers, total: Reals) -> None:
    """Add the flow in some slots to that of the cilia that own them."""
    for i in range(len(flow)):
        if owners[i] >= 0:
            total[owners[i]] += flow[i]
