# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The kernels of the averaged equation in Fourier space."""

import numpy as np

from ciliasym.generated._support import Array, pointwise, shaped


@pointwise(10)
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
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """(g0, g1, g2, g3, M, S) at p = |q|·height, for q along the unit vector pc·c + pb·b.

    The transform of H_1/size is (π·height/8)(M − g3 − iS). Only g3 is odd in q.
    The true kernels have regulator = 0. The paper's have regulator = radius/height, which
    multiplies the source's own terms, but not its images', by exp(−2p·regulator).

    Operations: 59. Calls: 10.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    pc_2 = pc**2
    w0 = cos_chi_2*pc_2
    w1 = 2*p
    decay = np.exp(-w1)
    w2 = 4*decay
    w3 = w0 - 3
    w4 = 1/p
    damping = np.exp(-regulator*w1)
    w5 = damping*w4
    w6 = 2*w5
    w7 = 2*decay
    w8 = w4*w7
    g0 = -w2*(w0 + 1) - w3*w6 + w8*(-2*cos_chi_2 - w3)
    del w1, damping, cos_chi_2, w0, w3
    sin_chi = np.sin(chi)
    sin_chi_2 = sin_chi**2
    w9 = pc_2*sin_chi_2
    w10 = pb**2 - w9
    g1 = decay*w4*(-pc_2 - 2*sin_chi_2 - w9 + 3) + w10*w5 + w10*w7
    del pc_2, w4, w5, w7, sin_chi_2, w9, w10
    w11 = pb*pc*sin_chi
    g2 = w11*w2 + w11*w6 + w11*w8
    del sin_chi, w2, w6, w8, w11
    g3 = 8*cos_chi*decay*pc
    M = g0 + g1*(A2 - 2*C2) + g2*(B2 - 2*D2)
    S = g1*(2*B2 - D2) + g2*(-2*A2 + C2)
    return (
        shaped(g0, pb, A2, B2, C2, D2, height),
        shaped(g1, A2, B2, C2, D2, height),
        shaped(g2, A2, B2, C2, D2, height),
        shaped(g3, pb, regulator, A2, B2, C2, D2, height),
        shaped(M, height),
        shaped(S, height),
    )
