"""Shortcuts for polynomials. Given anything else, each is still right or raises ProofError."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from ciliasym.derive.errors import ProofError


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


@lru_cache(maxsize=4096)
def _inside(factor: sp.Expr) -> frozenset[sp.Basic]:
    """All that a factor holds, other than as the plain base of a power."""
    base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
    return frozenset(itertools.chain(*map(sp.preorder_traversal, (*base.args, exponent))))


def differentiated(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """`sp.diff`, multiplied out. On polynomials it is several times faster."""
    slopes = []
    for term in sp.Add.make_args(multiplied_out(expression)):
        if any(variable in _inside(factor) for factor in sp.Mul.make_args(term)):
            slopes.append(multiplied_out(term.diff(variable)))
        elif power := term.as_powers_dict().get(variable):
            slopes.append(sp.Mul(power, term, 1 / variable))
    return sp.Add(*slopes)


def by_monomial(polynomial: sp.Expr, variables: Sequence[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """The coefficient of each product of powers of the variables. No coefficient holds one."""
    found, wanted = defaultdict(list), set(variables)
    for term in filter(None, sp.Add.make_args(multiplied_out(polynomial))):
        factors = sp.Mul.make_args(term)
        for factor in factors:
            if hidden := wanted & _inside(factor):
                raise ProofError(f"{factor} is not a power of {min(map(str, hidden))}.")
        monomial, rest = sp.sift(factors, lambda f: f.as_base_exp()[0] in wanted, binary=True)
        found[sp.Mul(*monomial)].append(sp.Mul(*rest))
    return {monomial: sp.Add(*terms) for monomial, terms in found.items()}


def complex_parts(polynomial: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The real and imaginary parts of a polynomial in i whose symbols stand for real numbers."""
    real, imaginary = [], []
    for term in sp.Add.make_args(multiplied_out(polynomial)):
        factors = [factor for factor in sp.Mul.make_args(term) if factor is not sp.I]
        for factor in factors:
            if sp.I in _inside(factor) or (factor.is_number and not factor.is_extended_real):
                raise ProofError(f"{factor} is not a polynomial in i.")
        if len(factors) == len(sp.Mul.make_args(term)):
            real.append(term)
        else:
            imaginary.append(sp.Mul(*factors))
    return sp.Add(*real), sp.Add(*imaginary)


def on_circle(polynomial: sp.Expr, *pairs: tuple[sp.Expr, sp.Expr]) -> sp.Expr:
    """A normal form, given that u² + v² = 1 for each pair: v² is eliminated."""
    polynomial = multiplied_out(polynomial)
    for u, v in pairs:
        powers = [
            p for p in polynomial.atoms(sp.Pow) if p.base == v and p.exp.is_Integer and p.exp > 1
        ]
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
