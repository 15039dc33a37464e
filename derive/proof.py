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
