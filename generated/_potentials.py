# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The smoothed potential erf(ξR)/R: its derivatives and its in-plane transform."""

import numpy as np
from scipy.special import erf, erfc, erfcx, exprel

from ciliasym.generated._support import Array, patched


def _boys3_closed(t: Array) -> tuple[Array, Array, Array]:
    """The Boys functions F_0(t) to F_2(t), upwards from erf.

    Operations: 10. Calls: 4.
    """
    w0 = np.sqrt(t)
    F0 = np.sqrt(np.pi)/2*erf(w0)/w0
    decay = np.exp(-t)
    w1 = -decay
    w2 = 1/(2*t)
    F1 = w2*(F0 + w1)
    F2 = w2*(3*F1 + w1)
    del w0, decay, w1, w2
    return (
        F0,
        F1,
        F2,
    )


def _boys3_series(t: Array) -> tuple[Array, Array, Array]:
    """The Boys functions F_0(t) to F_2(t) for t < 1, downwards from a Taylor series.

    Operations: 26. Calls: 2.
    """
    F2 = (
        np.polyval((1/262497321934848000, -1/13871809695744000, 1/774143225856000,
        -1/45768602880000, 1/2876883609600, -1/193037644800, 1/13891046400, -1/1077753600,
        1/90720000, -1/8346240, 1/846720, -1/95760, 1/12240, -1/1800, 1/312, -1/66, 1/18, -1/7,
        1/5), t)
    )
    w0 = 2*t
    decay = np.exp(-t)
    F1 = F2*w0/3 + decay/3
    F0 = F1*w0 + decay
    return (
        F0,
        F1,
        F2,
    )


def _radial3(square: Array, xi: Array) -> tuple[Array, Array, Array]:
    """b_1 to b_3 at R² = square, where b_(n+1) = (R⁻¹ d/dR)ⁿ erf(ξR)/R.

    Operations: 13. Calls: 6.
    """
    xi_2 = xi**2
    xi_3 = xi*xi_2
    xi_5 = xi_2*xi_3
    t = square*xi_2
    F0, F1, F2 = patched(_boys3_closed(np.maximum(1, t)), t < 1, _boys3_series, t)
    return (
        2/np.sqrt(np.pi)*F0*xi,
        -4/np.sqrt(np.pi)*F1*xi_3,
        8/np.sqrt(np.pi)*F2*xi_5,
    )


def _boys5_closed(t: Array) -> tuple[Array, Array, Array, Array, Array]:
    """The Boys functions F_0(t) to F_4(t), upwards from erf.

    Operations: 16. Calls: 4.
    """
    w0 = np.sqrt(t)
    F0 = np.sqrt(np.pi)/2*erf(w0)/w0
    decay = np.exp(-t)
    w1 = -decay
    w2 = 1/(2*t)
    F1 = w2*(F0 + w1)
    F2 = w2*(3*F1 + w1)
    F3 = w2*(5*F2 + w1)
    F4 = w2*(7*F3 + w1)
    del w0, decay, w1, w2
    return (
        F0,
        F1,
        F2,
        F3,
        F4,
    )


def _boys5_series(t: Array) -> tuple[Array, Array, Array, Array, Array]:
    """The Boys functions F_0(t) to F_4(t) for t < 1, downwards from a Taylor series.

    Operations: 34. Calls: 2.
    """
    F4 = (
        np.polyval((1/288106816757760000, -1/15294559408128000, 1/857834385408000,
        -1/50999300352000, 1/3225596774400, -1/217945728000, 1/15807052800, -1/1237420800,
        1/105235200, -1/9797760, 1/1008000, -1/115920, 1/15120, -1/2280, 1/408, -1/90, 1/26,
        -1/11, 1/9), t)
    )
    w0 = 2*t
    decay = np.exp(-t)
    F3 = F4*w0/7 + decay/7
    F2 = F3*w0/5 + decay/5
    F1 = F2*w0/3 + decay/3
    F0 = F1*w0 + decay
    return (
        F0,
        F1,
        F2,
        F3,
        F4,
    )


def _radial5(square: Array, xi: Array) -> tuple[Array, Array, Array, Array, Array]:
    """b_1 to b_5 at R² = square, where b_(n+1) = (R⁻¹ d/dR)ⁿ erf(ξR)/R.

    Operations: 21. Calls: 8.
    """
    xi_2 = xi**2
    xi_3 = xi*xi_2
    xi_5 = xi_2*xi_3
    xi_7 = xi_2*xi_5
    xi_9 = xi_2*xi_7
    t = square*xi_2
    F0, F1, F2, F3, F4 = patched(_boys5_closed(np.maximum(1, t)), t < 1, _boys5_series, t)
    return (
        2/np.sqrt(np.pi)*F0*xi,
        -4/np.sqrt(np.pi)*F1*xi_3,
        8/np.sqrt(np.pi)*F2*xi_5,
        -16/np.sqrt(np.pi)*F3*xi_7,
        32/np.sqrt(np.pi)*F4*xi_9,
    )


def _boys7_closed(t: Array) -> tuple[Array, Array, Array, Array, Array, Array, Array]:
    """The Boys functions F_0(t) to F_6(t), upwards from erf.

    Operations: 22. Calls: 4.
    """
    w0 = np.sqrt(t)
    F0 = np.sqrt(np.pi)/2*erf(w0)/w0
    decay = np.exp(-t)
    w1 = -decay
    w2 = 1/(2*t)
    F1 = w2*(F0 + w1)
    F2 = w2*(3*F1 + w1)
    F3 = w2*(5*F2 + w1)
    F4 = w2*(7*F3 + w1)
    F5 = w2*(9*F4 + w1)
    F6 = w2*(11*F5 + w1)
    del w0, decay, w1, w2
    return (
        F0,
        F1,
        F2,
        F3,
        F4,
        F5,
        F6,
    )


def _boys7_series(t: Array) -> tuple[Array, Array, Array, Array, Array, Array, Array]:
    """The Boys functions F_0(t) to F_6(t) for t < 1, downwards from a Taylor series.

    Operations: 42. Calls: 2.
    """
    F6 = (
        np.polyval((1/313716311580672000, -1/16717309120512000, 1/941525544960000,
        -1/56229997824000, 1/3574309939200, -1/242853811200, 1/17723059200, -1/1397088000,
        1/119750400, -1/11249280, 1/1169280, -1/136080, 1/18000, -1/2760, 1/504, -1/114, 1/34,
        -1/15, 1/13), t)
    )
    w0 = 2*t
    decay = np.exp(-t)
    F5 = F6*w0/11 + decay/11
    F4 = F5*w0/9 + decay/9
    F3 = F4*w0/7 + decay/7
    F2 = F3*w0/5 + decay/5
    F1 = F2*w0/3 + decay/3
    F0 = F1*w0 + decay
    return (
        F0,
        F1,
        F2,
        F3,
        F4,
        F5,
        F6,
    )


def _radial7(square: Array, xi: Array) -> tuple[Array, Array, Array, Array, Array, Array, Array]:
    """b_1 to b_7 at R² = square, where b_(n+1) = (R⁻¹ d/dR)ⁿ erf(ξR)/R.

    Operations: 29. Calls: 10.
    """
    xi_2 = xi**2
    xi_3 = xi*xi_2
    xi_5 = xi_2*xi_3
    xi_7 = xi_2*xi_5
    xi_9 = xi_2*xi_7
    xi_11 = xi_2*xi_9
    xi_13 = xi_11*xi_2
    t = square*xi_2
    F0, F1, F2, F3, F4, F5, F6 = patched(_boys7_closed(np.maximum(1, t)), t < 1, _boys7_series, t)
    return (
        2/np.sqrt(np.pi)*F0*xi,
        -4/np.sqrt(np.pi)*F1*xi_3,
        8/np.sqrt(np.pi)*F2*xi_5,
        -16/np.sqrt(np.pi)*F3*xi_7,
        32/np.sqrt(np.pi)*F4*xi_9,
        -64/np.sqrt(np.pi)*F5*xi_11,
        128/np.sqrt(np.pi)*F6*xi_13,
    )


def _atoms(q: Array, Z: Array, xi: Array) -> tuple[Array, Array, Array]:
    """P, N and Γ: the transform of erf(ξR)/R is πP/q, ∂P/∂Z = qN, and Γ is a Gaussian.

    Operations: 17. Calls: 7.
    """
    u = q/(2*xi)
    w = xi*np.abs(Z)
    bell = np.exp(-u**2 - w**2)
    plus = bell*erfcx(u + w)
    minus = np.exp(-2*u*w)*erfc(u - w)
    return (
        minus + plus,
        (-minus + plus)*np.sign(Z),
        2/np.sqrt(np.pi)*bell,
    )


def _tail(u: Array, w: Array) -> Array:
    """(P − 2 exp(−q|Z|))/u for u = q/2ξ < 1/16 and w = ξ|Z|, as a series in u.

    Operations: 117. Calls: 4.
    """
    u_2 = u**2
    complement = erfc(w)
    w_2 = w**2
    bell = 1/np.sqrt(np.pi)*np.exp(-w_2)
    c0 = -4*bell + 4*complement*w
    w0 = 2*w_2
    c1 = -8/3*bell*(w_2 + 1) + 4/3*complement*w*(w0 + 3)
    w_4 = w_2**2
    c2 = -4/15*bell*(w0 + 1)*(w_2 + 4) + 2/15*complement*w*(20*w_2 + 4*w_4 + 15)
    w_6 = w_2*w_4
    c3 = (
        -4/315*bell*(87*w_2 + 40*w_4 + 4*w_6 + 24)
        + 2/315*complement*w*(210*w_2 + 84*w_4 + 8*w_6 + 105)
    )
    w_8 = w_2*w_6
    c4 = (
        -bell*(975*w_2 + 690*w_4 + 140*w_6 + 8*w_8 + 192)/2835
        + complement*w*(2520*w_2 + 1512*w_4 + 288*w_6 + 16*w_8 + 945)/5670
    )
    w_10 = w_2*w_8
    c5 = (
        -bell*(16*w_10 + 12645*w_2 + 12180*w_4 + 3752*w_6 + 432*w_8 + 1920)/155925
        + complement*w*(32*w_10 + 34650*w_2 + 27720*w_4 + 7920*w_6 + 880*w_8 + 10395)/311850
    )
    del w0, complement, w_2, bell, w_4, w_6, w_8, w_10
    return (c0 + u_2*(c1 + u_2*(c2 + u_2*(c3 + u_2*(c4 + c5*u_2)))))*np.exp(-u_2)


def _gap_series(q: Array, near: Array, far: Array, xi: Array) -> Array:
    """(P(near) − P(far))/q at small q: that of the point force, and what smoothing adds.

    Operations: 14. Calls: 4.
    """
    w0 = 1/(2*xi)
    w1 = far - near
    u = q*w0
    return w0*(-_tail(u, far*xi) + _tail(u, near*xi)) + 2*w1*exprel(-q*w1)*np.exp(-near*q)


def _gap(difference: Array, q: Array, near: Array, far: Array, xi: Array) -> Array:
    """difference/q for difference = P(near) − P(far), with near and far ≥ 0, down to q = 0.

    Operations: 2. Calls: 2.
    """
    w0 = xi/8
    return patched(difference/np.maximum(q, w0), q < w0, _gap_series, q, near, far, xi)
