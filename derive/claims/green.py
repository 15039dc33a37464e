"""What makes a fluid's tensor its Green's function."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import differentiated, multiplied_out, sum_of_products
from ciliasym.derive.claims import explicit
from ciliasym.derive.fluids import variants
from ciliasym.derive.mathematics import green
from ciliasym.derive.operators import isotropic_parts
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import confirm, prove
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


def _prove_in_distances(claim: str, *residuals: sp.Expr) -> str:
    return prove(claim, *residuals, normal_form=green.normal_form, where=green.DISTANCES)


@cache
def written_out(fluid: Fluid) -> explicit.Tensor:
    """G as a function of numbers, with random values for the radii and the parameters."""
    values = explicit.random_values(fluid.arguments)
    return explicit.tensor_of(green.tensor(fluid).xreplace(green.DISTANCES | values))


def _incompressible(fluid: Fluid) -> str:
    G, axes = green.tensor(fluid), (x, y, z)
    divergence = [sum(derivative(G[i, j], axes[i]) for i in range(3)) for j in range(3)]
    claim = _prove_in_distances("The flow is incompressible: ∇·G = 0.", *divergence)
    return confirm(claim, explicit.divergence(written_out(fluid)))


def _stokes(fluid: Fluid) -> str:
    viscous, axes = _plain_laplacian(green.tensor(fluid), z).applyfunc(green.normal_form), (x, y, z)
    curls = [
        derivative(viscous[i, k], axes[j]) - derivative(viscous[j, k], axes[i])
        for i, j in ((0, 1), (0, 2), (1, 2))
        for k in range(3)
    ]
    claim = "It obeys the Stokes equation: ∇²G has no curl, so it is the gradient of a pressure."
    return confirm(
        _prove_in_distances(claim, *curls), explicit.curl_of_laplacian(written_out(fluid))
    )


def _conditions(fluid: Fluid) -> str:
    claim = prove(
        "It meets the conditions on the boundary.",
        green.in_distances(fluid.residuals(green.operator(fluid))).xreplace({z: 0}),
        normal_form=green.level_normal_form,
        where={w: distance.subs(z, 0) for w, distance in green.DISTANCES.items()},
    )
    flow = sp.Matrix(3, 3, lambda _i, _j: sp.Dummy())
    residuals = fluid.residuals(flow).xreplace(explicit.random_values(fluid.arguments))
    return confirm(claim, explicit.boundary(written_out(fluid), flow, residuals))


def _faxen(fluid: Fluid) -> str:
    target, source = fluid.radii
    # Isotropy gives the other entries.
    entries = [(0, 0), (0, 1), (0, 2), (2, 0), (2, 2)]
    points, one, both = (
        sp.Matrix([green.tensor(each)[entry] for entry in entries])
        for each in (fluid.between(), fluid.between(target, sp.S.Zero), fluid)
    )
    claim = _prove_in_distances(
        "Between beads, the shortened operator equals Faxén's, differentiated term by term.",
        one - points - target**2 / 6 * _plain_laplacian(points, z),
        both - one - source**2 / 6 * _plain_laplacian(one, z0),
    )
    radii = [explicit.random_values(fluid.radii)[radius] for radius in fluid.radii]
    return confirm(claim, explicit.faxen(written_out(fluid), written_out(fluid.between()), radii))


def _self_mobility(fluid: Fluid) -> str:
    free, own = Fluid("Free", "", radii=fluid.radii), green.self_mobility(fluid)
    images = (green.tensor(fluid) - green.tensor(free)).xreplace(green.DISTANCES)
    claim = prove(
        "A bead's own mobility changes by G less the free Stokeslet, taken at the bead.",
        images - own,
        where=dict.fromkeys((x, y), 0) | dict.fromkeys((z, z0), height),
    )
    own = explicit.tensor_of(own.xreplace(explicit.random_values(fluid.arguments)))
    return confirm(claim, explicit.self_mobility(own, written_out(fluid), written_out(free)))


def _reciprocal(fluid: Fluid) -> str:
    G, exchanged = green.tensor(fluid), fluid.between(*fluid.radii[::-1])
    claim = _prove_in_distances(
        "It is reciprocal: swapping the target and the source transposes G.",
        green.tensor(exchanged).xreplace({x: -x, y: -y, z: z0, z0: z}) - G.T,
    )
    return confirm(claim, explicit.reciprocity(written_out(fluid), written_out(exchanged)))


@cache
def of_fluid(fluid: Fluid) -> list[str]:
    """Prove what makes `tensor` the Green's function."""
    own = [_faxen] if fluid.radii else [_incompressible, _stokes, *[_conditions] * fluid.bounded]
    return [proof(fluid) for proof in (*own, _self_mobility, _reciprocal)]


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
