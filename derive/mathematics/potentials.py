"""The smoothed potential ψ = erf(ξR)/R of the Ewald split, its derivatives and its transform."""

from functools import cache

import sympy as sp

from ciliasym.derive.symbols import R, Z, q, s, scaled_q, scaled_Z, t, xi

PSI = sp.erf(xi * R) / R
# E₊ + E₋ and E₊ − E₋ are the atoms P and N of the transform of ψ.
E_PLUS, E_MINUS = (
    sp.exp(sign * q * Z) * sp.erfc(q / (2 * xi) + sign * xi * Z, evaluate=False) for sign in (1, -1)
)
GAUSSIAN = 2 / sp.sqrt(sp.pi) * sp.exp(-((q / (2 * xi)) ** 2) - (xi * Z) ** 2)
SMOOTH_ATOMS = ((E_PLUS + E_MINUS).doit(), (E_PLUS - E_MINUS).doit(), GAUSSIAN)
SCALED = {q: 2 * xi * scaled_q, Z: scaled_Z / xi}
BELL = sp.exp(-(scaled_q**2) - scaled_Z**2)
# Point forces need b_1 to b_3. Beads of finite size need two more, and so do second derivatives.
RADIAL_COUNTS = (3, 5, 7)


@cache
def boys(n: int) -> sp.Expr:
    """The Boys function F_n(t) = ∫₀¹ s²ⁿ exp(−ts²) ds = (−d/dt)ⁿ F_0."""
    if n:
        return sp.expand(-boys(n - 1).diff(t))
    return sp.integrate(sp.exp(-t * s**2), (s, 0, 1))


def recurrence(n: int, lower: sp.Expr, higher: sp.Expr, decay: sp.Expr) -> sp.Expr:
    """Zero for F_n, F_(n+1) and exp(−t): integration by parts."""
    return (2 * n + 1) * lower - 2 * t * higher - decay


def radial_factor(n: int) -> sp.Expr:
    """b_(n+1)/F_n."""
    argument = (xi * R) ** 2
    return PSI / boys(0).subs(t, argument) * (-argument.diff(R) / R) ** n


def erfcx(argument: sp.Expr) -> sp.Expr:
    """The scaled complementary error function."""
    return sp.exp(argument**2) * sp.erfc(argument)
