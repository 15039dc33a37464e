"""A travelling wave of collective cilia, and its Floquet exponents.

The mean phase τ of the cilia serves as the clock, since a dense carpet can change its common pace
fifty-fold within a beat. A wave is φ̄_j = s + ψ(s), with s = τ − k·r_j. If p(s) is a cilium's pace,
and p̄ the mean pace of all at that instant,

    1 + ψ′ = p/p̄,      ω = Ω̄/⟨1/p̄⟩.

A perturbation is e^{iq·r_j + στ} m(s) y(s), where m is p, or p̄ if a cilium all but stops. With the
links c(s; d) = (∂p_{j+d}/∂φ̄_j) m_j/(m_{j+d} p̄),

    σy + y′ = Σ_d e^{−iq·d} (c·y)(s + k·d; d) − (ln m)′ y.

The links are central differences of the simulator's own rates. In Fourier modes of s this is a Hill
matrix, as for cilia that push alone.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.progress import progress
from ciliasym._model.series import Series, uniform_angles
from ciliasym._theory.collective.cells import WaveOnArray
from ciliasym._theory.exact.anderson import fixed_points
from ciliasym._theory.exact.coupling import cells_of
from ciliasym._theory.exact.floquet import middle_exponents
from ciliasym._theory.exact.solver import failure

_LEAST_STRIDE = 0.03  # of the coupling, as it is turned up
_SLOWEST = 0.1  # of the mean pace
_FIRST_ORDER, _MOST_ORDER = 12, 128  # of a Hill matrix


@dataclass(frozen=True, eq=False)
class Cycle:
    """ψ and p at equal steps of s, for a wave on its least array."""

    wave: WaveOnArray
    leads: Reals
    paces: Reals

    @classmethod
    def found(cls, wave: WaveOnArray, leads: Reals, tolerance: float) -> "Cycle":
        """The solution near `leads`, or else that reached by turning the coupling up."""
        if cycle := cls._iterated(wave, leads, 1.0, tolerance):
            return cycle
        leads, reached, stride = 0 * leads, 0.0, 0.5
        while stride > _LEAST_STRIDE:
            strength = min(reached + stride, 1)
            if not (cycle := cls._iterated(wave, leads, strength, tolerance)):
                stride /= 2
            elif strength == 1:
                return cycle
            else:
                leads, reached = cycle.leads, strength
        raise failure(
            wave.lags.k,
            f"this branch of waves is lost at {reached:.0%} of the coupling; widen the spacing",
        )

    @classmethod
    def _iterated(
        cls, wave: WaveOnArray, start: Reals, strength: float, tolerance: float
    ) -> "Cycle | None":
        indices, trials = wave.indices(len(start)), []

        def update(leads: Reals, _rows: Integers | slice) -> Reals:
            paces = np.empty_like(start)
            paces[indices] = [wave.paces(each) for each in wave.phases(leads[0])]
            trials.append(cls(wave, leads[0], 1 + strength * (paces - 1)))
            shares = Series.through(trials[-1].paces / trials[-1].mean_paces)
            return shares.periodic_integral()(uniform_angles(len(start)))[None]

        with suppress(InputError, ConvergenceError):  # in a trial, beads may meet
            if (
                fixed_points(update, start[None], tolerance)[1][0]
                and trials[-1].mean_paces.min() > 0
            ):
                return trials[-1]
        return None

    @cached_property
    def mean_paces(self) -> Reals:
        count = self.wave.lags.count
        return np.tile(self.paces.reshape(count, -1).mean(axis=0), count)

    @property
    def frequency(self) -> float:
        """In units of the free one."""
        return float(1 / np.mean(1 / self.mean_paces))

    def finer(self, tolerance: float) -> "Cycle":
        """With twice the samples."""
        leads = Series.through(self.leads)(uniform_angles(2 * len(self.leads)))
        return Cycle.found(self.wave, leads, tolerance)

    def links(self, wave: WaveOnArray, nudge: float) -> Reals:
        """c, as [s, d], for the same wave on any array. A phase is moved both ways by `nudge`."""
        samples, shape = len(self.leads), wave.array.shape
        onward = (self.paces > _SLOWEST * self.mean_paces).all()
        m = self.paces if onward else self.mean_paces
        links, felt = np.empty((samples, *shape)), np.zeros(samples)
        sites = np.transpose(np.unravel_index(np.unique(wave.behind, return_index=True)[1], shape))
        with progress("perturbing the wave", samples) as advance:
            for indices, phases in zip(wave.indices(samples), wave.phases(self.leads), strict=True):
                for i, j in sites:
                    step, source = np.zeros(shape), indices[i, j]
                    step[i, j] = nudge
                    slopes = (wave.paces(phases + step) - wave.paces(phases - step)) / (2 * nudge)
                    slopes *= m[source] / (m[indices] * self.mean_paces[source])
                    links[source] = np.roll(slopes, (-i, -j), (0, 1))
                    np.add.at(felt, indices, slopes)
                    advance(1)
        # With m = p, a constant y is a shift in time. Making that exact cancels much of the error.
        slope = felt if onward else Series.through(np.log(m)).derivative()(uniform_angles(samples))
        links[:, 0, 0] -= slope
        return links

    def exponents(self, links: Reals, q: Reals, tolerance: float) -> Complexes:
        """σ(q) and σ(−q) as two rows, in units of the free frequency."""
        lags, (samples, n1, n2) = self.wave.lags, links.shape
        spectrum, highest = scipy.fft.fftn(links) / samples, min((samples - 1) // 2, _MOST_ORDER)
        found, order = np.empty((2, len(q)), complex), min(_FIRST_ORDER, highest)
        for row, wavevector in enumerate(q):
            while True:
                modes = np.arange(-order, order + 1)
                i, j = cells_of(wavevector - modes[:, None] * lags.k, lags.lattice, (n1, n2)).T
                offsets = modes[:, None] - modes
                matrix = spectrum[offsets % samples, i[:, None], j[:, None]]
                found[:, row], error = middle_exponents(matrix * (2 * abs(offsets) < samples), 1.0)
                if error <= tolerance or order == highest:
                    break
                order = min(3 * order // 2, highest)  # and kept, as the next q needs as many
        return self.frequency * found
