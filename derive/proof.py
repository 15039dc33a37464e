"""Exact checks. A claim that does not hold stops the derivation."""

from typing import Any

import sympy as sp


class ProofError(Exception):
    """A claim of the derivation is false."""


def prove(claim: str, *residuals: Any) -> str:
    """Return `claim` if every residual (an expression or a Matrix) is identically zero."""
    for residual in residuals:
        for entry in residual if isinstance(residual, sp.MatrixBase) else [residual]:
            left = sp.expand(entry)
            if left != 0 and sp.expand(sp.numer(sp.together(left))) != 0:
                raise ProofError(f"Could not prove: {claim} This is left over: {left}")
    return claim


def on_circle(expression: sp.Expr, *pairs: tuple[sp.Expr, sp.Expr]) -> sp.Expr:
    """A polynomial's normal form, given that u² + v² = 1 for each pair: v² is eliminated."""
    expression = sp.expand(expression)
    for u, v in pairs:
        expression = sp.expand(
            expression.replace(
                lambda e, v=v: e.is_Pow and e.base == v and e.exp > 1,
                lambda e, u=u, v=v: (1 - u**2) ** (e.exp // 2) * v ** (e.exp % 2),
            )
        )
    return expression
