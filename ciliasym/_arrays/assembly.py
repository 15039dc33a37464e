"""Put together the equation of motion of an array, from the solvers that cost least."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import prod
from typing import Any

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.memory import require_memory
from ciliasym._hydrodynamics.sums.layouts import require_summable
from ciliasym._model.neighbourhood import Neighbourhood
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._solvers.anywhere import SlabChoice
from ciliasym._solvers.costs import SITE_COST, pair_cost
from ciliasym._solvers.equation import Equation, Stage, Vectors, together
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.lattice_fft.basis import Basis
from ciliasym._solvers.lattice_fft.fields import Convolution
from ciliasym._solvers.lattice_fft.mixing import mix_general, mix_hermitian
from ciliasym._solvers.lattice_fft.plan import Plan, cheapest_plan
from ciliasym._solvers.lattice_fft.tables import open_table, periodic_table
from ciliasym._solvers.pairs.flows import PairFlows
from ciliasym._solvers.pairs.layout import all_pairs, near_pairs
from ciliasym._solvers.piecewise import ROUND_OFF, piecewise
from ciliasym._solvers.placing import Placing
from ciliasym._solvers.population import Population
from ciliasym._solvers.response import Response

_NUMBERS_PER_CILIUM = 36  # the vectors, the slots of near pairs and the stages of an integrator
_TABULATION_SHARE = 3e-3  # of the tolerance
_NUMBERS_PER_POINT = 100
_WORTH_A_GRID, _WORTH_A_MESH = 50e3, 2e3  # costs to beat: in all, and for each cilium
_MOST_PAIRS = 250_000**2 // 2


def open_equation(
    cilia: Population,
    roots: Reals,
    tolerance: float,
    find_grid: Callable[[], Grid | None],
) -> Equation:
    """Of cilia that all feel one another. `find_grid` gives the grid under them, if any."""
    cost = cilia.count * (SITE_COST + pair_cost(cilia.geometries) * cilia.count / 2)
    plan = None
    if cilia.alike and cost > _WORTH_A_GRID and (grid := find_grid()):
        plan = cheapest_plan(cilia.strokes[0], grid, Neighbourhood(grid.lattice), tolerance, cost)
    least = plan.cost if plan else cost
    if least > _WORTH_A_MESH * cilia.count and cilia.green.compilable:
        with suppress(ConvergenceError):
            choice = SlabChoice.of(cilia, roots, np.empty((0, 2)), tolerance)
            if choice.cost < least:
                return _slab_equation(choice)
    if plan:
        return _split_equation(cilia, Neighbourhood(plan.transform.grid.lattice), plan, tolerance)
    require_few_pairs(cilia)
    return direct_equation(cilia, roots, cost)


def require_few_pairs(cilia: Population) -> None:
    limits.require_at_most(
        "the number of pairs that must all be summed",
        cilia.count * (cilia.count - 1) // 2 * cilia.points**2,
        _MOST_PAIRS,
        "raise tol, or use a patch of a carpet with `neighbours`",
    )


def direct_equation(cilia: Population, roots: Reals, cost: float) -> Equation:
    placing = Placing(cilia, roots, np.ptp(roots, axis=0).sum(), ROUND_OFF)
    pairs = PairFlows(all_pairs(cilia.count, cost), placing)
    return _equation(cilia, pairs, _response(cilia), cost, "every pair summed directly")


def lattice_equation(
    cilia: Population, grid: Grid, sites: Neighbourhood, tolerance: float
) -> Equation:
    """Of a periodic array, or of a patch in which only some neighbours couple."""
    require_summable(cilia.geometries[0], sites)
    listed = np.inf if sites.endless else len(sites.half_listed)
    cost = grid.size * (SITE_COST + pair_cost(cilia.geometries) * listed)
    if cilia.alike and (plan := cheapest_plan(cilia.strokes[0], grid, sites, tolerance, cost)):
        return _split_equation(cilia, sites, plan, tolerance)
    if not sites.endless:
        pairs = _near_flows(cilia, grid, sites, np.inf, ROUND_OFF)
        return _equation(cilia, pairs, _response(cilia), cost, f"{2 * listed} neighbours directly")
    roots = grid.lattice.sites(grid.shape).reshape(-1, 2)
    return _slab_equation(SlabChoice.of(cilia, roots, grid.periods, tolerance))


def _slab_equation(choice: SlabChoice) -> Equation:
    cilia = choice.cilia
    numbers = _NUMBERS_PER_POINT * cilia.count * cilia.points
    require_memory(f"an array of {cilia.count:,} cilia", numbers, "use fewer")
    return _equation(cilia, choice.flows(), _response(cilia), choice.cost, choice.plan.summary)


def _split_equation(
    cilia: Population, sites: Neighbourhood, plan: Plan, tolerance: float
) -> Equation:
    (stroke,), grid, basis = cilia.strokes, plan.transform.grid, plan.basis
    geometry, accuracy = stroke.geometry, _TABULATION_SHARE * tolerance
    numbers = basis.rank**2 / (2 if geometry.reciprocal else 1) + 3 * basis.rank
    require_room(grid, numbers * np.dtype(plan.transform.dtype).itemsize / 8)
    # In these units, fields and tables stay within the range of single precision.
    unit, load = (
        geometry.magnitude / grid.lattice.spacing,
        np.abs(stroke.load(np.arange(7.0))).max(),
    )
    table = (periodic_table if grid.periodic else open_table)(geometry, sites, plan, unit)
    sources = piecewise([lambda at: [stroke.load(at)[:, None] / load * basis.driven(at)]], accuracy)
    mix = mix_hermitian if geometry.reciprocal else mix_general
    convolution = Convolution(plan.transform, table, mix, sources, cilia.strength)
    weights = partial(_field_weights, stroke, basis, unit * load / stroke.viscosity)
    response = Response(piecewise([weights], accuracy), cilia.kinds)
    pairs = _near_flows(cilia, grid, sites, plan.near_radius, accuracy)
    near = 2 * len(pairs.pairs.shifts) if pairs else 0
    summary = f"{near} neighbours directly, the rest by {basis.rank} modes"
    return _equation(cilia, pairs, response, plan.cost, summary, convolution)


def _field_weights(stroke: StrokeFunctions, basis: Basis, unit: float, at: Reals) -> list[Reals]:
    gain = stroke.gain(at)
    return [stroke.rate(at), gain, unit * gain[:, None] * basis.felt(at)]


def _near_flows(
    cilia: Population, grid: Grid, sites: Neighbourhood, radius: float, accuracy: float
) -> PairFlows | None:
    pairs = near_pairs(grid, sites.half_within(radius), pair_cost(cilia.geometries))
    if pairs is None:
        return None
    return PairFlows(pairs, Placing(cilia, None, 2 * np.abs(pairs.separations).max(), accuracy))


def _response(cilia: Population) -> Response:
    functions = [lambda at, each=each: [each.rate(at), each.gain(at)] for each in cilia.strokes]
    return Response(piecewise(functions), cilia.kinds)


def _equation(
    cilia: Population,
    flows: Any,
    response: Response,
    cost: float,
    summary: str,
    convolution: Convolution | None = None,
) -> Equation:
    stages = partial(all_stages, flows, convolution, response)
    return Equation(stages, cilia.strength, cilia.frequency, False, cost, summary)


def all_stages(
    flows: Any, convolution: Convolution | None, response: Response, vectors: Vectors, workers: int
) -> list[Stage]:
    """`flows`, if there are any, has `stages` that add to the flow at each cilium."""
    direct = flows.stages(vectors, workers) if flows else []
    if not convolution:
        return [*direct, response.stage(vectors, workers)]
    convolving, fields = convolution.stages(vectors, workers)
    last = response.stage(vectors, workers, convolution.transform.sites, fields)
    return [*together(direct, convolving), last]


def require_room(grid: Grid, numbers_per_wavevector: float = 0) -> None:
    require_memory(
        "an array of {:,} × {:,} sites".format(*grid.shape),
        _NUMBERS_PER_CILIUM * grid.size + numbers_per_wavevector * prod(grid.padded),
        "use a smaller shape or a larger tol",
    )
