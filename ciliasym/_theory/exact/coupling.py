"""The coupling of a wave's cilia, acting on functions of s = ωt − k·r.

Functions are held as values at an odd number of equal steps of s. A cilium at −r runs k·r ahead,
so the sum over sites, with a factor e^{−iq·r}, multiplies mode n by the lattice sum K̂(q − nk).
Cilia that pass close have tables too large for that, and are taken one by one.
"""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._hydrodynamics.sums.lattice_sum import LatticeSum
from ciliasym._hydrodynamics.sums.table import CouplingSum, table_size
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice
from ciliasym._model.series import uniform_angles

MOST_NUMBERS = 3e7  # in the tables of a periodic array, and in the links of one of its waves
_LARGE_TABLE = 48  # basis functions: a site with more may be taken on its own


def mode_numbers(samples: int) -> Integers:
    """The number n of each mode, in the order of the FFT."""
    return np.fft.ifftshift(np.arange(samples) - samples // 2)


def cells_of(p: Reals, lattice: Lattice, shape: tuple[int, int]) -> Integers:
    """Where each of `p` stands among `lattice.wavevectors(shape)`."""
    return np.rint(p @ lattice.basis.T / (2 * np.pi) * shape).astype(int) % shape


def shape_admitting(wavevectors: Reals, lattice: Lattice, uses: int) -> tuple[int, int] | None:
    """The least periodic array for all `wavevectors`, if its tables pay off over so many uses."""
    n1, n2 = (plane.common_period(row[None], wavevectors) for row in lattice.basis)
    return (n1, n2) if n1 and n2 and uses >= 4 and n1 * n2 <= 16 * uses else None


@dataclass(frozen=True, eq=False)
class SiteTables:
    """The tables (N, b, b) of some cells."""

    cells: Integers
    tables: Reals

    @classmethod
    def of(cls, part: LatticeSum) -> "SiteTables":
        return cls(part.cells, part.stencil.reshape(-1, table_size(part), table_size(part)))

    def links(self, receive: Reals, send: Reals, steps: Reals) -> Reals:
        """receive(s)·K(r)·send(s + k·r) for each site, given k·a1 and k·a2 as `steps`."""
        size, samples = self.tables.shape[-1], len(receive)
        lags = self.cells @ steps
        turns = np.round(lags / (2 * np.pi), 10) % 1
        order = np.argsort(turns, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(turns[order]) > 1e-11) + 1)
        spectrum, links = scipy.fft.rfft(send.T[:size]), np.empty((len(lags), samples))
        receive = np.ascontiguousarray(receive.T[:size])
        for some in blocks(len(groups), size * samples):
            firsts = lags[[rows[0] for rows in groups[some]]]
            shifts = np.exp(1j * firsts[:, None, None] * np.arange(spectrum.shape[-1]))
            for rows, ahead in zip(
                groups[some], scipy.fft.irfft(spectrum * shifts, samples), strict=True
            ):
                flows = (self.tables[rows].reshape(-1, size) @ ahead).reshape(-1, size, samples)
                links[rows] = np.einsum("rbs,bs->rs", flows, receive)
        return links


class WaveCoupling:
    """A `CouplingSum`, cut into the `near` sites and the rest."""

    def __init__(self, table: CouplingSum) -> None:
        self.lattice, self.modes = table.parts[0].lattice, table.modes
        self.bounds = table.entry_bounds()
        large = [
            table_size(part) > max(_LARGE_TABLE, 2 * len(part.cells)) for part in table.parts[1:]
        ]
        count = 1 + [*large, True].index(True)
        self._far = CouplingSum(table.parts[:count])
        self.near = [SiteTables.of(part) for part in table.parts[count:]]
        self.size = 2 * self._far.modes + 1

    def sums(self, p: Reals) -> Complexes:
        """K̂ of the far sites."""
        return self._far.at(p)

    def period(self, k: Reals, samples: int) -> int:
        """After how many modes K̂(q − nk) repeats, or their number if it does not."""
        return plane.common_period(self.lattice.basis, k[None], min(samples, 256)) or samples

    def convolution(self, k: Reals, q: Reals, samples: int) -> "ModeConvolution":
        """The action of the far sites in the wave `k`, for each of `q`."""
        n = np.arange(self.period(k, samples)) - samples // 2
        return ModeConvolution(self.sums(q[:, None] - np.outer(n, k)), samples)


class ArrayCoupling(WaveCoupling):
    """A `WaveCoupling` whose sums are tabulated at the wavevectors of one periodic array."""

    def __init__(self, table: CouplingSum, shape: tuple[int, int]) -> None:
        super().__init__(table)
        self.shape, self._half = shape, self._far.on_half_grid(shape)

    def indices(self, p: Reals) -> Integers:
        return cells_of(p, self.lattice, self.shape)

    def sums(self, p: Reals) -> Complexes:
        cells = self.indices(p)
        mirrored = cells[..., 1] >= self._half.shape[1]
        cells[mirrored] = -cells[mirrored] % self.shape
        sums = self._half[cells[..., 0], cells[..., 1]]
        return np.conjugate(sums, out=sums, where=mirrored[..., None, None])

    @cached_property
    def sites(self) -> list[SiteTables]:
        """The far coupling between the sites of the array, images included."""
        (first, *rest), half = self._far.parts, self._half
        apart = [SiteTables.of(part) for part in rest]
        if 4 * sum(len(each.cells) for each in apart) < prod(self.shape):
            half = CouplingSum((first,)).on_half_grid(self.shape)  # most need only small tables
        else:
            apart = []
        tables = scipy.fft.irfft2(half, self.shape, axes=(0, 1))
        return [
            SiteTables(np.argwhere(np.ones(self.shape)), tables.reshape(-1, *half.shape[2:])),
            *apart,
        ]


class ModeConvolution:
    """Multiplies each mode by its own matrix, for one q or several."""

    def __init__(self, matrices: Complexes, samples: int) -> None:
        self._matrices = matrices.swapaxes(2, 3)  # [q, mode from the lowest], one period long
        self._padded = samples + -samples % matrices.shape[1]
        self._lift = np.exp(1j * (samples // 2) * uniform_angles(samples))  # lowest mode to 0

    def __call__(
        self, receive: Reals, send: Reals, y: Complexes, rows: Integers | slice = slice(None)
    ) -> Complexes:
        """receive · Σ_r K(r) e^{−iq·r} (send·y)(s + k·r), for each row of `y` and q[rows]."""
        matrices, (count, samples) = self._matrices[rows], y.shape
        period, size = matrices.shape[1:3]
        modes = np.zeros((count, self._padded, size), complex)
        lifted = np.multiply((y * self._lift)[..., None], send[:, :size], out=modes[:, :samples])
        np.fft.fft(lifted, axis=1, out=lifted)
        flows = np.empty_like(modes)
        given, out = (
            each.reshape(count, -1, period, size).swapaxes(1, 2) for each in (modes, flows)
        )
        np.matmul(given, matrices, out=out)
        flow = scipy.fft.ifft(flows[:, :samples], axis=1, overwrite_x=True)
        return np.einsum("qsb,sb->qs", flow, receive[:, :size]) * self._lift.conj()
