"""Put together the equation of motion of beads on springs, from the solver that costs least."""

from contextlib import suppress
from functools import partial

import numpy as np

from ciliasym._arrays.assembly import require_few_pairs
from ciliasym._arrays.elastic.beads import UNKNOWNS_EACH, Beads
from ciliasym._arrays.elastic.motion import Motion
from ciliasym._arrays.elastic.pairs import BeadPairs
from ciliasym._arrays.elastic.slab import BeadSlabs
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.memory import require_memory
from ciliasym._hydrodynamics.sums.layouts import require_summable
from ciliasym._model.neighbourhood import Neighbourhood, half_within
from ciliasym._model.plane import nearest_cells
from ciliasym._model.stroke.contact import safe_distance
from ciliasym._solvers.anywhere import slab_around
from ciliasym._solvers.costs import PYTHON_COST, SITE_COST, pair_cost
from ciliasym._solvers.equation import Equation, Stage, Vectors
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.pairs.layout import Pairs, all_pairs, near_pairs
from ciliasym._solvers.particle_mesh.chain import image_weights
from ciliasym._solvers.population import Population
from ciliasym._solvers.weights import Weights

_BEAD_COST = 2 * SITE_COST
_NUMBERS_PER_BEAD = 400  # the solver's, and the stages of an integrator
_STRAYING = 2  # springs seldom raise a force, or widen a beat, by more than this factor


def open_beads(beads: Beads, cilia: Population, roots: Reals, tolerance: float) -> Equation:
    """Of beads that all feel one another."""
    cost = cilia.count * (_BEAD_COST + pair_cost(cilia.geometries) * cilia.count / 2)
    if cost > 2 * PYTHON_COST and cilia.green.compilable:
        with suppress(ConvergenceError):
            if (by_slab := _by_slab(beads, cilia, roots, np.empty((0, 2)), tolerance)).cost < cost:
                return by_slab
    require_few_pairs(cilia)
    pairs = all_pairs(cilia.count, cost)
    flows = _pair_flows(cilia, pairs, np.ones(len(pairs.shifts)), np.ptp(roots, axis=0).sum())
    # Measured from their middle, roots far from the origin lose no digits of the beat.
    centred = roots - roots.mean(axis=0)
    return _equation(beads, cilia, flows, cost, "every pair summed directly", centred)


def lattice_beads(
    beads: Beads, cilia: Population, grid: Grid, sites: Neighbourhood, tolerance: float
) -> Equation:
    """Of a periodic array, or of a patch in which only some neighbours couple."""
    require_summable(cilia.geometries[0], sites)
    weights = _image_weights(cilia, grid) if sites.endless else _neighbour_weights(cilia, sites)
    if not weights:
        roots = grid.lattice.sites(grid.shape).reshape(-1, 2)
        return _by_slab(beads, cilia, roots, grid.periods, tolerance)
    each, flows = pair_cost(cilia.geometries), None
    if pairs := near_pairs(grid, np.array(list(weights)), each):
        cells = nearest_cells(grid.lattice.basis, pairs.separations).tolist()
        shares = np.array([weights.get((i, j), weights.get((-i, -j))) for i, j in cells])
        flows = _pair_flows(cilia, pairs, shares, 2 * np.abs(pairs.separations).max())
    summary = f"{2 * np.count_nonzero(list(weights.values()))} neighbours directly"
    return _equation(beads, cilia, flows, grid.size * (_BEAD_COST + each * len(weights)), summary)


def _neighbour_weights(cilia: Population, sites: Neighbourhood) -> dict[tuple[int, int], float]:
    """One for each ±cell that couples, and zero for those that are only watched for contact."""
    close = half_within(sites.lattice, _STRAYING * safe_distance(cilia.strokes[0])).tolist()
    listed = dict.fromkeys(sites.cells or (), 1.0)
    return listed | {(i, j): 0.0 for i, j in close if not {(i, j), (-i, -j)} & listed.keys()}


def _image_weights(cilia: Population, grid: Grid) -> dict[tuple[int, int], float]:
    """The weights that sum a periodic chain; none if a mesh is quicker, or it is no chain."""
    count, geometry = grid.shape[0], cilia.geometries[0]
    if not grid.lattice.is_chain:
        return {}
    period = count * grid.lattice.spacing
    extent = max(period, 2 * (geometry.height + _STRAYING * geometry.amplitude))
    images, weights = image_weights(period, extent)
    if pair_cost(cilia.geometries) * count**2 * images[-1] > 2 * PYTHON_COST:
        return {}
    cells = np.arange(1, count * images[-1] + count // 2 + 1)
    # A partner half way round the box belongs to two images equally.
    nearest = np.rint((cells + np.array([[-0.25], [0.25]])) / count).astype(int)
    shares = np.append(weights[images >= 0], 0)[nearest].mean(axis=0)
    return {(cell, 0): share for cell, share in zip(cells.tolist(), shares, strict=True)}


def _pair_flows(cilia: Population, pairs: Pairs, weights: Reals, extent: float) -> BeadPairs:
    reach = max(each.reach + each.amplitude for each in cilia.geometries)
    return BeadPairs(
        pairs, weights, cilia.green, (extent + 100 * reach, cilia.geometries[0].height)
    )


def _by_slab(
    beads: Beads, cilia: Population, roots: Reals, periods: Reals, tolerance: float
) -> Equation:
    drive = max(Weights.of(each).strongest[1] for each in cilia.strokes)
    strength = float(cilia.strength.max())  # `tolerance` has been divided by it
    speed = float((beads.radii * beads.each(lambda cilium: cilium.omega0)).min())
    thickness = np.array([each.thickness for each in cilia.strokes])
    lone = slab_around(cilia, roots, periods)
    force, allowed = _STRAYING * strength * drive, strength * tolerance * speed
    flows = BeadSlabs(lone, float(beads.radii.max()), thickness, force, allowed)
    cost = flows.plan.cost + PYTHON_COST + 2 * _BEAD_COST * cilia.count
    return _equation(beads, cilia, flows, cost, flows.plan.summary)


def _equation(
    beads: Beads,
    cilia: Population,
    flows: BeadPairs | BeadSlabs | None,
    cost: float,
    summary: str,
    roots: Reals | None = None,
) -> Equation:
    count = cilia.count
    require_memory(f"an array of {count:,} beads", _NUMBERS_PER_BEAD * count, "use fewer")
    motion = Motion(beads, cilia.green, np.zeros((count, 2)) if roots is None else roots)
    stages = partial(_stages, motion, flows)
    return Equation(stages, cilia.strength, cilia.frequency, False, cost, summary, UNKNOWNS_EACH)


def _stages(
    motion: Motion, flows: BeadPairs | BeadSlabs | None, vectors: Vectors, workers: int
) -> list[Stage]:
    before, bodies, flow, after = motion.steps(vectors)
    return [[before], *(flows.stages(bodies, flow, workers) if flows else []), [after]]
