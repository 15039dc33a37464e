"""What the terms of second order mean: where harmonics enter, and what tells k from −k."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import complex_parts, multiplied_out
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import averaging, phase
from ciliasym.derive.mathematics.averaging import GENERAL_FROM, Mode
from ciliasym.derive.operators import of_point_force
from ciliasym.derive.symbols import m, radius, x, y

ORDER = 2
HARMONICS = (*range(1, GENERAL_FROM), m)  # H_0 does not bear on stability


@cache
def odd_coupling(mode: Mode) -> sp.Expr:
    """The part of a mode's coupling that is odd in the separation."""
    coupling = averaging.coupling(WALL, mode, of_point_force)
    return multiplied_out((coupling - coupling.xreplace({x: -x, y: -y})) / 2)


@cache
def shapes() -> dict[sp.Symbol, sp.Expr]:
    """Real functions of the separation that span the odd couplings of order 0 and 1 in a."""
    modes = [Mode(1, 0, 1), Mode(1, 2, 1), Mode(1, 2, -1)]
    found = {sp.Symbol("Y0"): -complex_parts(odd_coupling(Mode(0, 1, 1)))[1]}
    for number, mode in enumerate(modes, start=1):
        names = sp.symbols(f"Y{2 * number - 1} Y{2 * number}")
        found |= dict(zip(names, complex_parts(odd_coupling(mode) / radius), strict=True))
    return found


def _in_shapes(part: sp.Expr, power: int) -> sp.Expr:
    """±radius**power times one of the shapes, where there is one."""
    scale = radius**power
    for name, shape in shapes().items():
        for sign in (1, -1):
            if multiplied_out(part - sign * scale * shape) == 0:
                return sign * scale * name
    return part


@cache
def asymmetry(harmonic: sp.Expr) -> sp.Expr:
    """The part of Re H_harmonic/size that is odd in r, in the shapes and the real amplitudes."""
    total = sp.S.Zero
    for mode in averaging.modes(ORDER):
        real, imaginary = (
            _in_shapes(part, mode.power) for part in complex_parts(odd_coupling(mode))
        )
        if real != 0 or imaginary != 0:
            weight = complex_parts(phase.real_amplitudes(averaging.weight(harmonic, mode, ORDER)))
            total += weight[0] * real - weight[1] * imaginary
    return multiplied_out(total)
