"""The section on the transform along the wall."""

from collections.abc import Sequence

import sympy as sp

from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import fourier
from ciliasym.derive.mathematics.fourier import point_force_atoms
from ciliasym.derive.operators import gathered, isotropic_parts
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.symbols import CENTRES, cx, cy, qx, qy


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    unsmoothed = fourier.tensor(WALL).xreplace({centre.symbol("Gamma"): 0 for centre in CENTRES})
    parts, _ = isotropic_parts(unsmoothed, (cx, cy), sp.I)
    return markdown.section(
        "The transform along the wall",
        "A lattice is easiest to sum in Fourier space. Define",
        equation(
            r"\hat G(q) = \iint G",
            fourier.PLANE_WAVE.subs({qx: "q_x", qy: "q_y"}),
            r"dx \ dy",
            label="transform",
        ),
        """A derivative along the wall becomes a factor iq, so only the potentials need
        transforming. Let z⋆ be the height above a potential's centre. Then ∇²ψ = −4πδ becomes an
        ordinary differential equation in z⋆, with one solution that decays. Since ∂Φ/∂x = xψ, it
        gives Φ too:""",
        equation(
            r"\hat\psi = \frac{\pi P}{q},",
            r"\qquad \hat\Phi = \frac{1}{q} \frac{\partial \hat\psi}{\partial q}",
        ),
        equation(
            "P =",
            point_force_atoms()[0],
            r", \qquad N = \frac{1}{q} \frac{\partial P}{\partial z_\star} =",
            point_force_atoms()[1],
        ),
        """P and N are taken at z⋆ = z − z₀, and P′ and N′ at z⋆ = z + z₀. Above a wall, all poles
        at q = 0 gather in W = (P − P′)/q, which is finite. In the other fluids a pole remains,
        which is why their sums over an endless lattice diverge. With q̂ the direction of q,
        (@blake) becomes""",
        equation(
            r"\hat G = G_1 \mathsf{I} + G_2 \hat q \hat q + i G_3 \hat q e_z + i G_4 e_z \hat q",
            r"+ G_5 e_z e_z",
            label="five",
        ),
        *(
            equation(f"8 G_{n} =", gathered(8 * value, fourier.ALL_ATOMS))
            for n, (_, value) in enumerate(parts, start=1)
        ),
        markdown.proved(*claims),
    )
