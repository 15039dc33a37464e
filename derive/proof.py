"""Exact checks. A claim that does not hold stops the derivation."""

from typing import Any

import sympy as sp

from ciliasym.derive.algebra import multiplied_out
from ciliasym.derive.errors import ProofError


def prove(claim: str, *residuals: Any) -> str:
    """Return `claim` if every residual (an expression or a Matrix) is identically zero."""
    entries = [
        entry
        for residual in residuals
        for entry in (residual if isinstance(residual, sp.MatrixBase) else [residual])
    ]
    if not entries:
        raise ProofError(f"Nothing was offered to prove: {claim}")
    for entry in entries:
        left = multiplied_out(entry)
        if left != 0 and (left := sp.expand(left)) != 0 and sp.expand(sp.numer(sp.together(left))):
            raise ProofError(f"Could not prove: {claim} This is left over: {str(left)[:300]}")
    return claim


def prove_nonzero(claim: str, value: sp.Expr) -> str:
    """Return `claim` unless `value` is identically zero, which would make a comparison idle."""
    if sp.expand(value) == 0:
        raise ProofError(f"Could not prove: {claim} It vanishes.")
    return claim
