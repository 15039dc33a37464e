"""One cilium: a bead driven round a fixed orbit above a wall."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.bead.harmonics import Harmonics
from ciliasym._model.bead.mechanics import Bead
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.bead.path import BeadPath
from ciliasym._model.fluid import Fluid, Wall, green_of
from ciliasym._model.series import Series, least_value
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.kind import AnyCilium, arguments_of
from ciliasym._model.units import Units
from ciliasym.generated.beat import angle_rate, bead_radius, friction_scale

_CIRCLE = Orbit.circle()


@dataclass(frozen=True, repr=False)
class Cilium(AnyCilium):
    """A bead driven round an orbit of scale `radius`, centred `height` above the wall.

    `size` sets the friction scale ζ0 = 4πη·size. `theta` turns the orbit about the vertical and
    `chi` tilts it. `force` and `friction` map a harmonic n to its (cos, sin) amplitudes, relative
    to `force_scale` and ζ0. With `wall_friction`, friction also rises as the bead nears the wall.
    """

    radius: float
    height: float
    size: float
    theta: float = 0.0
    chi: float = 0.0
    force: Mapping[int, Any] = field(default_factory=dict)
    friction: Mapping[int, Any] = field(default_factory=dict)
    force_scale: float = 1.0
    viscosity: float = 1.0
    _: KW_ONLY
    orbit: Orbit = _CIRCLE
    wall_friction: bool = False
    fluid: Fluid = Wall()
    units: Units | None = None

    def __post_init__(self) -> None:
        self._check_shared()
        for check, names in (
            (checks.positive, ("radius", "height", "size", "force_scale")),
            (checks.real, ("chi",)),
            (checks.flag, ("wall_friction",)),
            (Harmonics, ("force", "friction")),
        ):
            for name in names:
                object.__setattr__(self, name, check(name, getattr(self, name)))
        checks.instance("orbit", self.orbit, Orbit)
        self._require_clear_of_wall()
        self._require_positive_profiles()

    @property
    def effective_stroke(self) -> Reals:
        """The unit vector along the wall in which the bead moves on its orbit's high side."""
        return self._bead.path.effective_stroke.copy()

    def position(self, angle: ArrayLike) -> Reals:
        """Where the bead is, (..., 3), for a cilium rooted at the origin."""
        return self._bead.path.position(checks.reals("angle", angle))

    def _sped_up(self, factor: float) -> Self:
        return self.replace(force_scale=factor * self.force_scale)

    def _make_stroke(self) -> StrokeFunctions:
        bead, geometry = self._bead, self._bead.geometry
        omega0 = float(angle_rate(self.force_scale, self._zeta0, self.radius, 0.0))
        return StrokeFunctions(
            geometry,
            bead.load,
            bead.gain,
            bead.free_rate,
            self.viscosity,
            body=geometry.points,
            thickness=max(float(bead_radius(self.size)), self.fluid.bead_radius),
            stated_scales=(omega0, self.size),
        )

    @property
    def _zeta0(self) -> float:
        return float(friction_scale(self.viscosity, self.size))

    @cached_property
    def _bead(self) -> Bead:
        return Bead(
            BeadPath(self.orbit, self.radius, self.height, self.theta, self.chi),
            _profile(self.force, self.force_scale),
            _profile(self.friction, self._zeta0),
            self.viscosity,
            self.wall_friction,
            green_of(self.fluid),
        )

    def _require_clear_of_wall(self) -> None:
        lowest, bead = self._bead.path.lowest, self._stroke.thickness
        if self._bead.green.bounded and lowest <= bead:
            raise InputError(
                f"the orbit touches the wall: at height = {self.height:g} and radius = "
                f"{self.radius:g} a bead of radius {bead:.3g} comes down to z = {lowest:.3g}; "
                f"raise height above {self.height - lowest + bead:.3g} or shrink radius"
            )

    def _require_positive_profiles(self) -> None:
        for name in ("force", "friction"):
            profile = _profile(getattr(self, name), 1.0)
            least, angle = least_value(profile, profile.order)
            if least <= 1e-12:
                raise InputError(
                    f"{name} = {checks.shown(dict(getattr(self, name)))} is not positive over the "
                    f"whole beat: it falls to {least:.3g} of its mean at angle {angle:.3g}; "
                    f"scale its amplitudes by less than {1 / (1 - least):.3g}"
                )
        if self.wall_friction:
            order = 4 * (self._bead.bulk_friction.order + self._bead.path.position.order)
            if least_value(lambda angle: 1 / self._bead.friction(angle), order)[0] <= 0:
                raise InputError(
                    f"at height = {self.height:g} wall_friction stops the bead, as its correction "
                    "holds only away from the wall; raise height or lower the friction harmonics"
                )

    def __repr__(self) -> str:
        given = (item for item in arguments_of(self).items() if item[1] not in (None, Wall()))
        return "Cilium({})".format(", ".join(f"{name}={value!r}" for name, value in given))

    def _facts(self) -> dict[str, str]:
        shape = "circle" if self.orbit.is_circle else f"curve of order {max(self.orbit.harmonics)}"
        wall = ", rising near the wall" if self.wall_friction else ""
        return {
            "orbit": f"{shape}, radius {self.radius:.4g}, height {self.height:.4g}",
            "orientation": f"θ = {np.degrees(self.theta):.4g}°, χ = {np.degrees(self.chi):.4g}°",
            "bead": f"size {self.size:.4g}, viscosity {self.viscosity:.4g}",
            "force": _formula(self.force_scale, self.force),
            "friction": _formula(self._zeta0, self.friction) + wall,
            "frequency": f"Ω0 = {self.omega0:.6g}, free Ω̄ = {self.free_frequency:.6g}",
        } | self._shared_facts()


def bead_of(cilium: Cilium) -> Bead:
    """For what is about beads alone. All else takes `stroke_of`."""
    return cilium._bead


def _profile(harmonics: Mapping[int, Any], scale: float) -> Series:
    assert isinstance(harmonics, Harmonics)
    coefficients = harmonics.coefficients()
    coefficients[0] = 1
    return Series(scale * coefficients)


def _formula(scale: float, harmonics: Mapping[int, Any]) -> str:
    terms = "".join(
        f" {'+' if amplitude > 0 else '−'} {abs(amplitude):.4g} {name} {n if n > 1 else ''}φ"
        for n, amplitudes in harmonics.items()
        for name, amplitude in zip(("cos", "sin"), amplitudes, strict=True)
        if amplitude
    )
    return f"{scale:.4g} (1{terms})" if terms else f"{scale:.4g}"
