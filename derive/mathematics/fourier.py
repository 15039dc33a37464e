"""The in-plane Fourier transform, Ĝ(q) = ∫ G exp(−i q·ρ) d²ρ, between two heights."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import multiplied_out
from ciliasym.derive.errors import ProofError
from ciliasym.derive.mathematics import green
from ciliasym.derive.operators import realize
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import ATOMS, CENTRES, DIRECT, IMAGE, Centre, Gamma, N, P, Z, cx, cy
from ciliasym.derive.symbols import exprel, gap, q, qx, qy, x, xi, y

# The definition: Ĝ = ∫ G · PLANE_WAVE dx dy.
PLANE_WAVE = sp.exp(-sp.I * (qx * x + qy * y))
# The transform of ψ is πP/q. Every derivative of it is a polynomial in P, N and Γ, by the rules
# below. They are proved for the point force (Γ = 0), and for the smoothed force.
RULES = {
    Z: (q * N, q * P - 2 * xi * Gamma, -2 * xi**2 * Z * Gamma),
    q: (Z * N - Gamma / xi, Z * P, -q * Gamma / (2 * xi**2)),
}
# The one quotient by q that is left. It is finite at q = 0.
GAP = (DIRECT.symbol("P") - IMAGE.symbol("P")) / q
ALL_ATOMS = (gap, *(centre.symbol(atom.name) for centre in CENTRES for atom in ATOMS))


def _differentiate(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    chain = (expression.diff(atom) * r for atom, r in zip(ATOMS, RULES[variable], strict=True))
    return multiplied_out(expression.diff(variable) + sum(chain))


@cache
def inverse_distance() -> sp.Expr:
    """The transform of 1/R for Z > 0, from ∇²(1/R) = −4πδ.

    It is even in Z, so its slope at Z = 0 is half the jump that the δ imposes.
    """
    unknown = sp.Function("psi")(Z)
    general = sp.dsolve(unknown.diff(Z, 2) - q**2 * unknown).rhs
    conditions = [general.coeff(sp.exp(q * Z)), 2 * general.diff(Z).subs(Z, 0) + 4 * sp.pi]
    return general.xreplace(sp.solve(conditions, sp.symbols("C1 C2")))


@cache
def point_force_atoms() -> tuple[sp.Expr, ...]:
    """P, N and Γ of the point force, for any Z."""
    above = inverse_distance() * q / sp.pi
    return above.subs(Z, abs(Z)), sp.sign(Z) * (above.diff(Z) / q).subs(Z, abs(Z)), sp.S.Zero


@cache
def _vertical_derivative(kind: int, order: int) -> sp.Expr:
    if order:
        return _differentiate(_vertical_derivative(kind, order - 1), Z)
    if kind == 1:
        return sp.pi * P / q
    # ∂x B = x ψ, and x becomes i ∂/∂qx.
    return multiplied_out(_differentiate(_vertical_derivative(1, 0), q) / q)


def in_fourier_space(centre: Centre, kind: int, orders: tuple[int, ...]) -> sp.Expr:
    """The transform of a derivative of B or ψ."""
    own = {atom: centre.symbol(atom.name) for atom in ATOMS}
    in_plane = (sp.I * q * cx) ** orders[0] * (sp.I * q * cy) ** orders[1]
    return in_plane * _vertical_derivative(kind, orders[2]).xreplace(own)


def without_pole(expression: sp.Expr) -> sp.Expr:
    """Gather the terms in 1/q into `gap`, which leaves a polynomial in q."""
    residue = expression.coeff(q, -1)
    regular = multiplied_out(residue.subs(DIRECT.symbol("P"), IMAGE.symbol("P") + q * gap) / q)
    result = multiplied_out(expression - residue / q) + regular
    if any(term.as_coeff_exponent(q)[1] < 0 for term in sp.Add.make_args(result)):
        raise ProofError("The source and its image do not cancel each other's pole at q = 0.")
    return result


def transformed(fluid: Fluid, expression: sp.Expr) -> sp.Expr:
    """A realized transform. Where a sum over a plane converges, it has no pole at q = 0."""
    return without_pole(expression) if green.is_summable(fluid) else expression


@cache
def tensor(fluid: Fluid) -> sp.ImmutableMatrix:
    """The transform of G, smoothed or not, as a polynomial in q and the atoms."""
    operator = green.operator(fluid)
    return operator.applyfunc(lambda entry: transformed(fluid, realize(entry, in_fourier_space)))


def explicit(atoms: tuple[sp.Expr, ...]) -> dict[sp.Symbol, sp.Expr]:
    """Values for the atoms of both centres, from their forms in Z."""
    return {
        centre.symbol(name.name): value.xreplace({Z: centre.Z})
        for centre in CENTRES
        for name, value in zip(ATOMS, atoms, strict=True)
    }


def point_force_gap(near: sp.Expr, excess: sp.Expr) -> sp.Expr:
    """(P(near) − P(near + excess))/q for the point force, free of cancellation."""
    start = sp.Dummy(positive=True)
    return (
        point_force_atoms()[0].subs(Z, start).xreplace({start: near}) * excess * exprel(-q * excess)
    )


@cache
def uniform_limit(fluid: Fluid) -> sp.ImmutableMatrix:
    """The transform at q = 0 for a target above the source."""
    atoms = explicit(point_force_side(1))
    atoms[gap] = (q * GAP).xreplace(atoms).diff(q)  # l'Hôpital's rule
    return tensor(fluid).xreplace(atoms).subs(q, 0).expand()


def point_force_side(side: int) -> tuple[sp.Expr, ...]:
    """P, N and Γ of the point force where Z has the sign `side`."""
    return tuple(atom.subs({abs(Z): side * Z, sp.sign(Z): side}) for atom in point_force_atoms())
