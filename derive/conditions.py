"""The premise of a fluid that is stated by the conditions on a flat floor and ceiling."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from keyword import iskeyword

import sympy as sp

from ciliasym.derive import symbols
from ciliasym.derive.errors import ProofError
from ciliasym.derive.premise import require_usable
from ciliasym.derive.symbols import cx, cy, depth

# From the velocity and the stress σ·e_z at unit viscosity, to three expressions that vanish.
Condition = Callable[[sp.Matrix, sp.Matrix], Sequence[sp.Expr]]
UNKNOWNS = sp.ImmutableMatrix(sp.symbols("u:3 stress:3", cls=sp.Dummy, real=True))
# A fluid's own symbols go into formulas and code as they are, so they must differ from these.
_TAKEN = {each.name for each in vars(symbols).values() if isinstance(each, sp.Symbol)}
_TAKEN = (_TAKEN | {"ends", "np"}) - {"viscosity_ratio"}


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

    @property
    def is_isotropic(self) -> bool:
        """Whether the conditions are the same in every direction along them, and in a mirror."""
        if cx in self.parameters:
            return False
        changes = [sp.diag(each, each) for each in (sp.rot_axis3(sp.pi / 2), sp.diag(1, -1, 1))]
        given = map(rows_of, filter(None, (self.floor, self.ceiling)))
        return all(rows.col_join(rows * each).rank() <= 3 for rows in given for each in changes)

    def seen_along_q(self) -> "Conditions":
        """In axes whose x is along q. If that matters, (cx, cy) join the parameters.

        ProofError if a parameter could be mistaken for something else.
        """
        require_usable(self.name, self.parameters)
        for name in map(str, self.parameters):
            if name in _TAKEN or iskeyword(name):
                raise ProofError(
                    f"The parameter {name} of {self.name} has a name that already means something "
                    "else; rename it."
                )
        if self.is_isotropic:
            return self
        turn = sp.Matrix([[cx, -cy, 0], [cy, cx, 0], [0, 0, 1]])

        def turned(condition: Condition) -> Condition:
            return lambda u, stress: condition(turn * u, turn * stress)

        ceiling, parameters = self.ceiling and turned(self.ceiling), (*self.parameters, cx, cy)
        return replace(self, floor=turned(self.floor), ceiling=ceiling, parameters=parameters)


def rows_of(condition: Condition) -> sp.Matrix:
    """The matrix that takes the velocity and the stress to what must vanish."""
    return sp.Matrix(list(condition(UNKNOWNS[:3, :], UNKNOWNS[3:, :]))).jacobian(UNKNOWNS)


def no_slip(u: sp.Matrix, _stress: sp.Matrix) -> list[sp.Expr]:
    """The fluid is at rest."""
    return [u[0], u[1], u[2]]
