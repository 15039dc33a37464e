"""A filament as a chain of spheres, and the stroke that its beat amounts to."""

from functools import cache

import sympy as sp

from ciliasym.derive.fluids.unbounded import FLUID as UNBOUNDED
from ciliasym.derive.mathematics import green
from ciliasym.derive.symbols import distance, drag, filament_friction, flow, frequency, length, s
from ciliasym.derive.symbols import sphere, thickness, u, x, y, z, z0


@cache
def mean_distance(overlapping: bool) -> sp.Expr:
    """The potential B = R, averaged over the surfaces of two spheres whose centres are r apart.

    Over one sphere, the mean of a radial function f is ∫ f s ds / (2 r radius), from |r − radius|
    to r + radius.
    """
    r, radius = distance, sphere
    inside, outside = (
        sp.expand(sp.integrate(s**2, (s, start, r + radius)) / (2 * r * radius)).subs(r, s)
        for start in (radius - r, r - radius)
    )
    # The integral of the inner form is even, so the sign of r − radius does not matter.
    within = sp.integrate((inside if overlapping else outside) * s, (s, r - radius, radius))
    beyond = sp.integrate(outside * s, (s, radius, r + radius))
    return sp.expand((within + beyond) / (2 * r * radius))


@cache
def sphere_mobilities(overlapping: bool) -> tuple[sp.Expr, sp.Expr]:
    """(δ∇² − ∇∇)B/8π along the line of centres, and across it."""
    slope = mean_distance(overlapping).diff(distance)
    laplacian = slope.diff(distance) + 2 * slope / distance
    along, across = (
        sp.expand((laplacian - d) / (8 * sp.pi)) for d in (slope.diff(distance), slope / distance)
    )
    return along, across


def _without_logarithm(integral: sp.Expr) -> sp.Expr:
    """The constant term of an integral that grows as log L."""
    growth = sp.limit(length * integral.diff(length), length, sp.oo)
    return sp.limit(sp.expand(integral.rewrite(sp.log) - growth * sp.log(length)), length, sp.oo)


@cache
def line_mobilities() -> list[sp.Expr]:
    """That of a straight line of spheres, from its middle to one end: along it, and across it."""
    return [
        _without_logarithm(
            sp.integrate(near, (distance, 0, 2 * sphere))
            + sp.integrate(far, distance).subs(distance, length)
            - sp.integrate(far, distance).subs(distance, 2 * sphere)
        )
        for near, far in zip(*map(sphere_mobilities, (True, False)), strict=True)
    ]


@cache
def mismatches() -> list[sp.Expr]:
    """The mobility of a line of spheres less that of a cylinder: along it, and across it."""
    w = 1 / sp.sqrt(s**2 + thickness**2)
    points = green.tensor(UNBOUNDED).xreplace({x: s, y: thickness, z0: z, u: w})
    on_cylinder = points[0, 0], (points[1, 1] + points[2, 2]) / 2
    found = []
    for stokeslet, chain in zip(on_cylinder, line_mobilities(), strict=True):
        line = sum(sp.integrate(term, (s, 0, length)) for term in sp.Add.make_args(stokeslet))
        found.append(sp.expand(chain - _without_logarithm(line)))
    return found


@cache
def sphere_radius() -> sp.Expr:
    """The radius at which a straight line of spheres moves along itself as the cylinder does."""
    (solution,) = sp.solve(mismatches()[0], sphere)
    return solution


def core_mobilities() -> list[sp.Expr]:
    """What a line of larger spheres lacks of a cylinder's mobility: along it, and across it."""
    return [sp.factor(-2 * each) for each in mismatches()]


def phase_rate() -> sp.Expr:
    """dφ/dt. The motor's generalised force, Γω, balances Γ dφ/dt − Σ f·u (reciprocal theorem)."""
    rate = sp.Symbol("rate")
    (solution,) = sp.solve(
        filament_friction * frequency - (filament_friction * rate - drag * flow), rate
    )
    return sp.expand(solution)
