"""The solver for any forces anywhere in a slab: near pairs directly, and the rest on a mesh.

Nothing says beforehand how far elastic cilia stray or how hard their springs pull. So there is a
series of ever wider slabs, each with ever finer meshes. An evaluation uses the least that will do,
whatever came before, so that a resumed run repeats every bit.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.memory import require_memory
from ciliasym._base.threads import serial_blas
from ciliasym._jit.program import Program, Stage
from ciliasym._model.series import Series
from ciliasym._model.stroke.geometry import lowest_of
from ciliasym._solvers.direct import pair_stages
from ciliasym._solvers.error_weights import ErrorWeights
from ciliasym._solvers.interface import Offer, Points, Solver, Sources
from ciliasym._solvers.layout import Layout
from ciliasym._solvers.particle_mesh.mesh import Mesh
from ciliasym._solvers.particle_mesh.plan import MeshPlan, cheapest_plan
from ciliasym._solvers.particle_mesh.slab import Slab
from ciliasym._solvers.particle_mesh.strips import near_pairs

_MARGINS = 0.1 * 3.0 ** np.arange(6)  # of the slabs, in units of the scale of displacements
_SPRING_FORCE = 2  # springs seldom raise a force by more than this factor
_NUMBERS_PER_POINT = 100


def particle_mesh(sources: Sources, layout: Layout, tolerance: float) -> Offer:
    """Raises ConvergenceError if no mesh that fits in memory is fine enough."""
    slabs = _slabs(sources, layout)
    response, force = np.max([ErrorWeights.of(each).strongest for each in sources.strokes], axis=0)
    force *= _SPRING_FORCE if sources.displacement_scale else 1
    usual_force = force * sources.strength.max()

    @cache
    def plan_for(slab: Slab, digits: int) -> MeshPlan:
        """For forces up to so many powers of ten above the usual."""
        return cheapest_plan(sources, slab, tolerance / (response * force * 10.0**digits))

    @cache
    @serial_blas()
    def prepared(slab: Slab, digits: int) -> Callable[[Points], Program]:
        return slab_flow(sources, slab, plan_for(slab, digits))

    def stages(points: Points) -> list[Stage]:
        program_for = cache(lambda slab, digits: prepared(slab, digits)(points))

        def find_flow() -> None:
            slab = next((each for each in slabs if each.holds(points.places)), None)
            excess = _largest_force(points) / usual_force if sources.displacement_scale else 1
            try:
                if not slab or not np.isfinite(excess):
                    raise ConvergenceError
                program = program_for(slab, int(np.ceil(np.log10(max(excess, 1)))))
            except ConvergenceError:  # a trial step has gone astray, and NaN makes it back away
                points.flow[:] = np.nan
            else:
                program.run()

        return [[[partial(find_flow)]]]

    def build() -> Solver:
        numbers = _NUMBERS_PER_POINT * sources.counts.sum()
        require_memory(f"an array of {layout.count:,} cilia", numbers, "use fewer")
        prepared(slabs[0], 0)
        return Solver(stages)

    plan = plan_for(slabs[0], 0)
    return Offer(plan.cost, plan.summary, build)


def slab_flow(sources: Sources, slab: Slab, plan: MeshPlan) -> Callable[[Points], Program]:
    """Set up the near pairs and the mesh. What comes back finds the flow of points in the slab."""
    pairs = near_pairs(slab, sources.counts, plan.step.end)
    order = np.concatenate([each.members[each.targets] for each in pairs])
    mesh = Mesh(slab, plan, order, slab.offsets.repeat(sources.counts, axis=0))

    def program(points: Points) -> Program:
        far = np.empty_like(points.places)
        summing, (collecting,) = pair_stages(sources, pairs, points, plan.step.taper)
        adding = partial(_add_far_flow, points, far)
        # The mesh is the longest task, so it goes first.
        stages = [[[partial(mesh.find_flow, points, far)], *summing], [[*collecting, adding]]]
        return Program(stages, threaded=len(pairs) > 1)

    return program


def _add_far_flow(points: Points, velocities: Reals) -> None:
    along_forces = len(points.flow) == 1
    points.flow[:] += (
        np.einsum("ip,ip->p", points.forces, velocities) if along_forces else velocities
    )


def _slabs(sources: Sources, layout: Layout) -> list[Slab]:
    """The slab that holds the strokes, or a series that holds ever wider departures from them."""
    geometries = [each.geometry for each in sources.strokes]
    low = min(lowest_of(each.points) for each in geometries)
    high = -min(lowest_of(Series(-each.points.coefficients)) for each in geometries)
    reach, points = max(each.reach for each in geometries), int(sources.counts.max())
    lone = Slab(layout.roots, points, reach, low, high, sources.green, layout.periods)
    if not sources.displacement_scale:
        return [lone]
    floor = (
        min(low, *(each.thickness for each in sources.strokes)) if lone.green.bounded else -np.inf
    )
    return [
        replace(lone, reach=reach + margin, low=max(low - margin, floor), high=high + margin)
        for margin in sources.displacement_scale * _MARGINS
    ]


def _largest_force(points: Points) -> Reals:
    """The most that the sizes of the forces of one root add up to."""
    return np.add.reduceat(np.linalg.norm(points.forces, axis=0), points.first[:-1]).max()
