# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The Green's function, transformed along the wall."""

import numpy as np
from scipy.special import exprel

from ciliasym.generated._support import Array, matrix, pointwise


@pointwise(4)
def tensor(qx: Array, qy: Array, z: Array, z0: Array) -> Array:
    """Ĝ(q) = ∫ G exp(−i q·ρ) d²ρ at unit viscosity, complex (..., 3, 3), q = 0 included.

    z is the target's height and z0 the source's. P = 2 exp(−q|Z|) and N = −sign(Z) P,
    for Z = z − z0 (direct) and Z = z + z0 (image); gap = (P_direct − P_image)/q.

    Operations: 55. Calls: 11.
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
    w5 = z + z0
    w6 = 2*np.exp(-q*np.abs(w5))
    N_image = -w6*np.sign(w5)
    w7 = N_image*w5/8
    del w0, w3, w5
    w8 = q*z*z0/4
    P_image = w6
    w9 = P_image*w8
    w10 = w1/8
    w11 = 2*w2
    del q, w6, w2
    N_direct = -w11*np.sign(w1)
    w12 = N_direct*w10
    radial = w12 - w4 - w7 - w9
    w13 = cx*cy*radial
    w14 = N_image*w8
    del N_direct, N_image, w8
    P_direct = w11
    w15 = P_direct*w10
    from_vertical = P_image*w1/8 - w14 - w15
    del w11, P_direct, w1
    w16 = 1j*from_vertical
    to_vertical = P_image*w10 + w14 - w15
    del from_vertical, P_image, w10, w14, w15
    w17 = 1j*to_vertical
    level = gap/4
    vertical = -w12 + w4 + w7 - w9
    del to_vertical, gap, w4, w7, w9, w12
    return matrix([
        [cx**2*radial + level, w13, cx*w16],
        [w13, cy**2*radial + level, cy*w16],
        [cx*w17, cy*w17, vertical],
    ])


@pointwise(2)
def pumped_flow(force: Array, z: Array) -> Array:
    """The uniform flow above a sheet of wall-parallel forces at height z.

    It is Ĝ(0)·force: for one force per unit area, at unit viscosity.

    Operations: 1. Calls: 0.
    """
    return force*z
