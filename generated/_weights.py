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

    Operations: 227. Calls: 91.
    """
    n2 = partners(force, 2)
    n2_2 = n2**2
    nminus2 = partners(force, -2)
    nminus2_2 = nminus2**2
    n0 = partners(force, 0)
    n0_2 = n0**2
    return matrix([
        [(-2*amplitude(force, 1) + 2*amplitude(friction, 1))*amplitude(friction, -1),
            (-2*amplitude(force, 1) + 2*amplitude(friction, 1))*amplitude(friction, 1),
            (-2*amplitude(force, -1) + 2*amplitude(friction, -1))*amplitude(friction, -1),
            (-2*amplitude(force, -1) + 2*amplitude(friction, -1))*amplitude(friction, 1), 0,
            -2*amplitude(force, 1) + 2*amplitude(friction, 1), 0, amplitude(friction, -1),
            amplitude(friction, 1), 0, -2*amplitude(force, -1) + 2*amplitude(friction, -1), 0, 0, 0,
            1, 0, 0],
        [(amplitude(force, -2)/2 + amplitude(friction, -2)/2)*(-3/2*amplitude(force, 2)
            + 3/2*amplitude(friction, 2)), -3/2*amplitude(force, 2) + 3/2*amplitude(friction, 2)
            + np.sum(-(-14*n2 + 7*n2_2 + 6)*amplitude(force, n2)*amplitude(friction, 2
            - n2)/(4*n2*(n2 - 2)) - (-14*n2 + 7*n2_2 + 6)*amplitude(force, 2
            - n2)*amplitude(friction, n2)/(4*n2*(n2 - 2))
            + (-10*n2 + 5*n2_2 + 3)*amplitude(force, n2)*amplitude(force, 2 - n2)/(2*n2*(n2 - 2))
            + (-4*n2 + 2*n2_2 + 3)*amplitude(friction, n2)*amplitude(friction, 2
            - n2)/(2*n2*(n2 - 2))), amplitude(force, -2)/2 + amplitude(friction, -2)/2
            + np.sum(-(nminus2 + 1)**2*amplitude(force, nminus2)*amplitude(force, -nminus2
            - 2)/(2*nminus2*(nminus2 + 2))
            + (nminus2_2 - 2)*amplitude(force, nminus2)*amplitude(friction, -nminus2
            - 2)/(4*nminus2*(nminus2 + 2))
            + (4*nminus2 + nminus2_2 + 2)*amplitude(force, -nminus2 - 2)*amplitude(friction,
            nminus2)/(4*nminus2*(nminus2 + 2))
            + amplitude(friction, nminus2)*amplitude(friction, -nminus2
            - 2)/(2*nminus2*(nminus2 + 2))),
            np.sum(-(2*n0_2 + 1)*amplitude(force, -n0)*amplitude(force, n0)/(2*n0_2)
            + (-n0 + n0_2 + 1)*amplitude(force, n0)*amplitude(friction, -n0)/(2*n0_2)
            + (n0 + n0_2 + 1)*amplitude(force, -n0)*amplitude(friction, n0)/(2*n0_2)
            - amplitude(friction, -n0)*amplitude(friction, n0)/(2*n0_2))
            + np.sum((2*n0 - 1)*(2*n0 + 1)*amplitude(force, -n0)*amplitude(force, n0)/(2*n0_2)
            + (2*n0_2 - 1)*amplitude(friction, -n0)*amplitude(friction, n0)/(2*n0_2)
            - (3*n0_2 - 1)*amplitude(force, -n0)*amplitude(friction, n0)/(2*n0_2)
            - (3*n0_2 - 1)*amplitude(force, n0)*amplitude(friction, -n0)/(2*n0_2)) + 1,
            -5/3*amplitude(force, 3) + 5/3*amplitude(friction, 3), 0, 0, 0, -amplitude(force, 1)
            + amplitude(friction, 1), amplitude(force, -3)/3 + 2/3*amplitude(friction, -3),
            amplitude(force, -1), -amplitude(force, 1) + 2*amplitude(friction, 1), 0,
            -3*amplitude(force, -1) + 3*amplitude(friction, -1), 0, 1, 0],
        [(2/3*amplitude(force, -3) + amplitude(friction, -3)/3)*(-4/3*amplitude(force, 3)
            + 4/3*amplitude(friction, 3)),
            (2*amplitude(force, -1) - amplitude(friction, -1))*(-4/3*amplitude(force, 3)
            + 4/3*amplitude(friction, 3)), 0, 0, 0, 0, -4/3*amplitude(force, 3)
            + 4/3*amplitude(friction, 3), 0, 0, 0, 0, 0, 2/3*amplitude(force, -3)
            + amplitude(friction, -3)/3, 2*amplitude(force, -1) - amplitude(friction, -1), 0, 0, 1],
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
    del w1, w2, w3
    w5 = -w0
    w6 = amplitude(friction, w5)
    w7 = m/w5
    w8 = w6*w7 + w6 - w7*amplitude(force, w5)
    del w0, w5, w6, w7
    w9 = m - 1
    w10 = -w9
    w11 = amplitude(friction, w10)
    w12 = m/w10
    w13 = w11*w12 + w11 - w12*amplitude(force, w10)
    del w10, w11, w12
    w14 = amplitude(force, w9)
    w15 = amplitude(friction, w9)
    w16 = m/w9
    w17 = w14*w16 - 2*w14 - w15*w16 + 2*w15
    del w9, w14, w15, w16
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
