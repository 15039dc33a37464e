"""The kernels g0 to g3, M and S: the transform of H_1 at leading order."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial, complex_parts, multiplied_out, on_circle
from ciliasym.derive.mathematics import averaging, fourier
from ciliasym.derive.mathematics.averaging import Mode
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import ATOMS, CENTRES, TILT, M, S, Z, cx, cy, damping, decay, g0, g1
from ciliasym.derive.symbols import g2, g3, gap, height, lag, p, pb, pc, q, quotient, regulator

DAMPING = sp.exp(-2 * p * regulator)
QUOTIENT = (DAMPING - sp.exp(-2 * p)) / p
# What the kernels are, in terms of the transformed modes (ν, μ), in units of `scale()`.
DEFINITIONS = {(1, 1): g0 - g3, (1, -1): 2 * (-g1 + sp.I * g2), (-1, 1): 2 * (-g1 - sp.I * g2)}


@cache
def fourier_harmonic() -> sp.Expr:
    """The transform of H_1/size, by the definition of M and S.

    H = (height·size/16π) ∫ (M cos Δ + S sin Δ) exp(i q·r) d²q.
    """
    transform = (2 * sp.pi) ** 2 * height / (16 * sp.pi) * (M * sp.cos(lag) + S * sp.sin(lag))
    return sp.factor(sp.expand(transform.rewrite(sp.exp)).coeff(sp.exp(sp.I * lag)))


def scale() -> sp.Expr:
    """The transform of H_1/size for M = 1 and S = 0."""
    return fourier_harmonic().coeff(M - sp.I * S)


@cache
def transformed_mode(fluid: Fluid, mode: Mode) -> sp.Expr:
    """The transform of a mode, over `scale`."""
    transform = fourier.transformed(
        fluid, averaging.coupling(fluid, mode, fourier.in_fourier_space)
    )
    atoms = {
        centre.symbol(name.name): factor * value.subs(Z, centre.Z.xreplace(averaging.LEVEL))
        for centre, factor in zip(CENTRES, (damping, 1), strict=True)
        for name, value in zip(ATOMS, fourier.point_force_atoms(), strict=True)
    }
    direct, image = (atoms[centre.symbol("P")] for centre in CENTRES)
    atoms[gap] = (
        sp.cancel((direct - image) / (damping - sp.exp(-2 * q * height))) * height * quotient
    )
    whole = transform.xreplace(atoms).xreplace({q: p / height, cx: pc, cy: pb})
    return multiplied_out(whole.xreplace({sp.exp(-2 * p): decay}) / scale())


@cache
def combinations() -> dict[sp.Symbol, sp.Expr]:
    """M and S in terms of g0, g1 and g2, in any fluid: H_1 is M − g3 − iS."""
    whole = averaging.leading_harmonic(lambda mode: DEFINITIONS[mode.target, mode.source])
    real, imaginary = complex_parts(whole)
    return {M: sp.collect(real + g3, [g1, g2]), S: sp.collect(-imaginary, [g1, g2])}


@cache
def kernels(fluid: Fluid) -> dict[sp.Symbol, sp.Expr]:
    """g0 to g3 in p, pc, pb and χ, and M and S in terms of them."""
    found = _from_modes({key: transformed_mode(fluid, Mode(0, *key)) for key in DEFINITIONS})
    return {name: _arranged(fluid, value) for name, value in found.items()} | combinations()


def kernels_of(transform: sp.Matrix) -> dict[sp.Symbol, sp.Expr]:
    """The same from any Ĝ in cx and cy, taken at the height of the orbits' centres."""
    along_orbit = transform.xreplace({cx: pc, cy: pb}).expand() / scale()
    modes = {key: averaging.mode_of(Mode(0, *key), along_orbit) for key in DEFINITIONS}
    return _from_modes(modes) | combinations()


def _from_modes(modes: dict[tuple[int, int], sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    even = multiplied_out((modes[1, 1] + modes[1, 1].xreplace({pc: -pc, pb: -pb})) / 2)
    real, imaginary = complex_parts(modes[1, -1] / 2)
    return {g0: even, g1: -real, g2: imaginary, g3: even - modes[1, 1]}


def explicit(kernel: sp.Expr) -> sp.Expr:
    """A kernel with its functions of p written out, regulator included."""
    return kernel.xreplace({quotient: QUOTIENT, decay: sp.exp(-2 * p), damping: DAMPING})


def remainder_shape(x: sp.Expr) -> sp.Expr:
    """quotient = slope·decay·(1 + x·shape), for x = slope·p. At p = 0, quotient = slope."""
    return (sp.exp(x) - 1 - x) / x**2


def _arranged(fluid: Fluid, kernel: sp.Expr) -> sp.Expr:
    """A kernel as functions of p, each times an angular factor."""
    plain = [argument for argument in fluid.arguments if kernel.is_polynomial(argument)]
    factors = by_monomial(kernel, (quotient, damping, decay, p, height, *plain))
    if factors.keys() == {quotient, decay, p * decay}:  # as the paper prints them
        constant, linear = factors.pop(decay), factors.pop(p * decay)
        factors |= {(1 + sign * p) * decay: (constant + sign * linear) / 2 for sign in (1, -1)}
    return sp.Add(*(radial * _shortest(angular) for radial, angular in factors.items()))


@cache
def _shortest(angular: sp.Expr) -> sp.Expr:
    """The shortest of the forms that cos²χ + sin²χ = 1 and pc² + pb² = 1 allow."""
    forms = [on_circle(angular, pair) for pair in ((pc, pb), (pb, pc))]
    constant = forms[0].xreplace({pc: 0, pb: 0})
    forms.append(forms[0] + constant * (pc**2 + pb**2 - 1))
    forms = [
        sp.factor_terms(on_circle(form, pair)) for form in forms for pair in (TILT, TILT[::-1])
    ]
    return min(forms, key=sp.count_ops)
