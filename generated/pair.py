# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""Two cilia far from the wall."""

import numpy as np

from ciliasym.generated._support import Array, pointwise


@pointwise(7)
def far_from_wall(
    x: Array,
    y: Array,
    chi: Array,
    A2: Array,
    B2: Array,
    C2: Array,
    D2: Array,
) -> Array:
    """H_1/size at leading order for height ≫ separation ≫ radius, where the image drops out.

    (x, y) is the separation r_i − r_j along c and b.

    Operations: 52. Calls: 3.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    w0 = 2*C2
    w1 = 1j*D2
    w2 = 2*1j*B2
    w3 = 2*cos_chi_2
    sin_chi = np.sin(chi)
    inverse_direct = 1/np.sqrt(x**2 + y**2)
    cx = inverse_direct*x
    cy = inverse_direct*y
    return (
        inverse_direct*(cx**2*(A2 - w0 + w1 - w2 + 2)/16
        + cx*cy*sin_chi*(-2*1j*A2 - B2 + 1j*C2 + 2*D2)/8
        + cy**2*(A2*cos_chi_2 - A2 - 1j*B2*w3 - cos_chi_2*w0 + cos_chi_2*w1 + w0 - w1 + w2 - w3
        + 2)/16 + 1/4)
    )
