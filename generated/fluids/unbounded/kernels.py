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

    Operations: 32. Calls: 9.
    """
    pc_2 = pc**2
    w0 = 2*p
    damping = np.exp(-regulator*w0)
    w1 = damping/p
    w2 = 2*w1
    cos_chi = np.cos(chi)
    g0 = w2*(-cos_chi**2*pc_2 + 3)
    del w0, damping, cos_chi
    sin_chi = np.sin(chi)
    g1 = w1*(pb**2 - pc_2*sin_chi**2)
    g2 = pb*pc*sin_chi*w2
    del pc_2, w1, w2, sin_chi
    g3 = 0
    M = g0 + g1*(A2 - 2*C2) + g2*(B2 - 2*D2)
    S = g1*(2*B2 - D2) + g2*(-2*A2 + C2)
    return (
        shaped(g0, pb, A2, B2, C2, D2, height),
        shaped(g1, A2, B2, C2, D2, height),
        shaped(g2, A2, B2, C2, D2, height),
        shaped(g3, p, pc, pb, chi, regulator, A2, B2, C2, D2, height),
        shaped(M, height),
        shaped(S, height),
    )
