"""What the checks know of a fluid: its tensor, and its boundaries as the manual states them."""

from ast import literal_eval
from fractions import Fraction

import numpy as np
from scipy.linalg import null_space

from ciliasym._base.arrays import Reals
from ciliasym._model.fluid import (
    Channel,
    Fluid,
    FreeSurface,
    Green,
    Layer,
    Unbounded,
    Wall,
)
from ciliasym._model.fluid.conditions import StatedFluid
from ciliasym._verify.check import InapplicableError
from ciliasym._verify.modes import NO_SHEAR, NO_SLIP, Boundaries, SheetFlow, sheet_flow
from ciliasym._verify.references import sum_over_sites


def between(green: Green, targets: Reals, sources: Reals) -> Reals:
    """G, for targets and sources (..., 3) that broadcast."""
    targets, sources = np.broadcast_arrays(targets, sources)
    x, y, _ = np.moveaxis(targets - sources, -1, 0)
    return green.tensor(x, y, targets[..., 2], sources[..., 2])


def ceiling_of(fluid: Fluid) -> float:
    """The height at which the fluid ends, or infinity."""
    return getattr(fluid, "depth", None) or np.inf


def boundaries_of(fluid: Fluid) -> Boundaries:
    if isinstance(fluid, Unbounded):
        return Boundaries()
    if isinstance(fluid, Wall | FreeSurface):
        return Boundaries(NO_SLIP if isinstance(fluid, Wall) else NO_SHEAR)
    if isinstance(fluid, Channel):
        return Boundaries(NO_SLIP, NO_SLIP, fluid.depth, closed=fluid.ends == "closed")
    if isinstance(fluid, Layer):
        ratio = fluid.viscosity_ratio
        return Boundaries(NO_SLIP, NO_SHEAR, fluid.depth, ratio, closed=fluid.ends == "closed")
    if isinstance(fluid, StatedFluid) and fluid.conditions:
        entries = np.vectorize(Fraction)(literal_eval(fluid.conditions))
        rows = entries.astype(float).reshape(-1, 3, 6)
        floor, ceiling = rows[0], rows[1] if len(rows) > 1 else None
        return Boundaries(floor, ceiling, ceiling_of(fluid), closed=fluid.ends == "closed")
    raise InapplicableError("this fluid is known only by its tensor")


def sheet_of_beads(boundaries: Boundaries, radius: float, z0: Reals) -> SheetFlow:
    """`sheet_flow` with Faxén's operator, which for a parabola is the mean of two values."""
    heights = np.array([z0 - radius / 3**0.5, z0 + radius / 3**0.5])
    return SheetFlow(*(each.mean(axis=0) for each in sheet_flow(boundaries, heights)))


def endless_sum(
    green: Green, fluid: Fluid, periods: Reals, target: Reals, source: Reals, own: bool = True
) -> Reals:
    """Σ G(target, source − r) over the sites r, with or without the source's `own`."""

    def tensors(level: Reals) -> Reals:
        return between(green, np.insert(level, 2, target[2], axis=1), source * (0, 0, 1))

    total = sum_over_sites(tensors, periods, (target - source)[:2], own, green.far_length)
    if len(periods) == 2 and ceiling_of(fluid) < np.inf and _is_sealed(fluid):
        boundaries = boundaries_of(fluid)
        # A sum in circles is half way between those for open and for closed ends. They differ by
        # the flow of a pressure gradient, which by reciprocity has the shape of the open flux.
        target_radius, source_radius = green.radii or (0, 0)
        opened, closed = (boundaries._replace(closed=each) for each in (False, True))
        profile = sheet_of_beads(opened, target_radius, target[2]).flux.T
        backflow = profile @ sheet_of_beads(closed, source_radius, source[2]).pressure_gradient
        total[:2, :2] += (0.5 - boundaries.closed) * backflow / abs(np.linalg.det(periods))
    return total


def _is_sealed(fluid: Fluid) -> bool:
    """Whether nothing can cross the floor or the ceiling."""
    return all(np.abs(null_space(rows)[2]).max() < 1e-14 for rows in boundaries_of(fluid)[:2])
