"""Waves of the full equation on the infinite lattice, resolved to a tolerance."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from math import prod

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Booleans, Complexes, Integers, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.progress import progress
from ciliasym._base.threads import share
from ciliasym._hydrodynamics.reduced.averaged import AveragedSums
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, rate_scale
from ciliasym._hydrodynamics.sums.table import coupling_sum
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.lattice import Lattice
from ciliasym._model.stroke.functions import OfAngle
from ciliasym._model.stroke.kind import require_rigid, stroke_of
from ciliasym._theory.exact import floquet
from ciliasym._theory.exact.coupling import (
    MOST_NUMBERS,
    ArrayCoupling,
    WaveCoupling,
    cells_of,
    shape_admitting,
)
from ciliasym._theory.exact.equation import PhaseWeights, TravellingWave, WaveEquation
from ciliasym._theory.exact.floquet import ArraySpectrum
from ciliasym._theory.exact.solver import odd_length, refined, solved
from ciliasym._theory.interface import ROUGH_TOLERANCE, TimeAverage, ZoneMap

_WORTH_THREADS = 500  # waves in a map: on smaller arrays Python's own work dominates
_MOST_THREADS = 4  # each holds the tables of its own wave
_BATCH = 48  # q that are solved together, before the bounds of the rest are looked at again
_DOUBT = 1000  # times the estimated error of σ: how far behind a q must be to stay unrefined
_MOST_MAP_WORK = 4 * 10**12  # multiplications


class ExactWaves:
    """`Waves` with no averaging."""

    search_points = 16

    def __init__(self, carpet: Carpet, relative_tolerance: float = TOLERANCE) -> None:
        require_rigid(carpet.cilium, "exact")
        self._carpet, self._lattice, self._stroke = carpet, carpet.lattice, stroke_of(carpet.cilium)
        self.tolerance = 10 * relative_tolerance * rate_scale(carpet)
        self._tolerance = max(self.tolerance / self._stroke.frequency, 1e-13)
        sites = neighbourhood_of(carpet)
        self._table = coupling_sum(self._stroke.geometry, sites, relative_tolerance)
        self._coupling = WaveCoupling(self._table)
        harmonics = AveragedSums(carpet, tolerance=relative_tolerance).count
        self._samples = odd_length(max(2.5 * harmonics, 33))
        self._wave = lru_cache(maxsize=16)(lambda k: self._solve(self._coupling, np.array(k)))
        self._on_array = lru_cache(maxsize=1)(lambda shape: ArrayCoupling(self._table, shape))

    @cached_property
    def _weights(self) -> PhaseWeights:
        return PhaseWeights(self._stroke, self._table.modes)

    @cached_property
    def rough(self) -> "ExactWaves":
        return ExactWaves(self._carpet, ROUGH_TOLERANCE)

    def frequency(self, k: Reals) -> Reals:
        return self._stroke.frequency * np.array([wave.frequency for wave in self._each(k)])

    def time_average(self, observable: OfAngle, k: Reals) -> TimeAverage:
        # Under weak coupling the wave has few modes, however sharp the beat is.
        order = self._stroke.in_phase(observable).order

        def mean(wave: TravellingWave) -> Reals:
            phases = wave.resampled(odd_length(2 * max(len(wave.psi), order))).phases
            return observable(self._stroke.angle(phases)).mean(axis=0)

        means = [mean(wave) for wave in self._each(k)]
        return TimeAverage(np.reshape(means, (len(k), *observable(np.zeros(1)).shape[1:])))

    def exponent(self, k: Reals, q: Reals) -> Complexes:
        return self._both_ways(k, q)[0]

    def growth_rate(self, k: Reals, q: Reals) -> Reals:
        return self._both_ways(k, q).real.max(axis=0)

    def array_growth(self, k: Reals, shape: tuple[int, int]) -> float:
        q = half_zone(self._lattice, shape)
        array = self._array_admitting(np.vstack([k, q]), prod(shape))
        return self._stroke.frequency * self._largest(self._wave(tuple(k)), q, array)

    def zone_map(self, shape: tuple[int, int]) -> ZoneMap:
        limits.require_at_most(
            "the work of an 'exact' map of this beat",
            prod(shape) ** 2 * self._samples * self._coupling.size**2,
            _MOST_MAP_WORK,
            "use a smaller shape, or 'averaged'",
        )
        array = self._on_array(shape) if self._fits(shape) else None
        wavevectors, q = self._lattice.wavevectors(shape), half_zone(self._lattice, shape)

        def cell(k: Reals) -> list[float]:
            figures = [np.nan, np.nan]
            with suppress(ConvergenceError):  # the cell stays NaN, and is flagged below
                wave = self._solve(array or self._coupling, k)
                figures[0] = wave.frequency
                figures[1] = self._largest(wave, q, array)
            advance(1)
            return figures

        # A cell must not call `share` itself, as it would wait for the threads that it occupies.
        threads = _MOST_THREADS if prod(shape) > _WORTH_THREADS else 1
        with progress("exact stability map", prod(shape)) as advance:
            cells = share(cell, list(wavevectors.reshape(-1, 2)), threads)
        omega, growth = self._stroke.frequency * np.transpose(cells).reshape(2, *shape)
        return ZoneMap(omega, growth, np.isfinite(growth))

    def _solve(self, coupling: WaveCoupling, k: Reals) -> TravellingWave:
        return solved(WaveEquation(coupling, self._weights, k, self._samples), self._tolerance)

    def _each(self, k: Reals) -> Iterator[TravellingWave]:
        """The wave at each of `k`, (N, 2)."""
        array = self._array_admitting(k, len(k))
        with progress("exact waves", len(k)) as advance:
            for wavevector in k:
                yield self._solve(array, wavevector) if array else self._wave(tuple(wavevector))
                advance(1)

    def _both_ways(self, k: Reals, q: Reals) -> Complexes:
        """σ(q) and σ(−q) as two rows, for pairs of wavevectors."""
        exponents = np.empty((2, len(q)), complex)
        distinct, which = np.unique(k, axis=0, return_inverse=True)
        for index, wavevector in enumerate(distinct):
            rows = np.flatnonzero(which.ravel() == index)
            exponents[:, rows] = self._exponents(self._wave(tuple(wavevector)), q[rows])
        return self._stroke.frequency * exponents

    def _exponents(self, wave: TravellingWave, q: Reals) -> Complexes:
        """σ(q) and σ(−q) as two rows, for one wave and in units of the free frequency."""
        array = self._array_admitting(np.vstack([wave.equation.k, q]), len(q))
        if not array:
            return self._resolved(wave, q)
        half, which, flipped = _one_of_each_pair(q, self._lattice, array.shape)
        found = self._resolved(wave, half, ArraySpectrum(wave.linearised, array))
        return np.where(flipped, found[::-1, which], found[:, which])

    def _largest(self, wave: TravellingWave, q: Reals, array: ArrayCoupling | None) -> float:
        """The largest Re σ at ±`q`. A q is skipped only if its upper bound is already beaten."""
        if not array:
            return float(self._resolved(wave, q, floor=-np.inf).real.max())
        spectrum = ArraySpectrum(wave.linearised, array)
        lower, upper = spectrum.growth_bounds(q)
        queue = np.argsort(-upper)[: np.sum(upper >= lower.max())]
        largest = -np.inf
        while len(queue):
            batch, queue = np.split(queue, [_BATCH])
            largest = self._resolved(wave, q[batch], spectrum, largest).real.max(initial=largest)
            queue = queue[upper[queue] > largest]
        return float(largest)

    def _resolved(
        self,
        wave: TravellingWave,
        q: Reals,
        spectrum: ArraySpectrum | None = None,
        floor: float | None = None,
    ) -> Complexes:
        """σ(q) and σ(−q), with modes added to the wave for each q that needs them.

        Given a `floor`, none are added for a q whose rate lies far below that or another's.
        """
        values, errors = np.empty((2, len(q)), complex), np.empty(len(q))
        matrices, pending = spectrum.matrices if spectrum else None, np.ones(len(q), bool)
        while pending.any():
            values[:, pending], errors[pending] = floquet.exponents(
                wave.linearised, q[pending], self._tolerance, matrices
            )
            pending = errors > self._tolerance
            if floor is not None:
                rates, doubts = values.real.max(axis=0), _DOUBT * errors
                pending &= rates + doubts >= np.max(rates - doubts, initial=floor)
            if pending.any():
                wave, matrices = refined(wave, self._tolerance), None
        return values

    def _array_admitting(self, wavevectors: Reals, uses: int) -> ArrayCoupling | None:
        """The tables of a periodic array that admits `wavevectors`, if they repay making them."""
        shape = shape_admitting(wavevectors, self._lattice, uses)
        return self._on_array(shape) if shape and self._fits(shape) else None

    def _fits(self, shape: tuple[int, int]) -> bool:
        """Whether the tables of this array fit in memory."""
        return prod(shape) * max(self._coupling.size**2, 4 * self._samples) <= MOST_NUMBERS


def half_zone(lattice: Lattice, shape: tuple[int, int]) -> Reals:
    """One of each pair ±q of a periodic array, without q = 0."""
    return _one_of_each_pair(lattice.wavevectors(shape).reshape(-1, 2)[1:], lattice, shape)[0]


def _one_of_each_pair(
    q: Reals, lattice: Lattice, shape: tuple[int, int]
) -> tuple[Reals, Integers, Booleans]:
    """The distinct q up to sign, which of them each given one is, and whether as its opposite."""
    cells = cells_of(q, lattice, shape)
    ahead, behind = (np.ravel_multi_index((s * cells).T, shape, mode="wrap") for s in (1, -1))
    _, firsts, which = np.unique(np.minimum(ahead, behind), return_index=True, return_inverse=True)
    return q[firsts], which, ahead != ahead[firsts][which]
