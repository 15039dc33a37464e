"""Put together the equation of motion of each kind of array."""

from math import prod
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.memory import require_memory
from ciliasym._hydrodynamics.reduced.reductions import harmonic_sums
from ciliasym._model.bead.cilium import Cilium, bead_of
from ciliasym._model.carpet import Carpet
from ciliasym._model.neighbourhood import half_within
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._simulation.solvers.beads import Beads, beads_of, uniform_beads
from ciliasym._simulation.solvers.by_matrix import no_transforms, transforms_on
from ciliasym._simulation.solvers.equation import System, Threaded
from ciliasym._simulation.solvers.grid import Grid
from ciliasym._simulation.solvers.pairs import Pairs, all_pairs, near_pairs, no_pairs
from ciliasym._simulation.solvers.plan import (
    PAIR_COST,
    SITE_COST,
    Plan,
    convolution_cost,
    prefers_matrices,
)
from ciliasym._simulation.solvers.tables import open_table, periodic_table, reduced_table

_NUMBERS_PER_CILIUM = 48  # the beads, the slots of near pairs and the stages of an integrator
_WORTH_THREADS = 400e3


class Equation(NamedTuple):
    system: System | Threaded
    frequency: float  # of a lone cilium
    in_phases: bool  # whether the unknowns are phases, and not angles
    cost: float  # of one evaluation, in the units of plan.py
    summary: str


def direct_cost(count: int) -> float:
    return count * (SITE_COST + PAIR_COST * count / 2)


def direct_equation(cilium: Cilium, positions: Reals, strength: Reals) -> Equation:
    beads = beads_of(bead_of(cilium), strength, positions)
    system = System(beads, all_pairs(len(positions)), np.empty((0, 0, 0, 0)), True, no_transforms())
    cost = direct_cost(len(positions))
    runner = Threaded(system, None) if cost > _WORTH_THREADS else system
    return Equation(runner, cilium.free_frequency, False, cost, "every pair summed directly")


def split_equation(cilium: Cilium, grid: Grid, plan: Plan, strength: Reals) -> Equation:
    require_room(grid, plan.fields**2 / 2 + 3 * plan.fields)
    table = (periodic_table if grid.periodic else open_table)(
        stroke_of(cilium).geometry, grid, plan
    )
    pairs = near_pairs(grid, half_within(grid.lattice, plan.near_radius))
    system = _convolving(grid, beads_of(bead_of(cilium), strength), pairs, table, reciprocal=True)
    summary = f"{2 * len(pairs.shifts)} neighbours directly, the rest by {plan.modes} modes"
    return Equation(system, cilium.free_frequency, False, plan.cost, summary)


def reduced_equation(
    carpet: Carpet, theory: str, grid: Grid, tolerance: float, strength: Reals
) -> Equation:
    sums, beat = harmonic_sums(carpet, theory), stroke_of(carpet.cilium)
    require_room(grid, 10 * sums.count)
    angles_per_phase = beat.rate(uniform_angles(1024)).max() / beat.frequency
    table = reduced_table(sums, grid, tolerance * carpet.cilium.omega0 / (2 * angles_per_phase))
    beads = uniform_beads(sums.frequency, strength)
    system = _convolving(grid, beads, no_pairs(), table, reciprocal=False)
    cost = grid.size * SITE_COST + convolution_cost(grid, table.shape[1])
    summary = f"phases coupled through harmonics up to {table.shape[1] // 2}"
    return Equation(system, sums.frequency, True, cost, summary)


def _convolving(
    grid: Grid, beads: Beads, pairs: Pairs, table: Reals, *, reciprocal: bool
) -> System | Threaded:
    if prefers_matrices(grid, table.shape[1]):
        return System(beads, pairs, table, reciprocal, transforms_on(grid))
    return Threaded(System(beads, pairs, table, reciprocal, no_transforms()), grid)


def require_room(grid: Grid, numbers_per_wavevector: float = 0) -> None:
    require_memory(
        "an array of {:,} × {:,} sites".format(*grid.shape),
        _NUMBERS_PER_CILIUM * grid.size + numbers_per_wavevector * prod(grid.padded),
        "use a smaller shape or a larger tol",
    )
