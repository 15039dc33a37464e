"""What a fluid that is stated by its conditions adds to Blake's tensor.

For one Fourier mode that is in closed form. In real space it is five Hankel integrals.
"""

from collections import defaultdict
from functools import cache, lru_cache

import sympy as sp

from ciliasym.derive.algebra import multiplied_out, sum_of_products
from ciliasym.derive.conditions import Conditions
from ciliasym.derive.mathematics import averaging, modes
from ciliasym.derive.symbols import ALONG_X, BESSELS, depth, q, x, y, z, z0
from ciliasym.symbolic._hankel import Hankel

_DECAY = sp.Symbol("decay")  # exp(−q·depth)
_WAVENUMBER = sp.Dummy("q")
_FROM_VERTICAL, _TO_VERTICAL = 2, 3  # their places among the five scalars


class Scalar(sp.Function):
    """Scalar(index, j, m, n, s, z, z0) stands for one of the five integrals, at s = ρ²/2.

    It is differentiated j times by s, m times by z and n times by z0.
    """

    def fdiff(self, argindex: int = 5) -> sp.Expr:
        return Scalar(*(each + (place == argindex - 4) * 1 for place, each in enumerate(self.args)))


def tensor() -> sp.Matrix:
    """G less Blake's, in `Scalar`."""
    parts, form = modes.hankel_integrands()
    place = (x**2 + y**2) / 2, z, z0
    return form.xreplace({name: Scalar(i, 0, 0, 0, *place) for i, (name, _) in enumerate(parts)})


@cache
def derivative_at_level(term: averaging.Term) -> sp.Expr:
    """A derivative of an entry of `tensor`, between points at the height of the orbits' centres."""
    row, column, counts = term
    slope = tensor()[row, column].diff(*zip((x, y, z, z0), counts, strict=True), simplify=False)
    return multiplied_out(slope.xreplace(averaging.LEVEL).replace(Scalar, _by_reciprocity))


def _by_reciprocity(index: int, j: int, m: int, n: int, *place: sp.Expr) -> sp.Expr:
    """One name for the two scalars that are equal at equal heights, but perhaps for a sign."""
    if index == _FROM_VERTICAL:
        return -Scalar(_TO_VERTICAL, j, n, m, *place)
    return Scalar(index, j, *((m, n) if index == _TO_VERTICAL else sorted((m, n))), *place)


def _by_exponent(polynomial: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The factor of each exp(−q·length), by that length."""
    found: dict[sp.Expr, sp.Expr] = defaultdict(int)
    for term in sp.Add.make_args(multiplied_out(polynomial)):
        waves, rest = sp.sift(sp.Mul.make_args(term), lambda f: f.func is sp.exp, binary=True)
        found[sp.expand(-sum(wave.exp for wave in waves) / q)] += sp.Mul(*rest)
    return found


def _tidy(polynomial: sp.Expr) -> sp.Expr:
    terms = _by_exponent(polynomial.xreplace({_DECAY: sp.exp(-q * depth)})).items()
    return sp.factor_terms(sp.Add(*(factor * sp.exp(-q * length) for length, factor in terms)))


@lru_cache(maxsize=32)
def _amplitudes(fluid: Conditions) -> dict[tuple[int, int], tuple[sp.Expr, sp.Expr]]:
    """The numerator and denominator of each amplitude that is not zero, in q and `_DECAY`."""
    found = modes.reflected_amplitudes(fluid, modes.short_modes())
    found = found.replace(sp.exp, lambda power: _DECAY ** sp.cancel(-power / (q * depth)))
    return {place: sp.fraction(sp.cancel(value)) for place, value in found.todok().items()}


@lru_cache(maxsize=256)
def entries(
    fluid: Conditions, radius: sp.Expr, heights: sp.Tuple, slopes: tuple[int, int] = (0, 0)
) -> dict[sp.Symbol, sp.Expr]:
    """ĝ less Blake's at these heights, differentiated by each as often as `slopes` says.

    Each entry is one fraction, in which every exponential falls with q.
    """
    flows = modes.on_sphere(modes.short_modes(), radius)
    target, source = (flows.diff(z, n).subs(z, at) for n, at in zip(slopes, heights, strict=True))
    found = {}
    for (row, column), name in ALONG_X.todok().items():
        products = {
            (i, j): multiplied_out(target[row, i] * source[column, j])
            for i, j in _amplitudes(fluid)
        }
        used = [(value, *_amplitudes(fluid)[key]) for key, value in products.items() if value != 0]
        below = sp.lcm_list([denominator for *_, denominator in used])
        above = sum_of_products((value, sp.cancel(top * below / own)) for value, top, own in used)
        scale, rest = sp.factor_terms(below).as_independent(_DECAY, as_Add=False)
        found[name] = _tidy(above) / scale / _tidy(rest)
    return found


def _scaled_bessel(n: int, t: sp.Expr, regular: bool) -> sp.Expr:
    """J_n(t)/tⁿ. It is `regular` at t = 0 if written by J_n/t = (J_(n−1) + J_(n+1))/2n."""
    if not regular:
        return sp.besselj(n, t) / t**n
    scaled = sp.besselj(n, free := sp.Dummy())
    for _ in range(n):
        scaled = scaled.replace(
            sp.besselj, lambda m, at: (sp.besselj(m - 1, at) + sp.besselj(m + 1, at)) / (2 * m)
        )
    return sp.expand(scaled).subs(free, t)


@lru_cache(maxsize=512)
def integral(fluid: Conditions, radius: sp.Expr, scalar: Scalar) -> sp.Expr:
    """The integral that `scalar` stands for."""
    index, j, m, n, s, *heights = scalar.args
    argument = q**2 * (free := sp.Dummy())
    integrand = modes.hankel_integrands()[0][index][1]
    integrand = integrand.xreplace(
        {b: modes.ScaledBessel(i, argument) for i, b in enumerate(BESSELS)}
    )
    # Only between unlike heights, or at the source itself, is ρ = 0 of use.
    regular = s == 0 or heights[0] != heights[1]
    integrand = sp.factor_terms(sp.collect(integrand.diff(free, j), ALONG_X.free_symbols))
    integrand = integrand.replace(
        modes.ScaledBessel, lambda order, _: _scaled_bessel(order, q * sp.sqrt(2 * s), regular)
    )
    integrand = integrand.xreplace(entries(fluid, radius, sp.Tuple(*heights), (m, n)))
    return Hankel(integrand.xreplace({q: _WAVENUMBER}), (_WAVENUMBER, 0, sp.oo))
