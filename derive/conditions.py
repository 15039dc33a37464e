"""The premise of a fluid that is stated by the conditions on a flat floor and ceiling."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp

from ciliasym.derive.symbols import depth

# From the velocity and the stress σ·e_z at unit viscosity, to three expressions that vanish.
Condition = Callable[[sp.Matrix, sp.Matrix], Sequence[sp.Expr]]


@dataclass(frozen=True)
class Conditions:
    """A fluid above a `floor` at z = 0, and below a `ceiling` at z = depth if it has one.

    Beyond the ceiling may lie a second fluid without end, of relative `viscosity_above`. Its
    stress is taken off the one that the ceiling's condition sees. `statement` goes on the page.
    """

    name: str
    statement: str
    floor: Condition
    ceiling: Condition | None = None
    viscosity_above: sp.Expr = sp.S.Zero
    parameters: tuple[sp.Symbol, ...] = ()

    @property
    def arguments(self) -> tuple[sp.Symbol, ...]:
        """What this fluid's generated functions take last."""
        return (depth,) * bool(self.ceiling) + self.parameters


def no_slip(u: sp.Matrix, _stress: sp.Matrix) -> list[sp.Expr]:
    """The fluid is at rest."""
    return [u[0], u[1], u[2]]
