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
    bead_radius: Array,
) -> Array:
    """The harmonics of H at the separation r = r_i − r_j = (x, y).

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 29. Calls: 7.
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
    inverse_direct_9 = inverse_direct_2*inverse_direct_7
    b5_direct = 105*inverse_direct_9
    inverse_image_9 = inverse_image_2*inverse_image_7
    b5_image = 105*inverse_image_9
    return (
        combined(_real_basis(x, y, b1_direct, b2_direct, b3_direct, b4_direct, b5_direct,
        b1_image, b2_image, b3_image, b4_image, b5_image),
        np.inner(_real_table(height, radius, chi, bead_radius),
        _quadratic_weights(force, friction)))
    )


def _real_basis(
    x: Array,
    y: Array,
    b1_direct: Array,
    b2_direct: Array,
    b3_direct: Array,
    b4_direct: Array,
    b5_direct: Array,
    b1_image: Array,
    b2_image: Array,
    b3_image: Array,
    b4_image: Array,
    b5_image: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 67. Calls: 1.
    """
    x_2 = x**2
    y_2 = y**2
    x_3 = x*x_2
    y_3 = y*y_2
    x_4 = x_2**2
    y_4 = y_2**2
    w0 = b2_direct*x
    w1 = b2_image*x
    w2 = b3_direct*x
    w3 = b3_direct*x_2
    w4 = b3_image*x
    w5 = b3_image*x_2
    w6 = b4_direct*x_2
    w7 = b4_direct*y_2
    w8 = b4_image*x
    w9 = b4_image*x_2
    w10 = b5_image*x
    w11 = b5_image*x_2
    return vector([
        b1_direct,
        b1_image,
        b2_direct,
        b2_image,
        b3_direct,
        b3_image,
        b4_image,
        b5_image,
        w0,
        b2_direct*x_2,
        b2_direct*y,
        b2_direct*y_2,
        w1,
        b2_image*x_2,
        b2_image*y,
        b2_image*y_2,
        w2,
        w3,
        b3_direct*x_3,
        b3_direct*y,
        b3_direct*y_2,
        b3_direct*y_3,
        w4,
        w5,
        b3_image*x_3,
        b3_image*y,
        b3_image*y_2,
        b3_image*y_3,
        w6,
        b4_direct*x_3,
        b4_direct*x_4,
        w7,
        b4_direct*y_3,
        b4_direct*y_4,
        w8,
        w9,
        b4_image*x_3,
        b4_image*x_4,
        b4_image*y,
        b4_image*y_2,
        b4_image*y_3,
        b4_image*y_4,
        b5_direct*x_4,
        b5_direct*y_4,
        w10,
        w11,
        b5_image*x_3,
        b5_image*x_4,
        b5_image*y_2,
        b5_image*y_4,
        w0*y,
        w1*y,
        w2*y,
        w2*y_2,
        w3*y,
        w4*y,
        w4*y_2,
        w5*y,
        w7*x,
        w6*y,
        w6*y_2,
        w8*y,
        w8*y_2,
        w9*y,
        w9*y_2,
        b5_direct*x_2*y_2,
        w10*y_2,
        w11*y_2,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array, bead_radius: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 252. Calls: 3.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    bead_radius_2 = bead_radius**2
    radius_2 = radius**2
    height_2 = height**2
    cos_chi_3 = cos_chi*cos_chi_2
    cos_chi_4 = cos_chi_2**2
    w0 = cos_chi_2/4
    w1 = 1/4 - w0
    w2 = -w0
    w3 = bead_radius_2/6
    w4 = -w3
    w5 = radius_2/2
    w6 = -w5
    w7 = radius_2/4
    w8 = cos_chi_2*w3
    w9 = cos_chi_2/2
    w10 = height_2*w9
    w11 = w10 + w8
    w12 = w11 + w4
    w13 = cos_chi*height
    w14 = 1j/2*w13
    w15 = radius*w14
    w16 = -w15
    w17 = cos_chi_2*radius_2
    w18 = -w7
    w19 = radius_2*w0
    w20 = w18 + w19
    w21 = radius_2*w3
    w22 = -w21
    w23 = bead_radius_2/3
    w24 = cos_chi_2*height_2
    w25 = w23*w24
    height_3 = height*height_2
    w26 = cos_chi_3*height_3
    w27 = cos_chi_3*height
    w28 = 1j*w27
    w29 = bead_radius_2*radius
    w30 = w29/3
    w31 = 1j/2*radius*w26 + w28*w30
    w32 = -w31
    w33 = 1j*w13
    w34 = -w30*w33 + w31
    w35 = height_2*w17
    w36 = cos_chi_4*height_2
    w37 = w36*w7
    w38 = w17*w3 + w22
    w39 = w36*w5
    w40 = cos_chi_2*w5
    w41 = height_2*w40
    w42 = cos_chi_4*w21 - w17*w23 + w21
    w43 = 1j*w26
    w44 = w30*w43
    w45 = -w44
    w46 = cos_chi_4*height_2**2
    w47 = w46*w5
    w48 = bead_radius_2*radius_2
    w49 = 2/3*w48
    w50 = w48/3
    w51 = w46*w50
    w52 = radius/4
    w53 = -w52
    sin_chi = np.sin(chi)
    w54 = 1j*sin_chi
    w55 = w52*w54
    w56 = -w55
    w57 = cos_chi_2/8
    w58 = w57 - 1/8
    w59 = radius*w9 + w53
    w60 = -w59
    w61 = radius*w3
    w62 = -w61
    w63 = bead_radius_2/12
    w64 = -w63
    w65 = radius_2/8
    w66 = radius/16
    w67 = -w66
    w68 = -w54*w61
    w69 = cos_chi_2*w63 + w64
    w70 = radius_2/8 - w17/8
    w71 = -w54*w66
    w72 = cos_chi_2*w66
    w73 = w54*w72 + w71
    w74 = -w73
    w75 = w23*w33
    w76 = radius*w8
    w77 = height_2*radius
    w78 = w0*w77
    w79 = w76 + w78
    w80 = -w79
    w81 = 3/4*radius*w24 + w62 + w76
    w82 = w33*w5
    w83 = 1j*radius_2
    w84 = w27*w83
    w85 = radius*w33
    w86 = w85/8
    w87 = -w86
    w88 = 3/8*w85
    w89 = w54*w76 + w54*w78
    w90 = -w89
    w91 = w68 + w89
    w92 = -1j/8*cos_chi_3*height*radius + w86
    w93 = -w92
    w94 = w17/16
    w95 = radius_2/16
    w96 = cos_chi_4*w65
    w97 = w29/24
    w98 = -w97
    w99 = radius_2/32
    w100 = -w99
    w101 = -w54*w97
    w102 = cos_chi_2*w97
    w103 = w101 + w102*w54
    w104 = -w103
    w105 = cos_chi_4*w99 - w94 + w99
    w106 = -w105
    w107 = w77*w8
    w108 = -w107
    w109 = w10*w29
    w110 = w63*w85
    w111 = -w110
    w112 = bead_radius_2*w33*w52
    w113 = bead_radius_2*w17/24
    w114 = w33*w65
    w115 = w33*w7
    w116 = w107*w54
    w117 = -w116
    w118 = -1j/12*bead_radius_2*cos_chi_3*height*radius + w110
    w119 = -w118
    w120 = w48/48
    w121 = -w120
    w122 = cos_chi_4*w120 - w113 + w120
    w123 = -w122
    w124 = w13*w63*w83
    w125 = w21*w33
    w126 = w54/4
    w127 = -w126
    w128 = w3*w54
    w129 = -w128
    w130 = 3/16*radius
    w131 = cos_chi_2*w130 - w130
    w132 = -w131
    w133 = w67 + w72
    w134 = -w133
    w135 = w130*w54
    w136 = -w135
    w137 = sin_chi*w13
    w138 = w137*w52
    w139 = -w138
    w140 = w29/8
    w141 = -w140 + w29*w57
    w142 = -w141
    w143 = w102 + w98
    w144 = -w143
    w145 = w140*w54
    w146 = -w145
    w147 = w94 - w95
    w148 = -w147
    w149 = w137*w61
    w150 = -w149
    w151 = w113 - w48/24
    w152 = -w151
    return matrix([
        [1/4, 0, 0, 1/4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w1, w2, w2, w1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w4, 0, 0, w4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w6, w7, 0],
        [w12, w11, w11, w12, 0, w15, 0, w16, w15, 0, w16, 0, 0, 0, w17 + w6, -w20, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w22, w21],
        [w25, w25, w25, w25, w31, 0, w31, 0, 0, w32, 0, w34, w32, -w34, w35, w35 + w37 + w38,
            w39 - w41 + w42],
        [0, 0, 0, 0, w44, 0, w44, 0, 0, w45, 0, w44, w45, w45, 0, bead_radius_2*w39 + w47,
            -2/3*bead_radius_2*w35 + w36*w49 + w47],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w51, w51],
        [0, 0, 0, 0, 0, w53, 0, w52, w52, 0, w53, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, w55, 0, w55, w56, 0, w56, 0, 0, 0, 0, 0, 0],
        [w58, w58, w58, w58, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [-w14, 0, 0, w14, 0, w59, 0, w60, w60, 0, w59, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, w55, 0, w55, w56, 0, w56, 0, 0, 0, 0, 0, 0],
        [w58, w58, w58, w58, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w61, 0, w62, 0, 0, 0],
        [w64, w63, w63, w64, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w18, 0, w65],
        [0, 0, 0, 0, w66, 0, w67, 0, 0, w67, 0, w66, w66, w67, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w68, 0, w68, 0, 0, 0],
        [w69, w69, w69, w69, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w20, 0, w70],
        [0, 0, 0, 0, w74, 0, w73, 0, 0, w74, 0, w73, w73, w73, 0, 0, 0],
        [-w75, 0, 0, w75, w79, 0, w80, 0, 0, w80, 0, -w81, w79, w81, 0, w82 + 3/4*w84,
            1j/2*cos_chi_3*height*radius_2 - w82],
        [w64, w63, w63, w64, w86, 0, w86, 0, 0, w87, 0, -w88, w87, w88, w18 + w40, -5/16*w17, w70],
        [0, 0, 0, 0, w66, 0, w67, 0, 0, w67, 0, w66, w66, w67, 0, 0, 0],
        [0, 0, 0, 0, w90, 0, w89, 0, 0, w90, 0, w91, w89, w91, 0, 0, 0],
        [w69, w69, w69, w69, w93, 0, w93, 0, 0, w92, 0, w93, w92, w92, w20, -cos_chi_4*w95
            + w94, -w19 + w65 + w96],
        [0, 0, 0, 0, w74, 0, w73, 0, 0, w74, 0, w73, w73, w73, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w22, w21],
        [0, 0, 0, 0, w97, 0, w98, 0, 0, w98, 0, w97, w97, w98, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w100, w99],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w38, -w38],
        [0, 0, 0, 0, w104, 0, w103, 0, 0, w104, 0, w103, w103, w103, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w106, w105],
        [0, 0, 0, 0, w107, 0, w108, 0, 0, w108, 0, -w109, w107, w109, 0, w21*w28 + w33*w50
            + w43*w5, w26*w83 + w28*w49 - w33*w49],
        [0, 0, 0, 0, w110, 0, w110, 0, 0, w111, 0, -w112, w111, w112, 0, w113 + w22, -3/4*w35
            - w38],
        [0, 0, 0, 0, w97, 0, w98, 0, 0, w98, 0, w97, w97, w98, 0, w114, -w115],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w100, w99],
        [0, 0, 0, 0, w117, 0, w116, 0, 0, w117, 0, w116, w116, w116, 0, 0, 0],
        [0, 0, 0, 0, w119, 0, w119, 0, 0, w118, 0, w119, w118, w118, 0,
            7/24*bead_radius_2*cos_chi_2*radius_2 - bead_radius_2*w96 - w21, -height_2*w19 + w37
            + w42],
        [0, 0, 0, 0, w104, 0, w103, 0, 0, w104, 0, w103, w103, w103, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w106, w105],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w121, w120],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w123, w122],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w43*w50, w43*w49],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -bead_radius_2*w41],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w124, -w125],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w121, w120],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            bead_radius_2*cos_chi_4*height_2*radius_2/6 - w3*w35],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w123, w122],
        [0, w127, w126, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, w127, w126, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, w129, w128, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w131, 0, w132, 0, 0, w132, 0, w134, w131, w133, 0, 0, 0],
        [0, 0, 0, 0, w136, 0, w135, 0, 0, w136, 0, w71, w135, w71, 0, 0, 0],
        [0, w129, w128, 0, w138, 0, w138, 0, 0, w138, 0, w139, w138, w139, 0, 0, 0],
        [0, 0, 0, 0, w131, 0, w132, 0, 0, w132, 0, w134, w131, w133, 0, 0, 0],
        [0, 0, 0, 0, w136, 0, w135, 0, 0, w136, 0, w71, w135, w71, 0, 0, 0],
        [0, 0, 0, 0, w141, 0, w142, 0, 0, w142, 0, w144, w141, w143, 0, 0, 0],
        [0, 0, 0, 0, w146, 0, w145, 0, 0, w146, 0, w101, w145, w101, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w147, w148],
        [0, 0, 0, 0, w149, 0, w149, 0, 0, w149, 0, w150, w149, w150, 0, 0, 0],
        [0, 0, 0, 0, w141, 0, w142, 0, 0, w142, 0, w144, w141, w143, 0, w114 - w28*w65,
            1j/4*cos_chi_3*height*radius_2 - w115],
        [0, 0, 0, 0, w146, 0, w145, 0, 0, w146, 0, w101, w145, w101, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w147, w148],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w151, w152],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w124 - w63*w84,
            1j/6*bead_radius_2*cos_chi_3*height*radius_2 - w125],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w151, w152],
    ])
