"""Two cilia at leading order: H_1 in real space, and its limit far from the wall."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import complex_parts
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import averaging, waves
from ciliasym.derive.operators import of_point_force
from ciliasym.derive.symbols import A2, AMPLITUDES, B2, M, S, backward, forward, g0, g1, g2, g3
from ciliasym.derive.symbols import height, n, v, x, y

FORM = M - sp.I * g3 - sp.I * S  # 2H_1/size in real space, where an odd kernel is imaginary


@cache
def harmonic() -> sp.Expr:
    """H_1/size in x, y and the inverse distances to the source and its image."""
    return averaging.leading_harmonic(lambda mode: averaging.coupling(WALL, mode, of_point_force))


@cache
def far_from_wall() -> sp.Expr:
    """The limit of H_1/size for a large height."""
    small, ratio = sp.symbols("small ratio", positive=True)  # 1/height, and height/R' → 1/2
    series = sp.expand(harmonic().xreplace({height: 1 / small, v: small * ratio}))
    return series.subs(small, 0)


def terms(harmonic: sp.Expr) -> list[sp.Expr]:
    """The drift of φ̄1 − φ̄2 and its potential, over Ω̄·size, for cilium 1 at (x, y) from cilium 2."""
    bonds = {forward: harmonic, backward: harmonic.xreplace({x: -x, y: -y})}
    parts = {n: 1}
    for name, value in bonds.items():
        parts |= zip((sp.re(name), sp.im(name)), complex_parts(value), strict=True)
    return [sp.expand(term.xreplace(parts)) for term in waves.pair_terms()]


@cache
def real_kernels() -> dict[sp.Symbol, sp.Expr]:
    """The real-space twins of g0 to g3, which make up FORM."""
    real, imaginary = complex_parts(2 * harmonic())
    bare = dict.fromkeys(AMPLITUDES, 0)
    return {
        g0: real.xreplace(bare),
        g1: real.diff(A2),
        g2: real.diff(B2),
        g3: -imaginary.xreplace(bare),
    }
