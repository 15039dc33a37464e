"""For each k of a grid, the largest Σ_n T_n(nk + q) + T_n(nk − q) over the grid's q ≠ 0."""

from math import lcm

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse import csr_array

from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.progress import progress

_WORTH_FFT = 12  # harmonics, from which the FFT is quicker than shifting
_MOST_LAGS = 256  # distinct values of k·r that the FFT method tabulates


def largest_sidebands(tables: Reals) -> Reals:
    """The largest sum for each k, where tables[n − 1] holds T_n on the grid."""
    count, n1, n2 = tables.shape
    if n1 > n2:
        return largest_sidebands(tables.swapaxes(1, 2)).T
    by_fft = count >= _WORTH_FFT and lcm(n1, n2) <= _MOST_LAGS
    return (_by_fft if by_fft else _by_shifting)(tables)


def _by_fft(tables: Reals) -> Reals:
    """Sum over n in real space, where k enters only by the lag k·r, so the sum is tabulated."""
    count, n1, n2 = tables.shape
    lags, in_space = lcm(n1, n2), scipy.fft.rfft2(tables)
    turns = np.exp(2j * np.pi / lags * np.outer(np.arange(1, count + 1), np.arange(lags)))
    by_lag = 2 * (in_space.reshape(count, -1).T @ turns).real
    rows, columns = np.indices(in_space.shape[1:]).reshape(2, -1)
    along = np.outer(np.arange(n2), columns * (lags // n2)) % lags + 2 * lags * np.arange(len(rows))
    by_lag, largest = np.tile(by_lag, 2), np.empty((n1, n2))  # twice round, so sums need no modulo
    with progress("stability map", n1) as advance:
        for i in range(n1):
            down = i * rows * (lags // n1) % lags
            for some in blocks(n2, 8 * n1 * n2):
                links = by_lag.take(along[some] + down).reshape(-1, *in_space.shape[1:])
                half = scipy.fft.ihfft(links, axis=1)  # the sum is even in q
                total = scipy.fft.irfft(half, n2, overwrite_x=True)
                largest[i, some] = total.reshape(len(total), -1)[:, 1:].max(axis=1)
            advance(1)
    return largest


def _by_shifting(tables: Reals) -> Reals:
    """Add up the tables, each shifted by nk."""
    count, n1, n2 = tables.shape
    # A table at nk − q is its mirror image at −nk + q. The sum is even in q, so half the rows
    # are enough.
    tables = np.concatenate([tables, np.roll(tables[:, ::-1, ::-1], 1, axis=(1, 2))])
    n, half = np.outer([1, -1], np.arange(1, count + 1)).ravel(), n1 // 2 + 1
    # [table, :, j] is shifted by j columns. Shifting its rows and summing is then a sparse product.
    shifted = sliding_window_view(np.tile(tables, 2), n2, axis=2)
    each, largest = np.arange(len(n)), np.empty((n1, n2))
    with progress("stability map", n1 * n2) as advance:
        for rows in blocks(n1, 4 * half * n2):
            i = np.arange(n1)[rows, None, None]
            picks = (each * n1 + (n * i + np.arange(half)[:, None]) % n1).ravel()
            starts = np.arange(0, len(picks) + 1, len(n))
            adder = csr_array((np.ones(len(picks)), picks, starts), (len(i) * half, len(n) * n1))
            for j in range(n2):
                total = adder @ shifted[each, :, n * j % n2].reshape(-1, n2)
                largest[rows, j] = total.reshape(len(i), -1)[:, 1:].max(axis=1)
                advance(len(i))
    return largest
