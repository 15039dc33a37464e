# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The smooth, long-range part of the Green's function, for Ewald sums."""

import numpy as np

from ciliasym.generated._potentials import _atoms, _gap, _radial5
from ciliasym.generated._support import Array, matrix, pointwise


@pointwise(7)
def smooth(
    x: Array,
    y: Array,
    z: Array,
    z0: Array,
    xi: Array,
    target_radius: Array,
    source_radius: Array,
) -> Array:
    """The long-range part of G at unit viscosity, (..., 3, 3).

    It is G with erf(ξR)/R in place of the potential 1/R. It is finite at zero separation,
    and the rest of the tensor falls as exp(−ξ²R²).

    Operations: 176. Calls: 3.
    """
    x_2 = x**2
    y_2 = y**2
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w0 = source_radius_2 + target_radius_2
    w1 = 6*z
    w2 = w1*z0
    w3 = w0/3 + w2/3
    w4 = z + z0
    w5 = w4**2
    w6 = source_radius_2*target_radius_2
    w7 = 2/9*w6
    w8 = w5*w7
    z_2 = z**2
    w9 = source_radius_2*z_2
    z0_2 = z0**2
    w10 = target_radius_2*z0_2
    w11 = source_radius_2*z0
    w12 = w11*z
    w13 = target_radius_2*z0
    w14 = w13*z
    w15 = 2/3*w10 + 2/3*w12 + 2/3*w14 + 2/9*w6 + 2/3*w9
    w16 = w0/3
    w17 = z - z0
    w18 = w17**2
    w19 = x_2 + y_2
    b1_direct, b2_direct, b3_direct, _, _ = _radial5(w18 + w19, xi)
    w20 = b3_direct*w16
    b1_image, b2_image, b3_image, b4_image, b5_image = _radial5(w19 + w5, xi)
    radial = 1/(8*np.pi)*(-b2_direct + b2_image + b3_image*w3 + b4_image*w15 + b5_image*w8 - w20)
    w21 = radial*x*y
    level = (
        1/(8*np.pi)*(b1_direct - b1_image - b2_direct*w16 + b2_image*w3 + b3_image*w15
        + b4_image*w8)
    )
    del b3_direct, w19, w3, w8, w15, w16
    w22 = -w17
    w23 = target_radius_2*z
    w24 = source_radius_2*z
    w25 = 6*z0
    w26 = w1*z0_2 + w25*z_2
    w27 = b3_image/3
    w28 = w17*w20
    w29 = w10 + w12 + w14 + w9
    w30 = 2/3*b4_image
    w31 = b5_image*w7
    del b3_image, b4_image, w7, b5_image
    w32 = w30*w4*(w29 + w6) + w31*w4**3
    from_vertical = (
        1/(8*np.pi)*(b2_direct*w22 + b2_image*w17 - w27*(w11 + w13 - w23 + 3*w24 + w26) - w28
        - w32)
    )
    to_vertical = (
        1/(8*np.pi)*(b2_direct*w22 + b2_image*w17 + w27*(-w11 + 3*w13 + w23 + w24 + w26) - w28
        + w32)
    )
    del w11, w13, w17, w22, w23, w24, w26, w28, w32
    z0_3 = z0*z0_2
    z_3 = z*z_2
    w33 = w0 + 3*z0_2 + 3*z_2
    w34 = 2*w6
    vertical = (
        1/(8*np.pi)*(b1_direct - b1_image - b2_direct*(-w2 + w33)/3 + b2_image*w33/3 - w18*w20
        - w27*(-source_radius_2*z0_2 - target_radius_2*z_2 + w1*z0_3 + 5*w10 + 4*w12 + 4*w14
        + w25*z_3 + w34 + 5*w9 + 12*z0_2*z_2) - w30*w5*(w29 + w34) - w31*w4**4)
    )
    del w0, w6, source_radius_2, target_radius_2, w1, w2, w4, w5, z_2, w9, z0_2, w10, w12, w14
    del w18, b1_direct, b2_direct, w20, b1_image, b2_image, w25, w27, w29, w30, w31, z0_3, z_3
    del w33, w34
    return matrix([
        [level + radial*x_2, w21, from_vertical*x],
        [w21, level + radial*y_2, from_vertical*y],
        [to_vertical*x, to_vertical*y, vertical],
    ])


@pointwise(7)
def smooth_fourier(
    qx: Array,
    qy: Array,
    z: Array,
    z0: Array,
    xi: Array,
    target_radius: Array,
    source_radius: Array,
) -> Array:
    """The in-plane transform of `smooth`, complex (..., 3, 3), q = 0 included.

    It falls at least as fast as exp(−q²/4ξ²), times a polynomial.

    Operations: 163. Calls: 7.
    """
    q = np.hypot(qx, qy)
    w0 = 1/np.where(q == 0, 1.0, q)
    cx = qx*w0
    cy = qy*w0
    q_2 = q**2
    w1 = z - z0
    w2 = z + z0
    P_direct, N_direct, Gamma_direct = _atoms(q, w1, xi)
    P_image, N_image, Gamma_image = _atoms(q, w2, xi)
    gap = _gap(P_direct - P_image, q, np.abs(w1), w2, xi)
    w3 = gap/8
    w4 = 1/xi
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w5 = source_radius_2 + target_radius_2
    w6 = q*w5/24
    w7 = P_direct*w6
    w8 = w1/8
    del w0, w2, w1
    w9 = N_direct*w8
    xi_2 = xi**2
    w10 = source_radius_2*xi_2
    w11 = target_radius_2*w10
    w12 = 4*w11
    w13 = 3*z
    w14 = 3*z0
    w15 = 2*q_2
    w16 = source_radius_2*w15
    w17 = target_radius_2*z0
    w18 = w15*w17 + w16*z
    w19 = w14 + w18
    w20 = N_image/24
    w21 = z*z0
    w22 = target_radius_2*w16 + 18*w21
    w23 = 3*source_radius_2
    w24 = 3*target_radius_2
    w25 = w23 + w24
    w26 = q/72
    w27 = P_image*w26
    radial = (
        -Gamma_direct*w4/8 + Gamma_image*w4*(q_2*w12 + 9)/72 - w20*(w13 + w19) - w27*(w22 + w25)
        - w3 + w7 + w9
    )
    del w15, w16, w4
    w28 = cx*cy*radial
    w29 = N_direct*w6
    w30 = P_direct*w8
    del N_direct, w6, P_direct, w8
    w31 = -w13
    w32 = P_image/24
    w33 = w22 - w24
    w34 = N_image*w26
    del P_image, N_image, w26
    w35 = Gamma_image*q*xi*(-source_radius_2*w13 - target_radius_2*w14 + 2*w10*w17 + 2*w11*z)/18
    del q, w10, w11, w17
    from_vertical = -w29 - w30 - w32*(w19 + w31) - w34*(w23 + w33) - w35
    w36 = 1j*from_vertical
    w37 = -w14 + w18
    del w19, from_vertical, w14, w18
    w38 = -w23
    to_vertical = -w29 - w30 + w32*(w13 + w37) + w34*(w22 + w24 + w38) + w35
    del w23, w13, w22, w24, w29, w30, w32, w34, w35
    w39 = 1j*to_vertical
    level = gap/4
    z_2 = z**2
    z0_2 = z0**2
    xi_4 = xi_2**2
    w40 = 12*xi_2
    del to_vertical, gap, xi_2
    w41 = target_radius_2*w40
    vertical = (
        Gamma_direct*w5*xi/12 + Gamma_image*xi*(2*q_2*source_radius_2*target_radius_2
        + 16*source_radius_2*target_radius_2*xi_4*z*z0
        + 8*source_radius_2*target_radius_2*xi_4*z0_2
        + 8*source_radius_2*target_radius_2*xi_4*z_2 - source_radius_2*w21*w40
        - source_radius_2*w40*z_2 - w12 - w21*w41 - w25 - w41*z0_2 + 18*z*z0)/36
        - w20*(w31 + w37) - w27*(w33 + w38) + w3 - w7 - w9
    )
    del q_2, Gamma_direct, Gamma_image, w3, source_radius_2, target_radius_2, w5, w7, w9, w12
    del w20, w21, w25, w27, w31, w33, w37, w38, z_2, z0_2, xi_4, w40, w41
    return matrix([
        [cx**2*radial + level, w28, cx*w36],
        [w28, cy**2*radial + level, cy*w36],
        [cx*w39, cy*w39, vertical],
    ])
