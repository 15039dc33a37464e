"""A user's numbers as SymPy's: exact where that is short, and otherwise floating."""

import math
from fractions import Fraction

import sympy as sp

from ciliasym._base import checks

# Longer fractions put integers beyond 64 bits under square roots, which NumPy refuses.
_LARGEST_TERM = 10_000
_ROUND_OFF = 1e-14


def exact(name: str, value: object) -> sp.Expr:
    """An expression as it is, and a number as the fraction that it prints as, if that is short."""
    if isinstance(value, sp.Expr):
        return value
    digits = repr(checks.real(name, value))
    fraction = sp.Rational(digits)
    return fraction if max(abs(fraction.p), fraction.q) <= _LARGEST_TERM else sp.Float(digits)


def recognised(value: float, units: tuple[sp.Expr, ...]) -> sp.Expr:
    """A short fraction of one of `units`, if a computed `value` is that within round-off."""
    for unit in units:
        fraction = Fraction(value / float(unit)).limit_denominator(_LARGEST_TERM)
        close = math.isclose(fraction * float(unit), value, rel_tol=_ROUND_OFF)
        if close and abs(fraction.numerator) <= _LARGEST_TERM:
            return sp.Rational(fraction) * unit
    return sp.Float(repr(float(value)))
