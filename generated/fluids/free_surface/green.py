# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The Green's function in real space."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise, vector


@pointwise(4)
def tensor(x: Array, y: Array, z: Array, z0: Array) -> Array:
    """G at unit viscosity, (..., 3, 3), rows by velocity component.

    (x, y) is the target less the source, z the target's height and z0 the source's.

    Operations: 57. Calls: 3.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = z - z0
    w1 = w0**2
    rho_squared = x_2 + y_2
    R_direct = np.sqrt(rho_squared + w1)
    w2 = z + z0
    w3 = w2**2
    R_image = np.sqrt(rho_squared + w3)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w4 = distances*shared
    del rho_squared, distances, shared
    inverse_direct = R_image*w4
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_image = R_direct*w4
    del R_image, inverse_direct_2, R_direct, w4
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    radial = 1/(8*np.pi)*(inverse_direct_3 + inverse_image_3)
    w5 = radial*x*y
    level = 1/(8*np.pi)*(inverse_direct + inverse_image)
    w6 = inverse_direct_3*w0
    from_vertical = 1/(8*np.pi)*(-inverse_image_3*w2 + w6)
    to_vertical = 1/(8*np.pi)*(inverse_image_3*w2 + w6)
    del inverse_image_2, w0, w2, w6
    vertical = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*w1 - inverse_image - inverse_image_3*w3)
    )
    del w1, w3, inverse_direct, inverse_direct_3, inverse_image, inverse_image_3
    return matrix([
        [level + radial*x_2, w5, from_vertical*x],
        [w5, level + radial*y_2, from_vertical*y],
        [to_vertical*x, to_vertical*y, vertical],
    ])


def tensor_scalar(
    x: float,
    y: float,
    z: float,
    z0: float,
) -> tuple[float, float, float, float, float, float, float, float, float]:
    """`tensor` for single numbers, in plain arithmetic that numba can compile.

    Operations: 57. Calls: 2.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = z - z0
    w1 = w0**2
    rho_squared = x_2 + y_2
    R_direct = np.sqrt(rho_squared + w1)
    w2 = z + z0
    w3 = w2**2
    R_image = np.sqrt(rho_squared + w3)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w4 = distances*shared
    inverse_direct = R_image*w4
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_image = R_direct*w4
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    radial = 1/(8*np.pi)*(inverse_direct_3 + inverse_image_3)
    w5 = radial*x*y
    level = 1/(8*np.pi)*(inverse_direct + inverse_image)
    w6 = inverse_direct_3*w0
    from_vertical = 1/(8*np.pi)*(-inverse_image_3*w2 + w6)
    to_vertical = 1/(8*np.pi)*(inverse_image_3*w2 + w6)
    vertical = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*w1 - inverse_image - inverse_image_3*w3)
    )
    return (
        level + radial*x_2,
        w5,
        from_vertical*x,
        w5,
        level + radial*y_2,
        from_vertical*y,
        to_vertical*x,
        to_vertical*y,
        vertical,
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

    Operations: 55. Calls: 2.
    """
    w0 = sx*x + sy*y
    w1 = z - z0
    w2 = w1**2
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w2)
    w3 = z + z0
    w4 = w3**2
    R_image = np.sqrt(rho_squared + w4)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w5 = distances*shared
    del rho_squared, distances, shared
    inverse_direct = R_image*w5
    inverse_image = R_direct*w5
    del R_image, R_direct, w5
    level = inverse_direct + inverse_image
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    radial = inverse_direct_3 + inverse_image_3
    w6 = inverse_direct_3*w1
    del inverse_direct_2, inverse_image_2, w1
    from_vertical = -inverse_image_3*w3 + w6
    to_vertical = inverse_image_3*w3 + w6
    vertical = inverse_direct + inverse_direct_3*w2 - inverse_image - inverse_image_3*w4
    del w3, w6, w2, w4, inverse_direct, inverse_image, inverse_direct_3, inverse_image_3
    return (
        1/(8*np.pi)*(level*(sx*tx + sy*ty) + tz*(sz*vertical + to_vertical*w0)
        + (from_vertical*sz + radial*w0)*(tx*x + ty*y))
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

    Operations: 55. Calls: 2.
    """
    w0 = sx*x + sy*y
    w1 = z - z0
    w2 = w1**2
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w2)
    w3 = z + z0
    w4 = w3**2
    R_image = np.sqrt(rho_squared + w4)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w5 = distances*shared
    inverse_direct = R_image*w5
    inverse_image = R_direct*w5
    level = inverse_direct + inverse_image
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    radial = inverse_direct_3 + inverse_image_3
    w6 = inverse_direct_3*w1
    from_vertical = -inverse_image_3*w3 + w6
    to_vertical = inverse_image_3*w3 + w6
    vertical = inverse_direct + inverse_direct_3*w2 - inverse_image - inverse_image_3*w4
    return (
        1/(8*np.pi)*(level*(sx*tx + sy*ty) + tz*(sz*vertical + to_vertical*w0)
        + (from_vertical*sz + radial*w0)*(tx*x + ty*y))
    )


@pointwise(7)
def flow(x: Array, y: Array, z: Array, z0: Array, fx: Array, fy: Array, fz: Array) -> Array:
    """G·f, (..., 3); see `tensor`.

    Operations: 62. Calls: 3.
    """
    w0 = fx*x + fy*y
    w1 = z - z0
    w2 = w1**2
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w2)
    w3 = z + z0
    w4 = w3**2
    R_image = np.sqrt(rho_squared + w4)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w5 = distances*shared
    del rho_squared, distances, shared
    inverse_direct = R_image*w5
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_image = R_direct*w5
    del R_image, inverse_direct_2, R_direct, w5
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    radial = 1/(8*np.pi)*(inverse_direct_3 + inverse_image_3)
    w6 = inverse_direct_3*w1
    from_vertical = 1/(8*np.pi)*(-inverse_image_3*w3 + w6)
    w7 = from_vertical*fz + radial*w0
    del inverse_image_2, w1, radial, from_vertical
    level = 1/(8*np.pi)*(inverse_direct + inverse_image)
    to_vertical = 1/(8*np.pi)*(inverse_image_3*w3 + w6)
    vertical = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*w2 - inverse_image - inverse_image_3*w4)
    )
    del w3, w6, w2, w4, inverse_direct, inverse_direct_3, inverse_image, inverse_image_3
    return vector([
        fx*level + w7*x,
        fy*level + w7*y,
        fz*vertical + to_vertical*w0,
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

    Operations: 62. Calls: 2.
    """
    w0 = fx*x + fy*y
    w1 = z - z0
    w2 = w1**2
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared + w2)
    w3 = z + z0
    w4 = w3**2
    R_image = np.sqrt(rho_squared + w4)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w5 = distances*shared
    inverse_direct = R_image*w5
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_image = R_direct*w5
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    radial = 1/(8*np.pi)*(inverse_direct_3 + inverse_image_3)
    w6 = inverse_direct_3*w1
    from_vertical = 1/(8*np.pi)*(-inverse_image_3*w3 + w6)
    w7 = from_vertical*fz + radial*w0
    level = 1/(8*np.pi)*(inverse_direct + inverse_image)
    to_vertical = 1/(8*np.pi)*(inverse_image_3*w3 + w6)
    vertical = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*w2 - inverse_image - inverse_image_3*w4)
    )
    return (
        fx*level + w7*x,
        fy*level + w7*y,
        fz*vertical + to_vertical*w0,
    )


@pointwise(1)
def self_mobility(z: Array) -> tuple[Array, Array]:
    """What the boundary adds to the mobility of a bead at height z: along it, and normal to it.

    Operations: 5. Calls: 0.
    """
    w0 = 1/np.pi*1/z
    return (
        w0/16,
        -w0/8,
    )


def self_mobility_scalar(z: float) -> tuple[float, float]:
    """`self_mobility` for single numbers, in plain arithmetic that numba can compile.

    Operations: 5. Calls: 0.
    """
    w0 = 1/np.pi*1/z
    return (
        w0/16,
        -w0/8,
    )


@pointwise(4)
def friction(friction: Array, viscosity: Array, z: Array, tz: Array) -> Array:
    """The friction at height z of a bead that has `friction` far from the boundary.

    The bead moves along a unit vector whose vertical component is tz.

    Operations: 11. Calls: 0.
    """
    return 1/(-1/(16*np.pi)*(3*tz**2 - 1)/(viscosity*z) + 1/friction)


def friction_scalar(friction: float, viscosity: float, z: float, tz: float) -> float:
    """`friction` for single numbers, in plain arithmetic that numba can compile.

    Operations: 11. Calls: 0.
    """
    return 1/(-1/(16*np.pi)*(3*tz**2 - 1)/(viscosity*z) + 1/friction)
