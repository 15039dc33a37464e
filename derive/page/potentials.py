"""The section on the Ewald split."""

from collections.abc import Sequence

import sympy as sp

from ciliasym.derive.mathematics import fourier, potentials
from ciliasym.derive.mathematics.potentials import PSI
from ciliasym.derive.page import markdown
from ciliasym.derive.page.latex import latex
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.symbols import ATOMS, Gamma


def _rules_equation(variable: sp.Symbol) -> str:
    rules = [
        rf"\frac{{\partial {latex(atom)}}}{{\partial {latex(variable)}}} = {latex(rule)}"
        for atom, rule in zip(ATOMS, fourier.RULES[variable], strict=True)
    ]
    return equation(r", \qquad ".join(rules))


def section(claims: Sequence[str]) -> str:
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
        equation(Gamma, "=", potentials.GAUSSIAN),
        *map(_rules_equation, fourier.RULES),
        markdown.proved(*claims),
    )
