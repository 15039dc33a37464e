"""The smoothed potential of the Ewald split, its derivatives and its transform."""

import sympy as sp

from ciliasym.derive.claims.explicit import QUADRATURE_DIGITS, smooth_transform
from ciliasym.derive.claims.fourier import rule_residuals
from ciliasym.derive.mathematics import fourier, potentials
from ciliasym.derive.mathematics.potentials import BELL, PSI, SCALED, SMOOTH_ATOMS, erfcx
from ciliasym.derive.proof import confirm, prove
from ciliasym.derive.symbols import R, Z, q, scaled_q, scaled_Z, t, xi


def _boys_claims() -> list[str]:
    radials = [PSI]
    for _ in range(max(potentials.RADIAL_COUNTS) - 1):
        radials.append(radials[-1].diff(R) / R)
    return [
        prove(
            "The derivatives of the smooth ψ are multiples of Boys functions.",
            *(
                b - potentials.radial_factor(n) * potentials.boys(n).subs(t, (xi * R) ** 2)
                for n, b in enumerate(radials)
            ),
        ),
        prove(
            "Each Boys function follows from the next, and from the last.",
            *(
                potentials.recurrence(n, potentials.boys(n), potentials.boys(n + 1), sp.exp(-t))
                for n in range(len(radials) - 1)
            ),
        ),
    ]


def _erfcx_claim() -> str:
    tail = (SMOOTH_ATOMS[0] - fourier.point_force_atoms()[0]).subs(SCALED)
    plus, minus = (BELL * erfcx(scaled_Z + sign * scaled_q) for sign in (1, -1))
    return prove(
        "P₊, and what smoothing adds to P, are Gaussians times erfcx, which cannot overflow.",
        potentials.E_PLUS.subs(SCALED) - plus,
        tail - (plus - minus),
        normal_form=lambda residual: residual.doit().rewrite(sp.erf),
    )


def _transformed_source() -> sp.Expr:
    """The transform of ∇²ψ. It is a Gaussian, so the integral over the plane factors."""
    laplacian = sp.expand((R * PSI).diff(R, 2) / R)
    peak = laplacian.subs(R, 0)
    prove("The smoothed source is a Gaussian.", laplacian - peak * sp.exp(-((xi * R) ** 2)))
    along = 2 * sp.integrate(sp.exp(-((xi * R) ** 2)) * sp.cos(q * R), (R, 0, sp.oo))
    return peak * sp.exp(-((xi * Z) ** 2)) * along * along.subs(q, 0)


def claims() -> list[str]:
    transform = sp.pi * SMOOTH_ATOMS[0] / q
    equation_in_z = transform.diff(Z, 2) - q**2 * transform - _transformed_source()
    sharp = sp.limit(SMOOTH_ATOMS[0].subs(Z, R).rewrite(sp.erf), xi, sp.oo)
    poisson = "πP/q solves the transformed Poisson equation, whose source ∇²ψ is a Gaussian."
    return [
        confirm(prove(poisson, equation_in_z), smooth_transform(PSI, transform), QUADRATURE_DIGITS),
        prove("P, N and Ξ obey the rules of differentiation.", *rule_residuals(SMOOTH_ATOMS)),
        prove(
            "P tends to that of the point force as ξ → ∞.",
            sharp - fourier.point_force_atoms()[0].subs(Z, R),
        ),
        *_boys_claims(),
        _erfcx_claim(),
    ]
