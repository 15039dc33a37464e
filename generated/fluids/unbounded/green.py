# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The Green's function in real space."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise, shaped, vector


@pointwise(4)
def tensor(x: Array, y: Array, z: Array, z0: Array) -> Array:
    """G at unit viscosity, (..., 3, 3), rows by velocity component.

    (x, y) is the target less the source, z the target's height and z0 the source's.

    Operations: 26. Calls: 2.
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
    del rho_squared, R_direct, inverse_direct_2
    along_direct = 1/(8*np.pi)*inverse_direct_3
    w2 = along_direct*x
    w3 = w2*y
    w4 = w0*w2
    w5 = along_direct*w0*y
    del inverse_direct_3, w2, w0
    isotropic = 1/(8*np.pi)*inverse_direct
    return matrix([
        [along_direct*x_2 + isotropic, w3, w4],
        [w3, along_direct*y_2 + isotropic, w5],
        [w4, w5, along_direct*w1 + isotropic],
    ])


def tensor_scalar(
    x: float,
    y: float,
    z: float,
    z0: float,
) -> tuple[float, float, float, float, float, float, float, float, float]:
    """`tensor` for single numbers, in plain arithmetic that numba can compile.

    Operations: 26. Calls: 1.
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
    along_direct = 1/(8*np.pi)*inverse_direct_3
    w2 = along_direct*x
    w3 = w2*y
    w4 = w0*w2
    w5 = along_direct*w0*y
    isotropic = 1/(8*np.pi)*inverse_direct
    return (
        along_direct*x_2 + isotropic,
        w3,
        w4,
        w3,
        along_direct*y_2 + isotropic,
        w5,
        w4,
        w5,
        along_direct*w1 + isotropic,
    )


@pointwise(10)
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
) -> Array:
    """t·G·s for any vector t at the target and s at the source; see `tensor`.

    Operations: 31. Calls: 1.
    """
    w0 = z - z0
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    inverse_direct = 1/R_direct
    isotropic = inverse_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    del rho_squared, R_direct, inverse_direct, inverse_direct_2
    along_direct = inverse_direct_3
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
) -> float:
    """`coupling` for single numbers, in plain arithmetic that numba can compile.

    Operations: 31. Calls: 1.
    """
    w0 = z - z0
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    inverse_direct = 1/R_direct
    isotropic = inverse_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    along_direct = inverse_direct_3
    return (
        1/(8*np.pi)*(along_direct*(sx*x + sy*y + sz*w0)*(tx*x + ty*y + tz*w0)
        + isotropic*(sx*tx + sy*ty + sz*tz))
    )


@pointwise(7)
def flow(x: Array, y: Array, z: Array, z0: Array, fx: Array, fy: Array, fz: Array) -> Array:
    """G·f, (..., 3); see `tensor`.

    Operations: 30. Calls: 2.
    """
    w0 = z - z0
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    inverse_direct = 1/R_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    del rho_squared, R_direct, inverse_direct_2
    along_direct = 1/(8*np.pi)*inverse_direct_3
    w1 = along_direct*(fx*x + fy*y + fz*w0)
    isotropic = 1/(8*np.pi)*inverse_direct
    del inverse_direct_3, along_direct, inverse_direct
    return vector([
        fx*isotropic + w1*x,
        fy*isotropic + w1*y,
        fz*isotropic + w0*w1,
    ])


def flow_scalar(
    x: float,
    y: float,
    z: float,
    z0: float,
    fx: float,
    fy: float,
    fz: float,
) -> tuple[float, float, float]:
    """`flow` for single numbers, in plain arithmetic that numba can compile.

    Operations: 30. Calls: 1.
    """
    w0 = z - z0
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    inverse_direct = 1/R_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    along_direct = 1/(8*np.pi)*inverse_direct_3
    w1 = along_direct*(fx*x + fy*y + fz*w0)
    isotropic = 1/(8*np.pi)*inverse_direct
    return (
        fx*isotropic + w1*x,
        fy*isotropic + w1*y,
        fz*isotropic + w0*w1,
    )


@pointwise(1)
def self_mobility(z: Array) -> tuple[Array, Array]:
    """What the boundary adds to the mobility of a bead at height z: along it, and normal to it.

    Operations: 0. Calls: 2.
    """
    return (
        shaped(0, z),
        shaped(0, z),
    )


def self_mobility_scalar(z: float) -> tuple[float, float]:
    """`self_mobility` for single numbers, in plain arithmetic that numba can compile.

    Operations: 0. Calls: 0.
    """
    return (
        0,
        0,
    )


@pointwise(4)
def friction(friction: Array, viscosity: Array, z: Array, tz: Array) -> Array:
    """The friction at height z of a bead that has `friction` far from the boundary.

    The bead moves along a unit vector whose vertical component is tz.

    Operations: 0. Calls: 1.
    """
    return shaped(friction, viscosity, z, tz)


def friction_scalar(friction: float, viscosity: float, z: float, tz: float) -> float:
    """`friction` for single numbers, in plain arithmetic that numba can compile.

    Operations: 0. Calls: 0.
    """
    return friction
