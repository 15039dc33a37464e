# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The averaged coupling H, to order 1 in the radius and the harmonics."""

import numpy as np

from ciliasym.generated._potentials import _atoms, _gap, _radial3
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
) -> Array:
    """The harmonics of H at the separation r = r_i − r_j = (x, y).

    H(r, Δ) = Σ H_n(r) exp(inΔ), with H_(−n) = conj H_n. The last axis of the result holds H_n/size
    from n = 0 to 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 24. Calls: 7.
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
    del R_image, w0, gap, inverse_image, inverse_direct, inverse_direct_2
    inverse_image_5 = inverse_image_2*inverse_image_3
    b3_image = 3*inverse_image_5
    del inverse_image_2, inverse_image_3, inverse_image_5
    return (
        combined(_real_basis(x, y, b1_difference, b2_difference, b2_image, b3_image),
        np.inner(_real_table(height, radius, chi), _leading_weights(force, friction)))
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
    from n = 0 to 1. The first two arguments lie along c and b; the others do not broadcast.
    force and friction are (K, 2): row n − 1 holds the cosine and sine amplitudes of harmonic n.

    Operations: 8. Calls: 7.
    """
    w0 = x**2 + y**2
    b1_image, b2_image, b3_image = _radial3(4*height**2 + w0, xi)
    b1_direct, b2_direct, _ = _radial3(w0, xi)
    b1_difference = b1_direct - b1_image
    del w0, b1_image, b1_direct
    b2_difference = b2_direct - b2_image
    return (
        combined(_real_basis(x, y, b1_difference, b2_difference, b2_image, b3_image),
        np.inner(_real_table(height, radius, chi), _leading_weights(force, friction)))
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
    from n = 0 to 1. The first two arguments lie along c and b; the others do not broadcast.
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
    del w0, Z_direct, P_direct, w1
    return (
        combined(_fourier_basis(q, cx, cy, gap, Gamma_direct, P_image, N_image, Gamma_image),
        np.inner(_fourier_table(height, radius, chi, xi), _leading_weights(force, friction)))
    )


def _real_basis(
    x: Array,
    y: Array,
    b1_difference: Array,
    b2_difference: Array,
    b2_image: Array,
    b3_image: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 10. Calls: 1.
    """
    x_2 = x**2
    y_2 = y**2
    w0 = b3_image*x
    return vector([
        b1_difference,
        b2_image,
        b3_image,
        b2_difference*x_2,
        b2_difference*y_2,
        w0,
        b3_image*x_2,
        b3_image*y_2,
        b2_difference*x*y,
        w0*y,
    ])


@remembered
def _real_table(height: Array, radius: Array, chi: Array) -> Array:
    """The coefficient of each entry of `_real_basis` (rows) in each mode (columns).

    Operations: 48. Calls: 3.
    """
    height_2 = height**2
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    height_4 = height_2**2
    height_3 = height*height_2
    sin_chi = np.sin(chi)
    return matrix([
        [0, 0, 1/4],
        [0, 0, height_2/2],
        [-cos_chi_2*height_4, -cos_chi_2*height_4, -cos_chi_2*height_4],
        [1/8, 1/8, -1/8],
        [cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8, cos_chi_2/8 - 1/8],
        [0, 0, -1j*cos_chi*height_3],
        [-height_2/4, -height_2/4, height_2/4],
        [-cos_chi_2*height_2/4 + height_2/4, -cos_chi_2*height_2/4 + height_2/4,
            -cos_chi_2*height_2/4 + height_2/4],
        [-1j/4*sin_chi, 1j/4*sin_chi, 0],
        [1j/2*height_2*sin_chi, -1j/2*height_2*sin_chi, 0],
    ])


def _fourier_basis(
    q: Array,
    cx: Array,
    cy: Array,
    gap: Array,
    Gamma_direct: Array,
    P_image: Array,
    N_image: Array,
    Gamma_image: Array,
) -> Array:
    """The functions of position that H is made of.

    Operations: 21. Calls: 1.
    """
    cx_2 = cx**2
    cy_2 = cy**2
    w0 = P_image*q
    w1 = cx*cy
    return vector([
        Gamma_image,
        N_image,
        gap,
        Gamma_direct*cx_2,
        Gamma_direct*cy_2,
        Gamma_image*cx_2,
        Gamma_image*cy_2,
        N_image*cx_2,
        N_image*cy_2,
        w0,
        cx_2*gap,
        cy_2*gap,
        Gamma_direct*w1,
        Gamma_image*w1,
        N_image*w1,
        N_image*cx*q,
        cx_2*w0,
        cy_2*w0,
        gap*w1,
        w0*w1,
    ])


@remembered
def _fourier_table(height: Array, radius: Array, chi: Array, xi: Array) -> Array:
    """The coefficient of each entry of `_fourier_basis` (rows) in each mode (columns).

    Operations: 204. Calls: 3.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    height_2 = height**2
    sin_chi = np.sin(chi)
    return matrix([
        [np.pi/2*cos_chi_2*height_2*xi, np.pi/2*cos_chi_2*height_2*xi,
            np.pi/2*cos_chi_2*height_2*xi],
        [np.pi/4*cos_chi_2*height, np.pi/4*cos_chi_2*height, np.pi/4*cos_chi_2*height],
        [-np.pi/8*cos_chi_2, -np.pi/8*cos_chi_2, -np.pi/8*cos_chi_2 + np.pi/2],
        [np.pi/8*1/xi, np.pi/8*1/xi, -np.pi/8*1/xi],
        [np.pi/8*cos_chi_2/xi - np.pi/8*1/xi, np.pi/8*cos_chi_2/xi - np.pi/8*1/xi,
            np.pi/8*cos_chi_2/xi - np.pi/8*1/xi],
        [-np.pi/8*1/xi, -np.pi/8*1/xi, np.pi/8*1/xi],
        [-np.pi/8*cos_chi_2/xi + np.pi/8*1/xi, -np.pi/8*cos_chi_2/xi + np.pi/8*1/xi,
            -np.pi/8*cos_chi_2/xi + np.pi/8*1/xi],
        [np.pi/4*height, np.pi/4*height, -np.pi/4*height],
        [np.pi/4*cos_chi_2*height - np.pi/4*height, np.pi/4*cos_chi_2*height - np.pi/4*height,
            np.pi/4*cos_chi_2*height - np.pi/4*height],
        [-np.pi/4*cos_chi_2*height_2, -np.pi/4*cos_chi_2*height_2, -np.pi/4*cos_chi_2*height_2],
        [np.pi/8, np.pi/8, -np.pi/8],
        [np.pi/8*cos_chi_2 - np.pi/8, np.pi/8*cos_chi_2 - np.pi/8, np.pi/8*cos_chi_2 - np.pi/8],
        [-1j*np.pi/4*sin_chi/xi, 1j*np.pi/4*sin_chi/xi, 0],
        [1j*np.pi/4*sin_chi/xi, -1j*np.pi/4*sin_chi/xi, 0],
        [-1j*np.pi/2*height*sin_chi, 1j*np.pi/2*height*sin_chi, 0],
        [0, 0, np.pi/2*cos_chi*height_2],
        [np.pi/4*height_2, np.pi/4*height_2, -np.pi/4*height_2],
        [np.pi/4*cos_chi_2*height_2 - np.pi/4*height_2, np.pi/4*cos_chi_2*height_2
            - np.pi/4*height_2, np.pi/4*cos_chi_2*height_2 - np.pi/4*height_2],
        [-1j*np.pi/4*sin_chi, 1j*np.pi/4*sin_chi, 0],
        [-1j*np.pi/2*height_2*sin_chi, 1j*np.pi/2*height_2*sin_chi, 0],
    ])
