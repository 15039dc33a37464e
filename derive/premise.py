"""What must be said about a fluid, so that all else can be derived."""

import dataclasses
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp

from ciliasym.derive.errors import ProofError
from ciliasym.derive.symbols import (
    DIRECT,
    GRADIENT,
    IMAGE,
    STRENGTHS,
    Parameter,
    bead_radius,
    x,
    y,
    z,
    z0,
)

__all__ = ["STRENGTHS", "Fluid", "require_usable"]

_VARIABLES = (z, z0, *GRADIENT, *IMAGE.potentials)
# A premise is written in these, so it could not tell one of them from a parameter.
_VOCABULARY = {x, y, *_VARIABLES, *DIRECT.potentials, *STRENGTHS}
# `Fluid.named` and stored files give these beside the parameters.
_KEYWORDS = ("name", "kind", "bead_radius", "fingerprint")


def require_usable(fluid: str, parameters: Sequence[sp.Symbol]) -> None:
    """Refuse a parameter that could be mistaken for something else."""
    names = [str(parameter) for parameter in parameters]
    for name, parameter in zip(names, parameters, strict=True):
        if type(parameter) not in (sp.Symbol, Parameter) or not name.isidentifier():
            problem = "is not a Symbol with a name of letters, digits and underscores"
        elif names.count(name) > 1 or name in _KEYWORDS or parameter in _VOCABULARY:
            problem = "has a name that already means something else"
        else:
            continue
        raise ProofError(f"The parameter {name} of {fluid} {problem}; rename it.")


@dataclass(frozen=True)
class Fluid:
    """A fluid, as the images that it adds to the Stokeslet and the conditions that fix them.

    `images` is 8π times a 3 × 3 operator (see `operators`), linear in the unknown `STRENGTHS`.
    It is a polynomial in the derivatives and the heights, times the image's potentials.
    `conditions` maps the flow of a point force, an operator with rows by velocity component, to
    what must vanish at z = 0; a fluid with no boundary has none. Both may hold any function of
    the `parameters`. `ansatz` (LaTeX) and `statement` go on the page.
    """

    name: str
    statement: str
    images: sp.ImmutableMatrix = sp.ImmutableMatrix.zeros(3)  # noqa: RUF009
    ansatz: str = ""
    conditions: Callable[[sp.Matrix], sp.Matrix] | None = None
    parameters: tuple[sp.Symbol, ...] = ()
    radii: tuple[sp.Symbol, ...] = ()  # of the beads at the target and the source, if not points

    @property
    def bounded(self) -> bool:
        """Whether the fluid ends at z = 0."""
        return self.conditions is not None

    @property
    def arguments(self) -> tuple[sp.Symbol, ...]:
        """What this fluid's generated functions take last."""
        return (*dict.fromkeys(self.radii), *self.stand_ins.values())

    @property
    def stand_ins(self) -> dict[sp.Symbol, Parameter]:
        """What the derivation writes in place of each parameter."""
        return {symbol: Parameter(symbol.name, **symbol.assumptions0) for symbol in self.parameters}

    def images_operator(self) -> sp.ImmutableMatrix:
        """`images`, exact and in the stand-ins. ProofError if it is not of the stated form."""
        require_usable(self.name, self.parameters)
        if self.images.shape != (3, 3):
            raise ProofError(f"The images of {self.name} must be a 3 × 3 matrix.")
        images = self._translated(self.images, {*_VARIABLES, *STRENGTHS})
        for entry in images:
            if not entry.is_polynomial(*_VARIABLES):
                raise ProofError(
                    f"The images of {self.name} must be a polynomial in z, z0, the derivatives and "
                    "the potentials. For any other flow, use Fluid.from_conditions or from_tensor."
                )
        return images

    def residuals(self, flow: sp.Matrix) -> sp.Matrix:
        """What `conditions` makes of a flow, exact and in the stand-ins."""
        assert self.conditions is not None
        known = {x, y, *_VARIABLES, *flow.free_symbols}
        return self._translated(sp.Matrix(self.conditions(flow)), known)

    def _translated(self, matrix: sp.Matrix, known: set[sp.Symbol]) -> sp.ImmutableMatrix:
        matrix = sp.ImmutableMatrix(matrix).xreplace(self.stand_ins)
        if stray := sorted(map(str, matrix.free_symbols - known - {*self.stand_ins.values()})):
            raise ProofError(
                f"{self.name} holds {', '.join(stray)}, which must be among its parameters. Take "
                "the heights, derivatives and the image's potentials from `operators`."
            )
        return matrix.xreplace({f: sp.nsimplify(f, rational=True) for f in matrix.atoms(sp.Float)})

    @property
    def package(self) -> str:
        """Where its generated modules go."""
        stem = re.sub(r"(?<=.)(?=[A-Z])", "_", self.name).lower()
        return f"fluids.{stem}{'_beads' * bool(self.radii)}"

    def between(self, *radii: sp.Symbol) -> "Fluid":
        """The same fluid between beads of two radii, or with none given, between points."""
        return dataclasses.replace(self, radii=radii)

    @property
    def with_like_beads(self) -> "Fluid":
        """With one radius for both beads, where they are not points."""
        return self.between(bead_radius, bead_radius) if self.radii else self
