"""The solver for any forces anywhere in a slab: near pairs directly, and the rest on a mesh."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.memory import require_memory
from ciliasym._jit.program import Program
from ciliasym._solvers.direct import pair_stages
from ciliasym._solvers.interface import Offer, Points, Solver, Sources
from ciliasym._solvers.layout import Layout
from ciliasym._solvers.particle_mesh.mesh import Mesh
from ciliasym._solvers.particle_mesh.plan import MeshPlan, cheapest_plan
from ciliasym._solvers.particle_mesh.strips import near_pairs
from ciliasym._solvers.ranges import Ranges
from ciliasym._solvers.reflection import reflection_in
from ciliasym._solvers.slab import Slab

_NUMBERS_PER_POINT = 100
_REFLECTION_SHARE = 0.3  # of the tolerance


def particle_mesh(sources: Sources, layout: Layout, tolerance: float) -> Offer:
    """Raises ConvergenceError if no mesh that fits in memory is fine enough."""
    ranges, plan_for = Ranges(sources, layout, tolerance), cache(partial(cheapest_plan, sources))

    def build() -> Solver:
        numbers = _NUMBERS_PER_POINT * sources.counts.sum()
        require_memory(f"an array of {layout.count:,} cilia", numbers, "use fewer")
        return ranges.solver(
            lambda slab, allowed: slab_flow(sources, slab, plan_for(slab, allowed))
        )

    plan = plan_for(ranges.slabs[0], ranges.allowed())
    return Offer(plan.cost, plan.summary, build)


def slab_flow(sources: Sources, slab: Slab, plan: MeshPlan) -> Callable[[Points], Program]:
    """Set up the near pairs and the mesh. What comes back finds the flow of points in the slab."""
    pairs = near_pairs(slab, sources.counts, plan.step.end)
    order = np.concatenate([each.members[each.targets] for each in pairs])
    mesh = Mesh(slab, plan, order, slab.offsets.repeat(sources.counts, axis=0))

    reflection = reflection_in(slab, _REFLECTION_SHARE * plan.tolerance)

    def program(points: Points) -> Program:
        far = np.empty_like(points.places)
        summing, (collecting,) = pair_stages(sources, pairs, points, plan.step.taper, reflection)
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
