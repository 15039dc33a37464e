"""The phase φ̄, which advances uniformly for a lone cilium, as a series in the harmonics.

Write f/f0 = 1 + Σ F(n) exp(inφ) and ζ/ζ0 = 1 + Σ Z(n) exp(inφ), over all n ≠ 0. A term of second
order is a sum over pairs of harmonics, so two of them, of symbolic orders n and l, stand for all.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import sympy as sp

from ciliasym.derive.operators import by_monomial
from ciliasym.derive.proof import prove

F, Z = sp.Function("F"), sp.Function("Z")
n, l = sp.symbols("n l", integer=True, nonzero=True)  # noqa: E741
first, second = sp.symbols("first second")  # exp(inφ) and exp(ilφ)
# PAIRS(total, summand): the sum over all n for which neither n nor total − n is zero.
PAIRS = sp.Function("pairs")


@dataclass(frozen=True)
class Beat:
    """Functions of φ, correct in their terms 1, first, second and first·second."""

    force: sp.Expr
    friction: sp.Expr
    frequency: sp.Expr  # Ω̄/Ω0
    slope: sp.Expr  # dφ̄/dφ
    shift: sp.Expr  # φ̄ − φ


Quantity = Callable[[Beat], sp.Expr]


def _term(expression: sp.Expr, *waves: sp.Symbol) -> sp.Expr:
    derivative = expression.diff(*waves) if waves else expression
    return sp.expand(derivative.xreplace({first: 0, second: 0}))


@cache
def _beat(opposite: bool) -> Beat:
    """A beat with two harmonics. If they are `opposite`, l = −n, their product is a constant."""
    force = 1 + F(n) * first + F(l) * second
    friction = 1 + Z(n) * first + Z(l) * second
    slowness = friction / force  # Ω0/Ω
    # The period is ∮ dφ/Ω: only the constant Fourier coefficient counts.
    frequency = 1 / (1 + int(opposite) * _term(slowness, first, second) * first * second)
    slope = frequency * slowness
    orders: dict[tuple[sp.Symbol, ...], sp.Expr] = {(first,): n, (second,): l}
    if opposite:
        prove("The phase gains 2π in a beat.", _term(slope, first, second))
    else:
        orders[first, second] = n + l
    shift = sum(_term(slope, *ws) * sp.Mul(*ws) / (sp.I * order) for ws, order in orders.items())
    return Beat(force, friction, frequency, slope, shift)


@cache
def coefficient(quantity: Quantity, j: sp.Expr, order: int) -> sp.Expr:
    """The coefficient of exp(ijφ) in a quantity, of the given order in the harmonics.

    A symbolic j is taken not to be zero.
    """
    value = quantity(_beat(opposite=j == 0))
    if order == 0:
        return _term(value) if j == 0 else sp.S.Zero
    if order == 1:
        return sp.S.Zero if j == 0 else _term(value, first).subs(n, j)
    # Each pair appears twice, as (n, l) and as (l, n).
    summand = _term(value, first, second).subs(l, j - n) / 2
    return PAIRS(j, tidy(summand))


def tidy(expression: sp.Expr) -> sp.Expr:
    """Gather the terms of each product of amplitudes."""
    products = by_monomial(expression, list(expression.atoms(F, Z)))
    return sp.Add(*(sp.factor(factor) * product for product, factor in products.items()))


def real_amplitudes(expression: sp.Expr) -> sp.Expr:
    """Write F and Z of given orders in the cosine and sine amplitudes A, B (force) and C, D."""

    def amplitude(letters: str) -> Callable[[sp.Integer], sp.Expr]:
        def value(order: sp.Integer) -> sp.Expr:
            cosine, sine = (sp.Symbol(f"{letter}{abs(order)}", real=True) for letter in letters)
            return (cosine - sp.I * sp.sign(order) * sine) / 2

        return value

    return sp.expand(expression.replace(F, amplitude("AB")).replace(Z, amplitude("CD")))
