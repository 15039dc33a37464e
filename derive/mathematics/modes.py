"""Stokes flow between flat boundaries, solved for one Fourier mode at a time.

A mode goes as exp(iqx), and its velocity is PHASE·u(z) with u real. Six such flows need no force,
and they are the columns of a matrix U(z). The flow of a unit force at z0 is

    ĝ = U(z) (C + θ(z − z0) J) U(z0)ᵀ

where J makes the stress jump at the force, and the conditions on the boundaries fix C. The same
holds for Blake's tensor. So ĝ less Blake's has no step, and `reflected_amplitudes` is its C.
`in_plane` turns such a matrix into Ĝ(qx, qy), and `hankel_integrands` into real space.
"""

from functools import cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from ciliasym.derive.conditions import Condition, Conditions, no_slip
from ciliasym.derive.errors import ProofError
from ciliasym.derive.mathematics.green import faxen_coefficient
from ciliasym.derive.operators import isotropic_parts
from ciliasym.derive.symbols import (
    ALONG_X,
    BESSELS,
    cx,
    cy,
    depth,
    pressure_gradient,
    q,
    x,
    y,
    z,
    z0,
)

PHASE = sp.ImmutableMatrix(sp.diag(sp.I, sp.I, 1))
NO_SLIP_WALL = Conditions("Wall", "", no_slip)


def slope(field: Any, axis: int) -> Any:
    """The derivative of a mode along x, y or z."""
    return (sp.I * q * field, 0 * field, sp.diff(field, z))[axis]


def laplacian(field: Any, height: sp.Symbol = z) -> Any:
    return sp.diff(field, height, 2) - q**2 * field


def flows(streams: list[sp.Expr], shears: list[sp.Expr]) -> sp.ImmutableMatrix:
    """Incompressible flows as columns: in the plane of q from stream functions, and across it."""
    columns = [[sp.diff(psi, z), 0, q * psi] for psi in streams] + [[0, v, 0] for v in shears]
    return sp.ImmutableMatrix(columns).T


def pressure(velocity: sp.Matrix) -> sp.Matrix:
    """That of each column, from the balance of forces along q."""
    return laplacian(velocity[0, :]) / (sp.I * q)


@cache
def stress(u: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """σ·e_z of each column, real like u."""
    v = sp.ImmutableMatrix(PHASE * u).expand()
    viscous = sp.Matrix.vstack(*(slope(v[i, :], 2) + slope(v[2, :], i) for i in range(3)))
    return sp.ImmutableMatrix(PHASE.H * (viscous - sp.Matrix([0, 0, 1]) * pressure(v))).expand()


def unbalanced_force(u: sp.Matrix) -> sp.Matrix:
    """∇²u − ∇p of each column."""
    v = PHASE * u
    return laplacian(v) - sp.Matrix.vstack(*(slope(pressure(v), axis) for axis in range(3)))


_stream, _shear = sp.Function("psi")(z), sp.Function("v")(z)


@cache
def mode_equations() -> tuple[sp.Expr, sp.Expr]:
    """What is left of Stokes' equations: one for the stream function, and one for the shear."""
    left = unbalanced_force(flows([_stream], [_shear]))
    return sp.expand(-q * left[2, 0]), sp.expand(left[1, 1] / sp.I)


def _solution(equation: sp.Expr, unknown: sp.Expr, start: list[int], decays: bool) -> sp.Expr:
    """The solution whose first derivatives at z = 0 are `start`."""
    general = sp.expand(sp.dsolve(equation, unknown).rhs)
    if decays:
        general = sp.Add(*(term for term in general.args if term.has(sp.exp(-q * z))))
    constants = sorted(general.free_symbols - {q, z}, key=str)
    misses = [general.diff(z, n).subs(z, 0) - value for n, value in enumerate(start)]
    return sp.factor(general.xreplace(sp.solve(misses, constants)))


@cache
def floor_modes() -> sp.ImmutableMatrix:
    """The three flows that die away upwards."""
    of_stream, of_shear = mode_equations()
    streams = [_solution(of_stream, _stream, start, True) for start in ([1, 0], [0, 1])]
    return flows(streams, [_solution(of_shear, _shear, [1], True)])


@cache
def short_modes() -> sp.ImmutableMatrix:
    """Those, and their mirror images that die away from the ceiling. They suit q·depth ≥ 1."""
    mirrored = sp.diag(1, 1, -1) * floor_modes().xreplace({z: depth - z})
    return floor_modes().row_join(mirrored)


@cache
def cubic_solution() -> sp.Expr:
    """The stream function that starts as z³/6. It is a power series in q²."""
    return _solution(mode_equations()[0], _stream, [0, 0, 0, 1], False)


class Cubic(sp.Function):
    """Cubic(n, z) is the nth derivative of `cubic_solution`. Its equation keeps n below 4."""

    @classmethod
    def eval(cls, n: sp.Integer, height: sp.Expr) -> sp.Expr | None:
        if n == 4:
            lower = {_stream.diff(z, k): cls(k, height) for k in range(4)}
            return sp.expand(_stream.diff(z, 4) - mode_equations()[0]).xreplace(lower)
        return sp.Integer(int(n == 3)) if height == 0 else None

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        return Cubic(self.args[0] + 1, self.args[1])


@cache
def cubic_series(terms: int) -> sp.Expr:
    """The first terms of `cubic_solution` in powers of z."""
    derivative, total = Cubic(0, z), sp.S.Zero
    for power in range(2 * terms + 2):
        total += derivative.subs(z, 0) * z**power / sp.factorial(power)
        derivative = sp.expand(derivative.diff(z))
    return total


def with_cubic(expression: Any, cubic: sp.Expr) -> Any:
    """`expression` with this formula for Cubic(0, z)."""
    derivatives = [sp.expand(cubic)]
    for _ in range(3):
        derivatives.append(sp.expand(derivatives[-1].diff(z)))
    calls = expression.atoms(Cubic)
    return expression.xreplace({f: derivatives[f.args[0]].xreplace({z: f.args[1]}) for f in calls})


@cache
def long_modes() -> sp.ImmutableMatrix:
    """Six flows that stay distinct as q → 0, where the exponentials do not. For q·depth < 1."""
    streams = [Cubic(n, z) for n in range(4)]
    return flows(streams, [laplacian(psi) for psi in streams[:2]])


def on_sphere(u: sp.Matrix, radius: sp.Expr, height: sp.Symbol = z) -> sp.Matrix:
    """The mean of each flow over a sphere, by Faxén's operator."""
    return u + faxen_coefficient() * radius**2 * laplacian(u, height)


@cache
def half_space() -> sp.ImmutableMatrix:
    """The stress for each velocity at the foot of a fluid that goes on for ever."""
    u = floor_modes()
    return sp.ImmutableMatrix(stress(u).subs(z, 0) * u.subs(z, 0).inv()).expand()


def _applied(condition: Condition, u: sp.Matrix, sigma: sp.Matrix) -> sp.Matrix:
    return sp.Matrix([list(condition(u[:, n], sigma[:, n])) for n in range(u.cols)]).T


def at_floor(fluid: Conditions, u: sp.ImmutableMatrix) -> sp.Matrix:
    """What the floor's condition leaves of each column."""
    return _applied(fluid.floor, PHASE * u, PHASE * stress(u)).xreplace({z: 0})


def at_ceiling(fluid: Conditions, u: sp.ImmutableMatrix) -> sp.Matrix:
    """The same for the ceiling. Without one, a flow must die away, which shows at any height."""
    if fluid.ceiling is None:
        return (stress(u) - half_space() * u).xreplace({z: 0})
    net = stress(u) - fluid.viscosity_above * half_space() * u
    return _applied(fluid.ceiling, PHASE * u, PHASE * net).xreplace({z: depth})


def with_names(expression: Any) -> tuple[Any, dict[sp.Symbol, sp.Expr]]:
    """A rational function, with symbols for i and the transcendentals; and what they stand for."""
    names = {f: sp.Symbol(str(f)) for f in expression.atoms(Cubic) | {sp.I}}

    def in_powers(exponent: sp.Expr) -> sp.Expr:
        terms = sp.expand(exponent).as_coefficients_dict().items()
        return sp.Mul(
            *(names.setdefault(sp.exp(-t), sp.Symbol(f"exp(-{t})")) ** -n for t, n in terms)
        )

    powers = {f: in_powers(f.exp) for f in expression.atoms(sp.exp)}
    return expression.xreplace(names | powers), {name: f for f, name in names.items()}


def _as_fractions(matrix: sp.Matrix) -> tuple[DomainMatrix, dict[sp.Symbol, sp.Expr]]:
    rational, functions = with_names(matrix)
    field = sp.QQ.frac_field(*sorted(rational.free_symbols | {q}, key=str))
    rows = [list(map(field.from_sympy, row)) for row in rational.tolist()]
    return DomainMatrix(rows, matrix.shape, field), functions


def lowest_terms(matrix: sp.Matrix) -> sp.ImmutableMatrix:
    fractions, functions = _as_fractions(matrix)
    return sp.ImmutableMatrix(fractions.to_Matrix().xreplace(functions))


def solved(left: sp.Matrix, right: sp.Matrix) -> sp.ImmutableMatrix:
    """left⁻¹·right, in lowest terms."""
    fractions, functions = _as_fractions(left.row_join(right))
    reduced, pivots = fractions.to_sparse().rref()
    if pivots[: left.cols] != tuple(range(left.cols)):
        raise ProofError("The conditions do not fix the flow.")
    return sp.ImmutableMatrix(reduced.to_Matrix()[:, left.cols :].xreplace(functions))


@cache
def jump(modes: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """J. By Lorentz's reciprocal theorem the matrix to invert is the same at every height."""
    work = modes.xreplace({z: 0}).T * stress(modes).xreplace({z: 0})
    return solved(work.T - work, sp.eye(6))


@cache
def amplitudes(fluid: Conditions, modes: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """C: the floor's condition holds below the force, and the ceiling's above it."""
    floor, ceiling = at_floor(fluid, modes), at_ceiling(fluid, modes)
    return solved(floor.col_join(ceiling), sp.zeros(3, 6).col_join(-ceiling * jump(modes)))


@cache
def reflected_amplitudes(fluid: Conditions, modes: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """C less that of Blake's tensor."""
    return lowest_terms(amplitudes(fluid, modes) - amplitudes(NO_SLIP_WALL, modes))


def between(modes: sp.Matrix, middle: sp.Matrix, radii: tuple[Any, Any] = (0, 0)) -> sp.Matrix:
    """U(z)·middle·U(z0)ᵀ, for beads of these radii at the target and the source."""
    target, source = (on_sphere(modes, radius) for radius in radii)
    return target * middle * source.xreplace({z: z0}).T


def transform(fluid: Conditions, modes: sp.ImmutableMatrix) -> tuple[sp.Matrix, sp.Matrix]:
    """ĝ below the force, and above it."""
    below = amplitudes(fluid, modes)
    return between(modes, below), between(modes, below + jump(modes))


def turning() -> sp.Matrix:
    """Takes a real u to the velocity of a mode whose wavevector is q·(cx, cy)."""
    return sp.Matrix([[cx, -cy, 0], [cy, cx, 0], [0, 0, 1]]) * PHASE


def in_plane(g: sp.Matrix) -> sp.Matrix:
    """Ĝ at the wavevector q·(cx, cy). Written so, it holds at q = 0 too, where cx = cy = 0."""
    unturned = g[1, 1] * sp.diag(1, 1, 0)
    return unturned + turning() * (g - unturned) * turning().H


class ScaledBessel(sp.Function):
    """ScaledBessel(n, t²/2) is J_n(t)/tⁿ, which is smooth at t = 0."""

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        return -ScaledBessel(self.args[0] + 1, self.args[1])


@cache
def hankel_integrands() -> tuple[list[tuple[sp.Symbol, sp.Expr]], sp.Matrix]:
    """Five scalars in ENTRIES and BESSELS, and a tensor in those whose integral over q is G.

    The mean of exp(iq·r) over directions is J_0(qρ), and a factor i·q·cx is its derivative by x.
    """
    argument = q**2 * (x**2 + y**2) / 2

    def mean(entry: sp.Expr) -> sp.Expr:
        terms = sp.Poly(entry, cx, cy).terms()
        wave = ScaledBessel(0, argument)
        return sum(c * sp.diff(wave, (x, m), (y, n)) / (sp.I * q) ** (m + n) for (m, n), c in terms)

    names = {ScaledBessel(n, argument): name for n, name in enumerate(BESSELS)}
    tensor = (q / (2 * sp.pi) * in_plane(ALONG_X).applyfunc(mean)).xreplace(names).expand()
    return isotropic_parts(tensor, (x, y))


def dipole(strength: sp.Expr) -> sp.Matrix:
    """The flow whose transform is strength·q̂q̂. That is ∇∇ of the plane's potential ln ρ/2π."""
    return strength * sp.hessian(sp.log(x**2 + y**2) / (4 * sp.pi), (x, y, z))


def _up_to_constant(ratio: sp.Expr) -> sp.Expr:
    """The terms of a rational function's series in q that do not vanish at q = 0."""
    top, bottom = (sp.Poly(part, q) for part in ratio.as_numer_denom())
    (pole,), bottom = bottom.terms_gcd()
    terms: list[sp.Expr] = []
    for n in range(pole + 1):  # long division
        left = top.nth(n) - sum(term * bottom.nth(n - k) for k, term in enumerate(terms))
        terms.append(sp.cancel(left / bottom.nth(0)))
    return sum(term * q ** (n - pole) for n, term in enumerate(terms))


@cache
def long_wave_limit(fluid: Conditions) -> sp.ImmutableMatrix:
    """ĝ below the force as q → 0, with any poles that it has there."""
    middle = with_cubic(amplitudes(fluid, long_modes()), cubic_series(4))
    g = between(with_cubic(long_modes(), cubic_series(2)), middle.applyfunc(_up_to_constant))
    return sp.ImmutableMatrix(lowest_terms(g).applyfunc(_up_to_constant))


@cache
def decay(fluid: Conditions) -> int:
    """The power of 1/r with which the flow falls along the floor, at its slowest.

    A pole of ĝ at q = 0 gives 1 or less, a limit that depends on the direction 2, and a cusp 3.
    """
    g = long_wave_limit(fluid)
    pole = max(sp.degree(sp.denom(entry), q) for entry in lowest_terms(g))
    return 2 - int(pole) if pole else 2 if sp.cancel(g[0, 0] - g[1, 1]) else 3


@cache
def far_length(fluid: Conditions) -> sp.Expr:
    """The longest length in ĝ: about one over the nearest zero of its denominators."""
    lengths = [depth if fluid.ceiling else sp.S.Zero]
    for entry in amplitudes(fluid, long_modes()):
        below = sp.Poly(with_cubic(sp.denom(entry), cubic_series(3)), q).terms()[::-1]
        (first,), start = below[0]
        ratios = ((sp.factor(c / start), n - first) for (n,), c in below[1:] if n - first <= 2)
        lengths += [abs(ratio) ** sp.Rational(1, power) for ratio, power in ratios]
    return 2 * sp.Max(*dict.fromkeys(lengths), evaluate=False)


class SheetFlow(NamedTuple):
    """The flow along x of a sheet of unit forces at z0, and of a `pressure_gradient`."""

    below: sp.Expr
    above: sp.Expr

    @property
    def flux(self) -> sp.Expr:
        parts = sp.integrate(self.below, (z, 0, z0)), sp.integrate(self.above, (z, z0, depth))
        return sp.expand(sum(parts))


@cache
def sheet_flow(fluid: Conditions) -> SheetFlow:
    """The mode q = 0, which is the only one that the ends affect. It obeys u″ = dp/dx − force."""
    unknowns = sp.symbols("a b", cls=sp.Dummy)
    below = unknowns[0] + unknowns[1] * z + (pressure_gradient * z**2 / 2 if fluid.ceiling else 0)
    above = below - (z - z0)

    def left(condition: Condition, u: sp.Expr, height: sp.Expr) -> sp.Matrix:
        along = sp.Matrix([1, 0, 0])
        return _applied(condition, u * along, u.diff(z) * along).subs(z, height)

    # A fluid above moves along as a whole, and so bears no stress.
    top = left(fluid.ceiling, above, depth) if fluid.ceiling else [above.diff(z)]
    found = sp.solve([*left(fluid.floor, below, sp.S.Zero), *top], unknowns)
    return SheetFlow(sp.expand(below.xreplace(found)), sp.expand(above.xreplace(found)))


def has_free_ceiling(fluid: Conditions) -> bool:
    """Whether a uniform flow has no shear under the ceiling."""
    return sp.cancel(sheet_flow(fluid).above.diff(z).subs(z, depth)) == 0


def has_no_slip_floor(fluid: Conditions) -> bool:
    """Whether the floor's conditions hold the velocity alone."""
    return not any(_applied(fluid.floor, sp.zeros(3), sp.eye(3)))


def closing_gradient(fluid: Conditions) -> sp.Expr:
    """The pressure gradient that stops the flux of `sheet_flow`, as closed ends do."""
    (solution,) = sp.solve(sheet_flow(fluid).flux, pressure_gradient)
    return sp.factor(solution, wrt=z0)
