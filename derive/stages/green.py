"""The Green's function of a fluid: its images solved for, and Faxén's operator applied."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial, differentiated, multiplied_out, sum_of_products
from ciliasym.derive.operators import (
    CENTRES,
    DIRECT,
    IMAGE,
    at_source,
    at_target,
    laplacian,
    of_point_force,
    realize,
    stokeslet,
    x,
    y,
    z,
    z0,
)
from ciliasym.derive.premise import STRENGTHS, Fluid
from ciliasym.derive.proof import ProofError, prove

u, v = (centre.symbol("inverse") for centre in CENTRES)
_height = sp.Symbol("height", positive=True)
DISTANCES = {w: 1 / sp.sqrt(x**2 + y**2 + c.Z**2) for w, c in zip((u, v), CENTRES, strict=True)}


def in_distances(operator: sp.Matrix) -> sp.Matrix:
    """An operator's flow, in x, y, z, z0 and the inverse distances u and v."""
    return operator.applyfunc(lambda entry: realize(entry, of_point_force))


def normal_form(expression: sp.Expr) -> sp.Expr:
    """Eliminate x² by the definitions of u and v, each in its own terms. Zero stays zero."""
    terms = []
    for monomial, coefficient in by_monomial(expression, (x, u, v)).items():
        power = int(monomial.as_powers_dict().get(x, 0))
        w, centre = (u, DIRECT) if monomial.has(u) else (v, IMAGE)
        square = w**-2 - y**2 - centre.Z**2
        terms.append(coefficient * monomial * (square / x**2) ** (power // 2))
    return multiplied_out(sp.Add(*terms))


def on_boundary(operator: sp.Matrix) -> sp.Matrix:
    """An operator's flow at z = 0, where the source and its image are equally far."""
    return in_distances(operator).xreplace({z: 0, u: v}).applyfunc(_level_normal_form)


def _level_normal_form(expression: sp.Expr) -> sp.Expr:
    return multiplied_out(normal_form(expression).xreplace({z: 0}))


@cache
def image_strengths(fluid: Fluid) -> dict[sp.Symbol, sp.Expr]:
    """The strengths of the images for which the conditions on the boundary hold."""
    if fluid.conditions is None:
        return {}
    unknowns = [k for k in STRENGTHS if fluid.images.has(k)]
    residuals = on_boundary(fluid.conditions(stokeslet(DIRECT) + fluid.images))
    equations = {c for entry in residuals for c in by_monomial(entry, (x, y, z0, v)).values()}
    solutions = sp.solve(sorted(equations, key=str), unknowns, dict=True) if unknowns else [{}]
    if len(solutions) != 1 or len(solutions[0]) < len(unknowns):
        raise ProofError(f"The conditions on {fluid.name} do not have one solution for its images.")
    return {k: sp.expand(solutions[0][k]) for k in unknowns}


def solved_images(fluid: Fluid) -> sp.ImmutableMatrix:
    """8π times the operator of the images, with their strengths put in."""
    return fluid.images.xreplace(image_strengths(fluid))


@cache
def faxen_coefficient() -> sp.Expr:
    """c in 1 + c r²∇², the mean of a Stokes flow over a sphere of radius r.

    Odd terms of the Taylor series average out, and ∇⁴ of a Stokes flow is zero. What is left is
    half the mean square of one coordinate on the unit sphere, over which z is spread evenly.
    """
    return sp.integrate(z**2 / 2, (z, -1, 1)) / sp.integrate(1, (z, -1, 1))


@cache
def operator(fluid: Fluid) -> sp.ImmutableMatrix:
    """The Green's function as an operator, averaged over the beads if they have a size."""
    if not fluid.radii:
        whole = stokeslet(DIRECT) + solved_images(fluid)
        return sp.ImmutableMatrix(whole / (8 * sp.pi)).applyfunc(multiplied_out)

    def averaged(entry: sp.Expr) -> sp.Expr:
        for radius, at in zip(fluid.radii, (at_target, at_source), strict=True):
            entry = multiplied_out(entry + faxen_coefficient() * radius**2 * laplacian(entry, at))
        return entry

    return operator(fluid.between()).applyfunc(averaged)


@cache
def tensor(fluid: Fluid) -> sp.ImmutableMatrix:
    """G in x, y, z, z0 and the inverse distances u and v to the source and its image."""
    return in_distances(operator(fluid))


@cache
def is_summable(fluid: Fluid) -> bool:
    """Whether the images cancel the Stokeslet's 1/r along the boundary."""
    far = tensor(fluid.between()).xreplace({u: v, z: 0, z0: 0})
    return bool(far.is_zero_matrix)


@cache
def self_mobility(fluid: Fluid) -> sp.ImmutableMatrix:
    """What the boundary adds to a bead's mobility: the flow of its own images, where it is."""
    at_bead = {x: 0, y: 0, z0: z}
    images = tensor(fluid).xreplace({u: 0, v: DISTANCES[v]}).xreplace(at_bead)
    return images.applyfunc(lambda entry: sp.expand(entry.xreplace({abs(z): z})))


@cache
def stokes_mobility(radius: sp.Symbol) -> sp.Expr:
    """That of a sphere far from any boundary: the Stokeslet's mean over the sphere's surface."""
    vertical = realize(stokeslet(DIRECT)[2, 2], of_point_force).xreplace({u: 1 / radius, z0: 0})
    return sp.integrate(vertical / (8 * sp.pi), (z, -radius, radius)) / (2 * radius)


def derivative(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """∂/∂variable of an expression in u and v, by the chain rule and with no operator."""
    inner = {w: multiplied_out(-(w**3) * (d**-2).diff(variable) / 2) for w, d in DISTANCES.items()}
    pairs = (inner | {variable: sp.S.One}).items()
    return sum_of_products((differentiated(expression, s), slope) for s, slope in pairs)


def _plain_laplacian(flow: sp.Matrix, height: sp.Symbol) -> sp.Matrix:
    return flow.applyfunc(lambda e: sum(derivative(derivative(e, s), s) for s in (x, y, height)))


def _point_claims(fluid: Fluid) -> list[str]:
    G, axes = tensor(fluid), (x, y, z)
    divergence = [sum(derivative(G[i, j], axes[i]) for i in range(3)) for j in range(3)]
    viscous = _plain_laplacian(G, z).applyfunc(normal_form)
    curls = [
        derivative(viscous[i, k], axes[j]) - derivative(viscous[j, k], axes[i])
        for i, j in ((0, 1), (0, 2), (1, 2))
        for k in range(3)
    ]
    claims = [
        prove("The flow is incompressible: ∇·G = 0.", *map(normal_form, divergence)),
        prove(
            "It obeys the Stokes equation: ∇²G has no curl, so it is the gradient of a pressure.",
            *map(normal_form, curls),
        ),
    ]
    if fluid.conditions:
        holds = on_boundary(fluid.conditions(operator(fluid)))
        claims.append(prove("It meets the conditions on the boundary.", holds))
    return claims


def _bead_claims(fluid: Fluid) -> list[str]:
    at_one_end = fluid.between(fluid.radii[0], sp.S.Zero)
    points, (target, source) = tensor(fluid.between()), fluid.radii
    # Isotropy gives the other entries.
    entries = [(0, 0), (0, 1), (0, 2), (2, 0), (2, 2)]
    points, one, both = (
        sp.Matrix([G[entry] for entry in entries])
        for G in (points, tensor(at_one_end), tensor(fluid))
    )
    residuals = [
        one - points - target**2 / 6 * _plain_laplacian(points, z),
        both - one - source**2 / 6 * _plain_laplacian(one, z0),
    ]
    claim = "Between beads, the shortened operator equals Faxén's, differentiated term by term."
    return [prove(claim, *(residual.applyfunc(normal_form) for residual in residuals))]


def _self_mobility_claim(fluid: Fluid) -> str:
    free = Fluid("Free", "", radii=fluid.radii)
    images = (tensor(fluid) - tensor(free)).xreplace(DISTANCES)
    at_bead = images.xreplace({x: 0, y: 0, z: _height, z0: _height})
    return prove(
        "A bead's own mobility changes by G less the free Stokeslet, taken at the bead.",
        at_bead - self_mobility(fluid).xreplace({z: _height}),
    )


@cache
def claims(fluid: Fluid) -> list[str]:
    """Prove what makes `tensor` the Green's function."""
    swap = {x: -x, y: -y, z: z0, z0: z, **dict(zip(fluid.radii, fluid.radii[::-1], strict=True))}
    residual = (tensor(fluid).xreplace(swap) - tensor(fluid).T).applyfunc(normal_form)
    return [
        *(_bead_claims if fluid.radii else _point_claims)(fluid),
        _self_mobility_claim(fluid),
        prove("It is reciprocal: swapping the target and the source transposes G.", residual),
    ]
