"""A bead on springs: its full motion, and the adjoint equation that gives its phase."""

from functools import cache
from itertools import chain

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.stages import beat
from ciliasym.derive.stages.beat import chi, force, friction

angle, stretch, offset = STATE = sp.symbols("varphi stretch offset", real=True)
rho, radius, height = sp.symbols("rho radius height", positive=True)
stiffness, normal_stiffness = sp.symbols("stiffness normal_stiffness", positive=True)
parallel, normal = sp.symbols("parallel normal")  # what the boundary adds to the mobility
FLOW = sp.Matrix(sp.symbols("v_phi v_rho v_n"))
FORCE = sp.Matrix(sp.symbols("f_phi f_rho f_n"))
RISES = sp.Matrix(sp.symbols("rise_phi rise_rho rise_n"))  # e_z along e_φ, e_ρ and e_n

GRADIENT = sp.Matrix(sp.symbols("by_angle by_stretch by_offset"))  # of the phase
# The drive and the friction vary with the angle, and the boundary's mobilities with the height.
SLOPES = {name: sp.Symbol(f"{name}_slope") for name in (force, friction, parallel, normal)}
BOUNDARY_TERMS = (parallel, normal, SLOPES[parallel], SLOPES[normal])

# The premise: two springs hold the bead to its orbit.
ENERGY = stiffness * stretch**2 / 2 + normal_stiffness * offset**2 / 2


@cache
def position() -> sp.Matrix:
    """Where the bead is, in the cilium's frame."""
    c, u, n = (beat.frame(sp.S.Zero)[row, :].T for row in range(3))
    centre = sp.Matrix([0, 0, height])
    return centre + (radius + stretch) * (sp.cos(angle) * c + sp.sin(angle) * u) + offset * n


@cache
def scale_factors() -> list[sp.Expr]:
    """How far the bead moves for a unit change of each coordinate."""
    slopes = position().subs(stretch, rho - radius).jacobian([angle, rho, offset])
    return [sp.sqrt(sp.trigsimp(slopes[:, i].dot(slopes[:, i]))) for i in range(3)]


@cache
def directions() -> sp.Matrix:
    """e_φ, e_ρ and e_n, as columns."""
    slopes = position().subs(stretch, rho - radius).jacobian([angle, rho, offset])
    return slopes * sp.diag(*scale_factors()).inv()


def spring_force() -> sp.Matrix:
    """The drive less the gradient of the energy, along e_φ, e_ρ and e_n."""
    slopes = (ENERGY.diff(q) / scale for q, scale in zip(STATE, scale_factors(), strict=True))
    return sp.Matrix([force, 0, 0]) - sp.Matrix(list(slopes))


def free_velocity(pull: sp.Matrix) -> sp.Matrix:
    """The mobility times a force. The boundary acts along itself and along its normal."""
    upward = RISES * RISES.dot(pull)
    return (1 / friction + parallel) * pull + (normal - parallel) * upward


def polar_rates(velocity: sp.Matrix) -> sp.Matrix:
    """d(φ, ρ, n)/dt for a velocity along e_φ, e_ρ and e_n."""
    return sp.diag(*scale_factors()).inv() * velocity


@cache
def rates() -> sp.Matrix:
    """d(φ, ρ, n)/dt of a lone bead."""
    rises = dict(zip(RISES, directions()[2, :], strict=True))
    return polar_rates(free_velocity(spring_force())).xreplace(rises | {rho: radius + stretch})


def total_slope(expression: sp.Expr, coordinate: sp.Symbol) -> sp.Expr:
    """The derivative by a coordinate, through the drive, the friction and the mobilities too."""
    arguments = {force: angle, friction: angle, parallel: position()[2], normal: position()[2]}
    inner = (expression.diff(s) * SLOPES[s] * of.diff(coordinate) for s, of in arguments.items())
    return expression.diff(coordinate) + sum(inner)


@cache
def adjoint_rates() -> sp.Matrix:
    """d/dt of the phase's gradient, which keeps its product with a small displacement constant."""
    return sp.Matrix([-total_slope(GRADIENT.dot(rates()), coordinate) for coordinate in STATE])


def relaxation_time() -> sp.Expr:
    """In which a stretch falls by 1/e, far from a boundary."""
    rate = polar_rates(free_velocity(spring_force()))[1].subs({parallel: 0, normal: 0})
    return -1 / rate.diff(stretch)


def module() -> Module:
    """generated/elastic.py."""
    order = "along e_φ, e_ρ and e_n"
    functions = [
        *Function(
            "elastic_force",
            (force, stiffness, normal_stiffness, stretch, offset),
            list(spring_force()),
            f"The force on a bead at ρ − a = stretch and n = offset, (..., 3), {order}.",
        ).with_scalar_twin(),
        *Function(
            "free_velocity",
            (*FORCE, friction, parallel, normal, *RISES),
            list(free_velocity(FORCE)),
            """The velocity that a force gives the bead, (..., 3), in any orthonormal frame.

            parallel and normal are what the boundary adds to the mobility, viscosity included.
            The rises are the vertical components of the frame's three vectors.
            """,
        ).with_scalar_twin(),
        *Function(
            "polar_rates",
            (*FLOW, rho),
            list(polar_rates(FLOW)),
            f"d(φ, ρ, n)/dt, (..., 3), for a velocity {order}.",
        ).with_scalar_twin(),
        Function(
            "adjoint_rates",
            (*GRADIENT, *STATE, radius, chi, stiffness, normal_stiffness, *chain(*SLOPES.items())),
            list(adjoint_rates()),
            """d/dt of the gradient of the phase by (φ, ρ, n), (..., 3), along a lone bead's motion.

            The slopes of the force and the friction are by the angle. Those of the mobilities
            that the boundary adds are by the height.
            """,
        ),
        Function(
            "relaxation_time",
            (friction, stiffness),
            relaxation_time(),
            "The time in which a stretch falls by 1/e.",
        ),
    ]
    return Module("elastic", "A bead that springs hold to a circular orbit.", functions)
