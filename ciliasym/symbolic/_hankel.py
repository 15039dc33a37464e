"""An integral over the wavenumber that SymPy can turn into a number.

Between two boundaries the integrand is a ratio of terms that all but cancel as q → 0. Floating
point fails there, and so does any precision once a rounded number has entered the formula. So this
integral takes numbers in as fractions, and evaluates its integrand to many digits.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from scipy import integrate, special

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError

_Q = sp.Symbol("q")
_DIGITS = 60
_AIM, _TOLERANCE = 1e-12, 1e-9  # as shares of the largest value of q times the integrand
_MOST_PIECES, _MOST_DOUBLINGS = 1000, 40


def _fractions(value: Any) -> Any:
    if not isinstance(value, sp.Basic):
        value = sp.sympify(value)
    return value.xreplace({each: sp.Rational(repr(float(each))) for each in value.atoms(sp.Float)})


class Hankel(sp.Integral):
    """An integral from 0 to ∞ of Bessel functions times a function that falls exponentially."""

    def _eval_subs(self, old: sp.Expr, new: sp.Expr) -> sp.Expr:
        return super()._eval_subs(old, _fractions(new))

    def _xreplace(self, rule: dict[Any, Any]) -> tuple[sp.Expr, bool]:
        if self in rule:
            return rule[self], True
        return super()._xreplace({old: _fractions(new) for old, new in rule.items()})

    def doit(self, **hints: Any) -> sp.Expr:
        """It has no closed form, and SymPy would search for one for hours."""
        return self

    def _eval_expand_basic(self, **hints: Any) -> sp.Expr:
        return self  # the terms of its integrand diverge one by one

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        if self.free_symbols:
            return None
        integrand = self.function.xreplace({self.variables[0]: _Q})
        return sp.Float(_value(integrand), precision=precision)

    def _pythoncode(self, printer: Any) -> str:
        """For `lambdify`. The formula goes as text, so that its fractions stay exact."""
        formula, symbols = _as_text(self)
        arguments = [repr(formula), *map(printer._print, symbols)]
        return f"{printer._module_format(f'{__name__}.evaluated_integral')}({', '.join(arguments)})"

    _numpycode = _mpmathcode = _pythoncode


@lru_cache(maxsize=256)
def _as_text(integral: Hankel) -> tuple[str, list[sp.Symbol]]:
    """The integrand in numbered arguments, and the symbols that those stand for."""
    symbols = sorted(integral.free_symbols, key=sp.default_sort_key)
    names = dict(zip(symbols, sp.symbols(f"argument:{len(symbols)}"), strict=True))
    integrand = integral.function.xreplace(names | {integral.variables[0]: _Q})
    return sp.srepr(integrand, order="none"), symbols


def evaluated_integral(formula: str, *arguments: Any) -> Reals | float:
    """The integral whose integrand is `formula`, at each of the broadcast `arguments`."""
    one = np.vectorize(lambda *numbers: _value_at(formula, *map(float, numbers)), otypes=[float])
    return one(*arguments)[()] if arguments else _value_at(formula)


_parsed = lru_cache(maxsize=256)(sp.sympify)


@lru_cache(maxsize=4096)
def _value_at(formula: str, *numbers: float) -> float:
    names = sp.symbols(f"argument:{len(numbers)}")
    return _value(
        _parsed(formula).xreplace(dict(zip(names, map(_fractions, numbers), strict=True)))
    )


def _in_many_digits(integrand: sp.Expr) -> Callable[[float], float]:
    # A Bessel function is a factor, so it needs no more digits than the result.
    quick = {"besselj": lambda n, t: special.jv(float(n), float(t))}
    function = sp.lambdify(_Q, integrand, [quick, "mpmath"], cse=True, docstring_limit=0)

    def at(wavenumber: float) -> float:
        with mpmath.workdps(_DIGITS):
            return float(function(mpmath.mpf(wavenumber)))

    return at


def _edges(function: Callable[[float], float], start: float) -> tuple[list[float], float]:
    """Wavenumbers that double until the integrand has died away, and the scale of the integral."""
    edges = [start * 2**n for n in range(_MOST_DOUBLINGS)]
    sizes: list[float] = []
    for edge in edges:
        sizes.append(abs(edge * function(edge)))
        if not np.isfinite(sizes[-1]):
            break
        # Two in a row, as one might be a zero of the Bessel function.
        if len(sizes) > 8 and max(sizes[-2:]) <= _AIM * max(sizes):
            return edges[: len(sizes) - 1], max(sizes)
    raise ConvergenceError(
        "an integral over the wavenumber diverges; put both heights between 0 and the depth"
    )


@lru_cache(maxsize=4096)
def _value(integrand: sp.Expr) -> float:
    lengths = [abs(float(each.exp / _Q)) for each in integrand.atoms(sp.exp) if each.has(_Q)]
    function = _in_many_digits(integrand)
    (*edges, top), scale = _edges(function, 1 / max(lengths, default=1))
    if not scale:
        return 0.0
    value, error, *_ = integrate.quad(
        function, 0, top, (), True, _AIM * scale, _AIM, _MOST_PIECES, points=edges[::2]
    )
    if not error <= _TOLERANCE * scale:
        raise ConvergenceError(
            "an integral over the wavenumber oscillates too fast, as it does between points that "
            "are hundreds of depths apart; use the fluid's own `tensor` there"
        )
    return float(value)
