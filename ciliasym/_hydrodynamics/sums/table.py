"""The coupling K summed over a lattice: the table behind the simulator, `averaged` and `exact`."""

from dataclasses import dataclass
from functools import lru_cache
from math import isqrt

import numpy as np

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._hydrodynamics.coupling import (
    coupling_table,
    first_modes,
    reflected_tables,
    require_affordable,
    resolved_tables,
    smooth_coupling_spectrum,
    spare_modes,
    tables_both_ways,
)
from ciliasym._hydrodynamics.sums.lattice_sum import LatticeSum, Summand
from ciliasym._hydrodynamics.sums.layouts import Summation, require_summable, summation_over
from ciliasym._model.lattice import Lattice
from ciliasym._model.neighbourhood import Neighbourhood
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.geometry import Geometry

# The share of a theory's tolerance that a table may use up. H_n is about 4π·size/ℓ times a table in
# units of its scale, and σ adds four of them.
TABLE_SHARE = 0.01
_SITE_SHARE = 0.05  # of the tolerance at one spacing, falling as r⁻³, which adds up to about half
_SPECTRUM_SHARE = 1 / 30  # of the tolerance, for each coefficient of the interpolated spectrum
_TIER = 1.6  # tables are padded to sizes that grow by this factor


def coupling_scale(geometry: Geometry, lattice: Lattice) -> float:
    """The order of magnitude of K, times 8π, between neighbours far from the wall."""
    return geometry.magnitude / lattice.spacing


@serial_blas()
def far_sum(
    geometry: Geometry, sites: Neighbourhood, near_radius: float, modes: int, tolerance: float
) -> LatticeSum:
    """The sum of K's table over the sites beyond `near_radius`, flattened to components.

    `tolerance` bounds the error of the summation, in the units of K. That of truncating at
    `modes` is the caller's to judge. The other sites are ±`sites.half_within(near_radius)`.
    Of those, the sum holds the fluid's reflection, which is smooth.
    """
    summation = _summation(geometry, sites, tolerance)
    radius = max(summation.direct_radius, near_radius)
    near, half = len(sites.half_within(near_radius)), sites.half_within(radius)
    require_affordable(geometry, len(half) - near, modes)
    tables = tables_both_ways(geometry, half[near:] @ sites.lattice.basis, modes)
    if geometry.green.reflection:
        reflected = reflected_tables(geometry, half[:near] @ sites.lattice.basis, modes)
        tables, near = np.concatenate([reflected, tables], axis=1), 0
    tail = summation.tail(_summand(geometry, modes, tolerance), radius)
    return tail.joined(
        np.vstack([half[near:], -half[near:]]), tables.reshape(-1, (2 * modes + 1) ** 2)
    )


def _summation(geometry: Geometry, sites: Neighbourhood, tolerance: float) -> Summation:
    require_summable(geometry, sites)
    top, scale = geometry.height + geometry.amplitude, coupling_scale(geometry, sites.lattice)
    return summation_over(geometry.green, sites, top, geometry.reach, tolerance / scale)


def _summand(geometry: Geometry, modes: int, tolerance: float) -> Summand:
    """K's table up to `modes`, flattened to components."""
    entries = (2 * modes + 1) ** 2

    def real_space(separations: Reals) -> Reals:
        return coupling_table(geometry, separations, modes).reshape(-1, entries)

    def smooth_fourier(lengths: Reals, directions: Reals, xi: float) -> Complexes:
        tables = smooth_coupling_spectrum(geometry, lengths, directions, modes, xi)
        return tables.reshape(len(lengths), len(directions), entries)

    return Summand(entries, _SPECTRUM_SHARE * tolerance, real_space, smooth_fourier)


@dataclass(frozen=True, eq=False)
class CouplingSum:
    """Σ_{r≠0} K(r) e^{−ip·r} as a matrix in `trig_basis`: the sum of `parts` of growing size.

    The first part holds the far sites, and is the only one that can have a spectrum.
    """

    parts: tuple[LatticeSum, ...]

    @property
    def modes(self) -> int:
        return table_size(self.parts[-1]) // 2

    def at(self, p: Reals) -> Complexes:
        return self._stacked([part.at(p) for part in self.parts])

    def on_half_grid(self, shape: tuple[int, int]) -> Complexes:
        return self._stacked([part.on_grid(shape, half=True) for part in self.parts])

    def entry_bounds(self) -> Reals:
        """A bound, over all p, on the size of each entry."""
        return self._stacked([part.bounds() for part in self.parts])

    def _stacked(self, values: list[Complexes]) -> Complexes:
        *smaller, total = (
            value.reshape(*value.shape[:-1], table_size(part), table_size(part))
            for part, value in zip(self.parts, values, strict=True)
        )
        for block in smaller:
            total[..., : block.shape[-1], : block.shape[-1]] += block
        return total


def table_size(part: LatticeSum) -> int:
    """The number of basis functions in a sum of flattened tables."""
    return isqrt(part.stencil.shape[-1])


@lru_cache(maxsize=4)
@serial_blas()
def coupling_sum(geometry: Geometry, sites: Neighbourhood, theory_tolerance: float) -> CouplingSum:
    """The whole sum, good for results within `theory_tolerance` times Ω0·size/ℓ."""
    lattice = sites.lattice
    tolerance = TABLE_SHARE * theory_tolerance * coupling_scale(geometry, lattice)
    summation = _summation(geometry, sites, tolerance)
    half = sites.half_within(summation.direct_radius)
    require_affordable(geometry, len(half), first_modes(geometry))
    cells, tables = _site_tables(geometry, lattice, half, tolerance)
    sizes = np.array([len(table) for table in tables])
    size = _tail_size(geometry, summation, tolerance) or int(sizes.min())

    def padded(chosen: Integers, size: int) -> tuple[Integers, Reals]:
        stencil = np.zeros((len(chosen), size, size))
        for row, index in zip(stencil, chosen, strict=True):
            row[: sizes[index], : sizes[index]] = tables[index]
        return cells[chosen], stencil.reshape(-1, size**2)

    tail = summation.tail(_summand(geometry, size // 2, tolerance), summation.direct_radius)
    parts = [tail.joined(*padded(np.flatnonzero(sizes <= size), size))]
    while size < sizes.max():
        tier = np.flatnonzero((size < sizes) & (sizes <= _TIER * sizes[sizes > size].min()))
        size = int(sizes[tier].max())
        parts.append(LatticeSum(lattice, *padded(tier, size)))
    return CouplingSum(tuple(parts))


def _site_tolerances(separations: Reals, lattice: Lattice, tolerance: float) -> Reals:
    """The error allowed in the table of each site."""
    return _SITE_SHARE * tolerance * (lattice.spacing / np.linalg.norm(separations, axis=1)) ** 3


def _tail_size(geometry: Geometry, summation: Summation, tolerance: float) -> int:
    """How many basis functions the tables of the tail need, judged at a few separations."""
    radius, directions = summation.direct_radius, uniform_angles(summation.tail_directions)
    distances = radius, max(radius, 4 * geometry.height)
    separations = np.outer(distances, np.exp(1j * directions)).view(float).reshape(-1, 2)
    tolerances = _site_tolerances(separations, summation.lattice, tolerance)
    return max(map(len, resolved_tables(geometry, separations, tolerances)), default=0)


def _site_tables(
    geometry: Geometry, lattice: Lattice, half: Integers, tolerance: float
) -> tuple[Integers, list[Reals]]:
    """The cells ±`half`, and a resolved table for each."""
    cells = half if geometry.reciprocal else np.stack([half, -half], axis=1).reshape(-1, 2)
    separations, modes, tables = cells @ lattice.basis, first_modes(geometry), []
    shells = np.log2(np.linalg.norm(separations, axis=1) / lattice.spacing + 0.5).astype(int)
    with progress("couplings", len(cells)) as advance:
        for shell in np.split(separations, np.flatnonzero(np.diff(shells)) + 1):
            tolerances = _site_tolerances(shell, lattice, tolerance)
            found = resolved_tables(geometry, shell, tolerances, modes)
            tables += found
            # The next shell needs no more modes than the outer half of this one.
            needed = max(map(len, found[len(found) // 2 :])) // 2
            modes = min(needed + spare_modes(2 * needed), 2 * first_modes(geometry))
            advance(len(shell))
    if geometry.reciprocal:
        return np.vstack([half, -half]), tables + [table.T for table in tables]
    return cells, tables
