"""The frequency of a wave, and the exponent of its perturbation."""

import sympy as sp

from ciliasym.derive.mathematics import fourier, waves
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import H, h, h_minus, h_plus, k, n, omega, q, qx, qy, r, time, x


def _bond_claim() -> str:
    """Against the averaged equation of a cilium with one neighbour, at −r."""
    small, (frequency, exponent) = sp.Symbol("small"), waves.wave_terms()
    to_fourier = fourier.PLANE_WAVE.subs({qy: 0, x: r})
    promised = {h: n * k, h_plus: n * k + q, h_minus: n * k - q}  # by `exponent_term`
    sums = {name: H * to_fourier.subs(qx, at) for name, at in promised.items()}
    here, there = (-k * at + small * sp.exp(sp.I * q * at) for at in (0, -r))
    rate = H * sp.exp(sp.I * n * (here - there)) + H.conjugate() * sp.exp(sp.I * n * (there - here))
    return prove(
        "For one bond, with the sign of (@transform) in ℋ, both equal the equation itself.",
        frequency.xreplace(sums) - rate.subs(small, 0),
        exponent.xreplace(sums) - rate.diff(small).subs(small, 0),
    )


def claims() -> list[str]:
    frequency, exponent = waves.wave_terms()
    return [
        prove(
            "The crests of the wave travel along k.", waves.WAVE_PHASE, where={r: omega * time / k}
        ),
        _bond_claim(),
        prove(
            "The frequency is real.",
            frequency - waves.real_part(frequency),
            normal_form=sp.expand_complex,
        ),
        prove(
            "Shifting all phases alike changes nothing: σ = 0 at q = 0.",
            exponent,
            where={h_plus: h, h_minus: h},
        ),
        prove(
            "Reversing q conjugates σ.",
            exponent.xreplace({h_plus: h_minus, h_minus: h_plus}) - sp.conjugate(exponent),
        ),
    ]
