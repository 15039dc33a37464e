"""The rates of all cilia at once: exact near pairs plus a convolution for the rest.

A small `System` is evaluated by one kernel, which compiled integrators call directly. A large one
is evaluated by `Threaded`, from the same pieces.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ciliasym._base.arrays import Reals
from ciliasym._simulation.beads import STATE_ROWS, Beads, place, respond
from ciliasym._simulation.compiled import OPTIONS, kernel
from ciliasym._simulation.convolution import (
    Convolution,
    collect,
    convolve_by_fft,
    convolve_by_matrix,
    spread,
)
from ciliasym._simulation.grid import Grid
from ciliasym._simulation.pairs import Pairs, add_band, band_flow
from ciliasym._simulation.threads import share, stretches

_TASK = 2**13  # cilia that are worth handing to a thread


class System(NamedTuple):
    beads: Beads
    pairs: Pairs
    convolution: Convolution


@kernel
def _evaluate_alone(system: System, angles: Reals, drive: Reals, rates: Reals) -> None:
    beads, pairs, convolution = system
    start, stop = np.int64(0), len(angles)  # a literal 0 would compile each kernel a second time
    state = np.empty((STATE_ROWS, stop))
    place(beads, angles, state, start, stop)
    for band in range(len(pairs.bands)):
        flow = np.empty(pairs.bands[band, 3] - pairs.bands[band, 0])
        band_flow(pairs, state, band, flow)
        add_band(pairs, state, band, flow)
    if len(convolution.table):
        fields = np.empty((len(convolution.table), stop))
        spread(state, fields, start, stop)
        convolve_by_matrix(convolution, fields)
        collect(state, fields, start, stop)
    respond(state, drive, rates, start, stop)


@dataclass(frozen=True, eq=False)
class Threaded:
    system: System
    grid: Grid | None  # that of the convolution, if there is one

    def evaluate(self, angles: Reals, drive: Reals, rates: Reals) -> None:
        beads, pairs, convolution = self.system
        state = np.empty((STATE_ROWS, len(angles) | 8))  # rows that do not compete for cache lines
        fields = np.empty((len(convolution.table), len(angles)))
        tasks = stretches(len(angles), max(_TASK, len(angles) // 32))

        def begin(ends: tuple[int, int]) -> None:
            place(beads, angles, state, *ends)
            if self.grid:
                spread(state, fields, *ends)

        def couple(band: int) -> Reals:
            flow = np.empty(pairs.bands[band, 3] - pairs.bands[band, 0])
            band_flow(pairs, state, band, flow)
            return flow

        def finish(ends: tuple[int, int]) -> None:
            if self.grid:
                collect(state, fields, *ends)
            respond(state, drive, rates, *ends)

        share(begin, tasks)
        for band, flow in enumerate(share(couple, range(len(pairs.bands)))):
            add_band(pairs, state, band, flow)
        if self.grid:
            convolve_by_fft(convolution, self.grid, fields)
        share(finish, tasks)


def evaluate(system: System | Threaded, angles: Reals, drive: Reals, rates: Reals) -> None:
    """Fill `rates`. `drive` scales each bead's own force. Kernels may call this too."""
    if isinstance(system, Threaded):
        system.evaluate(angles, drive, rates)
    else:
        _evaluate_alone(system, angles, drive, rates)


@overload(evaluate, jit_options=OPTIONS, inline="always")
def _evaluate_in_kernels(system, angles, drive, rates) -> Any:  # type: ignore[no-untyped-def]
    return lambda system, angles, drive, rates: _evaluate_alone(system, angles, drive, rates)
