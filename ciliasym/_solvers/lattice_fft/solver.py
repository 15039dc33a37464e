"""The solver for cilia that all keep to one stroke, on the sites of a lattice."""

from functools import partial

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._jit.piecewise import piecewise
from ciliasym._model.contact import collision, safe_distance
from ciliasym._model.neighbourhood import Neighbourhood, half_within
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._solvers.direct import pair_stages
from ciliasym._solvers.grid import Grid, smallest_grid
from ciliasym._solvers.interface import Offer, Solver, Sources
from ciliasym._solvers.lattice_fft.convolution import Convolution
from ciliasym._solvers.lattice_fft.plan import LatticePlan, cheapest_plan
from ciliasym._solvers.lattice_fft.tables import coupling_matrices
from ciliasym._solvers.layout import Layout
from ciliasym._solvers.pairs import lattice_pairs

_TABULATION_SHARE = 3e-3  # of the tolerance
_SLACK = 0.01  # moving roots by this times tolerance·size changes rates by far less than that
_FINEST_LATTICE = 40  # spacings within the reach of two cilia


def lattice_fft(sources: Sources, layout: Layout, tolerance: float, to_beat: float) -> Offer | None:
    """None if the cilia or their layout do not allow it, or it would cost more than `to_beat`."""
    if not (stroke := sources.shared_stroke) or not (
        grid := _usable_grid(stroke, layout, tolerance)
    ):
        return None
    sites = layout.neighbourhood or Neighbourhood(grid.lattice)
    if not (plan := cheapest_plan(sources, stroke, grid, sites, tolerance, to_beat)):
        return None
    near, accuracy = (
        grid.spanning(sites.half_within(plan.near_radius)),
        _TABULATION_SHARE * tolerance,
    )

    def build() -> Solver:
        convolution = _convolution(stroke, sites, plan, sources.strength, accuracy)
        pairs = lattice_pairs(grid, near, sources.counts, plan.cost / 2)
        return Solver(partial(pair_stages, sources, pairs), convolution.stages)

    summary = f"{2 * len(near)} neighbours directly, the rest by {plan.basis.rank} modes"
    return Offer(plan.cost, summary, build, accuracy)


def _usable_grid(stroke: StrokeFunctions, layout: Layout, tolerance: float) -> Grid | None:
    """A grid under the roots. Its empty sites take part, so cilia there too must stay apart."""
    if layout.neighbourhood:
        return layout.grid
    reach = safe_distance(stroke)
    slack = _SLACK * tolerance * stroke.size
    grid = layout.grid or smallest_grid(layout.roots, slack, row_gap=2 * reach)
    if not grid or reach > _FINEST_LATTICE * grid.lattice.spacing:
        return None
    separations = half_within(grid.lattice, reach) @ grid.lattice.basis
    return None if collision(stroke, separations, stroke) else grid


def _convolution(
    stroke: StrokeFunctions,
    sites: Neighbourhood,
    plan: LatticePlan,
    strength: Reals,
    accuracy: float,
) -> Convolution:
    # In these units, fields and matrices stay within the range of single precision.
    coupling = stroke.geometry.magnitude / sites.lattice.spacing
    load = np.abs(stroke.load(np.arange(7.0))).max()

    def driven(angles: Reals) -> list[Reals]:
        return [stroke.load(angles)[:, None] / load * plan.basis.driven(angles)]

    def felt(angles: Reals) -> list[Reals]:
        scale = coupling * load / stroke.viscosity
        return [scale * stroke.gain(angles)[:, None] * plan.basis.felt(angles)]

    table, terms = coupling_matrices(stroke.geometry, sites, plan, coupling)
    functions = piecewise([driven], accuracy), piecewise([felt], accuracy)
    return Convolution(plan.transform, table, terms, *functions, strength)
