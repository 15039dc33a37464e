"""A filament as a chain of spheres, and the stroke that its beat amounts to."""

from functools import cache

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.printer import nonzero
from ciliasym.derive.fluids.unbounded import FLUID as UNBOUNDED
from ciliasym.derive.operators import x, y, z, z0
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import green

r, s, radius, thickness, length = sp.symbols("r s bead_radius thickness L", positive=True)
drag, friction, frequency, flow = sp.symbols("drag filament_friction frequency u")


@cache
def mean_distance(overlapping: bool) -> sp.Expr:
    """The potential B = R, averaged over the surfaces of two spheres whose centres are r apart.

    Over one sphere, the mean of a radial function f is ∫ f s ds / (2 r radius), from |r − radius|
    to r + radius.
    """
    inside, outside = (
        sp.expand(sp.integrate(s**2, (s, start, r + radius)) / (2 * r * radius)).subs(r, s)
        for start in (radius - r, r - radius)
    )
    # The integral of the inner form is even, so the sign of r − radius does not matter.
    within = sp.integrate((inside if overlapping else outside) * s, (s, r - radius, radius))
    return sp.expand(
        (within + sp.integrate(outside * s, (s, radius, r + radius))) / (2 * r * radius)
    )


@cache
def sphere_mobilities(overlapping: bool) -> tuple[sp.Expr, sp.Expr]:
    """(δ∇² − ∇∇)B/8π along the line of centres, and across it."""
    slope = mean_distance(overlapping).diff(r)
    laplacian = slope.diff(r) + 2 * slope / r
    along, across = (sp.expand((laplacian - d) / (8 * sp.pi)) for d in (slope.diff(r), slope / r))
    return along, across


def _without_logarithm(integral: sp.Expr) -> sp.Expr:
    """The constant term of an integral that grows as log L."""
    growth = sp.limit(length * integral.diff(length), length, sp.oo)
    return sp.limit(sp.expand(integral.rewrite(sp.log) - growth * sp.log(length)), length, sp.oo)


@cache
def sphere_radius() -> sp.Expr:
    """The radius at which a straight line of spheres moves as a cylinder of radius `thickness`."""
    w = 1 / sp.sqrt(s**2 + thickness**2)
    points = green.tensor(UNBOUNDED).xreplace({x: s, y: thickness, z0: z, green.u: w})
    on_cylinder = points[0, 0], (points[1, 1] + points[2, 2]) / 2
    mismatches = []
    for stokeslet, *spheres in zip(
        on_cylinder, *map(sphere_mobilities, (True, False)), strict=True
    ):
        chain = sp.integrate(spheres[0], (r, 0, 2 * radius))
        chain += sp.integrate(spheres[1], r).subs(r, length)
        chain -= sp.integrate(spheres[1], r).subs(r, 2 * radius)
        line = sum(sp.integrate(term, (s, 0, length)) for term in sp.Add.make_args(stokeslet))
        mismatches.append(sp.expand(_without_logarithm(chain) - _without_logarithm(line)))
    (solution,) = sp.solve(mismatches[0], radius)
    prove("One radius serves along and across.", sp.expand(mismatches[1].subs(radius, solution)))
    return solution


def phase_rate() -> sp.Expr:
    """dφ/dt. The motor's generalised force, Γω, balances Γ dφ/dt − Σ f·u (reciprocal theorem)."""
    rate = sp.Symbol("rate")
    (solution,) = sp.solve(friction * frequency - (friction * rate - drag * flow), rate)
    return sp.expand(solution)


def module() -> Module:
    """generated/filament.py."""
    along, across = sp.symbols("along across")
    choices = zip((along, across), *map(sphere_mobilities, (True, False)), strict=True)
    apart = {r: s}
    direction = sp.Matrix([x, y, z]) / nonzero(r)
    functions = [
        Function(
            "sphere_tensor",
            (x, y, z, radius),
            across * sp.eye(3) + (along - across) * direction * direction.T,
            """G, (..., 3, 3), between two like spheres (x, y, z) apart in unbounded fluid.

            They may overlap. At no separation it is the mobility of one.
            """,
            [
                (r, sp.sqrt(x**2 + y**2 + z**2)),
                (s, sp.Max(r, radius)),
                *(
                    (name, sp.Piecewise((near, r < 2 * radius), (far.xreplace(apart), True)))
                    for name, near, far in choices
                ),
            ],
        ),
        Function(
            "line_sphere_radius",
            (thickness,),
            sphere_radius(),
            "The radius of spheres that, along a line, act as a cylinder of radius `thickness`.",
        ),
        Function(
            "beat_force",
            (drag, frequency),
            drag * phase_rate().subs(flow, 0),
            "The force on the fluid in a free beat, given that at unit dφ/dt.",
        ),
        Function(
            "beat_response",
            (drag, friction),
            phase_rate().diff(flow),
            "What a unit flow adds to dφ/dt, given the force f at unit dφ/dt and Γ = Σ f·∂x/∂φ.",
        ),
    ]
    return Module("filament", "A filament as a chain of spheres, and its stroke.", functions)


def _claims() -> list[str]:
    beads = green.tensor(UNBOUNDED.between(radius, radius))
    beads = beads.xreplace({x: r, y: 0, z0: z, green.u: 1 / r})
    near, far = (sp.Matrix(sphere_mobilities(overlapping)) for overlapping in (True, False))
    return [
        prove("For r ≥ 2r_b, the means equal Faxén's form.", far - beads.diagonal()[:, :2].T),
        prove(
            "A filament in a flow that moves with it, at any rate, gains just that rate.",
            phase_rate().subs(flow, s * friction / drag) - frequency - s,
        ),
        prove("The two forms meet where the spheres touch.", (near - far).subs(r, 2 * radius)),
        prove(
            "At r = 0 they give Stokes's mobility.",
            *(each.subs(r, 0) - green.stokes_mobility(radius) for each in near),
        ),
    ]


def section() -> str:
    """The page's section."""
    along, across = sphere_mobilities(overlapping=True)
    claims, rate = _claims(), phase_rate()
    return markdown.section(
        "Filaments",
        """A filament is a chain of spheres, which may overlap. Faxén's operator then fails, so
        average the potential Φ over both surfaces directly. For centres r < 2r_b apart,""",
        equation(r"\langle \Phi \rangle =", mean_distance(overlapping=True)),
        "and the Stokeslet of this potential, along the line of centres and across it, is",
        equation(r"G_\parallel =", along, r", \qquad G_\perp =", across),
        """Integrate these along an endless straight line. They move it as a line of Stokeslets
        moves the surface of a cylinder of radius r_f, both along and across, if""",
        equation("r_b =", sphere_radius()),
        markdown.premise(
            "a filament",
            """The filament keeps to one sequence of shapes, and its motor exerts at each the
            generalised force that drives a lone filament at the uniform rate Ω̄.""",
        ),
        """Let w be the force that a sphere puts on the fluid when dφ/dt = 1, and γ = Σ w·∂R/∂φ the
        friction of the whole. By the reciprocal theorem, a flow v lowers the generalised drag by
        Σ w·v. The balance γΩ̄ = γ dφ/dt − Σ w·v gives""",
        equation(
            r"\frac{d\varphi}{dt} =",
            rate.subs(flow, 0),
            r"+ \sum",
            rate.diff(flow),
            r"\cdot v",
        ),
        "This is a stroke with the forces Ω̄w and the responses w/γ.",
        markdown.proved(*claims),
    )
