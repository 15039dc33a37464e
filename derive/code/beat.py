"""Generate the orbit, friction and balance of forces of one cilium."""

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.mathematics import beat, green
from ciliasym.derive.symbols import chi, flow, force, friction, radius, size, speed, theta
from ciliasym.derive.symbols import viscosity


def module() -> Module:
    """generated/beat.py."""
    (stokes_radius,) = sp.solve(
        viscosity / green.stokes_mobility(radius) - beat.FRICTION_SCALE, radius
    )
    functions = [
        Function(
            "orbit_frame",
            (theta, chi),
            beat.frame(theta),
            "Rows c, u and n = c × u, (..., 3, 3). The bead sits at a (cos φ c + sin φ u).",
        ),
        Function("friction_scale", (viscosity, size), beat.FRICTION_SCALE, "ζ0 = 4πη·size."),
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
            beat.angle_rate(),
            "dφ/dt from the balance of forces. speed = |dR/dφ|; flow is along the tangent.",
        ).with_scalar_twin(),
    ]
    return Module("beat", "The orbit, friction and force balance of one cilium.", functions)
