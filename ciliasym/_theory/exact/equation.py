"""The full equation for a travelling wave, and its linearisation, in Fourier modes.

A wave is φ̄_j = s + ψ(s) with s = ωt − k·r_j, and a perturbation of it is e^{iq·r_j + σt} y(s).
With w, v and K as in `weights`, and K̂ the lattice sum of K:

    ω (1 + ψ′) = Ω̄ (1 + w·u),      u(s) = Σ_n K̂(−nk) v_n e^{ins}
    σ y + ω y′ = Ω̄ B(q) y,         B(q) y = (w′·u) y + w · Σ_n K̂(q − nk) (v′y)_n e^{ins}

Modes run from −N to N, in that order.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._model.series import Series, uniform_angles


@dataclass(frozen=True, eq=False)
class WaveEquation:
    """The terms of the equation at one trial ψ."""

    weights: Series  # w and v side by side, against the phase
    sums: Complexes  # K̂(−nk)
    psi: Complexes

    @property
    def order(self) -> int:
        return len(self.psi) // 2

    @property
    def modes(self) -> Integers:
        return np.arange(-self.order, self.order + 1)

    @cached_property
    def phases(self) -> Reals:
        """s + ψ(s) at enough uniform s to hold every difference of two modes."""
        count = scipy.fft.next_fast_len(4 * self.order + 1, real=True)
        return uniform_angles(count) + _synthesis(self.psi, count)

    @cached_property
    def _samples(self) -> list[Reals]:
        """w, v, w′ and v′."""
        both = np.hstack([self.weights.coefficients, self.weights.derivative().coefficients])
        rotations = np.vander(np.exp(1j * self.phases), len(both), increasing=True)
        return np.split((rotations @ both).real, 4, axis=1)

    @cached_property
    def _flow(self) -> Reals:
        driving = _analysis(self._samples[1])[self.modes]
        return _synthesis((self.sums @ driving[..., None])[..., 0], len(self.phases))

    def coupling(self) -> Complexes:
        """The modes of w·u."""
        return _analysis(np.sum(self._samples[0] * self._flow, axis=1))[self.modes]

    def _toeplitz(self, samples: Reals) -> Complexes:
        """[m, n] is mode m − n: multiplication by a function, acting on modes."""
        return _analysis(samples)[self.modes[:, None] - self.modes]

    @cached_property
    def _local(self) -> Reals:
        return np.sum(self._samples[2] * self._flow, axis=1)

    @cached_property
    def _factors(self) -> tuple[Complexes, Complexes, Complexes]:
        w, _, _, v_slope = self._samples
        receive = self._toeplitz(w).reshape(len(self.psi), -1)
        send = np.ascontiguousarray(self._toeplitz(v_slope).swapaxes(1, 2))
        return self._toeplitz(self._local), receive, send

    def hill_matrix(self, sums: Complexes) -> Complexes:
        """B(q), given K̂(q − nk) for each n."""
        local, receive, send = self._factors
        return local + receive @ (sums @ send).reshape(-1, len(local))

    def hill_matrices_on_grid(self, tables: Reals, k: Integers, q: Integers) -> Iterator[Complexes]:
        """B(q) in blocks, for k and q (N, 2) given as indices into a grid of wavevectors.

        `tables` holds K between the sites of the matching periodic array, images included. With
        c(s; r) = w(s)·K(r)·v′(s + k·r), entry [m, n] is mode m − n of c's lattice sum at q − nk,
        so one transform serves every q.
        """
        shape, count = tables.shape[:2], len(self.phases)
        w, _, _, v_slope = self._samples
        sites = shape[0] * shape[1]
        turns = np.indices(shape).reshape(2, -1).T @ (k * shape[::-1]) % sites
        lags, lag_of_site = np.unique(turns, return_inverse=True)
        spectrum = scipy.fft.rfft(v_slope, axis=0)
        flat = tables.reshape(sites, *tables.shape[2:])
        linked = np.empty((sites, count))
        for index, lag in enumerate(2 * np.pi * lags / sites):
            rotation = np.exp(1j * lag * np.arange(len(spectrum)))[:, None]
            delayed = scipy.fft.irfft(spectrum * rotation, count, axis=0)
            at = np.flatnonzero(lag_of_site == index)
            linked[at] = np.einsum("rsb,sb->rs", w @ flat[at], delayed)
        linked[0] += self._local
        transform = scipy.fft.fftn(linked.reshape(*shape, count)) / count
        differences = transform[..., np.arange(-2 * self.order, 2 * self.order + 1)]
        columns = sliding_window_view(differences, len(self.psi), axis=-1)
        for block in blocks(len(q), 2 * len(self.psi) ** 2):
            p = (q[block, None] - self.modes[:, None] * k) % shape
            yield columns[p[..., 0], p[..., 1], self.order - self.modes].swapaxes(1, 2)


def _analysis(samples: Reals) -> Complexes:
    return scipy.fft.fft(samples, axis=0, norm="forward")


def _synthesis(modes: Complexes, count: int) -> Reals:
    return scipy.fft.irfft(modes[len(modes) // 2 :], count, axis=0, norm="forward")
