# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""Frequencies, growth exponents and drifts, from H_n and h_n(k) = Σ H_n(r) exp(−ik·r)."""

import numpy as np

from ciliasym.generated._support import Array, pointwise


@pointwise(1)
def frequency_term(h: Array) -> Array:
    """What the harmonics ±n, n ≥ 1, add to ω/Ω̄, given h = h_n(nk).

    Operations: 1. Calls: 1.
    """
    return 2*np.real(h)


@pointwise(4)
def exponent_term(n: Array, h: Array, h_plus: Array, h_minus: Array) -> Array:
    """What the harmonics ±n, n ≥ 1, add to σ/Ω̄, given h_n at nk, nk + q and nk − q.

    Operations: 5. Calls: 2.
    """
    return 1j*n*(h - h_plus - np.conj(h) + np.conj(h_minus))


@pointwise(4)
def drift_term(n: Array, forward: Array, backward: Array, lag: Array) -> Array:
    """What the harmonics ±n, n ≥ 1, add to d(φ̄1 − φ̄2)/dt, over Ω̄, at lag = φ̄1 − φ̄2.

    forward = H_n(r1 − r2) and backward = H_n(r2 − r1).

    Operations: 8. Calls: 6.
    """
    w0 = lag*n
    return (
        -2*(np.real(backward) - np.real(forward))*np.cos(w0)
        - 2*(np.imag(backward) + np.imag(forward))*np.sin(w0)
    )


@pointwise(4)
def potential_term(n: Array, forward: Array, backward: Array, lag: Array) -> Array:
    """The potential U of `drift_term`: drift = −dU/dlag and U(0) = 0.

    Operations: 13. Calls: 6.
    """
    w0 = 1/n
    w1 = lag*n
    return (
        2*w0*(np.real(backward) - np.real(forward))*np.sin(w1)
        + 4*w0*(np.imag(backward) + np.imag(forward))*np.sin(w1/2)**2
    )
