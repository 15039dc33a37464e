# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The averaged coupling H, to second order in the radius and the harmonics together."""

import numpy as np

from ciliasym.generated._potentials import _atoms, _gap, _radial5
from ciliasym.generated._support import (
    Array,
    amplitude,
    combined,
    matrix,
    orders_from,
    partners,
    pointwise,
    remembered,
    vector,
)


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
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    b3_difference = (
        3*gap*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    inverse_image_7 = inverse_image_2*inverse_image_5
    b4_image = -15*inverse_image_7
    inverse_direct_6 = inverse_direct_2*inverse_direct_4
    inverse_image_6 = inverse_image_2*inverse_image_4
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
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
        np.inner(_real_table(height, radius, chi), _weights(force, friction)))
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
        np.inner(_real_table(height, radius, chi), _weights(force, friction)))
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
        _weights(force, friction)))
    )


@remembered
def _low_weights(force: Array, friction: Array) -> Array:
    """The weight of each mode of t·G·t in H_0 to H_2.

    Columns are the modes (power of the radius, ν, μ): (0, -1, -1), (0, -1, 1), (0, 1, -1), (0,
    1, 1), (1, -2, 1), (1, -1, 0), (1, -1, 2), (1, 0, -1), (1, 0, 1), (1, 1, -2), (1, 1, 0), (1,
    1, 2), (1, 2, -1), (1, 2, 1), (2, 0, 0), (2, 1, 1), (2, 2, 2).

    Operations: 156. Calls: 32.
    """
    n2 = partners(force, 2)
    n2_2 = n2**2
    nminus2 = partners(force, -2)
    nminus2_2 = nminus2**2
    w0 = amplitude(friction, -1)
    w1 = amplitude(force, 1)
    w2 = amplitude(friction, 1)
    w3 = -2*w2
    w4 = -2*w1 - w3
    w5 = amplitude(force, -1)
    w6 = 2*w5
    w7 = 2*w0 - w6
    w8 = amplitude(force, -2)/2 + amplitude(friction, -2)/2
    w9 = 3/2*amplitude(force, 2)
    w10 = amplitude(friction, 2)
    w11 = amplitude(force, n2)
    w12 = n2 - 2
    w13 = -w12
    w14 = amplitude(friction, w13)
    w15 = 1/n2
    w16 = 1/w12
    w17 = w15*w16*(-14*n2 + 7*n2_2 + 6)/4
    w18 = amplitude(force, w13)
    w19 = amplitude(friction, n2)
    w20 = amplitude(friction, nminus2)
    w21 = nminus2 + 2
    w22 = -w21
    w23 = amplitude(friction, w22)
    w24 = 1/nminus2
    w25 = 1/w21
    w26 = w24*w25/2
    w27 = amplitude(force, nminus2)
    w28 = w24*w25/4
    w29 = amplitude(force, w22)
    n0 = partners(force, 0)
    w30 = -n0
    w31 = amplitude(friction, w30)
    w32 = amplitude(friction, n0)
    n0_2 = n0**2
    w33 = 1/n0_2
    w34 = w33/2
    w35 = w32*w34
    w36 = w31*w35
    w37 = n0_2 + 1
    w38 = amplitude(force, w30)
    w39 = 2*n0_2
    w40 = amplitude(force, n0)
    w41 = w34*w40
    w42 = w38*w41
    w43 = 3*n0_2 - 1
    w44 = 2*n0
    w45 = amplitude(force, 3)
    w46 = amplitude(friction, 3)
    w47 = amplitude(force, -3)
    w48 = amplitude(friction, -3)
    w49 = 2/3*w47 + w48/3
    w50 = -4/3*w45 + 4/3*w46
    w51 = -w0 + w6
    return matrix([
        [w0*w4, w2*w4, w0*w7, w2*w7, 0, w4, 0, w0, w2, 0, w7, 0, 0, 0, 1, 0, 0],
        [w8*(3/2*w10 - w9), 3/2*w10 - w9
            + np.sum(-w11*w14*w17 + w11*w15*w16*w18*(-10*n2 + 5*n2_2 + 3)/2
            + w14*w15*w16*w19*(-4*n2 + 2*n2_2 + 3)/2 - w17*w18*w19), w8
            + np.sum(w20*w23*w26 + w20*w28*w29*(4*nminus2 + nminus2_2 + 2)
            + w23*w27*w28*(nminus2_2 - 2) - w26*w27*w29*(nminus2 + 1)**2),
            np.sum(-w31*w41*w43 - w35*w38*w43 + w36*(w39 - 1) + w42*(w44 - 1)*(w44 + 1))
            + np.sum(w31*w33*w40*(w30 + w37)/2 + w32*w33*w38*(n0 + w37)/2 - w36 - w42*(w39 + 1))
            + 1, -5/3*w45 + 5/3*w46, 0, 0, 0, -w1 + w2, w47/3 + 2/3*w48, w5, -w1 - w3, 0, 3*w0
            - 3*w5, 0, 1, 0],
        [w49*w50, w50*w51, 0, 0, 0, 0, w50, 0, 0, 0, 0, 0, w49, w51, 0, 0, 1],
    ])


def _high_weights(m: Array, force: Array, friction: Array) -> Array:
    """The same in H_m, m ≥ 3.

    Operations: 32. Calls: 9.
    """
    w0 = m + 1
    w1 = amplitude(force, w0)
    w2 = amplitude(friction, w0)
    w3 = m/w0
    w4 = w1*w3 - 2*w1 - w2*w3 + 2*w2
    w5 = -w0
    w6 = amplitude(friction, w5)
    w7 = m/w5
    w8 = w6*w7 + w6 - w7*amplitude(force, w5)
    w9 = m - 1
    w10 = -w9
    w11 = amplitude(friction, w10)
    w12 = m/w10
    w13 = w11*w12 + w11 - w12*amplitude(force, w10)
    w14 = amplitude(force, w9)
    w15 = amplitude(friction, w9)
    w16 = m/w9
    w17 = w14*w16 - 2*w14 - w15*w16 + 2*w15
    return vector([
        w4*w8,
        w13*w4,
        w17*w8,
        w13*w17,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
    ])


@remembered
def _weights(force: Array, friction: Array) -> Array:
    """The weight of each mode in every H_m.

    Operations: 0. Calls: 4.
    """
    return (
        np.vstack((_low_weights(force, friction),
        _high_weights(orders_from(force, 3), force, friction)))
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

    Operations: 174. Calls: 3.
    """
    radius_2 = radius**2
    height_2 = height**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    height_4 = height_2**2
    cos_chi_4 = cos_chi_2**2
    w0 = radius_2/2
    w1 = radius_2/4
    w2 = height_2/2
    w3 = cos_chi_2*height_4
    w4 = -w3
    height_3 = height*height_2
    w5 = 1j*height_3
    cos_chi_3 = cos_chi*cos_chi_2
    w6 = cos_chi_3*radius
    w7 = w5*w6
    w8 = -w7
    w9 = cos_chi_2 - 1
    w10 = -w9
    w11 = cos_chi*w5
    w12 = radius*w11
    w13 = height_2*radius_2
    height_5 = height_2*height_3
    w14 = 1j*height_5
    w15 = w14*w6
    w16 = -w15
    w17 = cos_chi_4*radius_2
    w18 = 5/2*cos_chi_2
    w19 = radius_2*w3
    height_6 = height_2*height_4
    w20 = -height_6*w17
    w21 = radius/4
    w22 = -w21
    sin_chi = np.sin(chi)
    w23 = 1j*sin_chi
    w24 = w21*w23
    w25 = -w24
    w26 = cos_chi_2/8
    w27 = w26 - 1/8
    w28 = radius_2/8
    w29 = radius/16
    w30 = -w29
    w31 = w1*w9
    w32 = w10*w28
    w33 = w10*w29
    w34 = w23*w33
    w35 = w29*w9
    w36 = w23*w35
    w37 = height_2*w21
    w38 = cos_chi_2*w37
    w39 = -w38
    w40 = height_2*radius
    w41 = cos_chi_2*w40
    w42 = -w41
    w43 = 3*cos_chi_2
    w44 = w43 - 2
    w45 = -w44
    w46 = cos_chi*height
    w47 = 1j*w46
    w48 = w0*w10
    w49 = height_2/4
    w50 = -w49
    w51 = w21*w47
    w52 = -w51
    w53 = radius/2
    w54 = w47*w53
    w55 = -w54
    w56 = radius_2*w26
    w57 = height_2*w24
    w58 = cos_chi_2*w57
    w59 = -w58
    w60 = w57*(2 - cos_chi_2)
    w61 = w10*w49
    w62 = w10*w51
    w63 = w51*w9
    w64 = radius_2/32
    w65 = -2*cos_chi_2 + cos_chi_4 + 1
    w66 = -w65
    w67 = radius*w3
    w68 = w67/2
    w69 = -w68
    w70 = 3/2*w67
    w71 = radius_2*w11
    w72 = w11*w21
    w73 = -w72
    w74 = 3/4*w12
    w75 = height_2*w28
    w76 = height_2*w1
    w77 = w40/8
    w78 = -w77
    w79 = w1*w47
    w80 = w23*w68
    w81 = -w80
    w82 = w10*w72
    w83 = w72*w9
    w84 = w77*w9
    w85 = w23*w84
    w86 = w10*w77
    w87 = w23*w86
    w88 = cos_chi_3*radius_2*w14
    w89 = w0*w11
    w90 = w13/16
    w91 = w23/4
    w92 = 3/16*radius
    w93 = w9*w92
    w94 = w10*w92
    w95 = w23*w92
    w96 = -w95
    w97 = -w23*w29
    w98 = w2*w23
    w99 = sin_chi*w53
    w100 = w46*w99
    w101 = -w100
    w102 = radius_2/16
    w103 = cos_chi*height_3*w99
    w104 = -w103
    w105 = 3/8*w40
    w106 = w10*w105
    w107 = w105*w9
    w108 = w10*w79
    w109 = w105*w23
    w110 = -w109
    w111 = w23*w77
    return matrix([
        [1/4, 0, 0, 1/4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w0, w1, 0],
        [w2, 0, 0, w2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w4, w4, w4, w4, w8, 0, w8, 0, 0, w7, 0, w10*w12, w7, w12*w9, -cos_chi_2*w13,
            height_2*w0*(cos_chi_2 - cos_chi_4 + 1), w13*(3/2*cos_chi_2 - cos_chi_4 - 1/2)],
        [0, 0, 0, 0, w16, 0, w16, 0, 0, w15, 0, w16, w15, w15, 0, -2*height_4*w17, w19*(2 - w18)],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w20, w20],
        [0, 0, 0, 0, 0, w22, 0, w21, w21, 0, w22, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, w24, 0, w24, w25, 0, w25, 0, 0, 0, 0, 0, 0],
        [w27, w27, w27, w27, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w1, 0, w28],
        [0, 0, 0, 0, w29, 0, w30, 0, 0, w30, 0, w29, w29, w30, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w31, 0, w32],
        [0, 0, 0, 0, w34, 0, w36, 0, 0, w34, 0, w36, w36, w36, 0, 0, 0],
        [w11, 0, 0, -w11, w39, w42, w38, w41, w41, w38, w42, w37*w44, w39, w37*w45, 0,
            radius_2*w47*(1 - 3/4*cos_chi_2), w47*w48],
        [w49, w50, w50, w49, w52, w54, w52, w55, w54, w51, w55, w51, w51, w52, cos_chi_2*w0, 0,
            w56],
        [0, 0, 0, 0, w58, 0, w59, 0, 0, w58, 0, w60, w59, w60, 0, 0, 0],
        [w61, w61, w61, w61, w62, 0, w62, 0, 0, w63, 0, w62, w63, w63, 0, 0, w10*w56],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w64, w64],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w64*w66, w64*w65],
        [0, 0, 0, 0, w69, 0, w68, 0, 0, w68, 0, w70, w69, -w70, 0, -w71*(w18 + 1), w45*w71],
        [0, 0, 0, 0, w73, 0, w73, 0, 0, w72, 0, w74, w72, -w74, 0, w75*(11*cos_chi_2 + 4),
            w76*(5*cos_chi_2 - 2)],
        [0, 0, 0, 0, w78, 0, w77, 0, 0, w77, 0, w78, w78, w77, 0, w79, w79],
        [0, 0, 0, 0, w80, 0, w81, 0, 0, w80, 0, w81, w81, w81, 0, 0, 0],
        [0, 0, 0, 0, w82, 0, w82, 0, 0, w83, 0, w82, w83, w83, 0, w75*(-cos_chi_4 - w43 + 4),
            w76*(5*cos_chi_2 - 3*cos_chi_4 - 2)],
        [0, 0, 0, 0, w85, 0, w87, 0, 0, w85, 0, w87, w87, w87, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w88, -2*w88],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3/2*w19],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w1*w11, w89],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w90, -w90],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w3*w48],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w65*w90, w66*w90],
        [0, -w91, w91, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w93, 0, w94, 0, 0, w94, 0, w33, w93, w35, 0, 0, 0],
        [0, 0, 0, 0, w96, 0, w95, 0, 0, w96, 0, w97, w95, w97, 0, 0, 0],
        [0, w98, -w98, 0, w101, w100, w101, w100, w100, w101, w100, 0, w101, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w102*w9, w10*w102],
        [0, 0, 0, 0, w104, 0, w104, 0, 0, w104, 0, w103, w104, w103, 0, 0, 0],
        [0, 0, 0, 0, w106, 0, w107, 0, 0, w107, 0, w84, w106, w86, 0, w108, w108],
        [0, 0, 0, 0, w109, 0, w110, 0, 0, w109, 0, w111, w110, w111, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w11*w31, w10*w89],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, height_2*w32, w75*w9],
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

    Operations: 289. Calls: 3.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    radius_2 = radius**2
    height_2 = height**2
    cos_chi_3 = cos_chi*cos_chi_2
    cos_chi_4 = cos_chi_2**2
    w0 = np.pi*radius_2
    w1 = w0/2
    w2 = cos_chi_2*xi
    w3 = w1*w2
    w4 = 3*cos_chi_2
    w5 = w4 - 8
    w6 = cos_chi_2/16
    w7 = w0*w6*xi
    w8 = w4 - 4
    w9 = -w8
    w10 = np.pi/2*height_2
    w11 = w10*w2
    height_3 = height*height_2
    xi_2 = xi**2
    xi_3 = xi*xi_2
    w12 = 1j*radius
    w13 = np.pi*w12
    w14 = cos_chi_3*height_3*w13*xi_3
    w15 = -w14
    w16 = 3/16*cos_chi_2
    w17 = height_2*xi_2
    w18 = 3/4*cos_chi_2
    w19 = -2*cos_chi_2*height_2**2*xi_2**2 + w17*w18
    w20 = w0*w2
    w21 = np.pi/4*height
    w22 = cos_chi_2*w21
    w23 = np.pi/8*cos_chi_3
    w24 = w12*w23
    w25 = np.pi/4*w12
    w26 = cos_chi*w25
    w27 = -w26
    w28 = -w24
    w29 = cos_chi_2 - 2
    w30 = np.pi/8*w12
    w31 = cos_chi*w30
    w32 = -w29
    w33 = cos_chi_2 - 4
    w34 = -w33
    w35 = np.pi/8*w34
    w36 = np.pi/8*cos_chi_2
    w37 = -w36
    w38 = 1/xi
    w39 = np.pi/8*w38
    w40 = -w39
    w41 = cos_chi_2 - 1
    w42 = w39*w41
    w43 = -w41
    w44 = w39*w43
    w45 = height_2*radius_2
    w46 = np.pi/8*w45
    w47 = cos_chi_4*w46*xi
    w48 = -w21
    w49 = w21*w41
    w50 = height_2*w24
    w51 = -w50
    w52 = w0/16
    w53 = height*w52
    w54 = -cos_chi_4*w53
    w55 = w13*w16
    w56 = -w55
    w57 = -w25
    w58 = np.pi/16*w12
    w59 = w33*w58
    w60 = w34*w58
    w61 = -w58
    sin_chi = np.sin(chi)
    w62 = radius*sin_chi
    w63 = np.pi*w62
    w64 = w16*w63
    w65 = -w64
    w66 = np.pi/4*w62
    w67 = -w66
    w68 = np.pi/16*w62
    w69 = w68*w8
    w70 = w41*w68
    w71 = w43*w68
    w72 = np.pi/4*radius_2
    w73 = cos_chi_2*w72
    w74 = -w73
    w75 = w0/32
    w76 = cos_chi_2*w75
    w77 = w68*w9
    w78 = np.pi/4*height_2
    w79 = cos_chi_2*w78
    w80 = -w79
    w81 = height_2*w52
    w82 = -cos_chi_4*w81
    w83 = np.pi/8*w41
    w84 = 1j*sin_chi
    w85 = np.pi/4*w84
    w86 = w38*w85
    w87 = -w86
    w88 = w38*w58
    w89 = -w88
    w90 = w38*w75
    w91 = -w90
    w92 = w38*w70
    w93 = w38*w71
    w94 = 2*cos_chi_2
    w95 = cos_chi_4 - w94 + 1
    w96 = w90*w95
    w97 = -w95
    w98 = w90*w97
    w99 = w79*xi
    w100 = w12*w99
    w101 = -w100
    w102 = w18*xi
    w103 = height_2*w13
    w104 = w102*w103
    w105 = height*w0
    w106 = cos_chi_3*w105*xi
    w107 = height_2*w0
    w108 = w62*w99
    w109 = -w108
    w110 = height_2*w43
    w111 = np.pi/2*height
    w112 = w111*w84
    w113 = cos_chi*height_2
    w114 = np.pi/2*w113
    w115 = height*w36
    w116 = w115*w12
    w117 = w111*w12
    w118 = cos_chi_2*w117
    w119 = -w118
    w120 = -w116
    w121 = w113*w30
    w122 = -w121
    w123 = 3/8*w13
    w124 = w113*w123
    w125 = 3/8*cos_chi_2
    w126 = height*w30
    w127 = -w126
    w128 = np.pi/8*radius_2
    w129 = w115*w62
    w130 = -w129
    w131 = w12*w83
    w132 = w113*w131
    w133 = w121*w43
    w134 = height*radius_2
    w135 = w36*w41
    w136 = w62*w83
    w137 = height*w136
    w138 = np.pi/8*w62
    w139 = height*w138
    w140 = w139*w43
    w141 = 3/16*w13
    w142 = w141*w41
    w143 = w141*w43
    w144 = w43*w58
    w145 = w41*w58
    w146 = 3/16*w63
    w147 = -w146
    w148 = -w75
    w149 = w43*w72
    w150 = 3*cos_chi_4
    w151 = -7*cos_chi_2 + w150 + 4
    w152 = w75*w95
    w153 = w75*w97
    w154 = height_2*w36
    w155 = w12*w154
    w156 = -w155
    w157 = w103*w125
    w158 = radius_2*w21
    w159 = -w68
    w160 = -w78
    w161 = cos_chi*w12
    w162 = w161*w21
    w163 = cos_chi*w117
    w164 = -w163
    w165 = -w162
    w166 = height_2*w30
    w167 = -w166
    w168 = cos_chi*w158
    w169 = w154*w62
    w170 = -w169
    w171 = w41*w78
    w172 = w161*w49
    w173 = w162*w43
    w174 = height_2*w136
    w175 = height_2*w138
    w176 = w175*w43
    w177 = w142*w38
    w178 = w143*w38
    w179 = w43*w88
    w180 = w41*w88
    w181 = w146*w38
    w182 = -w181
    w183 = w38*w68
    w184 = w43*w52
    w185 = w184*w38
    w186 = w41*w52
    w187 = w186*w38
    w188 = -w183
    w189 = cos_chi*w62
    w190 = w189*w78
    w191 = -w190
    w192 = w123*w41
    w193 = height*w192
    w194 = height*w43
    w195 = w123*w194
    w196 = 3/8*w63
    w197 = height*w196
    w198 = -w197
    w199 = w10*w84
    w200 = w111*w189
    w201 = -w200
    w202 = height_2*w192
    w203 = w110*w123
    w204 = w168*w43
    w205 = height_2*w196
    w206 = -w205
    return matrix([
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w3, w5*w7, w7*w9],
        [w11, w11, w11, w11, w15, 0, w15, 0, 0, w14, 0, w15, w14, w14, w3,
            w20*(-w16 - w19 + 1/2), w20*(-w19 - w6 + 1/4)],
        [w22, w22, w22, w22, w24, w27, w24, w26, w27, w28, w26, w29*w31, w28, w31*w32, 0, 0, 0],
        [w35, w37, w37, w35, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w40, w39, w39, w40, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w42, w42, w42, w42, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w39, w40, w40, w39, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w44, w44, w44, w44, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w47, w47],
        [w48, w21, w21, w48, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w49, w49, w49, w49, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w51, 0, w51, 0, 0, w50, 0, w51, w50, w50, 0, w54, w54],
        [0, 0, 0, 0, w56, w57, w55, w25, w25, w55, w57, w59, w56, w60, 0, 0, 0],
        [0, 0, 0, 0, w58, 0, w61, 0, 0, w61, 0, w58, w58, w61, 0, 0, 0],
        [0, 0, 0, 0, w65, w67, w64, w67, w66, w65, w66, w69, w64, w69, 0, 0, 0],
        [0, 0, 0, 0, w70, 0, w71, 0, 0, w70, 0, w71, w71, w71, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w74, -w5*w76, w76*w8],
        [0, 0, 0, 0, w55, w25, w56, w57, w57, w56, w25, w60, w55, w59, 0, 0, 0],
        [0, 0, 0, 0, w61, 0, w58, 0, 0, w58, 0, w61, w61, w58, 0, 0, 0],
        [0, 0, 0, 0, w64, w66, w65, w66, w67, w64, w67, w77, w65, w77, 0, 0, 0],
        [0, 0, 0, 0, w71, 0, w70, 0, 0, w71, 0, w70, w70, w70, 0, 0, 0],
        [w80, w80, w80, w80, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w74, w5*w76, w33*w76],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w82, w82],
        [-np.pi/8, np.pi/8, np.pi/8, -np.pi/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w83, w83, w83, w83, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, w87, w86, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w88, 0, w89, 0, 0, w89, 0, w88, w88, w89, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w90, w91],
        [0, 0, 0, 0, w92, 0, w93, 0, 0, w92, 0, w93, w93, w93, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w96, w98],
        [0, w86, w87, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w100, 0, w101, 0, 0, w101, 0, -w104, w100, w104, 0, w106*(w17 - 1),
            w106*(2*w17 - 1/2)],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w102*w107],
        [0, 0, 0, 0, w89, 0, w88, 0, 0, w88, 0, w89, w89, w88, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w91, w90],
        [0, 0, 0, 0, w108, 0, w109, 0, 0, w108, 0, w109, w109, w109, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w110*w73*xi],
        [0, 0, 0, 0, w93, 0, w92, 0, 0, w93, 0, w92, w92, w92, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w98, w96],
        [0, -w112, w112, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [-w114, 0, 0, w114, w116, w119, w120, w118, w118, w120, w119, w116, w116, w120, 0, 0,
            cos_chi*w72],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w23*w45, cos_chi_3*height_2*w72],
        [0, 0, 0, 0, w121, 0, w121, 0, 0, w122, 0, -w124, w122, w124, 0, -w105*w18, -w105*w125],
        [0, 0, 0, 0, w126, 0, w127, 0, 0, w127, 0, w126, w126, w127, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w113*w128, w113*w72],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w53, -w53],
        [0, 0, 0, 0, w129, 0, w130, 0, 0, w129, 0, w130, w130, w130, 0, 0, 0],
        [0, 0, 0, 0, w132, 0, w132, 0, 0, w133, 0, w132, w133, w133, 0, radius_2*w22*w41,
            w134*w135],
        [0, 0, 0, 0, w137, 0, w140, 0, 0, w137, 0, w140, w140, w140, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w53*w95, w53*w97],
        [0, 0, 0, 0, w142, 0, w143, 0, 0, w143, 0, w144, w142, w145, 0, 0, 0],
        [0, 0, 0, 0, w146, 0, w147, 0, 0, w146, 0, w68, w147, w68, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w72, w33*w52, w32*w52],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w75, w148],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w149, -w151*w52, w52*(-5*cos_chi_2 + w150 + 2)],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w152, w153],
        [0, 0, 0, 0, w143, 0, w142, 0, 0, w142, 0, w145, w143, w144, 0, 0, 0],
        [0, 0, 0, 0, w156, 0, w155, 0, 0, w155, 0, w157, w156, -w157, 0, cos_chi_3*height*w1,
            cos_chi_3*w158],
        [0, 0, 0, 0, w147, 0, w146, 0, 0, w147, 0, w159, w146, w159, 0, 0, 0],
        [w160, w78, w78, w160, w162, w164, w162, w163, w164, w165, w163, w165, w165, w162,
            -w72*(w94 + 1), w34*w52, -w52*(cos_chi_2 + 2)],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w107*w125],
        [0, 0, 0, 0, w166, 0, w167, 0, 0, w167, 0, w166, w166, w167, 0, w168, w168],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w148, w75],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w81, -w81],
        [0, 0, 0, 0, w170, 0, w169, 0, 0, w170, 0, w169, w169, w169, 0, 0, 0],
        [w171, w171, w171, w171, w172, 0, w172, 0, 0, w173, 0, w172, w173, w173, w41*w72,
            w151*w52, w52*(-cos_chi_4 + w4 - 2)],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w135*w45],
        [0, 0, 0, 0, w174, 0, w176, 0, 0, w174, 0, w176, w176, w176, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w153, w152],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w81*w95, w81*w97],
        [0, -w85, w85, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w177, 0, w178, 0, 0, w178, 0, w179, w177, w180, 0, 0, 0],
        [0, 0, 0, 0, w181, 0, w182, 0, 0, w181, 0, w183, w182, w183, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w185, w187],
        [0, 0, 0, 0, w178, 0, w177, 0, 0, w177, 0, w180, w178, w179, 0, 0, 0],
        [0, 0, 0, 0, w182, 0, w181, 0, 0, w182, 0, w188, w181, w188, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w187, w185],
        [0, 0, 0, 0, w190, 0, w190, 0, 0, w190, 0, w191, w190, w191, 0, 0, 0],
        [0, 0, 0, 0, w193, 0, w195, 0, 0, w195, 0, w126*w43, w193, height*w131, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, radius_2*w113*w83, w113*w149],
        [0, 0, 0, 0, w197, 0, w198, 0, 0, w197, 0, w139, w198, w139, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w128*w194, w134*w83],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w184, w186],
        [0, -w199, w199, 0, w200, w201, w200, w201, w201, w200, w201, 0, w200, 0, 0, 0, 0],
        [0, 0, 0, 0, w202, 0, w203, 0, 0, w203, 0, w166*w43, w202, height_2*w131, 0, w204, w204],
        [0, 0, 0, 0, w205, 0, w206, 0, 0, w205, 0, w175, w206, w175, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w186, w184],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w43*w46, w45*w83],
    ])
