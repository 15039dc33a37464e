"""Waves of the averaged equation dφ̄_i/dt = Ω̄ [1 + Σ_j H(r_i − r_j, φ̄_i − φ̄_j)], and pairs."""

from functools import cache

import sympy as sp

from ciliasym.derive.crosschecks import transform
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.operators import x
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import fourier

n = sp.Symbol("n", positive=True)
# Vectors enter only through their products with r, so one symbol stands for each.
r, k, q, lag = sp.symbols("r k q lag", real=True)
H, h, h_plus, h_minus, forward, backward = sp.symbols("H h h_plus h_minus forward backward")
omega, t = sp.symbols("omega t", real=True)
WAVE = omega * t - k * r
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
        return WAVE.subs({r: position, t: 0}) + amplitude * sp.exp(sp.I * q * position)

    rate = influence(H, phase(0) - phase(-r))  # at the origin, from the cilium at −r
    frequency = _lattice_sum(rate.subs(amplitude, 0))
    return frequency, sp.factor(_lattice_sum(rate.diff(amplitude).subs(amplitude, 0)))


def _real(expression: sp.Expr) -> sp.Expr:
    real, imaginary = sp.expand_complex(expression).as_real_imag()
    prove("Rates of phases are real.", imaginary)
    return real


@cache
def pair_terms() -> tuple[sp.Expr, sp.Expr]:
    """What the harmonics ±n add to d(φ̄1 − φ̄2)/dt over Ω̄, and to its potential."""
    waves = [sp.cos(n * lag), sp.sin(n * lag)]
    drift = _real(influence(forward, lag) - influence(backward, -lag))
    amplitudes = [sp.factor(sp.expand(drift).coeff(wave)) for wave in waves]
    integrals = [sp.integrate(-wave, lag) for wave in waves]
    # 1 − cos x as 2 sin²(x/2), which stays accurate near 0.
    half_angle = {sp.cos(n * lag): 1 - 2 * sp.sin(n * lag / 2) ** 2}
    integrals = [sp.expand((f - f.subs(lag, 0)).xreplace(half_angle)) for f in integrals]
    potential = sp.Matrix(amplitudes).dot(integrals)
    prove(
        "The drift is minus the slope of the potential.",
        (drift + potential.diff(lag)).rewrite(sp.exp),
    )
    return sp.Matrix(amplitudes).dot(waves), potential


def module() -> Module:
    """generated/waves.py."""
    frequency, exponent = wave_terms()
    drift, potential = pair_terms()
    pair = (n, forward, backward, lag)
    functions = [
        Function(
            "frequency_term",
            (h,),
            _real(frequency),
            "What the harmonics ±n, n ≥ 1, add to ω/Ω̄, given h = h_n(nk).",
        ),
        Function(
            "exponent_term",
            (n, h, h_plus, h_minus),
            exponent,
            "What the harmonics ±n, n ≥ 1, add to σ/Ω̄, given h_n at nk, nk + q and nk − q.",
        ),
        Function(
            "drift_term",
            pair,
            drift,
            """What the harmonics ±n, n ≥ 1, add to d(φ̄1 − φ̄2)/dt, over Ω̄, at lag = φ̄1 − φ̄2.

            forward = H_n(r1 − r2) and backward = H_n(r2 − r1).
            """,
        ),
        Function(
            "potential_term",
            pair,
            potential,
            "The potential U of `drift_term`: drift = −dU/dlag and U(0) = 0.",
        ),
    ]
    doc = "Frequencies, growth exponents and drifts, from H_n and h_n(k) = Σ H_n(r) exp(−ik·r)."
    return Module("waves", doc, functions)


def reversal() -> sp.Expr:
    """What the harmonics ±n of one bond r add to Re σ(k, q) − Re σ(−k, q), over Ω̄."""
    bond = {name: H * sp.exp(-sp.I * wavevector * r) for wavevector, name in SUMS.items()}
    growth = sp.re(sp.expand_complex(wave_terms()[1].xreplace(bond)))
    angles = sp.symbols("alpha gamma", real=True)
    difference = sp.expand(growth - growth.subs(k, -k)).subs(
        {n * k * r: angles[0], q * r: angles[1]}
    )
    return sp.factor(sp.expand_trig(difference)).subs({angles[0]: n * k * r, angles[1]: q * r})


def _bond_claim() -> str:
    """Against the averaged equation of a cilium with one neighbour, at −r."""
    small, (frequency, exponent) = sp.Symbol("small"), wave_terms()
    to_fourier = transform.PLANE_WAVE.subs({fourier.qy: 0, x: r})
    promised = {h: n * k, h_plus: n * k + q, h_minus: n * k - q}  # by `exponent_term`
    sums = {name: H * to_fourier.subs(fourier.qx, at) for name, at in promised.items()}
    here, there = (-k * at + small * sp.exp(sp.I * q * at) for at in (0, -r))
    rate = H * sp.exp(sp.I * n * (here - there)) + H.conjugate() * sp.exp(sp.I * n * (there - here))
    return prove(
        "For one bond, with the sign of (@transform) in ℋ, both equal the equation itself.",
        frequency.xreplace(sums) - rate.subs(small, 0),
        exponent.xreplace(sums) - rate.diff(small).subs(small, 0),
    )


def section() -> str:
    """The page's section."""
    crests = prove("The crests of the wave travel along k.", WAVE.subs(r, omega * t / k))
    frequency, exponent = wave_terms()
    return markdown.section(
        "Waves and their stability",
        markdown.premise(
            "a wave",
            """The cilia are alike and stand on an endless lattice. Their phases are a plane wave
            with a small perturbation.""",
        ),
        equation(r"\bar\varphi(r, t) =", WAVE, r"+ \mathrm{small} \times e^{i q r + \sigma t}"),
        """Here kr and qr are scalar products. Put this into (@averaged). The lattice enters only
        through the sums""",
        equation(r"\mathcal H_n(k) = \sum_{r \ne 0} H_n(r) e^{-i k r}", label="sum"),
        """Write ℋ, ℋ⁺ and ℋ⁻ for ℋₙ at nk, nk + q and nk − q, and a bar over them for the
        conjugate. The orders 0 and 1 in the perturbation give""",
        equation(
            r"\frac{\omega}{\bar\Omega} = 1 + \mathcal H_0(0) + \sum_{n \ge 1}", _real(frequency)
        ),
        equation(r"\frac{\sigma}{\bar\Omega} = \sum_{n \ge 1}", exponent, label="exponent"),
        """The wave is stable if Re σ is negative for all q ≠ 0. At leading order only n = 1 is
        left, and by (@M and S) the real part of σ holds S alone.""",
        markdown.proved(
            crests,
            _bond_claim(),
            prove(
                "Shifting all phases alike changes nothing: σ = 0 at q = 0.",
                exponent.xreplace({h_plus: h, h_minus: h}),
            ),
            prove(
                "Reversing q conjugates σ.",
                exponent.xreplace({h_plus: h_minus, h_minus: h_plus}) - sp.conjugate(exponent),
            ),
        ),
    )
