# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The kernels of the averaged equation in Fourier space."""

import numpy as np

from ciliasym.generated._support import Array, patched, pointwise, shaped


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

    Operations: 85. Calls: 13.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    pb_2 = pb**2
    pc_2 = pc**2
    w0 = cos_chi_2*pc_2 - 3
    w1 = 2*p
    decay = np.exp(-w1)
    w2 = 2*regulator
    slope = 2 - w2
    x = p*slope
    damping = np.exp(-regulator*w1)
    remainder = (
        patched(-decay*slope + (damping - decay)/np.where(p == 0, 1.0, p), np.abs(x) < 1/8,
        _remainder_series, x, slope, decay)
    )
    del slope, x, damping
    w3 = 2*remainder
    w4 = 4*cos_chi_2
    g0 = (
        decay*(4*p*(cos_chi_2*pb_2 - cos_chi_2 - 1) - pb_2*w4 - pc_2*w4 + 4*regulator*w0 - w4
        + 16) - w0*w3
    )
    sin_chi = np.sin(chi)
    sin_chi_2 = sin_chi**2
    w5 = pb_2 - pc_2*sin_chi_2
    w6 = 2*pb_2
    w7 = 2*pc_2
    g1 = (
        decay*(2*cos_chi_2 - sin_chi_2*w6 - sin_chi_2*w7
        + w1*(cos_chi_2 + pb_2*sin_chi_2 - pc_2) - w2*w5 + w6 + w7) + remainder*w5
    )
    del w0, w4, cos_chi_2, pb_2, pc_2, w1, w2, remainder, sin_chi_2, w5, w6, w7
    w8 = pb*pc*sin_chi
    g2 = decay*(4*p*w8 - 4*regulator*w8) + w3*w8
    del sin_chi, w3, w8
    g3 = 8*cos_chi*decay*p*pc
    M = g0 + g1*(A2 - 2*C2) + g2*(B2 - 2*D2)
    S = g1*(2*B2 - D2) + g2*(-2*A2 + C2)
    return (
        shaped(g0, A2, B2, C2, D2, height),
        shaped(g1, A2, B2, C2, D2, height),
        shaped(g2, A2, B2, C2, D2, height),
        shaped(g3, pb, regulator, A2, B2, C2, D2, height),
        shaped(M, height),
        shaped(S, height),
    )


def _remainder_series(x: Array, slope: Array, decay: Array) -> Array:
    """quotient − slope·decay for |x| < 1/8, where x = slope·p.

    Operations: 14. Calls: 1.
    """
    return (
        (decay*slope*x)*np.polyval((1/479001600, 1/39916800, 1/3628800, 1/362880, 1/40320,
        1/5040, 1/720, 1/120, 1/24, 1/6, 1/2), x)
    )
