"""The coupling K summed over a lattice: the table behind the simulator, `averaged` and `exact`."""

from dataclasses import dataclass
from functools import lru_cache
from math import isqrt

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.threads import serial_blas
from ciliasym._hydrodynamics.coupling import (
    coupling_table,
    resolved_table,
    smooth_coupling_spectrum,
    smooth_coupling_table,
)
from ciliasym._hydrodynamics.lattice_sum import LatticeSum, Split
from ciliasym._hydrodynamics.polar import PolarSeries
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice
from ciliasym._model.path import BeadPath

# H_n is about 4π·size/ℓ times a table in units of its scale, and σ adds four of them.
TABLE_SHARE = 0.01
_NEAR_RADII = 12  # sites within this many orbit radii get a table of their own, with more modes
_PROBES = 6


def coupling_scale(path: BeadPath, lattice: Lattice) -> float:
    """The order of magnitude of K, times 8π, between neighbours far from the wall."""
    return float(np.abs(path.velocity.coefficients).max() ** 2 / lattice.spacing)


def require_summable(path: BeadPath, lattice: Lattice) -> None:
    limits.require_at_most(
        "height / spacing",
        round(path.height / lattice.spacing, 9),
        limits.HEIGHT_IN_SPACINGS,
        "lower height or widen the spacing",
    )


@serial_blas()
def far_sum(
    path: BeadPath, lattice: Lattice, near_radius: float, modes: int, tolerance: float
) -> LatticeSum:
    """The sum of K's table over the sites beyond `near_radius`, flattened to components.

    `tolerance` bounds the error of the summation, in the units of K. That of truncating at
    `modes` is the caller's to judge. The other sites are `near_cells(lattice, near_radius)`.
    """
    require_summable(path, lattice)
    split = Split.reaching(lattice, tolerance / coupling_scale(path, lattice))
    cells = near_cells(lattice, max(split.real_cutoff + 2 * path.reach, near_radius))
    near_count = len(near_cells(lattice, near_radius))
    sites = np.vstack([np.zeros(2), cells @ lattice.basis])
    remainder = -smooth_coupling_table(path, sites, modes, split.xi)
    remainder[1 + near_count :] += coupling_table(path, sites[1 + near_count :], modes)
    stencil = np.concatenate([remainder, remainder[1:].swapaxes(1, 2)])

    def sample(lengths: Reals, directions: Reals) -> Complexes:
        tables = smooth_coupling_spectrum(path, lengths, directions, modes, split.xi)
        return tables.reshape(len(lengths), len(directions), -1) / lattice.area

    return LatticeSum(
        lattice,
        np.vstack([np.zeros(2, int), cells, -cells]),
        stencil.reshape(len(stencil), -1),
        PolarSeries.resolving(sample, split.fourier_cutoff, tolerance / 30),
    )


def near_cells(lattice: Lattice, radius: float) -> Integers:
    """One of each ±cell within `radius`, nearest first."""
    # The margin keeps a ring of equally distant sites together whatever the round-off.
    return plane.one_of_each_pair(plane.cells_within(lattice.basis, radius * (1 + 1e-9)))


@dataclass(frozen=True, eq=False)
class CouplingSum:
    """Σ_{r≠0} K(r) e^{−ip·r} as a matrix in `trig_basis`: the sum of `parts` of growing size."""

    parts: tuple[LatticeSum, ...]

    @property
    def modes(self) -> int:
        return side(self.parts[-1]) // 2

    def at(self, p: Reals) -> Complexes:
        return self._stacked([part.at(p) for part in self.parts])

    def on_half_grid(self, shape: tuple[int, int]) -> Complexes:
        return self._stacked([part.on_grid(shape, half=True) for part in self.parts])

    def entry_bounds(self) -> Reals:
        """A bound, over all p, on the size of each entry."""
        return self._stacked([part.bounds() for part in self.parts])

    def _stacked(self, values: list[Complexes]) -> Complexes:
        *smaller, total = (
            value.reshape(*value.shape[:-1], side(part), side(part))
            for part, value in zip(self.parts, values, strict=True)
        )
        for block in smaller:
            total[..., : block.shape[-1], : block.shape[-1]] += block
        return total


def side(part: LatticeSum) -> int:
    """The number of basis functions in a sum of flattened tables."""
    return isqrt(part.stencil.shape[-1])


@lru_cache(maxsize=4)
def coupling_sum(path: BeadPath, lattice: Lattice, theory_tolerance: float) -> CouplingSum:
    """The whole sum, good for results within `theory_tolerance` times Ω0·size/ℓ."""
    tolerance = TABLE_SHARE * theory_tolerance * coupling_scale(path, lattice)
    near_radius = _NEAR_RADII * np.abs(path.position.coefficients[1:]).max(axis=1).sum()
    near = near_cells(lattice, near_radius)
    longest = np.linalg.norm(plane.reduced(lattice.basis)[1])
    first_far = near_cells(lattice, near_radius + 2 * longest)[len(near) :][:_PROBES]
    far_size = max(len(resolved_table(path, r, tolerance / 20)) for r in first_far @ lattice.basis)
    parts = [far_sum(path, lattice, near_radius, far_size // 2, tolerance)]
    if len(near):
        tables = [resolved_table(path, r, tolerance / 8) for r in near @ lattice.basis]
        size = max(map(len, tables))
        padded = np.stack([np.pad(table, (0, size - len(table))) for table in tables])
        stencil = np.concatenate([padded, padded.swapaxes(1, 2)]).reshape(2 * len(near), -1)
        parts.append(LatticeSum(lattice, np.vstack([near, -near]), stencil))
    return CouplingSum(tuple(sorted(parts, key=side)))
