"""The full equation for a travelling wave, and its linearisation.

A wave is φ̄_j = s + ψ(s) with s = ωt − k·r_j, perturbed by e^{iq·r_j + σt} m(s) y(s). With w, v and
K as in the theory `averaged`, and ω and σ in units of the free frequency:

    ω (1 + ψ′) = 1 + w·u,   u(s) = Σ_r K(r) v(s + k·r)
    σ y + ω y′ = B(q) y = (w′·u − ω m′/m) y + (w/m) · Σ_r K(r) e^{−iq·r} (v′m y)(s + k·r)

The factor m is free. With m = 1 + ψ′, y is a shift in time, which is constant at q = 0 and needs
few modes elsewhere.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.trig import trig_basis
from ciliasym._theory.exact.coupling import ModeConvolution, WaveCoupling, mode_numbers

EDGE = 0.8  # modes beyond this share of the highest must be negligible
_ROUGHER = 30  # m = 1 is taken if the highest modes of 1/(1 + ψ′) are this much above those of ψ′


class PhaseWeights:
    """w and v as functions of the phase, with the basis on the last axis."""

    def __init__(self, stroke: StrokeFunctions, modes: int) -> None:
        def scalars(phase: Reals) -> Reals:
            angle = stroke.angle(phase)
            sensitivity = stroke.gain(angle) / stroke.rate(angle)
            return np.column_stack([angle - phase, sensitivity, stroke.load(angle)])

        self._units = np.abs(scalars(uniform_angles(256))).mean(axis=0)
        self._units[0] = 1
        self._series = Series.resolving(lambda phase: scalars(phase) / self._units, 1e-12)
        self._slopes, self._modes = self._series.derivative(), modes
        self._units[2] /= stroke.viscosity

    def at(self, phases: Reals) -> tuple[Reals, Reals]:
        values = self._series(phases) * self._units
        basis = trig_basis(phases + values[:, 0], self._modes)
        return values[:, 1:2] * basis, values[:, 2:] * basis

    def slopes(self, phases: Reals) -> tuple[Reals, Reals]:
        """w′ and v′."""
        values, slopes = (series(phases) * self._units for series in (self._series, self._slopes))
        basis = trig_basis(phases + values[:, 0], self._modes)
        turning, n = np.zeros_like(basis), np.arange(1, self._modes + 1) * (1 + slopes[:, :1])
        turning[:, 1::2], turning[:, 2::2] = -n * basis[:, 2::2], n * basis[:, 1::2]
        w, v = (slopes[:, [i]] * basis + values[:, [i]] * turning for i in (1, 2))
        return w, v


@dataclass(frozen=True, eq=False)
class WaveEquation:
    """The equation of the wave `k`, at so many `samples` of s."""

    coupling: WaveCoupling
    weights: PhaseWeights
    k: Reals
    samples: int

    @cached_property
    def modes(self) -> Integers:
        return mode_numbers(self.samples)

    @cached_property
    def steps(self) -> Reals:
        """The lags k·a1 and k·a2."""
        return self.coupling.lattice.basis @ self.k

    @cached_property
    def convolution(self) -> ModeConvolution:
        return self.coupling.convolution(self.k, np.zeros((1, 2)), self.samples)

    def coupled(self, receive: Reals, send: Reals) -> Reals:
        """Σ_r receive(s)·K(r)·send(s + k·r)."""
        far = self.convolution(receive, send, np.ones((1, self.samples)))[0].real
        near = (sites.links(receive, send, self.steps).sum(axis=0) for sites in self.coupling.near)
        return sum(near, far)

    def pace(self, psi: Reals, strength: float = 1.0) -> Reals:
        """1 + w·u, with the coupling scaled by `strength`."""
        return 1 + strength * self.coupled(*self.weights.at(uniform_angles(self.samples) + psi))

    def derivative(self, values: Reals) -> Reals:
        return scipy.fft.ifft(1j * self.modes * scipy.fft.fft(values)).real

    def integral(self, values: Reals) -> Reals:
        """The zero-mean integral of `values` less their mean."""
        spectrum = scipy.fft.rfft(values)
        spectrum[0] = 0
        spectrum[1:] /= 1j * np.arange(1, len(spectrum))
        return scipy.fft.irfft(spectrum, self.samples)


@dataclass(frozen=True, eq=False)
class TravellingWave:
    """A solution of `equation`, or a trial one: ψ at equal steps of s, and ω."""

    equation: WaveEquation
    psi: Reals
    frequency: float

    @property
    def phases(self) -> Reals:
        return uniform_angles(len(self.psi)) + self.psi

    def resampled(self, samples: int) -> "TravellingWave":
        psi = scipy.fft.irfft(scipy.fft.rfft(self.psi, norm="forward"), samples, norm="forward")
        return TravellingWave(replace(self.equation, samples=samples), psi, self.frequency)

    def truncation(self) -> float:
        """What the highest modes add to σ, which is more than all those left out do."""
        edge = np.arange(int(EDGE * len(self.psi) / 2), len(self.psi) // 2 + 1)
        w, v, psi = (
            np.abs(scipy.fft.rfft(values, axis=0, norm="forward")[edge])
            for values in (*self.equation.weights.at(self.phases), self.psi)
        )
        first_order = np.sum(w @ self.equation.coupling.bounds * v, axis=1)
        return float(edge @ (first_order + self.frequency * (edge * psi) ** 2))

    @cached_property
    def linearised(self) -> "Linearisation":
        """The linearisation with m = 1 + ψ′ where that is smooth, and otherwise with m = 1."""
        pace = 1 + self.equation.derivative(self.psi)
        if pace.min() > 0:
            spectra = scipy.fft.rfft([pace, 1 / pace], norm="forward")
            own, inverse = np.abs(spectra[:, int(EDGE * len(pace) / 2) :]).max(axis=1)
            if inverse <= _ROUGHER * own + 1e-9:
                return Linearisation.about(self, pace)
        # A cilium all but stops, or turns back.
        return Linearisation.about(self, np.ones_like(pace))


@dataclass(frozen=True, eq=False)
class Linearisation:
    """B(q) y = local·y + receive · Σ_r K(r) e^{−iq·r} (send·y)(s + k·r)."""

    equation: WaveEquation
    frequency: float
    local: Reals
    receive: Reals
    send: Reals

    @classmethod
    def about(cls, wave: TravellingWave, m: Reals) -> "Linearisation":
        equation = wave.equation
        (w, v), slopes = equation.weights.at(wave.phases), equation.weights.slopes(wave.phases)
        local = equation.coupled(slopes[0], v) - wave.frequency * equation.derivative(m) / m
        return cls(equation, wave.frequency, local, w / m[:, None], slopes[1] * m[:, None])

    @cached_property
    def near(self) -> tuple[Integers, Reals]:
        """The cells of the near sites, and the link to each."""
        groups, steps = self.equation.coupling.near, self.equation.steps
        cells = [np.empty((0, 2), int), *(sites.cells for sites in groups)]
        links = [sites.links(self.receive, self.send, steps) for sites in groups]
        return np.vstack(cells), np.vstack([np.empty((0, len(self.local))), *links])

    @cached_property
    def _near_shifts(self) -> Complexes:
        return np.exp(1j * np.outer(self.near[0] @ self.equation.steps, self.equation.modes))

    def apply(
        self, q: Reals, far: ModeConvolution, y: Complexes, rows: Integers | slice
    ) -> Complexes:
        """The modes of B(q[rows]) y, given those of y, one function to a row."""
        values = scipy.fft.ifft(y, norm="forward")
        total = self.local * values + far(self.receive, self.send, values, rows)
        cells, links = self.near
        if len(cells):
            factors = np.exp(-1j * q[rows] @ (cells @ self.equation.coupling.lattice.basis).T)
            shifted = scipy.fft.ifft(y[:, None] * self._near_shifts, norm="forward")
            total += (factors[:, None] @ (shifted * links))[:, 0]
        return scipy.fft.fft(total, norm="forward")
