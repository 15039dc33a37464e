"""The section on the phase."""

from collections.abc import Sequence

import sympy as sp

from ciliasym.derive.mathematics import phase
from ciliasym.derive.mathematics.inversion import LoneBeat
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.symbols import WAVE, Fn, Zn, angle, cosine, n


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    waves = [sp.sin(n * angle), sp.cos(n * angle)]
    shift = sp.collect(sp.expand(n * phase.first_order(lambda one: one.shift, angle)), waves)
    lag = LoneBeat(Fn(n) * WAVE**n, Zn(n) * WAVE**n, 1).lag[1].subs(WAVE, 1)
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
            -2 * phase.frequency_change(),
            r"\Big)",
        ),
        "For one cosine in the force, the period is a residue, and exactly",
        equation(r"\frac{\bar\Omega}{\Omega_0} =", phase.single_harmonic_frequency(cosine)),
        markdown.proved(*claims),
    )
