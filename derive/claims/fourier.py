"""The transform of a Green's function, found again from its definition and G in real space.

The mathematics turns derivatives into factors of q. This turns factors of x and y into derivatives.
"""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial, multiplied_out, on_circle
from ciliasym.derive.claims.explicit import QUADRATURE_DIGITS, long_waves, random_values, transform
from ciliasym.derive.claims.green import five_scalars, written_out
from ciliasym.derive.fluids import variants
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import fourier, green
from ciliasym.derive.mathematics.fourier import (
    PLANE_WAVE,
    explicit,
    point_force_atoms,
    point_force_side,
)
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import confirm, prove
from ciliasym.derive.symbols import ATOMS, CENTRES, DIRECT, Z, cx, cy, exprel, gap, q, qx, qy, rho
from ciliasym.derive.symbols import x, xi, y, z, z0

_depth = sp.Symbol("depth", positive=True)  # |Z|
_DEPTHS = {c.symbol("inverse"): sp.Symbol(f"depth_{c.name}", positive=True) for c in CENTRES}


def rule_residuals(atoms: tuple[sp.Expr, ...]) -> list[sp.Expr]:
    """Zero if explicit forms of P, N and Γ obey the rules of differentiation."""
    explicit = dict(zip(ATOMS, atoms, strict=True))
    return [
        sp.diff(atom, variable) - rule.xreplace(explicit)
        for variable, rules in fourier.RULES.items()
        for atom, rule in zip(atoms, rules, strict=True)
    ]


@cache
def _of_power(n: int) -> sp.Expr:
    """The transform of R⁻ⁿ for odd n, over exp(−q|Z|)."""
    if n > 1:  # ∂R²⁻ⁿ/∂Z = (2 − n) Z R⁻ⁿ
        lower = _of_power(n - 2)
        return multiplied_out((lower.diff(_depth) - q * lower) / ((2 - n) * _depth))
    # Averaged over directions, the plane wave is J0. Transform back, and expect 1/R.
    candidate = 2 * sp.pi / q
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


def _written_out(fluid: Fluid) -> sp.Matrix:
    values = explicit(point_force_atoms()) | random_values(fluid.arguments)
    return fourier.tensor(fluid).xreplace({gap: fourier.GAP}).xreplace(values)


def _transform_claim(fluid: Fluid) -> str:
    """Prove that `fourier.tensor` is the transform of `green.tensor`."""
    residuals = []
    for side in (1, -1):
        expected, heights = from_real_space(fluid, side)
        atoms = explicit(point_force_side(1))
        own = explicit(point_force_side(side))
        atoms |= {DIRECT.symbol(atom.name): own[DIRECT.symbol(atom.name)] for atom in ATOMS}
        atoms = {name: sp.sympify(value).xreplace(heights) for name, value in atoms.items()}
        derived = fourier.tensor(fluid).xreplace({gap: fourier.GAP}).xreplace(atoms | heights)
        residuals.append(derived - expected)
    claim = prove(
        "Real and Fourier space agree: transforming each term of G directly gives the same Ĝ.",
        *residuals,
        circles=[(cx, cy)],
    )
    return confirm(claim, transform(written_out(fluid), _written_out(fluid)), QUADRATURE_DIGITS)


def _gap_claim() -> str:
    near, excess = sp.symbols("near excess", positive=True)
    form = fourier.point_force_gap(near, excess).replace(exprel, lambda t: (sp.exp(t) - 1) / t)
    direct, image = (point_force_atoms()[0].subs(Z, at) for at in (near, near + excess))
    return prove(
        "W is a multiple of (eˣ − 1)/x, which keeps its digits at small q.",
        form - (direct - image) / q,
    )


def _uniform_claim() -> str:
    uniform = z0 * sp.diag(1, 1, 0)
    claim = "Above the source and a wall, Ĝ(0) = z₀𝖨 from every direction: a uniform flow."
    return confirm(
        prove(claim, fourier.uniform_limit(WALL) - uniform), long_waves(_written_out(WALL), uniform)
    )


def claims() -> list[str]:
    above = explicit(point_force_side(1))
    below = above | {k: v for k, v in explicit(point_force_side(-1)).items() if "direct" in k.name}
    across = fourier.tensor(WALL)[1, 1].xreplace({gap: fourier.GAP, cx: 1, cy: 0})
    jump = (across.xreplace(above) - across.xreplace(below)).diff(z).subs(z, z0)
    rules = [rule for side in (1, -1) for rule in rule_residuals(point_force_side(side))]
    return [
        prove(
            "P and N obey the rules of differentiation above and below the centre.",
            *(rule.subs(xi, 1) for rule in rules),
        ),
        prove("The shear stress jumps by the unit force at z = z₀.", jump + 1),
        *(_transform_claim(fluid.with_like_beads) for fluid in variants()),
        prove(
            "In each fluid, five scalars make up Ĝ.",
            *(five_scalars(fourier.tensor(f.with_like_beads), (cx, cy), sp.I) for f in variants()),
        ),
        _gap_claim(),
        _uniform_claim(),
    ]
