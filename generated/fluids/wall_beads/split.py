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

    Operations: 169. Calls: 3.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = 2*z*z0
    source_radius_2 = source_radius**2
    w1 = source_radius_2/3
    target_radius_2 = target_radius**2
    w2 = target_radius_2/3
    w3 = w1 + w2
    w4 = w0 + w3
    w5 = source_radius_2*target_radius_2
    z_2 = z**2
    w6 = source_radius_2*z_2
    z0_2 = z0**2
    w7 = target_radius_2*z0_2
    w8 = source_radius_2*z
    w9 = w8*z0
    w10 = target_radius_2*z0
    w11 = w10*z
    w12 = 2/3*w11 + 2/9*w5 + 2/3*w6 + 2/3*w7 + 2/3*w9
    w13 = z + z0
    w14 = w13**2
    w15 = 2/9*w5
    w16 = w14*w15
    w17 = source_radius_2/3 + target_radius_2/3
    w18 = z - z0
    w19 = w18**2
    w20 = x_2 + y_2
    b1_direct, b2_direct, b3_direct, _, _ = _radial5(w19 + w20, xi)
    w21 = b3_direct*w17
    b1_image, b2_image, b3_image, b4_image, b5_image = _radial5(w14 + w20, xi)
    radial = 1/(8*np.pi)*(-b2_direct + b2_image + b3_image*w4 + b4_image*w12 + b5_image*w16 - w21)
    w22 = radial*x*y
    w23 = b1_direct - b1_image
    del b3_direct, w20, b1_direct, b1_image
    level = 1/(8*np.pi)*(-b2_direct*w17 + b2_image*w4 + b3_image*w12 + b4_image*w16 + w23)
    del w4, w12, w16, w17
    w24 = w1*z0
    w25 = w0*w13
    w26 = w11 + w6 + w7 + w9
    w27 = 2/3*b4_image
    w28 = w13*w27*(w26 + w5)
    w29 = b5_image*w15
    del b4_image, w15, b5_image
    w30 = w13**3*w29
    w31 = -b2_direct*w18 + b2_image*w18 - w18*w21
    from_vertical = (
        1/(8*np.pi)*(b3_image*(target_radius_2*z/3 - w2*z0 - w24 - w25 - w8) - w28 - w30 + w31)
    )
    to_vertical = 1/(8*np.pi)*(b3_image*(w1*z + w10 + w2*z - w24 + w25) + w28 + w30 + w31)
    del w18, w8, w1, w2, w10, w24, w25, w28, w30, w31
    vertical = (
        1/(8*np.pi)*(b2_direct*(-w19 - w3) + b2_image*(w3 + z0_2 + z_2)
        + b3_image*(source_radius_2*z0_2/3 + target_radius_2*z_2/3 - w0*w14 - 4/3*w11 - 2/3*w5
        - 5/3*w6 - 5/3*w7 - 4/3*w9) - w13**4*w29 - w14*w27*(w26 + 2*w5) - w19*w21 + w23)
    )
    del w0, source_radius_2, target_radius_2, w3, w5, z_2, w6, z0_2, w7, w9, w11, w13, w14, w19
    del b2_direct, w21, b2_image, b3_image, w23, w26, w27, w29
    return matrix([
        [level + radial*x_2, w22, from_vertical*x],
        [w22, level + radial*y_2, from_vertical*y],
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
