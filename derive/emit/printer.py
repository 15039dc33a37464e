"""Print SymPy expressions as NumPy source.

At real arguments each function gives SymPy's value, or NaN where that is not real. twins.py has
those that differ from SymPy's at complex arguments.
"""

from functools import reduce

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

# A quotient's denominator, with 1 in place of 0: for terms whose numerator vanishes there too.
nonzero = sp.Function("nonzero")

# Bessel functions of any order, and the faster ones for the orders 0 and 1.
_BESSEL = {f"bessel{kind}": (f"{kind}v", f"{kind}0", f"{kind}1") for kind in "jyik"}
_SCIPY = {
    **{name: name for name in ("erf", "erfc", "erfi", "erfcx", "exprel", "gamma", "loggamma")},
    "Ei": "expi",
    "expint": "expn",
    "elliptic_k": "ellipk",
}
SPECIAL = (*_SCIPY.values(), *(name for names in _BESSEL.values() for name in names))
_NUMPY = {
    "Abs": "abs",
    "conjugate": "conj",
    "re": "real",
    "im": "imag",
    **{name: name for name in ("cos", "sin", "exp", "hypot", "inner", "polyval", "sign")},
    **{name: name for name in ("sum", "vstack", "zeros_like", "log", "tan", "floor")},
    **{name: name for name in ("cosh", "sinh", "tanh")},
    **{f"a{name}": f"arc{name}" for name in ("cos", "sin", "tan", "cosh", "sinh", "tanh")},
    "arg": "angle",
    "ceiling": "ceil",
    "Heaviside": "heaviside",
}
_THROUGH = {
    "cot": lambda x: 1 / sp.tan(x),
    "sec": lambda x: 1 / sp.cos(x),
    "csc": lambda x: 1 / sp.sin(x),
    "coth": lambda x: 1 / sp.tanh(x),
    "sech": lambda x: 1 / sp.cosh(x),
    "csch": lambda x: 1 / sp.sinh(x),
    "sinc": lambda x: call("np.sinc", x / sp.pi),
    "acot": lambda x: sp.Piecewise((sp.pi / 2, sp.Eq(x, 0)), (call("np.arctan", 1 / x), True)),
    "asec": lambda x: call("np.arccos", 1 / x),
    "acsc": lambda x: call("np.arcsin", 1 / x),
    "acoth": lambda x: call("np.arctanh", 1 / x),
    "asech": lambda x: call("np.arccosh", 1 / x),
    "acsch": lambda x: call("np.arcsinh", 1 / x),
}


def call(name: str, *arguments: object) -> sp.Expr:
    """A call to a function of NumPy, of `support` or of a generated module."""
    return sp.Function(name)(*arguments)


def polynomial(coefficients: list[sp.Expr], variable: sp.Expr) -> sp.Expr:
    """A power series from its coefficients, lowest first, evaluated by Horner's rule."""
    return call("polyval", sp.Tuple(*reversed(coefficients)), variable)


class _NumPyPrinter(StrPrinter):
    def _print_Function(self, applied: sp.Function) -> str:
        name, arguments = applied.func.__name__, self.stringify(applied.args, ", ")
        if applied.func == nonzero:
            return f"np.where({arguments} == 0, 1.0, {arguments})"
        if name == "atan2":  # adding zero turns −0, which lies below the cut, into +0
            return "np.arctan2({} + 0.0, {})".format(*map(self._print, applied.args))
        if name == "expint" and not (applied.args[0].is_Integer and applied.args[0] >= 0):
            return f"twins.real_or_nan(twins.expint({arguments}))"  # expn would cut the order short
        if name in _NUMPY:
            return f"np.{_NUMPY[name]}({arguments})"
        if name in _BESSEL:
            order, argument = applied.args
            if order in (0, 1):
                return f"{_BESSEL[name][1 + int(order)]}({self._print(argument)})"
            return f"{_BESSEL[name][0]}({arguments})"
        if name in _SCIPY or isinstance(applied, AppliedUndef):
            return f"{_SCIPY.get(name, name)}({arguments})"
        if name in _THROUGH:
            return f"({self._print(_THROUGH[name](*applied.args))})"
        raise NotImplementedError(f"no NumPy name is known for {name}")

    _print_Heaviside = _print_Function

    def _print_Piecewise(self, pieces: sp.Piecewise) -> str:
        text = "np.nan"
        for value, condition in reversed(pieces.args):
            value = sp.Float(value) if value.is_Integer else value  # arrays of integers overflow
            choice = f"np.where({self._print(condition)}, {self._print(value)}, {text})"
            text = self._print(value) if condition is sp.true else choice
        return text

    def _print_Relational(self, relation: sp.Rel) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op} {self._print(relation.rhs)}"

    def _print_And(self, conditions: sp.And) -> str:
        return " & ".join(f"({self._print(each)})" for each in conditions.args)

    def _print_Or(self, conditions: sp.Or) -> str:
        return " | ".join(f"({self._print(each)})" for each in conditions.args)

    def _print_Not(self, condition: sp.Not) -> str:
        return f"np.logical_not({self._print(condition.args[0])})"

    def _print_ITE(self, choice: sp.ITE) -> str:
        return f"np.where({self.stringify(choice.args, ', ')})"

    def _print_Float(self, number: sp.Float) -> str:
        return repr(float(number))

    def _print_NumberSymbol(self, number: sp.Expr) -> str:
        return repr(float(number))

    _print_Exp1 = _print_EulerGamma = _print_GoldenRatio = _print_Catalan = _print_NumberSymbol
    _print_TribonacciConstant = _print_NumberSymbol

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if abs(power.exp) == sp.S.Half:
            return f"{'1/' if power.exp < 0 else ''}np.sqrt({self._print(power.base)})"
        return str(super()._print_Pow(power, rational))

    def _print_Max(self, applied: sp.Max) -> str:
        return reduce("np.maximum({}, {})".format, map(self._print, applied.args))

    def _print_Min(self, applied: sp.Min) -> str:
        return reduce("np.minimum({}, {})".format, map(self._print, applied.args))

    def _print_Mul(self, product: sp.Mul) -> str:
        # Constants go first and together, so that they cost one pass over an array.
        constant, rest = product.as_independent(*product.free_symbols, as_Add=False)
        if rest == 1 or constant.is_Integer or (constant.is_Rational and abs(constant.p) == 1):
            return str(super()._print_Mul(product))
        return "*".join(
            f"({self._print(factor)})" if factor.is_Add else self._print(factor)
            for factor in (constant, rest)
        )

    def _print_Pi(self, _: sp.Expr) -> str:
        return "np.pi"

    def _print_ImaginaryUnit(self, _: sp.Expr) -> str:
        return "1j"


def source(expression: sp.Basic) -> str:
    """NumPy source for an expression."""
    return str(_NumPyPrinter().doprint(expression))
