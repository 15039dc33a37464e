"""The phase of a lone cilium."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ciliasym._base import checks, limits
from ciliasym.derive.algebra import by_monomial, complex_parts
from ciliasym.derive.mathematics.inversion import WAVE, LoneBeat
from ciliasym.symbolic._symbols import phi, phibar
from ciliasym.symbolic._translate import checked_harmonics, plain, profiles

_MOST_PRODUCTS = 500


class PhaseTransform(NamedTuple):
    """What `phase_transform` gives.

    Attributes
    ----------
    phase : sympy.Expr
        φ̄, in the angle `phi`.
    angle : sympy.Expr
        φ, in the phase `phibar`.
    frequency : sympy.Expr
        Ω̄/Ω0.

    Examples
    --------
    >>> cs.symbolic.phase_transform().phase.subs({"B2": 0, "C2": 0, "D2": 0})
    -A2*sin(2*phi)/2 + phi
    """

    phase: sp.Expr
    angle: sp.Expr
    frequency: sp.Expr


def _trigonometric(series: Sequence[sp.Expr], angle: sp.Symbol) -> sp.Expr:
    terms = []
    for wave, value in by_monomial(sp.Add(*series), [WAVE]).items():
        real, imaginary = complex_parts(value)
        n = wave.as_coeff_exponent(WAVE)[1]
        if n >= 0:  # the terms in −n are the conjugates
            terms += [
                (2 if n else 1) * real * sp.cos(n * angle),
                -2 * imaginary * sp.sin(n * angle),
            ]
    return plain(sp.Add(*terms))


def phase_transform(order: int = 1, harmonics: Sequence[int] = (2,)) -> PhaseTransform:
    """The phase, which advances uniformly for a lone cilium, and its inverse, as series.

    Parameters
    ----------
    order : int
        The highest power of the amplitudes to keep.
    harmonics : sequence of int
        Those that the force and the friction have. Harmonic n brings the symbols An and Bn (the
        cosine and sine of the force) and Cn and Dn (of the friction).

    Returns
    -------
    PhaseTransform

    Raises
    ------
    LimitError
        If the series would have more than 500 products of amplitudes.

    Examples
    --------
    >>> cs.symbolic.phase_transform(order=4).frequency.subs({"B2": 0, "C2": 0, "D2": 0})
    -A2**4/8 - A2**2/2 + 1
    """
    order, orders = checks.integer("order", order, 0), checked_harmonics(harmonics)
    products = math.comb(4 * max(len(orders), 1) + min(order, 99), 4 * max(len(orders), 1))
    limits.require_at_most(
        "the number of products of amplitudes", products, _MOST_PRODUCTS, "lower the order"
    )
    lone = LoneBeat(*profiles(orders), order)
    return PhaseTransform(
        phi + _trigonometric(lone.lead, phi),
        phibar + _trigonometric(lone.lag, phibar),
        plain(sp.Add(*lone.frequency)),
    )
