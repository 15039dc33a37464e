# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""How the harmonics of a beat weigh the modes, in any fluid."""

import numpy as np

from ciliasym.generated._support import (
    Array,
    amplitude,
    matrix,
    orders_from,
    partners,
    remembered,
    vector,
)


@remembered
def _leading_weights(force: Array, friction: Array) -> Array:
    """The weight of each mode of t·G·t in H_0 to H_1.

    Columns are the modes (power of the radius, ν, μ): (0, -1, 1), (0, 1, -1), (0, 1, 1).

    Operations: 8. Calls: 5.
    """
    return matrix([
        [0, 0, 0],
        [-3/2*amplitude(force, 2) + 3/2*amplitude(friction, 2), amplitude(force, -2)/2
            + amplitude(friction, -2)/2, 1],
    ])


@remembered
def _low_weights(force: Array, friction: Array) -> Array:
    """The weight of each mode of t·G·t in H_0 to H_2.

    Columns are the modes (power of the radius, ν, μ): (0, -1, -1), (0, -1, 1), (0, 1, -1), (0,
    1, 1), (1, -2, 1), (1, -1, 0), (1, -1, 2), (1, 0, -1), (1, 0, 1), (1, 1, -2), (1, 1, 0), (1,
    1, 2), (1, 2, -1), (1, 2, 1), (2, 0, 0), (2, 1, 1), (2, 2, 2).

    Operations: 156. Calls: 32.
    """
    n2 = partners(force, 2)
    n2_2 = n2**2
    nminus2 = partners(force, -2)
    nminus2_2 = nminus2**2
    w0 = amplitude(friction, -1)
    w1 = amplitude(force, 1)
    w2 = amplitude(friction, 1)
    w3 = -2*w2
    w4 = -2*w1 - w3
    w5 = amplitude(force, -1)
    w6 = 2*w5
    w7 = 2*w0 - w6
    w8 = amplitude(force, -2)/2 + amplitude(friction, -2)/2
    w9 = 3/2*amplitude(force, 2)
    w10 = amplitude(friction, 2)
    w11 = amplitude(force, n2)
    w12 = n2 - 2
    w13 = -w12
    w14 = amplitude(friction, w13)
    w15 = 1/n2
    w16 = 1/w12
    w17 = w15*w16*(-14*n2 + 7*n2_2 + 6)/4
    w18 = amplitude(force, w13)
    w19 = amplitude(friction, n2)
    w20 = amplitude(friction, nminus2)
    w21 = nminus2 + 2
    w22 = -w21
    w23 = amplitude(friction, w22)
    w24 = 1/nminus2
    w25 = 1/w21
    w26 = w24*w25/2
    w27 = amplitude(force, nminus2)
    w28 = w24*w25/4
    w29 = amplitude(force, w22)
    n0 = partners(force, 0)
    w30 = -n0
    w31 = amplitude(friction, w30)
    w32 = amplitude(friction, n0)
    n0_2 = n0**2
    w33 = 1/n0_2
    w34 = w33/2
    w35 = w32*w34
    w36 = w31*w35
    w37 = n0_2 + 1
    w38 = amplitude(force, w30)
    w39 = 2*n0_2
    w40 = amplitude(force, n0)
    w41 = w34*w40
    w42 = w38*w41
    w43 = 3*n0_2 - 1
    w44 = 2*n0
    w45 = amplitude(force, 3)
    w46 = amplitude(friction, 3)
    w47 = amplitude(force, -3)
    w48 = amplitude(friction, -3)
    w49 = 2/3*w47 + w48/3
    w50 = -4/3*w45 + 4/3*w46
    w51 = -w0 + w6
    return matrix([
        [w0*w4, w2*w4, w0*w7, w2*w7, 0, w4, 0, w0, w2, 0, w7, 0, 0, 0, 1, 0, 0],
        [w8*(3/2*w10 - w9), 3/2*w10 - w9
            + np.sum(-w11*w14*w17 + w11*w15*w16*w18*(-10*n2 + 5*n2_2 + 3)/2
            + w14*w15*w16*w19*(-4*n2 + 2*n2_2 + 3)/2 - w17*w18*w19), w8
            + np.sum(w20*w23*w26 + w20*w28*w29*(4*nminus2 + nminus2_2 + 2)
            + w23*w27*w28*(nminus2_2 - 2) - w26*w27*w29*(nminus2 + 1)**2),
            np.sum(-w31*w41*w43 - w35*w38*w43 + w36*(w39 - 1) + w42*(w44 - 1)*(w44 + 1))
            + np.sum(w31*w33*w40*(w30 + w37)/2 + w32*w33*w38*(n0 + w37)/2 - w36 - w42*(w39 + 1))
            + 1, -5/3*w45 + 5/3*w46, 0, 0, 0, -w1 + w2, w47/3 + 2/3*w48, w5, -w1 - w3, 0, 3*w0
            - 3*w5, 0, 1, 0],
        [w49*w50, w50*w51, 0, 0, 0, 0, w50, 0, 0, 0, 0, 0, w49, w51, 0, 0, 1],
    ])


def _high_weights(m: Array, force: Array, friction: Array) -> Array:
    """Those in H_m, m ≥ 3.

    Operations: 32. Calls: 9.
    """
    w0 = m + 1
    w1 = amplitude(force, w0)
    w2 = amplitude(friction, w0)
    w3 = m/w0
    w4 = w1*w3 - 2*w1 - w2*w3 + 2*w2
    w5 = -w0
    w6 = amplitude(friction, w5)
    w7 = m/w5
    w8 = w6*w7 + w6 - w7*amplitude(force, w5)
    w9 = m - 1
    w10 = -w9
    w11 = amplitude(friction, w10)
    w12 = m/w10
    w13 = w11*w12 + w11 - w12*amplitude(force, w10)
    w14 = amplitude(force, w9)
    w15 = amplitude(friction, w9)
    w16 = m/w9
    w17 = w14*w16 - 2*w14 - w15*w16 + 2*w15
    return vector([
        w4*w8,
        w13*w4,
        w17*w8,
        w13*w17,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
    ])


@remembered
def _quadratic_weights(force: Array, friction: Array) -> Array:
    """The weight of each mode in every H_m.

    Operations: 0. Calls: 4.
    """
    return (
        np.vstack((_low_weights(force, friction),
        _high_weights(orders_from(force, 3), force, friction)))
    )
