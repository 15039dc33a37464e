"""When the terms of second order tell k from −k."""

import sympy as sp

from ciliasym.derive.mathematics import phase, quadratic
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import m, n


def claims() -> list[str]:
    # Symbolic orders stand for any order, so they keep their force amplitudes.
    even = [symbol for order in (2, n, m - 1, m + 1) for symbol in phase.real_symbols(order)[:2]]
    values = [quadratic.asymmetry(harmonic) for harmonic in quadratic.HARMONICS]
    amplitudes = [s for s in sp.Tuple(*values).free_symbols if s.name[0] in "ABCD"]
    return [
        prove(
            "Seven shapes hold the whole of Λ.", *values, where=dict.fromkeys(quadratic.shapes(), 0)
        ),
        prove(
            "Without harmonics, Λ vanishes: the terms in a² do not tell k from −k.",
            *values,
            where=dict.fromkeys(amplitudes, 0),
        ),
        prove(
            "With constant friction and no first or third harmonic of the force, Λ vanishes too.",
            *values,
            where={s: 0 for s in amplitudes if s not in even},
        ),
    ]
