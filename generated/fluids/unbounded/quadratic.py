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

    Operations: 10. Calls: 6.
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
    return (
        combined(_real_basis(x, y, b1_direct, b2_direct, b3_direct, b4_direct),
        np.inner(_real_table(height, radius, chi), _quadratic_weights(force, friction)))
    )


def _real_basis(
    x: Array,
    y: Array,
    b1_direct: Array,
    b2_direct: Array,
    b3_direct: Array,
    b4_direct: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 21. Calls: 1.
    """
    x_2 = x**2
    y_2 = y**2
    x_3 = x*x_2
    y_3 = y*y_2
    w0 = b2_direct*x
    w1 = b3_direct*x_2
    w2 = b3_direct*y_2
    return vector([
        b1_direct,
        b2_direct,
        w0,
        b2_direct*x_2,
        b2_direct*y,
        b2_direct*y_2,
        w1,
        b3_direct*x_3,
        w2,
        b3_direct*y_3,
        b4_direct*x_2**2,
        b4_direct*y_2**2,
        w0*y,
        w2*x,
        w1*y,
        b4_direct*x_2*y_2,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 42. Calls: 3.
    """
    radius_2 = radius**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    w0 = radius_2/4
    w1 = radius/4
    w2 = -w1
    sin_chi = np.sin(chi)
    w3 = 1j*sin_chi
    w4 = w1*w3
    w5 = -w4
    w6 = cos_chi_2/8
    w7 = w6 - 1/8
    w8 = -w0
    w9 = radius/16
    w10 = -w9
    w11 = -w3*w9
    w12 = cos_chi_2*w9
    w13 = w11 + w12*w3
    w14 = -w13
    w15 = radius_2/32
    w16 = radius_2/16
    w17 = cos_chi_2*w16
    w18 = cos_chi_2**2*w15 + w15 - w17
    w19 = w3/4
    w20 = 3/16*radius
    w21 = cos_chi_2*w20 - w20
    w22 = -w21
    w23 = w10 + w12
    w24 = w20*w3
    w25 = -w24
    w26 = -w16 + w17
    return matrix([
        [1/4, 0, 0, 1/4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -radius_2/2, w0, 0],
        [0, 0, 0, 0, 0, w2, 0, w1, w1, 0, w2, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, w4, 0, w4, w5, 0, w5, 0, 0, 0, 0, 0, 0],
        [w7, w7, w7, w7, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w8, 0, radius_2/8],
        [0, 0, 0, 0, w9, 0, w10, 0, 0, w10, 0, w9, w9, w10, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*w0 + w8, 0, -radius_2*w6 + radius_2/8],
        [0, 0, 0, 0, w14, 0, w13, 0, 0, w14, 0, w13, w13, w13, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w15, w15],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -w18, w18],
        [0, -w19, w19, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, w21, 0, w22, 0, 0, w22, 0, -w23, w21, w23, 0, 0, 0],
        [0, 0, 0, 0, w25, 0, w24, 0, 0, w25, 0, w11, w24, w11, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, w26, -w26],
    ])
