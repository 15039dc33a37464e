"""The section on two cilia."""

from collections.abc import Sequence

import sympy as sp

from ciliasym.derive.mathematics import pair, waves
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.symbols import KERNELS, cos_chi, sin_chi, u, v


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    distances = [u, v]
    drift, potential = waves.pair_terms()
    twins = {name: sp.Symbol(rf"\check {markdown.latex(name)}") for name in KERNELS}
    upright = {cos_chi: 1, sin_chi: 0}
    return markdown.section(
        "Two cilia",
        """For a lag Δ = φ̄₁ − φ̄₂, and with H⁺ = Hₙ(r₁ − r₂) and H⁻ = Hₙ(r₂ − r₁), subtracting
        (@averaged) for one cilium from that for the other gives the drift. Its potential has
        dΔ/dt = −dU/dΔ:""",
        equation(
            r"\frac{1}{\bar\Omega} \frac{d\Delta}{dt} = \sum_{n \ge 1} \Big(", drift, r"\Big)"
        ),
        equation(r"\frac{U}{\bar\Omega} = \sum_{n \ge 1} \Big(", potential, r"\Big)"),
        """At leading order, H₁ in real space has kernels of its own, which make up M̌ and Š as
        before. For a separation (x, y) along c and b, so that d = r and d′ = √(r² + 4h²),""",
        equation(r"\frac{2 H_1}{\beta} =", pair.FORM.xreplace(twins)),
        *(
            equation(twins[name], "=", sp.collect(value, distances, sp.factor))
            for name, value in pair.real_kernels().items()
        ),
        markdown.proved(*claims),
        "For h ≫ r the image drops out, which leaves the terms in d. For upright orbits, χ = 0,",
        equation(
            r"\frac{1}{\bar\Omega \beta} \frac{d\Delta}{dt} =",
            sp.factor(pair.terms(pair.far_from_wall())[0].xreplace(upright)),
        ),
    )
