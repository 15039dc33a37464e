# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""What all fluids share that are solved mode by mode."""

import numpy as np
from scipy.special import j0, j1

from ciliasym.generated._support import Array, matrix, patched, pointwise, shaped


@pointwise(3)
def floor_modes(q: Array, z: Array, radius: Array) -> Array:
    """The three modes that die away from the floor, as columns.

    Each is averaged over a sphere at height z.

    Operations: 17. Calls: 2.
    """
    q_2 = q**2
    w0 = q*z
    w1 = -w0
    w2 = np.exp(w1)
    w3 = radius**2/3
    w4 = q*w3 - z
    w5 = q_2*w3
    w6 = q*w2
    return matrix([
        [q_2*w2*w4, w2*(w1 + w5 + 1), 0],
        [0, 0, w2],
        [w6*(w0 - w5 + 1), -w4*w6, 0],
    ])


@pointwise(4)
def short_modes(q: Array, z: Array, radius: Array, depth: Array) -> Array:
    """The six exponential modes, for q·depth ≥ 1, as columns.

    Each is averaged over a sphere at height z.

    Operations: 32. Calls: 3.
    """
    q_2 = q**2
    w0 = q*z
    w1 = -w0
    w2 = np.exp(w1)
    w3 = -z
    w4 = radius**2/3
    w5 = q*w4
    w6 = w3 + w5
    w7 = q_2*w4
    w8 = w7 + 1
    w9 = np.exp(-q*(depth + w3))
    w10 = w9*(-depth + w5 + z)
    del w4, w3, w5
    w11 = depth*q
    w12 = 1 - w7
    w13 = q*w2
    return matrix([
        [q_2*w2*w6, w2*(w1 + w8), 0, q_2*w10, w9*(w0 - w11 + w8), 0],
        [0, 0, w2, 0, 0, w9],
        [w13*(w0 + w12), -w13*w6, 0, q*w9*(-w1 - w11 - w12), q*w10, 0],
    ])


@pointwise(3)
def long_modes(q: Array, z: Array, radius: Array) -> Array:
    """The six modes that are power series, for q·z ≤ 1, as columns.

    Each is averaged over a sphere at height z.

    Operations: 93. Calls: 5.
    """
    q_2 = q**2
    q_4 = q_2**2
    q_3 = q*q_2
    q_5 = q_2*q_3
    w0 = radius**2/6
    z_2 = z**2
    w1 = q_2*z_2
    cubic3 = (
        np.polyval((1/221172909834240000, 1/640237370572800, 1/2324754432000, 1/10897286400,
        1/68428800, 1/604800, 1/8064, 1/180, 1/8, 1, 1), w1)
    )
    w2 = cubic3*w0
    w3 = q_2*w0
    w4 = 1 - w3
    cubic1 = (
        z_2*np.polyval((1/102181884343418880000, 1/243290200817664000, 1/711374856192000,
        1/2615348736000, 1/12454041600, 1/79833600, 1/725760, 1/10080, 1/240, 1/12, 1/2), w1)
    )
    w5 = cubic1*w4
    z_3 = z*z_2
    cubic0 = (
        z_3*np.polyval((1/2350183339898634240000, 1/5109094217170944000, 1/13516122267648000,
        1/44460928512000, 1/186810624000, 1/1037836800, 1/7983360, 1/90720, 1/1680, 1/60, 1/6),
        w1)
    )
    del q_3, z_2, z_3
    w6 = cubic0*q_4
    w7 = w3 + 1
    w8 = cubic1*w0
    cubic2 = (
        z*np.polyval((1/4644631106519040000, 1/12164510040883200, 1/39520825344000,
        1/163459296000, 1/889574400, 1/6652800, 1/72576, 1/1260, 1/40, 1/3, 1), w1)
    )
    return matrix([
        [w2 + w5, cubic2*w7 - w0*w6, cubic3*w7 - q_4*w8, cubic2*q_2*(w3 + 2) - w6*w7, 0, 0],
        [0, 0, 0, 0, -cubic0*q_2 + cubic2, -cubic1*q_2 + cubic3],
        [cubic0*q*w4 + cubic2*q*w0, q*w2 + q*w5, -cubic0*q_5*w0 + cubic2*q*w7, cubic3*q*w7
            - q_5*w8, 0, 0],
    ])


@pointwise(7)
def in_plane(
    qx: Array,
    qy: Array,
    gxx: Array,
    gxz: Array,
    gyy: Array,
    gzx: Array,
    gzz: Array,
) -> Array:
    """Ĝ(qx, qy), complex (..., 3, 3), from the entries of ĝ at |q|.

    Operations: 18. Calls: 3.
    """
    w0 = gxx - gyy
    q = np.hypot(qx, qy)
    w1 = 1/np.where(q == 0, 1.0, q)
    cx = qx*w1
    cy = qy*w1
    w2 = cx*cy*w0
    w3 = 1j*gxz
    w4 = 1j*gzx
    return matrix([
        [cx**2*w0 + gyy, w2, cx*w3],
        [w2, cy**2*w0 + gyy, cy*w3],
        [-cx*w4, -cy*w4, gzz],
    ])


@pointwise(2)
def turning(cx: Array, cy: Array) -> Array:
    """Takes a mode to its velocity, for q along (cx, cy).

    Operations: 2. Calls: 1.
    """
    w0 = 1j*cx
    w1 = 1j*cy
    return matrix([
        [w0, -w1, 0],
        [w1, w0, 0],
        [0, 0, 1],
    ])


def _bessel_series(t: Array) -> tuple[Array, Array]:
    """J_1(t)/t and J_2(t)/t², for t < 1.

    Operations: 21. Calls: 2.
    """
    t_2 = t**2
    return (
        np.polyval((-1/690392370511872000, 1/1917756584755200, -1/6658877030400, 1/29727129600,
            -1/176947200, 1/1474560, -1/18432, 1/384, -1/16, 1/2), t_2),
        np.polyval((-1/15188632151261184000, 1/38355131695104000, -1/119859786547200,
            1/475634073600, -1/2477260800, 1/17694720, -1/184320, 1/3072, -1/96, 1/8), t_2),
    )


def _bessel_closed(t: Array) -> tuple[Array, Array]:
    """J_1(t)/t and J_2(t)/t², for t ≥ 1.

    Operations: 7. Calls: 2.
    """
    w0 = 1/t
    w1 = j1(t)
    return (
        w0*w1,
        (2*w0*w1 - j0(t))/t**2,
    )


@pointwise(2)
def hankel_weights(q: Array, rho: Array) -> Array:
    """What each entry of ĝ (columns, row by row) adds to each scalar of `tensor` (rows).

    The scalars at the distance rho along the floor are the integrals of that over q.

    Operations: 17. Calls: 5.
    """
    w0 = 1/(2*np.pi)*q
    power = q*rho
    bessel1, bessel2 = (
        patched(_bessel_closed(np.maximum(1, power)), power < 1, _bessel_series, power)
    )
    w1 = bessel1*w0
    bessel0 = j0(power)
    w2 = bessel0*w0
    del power, w0, bessel0
    q_2 = q**2
    q_3 = q*q_2
    w3 = 1/(2*np.pi)*bessel2*q_3
    w4 = 1/(2*np.pi)*bessel1*q_2
    del bessel2, q_3, bessel1, q_2
    return matrix([
        [w1, 0, 0, 0, -w1 + w2, 0, 0, 0, 0],
        [-w3, 0, 0, 0, w3, 0, 0, 0, 0],
        [0, 0, -w4, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, w4, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, w2],
    ])


@pointwise(7)
def tensor(
    x: Array,
    y: Array,
    level: Array,
    radial: Array,
    from_vertical: Array,
    to_vertical: Array,
    vertical: Array,
) -> Array:
    """G, (..., 3, 3), from its five scalars.

    Operations: 12. Calls: 1.
    """
    w0 = radial*x*y
    return matrix([
        [level + radial*x**2, w0, from_vertical*x],
        [w0, level + radial*y**2, from_vertical*y],
        [to_vertical*x, to_vertical*y, vertical],
    ])


def tensor_scalar(
    x: float,
    y: float,
    level: float,
    radial: float,
    from_vertical: float,
    to_vertical: float,
    vertical: float,
) -> tuple[float, float, float, float, float, float, float, float, float]:
    """`tensor` for single numbers, in plain arithmetic that numba can compile.

    Operations: 12. Calls: 0.
    """
    w0 = radial*x*y
    return (
        level + radial*x**2,
        w0,
        from_vertical*x,
        w0,
        level + radial*y**2,
        from_vertical*y,
        to_vertical*x,
        to_vertical*y,
        vertical,
    )


@pointwise(13)
def coupling(
    x: Array,
    y: Array,
    level: Array,
    radial: Array,
    from_vertical: Array,
    to_vertical: Array,
    vertical: Array,
    tx: Array,
    ty: Array,
    tz: Array,
    sx: Array,
    sy: Array,
    sz: Array,
) -> Array:
    """t·G·s, from the five scalars of G.

    Operations: 20. Calls: 0.
    """
    w0 = sx*x + sy*y
    return (
        level*(sx*tx + sy*ty) + tz*(sz*vertical + to_vertical*w0)
        + (from_vertical*sz + radial*w0)*(tx*x + ty*y)
    )


def coupling_scalar(
    x: float,
    y: float,
    level: float,
    radial: float,
    from_vertical: float,
    to_vertical: float,
    vertical: float,
    tx: float,
    ty: float,
    tz: float,
    sx: float,
    sy: float,
    sz: float,
) -> float:
    """`coupling` for single numbers, in plain arithmetic that numba can compile.

    Operations: 20. Calls: 0.
    """
    w0 = sx*x + sy*y
    return (
        level*(sx*tx + sy*ty) + tz*(sz*vertical + to_vertical*w0)
        + (from_vertical*sz + radial*w0)*(tx*x + ty*y)
    )


@pointwise(2)
def dipole(square: Array, strength: Array) -> tuple[Array, Array]:
    """The first two scalars of the flow whose transform is strength·q̂q̂, at ρ² = square.

    Operations: 7. Calls: 0.
    """
    w0 = 1/np.pi*strength
    inverse = 1/square
    return (
        inverse*w0/2,
        -inverse**2*w0,
    )


def dipole_scalar(square: float, strength: float) -> tuple[float, float]:
    """`dipole` for single numbers, in plain arithmetic that numba can compile.

    Operations: 7. Calls: 0.
    """
    w0 = 1/np.pi*strength
    inverse = 1/square
    return (
        inverse*w0/2,
        -inverse**2*w0,
    )


@pointwise(13)
def kernels(
    gxx: Array,
    gxz: Array,
    gyy: Array,
    gzx: Array,
    gzz: Array,
    pc: Array,
    pb: Array,
    chi: Array,
    A2: Array,
    B2: Array,
    C2: Array,
    D2: Array,
    height: Array,
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """(g0, g1, g2, g3, M, S) of these entries of ĝ, taken at the orbits' height.

    The wavevector is along the unit vector pc·c + pb·b.

    Operations: 72. Calls: 8.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    pb_2 = pb**2
    pc_2 = pc**2
    w0 = 1/height
    w1 = gyy*w0
    w2 = 8*w1
    w3 = cos_chi_2*w2
    w4 = 8*w0
    w5 = cos_chi_2*gzz
    w6 = gxx*w4
    w7 = pb_2*w6
    g0 = -cos_chi_2*w7 - pb_2*w2 + pb_2*w3 - pc_2*w2 + pc_2*w6 + 16*w1 - w3 + w4*w5 + w7
    del w2, w3, w4, w7
    w8 = 4*w1
    w9 = cos_chi_2*w8
    w10 = 4*w0
    w11 = gxx*w10
    w12 = pb_2*w11
    g1 = cos_chi_2*w12 + pb_2*w8 - pb_2*w9 + pc_2*w11 - pc_2*w8 - w10*w5 - w12 + w9
    del w1, cos_chi_2, pb_2, pc_2, w5, w8, w9, w10, w11, w12
    sin_chi = np.sin(chi)
    g2 = 8*gyy*pb*pc*sin_chi*w0 - pb*pc*sin_chi*w6
    g3 = 16*cos_chi*gxz*pc*w0
    del w6, sin_chi, cos_chi, w0
    M = g0 + g1*(A2 - 2*C2) + g2*(B2 - 2*D2)
    S = g1*(2*B2 - D2) + g2*(-2*A2 + C2)
    return (
        shaped(g0, gxz, gzx, A2, B2, C2, D2),
        shaped(g1, gxz, gzx, A2, B2, C2, D2),
        shaped(g2, gxz, gzx, gzz, A2, B2, C2, D2),
        shaped(g3, gxx, gyy, gzx, gzz, pb, A2, B2, C2, D2),
        shaped(M, gxz, gzx),
        shaped(S, gxz, gzx),
    )


@pointwise(5)
def leading_weights(chi: Array, A2: Array, B2: Array, C2: Array, D2: Array) -> Array:
    """The weight in H_1/size of each entry of G, along c, b and z, under `leading`.

    Operations: 46. Calls: 3.
    """
    cos_chi = np.cos(chi)
    cos_chi_2 = cos_chi**2
    w0 = A2/2
    w1 = 1j*B2
    w2 = 1j/2*D2
    w3 = B2/2
    w4 = 1j*A2
    w5 = 1j/2*C2
    w6 = -D2 + w3 + w4 - w5 + 1j
    sin_chi = np.sin(chi)
    w7 = np.pi*sin_chi
    w8 = np.pi*cos_chi
    w9 = D2 - w3 - w4 + w5 + 1j
    del sin_chi, w3, w4, w5
    w10 = C2 - w0 + w1 - w2 + 1
    w11 = -cos_chi*w10*w7
    return matrix([
        [np.pi*(-C2 + w0 - w1 + w2 + 1), -w6*w7, w6*w8],
        [w7*w9, np.pi*(-C2*cos_chi_2 + cos_chi_2*w0 - cos_chi_2*w1 + cos_chi_2*w2 - cos_chi_2
            + w10), w11],
        [-w8*w9, w11, np.pi*cos_chi_2*w10],
    ])


@pointwise(5)
def friction(friction: Array, viscosity: Array, parallel: Array, normal: Array, tz: Array) -> Array:
    """The friction of a bead to whose mobility the boundaries add `parallel` and `normal`.

    Operations: 9. Calls: 0.
    """
    tz_2 = tz**2
    return 1/((normal*tz_2 + parallel*(1 - tz_2))/viscosity + 1/friction)
