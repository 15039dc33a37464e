"""The uniform flow that a carpet drives, the work of each cilium, and the efficiency of that.

Theories and runs average the flow as one row of speeds: two for the pumping, and under a ceiling
two each for the flux and the pressure gradient, scaled by the depth. `Pumped` gives them by name.
"""

from typing import NamedTuple

import numpy as np

from ciliasym._arrays.array import Loads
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


class Pumped(NamedTuple):
    """The vectors of `Transport`, each (..., 2). The last two are None without a ceiling."""

    pumping: Reals
    flux: Reals | None = None
    pressure_gradient: Reals | None = None

    @classmethod
    def of(cls, carpet: Carpet, flow: Reals) -> "Pumped":
        """From `sheet_flow`, or a mean of it."""
        stroke = stroke_of(carpet.cilium)
        if np.isinf(depth := stroke.geometry.green.depth):
            return cls(flow)
        pumping, flux, gradient = np.split(flow, 3, axis=-1)
        return cls(pumping, flux * depth, gradient * stroke.viscosity / depth**2)

    def per_cilium(self, carpet: Carpet) -> Reals | None:
        """The volume that one cilium pumps in unit time, where there is no ceiling."""
        return self.pumping * carpet.lattice.area / np.pi if self.flux is None else None

    def present(self) -> dict[str, Reals]:
        return {name: value for name, value in self._asdict().items() if value is not None}


# What each of them is, as `with_units` and `Scales` name it.
QUANTITIES = {"pumping": "speed", "flux": "flux", "pressure_gradient": "pressure_gradient"}
VECTORS = QUANTITIES | {"pumping_per_cilium": "volume_flux"}  # all those of `Transport`


def has_pumping(carpet: Carpet) -> bool:
    """Whether there is a uniform flow, as there is with a plane of cilia on a wall."""
    return green_of(carpet.cilium.fluid).summable and dimensions(carpet.lattice) == 2


def require_pump(carpet: Carpet) -> None:
    """Refuse a carpet that has no pumping, with the reason."""
    green = green_of(carpet.cilium.fluid)
    if not green.summable:
        lacks = "finite" if green.isotropic else "known"
        raise InputError(
            f"an endless carpet has no {lacks} pumping in the fluid {green.name}: "
            f"{green.why_not_summable}; use mean_flow on a FiniteArray.patch, or a Wall"
        )
    if not has_pumping(carpet):
        raise InputError(
            "pumping is the uniform flow above a carpet, and the flow of a chain dies away with "
            "distance; use mean_flow at the points of interest, or a lattice of rows"
        )


def sheet_flow(carpet: Carpet, points: Reals, forces: Reals) -> Reals:
    """The row of speeds of a carpet whose cilia all have these points and forces, (..., M, 3)."""
    stroke = stroke_of(carpet.cilium)
    green = stroke.geometry.green
    speed, flux, gradient = green.sheet_flow(points[..., 2:])
    speeds = [speed]
    if np.isfinite(depth := green.depth):
        mean = flux / depth
        speeds = [speed if green.conductance is None else mean, mean, gradient * depth**2]
    flows = np.concatenate([forces[..., :2] * each for each in speeds], axis=-1)
    return flows.sum(axis=-2) / (stroke.viscosity * carpet.lattice.area)


def flow_and_power(carpet: Carpet, loads: Loads) -> Reals:
    """For each cilium whose forces were solved, `sheet_flow` and then its power."""
    flow = sheet_flow(carpet, loads.points, loads.forces)
    return np.concatenate([flow, loads.power[..., None]], axis=-1)


def in_pairs(flow: Reals) -> Reals:
    """A row of speeds as vectors, (..., 1 or 3, 2)."""
    return flow.reshape(*flow.shape[:-1], flow.shape[-1] // 2, 2)


def flow_of_angle(carpet: Carpet) -> OfAngle:
    """`sheet_flow` while every cilium is at one angle."""
    stroke = stroke_of(carpet.cilium)
    return lambda angle: sheet_flow(carpet, stroke.points(angle), stroke.forces(angle))


def mean_work(stroke: StrokeFunctions) -> float:
    """The work of one beat, over 2π."""
    return float(Series.resolving(stroke.work).mean)


def reduced_error(carpet: Carpet, means: Means, flow: Reals, pace: Reals) -> tuple[Reals, Reals]:
    """How far each vector of a reduced theory's flow may be off, and by what share its pace."""
    errors = np.abs(np.append(flow, pace[..., None], axis=-1) - means.values) + means.errors
    error = np.linalg.norm(in_pairs(errors[..., :-1]), axis=-1)
    if is_elastic(carpet.cilium):
        # Neighbours stretch the springs, whose pull is of first order and is left out.
        lone = in_pairs(stroke_of(carpet.cilium).time_average(flow_of_angle(carpet)))
        error = error + _SPRINGS * strength_of(carpet, "averaged") * np.linalg.norm(lone, axis=-1)
    return error, errors[..., -1] / means.values[..., -1]


def instant_flows(carpet: Carpet) -> Reals:
    """The largest speed at an instant of lone cilia, for each vector of the row."""
    return np.abs(in_pairs(flow_of_angle(carpet)(uniform_angles(64)))).max(axis=(0, 2))


def largest_flows(carpet: Carpet) -> dict[str, float]:
    """The largest speed at an instant, for each of `Pumped` that the ends do not hold at zero."""
    sizes = zip(Pumped._fields, instant_flows(carpet), strict=False)
    return {name: size for name, size in sizes if size}


def relative_errors(carpet: Carpet, error: Reals, flow: Reals) -> dict[str, Reals]:
    """Each `error` as a share of its vector, or of the flow at an instant if that one is faint."""
    sizes, shares = np.linalg.norm(in_pairs(flow), axis=-1), {}
    for name, largest in largest_flows(carpet).items():
        at = Pumped._fields.index(name)
        shares[name] = error[..., at] / np.maximum(sizes[..., at], _FAINT * largest)
    return shares


def efficiency(carpet: Carpet, pumping: Reals, power: Reals) -> Reals:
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
    green = stroke.geometry.green
    length = stroke.height if green.conductance is None else green.conductance / green.depth**2
    return stroke.viscosity * np.sum(pumping**2, axis=-1) * carpet.lattice.area / (length * power)
