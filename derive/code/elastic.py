"""Generate the motion of a bead on springs, and its adjoint equation."""

from itertools import chain

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.mathematics import elastic
from ciliasym.derive.symbols import FLOW, FORCE, PHASE_GRADIENT, RISES, SLOPES, STATE, chi, force
from ciliasym.derive.symbols import friction, normal, normal_stiffness, offset, parallel, radius
from ciliasym.derive.symbols import rho, stiffness, stretch


def module() -> Module:
    """generated/elastic.py."""
    order = "along e_φ, e_ρ and e_n"
    functions = [
        *Function(
            "elastic_force",
            (force, stiffness, normal_stiffness, stretch, offset),
            list(elastic.spring_force()),
            f"The force on a bead at ρ − a = stretch and n = offset, (..., 3), {order}.",
        ).with_scalar_twin(),
        *Function(
            "free_velocity",
            (*FORCE, friction, parallel, normal, *RISES),
            list(elastic.free_velocity(FORCE)),
            """The velocity that a force gives the bead, (..., 3), in any orthonormal frame.

            parallel and normal are what the boundary adds to the mobility, viscosity included.
            The rises are the vertical components of the frame's three vectors.
            """,
        ).with_scalar_twin(),
        *Function(
            "polar_rates",
            (*FLOW, rho),
            list(elastic.polar_rates(FLOW)),
            f"d(φ, ρ, n)/dt, (..., 3), for a velocity {order}.",
        ).with_scalar_twin(),
        Function(
            "adjoint_rates",
            (
                *PHASE_GRADIENT,
                *STATE,
                radius,
                chi,
                stiffness,
                normal_stiffness,
                *chain(*SLOPES.items()),
            ),
            list(elastic.adjoint_rates()),
            """d/dt of the gradient of the phase by (φ, ρ, n), (..., 3), along a lone bead's motion.

            The slopes of the force and the friction are by the angle. Those of the mobilities
            that the boundary adds are by the height.
            """,
        ),
        Function(
            "relaxation_time",
            (friction, stiffness),
            elastic.relaxation_time(),
            "The time in which a stretch falls by 1/e.",
        ),
    ]
    return Module("elastic", "A bead that springs hold to a circular orbit.", functions)
