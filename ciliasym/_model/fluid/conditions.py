"""The fluids that are stated by the conditions on a flat floor and ceiling."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.fluid.directional import DirectionalGreen
from ciliasym._model.fluid.kinds import Fluid, made_known
from ciliasym._model.fluid.modal import ConditionGreen, ModalGreen

ENDS = ("open", "closed")
_MOST_ROUNDING = 1e-11  # of the transform
_MOST_VISCOSITY_RATIO = 1e9


class ModalFluid(Fluid):
    """What they share: a `depth`, two kinds of `ends`, and a tensor with no closed form."""

    ends: str

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.choice("ends", self.ends, ENDS)
        if (depth := getattr(self, "depth", None)) is not None or not isinstance(self, StatedFluid):
            object.__setattr__(self, "depth", depth := checks.positive("depth", depth))
            if depth <= 2 * self.bead_radius:
                raise InputError(
                    f"beads of bead_radius = {self.bead_radius:g} do not fit under a ceiling at "
                    f"depth = {depth:g}; give both in one unit"
                )

    @property
    def _arguments(self) -> dict[str, Any]:
        """Its own parameters, and then the ends."""
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "bead_radius"}

    @property
    def _green(self) -> ConditionGreen:
        *numbers, ends = self._arguments.values()
        return ModalGreen(type(self).__name__, self._radii, tuple(numbers), ends)

    def _tensor(self, place: tuple[Reals, ...], distance: Reals) -> Reals:
        return self._green.tensor(*place)

    def _description(self) -> dict[str, Any]:
        return {"kind": self._green.name, **self._arguments, "bead_radius": self.bead_radius}

    def _shown(self) -> str:
        given = self._arguments | {"bead_radius": self.bead_radius}
        return ", ".join(f"{name}={value!r}" for name, value in given.items())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._shown()})"


@dataclass(frozen=True, repr=False)
class Channel(ModalFluid):
    """Fluid between two flat walls, at z = 0 and z = `depth`. It slips on neither.

    Parameters
    ----------
    depth : float
        The distance between the walls, in the model's unit of length.
    ends : {"open", "closed"}
        What lies far away, which matters for an endless carpet. Open ends leave no mean gradient
        of the pressure, and closed ends let no flux through.
    bead_radius : float
        The radius of the beads that the fluid couples. At 0 they are point forces.

    Raises
    ------
    InputError
        If the depth is not positive, or the ends are of neither kind.

    Examples
    --------
    >>> print(cs.Channel(1.6).tensor([0.9, 0.4, 1.15], [0, 0, 0.85])[0].round(5))
    [0.02264 0.01387 0.00989]
    """

    depth: float
    ends: str = "open"
    bead_radius: float = field(default=0.0, kw_only=True)


@dataclass(frozen=True, repr=False)
class Layer(ModalFluid):
    """Fluid on a no-slip wall at z = 0, under a flat surface at z = `depth`.

    Above the surface lies air, or a second fluid that goes on for ever, such as deep mucus.
    Nothing holds that fluid back, so an endless carpet carries it along at any viscosity.

    Parameters
    ----------
    depth : float
        The height of the surface, in the model's unit of length.
    viscosity_ratio : float
        The viscosity above the surface over that below it, from 0 for air up to 1e9.
    ends : {"open", "closed"}
        As for `Channel`. Closed ends stop the flux within the layer.
    bead_radius : float
        The radius of the beads that the fluid couples. At 0 they are point forces.

    Raises
    ------
    InputError
        If the depth is not positive, the ratio is out of range, or the ends are of neither kind.

    Examples
    --------
    >>> print(cs.Layer(1.6).tensor([0.9, 0.4, 1.15], [0, 0, 0.85])[0].round(5))
    [0.04478 0.0177  0.00988]
    """

    depth: float
    viscosity_ratio: float = 0.0
    ends: str = "open"
    bead_radius: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        if str(self.viscosity_ratio) in ENDS:
            raise InputError(
                "a Layer's second argument is viscosity_ratio; name the ends, with ends="
            )
        super().__post_init__()
        ratio = checks.non_negative("viscosity_ratio", self.viscosity_ratio)
        if ratio > _MOST_VISCOSITY_RATIO:
            raise InputError(
                f"viscosity_ratio = {ratio:g} is above {_MOST_VISCOSITY_RATIO:g}; lower it, or use "
                "a Channel if what lies above is also held at rest"
            )
        object.__setattr__(self, "viscosity_ratio", ratio + 0.0)


@dataclass(frozen=True, repr=False, kw_only=True)
class StatedFluid(ModalFluid):
    """The fluid that `Fluid.from_conditions` gives, or one that a user added to derive/fluids."""

    name: str
    conditions: str = ""  # empty if its code is generated
    depth: float | None = None
    parameters: tuple[tuple[str, float], ...] = ()
    ends: str = "open"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.ends == "closed" and self._green.decay != 2:
            raise InputError(
                f"the fluid {self.name!r} has no mean pressure for its ends to set, so they "
                "cannot be closed; leave ends out"
            )

    @property
    def _arguments(self) -> dict[str, Any]:
        if self.depth is None:
            return dict(self.parameters)
        return {"depth": self.depth, **dict(self.parameters), "ends": self.ends}

    @property
    def _green(self) -> ConditionGreen:
        numbers = tuple(value for name, value in self._arguments.items() if name != "ends")
        arguments = self.name, self._radii, numbers, self.ends, self.conditions
        is_isotropic = ConditionGreen(*arguments).formulas().ISOTROPIC
        return (ModalGreen if is_isotropic else DirectionalGreen)(*arguments)

    def _description(self) -> dict[str, Any]:
        names = {"kind": "from_conditions", "name": self.name} if self.conditions else {}
        return super()._description() | names

    def _with(self, arguments: Mapping[str, Any]) -> Fluid:
        for name in arguments:
            checks.choice(f"parameter of {self.name!r}", name, ["bead_radius", *self._arguments])
        return replace(self, **arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, ({f.name: getattr(self, f.name) for f in fields(self)},)

    def __repr__(self) -> str:
        return f"<Fluid {self.name!r}, from conditions, {self._shown()}>"


def require_digits(fluid: StatedFluid) -> None:
    """Hold the fluid's new code to the same code in mpmath, from very long waves to short ones."""
    from ciliasym.derive.emit.digits import precise_entries

    green = fluid._green
    z, direction = min(green.depth / 2, 1.0), () if green.isotropic else (0.6, 0.8)

    def precise(amplitudes: Callable[..., Reals], *arguments: float) -> Reals:
        return precise_entries(amplitudes, *arguments).reshape(-1, 6 if fluid.depth else 3)

    for q in np.array([1e-12, 1e-6, 1e-2, 0.999, 1.001, 3, 30]) / (fluid.depth or 1.0):
        left, right = green.factors(q, z, z, *direction)
        exact = green.factors(q, z, z, *direction, evaluate=precise)[0]
        error = (np.abs(left - exact) + 1e-16 * np.abs(exact)) @ np.abs(right.T)
        if not error.max() <= _MOST_ROUNDING * (np.abs(exact @ right.T).max() + min(z, 1 / q)):
            raise InputError(
                f"the code of {fluid.name!r} loses its digits at the wavenumber {q:.3g}; give "
                "conditions whose lengths are nearer to one another, and to the depth"
            )


def _unpickled(arguments: dict[str, Any]) -> Fluid:
    """A copy, which a worker then knows by its name too."""
    fluid = StatedFluid(**arguments)
    return made_known(fluid) if fluid.conditions else fluid


def generated_fluid(name: str, bead_radius: float, given: Mapping[str, Any]) -> Fluid:
    """The fluid of a file in derive/fluids that states conditions."""
    own = ModalGreen(name).formulas().PARAMETERS
    for key in given:
        checks.choice(f"parameter of {name}", key, ["bead_radius", *own, "ends"])
    kind = {each.__name__: each for each in (Channel, Layer)}.get(name)
    if missing := [key for key in own if key not in given and not hasattr(kind, key)]:
        raise InputError(f"the fluid {name} needs a {missing[0]}; give one")
    if kind:
        return kind(**given, bead_radius=bead_radius)
    numbers = tuple((key, checks.real(key, given[key])) for key in own if key != "depth")
    others = {key: given[key] for key in ("depth", "ends") if key in given}
    return StatedFluid(bead_radius, name=name, parameters=numbers, **others)
