"""Orbits near the circle. Those that are circles in disguise must give what `averaging` gives."""

from collections import defaultdict
from collections.abc import Mapping

import sympy as sp

from ciliasym.derive.algebra import by_monomial
from ciliasym.derive.mathematics import averaging, phase
from ciliasym.derive.mathematics.averaging import Term
from ciliasym.derive.mathematics.inversion import product
from ciliasym.derive.mathematics.orbits import CIRCLE, BentBeat
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import TILT, WAVE, Fn, Zn, cos_chi, radius, sin_chi

ORDER, HARMONICS = 2, range(4)
small = sp.Symbol("small", real=True)
COS, SIN, _ = CIRCLE
NORMAL = sp.ImmutableMatrix([0, 0, 1])


def _of_circle(m: int, orders: list[int]) -> dict[Term, sp.Expr]:
    """H_m/size by the modes and weights of `averaging`, for a beat with these harmonics."""
    terms: dict[Term, sp.Expr] = defaultdict(int)
    for mode in averaging.modes(ORDER):
        weight = phase.restricted(averaging.weight(m, mode, ORDER), orders)
        for term, value in averaging.taylor_terms(mode).items():
            terms[term] += weight * value
    return terms


def _cut(value: sp.Expr) -> sp.Expr:
    """Without the terms beyond ORDER in `small`, the radius and the amplitudes together."""
    terms = by_monomial(value, [small, radius, *value.atoms(Fn, Zn)]).items()
    return sp.Add(*(m * c for m, c in terms if sum(m.as_powers_dict().values()) <= ORDER))


def _residuals(
    deviations: list[sp.Matrix], orders: list[int], changes: Mapping[sp.Expr, sp.Expr]
) -> list[sp.Expr]:
    """An orbit's H_m less those of a circle with `changes` made to it."""
    force, friction = (sp.Add(*(kind(n) * WAVE**n for n in orders)) for kind in (Fn, Zn))
    bent, residuals = BentBeat(force, friction, ORDER, tuple(deviations)), []
    for m in HARMONICS:
        found, circle = bent.harmonic(m), _of_circle(m, orders)
        for term in sorted({*found, *circle}):
            expected = _cut(sp.sympify(circle[term]).xreplace(changes))
            residuals.append(found.get(term, 0) - expected)
    return residuals


def _uneven_claim() -> str:
    """The circle at the angle φ + small·sin 2φ."""
    shift, along = small * 2 * SIN * COS, sp.ImmutableMatrix([-SIN, COS, 0])
    return prove(
        "A circle that is only traced unevenly, under a constant force, has the circle's H.",
        *_residuals([shift * along, -(shift**2) / 2 * CIRCLE], [], {}),
        circles=[TILT],
    )


def _tilted_claim() -> str:
    """u turns toward n by the angle `small`, which lowers χ."""
    up, cos = sp.ImmutableMatrix([0, 1, 0]), 1 - small**2 / 2
    lowered = {cos_chi: cos * cos_chi + small * sin_chi, sin_chi: cos * sin_chi - small * cos_chi}
    return prove(
        "A circle that is bent out of its plane as a whole has the H of another tilt χ.",
        *_residuals([-small * SIN * NORMAL, (cos - 1) * SIN * up], [-2, 2], lowered),
        circles=[TILT],
    )


def _tangent_claim() -> str:
    amplitudes = sp.Matrix(3, 2, sp.symbols("d:6"))
    bent = BentBeat(0, 0, ORDER, (sp.ImmutableMatrix(amplitudes * sp.Matrix([WAVE**2, 1 / WAVE])),))
    squares = sp.Matrix([product(part, part) for part in bent.tangent])
    length = sp.ones(1, 3) * squares
    return prove("The tangent has unit length.", length - sp.eye(1, ORDER + 1), circles=[TILT])


def claims() -> list[str]:
    return [
        prove(
            "A circle that is widened has the H of a larger radius, to second order.",
            *_residuals([small * CIRCLE], [-1, 1], {radius: (1 + small) * radius}),
            circles=[TILT],
        ),
        _tilted_claim(),
        _uneven_claim(),
        _tangent_claim(),
    ]
