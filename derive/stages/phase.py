"""The phase φ̄, which advances uniformly for a lone cilium, as a series in the harmonics.

Write f/f0 = 1 + Σ F(n) exp(inφ) and ζ/ζ0 = 1 + Σ Z(n) exp(inφ), over all n ≠ 0. A term of second
order is a sum over pairs of harmonics, so two of them, of symbolic orders n and l, stand for all.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import beat
from ciliasym.derive.stages.inversion import WAVE, LoneBeat

F, Z = sp.Function("F"), sp.Function("Z")
n, l = sp.symbols("n l", integer=True, nonzero=True)  # noqa: E741
first, second = sp.symbols("first second")  # exp(inφ) and exp(ilφ)
# PAIRS(total, summand): the sum over all n for which neither n nor total − n is zero.
PAIRS = sp.Function("pairs")
SUM = sp.Symbol("SUM", real=True)  # marks terms that are summed over n ≥ 1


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
    force = 1 + F(n) * first + F(l) * second
    friction = 1 + Z(n) * first + Z(l) * second
    slowness = beat.slowness(force, friction)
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


def restricted(expression: sp.Expr, orders: Sequence[int]) -> sp.Expr:
    """For a beat that has only these harmonics, negative ones listed too."""

    def summed(total: sp.Integer, summand: sp.Expr) -> sp.Expr:
        return sp.Add(*(summand.subs(n, j) for j in orders if total - j in orders))

    expression = sp.sympify(expression).replace(PAIRS, summed)
    return expression.xreplace({a: 0 for a in expression.atoms(F, Z) if a.args[0] not in orders})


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
    return sp.expand(expression.replace(F, amplitude(0)).replace(Z, amplitude(2)))


def first_order(quantity: Quantity, angle: sp.Symbol) -> sp.Expr:
    """What the harmonic n adds to a quantity, to first order, in real amplitudes."""
    terms = sum(coefficient(quantity, j, 1) * sp.exp(sp.I * j * angle) for j in (n, -n))
    return sp.expand(real_amplitudes(terms).rewrite(sp.cos))


@cache
def frequency_change() -> sp.Expr:
    """What the harmonic n adds to Ω̄/Ω0. It is of second order."""
    return real_amplitudes(coefficient(lambda beat: beat.frequency, 0, 2)).coeff(SUM)


def _single_harmonic_frequency(strength: sp.Symbol) -> sp.Expr:
    """Ω̄/Ω0 for f = 1 + strength·cos nφ. The mean of 1/f is a residue at w = exp(inφ)."""
    w = sp.Symbol("w")
    denominator = sp.expand(w * (1 + strength * (w + 1 / w) / 2))
    (inside,) = (w0 for w0 in sp.solve(denominator, w) if abs(w0.subs(strength, sp.S.Half)) < 1)
    return sp.expand(denominator.diff(w).subs(w, inside))


def _inversion_claim() -> str:
    lone = LoneBeat(F(2) * WAVE**2 + F(-1) / WAVE, Z(1) * WAVE + Z(-2) / WAVE**2, 3)
    return prove(
        "The series for φ(φ̄) inverts that for φ̄(φ): checked to third order, with four amplitudes.",
        sp.Matrix(lone.in_phase(lone.lead)) + sp.Matrix(lone.lag),
    )


def section() -> str:
    """The page's section."""
    angle, strength = sp.Symbol("varphi", real=True), sp.Symbol("A_n", positive=True)
    waves = [sp.sin(n * angle), sp.cos(n * angle)]
    shift = sp.collect(sp.expand(n * first_order(lambda one: one.shift, angle)), waves)
    lag = LoneBeat(F(n) * WAVE**n, Z(n) * WAVE**n, 1).lag[1].subs(WAVE, 1)
    exact = _single_harmonic_frequency(strength)
    alone = dict(zip(real_symbols(n), (strength, 0, 0, 0), strict=True))
    mismatch = exact.series(strength, 0, 3).removeO() - 1 - frequency_change().xreplace(alone)
    return markdown.section(
        "The phase",
        """The force and the friction are Fourier series, with Fₙ = (Aₙ − iBₙ)/2 and
        Zₙ = (Cₙ − iDₙ)/2 for n > 0, and their conjugates for −n:""",
        equation(
            r"\frac{f}{f_0} = 1 + \sum_{n \ne 0} F_n e^{i n \varphi},",
            r"\qquad \frac{\zeta}{\zeta_0} = 1 + \sum_{n \ne 0} Z_n e^{i n \varphi}",
        ),
        """So the angle of a lone cilium advances unevenly. Its phase φ̄ is the variable that
        advances uniformly, and gains 2π in a beat. We choose φ̄ − φ to have zero mean.""",
        equation(
            r"\frac{d\bar\varphi}{d\varphi} = \frac{\bar\Omega}{\Omega},",
            r"\qquad \frac{2 \pi}{\bar\Omega} = \oint \frac{d\varphi}{\Omega}",
        ),
        "Expand 1/Ω in the amplitudes and integrate each term. To first order,",
        equation(r"\bar\varphi = \varphi + \sum_{n \ge 1} \frac{1}{n} \Big(", shift, r"\Big)"),
        "Lagrange's formula inverts such a series to any order. To the first,",
        equation(
            r"\varphi = \bar\varphi + \sum_{n \ne 0} \Big(",
            sp.factor(lag),
            r"\Big) e^{i n \bar\varphi}",
            label="angle",
        ),
        "The free frequency changes at second order:",
        equation(
            r"\frac{\bar\Omega}{\Omega_0} = 1 - \frac{1}{2} \sum_{n \ge 1} \Big(",
            -2 * frequency_change(),
            r"\Big)",
        ),
        "For one cosine in the force, the period is a residue, and exactly",
        equation(r"\frac{\bar\Omega}{\Omega_0} =", exact),
        markdown.proved(
            prove("The series and the exact frequency agree to second order.", mismatch),
            _inversion_claim(),
        ),
    )
