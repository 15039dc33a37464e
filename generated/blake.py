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

    Operations: 66. Calls: 3.
    """
    x_2 = x**2
    y_2 = y**2
    Z_direct = z - z0
    Z_direct_2 = Z_direct**2
    Z_image = z + z0
    Z_image_2 = Z_image**2
    w0 = x*y
    rho2 = x_2 + y_2
    R_direct = np.sqrt(Z_direct_2 + rho2)
    R_image = np.sqrt(Z_image_2 + rho2)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w1 = distances*shared
    inverse_image = R_direct*w1
    inverse_image_2 = inverse_image**2
    inverse_direct = R_image*w1
    heights = z*z0
    gap = 4*heights*shared
    along_direct = (
        1/(8*np.pi)*gap*(inverse_direct**2 + inverse_direct*inverse_image + inverse_image_2)
    )
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    along_image = 3/(4*np.pi)*heights*inverse_image_5
    w2 = along_direct*w0 + along_image*w0
    w3 = Z_direct*along_direct
    w4 = w3*x
    w5 = Z_image*along_image
    w6 = w5*x
    w7 = w3*y
    w8 = w5*y
    isotropic = 1/(8*np.pi)*(gap - 2*heights*inverse_image_3)
    return matrix([
        [along_direct*x_2 + along_image*x_2 + isotropic, w2, w4 - w6],
        [w2, along_direct*y_2 + along_image*y_2 + isotropic, w7 - w8],
        [w4 + w6, w7 + w8, Z_direct_2*along_direct - Z_image_2*along_image + isotropic],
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
    w0 = sx*x + sy*y
    w1 = tx*x + ty*y
    Z_direct = z - z0
    Z_image = z + z0
    rho2 = x**2 + y**2
    R_direct = np.sqrt(Z_direct**2 + rho2)
    R_image = np.sqrt(Z_image**2 + rho2)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w2 = distances*shared
    inverse_image = R_direct*w2
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    heights = z*z0
    gap = 4*heights*shared
    isotropic = gap - 2*heights*inverse_image_3
    inverse_direct = R_image*w2
    along_direct = gap*(inverse_direct**2 + inverse_direct*inverse_image + inverse_image_2)
    inverse_image_5 = inverse_image_2*inverse_image_3
    along_image = 6*heights*inverse_image_5
    return (
        1/(8*np.pi)*(along_direct*(Z_direct*sz + w0)*(Z_direct*tz + w1) + along_image*(-Z_image*sz
        + w0)*(Z_image*tz + w1) + isotropic*(sx*tx + sy*ty + sz*tz))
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
    w0 = sx*x + sy*y
    w1 = tx*x + ty*y
    Z_direct = z - z0
    Z_image = z + z0
    rho2 = x**2 + y**2
    R_direct = np.sqrt(Z_direct**2 + rho2)
    R_image = np.sqrt(Z_image**2 + rho2)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w2 = distances*shared
    inverse_image = R_direct*w2
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    heights = z*z0
    gap = 4*heights*shared
    isotropic = gap - 2*heights*inverse_image_3
    inverse_direct = R_image*w2
    along_direct = gap*(inverse_direct**2 + inverse_direct*inverse_image + inverse_image_2)
    inverse_image_5 = inverse_image_2*inverse_image_3
    along_image = 6*heights*inverse_image_5
    return (
        1/(8*np.pi)*(along_direct*(Z_direct*sz + w0)*(Z_direct*tz + w1) + along_image*(-Z_image*sz
        + w0)*(Z_image*tz + w1) + isotropic*(sx*tx + sy*ty + sz*tz))
    )
