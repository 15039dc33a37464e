"""The section on the fluids."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ciliasym.derive.fluids import every_fluid
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import green
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation, inline
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import bead_radius, z


def _about(fluid: Fluid) -> Iterator[str]:
    yield markdown.premise(f"the fluid `{fluid.name}`", fluid.statement)
    if strengths := green.image_strengths(fluid):
        yield "Try these images. The conditions leave one choice of their strengths:"
        values = [part for k, value in strengths.items() for part in (r"\qquad", k, "=", value)]
        yield equation(r"8\pi G = \mathsf{O}", f"+ {fluid.ansatz}")
        yield equation(*values[1:])


def _own_mobilities() -> Iterator[list[str]]:
    for fluid in every_fluid().values():
        relative = green.self_mobility(fluid.between(bead_radius, bead_radius))
        relative /= green.stokes_mobility(bead_radius)
        yield [
            f"`{fluid.name}`",
            *(inline(sp.expand(relative[i, i]).subs(z, "height")) for i in (0, 2)),
        ]


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    weights = green.dyad_weights(WALL)
    assert weights is not None
    faxen = green.faxen_coefficient() * bead_radius**2
    return markdown.section(
        "The fluid",
        markdown.premise(
            "Stokes flow",
            """The fluid is incompressible and has no inertia, so flows add. A unit force at height
            z₀ drives the flow G at height z, a distance (x, y) along the boundary.""",
        ),
        """All flows here are derivatives of two potentials, Φ = d and ψ = 1/d, where d is the
        distance from the force, or of Φ′ and ψ′, which are centred on its mirror image. With
        𝖩 = diag(1, 1, −1) for the mirror, and the Stokeslet""",
        equation(
            r"\mathsf{O} = (\mathsf{1} \nabla^2 - \nabla \nabla) \Phi",
            r"= 2 \psi \mathsf{1} - \nabla \nabla \Phi",
        ),
        "a fluid is stated by its images and the conditions that fix them.",
        *(block for fluid in every_fluid().values() for block in _about(fluid)),
        """That of `Wall` is Blake's tensor. With 𝐝 and 𝐝′ for the vectors from the force and from
        its image to the target, it is a sum of three dyads:""",
        equation(
            r"8\pi G = \Big(",
            weights[0],
            r"\Big) \mathsf{1}",
            r"+ \Big(",
            weights[1],
            r"\Big) \mathbf{d} \mathbf{d}",
            "+",
            weights[2],
            r"\mathbf{d}' (\mathsf{J} \mathbf{d}')",
            label="blake",
        ),
        markdown.premise(
            "beads of finite size",
            "A bead spreads its force evenly over its surface, and moves with the mean flow there.",
        ),
        """Expand a flow about the centre of a sphere. Odd terms average out, and ∇⁴ of a Stokes
        flow is zero. This leaves Faxén's operator, which acts on G at the target and at the
        source:""",
        equation(r"\langle v \rangle = \Big(1 +", faxen, r"\nabla^2 \Big) v"),
        "The mean of the Stokeslet over the sphere that drives it is Stokes's mobility,",
        equation(r"\frac{\langle \mathsf{O} \rangle}{8 \pi} =", green.stokes_mobility(bead_radius)),
        """A bead also feels its own images. Relative to Stokes's mobility, at height h they add""",
        markdown.table(["Fluid", "Along the boundary", "Normal to it"], _own_mobilities()),
        "The sections below show the results for `Wall` between points. The code has them all.",
        markdown.proved(*claims).replace("Proved:", "Proved for each fluid:"),
    )
