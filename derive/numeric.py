"""Expressions as mpmath numbers at seeded random points. No algebra is done here."""

import random
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import mpmath
import sympy as sp

Definitions = Mapping[sp.Symbol, sp.Expr]
Verdict = Literal["zero", "nonzero", "undefined"]

_DIGITS = (30, 60, 120)  # each is tried against its double, until one decides


def _sum(*terms: Any) -> Any:
    """Zero if no more than the terms' rounding is left, which need not shrink with more digits."""
    total = mpmath.fsum(terms)
    return mpmath.mpf(0) if abs(total) < 1000 * mpmath.eps * max(map(abs, terms)) else total


_FUNCTIONS: dict[type, Callable[..., Any]] = {
    sp.Add: _sum,
    sp.Mul: lambda *factors: mpmath.fprod(factors),
    sp.Pow: mpmath.power,
    sp.Abs: abs,
    sp.conjugate: mpmath.conj,
    **{
        getattr(sp, name): getattr(mpmath, name)
        for name in ("exp", "cos", "sin", "cosh", "sinh", "erf", "erfc", "re", "im", "sign")
    },
}


class RandomPoint:
    """A value for every symbol, within its assumptions, and for every function that SymPy lacks.

    A symbol in `where` takes the value of its definition.
    """

    def __init__(self, seed: int, where: Definitions) -> None:
        self._chance, self._where = random.Random(seed), where
        self._drawn: dict[Any, complex] = {}
        self._known: dict[int, dict[sp.Basic, Any]] = {}

    def verdict(self, expression: sp.Expr) -> Verdict:
        """With more digits a true zero shrinks, and any other value stays, however small it is."""
        verdicts = (self._verdict_at(digits, expression) for digits in _DIGITS)
        return next((verdict for verdict in verdicts if verdict != "undefined"), "undefined")

    def _verdict_at(self, digits: int, expression: sp.Expr) -> Verdict:
        try:
            with mpmath.workdps(digits):
                coarse = self.value(expression)
            with mpmath.workdps(2 * digits):
                fine = self.value(expression)
        except ZeroDivisionError:
            return "undefined"
        if not mpmath.isfinite(coarse) or not mpmath.isfinite(fine):
            return "undefined"
        if abs(fine) <= 1e-10 * (abs(coarse) or 10.0**-digits):
            return "zero"
        return "nonzero" if abs(fine - coarse) < 1e-6 * abs(fine) else "undefined"

    def value(self, expression: sp.Expr) -> Any:
        """At mpmath's working precision."""
        known = self._known.setdefault(mpmath.mp.prec, {})
        if expression not in known:
            known[expression] = self._evaluated(expression)
        return known[expression]

    def _evaluated(self, node: sp.Expr) -> Any:
        if node in self._where:
            return self.value(self._where[node])
        if node.is_Rational:
            return mpmath.mpf(node.p) / node.q
        if node.is_Symbol:
            return self._drawn_for(node, node)
        if isinstance(node, sp.Function) and node.func is not vars(sp).get(node.func.__name__):
            # F(n) and F(3) must agree where n is 3.
            return self._drawn_for(node, (node.func, *(complex(self.value(a)) for a in node.args)))
        if node.func in _FUNCTIONS:
            return _FUNCTIONS[node.func](*map(self.value, node.args))
        # SymPy hands any other function to mpmath.
        values = {s: sp.sympify(self.value(s)) for s in sorted(node.free_symbols, key=str)}
        parts = node.doit().xreplace(values).evalf(mpmath.mp.dps).as_real_imag()
        return (
            mpmath.mpc(*parts)
            if all(part.is_Number and part.is_finite for part in parts)
            else mpmath.nan
        )

    def _drawn_for(self, unknown: sp.Expr, key: Any) -> Any:
        if key not in self._drawn:
            self._drawn[key] = self._draw(unknown)
        return mpmath.mpmathify(self._drawn[key])

    def _draw(self, unknown: sp.Expr) -> complex:
        chance = self._chance
        size = chance.randint(5, 500) if unknown.is_integer else chance.uniform(0.4, 1.6)
        if unknown.is_nonnegative or unknown.is_nonpositive:
            return size if unknown.is_nonnegative else -size
        real = chance.choice([-size, size])
        return real if unknown.is_real else complex(real, chance.uniform(-1, 1))


def function_of(arguments: Sequence[sp.Symbol], expression: Any) -> Callable[..., Any]:
    """An expression or a Matrix, as a function of mpmath numbers."""
    return sp.lambdify(arguments, expression, "mpmath", dummify=True, docstring_limit=0)
