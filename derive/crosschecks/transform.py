"""The transform of a Green's function, from its definition and the tensor in real space.

The stage turns derivatives into factors of q. This turns factors of x and y into derivatives.
"""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial, multiplied_out, on_circle
from ciliasym.derive.operators import CENTRES, DIRECT, x, y, z, z0
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import fourier, green
from ciliasym.derive.stages.fourier import cx, cy, q, qx, qy

# The definition: Ĝ = ∫ G · PLANE_WAVE dx dy.
PLANE_WAVE = sp.exp(-sp.I * (qx * x + qy * y))
_depth = sp.Symbol("depth", positive=True)  # |Z|
_DEPTHS = {c.symbol("inverse"): sp.Symbol(f"depth_{c.name}", positive=True) for c in CENTRES}


@cache
def _of_power(n: int) -> sp.Expr:
    """The transform of R⁻ⁿ for odd n, over exp(−q|Z|)."""
    if n > 1:  # ∂R²⁻ⁿ/∂Z = (2 − n) Z R⁻ⁿ
        lower = _of_power(n - 2)
        return multiplied_out((lower.diff(_depth) - q * lower) / ((2 - n) * _depth))
    # Averaged over directions, the plane wave is J0. Transform back, and expect 1/R.
    candidate, rho = 2 * sp.pi / q, sp.Symbol("rho", positive=True)
    back = sp.laplace_transform(candidate * q * sp.besselj(0, q * rho), q, _depth, noconds=True)
    prove(
        "2π exp(−q|Z|)/q transforms back to 1/R.",
        back / (2 * sp.pi) - (rho**2 + _depth**2) ** -sp.S.Half,
    )
    return candidate


@cache
def _of_monomial(nx: int, ny: int, n: int) -> sp.Expr:
    """The transform of xⁿˣ yⁿʸ R⁻ⁿ, over exp(−q|Z|), in q, qx and qy."""
    if not nx + ny:
        return _of_power(n)
    along, k, lower = (x, qx, (nx - 1, ny)) if nx else (y, qy, (nx, ny - 1))
    lower = _of_monomial(*lower, n)
    derivative = lower.diff(k) + (lower.diff(q) - _depth * lower) * k / q
    return multiplied_out(along * PLANE_WAVE / PLANE_WAVE.diff(k) * derivative)


def _transform(entry: sp.Expr) -> sp.Expr:
    terms = []
    for monomial, coefficient in by_monomial(entry, (x, y, *_DEPTHS)).items():
        powers = monomial.as_powers_dict()
        (inverse,) = powers.keys() & _DEPTHS
        value = _of_monomial(*(int(powers[base]) for base in (x, y, inverse)))
        value = (value * sp.exp(-q * _depth)).xreplace({_depth: _DEPTHS[inverse]})
        terms.append(coefficient * value.xreplace({qx: q * cx, qy: q * cy}))
    return sp.Add(*terms)


@cache
def from_real_space(fluid: Fluid, side: int) -> tuple[sp.Matrix, dict[sp.Symbol, sp.Expr]]:
    """Ĝ where z − z0 has the sign `side`, in the depths |Z|; and z and z0 in terms of those."""
    near, far = _DEPTHS.values()
    heights = {z: (far + side * near) / 2, z0: (far - side * near) / 2}
    tensor = green.tensor(fluid).xreplace(heights)
    return tensor.applyfunc(lambda entry: multiplied_out(_transform(entry))), heights


def at_level(fluid: Fluid, height: sp.Expr) -> sp.Matrix:
    """Ĝ with the target just above the source, which is at `height`."""
    place = dict(zip(_DEPTHS.values(), (0, 2 * height), strict=True))
    return from_real_space(fluid, 1)[0].applyfunc(lambda e: on_circle(e, (cx, cy))).xreplace(place)


def claim(fluid: Fluid) -> str:
    """Prove that `fourier.tensor` is the transform of `green.tensor`."""
    residuals = []
    for side in (1, -1):
        expected, heights = from_real_space(fluid, side)
        atoms = fourier.explicit(fourier.point_force_side(1))
        own = fourier.explicit(fourier.point_force_side(side))
        atoms |= {DIRECT.symbol(atom.name): own[DIRECT.symbol(atom.name)] for atom in fourier.ATOMS}
        atoms = {name: sp.sympify(value).xreplace(heights) for name, value in atoms.items()}
        derived = (
            fourier.tensor(fluid).xreplace({fourier.gap: fourier.GAP}).xreplace(atoms | heights)
        )
        residuals += [on_circle(entry, (cx, cy)) for entry in derived - expected]
    return prove(
        "Real and Fourier space agree: transforming each term of G directly gives the same Ĝ.",
        *residuals,
    )
