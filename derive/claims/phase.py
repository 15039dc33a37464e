"""The series for the phase, its inverse, and the free frequency."""

from collections.abc import Iterator
from typing import Any

import mpmath
import sympy as sp

from ciliasym.derive.claims.explicit import random_values
from ciliasym.derive.mathematics import phase
from ciliasym.derive.mathematics.inversion import LoneBeat
from ciliasym.derive.numeric import function_of
from ciliasym.derive.proof import confirm, prove
from ciliasym.derive.symbols import WAVE, Fn, Zn, cosine, n


def _inversion_claim() -> str:
    lone = LoneBeat(Fn(2) * WAVE**2 + Fn(-1) / WAVE, Zn(1) * WAVE + Zn(-2) / WAVE**2, 3)
    claim = prove(
        "The series for φ(φ̄) inverts that for φ̄(φ): checked to third order, with four amplitudes.",
        sp.Matrix(lone.in_phase(lone.lead)) + sp.Matrix(lone.lag),
    )
    return confirm(claim, _round_trip(lone))


def _round_trip(lone: LoneBeat) -> Iterator[tuple[Any, Any]]:
    """The Taylor series, in the size of the amplitudes, of φ̄(φ(φ̄)) − φ̄."""
    values = random_values(sp.Tuple(*lone.lead).atoms(Fn, Zn))
    lead, lag = (
        function_of([WAVE], [term.xreplace(values) for term in series[::-1]])
        for series in (lone.lead, lone.lag)
    )

    def error(size: Any) -> Any:
        behind = mpmath.polyval(lag(mpmath.expj(1)), size)
        return behind + mpmath.polyval(lead(mpmath.expj(1 + behind)), size)

    yield from ((term, 0) for term in mpmath.taylor(error, 0, lone.order))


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
