"""Translate between the user's fluids and symbols and those of the derivation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from ciliasym._base import checks, limits
from ciliasym._base.errors import InputError
from ciliasym._model.fluid import Fluid, green_of
from ciliasym._model.fluid.green import Green, TensorGreen
from ciliasym._model.fluid.modal import ModalGreen
from ciliasym.derive import boundaries, premise, symbols, tensors
from ciliasym.derive.conditions import Conditions
from ciliasym.derive.fluids import every_fluid, from_conditions
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import averaging, green, phase
from ciliasym.derive.symbols import WAVE, Fn, Parameter, Zn
from ciliasym.symbolic import _reflection, _symbols
from ciliasym.symbolic._numbers import exact

AnyFluid: TypeAlias = Fluid | type[Fluid]

_RENAMED = {"lag": "Delta", "varphi": "phi"}
_HIGHEST_HARMONIC = 64


def plain(expression: sp.Basic) -> sp.Basic:
    """`expression` with the tilt and distances written out, in symbols with no assumptions.

    A fluid's parameters stay apart, for `Medium.filled`.
    """
    distances = {name: value.xreplace(averaging.LEVEL) for name, value in green.DISTANCES.items()}
    expression = sp.sympify(expression).xreplace(distances | dict(averaging.TILT_STEPS))
    held = expression.free_symbols - expression.atoms(Parameter)
    return expression.xreplace({s: sp.Symbol(_RENAMED.get(s.name, s.name)) for s in held})


def checked_harmonics(harmonics: Sequence[int]) -> list[int]:
    given = checks.reals("harmonics", harmonics).ravel()
    orders = sorted({checks.integer("a harmonic", n) for n in given})
    limits.require_at_most(
        "a harmonic", max(orders, default=0), _HIGHEST_HARMONIC, "give lower ones"
    )
    return orders


def profiles(orders: Sequence[int]) -> tuple[sp.Expr, sp.Expr]:
    """f/f0 − 1 and ζ/ζ0 − 1 with these harmonics, as polynomials in exp(±iφ)."""
    waves = [j for n in orders for j in (n, -n)]
    force, friction = (sp.Add(*(kind(j) * WAVE**j for j in waves)) for kind in (Fn, Zn))
    return phase.real_amplitudes(force), phase.real_amplitudes(friction)


def _left_open(parameter: Parameter) -> sp.Symbol:
    if parameter.name in _symbols.__all__ or re.fullmatch(r"[A-D]\d+", parameter.name):
        raise InputError(
            f"results already have a symbol {parameter.name}, so the fluid's parameter of that "
            "name cannot stay open; give the fluid with a value for it"
        )
    return sp.Symbol(parameter.name)


@dataclass(frozen=True)
class Medium:
    """A user's fluid as the derivation sees it: stated by its images, or else a bare matrix.

    A fluid that is stated by `conditions` has the wall's images, and a reflection besides.
    """

    name: str
    stated: premise.Fluid | None
    values: dict[sp.Symbol, sp.Expr]
    matrix: sp.ImmutableMatrix | None = None
    conditions: Conditions | None = None

    @classmethod
    def of(cls, fluid: AnyFluid, bead_radius: sp.Expr | float | None = None) -> "Medium":
        """A class in place of a fluid keeps its parameters as symbols, and couples points."""
        if isinstance(fluid, type) and issubclass(fluid, Fluid):
            if fluid.__name__ not in every_fluid() | from_conditions():
                raise InputError(
                    f"the class {fluid.__name__} is no one fluid; give a fluid, or a class such "
                    "as Wall"
                )
            runtime, own = Green(fluid.__name__), 0.0
        else:
            runtime, own = green_of(checks.instance("fluid", fluid, Fluid)), fluid.bead_radius
        radius = exact("bead_radius", own if bead_radius is None else bead_radius)
        if radius.is_negative:
            raise InputError(f"bead_radius = {bead_radius} is negative; give zero or more")
        if isinstance(runtime, TensorGreen):
            if radius != 0:
                raise InputError(
                    f"{runtime.name!r} is a bare tensor and takes no bead_radius; leave it out"
                )
            return cls(runtime.name, None, {}, tensors.matrix_of(runtime.formula))
        if not runtime.isotropic:
            raise InputError(
                f"the boundaries of {runtime.name!r} prefer a direction, and symbolic results are "
                "for those that do not; take numbers from its tensor, or from theory 'averaged'"
            )
        if isinstance(runtime, ModalGreen) and runtime.conditions:
            conditions: Conditions | None = boundaries.premise_of(runtime.conditions)
        else:
            conditions = from_conditions().get(runtime.name)
        own_names = {str(each) for each in conditions.parameters} if conditions else set()
        if taken := sorted(own_names.intersection(_symbols.__all__) - {"viscosity_ratio"}):
            raise InputError(
                f"the parameter {taken[0]} of {runtime.name} has the name of a symbol in these "
                "results; rename it in its file"
            )
        stated = WALL if conditions else every_fluid()[runtime.name]
        numbers = (exact("a parameter", value) for value in runtime.own_parameters)
        parameters = stated.stand_ins.values()
        values = {own: _left_open(own) for own in parameters} if isinstance(fluid, type) else {}
        names = map(plain, conditions.arguments) if conditions else parameters
        values |= zip(names, numbers, strict=False)
        values[_symbols.bead_radius] = radius
        stated = stated.between(symbols.bead_radius, symbols.bead_radius) if radius != 0 else stated
        return cls(runtime.name, stated, values, conditions=conditions)

    def images(self, user: str) -> premise.Fluid:
        """The fluid as stated by its images. `user` is named if it has none."""
        if self.stated is None:
            raise InputError(
                f"{user} needs the images of the fluid, and {self.name!r} was given as a bare "
                "tensor; use green, harmonic, wave or pair, or state it in a file of derive/fluids"
            )
        return self.stated

    def reflection(self) -> sp.Matrix:
        """What G has besides its images, in stand-ins that `filled` turns into integrals."""
        return _reflection.tensor() if self.conditions else sp.zeros(3)

    def reflected_entries(self, *heights: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        """The transform of `reflection` for q along x, between two heights."""
        return _reflection.entries(self.conditions, self._radius, sp.Tuple(*heights))

    def filled(self, expression: sp.Basic) -> sp.Basic:
        """`plain`, with this fluid's integrals and parameters put in."""
        integrals = {
            plain(each): self.filled(_reflection.integral(self.conditions, self._radius, each))
            for each in expression.atoms(_reflection.Scalar)
        }
        return plain(expression).xreplace(self.values | integrals)

    @property
    def _radius(self) -> sp.Expr:
        return symbols.bead_radius if self.stated and self.stated.radii else sp.S.Zero
