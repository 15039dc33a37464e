"""The section on one cilium."""

from collections.abc import Sequence

import sympy as sp

from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import beat
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.symbols import force, friction


def coupling_text() -> str:
    """LaTeX for the relative change in the rate of cilium i that cilium j causes."""
    target, source = beat.coupling_factors()
    own = {force: sp.Symbol("f_i"), friction: sp.Symbol("zeta_i")}
    between = r"e_{\varphi i} \cdot G(R_i, R_j) \cdot e_{\varphi j}"
    return f"{markdown.latex(target.xreplace(own))} {between} {markdown.latex(source)}"


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    return markdown.section(
        "One cilium",
        markdown.premise(
            "the orbit",
            """A cilium is a bead on a fixed circle. Its plane is the xz plane, tilted by χ about x
            and then turned by θ about z.""",
        ),
        equation(
            r"R = h e_z + a (c \cos\varphi + u \sin\varphi),",
            r"\qquad u = e_z \cos\chi - b \sin\chi,",
            r"\qquad b = e_z \times c",
        ),
        markdown.premise(
            "the balance of forces",
            """A force f(φ) drives the bead along its tangent e_φ, and acts on the fluid there. It
            balances the drag, which is ζ(φ) times the bead's speed relative to the flow. The mean
            friction defines the size β, by ζ₀ = 4πηβ.""",
        ),
        "With s = |dR/dφ|, which is a for a circle, and v_φ the flow along the tangent,",
        equation(
            r"f = \zeta \Big(s \frac{d\varphi}{dt} - v_\varphi\Big),",
            r"\qquad \frac{d\varphi}{dt} =",
            sp.expand(beat.angle_rate()),
            label="motion",
        ),
        """The other beads make that flow. Take out the rate of a lone cilium, Ω = f/ζs:""",
        equation(
            r"\frac{d\varphi_i}{dt} = \Omega(\varphi_i) \Big(1 + \sum_{j \ne i}",
            coupling_text(),
            r"\Big)",
            label="relative",
        ),
        """Everything below follows from this equation. With `wall_friction`, the bead's own images
        add to its mobility 1/ζ the term""",
        equation(
            r"e_\varphi \cdot G_\mathrm{self} \cdot e_\varphi =", beat.boundary_mobility(WALL)
        ),
        markdown.proved(*claims),
    )
