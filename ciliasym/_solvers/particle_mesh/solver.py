"""The solver for any forces anywhere in a slab: near pairs directly, and the rest on a mesh."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.memory import require_memory
from ciliasym._jit.program import Program, Runnable, Stage
from ciliasym._solvers.direct import pair_stages
from ciliasym._solvers.interface import Offer, Points, Solver, Sources
from ciliasym._solvers.layout import Layout
from ciliasym._solvers.pairs import PairBlock, own_pairs
from ciliasym._solvers.particle_mesh.mesh import Mesh
from ciliasym._solvers.particle_mesh.plan import MeshPlan, cheapest_plan
from ciliasym._solvers.particle_mesh.strips import near_pairs
from ciliasym._solvers.ranges import Ranges
from ciliasym._solvers.reflection import reflection_in
from ciliasym._solvers.slab import Slab
from ciliasym._solvers.stored import is_stored, stored_stages

_NUMBERS_PER_POINT = 100
_MOST_MOVING_BLOCKS = 8  # of pairs that are listed at each evaluation; each takes time to set up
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


def slab_flow(sources: Sources, slab: Slab, plan: MeshPlan) -> Callable[[Points], Runnable]:
    """Set up the near pairs and the mesh. What comes back finds the flow of points in the slab."""
    reflection = reflection_in(slab, _REFLECTION_SHARE * plan.tolerance)
    summing: Callable[..., list[Stage]] = partial(pair_stages, reflection=reflection)
    if is_stored(sources, slab.neighbours(plan.step.end)[0]):
        summing = stored_stages
    near = partial(summing, sources, taper=plan.step.taper)
    roots = slab.offsets.repeat(sources.counts, axis=0)
    if sources.overlapping:
        mesh = Mesh(slab, plan, np.arange(len(roots), dtype=np.uint32), roots)
        own = partial(summing, sources, own_pairs(sources.counts))
        return partial(_PointByPoint, slab, plan.step.end, roots, mesh, near, own)
    pairs = near_pairs(slab, sources.counts, plan.step.end)
    mesh = Mesh(slab, plan, np.concatenate([each.members[each.targets] for each in pairs]), roots)
    return lambda points: _program(mesh, points, near(pairs, points))


def _program(mesh: Mesh, points: Points, near: list[Stage]) -> Program:
    far, (summing, (collecting,)) = np.empty_like(points.places), near
    adding = partial(_add_far_flow, points, far)
    # The mesh is the longest task, so it goes first.
    stages = [[[partial(mesh.find_flow, points, far)], *summing], [[*collecting, adding]]]
    return Program(stages, threaded=len(summing) > 1)


@dataclass(eq=False)
class _PointByPoint:
    """The flow among long bodies that stand close, of whose points few are near at any one time.

    So each point counts as a root, and the pairs are listed again whenever the points have moved.
    That takes in the flow of a body on itself, which is found by itself and taken out.
    """

    slab: Slab
    cutoff: float
    roots: Reals  # of each point
    mesh: Mesh
    near: Callable[[list[PairBlock], Points], list[Stage]]
    own: Callable[[Points], list[Stage]]
    points: Points
    _listed: tuple[Reals, Program] | None = None

    def run(self) -> None:
        if not self._listed or not np.array_equal(self._listed[0], self.points.places):
            self._listed = self.points.places.copy(), self._for_these_places()
        self._listed[1].run()

    def _for_these_places(self) -> Program:
        points, places = self.points, self.points.places
        apart = replace(self.slab, roots=self.roots + places[:2].T, points=1, reach=0.0)
        pairs = near_pairs(apart, np.ones(len(self.roots), int), self.cutoff, _MOST_MOVING_BLOCKS)
        summing, (collecting,) = self.near(pairs, points._replace(places=places * [[0], [0], [1]]))
        own = np.empty_like(points.flow)
        own_summing, (own_collecting,) = self.own(points._replace(flow=own))
        collecting += [*own_collecting, partial(np.subtract, points.flow, own, points.flow)]
        return _program(self.mesh, points, [summing + own_summing, [collecting]])


def _add_far_flow(points: Points, velocities: Reals) -> None:
    along_forces = len(points.flow) == 1
    points.flow[:] += (
        np.einsum("ip,ip->p", points.forces, velocities) if along_forces else velocities
    )
