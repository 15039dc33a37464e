"""How to meet a tolerance at least cost: which pairs to take exactly, and how many modes beyond.

Costs are in nanoseconds on a typical core. They are constants, not timings, so that the same
array is computed the same way everywhere.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import prod

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._hydrodynamics.coupling import coupling_table
from ciliasym._model.bead.cilium import Cilium, bead_of
from ciliasym._model.lattice import Lattice
from ciliasym._model.neighbourhood import half_within
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.geometry import Geometry
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._model.trig import truncation_bounds
from ciliasym._simulation.solvers.by_matrix import multiplications
from ciliasym._simulation.solvers.grid import Grid

PAIR_COST = 4.0
SITE_COST = 25.0
_PYTHON_COST = 150e3

_TRUNCATION_SHARE, _SUMMATION_SHARE = 0.8, 0.02  # of the tolerance
_LISTED_SPACINGS, _LISTED_ORBITS, _MOST_LISTED = 7, 10, 40  # how far sites are probed one by one
_RING_RATIO, _RINGS, _SPOKES = 1.5, 18, 6
_SPARE_MODES = 4  # probes resolve this many more modes than a plan may use


@dataclass(frozen=True)
class Plan:
    near_radius: float
    modes: int
    summation_tolerance: float
    cost: float

    @property
    def fields(self) -> int:
        return 2 * self.modes + 1


def cheapest_plan(cilium: Cilium, grid: Grid, tolerance: float) -> Plan:
    """The plan whose rates err by less than `tolerance`·Ω0, whatever the angles."""
    beat = bead_of(cilium)
    angles = uniform_angles(32 * (beat.force.order + beat.path.position.order))
    gain = beat.gain(angles).max() * beat.load(angles).max() / cilium.viscosity
    allowed = float(tolerance * cilium.omega0 / gain)
    radii, counts, errors = _far_errors(stroke_of(cilium).geometry, grid.lattice)
    plans = []
    for modes, enough in enumerate((errors <= _TRUNCATION_SHARE * allowed).T):
        if enough.any():
            ring = enough.argmax()
            cost = grid.size * (SITE_COST + PAIR_COST * counts[ring])
            cost += convolution_cost(grid, 2 * modes + 1)
            plans.append(Plan(radii[ring], modes, _SUMMATION_SHARE * allowed, cost))
    if not plans:
        raise ConvergenceError(
            f"the coupling cannot be expanded to {tolerance:.3g} Ω0, as the orbit is too large or "
            "too high for the lattice; raise tol, or lower radius or height"
        )
    return min(plans, key=lambda plan: plan.cost)


def convolution_cost(grid: Grid, fields: int) -> float:
    transforms = min(_matrix_cost(grid, fields), _fft_cost(grid, fields))
    return transforms + 0.3 * fields**2 * prod(grid.padded)


def prefers_matrices(grid: Grid, fields: int) -> bool:
    return _matrix_cost(grid, fields) < _fft_cost(grid, fields)


def _matrix_cost(grid: Grid, fields: int) -> float:
    return 0.16 * fields * multiplications(grid)


def _fft_cost(grid: Grid, fields: int) -> float:
    reading_table = 0.4 * fields**2  # on such grids it no longer fits in the cache
    return _PYTHON_COST + (16 * fields + reading_table) * prod(grid.padded)


@lru_cache(maxsize=8)
def _far_errors(geometry: Geometry, lattice: Lattice) -> tuple[Reals, Integers, Reals]:
    """Radii between rings of sites, the pairs within each, and [radius, modes] the error beyond."""
    cell, extent = np.sqrt(lattice.area), geometry.amplitude
    outermost = np.clip(_LISTED_ORBITS * extent, _LISTED_SPACINGS * cell, _MOST_LISTED * cell)
    sites = half_within(lattice, outermost) @ lattice.basis
    distances = np.concatenate([[0], np.linalg.norm(sites, axis=1)])
    counts = np.flatnonzero(np.diff(distances) > 1e-6 * distances[1:])

    # Further out, sites are counted by area. The rings start early, to err on the safe side.
    rings = (outermost - cell) * _RING_RATIO ** np.arange(_RINGS)
    spokes = np.exp(1j * uniform_angles(2 * _SPOKES)[:_SPOKES])
    probes = np.outer(rings, spokes).view(float).reshape(-1, 2)
    in_ring = np.pi * rings**2 * (_RING_RATIO**2 - 1) / lattice.area
    beyond = in_ring @ _errors_at(geometry, probes).reshape(_RINGS, _SPOKES, -1).mean(axis=1)

    listed = 2 * np.cumsum(_errors_at(geometry, sites)[::-1], axis=0)[::-1]
    return (distances[counts] + distances[counts + 1]) / 2, counts, listed[counts] + beyond


def _errors_at(geometry: Geometry, separations: Reals) -> Reals:
    """[separation, modes] bounds the error of a table: modes left out, and those that alias."""
    modes = 10 + 3 * geometry.order
    bounds = truncation_bounds(coupling_table(geometry, separations, modes + _SPARE_MODES))
    return bounds[:, : modes + 1] + bounds[:, 1 : modes + 2]
