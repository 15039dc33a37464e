"""The generated functions of one fluid: all that the runtime knows of it."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base.arrays import Complexes, Reals, leading
from ciliasym._base.digest import short_digest
from ciliasym._base.errors import InputError, warn
from ciliasym.generated.fluids import PACKAGES

if TYPE_CHECKING:
    from ciliasym._model.fluid.hankel import HankelTable

# From a height and some numbers to `self_mobility`, in code that can be compiled.
MobilityFormula: TypeAlias = Callable[[Any, Any], Any]


@dataclass(frozen=True)
class Green:
    """The generated functions of one fluid, with its parameters bound. All at unit viscosity.

    (x, y) is the target less the source, z the target's height and z0 the source's. The `_scalar`
    functions are plain arithmetic that numba compiles, and take `parameters` last.
    """

    name: str
    radii: tuple[float, ...] = ()  # of the beads at the target and the source; none for points
    own_parameters: tuple[float, ...] = ()

    rounding: ClassVar[float] = 1e-15  # the error of a value, as a share of the tensor's size
    least_widths: ClassVar[float] = 0.0  # 1/ξ, in which `smooth` becomes G at any tolerance

    @property
    def closed_form(self) -> "Green":
        """The part of G that has a formula in real space, and so has the `_scalar` functions."""
        return self

    @property
    def reflection(self) -> "HankelTable | None":
        """The rest, if there is any."""
        return None

    @property
    def parameters(self) -> tuple[float, ...]:
        return (*self.radii, *self.own_parameters)

    @property
    def like_bead_parameters(self) -> tuple[float, ...]:
        """The last arguments of the closed-form theories, which have one radius for both beads."""
        return (*self.radii[:1], *self.own_parameters)

    @property
    def point_forces(self) -> "Green":
        """The same fluid between points."""
        return replace(self, radii=())

    @property
    def at_points(self) -> "Green":
        """The same fluid from a bead to a point, with Faxén's operator at the source alone."""
        return replace(self, radii=(0.0, self.radii[1])) if self.radii else self

    @property
    def bounded(self) -> bool:
        """Whether the fluid ends at z = 0."""
        return self.formulas().BOUNDED

    @property
    def summable(self) -> bool:
        """Whether sums over an endless lattice converge. This implies `isotropic`."""
        return self.formulas().SUMMABLE

    @property
    def depth(self) -> float:
        """The height of the ceiling, or infinity."""
        return np.inf

    @property
    def decay(self) -> int:
        """The power of 1/r with which the flow falls along the floor. At 2, the ends matter."""
        return 3 if self.summable else 1

    @property
    def why_not_summable(self) -> str:
        """The reason, for a fluid that is not."""
        return "no wall holds the fluid back, so its flow falls only as 1/r"

    @property
    def no_slip_floor(self) -> bool:
        """Whether the flow is known to vanish at z = 0."""
        return self.summable

    @property
    def far_length(self) -> float:
        """The fluid's own longest length. Well beyond it, G is a series in 1/r."""
        return 0.0

    @property
    def reciprocal(self) -> bool:
        """Whether G(target, source) is known to be the transpose of G(source, target)."""
        return len(set(self.radii)) < 2

    @property
    def isotropic(self) -> bool:
        """Whether G is known to be unchanged by turns about the vertical."""
        return True

    @property
    def compilable(self) -> bool:
        """Whether the `_scalar` functions need only + − × ÷, whole powers and square roots."""
        return True

    def scalars_keep_digits(self, nearest: float, highest: float) -> bool:
        """Whether they serve the rates of points that come no nearer and rise no higher."""
        return True

    @property
    def fingerprint(self) -> str:
        """What results store to tell this formula from another of its name, on any machine."""
        return _loaded_whole(self.name)

    def formulas(self, module: str = "") -> Any:
        """One of this fluid's generated modules, or with no name, their package."""
        return _generated(self.name, bool(self.radii), module)

    def tensor(self, x: Reals, y: Reals, z: Reals, z0: Reals) -> Reals:
        """G, (..., 3, 3), with rows by velocity component."""
        return self._evaluate("tensor", x, y, z, z0)

    def coupling(self, x: Reals, y: Reals, z: Reals, z0: Reals, *vectors: Reals) -> Reals:
        """t·G·s, given tx, ty, tz at the target and then sx, sy, sz at the source."""
        return self._evaluate("coupling", x, y, z, z0, *vectors)

    def flow(self, x: Reals, y: Reals, z: Reals, z0: Reals, *force: Reals) -> Reals:
        """G·f, (..., 3), given fx, fy, fz."""
        return self._evaluate("flow", x, y, z, z0, *force)

    def self_mobility(self, z: Reals | float) -> tuple[Reals, Reals]:
        """What the boundary adds to a bead's mobility at height z: along it, and normal to it."""
        formulas = self.closed_forms("green", "a bead's own mobility")
        return formulas.self_mobility(z, *self.parameters)

    def friction(self, bulk: Reals, viscosity: float, z: Reals, rise: Reals) -> Reals:
        """The friction of a small bead at height z, along a unit vector that rises by `rise`."""
        formulas = self.point_forces.closed_forms("green", "wall_friction")
        return formulas.friction(bulk, viscosity, z, rise, *self.own_parameters)

    @property
    def tensor_scalar(self) -> Callable[..., tuple[float, ...]]:
        """The function that gives the nine entries of G, row by row."""
        return self.formulas("green").tensor_scalar

    @property
    def coupling_scalar(self) -> Callable[..., float]:
        return self.formulas("green").coupling_scalar

    def mobility_formula(self, thickness: float) -> tuple[MobilityFormula, tuple[float, ...]]:
        """`self_mobility` and its numbers, for a bead that stays `thickness` off the boundaries."""
        scalar = self.closed_forms("green", "a bead's own mobility").self_mobility_scalar
        return _with_leading(scalar, len(self.parameters)), self.parameters

    def smooth(self, x: Reals, y: Reals, z: Reals, z0: Reals, xi: float) -> Reals:
        """The long-range part of G in an Ewald split. Only a summable fluid has it."""
        return self.formulas("split").smooth(x, y, z, z0, xi, *self.parameters)

    def smooth_fourier(
        self, qx: ArrayLike, qy: ArrayLike, z: ArrayLike, z0: ArrayLike, xi: float
    ) -> Complexes:
        """The transform of `smooth` along the wall."""
        return self.formulas("split").smooth_fourier(qx, qy, z, z0, xi, *self.parameters)

    def sheet_flow(self, z: Reals) -> tuple[Reals, Reals, Reals]:
        """What a unit level force on each unit of area at height z drives, in a summable fluid.

        That is the speed at the ceiling or far above, the flux, and the gradient of the pressure.
        Without a ceiling, the last two are zero.
        """
        speed = self.formulas("fourier").pumped_flow(1.0, z, *self.parameters)
        return speed, 0 * speed, 0 * speed

    @property
    def conductance(self) -> float | None:
        """The flux that a unit fall of pressure drives, if a ceiling holds the fluid back."""
        return None

    def closed_forms(self, module: str, user: str) -> Any:
        """A generated module that needs the fluid's images. `user` is named if there are none."""
        return self.formulas(module)

    def _evaluate(self, function: str, *arguments: Reals) -> Reals:
        return getattr(self.formulas("green"), function)(*arguments, *self.parameters)


_HARMLESS_DOUBT = 1e-10  # the share of a user's tensor that may hang on how its floats are rounded


@dataclass(frozen=True)
class TensorGreen(Green):
    """The functions of a user's matrix, with no symmetry assumed. `formula` is its `srepr`.

    The formula is used as it is written, except where a guard finds that it loses digits.
    """

    formula: str = ""
    ends_at_wall: bool = True

    summable = reciprocal = isotropic = False
    why_not_summable = "how the flow of a bare tensor decays is not known"

    @property
    def bounded(self) -> bool:
        return self.ends_at_wall

    @property
    def compilable(self) -> bool:
        return self.formulas().is_arithmetic

    def scalars_keep_digits(self, nearest: float, highest: float) -> bool:
        return not self._guard.is_needed_for_rates(nearest, highest)

    @property
    def fingerprint(self) -> str:
        return short_digest(f"{self.ends_at_wall} {self.formula}".encode())

    def formulas(self, module: str = "") -> Any:
        return _module_of_tensor(self.formula)

    def closed_forms(self, module: str, user: str) -> Any:
        raise InputError(
            f"{user} needs the images of the fluid, and {self.name!r} was given as a bare tensor; "
            "do without it (theories 'averaged' and 'exact' take any fluid), or state the fluid "
            "in a file of derive/fluids"
        )

    @property
    def _guard(self) -> Any:
        return _guard_of_tensor(self.formula, self.ends_at_wall)

    def _evaluate(self, function: str, *arguments: Reals) -> Reals:
        place, vectors = arguments[:4], arguments[4:]
        with np.errstate(all="ignore"):
            if not self._guard.is_needed(*place):
                values = super()._evaluate(function, *arguments)
                if np.isfinite(values).all() or not _first_not_finite(values, arguments):
                    return values
            values = self._guarded_tensor(place)
            if function == "tensor":
                return values
            force = np.stack(np.broadcast_arrays(*vectors[-3:]), axis=-1)
            flow = np.einsum("...ij,...j->...i", values, force)
            if function == "flow":
                return flow
            tx, ty, tz = vectors[:3]
            return tx * flow[..., 0] + ty * flow[..., 1] + tz * flow[..., 2]

    def _guarded_tensor(self, place: Sequence[Reals]) -> Reals:
        values, doubt = self._guard.tensors(*place)
        if where := _first_not_finite(values, place):
            raise InputError(
                f"the tensor of {self.name!r} is not finite at (x, y, z, z0) = ({where}); give a "
                "formula that holds there, with Piecewise if need be"
            )
        if doubt > _HARMLESS_DOUBT:
            warn(
                f"the terms of the tensor of {self.name!r} cancel, and SymPy has rounded the "
                "floats in them, which may cost many digits; build it with sympy.Rational(number) "
                "in place of each float"
            )
        return values


def _first_not_finite(values: Reals, arguments: Sequence[Reals]) -> str:
    """The first place, other than the source itself, at which a value is not finite, or ""."""
    x, y, z, z0 = place = np.broadcast_arrays(*arguments)[:4]
    finite = np.isfinite(values).all(axis=tuple(range(x.ndim, np.ndim(values))))
    wrong = ~finite & ((x != 0) | (y != 0) | (z != z0))
    return ", ".join(f"{each[wrong][0]:.6g}" for each in place) if wrong.any() else ""


@cache
def _with_leading(scalar: Callable[..., Any], count: int) -> MobilityFormula:
    return lambda z, numbers: scalar(z, *leading(numbers, count))


def _package(name: str, beads: bool) -> str:
    return f"ciliasym.generated.fluids.{PACKAGES[name]}{'_beads' * beads}"


@cache
def _generated(name: str, beads: bool, module: str) -> ModuleType:
    if module:
        _loaded_whole(name)
    return import_module(f"{_package(name, beads)}.{module}".rstrip("."))


@cache
def _loaded_whole(name: str) -> str:
    """Import all of a fluid's modules, and give a digest of the text of its Green's function.

    So a name means one formula throughout a process, even if `ciliasym derive` rewrites the files.
    """
    for package in filter(find_spec, (_package(name, False), _package(name, True))):
        for module in iter_modules(import_module(package).__path__):
            import_module(f"{package}.{module.name}")
    return module_digest(import_module(f"{_package(name, False)}.green"))


@cache
def module_digest(module: ModuleType) -> str:
    """A digest of the text of a generated module."""
    return short_digest(Path(inspect.getfile(module)).read_text(encoding="utf-8").encode())


@lru_cache(maxsize=64)
def _module_of_tensor(formula: str) -> Any:
    from ciliasym.derive import tensors

    return tensors.module_of(formula)


@lru_cache(maxsize=64)
def _guard_of_tensor(formula: str, bounded: bool) -> Any:
    from ciliasym.derive import tensors

    return tensors.guard_of(formula, bounded)
