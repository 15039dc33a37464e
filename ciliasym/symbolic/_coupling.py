"""The averaged coupling of two cilia."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache, partial

import sympy as sp

from ciliasym._base import checks
from ciliasym._model.fluid import Wall
from ciliasym.derive.algebra import by_monomial, complex_parts, sum_of_products
from ciliasym.derive.mathematics import averaging, green, phase
from ciliasym.derive.mathematics.averaging import THEORIES
from ciliasym.derive.mathematics.orbits import BentBeat
from ciliasym.derive.operators import of_point_force
from ciliasym.symbolic._orbit import AnyOrbit, Deviation
from ciliasym.symbolic._reflection import Scalar, derivative_at_level
from ciliasym.symbolic._symbols import height, size, x, y, z, z0
from ciliasym.symbolic._translate import AnyFluid, Medium, checked_harmonics, profiles

Parts = tuple[sp.Expr, sp.Expr]  # real and imaginary


@lru_cache(maxsize=512)
def _derivative(tensor: sp.ImmutableMatrix, term: averaging.Term) -> sp.Expr:
    """One derivative of one entry of a user's tensor, with both beads at their mean height."""
    row, column, counts = term
    real = {name: sp.Dummy(real=True) for name in (x, y, z, z0)}  # so that Abs has a slope
    steps = zip(real.values(), counts, strict=True)
    slope = tensor[row, column].xreplace(real).diff(*steps, simplify=False)
    return slope.xreplace(dict(zip(real.values(), (x, y, height, height), strict=True)))


def _contracted(medium: Medium, terms: Mapping[averaging.Term, sp.Expr]) -> Parts:
    """The sum of derivatives of G with these coefficients."""
    if medium.stated is not None:
        slope = partial(averaging.derivative_at_level, medium.stated, space=of_point_force)
        pairs = [(c, slope(t)) for t, c in terms.items()]
        if medium.conditions:
            pairs += [(c, derivative_at_level(t)) for t, c in terms.items()]
        return complex_parts(sum_of_products(pairs))
    slope = partial(_derivative, medium.matrix)
    real, imaginary = (
        sp.Add(*(complex_parts(c)[i] * slope(t) for t, c in terms.items())) for i in (0, 1)
    )
    return real, imaginary


def _by_distance(polynomial: sp.Expr) -> sp.Expr:
    terms = by_monomial(polynomial, [*green.DISTANCES, *polynomial.atoms(Scalar)])
    return sp.Add(*(power * sp.factor_terms(factor) for power, factor in terms.items()))


class Coupling:
    """The harmonics H_n of a fluid, a theory and a beat, from the user's arguments."""

    def __init__(
        self,
        fluid: AnyFluid,
        theory: str,
        harmonics: Sequence[int],
        orbit: AnyOrbit,
        bead_radius: sp.Expr | float | None,
    ) -> None:
        self._order = THEORIES[checks.choice("theory", theory, THEORIES)]
        self._orders = checked_harmonics(harmonics)
        self._medium = Medium.of(fluid, bead_radius)
        self._deviation = Deviation.of(orbit, self._order)
        self._modes: dict[averaging.Mode, Parts] = {}

    def every_harmonic(self) -> list[Parts]:
        """H_n for each n ≥ 0 that the theory has."""
        # H_n needs the frequency n at both beads. The tangent gives 1, and each order that a bead
        # is granted adds a harmonic of its force, friction or speed, or 1 for the radius.
        step = max([1 + (self._deviation.highest if self._deviation else 0), *self._orders])
        return [self.harmonic(n) for n in range(2 + self._order // 2 * step)]

    def harmonic(self, n: int) -> Parts:
        """H_n, for n ≥ 0."""
        if self._deviation is None:
            parts, values = self._of_circle(n), {}
        else:
            parts = _contracted(self._medium, self._bent_beat.harmonic(n))
            values = self._deviation.values
        if self._medium.stated is not None:
            parts = _by_distance(parts[0]), _by_distance(parts[1])
        # The user's own symbols come in last, and so keep their names and assumptions.
        real, imaginary = (size * self._medium.filled(part).xreplace(values) for part in parts)
        return real, imaginary

    @cached_property
    def _bent_beat(self) -> BentBeat:
        assert self._deviation is not None
        return BentBeat(*profiles(self._orders), self._order, (self._deviation.column,))

    def _of_circle(self, n: int) -> Parts:
        real = imaginary = sp.S.Zero
        waves = [*self._orders, *(-j for j in self._orders)]
        for mode in averaging.modes(self._order):
            weight = phase.restricted(averaging.weight(n, mode, self._order), waves)
            if weight == 0:
                continue
            if mode not in self._modes:
                self._modes[mode] = _contracted(self._medium, averaging.taylor_terms(mode))
            (a, b), (c, d) = complex_parts(phase.real_amplitudes(weight)), self._modes[mode]
            real, imaginary = real + a * c - b * d, imaginary + a * d + b * c
        return real, imaginary


def harmonic(
    n: int = 1,
    fluid: AnyFluid = Wall(),
    theory: str = "leading",
    harmonics: Sequence[int] = (2,),
    *,
    orbit: AnyOrbit = None,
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
    orbit : sympy.Expr, sequence of sympy.Expr or Orbit, optional
        An orbit near the circle, in any of the forms that `pair` takes.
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
    real, imaginary = Coupling(fluid, theory, harmonics, orbit, bead_radius).harmonic(abs(n))
    return real + sp.sign(n) * sp.I * imaginary
