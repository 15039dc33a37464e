"""A fluid that a user states by two functions, derived in the running process."""

from ast import literal_eval
from functools import lru_cache
from types import ModuleType
from typing import Any

import sympy as sp

from ciliasym.derive.claims.modes import fluid_claims, numerical_claim
from ciliasym.derive.code.modes import fluid_module
from ciliasym.derive.conditions import UNKNOWNS, Condition, Conditions
from ciliasym.derive.emit.expressions import loaded
from ciliasym.derive.emit.modules import module_source
from ciliasym.derive.errors import ProofError


class ConditionError(ValueError):
    """The conditions give no fluid. The text says why, and what to do."""


def text_of(floor: Any, ceiling: Any) -> str:
    """The conditions as text, which is the same however they are written, and cheap to pickle."""
    matrices = [_rows("floor", floor, 1)]
    if ceiling is not None:
        matrices.append(_rows("ceiling", ceiling, -1))
        if sp.Matrix.vstack(*matrices)[:, :3].rank() < 3:
            raise ConditionError(
                "nothing holds the fluid back, so the flow of a force has no bound; give the floor "
                "or the ceiling some friction"
            )
    return repr([[str(entry) for entry in matrix] for matrix in matrices])


def _rows(name: str, condition: Any, inward: int) -> sp.Matrix:
    """The matrix that takes the velocity and the stress to what must vanish, in echelon form."""
    try:
        given = condition(UNKNOWNS[:3, :], UNKNOWNS[3:, :])
        left = sp.Matrix([sp.sympify(each, strict=True) for each in given])
    except Exception as error:
        raise ConditionError(
            f"{name}(u, stress) fails with {type(error).__name__}: {error}; give a function that "
            "returns three expressions, such as lambda u, stress: [u[0], u[1], u[2]]"
        ) from None
    if left.shape != (3, 1) or not all(isinstance(each, sp.Expr) for each in left):
        raise ConditionError(f"the {name} must give a list of three expressions that vanish there")
    if loose := sorted(map(str, left.free_symbols - UNKNOWNS.free_symbols)):
        raise ConditionError(f"the {name} holds {', '.join(loose)}; give a number for each")
    rows = left.jacobian(UNKNOWNS)
    if not all(each.is_number and each.is_real for each in rows) or any(
        sp.expand(left - rows * UNKNOWNS)
    ):
        raise ConditionError(
            f"the {name} must be linear in u and stress, with real, finite coefficients and no "
            "constant term; a wall that moves adds a flow of its own, so leave that out"
        )
    rows = rows.applyfunc(lambda each: sp.Rational(each if each.is_Rational else repr(float(each))))
    if rows.rank() < 3:
        raise ConditionError(f"the three conditions on the {name} are not independent; give others")
    allowed = sp.Matrix.hstack(*rows.nullspace())
    if not (inward * allowed[:3, :].T * allowed[3:, :]).is_positive_semidefinite:
        raise ConditionError(
            f"the {name} would do work on the fluid, as with a negative slip length; the stress is "
            "σ·e_z, so slip is u[0] - b * stress[0] on the floor and u[0] + b * stress[0] on the "
            "ceiling"
        )
    return rows.rref(pivots=False)


def _condition(entries: list[str]) -> Condition:
    rows = sp.Matrix(3, 6, list(map(sp.Rational, entries)))
    return lambda u, stress: list(rows * u.col_join(stress))


@lru_cache(maxsize=64)
def premise_of(text: str) -> Conditions:
    """The inverse of `text_of`."""
    floor, *ceiling = map(_condition, literal_eval(text))
    return Conditions("Stated", "", floor, ceiling[0] if ceiling else None).seen_along_q()


def module_of(text: str) -> ModuleType:
    """Solve, prove, and generate the module that a file in fluids/ would get."""
    fluid = premise_of(text)
    try:
        fluid_claims(fluid)
        numerical_claim(fluid)
    except ProofError as error:
        raise ConditionError(str(error)) from None
    return loaded(module_source(fluid_module(fluid)))
