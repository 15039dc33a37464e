# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The kernels of the averaged equation in Fourier space."""

import numpy as np

from ciliasym.generated._support import Array, pointwise, shaped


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

    Operations: 93. Calls: 8.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    pc_2 = pc**2
    w0 = cos_chi_2*pc_2
    w1 = w0 + 1
    w2 = 2*p
    decay = np.exp(-w2)
    w3 = 4*decay
    w4 = w0 - 3
    w5 = 1/p
    damping = np.exp(-regulator*w2)
    w6 = damping*w5
    w7 = 2*w6
    w8 = bead_radius**2*p/height**2
    w9 = 4/3*w8
    w10 = 2*cos_chi_2
    del w0, w2, cos_chi_2
    w11 = 2*decay
    w12 = w11*w5
    w13 = w1 - w10
    w14 = damping*w9
    g0 = decay*w1*w9 - w1*w3 + w12*(-w10 - w4) + w13*w14 - w4*w7
    del w1, w4, w10
    sin_chi = np.sin(chi)
    sin_chi_2 = sin_chi**2
    w15 = pc_2*sin_chi_2
    w16 = pb**2 - w15
    w17 = 2/3*w8
    g1 = (
        damping*w17*(2*pc_2 - w13) - decay*w16*w17 + decay*w5*(-pc_2 - 2*sin_chi_2 - w15 + 3)
        + w11*w16 + w16*w6
    )
    del pc_2, w5, damping, w6, w11, w13, sin_chi_2, w15, w16, w17
    w18 = pb*sin_chi
    w19 = pc*w18
    w20 = decay*pc
    g2 = w12*w19 - w14*w19 - w18*w20*w9 + w19*w3 + w19*w7
    del sin_chi, w3, w7, w9, w12, w14, w18, w19
    g3 = 8*cos_chi*decay*pc - 8/3*cos_chi*w20*w8
    del cos_chi, decay, w8, w20
    M = g0 + g1*(A2 - 2*C2) + g2*(B2 - 2*D2)
    S = g1*(2*B2 - D2) + g2*(-2*A2 + C2)
    return (
        shaped(g0, pb, A2, B2, C2, D2),
        shaped(g1, A2, B2, C2, D2),
        shaped(g2, A2, B2, C2, D2),
        shaped(g3, pb, regulator, A2, B2, C2, D2),
        M,
        S,
    )
