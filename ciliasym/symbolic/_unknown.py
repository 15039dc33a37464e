"""An unknown function whose name a numerical library has given to a function of its own."""

from functools import cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ciliasym._base.errors import InputError


class _Unknown(AppliedUndef):
    """It becomes code only if the user says what it is. `lambdify` would look its name up."""

    def __new__(cls, *arguments: sp.Expr, **options: Any) -> Any:
        # Past SymPy's cache, which could answer with the plain function that equals this one.
        applied = sp.Expr.__new__(cls, *map(sp.sympify, arguments))
        applied.nargs = sp.S.Naturals0
        return applied

    def _pythoncode(self, printer: Any) -> str:
        if self.name not in printer._settings["user_functions"]:
            raise InputError(
                f"{self} has no formula yet; put one in with subs or replace, or pass "
                f"modules=[{{{self.name!r}: function}}, 'numpy'] to lambdify"
            )
        return f"{self.name}({', '.join(map(printer._print, self.args))})"

    _numpycode = _mpmathcode = _cmathcode = _lambdacode = _pythoncode
    _cupycode = _jaxcode = _pythoncode

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return _applied, (self.name, *self.args)


@cache
def unknown_function(name: str) -> Any:
    """A function that equals `sympy.Function(name)`."""
    return sp.Function(name, bases=(_Unknown,))


def _applied(name: str, *arguments: sp.Expr) -> sp.Expr:
    return unknown_function(name)(*arguments)
