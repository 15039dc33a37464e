"""Generate the mobility of a filament's spheres, and its stroke."""

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.printer import nonzero
from ciliasym.derive.mathematics import filament
from ciliasym.derive.symbols import distance, drag, filament_friction, flow, frequency, s, sphere
from ciliasym.derive.symbols import thickness, x, y, z


def module() -> Module:
    """generated/filament.py."""
    along, across = sp.symbols("along across")
    choices = zip((along, across), *map(filament.sphere_mobilities, (True, False)), strict=True)
    apart = {distance: s}
    direction = sp.Matrix([x, y, z]) / nonzero(distance)
    # The two forms meet where the spheres touch, so factoring makes the rest exactly zero.
    overlaps = [
        sp.factor(near - far).xreplace(apart)
        for near, far in zip(*map(filament.sphere_mobilities, (True, False)), strict=True)
    ]
    gap = sp.Matrix([x, y, z])
    functions = [
        Function(
            "sphere_tensor",
            (x, y, z, sphere),
            across * sp.eye(3) + (along - across) * direction * direction.T,
            """G, (..., 3, 3), between two like spheres (x, y, z) apart in unbounded fluid.

            They may overlap. At no separation it is the mobility of one.
            """,
            [
                (distance, sp.sqrt(x**2 + y**2 + z**2)),
                (s, sp.Max(distance, sphere)),
                *(
                    (name, sp.Piecewise((near, distance < 2 * sphere), (far.xreplace(apart), True)))
                    for name, near, far in choices
                ),
            ],
        ),
        *Function(
            "overlap_tensor",
            (x, y, z, sphere),
            across * sp.eye(3) + along * gap * gap.T,
            "What overlap adds to Faxén's form of G between two like spheres (x, y, z) apart.",
            [
                (s, sp.Min(sp.sqrt(gap.dot(gap)), 2 * sphere)),
                (across, overlaps[1]),
                (along, sp.factor((overlaps[0] - overlaps[1]) / s**2)),
            ],
        ).with_scalar_twin(),
        Function(
            "core_mobility",
            (thickness, sphere),
            tuple(filament.core_mobilities()),
            """The speed that a line of larger spheres lacks, to act as a cylinder of `thickness`.

            It is for a unit force on each unit of length: along the line, and across it.
            """,
        ),
        Function(
            "line_sphere_radius",
            (thickness,),
            filament.sphere_radius(),
            "The radius of spheres that, along a line, act as a cylinder of radius `thickness`.",
        ),
        Function(
            "beat_force",
            (drag, frequency),
            drag * filament.phase_rate().subs(flow, 0),
            "The force on the fluid in a free beat, given that at unit dφ/dt.",
        ),
        Function(
            "beat_response",
            (drag, filament_friction),
            filament.phase_rate().diff(flow),
            "What a unit flow adds to dφ/dt, given the force f at unit dφ/dt and Γ = Σ f·∂x/∂φ.",
        ),
    ]
    return Module("filament", "A filament as a chain of spheres, and its stroke.", functions)
