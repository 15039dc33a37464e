"""Convolution of the fields on a large grid, by FFT on several threads."""

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.chunks import stretches
from ciliasym._simulation.compiled.jit import CHUNK, kernel
from ciliasym._simulation.compiled.lanes import LANES
from ciliasym._simulation.compiled.threads import share
from ciliasym._simulation.solvers.fields import mix
from ciliasym._simulation.solvers.grid import Grid

_TASK = 2**16  # numbers that are worth handing to a thread
_TASK_BLOCKS = 32 * CHUNK // LANES


def convolve_by_fft(
    grid: Grid, table: Reals, reciprocal: bool, fields: Reals, spectra: Complexes
) -> None:
    """Convolve in place, by way of `spectra`. Rows of padding skip the transform along them."""
    (n1, n2), (size1, size2) = grid.shape, grid.padded
    flat = spectra.reshape(len(fields), -1)

    def forward(rows: slice) -> None:
        boxed = fields[rows]
        if grid.sites is not None:
            boxed = np.zeros((len(boxed), grid.size))
            boxed[:, grid.sites] = fields[rows]
        lines = scipy.fft.rfft(boxed.reshape(-1, n1, n2), size2)
        spectra[rows] = scipy.fft.fft(lines, size1, axis=1, overwrite_x=True)

    def backward(rows: slice) -> None:
        lines = scipy.fft.ifft(spectra[rows], axis=1, norm="forward", overwrite_x=True)[:, :n1]
        boxed = scipy.fft.irfft(lines, size2, norm="forward")[..., :n2].reshape(len(lines), -1)
        fields[rows] = boxed if grid.sites is None else boxed[:, grid.sites]

    groups = [slice(*ends) for ends in stretches(len(fields), max(1, _TASK // (size1 * size2)))]
    share(forward, groups)
    share(
        lambda ends: _mix_spectra(table, reciprocal, flat, *ends),
        stretches(len(table), _TASK_BLOCKS),
    )
    share(backward, groups)


@kernel
def _mix_spectra(table: Reals, reciprocal: bool, spectra: Complexes, start: int, stop: int) -> None:
    """Mix in place the wavevectors of blocks `start` to `stop`."""
    shape = len(spectra), 2, CHUNK + LANES  # rows that do not compete for cache lines
    given, out = np.zeros(shape), np.empty(shape)
    for first in range(start * LANES, stop * LANES, CHUNK):
        count = min(CHUNK, spectra.shape[1] - first)
        for a in range(len(spectra)):
            for p in range(count):
                given[a, 0, p] = spectra[a, first + p].real
                given[a, 1, p] = spectra[a, first + p].imag
        for p in range(0, count, LANES):
            mix(table, reciprocal, (first + p) // LANES, given, out, p)
        for a in range(len(spectra)):
            for p in range(count):
                spectra[a, first + p] = complex(out[a, 0, p], out[a, 1, p])
