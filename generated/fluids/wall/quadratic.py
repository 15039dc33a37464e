# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The averaged coupling H, to order 2 in the radius and the harmonics."""

import numpy as np

from ciliasym.generated._potentials import _atoms, _gap, _radial5
from ciliasym.generated._support import Array, combined, matrix, pointwise, remembered, vector
from ciliasym.generated._weights import _quadratic_weights


@pointwise(2)
def real_space(
    x: Array,
    y: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
) -> Array:
    """The harmonics of H at the separation r = r_i − r_j = (x, y).

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 56. Calls: 7.
    """
    height_2 = height**2
    heights = height_2
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared)
    R_image = np.sqrt(4*height_2 + rho_squared)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    gap = 4*heights*shared
    del height_2, rho_squared, heights
    b1_difference = gap
    w0 = distances*shared
    inverse_image = R_direct*w0
    del distances, shared, R_direct
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    b2_image = -inverse_image_3
    inverse_direct = R_image*w0
    inverse_direct_2 = inverse_direct**2
    b2_difference = -gap*(inverse_direct*inverse_image + inverse_direct_2 + inverse_image_2)
    inverse_image_5 = inverse_image_2*inverse_image_3
    b3_image = 3*inverse_image_5
    inverse_direct_3 = inverse_direct*inverse_direct_2
    inverse_direct_4 = inverse_direct_2**2
    inverse_image_4 = inverse_image_2**2
    b3_difference = (
        3*gap*(inverse_direct*inverse_image_3 + inverse_direct_2*inverse_image_2
        + inverse_direct_3*inverse_image + inverse_direct_4 + inverse_image_4)
    )
    inverse_image_7 = inverse_image_2*inverse_image_5
    b4_image = -15*inverse_image_7
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    inverse_direct_6 = inverse_direct_2*inverse_direct_4
    inverse_image_6 = inverse_image_2*inverse_image_4
    b4_difference = (
        -15*gap*(inverse_direct*inverse_image_5 + inverse_direct_2*inverse_image_4
        + inverse_direct_3*inverse_image_3 + inverse_direct_4*inverse_image_2
        + inverse_direct_5*inverse_image + inverse_direct_6 + inverse_image_6)
    )
    del R_image, w0, gap, inverse_image, inverse_image_3, inverse_direct, inverse_direct_2
    del inverse_image_5, inverse_direct_3, inverse_direct_4, inverse_image_4, inverse_direct_5
    del inverse_direct_6, inverse_image_6
    inverse_image_9 = inverse_image_2*inverse_image_7
    b5_image = 105*inverse_image_9
    del inverse_image_2, inverse_image_7, inverse_image_9
    return (
        combined(_real_basis(x, y, b1_difference, b2_difference, b3_difference, b4_difference,
        b2_image, b3_image, b4_image, b5_image),
        np.inner(_real_table(height, radius, chi), _quadratic_weights(force, friction)))
    )


@pointwise(2)
def smooth(
    x: Array,
    y: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
    xi: Array,
) -> Array:
    """The long-range part of `real_space`, finite at r = 0.

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 10. Calls: 7.
    """
    w0 = x**2 + y**2
    b1_image, b2_image, b3_image, b4_image, b5_image = _radial5(4*height**2 + w0, xi)
    b1_direct, b2_direct, b3_direct, b4_direct, _ = _radial5(w0, xi)
    b1_difference = b1_direct - b1_image
    del w0, b1_image, b1_direct
    b2_difference = b2_direct - b2_image
    b3_difference = b3_direct - b3_image
    b4_difference = b4_direct - b4_image
    del b2_direct, b3_direct, b4_direct
    return (
        combined(_real_basis(x, y, b1_difference, b2_difference, b3_difference, b4_difference,
        b2_image, b3_image, b4_image, b5_image),
        np.inner(_real_table(height, radius, chi), _quadratic_weights(force, friction)))
    )


@pointwise(2)
def smooth_fourier(
    qx: Array,
    qy: Array,
    height: Array,
    radius: Array,
    chi: Array,
    force: Array,
    friction: Array,
    xi: Array,
) -> Array:
    """The in-plane transform of each harmonic of `smooth`, q = 0 included.

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to K + 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 5. Calls: 12.
    """
    q = np.hypot(qx, qy)
    w0 = 1/np.where(q == 0, 1.0, q)
    cx = qx*w0
    cy = qy*w0
    Z_direct = np.zeros_like(height)
    P_direct, _, Gamma_direct = _atoms(q, Z_direct, xi)
    w1 = 2*height
    P_image, N_image, Gamma_image = _atoms(q, w1, xi)
    gap = _gap(P_direct - P_image, q, np.abs(Z_direct), w1, xi)
    del w0, Z_direct, w1
    return (
        combined(_fourier_basis(q, cx, cy, gap, P_direct, Gamma_direct, P_image, N_image,
        Gamma_image), np.inner(_fourier_table(height, radius, chi, xi),
        _quadratic_weights(force, friction)))
    )


def _real_basis(
    x: Array,
    y: Array,
    b1_difference: Array,
    b2_difference: Array,
    b3_difference: Array,
    b4_difference: Array,
    b2_image: Array,
    b3_image: Array,
    b4_image: Array,
    b5_image: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 43. Calls: 1.
    """
    x_2 = x**2
    y_2 = y**2
    x_3 = x*x_2
    y_3 = y*y_2
    x_4 = x_2**2
    y_4 = y_2**2
    w0 = b2_difference*x
    w1 = b3_difference*x_2
    w2 = b3_difference*y_2
    w3 = b3_image*x
    w4 = b4_image*x
    w5 = b4_image*x_2
    w6 = b5_image*x
    w7 = b5_image*x_2
    return vector([
        b1_difference,
        b2_difference,
        b2_image,
        b3_image,
        b4_image,
        b5_image,
        w0,
        b2_difference*x_2,
        b2_difference*y,
        b2_difference*y_2,
        w1,
        b3_difference*x_3,
        w2,
        b3_difference*y_3,
        w3,
        b3_image*x_2,
        b3_image*y,
        b3_image*y_2,
        b4_difference*x_4,
        b4_difference*y_4,
        w4,
        w5,
        b4_image*x_3,
        b4_image*y,
        b4_image*y_2,
        b4_image*y_3,
        w6,
        w7,
        b5_image*x_3,
        b5_image*x_4,
        b5_image*y_2,
        b5_image*y_4,
        w0*y,
        w2*x,
        w1*y,
        w3*y,
        b4_difference*x_2*y_2,
        w4*y,
        w4*y_2,
        w5*y,
        w6*y_2,
        w7*y_2,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 994. Calls: 3.
    """
    radius_2 = radius**2
    height_2 = height**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    height_4 = height_2**2
    cos_chi_3 = cos_chi*cos_chi_2
    height_3 = height*height_2
    cos_chi_4 = cos_chi_2**2
    height_5 = height_2*height_3
    height_6 = height_2*height_4
    sin_chi = np.sin(chi)
    return matrix([
        [1/4, 0, 0, 1/4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -radius_2/2, radius_2/4, 0],
        [height_2/2, 0, 0, height_2/2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [-cos_chi_2*height_4, -cos_chi_2*height_4, -cos_chi_2*height_4, -cos_chi_2*height_4,
            -1j*cos_chi_3*height_3*radius, 0, -1j*cos_chi_3*height_3*radius, 0, 0,
            1j*cos_chi_3*height_3*radius, 0, 1j*cos_chi*height_3*radius
            - 1j*cos_chi_3*height_3*radius, 1j*cos_chi_3*height_3*radius,
            -1j*cos_chi*height_3*radius + 1j*cos_chi_3*height_3*radius,
            -cos_chi_2*height_2*radius_2, cos_chi_2*height_2*radius_2/2
            - cos_chi_4*height_2*radius_2/2 + height_2*radius_2/2, 3/2*cos_chi_2*height_2*radius_2
            - cos_chi_4*height_2*radius_2 - height_2*radius_2/2],
        [0, 0, 0, 0, -1j*cos_chi_3*height_5*radius, 0, -1j*cos_chi_3*height_5*radius, 0, 0,
            1j*cos_chi_3*height_5*radius, 0, -1j*cos_chi_3*height_5*radius,
            1j*cos_chi_3*height_5*radius, 1j*cos_chi_3*height_5*radius, 0,
            -2*cos_chi_4*height_4*radius_2, 2*cos_chi_2*height_4*radius_2
            - 5/2*cos_chi_4*height_4*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -cos_chi_4*height_6*radius_2,
            -cos_chi_4*height_6*radius_2],
        [0, 0, 0, 0, 0, -radius/4, 0, radius/4, radius/4, 0, -radius/4, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 1j/4*radius*sin_chi, 0, 1j/4*radius*sin_chi, -1j/4*radius*sin_chi, 0,
            -1j/4*radius*sin_chi, 0, 0, 0, 0, 0, 0],
        [cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8, 0, 0, 0, 0,
            0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -radius_2/4, 0, radius_2/8],
        [0, 0, 0, 0, radius/16, 0, -radius/16, 0, 0, -radius/16, 0, radius/16, radius/16,
            -radius/16, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*radius_2/4 - radius_2/4, 0,
            -cos_chi_2*radius_2/8 + radius_2/8],
        [0, 0, 0, 0, -1j/16*cos_chi_2*radius*sin_chi + 1j/16*radius*sin_chi, 0,
            1j/16*cos_chi_2*radius*sin_chi - 1j/16*radius*sin_chi, 0, 0,
            -1j/16*cos_chi_2*radius*sin_chi + 1j/16*radius*sin_chi, 0,
            1j/16*cos_chi_2*radius*sin_chi - 1j/16*radius*sin_chi, 1j/16*cos_chi_2*radius*sin_chi
            - 1j/16*radius*sin_chi, 1j/16*cos_chi_2*radius*sin_chi - 1j/16*radius*sin_chi, 0, 0, 0],
        [1j*cos_chi*height_3, 0, 0, -1j*cos_chi*height_3, -cos_chi_2*height_2*radius/4,
            -cos_chi_2*height_2*radius, cos_chi_2*height_2*radius/4, cos_chi_2*height_2*radius,
            cos_chi_2*height_2*radius, cos_chi_2*height_2*radius/4, -cos_chi_2*height_2*radius,
            3/4*cos_chi_2*height_2*radius - height_2*radius/2, -cos_chi_2*height_2*radius/4,
            -3/4*cos_chi_2*height_2*radius + height_2*radius/2, 0, 1j*cos_chi*height*radius_2
            - 3*1j/4*cos_chi_3*height*radius_2, 1j/2*cos_chi*height*radius_2
            - 1j/2*cos_chi_3*height*radius_2],
        [height_2/4, -height_2/4, -height_2/4, height_2/4, -1j/4*cos_chi*height*radius,
            1j/2*cos_chi*height*radius, -1j/4*cos_chi*height*radius, -1j/2*cos_chi*height*radius,
            1j/2*cos_chi*height*radius, 1j/4*cos_chi*height*radius, -1j/2*cos_chi*height*radius,
            1j/4*cos_chi*height*radius, 1j/4*cos_chi*height*radius, -1j/4*cos_chi*height*radius,
            cos_chi_2*radius_2/2, 0, cos_chi_2*radius_2/8],
        [0, 0, 0, 0, 1j/4*cos_chi_2*height_2*radius*sin_chi, 0,
            -1j/4*cos_chi_2*height_2*radius*sin_chi, 0, 0, 1j/4*cos_chi_2*height_2*radius*sin_chi,
            0, -1j/4*cos_chi_2*height_2*radius*sin_chi + 1j/2*height_2*radius*sin_chi,
            -1j/4*cos_chi_2*height_2*radius*sin_chi, -1j/4*cos_chi_2*height_2*radius*sin_chi
            + 1j/2*height_2*radius*sin_chi, 0, 0, 0],
        [-cos_chi_2*height_2/4 + height_2/4, -cos_chi_2*height_2/4 + height_2/4,
            -cos_chi_2*height_2/4 + height_2/4, -cos_chi_2*height_2/4 + height_2/4,
            1j/4*cos_chi*height*radius - 1j/4*cos_chi_3*height*radius, 0, 1j/4*cos_chi*height*radius
            - 1j/4*cos_chi_3*height*radius, 0, 0, -1j/4*cos_chi*height*radius
            + 1j/4*cos_chi_3*height*radius, 0, 1j/4*cos_chi*height*radius
            - 1j/4*cos_chi_3*height*radius, -1j/4*cos_chi*height*radius
            + 1j/4*cos_chi_3*height*radius, -1j/4*cos_chi*height*radius
            + 1j/4*cos_chi_3*height*radius, 0, 0, cos_chi_2*radius_2/8 - cos_chi_4*radius_2/8],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -radius_2/32, radius_2/32],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*radius_2/16
            - cos_chi_4*radius_2/32 - radius_2/32, -cos_chi_2*radius_2/16 + cos_chi_4*radius_2/32
            + radius_2/32],
        [0, 0, 0, 0, -cos_chi_2*height_4*radius/2, 0, cos_chi_2*height_4*radius/2, 0, 0,
            cos_chi_2*height_4*radius/2, 0, 3/2*cos_chi_2*height_4*radius,
            -cos_chi_2*height_4*radius/2, -3/2*cos_chi_2*height_4*radius, 0,
            -1j*cos_chi*height_3*radius_2 - 5*1j/2*cos_chi_3*height_3*radius_2,
            2*1j*cos_chi*height_3*radius_2 - 3*1j*cos_chi_3*height_3*radius_2],
        [0, 0, 0, 0, -1j/4*cos_chi*height_3*radius, 0, -1j/4*cos_chi*height_3*radius, 0, 0,
            1j/4*cos_chi*height_3*radius, 0, 3*1j/4*cos_chi*height_3*radius,
            1j/4*cos_chi*height_3*radius, -3*1j/4*cos_chi*height_3*radius, 0,
            11/8*cos_chi_2*height_2*radius_2 + height_2*radius_2/2, 5/4*cos_chi_2*height_2*radius_2
            - height_2*radius_2/2],
        [0, 0, 0, 0, -height_2*radius/8, 0, height_2*radius/8, 0, 0, height_2*radius/8, 0,
            -height_2*radius/8, -height_2*radius/8, height_2*radius/8, 0,
            1j/4*cos_chi*height*radius_2, 1j/4*cos_chi*height*radius_2],
        [0, 0, 0, 0, 1j/2*cos_chi_2*height_4*radius*sin_chi, 0,
            -1j/2*cos_chi_2*height_4*radius*sin_chi, 0, 0, 1j/2*cos_chi_2*height_4*radius*sin_chi,
            0, -1j/2*cos_chi_2*height_4*radius*sin_chi, -1j/2*cos_chi_2*height_4*radius*sin_chi,
            -1j/2*cos_chi_2*height_4*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 1j/4*cos_chi*height_3*radius - 1j/4*cos_chi_3*height_3*radius, 0,
            1j/4*cos_chi*height_3*radius - 1j/4*cos_chi_3*height_3*radius, 0, 0,
            -1j/4*cos_chi*height_3*radius + 1j/4*cos_chi_3*height_3*radius, 0,
            1j/4*cos_chi*height_3*radius - 1j/4*cos_chi_3*height_3*radius,
            -1j/4*cos_chi*height_3*radius + 1j/4*cos_chi_3*height_3*radius,
            -1j/4*cos_chi*height_3*radius + 1j/4*cos_chi_3*height_3*radius, 0,
            -3/8*cos_chi_2*height_2*radius_2 - cos_chi_4*height_2*radius_2/8 + height_2*radius_2/2,
            5/4*cos_chi_2*height_2*radius_2 - 3/4*cos_chi_4*height_2*radius_2
            - height_2*radius_2/2],
        [0, 0, 0, 0, 1j/8*cos_chi_2*height_2*radius*sin_chi - 1j/8*height_2*radius*sin_chi, 0,
            -1j/8*cos_chi_2*height_2*radius*sin_chi + 1j/8*height_2*radius*sin_chi, 0, 0,
            1j/8*cos_chi_2*height_2*radius*sin_chi - 1j/8*height_2*radius*sin_chi, 0,
            -1j/8*cos_chi_2*height_2*radius*sin_chi + 1j/8*height_2*radius*sin_chi,
            -1j/8*cos_chi_2*height_2*radius*sin_chi + 1j/8*height_2*radius*sin_chi,
            -1j/8*cos_chi_2*height_2*radius*sin_chi + 1j/8*height_2*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1j*cos_chi_3*height_5*radius_2,
            -2*1j*cos_chi_3*height_5*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3/2*cos_chi_2*height_4*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1j/4*cos_chi*height_3*radius_2,
            1j/2*cos_chi*height_3*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, height_2*radius_2/16, -height_2*radius_2/16],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*height_4*radius_2/2
            - cos_chi_4*height_4*radius_2/2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -cos_chi_2*height_2*radius_2/8
            + cos_chi_4*height_2*radius_2/16 + height_2*radius_2/16, cos_chi_2*height_2*radius_2/8
            - cos_chi_4*height_2*radius_2/16 - height_2*radius_2/16],
        [0, -1j/4*sin_chi, 1j/4*sin_chi, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 3/16*cos_chi_2*radius - 3/16*radius, 0, -3/16*cos_chi_2*radius
            + 3/16*radius, 0, 0, -3/16*cos_chi_2*radius + 3/16*radius, 0, -cos_chi_2*radius/16
            + radius/16, 3/16*cos_chi_2*radius - 3/16*radius, cos_chi_2*radius/16 - radius/16, 0, 0,
            0],
        [0, 0, 0, 0, -3*1j/16*radius*sin_chi, 0, 3*1j/16*radius*sin_chi, 0, 0,
            -3*1j/16*radius*sin_chi, 0, -1j/16*radius*sin_chi, 3*1j/16*radius*sin_chi,
            -1j/16*radius*sin_chi, 0, 0, 0],
        [0, 1j/2*height_2*sin_chi, -1j/2*height_2*sin_chi, 0, -cos_chi*height*radius*sin_chi/2,
            cos_chi*height*radius*sin_chi/2, -cos_chi*height*radius*sin_chi/2,
            cos_chi*height*radius*sin_chi/2, cos_chi*height*radius*sin_chi/2,
            -cos_chi*height*radius*sin_chi/2, cos_chi*height*radius*sin_chi/2, 0,
            -cos_chi*height*radius*sin_chi/2, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*radius_2/16 - radius_2/16,
            -cos_chi_2*radius_2/16 + radius_2/16],
        [0, 0, 0, 0, -cos_chi*height_3*radius*sin_chi/2, 0, -cos_chi*height_3*radius*sin_chi/2,
            0, 0, -cos_chi*height_3*radius*sin_chi/2, 0, cos_chi*height_3*radius*sin_chi/2,
            -cos_chi*height_3*radius*sin_chi/2, cos_chi*height_3*radius*sin_chi/2, 0, 0, 0],
        [0, 0, 0, 0, -3/8*cos_chi_2*height_2*radius + 3/8*height_2*radius, 0,
            3/8*cos_chi_2*height_2*radius - 3/8*height_2*radius, 0, 0, 3/8*cos_chi_2*height_2*radius
            - 3/8*height_2*radius, 0, cos_chi_2*height_2*radius/8 - height_2*radius/8,
            -3/8*cos_chi_2*height_2*radius + 3/8*height_2*radius, -cos_chi_2*height_2*radius/8
            + height_2*radius/8, 0, 1j/4*cos_chi*height*radius_2 - 1j/4*cos_chi_3*height*radius_2,
            1j/4*cos_chi*height*radius_2 - 1j/4*cos_chi_3*height*radius_2],
        [0, 0, 0, 0, 3*1j/8*height_2*radius*sin_chi, 0, -3*1j/8*height_2*radius*sin_chi, 0, 0,
            3*1j/8*height_2*radius*sin_chi, 0, 1j/8*height_2*radius*sin_chi,
            -3*1j/8*height_2*radius*sin_chi, 1j/8*height_2*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1j/4*cos_chi*height_3*radius_2
            + 1j/4*cos_chi_3*height_3*radius_2, 1j/2*cos_chi*height_3*radius_2
            - 1j/2*cos_chi_3*height_3*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -cos_chi_2*height_2*radius_2/8
            + height_2*radius_2/8, cos_chi_2*height_2*radius_2/8 - height_2*radius_2/8],
    ])


def _fourier_basis(
    q: Array,
    cx: Array,
    cy: Array,
    gap: Array,
    P_direct: Array,
    Gamma_direct: Array,
    P_image: Array,
    N_image: Array,
    Gamma_image: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 103. Calls: 1.
    """
    cx_2 = cx**2
    cy_2 = cy**2
    q_2 = q**2
    cx_3 = cx*cx_2
    cy_3 = cy*cy_2
    q_3 = q*q_2
    cx_4 = cx_2**2
    cy_4 = cy_2**2
    w0 = Gamma_direct*cx_2
    w1 = Gamma_direct*cy_2
    w2 = Gamma_image*cx_2
    w3 = Gamma_image*cy_2
    w4 = Gamma_image*q_2
    w5 = N_image*cx_2
    w6 = N_image*cy_2
    w7 = N_image*q_2
    w8 = P_direct*cx
    w9 = P_direct*cy
    w10 = P_direct*q
    w11 = P_image*cx
    w12 = P_image*cx_3
    w13 = P_image*cy
    w14 = P_image*cy_3
    w15 = P_image*q
    w16 = P_image*q_3
    w17 = cx*cy
    w18 = Gamma_direct*q
    w19 = Gamma_direct*q_2
    w20 = Gamma_image*q
    w21 = q_2*w2
    w22 = N_image*cx
    w23 = q_2*w5
    w24 = N_image*cx_3
    w25 = N_image*q
    w26 = cx_2*w10
    w27 = cy_2*w11
    w28 = cx_2*w13
    w29 = cx_2*w15
    w30 = cx_2*w16
    w31 = cx*q
    w32 = cy*q
    return vector([
        Gamma_direct,
        Gamma_image,
        N_image,
        gap,
        w0,
        w1,
        w2,
        w3,
        w4,
        w5,
        w6,
        w7,
        w8,
        P_direct*cx_3,
        w9,
        P_direct*cy_3,
        w10,
        w11,
        w12,
        w13,
        w14,
        w15,
        w16,
        cx_2*gap,
        cy_2*gap,
        Gamma_direct*w17,
        cx_3*w18,
        cx_4*w19,
        cy_3*w18,
        cy_4*w19,
        Gamma_image*w17,
        cx*w20,
        w21,
        cx_3*w20,
        cx_4*w4,
        cy*w20,
        q_2*w3,
        cy_3*w20,
        cy_4*w4,
        N_image*w17,
        q*w22,
        q_3*w22,
        w23,
        q*w24,
        q_3*w24,
        cx_4*w7,
        cy*w25,
        q_2*w6,
        cy_3*w25,
        cy_4*w7,
        cy_2*w8,
        cx_2*w9,
        w26,
        cx_4*w10,
        cy_2*w10,
        cy_4*w10,
        w27,
        q_2*w11,
        w28,
        w29,
        w30,
        q_2*w12,
        cx_4*w15,
        cx_4*w16,
        q_2*w13,
        cy_2*w15,
        cy_2*w16,
        q_2*w14,
        cy_4*w15,
        cy_4*w16,
        gap*w17,
        w1*w31,
        w0*w32,
        cy_2*q_2*w0,
        w3*w31,
        w2*w32,
        cy_2*w21,
        w17*w7,
        w31*w6,
        cx*q_3*w6,
        w32*w5,
        cy_2*w23,
        cy_2*w26,
        w11*w32,
        q_2*w27,
        q_2*w28,
        cy_2*w29,
        cy_2*w30,
    ])


@remembered
def _fourier_table(height: Array, radius: Array, chi: Array, xi: Array) -> Array:
    """The coefficient of each entry of `_fourier_basis` (rows) in each mode (columns).

    Operations: 2725. Calls: 3.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    radius_2 = radius**2
    cos_chi_4 = cos_chi_2**2
    height_2 = height**2
    cos_chi_3 = cos_chi*cos_chi_2
    height_3 = height*height_2
    xi_2 = xi**2
    xi_3 = xi*xi_2
    height_4 = height_2**2
    xi_5 = xi_2*xi_3
    sin_chi = np.sin(chi)
    return matrix([
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/2*cos_chi_2*radius_2*xi,
            -np.pi/2*cos_chi_2*radius_2*xi + 3*np.pi/16*cos_chi_4*radius_2*xi,
            np.pi/4*cos_chi_2*radius_2*xi - 3*np.pi/16*cos_chi_4*radius_2*xi],
        [np.pi/2*cos_chi_2*height_2*xi, np.pi/2*cos_chi_2*height_2*xi,
            np.pi/2*cos_chi_2*height_2*xi, np.pi/2*cos_chi_2*height_2*xi,
            -1j*np.pi*cos_chi_3*height_3*radius*xi_3, 0, -1j*np.pi*cos_chi_3*height_3*radius*xi_3,
            0, 0, 1j*np.pi*cos_chi_3*height_3*radius*xi_3, 0,
            -1j*np.pi*cos_chi_3*height_3*radius*xi_3, 1j*np.pi*cos_chi_3*height_3*radius*xi_3,
            1j*np.pi*cos_chi_3*height_3*radius*xi_3, np.pi/2*cos_chi_2*radius_2*xi,
            np.pi/2*cos_chi_2*radius_2*xi - 3*np.pi/4*cos_chi_4*height_2*radius_2*xi_3
            + 2*np.pi*cos_chi_4*height_4*radius_2*xi_5 - 3*np.pi/16*cos_chi_4*radius_2*xi,
            np.pi/4*cos_chi_2*radius_2*xi - 3*np.pi/4*cos_chi_4*height_2*radius_2*xi_3
            + 2*np.pi*cos_chi_4*height_4*radius_2*xi_5 - np.pi/16*cos_chi_4*radius_2*xi],
        [np.pi/4*cos_chi_2*height, np.pi/4*cos_chi_2*height, np.pi/4*cos_chi_2*height,
            np.pi/4*cos_chi_2*height, 1j*np.pi/8*cos_chi_3*radius, -1j*np.pi/4*cos_chi*radius,
            1j*np.pi/8*cos_chi_3*radius, 1j*np.pi/4*cos_chi*radius, -1j*np.pi/4*cos_chi*radius,
            -1j*np.pi/8*cos_chi_3*radius, 1j*np.pi/4*cos_chi*radius, -1j*np.pi/4*cos_chi*radius
            + 1j*np.pi/8*cos_chi_3*radius, -1j*np.pi/8*cos_chi_3*radius, 1j*np.pi/4*cos_chi*radius
            - 1j*np.pi/8*cos_chi_3*radius, 0, 0, 0],
        [-np.pi/8*cos_chi_2 + np.pi/2, -np.pi/8*cos_chi_2, -np.pi/8*cos_chi_2,
            -np.pi/8*cos_chi_2 + np.pi/2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [-np.pi/8*1/xi, np.pi/8*1/xi, np.pi/8*1/xi, -np.pi/8*1/xi, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            0, 0, 0],
        [np.pi/8*cos_chi_2/xi - np.pi/8*1/xi, np.pi/8*cos_chi_2/xi - np.pi/8*1/xi,
            np.pi/8*cos_chi_2/xi - np.pi/8*1/xi, np.pi/8*cos_chi_2/xi - np.pi/8*1/xi, 0, 0, 0, 0, 0,
            0, 0, 0, 0, 0, 0, 0, 0],
        [np.pi/8*1/xi, -np.pi/8*1/xi, -np.pi/8*1/xi, np.pi/8*1/xi, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            0, 0, 0],
        [-np.pi/8*cos_chi_2/xi + np.pi/8*1/xi, -np.pi/8*cos_chi_2/xi + np.pi/8*1/xi,
            -np.pi/8*cos_chi_2/xi + np.pi/8*1/xi, -np.pi/8*cos_chi_2/xi + np.pi/8*1/xi, 0, 0, 0, 0,
            0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/8*cos_chi_4*height_2*radius_2*xi,
            np.pi/8*cos_chi_4*height_2*radius_2*xi],
        [-np.pi/4*height, np.pi/4*height, np.pi/4*height, -np.pi/4*height, 0, 0, 0, 0, 0, 0, 0,
            0, 0, 0, 0, 0, 0],
        [np.pi/4*cos_chi_2*height - np.pi/4*height, np.pi/4*cos_chi_2*height - np.pi/4*height,
            np.pi/4*cos_chi_2*height - np.pi/4*height, np.pi/4*cos_chi_2*height - np.pi/4*height, 0,
            0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, -1j*np.pi/8*cos_chi_3*height_2*radius, 0,
            -1j*np.pi/8*cos_chi_3*height_2*radius, 0, 0, 1j*np.pi/8*cos_chi_3*height_2*radius, 0,
            -1j*np.pi/8*cos_chi_3*height_2*radius, 1j*np.pi/8*cos_chi_3*height_2*radius,
            1j*np.pi/8*cos_chi_3*height_2*radius, 0, -np.pi/16*cos_chi_4*height*radius_2,
            -np.pi/16*cos_chi_4*height*radius_2],
        [0, 0, 0, 0, -3*1j*np.pi/16*cos_chi_2*radius, -1j*np.pi/4*radius,
            3*1j*np.pi/16*cos_chi_2*radius, 1j*np.pi/4*radius, 1j*np.pi/4*radius,
            3*1j*np.pi/16*cos_chi_2*radius, -1j*np.pi/4*radius, 1j*np.pi/16*cos_chi_2*radius
            - 1j*np.pi/4*radius, -3*1j*np.pi/16*cos_chi_2*radius, -1j*np.pi/16*cos_chi_2*radius
            + 1j*np.pi/4*radius, 0, 0, 0],
        [0, 0, 0, 0, 1j*np.pi/16*radius, 0, -1j*np.pi/16*radius, 0, 0, -1j*np.pi/16*radius, 0,
            1j*np.pi/16*radius, 1j*np.pi/16*radius, -1j*np.pi/16*radius, 0, 0, 0],
        [0, 0, 0, 0, -3*np.pi/16*cos_chi_2*radius*sin_chi, -np.pi/4*radius*sin_chi,
            3*np.pi/16*cos_chi_2*radius*sin_chi, -np.pi/4*radius*sin_chi, np.pi/4*radius*sin_chi,
            -3*np.pi/16*cos_chi_2*radius*sin_chi, np.pi/4*radius*sin_chi,
            3*np.pi/16*cos_chi_2*radius*sin_chi - np.pi/4*radius*sin_chi,
            3*np.pi/16*cos_chi_2*radius*sin_chi, 3*np.pi/16*cos_chi_2*radius*sin_chi
            - np.pi/4*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, np.pi/16*cos_chi_2*radius*sin_chi - np.pi/16*radius*sin_chi, 0,
            -np.pi/16*cos_chi_2*radius*sin_chi + np.pi/16*radius*sin_chi, 0, 0,
            np.pi/16*cos_chi_2*radius*sin_chi - np.pi/16*radius*sin_chi, 0,
            -np.pi/16*cos_chi_2*radius*sin_chi + np.pi/16*radius*sin_chi,
            -np.pi/16*cos_chi_2*radius*sin_chi + np.pi/16*radius*sin_chi,
            -np.pi/16*cos_chi_2*radius*sin_chi + np.pi/16*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/4*cos_chi_2*radius_2,
            np.pi/4*cos_chi_2*radius_2 - 3*np.pi/32*cos_chi_4*radius_2, -np.pi/8*cos_chi_2*radius_2
            + 3*np.pi/32*cos_chi_4*radius_2],
        [0, 0, 0, 0, 3*1j*np.pi/16*cos_chi_2*radius, 1j*np.pi/4*radius,
            -3*1j*np.pi/16*cos_chi_2*radius, -1j*np.pi/4*radius, -1j*np.pi/4*radius,
            -3*1j*np.pi/16*cos_chi_2*radius, 1j*np.pi/4*radius, -1j*np.pi/16*cos_chi_2*radius
            + 1j*np.pi/4*radius, 3*1j*np.pi/16*cos_chi_2*radius, 1j*np.pi/16*cos_chi_2*radius
            - 1j*np.pi/4*radius, 0, 0, 0],
        [0, 0, 0, 0, -1j*np.pi/16*radius, 0, 1j*np.pi/16*radius, 0, 0, 1j*np.pi/16*radius, 0,
            -1j*np.pi/16*radius, -1j*np.pi/16*radius, 1j*np.pi/16*radius, 0, 0, 0],
        [0, 0, 0, 0, 3*np.pi/16*cos_chi_2*radius*sin_chi, np.pi/4*radius*sin_chi,
            -3*np.pi/16*cos_chi_2*radius*sin_chi, np.pi/4*radius*sin_chi, -np.pi/4*radius*sin_chi,
            3*np.pi/16*cos_chi_2*radius*sin_chi, -np.pi/4*radius*sin_chi,
            -3*np.pi/16*cos_chi_2*radius*sin_chi + np.pi/4*radius*sin_chi,
            -3*np.pi/16*cos_chi_2*radius*sin_chi, -3*np.pi/16*cos_chi_2*radius*sin_chi
            + np.pi/4*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, -np.pi/16*cos_chi_2*radius*sin_chi + np.pi/16*radius*sin_chi, 0,
            np.pi/16*cos_chi_2*radius*sin_chi - np.pi/16*radius*sin_chi, 0, 0,
            -np.pi/16*cos_chi_2*radius*sin_chi + np.pi/16*radius*sin_chi, 0,
            np.pi/16*cos_chi_2*radius*sin_chi - np.pi/16*radius*sin_chi,
            np.pi/16*cos_chi_2*radius*sin_chi - np.pi/16*radius*sin_chi,
            np.pi/16*cos_chi_2*radius*sin_chi - np.pi/16*radius*sin_chi, 0, 0, 0],
        [-np.pi/4*cos_chi_2*height_2, -np.pi/4*cos_chi_2*height_2, -np.pi/4*cos_chi_2*height_2,
            -np.pi/4*cos_chi_2*height_2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/4*cos_chi_2*radius_2,
            -np.pi/4*cos_chi_2*radius_2 + 3*np.pi/32*cos_chi_4*radius_2, -np.pi/8*cos_chi_2*radius_2
            + np.pi/32*cos_chi_4*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/16*cos_chi_4*height_2*radius_2,
            -np.pi/16*cos_chi_4*height_2*radius_2],
        [-np.pi/8, np.pi/8, np.pi/8, -np.pi/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [np.pi/8*cos_chi_2 - np.pi/8, np.pi/8*cos_chi_2 - np.pi/8, np.pi/8*cos_chi_2 - np.pi/8,
            np.pi/8*cos_chi_2 - np.pi/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, -1j*np.pi/4*sin_chi/xi, 1j*np.pi/4*sin_chi/xi, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            0, 0],
        [0, 0, 0, 0, 1j*np.pi/16*radius/xi, 0, -1j*np.pi/16*radius/xi, 0, 0,
            -1j*np.pi/16*radius/xi, 0, 1j*np.pi/16*radius/xi, 1j*np.pi/16*radius/xi,
            -1j*np.pi/16*radius/xi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/32*radius_2/xi, -np.pi/32*radius_2/xi],
        [0, 0, 0, 0, np.pi/16*cos_chi_2*radius*sin_chi/xi - np.pi/16*radius*sin_chi/xi, 0,
            -np.pi/16*cos_chi_2*radius*sin_chi/xi + np.pi/16*radius*sin_chi/xi, 0, 0,
            np.pi/16*cos_chi_2*radius*sin_chi/xi - np.pi/16*radius*sin_chi/xi, 0,
            -np.pi/16*cos_chi_2*radius*sin_chi/xi + np.pi/16*radius*sin_chi/xi,
            -np.pi/16*cos_chi_2*radius*sin_chi/xi + np.pi/16*radius*sin_chi/xi,
            -np.pi/16*cos_chi_2*radius*sin_chi/xi + np.pi/16*radius*sin_chi/xi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/16*cos_chi_2*radius_2/xi
            + np.pi/32*cos_chi_4*radius_2/xi + np.pi/32*radius_2/xi, np.pi/16*cos_chi_2*radius_2/xi
            - np.pi/32*cos_chi_4*radius_2/xi - np.pi/32*radius_2/xi],
        [0, 1j*np.pi/4*sin_chi/xi, -1j*np.pi/4*sin_chi/xi, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            0, 0],
        [0, 0, 0, 0, 1j*np.pi/4*cos_chi_2*height_2*radius*xi, 0,
            -1j*np.pi/4*cos_chi_2*height_2*radius*xi, 0, 0,
            -1j*np.pi/4*cos_chi_2*height_2*radius*xi, 0, -3*1j*np.pi/4*cos_chi_2*height_2*radius*xi,
            1j*np.pi/4*cos_chi_2*height_2*radius*xi, 3*1j*np.pi/4*cos_chi_2*height_2*radius*xi, 0,
            -np.pi*cos_chi_3*height*radius_2*xi + np.pi*cos_chi_3*height_3*radius_2*xi_3,
            -np.pi/2*cos_chi_3*height*radius_2*xi + 2*np.pi*cos_chi_3*height_3*radius_2*xi_3],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3*np.pi/4*cos_chi_2*height_2*radius_2*xi],
        [0, 0, 0, 0, -1j*np.pi/16*radius/xi, 0, 1j*np.pi/16*radius/xi, 0, 0,
            1j*np.pi/16*radius/xi, 0, -1j*np.pi/16*radius/xi, -1j*np.pi/16*radius/xi,
            1j*np.pi/16*radius/xi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/32*radius_2/xi, np.pi/32*radius_2/xi],
        [0, 0, 0, 0, np.pi/4*cos_chi_2*height_2*radius*sin_chi*xi, 0,
            -np.pi/4*cos_chi_2*height_2*radius*sin_chi*xi, 0, 0,
            np.pi/4*cos_chi_2*height_2*radius*sin_chi*xi, 0,
            -np.pi/4*cos_chi_2*height_2*radius*sin_chi*xi,
            -np.pi/4*cos_chi_2*height_2*radius*sin_chi*xi,
            -np.pi/4*cos_chi_2*height_2*radius*sin_chi*xi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/4*cos_chi_2*height_2*radius_2*xi
            - np.pi/4*cos_chi_4*height_2*radius_2*xi],
        [0, 0, 0, 0, -np.pi/16*cos_chi_2*radius*sin_chi/xi + np.pi/16*radius*sin_chi/xi, 0,
            np.pi/16*cos_chi_2*radius*sin_chi/xi - np.pi/16*radius*sin_chi/xi, 0, 0,
            -np.pi/16*cos_chi_2*radius*sin_chi/xi + np.pi/16*radius*sin_chi/xi, 0,
            np.pi/16*cos_chi_2*radius*sin_chi/xi - np.pi/16*radius*sin_chi/xi,
            np.pi/16*cos_chi_2*radius*sin_chi/xi - np.pi/16*radius*sin_chi/xi,
            np.pi/16*cos_chi_2*radius*sin_chi/xi - np.pi/16*radius*sin_chi/xi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/16*cos_chi_2*radius_2/xi
            - np.pi/32*cos_chi_4*radius_2/xi - np.pi/32*radius_2/xi, -np.pi/16*cos_chi_2*radius_2/xi
            + np.pi/32*cos_chi_4*radius_2/xi + np.pi/32*radius_2/xi],
        [0, -1j*np.pi/2*height*sin_chi, 1j*np.pi/2*height*sin_chi, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            0, 0, 0, 0],
        [-np.pi/2*cos_chi*height_2, 0, 0, np.pi/2*cos_chi*height_2,
            1j*np.pi/8*cos_chi_2*height*radius, -1j*np.pi/2*cos_chi_2*height*radius,
            -1j*np.pi/8*cos_chi_2*height*radius, 1j*np.pi/2*cos_chi_2*height*radius,
            1j*np.pi/2*cos_chi_2*height*radius, -1j*np.pi/8*cos_chi_2*height*radius,
            -1j*np.pi/2*cos_chi_2*height*radius, 1j*np.pi/8*cos_chi_2*height*radius,
            1j*np.pi/8*cos_chi_2*height*radius, -1j*np.pi/8*cos_chi_2*height*radius, 0, 0,
            np.pi/4*cos_chi*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/8*cos_chi_3*height_2*radius_2,
            np.pi/4*cos_chi_3*height_2*radius_2],
        [0, 0, 0, 0, 1j*np.pi/8*cos_chi*height_2*radius, 0, 1j*np.pi/8*cos_chi*height_2*radius,
            0, 0, -1j*np.pi/8*cos_chi*height_2*radius, 0, -3*1j*np.pi/8*cos_chi*height_2*radius,
            -1j*np.pi/8*cos_chi*height_2*radius, 3*1j*np.pi/8*cos_chi*height_2*radius, 0,
            -3*np.pi/4*cos_chi_2*height*radius_2, -3*np.pi/8*cos_chi_2*height*radius_2],
        [0, 0, 0, 0, 1j*np.pi/8*height*radius, 0, -1j*np.pi/8*height*radius, 0, 0,
            -1j*np.pi/8*height*radius, 0, 1j*np.pi/8*height*radius, 1j*np.pi/8*height*radius,
            -1j*np.pi/8*height*radius, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/8*cos_chi*height_2*radius_2,
            np.pi/4*cos_chi*height_2*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/16*height*radius_2,
            -np.pi/16*height*radius_2],
        [0, 0, 0, 0, np.pi/8*cos_chi_2*height*radius*sin_chi, 0,
            -np.pi/8*cos_chi_2*height*radius*sin_chi, 0, 0, np.pi/8*cos_chi_2*height*radius*sin_chi,
            0, -np.pi/8*cos_chi_2*height*radius*sin_chi, -np.pi/8*cos_chi_2*height*radius*sin_chi,
            -np.pi/8*cos_chi_2*height*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, -1j*np.pi/8*cos_chi*height_2*radius + 1j*np.pi/8*cos_chi_3*height_2*radius,
            0, -1j*np.pi/8*cos_chi*height_2*radius + 1j*np.pi/8*cos_chi_3*height_2*radius, 0, 0,
            1j*np.pi/8*cos_chi*height_2*radius - 1j*np.pi/8*cos_chi_3*height_2*radius, 0,
            -1j*np.pi/8*cos_chi*height_2*radius + 1j*np.pi/8*cos_chi_3*height_2*radius,
            1j*np.pi/8*cos_chi*height_2*radius - 1j*np.pi/8*cos_chi_3*height_2*radius,
            1j*np.pi/8*cos_chi*height_2*radius - 1j*np.pi/8*cos_chi_3*height_2*radius, 0,
            -np.pi/4*cos_chi_2*height*radius_2 + np.pi/4*cos_chi_4*height*radius_2,
            -np.pi/8*cos_chi_2*height*radius_2 + np.pi/8*cos_chi_4*height*radius_2],
        [0, 0, 0, 0, np.pi/8*cos_chi_2*height*radius*sin_chi - np.pi/8*height*radius*sin_chi, 0,
            -np.pi/8*cos_chi_2*height*radius*sin_chi + np.pi/8*height*radius*sin_chi, 0, 0,
            np.pi/8*cos_chi_2*height*radius*sin_chi - np.pi/8*height*radius*sin_chi, 0,
            -np.pi/8*cos_chi_2*height*radius*sin_chi + np.pi/8*height*radius*sin_chi,
            -np.pi/8*cos_chi_2*height*radius*sin_chi + np.pi/8*height*radius*sin_chi,
            -np.pi/8*cos_chi_2*height*radius*sin_chi + np.pi/8*height*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/8*cos_chi_2*height*radius_2
            + np.pi/16*cos_chi_4*height*radius_2 + np.pi/16*height*radius_2,
            np.pi/8*cos_chi_2*height*radius_2 - np.pi/16*cos_chi_4*height*radius_2
            - np.pi/16*height*radius_2],
        [0, 0, 0, 0, 3*1j*np.pi/16*cos_chi_2*radius - 3*1j*np.pi/16*radius, 0,
            -3*1j*np.pi/16*cos_chi_2*radius + 3*1j*np.pi/16*radius, 0, 0,
            -3*1j*np.pi/16*cos_chi_2*radius + 3*1j*np.pi/16*radius, 0, -1j*np.pi/16*cos_chi_2*radius
            + 1j*np.pi/16*radius, 3*1j*np.pi/16*cos_chi_2*radius - 3*1j*np.pi/16*radius,
            1j*np.pi/16*cos_chi_2*radius - 1j*np.pi/16*radius, 0, 0, 0],
        [0, 0, 0, 0, 3*np.pi/16*radius*sin_chi, 0, -3*np.pi/16*radius*sin_chi, 0, 0,
            3*np.pi/16*radius*sin_chi, 0, np.pi/16*radius*sin_chi, -3*np.pi/16*radius*sin_chi,
            np.pi/16*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/4*radius_2, np.pi/16*cos_chi_2*radius_2
            - np.pi/4*radius_2, -np.pi/16*cos_chi_2*radius_2 + np.pi/8*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/32*radius_2, -np.pi/32*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/4*cos_chi_2*radius_2
            + np.pi/4*radius_2, 7*np.pi/16*cos_chi_2*radius_2 - 3*np.pi/16*cos_chi_4*radius_2
            - np.pi/4*radius_2, -5*np.pi/16*cos_chi_2*radius_2 + 3*np.pi/16*cos_chi_4*radius_2
            + np.pi/8*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/16*cos_chi_2*radius_2
            + np.pi/32*cos_chi_4*radius_2 + np.pi/32*radius_2, np.pi/16*cos_chi_2*radius_2
            - np.pi/32*cos_chi_4*radius_2 - np.pi/32*radius_2],
        [0, 0, 0, 0, -3*1j*np.pi/16*cos_chi_2*radius + 3*1j*np.pi/16*radius, 0,
            3*1j*np.pi/16*cos_chi_2*radius - 3*1j*np.pi/16*radius, 0, 0,
            3*1j*np.pi/16*cos_chi_2*radius - 3*1j*np.pi/16*radius, 0, 1j*np.pi/16*cos_chi_2*radius
            - 1j*np.pi/16*radius, -3*1j*np.pi/16*cos_chi_2*radius + 3*1j*np.pi/16*radius,
            -1j*np.pi/16*cos_chi_2*radius + 1j*np.pi/16*radius, 0, 0, 0],
        [0, 0, 0, 0, -1j*np.pi/8*cos_chi_2*height_2*radius, 0,
            1j*np.pi/8*cos_chi_2*height_2*radius, 0, 0, 1j*np.pi/8*cos_chi_2*height_2*radius, 0,
            3*1j*np.pi/8*cos_chi_2*height_2*radius, -1j*np.pi/8*cos_chi_2*height_2*radius,
            -3*1j*np.pi/8*cos_chi_2*height_2*radius, 0, np.pi/2*cos_chi_3*height*radius_2,
            np.pi/4*cos_chi_3*height*radius_2],
        [0, 0, 0, 0, -3*np.pi/16*radius*sin_chi, 0, 3*np.pi/16*radius*sin_chi, 0, 0,
            -3*np.pi/16*radius*sin_chi, 0, -np.pi/16*radius*sin_chi, 3*np.pi/16*radius*sin_chi,
            -np.pi/16*radius*sin_chi, 0, 0, 0],
        [-np.pi/4*height_2, np.pi/4*height_2, np.pi/4*height_2, -np.pi/4*height_2,
            1j*np.pi/4*cos_chi*height*radius, -1j*np.pi/2*cos_chi*height*radius,
            1j*np.pi/4*cos_chi*height*radius, 1j*np.pi/2*cos_chi*height*radius,
            -1j*np.pi/2*cos_chi*height*radius, -1j*np.pi/4*cos_chi*height*radius,
            1j*np.pi/2*cos_chi*height*radius, -1j*np.pi/4*cos_chi*height*radius,
            -1j*np.pi/4*cos_chi*height*radius, 1j*np.pi/4*cos_chi*height*radius,
            -np.pi/2*cos_chi_2*radius_2 - np.pi/4*radius_2, -np.pi/16*cos_chi_2*radius_2
            + np.pi/4*radius_2, -np.pi/16*cos_chi_2*radius_2 - np.pi/8*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -3*np.pi/8*cos_chi_2*height_2*radius_2],
        [0, 0, 0, 0, 1j*np.pi/8*height_2*radius, 0, -1j*np.pi/8*height_2*radius, 0, 0,
            -1j*np.pi/8*height_2*radius, 0, 1j*np.pi/8*height_2*radius, 1j*np.pi/8*height_2*radius,
            -1j*np.pi/8*height_2*radius, 0, np.pi/4*cos_chi*height*radius_2,
            np.pi/4*cos_chi*height*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/32*radius_2, np.pi/32*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/16*height_2*radius_2,
            -np.pi/16*height_2*radius_2],
        [0, 0, 0, 0, -np.pi/8*cos_chi_2*height_2*radius*sin_chi, 0,
            np.pi/8*cos_chi_2*height_2*radius*sin_chi, 0, 0,
            -np.pi/8*cos_chi_2*height_2*radius*sin_chi, 0,
            np.pi/8*cos_chi_2*height_2*radius*sin_chi, np.pi/8*cos_chi_2*height_2*radius*sin_chi,
            np.pi/8*cos_chi_2*height_2*radius*sin_chi, 0, 0, 0],
        [np.pi/4*cos_chi_2*height_2 - np.pi/4*height_2, np.pi/4*cos_chi_2*height_2
            - np.pi/4*height_2, np.pi/4*cos_chi_2*height_2 - np.pi/4*height_2,
            np.pi/4*cos_chi_2*height_2 - np.pi/4*height_2, -1j*np.pi/4*cos_chi*height*radius
            + 1j*np.pi/4*cos_chi_3*height*radius, 0, -1j*np.pi/4*cos_chi*height*radius
            + 1j*np.pi/4*cos_chi_3*height*radius, 0, 0, 1j*np.pi/4*cos_chi*height*radius
            - 1j*np.pi/4*cos_chi_3*height*radius, 0, -1j*np.pi/4*cos_chi*height*radius
            + 1j*np.pi/4*cos_chi_3*height*radius, 1j*np.pi/4*cos_chi*height*radius
            - 1j*np.pi/4*cos_chi_3*height*radius, 1j*np.pi/4*cos_chi*height*radius
            - 1j*np.pi/4*cos_chi_3*height*radius, np.pi/4*cos_chi_2*radius_2 - np.pi/4*radius_2,
            -7*np.pi/16*cos_chi_2*radius_2 + 3*np.pi/16*cos_chi_4*radius_2 + np.pi/4*radius_2,
            3*np.pi/16*cos_chi_2*radius_2 - np.pi/16*cos_chi_4*radius_2 - np.pi/8*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/8*cos_chi_2*height_2*radius_2
            + np.pi/8*cos_chi_4*height_2*radius_2],
        [0, 0, 0, 0, np.pi/8*cos_chi_2*height_2*radius*sin_chi
            - np.pi/8*height_2*radius*sin_chi, 0, -np.pi/8*cos_chi_2*height_2*radius*sin_chi
            + np.pi/8*height_2*radius*sin_chi, 0, 0, np.pi/8*cos_chi_2*height_2*radius*sin_chi
            - np.pi/8*height_2*radius*sin_chi, 0, -np.pi/8*cos_chi_2*height_2*radius*sin_chi
            + np.pi/8*height_2*radius*sin_chi, -np.pi/8*cos_chi_2*height_2*radius*sin_chi
            + np.pi/8*height_2*radius*sin_chi, -np.pi/8*cos_chi_2*height_2*radius*sin_chi
            + np.pi/8*height_2*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/16*cos_chi_2*radius_2
            - np.pi/32*cos_chi_4*radius_2 - np.pi/32*radius_2, -np.pi/16*cos_chi_2*radius_2
            + np.pi/32*cos_chi_4*radius_2 + np.pi/32*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/8*cos_chi_2*height_2*radius_2
            + np.pi/16*cos_chi_4*height_2*radius_2 + np.pi/16*height_2*radius_2,
            np.pi/8*cos_chi_2*height_2*radius_2 - np.pi/16*cos_chi_4*height_2*radius_2
            - np.pi/16*height_2*radius_2],
        [0, -1j*np.pi/4*sin_chi, 1j*np.pi/4*sin_chi, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 3*1j*np.pi/16*cos_chi_2*radius/xi - 3*1j*np.pi/16*radius/xi, 0,
            -3*1j*np.pi/16*cos_chi_2*radius/xi + 3*1j*np.pi/16*radius/xi, 0, 0,
            -3*1j*np.pi/16*cos_chi_2*radius/xi + 3*1j*np.pi/16*radius/xi, 0,
            -1j*np.pi/16*cos_chi_2*radius/xi + 1j*np.pi/16*radius/xi,
            3*1j*np.pi/16*cos_chi_2*radius/xi - 3*1j*np.pi/16*radius/xi,
            1j*np.pi/16*cos_chi_2*radius/xi - 1j*np.pi/16*radius/xi, 0, 0, 0],
        [0, 0, 0, 0, 3*np.pi/16*radius*sin_chi/xi, 0, -3*np.pi/16*radius*sin_chi/xi, 0, 0,
            3*np.pi/16*radius*sin_chi/xi, 0, np.pi/16*radius*sin_chi/xi,
            -3*np.pi/16*radius*sin_chi/xi, np.pi/16*radius*sin_chi/xi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/16*cos_chi_2*radius_2/xi
            + np.pi/16*radius_2/xi, np.pi/16*cos_chi_2*radius_2/xi - np.pi/16*radius_2/xi],
        [0, 0, 0, 0, -3*1j*np.pi/16*cos_chi_2*radius/xi + 3*1j*np.pi/16*radius/xi, 0,
            3*1j*np.pi/16*cos_chi_2*radius/xi - 3*1j*np.pi/16*radius/xi, 0, 0,
            3*1j*np.pi/16*cos_chi_2*radius/xi - 3*1j*np.pi/16*radius/xi, 0,
            1j*np.pi/16*cos_chi_2*radius/xi - 1j*np.pi/16*radius/xi,
            -3*1j*np.pi/16*cos_chi_2*radius/xi + 3*1j*np.pi/16*radius/xi,
            -1j*np.pi/16*cos_chi_2*radius/xi + 1j*np.pi/16*radius/xi, 0, 0, 0],
        [0, 0, 0, 0, -3*np.pi/16*radius*sin_chi/xi, 0, 3*np.pi/16*radius*sin_chi/xi, 0, 0,
            -3*np.pi/16*radius*sin_chi/xi, 0, -np.pi/16*radius*sin_chi/xi,
            3*np.pi/16*radius*sin_chi/xi, -np.pi/16*radius*sin_chi/xi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/16*cos_chi_2*radius_2/xi
            - np.pi/16*radius_2/xi, -np.pi/16*cos_chi_2*radius_2/xi + np.pi/16*radius_2/xi],
        [0, 0, 0, 0, np.pi/4*cos_chi*height_2*radius*sin_chi, 0,
            np.pi/4*cos_chi*height_2*radius*sin_chi, 0, 0, np.pi/4*cos_chi*height_2*radius*sin_chi,
            0, -np.pi/4*cos_chi*height_2*radius*sin_chi, np.pi/4*cos_chi*height_2*radius*sin_chi,
            -np.pi/4*cos_chi*height_2*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 3*1j*np.pi/8*cos_chi_2*height*radius - 3*1j*np.pi/8*height*radius, 0,
            -3*1j*np.pi/8*cos_chi_2*height*radius + 3*1j*np.pi/8*height*radius, 0, 0,
            -3*1j*np.pi/8*cos_chi_2*height*radius + 3*1j*np.pi/8*height*radius, 0,
            -1j*np.pi/8*cos_chi_2*height*radius + 1j*np.pi/8*height*radius,
            3*1j*np.pi/8*cos_chi_2*height*radius - 3*1j*np.pi/8*height*radius,
            1j*np.pi/8*cos_chi_2*height*radius - 1j*np.pi/8*height*radius, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/8*cos_chi*height_2*radius_2
            + np.pi/8*cos_chi_3*height_2*radius_2, np.pi/4*cos_chi*height_2*radius_2
            - np.pi/4*cos_chi_3*height_2*radius_2],
        [0, 0, 0, 0, 3*np.pi/8*height*radius*sin_chi, 0, -3*np.pi/8*height*radius*sin_chi, 0, 0,
            3*np.pi/8*height*radius*sin_chi, 0, np.pi/8*height*radius*sin_chi,
            -3*np.pi/8*height*radius*sin_chi, np.pi/8*height*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/8*cos_chi_2*height*radius_2
            + np.pi/8*height*radius_2, np.pi/8*cos_chi_2*height*radius_2 - np.pi/8*height*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/16*cos_chi_2*radius_2
            + np.pi/16*radius_2, np.pi/16*cos_chi_2*radius_2 - np.pi/16*radius_2],
        [0, -1j*np.pi/2*height_2*sin_chi, 1j*np.pi/2*height_2*sin_chi, 0,
            np.pi/2*cos_chi*height*radius*sin_chi, -np.pi/2*cos_chi*height*radius*sin_chi,
            np.pi/2*cos_chi*height*radius*sin_chi, -np.pi/2*cos_chi*height*radius*sin_chi,
            -np.pi/2*cos_chi*height*radius*sin_chi, np.pi/2*cos_chi*height*radius*sin_chi,
            -np.pi/2*cos_chi*height*radius*sin_chi, 0, np.pi/2*cos_chi*height*radius*sin_chi, 0, 0,
            0, 0],
        [0, 0, 0, 0, 3*1j*np.pi/8*cos_chi_2*height_2*radius - 3*1j*np.pi/8*height_2*radius, 0,
            -3*1j*np.pi/8*cos_chi_2*height_2*radius + 3*1j*np.pi/8*height_2*radius, 0, 0,
            -3*1j*np.pi/8*cos_chi_2*height_2*radius + 3*1j*np.pi/8*height_2*radius, 0,
            -1j*np.pi/8*cos_chi_2*height_2*radius + 1j*np.pi/8*height_2*radius,
            3*1j*np.pi/8*cos_chi_2*height_2*radius - 3*1j*np.pi/8*height_2*radius,
            1j*np.pi/8*cos_chi_2*height_2*radius - 1j*np.pi/8*height_2*radius, 0,
            np.pi/4*cos_chi*height*radius_2 - np.pi/4*cos_chi_3*height*radius_2,
            np.pi/4*cos_chi*height*radius_2 - np.pi/4*cos_chi_3*height*radius_2],
        [0, 0, 0, 0, 3*np.pi/8*height_2*radius*sin_chi, 0, -3*np.pi/8*height_2*radius*sin_chi,
            0, 0, 3*np.pi/8*height_2*radius*sin_chi, 0, np.pi/8*height_2*radius*sin_chi,
            -3*np.pi/8*height_2*radius*sin_chi, np.pi/8*height_2*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, np.pi/16*cos_chi_2*radius_2
            - np.pi/16*radius_2, -np.pi/16*cos_chi_2*radius_2 + np.pi/16*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -np.pi/8*cos_chi_2*height_2*radius_2
            + np.pi/8*height_2*radius_2, np.pi/8*cos_chi_2*height_2*radius_2
            - np.pi/8*height_2*radius_2],
    ])
