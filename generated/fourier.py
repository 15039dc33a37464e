# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The Blake tensor, transformed along the wall."""

import numpy as np
from scipy.special import exprel

from ciliasym.generated._support import Array, matrix, pointwise


@pointwise(4)
def blake_fourier(qx: Array, qy: Array, z: Array, z0: Array) -> Array:
    """Ĝ(q) = ∫ G exp(−i q·ρ) d²ρ at unit viscosity, complex (..., 3, 3), q = 0 included.

    z is the target's height and z0 the source's. P = 2 exp(−q|Z|) and N = −sign(Z) P,
    for Z = z − z0 (direct) and Z = z + z0 (image); gap = (P_direct − P_image)/q.

    Operations: 53. Calls: 11.
    """
    q = np.hypot(qx, qy)
    w0 = 1/np.where(q == 0, 1.0, q)
    cx = qx*w0
    cy = qy*w0
    w1 = q*z*z0/4
    w2 = z + z0
    w3 = 2*np.exp(-q*np.abs(w2))
    P_image = w3
    w4 = P_image*w1
    w5 = z - z0
    w6 = -w5
    w7 = w6/8
    w8 = np.exp(-q*np.abs(w5))
    w9 = 2*w8
    N_direct = -w9*np.sign(w5)
    N_image = -w3*np.sign(w2)
    w10 = np.minimum(z, z0)
    gap = 4*w10*w8*exprel(-2*q*w10)
    w11 = N_direct*w7 + N_image*w2/8 + gap/8
    radial = -w11 - w4
    w12 = cx*cy*radial
    w13 = N_image*w1
    w14 = P_image*w7
    P_direct = w9
    from_vertical = P_direct*w6/8 - w13 - w14
    w15 = 1j*from_vertical
    to_vertical = P_direct*w7 + w13 - w14
    w16 = 1j*to_vertical
    level = gap/4
    vertical = w11 - w4
    return matrix([
        [cx**2*radial + level, w12, cx*w15],
        [w12, cy**2*radial + level, cy*w15],
        [cx*w16, cy*w16, vertical],
    ])


@pointwise(2)
def pumped_flow(force: Array, z: Array) -> Array:
    """The uniform flow above a sheet of wall-parallel forces at height z.

    It is Ĝ(0)·force: for one force per unit area, at unit viscosity.

    Operations: 1. Calls: 0.
    """
    return force*z
