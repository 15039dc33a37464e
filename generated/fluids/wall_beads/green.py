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

    Operations: 178. Calls: 3.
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
    inverse_image = R_direct*w4
    del rho_squared, distances, R_direct
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    inverse_image_7 = inverse_image_2*inverse_image_5
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w5 = source_radius_2*target_radius_2
    w6 = 10/3*w5
    z0_2 = z0**2
    w7 = target_radius_2*z0_2
    heights = z*z0
    w8 = heights*target_radius_2
    w9 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w10 = 70/3*inverse_image_9*w5
    w11 = heights*source_radius_2
    z_2 = z**2
    w12 = source_radius_2*z_2
    inverse_direct = R_image*w4
    del inverse_image_9, R_image, w4
    inverse_direct_2 = inverse_direct**2
    w13 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w14 = source_radius_2 + target_radius_2
    w15 = (
        w14*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    del inverse_image, inverse_image_2, inverse_direct, inverse_direct_2, inverse_direct_4
    del inverse_image_4, inverse_direct_3
    gap = 4*heights*shared
    w16 = gap*(w13 - w15)
    radial = (
        1/(8*np.pi)*(inverse_image_5*w9
        + inverse_image_7*(-10*w11 - 10*w12 - w6 - 10*w7 - 10*w8) + w10*w3 + w16)
    )
    w17 = radial*x*y
    w18 = -2*heights*inverse_image_3
    w19 = w13/3
    del shared, inverse_image_3, w13
    w20 = 2*source_radius_2
    w21 = heights*w20 + 2*w8
    level = (
        1/(8*np.pi)*(gap*(w14*w19 + 1) + inverse_image_5*(w20*z_2 + w21 + 2/3*w5 + 2*w7)
        - inverse_image_7*w3*w6 + w18)
    )
    w22 = w10*w2**3
    w23 = 3*heights
    w24 = 2*inverse_image_5
    w25 = w11 + w12 + w7 + w8
    del source_radius_2, w6, w8, w11
    w26 = 10*inverse_image_7
    w27 = w2*w26*(w25 + w5)
    w28 = w0*w16
    del inverse_image_7, w5, w0, w16
    from_vertical = 1/(8*np.pi)*(-w22 - w24*z*(w20 + w23 + 3*z0_2) + w27 + w28)
    to_vertical = 1/(8*np.pi)*(w22 + w24*z0*(2*target_radius_2 + w23 + 3*z_2) - w27 + w28)
    del w22, w23, w24, w27, w28
    w29 = target_radius_2*w20
    vertical = (
        1/(8*np.pi)*(gap*(-w1*w15 + w19*(3*w1 + w14) + 1)
        + inverse_image_5*(-12*heights**2 - 6*w12 - w21 - w29 - 6*w7 - w9*z0_2 - w9*z_2)
        - w10*w2**4 + w18 + w26*w3*(w25 + w29))
    )
    del target_radius_2, w20, w1, w2, w3, inverse_image_5, z0_2, w7, heights, w9, w10, z_2, w12
    del w14, w15, gap, w18, w19, w21, w25, w26, w29
    return matrix([
        [level + radial*x_2, w17, from_vertical*x],
        [w17, level + radial*y_2, from_vertical*y],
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

    Operations: 178. Calls: 2.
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
    inverse_image = R_direct*w4
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    inverse_image_7 = inverse_image_2*inverse_image_5
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w5 = source_radius_2*target_radius_2
    w6 = 10/3*w5
    z0_2 = z0**2
    w7 = target_radius_2*z0_2
    heights = z*z0
    w8 = heights*target_radius_2
    w9 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w10 = 70/3*inverse_image_9*w5
    w11 = heights*source_radius_2
    z_2 = z**2
    w12 = source_radius_2*z_2
    inverse_direct = R_image*w4
    inverse_direct_2 = inverse_direct**2
    w13 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w14 = source_radius_2 + target_radius_2
    w15 = (
        w14*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    gap = 4*heights*shared
    w16 = gap*(w13 - w15)
    radial = (
        1/(8*np.pi)*(inverse_image_5*w9
        + inverse_image_7*(-10*w11 - 10*w12 - w6 - 10*w7 - 10*w8) + w10*w3 + w16)
    )
    w17 = radial*x*y
    w18 = -2*heights*inverse_image_3
    w19 = w13/3
    w20 = 2*source_radius_2
    w21 = heights*w20 + 2*w8
    level = (
        1/(8*np.pi)*(gap*(w14*w19 + 1) + inverse_image_5*(w20*z_2 + w21 + 2/3*w5 + 2*w7)
        - inverse_image_7*w3*w6 + w18)
    )
    w22 = w10*w2**3
    w23 = 3*heights
    w24 = 2*inverse_image_5
    w25 = w11 + w12 + w7 + w8
    w26 = 10*inverse_image_7
    w27 = w2*w26*(w25 + w5)
    w28 = w0*w16
    from_vertical = 1/(8*np.pi)*(-w22 - w24*z*(w20 + w23 + 3*z0_2) + w27 + w28)
    to_vertical = 1/(8*np.pi)*(w22 + w24*z0*(2*target_radius_2 + w23 + 3*z_2) - w27 + w28)
    w29 = target_radius_2*w20
    vertical = (
        1/(8*np.pi)*(gap*(-w1*w15 + w19*(3*w1 + w14) + 1)
        + inverse_image_5*(-12*heights**2 - 6*w12 - w21 - w29 - 6*w7 - w9*z0_2 - w9*z_2)
        - w10*w2**4 + w18 + w26*w3*(w25 + w29))
    )
    return (
        level + radial*x_2,
        w17,
        from_vertical*x,
        w17,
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

    Operations: 176. Calls: 2.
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
    inverse_image = R_direct*w5
    del rho_squared, distances, R_direct
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    z_2 = z**2
    inverse_image_7 = inverse_image_2*inverse_image_5
    heights = z*z0
    w6 = -2*heights*inverse_image_3
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w7 = source_radius_2*target_radius_2
    w8 = 10/3*w7
    w9 = source_radius_2 + target_radius_2
    inverse_direct = R_image*w5
    inverse_direct_2 = inverse_direct**2
    w10 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    w11 = w10/3
    w12 = 2*source_radius_2
    z0_2 = z0**2
    w13 = target_radius_2*z0_2
    w14 = heights*target_radius_2
    w15 = heights*w12 + 2*w14
    gap = 4*heights*shared
    del R_image, w5, shared
    level = (
        gap*(w11*w9 + 1) + inverse_image_5*(w12*z_2 + 2*w13 + w15 + 2/3*w7)
        - inverse_image_7*w4*w8 + w6
    )
    w16 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w17 = 70/3*inverse_image_9*w7
    w18 = heights*source_radius_2
    w19 = source_radius_2*z_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w20 = (
        w9*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    del inverse_image_9, source_radius_2, inverse_image, inverse_image_2, inverse_image_3
    del inverse_direct, inverse_direct_2, inverse_direct_4, inverse_image_4, inverse_direct_3
    w21 = gap*(w10 - w20)
    radial = (
        inverse_image_5*w16 + inverse_image_7*(-10*w13 - 10*w14 - 10*w18 - 10*w19 - w8) + w17*w4
        + w21
    )
    w22 = w17*w3**3
    w23 = 3*heights
    w24 = 2*inverse_image_5
    w25 = w13 + w14 + w18 + w19
    del w10, w8, w14, w18
    w26 = 10*inverse_image_7
    w27 = w26*w3*(w25 + w7)
    w28 = w1*w21
    del inverse_image_7, w7, w1, w21
    from_vertical = -w22 - w24*z*(w12 + w23 + 3*z0_2) + w27 + w28
    to_vertical = w22 + w24*z0*(2*target_radius_2 + w23 + 3*z_2) - w27 + w28
    del w22, w23, w24, w27, w28
    w29 = target_radius_2*w12
    vertical = (
        gap*(w11*(3*w2 + w9) - w2*w20 + 1)
        + inverse_image_5*(-12*heights**2 - 6*w13 - w15 - w16*z0_2 - w16*z_2 - 6*w19 - w29)
        - w17*w3**4 + w26*w4*(w25 + w29) + w6
    )
    del target_radius_2, w12, w2, w3, w4, inverse_image_5, z_2, heights, w6, w9, w11, z0_2, w13
    del w15, gap, w16, w17, w19, w20, w25, w26, w29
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

    Operations: 176. Calls: 2.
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
    inverse_image = R_direct*w5
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    z_2 = z**2
    inverse_image_7 = inverse_image_2*inverse_image_5
    heights = z*z0
    w6 = -2*heights*inverse_image_3
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w7 = source_radius_2*target_radius_2
    w8 = 10/3*w7
    w9 = source_radius_2 + target_radius_2
    inverse_direct = R_image*w5
    inverse_direct_2 = inverse_direct**2
    w10 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    w11 = w10/3
    w12 = 2*source_radius_2
    z0_2 = z0**2
    w13 = target_radius_2*z0_2
    w14 = heights*target_radius_2
    w15 = heights*w12 + 2*w14
    gap = 4*heights*shared
    level = (
        gap*(w11*w9 + 1) + inverse_image_5*(w12*z_2 + 2*w13 + w15 + 2/3*w7)
        - inverse_image_7*w4*w8 + w6
    )
    w16 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w17 = 70/3*inverse_image_9*w7
    w18 = heights*source_radius_2
    w19 = source_radius_2*z_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w20 = (
        w9*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    w21 = gap*(w10 - w20)
    radial = (
        inverse_image_5*w16 + inverse_image_7*(-10*w13 - 10*w14 - 10*w18 - 10*w19 - w8) + w17*w4
        + w21
    )
    w22 = w17*w3**3
    w23 = 3*heights
    w24 = 2*inverse_image_5
    w25 = w13 + w14 + w18 + w19
    w26 = 10*inverse_image_7
    w27 = w26*w3*(w25 + w7)
    w28 = w1*w21
    from_vertical = -w22 - w24*z*(w12 + w23 + 3*z0_2) + w27 + w28
    to_vertical = w22 + w24*z0*(2*target_radius_2 + w23 + 3*z_2) - w27 + w28
    w29 = target_radius_2*w12
    vertical = (
        gap*(w11*(3*w2 + w9) - w2*w20 + 1)
        + inverse_image_5*(-12*heights**2 - 6*w13 - w15 - w16*z0_2 - w16*z_2 - 6*w19 - w29)
        - w17*w3**4 + w26*w4*(w25 + w29) + w6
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

    Operations: 183. Calls: 3.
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
    inverse_image = R_direct*w5
    del rho_squared, distances, R_direct
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    inverse_image_7 = inverse_image_2*inverse_image_5
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w6 = source_radius_2*target_radius_2
    w7 = 10/3*w6
    z0_2 = z0**2
    w8 = target_radius_2*z0_2
    heights = z*z0
    w9 = heights*target_radius_2
    w10 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w11 = 70/3*inverse_image_9*w6
    w12 = heights*source_radius_2
    z_2 = z**2
    w13 = source_radius_2*z_2
    inverse_direct = R_image*w5
    del inverse_image_9, R_image, w5
    inverse_direct_2 = inverse_direct**2
    w14 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w15 = source_radius_2 + target_radius_2
    w16 = (
        w15*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    del inverse_image, inverse_image_2, inverse_direct, inverse_direct_2, inverse_direct_4
    del inverse_image_4, inverse_direct_3
    gap = 4*heights*shared
    w17 = gap*(w14 - w16)
    radial = (
        1/(8*np.pi)*(inverse_image_5*w10
        + inverse_image_7*(-10*w12 - 10*w13 - w7 - 10*w8 - 10*w9) + w11*w4 + w17)
    )
    w18 = 2*source_radius_2
    w19 = w11*w3**3
    w20 = 3*heights
    w21 = 2*inverse_image_5
    w22 = w12 + w13 + w8 + w9
    del shared, source_radius_2, w12
    w23 = 10*inverse_image_7
    w24 = w23*w3*(w22 + w6)
    w25 = w1*w17
    from_vertical = 1/(8*np.pi)*(-w19 - w21*z*(w18 + w20 + 3*z0_2) + w24 + w25)
    w26 = from_vertical*fz + radial*w0
    del w1, w17, radial, from_vertical
    w27 = -2*heights*inverse_image_3
    w28 = w14/3
    w29 = heights*w18 + 2*w9
    del inverse_image_3, w14, w9
    level = (
        1/(8*np.pi)*(gap*(w15*w28 + 1) + inverse_image_5*(w18*z_2 + w29 + 2/3*w6 + 2*w8)
        - inverse_image_7*w4*w7 + w27)
    )
    del inverse_image_7, w6, w7
    to_vertical = 1/(8*np.pi)*(w19 + w21*z0*(2*target_radius_2 + w20 + 3*z_2) - w24 + w25)
    del w19, w20, w21, w24, w25
    w30 = target_radius_2*w18
    vertical = (
        1/(8*np.pi)*(gap*(-w16*w2 + w28*(w15 + 3*w2) + 1)
        + inverse_image_5*(-12*heights**2 - w10*z0_2 - w10*z_2 - 6*w13 - w29 - w30 - 6*w8)
        - w11*w3**4 + w23*w4*(w22 + w30) + w27)
    )
    del target_radius_2, w18, w2, w3, w4, inverse_image_5, z0_2, w8, heights, w10, w11, z_2, w13
    del w15, w16, gap, w22, w23, w27, w28, w29, w30
    return vector([
        fx*level + w26*x,
        fy*level + w26*y,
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

    Operations: 183. Calls: 2.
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
    inverse_image = R_direct*w5
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    inverse_image_7 = inverse_image_2*inverse_image_5
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w6 = source_radius_2*target_radius_2
    w7 = 10/3*w6
    z0_2 = z0**2
    w8 = target_radius_2*z0_2
    heights = z*z0
    w9 = heights*target_radius_2
    w10 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w11 = 70/3*inverse_image_9*w6
    w12 = heights*source_radius_2
    z_2 = z**2
    w13 = source_radius_2*z_2
    inverse_direct = R_image*w5
    inverse_direct_2 = inverse_direct**2
    w14 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w15 = source_radius_2 + target_radius_2
    w16 = (
        w15*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    gap = 4*heights*shared
    w17 = gap*(w14 - w16)
    radial = (
        1/(8*np.pi)*(inverse_image_5*w10
        + inverse_image_7*(-10*w12 - 10*w13 - w7 - 10*w8 - 10*w9) + w11*w4 + w17)
    )
    w18 = 2*source_radius_2
    w19 = w11*w3**3
    w20 = 3*heights
    w21 = 2*inverse_image_5
    w22 = w12 + w13 + w8 + w9
    w23 = 10*inverse_image_7
    w24 = w23*w3*(w22 + w6)
    w25 = w1*w17
    from_vertical = 1/(8*np.pi)*(-w19 - w21*z*(w18 + w20 + 3*z0_2) + w24 + w25)
    w26 = from_vertical*fz + radial*w0
    w27 = -2*heights*inverse_image_3
    w28 = w14/3
    w29 = heights*w18 + 2*w9
    level = (
        1/(8*np.pi)*(gap*(w15*w28 + 1) + inverse_image_5*(w18*z_2 + w29 + 2/3*w6 + 2*w8)
        - inverse_image_7*w4*w7 + w27)
    )
    to_vertical = 1/(8*np.pi)*(w19 + w21*z0*(2*target_radius_2 + w20 + 3*z_2) - w24 + w25)
    w30 = target_radius_2*w18
    vertical = (
        1/(8*np.pi)*(gap*(-w16*w2 + w28*(w15 + 3*w2) + 1)
        + inverse_image_5*(-12*heights**2 - w10*z0_2 - w10*z_2 - 6*w13 - w29 - w30 - 6*w8)
        - w11*w3**4 + w23*w4*(w22 + w30) + w27)
    )
    return (
        fx*level + w26*x,
        fy*level + w26*y,
        fz*vertical + to_vertical*w0,
    )


@pointwise(3)
def self_mobility(z: Array, target_radius: Array, source_radius: Array) -> tuple[Array, Array]:
    """What the boundary adds to the mobility of a bead at height z: along it, and normal to it.

    Operations: 41. Calls: 0.
    """
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w0 = 1/np.pi*1/z
    z_2 = z**2
    z_3 = z*z_2
    w1 = 1/z_3
    z_5 = z_2*z_3
    w2 = 1/np.pi*source_radius_2*target_radius_2/z_5
    del z_2, z_3, z_5
    return (
        1/(96*np.pi)*source_radius_2*w1 + 1/(96*np.pi)*target_radius_2*w1 - 3/32*w0 - w2/96,
        1/(24*np.pi)*source_radius_2*w1 + 1/(24*np.pi)*target_radius_2*w1 - 3/16*w0 - w2/48,
    )


def self_mobility_scalar(
    z: float,
    target_radius: float,
    source_radius: float,
) -> tuple[float, float]:
    """`self_mobility` for single numbers, in plain arithmetic that numba can compile.

    Operations: 41. Calls: 0.
    """
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w0 = 1/np.pi*1/z
    z_2 = z**2
    z_3 = z*z_2
    w1 = 1/z_3
    z_5 = z_2*z_3
    w2 = 1/np.pi*source_radius_2*target_radius_2/z_5
    return (
        1/(96*np.pi)*source_radius_2*w1 + 1/(96*np.pi)*target_radius_2*w1 - 3/32*w0 - w2/96,
        1/(24*np.pi)*source_radius_2*w1 + 1/(24*np.pi)*target_radius_2*w1 - 3/16*w0 - w2/48,
    )
