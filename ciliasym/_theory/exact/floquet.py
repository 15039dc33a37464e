"""The Floquet-Bloch exponent: one eigenvalue of each Hill matrix B − iω·diag(n).

The other eigenvalues repeat, shifted by multiples of iω, the exponents of q − nk, and their
eigenvectors are centred on mode n. So with the eigenvalues ranked by that centre, the middle one
is σ(q), and every exponent of the wave belongs to just one q. Where two branches meet their
centres tie, and the rank goes by growth rate: q gets one of the two, and −q the other.
"""

import numpy as np

from ciliasym._base.arrays import Complexes

_SWEEPS = 40
_LEAST_SHARE = 0.8  # of an eigenvector in mode 0, for it to be the middle one beyond doubt
_TIE_BREAK = 1e-3  # modes per unit of Re σ/ω: far above the error of a centre


def floquet_exponents(coupling: Complexes, frequency: float, tolerance: float) -> Complexes:
    """σ(q) and σ(−q), as two rows, for each B(q) in `coupling` (N, M, M)."""
    modes = np.arange(coupling.shape[-1]) - coupling.shape[-1] // 2
    ahead = _by_perturbation(coupling, -1j * frequency * modes, tolerance)
    behind, hard = ahead.copy(), np.isnan(ahead)
    values, vectors = np.linalg.eig(coupling[hard] - np.diag(1j * frequency * modes))
    centres = modes @ np.abs(vectors) ** 2
    for exponents, sign in ((ahead, 1), (behind, -1)):
        ranking = np.argsort(centres + sign * _TIE_BREAK * values.real / frequency, axis=1)
        exponents[hard] = values[np.arange(len(values)), ranking[:, len(modes) // 2]]
    return np.array([ahead, behind.conj()])


def _by_perturbation(coupling: Complexes, rotation: Complexes, tolerance: float) -> Complexes:
    """Iterate on the eigenvector with mode 0 held at 1. NaN where B is too strong for that."""
    centre = len(rotation) // 2
    diagonal = np.diagonal(coupling, axis1=1, axis2=2) + rotation
    vectors = np.zeros(diagonal.shape, complex)
    vectors[:, centre] = 1
    exponents, change = diagonal[:, centre], np.full(len(coupling), np.inf)
    with np.errstate(all="ignore"):  # a diverging row overflows
        for _ in range(_SWEEPS):
            images = (coupling @ vectors[..., None])[..., 0] + rotation * vectors
            previous, exponents = exponents, images[:, centre]
            gaps = exponents[:, None] - diagonal
            gaps[:, centre] = 1
            vectors = vectors + (images - exponents[:, None] * vectors) / gaps
            # Two small changes in a row, as one can be small by chance.
            latest = np.abs(exponents - previous)
            settled, change = np.maximum(latest, change) < tolerance / 10, latest
            if settled.all():
                break
        share = 1 / np.sum(np.abs(vectors) ** 2, axis=1)
    return np.where(settled & (share > _LEAST_SHARE), exponents, np.nan)
