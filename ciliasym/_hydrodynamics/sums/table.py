"""The coupling K summed over a lattice: the table behind the simulator, `averaged` and `exact`."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import isqrt

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._hydrodynamics.coupling import (
    coupling_table,
    first_modes,
    require_affordable,
    resolved_tables,
    smooth_coupling_spectrum,
    spare_modes,
    tables_both_ways,
)
from ciliasym._hydrodynamics.sums.chain import ChainTail, tail_radius
from ciliasym._hydrodynamics.sums.lattice_sum import LatticeSum, Split
from ciliasym._hydrodynamics.sums.polar import PolarSeries
from ciliasym._model.lattice import Lattice
from ciliasym._model.neighbourhood import Neighbourhood, half_within
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.geometry import Geometry

# H_n is about 4π·size/ℓ times a table in units of its scale, and σ adds four of them.
TABLE_SHARE = 0.01
_SITE_SHARE = 0.05  # of the tolerance at one spacing, falling as r⁻³, which adds up to about half
_TIER = 1.6  # tables are padded to sizes that grow by this factor


def coupling_scale(geometry: Geometry, lattice: Lattice) -> float:
    """The order of magnitude of K, times 8π, between neighbours far from the wall."""
    return geometry.magnitude / lattice.spacing


def require_summable(geometry: Geometry, sites: Neighbourhood) -> None:
    if not sites.endless:
        return
    if not geometry.green.summable:
        raise InputError(
            f"the fluid {geometry.green.name} has no sum over an endless lattice, which converges "
            "only above a no-slip wall; give the carpet `neighbours`, or use a FiniteArray"
        )
    limits.require_at_most(
        "height / spacing",
        round(geometry.height / sites.lattice.spacing, 9),
        limits.HEIGHT_IN_SPACINGS,
        "lower height or widen the spacing",
    )


@serial_blas()
def far_sum(
    geometry: Geometry, sites: Neighbourhood, near_radius: float, modes: int, tolerance: float
) -> LatticeSum:
    """The sum of K's table over the sites beyond `near_radius`, flattened to components.

    `tolerance` bounds the error of the summation, in the units of K. That of truncating at
    `modes` is the caller's to judge. The other sites are ±`sites.half_within(near_radius)`.
    """
    require_summable(geometry, sites)
    radius = max(_direct_radius(geometry, sites, tolerance), near_radius)
    half = sites.half_within(radius)[len(sites.half_within(near_radius)) :]
    require_affordable(geometry, len(half), modes)
    tables = tables_both_ways(geometry, half @ sites.lattice.basis, modes)
    tail = _tail(geometry, sites, radius, modes, tolerance)
    return tail.joined(np.vstack([half, -half]), tables.reshape(-1, (2 * modes + 1) ** 2))


def _direct_radius(geometry: Geometry, sites: Neighbourhood, tolerance: float) -> float:
    """Within this, sites are summed one by one."""
    if not sites.endless:
        return np.inf
    if sites.lattice.is_chain:
        top = geometry.height + geometry.amplitude
        return tail_radius(top, geometry.reach, sites.lattice.spacing)
    return _split(geometry, sites.lattice, tolerance).real_cutoff + 2 * geometry.reach


def _split(geometry: Geometry, lattice: Lattice, tolerance: float) -> Split:
    return Split.reaching(lattice, tolerance / coupling_scale(geometry, lattice))


def _tail(
    geometry: Geometry, sites: Neighbourhood, radius: float, modes: int, tolerance: float
) -> LatticeSum:
    """The sum over the sites beyond `radius`, which is at least `_direct_radius`."""
    lattice, entries = sites.lattice, (2 * modes + 1) ** 2
    nothing = LatticeSum(lattice, np.zeros((1, 2), int), np.zeros((1, entries)))
    if not sites.endless:
        return nothing
    half = half_within(lattice, radius)
    if lattice.is_chain:

        def flat_tables(separations: Reals) -> Reals:
            return coupling_table(geometry, separations, modes).reshape(-1, entries)

        return replace(nothing, spectrum=ChainTail.of(flat_tables, lattice.spacing, len(half) + 1))

    split = _split(geometry, lattice, tolerance)

    def sample(lengths: Reals, directions: Reals) -> Complexes:
        tables = smooth_coupling_spectrum(geometry, lengths, directions, modes, split.xi)
        return tables.reshape(len(lengths), len(directions), entries) / lattice.area

    # Out there K equals its smooth part, so sum that everywhere and take the near sites away.
    spectrum = PolarSeries.resolving(sample, split.fourier_cutoff, tolerance / 30)
    cells = np.vstack([np.zeros(2, int), half, -half])
    near = lattice.area * spectrum.inverse_transform(cells @ lattice.basis)
    return LatticeSum(lattice, cells, -near, spectrum)


@dataclass(frozen=True, eq=False)
class CouplingSum:
    """Σ_{r≠0} K(r) e^{−ip·r} as a matrix in `trig_basis`: the sum of `parts` of growing size.

    The first holds the far sites, and alone can have a spectrum.
    """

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
@serial_blas()
def coupling_sum(geometry: Geometry, sites: Neighbourhood, theory_tolerance: float) -> CouplingSum:
    """The whole sum, good for results within `theory_tolerance` times Ω0·size/ℓ."""
    require_summable(geometry, sites)
    lattice = sites.lattice
    tolerance = TABLE_SHARE * theory_tolerance * coupling_scale(geometry, lattice)
    radius = _direct_radius(geometry, sites, tolerance)
    half = sites.half_within(radius)
    require_affordable(geometry, len(half), first_modes(geometry))
    cells, tables = _site_tables(geometry, lattice, half, tolerance)
    sizes = np.array([len(table) for table in tables])
    size = int(sizes.min())
    if sites.endless:
        probes = _probes_beyond(radius, geometry.height, lattice)
        size = max(map(len, resolved_tables(geometry, probes, _shares(probes, lattice, tolerance))))

    def padded(chosen: Integers, size: int) -> tuple[Integers, Reals]:
        stencil = np.zeros((len(chosen), size, size))
        for row, index in zip(stencil, chosen, strict=True):
            row[: sizes[index], : sizes[index]] = tables[index]
        return cells[chosen], stencil.reshape(-1, size**2)

    tail = _tail(geometry, sites, radius, size // 2, tolerance)
    parts = [tail.joined(*padded(np.flatnonzero(sizes <= size), size))]
    while size < sizes.max():
        tier = np.flatnonzero((size < sizes) & (sizes <= _TIER * sizes[sizes > size].min()))
        size = int(sizes[tier].max())
        parts.append(LatticeSum(lattice, *padded(tier, size)))
    return CouplingSum(tuple(parts))


def _shares(separations: Reals, lattice: Lattice, tolerance: float) -> Reals:
    return _SITE_SHARE * tolerance * (lattice.spacing / np.linalg.norm(separations, axis=1)) ** 3


def _probes_beyond(radius: float, height: float, lattice: Lattice) -> Reals:
    """A few separations that stand for the sites beyond `radius`."""
    directions = np.exp(1j * uniform_angles(2 if lattice.is_chain else 8))
    distances = np.geomspace(radius, max(radius, 4 * height), 2)
    return np.outer(distances, directions).view(float).reshape(-1, 2)


def _site_tables(
    geometry: Geometry, lattice: Lattice, half: Integers, tolerance: float
) -> tuple[Integers, list[Reals]]:
    """The cells ±`half`, and a resolved table for each."""
    cells = half if geometry.reciprocal else np.stack([half, -half], axis=1).reshape(-1, 2)
    separations, modes, tables = cells @ lattice.basis, first_modes(geometry), []
    shells = np.log2(np.linalg.norm(separations, axis=1) / lattice.spacing + 0.5).astype(int)
    with progress("couplings", len(cells)) as advance:
        for shell in np.split(separations, np.flatnonzero(np.diff(shells)) + 1):
            found = resolved_tables(geometry, shell, _shares(shell, lattice, tolerance), modes)
            tables += found
            # The next shell needs no more modes than the outer half of this one.
            needed = max(map(len, found[len(found) // 2 :])) // 2
            modes = min(needed + spare_modes(2 * needed), 2 * first_modes(geometry))
            advance(len(shell))
    if geometry.reciprocal:
        return np.vstack([half, -half]), tables + [table.T for table in tables]
    return cells, tables
