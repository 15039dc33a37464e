"""Three kinds of number, from quick to exact, behind one interface."""

import decimal
import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from decimal import Decimal
from functools import cache
from threading import Lock
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from sympy.printing.pycode import MpmathPrinter

from ciliasym.derive.emit import expressions
from ciliasym.derive.rounding import double_double
from ciliasym.derive.rounding.double_double import DoubleDouble

# Those that SymPy's printer lacks.
_NAMES_IN_MPMATH = {"Ei": "ei", "elliptic_k": "ellipk", "conjugate": "conj"} | {
    name: name for name in ("erfi", "expint", "re", "im", "arg")
}
_ONE_AT_A_TIME = Lock()  # mpmath's functions raise the precision of their context as they work


class Special:
    """A function beyond arithmetic, such as exp(a) or besselk(1, a), in NumPy and in mpmath."""

    def __init__(self, variables: Sequence[sp.Symbol], formula: sp.Expr) -> None:
        function = expressions.function_of("special", variables, formula, "One function.")
        module = expressions.module_of([function])
        self.in_numpy = module.special
        # The round-offs by which it may err. SciPy's Bessel functions reach some hundreds.
        self.roughness = 1024 if re.search("scipy|twins", module.source) else 8
        names = {name: f"mpmath.{twin}" for name, twin in _NAMES_IN_MPMATH.items()}
        text = MpmathPrinter({"user_functions": names}).doprint(formula)
        # lambdify would tie it to the one context whose precision all threads share.
        self._in_context = eval(f"lambda mpmath, {', '.join(map(str, variables))}: {text}")

    def __call__(self, context: Any, *numbers: Any) -> Any:
        """The value in a context of mpmath, or NaN if it is not real."""
        try:
            with _ONE_AT_A_TIME:
                value = context.convert(self._in_context(context, *numbers))
        except (ArithmeticError, TypeError, ValueError, mpmath.libmp.NoConvergence):
            return context.nan
        return context.nan if value.imag else value.real


class Floats:
    """Arrays in double precision.

    Errors are reckoned in *rough* numbers, which need few digits but must have the same range.
    """

    epsilon: Any = 2.0**-53
    rough_epsilon: Any = 2.0**-53
    tiny: Any = 1e-305  # what underflow may hide
    infinity: Any = np.inf

    def in_use(self) -> AbstractContextManager[Any]:
        return np.errstate(all="ignore")

    def given(self, floats: Any) -> Any:
        return floats

    def constant(self, number: sp.Expr) -> Any:
        return np.float64(number)

    def rough(self, value: Any) -> Any:
        return value

    def inverse(self, value: Any) -> Any:
        return 1 / value

    def sqrt(self, value: Any) -> Any:
        return np.sqrt(value)

    def where(self, condition: Any, first: Any, second: Any) -> Any:
        return np.where(condition, first, second)

    def special(self, function: Special, values: Sequence[Any]) -> tuple[Any, Any]:
        """The function's value, and the error that computing it adds."""
        value = self.roughly(function, values)
        return value, function.roughness * self.epsilon * abs(value)

    def roughly(self, function: Special, values: Sequence[Any]) -> Any:
        return function.in_numpy(*values)


class DoubleDoubles(Floats):
    """Arrays with twice the digits."""

    epsilon = double_double.EPSILON

    def given(self, floats: Any) -> Any:
        return DoubleDouble(floats)

    def constant(self, number: sp.Expr) -> Any:
        exact = number.evalf(40)
        return DoubleDouble(np.float64(exact), np.float64(exact - float(exact)))

    def rough(self, value: Any) -> Any:
        return value.high

    def inverse(self, value: Any) -> Any:
        return value.inverse()

    def sqrt(self, value: Any) -> Any:
        return value.sqrt() if isinstance(value, DoubleDouble) else np.sqrt(value)

    def where(self, condition: Any, first: Any, second: Any) -> Any:
        if not isinstance(first, DoubleDouble):
            return np.where(condition, first, second)
        high = np.where(condition, first.high, second.high)
        return DoubleDouble(high, np.where(condition, first.low, second.low))

    def special(self, function: Special, values: Sequence[Any]) -> tuple[Any, Any]:
        if len(values) == 1:
            return double_double.applied(function, *values)
        value, error = FLOATS.special(function, [each.high for each in values])
        return DoubleDouble(value), error


class Decimals(Floats):
    """Arrays with any number of digits and next to no bound on the exponent.

    Their arithmetic is ten times as quick as mpmath's, which gives only the special functions.
    """

    infinity = Decimal("inf")

    def __init__(self, digits: int) -> None:
        self._context = decimal.Context(digits, None, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[])
        self._mp = mpmath.mp.clone()
        self._mp.dps = digits + 5
        self.epsilon = self.rough_epsilon = Decimal(f"1e{1 - digits}")
        self.tiny = Decimal(f"1e{-64 * digits}")

    def in_use(self) -> AbstractContextManager[Any]:
        return decimal.localcontext(self._context)

    def given(self, floats: Any) -> Any:
        return np.frompyfunc(Decimal, 1, 1)(floats)

    def constant(self, number: sp.Expr) -> Any:
        return Decimal(str(number.evalf(self._mp.dps)))

    def roughly(self, function: Special, values: Sequence[Any]) -> Any:
        def at(*numbers: Decimal) -> Decimal:
            if any(number.is_nan() for number in numbers):
                return Decimal("nan")
            texts = (str(number).replace("Infinity", "inf") for number in numbers)
            return self._context.create_decimal(str(function(self._mp, *map(self._mp.mpf, texts))))

        return np.frompyfunc(at, len(values), 1)(*values)


FLOATS, DOUBLE_DOUBLES = Floats(), DoubleDoubles()
special = cache(Special)
