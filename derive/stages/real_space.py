"""Generate a Green's function in real space, in forms that are short and keep their digits."""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial, multiplied_out
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.steps import Step
from ciliasym.derive.operators import (
    CENTRES,
    DIRECT,
    IMAGE,
    MIRROR,
    gathered,
    in_real_space,
    isotropic_parts,
    radial,
    realize,
    x,
    y,
    z,
    z0,
)
from ciliasym.derive.premise import Fluid
from ciliasym.derive.stages import beat, green
from ciliasym.derive.stages.green import u, v

gap, heights = sp.symbols("gap heights")  # u − v and z·z0
T, S, F = (sp.Matrix(sp.symbols(f"{name}x {name}y {name}z")) for name in "tsf")
PLACE = (x, y, z, z0)
RADIAL_COUNT = 5  # beads of finite size need b_1 to b_5
RADIALS = [radial(centre, n + 1) for centre in CENTRES for n in range(RADIAL_COUNT)]
CONVENTIONS = "(x, y) is the target less the source, z the target's height and z0 the source's."


def dyads() -> list[tuple[sp.Matrix, sp.Matrix]]:
    """The factors of two dyads, made of the vectors from the source and its image."""
    direct, image = (sp.Matrix([x, y, centre.Z]) for centre in CENTRES)
    return [(direct, direct), (image, MIRROR * image)]


@cache
def dyad_weights(fluid: Fluid) -> list[sp.Expr] | None:
    """What multiplies the identity and each dyad in 8πG, if they span it."""
    if fluid.radii and fluid.bounded:
        return None
    weights = sp.symbols("k:3")
    tensors = [sp.eye(3), *(left * right.T for left, right in dyads())]
    residual = 8 * sp.pi * green.tensor(fluid)
    residual -= sum((k * each for k, each in zip(weights, tensors, strict=True)), sp.zeros(3))
    (solution,) = sp.solve([residual[0, 1], residual[0, 2], residual[1, 1]], weights, dict=True)
    solution = {k: sp.expand(value) for k, value in solution.items()}
    spans = residual.xreplace(solution).applyfunc(multiplied_out).is_zero_matrix
    return [solution[k] for k in weights] if spans else None


def distance_steps(fluid: Fluid) -> list[Step]:
    """Define both inverse distances, and their gap, from two roots and one division."""
    square, total, shared = sp.symbols("rho_squared distances shared")
    direct, image = (centre.symbol("R") for centre in CENTRES)
    steps = [(square, x**2 + y**2), (direct, sp.sqrt(square + DIRECT.Z**2))]
    if not fluid.bounded:
        return [*steps, (u, 1 / direct)]
    return [
        *steps,
        (heights, z * z0),
        (image, sp.sqrt(square + IMAGE.Z**2)),
        (total, direct + image),
        (shared, 1 / (direct * image * total)),
        (u, shared * total * image),
        (v, shared * total * direct),
        (gap, shared * sp.expand(IMAGE.Z**2 - DIRECT.Z**2).subs(z * z0, heights)),
    ]


def with_gap(expression: sp.Expr) -> sp.Expr:
    """Take out the difference of the inverse distances, which cancels badly far away."""
    terms, remainder = [], multiplied_out(expression.xreplace({u: v}))
    for power, coefficient in by_monomial(expression.xreplace({v: 0}), [u]).items():
        terms.append(sp.factor(coefficient, wrt=z) * sp.div(power, u - v, u)[0])
    powers = by_monomial(remainder, [v])
    terms = [gap * sp.factor_terms(sp.Add(*terms))]
    terms += [sp.factor(c, wrt=z).subs(z * z0, heights) * power for power, c in powers.items()]
    return sp.Add(*terms)


def _accurate(fluid: Fluid, expression: sp.Expr) -> sp.Expr:
    return with_gap(expression) if green.is_summable(fluid) else gathered(expression, [u, v])


def _bilinear(parts: Sequence[Step]) -> sp.Expr:
    """t·G·s from the five scalars of `isotropic_parts`."""
    level, along, from_vertical, to_vertical, vertical = (name for name, _ in parts)
    t, s = x * T[0] + y * T[1], x * S[0] + y * S[1]
    horizontal = level * (T[0] * S[0] + T[1] * S[1]) + t * (along * s + from_vertical * S[2])
    return horizontal + T[2] * (to_vertical * s + vertical * S[2])


def _short_form(fluid: Fluid) -> tuple[list[Step], sp.Expr]:
    """Named scalars of 8πG, and 8π t·G·s in terms of them."""
    if (weights := dyad_weights(fluid)) is None:
        parts, _ = isotropic_parts(8 * sp.pi * green.tensor(fluid), (x, y))
        return [(name, _accurate(fluid, value)) for name, value in parts], _bilinear(parts)
    names = sp.symbols("isotropic along_direct along_image")
    products = [T.dot(S), *(T.dot(left) * S.dot(right) for left, right in dyads())]
    used = [row for row in zip(names, weights, products, strict=True) if row[1] != 0]
    return [(k, _accurate(fluid, w)) for k, w, _ in used], sum(k * term for k, _, term in used)


def _flow(form: sp.Expr) -> list[sp.Expr]:
    return [form.diff(t).xreplace(dict(zip(S, F, strict=True))) for t in T]


def _scaled(parts: Sequence[Step]) -> list[Step]:
    return [(name, value / (8 * sp.pi)) for name, value in parts]


@cache
def radial_parts(fluid: Fluid) -> tuple[list[Step], sp.Matrix]:
    """The five scalars of G in the b_n of any radial potential, and G in terms of them."""
    tensor = green.operator(fluid).applyfunc(lambda entry: realize(entry, in_real_space))
    parts, form = isotropic_parts(8 * sp.pi * tensor, (x, y))
    return _scaled([(name, gathered(value, RADIALS)) for name, value in parts]), form


def radial_count(fluid: Fluid) -> int:
    """How many of the b_n the tensor holds."""
    used = sp.Tuple(*(value for _, value in radial_parts(fluid)[0])).free_symbols
    return max(n + 1 for n in range(RADIAL_COUNT) for c in CENTRES if radial(c, n + 1) in used)


def _boundary_functions(fluid: Fluid) -> list[Function]:
    mobility, last = green.self_mobility(fluid), fluid.arguments
    functions = Function(
        "self_mobility",
        (z, *last),
        (mobility[0, 0], mobility[2, 2]),
        "What the boundary adds to the mobility of a bead at height z: along it, and normal to it.",
    ).with_scalar_twin()
    if not fluid.radii:
        functions += Function(
            "friction",
            (beat.friction, beat.viscosity, z, beat.tz, *last),
            beat.friction_near_boundary(fluid),
            """The friction at height z of a bead that has `friction` far from the boundary.

            The bead moves along a unit vector whose vertical component is tz.
            """,
        ).with_scalar_twin()
    return functions


def module(fluid: Fluid) -> Module:
    """The fluid's green.py."""
    (parts, form), distances, last = _short_form(fluid), distance_steps(fluid), fluid.arguments
    scaled = [*distances, *_scaled(parts)]
    functions = [
        *Function(
            "tensor",
            (*PLACE, *last),
            sp.Matrix([form]).jacobian(T).jacobian(S),
            f"G at unit viscosity, (..., 3, 3), rows by velocity component.\n\n{CONVENTIONS}",
            scaled,
        ).with_scalar_twin(),
        *Function(
            "coupling",
            (*PLACE, *T, *S, *last),
            form / (8 * sp.pi),
            "t·G·s for any vector t at the target and s at the source; see `tensor`.",
            [*distances, *parts],
        ).with_scalar_twin(),
        *Function(
            "flow", (*PLACE, *F, *last), _flow(form), "G·f, (..., 3); see `tensor`.", scaled
        ).with_scalar_twin(),
        *_boundary_functions(fluid),
    ]
    return Module(f"{fluid.package}.green", "The Green's function in real space.", functions)


def any_tensor_functions(tensor: Function) -> list[Function]:
    """`tensor`, `coupling` and `flow` for a matrix about which nothing is known."""
    names = sp.Matrix(3, 3, lambda i, j: sp.Symbol(f"G{i}{j}") if tensor.result[i, j] != 0 else 0)
    steps = [*tensor.steps, *(step for step in zip(names, tensor.result, strict=True) if step[0])]
    coupling = Function("coupling", (*tensor.arguments, *T, *S), T.dot(names * S), "t·G·s.", steps)
    flow = Function("flow", (*tensor.arguments, *F), list(names * F), "G·f.", steps)
    return [twin for function in (tensor, coupling, flow) for twin in function.with_scalar_twin()]
