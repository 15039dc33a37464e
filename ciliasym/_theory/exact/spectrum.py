"""The Hill matrices of a wave at all the q of a periodic array, and which q can grow fastest.

With c(s; r) = receive(s)·K(r)·send(s + k·r), entry [m, n] of B(q) is mode m − n of c's lattice sum
at q − nk, so one transform gives the matrix of every q.
"""

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._theory.exact.coupling import ArrayCoupling
from ciliasym._theory.exact.equation import Linearisation
from ciliasym._theory.exact.floquet import OFF_CENTRE


class ArraySpectrum:
    """B(q) of one wave, for every q of the array of `coupling`."""

    def __init__(self, hill: Linearisation, coupling: ArrayCoupling) -> None:
        self._frequency, self._modes, self._coupling = hill.frequency, hill.equation.modes, coupling
        self._k = coupling.indices(hill.equation.k)
        terms = hill.receive, hill.send, hill.equation.steps
        whole, *apart = coupling.sites
        links = whole.links(*terms).reshape(*coupling.shape, -1)
        links[0, 0] += hill.local
        for cells, more in (hill.near, *((each.cells, each.links(*terms)) for each in apart)):
            np.add.at(links, tuple((cells % coupling.shape).T), more)
        samples = links.shape[-1]
        self._transform = scipy.fft.fftn(links).reshape(-1, samples) / samples

    def matrices(self, q: Reals) -> Complexes:
        """B(q), with its modes in the order of the FFT."""
        samples = len(self._modes)
        offsets = (self._modes[:, None] - self._modes) % samples
        return self._transform.take(self._sites(q)[:, None] * samples + offsets)

    def growth_bounds(self, q: Reals) -> tuple[Reals, Reals]:
        """Re σ of each of `matrices` lies between these, which are infinite near a resonance.

        Take mode 0 out of the Hill matrix. That leaves its row u, its column v, the detunings d of
        the other modes, and their couplings E. Then σ = B[0, 0] + z, where

            z = u·(d + z − E)⁻¹ v.

        Divide the row and the column of each mode n by √|n|, and let the gap g be min |d| − ‖E‖.
        If r (g − r) = ‖u‖‖v‖ has a root r, the right side maps the disc |z| ≤ r into itself, so a
        solution lies there. With x = v/d, it is within ‖u‖‖(E − z) x‖ / (g − r) of u·x.
        """
        n, sites = self._modes[1:], self._sites(q)
        here, there, scale = sites[:, 0], sites[:, 1:], np.abs(n) ** -0.5
        diagonal = self._transform[:, 0]
        row, column = self._transform[there, -n] * scale, self._transform[here, 1:] * scale
        detunings = (diagonal[here, None] - diagonal[there] + 1j * self._frequency * n) * scale**2
        couplings = self._column_norms()[there, n] * scale  # of each column of E
        u, v, coupling = (np.linalg.norm(each, axis=1) for each in (row, column, couplings))
        gap = np.abs(detunings).min(axis=1) - coupling
        with np.errstate(all="ignore"):  # where there is no root, NaN fails the test below
            root = 2 * u * v / (gap + np.sqrt(gap**2 - 4 * u * v))
            x = column / detunings
            residual = np.sum(couplings * np.abs(x), axis=1) + root * np.linalg.norm(x, axis=1)
            rate, error = (
                (diagonal[here] + np.sum(row * x, axis=1)).real,
                u * residual / (gap - root),
            )
        # The eigenvector is then centred on mode 0, which makes this eigenvalue the one of q.
        isolated = (gap > 0) & (v < np.sqrt(OFF_CENTRE) * (gap - root))
        return np.where(isolated, rate - error, -np.inf), np.where(isolated, rate + error, np.inf)

    def _sites(self, q: Reals) -> Integers:
        """[q, n]: the row of the transform that holds q − nk."""
        cells, (n1, n2) = self._coupling.indices(q), self._coupling.shape
        rows = (np.arange(n1)[:, None] - self._modes * self._k[0]) % n1 * n2
        columns = (np.arange(n2)[:, None] - self._modes * self._k[1]) % n2
        return rows[cells[:, 0]] + columns[cells[:, 1]]

    def _column_norms(self) -> Reals:
        """[site, n]: the root of Σ |B[m, n]|² / |m| over the m that are neither 0 nor n."""
        squares, weights = np.abs(self._transform) ** 2, 1 / np.abs(self._modes[1:])
        squares[:, 0] = 0
        spectrum = scipy.fft.rfft(squares).conj() * scipy.fft.rfft(np.append(0, weights))
        return np.sqrt(np.abs(scipy.fft.irfft(spectrum, len(self._modes))))
