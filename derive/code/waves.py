"""Generate the terms of a wave's frequency and exponent, and of a pair's drift."""

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.mathematics import waves
from ciliasym.derive.symbols import backward, forward, h, h_minus, h_plus, lag, n


def module() -> Module:
    """generated/waves.py."""
    frequency, exponent = waves.wave_terms()
    drift, potential = waves.pair_terms()
    pair = (n, forward, backward, lag)
    functions = [
        Function(
            "frequency_term",
            (h,),
            waves.real_part(frequency),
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
