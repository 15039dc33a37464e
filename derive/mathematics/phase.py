"""The phase φ̄, which advances uniformly for a lone cilium, as a series in the harmonics.

Write f/f0 = 1 + Σ F(n) exp(inφ) and ζ/ζ0 = 1 + Σ Z(n) exp(inφ), over all n ≠ 0. A term of second
order is a sum over pairs of harmonics, so two of them, of symbolic orders n and l, stand for all.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial
from ciliasym.derive.mathematics import beat
from ciliasym.derive.symbols import PAIRS, SUM, Fn, Zn, first, l, n, second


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
    for wave in waves:
        expression = expression.diff(wave).xreplace({wave: 0})
    return sp.expand(expression.xreplace({first: 0, second: 0}))


@cache
def _beat(opposite: bool) -> Beat:
    """A beat with two harmonics. If they are `opposite`, l = −n, their product is a constant."""
    force = 1 + Fn(n) * first + Fn(l) * second
    friction = 1 + Zn(n) * first + Zn(l) * second
    slowness = beat.slowness(force, friction)
    # The period is ∮ dφ/Ω: only the constant Fourier coefficient counts.
    frequency = 1 / (1 + int(opposite) * _term(slowness, first, second) * first * second)
    slope = frequency * slowness
    orders: dict[tuple[sp.Symbol, ...], sp.Expr] = {(first,): n, (second,): l}
    if not opposite:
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
    products = by_monomial(expression, list(expression.atoms(Fn, Zn)))
    return sp.Add(*(sp.factor(factor) * product for product, factor in products.items()))


def restricted(expression: sp.Expr, orders: Sequence[int]) -> sp.Expr:
    """For a beat that has only these harmonics, negative ones listed too."""

    def summed(total: sp.Integer, summand: sp.Expr) -> sp.Expr:
        return sp.Add(*(summand.subs(n, j) for j in orders if total - j in orders))

    expression = sp.sympify(expression).replace(PAIRS, summed)
    return expression.xreplace({a: 0 for a in expression.atoms(Fn, Zn) if a.args[0] not in orders})


def real_symbols(order: sp.Expr) -> tuple[sp.Symbol, ...]:
    """The cosine and sine amplitudes A, B of the force and C, D of the friction."""
    index = order if isinstance(order, int | sp.Integer) else f"_{{{order}}}"
    return tuple(sp.Symbol(f"{letter}{index}", real=True) for letter in "ABCD")


def real_amplitudes(expression: sp.Expr) -> sp.Expr:
    """Write F and Z in the cosine and sine amplitudes. Symbols in an order are taken as large.

    A sum over opposite pairs becomes SUM times its terms n and −n.
    """

    def amplitude(first: int) -> Callable[[sp.Expr], sp.Expr]:
        def value(order: sp.Expr) -> sp.Expr:
            sign = sp.sign(order.xreplace(dict.fromkeys(order.free_symbols, sp.oo)))
            cosine, sine = real_symbols(sign * order)[first : first + 2]
            return (cosine - sp.I * sign * sine) / 2

        return value

    summand = sp.Wild("summand")
    expression = sp.sympify(expression).replace(
        PAIRS(0, summand), lambda summand: SUM * (summand + summand.subs(n, -n))
    )
    return sp.expand(expression.replace(Fn, amplitude(0)).replace(Zn, amplitude(2)))


def first_order(quantity: Quantity, angle: sp.Symbol) -> sp.Expr:
    """What the harmonic n adds to a quantity, to first order, in real amplitudes."""
    terms = sum(coefficient(quantity, j, 1) * sp.exp(sp.I * j * angle) for j in (n, -n))
    return sp.expand(real_amplitudes(terms).rewrite(sp.cos))


@cache
def frequency_change() -> sp.Expr:
    """What the harmonic n adds to Ω̄/Ω0. It is of second order."""
    return real_amplitudes(coefficient(lambda beat: beat.frequency, 0, 2)).coeff(SUM)


def single_harmonic_frequency(strength: sp.Symbol) -> sp.Expr:
    """Ω̄/Ω0 for f = 1 + strength·cos nφ. The mean of 1/f is a residue at w = exp(inφ)."""
    w = sp.Symbol("w")
    denominator = sp.expand(w * (1 + strength * (w + 1 / w) / 2))
    (inside,) = (w0 for w0 in sp.solve(denominator, w) if abs(w0.subs(strength, sp.S.Half)) < 1)
    return sp.expand(denominator.diff(w).subs(w, inside))
