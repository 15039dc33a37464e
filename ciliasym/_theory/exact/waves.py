"""Waves of the full equation on the infinite lattice, resolved until they stop changing."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.progress import progress
from ciliasym._hydrodynamics.reduced.averaged import AveragedSums
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, rate_scale
from ciliasym._hydrodynamics.sums.table import coupling_sum
from ciliasym._hydrodynamics.weights import phase_weights
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.series import Series
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._theory.exact.equation import WaveEquation
from ciliasym._theory.exact.floquet import floquet_exponents
from ciliasym._theory.exact.newton import TravellingWave, continued_from_uniform, corrected
from ciliasym._theory.interface import ROUGH_TOLERANCE, Observable, ZoneMap

_MOST_MODES = 400
_MOST_TABLE_ENTRIES = 6e7
_PROBE = np.array([0.37, 0.23])  # a q of no symmetry, in reciprocal vectors, to judge resolution
_LONGEST_SIDE = 256


class ExactWaves:
    """`Waves` with no averaging."""

    search_points = 16

    def __init__(self, carpet: Carpet, relative_tolerance: float = TOLERANCE) -> None:
        self._carpet, self._lattice, self._beat = carpet, carpet.lattice, stroke_of(carpet.cilium)
        self.tolerance = 10 * relative_tolerance * rate_scale(carpet)
        self._relative_tolerance = max(self.tolerance / self._beat.frequency, 1e-13)
        self._table = coupling_sum(
            self._beat.geometry, neighbourhood_of(carpet), relative_tolerance
        )
        self._first_order = AveragedSums(carpet, tolerance=ROUGH_TOLERANCE).count
        self._table_entries = (2 * self._table.modes + 1) ** 2
        self._weights = Series.resolving(
            lambda phase: np.hstack(
                self._balanced(
                    *phase_weights(self._beat, self._beat.angle(phase), self._table.modes)
                )
            )
        )
        self._wave = lru_cache(maxsize=16)(self._solve)
        self._site_tables = lru_cache(maxsize=1)(self._tabulate_sites)

    @staticmethod
    def _balanced(w: Reals, v: Reals) -> tuple[Reals, Reals]:
        """Only the product of w and v matters, and one series holds both best at one size."""
        ratio = np.sqrt(v[:, 0].mean() / w[:, 0].mean())
        return w * ratio, v / ratio

    @cached_property
    def scout(self) -> "ExactWaves":
        return ExactWaves(self._carpet, ROUGH_TOLERANCE)

    def frequency(self, k: Reals) -> Reals:
        return self._beat.frequency * np.array([wave.frequency for wave in self._each(k)])

    def time_average(self, observable: Observable, k: Reals) -> Reals:
        series = Series.resolving(lambda phase: observable(self._beat.angle(phase)))
        means = [series(wave.equation.phases).mean(axis=0) for wave in self._each(k)]
        return np.reshape(means, (len(k), *series.mean.shape))

    def exponent(self, k: Reals, q: Reals) -> Complexes:
        return self._both_ways(k, q)[0]

    def growth_rate(self, k: Reals, q: Reals) -> Reals:
        return self._both_ways(k, q).real.max(axis=0)

    def _both_ways(self, k: Reals, q: Reals) -> Complexes:
        exponents = np.empty((2, len(q)), complex)
        distinct, which = np.unique(k, axis=0, return_inverse=True)
        for index, wave in enumerate(self._each(distinct)):
            rows = np.flatnonzero(which.ravel() == index)
            exponents[:, rows] = self._exponents(wave, distinct[index], q[rows])
        return self._beat.frequency * exponents

    def array_growth(self, k: Reals, shape: tuple[int, int]) -> float:
        q = self._lattice.wavevectors(shape).reshape(-1, 2)[1:]
        return float(self.exponent(np.broadcast_to(k, q.shape), q).real.max())

    def zone_map(self, shape: tuple[int, int]) -> ZoneMap:
        wavevectors = self._lattice.wavevectors(shape)
        q = wavevectors.reshape(-1, 2)
        omega, growth = np.full((2, *shape), np.nan)
        with progress("exact stability map", omega.size) as advance:
            for cell in np.ndindex(shape):
                k = wavevectors[cell]
                with suppress(ConvergenceError):  # the cell stays NaN, and is flagged below
                    wave = self._wave(tuple(k))
                    omega[cell] = wave.frequency
                    growth[cell] = self._exponents(wave, k, q)[0, 1:].real.max()
                advance(1)
        frequency = self._beat.frequency
        return ZoneMap(frequency * omega, frequency * growth, np.isfinite(growth))

    def _each(self, k: Reals) -> Iterator[TravellingWave]:
        with progress("exact waves", len(k)) as advance:
            for wavevector in k:
                yield self._wave(tuple(wavevector))
                advance(1)

    def _solve(self, wavevector: tuple[float, float]) -> TravellingWave:
        k, probe = np.array(wavevector), _PROBE @ self._lattice.reciprocal
        order = self._first_order
        uniform = WaveEquation(
            self._weights, self._sums(k, order), np.zeros(2 * order + 1, complex)
        )
        wave = continued_from_uniform(uniform)
        coarser, coarser_figures = wave, np.full(3, np.inf)
        while wave:
            figures = np.append(self._exponents(wave, k, probe[None]), wave.frequency)
            if coarser and np.abs(figures - coarser_figures).max() < self._relative_tolerance / 4:
                return coarser
            coarser, coarser_figures, extra = wave, figures, 2 + wave.equation.order // 3
            finer = replace(
                wave.equation,
                sums=self._sums(k, wave.equation.order + extra),
                psi=np.pad(wave.equation.psi, extra),
            )
            wave = corrected(replace(wave, equation=finer))
        raise _failure(
            k, "Newton's method finds no such wave at this coupling; lower size or height"
        )

    def _sums(self, k: Reals, order: int) -> Complexes:
        """K̂(−nk) for n from −order to order."""
        if order > _MOST_MODES or 2 * order * self._table_entries > _MOST_TABLE_ENTRIES:
            raise _failure(
                k,
                f"{order} harmonics would be needed to resolve the wave; use a rounder "
                "orbit, or a more even force and friction",
            )
        ahead = self._table.at(-np.arange(order + 1)[:, None] * k)
        return np.concatenate([ahead[:0:-1].conj(), ahead])

    def _exponents(self, wave: TravellingWave, k: Reals, q: Reals) -> Complexes:
        """σ(q) and σ(−q), as two rows."""
        equation = wave.equation
        if grid := self._common_grid(k, q, worth=len(q) * len(equation.modes)):
            return self._exponents_on_grid(wave, *grid)
        sums = (self._table.at(each - np.outer(equation.modes, k)) for each in q)
        return np.hstack(
            [self._solve_hill(wave, equation.hill_matrix(each)[None]) for each in sums]
        )

    def _exponents_on_grid(
        self, wave: TravellingWave, shape: tuple[int, int], indices: Integers
    ) -> Complexes:
        """`indices` holds k and then each q. One matrix serves q and −q."""
        ahead, behind = (
            np.ravel_multi_index((sign * indices[1:]).T, shape, mode="wrap") for sign in (1, -1)
        )
        distinct, which = np.unique(np.minimum(ahead, behind), return_inverse=True)
        cells = np.transpose(np.unravel_index(distinct, shape))
        blocks = wave.equation.hill_matrices_on_grid(self._site_tables(shape), indices[0], cells)
        exponents = np.hstack([self._solve_hill(wave, block) for block in blocks])[:, which]
        return np.where(behind < ahead, exponents[::-1], exponents)

    def _solve_hill(self, wave: TravellingWave, matrices: Complexes) -> Complexes:
        return floquet_exponents(matrices, wave.frequency, self._relative_tolerance)

    def _common_grid(
        self, k: Reals, q: Reals, worth: int
    ) -> tuple[tuple[int, int], Integers] | None:
        """A periodic array of under `worth` sites that admits k and all q, and their indices."""
        fractions = np.vstack([k, q]) @ self._lattice.basis.T / (2 * np.pi)
        sides = []
        for column in map(np.unique, fractions.T):
            multiples = np.arange(1, _LONGEST_SIDE + 1)[:, None] * column[:4096]
            sides.append(1 + int(np.argmax(_are_whole(multiples).all(axis=1))))
        sites = sides[0] * sides[1]
        affordable = sites < min(worth, _MOST_TABLE_ENTRIES / self._table_entries)
        if not (affordable and _are_whole(fractions * sides).all()):
            return None
        return (sides[0], sides[1]), np.rint(fractions * sides).astype(int)

    def _tabulate_sites(self, shape: tuple[int, int]) -> Reals:
        return scipy.fft.irfft2(self._table.on_half_grid(shape), shape, axes=(0, 1))


def _are_whole(numbers: Reals) -> Reals:
    return np.abs(numbers - np.rint(numbers)) < 1e-11


def _failure(k: Reals, cause_and_fix: str) -> ConvergenceError:
    return ConvergenceError(
        f"theory 'exact' did not converge at k = ({k[0]:.6g}, {k[1]:.6g}): {cause_and_fix}, "
        "or simulate the array"
    )
