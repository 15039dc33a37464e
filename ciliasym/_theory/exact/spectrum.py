"""The exponents of a wave at all the q of a periodic array.

With c(s; r) = receive(s)·K(r)·send(s + k·r), entry [m, n] of B(q) is mode m − n of c's lattice sum
at q − nk, so one transform gives the Hill matrix of every q. Its lowest modes are solved for, and
the rest are added at second order. More are solved for while σ is wanted and its error too large.
"""

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._theory.exact import floquet
from ciliasym._theory.exact.coupling import ArrayCoupling
from ciliasym._theory.exact.equation import EDGE, Linearisation

_ORDERS = (12, 20, 26, 32, 44, 64)
_THIRD_ORDER = 0.5  # times the second order and the largest entry of B/ω; it is usually under 0.2


class ArraySpectrum:
    def __init__(self, hill: Linearisation, coupling: ArrayCoupling, tolerance: float) -> None:
        self._frequency, self._shape, self._tolerance = hill.frequency, coupling.shape, tolerance
        self._k, self._highest = coupling.indices(hill.equation.k), hill.equation.samples // 2
        terms = hill.receive, hill.send, hill.equation.steps
        whole, *apart = coupling.sites
        links = whole.links(*terms).reshape(*self._shape, -1)
        links[0, 0] += hill.local
        for cells, more in (hill.near, *((each.cells, each.links(*terms)) for each in apart)):
            np.add.at(links, tuple((cells % self._shape).T), more)
        self._transform = scipy.fft.fftn(links) / links.shape[-1]

    def exponents(self, cells: Integers, *, largest_only: bool = False) -> floquet.Exponents:
        """σ at ±`cells`, with its error. With `largest_only`, those that lose are left rough."""
        first, terms = self._expansion(cells)
        sums, bounds = (np.cumsum(each[:, ::-1], axis=1)[:, ::-1] for each in terms)
        strength = np.abs(self._transform).max() / self._frequency
        values = np.array([first + sums[:, 0], (first + sums[:, 0]).conj()])
        errors = _THIRD_ORDER * strength * bounds[:, 0]
        bounds *= max(1, strength)
        orders = sorted({min(order, self._highest) for order in _ORDERS})
        for order in orders:
            rates, last = values.real.max(axis=0), order == orders[-1]
            leading = rates + errors >= np.max(rates - errors)
            if largest_only:
                errors[~leading] = 0
            # The largest gets every mode, so that it is the same however it was asked for.
            rows = np.flatnonzero((errors > self._tolerance) | (leading & last))
            screening = largest_only and len(rows) > 2
            enough = len(rows) and bounds[rows, order].mean() <= self._tolerance / 20
            if last or screening or (enough and not largest_only):
                aim = np.where(leading[rows] & last, self._tolerance / 1000, self._tolerance)
                allowed = np.maximum(aim, bounds[rows, order])
                core, truncation = self._solved(cells[rows], order, allowed)
                values[:, rows] = core + np.array([sums[rows, order], sums[rows, order].conj()])
                left_out = bounds[rows, min(order, int(EDGE * self._highest))]
                errors[rows] = truncation + left_out + allowed / 10
        return floquet.Exponents(values, errors)

    def _entries(self, cells: Integers, m: Integers, n: Integers) -> Complexes:
        """B(q)[m, n], with q on a new first axis."""
        (n1, n2), flat = self._shape, n.ravel()
        rows = (np.arange(n1)[:, None] - flat * self._k[0]) % n1 * n2
        columns = (np.arange(n2)[:, None] - flat * self._k[1]) % n2
        sites = (rows[cells[:, 0]] + columns[cells[:, 1]]).reshape(len(cells), *n.shape)
        samples = self._transform.shape[-1]
        return self._transform.take(sites * samples + (m - n) % samples)

    def _expansion(self, cells: Integers) -> tuple[Complexes, tuple[Complexes, Reals]]:
        """σ at first order; and [q, n − 1], what modes ±n add at second order, and its size."""
        n, zero = np.arange(1, self._highest + 1), np.zeros(1, int)
        first = self._entries(cells, zero, zero)
        up, down = (
            self._entries(cells, zero, m)
            * self._entries(cells, m, zero)
            / (first - self._entries(cells, m, m) + 1j * self._frequency * m)
            for m in (n, -n)
        )
        last = ((0, 0), (0, 1))
        return first[:, 0], (np.pad(up + down, last), np.pad(np.abs(up) + np.abs(down), last))

    def _solved(self, cells: Integers, order: int, allowed: Reals) -> tuple[Complexes, Reals]:
        modes = np.arange(-order, order + 1)
        found = [
            floquet.of_matrices(
                self._entries(cells[rows], modes[:, None], modes[None]),
                self._frequency,
                allowed[rows],
            )
            for rows in blocks(len(cells), 4 * len(modes) ** 2)
        ]
        return np.hstack([f.values for f in found]), np.hstack([f.truncation for f in found])
