"""Flows as differential operators that act on two radial potentials.

An operator is a polynomial in the derivatives Dx, Dy, DZ and the heights z, z0. Each term holds
one potential, B = R or ψ = 1/R, centred on the source (Z = z − z0) or on its image (Z = z + z0).
Beat averages keep this form, and real space, Fourier space and their smoothed versions differ
only in what a derivative of a potential evaluates to.
"""

from collections.abc import Callable, Sequence
from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial, differentiated, multiplied_out
from ciliasym.derive.errors import ProofError

# A fluid's file takes all that it needs from here.
from ciliasym.derive.symbols import (  # noqa: F401
    CENTRES,
    DIRECT,
    DZ,
    GRADIENT,
    IMAGE,
    Centre,
    Dx,
    Dy,
    Z,
    x,
    y,
    z,
    z0,
)

NABLA, UP = sp.ImmutableMatrix(GRADIENT), sp.ImmutableMatrix([0, 0, 1])
MIRROR = sp.ImmutableMatrix(sp.diag(1, 1, -1))

# (centre, 0 for B or 1 for ψ, orders of Dx, Dy, DZ) → that derivative, as a function of Z.
Derivative = Callable[[Centre, int, tuple[int, ...]], sp.Expr]


def stokeslet(centre: Centre) -> sp.Matrix:
    """8π times the flow of a point force in free space: (δ∇² − ∇∇)R, where ∇²R = 2/R."""
    B, psi = centre.potentials
    return 2 * psi * sp.eye(3) - NABLA * NABLA.T * B


def realize(
    operator: sp.Expr, derivative: Derivative, heights: tuple[sp.Expr, sp.Expr] = (z, z0)
) -> sp.Expr:
    """Apply an operator to its potentials, with the target and the source at `heights`."""
    potentials = {centre.potentials[kind]: (centre, kind) for centre in CENTRES for kind in (0, 1)}
    terms = []
    for monomial, coefficient in by_monomial(operator, (*GRADIENT, *potentials)).items():
        powers = monomial.as_powers_dict()
        orders = [sp.sympify(powers.pop(D, 0)) for D in GRADIENT]
        whole = all(order.is_Integer and order >= 0 for order in orders)
        if not whole or list(powers.values()) != [1] or not powers.keys() <= potentials.keys():
            raise ProofError(f"{monomial} is not a derivative of one potential.")
        centre, kind = potentials[next(iter(powers))]
        value = derivative(centre, kind, tuple(map(int, orders)))
        value = value.xreplace({Z: centre.Z.xreplace({z: heights[0], z0: heights[1]})})
        terms.append(multiplied_out(coefficient * value))
    return sp.Add(*terms)


def gathered(expression: sp.Expr, atoms: Sequence[sp.Symbol]) -> sp.Expr:
    """A sum of atoms, each with its coefficient factored."""
    # SymPy ranks z and z0 as equals, so without `wrt` the signs would follow the hash seed.
    return sp.collect(multiplied_out(expression), atoms, lambda value: sp.factor(value, wrt=z))


def _slope(operator: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    return differentiated(operator, variable) if operator.has_free(variable) else sp.S.Zero


def at_target(operator: sp.Expr, axis: int) -> sp.Expr:
    """The derivative with respect to a coordinate of the target."""
    return GRADIENT[axis] * operator + _slope(operator, (x, y, z)[axis])


def at_source(operator: sp.Expr, axis: int) -> sp.Expr:
    """The derivative with respect to a coordinate of the source."""
    if axis < 2:
        return -at_target(operator, axis)
    moved = {p: centre.Z.diff(z0) * DZ * p for centre in CENTRES for p in centre.potentials}
    return operator.xreplace(moved) + differentiated(operator, z0)


def laplacian(operator: sp.Expr, at: Callable[[sp.Expr, int], sp.Expr]) -> sp.Expr:
    """∇² at the target or the source, shortened by ∇²B = 2ψ and ∇²ψ = 0."""
    if operator.has_free(x, y):
        raise ProofError("The short form of ∇² needs an operator that holds neither x nor y.")
    on_potentials: dict[sp.Symbol, sp.Expr] = {}
    for centre in CENTRES:
        B, psi = centre.potentials
        on_potentials |= {B: 2 * psi, psi: 0}
    vertical = at(at(operator, 2), 2) - DZ**2 * operator
    return multiplied_out(operator.xreplace(on_potentials) + vertical)


def radial(centre: Centre, n: int) -> sp.Symbol:
    """b_n = (R⁻¹ d/dR)ⁿ B. So b_1 = ψ, and ∂x b_n = x b_(n+1)."""
    return centre.symbol(f"b{n}")


@cache
def in_real_space(centre: Centre, kind: int, orders: tuple[int, ...]) -> sp.Expr:
    """A derivative of B or ψ as a polynomial in x, y, Z and the b_n, whatever B is."""
    if not any(orders):
        return radial(centre, kind)
    axis = next(axis for axis in range(3) if orders[axis])
    lower = in_real_space(centre, kind, tuple(n - (i == axis) for i, n in enumerate(orders)))
    along = (x, y, Z)[axis]
    levels = range(kind + sum(orders))
    chain = sum(differentiated(lower, radial(centre, n)) * radial(centre, n + 1) for n in levels)
    return multiplied_out(differentiated(lower, along) + along * chain)


@cache
def point_force_radial(n: int, inverse: sp.Symbol) -> sp.Expr:
    """b_n for B = R, as a power of `inverse` = 1/R."""
    if n == 0:
        return 1 / inverse
    return -(inverse**3) * point_force_radial(n - 1, inverse).diff(inverse)


def of_point_force(centre: Centre, kind: int, orders: tuple[int, ...]) -> sp.Expr:
    """A derivative of R or 1/R, in powers of the centre's symbol `inverse`."""
    inverse = centre.symbol("inverse")
    levels = range(kind + sum(orders) + 1)
    values = {radial(centre, n): point_force_radial(n, inverse) for n in levels}
    return in_real_space(centre, kind, orders).xreplace(values)


def isotropic_parts(
    tensor: sp.Matrix, plane: tuple[sp.Symbol, sp.Symbol], factor: sp.Expr = sp.S.One
) -> tuple[list[tuple[sp.Symbol, sp.Expr]], sp.Matrix]:
    """Five named scalars, and the tensor in terms of them.

    The wall has no preferred direction, so five scalars and the in-plane vector `plane` make up
    the tensor. `factor` is taken out of the two that link the plane with the vertical.
    """
    names = level, radial, inward, upward, vertical = sp.symbols(
        "level radial from_vertical to_vertical vertical"
    )
    along, up = sp.Matrix([*plane, 0]), sp.Matrix([0, 0, 1])
    form = level * sp.diag(1, 1, 0) + radial * along * along.T + vertical * up * up.T
    form += factor * (inward * along * up.T + upward * up * along.T)
    first, second = plane
    values = [
        tensor[0, 0] - tensor[0, 1] * first / second,
        tensor[0, 1] / (first * second),
        tensor[0, 2] / (factor * first),
        tensor[2, 0] / (factor * first),
        tensor[2, 2],
    ]
    parts = list(zip(names, map(multiplied_out, values), strict=True))
    return parts, form
