# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The Green's function in real space."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise, vector


@pointwise(4)
def tensor(x: Array, y: Array, z: Array, z0: Array) -> Array:
    """G at unit viscosity, (..., 3, 3), rows by velocity component.

    (x, y) is the target less the source, z the target's height and z0 the source's.

    Operations: 69. Calls: 3.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = z - z0
    w1 = w0**2
    w2 = z + z0
    w3 = x*y
    rho_squared = x_2 + y_2
    R_direct = np.sqrt(rho_squared + w1)
    R_image = np.sqrt(rho_squared + w2**2)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w4 = distances*shared
    inverse_image = R_direct*w4
    del rho_squared, distances, R_direct
    inverse_image_2 = inverse_image**2
    inverse_direct = R_image*w4
    heights = z*z0
    gap = 4*heights*shared
    del R_image, w4, shared
    along_direct = (
        1/(8*np.pi)*gap*(inverse_direct**2 + inverse_direct*inverse_image + inverse_image_2)
    )
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    del inverse_direct, inverse_image, inverse_image_2
    along_image = 3/(4*np.pi)*heights*inverse_image_5
    w5 = along_direct*w3 + along_image*w3
    w6 = along_direct*w0
    del inverse_image_5, w3, w0
    w7 = w6*x
    w8 = -along_image*w2
    w9 = w6*y
    w10 = along_image*w2
    isotropic = 1/(8*np.pi)*(gap - 2*heights*inverse_image_3)
    del w6, heights, gap, inverse_image_3
    return matrix([
        [along_direct*x_2 + along_image*x_2 + isotropic, w5, w7 + w8*x],
        [w5, along_direct*y_2 + along_image*y_2 + isotropic, w8*y + w9],
        [w10*x + w7, w10*y + w9, along_direct*w1 + isotropic + w2*w8],
    ])


def tensor_scalar(
    x: float,
    y: float,
    z: float,
    z0: float,
) -> tuple[float, float, float, float, float, float, float, float, float]:
    """`tensor` for single numbers, in plain arithmetic that numba can compile.

    Operations: 69. Calls: 2.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = z - z0
    w1 = w0**2
    w2 = z + z0
    w3 = x*y
    rho_squared = x_2 + y_2
    R_direct = np.sqrt(rho_squared + w1)
    R_image = np.sqrt(rho_squared + w2**2)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w4 = distances*shared
    inverse_image = R_direct*w4
    inverse_image_2 = inverse_image**2
    inverse_direct = R_image*w4
    heights = z*z0
    gap = 4*heights*shared
    along_direct = (
        1/(8*np.pi)*gap*(inverse_direct**2 + inverse_direct*inverse_image + inverse_image_2)
    )
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    along_image = 3/(4*np.pi)*heights*inverse_image_5
    w5 = along_direct*w3 + along_image*w3
    w6 = along_direct*w0
    w7 = w6*x
    w8 = -along_image*w2
    w9 = w6*y
    w10 = along_image*w2
    isotropic = 1/(8*np.pi)*(gap - 2*heights*inverse_image_3)
    return (
        along_direct*x_2 + along_image*x_2 + isotropic,
        w5,
        w7 + w8*x,
        w5,
        along_direct*y_2 + along_image*y_2 + isotropic,
        w8*y + w9,
        w10*x + w7,
        w10*y + w9,
        along_direct*w1 + isotropic + w2*w8,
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

    Operations: 61. Calls: 2.
    """
    w0 = z - z0
    w1 = z + z0
    w2 = sx*x + sy*y
    w3 = tx*x + ty*y
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    R_image = np.sqrt(rho_squared + w1**2)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w4 = distances*shared
    inverse_image = R_direct*w4
    del rho_squared, distances, R_direct
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    heights = z*z0
    gap = 4*heights*shared
    isotropic = gap - 2*heights*inverse_image_3
    inverse_direct = R_image*w4
    del shared, R_image, w4
    along_direct = gap*(inverse_direct**2 + inverse_direct*inverse_image + inverse_image_2)
    del inverse_image, gap, inverse_direct
    inverse_image_5 = inverse_image_2*inverse_image_3
    along_image = 6*heights*inverse_image_5
    del inverse_image_2, inverse_image_3, heights, inverse_image_5
    return (
        1/(8*np.pi)*(along_direct*(sz*w0 + w2)*(tz*w0 + w3)
        + along_image*(-sz*w1 + w2)*(tz*w1 + w3) + isotropic*(sx*tx + sy*ty + sz*tz))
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

    Operations: 61. Calls: 2.
    """
    w0 = z - z0
    w1 = z + z0
    w2 = sx*x + sy*y
    w3 = tx*x + ty*y
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    R_image = np.sqrt(rho_squared + w1**2)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w4 = distances*shared
    inverse_image = R_direct*w4
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    heights = z*z0
    gap = 4*heights*shared
    isotropic = gap - 2*heights*inverse_image_3
    inverse_direct = R_image*w4
    along_direct = gap*(inverse_direct**2 + inverse_direct*inverse_image + inverse_image_2)
    inverse_image_5 = inverse_image_2*inverse_image_3
    along_image = 6*heights*inverse_image_5
    return (
        1/(8*np.pi)*(along_direct*(sz*w0 + w2)*(tz*w0 + w3)
        + along_image*(-sz*w1 + w2)*(tz*w1 + w3) + isotropic*(sx*tx + sy*ty + sz*tz))
    )


@pointwise(7)
def flow(x: Array, y: Array, z: Array, z0: Array, fx: Array, fy: Array, fz: Array) -> Array:
    """G·f, (..., 3); see `tensor`.

    Operations: 64. Calls: 3.
    """
    w0 = z - z0
    w1 = z + z0
    w2 = fx*x + fy*y
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    R_image = np.sqrt(rho_squared + w1**2)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w3 = distances*shared
    inverse_image = R_direct*w3
    del rho_squared, distances, R_direct
    inverse_image_2 = inverse_image**2
    inverse_direct = R_image*w3
    heights = z*z0
    gap = 4*heights*shared
    del R_image, w3, shared
    along_direct = (
        1/(8*np.pi)*gap*(inverse_direct**2 + inverse_direct*inverse_image + inverse_image_2)
    )
    w4 = along_direct*(fz*w0 + w2)
    inverse_image_3 = inverse_image*inverse_image_2
    del inverse_direct, along_direct, inverse_image
    inverse_image_5 = inverse_image_2*inverse_image_3
    along_image = 3/(4*np.pi)*heights*inverse_image_5
    w5 = along_image*(-fz*w1 + w2)
    del inverse_image_2, inverse_image_5, w2, along_image
    isotropic = 1/(8*np.pi)*(gap - 2*heights*inverse_image_3)
    del heights, gap, inverse_image_3
    return vector([
        fx*isotropic + w4*x + w5*x,
        fy*isotropic + w4*y + w5*y,
        fz*isotropic + w0*w4 + w1*w5,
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

    Operations: 64. Calls: 2.
    """
    w0 = z - z0
    w1 = z + z0
    w2 = fx*x + fy*y
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w0**2)
    R_image = np.sqrt(rho_squared + w1**2)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w3 = distances*shared
    inverse_image = R_direct*w3
    inverse_image_2 = inverse_image**2
    inverse_direct = R_image*w3
    heights = z*z0
    gap = 4*heights*shared
    along_direct = (
        1/(8*np.pi)*gap*(inverse_direct**2 + inverse_direct*inverse_image + inverse_image_2)
    )
    w4 = along_direct*(fz*w0 + w2)
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    along_image = 3/(4*np.pi)*heights*inverse_image_5
    w5 = along_image*(-fz*w1 + w2)
    isotropic = 1/(8*np.pi)*(gap - 2*heights*inverse_image_3)
    return (
        fx*isotropic + w4*x + w5*x,
        fy*isotropic + w4*y + w5*y,
        fz*isotropic + w0*w4 + w1*w5,
    )


@pointwise(1)
def self_mobility(z: Array) -> tuple[Array, Array]:
    """What the boundary adds to the mobility of a bead at height z: along it, and normal to it.

    Operations: 7. Calls: 0.
    """
    w0 = 1/np.pi*1/z
    return (
        -3/32*w0,
        -3/16*w0,
    )


def self_mobility_scalar(z: float) -> tuple[float, float]:
    """`self_mobility` for single numbers, in plain arithmetic that numba can compile.

    Operations: 7. Calls: 0.
    """
    w0 = 1/np.pi*1/z
    return (
        -3/32*w0,
        -3/16*w0,
    )


@pointwise(4)
def friction(friction: Array, viscosity: Array, z: Array, tz: Array) -> Array:
    """The friction at height z of a bead that has `friction` far from the boundary.

    The bead moves along a unit vector whose vertical component is tz.

    Operations: 10. Calls: 0.
    """
    return 1/(-3/(32*np.pi)*(tz**2 + 1)/(viscosity*z) + 1/friction)


def friction_scalar(friction: float, viscosity: float, z: float, tz: float) -> float:
    """`friction` for single numbers, in plain arithmetic that numba can compile.

    Operations: 10. Calls: 0.
    """
    return 1/(-3/(32*np.pi)*(tz**2 + 1)/(viscosity*z) + 1/friction)
