"""Generate a Green's function in real space, in forms that are short and keep their digits."""

from collections.abc import Sequence
from functools import cache, partial

import sympy as sp

from ciliasym.derive import symbols
from ciliasym.derive.algebra import by_monomial, multiplied_out
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.steps import Step
from ciliasym.derive.mathematics import beat, green
from ciliasym.derive.operators import isotropic_parts, radial
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import AT_SOURCE, AT_TARGET, CENTRES, DIRECT, IMAGE, POINT_FORCE
from ciliasym.derive.symbols import friction, gap, heights, u, v, viscosity, x, y, z, z0

PLACE = (x, y, z, z0)
RADIAL_COUNT = 5  # beads of finite size need b_1 to b_5
RADIALS = [radial(centre, n + 1) for centre in CENTRES for n in range(RADIAL_COUNT)]
CONVENTIONS = "(x, y) is the target less the source, z the target's height and z0 the source's."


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


def _factored(coefficient: sp.Expr, radii: Sequence[sp.Symbol]) -> sp.Expr:
    """The share of points and that of the beads' size, each factored.

    Together they have no factors, and (z − z0)² multiplied out loses digits high above the wall.
    """
    of_points = coefficient.xreplace(dict.fromkeys(radii, sp.S.Zero))
    return sp.factor(of_points, wrt=z) + sp.factor(coefficient - of_points, wrt=z)


def _gathered(fluid: Fluid, expression: sp.Expr, atoms: Sequence[sp.Symbol]) -> sp.Expr:
    return sp.collect(multiplied_out(expression), atoms, partial(_factored, radii=fluid.radii))


def with_gap(expression: sp.Expr, radii: Sequence[sp.Symbol] = ()) -> sp.Expr:
    """Take out the difference of the inverse distances, which cancels badly far away."""
    terms, remainder = [], multiplied_out(expression.xreplace({u: v}))
    for power, coefficient in by_monomial(expression.xreplace({v: 0}), [u]).items():
        terms.append(_factored(coefficient, radii) * sp.div(power, u - v, u)[0])
    powers = by_monomial(remainder, [v])
    terms = [gap * sp.factor_terms(sp.Add(*terms))]
    terms += [sp.factor(c, wrt=z).subs(z * z0, heights) * power for power, c in powers.items()]
    return sp.Add(*terms)


def _accurate(fluid: Fluid, expression: sp.Expr) -> sp.Expr:
    if green.is_summable(fluid):
        return with_gap(expression, fluid.radii)
    return _gathered(fluid, expression, [u, v])


def bilinear(parts: Sequence[Step]) -> sp.Expr:
    """t·G·s from the five scalars of `isotropic_parts`."""
    level, along, from_vertical, to_vertical, vertical = (name for name, _ in parts)
    (tx, ty, tz), (sx, sy, sz) = AT_TARGET, AT_SOURCE
    t, s = x * tx + y * ty, x * sx + y * sy
    horizontal = level * (tx * sx + ty * sy) + t * (along * s + from_vertical * sz)
    return horizontal + tz * (to_vertical * s + vertical * sz)


def _short_form(fluid: Fluid) -> tuple[list[Step], sp.Expr]:
    """Named scalars of 8πG, and 8π t·G·s in terms of them."""
    if (weights := green.dyad_weights(fluid)) is None:
        parts, _ = isotropic_parts(8 * sp.pi * green.tensor(fluid), (x, y))
        return [(name, _accurate(fluid, value)) for name, value in parts], bilinear(parts)
    names = sp.symbols("isotropic along_direct along_image")
    products = [
        AT_TARGET.dot(AT_SOURCE),
        *(AT_TARGET.dot(left) * AT_SOURCE.dot(right) for left, right in green.dyads()),
    ]
    used = [row for row in zip(names, weights, products, strict=True) if row[1] != 0]
    return [(k, _accurate(fluid, w)) for k, w, _ in used], sum(k * term for k, _, term in used)


def _flow(form: sp.Expr) -> list[sp.Expr]:
    return [
        form.diff(t).xreplace(dict(zip(AT_SOURCE, POINT_FORCE, strict=True))) for t in AT_TARGET
    ]


def _scaled(parts: Sequence[Step]) -> list[Step]:
    return [(name, value / (8 * sp.pi)) for name, value in parts]


@cache
def radial_parts(fluid: Fluid) -> tuple[list[Step], sp.Matrix]:
    """The five scalars of `radial_tensor`, and G in terms of them."""
    parts, form = isotropic_parts(8 * sp.pi * green.radial_tensor(fluid), (x, y))
    return _scaled([(name, _gathered(fluid, value, RADIALS)) for name, value in parts]), form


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
            (friction, viscosity, z, symbols.tz, *last),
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
            sp.Matrix([form]).jacobian(AT_TARGET).jacobian(AT_SOURCE),
            f"G at unit viscosity, (..., 3, 3), rows by velocity component.\n\n{CONVENTIONS}",
            scaled,
        ).with_scalar_twin(),
        *Function(
            "coupling",
            (*PLACE, *AT_TARGET, *AT_SOURCE, *last),
            form / (8 * sp.pi),
            "t·G·s for any vector t at the target and s at the source; see `tensor`.",
            [*distances, *parts],
        ).with_scalar_twin(),
        *Function(
            "flow",
            (*PLACE, *POINT_FORCE, *last),
            _flow(form),
            "G·f, (..., 3); see `tensor`.",
            scaled,
        ).with_scalar_twin(),
        *_boundary_functions(fluid),
    ]
    return Module(f"{fluid.package}.green", "The Green's function in real space.", functions)


def any_tensor_functions(tensor: Function) -> list[Function]:
    """`tensor`, `coupling` and `flow` for a matrix about which nothing is known."""
    names = sp.Matrix(3, 3, lambda i, j: sp.Symbol(f"G{i}{j}") if tensor.result[i, j] != 0 else 0)
    steps = [*tensor.steps, *(step for step in zip(names, tensor.result, strict=True) if step[0])]
    coupling = Function(
        "coupling",
        (*tensor.arguments, *AT_TARGET, *AT_SOURCE),
        AT_TARGET.dot(names * AT_SOURCE),
        "t·G·s.",
        steps,
    )
    flow = Function(
        "flow", (*tensor.arguments, *POINT_FORCE), list(names * POINT_FORCE), "G·f.", steps
    )
    return [twin for function in (tensor, coupling, flow) for twin in function.with_scalar_twin()]
