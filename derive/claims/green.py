"""What makes a fluid's tensor its Green's function."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import differentiated, multiplied_out, sum_of_products
from ciliasym.derive.fluids import variants
from ciliasym.derive.mathematics import green
from ciliasym.derive.operators import isotropic_parts
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import prove
from ciliasym.derive.symbols import height, x, y, z, z0


def derivative(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """∂/∂variable of an expression in u and v, by the chain rule and with no operator."""
    inner = {
        w: multiplied_out(-(w**3) * (d**-2).diff(variable) / 2) for w, d in green.DISTANCES.items()
    }
    pairs = (inner | {variable: sp.S.One}).items()
    return sum_of_products((differentiated(expression, s), slope) for s, slope in pairs)


def _plain_laplacian(flow: sp.Matrix, height: sp.Symbol) -> sp.Matrix:
    return flow.applyfunc(lambda e: sum(derivative(derivative(e, s), s) for s in (x, y, height)))


def _point_claims(fluid: Fluid) -> list[str]:
    G, axes = green.tensor(fluid), (x, y, z)
    divergence = [sum(derivative(G[i, j], axes[i]) for i in range(3)) for j in range(3)]
    viscous = _plain_laplacian(G, z).applyfunc(green.normal_form)
    curls = [
        derivative(viscous[i, k], axes[j]) - derivative(viscous[j, k], axes[i])
        for i, j in ((0, 1), (0, 2), (1, 2))
        for k in range(3)
    ]
    claims = [
        prove("The flow is incompressible: ∇·G = 0.", *map(green.normal_form, divergence)),
        prove(
            "It obeys the Stokes equation: ∇²G has no curl, so it is the gradient of a pressure.",
            *map(green.normal_form, curls),
        ),
    ]
    if fluid.conditions:
        holds = green.on_boundary(fluid.residuals(green.operator(fluid)))
        claims.append(prove("It meets the conditions on the boundary.", holds))
    return claims


def _bead_claims(fluid: Fluid) -> list[str]:
    at_one_end = fluid.between(fluid.radii[0], sp.S.Zero)
    points, (target, source) = green.tensor(fluid.between()), fluid.radii
    # Isotropy gives the other entries.
    entries = [(0, 0), (0, 1), (0, 2), (2, 0), (2, 2)]
    points, one, both = (
        sp.Matrix([G[entry] for entry in entries])
        for G in (points, green.tensor(at_one_end), green.tensor(fluid))
    )
    residuals = [
        one - points - target**2 / 6 * _plain_laplacian(points, z),
        both - one - source**2 / 6 * _plain_laplacian(one, z0),
    ]
    claim = "Between beads, the shortened operator equals Faxén's, differentiated term by term."
    return [prove(claim, *(residual.applyfunc(green.normal_form) for residual in residuals))]


def _self_mobility_claim(fluid: Fluid) -> str:
    free = Fluid("Free", "", radii=fluid.radii)
    images = (green.tensor(fluid) - green.tensor(free)).xreplace(green.DISTANCES)
    at_bead = images.xreplace({x: 0, y: 0, z: height, z0: height})
    return prove(
        "A bead's own mobility changes by G less the free Stokeslet, taken at the bead.",
        at_bead - green.self_mobility(fluid).xreplace({z: height}),
    )


@cache
def of_fluid(fluid: Fluid) -> list[str]:
    """Prove what makes `tensor` the Green's function."""
    swap = {x: -x, y: -y, z: z0, z0: z, **dict(zip(fluid.radii, fluid.radii[::-1], strict=True))}
    residual = (green.tensor(fluid).xreplace(swap) - green.tensor(fluid).T).applyfunc(
        green.normal_form
    )
    return [
        *(_bead_claims if fluid.radii else _point_claims)(fluid),
        _self_mobility_claim(fluid),
        prove("It is reciprocal: swapping the target and the source transposes G.", residual),
    ]


def five_scalars(
    tensor: sp.Matrix, plane: tuple[sp.Symbol, sp.Symbol], factor: sp.Expr = sp.S.One
) -> sp.Matrix:
    """Zero if `isotropic_parts` loses nothing of the tensor."""
    parts, form = isotropic_parts(tensor, plane, factor)
    return form.xreplace(dict(parts)) - tensor


def _isotropy_claim(fluid: Fluid) -> str:
    tensors = green.tensor(fluid), green.radial_tensor(fluid)
    return prove(
        "No direction along the boundary is preferred, so five scalars make up G.",
        *(five_scalars(tensor, (x, y)) for tensor in tensors),
    )


def claims() -> list[str]:
    return [claim for fluid in variants() for claim in (*of_fluid(fluid), _isotropy_claim(fluid))]
