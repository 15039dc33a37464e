"""The section on fluids that are solved from their boundary conditions."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ciliasym.derive.conditions import Conditions
from ciliasym.derive.fluids import from_conditions
from ciliasym.derive.mathematics import modes
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation, inline
from ciliasym.derive.symbols import depth, pressure_gradient, q, z, z0


def _denominators(fluid: Conditions) -> Iterator[sp.Expr]:
    """Those of the modes in the plane of q, and of those across it."""
    below, wave = modes.amplitudes(fluid, modes.short_modes()), sp.Dummy()
    for entry in below[0, 0], below[2, 2]:
        factors = sp.factor_list(sp.denom(entry.subs(sp.exp(-2 * q * depth), wave)))[1]
        whole = sp.Mul(*(factor**power for factor, power in factors if factor.has(wave)))
        yield sp.collect(sp.expand(whole), wave, sp.factor).subs(wave, sp.exp(-2 * q * depth))


def _about(fluid: Conditions) -> Iterator[str]:
    yield markdown.premise(f"the fluid `{fluid.name}`", fluid.statement)
    if fluid.ceiling and fluid.is_isotropic:
        yield "Its amplitudes in the plane of q, and across it, have the denominators"
        yield from (
            equation(name, "=", each)
            for name, each in zip(("N_L", "N_T"), _denominators(fluid), strict=True)
        )


def _uniform_flows() -> Iterator[list[str]]:
    for fluid in from_conditions().values():
        if fluid.is_isotropic and modes.decay(fluid) == 2:
            below = modes.sheet_flow(fluid).below
            back = -below.diff(pressure_gradient) * modes.closing_gradient(fluid)
            parts = below.subs(pressure_gradient, 0), sp.factor(back, z, z0)
            yield [f"`{fluid.name}`", *map(inline, parts)]


def section(claims: tuple[Sequence[str], Sequence[str]]) -> str:
    """The page's section."""
    of_stream, of_shear = modes.mode_equations()
    impedances = ", ".join(map(markdown.latex, modes.half_space().diagonal()))
    return markdown.section(
        "A second boundary",
        """Between a floor and a ceiling at z = D, no finite set of images will do. But the
        transform can still be found, one wavevector at a time. Take q along x. An incompressible
        flow is then (iψ′, iv, qψ) exp(iqx), and with the pressure eliminated, Stokes' equations
        leave""",
        equation("0 =", of_stream),
        equation("0 =", of_shear),
        """They have six solutions: exp(±qz) and z exp(±qz) for ψ, and exp(±qz) for v. Let their
        velocities be the columns of 𝖴(z), and their stresses σ·e_z those of 𝖲(z), each without its
        factors i. By the reciprocal theorem, 𝖲ᵀ𝖴 − 𝖴ᵀ𝖲 is the same at every height. Call its
        inverse 𝖪. With θ for the unit step, the flow of a unit force at z₀ is""",
        equation(
            r"\hat g = \mathsf{U}(z) \Big(\mathsf{C} + \theta(z - z_0) \mathsf{K}\Big)",
            r"\mathsf{U}(z_0)^T",
            label="by modes",
        ),
        """The step makes the stress jump by the force. Three linear conditions on the floor and
        three on the ceiling then fix the matrix 𝖢. A fluid that goes on for ever, above the floor
        or a surface, holds only the modes that decay. That ties its stress to its velocity:""",
        equation(rf"\sigma \cdot e_z = \mathrm{{diag}}({impedances}) \ u"),
        *(block for fluid in from_conditions().values() for block in _about(fluid)),
        """The exponentials become alike as q → 0, and these denominators vanish. So for qD < 1 the
        same equations are solved in six power series, which stay distinct. They are made of the
        derivatives of""",
        equation(r"\psi =", modes.cubic_series(3), r"+ \dots"),
        """Blake's tensor is (@by modes) with another 𝖢, so ĝ less Blake's has no step. In real
        space it is a set of Hankel transforms. With ρ for the distance along the floor, the
        vertical entry is""",
        equation(r"G_{zz} = \frac{1}{2\pi} \int_0^\infty \hat g_{zz} J_0(q \rho) q \ dq"),
        """At q = 0 itself the flow is uniform, and what lies far away matters. Open ends leave no
        gradient of the pressure. Closed ends add the one that stops the flux. Below a sheet of
        unit forces,""",
        markdown.table(["Fluid", "Open ends", "Closed ends take away"], _uniform_flows()),
        """The limit of ĝ as q → 0 thus depends on the direction of q, and so the flow falls as
        1/ρ². The kernels below are linear in Ĝ, and hold for these fluids with this Ĝ put in.""",
        markdown.proved(*claims[0]),
        markdown.proved(*claims[1]).replace("Proved:", "Proved for each fluid:"),
    )
