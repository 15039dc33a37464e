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

from ciliasym._base.arrays import Booleans, Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._theory.exact.anderson import fixed_points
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
    matrix = np.vstack(images)[:, modes].T - np.diag(1j * hill.frequency * modes)
    values, vectors = np.linalg.eig(matrix)
    centres, bias = modes @ np.abs(vectors) ** 2, _TIE_BREAK * values.real / hill.frequency
    ahead, behind = (np.argsort(centres + sign * bias)[order] for sign in (1, -1))
    # A mode moves σ by its detuning times its share in the left and right eigenvectors.
    shares = np.abs(np.linalg.inv(vectors) * vectors.T)[[ahead, behind]]
    truncation = hill.frequency * shares @ (np.abs(modes) * _edge(modes))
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
