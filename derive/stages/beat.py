"""One cilium: its orbit, its friction and the balance of forces on its bead."""

from functools import cache

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.operators import z
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import green

theta, chi, tz = sp.symbols("theta chi tz", real=True)
force, friction, viscosity, size, speed = sp.symbols(
    "force friction viscosity size speed", positive=True
)
flow, source_force = sp.symbols("flow source_force", real=True)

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


@cache
def angle_rate() -> sp.Expr:
    """dφ/dt: the drag on the bead, which moves relative to the flow, balances the force."""
    rate = sp.Symbol("rate")
    (solution,) = sp.solve(force - friction * (speed * rate - flow), rate)
    return sp.together(sp.expand(solution * speed), deep=False) / speed


def slowness(relative_force: sp.Expr, relative_friction: sp.Expr) -> sp.Expr:
    """Ω0/Ω for a lone cilium, given f/f0 and ζ/ζ0."""
    return 1 / _relative(angle_rate().subs(flow, 0), relative_force, relative_friction)


@cache
def coupling_factors() -> tuple[sp.Expr, sp.Expr]:
    """What multiplies t·G·t in the relative change of a rate: at the target, and at the source."""
    change = angle_rate().subs(flow, source_force) / angle_rate().subs(flow, 0) - 1
    return sp.factor(change).as_independent(source_force, as_Add=False)


def sensitivity(relative_force: sp.Expr, relative_friction: sp.Expr) -> sp.Expr:
    """The target's factor, relative to that of a beat without harmonics."""
    return _relative(coupling_factors()[0], relative_force, relative_friction)


def drive(relative_force: sp.Expr, relative_friction: sp.Expr) -> sp.Expr:
    """The source's factor, likewise."""
    own = coupling_factors()[1].subs(source_force, force)
    return _relative(own, relative_force, relative_friction)


def _relative(value: sp.Expr, relative_force: sp.Expr, relative_friction: sp.Expr) -> sp.Expr:
    shape = sp.cancel(value / value.xreplace({force: 1, friction: 1}))
    return shape.xreplace({force: relative_force, friction: relative_friction})


def coupling_text() -> str:
    """LaTeX for the relative change in the rate of cilium i that cilium j causes."""
    target, source = coupling_factors()
    own = {force: sp.Symbol("f_i"), friction: sp.Symbol("zeta_i")}
    between = r"e_{\varphi i} \cdot G(R_i, R_j) \cdot e_{\varphi j}"
    return f"{markdown.latex(target.xreplace(own))} {between} {markdown.latex(source)}"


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
        *Function(
            "angle_rate",
            (force, friction, speed, flow),
            angle_rate(),
            "dφ/dt from the balance of forces. speed = |dR/dφ|; flow is along the tangent.",
        ).with_scalar_twin(),
    ]
    return Module("beat", "The orbit, friction and force balance of one cilium.", functions)


def _claims() -> list[str]:
    stokes = green.stokes_mobility(size)
    near_wall = 1 / friction_near_boundary(WALL).subs({friction: 1 / stokes, viscosity: 1})
    slowed = [near_wall.subs(tz, rise) / stokes - 1 for rise in (0, 1)]
    return [
        prove(
            "Without a force, the bead moves with the flow.",
            speed * angle_rate().subs(force, 0) - flow,
        ),
        prove(
            "Without a flow, the drag equals the force.",
            friction * speed * angle_rate().subs(flow, 0) - force,
        ),
        prove(
            "A wall slows a sphere by the classical 9r_b/16z along it and 9r_b/8z normal to it.",
            sp.Matrix(slowed) + 9 * size / z * sp.Matrix([1, 2]) / 16,
        ),
    ]


def section() -> str:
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
            sp.expand(angle_rate()),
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
        equation(r"e_\varphi \cdot G_\mathrm{self} \cdot e_\varphi =", boundary_mobility(WALL)),
        markdown.proved(*_claims()),
    )
