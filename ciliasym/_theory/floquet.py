"""The Floquet-Bloch exponent: one eigenvalue of each Hill matrix B − iω·diag(n).

The other eigenvalues repeat, shifted by multiples of iω, the exponents of q − nk. The one
wanted is that which starts from mode 0 as B is turned up from zero.
"""

import numpy as np

from ciliasym._base.arrays import Complexes

_SWEEPS = 40
_STAGES = 12
_NEWTON_STEPS = 8


def floquet_exponents(coupling: Complexes, frequency: float, tolerance: float) -> Complexes:
    """σ for each B in `coupling` (N, M, M); NaN marks one that did not converge."""
    rotation = -1j * frequency * (np.arange(coupling.shape[-1]) - coupling.shape[-1] // 2)
    exponents = _by_perturbation(coupling, rotation, tolerance)
    if (hard := np.isnan(exponents)).any():
        exponents[hard] = _by_continuation(coupling[hard], rotation, tolerance)
    return exponents


def _by_perturbation(coupling: Complexes, rotation: Complexes, tolerance: float) -> Complexes:
    """Iterate on the eigenvector with mode 0 held at 1, which is quick while B is below ω."""
    centre = len(rotation) // 2
    diagonal = np.diagonal(coupling, axis1=1, axis2=2) + rotation
    vectors = np.zeros(diagonal.shape, complex)
    vectors[:, centre] = 1
    exponents, change = diagonal[:, centre], np.full(len(coupling), np.inf)
    with np.errstate(all="ignore"):  # a diverging row ends as NaN, and is solved again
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
    return np.where(settled & (np.abs(vectors).max(axis=1) <= 1), exponents, np.nan)


def _by_continuation(coupling: Complexes, rotation: Complexes, tolerance: float) -> Complexes:
    """Follow the eigenpair with Newton's method as B is turned up in stages."""
    count, size = coupling.shape[:2]
    vectors = np.zeros((count, size, 1), complex)
    vectors[:, size // 2] = 1
    exponents = np.zeros((count, 1, 1), complex)
    for strength in np.linspace(0, 1, _STAGES + 1)[1:]:
        matrices = strength * coupling + np.diag(rotation)
        for _ in range(_NEWTON_STEPS):
            shifted = matrices - exponents * np.eye(size)
            bordered = np.block(
                [[shifted, -vectors], [vectors.conj().swapaxes(1, 2), np.zeros((count, 1, 1))]]
            )
            step = np.linalg.solve(bordered, np.pad(-shifted @ vectors, ((0, 0), (0, 1), (0, 0))))
            vectors, exponents = vectors + step[:, :-1], exponents + step[:, -1:]
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
            change = np.abs(step[:, -1, 0])
            if np.abs(step).max() < (tolerance if strength == 1 else 0.1):
                break
    return np.where(change < tolerance, exponents[:, 0, 0], np.nan)
