"""Find the digits that a generated function loses, by running its own text again in mpmath.

This sees round-off, overflow and underflow. It cannot see a wrong formula or a short series.
"""

import ast
import inspect
import operator
import sys
from collections.abc import Callable
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

import mpmath
import numpy as np

from ciliasym.derive.emit import support
from ciliasym.derive.emit.support import Array

_DIGITS = 120
_SMALLEST = np.finfo(float).tiny / np.finfo(float).eps  # below this, floats thin out


def relative_error(function: Callable[..., Any], *arguments: Any, floor: float = 0.0) -> float:
    """The largest error of a generated function at one point, over its largest entry or `floor`.

    It is infinite if the function is not finite there.
    """
    with np.errstate(all="ignore"):
        found = _entries(function(*arguments)).astype(complex)
    if not np.isfinite(found).all():
        return np.inf
    exact = precise_entries(function, *arguments)
    return float(np.abs(found - exact).max() / max(np.abs(exact).max(), floor, _SMALLEST))


def precise_entries(function: Callable[..., Any], *arguments: Any) -> Array:
    """All that a generated function returns, in one flat complex array, free of round-off."""
    with mpmath.workdps(_DIGITS), np.errstate(all="ignore"):
        result = _in_mpmath(function)(*map(_elementwise(mpmath.mpmathify), arguments))
        return _entries(result).astype(complex)


def _entries(result: Any) -> Array:
    parts = result if isinstance(result, tuple) else (result,)
    return np.concatenate([np.ravel(part) for part in parts])


def _elementwise(function: Callable[..., Any], arity: int = 1) -> Any:
    def on_numbers(*numbers: Any) -> Any:
        try:
            return function(*map(mpmath.mpmathify, numbers))
        except ZeroDivisionError:  # as in a branch that `np.where` then drops
            return mpmath.nan

    return np.frompyfunc(on_numbers, arity, 1)


def _vector(entries: list[Any], *like: Any) -> Array:
    spread = np.broadcast_arrays(*(np.asarray(each, object) for each in (*entries, *like)))
    return np.stack(spread[: len(entries)], axis=-1)


def _remembered(formula: Callable[..., Array]) -> Callable[..., Array]:
    stored: dict[str, Array] = {}

    def recall(*arrays: Any) -> Array:
        if (key := repr([np.asarray(each).tolist() for each in arrays])) not in stored:
            stored[key] = formula(*arrays)
        return stored[key]

    return recall


_SAME_NAME = "sqrt exp expm1 log log1p cos sin tan cosh sinh tanh sign floor conj"
_NUMPY = {
    **{name: _elementwise(getattr(mpmath, name)) for name in _SAME_NAME.split()},
    **{
        f"arc{name}": _elementwise(getattr(mpmath, f"a{name}"))
        for name in ("cos", "sin", "tan", "cosh", "sinh", "tanh")
    },
    "arctan2": _elementwise(mpmath.atan2, 2),
    "hypot": _elementwise(mpmath.hypot, 2),
    "real": _elementwise(mpmath.re),
    "imag": _elementwise(mpmath.im),
    "pi": mpmath.pi,
}
# What stands in for the names that a generated module imports.
_STAND_INS = {
    "np": SimpleNamespace(**vars(np) | _NUMPY),
    **{name: _elementwise(getattr(mpmath, name)) for name in ("erf", "erfc", "erfi", "gamma")},
    "erfcx": _elementwise(lambda x: mpmath.exp(x * x) * mpmath.erfc(x)),
    "exprel": _elementwise(lambda x: mpmath.expm1(x) / x if x else mpmath.mpf(1)),
    "expi": _elementwise(mpmath.ei),
    **{f"{kind}v": _elementwise(getattr(mpmath, f"bessel{kind}"), 2) for kind in "jyik"},
    **{
        f"{kind}{order}": _elementwise(partial(getattr(mpmath, f"bessel{kind}"), order))
        for kind in "jyik"
        for order in (0, 1)
    },
    "pointwise": lambda points: lambda formula: formula,
    "remembered": _remembered,
    "vector": _vector,
    "matrix": lambda rows, *like: np.stack(
        np.broadcast_arrays(*(_vector(row, *like) for row in rows)), axis=-2
    ),
    "combined": operator.matmul,
    "_Div": _elementwise(operator.truediv, 2),
    "_Pow": _elementwise(operator.pow, 2),
}


class _ExactFractions(ast.NodeTransformer):
    """Python would round 1/3 before mpmath saw it."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Div | ast.Pow):
            return node
        name = ast.Name(f"_{type(node.op).__name__}", ast.Load())
        return ast.Call(name, [node.left, node.right], [])


@cache
def _in_mpmath(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function's twin, which calls the twins of other generated functions."""
    plain = inspect.unwrap(function)
    home = plain.__globals__
    # A module that was generated in memory carries its text.
    text = home.get("source") or inspect.getsource(sys.modules[plain.__module__])
    tree = _definitions(text)[plain.__name__]
    namespace = dict(_STAND_INS)
    for name in {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} & home.keys():
        value = home[name]
        if inspect.isfunction(value) and value is not function and not hasattr(support, name):
            value = _in_mpmath(value)
        namespace.setdefault(name, value)
    exec(compile(tree, "<in mpmath>", "exec"), namespace)
    return namespace[plain.__name__]


@cache
def _definitions(text: str) -> dict[str, ast.Module]:
    tree = ast.fix_missing_locations(_ExactFractions().visit(ast.parse(text)))
    return {f.name: ast.Module([f], []) for f in tree.body if isinstance(f, ast.FunctionDef)}
