"""The page's section on the transform along the wall, which proves it for each fluid."""

import sympy as sp

from ciliasym.derive.crosschecks import transform
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.operators import CENTRES, gathered, isotropic_parts, z, z0
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import fluids, fourier
from ciliasym.derive.stages.fourier import cx, cy, explicit, point_force_atoms, point_force_side


def _claims() -> list[str]:
    above = explicit(point_force_side(1))
    below = above | {k: v for k, v in explicit(point_force_side(-1)).items() if "direct" in k.name}
    across = fourier.tensor(WALL)[1, 1].xreplace({fourier.gap: fourier.GAP, cx: 1, cy: 0})
    jump = (across.xreplace(above) - across.xreplace(below)).diff(z).subs(z, z0)
    rules = [rule for side in (1, -1) for rule in fourier.rule_residuals(point_force_side(side))]
    return [
        prove(
            "P and N obey the rules of differentiation above and below the centre.",
            *(rule.subs(fourier.xi, 1) for rule in rules),
        ),
        prove("The shear stress jumps by the unit force at z = z₀.", jump + 1),
        *(transform.claim(fluid.with_like_beads) for fluid in fluids.variants()),
        prove(
            "Above the source and a wall, Ĝ(0) = z₀𝖨 from every direction: a uniform flow.",
            fourier.uniform_limit(WALL) - z0 * sp.diag(1, 1, 0),
        ),
    ]


def section() -> str:
    """The page's section."""
    unsmoothed = fourier.tensor(WALL).xreplace({centre.symbol("Gamma"): 0 for centre in CENTRES})
    parts, _ = isotropic_parts(unsmoothed, (cx, cy), sp.I)
    return markdown.section(
        "The transform along the wall",
        "A lattice is easiest to sum in Fourier space. Define",
        equation(
            r"\hat G(q) = \iint G",
            transform.PLANE_WAVE.subs({fourier.qx: "q_x", fourier.qy: "q_y"}),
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
        markdown.proved(*_claims()),
    )
