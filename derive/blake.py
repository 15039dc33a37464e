"""The Blake tensor: the flow of a point force above a no-slip wall, from its image system."""

from collections.abc import Sequence
from functools import cache, reduce

import sympy as sp

from ciliasym.derive import markdown
from ciliasym.derive.emit import Function, Module, Step
from ciliasym.derive.markdown import equation
from ciliasym.derive.operators import (
    CENTRES,
    DIRECT,
    GRADIENT,
    IMAGE,
    Centre,
    at_target,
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


def _image_system(strengths: Sequence[sp.Expr]) -> sp.Matrix:
    """The Stokeslet, its reflection, and two Papkovich-Neuber flows z∇φ − φ e_z, φ harmonic."""
    harmonic = (strengths[1] * UP + strengths[2] * z0 * MIRROR * NABLA) * IMAGE.potentials[1]
    images = strengths[0] * stokeslet(IMAGE) * MIRROR + (z * NABLA - UP) * harmonic.T
    return stokeslet(DIRECT) + images


@cache
def image_strengths() -> tuple[sp.Expr, ...]:
    """The strengths of the images for which the fluid does not slip on the wall."""
    strengths = sp.symbols("k:3")
    on_wall = _real(_image_system(strengths)).xreplace({z: 0, u: v})
    conditions = [c for entry in on_wall for c in sp.Poly(entry, x, y, z0, v).coeffs()]
    (solution,) = sp.solve(conditions, strengths, dict=True)
    return tuple(solution[k] for k in strengths)


@cache
def operator() -> sp.ImmutableMatrix:
    """The Blake tensor as an operator."""
    return sp.ImmutableMatrix(_image_system(image_strengths()) / (8 * sp.pi))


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


def _with_distances(expression: sp.Expr) -> sp.Expr:
    """Use the definitions of u and v, each in its own terms, to eliminate x."""
    direct = expression.xreplace({v: 0})
    parts = zip((direct, expression - direct), (u, v), CENTRES, strict=True)
    return sum(part.subs(x, sp.sqrt(w**-2 - y**2 - centre.Z**2)) for part, w, centre in parts)


def _claims() -> list[str]:
    G = operator()

    def derivative(flow: sp.Matrix, *axes: int) -> sp.Matrix:
        return flow.applyfunc(lambda entry: reduce(at_target, axes, entry))

    divergence = sum((derivative(G[i, :], i) for i in range(3)), sp.zeros(1, 3))
    laplacian = sum((derivative(G, i, i) for i in range(3)), sp.zeros(3))
    curls = [
        derivative(laplacian[i, :], j) - derivative(laplacian[j, :], i)
        for i, j in ((0, 1), (0, 2), (1, 2))
    ]
    swapped = tensor().xreplace({x: -x, y: -y, z: z0, z0: z})
    return [
        prove("No slip: G = 0 at z = 0.", tensor().xreplace({z: 0, u: v})),
        prove("Incompressibility: ∇·G = 0.", _real(divergence).applyfunc(_with_distances)),
        prove(
            "The Stokes equation: ∇²G has no curl, so it is the gradient of a pressure.",
            *(_real(curl).applyfunc(_with_distances) for curl in curls),
        ),
        prove(
            "Reciprocity: swapping the target and the source transposes G.", swapped - tensor().T
        ),
    ]


def section() -> str:
    """The page's section."""
    reflected, monopole, dipole = image_strengths()
    weights = [sp.collect(sp.expand(8 * sp.pi * k), [u, v]) for k in dyad_weights()]
    return markdown.section(
        "The Blake tensor",
        """A unit force at height z0 drives the flow G at height z, a distance (x, y) along the
        wall. Let d = (x, y, z − z0) and R = (x, y, z + z0) lead from the force and from its mirror
        image, and let 𝖬 = diag(1, 1, −1). All flows here are derivatives of two potentials,
        B = |d| and ψ = 1/|d|, or of the same at the image, B′ and ψ′. To the Stokeslet
        𝖲 = 2ψ − ∇∇B add its reflection and two Papkovich–Neuber flows, of unknown strengths:""",
        equation(
            r"8\pi G = \mathsf{S} + k_1 \mathsf{S}' \mathsf{M}",
            r"+ (z \nabla - e_z) \left(k_2 e_z + k_3 z_0 \mathsf{M} \nabla\right) \psi'",
        ),
        "No slip on the wall has one solution:",
        equation("k_1 =", reflected, r", \qquad k_2 =", monopole, r", \qquad k_3 =", dipole),
        "With u = 1/|d| and v = 1/|R|, the tensor is a sum of three dyads:",
        equation(
            r"8\pi G = \left(",
            weights[0],
            r"\right) \mathsf{1} + \left(",
            weights[1],
            r"\right) d d +",
            weights[2],
            r"R (\mathsf{M} R)",
        ),
        markdown.proved(*_claims()),
    )
