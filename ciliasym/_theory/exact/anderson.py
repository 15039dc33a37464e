"""Anderson's acceleration of many fixed-point iterations at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ciliasym._base.arrays import Booleans, Complexes

_MEMORY = 6
_ITERATIONS = 40


def fixed_points(
    update: Callable[[Complexes, Any], Complexes], start: Complexes, tolerance: float
) -> tuple[Complexes, Booleans]:
    """Rows x with update(x, their indices) = x, and which were found within 1 of their start."""
    result, found, rows = start.copy(), np.zeros(len(start), bool), np.arange(len(start))
    x = start
    images = residuals = np.empty((len(x), 0, x.shape[1]), x.dtype)
    for _ in range(_ITERATIONS):
        image = update(x, rows if len(rows) < len(start) else slice(None))
        sizes = np.abs(image - x).max(axis=1)
        result[rows], found[rows] = image, sizes < tolerance
        going = (sizes >= tolerance) & (np.abs(image - start[rows]).max(axis=1) < 1)
        if not going.any():
            break
        images = np.hstack([images[:, -_MEMORY:], image[:, None]])[going]
        residuals = np.hstack([residuals[:, -_MEMORY:], (image - x)[:, None]])[going]
        x, rows = _extrapolated(images, residuals), rows[going]
    return result, found


def _extrapolated(images: Complexes, residuals: Complexes) -> Complexes:
    """The blend of `images` whose residual is least."""
    changes = np.diff(residuals, axis=1)
    scales = np.linalg.norm(changes, axis=2, keepdims=True) + 1e-300
    changes /= scales
    gram = changes.conj() @ changes.swapaxes(1, 2) + 1e-12 * np.eye(changes.shape[1])
    shares = np.linalg.solve(gram, changes.conj() @ residuals[:, -1, :, None]) / scales
    return images[:, -1] - np.sum(shares * np.diff(images, axis=1), axis=1)
