"""A stroke given by samples: the kind of cilium that can stand for any other."""

from dataclasses import KW_ONLY, dataclass
from typing import Self

import numpy as np

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._base.labels import by_component
from ciliasym._model.ceiling import require_under_ceiling
from ciliasym._model.fluid import Fluid, Wall, green_of
from ciliasym._model.ranges import magnitude
from ciliasym._model.series import Series, least_value
from ciliasym._model.stroke.functions import StrokeFunctions, constant
from ciliasym._model.stroke.geometry import Geometry, highest_of, lowest_of, turned
from ciliasym._model.stroke.kind import SampledCilium
from ciliasym._model.units import Units

_MOST_SAMPLES, _MOST_POINTS = 4096, 256
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False, repr=False)
class Stroke(SampledCilium):
    """A cilium given by all that the fluid sees of it, at P equal steps of its angle φ.

    It turns at dφ/dt = rate + Σ_m responses_m · u(points_m), where u is the flow that the other
    cilia make with their `forces`. Between the samples, each array follows its Fourier series.

    Parameters
    ----------
    points : array_like, (P, M, 3)
        Where it acts on the fluid, measured from its root. Length.
    forces : array_like, (P, M, 3)
        The force that it puts on the fluid at each point.
    responses : array_like, (P, M, 3)
        How a flow at each point changes dφ/dt. Radians per length.
    rate : array_like, (P,)
        dφ/dt in still fluid. Radians per time, and positive.
    viscosity : float
        Force × time / length².
    theta : float
        A turn of the whole stroke about the vertical, in radians.
    fluid : Fluid
        What surrounds it; by default `Wall()`.
    units : Units, optional
        The units of these numbers.

    Raises
    ------
    InputError
        If the shapes disagree, a point goes behind the wall or up to a ceiling, or the rate is not
        always positive.

    Examples
    --------
    >>> angle = 2 * np.pi * np.arange(8) / 8
    >>> cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros(8)
    >>> points = np.stack([0.2 * cos, zero, 1 + 0.2 * sin], axis=-1)[:, None]
    >>> tangents = np.stack([-sin, zero, cos], axis=-1)[:, None]
    >>> stroke = cs.Stroke(points, tangents, tangents / 0.2, np.full(8, 8.0))
    >>> round(stroke.free_frequency, 9)
    8.0
    """

    points: Reals
    forces: Reals
    responses: Reals
    rate: Reals
    viscosity: float = 1.0
    _: KW_ONLY
    theta: float = 0.0
    fluid: Fluid = Wall()
    units: Units | None = None

    def __post_init__(self) -> None:
        self._check_shared()
        for name in ("points", "forces", "responses", "rate"):
            self._freeze(name, checks.reals(name, by_component(getattr(self, name))))
        self._require_matching_shapes()
        stroke = self._stroke
        slowest, angle = least_value(stroke.rate, len(self.rate) // 2)
        if slowest <= 1e-6 * self.rate.max():
            raise InputError(
                f"rate falls to {slowest:.3g} at angle {angle:.3g}, so the cilium would stall; "
                "give a rate that is positive at the samples and between them"
            )
        lowest = lowest_of(stroke.spheres) - self.fluid.bead_radius
        if stroke.geometry.green.bounded and lowest < -1e-9 * np.abs(self.points).max():
            raise InputError(
                f"the stroke reaches z = {lowest:.3g}, behind the wall, at or between its "
                "samples; raise the points or give more samples"
            )
        if np.isfinite(stroke.geometry.green.depth):
            highest, room = highest_of(stroke.spheres), stroke.thickness
            require_under_ceiling(self.fluid, "the stroke", highest, room, "lower the points")

    def _require_matching_shapes(self) -> None:
        shape = self.points.shape
        if len(shape) != 3 or shape[2] != 3 or not self.points.size:
            raise InputError(f"points has shape {shape}; give (P, M, 3): P angles of M points")
        limits.require_at_most("the number of angles", shape[0], _MOST_SAMPLES, "sample fewer")
        limits.require_at_most("the number of points", shape[1], _MOST_POINTS, "merge some")
        for name, wanted in (("forces", shape), ("responses", shape), ("rate", shape[:1])):
            values = getattr(self, name)
            if values.shape != wanted:
                raise InputError(f"{name} has shape {values.shape}; give {wanted}, to match points")
            if not values.any():
                raise InputError(f"{name} is zero throughout, so no two cilia would couple")
        for name in ("points", "forces", "responses", "rate"):
            magnitude(f"the largest of {name}", np.abs(getattr(self, name)).max())

    def _make_stroke(self) -> StrokeFunctions:
        points, forces, responses = (
            turned(_through(samples), self.theta)
            for samples in (self.points, self.forces, self.responses)
        )
        return StrokeFunctions(
            Geometry(points, forces, responses, green_of(self.fluid)),
            load=constant(1),
            gain=constant(1),
            rate=_through(self.rate),
            viscosity=self.viscosity,
            spheres=points,
            thickness=self.fluid.bead_radius,
        )

    def _sped_up(self, factor: float) -> Self:
        return self.replace(forces=factor * self.forces, rate=factor * self.rate)

    def __repr__(self) -> str:
        return "<Stroke of {1} points at {0} angles>".format(*self.points.shape)

    def _facts(self) -> dict[str, str]:
        facts = {
            "stroke": "{1} points at {0} angles".format(*self.points.shape),
            "orientation": f"θ = {np.degrees(self.theta):.4g}°",
            "viscosity": f"{self.viscosity:.4g}",
        }
        facts |= self._frequency_facts(f"free Ω̄ = {self.free_frequency:.6g}")
        return facts | self._shared_facts()


def _through(samples: Reals) -> Series:
    return Series.through(samples).trimmed(_ROUNDING * np.abs(samples).max())
