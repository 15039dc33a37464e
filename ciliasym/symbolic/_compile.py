"""Turn an expression into a fast NumPy function."""

import inspect
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from ciliasym._base import checks
from ciliasym._base.errors import InputError, warn
from ciliasym.derive.emit import expressions, twins
from ciliasym.derive.emit.support import inexact

Formula: TypeAlias = sp.Expr | sp.MatrixBase | Sequence[sp.Expr]


def _symbols(arguments: object) -> list[sp.Symbol]:
    if isinstance(arguments, str):
        arguments = arguments.replace(",", " ").split()
    listed = list(arguments) if isinstance(arguments, Sequence | sp.Tuple) else [arguments]
    if not listed or not all(isinstance(each, str | sp.Symbol) for each in listed):
        raise InputError(
            f"arguments = {checks.shown(arguments)} are not symbols; list symbols or names"
        )
    return [sp.Symbol(each) if isinstance(each, str) else each for each in listed]


def _formula(expression: object) -> Formula:
    """`expression`, checked, with plain numbers made into SymPy's."""

    def one(entry: object) -> sp.Expr:
        value = (
            sp.sympify(entry, strict=True) if isinstance(entry, int | float | complex) else entry
        )
        if not isinstance(value, sp.Expr) or value.is_Matrix:
            raise InputError(
                f"expression holds {checks.shown(entry)}; give a SymPy expression, a Matrix, or a "
                "flat list or tuple of expressions"
            )
        return value

    if isinstance(expression, tuple):
        return tuple(map(one, expression))
    if isinstance(expression, list):
        return list(map(one, expression))
    return expression if isinstance(expression, sp.MatrixBase) else one(expression)


class NumpyFunction:
    """What `to_numpy` gives. It takes its arguments by the names that the user gave them."""

    def __init__(self, names: tuple[str, ...], formula: Formula) -> None:
        self._names, self._formula = names, formula
        module = self._module(real=True)
        self.source: str = module.source
        self.__name__ = "formula"
        self._of_reals = module.formula

    def __call__(self, /, *arguments: Any, **named: Any) -> Any:
        rest = self._names[len(arguments) :]
        if len(arguments) > len(self._names) or named.keys() != set(rest):
            given = [*self._names[: len(arguments)], *named]
            raise TypeError(
                f"the function takes {', '.join(self._names)}, and was given "
                f"{len(arguments) + len(named)}: {', '.join(given)}; give each once"
            )
        arrays = [inexact(each) for each in (*arguments, *map(named.get, rest))]
        real = all(each.dtype.kind == "f" for each in arrays)
        # The branch that a condition drops may well overflow, so only the result is judged.
        with np.errstate(all="ignore"):
            try:
                result = (self._of_reals if real else self._of_any)(*arrays)
            except twins.NotRealError as error:
                raise InputError(f"{error}; take re() or Abs() of it first") from None
        parts = result if isinstance(result, tuple) else (result,)
        if not all(np.isfinite(part).all() for part in parts):
            advice = "; if its value is complex there, give complex arguments" * real
            warn(f"the expression is not finite at some of these points{advice}", RuntimeWarning)
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return NumpyFunction, (self._names, self._formula)

    def __repr__(self) -> str:
        return f"<function of {', '.join(self._names)}, from to_numpy>"

    @property
    def __signature__(self) -> inspect.Signature:
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        try:
            return inspect.Signature([inspect.Parameter(name, kind) for name in self._names])
        except ValueError:  # such as "lambda"
            return inspect.signature(self.__call__)

    @cached_property
    def _of_any(self) -> Any:
        return self._module(real=False).formula

    def _module(self, real: bool) -> Any:
        symbols, doc = [*map(sp.Symbol, self._names)], "A SymPy expression."
        function = expressions.function_of("formula", symbols, self._formula, doc, real)
        return expressions.module_of([function])


def to_numpy(arguments: str | Sequence[sp.Symbol | str], expression: Formula) -> Callable[..., Any]:
    """A fast NumPy function, generated as the package's own formulas are.

    Repeated parts are computed once, whole and half powers become products, and large arrays pass
    through in blocks that stay in the processor's cache. The result has the broadcast shape of all
    arguments, even where the expression is constant.

    The formula is evaluated as it is written, so one that cancels loses digits. Real arguments are
    worked in real numbers: a root of a negative one gives NaN and a warning. Complex arguments give
    SymPy's value, on a branch cut too.

    Parameters
    ----------
    arguments : sequence of sympy.Symbol or str, or str
        The function's arguments, in order, such as "p psi". They are matched by name.
    expression : sympy.Expr, tuple, list or sympy.Matrix
        It may hold exp, log, the circular and hyperbolic functions and their inverses, Bessel and
        error functions, gamma, loggamma, Ei, expint, elliptic_k, Abs, sign, floor, ceiling, Min,
        Max, Heaviside and Piecewise.

    Returns
    -------
    callable
        It gives an array for an expression, and a tuple of arrays for a tuple. A list adds one
        last axis, and a Matrix two. It takes arguments by position or by name, and can be
        pickled. Its attribute `source` is the text of a module that defines it for real arguments.

    Raises
    ------
    InputError
        If the expression holds a symbol that is no argument, or a function that NumPy lacks.

    Examples
    --------
    >>> g3 = cs.symbolic.to_numpy("p psi chi", cs.symbolic.kernels().g3)
    >>> print(g3([0.5, 1.0], 0, 0).round(4))
    [1.4715 1.0827]
    """
    symbols, formula = _symbols(arguments), _formula(expression)
    try:
        return NumpyFunction(tuple(symbol.name for symbol in symbols), formula)
    except ValueError as error:
        raise InputError(f"the expression cannot become a function: {error}") from None
