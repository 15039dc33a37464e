"""The section on filaments."""

from collections.abc import Sequence

from ciliasym.derive.mathematics import filament
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.symbols import flow


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    along, across = filament.sphere_mobilities(overlapping=True)
    rate, core = filament.phase_rate(), filament.core_mobilities()
    return markdown.section(
        "Filaments",
        """A filament is a chain of spheres, which may overlap. Faxén's operator then fails, so
        average the potential Φ over both surfaces directly. For centres r < 2r_b apart,""",
        equation(r"\langle \Phi \rangle =", filament.mean_distance(overlapping=True)),
        "and the Stokeslet of this potential, along the line of centres and across it, is",
        equation(r"G_\parallel =", along, r", \qquad G_\perp =", across),
        """Integrate these along an endless straight line. They move it as a line of Stokeslets
        moves the surface of a cylinder of radius r_f, both along and across, if""",
        equation("r_b =", filament.sphere_radius()),
        "Larger spheres fall short, under a unit force on each unit of length, by the speeds",
        equation(r"u_\parallel =", core[0], r", \qquad u_\perp =", core[1]),
        markdown.premise(
            "a filament",
            """The filament keeps to one sequence of shapes, and its motor exerts at each the
            generalised force that drives a lone filament at the uniform rate Ω̄.""",
        ),
        """Let w be the force that a sphere puts on the fluid when dφ/dt = 1, and γ = Σ w·∂R/∂φ the
        friction of the whole. By the reciprocal theorem, a flow v lowers the generalised drag by
        Σ w·v. The balance γΩ̄ = γ dφ/dt − Σ w·v gives""",
        equation(
            r"\frac{d\varphi}{dt} =", rate.subs(flow, 0), r"+ \sum", rate.diff(flow), r"\cdot v"
        ),
        "This is a stroke with the forces Ω̄w and the responses w/γ.",
        markdown.proved(*claims),
    )
