# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The Green's function, transformed along the wall."""

import numpy as np
from scipy.special import exprel

from ciliasym.generated._support import Array, matrix, pointwise, shaped


@pointwise(6)
def tensor(
    qx: Array,
    qy: Array,
    z: Array,
    z0: Array,
    target_radius: Array,
    source_radius: Array,
) -> Array:
    """Ĝ(q) = ∫ G exp(−i q·ρ) d²ρ at unit viscosity, complex (..., 3, 3), q = 0 included.

    z is the target's height and z0 the source's. P = 2 exp(−q|Z|) and N = −sign(Z) P,
    for Z = z − z0 (direct) and Z = z + z0 (image); gap = (P_direct − P_image)/q.

    Operations: 98. Calls: 11.
    """
    q = np.hypot(qx, qy)
    w0 = 1/np.where(q == 0, 1.0, q)
    cx = qx*w0
    cy = qy*w0
    w1 = z - z0
    w2 = np.exp(-q*np.abs(w1))
    w3 = np.minimum(z, z0)
    gap = 4*w2*w3*exprel(-2*q*w3)
    w4 = gap/8
    source_radius_2 = source_radius**2
    target_radius_2 = target_radius**2
    w5 = q*(source_radius_2 + target_radius_2)/24
    w6 = 2*w2
    del w0, w3, w2
    P_direct = w6
    w7 = P_direct*w5
    w8 = w1/8
    N_direct = -w6*np.sign(w1)
    w9 = N_direct*w8
    w10 = 3*z
    w11 = 3*z0
    w12 = 2*q**2
    w13 = source_radius_2*w12
    w14 = target_radius_2*w12*z0 + w13*z
    del w1, w6, w12
    w15 = w11 + w14
    w16 = z + z0
    w17 = 2*np.exp(-q*np.abs(w16))
    N_image = -w17*np.sign(w16)
    w18 = N_image/24
    w19 = 3*target_radius_2
    w20 = 3*source_radius_2
    w21 = target_radius_2*w13 + 18*z*z0
    del w16, source_radius_2, target_radius_2, w13
    w22 = w20 + w21
    w23 = q/72
    P_image = w17
    w24 = P_image*w23
    radial = -w18*(w10 + w15) - w24*(w19 + w22) - w4 + w7 + w9
    w25 = cx*cy*radial
    w26 = -w10
    w27 = -w19
    w28 = N_direct*w5 + P_direct*w8
    del w17, w5, P_direct, w8, N_direct
    from_vertical = -N_image*w23*(w22 + w27) - P_image*(w15 + w26)/24 - w28
    del w15, w22, w23
    w29 = 1j*from_vertical
    w30 = -w11 + w14
    del from_vertical, w11, w14
    w31 = -w20 + w21
    to_vertical = N_image*q*(w19 + w31)/72 + P_image*(w10 + w30)/24 - w28
    del w20, w21, q, w10, N_image, w19, P_image, w28
    w32 = 1j*to_vertical
    level = gap/4
    vertical = -w18*(w26 + w30) - w24*(w27 + w31) + w4 - w7 - w9
    del to_vertical, gap, w4, w7, w9, w18, w24, w26, w27, w30, w31
    return matrix([
        [cx**2*radial + level, w25, cx*w29],
        [w25, cy**2*radial + level, cy*w29],
        [cx*w32, cy*w32, vertical],
    ])


@pointwise(4)
def pumped_flow(force: Array, z: Array, target_radius: Array, source_radius: Array) -> Array:
    """The uniform flow above a sheet of wall-parallel forces at height z.

    It is Ĝ(0)·force: for one force per unit area, at unit viscosity.

    Operations: 1. Calls: 1.
    """
    return shaped(force*z, target_radius, source_radius)
