"""The equation of a periodic array under a phase-averaged theory."""

from functools import partial

import numpy as np
import scipy.fft

from ciliasym._arrays.assembly import all_stages, require_room
from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._hydrodynamics.reduced.harmonic_sums import HarmonicSums
from ciliasym._hydrodynamics.reduced.reductions import harmonic_sums
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._model.trig import trig_basis
from ciliasym._solvers.costs import LAG_COST, SITE_COST
from ciliasym._solvers.equation import Equation
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.lattice_fft.fields import (
    Convolution,
    cheapest_transform,
    raise_harmonics,
)
from ciliasym._solvers.lattice_fft.mixing import mix_harmonics
from ciliasym._solvers.lattice_fft.tables import harmonic_table
from ciliasym._solvers.pairs.lags import LagFlows
from ciliasym._solvers.piecewise import piecewise
from ciliasym._solvers.response import Response
from ciliasym._solvers.weights import Weights


def reduced_equation(
    carpet: Carpet, theory: str, grid: Grid, tolerance: float, strength: Reals
) -> Equation:
    """Pair by pair where few cilia couple or the harmonics are many, and else by convolution."""
    sums, stroke = harmonic_sums(carpet, theory), stroke_of(carpet.cilium)
    allowed = tolerance * stroke.frequency / Weights.of(stroke).fastest
    offsets, series = _couplings(sums, carpet, grid, allowed / 2)
    harmonics = series.shape[1]
    fields, drive = 2 * harmonics - 1, strength.flatten()
    transform = cheapest_transform(grid, fields, mixed=2)

    def own(phases: Reals) -> list[Reals]:
        ones = np.ones_like(phases)
        return [sums.frequency * ones, ones, trig_basis(phases, 1)]

    kinds, lags, convolution = np.empty(0, np.int64), None, None
    by_pairs = grid.size * LAG_COST * len(offsets)
    by_convolution = transform.cost(fields, 2) + grid.size * (SITE_COST + 2 * fields)
    if by_pairs < by_convolution:
        lags = LagFlows.of(grid.box, offsets[:, :: grid.axis_order], series, allowed / 4, drive)
        response = Response(piecewise([lambda phases: own(phases)[:2]]), kinds)
    else:
        require_room(grid, 5 * fields)
        boxed = np.zeros((*grid.shape, harmonics), complex)
        boxed[tuple((offsets % grid.shape).T)] = series
        table, sources = harmonic_table(boxed, transform), piecewise([lambda at: own(at)[2:]])
        convolution = Convolution(transform, table, mix_harmonics, sources, drive, raise_harmonics)
        response = Response(piecewise([own]), kinds, raise_harmonics)
    cost = grid.size * SITE_COST / 3 + min(by_pairs, by_convolution)
    summary = f"phases coupled through harmonics up to {harmonics - 1}"
    stages = partial(all_stages, lags, convolution, response)
    return Equation(stages, drive, sums.frequency, True, cost, summary)


def _couplings(
    sums: HarmonicSums, carpet: Carpet, grid: Grid, allowed: float
) -> tuple[Integers, Complexes]:
    """The offsets in the box that couple, and what each adds to a rate, as a series in the lag.

    The highest harmonics are dropped while they change no rate by more than `allowed`.
    """
    sites, box = neighbourhood_of(carpet), np.array(grid.shape)
    if sites.endless:
        offsets = np.indices(grid.shape).reshape(2, -1).T
    else:  # the least box that tells the neighbours apart will do
        box = np.minimum(box, 2 * np.abs(sites.half_listed).max(axis=0) + 1)
        cells = np.vstack([sites.half_listed, -sites.half_listed])
        offsets = cells[np.unique(cells % box, axis=0, return_index=True)[1]]
    shape = int(box[0]), int(box[1])
    require_room(Grid(grid.lattice, shape), 6 * sums.count)
    series = scipy.fft.ifft2(sums.on_grid(shape), axes=(0, 1))[tuple((offsets % box).T)]
    series *= 2 * sums.frequency
    series[:, 0] = series[:, 0].real / 2
    from_here_on = np.cumsum(np.abs(series).sum(axis=0)[::-1])
    return offsets, series[:, : max(1, np.sum(from_here_on > allowed))]
