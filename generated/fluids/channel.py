# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The fluid Channel, mode by mode."""

import numpy as np

from ciliasym.generated._support import Array, matrix, pointwise, shaped

PARAMETERS = ('depth',)
HAS_CEILING = True
NO_SLIP_FLOOR = True
ISOTROPIC = True
DECAY = 2


@pointwise(2)
def short_amplitudes(q: Array, depth: Array) -> Array:
    """The matrix C for which ĝ less Blake's is U(z)·C·U(z0)ᵀ, with U the `short_modes`.

    Operations: 70. Calls: 2.
    """
    w0 = depth*q
    decay = np.exp(-w0)
    decay_2 = decay**2
    decay_4 = decay_2**2
    q_2 = q**2
    depth_2 = depth**2
    w1 = decay_2*depth_2
    w2 = 2*q_2*w1
    w3 = 2*decay_2*w0
    w4 = decay_2 + w2 + w3
    q_3 = q*q_2
    q_5 = q_2*q_3
    w5 = 4*q_3
    w6 = 8*decay_2
    w7 = 16*w1
    w8 = 1/(-decay_4*w5 + q_3*w6 + q_5*w7 - w5)
    w9 = w1/(4*decay_2 - 2*decay_4 + depth_2*q_2*w6 - 2)
    del q_5, w5, q_2, depth_2, w1
    decay_3 = decay*decay_2
    w10 = decay*w0 + decay_3*w0
    w11 = w8*(decay - decay_3 + w10)
    w12 = 4*q
    w13 = 1/(-decay_4*w12 + q*w6 + q_3*w7 - w12)
    del w0, q_3, w6, w7, w12
    w14 = w13*(decay*depth - decay_3*depth)
    w15 = -decay_2 - w2 + w3
    w16 = w13*(-decay + decay_3 + w10)
    del w2, w3, decay_3, w10
    w17 = 2*q
    w18 = 1/(decay_2*w17 - w17)
    w19 = -decay*w18
    return matrix([
        [w8*(-decay_4 + w4), w9, 0, w11, w14, 0],
        [w9, w13*(-decay_4 - w15), 0, w14, w16, 0],
        [0, 0, decay_2*w18, 0, 0, w19],
        [w11, w14, 0, w8*(w15 + 1), w9, 0],
        [w14, w16, 0, w9, w13*(1 - w4), 0],
        [0, 0, w19, 0, 0, w18],
    ])


@pointwise(2)
def long_amplitudes(q: Array, depth: Array) -> Array:
    """The matrix C for which ĝ less Blake's is U(z)·C·U(z0)ᵀ, with U the `long_modes`.

    Operations: 101. Calls: 5.
    """
    q_2 = q**2
    depth_2 = depth**2
    w0 = depth_2*q_2
    cubic1 = (
        depth_2*np.polyval((1/102181884343418880000, 1/243290200817664000, 1/711374856192000,
        1/2615348736000, 1/12454041600, 1/79833600, 1/725760, 1/10080, 1/240, 1/12, 1/2), w0)
    )
    cubic1_2 = cubic1**2
    q_3 = q*q_2
    q_4 = q_2**2
    depth_3 = depth*depth_2
    cubic0 = (
        depth_3*np.polyval((1/2350183339898634240000, 1/5109094217170944000,
        1/13516122267648000, 1/44460928512000, 1/186810624000, 1/1037836800, 1/7983360, 1/90720,
        1/1680, 1/60, 1/6), w0)
    )
    cubic2 = (
        depth*np.polyval((1/4644631106519040000, 1/12164510040883200, 1/39520825344000,
        1/163459296000, 1/889574400, 1/6652800, 1/72576, 1/1260, 1/40, 1/3, 1), w0)
    )
    w1 = cubic0*cubic2
    w2 = 1/(-cubic1_2 + w1)
    w3 = 2*cubic1_2
    w4 = 2*w1
    w5 = cubic1*cubic2
    cubic3 = (
        np.polyval((1/221172909834240000, 1/640237370572800, 1/2324754432000, 1/10897286400,
        1/68428800, 1/604800, 1/8064, 1/180, 1/8, 1, 1), w0)
    )
    del depth_2, depth_3, w0
    w6 = cubic1*cubic3
    w7 = q_2*w1
    return matrix([
        [w2*(cubic0*cubic1*q_4 + cubic2*cubic3 - 2*q_2*w5 - q_3*w3 + q_3*w4),
            w2*(cubic1_2*q_2 - cubic2**2 + w6 - w7), 0, 0, 0, 0],
        [w2*(-cubic0**2*q_4 + 3*cubic1_2*q_2 - w6 - w7), w2*(-cubic0*cubic3 - q*w3 + q*w4 + w5),
            0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, (cubic0*q_3 - cubic1*q_2 - cubic2*q + cubic3)/(cubic0*q_2 - cubic2), 0],
        [0, 0, 0, 0, 0, 0],
    ])


@pointwise(3)
def open_ends(z0: Array, radius: Array, depth: Array) -> tuple[Array, Array, Array]:
    """The speed at the top, the flux and the pressure gradient, with open ends.

    A sphere at height z0 on each unit of area drives them, with a unit level force.

    Operations: 8. Calls: 2.
    """
    return (
        shaped(0, z0, radius, depth),
        depth*z0/2 - radius**2/6 - z0**2/2,
        shaped(0, z0, radius, depth),
    )


@pointwise(3)
def closed_ends(z0: Array, radius: Array, depth: Array) -> tuple[Array, Array, Array]:
    """The speed at the top, the flux and the pressure gradient, with closed ends.

    A sphere at height z0 on each unit of area drives them, with a unit level force.

    Operations: 11. Calls: 2.
    """
    depth_2 = depth**2
    depth_3 = depth*depth_2
    return (
        shaped(0, z0, radius, depth),
        shaped(0, z0, radius, depth),
        -2*(-3*depth*z0 + radius**2 + 3*z0**2)/depth_3,
    )


@pointwise(1)
def conductance(depth: Array) -> Array:
    """The flux that a unit fall of pressure drives.

    Operations: 3. Calls: 0.
    """
    depth_2 = depth**2
    depth_3 = depth*depth_2
    return depth_3/12


@pointwise(1)
def far_length(depth: Array) -> Array:
    """The longest length in ĝ, which is smooth for wavenumbers below one over it.

    Operations: 1. Calls: 0.
    """
    return 2*depth
