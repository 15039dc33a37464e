"""A Green's function that a user gives as a bare matrix, with no images to derive from."""

from types import ModuleType
from typing import Any

import sympy as sp

from ciliasym.derive.algebra import multiplied_out
from ciliasym.derive.code.real_space import PLACE, any_tensor_functions
from ciliasym.derive.emit import expressions
from ciliasym.derive.rounding.guard import Guard

_PLAIN = x, y, z, z0 = tuple(sp.Symbol(symbol.name) for symbol in PLACE)


def formula_of(tensor: Any) -> str:
    """The matrix as text, which is cheap to compare and to pickle. ValueError says why not."""
    try:
        matrix = sp.ImmutableMatrix(
            [[sp.sympify(e, strict=True) for e in r] for r in _rows(tensor)]
        )
    except (TypeError, ValueError):
        raise ValueError("it is not a matrix of SymPy expressions; give a sympy.Matrix") from None
    if matrix.shape != (3, 3):
        raise ValueError(f"it is {matrix.rows} × {matrix.cols}; give a 3 × 3 matrix")
    if matrix.has(sp.I):
        raise ValueError("it is complex; give the flow in real space")
    matrix = matrix.doit()
    return str(sp.srepr(matrix.xreplace({s: sp.Symbol(s.name) for s in matrix.free_symbols})))


def _rows(tensor: Any) -> Any:
    return tensor.tolist() if hasattr(tensor, "tolist") else tensor


def matrix_of(formula: str) -> sp.ImmutableMatrix:
    """The inverse of `formula_of`."""
    return sp.sympify(formula, {"ExprCondPair": sp.functions.elementary.piecewise.ExprCondPair})


def knows_height(formula: str) -> bool:
    """Whether the tensor changes when the target and the source rise together."""
    raised = matrix_of(formula).xreplace({z: z + z0})
    return bool(raised.replace(lambda part: part.is_Add, multiplied_out).has(z0))


def module_of(formula: str) -> ModuleType:
    """The functions that a fluid's green.py has, as far as they need no images."""
    tensor = expressions.function_of("tensor", _PLAIN, matrix_of(formula), "G, (..., 3, 3).")
    if sp.Tuple(tensor.result, *(value for _, value in tensor.steps)).has(sp.I):
        raise ValueError("it is complex; give the flow in real space")
    module = expressions.module_of(any_tensor_functions(tensor))
    vars(module)["is_arithmetic"] = expressions.is_arithmetic(tensor)
    return module


def guard_of(formula: str, bounded: bool) -> Guard:
    """What stands in for those functions where they would lose digits."""
    return Guard(_PLAIN, matrix_of(formula).applyfunc(expressions.worked_out), bounded)
