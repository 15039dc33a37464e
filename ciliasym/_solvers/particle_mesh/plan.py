"""How to meet a tolerance at least cost: where the step lies, how sharp it is, how many levels."""

from dataclasses import dataclass, replace
from math import prod

import numpy as np
from scipy import fft

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.windows import OVERSAMPLING, Stencil, Step
from ciliasym._hydrodynamics.levels import Levels
from ciliasym._solvers.direct import pair_cost
from ciliasym._solvers.interface import Sources
from ciliasym._solvers.slab import Slab
from ciliasym._solvers.stored import STORED_SHARE, is_stored

_FLAT_SHARE = 0.15  # of its width, the distance before the step starts; G is singular at zero
_WIDTH_RATIO, _WIDTHS = 1.2, 120  # of the widths that are tried
_NARROWER = 0.2  # the share of a beat's size from which they start, for pairs of points
_LEAST_SHARPNESS, _MOST_SHARPNESS = 6.0, 34.0  # the latter is round-off
_MOST_LEVELS = 32
_SPARE_BYTES, _BYTES_PER_POINT = 2**29, 800  # for the table of the far flow, and for the mesh
_EVALUATIONS = 50  # among which the cost of that table is shared
_STEP_MARGIN, _LEVEL_MARGIN = 10.0, 2.0  # measured, on the sum of the errors of all sources


@dataclass(frozen=True, eq=False)
class MeshPlan:
    step: Step
    levels: Levels
    cell: Reals  # the periods of the mesh, as rows
    shape: tuple[int, int]
    cost: float = np.inf  # of one evaluation
    tolerance: float = 0.0  # that it was made for

    @property
    def stencil(self) -> Stencil:
        return Stencil.matching(self.step)

    @property
    def summary(self) -> str:
        mesh = "{} × {} × {}".format(*self.shape, self.levels.count)
        return f"pairs within {self.step.end:.3g}, and a mesh of {mesh} beyond"


def cheapest_plan(sources: Sources, slab: Slab, tolerance: float) -> MeshPlan:
    """Its flow errs by less than `tolerance`, if the sizes of each root's forces add up to 1."""
    best, least, (rings, flows) = None, np.inf, _ring_flows(slab)
    # A cilium's own points lie within the flat start, so the mesh leaves them out.
    narrowest, reach, flat = _narrowest(slab), slab.reach, 2 * slab.reach * (slab.points > 1)
    if sources.overlapping:  # these are paired point by point, and their own are taken out after
        narrowest, reach, flat = narrowest * _NARROWER, 0.0, 2 * slab.green.radii[0]
    for width in narrowest * _WIDTH_RATIO ** np.arange(_WIDTHS):
        start = max(_FLAT_SHARE * width, flat)
        mean, most = slab.neighbours(start + width + 2 * reach)
        if _near_cost(sources, mean, _LEAST_SHARPNESS) > least:
            break
        far = flows[rings > start + width].sum() / (1 + most)
        if (plan := _plan(slab, start, width, far, tolerance / (1 + most))) is None:
            continue
        cost = _near_cost(sources, mean, plan.step.sharpness) + _mesh_cost(sources, plan)
        total = cost + 200 * prod(plan.shape) * plan.levels.count**2 / _EVALUATIONS
        if total < 0.99 * least:
            best, least = replace(plan, cost=cost, tolerance=tolerance), total
        elif not slab.periodic_axes and width > 4 * slab.lengths.max() + 20 * plan.levels.spread:
            break
    if best is None:
        raise ConvergenceError(
            f"no mesh gives the flow among these cilia to {tolerance:.3g}; raise tol"
        )
    return best


def flat_lengths(slab: Slab, step: Step) -> Reals:
    """Along an open axis, the separation past which the far flow may be tapered off."""
    return np.maximum(slab.lengths, step.end)


def _narrowest(slab: Slab) -> float:
    count = len(slab.roots)
    spacing = max(np.sqrt(slab.lengths.prod() / count), slab.lengths.max() / count)
    return float(max(spacing, slab.high - slab.low, 2 * slab.reach) or 1.0)


def _ring_flows(slab: Slab) -> tuple[Reals, Reals]:
    """Distances that double, and about the most flow that the sources near each make together."""
    first = _narrowest(slab)
    last = max(slab.lengths.max(), 4 * slab.high * bool(slab.periodic_axes), first)
    rings = first * 2 ** np.arange(np.log2(last / first) + 1)
    counts = [slab.neighbours(ring)[1] for ring in rings]
    return rings, _height_spectra(slab, rings)[:, 0] * counts


def _plan(slab: Slab, start: float, width: float, far: float, tolerance: float) -> MeshPlan | None:
    """The plan with such a step whose error for one source is `tolerance`, if any fits.

    The mesh errs by a share of its whole flow. `far` is that from beyond the step, for each source
    within it. It is the larger part among tall cilia, or without a wall.
    """
    distances = start + width * np.array([0.04, 0.08, 0.15, 0.25, 0.4, 0.6])
    spectra = _height_spectra(slab, distances)
    sharpness = 1.1 * np.log(_STEP_MARGIN * max(spectra[3, 0], far) / tolerance + 1)
    step = Step(start, width, float(np.clip(np.ceil(sharpness), _LEAST_SHARPNESS, _MOST_SHARPNESS)))
    # A bound on the step that is quicker to evaluate than the step.
    t = 2 * (distances - start) / width - 1
    spectra *= np.exp(step.sharpness * (np.sqrt(1 - t**2) - 1))[:, None]
    # The slope in height is never dropped: it is small for each source, but even the far ones add.
    allowed = np.where(np.arange(spectra.shape[1]) > 1, tolerance / _LEVEL_MARGIN, 0)
    negligible = np.maximum(allowed, 2e-15 * spectra.max())
    count = 1 + int(np.flatnonzero(spectra.max(axis=0) > negligible).max(initial=0))

    lengths = 2 * flat_lengths(slab, step) + width
    lengths[: slab.periodic_axes] = slab.lengths[: slab.periodic_axes]
    nodes = np.ceil(OVERSAMPLING * step.bandwidth * lengths / np.pi)
    room = _SPARE_BYTES + _BYTES_PER_POINT * len(slab.roots) * slab.points
    if count > _MOST_LEVELS or nodes.prod() * max(40 * count**2, 128 * count) > room:
        return None
    first, second = (fft.next_fast_len(int(n), real=True) for n in nodes)
    levels = Levels(slab.low, slab.high - slab.low, count)
    return MeshPlan(step, levels, lengths[:, None] * slab.axes, (first, second))


def _height_spectra(slab: Slab, distances: Reals) -> Reals:
    """[distance, order]: the size of the Chebyshev coefficients of G in either height."""
    heights = Levels(slab.low, slab.high - slab.low, _MOST_LEVELS + 4).heights
    x, y = np.multiply.outer([[1, 0.6], [0, 0.8]], distances)[..., None, None]
    others = np.linspace(slab.low, slab.high, 3)[:, None]
    tensors = slab.green.tensor(x, y, heights, others)
    if not slab.green.reciprocal:
        tensors = np.concatenate([tensors, slab.green.tensor(x, y, others, heights)])
    return np.abs(fft.dct(tensors, axis=3)).max(axis=(0, 2, 4, 5)) / len(heights)


def _near_cost(sources: Sources, neighbours: float, sharpness: float) -> float:
    """Of the pairs within the step, for roots that have so many `neighbours` there."""
    pairs, runs = neighbours / 2, 5
    tapering = (1.6 + 0.08 * sharpness) * sources.points * (sources.points * pairs + 15 * runs)
    cost = len(sources.counts) * (pair_cost(sources, pairs, runs) + tapering)
    return cost * (STORED_SHARE if is_stored(sources, neighbours) else 1)


def _mesh_cost(sources: Sources, plan: MeshPlan) -> float:
    fields, width = 3 * plan.levels.count, plan.stencil.width
    spreading = sources.counts.sum() * (150 + 0.4 * width**2 * (fields + 4))
    return 200e3 + spreading + prod(plan.shape) * fields * (18 + 0.25 * fields)
