"""The series for the phase, its inverse, and the free frequency."""

import sympy as sp

from ciliasym.derive.mathematics import phase
from ciliasym.derive.mathematics.inversion import LoneBeat
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import WAVE, Fn, Zn, cosine, n


def _inversion_claim() -> str:
    lone = LoneBeat(Fn(2) * WAVE**2 + Fn(-1) / WAVE, Zn(1) * WAVE + Zn(-2) / WAVE**2, 3)
    return prove(
        "The series for φ(φ̄) inverts that for φ̄(φ): checked to third order, with four amplitudes.",
        sp.Matrix(lone.in_phase(lone.lead)) + sp.Matrix(lone.lag),
    )


def claims() -> list[str]:
    exact = phase.single_harmonic_frequency(cosine).series(cosine, 0, 3).removeO()
    alone = dict(zip(phase.real_symbols(n), (cosine, 0, 0, 0), strict=True))
    return [
        prove(
            "The phase gains 2π in a beat.", phase.coefficient(lambda one: one.slope, 0, 2).args[1]
        ),
        prove(
            "The series and the exact frequency agree to second order.",
            exact - 1 - phase.frequency_change().xreplace(alone),
        ),
        _inversion_claim(),
    ]
