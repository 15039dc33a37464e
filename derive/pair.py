"""Two cilia at leading order: H_1 in real space, and its limit far from the wall."""

from functools import cache

import sympy as sp

from ciliasym.derive import averaging, blake, kernels, waves
from ciliasym.derive.averaging import height
from ciliasym.derive.beat import chi
from ciliasym.derive.emit import Function, Module
from ciliasym.derive.operators import IMAGE, of_point_force, x, y
from ciliasym.derive.proof import prove


@cache
def harmonic() -> sp.Expr:
    """H_1/size in x, y and the inverse distances to the source and its image."""
    return averaging.at_level(averaging.leading_harmonic(), of_point_force)


@cache
def far_from_wall() -> sp.Expr:
    """The limit of H_1/size for a large height."""
    small = sp.Symbol("small", positive=True)
    distance = sp.sqrt(
        (x**2 + y**2) * small**2 + IMAGE.Z.xreplace(averaging.LEVEL).subs(height, 1) ** 2
    )
    scaled = sp.expand(harmonic().xreplace({height: 1 / small, blake.v: small * blake.v}))
    limit = scaled.subs(small, 0).subs(blake.v, 1 / distance.subs(small, 0))
    prove("Far from the wall the image drops out.", limit - harmonic().subs(blake.v, 0))
    return limit


def drift(harmonic: sp.Expr) -> sp.Expr:
    """d(φ̄1 − φ̄2)/dt over Ω̄·size, for cilium 1 at (x, y) from cilium 2."""
    bonds = {waves.forward: harmonic, waves.backward: harmonic.xreplace({x: -x, y: -y})}
    parts = {}
    for name, value in bonds.items():
        parts[sp.re(name)] = sp.expand(value).coeff(sp.I, 0)
        parts[sp.im(name)] = sp.expand(value).coeff(sp.I, 1)
    return sp.expand(waves.pair_terms()[0].subs(waves.n, 1).xreplace(parts))


def module() -> Module:
    """generated/pair.py."""
    cx, cy = sp.symbols("cx cy")
    angular = sp.expand(far_from_wall().xreplace({x: cx / blake.u, y: cy / blake.u}) / blake.u)
    function = Function(
        "far_from_wall",
        (x, y, chi, *kernels.AMPLITUDES),
        blake.u * sp.collect(angular, [cx, cy], sp.factor_terms),
        """H_1/size at leading order for height ≫ separation ≫ radius, where the image drops out.

        (x, y) is the separation r_i − r_j along c and b.
        """,
        [
            *averaging.TILT_STEPS,
            (blake.u, 1 / sp.sqrt(x**2 + y**2)),
            (cx, x * blake.u),
            (cy, y * blake.u),
        ],
    )
    return Module("pair", "Two cilia far from the wall.", [function])
