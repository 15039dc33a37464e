"""The angle as a function of the phase, for given harmonics and to any order.

A series is a list of Laurent polynomials in WAVE = exp(iφ), one for each order in the amplitudes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ciliasym.derive.algebra import by_monomial, differentiated, multiplied_out, sum_of_products
from ciliasym.derive.mathematics import beat
from ciliasym.derive.symbols import WAVE

Series = list[sp.Expr]


def product(left: Series, right: Series) -> Series:
    """That of two series, to their order."""
    return [
        sum_of_products(zip(left[: k + 1], right[k::-1], strict=True)) for k in range(len(left))
    ]


def slope(series: Series) -> Series:
    """d/dφ."""
    return [multiplied_out(sp.I * WAVE * differentiated(term, WAVE)) for term in series]


def mean(polynomial: sp.Expr) -> sp.Expr:
    """That over a turn."""
    return by_monomial(polynomial, [WAVE]).get(sp.S.One, sp.S.Zero)


def _integral(polynomial: sp.Expr) -> sp.Expr:
    """The one with zero mean."""
    terms = by_monomial(polynomial, [WAVE]).items()
    return multiplied_out(sum(c * wave**2 / slope([wave])[0] for wave, c in terms if wave != 1))


@dataclass(frozen=True)
class LoneBeat:
    """A lone cilium with f/f0 = 1 + `force` and ζ/ζ0 = 1 + `friction`, each of first order."""

    force: sp.Expr
    friction: sp.Expr
    order: int

    def of(self, function: Callable[[sp.Expr, sp.Expr], sp.Expr]) -> Series:
        """The series of a function of f/f0 and ζ/ζ0."""
        small, f, zeta = sp.symbols("small f zeta", cls=sp.Dummy)
        value, series = sp.sympify(function(1 + small * f, 1 + small * zeta)), []
        for k in range(self.order + 1):
            term = multiplied_out(value.subs(small, 0))
            series.append(multiplied_out(term.xreplace({f: self.force, zeta: self.friction})))
            value = value.diff(small) / (k + 1)
        return series

    @cached_property
    def slowness(self) -> Series:
        """Ω0/Ω."""
        return self.of(beat.slowness)

    @cached_property
    def frequency(self) -> Series:
        """Ω̄/Ω0: one over the mean of Ω0/Ω."""
        period, series = [mean(term) for term in self.slowness], [sp.S.One]
        for k in range(1, self.order + 1):
            series.append(-sum_of_products(zip(period[1 : k + 1], series[::-1], strict=True)))
        return series

    @cached_property
    def lead(self) -> Series:
        """φ̄ − φ, as a function of φ."""
        return [_integral(term) for term in product(self.frequency, self.slowness)]

    def change(self, derivative: Series) -> Series:
        """g(φ) − g(φ̄) as a function of φ̄, given dg/dφ. This is Lagrange's inversion formula."""
        total = [sp.S.Zero] * (self.order + 1)
        for k in range(1, self.order + 1):
            term = derivative = product(derivative, [-each / k for each in self.lead])
            for _ in range(k - 1):
                term = slope(term)
            total = [a + b for a, b in zip(total, term, strict=True)]
        return total

    def in_phase(self, series: Series) -> Series:
        """A function of φ, as a function of φ̄."""
        return [a + b for a, b in zip(series, self.change(slope(series)), strict=True)]

    @cached_property
    def lag(self) -> Series:
        """φ − φ̄, as a function of φ̄."""
        return self.change(self.of(lambda _f, _zeta: sp.S.One))
