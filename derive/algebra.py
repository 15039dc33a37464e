"""Polynomial manipulations that the stages share."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

import sympy as sp


def multiplied_out(expression: sp.Expr) -> sp.Expr:
    """Distribute products over sums. On polynomials this is `sp.expand`, several times faster."""
    expression = sp.sympify(expression)
    if expression.is_Add:
        return sp.Add(*map(multiplied_out, expression.args))
    factors = []
    for factor in sp.Mul.make_args(expression):
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent.is_Integer and exponent > 0:
            factors += [sp.Add.make_args(multiplied_out(base))] * int(exponent)
        else:
            factors.append((factor,))
    return sp.Add(*itertools.starmap(sp.Mul, itertools.product(*factors)))


def differentiated(polynomial: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """On polynomials this is `sp.diff`, several times faster."""
    terms = sp.Add.make_args(multiplied_out(polynomial))
    powers = ((term, term.as_powers_dict().get(variable)) for term in terms)
    return sp.Add(*(sp.Mul(power, term, 1 / variable) for term, power in powers if power))


def by_monomial(polynomial: sp.Expr, variables: Sequence[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """The coefficient of each product of the variables that occurs."""
    found, wanted = defaultdict(list), set(variables)
    for term in filter(None, sp.Add.make_args(multiplied_out(polynomial))):
        factors = sp.Mul.make_args(term)
        monomial, rest = sp.sift(factors, lambda f: f.as_base_exp()[0] in wanted, binary=True)
        found[sp.Mul(*monomial)].append(sp.Mul(*rest))
    return {monomial: sp.Add(*terms) for monomial, terms in found.items()}


def complex_parts(polynomial: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The real and imaginary parts of an expression whose symbols all stand for real numbers."""
    polynomial = multiplied_out(polynomial)
    return polynomial.coeff(sp.I, 0), polynomial.coeff(sp.I, 1)


def on_circle(polynomial: sp.Expr, *pairs: tuple[sp.Expr, sp.Expr]) -> sp.Expr:
    """A normal form, given that u² + v² = 1 for each pair: v² is eliminated."""
    polynomial = multiplied_out(polynomial)
    for u, v in pairs:
        powers = [power for power in polynomial.atoms(sp.Pow) if power.base == v and power.exp > 1]
        lower = {power: (1 - u**2) ** (power.exp // 2) * v ** (power.exp % 2) for power in powers}
        polynomial = multiplied_out(polynomial.xreplace(lower))
    return polynomial


@lru_cache(maxsize=4096)
def _coefficients(polynomial: sp.Expr) -> list[tuple[sp.Expr, Fraction]]:
    terms = (term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(polynomial))
    return [(rest, Fraction(number.p, number.q)) for number, rest in terms]


def sum_of_products(pairs: Iterable[tuple[sp.Expr, sp.Expr]]) -> sp.Expr:
    """Σ a·b for polynomials that are multiplied out. Like terms cancel before any is built."""
    total: dict[tuple[sp.Expr, sp.Expr], Fraction] = defaultdict(Fraction)
    for left, right in pairs:
        for (first, a), (second, b) in itertools.product(_coefficients(left), _coefficients(right)):
            total[first, second] += a * b
    return sp.Add(*(sp.Mul(sp.Rational(c), *factors) for factors, c in total.items() if c))
