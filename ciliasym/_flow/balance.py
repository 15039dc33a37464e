"""The flow far above a carpet, the work of each cilium, and the efficiency that they give."""

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._hydrodynamics.reduced.validity import strength_of
from ciliasym._model.carpet import Carpet
from ciliasym._model.fluid import green_of
from ciliasym._model.lattice import dimensions
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.functions import OfAngle, StrokeFunctions
from ciliasym._model.stroke.kind import is_elastic, stroke_of
from ciliasym._theory.interface import Means

_FAINT = 1e-3  # of the largest flow at an instant: the least pumping that errors are divided by
_SPRINGS = 2  # their share of a lone cilium's pumping is up to about this many coupling strengths


def has_pumping(carpet: Carpet) -> bool:
    """Whether there is a uniform flow far above, as there is over a plane of cilia on a wall."""
    return green_of(carpet.cilium.fluid).summable and dimensions(carpet.lattice) == 2


def require_pump(carpet: Carpet) -> None:
    """Refuse a carpet that has no pumping, with the reason."""
    green = green_of(carpet.cilium.fluid)
    if not green.summable:
        raise InputError(
            f"an endless carpet has no finite pumping in the fluid {green.name}, as no wall holds "
            "the fluid back; use mean_flow on a FiniteArray.patch, or a Wall"
        )
    if not has_pumping(carpet):
        raise InputError(
            "pumping is the uniform flow above a carpet, and the flow of a chain dies away with "
            "distance; use mean_flow at the points of interest, or a lattice of rows"
        )


def sheet_flow(carpet: Carpet, points: Reals, forces: Reals) -> Reals:
    """The flow far above a carpet whose cilia all have these points and forces, (..., M, 3)."""
    stroke = stroke_of(carpet.cilium)
    flows = forces[..., :2] * stroke.geometry.green.sheet_flow(points[..., 2:])[0]
    return flows.sum(axis=-2) / (stroke.viscosity * carpet.lattice.area)


def flow_of_angle(carpet: Carpet) -> OfAngle:
    """`sheet_flow` while every cilium is at one angle."""
    stroke = stroke_of(carpet.cilium)
    return lambda angle: sheet_flow(carpet, stroke.points(angle), stroke.forces(angle))


def mean_work(stroke: StrokeFunctions) -> float:
    """The work of one beat, over 2π."""
    return float(Series.resolving(stroke.work).mean)


def reduced_error(carpet: Carpet, means: Means, flow: Reals, pace: Reals) -> tuple[Reals, Reals]:
    """How far a reduced theory's pumping may be off, and by what share its frequency may be."""
    errors = np.abs(np.append(flow, pace[..., None], axis=-1) - means.values) + means.errors
    error = np.linalg.norm(errors[..., :2], axis=-1)
    if is_elastic(carpet.cilium):
        # Neighbours stretch the springs, whose pull is of first order and is left out.
        lone = stroke_of(carpet.cilium).time_average(flow_of_angle(carpet))
        error = error + _SPRINGS * strength_of(carpet, "averaged") * np.linalg.norm(lone)
    return error, errors[..., 2] / means.values[..., 2]


def share_of_pumping(carpet: Carpet, error: Reals | float, flow: Reals) -> Reals:
    """`error` relative to the pumping, or to the flow at an instant if the pumping is faint."""
    least = _FAINT * np.abs(flow_of_angle(carpet)(uniform_angles(64))).max()
    return error / np.maximum(np.linalg.norm(flow, axis=-1), max(least, np.finfo(float).tiny))


def efficiency(carpet: Carpet, flow: Reals, power: Reals) -> Reals:
    """The efficiency of `Transport`. It is NaN, with a warning, if the stroke does no work."""
    stroke = stroke_of(carpet.cilium)
    series = Series.resolving(stroke.work)
    if series.mean <= 1e-12 * series.sizes.max():
        checks.warn(
            f"the forces of this stroke do the work {2 * np.pi * series.mean:.3g} along its points "
            "in a beat, so its efficiency is NaN; for one that means something, give forces that "
            "push the way the points move"
        )
        return np.full_like(power, np.nan)
    shearing = stroke.viscosity * np.sum(flow**2, axis=-1) * carpet.lattice.area
    return shearing / (stroke.height * power)
