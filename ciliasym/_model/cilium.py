"""One cilium: a bead driven round a fixed orbit above a wall."""

import dataclasses
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._model.beat import Beat
from ciliasym._model.harmonics import Harmonics
from ciliasym._model.orbit import Orbit
from ciliasym._model.path import BeadPath
from ciliasym._model.series import Series, least_value
from ciliasym.generated.beat import angle_rate, bead_radius, friction_scale

_CIRCLE = Orbit.circle()


@dataclass(frozen=True)
class Cilium(Described):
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

    def __post_init__(self) -> None:
        for check, names in (
            (checks.positive, ("radius", "height", "size", "force_scale", "viscosity")),
            (checks.real, ("theta", "chi")),
            (checks.flag, ("wall_friction",)),
            (Harmonics, ("force", "friction")),
        ):
            for name in names:
                object.__setattr__(self, name, check(name, getattr(self, name)))
        checks.instance("orbit", self.orbit, Orbit)
        self._require_clear_of_wall()
        self._require_positive_profiles()

    @property
    def omega0(self) -> float:
        """The frequency scale Ω0 = f0 / (ζ0 · radius)."""
        return float(angle_rate(self.force_scale, self._zeta0, self.radius, 0.0))

    @property
    def free_frequency(self) -> float:
        """The angular frequency Ω̄ at which a lone cilium really beats."""
        return self._beat.frequency

    @property
    def effective_stroke(self) -> Reals:
        """The unit vector along the wall in which the bead moves on its orbit's high side."""
        return self._beat.path.effective_stroke.copy()

    def phase(self, angle: ArrayLike) -> Reals:
        """The phase φ̄, which advances uniformly for a lone cilium, at each angle φ."""
        return self._beat.phase(checks.reals("angle", angle))

    def angle(self, phase: ArrayLike) -> Reals:
        """The inverse of `phase`."""
        return self._beat.angle(checks.reals("phase", phase))

    def position(self, angle: ArrayLike) -> Reals:
        """Where the bead is, (..., 3), for a cilium rooted at the origin."""
        return self._beat.path.position(checks.reals("angle", angle))

    def free_rate(self, angle: ArrayLike) -> Reals:
        """dφ/dt of a lone cilium."""
        return self._beat.free_rate(checks.reals("angle", angle))

    def replace(self, **changes: Any) -> "Cilium":
        """A copy with some arguments changed."""
        for name in changes:
            checks.choice("cilium argument", name, CILIUM_FIELDS)
        return dataclasses.replace(self, **changes)

    @property
    def _zeta0(self) -> float:
        return float(friction_scale(self.viscosity, self.size))

    @cached_property
    def _beat(self) -> Beat:
        return Beat(
            BeadPath(self.orbit, self.radius, self.height, self.theta, self.chi),
            _profile(self.force, self.force_scale),
            _profile(self.friction, self._zeta0),
            self.viscosity,
            self.wall_friction,
        )

    def _require_clear_of_wall(self) -> None:
        lowest, bead = self._beat.path.lowest, float(bead_radius(self.size))
        if lowest <= bead:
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
            order = 4 * (self._beat.bulk_friction.order + self._beat.path.position.order)
            if least_value(lambda angle: 1 / self._beat.friction(angle), order)[0] <= 0:
                raise InputError(
                    f"at height = {self.height:g} wall_friction stops the bead, as its correction "
                    "holds only away from the wall; raise height or lower the friction harmonics"
                )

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
        }


CILIUM_FIELDS = tuple(entry.name for entry in dataclasses.fields(Cilium))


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
