"""The theory `averaged`: the beat average of the full coupling, taken numerically."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.coupling import resolved_table
from ciliasym._hydrodynamics.harmonic_sums import TOLERANCE, SplitSums
from ciliasym._hydrodynamics.lattice_sum import LatticeSum
from ciliasym._hydrodynamics.table import TABLE_SHARE, coupling_sum, side
from ciliasym._hydrodynamics.weights import averaging_matrices
from ciliasym._model.carpet import Carpet
from ciliasym._model.cilium import Cilium


def averaged_sums(
    carpet: Carpet, weight: Callable[[Reals], Reals] = np.ones_like, tolerance: float = TOLERANCE
) -> SplitSums:
    """The sums of H_n, the coupling weighted by a function of the receiving bead's angle."""
    beat, lattice = carpet.cilium._beat, carpet.lattice
    table = coupling_sum(beat.path, lattice, tolerance)
    w, v = averaging_matrices(
        beat, table.entry_bounds(), tolerance / 10 * carpet.cilium.size / lattice.spacing, weight
    )
    parts = [part.mapped(partial(_average, w, v, side(part))) for part in table.parts]
    sums = LatticeSum(
        lattice,
        np.vstack([part.cells for part in parts]),
        np.vstack([part.stencil for part in parts]),
        next(part.spectrum for part in parts if part.spectrum),
    )
    return SplitSums(beat.frequency, sums)


def averaged_pair(cilium: Cilium, separation: Reals) -> tuple[float, Complexes]:
    """The frequency, and H_n at ±`separation`."""
    beat, precision = cilium._beat, TABLE_SHARE * TOLERANCE / np.linalg.norm(separation)
    table = resolved_table(beat.path, separation, precision * cilium.radius**2)
    w, v = averaging_matrices(beat, np.abs(table) + np.abs(table.T), precision * cilium.size)
    return beat.frequency, _average(w, v, len(table), np.array([table.ravel(), table.T.ravel()]))


def _average(w: Complexes, v: Complexes, size: int, tables: Complexes) -> Complexes:
    """w_n · K · v_{−n} for flattened tables K of `size` basis functions."""
    square = tables.reshape(-1, size) @ v[:, :size].T
    square = square.reshape(*tables.shape[:-1], size, len(v))
    return np.einsum("...an,na->...n", square, w[:, :size])
