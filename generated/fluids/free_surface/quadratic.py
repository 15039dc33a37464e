# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The averaged coupling H, to order 2 in the radius and the harmonics."""

import numpy as np

from ciliasym.generated._support import Array, combined, matrix, pointwise, remembered, vector
from ciliasym.generated._weights import _quadratic_weights


@pointwise(2)
def real_space(
    x: Array,
    y: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
) -> Array:
    """The harmonics of H at the separation r = r_i − r_j = (x, y).

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 25. Calls: 7.
    """
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared)
    height_2 = height**2
    R_image = np.sqrt(4*height_2 + rho_squared)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w0 = distances*shared
    inverse_direct = R_image*w0
    b1_direct = inverse_direct
    inverse_image = R_direct*w0
    b1_image = inverse_image
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    b2_direct = -inverse_direct_3
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    b2_image = -inverse_image_3
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    b3_direct = 3*inverse_direct_5
    inverse_image_5 = inverse_image_2*inverse_image_3
    b3_image = 3*inverse_image_5
    inverse_direct_7 = inverse_direct_2*inverse_direct_5
    b4_direct = -15*inverse_direct_7
    inverse_image_7 = inverse_image_2*inverse_image_5
    b4_image = -15*inverse_image_7
    return (
        combined(_real_basis(x, y, b1_direct, b2_direct, b3_direct, b4_direct, b1_image,
        b2_image, b3_image, b4_image),
        np.inner(_real_table(height, radius, chi), _quadratic_weights(force, friction)))
    )


def _real_basis(
    x: Array,
    y: Array,
    b1_direct: Array,
    b2_direct: Array,
    b3_direct: Array,
    b4_direct: Array,
    b1_image: Array,
    b2_image: Array,
    b3_image: Array,
    b4_image: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 43. Calls: 1.
    """
    x_2 = x**2
    y_2 = y**2
    x_3 = x*x_2
    y_3 = y*y_2
    x_4 = x_2**2
    y_4 = y_2**2
    w0 = b2_direct*x
    w1 = b2_image*x
    w2 = b3_direct*x_2
    w3 = b3_direct*y_2
    w4 = b3_image*x
    w5 = b3_image*x_2
    w6 = b4_image*x
    w7 = b4_image*x_2
    return vector([
        b1_direct,
        b1_image,
        b2_direct,
        b2_image,
        b3_image,
        b4_image,
        w0,
        b2_direct*x_2,
        b2_direct*y,
        b2_direct*y_2,
        w1,
        b2_image*x_2,
        b2_image*y,
        b2_image*y_2,
        w2,
        b3_direct*x_3,
        w3,
        b3_direct*y_3,
        w4,
        w5,
        b3_image*x_3,
        b3_image*y,
        b3_image*y_2,
        b3_image*y_3,
        b4_direct*x_4,
        b4_direct*y_4,
        w6,
        w7,
        b4_image*x_3,
        b4_image*x_4,
        b4_image*y_2,
        b4_image*y_4,
        w0*y,
        w1*y,
        w3*x,
        w2*y,
        w4*y,
        w4*y_2,
        w5*y,
        b4_direct*x_2*y_2,
        w6*y_2,
        w7*y_2,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 137. Calls: 3.
    """
    radius_2 = radius**2
    height_2 = height**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    cos_chi_3 = cos_chi*cos_chi_2
    cos_chi_4 = cos_chi_2**2
    w0 = cos_chi_2/4
    w1 = 1/4 - w0
    w2 = -w0
    w3 = radius_2/2
    w4 = -w3
    w5 = radius_2/4
    w6 = cos_chi_2/2
    w7 = height_2*w6
    w8 = cos_chi*height
    w9 = 1j/2*w8
    w10 = radius*w9
    w11 = -w10
    w12 = cos_chi_2*radius_2
    w13 = -w5
    w14 = radius_2*w0
    w15 = w13 + w14
    height_3 = height*height_2
    w16 = cos_chi_3*height_3
    w17 = 1j/2*radius*w16
    w18 = -w17
    w19 = height_2*w12
    w20 = cos_chi_2*w3
    w21 = cos_chi_4*height_2**2*w3
    w22 = radius/4
    w23 = -w22
    sin_chi = np.sin(chi)
    w24 = 1j*sin_chi
    w25 = w22*w24
    w26 = -w25
    w27 = cos_chi_2/8 - 1/8
    w28 = radius*w6 + w23
    w29 = -w28
    w30 = radius_2/8
    w31 = radius/16
    w32 = -w31
    w33 = radius_2/8 - w12/8
    w34 = -w24*w31
    w35 = cos_chi_2*w31
    w36 = w24*w35 + w34
    w37 = -w36
    w38 = height_2*radius
    w39 = w0*w38
    w40 = -w39
    w41 = 3/4*cos_chi_2*w38
    w42 = 1j*w3
    w43 = w42*w8
    w44 = 1j*radius_2
    w45 = cos_chi_3*height
    w46 = 1j*w8
    w47 = radius*w46
    w48 = w47/8
    w49 = -w48
    w50 = 3/8*w47
    w51 = w24*w39
    w52 = -w51
    w53 = -1j/8*cos_chi_3*height*radius + w48
    w54 = -w53
    w55 = w12/16
    w56 = radius_2/16
    w57 = radius_2/32
    w58 = -w57
    w59 = cos_chi_4*w57 - w55 + w57
    w60 = -w59
    w61 = w30*w46
    w62 = w46*w5
    w63 = w24/4
    w64 = -w63
    w65 = 3/16*radius
    w66 = cos_chi_2*w65 - w65
    w67 = -w66
    w68 = w32 + w35
    w69 = -w68
    w70 = w24*w65
    w71 = -w70
    w72 = sin_chi*w22*w8
    w73 = -w72
    w74 = w55 - w56
    w75 = -w74
    return matrix([
        [1/4, 0, 0, 1/4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w1, w2, w2, w1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w4, w5, 0],
        [w7, w7, w7, w7, 0, w10, 0, w11, w10, 0, w11, 0, 0, 0, w12 + w4, -w15, 0],
        [0, 0, 0, 0, w17, 0, w17, 0, 0, w18, 0, w17, w18, w18, w19, cos_chi_4*height_2*w5 + w19,
            cos_chi_4*height_2*radius_2/2 - height_2*w20],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w21, w21],
        [0, 0, 0, 0, 0, w23, 0, w22, w22, 0, w23, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, w25, 0, w25, w26, 0, w26, 0, 0, 0, 0, 0, 0],
        [w27, w27, w27, w27, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [-w9, 0, 0, w9, 0, w28, 0, w29, w29, 0, w28, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, w25, 0, w25, w26, 0, w26, 0, 0, 0, 0, 0, 0],
        [w27, w27, w27, w27, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w13, 0, w30],
        [0, 0, 0, 0, w31, 0, w32, 0, 0, w32, 0, w31, w31, w32, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w15, 0, w33],
        [0, 0, 0, 0, w37, 0, w36, 0, 0, w37, 0, w36, w36, w36, 0, 0, 0],
        [0, 0, 0, 0, w39, 0, w40, 0, 0, w40, 0, -w41, w39, w41, 0, w43 + 3/4*w44*w45,
            1j/2*cos_chi_3*height*radius_2 - w43],
        [0, 0, 0, 0, w48, 0, w48, 0, 0, w49, 0, -w50, w49, w50, w13 + w20, -5/16*w12, w33],
        [0, 0, 0, 0, w31, 0, w32, 0, 0, w32, 0, w31, w31, w32, 0, 0, 0],
        [0, 0, 0, 0, w52, 0, w51, 0, 0, w52, 0, w51, w51, w51, 0, 0, 0],
        [0, 0, 0, 0, w54, 0, w54, 0, 0, w53, 0, w54, w53, w53, w15, -cos_chi_4*w56 + w55,
            cos_chi_4*w30 - w14 + w30],
        [0, 0, 0, 0, w37, 0, w36, 0, 0, w37, 0, w36, w36, w36, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w58, w57],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w60, w59],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w16*w42, w16*w44],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -3/4*w19],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w61, -w62],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w58, w57],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_4*height_2*radius_2/4
            - height_2*w14],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w60, w59],
        [0, w64, w63, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, w64, w63, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w66, 0, w67, 0, 0, w67, 0, w69, w66, w68, 0, 0, 0],
        [0, 0, 0, 0, w71, 0, w70, 0, 0, w71, 0, w34, w70, w34, 0, 0, 0],
        [0, 0, 0, 0, w72, 0, w72, 0, 0, w72, 0, w73, w72, w73, 0, 0, 0],
        [0, 0, 0, 0, w66, 0, w67, 0, 0, w67, 0, w69, w66, w68, 0, 0, 0],
        [0, 0, 0, 0, w71, 0, w70, 0, 0, w71, 0, w34, w70, w34, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w74, w75],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1j*w30*w45 + w61,
            1j/4*cos_chi_3*height*radius_2 - w62],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w74, w75],
    ])
