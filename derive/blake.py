"""The Blake tensor: the flow of a point force above a no-slip wall, from its image system."""

from functools import cache

import sympy as sp

from ciliasym.derive.emit import Function, Module, Step
from ciliasym.derive.operators import (
    CENTRES,
    DIRECT,
    GRADIENT,
    IMAGE,
    Centre,
    of_point_force,
    realize,
    x,
    y,
    z,
    z0,
)
from ciliasym.derive.proof import prove

MIRROR = sp.diag(1, 1, -1)
NABLA, UP = sp.Matrix(GRADIENT), sp.Matrix([0, 0, 1])
u, v = (centre.symbol("inverse") for centre in CENTRES)
gap, heights = sp.symbols("gap heights")  # u − v and z·z0


def stokeslet(centre: Centre) -> sp.Matrix:
    """8π times the flow of a point force in free space: (δ∇² − ∇∇)R, where ∇²R = 2/R."""
    B, psi = centre.potentials
    return 2 * psi * sp.eye(3) - NABLA * NABLA.T * B


def _real(operator: sp.Matrix) -> sp.Matrix:
    return operator.applyfunc(lambda entry: realize(entry, of_point_force))


@cache
def operator() -> sp.ImmutableMatrix:
    """The Blake tensor as an operator, with the strengths of the images set by no slip.

    The reflected Stokeslet is joined by three Papkovich-Neuber flows, z∇φ − φ e_z with φ
    harmonic, or ∇φ alone: they solve the Stokes equations whatever their strengths.
    """
    psi = IMAGE.potentials[1]
    strengths = sp.symbols("k:3")

    def papkovich_neuber(harmonic: sp.Matrix) -> sp.Matrix:
        return (z * NABLA - UP) * harmonic.T

    reflected = stokeslet(IMAGE) * MIRROR
    monopole, dipole = papkovich_neuber(UP * psi), papkovich_neuber(z0 * MIRROR * NABLA * psi)
    images = strengths[0] * reflected + strengths[1] * monopole + strengths[2] * dipole
    ansatz = stokeslet(DIRECT) + images
    on_wall = _real(ansatz).xreplace({z: 0, u: v})
    conditions = [c for entry in on_wall for c in sp.Poly(entry, x, y, z0, v).coeffs()]
    (solution,) = sp.solve(conditions, strengths, dict=True)
    return sp.ImmutableMatrix(ansatz.xreplace(solution) / (8 * sp.pi))


@cache
def tensor() -> sp.ImmutableMatrix:
    """The Blake tensor in x, y, z, z0 and the inverse distances to the source and its image."""
    return sp.ImmutableMatrix(_real(operator()))


def dyads() -> list[sp.Matrix]:
    """The identity, and the two dyads made of the vectors from the source and its image."""
    direct, image = (sp.Matrix([x, y, centre.Z]) for centre in CENTRES)
    return [sp.eye(3), direct * direct.T, image * (MIRROR * image).T]


@cache
def dyad_weights() -> list[sp.Expr]:
    """The three scalars that multiply the dyads in the Blake tensor."""
    weights = sp.symbols("k:3")
    residual = tensor() - sum((k * d for k, d in zip(weights, dyads(), strict=True)), sp.zeros(3))
    (solution,) = sp.solve([residual[0, 1], residual[0, 2], residual[1, 1]], weights, dict=True)
    prove("Three dyads span the Blake tensor.", residual.xreplace(solution))
    return [sp.expand(solution[k]) for k in weights]


def distance_steps() -> list[Step]:
    """Define both inverse distances, and their gap, from two roots and one division."""
    square, total, shared = sp.symbols("rho_squared distances shared")
    direct, image = (centre.symbol("R") for centre in CENTRES)
    return [
        (square, x**2 + y**2),
        (heights, z * z0),
        (direct, sp.sqrt(square + DIRECT.Z**2)),
        (image, sp.sqrt(square + IMAGE.Z**2)),
        (total, direct + image),
        (shared, 1 / (direct * image * total)),
        (u, shared * total * image),
        (v, shared * total * direct),
        (gap, shared * sp.expand(IMAGE.Z**2 - DIRECT.Z**2).subs(z * z0, heights)),
    ]


def with_gap(expression: sp.Expr) -> sp.Expr:
    """Take out the difference of the inverse distances, which cancels badly far away."""
    quotient, remainder = sp.div(expression, u - v, u)
    return gap * sp.factor_terms(quotient) + remainder.subs(z * z0, heights)


def module() -> Module:
    """generated/blake.py."""
    weights = sp.symbols("isotropic along_direct along_image")
    steps = distance_steps()
    steps += [
        (k, with_gap(8 * sp.pi * value)) for k, value in zip(weights, dyad_weights(), strict=True)
    ]
    t, s = sp.Matrix(sp.symbols("tx ty tz")), sp.Matrix(sp.symbols("sx sy sz"))
    direct, image = (sp.Matrix([x, y, centre.Z]) for centre in CENTRES)
    products = [t.dot(s), t.dot(direct) * s.dot(direct), t.dot(image) * s.dot(MIRROR * image)]
    coupling = sum(k * product for k, product in zip(weights, products, strict=True)) / (8 * sp.pi)
    scaled = [(name, value / (8 * sp.pi) if name in weights else value) for name, value in steps]
    functions = [
        Function(
            "blake_tensor",
            (x, y, z, z0),
            (coupling * 8 * sp.pi).diff(t).jacobian(s),
            """The Blake tensor G at unit viscosity, (..., 3, 3), rows by velocity component.

            (x, y) is the target less the source, z the target's height and z0 the source's.
            8πG = isotropic·1 + along_direct·d d + along_image·R R', where d = (x, y, z − z0),
            R = (x, y, z + z0) and R' is R reflected in the wall.
            """,
            scaled,
        ),
        *Function(
            "blake_coupling",
            (x, y, z, z0, *t, *s),
            coupling,
            "t·G·s for any vector t at the target and s at the source; see `blake_tensor`.",
            steps,
        ).with_scalar_twin(),
    ]
    return Module("blake", "The flow of a point force above a no-slip wall.", functions)
