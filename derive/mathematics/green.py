"""The Green's function of a fluid: its images solved for, and Faxén's operator applied."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial, multiplied_out
from ciliasym.derive.errors import ProofError
from ciliasym.derive.operators import (
    MIRROR,
    at_source,
    at_target,
    in_real_space,
    laplacian,
    of_point_force,
    realize,
    stokeslet,
)
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import CENTRES, DIRECT, IMAGE, STRENGTHS, u, v, x, y, z, z0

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
    return in_distances(operator).applyfunc(level_normal_form)


def level_normal_form(expression: sp.Expr) -> sp.Expr:
    """`normal_form` at z = 0."""
    return multiplied_out(normal_form(expression.xreplace({z: 0, u: v})).xreplace({z: 0}))


@cache
def image_strengths(fluid: Fluid) -> dict[sp.Symbol, sp.Expr]:
    """The strengths of the images for which the conditions on the boundary hold."""
    images = fluid.images_operator()
    if not fluid.bounded:
        return {}
    unknowns = [k for k in STRENGTHS if images.has(k)]
    residuals = on_boundary(fluid.residuals(stokeslet(DIRECT) + images))
    equations = {c for entry in residuals for c in by_monomial(entry, (x, y, z0, v)).values()}
    solutions = sp.solve(sorted(equations, key=str), unknowns, dict=True) if unknowns else [{}]
    if len(solutions) != 1 or len(solutions[0]) < len(unknowns):
        raise ProofError(f"The conditions on {fluid.name} do not have one solution for its images.")
    return {k: sp.expand(solutions[0][k]) for k in unknowns}


def _solved(fluid: Fluid) -> sp.ImmutableMatrix:
    return fluid.images_operator().xreplace(image_strengths(fluid))


def solved_images(fluid: Fluid) -> sp.ImmutableMatrix:
    """8π times the operator of the images, with their strengths put in, for use in a premise."""
    return _solved(fluid).xreplace({ours: theirs for theirs, ours in fluid.stand_ins.items()})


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
        whole = stokeslet(DIRECT) + _solved(fluid)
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


def dyads() -> list[tuple[sp.Matrix, sp.Matrix]]:
    """The factors of two dyads, made of the vectors from the source and its image."""
    direct, image = (sp.Matrix([x, y, centre.Z]) for centre in CENTRES)
    return [(direct, direct), (image, MIRROR * image)]


@cache
def dyad_weights(fluid: Fluid) -> list[sp.Expr] | None:
    """What multiplies the identity and each dyad in 8πG, if they span it."""
    if fluid.radii and fluid.bounded:
        return None
    weights = sp.symbols("k:3", cls=sp.Dummy)
    tensors = [sp.eye(3), *(left * right.T for left, right in dyads())]
    residual = 8 * sp.pi * tensor(fluid)
    residual -= sum((k * each for k, each in zip(weights, tensors, strict=True)), sp.zeros(3))
    (solution,) = sp.solve([residual[0, 1], residual[0, 2], residual[1, 1]], weights, dict=True)
    solution = {k: sp.expand(value) for k, value in solution.items()}
    spans = residual.xreplace(solution).applyfunc(multiplied_out).is_zero_matrix
    return [solution[k] for k in weights] if spans else None


@cache
def radial_tensor(fluid: Fluid) -> sp.ImmutableMatrix:
    """G in the b_n of any radial potential."""
    return operator(fluid).applyfunc(lambda entry: realize(entry, in_real_space))
