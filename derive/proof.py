"""Checks by two routes, exact and numerical. A claim that fails either stops the derivation."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import mpmath
import sympy as sp

from ciliasym.derive.algebra import multiplied_out, on_circle
from ciliasym.derive.errors import ProofError
from ciliasym.derive.numeric import Definitions, RandomPoint

__all__ = ["ProofError", "confirm", "prove", "prove_nonzero"]

Circles = Sequence[tuple[sp.Expr, sp.Expr]]

_SEEDS = (0, 1, 2)  # one for each random point
_SPARE_DIGITS = 10


def prove(
    claim: str,
    *residuals: Any,
    circles: Circles = (),
    where: Definitions | None = None,
    normal_form: Callable[[sp.Expr], sp.Expr] | None = None,
) -> str:
    """Return `claim` if every residual (an expression or a Matrix) is identically zero.

    Give each as one side less the other, and leave the reducing to this function: mpmath evaluates
    it as given, so that a slip in the reduction cannot hide a false claim. Each pair in `circles`
    has u² + v² = 1, and `where` defines some symbols in terms of the others. The exact route puts
    those definitions in, or if there is a `normal_form`, applies that instead.
    """
    entries, where = _entries(claim, residuals), where or {}
    for entry in entries:
        reduced = normal_form(entry) if normal_form else entry.xreplace(where)
        if (left := _left_over(on_circle(reduced, *circles))) != 0:
            raise ProofError(f"Could not prove: {claim} This is left over: {str(left)[:300]}")
    for point in _points(circles, where):
        for entry in entries:
            if (verdict := point.verdict(entry)) != "zero":
                raise ProofError(f"Could not confirm: {claim} At a random point it is {verdict}.")
    return claim


def prove_nonzero(claim: str, value: Any, *, circles: Circles = ()) -> str:
    """Return `claim` if `value` is not zero at some point. Zero would make a comparison idle.

    Symbols count as independent of each other, but for the pairs in `circles`.
    """
    entries, points = _entries(claim, [value]), _points(circles, {})
    if not any(point.verdict(entry) == "nonzero" for point in points for entry in entries):
        raise ProofError(f"Could not prove: {claim} It vanishes, or has no value.")
    return claim


def confirm(claim: str, sides: Iterable[tuple[Any, Any]], digits: int = 20) -> str:
    """Return `claim` if each pair of numbers or mpmath matrices, of order one, agrees.

    This is for a claim whose residuals our own algebra had to build. `sides` should be a
    generator, so that it runs at the precision that is set here.
    """
    with mpmath.workdps(digits + _SPARE_DIGITS):
        errors = [mpmath.norm(a - b, 1) / max(1, mpmath.norm(a, 1)) for a, b in sides]
    if not errors:
        raise ProofError(f"Nothing was offered to confirm: {claim}")
    for error in errors:
        if not error < 10.0**-digits:
            raise ProofError(
                f"Could not confirm: {claim} At a random point it is off by {float(error):.3e}."
            )
    return claim


def _points(circles: Circles, where: Definitions) -> list[RandomPoint]:
    definitions = {symbol: sp.sympify(value) for symbol, value in where.items()}
    for u, v in circles:
        if u.is_Symbol:
            turn = sp.Dummy(real=True)
            definitions |= {u: sp.cos(2 * turn), v: sp.sin(2 * turn)}
    return [RandomPoint(seed, definitions) for seed in _SEEDS]


def _entries(claim: str, residuals: Iterable[Any]) -> list[sp.Expr]:
    entries = [
        sp.sympify(entry)
        for residual in residuals
        for entry in (residual if isinstance(residual, sp.MatrixBase) else [residual])
    ]
    if not entries:
        raise ProofError(f"Nothing was offered to prove: {claim}")
    if not all(isinstance(entry, sp.Expr) for entry in entries):
        raise ProofError(
            f"Could not prove: {claim} Give expressions or matrices that should vanish."
        )
    return entries


def _left_over(polynomial: sp.Expr) -> sp.Expr:
    """Zero, if the expression can be shown to be."""
    left = multiplied_out(polynomial)
    if left == 0 or (left := sp.expand(left)) == 0:
        return left
    return left if sp.expand(sp.numer(sp.together(left))) != 0 else sp.S.Zero
