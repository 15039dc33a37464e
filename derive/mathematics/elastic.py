"""A bead on springs: its full motion, and the adjoint equation that gives its phase."""

from functools import cache

import sympy as sp

from ciliasym.derive.mathematics import beat
from ciliasym.derive.symbols import PHASE_GRADIENT, RISES, SLOPES, STATE, angle, force, friction
from ciliasym.derive.symbols import height, normal, normal_stiffness, offset, parallel, radius, rho
from ciliasym.derive.symbols import stiffness, stretch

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
    return sp.Matrix(
        [-total_slope(PHASE_GRADIENT.dot(rates()), coordinate) for coordinate in STATE]
    )


def relaxation_time() -> sp.Expr:
    """In which a stretch falls by 1/e, far from a boundary."""
    rate = polar_rates(free_velocity(spring_force()))[1].subs({parallel: 0, normal: 0})
    return -1 / rate.diff(stretch)
