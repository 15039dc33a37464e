# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The Green's function in real space."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise, shaped, vector


@pointwise(6)
def tensor(
    x: Array,
    y: Array,
    z: Array,
    z0: Array,
    target_radius: Array,
    source_radius: Array,
) -> Array:
    """G at unit viscosity, (..., 3, 3), rows by velocity component.

    (x, y) is the target less the source, z the target's height and z0 the source's.

    Operations: 35. Calls: 2.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = z - z0
    w1 = w0**2
    rho_squared = x_2 + y_2
    R_direct = np.sqrt(rho_squared + w1)
    inverse_direct = 1/R_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    del rho_squared, R_direct, inverse_direct_2
    w2 = source_radius**2 + target_radius**2
    along_direct = 1/(8*np.pi)*(inverse_direct_3 - inverse_direct_5*w2)
    w3 = along_direct*x
    w4 = w3*y
    w5 = w0*w3
    w6 = along_direct*w0*y
    del inverse_direct_5, w3, w0
    isotropic = 1/(8*np.pi)*(inverse_direct + inverse_direct_3*w2/3)
    del inverse_direct, inverse_direct_3, w2
    return matrix([
        [along_direct*x_2 + isotropic, w4, w5],
        [w4, along_direct*y_2 + isotropic, w6],
        [w5, w6, along_direct*w1 + isotropic],
    ])


def tensor_scalar(
    x: float,
    y: float,
    z: float,
    z0: float,
    target_radius: float,
    source_radius: float,
) -> tuple[float, float, float, float, float, float, float, float, float]:
    """`tensor` for single numbers, in plain arithmetic that numba can compile.

    Operations: 35. Calls: 1.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = z - z0
    w1 = w0**2
    rho_squared = x_2 + y_2
    R_direct = np.sqrt(rho_squared + w1)
    inverse_direct = 1/R_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    w2 = source_radius**2 + target_radius**2
    along_direct = 1/(8*np.pi)*(inverse_direct_3 - inverse_direct_5*w2)
    w3 = along_direct*x
    w4 = w3*y
    w5 = w0*w3
    w6 = along_direct*w0*y
    isotropic = 1/(8*np.pi)*(inverse_direct + inverse_direct_3*w2/3)
    return (
        along_direct*x_2 + isotropic,
        w4,
        w5,
        w4,
        along_direct*y_2 + isotropic,
        w6,
        w5,
        w6,
        along_direct*w1 + isotropic,
    )


@pointwise(12)
def coupling(
    x: Array,
    y: Array,
    z: Array,
    z0: Array,
    tx: Array,
    ty: Array,
    tz: Array,
    sx: Array,
    sy: Array,
    sz: Array,
    target_radius: Array,
    source_radius: Array,
) -> Array:
    """t·G·s for any vector t at the target and s at the source; see `tensor`.

    Operations: 40. Calls: 1.
    """
    w0 = z - z0
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    inverse_direct = 1/R_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w1 = source_radius**2 + target_radius**2
    isotropic = inverse_direct + inverse_direct_3*w1/3
    del rho_squared, R_direct, inverse_direct
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    along_direct = inverse_direct_3 - inverse_direct_5*w1
    del inverse_direct_2, inverse_direct_3, w1, inverse_direct_5
    return (
        1/(8*np.pi)*(along_direct*(sx*x + sy*y + sz*w0)*(tx*x + ty*y + tz*w0)
        + isotropic*(sx*tx + sy*ty + sz*tz))
    )


def coupling_scalar(
    x: float,
    y: float,
    z: float,
    z0: float,
    tx: float,
    ty: float,
    tz: float,
    sx: float,
    sy: float,
    sz: float,
    target_radius: float,
    source_radius: float,
) -> float:
    """`coupling` for single numbers, in plain arithmetic that numba can compile.

    Operations: 40. Calls: 1.
    """
    w0 = z - z0
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    inverse_direct = 1/R_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w1 = source_radius**2 + target_radius**2
    isotropic = inverse_direct + inverse_direct_3*w1/3
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    along_direct = inverse_direct_3 - inverse_direct_5*w1
    return (
        1/(8*np.pi)*(along_direct*(sx*x + sy*y + sz*w0)*(tx*x + ty*y + tz*w0)
        + isotropic*(sx*tx + sy*ty + sz*tz))
    )


@pointwise(9)
def flow(
    x: Array,
    y: Array,
    z: Array,
    z0: Array,
    fx: Array,
    fy: Array,
    fz: Array,
    target_radius: Array,
    source_radius: Array,
) -> Array:
    """G·f, (..., 3); see `tensor`.

    Operations: 39. Calls: 2.
    """
    w0 = z - z0
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    inverse_direct = 1/R_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    del rho_squared, R_direct, inverse_direct_2
    w1 = source_radius**2 + target_radius**2
    along_direct = 1/(8*np.pi)*(inverse_direct_3 - inverse_direct_5*w1)
    w2 = along_direct*(fx*x + fy*y + fz*w0)
    isotropic = 1/(8*np.pi)*(inverse_direct + inverse_direct_3*w1/3)
    del inverse_direct_5, along_direct, inverse_direct, inverse_direct_3, w1
    return vector([
        fx*isotropic + w2*x,
        fy*isotropic + w2*y,
        fz*isotropic + w0*w2,
    ])


def flow_scalar(
    x: float,
    y: float,
    z: float,
    z0: float,
    fx: float,
    fy: float,
    fz: float,
    target_radius: float,
    source_radius: float,
) -> tuple[float, float, float]:
    """`flow` for single numbers, in plain arithmetic that numba can compile.

    Operations: 39. Calls: 1.
    """
    w0 = z - z0
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    inverse_direct = 1/R_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    w1 = source_radius**2 + target_radius**2
    along_direct = 1/(8*np.pi)*(inverse_direct_3 - inverse_direct_5*w1)
    w2 = along_direct*(fx*x + fy*y + fz*w0)
    isotropic = 1/(8*np.pi)*(inverse_direct + inverse_direct_3*w1/3)
    return (
        fx*isotropic + w2*x,
        fy*isotropic + w2*y,
        fz*isotropic + w0*w2,
    )


@pointwise(3)
def self_mobility(z: Array, target_radius: Array, source_radius: Array) -> tuple[Array, Array]:
    """What the boundary adds to the mobility of a bead at height z: along it, and normal to it.

    Operations: 0. Calls: 2.
    """
    return (
        shaped(0, z, target_radius, source_radius),
        shaped(0, z, target_radius, source_radius),
    )


def self_mobility_scalar(
    z: float,
    target_radius: float,
    source_radius: float,
) -> tuple[float, float]:
    """`self_mobility` for single numbers, in plain arithmetic that numba can compile.

    Operations: 0. Calls: 0.
    """
    return (
        0,
        0,
    )
