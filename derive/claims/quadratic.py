"""When the terms of second order tell k from −k."""

import sympy as sp

from ciliasym.derive.mathematics import phase, quadratic
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import m, n


def claims() -> list[str]:
    def only(kept: list[sp.Symbol], value: sp.Expr) -> sp.Expr:
        amplitudes = [s for s in value.free_symbols if s.name[0] in "ABCD" and s not in kept]
        return value.xreplace(dict.fromkeys(amplitudes, 0))

    # Symbolic orders stand for any order, so they keep their force amplitudes.
    even = [symbol for order in (2, n, m - 1, m + 1) for symbol in phase.real_symbols(order)[:2]]
    values = [quadratic.asymmetry(harmonic) for harmonic in quadratic.HARMONICS]
    return [
        prove(
            "Seven shapes hold the whole of Λ.",
            *(value.xreplace(dict.fromkeys(quadratic.shapes(), 0)) for value in values),
        ),
        prove(
            "Without harmonics, Λ vanishes: the terms in a² do not tell k from −k.",
            *(only([], v) for v in values),
        ),
        prove(
            "With constant friction and no first or third harmonic of the force, Λ vanishes too.",
            *(only(even, value) for value in values),
        ),
    ]
