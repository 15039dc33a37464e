"""From the forces on the mesh to the flow on it, mode by mode."""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np
from scipy import fft

from ciliasym._base.arrays import Complexes, Integers, Reals

_MOST_BY_MATRIX = 100  # nodes, for which calling an FFT costs more than the plain sums


@dataclass(frozen=True, eq=False)
class Convolution:
    """On a mesh of this `shape`, with the `modes` and `table` that `far_table` gives."""

    shape: tuple[int, int]
    modes: Integers
    table: Complexes

    @property
    def fields(self) -> int:
        return self.table.shape[1]

    def apply(self, mesh: Reals) -> None:
        """In place, on `shape` + (`fields`,)."""
        if prod(self.shape) <= _MOST_BY_MATRIX:
            forward, back = self._matrices
            amplitudes = self.table @ (forward @ mesh.reshape(-1, self.fields))[..., None]
            mesh[:] = (back @ amplitudes[..., 0]).real.reshape(mesh.shape)
            return
        spectrum = fft.rfft2(mesh, axes=(0, 1))
        by_mode = spectrum.reshape(-1, self.fields, 1)
        kept = self.table @ by_mode[self.modes]
        by_mode[:] = 0
        by_mode[self.modes] = kept
        mesh[:] = fft.irfft2(by_mode.reshape(spectrum.shape), self.shape, (0, 1), overwrite_x=True)

    @cached_property
    def _matrices(self) -> tuple[Complexes, Complexes]:
        nodes, half = prod(self.shape), self.shape[1] // 2 + 1
        forward = fft.rfft2(np.eye(nodes).reshape(nodes, *self.shape)).reshape(nodes, -1)
        forward = forward[:, self.modes]
        twice = np.where(self.modes % half, 2, 1)  # where the opposite mode is not stored
        return forward.T.copy(), forward.conj() * twice / nodes
