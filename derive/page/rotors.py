"""The section on elastic orbits."""

from collections.abc import Sequence

import sympy as sp

from ciliasym.derive.fluids.unbounded import FLUID as UNBOUNDED
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import elastic, green, rotors
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.symbols import FLOW, PHASE_GRADIENT, Omega, force, radius, rho, stretch


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    shown = {stretch: rho - radius}
    pull, scaled = elastic.spring_force().xreplace(shown), elastic.polar_rates(FLOW)
    wall_bias = rotors.in_line(green.tensor(WALL))[1]
    names = r"\varphi", r"\rho", r"\perp"
    adjoint = (
        elastic.adjoint_rates()
        .xreplace(rotors.FREE)
        .xreplace(
            {
                old: sp.Symbol(rf"\Pi_{name}")
                for old, name in zip(PHASE_GRADIENT, names, strict=True)
            }
        )
    )
    return markdown.section(
        "Elastic orbits",
        markdown.premise(
            "springs",
            """The bead is free. The drive f(φ) acts along e_φ, and two springs, of energy
            κ_ρ(ρ − a)²/2 + κ_⊥ρ_⊥²/2, hold it near the circle. The whole force acts on the
            fluid.""",
        ),
        "The force moves the bead through its own mobility, which has the images' part G_self:",
        equation(
            r"\frac{dR}{dt} = \Big(\frac{1}{\zeta} + G_\mathrm{self}\Big) \cdot \Big(",
            pull[0],
            r"e_\varphi",
            sp.factor(pull[1] / (rho - radius)),
            r"(\rho - a) e_\rho",
            pull[2],
            r"e_\perp \Big) + v",
            label="elastic",
        ),
        """Write this for the state X = (φ, ρ, ρ_⊥). A lone bead settles on a closed orbit, and
        every state near it has the phase φ̄ of the point on the orbit that it ends up following.
        That phase grows at Ω̄ everywhere. Differentiating this statement by X shows that its
        gradient Π is the periodic solution of the adjoint equation,""",
        equation(
            r"\frac{d\Pi}{dt} = -\Big(\frac{\partial \dot X}{\partial X}\Big)^\mathsf{T} \Pi,",
            r"\qquad \Pi \cdot \dot X = \bar\Omega",
            label="adjoint",
        ),
        markdown.premise(
            "small stretches",
            "The coupling times Ωτ is small, so the bead stays close to its lone orbit.",
        ),
        "Then a flow changes the phase, for any stiffness and with wall friction, by",
        equation(
            r"\frac{d\bar\varphi}{dt} = \bar\Omega",
            *(
                part
                for name, rate in zip(names, scaled, strict=True)
                for part in (rf"+ \Pi_{name}", rate)
            ),
        ),
        """This is a stroke, so (@averaged) applies to it. With wall friction, G_self turns the
        drive partly outward, the lone orbit is no circle, and (@adjoint) is solved numerically.
        Without it the orbit is the circle, Π_φ = Ω̄/Ω, and the other two components obey""",
        equation(
            r"\frac{d\Pi_\rho}{dt} =", adjoint[1], r", \qquad \frac{d\Pi_\perp}{dt} =", adjoint[2]
        ),
        """The second has no periodic solution but zero, so the normal stiffness drops out. In the
        first, put Π_ρ = −Ω̄τ/a. Then τ is the periodic solution of""",
        equation(r"\frac{d\tau}{dt} =", rotors.memory_rate()),
        "and the angle of the reduced bead obeys",
        equation(
            r"\frac{d\varphi}{dt} = \Omega +",
            rotors.response()[0] * FLOW[0],
            "-",
            (-rotors.response()[1] * FLOW[1]).subs(force, Omega * force / rotors.free_rate()),
            label="reduced",
        ),
        "A bead that is pushed outward has further to go, and falls behind until it relaxes.",
        "### Two rotors",
        """Take a constant force and friction, so that τ = ζ/κ_ρ, and orbits much smaller than their
        distance. Each bead pushes with f e_φ. Average (@reduced) over a beat, for each cilium, and
        subtract. The first term cancels, so rigid rotors do not drift. With G from the second
        cilium to the first, the lag Δ = φ₁ − φ₂ obeys""",
        equation(r"\frac{d\Delta}{dt} =", rotors.drift()),
        "It settles where this vanishes, and approaches that lag at the locking rate",
        equation(r"\lambda = \Omega^2 \tau \zeta \sqrt{(G_{cc} + G_{uu})^2 + (G_{cu} - G_{uc})^2}"),
        """For beads with Stokes's friction, a distance x apart in their common plane and in
        unbounded fluid, the lag is zero and""",
        equation(r"\lambda =", rotors.in_line(green.tensor(UNBOUNDED))[0]),
        """A wall makes G_cu differ from G_uc, so that upright rotors lock at a lag, which is the
        seed of a wave. The factor of cos Δ is then""",
        equation(r"\Omega^2 \tau \zeta (G_{uc} - G_{cu}) =", wall_bias),
        markdown.proved(*claims),
    )
