"""What must be said about a fluid, so that all else can be derived."""

import dataclasses
import re
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from ciliasym.derive.symbols import STRENGTHS, bead_radius

__all__ = ["STRENGTHS", "Fluid"]


@dataclass(frozen=True)
class Fluid:
    """A fluid, as the images that it adds to the Stokeslet and the conditions that fix them.

    `images` is 8π times a 3 × 3 operator (see `operators`), linear in the unknown `STRENGTHS`.
    `conditions` maps the flow of a point force, an operator with rows by velocity component, to
    what must vanish at z = 0; a fluid with no boundary has none. Both may hold `parameters`, in
    which the solution must be a polynomial. `ansatz` (LaTeX) and `statement` go on the page.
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
        return (*dict.fromkeys(self.radii), *self.parameters)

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
