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

    Operations: 180. Calls: 3.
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
    w8 = z*z0
    heights = w8
    w9 = heights*target_radius_2
    w10 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w11 = 70/3*inverse_image_9*w5
    w12 = heights*source_radius_2
    z_2 = z**2
    w13 = source_radius_2*z_2
    inverse_direct = R_image*w4
    del inverse_image_9, R_image, w4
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
        + inverse_image_7*(-10*w12 - 10*w13 - w6 - 10*w7 - 10*w9) + w11*w3 + w17)
    )
    w18 = radial*x*y
    w19 = -2*heights*inverse_image_3
    w20 = w14/3
    del shared, inverse_image_3, w14
    w21 = 2*source_radius_2
    w22 = heights*w21 + 2*w9
    level = (
        1/(8*np.pi)*(gap*(w15*w20 + 1) + inverse_image_5*(w21*z_2 + w22 + 2/3*w5 + 2*w7)
        - inverse_image_7*w3*w6 + w19)
    )
    w23 = w11*w2**3
    w24 = 3*heights
    w25 = 3*z0_2
    w26 = 2*inverse_image_5
    w27 = w12 + w13 + w7 + w9
    del source_radius_2, w6, w9, w12
    w28 = 10*inverse_image_7
    w29 = w2*w28*(w27 + w5)
    w30 = w0*w17
    del inverse_image_7, w5, w0, w17
    from_vertical = 1/(8*np.pi)*(-w23 - w26*z*(w21 + w24 + w25) + w29 + w30)
    w31 = 3*z_2
    to_vertical = 1/(8*np.pi)*(w23 + w26*z0*(2*target_radius_2 + w24 + w31) - w29 + w30)
    del w23, w24, w26, w29, w30
    w32 = target_radius_2*w21
    vertical = (
        1/(8*np.pi)*(gap*(-w1*w16 + w20*(w15 + w25 + w31 - 6*w8) + 1)
        + inverse_image_5*(-12*heights**2 - w10*z0_2 - w10*z_2 - 6*w13 - w22 - w32 - 6*w7)
        - w11*w2**4 + w19 + w28*w3*(w27 + w32))
    )
    del target_radius_2, w21, w1, w2, w3, inverse_image_5, z0_2, w7, w8, heights, w10, w11, z_2
    del w13, w15, w16, gap, w19, w20, w22, w25, w27, w28, w31, w32
    return matrix([
        [level + radial*x_2, w18, from_vertical*x],
        [w18, level + radial*y_2, from_vertical*y],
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

    Operations: 180. Calls: 2.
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
    w8 = z*z0
    heights = w8
    w9 = heights*target_radius_2
    w10 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w11 = 70/3*inverse_image_9*w5
    w12 = heights*source_radius_2
    z_2 = z**2
    w13 = source_radius_2*z_2
    inverse_direct = R_image*w4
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
        + inverse_image_7*(-10*w12 - 10*w13 - w6 - 10*w7 - 10*w9) + w11*w3 + w17)
    )
    w18 = radial*x*y
    w19 = -2*heights*inverse_image_3
    w20 = w14/3
    w21 = 2*source_radius_2
    w22 = heights*w21 + 2*w9
    level = (
        1/(8*np.pi)*(gap*(w15*w20 + 1) + inverse_image_5*(w21*z_2 + w22 + 2/3*w5 + 2*w7)
        - inverse_image_7*w3*w6 + w19)
    )
    w23 = w11*w2**3
    w24 = 3*heights
    w25 = 3*z0_2
    w26 = 2*inverse_image_5
    w27 = w12 + w13 + w7 + w9
    w28 = 10*inverse_image_7
    w29 = w2*w28*(w27 + w5)
    w30 = w0*w17
    from_vertical = 1/(8*np.pi)*(-w23 - w26*z*(w21 + w24 + w25) + w29 + w30)
    w31 = 3*z_2
    to_vertical = 1/(8*np.pi)*(w23 + w26*z0*(2*target_radius_2 + w24 + w31) - w29 + w30)
    w32 = target_radius_2*w21
    vertical = (
        1/(8*np.pi)*(gap*(-w1*w16 + w20*(w15 + w25 + w31 - 6*w8) + 1)
        + inverse_image_5*(-12*heights**2 - w10*z0_2 - w10*z_2 - 6*w13 - w22 - w32 - 6*w7)
        - w11*w2**4 + w19 + w28*w3*(w27 + w32))
    )
    return (
        level + radial*x_2,
        w18,
        from_vertical*x,
        w18,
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

    Operations: 178. Calls: 2.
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
    w6 = z*z0
    heights = w6
    w7 = -2*heights*inverse_image_3
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w8 = source_radius_2*target_radius_2
    w9 = 10/3*w8
    w10 = source_radius_2 + target_radius_2
    inverse_direct = R_image*w5
    inverse_direct_2 = inverse_direct**2
    w11 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    w12 = w11/3
    w13 = 2*source_radius_2
    z0_2 = z0**2
    w14 = target_radius_2*z0_2
    w15 = heights*target_radius_2
    w16 = heights*w13 + 2*w15
    gap = 4*heights*shared
    del R_image, w5, shared
    level = (
        gap*(w10*w12 + 1) + inverse_image_5*(w13*z_2 + 2*w14 + w16 + 2/3*w8)
        - inverse_image_7*w4*w9 + w7
    )
    w17 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w18 = 70/3*inverse_image_9*w8
    w19 = heights*source_radius_2
    w20 = source_radius_2*z_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w21 = (
        w10*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    del inverse_image_9, source_radius_2, inverse_image, inverse_image_2, inverse_image_3
    del inverse_direct, inverse_direct_2, inverse_direct_4, inverse_image_4, inverse_direct_3
    w22 = gap*(w11 - w21)
    radial = (
        inverse_image_5*w17 + inverse_image_7*(-10*w14 - 10*w15 - 10*w19 - 10*w20 - w9) + w18*w4
        + w22
    )
    w23 = w18*w3**3
    w24 = 3*heights
    w25 = 3*z0_2
    w26 = 2*inverse_image_5
    w27 = w14 + w15 + w19 + w20
    del w11, w9, w15, w19
    w28 = 10*inverse_image_7
    w29 = w28*w3*(w27 + w8)
    w30 = w1*w22
    del inverse_image_7, w8, w1, w22
    from_vertical = -w23 - w26*z*(w13 + w24 + w25) + w29 + w30
    w31 = 3*z_2
    to_vertical = w23 + w26*z0*(2*target_radius_2 + w24 + w31) - w29 + w30
    del w23, w24, w26, w29, w30
    w32 = target_radius_2*w13
    vertical = (
        gap*(w12*(w10 + w25 + w31 - 6*w6) - w2*w21 + 1)
        + inverse_image_5*(-12*heights**2 - 6*w14 - w16 - w17*z0_2 - w17*z_2 - 6*w20 - w32)
        - w18*w3**4 + w28*w4*(w27 + w32) + w7
    )
    del target_radius_2, w13, w2, w3, w4, inverse_image_5, z_2, w6, heights, w7, w10, w12, z0_2
    del w14, w16, gap, w17, w18, w20, w21, w25, w27, w28, w31, w32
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

    Operations: 178. Calls: 2.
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
    w6 = z*z0
    heights = w6
    w7 = -2*heights*inverse_image_3
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w8 = source_radius_2*target_radius_2
    w9 = 10/3*w8
    w10 = source_radius_2 + target_radius_2
    inverse_direct = R_image*w5
    inverse_direct_2 = inverse_direct**2
    w11 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    w12 = w11/3
    w13 = 2*source_radius_2
    z0_2 = z0**2
    w14 = target_radius_2*z0_2
    w15 = heights*target_radius_2
    w16 = heights*w13 + 2*w15
    gap = 4*heights*shared
    level = (
        gap*(w10*w12 + 1) + inverse_image_5*(w13*z_2 + 2*w14 + w16 + 2/3*w8)
        - inverse_image_7*w4*w9 + w7
    )
    w17 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w18 = 70/3*inverse_image_9*w8
    w19 = heights*source_radius_2
    w20 = source_radius_2*z_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w21 = (
        w10*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    w22 = gap*(w11 - w21)
    radial = (
        inverse_image_5*w17 + inverse_image_7*(-10*w14 - 10*w15 - 10*w19 - 10*w20 - w9) + w18*w4
        + w22
    )
    w23 = w18*w3**3
    w24 = 3*heights
    w25 = 3*z0_2
    w26 = 2*inverse_image_5
    w27 = w14 + w15 + w19 + w20
    w28 = 10*inverse_image_7
    w29 = w28*w3*(w27 + w8)
    w30 = w1*w22
    from_vertical = -w23 - w26*z*(w13 + w24 + w25) + w29 + w30
    w31 = 3*z_2
    to_vertical = w23 + w26*z0*(2*target_radius_2 + w24 + w31) - w29 + w30
    w32 = target_radius_2*w13
    vertical = (
        gap*(w12*(w10 + w25 + w31 - 6*w6) - w2*w21 + 1)
        + inverse_image_5*(-12*heights**2 - 6*w14 - w16 - w17*z0_2 - w17*z_2 - 6*w20 - w32)
        - w18*w3**4 + w28*w4*(w27 + w32) + w7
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

    Operations: 185. Calls: 3.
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
    w9 = z*z0
    heights = w9
    w10 = heights*target_radius_2
    w11 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w12 = 70/3*inverse_image_9*w6
    w13 = heights*source_radius_2
    z_2 = z**2
    w14 = source_radius_2*z_2
    inverse_direct = R_image*w5
    del inverse_image_9, R_image, w5
    inverse_direct_2 = inverse_direct**2
    w15 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w16 = source_radius_2 + target_radius_2
    w17 = (
        w16*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    del inverse_image, inverse_image_2, inverse_direct, inverse_direct_2, inverse_direct_4
    del inverse_image_4, inverse_direct_3
    gap = 4*heights*shared
    w18 = gap*(w15 - w17)
    radial = (
        1/(8*np.pi)*(inverse_image_5*w11
        + inverse_image_7*(-10*w10 - 10*w13 - 10*w14 - w7 - 10*w8) + w12*w4 + w18)
    )
    w19 = 2*source_radius_2
    w20 = w12*w3**3
    w21 = 3*heights
    w22 = 3*z0_2
    w23 = 2*inverse_image_5
    w24 = w10 + w13 + w14 + w8
    del shared, source_radius_2, w13
    w25 = 10*inverse_image_7
    w26 = w25*w3*(w24 + w6)
    w27 = w1*w18
    from_vertical = 1/(8*np.pi)*(-w20 - w23*z*(w19 + w21 + w22) + w26 + w27)
    w28 = from_vertical*fz + radial*w0
    del w1, w18, radial, from_vertical
    w29 = -2*heights*inverse_image_3
    w30 = w15/3
    w31 = heights*w19 + 2*w10
    del inverse_image_3, w15, w10
    level = (
        1/(8*np.pi)*(gap*(w16*w30 + 1) + inverse_image_5*(w19*z_2 + w31 + 2/3*w6 + 2*w8)
        - inverse_image_7*w4*w7 + w29)
    )
    del inverse_image_7, w6, w7
    w32 = 3*z_2
    to_vertical = 1/(8*np.pi)*(w20 + w23*z0*(2*target_radius_2 + w21 + w32) - w26 + w27)
    del w20, w21, w23, w26, w27
    w33 = target_radius_2*w19
    vertical = (
        1/(8*np.pi)*(gap*(-w17*w2 + w30*(w16 + w22 + w32 - 6*w9) + 1)
        + inverse_image_5*(-12*heights**2 - w11*z0_2 - w11*z_2 - 6*w14 - w31 - w33 - 6*w8)
        - w12*w3**4 + w25*w4*(w24 + w33) + w29)
    )
    del target_radius_2, w19, w2, w3, w4, inverse_image_5, z0_2, w8, w9, heights, w11, w12, z_2
    del w14, w16, w17, gap, w22, w24, w25, w29, w30, w31, w32, w33
    return vector([
        fx*level + w28*x,
        fy*level + w28*y,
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

    Operations: 185. Calls: 2.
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
    w9 = z*z0
    heights = w9
    w10 = heights*target_radius_2
    w11 = 6*heights
    inverse_image_9 = inverse_image_2*inverse_image_7
    w12 = 70/3*inverse_image_9*w6
    w13 = heights*source_radius_2
    z_2 = z**2
    w14 = source_radius_2*z_2
    inverse_direct = R_image*w5
    inverse_direct_2 = inverse_direct**2
    w15 = inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    w16 = source_radius_2 + target_radius_2
    w17 = (
        w16*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    gap = 4*heights*shared
    w18 = gap*(w15 - w17)
    radial = (
        1/(8*np.pi)*(inverse_image_5*w11
        + inverse_image_7*(-10*w10 - 10*w13 - 10*w14 - w7 - 10*w8) + w12*w4 + w18)
    )
    w19 = 2*source_radius_2
    w20 = w12*w3**3
    w21 = 3*heights
    w22 = 3*z0_2
    w23 = 2*inverse_image_5
    w24 = w10 + w13 + w14 + w8
    w25 = 10*inverse_image_7
    w26 = w25*w3*(w24 + w6)
    w27 = w1*w18
    from_vertical = 1/(8*np.pi)*(-w20 - w23*z*(w19 + w21 + w22) + w26 + w27)
    w28 = from_vertical*fz + radial*w0
    w29 = -2*heights*inverse_image_3
    w30 = w15/3
    w31 = heights*w19 + 2*w10
    level = (
        1/(8*np.pi)*(gap*(w16*w30 + 1) + inverse_image_5*(w19*z_2 + w31 + 2/3*w6 + 2*w8)
        - inverse_image_7*w4*w7 + w29)
    )
    w32 = 3*z_2
    to_vertical = 1/(8*np.pi)*(w20 + w23*z0*(2*target_radius_2 + w21 + w32) - w26 + w27)
    w33 = target_radius_2*w19
    vertical = (
        1/(8*np.pi)*(gap*(-w17*w2 + w30*(w16 + w22 + w32 - 6*w9) + 1)
        + inverse_image_5*(-12*heights**2 - w11*z0_2 - w11*z_2 - 6*w14 - w31 - w33 - 6*w8)
        - w12*w3**4 + w25*w4*(w24 + w33) + w29)
    )
    return (
        fx*level + w28*x,
        fy*level + w28*y,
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
