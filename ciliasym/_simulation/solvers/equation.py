"""The rates of all cilia at once: exact near pairs plus a convolution for the rest.

A small `System` is evaluated by one kernel, which compiled integrators call directly. A large one
is evaluated by `Threaded`, from the same pieces.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.chunks import stretches
from ciliasym._simulation.compiled.jit import kernel
from ciliasym._simulation.compiled.lanes import LANES, whole_lanes
from ciliasym._simulation.compiled.threads import share
from ciliasym._simulation.solvers.beads import STATE_ROWS, Beads, place, respond
from ciliasym._simulation.solvers.by_fft import convolve_by_fft
from ciliasym._simulation.solvers.by_matrix import Transforms, convolve_by_matrix
from ciliasym._simulation.solvers.fields import collect, spread
from ciliasym._simulation.solvers.grid import Grid
from ciliasym._simulation.solvers.pairs import Pairs, add_band, band_flow

_TASK = 2**13  # cilia that are worth handing to a thread


class System(NamedTuple):
    beads: Beads
    pairs: Pairs
    table: Reals  # see tables.py; empty when all pairs are near
    reciprocal: bool  # whether the table is the full equation's, and not a reduced one's
    transforms: Transforms

    def evaluate(self, angles: Reals, drive: Reals, rates: Reals) -> None:
        evaluate(self, angles, drive, rates)


@kernel
def evaluate(system: System, angles: Reals, drive: Reals, rates: Reals) -> None:
    """Fill `rates`. `drive` scales each bead's own force."""
    beads, pairs, table, reciprocal, transforms = system
    start, stop = np.int64(0), len(angles)  # a literal 0 would compile each kernel a second time
    state = np.empty((STATE_ROWS, stop + LANES))
    place(beads, angles, state, start, stop)
    for band in range(len(pairs.bands)):
        flow = np.empty(pairs.bands[band, 3] - pairs.bands[band, 0])
        band_flow(pairs, state, band, flow)
        add_band(pairs.owners[pairs.bands[band, 0] :], flow, state)
    if len(table):
        fields = np.empty((table.shape[1], stop))
        spread(state, fields, start, stop)
        convolve_by_matrix(transforms, table, reciprocal, fields)
        collect(state, fields, start, stop)
    respond(state, drive, rates, start, stop)


class _Workspace(NamedTuple):
    state: Reals
    fields: Reals
    spectra: Complexes


@dataclass(frozen=True, eq=False)
class Threaded:
    system: System
    grid: Grid | None  # that of the convolution, if there is one
    # Fresh memory is slow to touch, so it is kept. Callers on other threads each get their own.
    _spare: list[_Workspace] = field(default_factory=list)

    def evaluate(self, angles: Reals, drive: Reals, rates: Reals) -> None:
        try:
            workspace = self._spare.pop()
        except IndexError:
            workspace = self._workspace(len(angles))
        self._evaluate_in(workspace, angles, drive, rates)
        self._spare.append(workspace)  # not after an interruption: tasks may still be writing

    def _workspace(self, count: int) -> _Workspace:
        fields, half = self.system.table.shape[1], self.grid.half if self.grid else (0, 0)
        state = np.empty((STATE_ROWS, whole_lanes(count) + LANES))
        return _Workspace(state, np.empty((fields, count)), np.empty((fields, *half), complex))

    def _evaluate_in(
        self, workspace: _Workspace, angles: Reals, drive: Reals, rates: Reals
    ) -> None:
        beads, pairs, table, reciprocal, _ = self.system
        state, fields, spectra = workspace
        tasks = stretches(len(angles), whole_lanes(max(_TASK, len(angles) // 32)))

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
            add_band(pairs.owners[pairs.bands[band, 0] :], flow, state)
        if self.grid:
            convolve_by_fft(self.grid, table, reciprocal, fields, spectra)
        share(finish, tasks)
