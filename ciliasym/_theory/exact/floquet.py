"""The Floquet-Bloch exponent: one eigenvalue of the Hill operator B(q) − iω·diag(n).

The other eigenvalues repeat, shifted by multiples of iω, the exponents of q − nk, and their
eigenvectors are centred on mode n. So with the eigenvalues ranked by that centre, the middle one
is σ(q), and every exponent of the wave belongs to just one q. Where two branches meet their
centres tie, and the rank goes by growth rate: q gets one of the two, and −q the other.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Booleans, Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._theory.exact.anderson import fixed_points
from ciliasym._theory.exact.coupling import ArrayCoupling
from ciliasym._theory.exact.equation import EDGE, Linearisation
from ciliasym._theory.exact.solver import failure

# An eigenvector is taken for the middle one with this share in mode 0, and its centre this near.
_LEAST_SHARE, OFF_CENTRE = 0.4, 0.2
_TIE_BREAK = 1e-3  # modes per unit of Re σ/ω: far above the error of a centre
_FIRST_ORDER, _MOST_ORDER = 18, 400  # of a matrix that is diagonalised
_MOST_MATRIX = 200  # modes; with more, convolutions are quicker than a matrix

# B(q[rows]) y for a batch of q, with the modes of one function y to a row.
Product = Callable[[Complexes, Integers | slice], Complexes]


class Exponents(NamedTuple):
    values: Complexes  # σ(q) and σ(−q), as two rows
    truncation: Reals  # what the highest modes of each eigenvector add to σ


def exponents(
    hill: Linearisation,
    q: Reals,
    tolerance: float,
    matrices: Callable[[Reals], Complexes] | None = None,
) -> Exponents:
    """The exponents at any wavevectors (N, 2). If `matrices` gives B(q), it may save time."""
    equation, coupling, samples = hill.equation, hill.equation.coupling, hill.equation.samples
    sums = coupling.period(equation.k, samples) * coupling.size**2
    each = sums + 4 * samples * (coupling.size + len(hill.near[0]))
    if samples > _MOST_MATRIX:
        matrices = None

    def product_at(some: Reals) -> Product:
        if matrices:
            return partial(_times, matrices(some))
        return partial(hill.apply, some, coupling.convolution(equation.k, some, samples))

    batches = (q[rows] for rows in blocks(len(q), 4 * samples**2 if matrices else each, 2**21))
    found = [_solved(hill, product_at(some), len(some), tolerance) for some in batches]
    return Exponents(*map(np.hstack, zip(*found, strict=True)))


def _times(matrices: Complexes, y: Complexes, rows: Integers | slice) -> Complexes:
    return (matrices[rows] @ y[..., None])[..., 0]


def _solved(hill: Linearisation, product: Product, count: int, tolerance: float) -> Exponents:
    """The exponents of a batch of q: by iteration, and by diagonalising where that fails."""
    modes = hill.equation.modes

    def update(unknowns: Complexes, rows: Integers | slice) -> Complexes:
        """Mode 0 of the eigenvector is held at 1, and σ/ω takes its place."""
        images = product(np.where(modes == 0, 1, unknowns), rows) / hill.frequency
        return images / np.where(modes == 0, 1, images[:, :1] + 1j * modes)

    start = np.zeros((count, len(modes)), complex)
    vectors, settled = fixed_points(update, start, max(tolerance / 30 / hill.frequency, 1e-14))
    sigma, vectors[:, 0] = hill.frequency * vectors[:, 0], 1
    edges = (vectors * (_edge(modes) & (sign * modes > 0)) for sign in (1, -1))
    truncation = sum(np.abs(product(edge, slice(None))[:, 0]) for edge in edges)
    found = Exponents(np.array([sigma, sigma.conj()]), np.asarray(truncation))
    order = min(_FIRST_ORDER, len(modes) // 2)
    for row in np.flatnonzero(~settled | ~_is_middle(vectors, modes)).tolist():
        values, error = _ranked(hill, product, row, order)
        while error > tolerance and order < len(modes) // 2:
            order = min(4 * order // 3, len(modes) // 2)  # and kept, as the next q needs as many
            values, error = _ranked(hill, product, row, order)
        found.values[:, row], found.truncation[row] = values, error
    return found


def _ranked(hill: Linearisation, product: Product, row: int, order: int) -> tuple[Complexes, float]:
    """σ(±q) and their truncation error for one q, by diagonalising the modes up to `order`."""
    equation, modes = hill.equation, np.arange(-order, order + 1)
    if order > _MOST_ORDER:
        raise failure(equation.k, "its perturbations need too many harmonics; lower size or height")
    columns = np.zeros((len(modes), equation.samples), complex)
    columns[np.arange(len(modes)), modes] = 1
    each = 16 * equation.samples * (equation.coupling.size + len(hill.near[0]))
    images = [product(columns[some], slice(row, row + 1)) for some in blocks(len(modes), each)]
    return middle_exponents(np.vstack(images)[:, modes].T, hill.frequency)


def middle_exponents(matrix: Complexes, frequency: float) -> tuple[Complexes, float]:
    """σ(±q) and their truncation error, from B(q) with its modes in rising order."""
    order = len(matrix) // 2
    modes = np.arange(-order, order + 1)
    values, vectors = np.linalg.eig(matrix - np.diag(1j * frequency * modes))
    centres, bias = modes @ np.abs(vectors) ** 2, _TIE_BREAK * values.real / frequency
    ahead, behind = (np.argsort(centres + sign * bias)[order] for sign in (1, -1))
    # A mode moves σ by its detuning times its share in the left and right eigenvectors.
    shares = np.abs(np.linalg.inv(vectors) * vectors.T)[[ahead, behind]]
    truncation = frequency * shares @ (np.abs(modes) * _edge(modes))
    return np.array([values[ahead], values[behind].conj()]), float(truncation.max())


def _is_middle(vectors: Complexes, modes: Integers) -> Booleans:
    """Which eigenvectors are surely centred on mode 0, given that this mode of each is 1."""
    weights = np.abs(vectors) ** 2
    total = weights.sum(axis=1)
    return (_LEAST_SHARE * total < 1) & (np.abs(weights @ modes) < OFF_CENTRE * total)


def _edge(modes: Integers) -> Booleans:
    """Which modes are the highest, from which the error of truncation is judged."""
    highest = np.abs(modes).max()
    return np.abs(modes) >= min(EDGE * highest, highest - 1)  # symmetry can cancel every other mode


class ArraySpectrum:
    """B(q) of one wave, for every q of the array of `coupling`, and which q can grow fastest.

    With c(s; r) = receive(s)·K(r)·send(s + k·r), entry [m, n] of B(q) is mode m − n of c's lattice
    sum at q − nk, so one transform gives the matrix of every q.
    """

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
            rate = (diagonal[here] + np.sum(row * x, axis=1)).real
            error = u * residual / (gap - root)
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
