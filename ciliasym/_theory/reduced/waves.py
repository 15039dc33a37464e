"""Waves under the phase-averaged theories, from their lattice sums h_n."""

from dataclasses import dataclass
from math import lcm

import numpy as np

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, HarmonicSums, rate_scale
from ciliasym._model import plane
from ciliasym._model.carpet import Carpet
from ciliasym._model.stroke.functions import OfAngle
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._theory.interface import Means, TimeAverage, ZoneMap
from ciliasym._theory.reduced.beat_means import wave_means
from ciliasym._theory.reduced.sidebands import largest_sidebands
from ciliasym.generated.waves import exponent_term, frequency_term

_MOST_CHECKED = 64  # waves on which the time average of a closed-form theory is checked


@dataclass(frozen=True, eq=False)
class PhaseWaves:
    """`Waves` in which every phase advances uniformly."""

    carpet: Carpet
    sums: HarmonicSums
    relative_tolerance: float = TOLERANCE
    search_points = 32

    @property
    def tolerance(self) -> float:
        return self.relative_tolerance * rate_scale(self.carpet)

    @property
    def rough(self) -> "PhaseWaves":
        return self

    def frequency(self, k: Reals) -> Reals:
        """ω, from Σ_n h_n(nk) over all n, negative ones included."""
        sums, shift = self.sums.folded(self._period(k), 0), np.empty(len(k))
        for rows in blocks(len(k), sums.count):
            values = sums.at(np.arange(sums.count)[:, None, None] * k[rows])
            shift[rows] = values[0].real + frequency_term(values[1:]).sum(axis=0)
        return self.sums.frequency * (1 + shift)

    def exponent(self, k: Reals, q: Reals) -> Complexes:
        if len(k) and (k == k[0]).all():
            k = k[:1]
        sums = self.sums.folded(self._period(k), 1)
        n, total = np.arange(sums.count)[:, None], np.empty(len(q), complex)
        for rows in blocks(len(q), sums.count):
            nk = n[..., None] * (k if len(k) == 1 else k[rows])
            values = sums.at(np.hstack([nk, nk + q[rows], nk - q[rows]]))
            parts = np.split(values, [nk.shape[1], nk.shape[1] + len(q[rows])], axis=1)
            total[rows] = exponent_term(n, *parts).sum(axis=0)
        return self.sums.frequency * total

    def _period(self, k: Reals) -> int | None:
        return plane.common_period(self.carpet.lattice.basis, k)

    def growth_rate(self, k: Reals, q: Reals) -> Reals:
        return self.exponent(k, q).real

    def time_average(self, observable: OfAngle, k: Reals) -> TimeAverage:
        """A lone cilium's mean for every wave, which is checked on a sample of them."""

        def reference() -> tuple[Integers, Means]:
            rows = np.arange(len(k))
            some = np.union1d(rows[:1], np.random.default_rng(0).permutation(rows)[:_MOST_CHECKED])
            return some, wave_means(self.carpet, observable, k[some])

        lone = stroke_of(self.carpet.cilium).time_average(observable)
        return TimeAverage(np.tile(lone, (len(k), 1)), reference)

    def array_growth(self, k: Reals, shape: tuple[int, int]) -> float:
        q = self.carpet.lattice.wavevectors(shape).reshape(-1, 2)[1:]
        return float(self.exponent(np.broadcast_to(k, q.shape), q).real.max())

    def zone_map(self, shape: tuple[int, int]) -> ZoneMap:
        level, slope = (self.sums.folded(lcm(*shape), power) for power in (0, 1))
        sums = np.moveaxis(level.on_grid(shape), -1, 0)
        n = np.arange(1, len(sums))[:, None, None]
        rows, columns = np.indices(shape)
        nk = n, n * rows % shape[0], n * columns % shape[1]
        shift = sums[0, 0, 0].real + frequency_term(sums[nk]).sum(axis=0)
        if slope is not level:
            sums = np.moveaxis(slope.on_grid(shape), -1, 0)
        # σ is a sum of three terms, and those at nk + q and nk − q have real parts of one form.
        growth = exponent_term(n, sums[nk], 0, 0).real.sum(axis=0)
        growth += largest_sidebands(exponent_term(n, 0, sums[1:], 0).real)
        frequency = self.sums.frequency
        return ZoneMap(frequency * (1 + shift), frequency * growth, np.ones(shape, bool))


class AveragedWaves(PhaseWaves):
    """The waves of `averaged`, which also knows how the coupling changes the pace in a beat."""

    def time_average(self, observable: OfAngle, k: Reals) -> TimeAverage:
        means = wave_means(self.carpet, observable, k)
        return TimeAverage(means.values[:, :-1], lambda: (np.arange(len(k)), means))
