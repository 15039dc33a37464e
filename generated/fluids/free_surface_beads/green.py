# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The Green's function in real space."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise, vector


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

    Operations: 87. Calls: 3.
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
    del R_image, R_direct, w4
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    inverse_image_5 = inverse_image_2*inverse_image_3
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w5 = source_radius_2 + target_radius_2
    w6 = -w5
    radial = (
        1/(8*np.pi)*(inverse_direct_3 + inverse_direct_5*w6 + inverse_image_3
        + inverse_image_5*w6)
    )
    del inverse_direct_2, inverse_image_2, w6
    w7 = radial*x*y
    w8 = w5/3
    level = 1/(8*np.pi)*(inverse_direct + inverse_direct_3*w8 + inverse_image + inverse_image_3*w8)
    w9 = inverse_image_5*w5
    w10 = w2*w9
    w11 = inverse_direct_5*w5
    del w8, inverse_image_5, inverse_direct_5, w5
    w12 = inverse_direct_3*w0 - w0*w11
    from_vertical = 1/(8*np.pi)*(-inverse_image_3*w2 + w10 + w12)
    to_vertical = 1/(8*np.pi)*(inverse_image_3*w2 - w10 + w12)
    del w0, w2, w10, w12
    w13 = source_radius_2/3 + target_radius_2/3
    vertical = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*(w1 + w13) - inverse_image
        + inverse_image_3*(-w13 - w3) - w1*w11 + w3*w9)
    )
    del source_radius_2, target_radius_2, w1, w3, inverse_direct, inverse_direct_3, inverse_image
    del inverse_image_3, w9, w11, w13
    return matrix([
        [level + radial*x_2, w7, from_vertical*x],
        [w7, level + radial*y_2, from_vertical*y],
        [to_vertical*x, to_vertical*y, vertical],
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

    Operations: 87. Calls: 2.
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
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    inverse_image_5 = inverse_image_2*inverse_image_3
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w5 = source_radius_2 + target_radius_2
    w6 = -w5
    radial = (
        1/(8*np.pi)*(inverse_direct_3 + inverse_direct_5*w6 + inverse_image_3
        + inverse_image_5*w6)
    )
    w7 = radial*x*y
    w8 = w5/3
    level = 1/(8*np.pi)*(inverse_direct + inverse_direct_3*w8 + inverse_image + inverse_image_3*w8)
    w9 = inverse_image_5*w5
    w10 = w2*w9
    w11 = inverse_direct_5*w5
    w12 = inverse_direct_3*w0 - w0*w11
    from_vertical = 1/(8*np.pi)*(-inverse_image_3*w2 + w10 + w12)
    to_vertical = 1/(8*np.pi)*(inverse_image_3*w2 - w10 + w12)
    w13 = source_radius_2/3 + target_radius_2/3
    vertical = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*(w1 + w13) - inverse_image
        + inverse_image_3*(-w13 - w3) - w1*w11 + w3*w9)
    )
    return (
        level + radial*x_2,
        w7,
        from_vertical*x,
        w7,
        level + radial*y_2,
        from_vertical*y,
        to_vertical*x,
        to_vertical*y,
        vertical,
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

    Operations: 85. Calls: 2.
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
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_image = R_direct*w5
    del R_image, R_direct, w5
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w6 = source_radius_2 + target_radius_2
    w7 = w6/3
    level = inverse_direct + inverse_direct_3*w7 + inverse_image + inverse_image_3*w7
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    inverse_image_5 = inverse_image_2*inverse_image_3
    del w7, inverse_direct_2, inverse_image_2
    w8 = -w6
    radial = inverse_direct_3 + inverse_direct_5*w8 + inverse_image_3 + inverse_image_5*w8
    w9 = inverse_image_5*w6
    w10 = w3*w9
    w11 = inverse_direct_5*w6
    del w8, inverse_image_5, w6, inverse_direct_5
    w12 = inverse_direct_3*w1 - w1*w11
    from_vertical = -inverse_image_3*w3 + w10 + w12
    to_vertical = inverse_image_3*w3 - w10 + w12
    del w1, w3, w10, w12
    w13 = source_radius_2/3 + target_radius_2/3
    vertical = (
        inverse_direct + inverse_direct_3*(w13 + w2) - inverse_image
        + inverse_image_3*(-w13 - w4) - w11*w2 + w4*w9
    )
    del source_radius_2, target_radius_2, w2, w4, inverse_direct, inverse_direct_3, inverse_image
    del inverse_image_3, w9, w11, w13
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
    target_radius: float,
    source_radius: float,
) -> float:
    """`coupling` for single numbers, in plain arithmetic that numba can compile.

    Operations: 85. Calls: 2.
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
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_image = R_direct*w5
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w6 = source_radius_2 + target_radius_2
    w7 = w6/3
    level = inverse_direct + inverse_direct_3*w7 + inverse_image + inverse_image_3*w7
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    inverse_image_5 = inverse_image_2*inverse_image_3
    w8 = -w6
    radial = inverse_direct_3 + inverse_direct_5*w8 + inverse_image_3 + inverse_image_5*w8
    w9 = inverse_image_5*w6
    w10 = w3*w9
    w11 = inverse_direct_5*w6
    w12 = inverse_direct_3*w1 - w1*w11
    from_vertical = -inverse_image_3*w3 + w10 + w12
    to_vertical = inverse_image_3*w3 - w10 + w12
    w13 = source_radius_2/3 + target_radius_2/3
    vertical = (
        inverse_direct + inverse_direct_3*(w13 + w2) - inverse_image
        + inverse_image_3*(-w13 - w4) - w11*w2 + w4*w9
    )
    return (
        1/(8*np.pi)*(level*(sx*tx + sy*ty) + tz*(sz*vertical + to_vertical*w0)
        + (from_vertical*sz + radial*w0)*(tx*x + ty*y))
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

    Operations: 92. Calls: 3.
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
    del R_image, R_direct, w5
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    inverse_image_5 = inverse_image_2*inverse_image_3
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w6 = source_radius_2 + target_radius_2
    w7 = -w6
    radial = (
        1/(8*np.pi)*(inverse_direct_3 + inverse_direct_5*w7 + inverse_image_3
        + inverse_image_5*w7)
    )
    del inverse_direct_2, inverse_image_2, w7
    w8 = inverse_image_5*w6
    w9 = w3*w8
    w10 = inverse_direct_5*w6
    w11 = inverse_direct_3*w1 - w1*w10
    del inverse_image_5, inverse_direct_5, w1
    from_vertical = 1/(8*np.pi)*(-inverse_image_3*w3 + w11 + w9)
    w12 = from_vertical*fz + radial*w0
    w13 = w6/3
    del radial, from_vertical, w6
    level = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*w13 + inverse_image
        + inverse_image_3*w13)
    )
    to_vertical = 1/(8*np.pi)*(inverse_image_3*w3 + w11 - w9)
    del w13, w3, w9, w11
    w14 = source_radius_2/3 + target_radius_2/3
    vertical = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*(w14 + w2) - inverse_image
        + inverse_image_3*(-w14 - w4) - w10*w2 + w4*w8)
    )
    del source_radius_2, target_radius_2, w2, w4, inverse_direct, inverse_direct_3, inverse_image
    del inverse_image_3, w8, w10, w14
    return vector([
        fx*level + w12*x,
        fy*level + w12*y,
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
    target_radius: float,
    source_radius: float,
) -> tuple[float, float, float]:
    """`flow` for single numbers, in plain arithmetic that numba can compile.

    Operations: 92. Calls: 2.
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
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    inverse_image_5 = inverse_image_2*inverse_image_3
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w6 = source_radius_2 + target_radius_2
    w7 = -w6
    radial = (
        1/(8*np.pi)*(inverse_direct_3 + inverse_direct_5*w7 + inverse_image_3
        + inverse_image_5*w7)
    )
    w8 = inverse_image_5*w6
    w9 = w3*w8
    w10 = inverse_direct_5*w6
    w11 = inverse_direct_3*w1 - w1*w10
    from_vertical = 1/(8*np.pi)*(-inverse_image_3*w3 + w11 + w9)
    w12 = from_vertical*fz + radial*w0
    w13 = w6/3
    level = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*w13 + inverse_image
        + inverse_image_3*w13)
    )
    to_vertical = 1/(8*np.pi)*(inverse_image_3*w3 + w11 - w9)
    w14 = source_radius_2/3 + target_radius_2/3
    vertical = (
        1/(8*np.pi)*(inverse_direct + inverse_direct_3*(w14 + w2) - inverse_image
        + inverse_image_3*(-w14 - w4) - w10*w2 + w4*w8)
    )
    return (
        fx*level + w12*x,
        fy*level + w12*y,
        fz*vertical + to_vertical*w0,
    )


@pointwise(3)
def self_mobility(z: Array, target_radius: Array, source_radius: Array) -> tuple[Array, Array]:
    """What the boundary adds to the mobility of a bead at height z: along it, and normal to it.

    Operations: 22. Calls: 0.
    """
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w0 = 1/np.pi*1/z
    z_2 = z**2
    z_3 = z*z_2
    w1 = 1/np.pi*1/z_3
    w2 = w1/192
    w3 = w1/96
    del z_2, z_3, w1
    return (
        source_radius_2*w2 + target_radius_2*w2 + w0/16,
        source_radius_2*w3 + target_radius_2*w3 - w0/8,
    )


def self_mobility_scalar(
    z: float,
    target_radius: float,
    source_radius: float,
) -> tuple[float, float]:
    """`self_mobility` for single numbers, in plain arithmetic that numba can compile.

    Operations: 22. Calls: 0.
    """
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w0 = 1/np.pi*1/z
    z_2 = z**2
    z_3 = z*z_2
    w1 = 1/np.pi*1/z_3
    w2 = w1/192
    w3 = w1/96
    return (
        source_radius_2*w2 + target_radius_2*w2 + w0/16,
        source_radius_2*w3 + target_radius_2*w3 - w0/8,
    )
