"""Print SymPy expressions as NumPy source."""

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

# A quotient's denominator, with 1 in place of 0: for terms whose numerator vanishes there too.
nonzero = sp.Function("nonzero")

SPECIAL = ("erf", "erfc", "erfcx", "exprel")
_NUMPY = {
    "Abs": "abs",
    "conjugate": "conj",
    "re": "real",
    "im": "imag",
    **{name: name for name in ("cos", "sin", "exp", "hypot", "inner", "polyval", "sign")},
    **{name: name for name in ("sum", "vstack", "zeros_like")},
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
        if name in _NUMPY:
            return f"np.{_NUMPY[name]}({arguments})"
        if name in SPECIAL or isinstance(applied, AppliedUndef):
            return f"{name}({arguments})"
        raise NotImplementedError(f"No NumPy name is known for {name}. Add one in {__name__}.")

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if abs(power.exp) == sp.S.Half:
            return f"{'1/' if power.exp < 0 else ''}np.sqrt({self._print(power.base)})"
        return str(super()._print_Pow(power, rational))

    def _print_Max(self, applied: sp.Max) -> str:
        first, second = applied.args
        return f"np.maximum({self._print(first)}, {self._print(second)})"

    def _print_Min(self, applied: sp.Min) -> str:
        first, second = applied.args
        return f"np.minimum({self._print(first)}, {self._print(second)})"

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
