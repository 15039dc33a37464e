"""Waves of the averaged equation dφ̄_i/dt = Ω̄ [1 + Σ_j H(r_i − r_j, φ̄_i − φ̄_j)], and pairs."""

from functools import cache

import sympy as sp

from ciliasym.derive.symbols import H, backward, forward, h, h_minus, h_plus, k, lag, n, omega, q
from ciliasym.derive.symbols import r, time

WAVE_PHASE = omega * time - k * r
SUMS = {n * k: h, n * k + q: h_plus, n * k - q: h_minus}  # h_n at each wavevector


def influence(harmonic: sp.Expr, difference: sp.Expr) -> sp.Expr:
    """The terms +n and −n of H at a difference of phases."""
    term = harmonic * sp.exp(sp.I * n * difference)
    return term + sp.conjugate(harmonic) * sp.exp(-sp.I * n * difference)


def _lattice_sum(summand: sp.Expr) -> sp.Expr:
    """Sum over r, by the definition h_n(κ) = Σ H_n(r) exp(−iκ·r)."""
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(summand)):
        wavevector = sp.expand(sp.I * term.diff(r) / term)
        value = sp.conjugate(SUMS[-wavevector]) if term.has(sp.conjugate(H)) else SUMS[wavevector]
        total += term.subs(r, 0).xreplace({sp.conjugate(H): value, H: value})
    return total


@cache
def wave_terms() -> tuple[sp.Expr, sp.Expr]:
    """What the harmonics ±n add to ω/Ω̄ and to σ/Ω̄."""
    amplitude = sp.Symbol("amplitude")

    def phase(position: sp.Expr) -> sp.Expr:
        return WAVE_PHASE.subs({r: position, time: 0}) + amplitude * sp.exp(sp.I * q * position)

    rate = influence(H, phase(0) - phase(-r))  # at the origin, from the cilium at −r
    frequency = _lattice_sum(rate.subs(amplitude, 0))
    return frequency, sp.factor(_lattice_sum(rate.diff(amplitude).subs(amplitude, 0)))


def real_part(expression: sp.Expr) -> sp.Expr:
    """The real part, in those of the symbols."""
    return sp.expand_complex(expression).as_real_imag()[0]


def pair_rate() -> sp.Expr:
    """What the harmonics ±n add to d(φ̄1 − φ̄2)/dt over Ω̄, in complex form."""
    return influence(forward, lag) - influence(backward, -lag)


@cache
def pair_terms() -> tuple[sp.Expr, sp.Expr]:
    """`pair_rate` in real form, and its potential."""
    waves = [sp.cos(n * lag), sp.sin(n * lag)]
    drift = real_part(pair_rate())
    amplitudes = [sp.factor(sp.expand(drift).coeff(wave)) for wave in waves]
    integrals = [sp.integrate(-wave, lag) for wave in waves]
    # 1 − cos x as 2 sin²(x/2), which stays accurate near 0.
    half_angle = {sp.cos(n * lag): 1 - 2 * sp.sin(n * lag / 2) ** 2}
    integrals = [sp.expand((f - f.subs(lag, 0)).xreplace(half_angle)) for f in integrals]
    return sp.Matrix(amplitudes).dot(waves), sp.Matrix(amplitudes).dot(integrals)


def reversal() -> sp.Expr:
    """What the harmonics ±n of one bond r add to Re σ(k, q) − Re σ(−k, q), over Ω̄."""
    bond = {name: H * sp.exp(-sp.I * wavevector * r) for wavevector, name in SUMS.items()}
    growth = sp.re(sp.expand_complex(wave_terms()[1].xreplace(bond)))
    angles = sp.symbols("alpha gamma", real=True)
    difference = sp.expand(growth - growth.subs(k, -k)).subs(
        {n * k * r: angles[0], q * r: angles[1]}
    )
    return sp.factor(sp.expand_trig(difference)).subs({angles[0]: n * k * r, angles[1]: q * r})
