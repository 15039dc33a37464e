"""Choose the quickest solver that meets a tolerance."""

from collections.abc import Callable
from functools import partial
from math import inf

from ciliasym._base import limits
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.threads import serial_blas
from ciliasym._hydrodynamics.sums.layouts import require_summable
from ciliasym._jit.program import Program, Stage
from ciliasym._solvers.direct import pair_cost, pair_stages
from ciliasym._solvers.interface import Offer, Points, Solver, Sources
from ciliasym._solvers.lattice_fft.solver import lattice_fft
from ciliasym._solvers.layout import Layout
from ciliasym._solvers.pairs import PairBlock
from ciliasym._solvers.particle_mesh.solver import particle_mesh
from ciliasym._solvers.ranges import Ranges
from ciliasym._solvers.reflection import reflection_in
from ciliasym._solvers.slab import Slab

# Planning takes time too, so a solver is considered only above these costs.
_WORTH_A_LATTICE = 50e3  # in all, for open arrays, which are otherwise right to round-off
_WORTH_A_MESH = 2e3  # for each root
_LOOSEST_TABLE = 1e-6  # larger steps between its pieces would shorten those of an integrator
_DIPOLE_RANGE = 3  # far lengths, beyond about which a pair needs no table
_MOST_PAIRS = 250_000**2 // 2


def cheapest_solver(sources: Sources, layout: Layout, tolerance: float) -> Offer:
    """Its rates err by less than `tolerance`·Ω0 at unit strength."""
    if layout.neighbourhood:
        require_summable(sources.strokes[0].geometry, layout.neighbourhood)
    best = pair_by_pair(sources, layout, tolerance)
    if layout.neighbourhood or _cost(best) > _WORTH_A_LATTICE:
        best = lattice_fft(sources, layout, tolerance, _cost(best)) or best
    can_mesh = layout.all_couple and sources.compilable
    if best and not (can_mesh and best.cost > _WORTH_A_MESH * layout.count):
        return best
    try:
        mesh = particle_mesh(sources, layout, tolerance)
    except ConvergenceError:
        if best:
            return best
        raise
    return best if best and best.cost <= mesh.cost else mesh


def pair_by_pair(sources: Sources, layout: Layout, tolerance: float = 0.0) -> Offer | None:
    """The direct sum, which is right to round-off in a fluid with a closed form.

    None if the layout has none.
    """
    geometries = [each.geometry for each in sources.strokes]
    reach = max(each.reach for each in geometries) + sources.displacement_scale
    height = max(each.height + each.amplitude for each in geometries) + sources.displacement_scale
    if not (direct := layout.direct_sum(sources.green, reach, height)):
        return None
    ranges, near = Ranges(sources, layout, min(tolerance, _LOOSEST_TABLE)), 1.0
    if sources.green.decay == 2:
        within = ranges.slabs[0].neighbours(_DIPOLE_RANGE * sources.green.far_length)[0]
        near = min(within * layout.count / (2 * direct.pairs + 1), 1)
    cost = pair_cost(sources, direct.pairs, direct.runs, looked_up=near)

    def build() -> Solver:
        limits.require_at_most(
            "the number of pairs that must all be summed",
            int(direct.pairs * sources.points**2),
            _MOST_PAIRS,
            "raise tol, or use a patch of a carpet with `neighbours`",
        )
        pairs = direct.listed(sources.counts, cost)
        if not sources.green.reflection:
            return Solver(partial(pair_stages, sources, pairs))
        return _with_reflection(ranges, pairs)

    return Offer(cost, direct.summary, build)


def _with_reflection(ranges: Ranges, pairs: list[PairBlock]) -> Solver:
    def stages_in(slab: Slab, allowed: float) -> Callable[[Points], list[Stage]]:
        return partial(pair_stages, ranges.sources, pairs, reflection=reflection_in(slab, allowed))

    def prepare(slab: Slab, allowed: float) -> Callable[[Points], Program]:
        stages = stages_in(slab, allowed)
        return lambda points: Program(stages(points), threaded=len(pairs) > 1)

    if ranges.sources.displacement_scale:
        return ranges.solver(prepare)
    with serial_blas():
        return Solver(stages_in(ranges.slabs[0], ranges.allowed()))


def _cost(offer: Offer | None) -> float:
    return offer.cost if offer else inf
