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

    Operations: 57. Calls: 7.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    pc_2 = pc**2
    w0 = cos_chi_2*pc_2
    w1 = 1/p
    w2 = 2*p
    damping = np.exp(-regulator*w2)
    w3 = damping*w1
    w4 = -2*cos_chi_2 + w0 + 1
    del cos_chi, w2, cos_chi_2
    w5 = bead_radius**2*damping*p/height**2
    w6 = 4/3*w5
    g0 = 2*w3*(3 - w0) + w4*w6
    sin_chi = np.sin(chi)
    g1 = w3*(pb**2 - pc_2*sin_chi**2) + 2/3*w5*(2*pc_2 - w4)
    del w0, pc_2, w3, w4, w5
    g2 = 2*damping*pb*pc*sin_chi*w1 - pb*pc*sin_chi*w6
    del w1, damping, w6, sin_chi
    g3 = 0
    M = g0 + g1*(A2 - 2*C2) + g2*(B2 - 2*D2)
    S = g1*(2*B2 - D2) + g2*(-2*A2 + C2)
    return (
        shaped(g0, pb, A2, B2, C2, D2),
        shaped(g1, A2, B2, C2, D2),
        shaped(g2, A2, B2, C2, D2),
        shaped(g3, p, pc, pb, chi, regulator, A2, B2, C2, D2, height, bead_radius),
        M,
        S,
    )
