"""Anderson's acceleration of many fixed-point iterations at once."""

from collections.abc import Callable

import numpy as np

from ciliasym._base.arrays import Booleans, Complexes, Integers

_MEMORY = 6  # earlier steps that are blended
_ITERATIONS = 40
_RIDGE = 1e-12 * np.eye(_MEMORY)  # keeps the least-squares problem regular


def fixed_points(
    update: Callable[[Complexes, Integers | slice], Complexes], start: Complexes, tolerance: float
) -> tuple[Complexes, Booleans]:
    """Rows x with update(x, their indices) = x, and which were found within 1 of their start."""
    result, found, rows = start.copy(), np.zeros(len(start), bool), np.arange(len(start))
    # `last` holds the latest residual and image of each row, and `changes` their recent changes.
    x, last = start, np.zeros((2, *start.shape), start.dtype)
    changes = np.empty((2, len(start), _MEMORY, start.shape[1]), start.dtype)
    for step in range(_ITERATIONS):
        image = update(x, rows if len(rows) < len(start) else slice(None))
        pair = np.array([image - x, image])
        sizes = np.abs(pair[0]).max(axis=1)
        result[rows], found[rows] = image, sizes < tolerance
        going = (sizes >= tolerance) & (np.abs(image - start[rows]).max(axis=1) < 1)
        if not going.any():
            break
        if not going.all():
            pair, last, changes = (each.compress(going, axis=1) for each in (pair, last, changes))
            rows = rows[going]
        change, last = pair - last, pair
        if step:
            scales = np.sqrt(np.vecdot(change[0], change[0]).real) + 1e-300
            changes[:, :, (step - 1) % _MEMORY] = change * (1 / scales[:, None])
        x = _extrapolated(pair, changes[:, :, :step]) if step else pair[1]
    return result, found


def _extrapolated(pair: Complexes, changes: Complexes) -> Complexes:
    """The image, less the blend of its changes that leaves the least residual."""
    count, adjoint = changes.shape[2], changes[0].conj()
    gram = adjoint @ changes[0].swapaxes(1, 2) + _RIDGE[:count, :count]
    shares = np.linalg.solve(gram, adjoint @ pair[0, :, :, None])
    return pair[1] - (shares.swapaxes(1, 2) @ changes[1])[:, 0]
