"""The real Fourier basis 1, cos φ, sin φ, cos 2φ, …, in which couplings are tabulated.

The basis for fewer modes is a prefix of that for more, so truncating a table is slicing it.
"""

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.series import uniform_angles


def trig_basis(angle: Reals, modes: int) -> Reals:
    """The 2·modes + 1 basis functions, on a new last axis."""
    rotation = np.exp(1j * np.asarray(angle))[..., None]
    powers = np.empty((*rotation.shape[:-1], modes + 1), complex)
    powers[..., 0] = 1j  # viewed as reals this is (0, 1), so the constant comes just before cos φ
    np.cumprod(np.broadcast_to(rotation, powers[..., 1:].shape), axis=-1, out=powers[..., 1:])
    return powers.view(float)[..., 1:]


def trig_projector(samples: int, modes: int) -> Reals:
    """The matrix that takes values at `uniform_angles(samples)` to coefficients."""
    projector = trig_basis(uniform_angles(samples), modes).T * (2 / samples)
    projector[0] /= 2
    return projector


def project_both(values: Reals, modes: int) -> Reals:
    """Coefficients of a function of two angles, sampled on the last two axes."""
    projector = trig_projector(values.shape[-1], modes)
    return projector @ values @ projector.T


def truncation_bounds(coefficients: Reals) -> Reals:
    """[..., m] bounds the error of keeping only modes up to m on the last two axes."""
    size = coefficients.shape[-1]
    mode = (np.arange(size) + 1) // 2
    grouping = (mode[:, None] == np.arange(size // 2 + 1)).astype(float)
    # The four coefficients of one pair of modes add up to at most their root sum of squares.
    blocks = np.sqrt(grouping.T @ coefficients**2 @ grouping)
    shells = np.tril(blocks).sum(axis=-1) + np.triu(blocks, 1).sum(axis=-2)
    beyond = np.cumsum(shells[..., :0:-1], axis=-1)[..., ::-1]
    return np.concatenate([beyond, np.zeros_like(shells[..., :1])], axis=-1)
