# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The flow of a point force above a no-slip wall."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise


@pointwise(4)
def blake_tensor(x: Array, y: Array, z: Array, z0: Array) -> Array:
    """The Blake tensor G at unit viscosity, (..., 3, 3), rows by velocity component.

    (x, y) is the target less the source, z the target's height and z0 the source's.
    8πG = isotropic·1 + along_direct·d d + along_image·R R', where d = (x, y, z − z0),
    R = (x, y, z + z0) and R' is R reflected in the wall.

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
    return matrix([
        [along_direct*x_2 + along_image*x_2 + isotropic, w5, w7 + w8*x],
        [w5, along_direct*y_2 + along_image*y_2 + isotropic, w8*y + w9],
        [w10*x + w7, w10*y + w9, along_direct*w1 + isotropic + w2*w8],
    ])


@pointwise(10)
def blake_coupling(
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
    """t·G·s for any vector t at the target and s at the source; see `blake_tensor`.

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


def blake_coupling_scalar(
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
    """`blake_coupling` for single numbers, in plain arithmetic that numba can compile.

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
