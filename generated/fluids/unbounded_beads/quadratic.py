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

    Operations: 12. Calls: 6.
    """
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared)
    inverse_direct = 1/R_direct
    b1_direct = inverse_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    b2_direct = -inverse_direct_3
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    b3_direct = 3*inverse_direct_5
    inverse_direct_7 = inverse_direct_2*inverse_direct_5
    b4_direct = -15*inverse_direct_7
    inverse_direct_9 = inverse_direct_2*inverse_direct_7
    b5_direct = 105*inverse_direct_9
    return (
        combined(_real_basis(x, y, b1_direct, b2_direct, b3_direct, b4_direct, b5_direct),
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
) -> Array:
    """The functions of position that H is made of.

    Operations: 33. Calls: 1.
    """
    x_2 = x**2
    y_2 = y**2
    x_3 = x*x_2
    y_3 = y*y_2
    x_4 = x_2**2
    y_4 = y_2**2
    w0 = b2_direct*x
    w1 = b3_direct*x
    w2 = b3_direct*x_2
    w3 = b4_direct*x_2
    w4 = b4_direct*y_2
    return vector([
        b1_direct,
        b2_direct,
        b3_direct,
        w0,
        b2_direct*x_2,
        b2_direct*y,
        b2_direct*y_2,
        w1,
        w2,
        b3_direct*x_3,
        b3_direct*y,
        b3_direct*y_2,
        b3_direct*y_3,
        w3,
        b4_direct*x_3,
        b4_direct*x_4,
        w4,
        b4_direct*y_3,
        b4_direct*y_4,
        b5_direct*x_4,
        b5_direct*y_4,
        w0*y,
        w1*y,
        w1*y_2,
        w2*y,
        w4*x,
        w3*y,
        w3*y_2,
        b5_direct*x_2*y_2,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array, bead_radius: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 72. Calls: 3.
    """
    radius_2 = radius**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    bead_radius_2 = bead_radius**2
    w0 = bead_radius_2/6
    w1 = -w0
    w2 = radius_2/4
    w3 = radius_2*w0
    w4 = -w3
    w5 = radius/4
    w6 = -w5
    sin_chi = np.sin(chi)
    w7 = 1j*sin_chi
    w8 = w5*w7
    w9 = -w8
    w10 = cos_chi_2/8
    w11 = w10 - 1/8
    w12 = radius*w0
    w13 = bead_radius_2/12
    w14 = -w13
    w15 = -w2
    w16 = radius/16
    w17 = -w16
    w18 = -w12*w7
    w19 = cos_chi_2*w13 + w14
    w20 = -w16*w7
    w21 = cos_chi_2*w16
    w22 = w20 + w21*w7
    w23 = -w22
    w24 = bead_radius_2*radius
    w25 = w24/24
    w26 = -w25
    w27 = radius_2/32
    w28 = cos_chi_2*w3 + w4
    w29 = -w25*w7
    w30 = cos_chi_2*w25
    w31 = w29 + w30*w7
    w32 = -w31
    cos_chi_4 = cos_chi_2**2
    w33 = radius_2/16
    w34 = cos_chi_2*w33
    w35 = cos_chi_4*w27 + w27 - w34
    w36 = bead_radius_2*radius_2
    w37 = w36/48
    w38 = w36/24
    w39 = cos_chi_2*w38
    w40 = cos_chi_4*w37 + w37 - w39
    w41 = w7/4
    w42 = w0*w7
    w43 = 3/16*radius
    w44 = cos_chi_2*w43 - w43
    w45 = -w44
    w46 = w17 + w21
    w47 = w43*w7
    w48 = -w47
    w49 = w24/8
    w50 = w10*w24 - w49
    w51 = -w50
    w52 = w26 + w30
    w53 = w49*w7
    w54 = -w53
    w55 = -w33 + w34
    w56 = -w38 + w39
    return matrix([
        [1/4, 0, 0, 1/4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [w1, 0, 0, w1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -radius_2/2, w2, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w4, w3],
        [0, 0, 0, 0, 0, w6, 0, w5, w5, 0, w6, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, w8, 0, w8, w9, 0, w9, 0, 0, 0, 0, 0, 0],
        [w11, w11, w11, w11, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w12, 0, -w12, 0, 0, 0],
        [w14, w13, w13, w14, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w15, 0, radius_2/8],
        [0, 0, 0, 0, w16, 0, w17, 0, 0, w17, 0, w16, w16, w17, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w18, 0, w18, 0, 0, 0],
        [w19, w19, w19, w19, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*w2 + w15, 0, -radius_2*w10
            + radius_2/8],
        [0, 0, 0, 0, w23, 0, w22, 0, 0, w23, 0, w22, w22, w22, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w4, w3],
        [0, 0, 0, 0, w25, 0, w26, 0, 0, w26, 0, w25, w25, w26, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w27, w27],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w28, -w28],
        [0, 0, 0, 0, w32, 0, w31, 0, 0, w32, 0, w31, w31, w31, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w35, w35],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w37, w37],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w40, w40],
        [0, -w41, w41, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, -w42, w42, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w44, 0, w45, 0, 0, w45, 0, -w46, w44, w46, 0, 0, 0],
        [0, 0, 0, 0, w48, 0, w47, 0, 0, w48, 0, w20, w47, w20, 0, 0, 0],
        [0, 0, 0, 0, w50, 0, w51, 0, 0, w51, 0, -w52, w50, w52, 0, 0, 0],
        [0, 0, 0, 0, w54, 0, w53, 0, 0, w54, 0, w29, w53, w29, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w55, -w55],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w56, -w56],
    ])
