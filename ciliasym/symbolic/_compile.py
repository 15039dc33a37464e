"""Turn an expression into a fast NumPy function."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import sympy as sp

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym.derive.emit import expressions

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


def to_numpy(arguments: str | Sequence[sp.Symbol | str], expression: Formula) -> Callable[..., Any]:
    """A fast NumPy function, generated as the package's own formulas are.

    Repeated parts are computed once, whole and half powers become products, and large arrays pass
    through in blocks that stay in the processor's cache. The result has the broadcast shape of all
    arguments, even where the expression is constant.

    Parameters
    ----------
    arguments : sequence of sympy.Symbol or str, or str
        The function's arguments, in order, such as "p psi". They are matched by name.
    expression : sympy.Expr, tuple, list or sympy.Matrix
        It may hold exp, log, the circular and hyperbolic functions and their inverses, Bessel and
        error functions, gamma, Abs, sign, Min, Max and Piecewise.

    Returns
    -------
    callable
        It gives an array for an expression, and a tuple of arrays for a tuple. A list adds one
        last axis, and a Matrix two. Its attribute `source` is the text of a module that defines it.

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
        function = expressions.function_of("formula", symbols, formula, "A SymPy expression.")
        module = expressions.module_of([function])
    except ValueError as error:
        raise InputError(f"the expression cannot become a function: {error}") from None
    module.formula.source = module.source
    return module.formula
