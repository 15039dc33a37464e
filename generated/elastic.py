# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""A bead that springs hold to a circular orbit."""

import numpy as np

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


@pointwise(18)
def adjoint_rates(
    by_angle: Array,
    by_stretch: Array,
    by_offset: Array,
    varphi: Array,
    stretch: Array,
    offset: Array,
    radius: Array,
    chi: Array,
    stiffness: Array,
    normal_stiffness: Array,
    force: Array,
    force_slope: Array,
    friction: Array,
    friction_slope: Array,
    parallel: Array,
    parallel_slope: Array,
    normal: Array,
    normal_slope: Array,
) -> Array:
    """d/dt of the gradient of the phase by (φ, ρ, n), (..., 3), along a lone bead's motion.

    The slopes of the force and the friction are by the angle. Those of the mobilities
    that the boundary adds are by the height.

    Operations: 131. Calls: 5.
    """
    w0 = np.sin(chi)
    w1 = normal - parallel
    w2 = np.sin(varphi)
    w3 = np.cos(varphi)
    w4 = stiffness*stretch
    w5 = np.cos(chi)
    w6 = force*w5
    w7 = w4*w5
    w8 = -w2*w6 - w3*w7
    w9 = friction**(-2)
    w10 = normal_stiffness*offset
    w11 = radius + stretch
    w12 = 1/w11
    w13 = by_angle*w12
    w14 = w3*w5
    w15 = by_offset*w0*w1
    w16 = w5**2
    w17 = w1*w16
    w18 = parallel + 1/friction
    w19 = w1*w8
    w20 = w2*w5
    w21 = w0*w10 - w2*w7 + w3*w6
    w22 = w21*w5
    del w6, w7, w5
    w23 = w22*w3
    w24 = w1*w23
    w25 = w2*w22
    w26 = -by_offset*w0*w21 + by_stretch*w25 + w13*w23
    w27 = normal_slope*w26
    w28 = w11*w14
    w29 = by_offset*(w0*w21 - w10) + by_stretch*(-w25 - w4) + w13*(force - w23)
    del w22, w21, w23
    w30 = parallel_slope*w29
    w31 = normal_stiffness*w1
    w32 = w0*w31
    return vector([
        by_offset*w0*w1*w8 - by_stretch*(w19*w20 + w24)
            - force_slope*(by_stretch*w17*w2*w3 + w13*(w17*w3**2 + w18) - w14*w15)
            - friction_slope*(by_offset*w10*w9 + by_stretch*w4*w9 - force*w13*w9)
            - w13*(-w1*w25 + w14*w19) - w27*w28 - w28*w30,
        by_angle*stiffness*w1*w12*w16*w2*w3 + by_angle*(force*w18 + w24)/w11**2
            - by_stretch*(-stiffness*w17*w2**2 - stiffness*w18) - stiffness*w15*w20 - w20*w27
            - w20*w30,
        -by_offset*(-normal_stiffness*w18 - w0**2*w31) - by_stretch*w20*w32
            + normal_slope*w0*w26 + parallel_slope*w0*w29 - w13*w14*w32,
    ])


@pointwise(2)
def relaxation_time(friction: Array, stiffness: Array) -> Array:
    """The time in which a stretch falls by 1/e.

    Operations: 1. Calls: 0.
    """
    return friction/stiffness
