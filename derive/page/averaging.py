"""The section on the beat average: from the equation in φ̄ to H_1 at leading order."""

from collections.abc import Sequence

import sympy as sp

from ciliasym.derive.mathematics import averaging
from ciliasym.derive.mathematics.averaging import Mode, modes, weight
from ciliasym.derive.page import markdown
from ciliasym.derive.page.beat import coupling_text
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.symbols import TILT


def _name(mode: Mode) -> sp.Symbol:
    return sp.Symbol(f"K_{{{mode.target},{mode.source}}}")


def _in_the_orbit_plane(mode: Mode) -> sp.Expr:
    """A mode in the entries of G along c and u. For an upright orbit they are x and z."""
    names = {0: "c", 2: "u"}
    upright = dict(zip(TILT, (1, 0), strict=True))
    terms = {term: value.xreplace(upright) for term, value in averaging.taylor_terms(mode).items()}
    entries = (c * sp.Symbol(f"G_{names[i]}{names[j]}") for (i, j, _), c in terms.items() if c)
    return sp.factor(sum(entries))


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    target, source = averaging.first_order_ends()
    terms = [sp.factor(weight(1, mode, 1) * _name(mode)) for mode in modes(1)]
    return markdown.section(
        "The beat average",
        """Multiply (@relative) by dφ̄/dφ = Ω̄/Ω. This is still the full equation, with each angle
        now a function of its phase:""",
        equation(
            r"\frac{d\bar\varphi_i}{dt} = \bar\Omega \Big(1 + \sum_{j \ne i}",
            coupling_text(),
            r"\Big), \qquad \varphi = \varphi(\bar\varphi)",
            label="in phase",
        ),
        """Geometry and dynamics separate. Expand G in a Taylor series about the centres of the
        orbits, and write each cosine and sine as two exponentials. This defines the modes K, each
        a series in a:""",
        equation(
            r"\zeta_0 e_{\varphi i} \cdot G \cdot e_{\varphi j}",
            r"= \beta \sum_{\nu, \mu} K_{\nu,\mu} e^{i \nu \varphi_i - i \mu \varphi_j}",
        ),
        """At order a⁰ the beads sit at the centres, and only their tangents turn, so ν and μ are
        ±1. With G_cu for c·G·u and so on, and K₋₁,₋₁ the conjugate of K₁,₁,""",
        *(
            equation(_name(mode), "=", _in_the_orbit_plane(mode), label="modes")
            for mode in modes(1)
        ),
        """Now put in (@angle). To first order in the harmonics, each term of the sum in (@in phase)
        becomes""",
        equation(
            r"\beta \sum_{\nu, \mu} K_{\nu,\mu} e^{i \nu \bar\varphi_i - i \mu \bar\varphi_j}",
            r"\Big(1",
            rf"+ \sum_{{n \ne 0}} \left({markdown.latex(target)}\right) e^{{i n \bar\varphi_i}}",
            rf"+ \sum_{{n \ne 0}} \left({markdown.latex(source)}\right) e^{{i n \bar\varphi_j}}",
            r"\Big)",
            label="before averaging",
        ),
        markdown.premise(
            "weak coupling",
            """Differences of phase change little in one beat. So each term may be replaced by its
            mean over the common phase, at a fixed difference Δ. The error is of second order in
            β/ℓ.""",
        ),
        equation(
            r"\frac{d\bar\varphi_i}{dt} = \bar\Omega \Big(1",
            r"+ \sum_{j \ne i} H(r_i - r_j, \bar\varphi_i - \bar\varphi_j)\Big),",
            r"\qquad H(r, \Delta) = \sum_m H_m(r) e^{i m \Delta}",
            label="averaged",
        ),
        """The mean keeps the terms in which the multiples of φ̄ᵢ and φ̄ⱼ are m and −m. In
        (@before averaging), for m = 1, they are K₁,₁ alone, K₋₁,₁ with n = 2 at the target, and
        K₁,₋₁ with n = −2 at the source. This is the `leading` theory:""",
        equation(r"\frac{H_1}{\beta} =", sp.Add(*terms), label="leading"),
        """At higher orders it is shorter to change the variables of the mean from φ̄ back to φ. The
        weight of a mode is then a Fourier coefficient at the target times one at the source:""",
        equation(
            r"\frac{H_m}{\beta} = \sum_{\nu, \mu} T_{m - \nu} K_{\nu,\mu} V_{\mu - m}",
            label="weights",
        ),
        equation(
            r"\sum_l T_l e^{i l \varphi}",
            r"= \frac{\zeta f_0}{\zeta_0 f} \frac{d\bar\varphi}{d\varphi}",
            r"e^{-i m (\bar\varphi - \varphi)},",
            r"\qquad \sum_l V_l e^{i l \varphi}",
            r"= \frac{f}{f_0} \frac{d\bar\varphi}{d\varphi} e^{i m (\bar\varphi - \varphi)}",
        ),
        "The `averaged` theory evaluates (@weights) numerically, with no expansion.",
        markdown.proved(*claims),
    )
