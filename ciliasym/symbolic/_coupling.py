"""The averaged coupling of two cilia."""

from collections.abc import Sequence
from functools import lru_cache, partial

import sympy as sp

from ciliasym._base import checks
from ciliasym._model.fluid import Wall
from ciliasym.derive.algebra import by_monomial, complex_parts
from ciliasym.derive.mathematics import averaging, green, phase
from ciliasym.derive.mathematics.averaging import THEORIES
from ciliasym.derive.operators import of_point_force
from ciliasym.symbolic._symbols import height, size, x, y, z, z0
from ciliasym.symbolic._translate import AnyFluid, Medium, checked_harmonics

Parts = tuple[sp.Expr, sp.Expr]  # real and imaginary


@lru_cache(maxsize=512)
def _derivative(tensor: sp.ImmutableMatrix, term: averaging.Term) -> sp.Expr:
    """One derivative of one entry of a user's tensor, with both beads at their mean height."""
    row, column, counts = term
    real = {name: sp.Dummy(real=True) for name in (x, y, z, z0)}  # so that Abs has a slope
    steps = zip(real.values(), counts, strict=True)
    slope = tensor[row, column].xreplace(real).diff(*steps, simplify=False)
    return slope.xreplace(dict(zip(real.values(), (x, y, height, height), strict=True)))


def _mode(medium: Medium, mode: averaging.Mode) -> Parts:
    """One Fourier mode of the coupling of two orbits."""
    if medium.stated is not None:
        return complex_parts(averaging.coupling(medium.stated, mode, of_point_force))
    slope, terms = partial(_derivative, medium.matrix), averaging.taylor_terms(mode)
    real, imaginary = (
        sp.Add(*(complex_parts(c)[i] * slope(t) for t, c in terms.items())) for i in (0, 1)
    )
    return real, imaginary


def _by_distance(polynomial: sp.Expr) -> sp.Expr:
    terms = by_monomial(polynomial, list(green.DISTANCES))
    return sp.Add(*(power * sp.factor_terms(factor) for power, factor in terms.items()))


def _harmonic(medium: Medium, n: int, order: int, orders: Sequence[int]) -> Parts:
    real = imaginary = sp.S.Zero
    for mode in averaging.modes(order):
        weight = phase.restricted(
            averaging.weight(n, mode, order), [*orders, *(-j for j in orders)]
        )
        if weight != 0:
            (a, b), (c, d) = complex_parts(phase.real_amplitudes(weight)), _mode(medium, mode)
            real, imaginary = real + a * c - b * d, imaginary + a * d + b * c
    if medium.stated is not None:
        real, imaginary = _by_distance(real), _by_distance(imaginary)
    return size * medium.filled(real), size * medium.filled(imaginary)


def _order_of(theory: str) -> int:
    return THEORIES[checks.choice("theory", theory, THEORIES)]


def every_harmonic(
    fluid: AnyFluid, theory: str, harmonics: Sequence[int], bead_radius: sp.Expr | float | None
) -> list[Parts]:
    """H_n for each n ≥ 0 that the theory has."""
    order, orders = _order_of(theory), checked_harmonics(harmonics)
    medium = Medium.of(fluid, bead_radius)
    # H_n needs the frequency n at both beads. The tangent gives 1, and each order that a bead is
    # granted adds a harmonic of the beat, or 1 for the radius.
    highest = 1 + order // 2 * max(orders, default=1)
    return [_harmonic(medium, n, order, orders) for n in range(highest + 1)]


def harmonic(
    n: int = 1,
    fluid: AnyFluid = Wall(),
    theory: str = "leading",
    harmonics: Sequence[int] = (2,),
    *,
    bead_radius: sp.Expr | float | None = None,
) -> sp.Expr:
    """H_n: cilium j changes the rate of cilium i by the fraction Σ H_n exp(in(φ̄_i − φ̄_j)).

    Parameters
    ----------
    n : int
        Which harmonic. H_(−n) is the conjugate of H_n.
    fluid : Fluid or its class
        Any fluid. A class keeps its parameters as symbols.
    theory : {"leading", "quadratic"}
        First or second order in the orbit's radius and the amplitudes together.
    harmonics : sequence of int
        Those that the force and the friction have. Harmonic n brings the symbols An to Dn.
    bead_radius : sympy.Expr or float, optional
        A length in place of the fluid's own bead radius. Give a symbol to hold it open.

    Returns
    -------
    sympy.Expr
        Complex, in `x`, `y` (the root of i less that of j), `height`, `radius`, `size`, `chi` and
        the amplitudes. The cilia beat along x.

    Raises
    ------
    InputError
        If n is not whole, or the theory is unknown.

    Examples
    --------
    >>> cs.symbolic.harmonic(1, cs.Unbounded(), harmonics=()).subs({"x": 1, "y": 0})
    3*size/8
    """
    n = checks.integer("n", n, -(10**6))
    order, orders = _order_of(theory), checked_harmonics(harmonics)
    real, imaginary = _harmonic(Medium.of(fluid, bead_radius), abs(n), order, orders)
    return real + sp.sign(n) * sp.I * imaginary
