"""The coupling of distant cilia, as a convolution over the lattice.

Each bead's load is spread over the functions 1, cos φ, sin φ, … of its angle. These fields are
transformed, mixed by a small matrix at each wavevector, transformed back, and read at each bead.
"""

from typing import NamedTuple

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._simulation.beads import COS, FLOW, LOAD, SIN
from ciliasym._simulation.compiled import CHUNK, indices, inner, kernel
from ciliasym._simulation.grid import Grid
from ciliasym._simulation.threads import share, stretches

_TASK = 2**16  # numbers that are worth handing to a thread


class Convolution(NamedTuple):
    """The `table` runs over the wavevectors of rfft2 on its last axis; see tables.py."""

    table: Reals
    reciprocal: bool  # whether the table is a packed Hermitian matrix, or one row per harmonic
    sites: Integers  # as in `Grid`, and empty for a periodic one
    first: Reals  # the Hartley transform along each axis, or empty where the FFT is used
    second: Reals


def no_convolution() -> Convolution:
    return Convolution(np.empty((0, 0, 0)), True, np.empty(0, np.int64), *np.empty((2, 0, 0)))


def convolution_on(grid: Grid, table: Reals, *, reciprocal: bool, by_matrix: bool) -> Convolution:
    sites = np.empty(0, np.int64) if grid.sites is None else grid.sites
    matrices = map(_hartley, grid.padded, grid.shape) if by_matrix else np.empty((2, 0, 0))
    return Convolution(table, reciprocal, sites, *matrices)


def _hartley(padded: int, side: int) -> Reals:
    phases = 2 * np.pi / padded * (np.outer(np.arange(padded), np.arange(side)) % padded)
    return np.cos(phases) + np.sin(phases)


@kernel
def spread(state: Reals, fields: Reals, start: int, stop: int) -> None:
    """Fill `fields` with the load times each basis function."""
    for i in indices(start, stop):
        fields[0, i] = state[LOAD, i]
    if len(fields) > 1:
        for i in indices(start, stop):
            load = state[LOAD, i]
            fields[1, i], fields[2, i] = load * state[COS, i], load * state[SIN, i]
    for row in range(3, len(fields), 2):
        for i in indices(start, stop):
            c, s, real, imag = state[COS, i], state[SIN, i], fields[row - 2, i], fields[row - 1, i]
            fields[row, i], fields[row + 1, i] = real * c - imag * s, imag * c + real * s


@kernel
def collect(state: Reals, fields: Reals, start: int, stop: int) -> None:
    """Add Σ field × basis function to the flow, by Horner's rule, which uses up `fields`."""
    for row in range(len(fields) - 2, 1, -2):
        for i in indices(start, stop):
            c, s, real, imag = state[COS, i], state[SIN, i], fields[row, i], fields[row + 1, i]
            fields[row - 2, i] += real * c + imag * s
            fields[row - 1, i] += imag * c - real * s
    if len(fields) > 1:
        for i in indices(start, stop):
            fields[0, i] += fields[1, i] * state[COS, i] + fields[2, i] * state[SIN, i]
    for i in indices(start, stop):
        state[FLOW, i] += fields[0, i]


@kernel
def _mix(table: Reals, reciprocal: bool, start: int, count: int, given: Reals, out: Reals) -> None:
    """Apply the table from wavevector `start` on. Spectra are (field, real or imaginary, p)."""
    at = np.uint64(start)
    if reciprocal:
        _mix_hermitian(table, at, count, given, out)
    else:
        _mix_harmonics(table, at, count, given, out)


@inner
def _mix_hermitian(table: Reals, at: int, count: int, given: Reals, out: Reals) -> None:
    for a in indices(0, len(table)):
        for p in indices(0, count):
            entry = table[a, a, at + p]
            out[a, 0, p], out[a, 1, p] = entry * given[a, 0, p], entry * given[a, 1, p]
        for b in indices(0, np.int64(a)):
            for p in indices(0, count):
                entry = complex(table[b, a, at + p], table[a, b, at + p])
                to_a = entry.conjugate() * complex(given[b, 0, p], given[b, 1, p])
                to_b = entry * complex(given[a, 0, p], given[a, 1, p])
                out[a, 0, p] += to_a.real
                out[a, 1, p] += to_a.imag
                out[b, 0, p] += to_b.real
                out[b, 1, p] += to_b.imag


@inner
def _mix_harmonics(table: Reals, at: int, count: int, given: Reals, out: Reals) -> None:
    for a in range(len(table)):
        # Each cosine row mixes with the sine row after it. The constant row has no partner.
        cos = a if a % 2 else max(a - 1, 0)
        other, sign = (a + 1, 1.0) if a % 2 else (cos, -1.0 if a else 0.0)
        sin = max(a, other)
        for p in indices(0, count):
            direct = complex(table[cos, 0, at + p], table[cos, 1, at + p])
            crossed = complex(sign * table[sin, 0, at + p], sign * table[sin, 1, at + p])
            total = direct * complex(given[a, 0, p], given[a, 1, p])
            total += crossed * complex(given[other, 0, p], given[other, 1, p])
            out[a, 0, p], out[a, 1, p] = total.real, total.imag


@kernel
def convolve_by_matrix(convolution: Convolution, fields: Reals) -> None:
    """Convolve in place, through real matrix products that transform one axis each."""
    table, reciprocal, sites, first, second = convolution
    (size1, n1), (size2, n2), count = first.shape, second.shape, len(fields)
    boxed = fields
    if len(sites):
        boxed = np.zeros((count, n1 * n2))
        for a in indices(0, count):
            for i in indices(0, len(sites)):
                boxed[a, sites[i]] = fields[a, i]
    lines, planes = np.empty((size2, count * n1)), np.empty((size1, size2 * count))
    np.dot(second, boxed.reshape((count * n1, n2)).T, lines)
    np.dot(first, lines.reshape((size2 * count, n1)).T, planes)
    _mix_hartley(table, reciprocal, planes.reshape((size1, size2, count)))
    np.dot(planes.T, first, lines.reshape((size2 * count, n1)))
    np.dot(lines.T, second, boxed.reshape((count * n1, n2)))
    for a in indices(0, count):
        for i in indices(0, len(sites)):
            fields[a, i] = boxed[a, sites[i]]


@inner
def _mix_hartley(table: Reals, reciprocal: bool, values: Reals) -> None:
    """Mix a transform by cas(p·i) cas(q·j), whose values at (±p, ±q) give Fourier's at (p, q)."""
    size1, size2, count = values.shape
    half = size2 // 2 + 1
    given, out = np.empty((count, 2, size1 * half)), np.empty((count, 2, size1 * half))
    for p in range(size1):
        minus_p = size1 - p if p else 0
        for q in range(half):
            minus_q, k = size2 - q if q else 0, p * half + q
            for a in indices(0, count):
                given[a, 0, k] = (values[minus_p, q, a] + values[p, minus_q, a]) / 2
                given[a, 1, k] = (values[minus_p, minus_q, a] - values[p, q, a]) / 2
    _mix(table, reciprocal, np.int64(0), size1 * half, given, out)
    for p in range(size1):
        minus_p = size1 - p if p else 0
        for q in range(half):
            minus_q = size2 - q if q else 0
            for a in indices(0, count):
                real, imag = out[a, 0, minus_p * half + q], out[a, 1, p * half + q]
                values[p, q, a], values[minus_p, minus_q, a] = real - imag, real + imag


@kernel
def _mix_fourier(table: Reals, reciprocal: bool, spectra: Complexes, start: int, stop: int) -> None:
    shape = len(table), 2, CHUNK + 8  # rows that do not compete for cache lines
    given, out = np.empty(shape), np.empty(shape)
    for first in range(start, stop, CHUNK):
        count, at = min(CHUNK, stop - first), np.uint64(first)
        for a in indices(0, len(table)):
            for p in indices(0, count):
                given[a, 0, p], given[a, 1, p] = spectra[a, at + p].real, spectra[a, at + p].imag
        _mix(table, reciprocal, first, count, given, out)
        for a in indices(0, len(table)):
            for p in indices(0, count):
                spectra[a, at + p] = complex(out[a, 0, p], out[a, 1, p])


def convolve_by_fft(convolution: Convolution, grid: Grid, fields: Reals) -> None:
    """Convolve in place, on several threads. Rows of padding skip the transform along them."""
    (n1, n2), (size1, size2) = grid.shape, grid.padded
    spectra = np.empty((len(fields), size1, size2 // 2 + 1), complex)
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
        lambda ends: _mix_fourier(convolution.table, convolution.reciprocal, flat, *ends),
        stretches(flat.shape[1], _TASK // 8),
    )
    share(backward, groups)
