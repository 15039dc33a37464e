"""The equation of a periodic array under a phase-averaged theory:

dφ̄_i/dt = drive_i·Ω̄ + Σ_j strength_j · Re Σ_n series[r_i − r_j, n] e^{in(φ̄_i − φ̄_j)}
"""

from functools import partial

import numpy as np
import scipy.fft

from ciliasym._arrays.equation import Equation, Vectors
from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import stretches
from ciliasym._hydrodynamics.reduced.harmonic_sums import HarmonicSums
from ciliasym._hydrodynamics.reduced.reductions import harmonic_sums
from ciliasym._jit.piecewise import Piecewise, locate, piecewise, polynomial
from ciliasym._jit.program import Loop, Stage
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.series import Series
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._solvers.error_weights import ErrorWeights
from ciliasym._solvers.grid import Grid, require_room
from ciliasym._solvers.interface import AddingStages
from ciliasym._solvers.lattice_fft.convolution import Convolution, Transform
from ciliasym._solvers.lattice_fft.tables import harmonic_matrices

_LAG_COST, _SITE_COST = 4.5, 3.0  # of one phase acting on another, and of one free rate
_LAGS_IN_TASK = 2**15


def reduced_equation(
    carpet: Carpet, theory: str, grid: Grid, tolerance: float, strength: Reals
) -> Equation:
    """Pair by pair where few cilia couple or the harmonics are many, and else by convolution."""
    sums, stroke = harmonic_sums(carpet, theory), stroke_of(carpet.cilium)
    allowed = tolerance * stroke.frequency / ErrorWeights.of(stroke).fastest
    offsets, series = _couplings(sums, carpet, grid, allowed / 2)
    fields, strength = 2 * series.shape[1] - 1, strength.flatten()
    pairs_cost = grid.size * _LAG_COST * len(offsets)
    cost = min(pairs_cost, Transform(grid).cost(fields, 2 * fields))
    make = _by_pairs if cost == pairs_cost else _by_convolution
    coupling = make(grid, offsets, series, allowed / 4, strength)
    frequency = np.full(grid.size, sums.frequency)

    def stages(vectors: Vectors) -> list[Stage]:
        (phases,), drive, (rates,) = vectors
        return [[[partial(_free_rates, drive, frequency, rates)]], *coupling(phases, rates)]

    summary = f"phases coupled through harmonics up to {series.shape[1] - 1}"
    cost += _SITE_COST * grid.size
    return Equation(stages, strength, frequency, cost, summary, in_phases=True)


def _by_convolution(
    grid: Grid, offsets: Integers, series: Complexes, tolerance: float, strength: Reals
) -> AddingStages:
    require_room(grid, 12 * series.shape[1] * grid.size)
    boxed = np.zeros((*grid.shape, series.shape[1]), complex)
    boxed[tuple((offsets % grid.shape).T)] = series
    # A weak harmonic gets small fields, so that it needs no more digits than the strong ones.
    sizes = np.abs(series).sum(axis=0)
    scales = np.sqrt(sizes / (sizes.max() or 1) + 1e-12)

    def fields(phases: Reals) -> list[Reals]:
        waves = scales * np.exp(1j * np.outer(phases, np.arange(len(scales))))
        return [np.hstack([waves.real, waves.imag[:, 1:]])]

    functions = piecewise([fields], tolerance / (4 * np.sum(sizes / scales) + 1e-300))
    matrices = harmonic_matrices(boxed / scales**2, Transform(grid))
    return Convolution(Transform(grid), *matrices, functions, functions, strength).stages


def _by_pairs(
    grid: Grid, offsets: Integers, series: Complexes, tolerance: float, strength: Reals
) -> AddingStages:
    functions = [lambda lag, row=row: [Series(row)(lag)] for row in series]
    couplings = piecewise(functions, tolerance / np.abs(series).sum(), padded=False)
    behind = (-offsets % grid.shape).astype(np.uint32, order="C")
    tasks = stretches(grid.shape[0], max(1, _LAGS_IN_TASK // (grid.shape[1] * len(offsets))))

    def stages(phases: Reals, rates: Reals) -> list[Stage]:
        boxed = [each.reshape(grid.shape) for each in (phases, strength, rates)]
        return [[[partial(_add_lags, couplings, behind, *boxed, *rows)] for rows in tasks]]

    return stages


@Loop
def _free_rates(drive: Reals, frequency: Reals, rates: Reals) -> None:
    for i in range(len(rates)):
        rates[i] = drive[i] * frequency[i]


@Loop
def _add_lags(
    couplings: Piecewise,
    partners: Integers,
    phases: Reals,
    strength: Reals,
    rates: Reals,
    start: int,
    stop: int,
) -> None:
    """For some rows of the box. Partner n is `partners[n]` away, and acts by `couplings[n]`."""
    rows, columns = phases.shape
    for n in range(len(partners)):
        for i in range(start, stop):
            k = i + partners[n, 0]
            k = np.uint32(k - rows if k >= rows else k)
            for j in range(columns):
                m = j + partners[n, 1]
                m = np.uint32(m - columns if m >= columns else m)
                piece, t = locate(couplings, n, phases[i, j] - phases[k, m])
                rates[i, j] += strength[k, m] * polynomial(couplings.coefficients, piece, 0, t)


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
    require_room(Grid(grid.lattice, shape), 6 * sums.count * int(box.prod()))
    series = scipy.fft.ifft2(sums.on_grid(shape), axes=(0, 1))[tuple((offsets % box).T)]
    series *= 2 * sums.frequency
    series[:, 0] = series[:, 0].real / 2
    from_here_on = np.cumsum(np.abs(series).sum(axis=0)[::-1])
    return offsets, series[:, : max(1, np.sum(from_here_on > allowed))]
