"""One cilium: a bead driven round a fixed orbit above a wall."""

import dataclasses
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.bead.harmonics import Harmonics, formula, profile
from ciliasym._model.bead.mechanics import Bead, BeadPath
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.bead.springs import bead_on_springs
from ciliasym._model.body import Body
from ciliasym._model.ceiling import require_under_ceiling
from ciliasym._model.fluid import Fluid, Wall, green_of
from ciliasym._model.phase_reduction import reduced_stroke
from ciliasym._model.ranges import bounded_angle, checked_stiffness, magnitude
from ciliasym._model.resistance import CollectiveBody, Meeting
from ciliasym._model.series import Series, least_value
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.geometry import highest_of, lowest_of
from ciliasym._model.stroke.kind import AnyCilium, arguments_of
from ciliasym._model.units import Units
from ciliasym.generated import elastic
from ciliasym.generated.beat import angle_rate, bead_radius, friction_scale

_CIRCLE = Orbit.circle()


@dataclass(frozen=True, repr=False)
class Cilium(AnyCilium):
    """A cilium as one bead, driven round an orbit by a force that depends on its angle φ.

    Any consistent units will do.

    Parameters
    ----------
    radius : float
        The radius a of the orbit, or the scale of an `orbit` that is not a circle. Length.
    height : float
        The height h of the orbit's centre above the wall. Length.
    size : float
        Sets the bead's friction ζ0 = 4πη·size, that of a sphere of radius 2·size/3. Length.
    theta : float
        A turn of the orbit about the vertical, in radians. At 0 the bead beats along x.
    chi : float
        The tilt of the orbit's plane from the vertical, in radians. At π/2 it is level.
    force : dict, optional
        {n: (A, B)} adds A cos nφ + B sin nφ to the driving force, in units of `force_scale`.
    friction : dict, optional
        Likewise for the friction, in units of ζ0.
    force_scale : float
        The mean f0 of the driving force. `with_period` sets it from a period.
    viscosity : float
        η. Force × time / length².
    orbit : Orbit
        The shape of the orbit; by default a circle.
    wall_friction : bool
        Whether friction also rises as the bead nears the wall, or a ceiling.
    stiffness : float or (float, float), optional
        Frees the bead of a circular orbit, which springs then pull back towards the circle: one
        spring constant, or the radial one and that normal to the orbit's plane. Force per length.
        By default the orbit is rigid.
    fluid : Fluid
        What surrounds it; by default `Wall()`.
    units : Units, optional
        The units of these numbers.

    Raises
    ------
    InputError
        If the bead touches the wall or a ceiling, the force or the friction is not positive all
        round the orbit, springs cannot hold the bead, or a number lies outside 1e-30 to 1e30.

    Warns
    -----
    UserWarning
        If `theta` or `chi` looks like degrees.

    Examples
    --------
    >>> cilium = cs.Cilium(radius=0.2, height=1, size=0.05, force={2: (0.5, 0.5)})
    >>> round(cilium.free_frequency / cilium.omega0, 4)
    0.7071
    >>> round(cilium.replace(stiffness=10).relaxation_time, 4)
    0.0628
    """

    radius: float
    height: float
    size: float
    theta: float = 0.0
    chi: float = 0.0
    force: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    friction: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    force_scale: float = 1.0
    viscosity: float = 1.0
    _: KW_ONLY
    orbit: Orbit = _CIRCLE
    wall_friction: bool = False
    stiffness: float | tuple[float, float] | None = None
    fluid: Fluid = Wall()
    units: Units | None = None
    _meeting = Meeting.END_THE_RUN

    def __post_init__(self) -> None:
        self._check_shared()
        for check, names in (
            (magnitude, ("radius", "height", "size", "force_scale")),
            (bounded_angle, ("chi",)),
            (checked_stiffness, ("stiffness",)),
            (checks.flag, ("wall_friction",)),
            (Harmonics, ("force", "friction")),
        ):
            for name in names:
                object.__setattr__(self, name, check(name, getattr(self, name)))
        checks.instance("orbit", self.orbit, Orbit)
        self._require_in_fluid(self._bead.geometry.points)
        self._require_positive_profiles()
        if self.stiffness is not None:
            self._require_steady_on_springs()

    @property
    def effective_stroke(self) -> Reals:
        """The unit vector along the wall in which the bead moves on its orbit's high side."""
        return self._bead.path.effective_stroke.copy()

    @property
    def relaxation_time(self) -> float:
        """The time τ = ζ0 / stiffness in which the softer spring relaxes; 0 if rigid."""
        if self.stiffness is None:
            return 0.0
        return float(elastic.relaxation_time(self._zeta0, np.min(self.stiffness)))

    def position(self, angle: ArrayLike) -> Reals:
        """Where the bead of a lone cilium is, measured from its root.

        Parameters
        ----------
        angle : array_like
            The angle φ, in radians.

        Returns
        -------
        ndarray, (..., 3)
            Length.
        """
        return self._stroke.points(checks.reals("angle", angle))[..., 0, :]

    def _sped_up(self, factor: float) -> Self:
        stiffness = self.stiffness and factor * np.array(self.stiffness)
        return self.replace(force_scale=factor * self.force_scale, stiffness=stiffness)

    def _make_body(self) -> Body:
        if self.stiffness is None:
            return super()._make_body()
        return bead_on_springs(self._bead, self._thickness, *np.broadcast_to(self.stiffness, 2))

    def _collective_sphere(self) -> float:
        return 0.0

    def _make_collective(self, sphere: float) -> CollectiveBody:
        # Springs and the drive set the whole force of a free bead, whatever the flow.
        resistance = self._bead.resistance if self.stiffness is None else None
        return CollectiveBody(self._stroke, self._body, resistance)

    def _make_stroke(self) -> StrokeFunctions:
        bead, thickness = self._bead, self._thickness
        if self.stiffness is None:
            geometry, functions = bead.geometry, (bead.load, bead.gain, bead.free_rate)
            stroke = StrokeFunctions(
                geometry, *functions, self.viscosity, geometry.points, thickness
            )
        else:
            radial, normal = np.broadcast_to(self.stiffness, 2)
            name = f"a lone bead with stiffness = ({radial:g}, {normal:g})"
            stroke = reduced_stroke(
                self._body, bead.green, self.viscosity, thickness, load=bead.force, name=name
            )
        omega0 = float(angle_rate(self.force_scale, self._zeta0, self.radius, 0.0))
        return dataclasses.replace(
            stroke, stated_scales=(omega0, self.size), relaxation_time=self.relaxation_time
        )

    @property
    def _thickness(self) -> float:
        return max(float(bead_radius(self.size)), self.fluid.bead_radius)

    @property
    def _zeta0(self) -> float:
        return float(friction_scale(self.viscosity, self.size))

    @cached_property
    def _bead(self) -> Bead:
        return Bead(
            BeadPath(self.orbit, self.radius, self.height, self.theta, self.chi),
            profile(self.force, self.force_scale),
            profile(self.friction, self._zeta0),
            self.viscosity,
            self.wall_friction,
            green_of(self.fluid),
        )

    def _require_in_fluid(self, path: Series) -> None:
        bead, lowest = self._thickness, lowest_of(path)
        if self._bead.green.bounded and lowest <= bead:
            raise InputError(
                f"the orbit touches the wall: at height = {self.height:g} and radius = "
                f"{self.radius:g} a bead of radius {bead:.3g} comes down to z = {lowest:.3g}; "
                f"raise height above {self.height - lowest + bead:.3g} or shrink radius"
            )
        if np.isfinite(self._bead.green.depth):
            fix = "lower height or shrink radius"
            require_under_ceiling(self.fluid, "the bead", highest_of(path), bead, fix)

    def _require_positive_profiles(self) -> None:
        for name in ("force", "friction"):
            series = profile(getattr(self, name), 1.0)
            least, angle = least_value(series, series.order)
            if least <= 1e-12:
                raise InputError(
                    f"{name} = {checks.shown(dict(getattr(self, name)))} is not positive over the "
                    f"whole beat: it falls to {least:.3g} of its mean at angle {angle:.3g}; "
                    f"scale its amplitudes by less than {1 / (1 - least):.3g}"
                )
        if self.wall_friction:
            order = 4 * (self._bead.bulk_friction.order + self._bead.path.position.order)
            least, angle = least_value(lambda angle: 1 / self._bead.friction(angle), order)
            if least <= 0:
                is_high = 2 * self._bead.path.position(np.array(angle))[2] > self._bead.green.depth
                where, fix = ("ceiling", "depth") if is_high else ("wall", "height")
                raise InputError(
                    f"at height = {self.height:g} wall_friction stops the bead, as its correction "
                    f"holds only away from the {where}; raise {fix} or lower the friction harmonics"
                )

    def _require_steady_on_springs(self) -> None:
        if not self.orbit.is_circle:
            raise InputError(
                "stiffness pulls the bead towards a circle, and this orbit is not one; "
                "give Orbit.circle(), or leave stiffness out"
            )
        self._require_in_fluid(self._stroke.spheres)

    def __repr__(self) -> str:
        given = (item for item in arguments_of(self).items() if item[1] not in (None, Wall()))
        return "Cilium({})".format(", ".join(f"{name}={value!r}" for name, value in given))

    def _facts(self) -> dict[str, str]:
        shape = "circle" if self.orbit.is_circle else f"curve of order {max(self.orbit.harmonics)}"
        wall = ", rising near the wall" if self.wall_friction else ""
        unit = f" {self.units.length}" if self.units else ""
        facts = {
            "orbit": f"{shape}, radius {self.radius:.4g}{unit}, height {self.height:.4g}{unit}",
            "orientation": f"θ = {np.degrees(self.theta):.4g}°, χ = {np.degrees(self.chi):.4g}°",
            "bead": f"size {self.size:.4g}{unit}, viscosity {self.viscosity:.4g}",
            "force": formula(self.force_scale, self.force),
            "friction": formula(self._zeta0, self.friction) + wall,
        }
        if self.stiffness is not None:
            facts["springs"] = "stiffness {:.4g} radial, {:.4g} normal; Ω̄τ = {:.3g}".format(
                *np.broadcast_to(self.stiffness, 2), self.free_frequency * self.relaxation_time
            )
        facts |= self._frequency_facts(
            f"Ω0 = {self.omega0:.6g}, free Ω̄ = {self.free_frequency:.6g}"
        )
        return facts | self._shared_facts()


def bead_of(cilium: Cilium) -> Bead:
    """The bead on its rigid orbit, for what is about beads alone. All else takes `stroke_of`."""
    return cilium._bead


def on_springs(rigid: Cilium, stiffness: Any) -> Cilium:
    """`rigid` with exactly this stiffness, driven so that it keeps its period."""
    cilium = rigid.replace(stiffness=stiffness)
    for _ in range(100):  # only wall friction lets the springs change the period, and only a little
        factor = rigid.free_frequency / cilium.free_frequency
        if abs(factor - 1) < 1e-12:
            return cilium
        cilium = cilium.replace(force_scale=factor * cilium.force_scale)
    raise InputError(
        f"no driving force gives this period with stiffness = {checks.shown(stiffness)}; "
        "raise stiffness, or give force_scale"
    )
