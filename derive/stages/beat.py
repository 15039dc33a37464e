"""One cilium: its orbit, its friction and the balance of forces on its bead."""

from functools import cache

import sympy as sp

from ciliasym.derive import markdown
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.markdown import equation
from ciliasym.derive.operators import z
from ciliasym.derive.premise import Fluid
from ciliasym.derive.stages import green

theta, chi, tz = sp.symbols("theta chi tz", real=True)
force, friction, viscosity, size, speed = sp.symbols(
    "force friction viscosity size speed", positive=True
)
flow = sp.Symbol("flow", real=True)

# The definition of `size`.
FRICTION_SCALE = 4 * sp.pi * viscosity * size


def frame(theta: sp.Expr) -> sp.Matrix:
    """Rows c, u and c × u: the xz plane, tilted by χ about x and then turned by θ about z."""
    rotation = sp.rot_ccw_axis3(theta) * sp.rot_ccw_axis1(chi)
    c, u = rotation[:, 0], rotation[:, 2]
    return sp.Matrix.hstack(c, u, sp.trigsimp(c.cross(u))).T


@cache
def boundary_mobility(fluid: Fluid) -> sp.Expr:
    """t·G·t of a bead's own images, for a unit vector with vertical component tz."""
    tangent = sp.Matrix([sp.sqrt(1 - tz**2), 0, tz])
    return sp.factor(tangent.dot(green.self_mobility(fluid) * tangent))


def friction_near_boundary(fluid: Fluid) -> sp.Expr:
    """Mobilities add."""
    return 1 / (1 / friction + boundary_mobility(fluid) / viscosity)


def angle_rate() -> sp.Expr:
    """dφ/dt: the drag on the bead, which moves relative to the flow, balances the force."""
    rate = sp.Symbol("rate")
    (solution,) = sp.solve(force - friction * (speed * rate - flow), rate)
    return sp.together(sp.expand(solution * speed), deep=False) / speed


def module() -> Module:
    """generated/beat.py."""
    radius = sp.Symbol("radius")
    (stokes_radius,) = sp.solve(viscosity / green.stokes_mobility(radius) - FRICTION_SCALE, radius)
    functions = [
        Function(
            "orbit_frame",
            (theta, chi),
            frame(theta),
            "Rows c, u and n = c × u, (..., 3, 3). The bead sits at a (cos φ c + sin φ u).",
        ),
        Function("friction_scale", (viscosity, size), FRICTION_SCALE, "ζ0 = 4πη·size."),
        Function(
            "bead_radius",
            (size,),
            stokes_radius,
            "The radius of the sphere whose Stokes friction is ζ0.",
        ),
        Function(
            "stokes_mobility",
            (radius,),
            green.stokes_mobility(radius),
            "The mobility of a sphere far from any boundary, at unit viscosity.",
        ),
        Function(
            "wall_mobility",
            (z, tz),
            boundary_mobility(WALL),
            """What the wall adds to the mobility of a bead at height z, at unit viscosity.

            The bead moves along a unit vector whose vertical component is tz.
            """,
        ),
        *Function(
            "wall_friction",
            (friction, viscosity, z, tz),
            1 / (1 / friction + boundary_mobility(WALL) / viscosity),
            "The friction at height z of a bead that has `friction` far from the wall.",
        ).with_scalar_twin(),
        *Function(
            "angle_rate",
            (force, friction, speed, flow),
            angle_rate(),
            "dφ/dt from the balance of forces. speed = |dR/dφ|; flow is along the tangent.",
        ).with_scalar_twin(),
    ]
    return Module("beat", "The orbit, friction and force balance of one cilium.", functions)


def section() -> str:
    """The page's section."""
    return markdown.section(
        "One cilium",
        """A bead at angle φ sits at h e_z + a (cos φ c + sin φ u). The plane of the orbit is the
        xz plane, tilted by χ about x and turned by θ about z; b = e_z × c. A force f(φ) drives the
        bead along its unit tangent t, against a friction ζ(φ) of mean ζ0 = 4πηβ. In a flow whose
        component along t is v_t, and with s = |dR/dφ| (a, for a circle), the forces balance
        when""",
        equation(r"\frac{d\varphi}{dt} =", angle_rate()),
        """The other beads supply v_t = Σ t·G·t_j f_j. The bead's own images, evaluated where it
        is, change its mobility by""",
        equation(r"t \cdot G_\mathrm{image} \cdot t =", boundary_mobility(WALL)),
    )
