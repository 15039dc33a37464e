# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The averaged coupling H, to order 2 in the radius and the harmonics."""

import numpy as np

from ciliasym.generated._potentials import _atoms, _gap, _radial5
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

    Operations: 56. Calls: 7.
    """
    height_2 = height**2
    heights = height_2
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared)
    R_image = np.sqrt(4*height_2 + rho_squared)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    gap = 4*heights*shared
    b1_difference = gap
    w0 = distances*shared
    inverse_image = R_direct*w0
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    b2_image = -inverse_image_3
    inverse_direct = R_image*w0
    inverse_direct_2 = inverse_direct**2
    b2_difference = -gap*(inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2)
    inverse_image_5 = inverse_image_2*inverse_image_3
    b3_image = 3*inverse_image_5
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    b3_difference = (
        3*gap*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    inverse_image_7 = inverse_image_2*inverse_image_5
    b4_image = -15*inverse_image_7
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    inverse_direct_6 = inverse_direct_2*inverse_direct_4
    inverse_image_6 = inverse_image_2*inverse_image_4
    b4_difference = (
        -15*gap*(inverse_direct*inverse_image_5 + inverse_direct_2*inverse_image_4
        + inverse_direct_3*inverse_image_3 + inverse_direct_4*inverse_image_2
        + inverse_direct_5*inverse_image + inverse_direct_6 + inverse_image_6)
    )
    inverse_image_9 = inverse_image_2*inverse_image_7
    b5_image = 105*inverse_image_9
    return (
        combined(_real_basis(x, y, b1_difference, b2_difference, b3_difference, b4_difference,
        b2_image, b3_image, b4_image, b5_image),
        np.inner(_real_table(height, radius, chi), _quadratic_weights(force, friction)))
    )


@pointwise(2)
def smooth(
    x: Array,
    y: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
    xi: Array,
) -> Array:
    """The long-range part of `real_space`, finite at r = 0.

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 10. Calls: 7.
    """
    w0 = x**2 + y**2
    b1_image, b2_image, b3_image, b4_image, b5_image = _radial5(4*height**2 + w0, xi)
    b1_direct, b2_direct, b3_direct, b4_direct, _ = _radial5(w0, xi)
    b1_difference = b1_direct - b1_image
    b2_difference = b2_direct - b2_image
    b3_difference = b3_direct - b3_image
    b4_difference = b4_direct - b4_image
    return (
        combined(_real_basis(x, y, b1_difference, b2_difference, b3_difference, b4_difference,
        b2_image, b3_image, b4_image, b5_image),
        np.inner(_real_table(height, radius, chi), _quadratic_weights(force, friction)))
    )


@pointwise(2)
def smooth_fourier(
    qx: Array,
    qy: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
    xi: Array,
) -> Array:
    """The in-plane transform of each harmonic of `smooth`, q = 0 included.

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 5. Calls: 12.
    """
    q = np.hypot(qx, qy)
    w0 = 1/np.where(q == 0, 1.0, q)
    cx = qx*w0
    cy = qy*w0
    Z_direct = np.zeros_like(height)
    P_direct, _, Gamma_direct = _atoms(q, Z_direct, xi)
    w1 = 2*height
    P_image, N_image, Gamma_image = _atoms(q, w1, xi)
    gap = _gap(P_direct - P_image, q, np.abs(Z_direct), w1, xi)
    return (
        combined(_fourier_basis(q, cx, cy, gap, P_direct, Gamma_direct, P_image, N_image,
        Gamma_image), np.inner(_fourier_table(height, radius, chi, xi),
        _quadratic_weights(force, friction)))
    )


def _real_basis(
    x: Array,
    y: Array,
    b1_difference: Array,
    b2_difference: Array,
    b3_difference: Array,
    b4_difference: Array,
    b2_image: Array,
    b3_image: Array,
    b4_image: Array,
    b5_image: Array,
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
    w0 = b2_difference*x
    w1 = b3_difference*x_2
    w2 = b3_difference*y_2
    w3 = b3_image*x
    w4 = b4_image*x
    w5 = b4_image*x_2
    w6 = b5_image*x
    w7 = b5_image*x_2
    return vector([
        b1_difference,
        b2_difference,
        b2_image,
        b3_image,
        b4_image,
        b5_image,
        w0,
        b2_difference*x_2,
        b2_difference*y,
        b2_difference*y_2,
        w1,
        b3_difference*x_3,
        w2,
        b3_difference*y_3,
        w3,
        b3_image*x_2,
        b3_image*y,
        b3_image*y_2,
        b4_difference*x_4,
        b4_difference*y_4,
        w4,
        w5,
        b4_image*x_3,
        b4_image*y,
        b4_image*y_2,
        b4_image*y_3,
        w6,
        w7,
        b5_image*x_3,
        b5_image*x_4,
        b5_image*y_2,
        b5_image*y_4,
        w0*y,
        w2*x,
        w1*y,
        w3*y,
        b4_difference*x_2*y_2,
        w4*y,
        w4*y_2,
        w5*y,
        w6*y_2,
        w7*y_2,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 207. Calls: 3.
    """
    radius_2 = radius**2
    height_2 = height**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    height_4 = height_2**2
    cos_chi_3 = cos_chi*cos_chi_2
    height_3 = height*height_2
    cos_chi_4 = cos_chi_2**2
    w0 = radius_2/2
    w1 = radius_2/4
    w2 = height_2/2
    w3 = cos_chi_2*height_4
    w4 = -w3
    w5 = 1j*height_3
    w6 = cos_chi_3*radius
    w7 = w5*w6
    w8 = -w7
    w9 = cos_chi*w5
    w10 = radius*w9
    w11 = w10 + w8
    w12 = height_2*radius_2
    w13 = cos_chi_2*w12
    w14 = height_2*w0
    w15 = cos_chi_4*w12
    height_5 = height_2*height_3
    w16 = 1j*height_5
    w17 = w16*w6
    w18 = -w17
    w19 = cos_chi_4*radius_2
    w20 = height_4*w19
    w21 = radius_2*w3
    height_6 = height_2*height_4
    w22 = -height_6*w19
    w23 = radius/4
    w24 = -w23
    sin_chi = np.sin(chi)
    w25 = 1j*sin_chi
    w26 = w23*w25
    w27 = -w26
    w28 = cos_chi_2/8
    w29 = w28 - 1/8
    w30 = -w1
    w31 = radius_2/8
    w32 = radius/16
    w33 = -w32
    w34 = radius_2*w28
    w35 = -w25*w32
    w36 = cos_chi_2*w32
    w37 = w25*w36 + w35
    w38 = -w37
    w39 = cos_chi_2*height_2
    w40 = w23*w39
    w41 = -w40
    w42 = height_2*radius
    w43 = cos_chi_2*w42
    w44 = -w43
    w45 = -radius*w2 + 3/4*w43
    w46 = 1j*height
    w47 = radius_2*w46
    w48 = w0*w46
    w49 = height_2/4
    w50 = -w49
    w51 = cos_chi*w46
    w52 = w23*w51
    w53 = -w52
    w54 = radius/2
    w55 = w51*w54
    w56 = -w55
    w57 = w26*w39
    w58 = -w57
    w59 = 1j/2*height_2*radius*sin_chi - w57
    w60 = -cos_chi_2*w49 - w50
    w61 = cos_chi_3*w23
    w62 = -w46*w61 + w52
    w63 = -w62
    w64 = cos_chi_4*w31
    w65 = radius_2/32
    w66 = radius_2/16
    w67 = cos_chi_2*w66
    w68 = cos_chi_4*w65 + w65 - w67
    w69 = radius*w3
    w70 = w69/2
    w71 = -w70
    w72 = 3/2*w69
    w73 = radius_2*w9
    w74 = cos_chi_3*radius_2
    w75 = w5*w74
    w76 = w23*w9
    w77 = -w76
    w78 = 3/4*w10
    w79 = -w14
    w80 = w42/8
    w81 = -w80
    w82 = w1*w51
    w83 = w25*w70
    w84 = -w83
    w85 = -w5*w61 + w76
    w86 = -w85
    w87 = w25*w80
    w88 = w28*w42
    w89 = w25*w88 - w87
    w90 = -w89
    w91 = w16*w74
    w92 = w1*w9
    w93 = w0*w9
    w94 = height_2*w66
    w95 = w12*w28
    w96 = cos_chi_4*w94 + w94 - w95
    w97 = w25/4
    w98 = 3/16*radius
    w99 = cos_chi_2*w98 - w98
    w100 = -w99
    w101 = w33 + w36
    w102 = w25*w98
    w103 = -w102
    w104 = w2*w25
    w105 = cos_chi*sin_chi*w54
    w106 = height*w105
    w107 = -w106
    w108 = -w66 + w67
    w109 = height_3*w105
    w110 = -w109
    w111 = -3/8*height_2*radius + 3/8*w43
    w112 = -w111
    w113 = w81 + w88
    w114 = -cos_chi_3*w1*w46 + w82
    w115 = 3/8*w25*w42
    w116 = -w115
    w117 = -height_2*radius_2/8 + w95
    return matrix([
        [1/4, 0, 0, 1/4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w0, w1, 0],
        [w2, 0, 0, w2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w4, w4, w4, w4, w8, 0, w8, 0, 0, w7, 0, w11, w7, -w11, -w13, cos_chi_2*w14
            - cos_chi_4*w14 + w14, 3/2*cos_chi_2*height_2*radius_2 - w14 - w15],
        [0, 0, 0, 0, w18, 0, w18, 0, 0, w17, 0, w18, w17, w17, 0, -2*w20, -5/2*w20 + 2*w21],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w22, w22],
        [0, 0, 0, 0, 0, w24, 0, w23, w23, 0, w24, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, w26, 0, w26, w27, 0, w27, 0, 0, 0, 0, 0, 0],
        [w29, w29, w29, w29, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w30, 0, w31],
        [0, 0, 0, 0, w32, 0, w33, 0, 0, w33, 0, w32, w32, w33, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*w1 + w30, 0, radius_2/8 - w34],
        [0, 0, 0, 0, w38, 0, w37, 0, 0, w38, 0, w37, w37, w37, 0, 0, 0],
        [w9, 0, 0, -w9, w41, w44, w40, w43, w43, w40, w44, w45, w41, -w45, 0, cos_chi*w47
            - 3/4*cos_chi_3*w47, cos_chi*w48 - cos_chi_3*w48],
        [w49, w50, w50, w49, w53, w55, w53, w56, w55, w52, w56, w52, w52, w53, cos_chi_2*w0, 0,
            w34],
        [0, 0, 0, 0, w57, 0, w58, 0, 0, w57, 0, w59, w58, w59, 0, 0, 0],
        [w60, w60, w60, w60, w62, 0, w62, 0, 0, w63, 0, w62, w63, w63, 0, 0, w34 - w64],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w65, w65],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w68, w68],
        [0, 0, 0, 0, w71, 0, w70, 0, 0, w70, 0, w72, w71, -w72, 0, -w73 - 5/2*w75, 2*w73 - 3*w75],
        [0, 0, 0, 0, w77, 0, w77, 0, 0, w76, 0, w78, w76, -w78, 0, 11/8*w13 + w14, 5/4*w13 + w79],
        [0, 0, 0, 0, w81, 0, w80, 0, 0, w80, 0, w81, w81, w80, 0, w82, w82],
        [0, 0, 0, 0, w83, 0, w84, 0, 0, w83, 0, w84, w84, w84, 0, 0, 0],
        [0, 0, 0, 0, w85, 0, w85, 0, 0, w86, 0, w85, w86, w86, 0, -height_2*w64 - 3/8*w13 - w79,
            5/4*cos_chi_2*height_2*radius_2 - w14 - 3/4*w15],
        [0, 0, 0, 0, w89, 0, w90, 0, 0, w89, 0, w90, w90, w90, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w91, -2*w91],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3/2*w21],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w92, w93],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w94, -w94],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -cos_chi_4*height_4*w0 + w0*w3],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w96, -w96],
        [0, -w97, w97, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w99, 0, w100, 0, 0, w100, 0, -w101, w99, w101, 0, 0, 0],
        [0, 0, 0, 0, w103, 0, w102, 0, 0, w103, 0, w35, w102, w35, 0, 0, 0],
        [0, w104, -w104, 0, w107, w106, w107, w106, w106, w107, w106, 0, w107, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w108, -w108],
        [0, 0, 0, 0, w110, 0, w110, 0, 0, w110, 0, w109, w110, w109, 0, 0, 0],
        [0, 0, 0, 0, w112, 0, w111, 0, 0, w111, 0, w113, w112, -w113, 0, w114, w114],
        [0, 0, 0, 0, w115, 0, w116, 0, 0, w115, 0, w87, w116, w87, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1j/4*cos_chi_3*height_3*radius_2 - w92,
            -cos_chi_3*w0*w5 + w93],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w117, w117],
    ])


def _fourier_basis(
    q: Array,
    cx: Array,
    cy: Array,
    gap: Array,
    P_direct: Array,
    Gamma_direct: Array,
    P_image: Array,
    N_image: Array,
    Gamma_image: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 103. Calls: 1.
    """
    cx_2 = cx**2
    cy_2 = cy**2
    q_2 = q**2
    cx_3 = cx*cx_2
    cy_3 = cy*cy_2
    q_3 = q*q_2
    cx_4 = cx_2**2
    cy_4 = cy_2**2
    w0 = Gamma_direct*cx_2
    w1 = Gamma_direct*cy_2
    w2 = Gamma_image*cx_2
    w3 = Gamma_image*cy_2
    w4 = Gamma_image*q_2
    w5 = N_image*cx_2
    w6 = N_image*cy_2
    w7 = N_image*q_2
    w8 = P_direct*cx
    w9 = P_direct*cy
    w10 = P_direct*q
    w11 = P_image*cx
    w12 = P_image*cx_3
    w13 = P_image*cy
    w14 = P_image*cy_3
    w15 = P_image*q
    w16 = P_image*q_3
    w17 = cx*cy
    w18 = Gamma_direct*q
    w19 = Gamma_direct*q_2
    w20 = Gamma_image*q
    w21 = q_2*w2
    w22 = N_image*cx
    w23 = q_2*w5
    w24 = N_image*cx_3
    w25 = N_image*q
    w26 = cx_2*w10
    w27 = cy_2*w11
    w28 = cx_2*w13
    w29 = cx_2*w15
    w30 = cx_2*w16
    w31 = cx*q
    w32 = cy*q
    return vector([
        Gamma_direct,
        Gamma_image,
        N_image,
        gap,
        w0,
        w1,
        w2,
        w3,
        w4,
        w5,
        w6,
        w7,
        w8,
        P_direct*cx_3,
        w9,
        P_direct*cy_3,
        w10,
        w11,
        w12,
        w13,
        w14,
        w15,
        w16,
        cx_2*gap,
        cy_2*gap,
        Gamma_direct*w17,
        cx_3*w18,
        cx_4*w19,
        cy_3*w18,
        cy_4*w19,
        Gamma_image*w17,
        cx*w20,
        w21,
        cx_3*w20,
        cx_4*w4,
        cy*w20,
        q_2*w3,
        cy_3*w20,
        cy_4*w4,
        N_image*w17,
        q*w22,
        q_3*w22,
        w23,
        q*w24,
        q_3*w24,
        cx_4*w7,
        cy*w25,
        q_2*w6,
        cy_3*w25,
        cy_4*w7,
        cy_2*w8,
        cx_2*w9,
        w26,
        cx_4*w10,
        cy_2*w10,
        cy_4*w10,
        w27,
        q_2*w11,
        w28,
        w29,
        w30,
        q_2*w12,
        cx_4*w15,
        cx_4*w16,
        q_2*w13,
        cy_2*w15,
        cy_2*w16,
        q_2*w14,
        cy_4*w15,
        cy_4*w16,
        gap*w17,
        w1*w31,
        w0*w32,
        cy_2*q_2*w0,
        w3*w31,
        w2*w32,
        cy_2*w21,
        w17*w7,
        w31*w6,
        cx*q_3*w6,
        w32*w5,
        cy_2*w23,
        cy_2*w26,
        w11*w32,
        q_2*w27,
        q_2*w28,
        cy_2*w29,
        cy_2*w30,
    ])


@remembered
def _fourier_table(height: Array, radius: Array, chi: Array, xi: Array) -> Array:
    """The coefficient of each entry of `_fourier_basis` (rows) in each mode (columns).

    Operations: 300. Calls: 3.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    radius_2 = radius**2
    cos_chi_4 = cos_chi_2**2
    height_2 = height**2
    cos_chi_3 = cos_chi*cos_chi_2
    height_3 = height*height_2
    xi_2 = xi**2
    xi_3 = xi*xi_2
    w0 = np.pi/2*radius_2
    w1 = cos_chi_2*w0
    w2 = w1*xi
    w3 = np.pi*radius_2
    w4 = cos_chi_4*w3
    w5 = 3/16*w4
    w6 = -w5*xi
    w7 = w2 + w6
    w8 = np.pi/4*radius_2
    w9 = cos_chi_2*w8
    w10 = w9*xi
    w11 = np.pi/2*height_2
    w12 = cos_chi_2*xi
    w13 = w11*w12
    w14 = 1j*radius
    w15 = np.pi*w14
    w16 = cos_chi_3*height_3*w15*xi_3
    w17 = -w16
    w18 = 3/4*height_2
    xi_5 = xi_2*xi_3
    w19 = 2*height_2**2*w4*xi_5 - w18*w4*xi_3
    w20 = w3/16
    w21 = cos_chi_4*w20
    w22 = np.pi/4*height
    w23 = cos_chi_2*w22
    w24 = np.pi/8*w14
    w25 = cos_chi_3*w24
    w26 = np.pi/4*w14
    w27 = cos_chi*w26
    w28 = -w27
    w29 = -w25
    w30 = w27 + w29
    w31 = np.pi/8*cos_chi_2
    w32 = -w31 + np.pi/2
    w33 = -w31
    w34 = 1/xi
    w35 = np.pi/8*w34
    w36 = -w35
    w37 = w31*w34 + w36
    w38 = -w37
    w39 = np.pi/8*radius_2
    w40 = height_2*w39
    w41 = cos_chi_4*w40*xi
    w42 = -w22
    w43 = w23 + w42
    w44 = height_2*w25
    w45 = -w44
    w46 = height*w20
    w47 = cos_chi_4*w46
    w48 = -w47
    w49 = 3*np.pi/16*w14
    w50 = cos_chi_2*w49
    w51 = -w50
    w52 = -w26
    w53 = np.pi/16*w14
    w54 = cos_chi_2*w53
    w55 = w52 + w54
    w56 = -w55
    w57 = -w53
    sin_chi = np.sin(chi)
    w58 = radius*sin_chi
    w59 = 3*np.pi/16*w58
    w60 = cos_chi_2*w59
    w61 = -w60
    w62 = np.pi/4*w58
    w63 = -w62
    w64 = w60 + w63
    w65 = np.pi/16*w58
    w66 = -w65
    w67 = cos_chi_2*w65
    w68 = w66 + w67
    w69 = -w68
    w70 = -w9
    w71 = -3/32*w4
    w72 = w71 + w9
    w73 = radius_2*w31
    w74 = -w64
    w75 = np.pi/4*height_2
    w76 = cos_chi_2*w75
    w77 = -w76
    w78 = w3/32
    w79 = cos_chi_4*w78
    w80 = height_2*w20
    w81 = cos_chi_4*w80
    w82 = -w81
    w83 = w31 - np.pi/8
    w84 = 1j*sin_chi
    w85 = np.pi/4*w84
    w86 = w34*w85
    w87 = -w86
    w88 = w34*w53
    w89 = -w88
    w90 = w34*w78
    w91 = -w90
    w92 = w34*w65
    w93 = -w92
    w94 = w34*w67 + w93
    w95 = -w94
    w96 = cos_chi_2*w20
    w97 = w34*w96
    w98 = w34*w79 + w90 - w97
    w99 = -w98
    w100 = w76*xi
    w101 = w100*w14
    w102 = -w101
    w103 = w12*w15*w18
    w104 = height*xi
    w105 = cos_chi_3*w0
    w106 = cos_chi_2*w3
    w107 = w100*w58
    w108 = -w107
    w109 = height_2*w8
    w110 = np.pi/2*height
    w111 = w110*w84
    w112 = cos_chi*w11
    w113 = height*w31
    w114 = w113*w14
    w115 = w110*w14
    w116 = cos_chi_2*w115
    w117 = -w116
    w118 = -w114
    w119 = cos_chi*w8
    w120 = cos_chi_3*w109
    w121 = height_2*w24
    w122 = cos_chi*w121
    w123 = -w122
    w124 = 3/8*height_2
    w125 = w124*w15
    w126 = cos_chi*w125
    w127 = height*w106
    w128 = height*w24
    w129 = -w128
    w130 = cos_chi*w40
    w131 = height_2*w119
    w132 = w113*w58
    w133 = -w132
    w134 = w122 + w45
    w135 = -w134
    w136 = height*w73
    w137 = np.pi/8*w58
    w138 = height*w137
    w139 = w132 - w138
    w140 = -w139
    w141 = -w136 + w46 + w47
    w142 = -w49 + w50
    w143 = -w142
    w144 = w54 + w57
    w145 = -w144
    w146 = -w59
    w147 = -w8
    w148 = w147 + w96
    w149 = -w78
    w150 = w147 + w9
    w151 = -7*np.pi/16*cos_chi_2*radius_2 + w5 + w8
    w152 = w78 + w79 - w96
    w153 = -w152
    w154 = height_2*w31
    w155 = w14*w154
    w156 = -w155
    w157 = cos_chi_2*w125
    w158 = radius_2*w22
    w159 = cos_chi_3*w158
    w160 = -w75
    w161 = cos_chi*w14*w22
    w162 = cos_chi*w115
    w163 = -w162
    w164 = -w161
    w165 = -w121
    w166 = cos_chi*w158
    w167 = w154*w58
    w168 = -w167
    w169 = w160 + w76
    w170 = -1j*np.pi/4*cos_chi_3*height*radius + w161
    w171 = -w170
    w172 = height_2*w73
    w173 = height_2*w137
    w174 = w167 - w173
    w175 = -w174
    w176 = -w172 + w80 + w81
    w177 = -w34*w49 + w34*w50
    w178 = -w177
    w179 = w34*w54 + w89
    w180 = -w179
    w181 = w34*w59
    w182 = -w181
    w183 = -np.pi/16*radius_2*w34 + w97
    w184 = -w183
    w185 = cos_chi*w58
    w186 = w185*w75
    w187 = -w186
    w188 = 3/8*height
    w189 = w15*w188
    w190 = cos_chi_2*w189 - w189
    w191 = -w190
    w192 = w114 + w129
    w193 = np.pi*w58
    w194 = w188*w193
    w195 = -w194
    w196 = -np.pi/8*height*radius_2 + w136
    w197 = -np.pi/16*radius_2 + w96
    w198 = -w197
    w199 = w11*w84
    w200 = w110*w185
    w201 = -w200
    w202 = -w125 + w157
    w203 = -w202
    w204 = w155 + w165
    w205 = -w159 + w166
    w206 = w124*w193
    w207 = -w206
    w208 = -np.pi/8*height_2*radius_2 + w172
    return matrix([
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w2, -w7, w10 + w6],
        [w13, w13, w13, w13, w17, 0, w17, 0, 0, w16, 0, w17, w16, w16, w2, w19 + w7, w10 + w19
            - w21*xi],
        [w23, w23, w23, w23, w25, w28, w25, w27, w28, w29, w27, -w30, w29, w30, 0, 0, 0],
        [w32, w33, w33, w32, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w36, w35, w35, w36, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w37, w37, w37, w37, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w35, w36, w36, w35, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w38, w38, w38, w38, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w41, w41],
        [w42, w22, w22, w42, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w43, w43, w43, w43, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w45, 0, w45, 0, 0, w44, 0, w45, w44, w44, 0, w48, w48],
        [0, 0, 0, 0, w51, w52, w50, w26, w26, w50, w52, w55, w51, w56, 0, 0, 0],
        [0, 0, 0, 0, w53, 0, w57, 0, 0, w57, 0, w53, w53, w57, 0, 0, 0],
        [0, 0, 0, 0, w61, w63, w60, w63, w62, w61, w62, w64, w60, w64, 0, 0, 0],
        [0, 0, 0, 0, w68, 0, w69, 0, 0, w68, 0, w69, w69, w69, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w70, w72, -w71 - w73],
        [0, 0, 0, 0, w50, w26, w51, w52, w52, w51, w26, w56, w50, w55, 0, 0, 0],
        [0, 0, 0, 0, w57, 0, w53, 0, 0, w53, 0, w57, w57, w53, 0, 0, 0],
        [0, 0, 0, 0, w60, w62, w61, w62, w63, w60, w63, w74, w61, w74, 0, 0, 0],
        [0, 0, 0, 0, w69, 0, w68, 0, 0, w69, 0, w68, w68, w68, 0, 0, 0],
        [w77, w77, w77, w77, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w70, -w72, -w73 + w79],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w82, w82],
        [-np.pi/8, np.pi/8, np.pi/8, -np.pi/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w83, w83, w83, w83, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, w87, w86, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w88, 0, w89, 0, 0, w89, 0, w88, w88, w89, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w90, w91],
        [0, 0, 0, 0, w94, 0, w95, 0, 0, w94, 0, w95, w95, w95, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w98, w99],
        [0, w86, w87, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w101, 0, w102, 0, 0, w102, 0, -w103, w101, w103, 0,
            np.pi*cos_chi_3*height_3*radius_2*xi_3 - cos_chi_3*w104*w3,
            2*np.pi*cos_chi_3*height_3*radius_2*xi_3 - w104*w105],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w106*w18*xi],
        [0, 0, 0, 0, w89, 0, w88, 0, 0, w88, 0, w89, w89, w88, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w91, w90],
        [0, 0, 0, 0, w107, 0, w108, 0, 0, w107, 0, w108, w108, w108, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -cos_chi_4*w109*xi + height_2*w10],
        [0, 0, 0, 0, w95, 0, w94, 0, 0, w95, 0, w94, w94, w94, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w99, w98],
        [0, -w111, w111, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [-w112, 0, 0, w112, w114, w117, w118, w116, w116, w118, w117, w114, w114, w118, 0, 0, w119],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_3*w40, w120],
        [0, 0, 0, 0, w122, 0, w122, 0, 0, w123, 0, -w126, w123, w126, 0, -3/4*w127, -3/8*w127],
        [0, 0, 0, 0, w128, 0, w129, 0, 0, w129, 0, w128, w128, w129, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w130, w131],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w46, -w46],
        [0, 0, 0, 0, w132, 0, w133, 0, 0, w132, 0, w133, w133, w133, 0, 0, 0],
        [0, 0, 0, 0, w135, 0, w135, 0, 0, w134, 0, w135, w134, w134, 0,
            np.pi/4*cos_chi_4*height*radius_2 - radius_2*w23, np.pi/8*cos_chi_4*height*radius_2
            - w136],
        [0, 0, 0, 0, w139, 0, w140, 0, 0, w139, 0, w140, w140, w140, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w141, -w141],
        [0, 0, 0, 0, w142, 0, w143, 0, 0, w143, 0, w145, w142, w144, 0, 0, 0],
        [0, 0, 0, 0, w59, 0, w146, 0, 0, w59, 0, w65, w146, w65, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w8, w148, w39 - w96],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w78, w149],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w150, -w151, -5/16*w106 + w39 + w5],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w152, w153],
        [0, 0, 0, 0, w143, 0, w142, 0, 0, w142, 0, w144, w143, w145, 0, 0, 0],
        [0, 0, 0, 0, w156, 0, w155, 0, 0, w155, 0, w157, w156, -w157, 0, height*w105, w159],
        [0, 0, 0, 0, w146, 0, w59, 0, 0, w146, 0, w66, w59, w66, 0, 0, 0],
        [w160, w75, w75, w160, w161, w163, w161, w162, w163, w164, w162, w164, w164, w161, -w1
            - w8, -w148, -w39 - w96],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w106*w124],
        [0, 0, 0, 0, w121, 0, w165, 0, 0, w165, 0, w121, w121, w165, 0, w166, w166],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w149, w78],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w80, -w80],
        [0, 0, 0, 0, w168, 0, w167, 0, 0, w168, 0, w167, w167, w167, 0, 0, 0],
        [w169, w169, w169, w169, w171, 0, w171, 0, 0, w170, 0, w171, w170, w170, w150, w151,
            3*np.pi/16*cos_chi_2*radius_2 - w21 - w39],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/8*cos_chi_4*height_2*radius_2
            - w172],
        [0, 0, 0, 0, w174, 0, w175, 0, 0, w174, 0, w175, w175, w175, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w153, w152],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w176, -w176],
        [0, -w85, w85, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w177, 0, w178, 0, 0, w178, 0, w180, w177, w179, 0, 0, 0],
        [0, 0, 0, 0, w181, 0, w182, 0, 0, w181, 0, w92, w182, w92, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w184, w183],
        [0, 0, 0, 0, w178, 0, w177, 0, 0, w177, 0, w179, w178, w180, 0, 0, 0],
        [0, 0, 0, 0, w182, 0, w181, 0, 0, w182, 0, w93, w181, w93, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w183, w184],
        [0, 0, 0, 0, w186, 0, w186, 0, 0, w186, 0, w187, w186, w187, 0, 0, 0],
        [0, 0, 0, 0, w190, 0, w191, 0, 0, w191, 0, -w192, w190, w192, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/8*cos_chi_3*height_2*radius_2
            - w130, -w120 + w131],
        [0, 0, 0, 0, w194, 0, w195, 0, 0, w194, 0, w138, w195, w138, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w196, w196],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w198, w197],
        [0, -w199, w199, 0, w200, w201, w200, w201, w201, w200, w201, 0, w200, 0, 0, 0, 0],
        [0, 0, 0, 0, w202, 0, w203, 0, 0, w203, 0, -w204, w202, w204, 0, w205, w205],
        [0, 0, 0, 0, w206, 0, w207, 0, 0, w206, 0, w173, w207, w173, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w197, w198],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w208, w208],
    ])
