# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The smooth, long-range part of the Green's function, for Ewald sums."""

import numpy as np

from ciliasym.generated._potentials import _atoms, _gap, _radial3
from ciliasym.generated._support import Array, matrix, pointwise


@pointwise(5)
def smooth(x: Array, y: Array, z: Array, z0: Array, xi: Array) -> Array:
    """The long-range part of G at unit viscosity, (..., 3, 3).

    It is G with erf(ξR)/R in place of the potential 1/R. It is finite at zero separation,
    and the rest of the tensor falls as exp(−ξ²R²).

    Operations: 58. Calls: 3.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = 2*z*z0
    w1 = x_2 + y_2
    w2 = z + z0
    w3 = w2**2
    b1_image, b2_image, b3_image = _radial3(w1 + w3, xi)
    w4 = b3_image*w0
    w5 = z - z0
    w6 = w5**2
    b1_direct, b2_direct, _ = _radial3(w1 + w6, xi)
    radial = 1/(8*np.pi)*(-b2_direct + b2_image + w4)
    w7 = radial*x*y
    level = 1/(8*np.pi)*(b1_direct - b1_image + b2_image*w0)
    del b3_image, w1, w0
    w8 = w2*w4
    w9 = -b2_direct*w5 + b2_image*w5
    from_vertical = 1/(8*np.pi)*(-w8 + w9)
    to_vertical = 1/(8*np.pi)*(w8 + w9)
    del w2, w5, w8, w9
    vertical = 1/(8*np.pi)*(b1_direct - b1_image - b2_direct*w6 + b2_image*(z**2 + z0**2) - w3*w4)
    del w3, b1_image, b2_image, w4, w6, b1_direct, b2_direct
    return matrix([
        [level + radial*x_2, w7, from_vertical*x],
        [w7, level + radial*y_2, from_vertical*y],
        [to_vertical*x, to_vertical*y, vertical],
    ])


@pointwise(5)
def smooth_fourier(qx: Array, qy: Array, z: Array, z0: Array, xi: Array) -> Array:
    """The in-plane transform of `smooth`, complex (..., 3, 3), q = 0 included.

    It falls at least as fast as exp(−q²/4ξ²), times a polynomial.

    Operations: 54. Calls: 7.
    """
    q = np.hypot(qx, qy)
    w0 = 1/np.where(q == 0, 1.0, q)
    cx = qx*w0
    cy = qy*w0
    w1 = 1/xi
    w2 = z*z0
    w3 = q*w2/4
    w4 = z + z0
    P_image, N_image, Gamma_image = _atoms(q, w4, xi)
    w5 = P_image*w3
    w6 = z - z0
    w7 = w6/8
    P_direct, N_direct, Gamma_direct = _atoms(q, w6, xi)
    gap = _gap(P_direct - P_image, q, np.abs(w6), w4, xi)
    w8 = -N_direct*w7 + N_image*w4/8 + gap/8
    del w0, q, w4, N_direct
    radial = -Gamma_direct*w1/8 + Gamma_image*w1/8 - w5 - w8
    w9 = cx*cy*radial
    w10 = N_image*w3
    del w1, Gamma_direct, w3, N_image
    w11 = P_direct*w7
    from_vertical = P_image*w6/8 - w10 - w11
    w12 = 1j*from_vertical
    del P_direct, w6, from_vertical
    to_vertical = P_image*w7 + w10 - w11
    del P_image, w7, w10, w11
    w13 = 1j*to_vertical
    level = gap/4
    vertical = Gamma_image*w2*xi/2 - w5 + w8
    del to_vertical, gap, w2, Gamma_image, w5, w8
    return matrix([
        [cx**2*radial + level, w9, cx*w12],
        [w9, cy**2*radial + level, cy*w12],
        [cx*w13, cy*w13, vertical],
    ])
