"""The phase reduction of a bead on springs, and how two such rotors lock."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import multiplied_out
from ciliasym.derive.mathematics import beat, elastic, green
from ciliasym.derive.mathematics.inversion import mean
from ciliasym.derive.symbols import FLOW, IN_PLANE, PHASE_GRADIENT, WAVE, Omega, angle, bead_radius
from ciliasym.derive.symbols import chi, force, frequency, friction, height, lag, offset, radius
from ciliasym.derive.symbols import rho, stretch, tau, u, x, y, z, z0

ON_CIRCLE = {stretch: 0, offset: 0, rho: radius}
FREE = dict.fromkeys(elastic.BOUNDARY_TERMS, 0) | ON_CIRCLE


def free_rate() -> sp.Expr:
    """dφ/dt on the circle, far from a boundary."""
    return elastic.rates()[0].xreplace(FREE)


def phase_gradient() -> sp.Matrix:
    """On the circle. Its first entry makes the phase uniform, and its second defines τ."""
    return frequency * sp.Matrix([1 / free_rate(), -tau / radius, 0])


def adjoint_residual(rate: sp.Expr) -> sp.Matrix:
    """Zero if `phase_gradient` solves the adjoint equation, with dτ/dt = `rate`."""
    gradient = phase_gradient()
    change = gradient.applyfunc(lambda e: elastic.total_slope(e, angle) * free_rate())
    adjoint = (
        elastic.adjoint_rates()
        .xreplace(FREE)
        .xreplace(dict(zip(PHASE_GRADIENT, gradient, strict=True)))
    )
    return change + gradient.diff(tau) * rate - adjoint


@cache
def memory_rate() -> sp.Expr:
    """dτ/dt, from the radial component of the adjoint equation."""
    rate = sp.Symbol("rate")
    (solution,) = sp.solve(adjoint_residual(rate)[1], rate)
    return sp.expand(solution)


@cache
def response() -> sp.Matrix:
    """What a unit flow along e_φ, e_ρ and e_n adds to the rate of the angle on the circle."""
    shift = phase_gradient().dot(elastic.polar_rates(FLOW)).xreplace(ON_CIRCLE)
    return sp.Matrix([shift / phase_gradient()[0]]).jacobian(FLOW).T.expand()


@cache
def drift(returning: sp.ImmutableMatrix = IN_PLANE.T) -> sp.Expr:
    """dΔ/dt of two small rotors with constant force and friction.

    IN_PLANE is G from the second to the first. In a reciprocal fluid its transpose leads back.
    """
    ahead = sp.Symbol("ahead")  # exp(iΔ)

    def frame(wave: sp.Expr) -> sp.Matrix:
        halves = {sp.cos(angle): (wave + 1 / wave) / 2, sp.sin(angle): (wave - 1 / wave) / 2 / sp.I}
        return elastic.directions().subs(chi, 0).xreplace(halves).extract([0, 2], [0, 1])

    def felt(here: sp.Expr, tensor: sp.Matrix, there: sp.Expr) -> sp.Expr:
        push = frame(there) * elastic.spring_force().xreplace(ON_CIRCLE)[:2, :]
        return mean(multiplied_out((frame(here) * response()[:2, :]).dot(tensor * push)))

    total = felt(ahead * WAVE, IN_PLANE, WAVE) - felt(WAVE, returning, ahead * WAVE)
    (drive,) = sp.solve(free_rate() - Omega, force)
    turns = {ahead: sp.cos(lag) + sp.I * sp.sin(lag), 1 / ahead: sp.cos(lag) - sp.I * sp.sin(lag)}
    total = sp.expand(sp.expand(total).xreplace(turns).subs(force, drive))
    return sp.collect(total, [sp.sin(lag), sp.cos(lag)], sp.factor)


def drift_amplitudes(tensor: sp.Matrix) -> tuple[sp.Expr, sp.Expr]:
    """(restoring, bias) in dΔ/dt = bias·cos Δ − restoring·sin Δ, given G in the cilium's frame."""
    plane = beat.frame(sp.S.Zero)[:2, :]
    entries = (plane * tensor * plane.T).applyfunc(multiplied_out)
    values = dict(zip(IN_PLANE, entries, strict=True))
    restoring, bias = -drift().coeff(sp.sin(lag)), drift().coeff(sp.cos(lag))
    return restoring.xreplace(values), bias.xreplace(values)


def in_line(fluid_tensor: sp.Matrix) -> tuple[sp.Expr, sp.Expr]:
    """For two upright rotors of Stokes radius r_b, a distance x apart in their common plane."""
    tensor = fluid_tensor.xreplace({y: 0, z: height, z0: height, u: 1 / x})
    stokes = {chi: 0, friction: 1 / green.stokes_mobility(bead_radius)}
    restoring, bias = (sp.factor(each.subs(stokes)) for each in drift_amplitudes(tensor))
    return restoring, bias
