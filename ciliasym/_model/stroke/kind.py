"""What every kind of cilium offers, given that it can make a stroke.

A kind that can leave its orbit also makes its body, and gets its stroke from `reduced_stroke`.
"""

import dataclasses
from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._model.body import Body, rigid_body
from ciliasym._model.fluid import Fluid, Wall
from ciliasym._model.ranges import bounded_angle, magnitude
from ciliasym._model.resistance import CollectiveBody, Meeting
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.units import Units, units_note

_NO_PUMPING = 1e-6  # of the mean of |force| × height


class AnyCilium(Described):
    """A bead, a filament or a sampled stroke. Each is a frozen dataclass of its arguments."""

    viscosity: float
    theta: float
    fluid: Fluid
    units: Units | None
    _meeting: ClassVar[Meeting] = Meeting.REFUSED

    @property
    def free_frequency(self) -> float:
        """The angular frequency Ω̄ at which a lone cilium beats, in radians per unit of time."""
        return self._stroke.frequency

    @property
    def omega0(self) -> float:
        """The frequency scale Ω0: f0 / (ζ0 · radius) for a bead, and otherwise Ω̄."""
        return self._stroke.omega0

    @property
    def effective_stroke(self) -> Reals:
        """The unit vector along the wall in which the cilium pumps fluid."""
        return self._pumping_direction.copy()

    @cached_property
    def _pumping_direction(self) -> Reals:
        stroke, angles = self._stroke, self._stroke.angle(np.linspace(0, 2 * np.pi, 512)[1:])
        moments = (stroke.forces(angles)[..., :2] * stroke.points(angles)[..., 2:]).sum(axis=1)
        mean = moments.mean(axis=0)
        if np.linalg.norm(mean) <= _NO_PUMPING * np.abs(moments).mean():
            return -np.array([np.cos(self.theta), np.sin(self.theta)])
        return mean / np.linalg.norm(mean)

    def phase(self, angle: ArrayLike) -> Reals:
        """The phase φ̄, which advances uniformly for a lone cilium.

        Parameters
        ----------
        angle : array_like
            The angle φ, in radians.

        Returns
        -------
        ndarray
            φ̄ in radians, such that φ̄ − φ has zero mean over a turn.
        """
        return self._stroke.phase(checks.reals("angle", angle))[()]

    def angle(self, phase: ArrayLike) -> Reals:
        """The inverse of `phase`.

        Parameters
        ----------
        phase : array_like
            The phase φ̄, in radians.

        Returns
        -------
        ndarray
            The angle φ, in radians.
        """
        return self._stroke.angle(checks.reals("phase", phase))[()]

    def free_rate(self, angle: ArrayLike) -> Reals:
        """How fast a lone cilium turns.

        Parameters
        ----------
        angle : array_like
            The angle φ, in radians.

        Returns
        -------
        ndarray
            dφ/dt, in radians per unit of time.
        """
        return self._stroke.rate(checks.reals("angle", angle))[()]

    def replace(self, **changes: Any) -> Self:
        """A copy with some arguments changed.

        Parameters
        ----------
        **changes
            New values for arguments of the constructor.

        Returns
        -------
        cilium
            Of the same kind.
        """
        for name in changes:
            checks.choice("cilium argument", name, arguments_of(self))
        return dataclasses.replace(self, **changes)  # type: ignore[type-var]

    def with_period(self, period: float) -> Self:
        """The same beat, driven harder or more gently so that a lone cilium has this period.

        The springs of an elastic bead are scaled by the same factor as its driving force, so that
        its orbit stays the same. `Carpet.replace(period=...)` keeps their `stiffness`.

        Parameters
        ----------
        period : float
            In the model's unit of time.

        Returns
        -------
        cilium
            Of the same kind.
        """
        period = checks.positive("period", period)
        return self._sped_up(2 * np.pi / (period * self.free_frequency))

    def _sped_up(self, factor: float) -> Self:
        raise NotImplementedError

    def _make_stroke(self) -> StrokeFunctions:
        raise NotImplementedError

    def _make_body(self) -> Body:
        return rigid_body(self._stroke)

    def _collective_sphere(self) -> float:
        """The least radius that its points need among collective forces; 0 if they need none."""
        raise InputError(
            f"a {type(self).__name__} states no mobility of its own, so its forces cannot be "
            "solved together with those of others; give a Filament or a bead, or leave out "
            "collective and theory 'imposed'"
        )

    def _make_collective(self, sphere: float) -> CollectiveBody:
        """`sphere` is the radius that all the points of the array have, or 0 if none needs one."""
        raise NotImplementedError

    @cached_property
    def _body(self) -> Body:
        return self._make_body()

    @cached_property
    def _stroke(self) -> StrokeFunctions:
        return self._make_stroke()

    def _check_shared(self) -> None:
        object.__setattr__(self, "viscosity", magnitude("viscosity", self.viscosity))
        object.__setattr__(self, "theta", bounded_angle("theta", self.theta))
        checks.instance("fluid", self.fluid, Fluid)
        if self.units is not None:
            checks.instance("units", self.units, Units)

    def _frequency_facts(self, without_units: str) -> dict[str, str]:
        if not self.units:
            return {"frequency": without_units}
        period = f"{2 * np.pi / self.free_frequency:.6g} {self.units.time}"
        return {
            "frequency": f"{self.units.hertz(self.free_frequency):.6g} Hz, period {period}",
            "units": units_note(self.units.length, self.units.time),
        }

    def _shared_facts(self) -> dict[str, str]:
        return {} if self.fluid == Wall() else {"fluid": repr(self.fluid)}

    def __getstate__(self) -> dict[str, Any]:
        """The arguments alone, as all that is cached follows from them."""
        return arguments_of(self)


class SampledCilium(AnyCilium):
    """A kind whose arguments include arrays, and which compares by their content."""

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return tuple(
            (value.shape, value.tobytes()) if isinstance(value, np.ndarray) else value
            for value in arguments_of(self).values()
        )

    def _freeze(self, name: str, array: Reals) -> None:
        frozen = array + 0.0  # a copy, in which −0 is 0
        frozen.flags.writeable = False
        object.__setattr__(self, name, frozen)

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        """Copying and pickling make arrays writable, and an edit would leave the caches stale."""
        vars(self).update(arguments)
        for name, value in arguments.items():
            if isinstance(value, np.ndarray):
                self._freeze(name, value)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


def arguments_of(cilium: Any) -> dict[str, Any]:
    return {entry.name: getattr(cilium, entry.name) for entry in dataclasses.fields(cilium)}


def checked_cilium(name: str, value: object) -> AnyCilium:
    if not isinstance(value, AnyCilium):
        raise InputError(f"{name} is a {type(value).__name__}; give a Cilium, Filament or Stroke")
    return value


def checked_cilia(name: str, values: Sequence[object]) -> list[AnyCilium]:
    """Unlike cilia that can share one fluid."""
    cilia = [checked_cilium(f"{name}[{index}]", value) for index, value in enumerate(values)]
    for shared in ("viscosity", "fluid", "units"):
        found = list(dict.fromkeys(getattr(cilium, shared) for cilium in cilia))
        if len(found) > 1:
            raise InputError(
                f"the cilia differ in {shared}, {found[0]} and {found[1]}; give them all the same"
            )
    return cilia


def stroke_of(cilium: AnyCilium) -> StrokeFunctions:
    return cilium._stroke


def body_of(cilium: AnyCilium) -> Body:
    return cilium._body


def is_elastic(cilium: AnyCilium) -> bool:
    """Whether it can leave its orbit, so that its stroke is only a phase reduction."""
    return bool(cilium._body.displacements)


def require_rigid(cilium: AnyCilium, theory: str) -> None:
    if is_elastic(cilium):
        raise InputError(
            f"theory {theory!r} follows one angle for each cilium, and a bead on springs has three "
            "coordinates; use 'averaged', or simulate the array"
            + " under 'exact'"
            * (theory != "exact")
        )


def meeting_of(cilium: AnyCilium) -> Meeting:
    return cilium._meeting


def shared_sphere(cilia: Sequence[AnyCilium]) -> float:
    """The radius of all points, if the forces of these cilia can be solved together; or else 0."""
    return max(cilium._collective_sphere() for cilium in cilia)


def collective_body(cilium: AnyCilium, sphere: float) -> CollectiveBody:
    return cilium._make_collective(sphere)
