# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""A bead that springs hold to a circular orbit."""

from ciliasym.generated._support import Array, pointwise, vector


@pointwise(5)
def elastic_force(
    force: Array,
    stiffness: Array,
    normal_stiffness: Array,
    stretch: Array,
    offset: Array,
) -> Array:
    """The force on a bead at ρ − a = stretch and n = offset, (..., 3), along e_φ, e_ρ and e_n.

    Operations: 2. Calls: 1.
    """
    return vector([
        force,
        -stiffness*stretch,
        -normal_stiffness*offset,
    ])


def elastic_force_scalar(
    force: float,
    stiffness: float,
    normal_stiffness: float,
    stretch: float,
    offset: float,
) -> tuple[float, float, float]:
    """`elastic_force` for single numbers, in plain arithmetic that numba can compile.

    Operations: 2. Calls: 0.
    """
    return (
        force,
        -stiffness*stretch,
        -normal_stiffness*offset,
    )


@pointwise(9)
def free_velocity(
    f_phi: Array,
    f_rho: Array,
    f_n: Array,
    friction: Array,
    parallel: Array,
    normal: Array,
    rise_phi: Array,
    rise_rho: Array,
    rise_n: Array,
) -> Array:
    """The velocity that a force gives the bead, (..., 3), in any orthonormal frame.

    parallel and normal are what the boundary adds to the mobility, viscosity included.
    The rises are the vertical components of the frame's three vectors.

    Operations: 18. Calls: 1.
    """
    w0 = parallel + 1/friction
    w1 = (normal - parallel)*(f_n*rise_n + f_phi*rise_phi + f_rho*rise_rho)
    return vector([
        f_phi*w0 + rise_phi*w1,
        f_rho*w0 + rise_rho*w1,
        f_n*w0 + rise_n*w1,
    ])


def free_velocity_scalar(
    f_phi: float,
    f_rho: float,
    f_n: float,
    friction: float,
    parallel: float,
    normal: float,
    rise_phi: float,
    rise_rho: float,
    rise_n: float,
) -> tuple[float, float, float]:
    """`free_velocity` for single numbers, in plain arithmetic that numba can compile.

    Operations: 18. Calls: 0.
    """
    w0 = parallel + 1/friction
    w1 = (normal - parallel)*(f_n*rise_n + f_phi*rise_phi + f_rho*rise_rho)
    return (
        f_phi*w0 + rise_phi*w1,
        f_rho*w0 + rise_rho*w1,
        f_n*w0 + rise_n*w1,
    )


@pointwise(4)
def polar_rates(v_phi: Array, v_rho: Array, v_n: Array, rho: Array) -> Array:
    """d(φ, ρ, n)/dt, (..., 3), for a velocity along e_φ, e_ρ and e_n.

    Operations: 1. Calls: 1.
    """
    return vector([
        v_phi/rho,
        v_rho,
        v_n,
    ])


def polar_rates_scalar(
    v_phi: float,
    v_rho: float,
    v_n: float,
    rho: float,
) -> tuple[float, float, float]:
    """`polar_rates` for single numbers, in plain arithmetic that numba can compile.

    Operations: 1. Calls: 0.
    """
    return (
        v_phi/rho,
        v_rho,
        v_n,
    )


@pointwise(2)
def relaxation_time(friction: Array, stiffness: Array) -> Array:
    """The time in which a stretch falls by 1/e.

    Operations: 1. Calls: 0.
    """
    return friction/stiffness
