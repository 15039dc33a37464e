"""Choose the quickest solver that meets a tolerance."""

from functools import partial
from math import inf

from ciliasym._base import limits
from ciliasym._base.errors import ConvergenceError
from ciliasym._hydrodynamics.sums.layouts import require_summable
from ciliasym._solvers.direct import pair_cost, pair_stages
from ciliasym._solvers.interface import Offer, Solver, Sources
from ciliasym._solvers.lattice_fft.solver import lattice_fft
from ciliasym._solvers.layout import Layout
from ciliasym._solvers.particle_mesh.solver import particle_mesh

# Planning takes time too, so a solver is considered only above these costs.
_WORTH_A_LATTICE = 50e3  # in all, for open arrays, which are otherwise right to round-off
_WORTH_A_MESH = 2e3  # for each root
_MOST_PAIRS = 250_000**2 // 2


def cheapest_solver(sources: Sources, layout: Layout, tolerance: float) -> Offer:
    """Its rates err by less than `tolerance`·Ω0 at unit strength."""
    if layout.neighbourhood:
        require_summable(sources.strokes[0].geometry, layout.neighbourhood)
    best = pair_by_pair(sources, layout)
    if layout.neighbourhood or _cost(best) > _WORTH_A_LATTICE:
        best = lattice_fft(sources, layout, tolerance, _cost(best)) or best
    can_mesh = layout.all_couple and sources.green.compilable
    if best and not (can_mesh and best.cost > _WORTH_A_MESH * layout.count):
        return best
    try:
        mesh = particle_mesh(sources, layout, tolerance)
    except ConvergenceError:
        if best:
            return best
        raise
    return best if best and best.cost <= mesh.cost else mesh


def pair_by_pair(sources: Sources, layout: Layout) -> Offer | None:
    """The direct sum, which is right to round-off. None if the layout has none."""
    geometries = [each.geometry for each in sources.strokes]
    reach = max(each.reach for each in geometries) + sources.displacement_scale
    height = max(each.height + each.amplitude for each in geometries) + sources.displacement_scale
    if not (direct := layout.direct_sum(reach, height)):
        return None
    cost = pair_cost(sources, direct.pairs, direct.runs)

    def build() -> Solver:
        limits.require_at_most(
            "the number of pairs that must all be summed",
            int(direct.pairs * sources.points**2),
            _MOST_PAIRS,
            "raise tol, or use a patch of a carpet with `neighbours`",
        )
        return Solver(partial(pair_stages, sources, direct.listed(sources.counts, cost)))

    return Offer(cost, direct.summary, build)


def _cost(offer: Offer | None) -> float:
    return offer.cost if offer else inf
