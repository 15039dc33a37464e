# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The kernels of the averaged equation in Fourier space."""

import numpy as np

from ciliasym.generated._support import Array, patched, pointwise, shaped


@pointwise(11)
def kernels(
    p: Array,
    pc: Array,
    pb: Array,
    chi: Array,
    regulator: Array,
    A2: Array,
    B2: Array,
    C2: Array,
    D2: Array,
    height: Array,
    bead_radius: Array,
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """(g0, g1, g2, g3, M, S) at p = |q|·height, for q along the unit vector pc·c + pb·b.

    The transform of H_1/size is (π·height/8)(M − g3 − iS). Only g3 is odd in q.
    The true kernels have regulator = 0. The paper's have regulator = radius/height, which
    multiplies the source's own terms, but not its images', by exp(−2p·regulator).

    Operations: 150. Calls: 11.
    """
    pb_2 = pb**2
    pc_2 = pc**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    w0 = cos_chi_2*pc_2
    w1 = w0 - 3
    w2 = 2*p
    decay = np.exp(-w2)
    w3 = 2*regulator
    slope = 2 - w3
    x = p*slope
    damping = np.exp(-regulator*w2)
    remainder = (
        patched(-decay*slope + (damping - decay)/np.where(p == 0, 1.0, p), np.abs(x) < 1/8,
        _remainder_series, x, slope, decay)
    )
    w4 = 2*remainder
    w5 = w0 + 1
    w6 = -2*cos_chi_2 + w5
    bead_radius_2 = bead_radius**2
    height_2 = height**2
    w7 = bead_radius_2/height_2
    w8 = damping*p
    del slope, x, damping
    w9 = 4/3*w7*w8
    w10 = 4*cos_chi_2
    w11 = 4*regulator
    p_2 = p**2
    w12 = p_2*w7
    w13 = 8/3*w12
    bead_radius_4 = bead_radius_2**2
    p_3 = p*p_2
    w14 = height_2**(-2)
    del bead_radius_2, p_2, height_2
    w15 = bead_radius_4*p_3*w14
    w16 = w7/3
    w17 = 2/3*w7
    w18 = -cos_chi_2*w17 + w0*w16 + w16
    del w7, cos_chi_2, w0
    g0 = (
        decay*(4*p*(-w18 - w5) - pb_2*w10 - pc_2*w10 + w1*w11 - w10 + w13*w5 - 4/9*w15*w5 + 16)
        - w1*w4 + w6*w9
    )
    del w1, w5, w10
    sin_chi = np.sin(chi)
    sin_chi_2 = sin_chi**2
    w19 = pb_2 - pc_2*sin_chi_2
    w20 = 2*sin_chi_2
    w21 = -w19
    g1 = (
        decay*(-pb_2*w20 - pc_2*w20 + 4/3*w12*w21 + 2/9*w15*w19 + w2*(-pc_2*w17 + w18 + w19)
        - w20 + w21*w3 + 4) + remainder*w19 + w17*w8*(2*pc_2 - w6)
    )
    del sin_chi_2, pb_2, pc_2, w2, w3, remainder, w6, w8, w17, w18, w19, w20, w21
    w22 = pb*pc*sin_chi
    g2 = (
        decay*(4/9*bead_radius_4*p_3*pb*pc*sin_chi*w14 + 4*p*pb*pc*sin_chi*(w16 + 1) - w11*w22
        - w13*w22) + w22*w4 - w22*w9
    )
    del w4, w9, w11, w13, bead_radius_4, p_3, w14, w16, sin_chi, w22
    w23 = cos_chi*decay*pc
    g3 = 8*p*w23 - 16/3*w12*w23 + 8/9*w15*w23
    del cos_chi, decay, w12, w15, w23
    M = g0 + g1*(A2 - 2*C2) + g2*(B2 - 2*D2)
    S = g1*(2*B2 - D2) + g2*(-2*A2 + C2)
    return (
        shaped(g0, A2, B2, C2, D2),
        shaped(g1, A2, B2, C2, D2),
        shaped(g2, A2, B2, C2, D2),
        shaped(g3, pb, regulator, A2, B2, C2, D2),
        M,
        S,
    )


def _remainder_series(x: Array, slope: Array, decay: Array) -> Array:
    """quotient − slope·decay for |x| < 1/8, where x = slope·p.

    Operations: 14. Calls: 1.
    """
    return (
        (decay*slope*x)*np.polyval((1/479001600, 1/39916800, 1/3628800, 1/362880, 1/40320,
        1/5040, 1/720, 1/120, 1/24, 1/6, 1/2), x)
    )
