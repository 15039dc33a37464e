# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The fluid Layer, mode by mode."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise, shaped

PARAMETERS = ('depth', 'viscosity_ratio')
HAS_CEILING = True
NO_SLIP_FLOOR = True
ISOTROPIC = True
DECAY = 2


@pointwise(3)
def short_amplitudes(q: Array, depth: Array, viscosity_ratio: Array) -> Array:
    """The matrix C for which ĝ less Blake's is U(z)·C·U(z0)ᵀ, with U the `short_modes`.

    Operations: 153. Calls: 2.
    """
    q_2 = q**2
    w0 = depth*q
    decay = np.exp(-w0)
    decay_2 = decay**2
    depth_2 = depth**2
    w1 = decay_2*viscosity_ratio
    w2 = 2*w0*w1
    w3 = decay_2 + w2
    w4 = 2*q_2
    w5 = depth_2*w1
    w6 = w4*w5
    decay_4 = decay_2**2
    w7 = decay_4*viscosity_ratio
    w8 = decay_2*w0
    w9 = 2*w8
    w10 = decay_4 + w6 - w7 + w9
    q_3 = q*q_2
    q_5 = q_2*q_3
    w11 = 4*q_3
    w12 = decay_2*depth
    w13 = 16*w12
    w14 = 8*w1
    w15 = 16*w5
    w16 = 1/(decay_4*w11 + q_2**2*w13 + q_3*w14 + q_5*w15 - viscosity_ratio*w11 - w11*w7 - w11)
    w17 = 2*q
    w18 = viscosity_ratio*w17
    w19 = 8*q_2
    w20 = 4*q
    w21 = (q*w5 + w12)/(decay_4*w17 + 8*q_3*w5 + w1*w20 + w12*w19 - w17*w7 - w17 - w18)
    del q_5, w11, w12
    decay_3 = decay*decay_2
    w22 = decay*viscosity_ratio
    w23 = decay_3*viscosity_ratio
    w24 = decay*w0
    w25 = decay - decay_3*w0 + w0*w22 + w0*w23
    w26 = w16*(decay_3 + w22 - w23 + w24 + w25)
    w27 = 1/(decay_4*w20 + q*w14 + q_2*w13 + q_3*w15 - viscosity_ratio*w20 - w20*w7 - w20)
    del w0, q_3, w13, w14, w15, w20
    w28 = decay*depth
    w29 = decay_3*depth + depth*w22 - depth*w23
    w30 = w27*(-w28 + w29)
    w31 = -decay_2 + w1
    w32 = w27*(w28 + w29)
    w33 = w27*(-decay_3 - w22 + w23 - w24 + w25)
    del w28, w29, decay_3, w23, w24, w25
    w34 = 1/(2*decay_2*q*viscosity_ratio - decay_2*w17 - w17 - w18)
    w35 = w34*(decay - w22)
    del w17, w18, decay, w22
    w36 = decay_2*depth_2
    w37 = 1 - w9
    w38 = (-w36 + w5)/(2*decay_4 - 2*viscosity_ratio + 4*w1 + w19*w5 - 2*w7 + 8*w8 - 2)
    del w9, w5, decay_4, w7, w8, w19
    return matrix([
        [w16*(w1 + w10 + w3), w21, 0, w26, w30, 0],
        [w21, w27*(w10 - w2 + w31), 0, w32, w33, 0],
        [0, 0, w31*w34, 0, 0, w35],
        [w26, w32, 0, w16*(viscosity_ratio - w1 + w3 + w36*w4 + w37 - w6), w38, 0],
        [w30, w33, 0, w38, w27*(2*decay_2*depth_2*q_2 + viscosity_ratio - w2 - w31 - w37 - w6), 0],
        [0, 0, w35, 0, 0, w34*(viscosity_ratio - 1)],
    ])


@pointwise(3)
def long_amplitudes(q: Array, depth: Array, viscosity_ratio: Array) -> Array:
    """The matrix C for which ĝ less Blake's is U(z)·C·U(z0)ᵀ, with U the `long_modes`.

    Operations: 166. Calls: 5.
    """
    q_2 = q**2
    depth_2 = depth**2
    w0 = depth_2*q_2
    cubic1 = (
        depth_2*np.polyval((1/102181884343418880000, 1/243290200817664000, 1/711374856192000,
        1/2615348736000, 1/12454041600, 1/79833600, 1/725760, 1/10080, 1/240, 1/12, 1/2), w0)
    )
    cubic1_2 = cubic1**2
    q_4 = q_2**2
    q_3 = q*q_2
    cubic2 = (
        depth*np.polyval((1/4644631106519040000, 1/12164510040883200, 1/39520825344000,
        1/163459296000, 1/889574400, 1/6652800, 1/72576, 1/1260, 1/40, 1/3, 1), w0)
    )
    cubic2_2 = cubic2**2
    depth_3 = depth*depth_2
    cubic0 = (
        depth_3*np.polyval((1/2350183339898634240000, 1/5109094217170944000,
        1/13516122267648000, 1/44460928512000, 1/186810624000, 1/1037836800, 1/7983360, 1/90720,
        1/1680, 1/60, 1/6), w0)
    )
    cubic0_2 = cubic0**2
    cubic3 = (
        np.polyval((1/221172909834240000, 1/640237370572800, 1/2324754432000, 1/10897286400,
        1/68428800, 1/604800, 1/8064, 1/180, 1/8, 1, 1), w0)
    )
    del depth_2, depth_3, w0
    w1 = cubic0*cubic3
    w2 = cubic1*cubic2
    w3 = q*viscosity_ratio
    w4 = 2*w3
    w5 = cubic2*w3
    w6 = 2*cubic0
    w7 = 1/(-cubic1_2*w4 + w1 - w2 + w5*w6)
    w8 = cubic1_2*q_4
    w9 = 2*q_3
    w10 = cubic1*q_2
    w11 = 4*viscosity_ratio
    q_5 = q_2*q_3
    w12 = 2*q_5*viscosity_ratio
    w13 = cubic0*q_4
    w14 = viscosity_ratio*w13
    w15 = q_3*viscosity_ratio
    w16 = cubic2*cubic3
    w17 = cubic3*q
    w18 = viscosity_ratio*w17
    w19 = 2*cubic1*w18
    w20 = cubic0*w15
    w21 = -3*cubic1*cubic2*q_2 + cubic1*w13 + 2*cubic2*w20 + q_2*w1 + w16
    w22 = cubic2*q_2
    w23 = 2*q
    w24 = viscosity_ratio*w22
    w25 = cubic1*q_3
    return matrix([
        [w7*(cubic0*cubic1*w12 + 4*cubic2*w14 + cubic3**2 - 2*cubic3*w10 + w1*w9 - w11*w8
            - 4*w15*w2 + w16*w4 - w2*w9 + w8),
            w7*(2*cubic1_2*q_3*viscosity_ratio - cubic2_2*w4 + w19 - w21), 0, 0, 0, 0],
        [w7*(-cubic0_2*w12 + 6*cubic1_2*q_3*viscosity_ratio - w19 - w21),
            w7*(4*cubic0*w24 + cubic0_2*q_4 - cubic1_2*q_2*w11 + cubic2_2 + w1*w23 - w1*w4 - w2*w23
            + w2*w4 - w22*w6), 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, (-viscosity_ratio*w25 - w13 + w14 - w17 + w18 + w22 - w24 + w25)/(-cubic3
            + w10 + w20 - w5), 0],
        [0, 0, 0, 0, 0, 0],
    ])


@pointwise(4)
def open_ends(
    z0: Array,
    radius: Array,
    depth: Array,
    viscosity_ratio: Array,
) -> tuple[Array, Array, Array]:
    """The speed at the top, the flux and the pressure gradient, with open ends.

    A sphere at height z0 on each unit of area drives them, with a unit level force.

    Operations: 7. Calls: 3.
    """
    return (
        shaped(z0, radius, depth, viscosity_ratio),
        shaped(depth*z0 - radius**2/6 - z0**2/2, viscosity_ratio),
        shaped(0, z0, radius, depth, viscosity_ratio),
    )


@pointwise(4)
def closed_ends(
    z0: Array,
    radius: Array,
    depth: Array,
    viscosity_ratio: Array,
) -> tuple[Array, Array, Array]:
    """The speed at the top, the flux and the pressure gradient, with closed ends.

    A sphere at height z0 on each unit of area drives them, with a unit level force.

    Operations: 15. Calls: 3.
    """
    depth_2 = depth**2
    depth_3 = depth*depth_2
    w0 = depth*z0
    w1 = radius**2 + 3*z0**2
    return (
        shaped((-2*w0 + w1)/(4*depth), viscosity_ratio),
        shaped(0, z0, radius, depth, viscosity_ratio),
        shaped(-(-6*w0 + w1)/(2*depth_3), viscosity_ratio),
    )


@pointwise(2)
def far_length(depth: Array, viscosity_ratio: Array) -> Array:
    """The longest length in ĝ, which is smooth for wavenumbers below one over it.

    Operations: 3. Calls: 2.
    """
    w0 = depth*viscosity_ratio
    return 2*np.maximum(np.maximum(depth, w0), w0/2)
