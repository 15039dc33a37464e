"""The Floquet-Bloch exponent: one eigenvalue of the Hill operator B(q) − iω·diag(n).

The other eigenvalues repeat, shifted by multiples of iω, the exponents of q − nk, and their
eigenvectors are centred on mode n. So with the eigenvalues ranked by that centre, the middle one
is σ(q), and every exponent of the wave belongs to just one q. Where two branches meet their
centres tie, and the rank goes by growth rate: q gets one of the two, and −q the other.
"""

from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Booleans, Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._theory.exact.anderson import fixed_points
from ciliasym._theory.exact.coupling import Convolution
from ciliasym._theory.exact.equation import EDGE, Linearisation
from ciliasym._theory.exact.solver import failure

_SWEEPS = 40
# An eigenvector is the middle one beyond doubt with this share in mode 0, and its centre this near.
_LEAST_SHARE, _OFF_CENTRE = 0.4, 0.2
_TIE_BREAK = 1e-3  # modes per unit of Re σ/ω: far above the error of a centre
_FIRST_ORDER, _MOST_ORDER = 18, 400  # of a matrix that is diagonalised


class Exponents(NamedTuple):
    values: Complexes  # σ(q) and σ(−q), as two rows
    truncation: Reals  # what the highest modes of each eigenvector add to σ


def of_operator(hill: Linearisation, q: Reals, tolerance: float) -> Exponents:
    """For any wavevectors (N, 2), with all the modes of the wave."""
    equation, coupling = hill.equation, hill.equation.coupling
    found = Exponents(np.empty((2, len(q)), complex), np.empty(len(q)))
    sums = coupling.period(equation.k, equation.samples) * coupling.size**2
    each = sums + 4 * equation.samples * (coupling.size + len(hill.near[0]))
    for rows in blocks(len(q), each, 2**21):
        far = coupling.convolution(equation.k, q[rows], equation.samples)
        found.values[:, rows], found.truncation[rows] = _of_some(hill, q[rows], far, tolerance)
    return found


def _of_some(hill: Linearisation, q: Reals, far: Convolution, tolerance: float) -> Exponents:
    modes = hill.equation.modes

    def update(unknowns: Complexes, rows: Integers) -> Complexes:
        """Mode 0 of the eigenvector is held at 1, and σ/ω takes its place."""
        vectors = np.where(modes == 0, 1, unknowns)
        images = hill.apply(vectors, q, far, rows) / hill.frequency
        return images / np.where(modes == 0, 1, images[:, :1] + 1j * modes)

    start = np.zeros((len(q), len(modes)), complex)
    vectors, settled = fixed_points(update, start, max(tolerance / 30 / hill.frequency, 1e-14))
    sigma, vectors[:, 0] = hill.frequency * vectors[:, 0], 1
    edges = (vectors * (_edge(modes) & (sign * modes > 0)) for sign in (1, -1))
    truncation = sum(np.abs(hill.apply(edge, q, far, slice(None))[:, 0]) for edge in edges)
    found = Exponents(np.array([sigma, sigma.conj()]), np.asarray(truncation))
    order = min(_FIRST_ORDER, len(modes) // 2)
    for row in np.flatnonzero(~settled | ~_is_middle(vectors, modes)):
        rows = slice(row, row + 1)
        ranked = _ranked(hill, q, far, rows, order)
        while ranked.truncation[0] > tolerance and order < len(modes) // 2:
            order = min(4 * order // 3, len(modes) // 2)  # and kept, as the next q needs as many
            ranked = _ranked(hill, q, far, rows, order)
        found.values[:, rows], found.truncation[rows] = ranked
    return found


def _ranked(hill: Linearisation, q: Reals, far: Convolution, row: slice, order: int) -> Exponents:
    """For one q at which B is too strong to iterate: diagonalise its modes up to `order`."""
    equation, modes = hill.equation, np.arange(-order, order + 1)
    if order > _MOST_ORDER:
        raise failure(equation.k, "its perturbations need too many harmonics; lower size or height")
    columns = np.zeros((len(modes), equation.samples), complex)
    columns[np.arange(len(modes)), modes] = 1
    each = 16 * equation.samples * (equation.coupling.size + len(hill.near[0]))
    images = [hill.apply(columns[some], q, far, row) for some in blocks(len(modes), each)]
    return _diagonalised(np.vstack(images)[:, modes].T[None], hill.frequency)


def of_matrices(matrices: Complexes, frequency: float, tolerance: Reals) -> Exponents:
    """For matrices B(q), (N, M, M), whose modes rise from −M//2.

    Where B is weak the truncation is left at zero, for perturbation theory to judge.
    """
    modes = np.arange(matrices.shape[-1]) - matrices.shape[-1] // 2
    sigma = _by_perturbation(matrices, -1j * frequency * modes, tolerance)
    found = Exponents(np.array([sigma, sigma.conj()]), np.zeros(len(sigma)))
    if (hard := np.isnan(sigma)).any():
        found.values[:, hard], found.truncation[hard] = _diagonalised(matrices[hard], frequency)
    return found


def _diagonalised(matrices: Complexes, frequency: float) -> Exponents:
    rows, modes = np.arange(len(matrices)), np.arange(matrices.shape[-1]) - matrices.shape[-1] // 2
    values, vectors = np.linalg.eig(matrices - np.diag(1j * frequency * modes))
    centres, bias = modes @ np.abs(vectors) ** 2, _TIE_BREAK * values.real / frequency
    ahead, behind = (np.argsort(centres + sign * bias)[:, len(modes) // 2] for sign in (1, -1))
    # A mode moves σ by its detuning times its share in the left and right eigenvectors.
    shares = np.abs(np.linalg.inv(vectors) * vectors.swapaxes(1, 2))
    truncation = frequency * shares @ (np.abs(modes) * _edge(modes))
    both = np.array([values[rows, ahead], values[rows, behind].conj()])
    return Exponents(both, np.maximum(truncation[rows, ahead], truncation[rows, behind]))


def _by_perturbation(matrices: Complexes, rotation: Complexes, tolerance: Reals) -> Complexes:
    """Iterate on the eigenvector with mode 0 held at 1. σ is NaN where B is too strong for that."""
    centre = len(rotation) // 2
    diagonal = np.diagonal(matrices, axis1=1, axis2=2) + rotation
    vectors = np.zeros(diagonal.shape, complex)
    vectors[:, centre] = 1
    exponents, change = diagonal[:, centre], np.full(len(matrices), np.inf)
    with np.errstate(all="ignore"):  # a diverging row overflows
        for _ in range(_SWEEPS):
            images = (matrices @ vectors[..., None])[..., 0] + rotation * vectors
            previous, exponents = exponents, images[:, centre]
            gaps = exponents[:, None] - diagonal
            gaps[:, centre] = 1
            vectors = vectors + (images - exponents[:, None] * vectors) / gaps
            # Two small changes in a row, as one can be small by chance.
            latest = np.abs(exponents - previous)
            settled, change = np.maximum(latest, change) < tolerance / 10, latest
            if settled.all():
                break
        good = settled & _is_middle(vectors, np.arange(len(rotation)) - centre)
    return np.where(good, exponents, np.nan)


def _is_middle(vectors: Complexes, modes: Integers) -> Booleans:
    """For eigenvectors whose mode 0 is 1."""
    weights = np.abs(vectors) ** 2
    total = weights.sum(axis=1)
    return (_LEAST_SHARE * total < 1) & (np.abs(weights @ modes) < _OFF_CENTRE * total)


def _edge(modes: Integers) -> Booleans:
    highest = np.abs(modes).max()
    return np.abs(modes) >= min(EDGE * highest, highest - 1)  # symmetry can cancel every other mode
