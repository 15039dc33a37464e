"""What one cell of a carpet gives and takes: the flow far above it, and the work of its cilium."""

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.carpet import Carpet
from ciliasym._model.series import Series
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.kind import stroke_of


def require_pump(carpet: Carpet) -> None:
    green = stroke_of(carpet.cilium).geometry.green
    if not green.summable:
        raise InputError(
            f"an endless carpet has no finite pumping in the fluid {green.name}, as no wall holds "
            "the fluid back; use mean_flow on a FiniteArray.patch, or a Wall"
        )
    if carpet.lattice.is_chain:
        raise InputError(
            "pumping is the uniform flow above a carpet, and the flow of a chain dies away with "
            "distance; use mean_flow at the points of interest, or a lattice of rows"
        )


def sheet_flow(carpet: Carpet, points: Reals, forces: Reals) -> Reals:
    """The flow far above a carpet whose cilia all have these points and forces, (..., M, 3)."""
    stroke = stroke_of(carpet.cilium)
    flows = stroke.geometry.green.pumped_flow(forces[..., :2], points[..., 2:])
    return flows.sum(axis=-2) / (stroke.viscosity * carpet.lattice.area)


def work(stroke: StrokeFunctions, angle: Reals) -> Reals:
    """The work that a cilium does on the fluid per radian: Σ force · d(point)/dφ."""
    geometry = stroke.geometry
    if geometry.probes is geometry.pushes:
        # By the reciprocal theorem, responses are forces over that work. Unlike the sum, this
        # ratio stays true when a filament's forces are merged into a few.
        return stroke.load(angle) / stroke.gain(angle)
    return np.sum(stroke.forces(angle) * geometry.points.derivative()(angle), axis=(-2, -1))


def mean_work(stroke: StrokeFunctions) -> float:
    """The work of one beat, over 2π."""
    return float(_work_series(stroke).mean)


def _work_series(stroke: StrokeFunctions) -> Series:
    return Series.resolving(lambda angle: work(stroke, angle))


def efficiency(carpet: Carpet, flow: Reals, power: Reals) -> Reals:
    """NaN, with a warning, for a stroke that does no work on the fluid."""
    stroke = stroke_of(carpet.cilium)
    series = _work_series(stroke)
    if series.mean <= 1e-12 * series.sizes.max():
        checks.warn(
            f"the forces of this stroke do the work {2 * np.pi * series.mean:.3g} along its points "
            "in a beat, so its efficiency is NaN; for one that means something, give forces that "
            "push the way the points move"
        )
        return np.full_like(power, np.nan)
    shearing = stroke.viscosity * np.sum(flow**2, axis=-1) * carpet.lattice.area
    return shearing / (stroke.geometry.height * power)
