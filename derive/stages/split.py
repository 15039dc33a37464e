"""The Ewald split, which makes lattice sums of a Green's function converge exponentially."""

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.operators import CENTRES, DIRECT, IMAGE, Z, x, y, z, z0
from ciliasym.derive.page import markdown
from ciliasym.derive.page.latex import latex
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import fourier, potentials, real_space
from ciliasym.derive.stages.fourier import q, xi
from ciliasym.derive.stages.potentials import ATOMS, PSI, R


def module(fluid: Fluid) -> Module:
    """The split.py of a fluid whose sums converge."""
    (parts, form), count = real_space.radial_parts(fluid), real_space.radial_count(fluid)
    steps = [potentials.radial_step(c, x**2 + y**2 + c.Z**2, count) for c in CENTRES]
    functions = [
        Function(
            "smooth",
            (x, y, z, z0, xi, *fluid.arguments),
            form,
            """The long-range part of G at unit viscosity, (..., 3, 3).

            It is G with erf(ξR)/R in place of the potential 1/R. It is finite at zero separation,
            and the rest of the tensor falls as exp(−ξ²R²).
            """,
            [*steps, *parts],
        ),
        fourier.tensor_function(
            fluid,
            "smooth_fourier",
            (xi,),
            potentials.atom_steps(DIRECT.Z, IMAGE.Z),
            """The in-plane transform of `smooth`, complex (..., 3, 3), q = 0 included.

            It falls at least as fast as exp(−q²/4ξ²), times a polynomial.
            """,
        ),
    ]
    doc = "The smooth, long-range part of the Green's function, for Ewald sums."
    return Module(f"{fluid.package}.split", doc, functions, uses=[potentials.module()])


def _transformed_source() -> sp.Expr:
    """The transform of ∇²ψ. It is a Gaussian, so the integral over the plane factors."""
    laplacian = sp.expand((R * PSI).diff(R, 2) / R)
    peak = laplacian.subs(R, 0)
    prove("The smoothed source is a Gaussian.", laplacian - peak * sp.exp(-((xi * R) ** 2)))
    along = 2 * sp.integrate(sp.exp(-((xi * R) ** 2)) * sp.cos(q * R), (R, 0, sp.oo))
    return peak * sp.exp(-((xi * Z) ** 2)) * along * along.subs(q, 0)


def _claims() -> list[str]:
    transform = sp.pi * ATOMS[0] / q
    equation_in_z = transform.diff(Z, 2) - q**2 * transform - _transformed_source()
    sharp = sp.limit(ATOMS[0].subs(Z, R).rewrite(sp.erf), xi, sp.oo)
    return [
        prove(
            "πP/q solves the transformed Poisson equation, whose source ∇²ψ is a Gaussian.",
            equation_in_z,
        ),
        prove("P, N and Ξ obey the rules of differentiation.", *fourier.rule_residuals(ATOMS)),
        prove(
            "P tends to that of the point force as ξ → ∞.",
            sharp - fourier.point_force_atoms()[0].subs(Z, R),
        ),
    ]


def _rules_equation(variable: sp.Symbol) -> str:
    rules = [
        rf"\frac{{\partial {latex(atom)}}}{{\partial {latex(variable)}}} = {latex(rule)}"
        for atom, rule in zip(fourier.ATOMS, fourier.RULES[variable], strict=True)
    ]
    return equation(r", \qquad ".join(rules))


def section() -> str:
    """The page's section."""
    return markdown.section(
        "The lattice sum",
        """The sum (@sum) converges slowly in real space, where H falls as r⁻³ above a wall. Over
        reciprocal vectors it diverges, because it then counts a cilium's action on itself. So split
        the potentials, after Ewald. The smooth part has""",
        equation(r"\tilde\psi =", PSI, r", \qquad \nabla \tilde\Phi = \mathbf{d} \tilde\psi"),
        """and any formula of this page, applied to these, gives the smooth part H̃ of its result.
        The rest falls as exp(−ξ²r²), and the transform of H̃ as exp(−q²/4ξ²). By Poisson's
        formula, for any ξ,""",
        equation(
            r"\mathcal H_n(k) = \sum_{r \ne 0} \Big(H_n - \tilde H_n\Big) e^{-i k r}",
            r"+ \frac{1}{\mathcal{A}} \sum_L \hat{\tilde H_n}(k + L) - \tilde H_n(0)",
        ),
        """In real space the derivatives of the smooth ψ are Boys functions of ξ²d². Its transform
        is again πP/q, now with P = P₊ + P₋ and N = P₊ − P₋:""",
        equation("P_+ =", potentials.E_PLUS, r", \qquad P_- =", potentials.E_MINUS),
        "With one Gaussian, these are closed under differentiation:",
        equation(fourier.Gamma, "=", potentials.GAUSSIAN),
        *map(_rules_equation, fourier.RULES),
        markdown.proved(*_claims()),
    )
