"""Translate between the user's fluids and symbols and those of the derivation."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from ciliasym._base import checks, limits
from ciliasym._base.errors import InputError
from ciliasym._model.fluid import Fluid, green_of
from ciliasym._model.fluid.green import TensorGreen
from ciliasym.derive import premise, tensors
from ciliasym.derive.fluids import every_fluid
from ciliasym.derive.stages import averaging, green

_RENAMED = {"lag": "Delta", "varphi": "phi"}
_HIGHEST_HARMONIC = 64


def plain(expression: sp.Basic) -> sp.Basic:
    """`expression` with the tilt and distances written out, in symbols with no assumptions."""
    distances = {name: value.xreplace(averaging.LEVEL) for name, value in green.DISTANCES.items()}
    expression = sp.sympify(expression).xreplace(distances | dict(averaging.TILT_STEPS))
    symbols = expression.free_symbols
    return expression.xreplace({s: sp.Symbol(_RENAMED.get(s.name, s.name)) for s in symbols})


def exact(name: str, value: object) -> sp.Expr:
    """An expression as it is, or a number as the fraction that it prints as."""
    return value if isinstance(value, sp.Expr) else sp.Rational(repr(checks.real(name, value)))


def checked_harmonics(harmonics: Sequence[int]) -> list[int]:
    given = checks.reals("harmonics", harmonics).ravel()
    orders = sorted({checks.integer("a harmonic", n) for n in given})
    limits.require_at_most(
        "a harmonic", max(orders, default=0), _HIGHEST_HARMONIC, "give lower ones"
    )
    return orders


@dataclass(frozen=True)
class Medium:
    """A user's fluid as the derivation sees it: stated by its images, or else a bare matrix."""

    name: str
    stated: premise.Fluid | None
    values: dict[sp.Symbol, sp.Expr]
    matrix: sp.ImmutableMatrix | None = None

    @classmethod
    def of(cls, fluid: Fluid, bead_radius: sp.Expr | float | None = None) -> "Medium":
        runtime = green_of(checks.instance("fluid", fluid, Fluid))
        radius = exact("bead_radius", fluid.bead_radius if bead_radius is None else bead_radius)
        if radius.is_negative:
            raise InputError(f"bead_radius = {bead_radius} is negative; give zero or more")
        if isinstance(runtime, TensorGreen):
            if radius != 0:
                raise InputError(
                    f"{runtime.name!r} is a bare tensor and takes no bead_radius; leave it out"
                )
            return cls(runtime.name, None, {}, tensors.matrix_of(runtime.formula))
        stated = every_fluid()[runtime.name]
        numbers = (exact("a parameter", value) for value in runtime.own_parameters)
        values = dict(zip(stated.parameters, numbers, strict=True)) | {premise.bead_radius: radius}
        stated = stated.between(premise.bead_radius, premise.bead_radius) if radius != 0 else stated
        return cls(runtime.name, stated, {sp.Symbol(s.name): v for s, v in values.items()})

    def images(self, user: str) -> premise.Fluid:
        """The fluid as stated by its images. `user` is named if it has none."""
        if self.stated is None:
            raise InputError(
                f"{user} needs the images of the fluid, and {self.name!r} was given as a bare "
                "tensor; use green, harmonic, wave or pair, or state it in a file of derive/fluids"
            )
        return self.stated

    def filled(self, expression: sp.Basic) -> sp.Basic:
        """`plain`, with this fluid's parameters put in."""
        return plain(expression).xreplace(self.values)
