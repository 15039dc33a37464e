# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The averaged coupling H, to order 1 in the radius and the harmonics."""

import numpy as np

from ciliasym.generated._support import Array, combined, matrix, pointwise, remembered, vector
from ciliasym.generated._weights import _leading_weights


@pointwise(2)
def real_space(
    x: Array,
    y: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
    bead_radius: Array,
) -> Array:
    """The harmonics of H at the separation r = r_i − r_j = (x, y).

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 8. Calls: 6.
    """
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared)
    inverse_direct = 1/R_direct
    b1_direct = inverse_direct
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    del rho_squared, R_direct, inverse_direct
    b2_direct = -inverse_direct_3
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    b3_direct = 3*inverse_direct_5
    del inverse_direct_2, inverse_direct_3, inverse_direct_5
    return (
        combined(_real_basis(x, y, b1_direct, b2_direct, b3_direct),
        np.inner(_real_table(height, radius, chi, bead_radius),
        _leading_weights(force, friction)))
    )


def _real_basis(x: Array, y: Array, b1_direct: Array, b2_direct: Array, b3_direct: Array) -> Array:
    """The functions of position that H is made of.

    Operations: 9. Calls: 1.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = x*y
    return vector([
        b1_direct,
        b2_direct,
        b2_direct*x_2,
        b2_direct*y_2,
        b3_direct*x_2,
        b3_direct*y_2,
        b2_direct*w0,
        b3_direct*w0,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array, bead_radius: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 41. Calls: 3.
    """
    bead_radius_2 = bead_radius**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    sin_chi = np.sin(chi)
    return matrix([
        [0, 0, 1/4],
        [0, 0, -bead_radius_2/6],
        [1/8, 1/8, -1/8],
        [cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8],
        [bead_radius_2/12, bead_radius_2/12, -bead_radius_2/12],
        [bead_radius_2*cos_chi_2/12 - bead_radius_2/12, bead_radius_2*cos_chi_2/12
            - bead_radius_2/12, bead_radius_2*cos_chi_2/12 - bead_radius_2/12],
        [-1j/4*sin_chi, 1j/4*sin_chi, 0],
        [-1j/6*bead_radius_2*sin_chi, 1j/6*bead_radius_2*sin_chi, 0],
    ])
