"""The theories "exact" and "imposed" for cilia whose forces are solved together."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from math import ceil, prod
from typing import NamedTuple, NoReturn, TypeAlias

import numpy as np

from ciliasym._arrays.array import Loads, loads_of
from ciliasym._arrays.crossing import CROSSING
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import ConvergenceError, InputError, ValidityWarning, validity_warnings
from ciliasym._base.progress import progress
from ciliasym._hydrodynamics.reduced.harmonic_sums import rate_scale
from ciliasym._model.carpet import Carpet
from ciliasym._model.clearance import least_gap
from ciliasym._model.lattice import along_lattice
from ciliasym._model.resistance import Meeting
from ciliasym._model.series import Series
from ciliasym._model.stroke.kind import (
    collective_body,
    meeting_of,
    require_rigid,
    shared_sphere,
    stroke_of,
)
from ciliasym._theory.collective.cells import Lags, WaveOnArray
from ciliasym._theory.collective.cycle import Cycle
from ciliasym._theory.exact.solver import failure
from ciliasym._theory.exact.waves import half_zone
from ciliasym._theory.interface import ZoneMap

# From the loads of some instants to numbers for each cilium, on a last axis.
Observable: TypeAlias = Callable[[Loads], Reals]

_FIRST_SAMPLES = 24  # of a wave, at least
_MOST_PHASES, _ROUNDED = 64, 1e-4  # under "exact", and the share of k that counts as rounding
_MOST_IMPOSED_PHASES, _IMPOSED_ROUNDED = 256, 1e-3


class _Precision(NamedTuple):
    """How much a result may change when the instants of a beat are halved."""

    rates: float  # ω and σ, as a share of `rate_scale`
    growth: float  # σ as a share of itself, if that is more
    mean: float  # an imposed wave's flow or power, likewise
    nudge: float  # radians, for a difference of rates
    most_samples: int  # from this many on, they are not doubled again
    most_imposed_samples: int


_OF_SMOOTH = _Precision(1e-6, 0.0, 1e-8, 1e-4, 1024, 2048)
# Spheres only sample a filament, so its rates ripple as it passes another. The nudge spans that.
_OF_FILAMENTS = _Precision(1e-3, 0.1, 0.01, 0.04, 128, 512)


class _SolvedWaves:
    """What the two theories share."""

    theory: str

    def __init__(self, carpet: Carpet) -> None:
        require_rigid(carpet.cilium, self.theory)
        self._carpet, self._lattice, self._stroke = carpet, carpet.lattice, stroke_of(carpet.cilium)
        shared_sphere([carpet.cilium])
        self._may_cross = meeting_of(carpet.cilium) is Meeting.CROSS
        self._precision = _OF_FILAMENTS if self._may_cross else _OF_SMOOTH
        scale = rate_scale(carpet)
        if self._may_cross:  # so loose a tolerance must shrink with the coupling of distant cilia
            scale *= min(1, self._stroke.height / self._lattice.spacing) ** 2
        self.tolerance = max(self._precision.rates * scale, 1e-9 * self._stroke.omega0)

    def _first_samples(self, lags: Lags) -> int:
        return lags.count * ceil(_FIRST_SAMPLES / lags.count)

    def _sums(self, observable: Observable, wave: WaveOnArray, phases: Reals) -> Reals:
        """Over instants at equal steps of the mean phase: the observable times dt, and then dt."""
        angles = wave.array.angle(phases)
        with validity_warnings():  # the whole wave is judged once
            loads = loads_of(wave.array, angles)
        steps = 1 / np.mean(loads.rates / self._stroke.rate(angles), axis=(1, 2))
        return np.append(steps @ observable(loads).mean(axis=(1, 2)), steps.sum())

    def _warn_of_contact(self, gaps: Reals) -> None:
        if self._may_cross and np.less(gaps, 0).any():
            checks.warn(CROSSING, ValidityWarning)


class ImposedWaves(_SolvedWaves):
    """Every phase is Ω̄t − k·r."""

    theory = "imposed"

    def frequency(self, k: Reals) -> Reals:
        return np.full(len(k), self._stroke.frequency)

    def average(
        self, observable: Observable, floors: Reals, k: Reals, *, partly: bool = False
    ) -> tuple[Reals, Reals]:
        """The mean of `observable` over each wave (N, 2), and its clearance.

        A mean is resolved to a share of itself, or of its floor. Beads that meet are refused, or if
        the answer may hold `partly`, give NaN.
        """
        near = [
            Lags.near(self._lattice, each, _MOST_IMPOSED_PHASES, _IMPOSED_ROUNDED) for each in k
        ]
        used = np.reshape([lags.k for lags, _ in near], (-1, 2))
        gaps = least_gap(self._stroke, self._lattice, used)
        possible = (gaps > 0) | self._may_cross
        if not (partly or possible.all()):
            raise InputError(
                "in the wave k = ({:.6g}, {:.6g}) beads meet; `clearance` tells which waves are "
                "clear".format(*k[possible.argmin()])
            )
        means, errors = np.full((len(k), len(floors)), np.nan), np.zeros(len(k))
        # Waves with the same crests follow one another, as they share an array.
        order = sorted(
            np.flatnonzero(possible), key=lambda n: (near[n][0].count, near[n][0].in_step)
        )
        with progress("imposed waves", len(order)) as advance:
            for n in order:
                means[n], errors[n] = self._mean(observable, floors, near[n][0])
                advance(1)
        self._warn(k, used, np.array([miss for _, miss in near]), errors, gaps)
        return means, gaps

    def _mean(self, observable: Observable, floors: Reals, lags: Lags) -> tuple[Reals, float]:
        """With the share by which it changed when the instants were last doubled."""
        share, samples = self._precision.mean, self._first_samples(lags)
        wave = WaveOnArray.least(self._carpet, lags, self.theory, share / 10)
        sums, error = self._sums(observable, wave, wave.phases(np.zeros(samples))), np.inf
        while error > share and (error == np.inf or samples < self._precision.most_imposed_samples):
            before, samples = sums[:-1] / sums[-1], 2 * samples
            sums += self._sums(observable, wave, wave.phases(np.zeros(samples))[1::2])
            mean = sums[:-1] / sums[-1]
            error = np.max(np.abs(mean - before) / (np.maximum(np.abs(mean), floors) + 1e-300))
        return mean, error

    def _warn(self, k: Reals, used: Reals, misses: Reals, errors: Reals, gaps: Reals) -> None:
        """One warning, of all that there is to say."""
        with validity_warnings() as texts:
            self._warn_of_contact(gaps)
        if misses.max(initial=0) > _IMPOSED_ROUNDED:
            texts.append(
                "the wave k = ({:.6g}, {:.6g}) was taken as ({:.6g}, {:.6g}), the nearest with at "
                "most {} distinct phases".format(
                    *k[misses.argmax()], *used[misses.argmax()], _MOST_IMPOSED_PHASES
                )
            )
        if errors.max(initial=0) > self._precision.mean:
            texts.append(
                "cilia pass so close that the mean over a beat is good only to about {:.1g} of "
                "itself at k = ({:.6g}, {:.6g})".format(errors.max(), *k[errors.argmax()])
            )
        if texts:
            checks.warn(". Also, ".join(texts), ValidityWarning)

    def _has_no_stability(self, *_: object) -> NoReturn:
        raise InputError(
            "an imposed wave has no stability, as its cilia follow their driver; use 'exact' for "
            "cilia that choose their own wave, or `transport` for what this one pumps"
        )

    exponent = growth_rate = array_growth = zone_map = _has_no_stability
    rough = search_points = property(_has_no_stability)


class CollectiveWaves(_SolvedWaves):
    """`Waves` of the full equation, for those that fit a periodic array."""

    theory = "exact"

    def __init__(self, carpet: Carpet) -> None:
        super().__init__(carpet)
        self._tolerance = self.tolerance / self._stroke.frequency
        # A difference of rates must keep the tolerance. The solvers' bounds leave room for that.
        self._tol = max(10 * self._precision.nudge * self.tolerance / self._stroke.omega0, 1e-12)
        self._cycle = lru_cache(maxsize=64)(self._resolved)
        self._array = lru_cache(maxsize=1)(lambda shape: PeriodicArray(carpet, shape, self._tol))

    def frequency(self, k: Reals) -> Reals:
        return self._stroke.frequency * np.array([cycle.frequency for cycle, _ in self._each(k)])

    def average(
        self, observable: Observable, floors: Reals, k: Reals, *, partly: bool = False
    ) -> tuple[Reals, Reals]:
        """As for `ImposedWaves`. With `partly`, a wave that is not found gives NaN."""
        means = np.full((len(k), len(floors)), np.nan)
        gaps = least_gap(self._stroke, self._lattice, k)
        with progress("exact waves", len(k)) as advance:
            for n, lags in enumerate(list(map(self._lags, k))):
                with suppress(*[ConvergenceError] * partly):
                    cycle, gaps[n] = self._cycle(lags)
                    sums = self._sums(observable, cycle.wave, cycle.wave.phases(cycle.leads))
                    means[n] = sums[:-1] / sums[-1]
                advance(1)
        self._warn_of_contact(gaps[np.isfinite(means[:, 0])])
        return means, gaps

    def exponent(self, k: Reals, q: Reals) -> Complexes:
        exponents = np.empty(len(q), complex)
        distinct, which = np.unique(k, axis=0, return_inverse=True)
        groups = [which.ravel() == n for n in range(len(distinct))]
        shapes = [self._shape_admitting(np.vstack([k[rows], q[rows]])) for rows in groups]
        for rows, shape, (cycle, _) in zip(groups, shapes, self._each(distinct), strict=True):
            ripples = along_lattice(self._lattice, q[rows])
            exponents[rows] = self._exponents(cycle, ripples, shape)[0]
        return exponents

    def array_growth(self, k: Reals, shape: tuple[int, int]) -> float:
        self._require_affordable(shape)
        ((cycle, _),) = self._each(k[None])
        return self._largest(cycle, shape)

    def zone_map(self, shape: tuple[int, int]) -> ZoneMap:
        self._require_affordable(shape, waves=prod(shape))
        k = self._lattice.wavevectors(shape)
        omega, growth = np.full((2, *shape), np.nan)
        gaps = least_gap(self._stroke, self._lattice, k)
        with progress("exact stability map", prod(shape)) as advance:
            for cell in np.ndindex(shape):
                with suppress(ConvergenceError):  # the cell stays NaN, and is flagged below
                    cycle, gaps[cell] = self._cycle(self._lags(k[cell], prod(shape)))
                    omega[cell] = self._stroke.frequency * cycle.frequency
                    growth[cell] = self._largest(cycle, shape)
                advance(1)
        self._warn_of_contact(gaps[np.isfinite(omega)])
        return ZoneMap(omega, growth, np.isfinite(growth), gaps)

    def _needs_an_array(self, *_: object) -> NoReturn:
        raise InputError(
            "a collective carpet has growth rates only for the ripples that fit a periodic array, "
            "so there is no search over all of them; use `stability` with a shape"
        )

    growth_rate = _needs_an_array
    rough = search_points = property(_needs_an_array)

    def _each(self, k: Reals) -> list[tuple[Cycle, float]]:
        found = []
        with progress("exact waves", len(k)) as advance:
            for lags in list(map(self._lags, k)):
                found.append(self._cycle(lags))
                advance(1)
        self._warn_of_contact(np.array([gap for _, gap in found]))
        return found

    def _lags(self, k: Reals, most: int = _MOST_PHASES) -> Lags:
        lags, miss = Lags.near(self._lattice, k, most, _ROUNDED)
        if miss > _ROUNDED:
            raise InputError(
                "a collective carpet is solved for waves that fit a periodic array, with up to {} "
                "distinct phases, and ({:.6g}, {:.6g}) is none; the nearest is ({:.10g}, "
                "{:.10g})".format(most, *k, *lags.k)
            )
        return lags

    def _shape_admitting(self, wavevectors: Reals) -> tuple[int, int]:
        steps, counts = zip(
            *((each.steps, [each.count]) for each in map(self._lags, wavevectors)), strict=True
        )
        n1, n2 = np.lcm.reduce(np.array(counts) // np.gcd(steps, counts), dtype=object)
        self._require_affordable((n1, n2))
        return n1, n2

    def _require_affordable(self, shape: tuple[int, int], waves: int = 1) -> None:
        cilium = self._carpet.cilium
        each = collective_body(cilium, shared_sphere([cilium])).body.point_count
        most = min(limits.EXACT_COLLECTIVE_POINTS // each, limits.EXACT_COLLECTIVE_CILIA)
        if waves > 1:
            most = min(most, int(np.sqrt(limits.EXACT_COLLECTIVE_MAP / each)))
        limits.require_at_most(
            f"the number of such collective cilia in an 'exact' {'map' if waves > 1 else 'array'}",
            prod(shape),
            most,
            "use a smaller array, or simulate it",
        )

    def _resolved(self, lags: Lags) -> tuple[Cycle, float]:
        """The wave, with samples enough for its frequency, and its clearance."""
        wave = WaveOnArray.least(self._carpet, lags, self.theory, self._tol)
        if not self._may_cross and least_gap(self._stroke, self._lattice, lags.k) <= 0:
            raise failure(lags.k, "beads meet in this wave; see `clearance`")
        coarse = Cycle.found(wave, np.zeros(self._first_samples(lags)), self._tolerance / 10)
        while abs((cycle := self._finer(coarse)).frequency - coarse.frequency) > self._tolerance:
            coarse = cycle
        leads = Series.through(cycle.leads)
        gap = least_gap(
            self._stroke, self._lattice, lags.k, lambda s: self._stroke.angle(s + leads(s))
        )
        if not self._may_cross and gap <= 0:
            raise failure(
                lags.k, "beads meet in this wave, as its pace is uneven; widen the spacing"
            )
        return cycle, float(gap)

    def _finer(self, cycle: Cycle) -> Cycle:
        if len(cycle.leads) >= max(self._precision.most_samples, 2 * cycle.wave.lags.count):
            raise failure(
                cycle.wave.lags.k,
                f"its cilia pass so close that {len(cycle.leads)} instants of a beat do not "
                "resolve it; take a wave with more `clearance`",
            )
        return cycle.finer(self._tolerance / 10)

    def _largest(self, cycle: Cycle, shape: tuple[int, int]) -> float:
        q = half_zone(self._lattice, shape)
        return float(self._exponents(cycle, q, shape, largest=True).real.max())

    def _exponents(
        self, cycle: Cycle, q: Reals, shape: tuple[int, int], *, largest: bool = False
    ) -> Complexes:
        """σ(±q), once every second instant gives the same: for each, or for the `largest` rate."""
        wave = WaveOnArray(self._array(shape), cycle.wave.lags)
        while True:
            try:
                links = cycle.links(wave, self._precision.nudge)
            except InputError:
                raise failure(wave.lags.k, "beads all but meet in it; see `clearance`") from None
            found = [cycle.exponents(each, q, self._tolerance) for each in (links, links[::2])]
            fine, coarse = (each.real.max() if largest else each for each in found)
            allowed = np.maximum(self._tolerance, self._precision.growth * np.abs(fine))
            if (np.abs(fine - coarse) <= allowed).all():
                return self._stroke.frequency * found[0]
            cycle = self._finer(cycle)
