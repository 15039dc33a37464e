"""The section on orbits near the circle."""

from collections.abc import Sequence

import sympy as sp

from ciliasym.derive.mathematics import orbits
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    return markdown.section(
        "Orbits near the circle",
        markdown.premise(
            "a bent orbit",
            """The bead is at a𝐱(φ) from the centre, and 𝐱 differs little from the circle. That
            difference counts in the order of a theory as the harmonics do.""",
        ),
        """The speed s = a|d𝐱/dφ| now varies, and enters the phase through Ω = f/ζs. The tangent is
        (a/s) d𝐱/dφ. Each term of the Taylor series of G is still a factor at the target times one
        at the source. So Hₘ is a sum of derivatives of G, each times two means over a phase. For
        the derivatives of orders ν at the target and μ at the source, these are""",
        equation(
            r"\frac{a^{|\nu|}}{\nu!} \langle \frac{\zeta}{f} e_\varphi \mathbf{x}^\nu",
            r"e^{-i m \bar\varphi} \rangle,",
            r"\qquad \frac{a^{|\mu|}}{\mu!} \langle f e_\varphi \mathbf{x}^\mu",
            r"e^{i m \bar\varphi} \rangle",
        ),
        "For the ellipse 𝐱 = c cos φ + (1 − δ) u sin φ, at leading order H₁/β gains",
        equation(sp.factor(orbits.ellipse_gain(sp.Symbol("delta", real=True)))),
        """That is real and even in r, so it shifts frequencies and leaves stability alone.""",
        markdown.proved(*claims),
    )
