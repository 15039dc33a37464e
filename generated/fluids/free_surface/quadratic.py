# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The averaged coupling H, to order 2 in the radius and the harmonics."""

import numpy as np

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

    Operations: 25. Calls: 7.
    """
    rho_squared = x**2 + y**2
    R_direct = np.sqrt(rho_squared)
    height_2 = height**2
    R_image = np.sqrt(4*height_2 + rho_squared)
    distances = R_direct + R_image
    shared = 1/(R_direct*R_image*distances)
    w0 = distances*shared
    del rho_squared, height_2, distances, shared
    inverse_direct = R_image*w0
    b1_direct = inverse_direct
    inverse_image = R_direct*w0
    del R_image, R_direct, w0
    b1_image = inverse_image
    inverse_direct_2 = inverse_direct**2
    inverse_direct_3 = inverse_direct*inverse_direct_2
    b2_direct = -inverse_direct_3
    inverse_image_2 = inverse_image**2
    inverse_image_3 = inverse_image*inverse_image_2
    b2_image = -inverse_image_3
    inverse_direct_5 = inverse_direct_2*inverse_direct_3
    del inverse_direct, inverse_image, inverse_direct_3
    b3_direct = 3*inverse_direct_5
    inverse_image_5 = inverse_image_2*inverse_image_3
    b3_image = 3*inverse_image_5
    inverse_direct_7 = inverse_direct_2*inverse_direct_5
    del inverse_image_3, inverse_direct_2, inverse_direct_5
    b4_direct = -15*inverse_direct_7
    inverse_image_7 = inverse_image_2*inverse_image_5
    del inverse_direct_7, inverse_image_2, inverse_image_5
    b4_image = -15*inverse_image_7
    return (
        combined(_real_basis(x, y, b1_direct, b2_direct, b3_direct, b4_direct, b1_image,
        b2_image, b3_image, b4_image),
        np.inner(_real_table(height, radius, chi), _quadratic_weights(force, friction)))
    )


def _real_basis(
    x: Array,
    y: Array,
    b1_direct: Array,
    b2_direct: Array,
    b3_direct: Array,
    b4_direct: Array,
    b1_image: Array,
    b2_image: Array,
    b3_image: Array,
    b4_image: Array,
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
    w0 = b2_direct*x
    w1 = b2_image*x
    w2 = b3_direct*x_2
    w3 = b3_direct*y_2
    w4 = b3_image*x
    w5 = b3_image*x_2
    w6 = b4_image*x
    w7 = b4_image*x_2
    return vector([
        b1_direct,
        b1_image,
        b2_direct,
        b2_image,
        b3_image,
        b4_image,
        w0,
        b2_direct*x_2,
        b2_direct*y,
        b2_direct*y_2,
        w1,
        b2_image*x_2,
        b2_image*y,
        b2_image*y_2,
        w2,
        b3_direct*x_3,
        w3,
        b3_direct*y_3,
        w4,
        w5,
        b3_image*x_3,
        b3_image*y,
        b3_image*y_2,
        b3_image*y_3,
        b4_direct*x_4,
        b4_direct*y_4,
        w6,
        w7,
        b4_image*x_3,
        b4_image*x_4,
        b4_image*y_2,
        b4_image*y_4,
        w0*y,
        w1*y,
        w3*x,
        w2*y,
        w4*y,
        w4*y_2,
        w5*y,
        b4_direct*x_2*y_2,
        w6*y_2,
        w7*y_2,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 703. Calls: 3.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    radius_2 = radius**2
    height_2 = height**2
    cos_chi_3 = cos_chi*cos_chi_2
    height_3 = height*height_2
    cos_chi_4 = cos_chi_2**2
    height_4 = height_2**2
    sin_chi = np.sin(chi)
    return matrix([
        [1/4, 0, 0, 1/4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [1/4 - cos_chi_2/4, -cos_chi_2/4, -cos_chi_2/4, 1/4 - cos_chi_2/4, 0, 0, 0, 0, 0, 0, 0,
            0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -radius_2/2, radius_2/4, 0],
        [cos_chi_2*height_2/2, cos_chi_2*height_2/2, cos_chi_2*height_2/2, cos_chi_2*height_2/2,
            0, 1j/2*cos_chi*height*radius, 0, -1j/2*cos_chi*height*radius,
            1j/2*cos_chi*height*radius, 0, -1j/2*cos_chi*height*radius, 0, 0, 0, cos_chi_2*radius_2
            - radius_2/2, -cos_chi_2*radius_2/4 + radius_2/4, 0],
        [0, 0, 0, 0, 1j/2*cos_chi_3*height_3*radius, 0, 1j/2*cos_chi_3*height_3*radius, 0, 0,
            -1j/2*cos_chi_3*height_3*radius, 0, 1j/2*cos_chi_3*height_3*radius,
            -1j/2*cos_chi_3*height_3*radius, -1j/2*cos_chi_3*height_3*radius,
            cos_chi_2*height_2*radius_2, cos_chi_2*height_2*radius_2
            + cos_chi_4*height_2*radius_2/4, -cos_chi_2*height_2*radius_2/2
            + cos_chi_4*height_2*radius_2/2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_4*height_4*radius_2/2,
            cos_chi_4*height_4*radius_2/2],
        [0, 0, 0, 0, 0, -radius/4, 0, radius/4, radius/4, 0, -radius/4, 0, 0, 0, 0, 0, 0],
        [-1/8, 1/8, 1/8, -1/8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 1j/4*radius*sin_chi, 0, 1j/4*radius*sin_chi, -1j/4*radius*sin_chi, 0,
            -1j/4*radius*sin_chi, 0, 0, 0, 0, 0, 0],
        [cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8, 0, 0, 0, 0,
            0, 0, 0, 0, 0, 0, 0, 0, 0],
        [-1j/2*cos_chi*height, 0, 0, 1j/2*cos_chi*height, 0, cos_chi_2*radius/2 - radius/4, 0,
            -cos_chi_2*radius/2 + radius/4, -cos_chi_2*radius/2 + radius/4, 0, cos_chi_2*radius/2
            - radius/4, 0, 0, 0, 0, 0, 0],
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
        [0, 0, 0, 0, cos_chi_2*height_2*radius/4, 0, -cos_chi_2*height_2*radius/4, 0, 0,
            -cos_chi_2*height_2*radius/4, 0, -3/4*cos_chi_2*height_2*radius,
            cos_chi_2*height_2*radius/4, 3/4*cos_chi_2*height_2*radius, 0,
            1j/2*cos_chi*height*radius_2 + 3*1j/4*cos_chi_3*height*radius_2,
            -1j/2*cos_chi*height*radius_2 + 1j/2*cos_chi_3*height*radius_2],
        [0, 0, 0, 0, 1j/8*cos_chi*height*radius, 0, 1j/8*cos_chi*height*radius, 0, 0,
            -1j/8*cos_chi*height*radius, 0, -3*1j/8*cos_chi*height*radius,
            -1j/8*cos_chi*height*radius, 3*1j/8*cos_chi*height*radius, cos_chi_2*radius_2/2
            - radius_2/4, -5/16*cos_chi_2*radius_2, -cos_chi_2*radius_2/8 + radius_2/8],
        [0, 0, 0, 0, radius/16, 0, -radius/16, 0, 0, -radius/16, 0, radius/16, radius/16,
            -radius/16, 0, 0, 0],
        [0, 0, 0, 0, -1j/4*cos_chi_2*height_2*radius*sin_chi, 0,
            1j/4*cos_chi_2*height_2*radius*sin_chi, 0, 0, -1j/4*cos_chi_2*height_2*radius*sin_chi,
            0, 1j/4*cos_chi_2*height_2*radius*sin_chi, 1j/4*cos_chi_2*height_2*radius*sin_chi,
            1j/4*cos_chi_2*height_2*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, -1j/8*cos_chi*height*radius + 1j/8*cos_chi_3*height*radius, 0,
            -1j/8*cos_chi*height*radius + 1j/8*cos_chi_3*height*radius, 0, 0,
            1j/8*cos_chi*height*radius - 1j/8*cos_chi_3*height*radius, 0,
            -1j/8*cos_chi*height*radius + 1j/8*cos_chi_3*height*radius, 1j/8*cos_chi*height*radius
            - 1j/8*cos_chi_3*height*radius, 1j/8*cos_chi*height*radius
            - 1j/8*cos_chi_3*height*radius, cos_chi_2*radius_2/4 - radius_2/4, cos_chi_2*radius_2/16
            - cos_chi_4*radius_2/16, -cos_chi_2*radius_2/4 + cos_chi_4*radius_2/8 + radius_2/8],
        [0, 0, 0, 0, -1j/16*cos_chi_2*radius*sin_chi + 1j/16*radius*sin_chi, 0,
            1j/16*cos_chi_2*radius*sin_chi - 1j/16*radius*sin_chi, 0, 0,
            -1j/16*cos_chi_2*radius*sin_chi + 1j/16*radius*sin_chi, 0,
            1j/16*cos_chi_2*radius*sin_chi - 1j/16*radius*sin_chi, 1j/16*cos_chi_2*radius*sin_chi
            - 1j/16*radius*sin_chi, 1j/16*cos_chi_2*radius*sin_chi - 1j/16*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -radius_2/32, radius_2/32],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*radius_2/16
            - cos_chi_4*radius_2/32 - radius_2/32, -cos_chi_2*radius_2/16 + cos_chi_4*radius_2/32
            + radius_2/32],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1j/2*cos_chi_3*height_3*radius_2,
            1j*cos_chi_3*height_3*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -3/4*cos_chi_2*height_2*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1j/8*cos_chi*height*radius_2,
            -1j/4*cos_chi*height*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -radius_2/32, radius_2/32],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -cos_chi_2*height_2*radius_2/4
            + cos_chi_4*height_2*radius_2/4],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*radius_2/16
            - cos_chi_4*radius_2/32 - radius_2/32, -cos_chi_2*radius_2/16 + cos_chi_4*radius_2/32
            + radius_2/32],
        [0, -1j/4*sin_chi, 1j/4*sin_chi, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, -1j/4*sin_chi, 1j/4*sin_chi, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 3/16*cos_chi_2*radius - 3/16*radius, 0, -3/16*cos_chi_2*radius
            + 3/16*radius, 0, 0, -3/16*cos_chi_2*radius + 3/16*radius, 0, -cos_chi_2*radius/16
            + radius/16, 3/16*cos_chi_2*radius - 3/16*radius, cos_chi_2*radius/16 - radius/16, 0, 0,
            0],
        [0, 0, 0, 0, -3*1j/16*radius*sin_chi, 0, 3*1j/16*radius*sin_chi, 0, 0,
            -3*1j/16*radius*sin_chi, 0, -1j/16*radius*sin_chi, 3*1j/16*radius*sin_chi,
            -1j/16*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, cos_chi*height*radius*sin_chi/4, 0, cos_chi*height*radius*sin_chi/4, 0, 0,
            cos_chi*height*radius*sin_chi/4, 0, -cos_chi*height*radius*sin_chi/4,
            cos_chi*height*radius*sin_chi/4, -cos_chi*height*radius*sin_chi/4, 0, 0, 0],
        [0, 0, 0, 0, 3/16*cos_chi_2*radius - 3/16*radius, 0, -3/16*cos_chi_2*radius
            + 3/16*radius, 0, 0, -3/16*cos_chi_2*radius + 3/16*radius, 0, -cos_chi_2*radius/16
            + radius/16, 3/16*cos_chi_2*radius - 3/16*radius, cos_chi_2*radius/16 - radius/16, 0, 0,
            0],
        [0, 0, 0, 0, -3*1j/16*radius*sin_chi, 0, 3*1j/16*radius*sin_chi, 0, 0,
            -3*1j/16*radius*sin_chi, 0, -1j/16*radius*sin_chi, 3*1j/16*radius*sin_chi,
            -1j/16*radius*sin_chi, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*radius_2/16 - radius_2/16,
            -cos_chi_2*radius_2/16 + radius_2/16],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1j/8*cos_chi*height*radius_2
            - 1j/8*cos_chi_3*height*radius_2, -1j/4*cos_chi*height*radius_2
            + 1j/4*cos_chi_3*height*radius_2],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, cos_chi_2*radius_2/16 - radius_2/16,
            -cos_chi_2*radius_2/16 + radius_2/16],
    ])
