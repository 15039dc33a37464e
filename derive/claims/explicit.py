"""Both sides of each claim about a flow, by mpmath's own differentiation and quadrature.

These see only the explicit function: no operator, no normal form and none of our algebra.
"""

import itertools
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import mpmath
import sympy as sp
from mpmath import fp

from ciliasym.derive.numeric import function_of
from ciliasym.derive.symbols import GRADIENT, R, Z, cx, cy, q, x, xi, y, z, z0

Sides = Iterator[tuple[Any, Any]]
Tensor = Callable[..., mpmath.matrix]  # of x, y, z and z0

QUADRATURE_DIGITS = 9  # a transform is integrated in double precision
_DIRECTIONS = 20


def random_values(symbols: Iterable[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """A number for each parameter. It depends on the name alone, so all claims share it."""
    values = {s: sp.Rational(random.Random(str(s)).randint(300, 900), 1009) for s in symbols}
    values |= {s: sp.ceiling(5 * value) for s, value in values.items() if s.is_integer}
    return {s: -value if s.is_nonpositive else value for s, value in values.items()}


def tensor_of(matrix: sp.Matrix) -> Tensor:
    """For a matrix in x, y, z and z0 alone."""
    return function_of((x, y, z, z0), matrix)


def _number(constant: Any) -> Any:
    return function_of((), constant)()


def _places() -> Iterator[tuple[Any, ...]]:
    """(x, y, z, z0), with the target above the source and then below it."""
    chance = random.Random(0)
    for side in (1, -1):
        along = (chance.uniform(0.1, 0.2), chance.uniform(-0.2, 0.2) * side)
        heights = (chance.uniform(1.7, 2), chance.uniform(0.4, 0.7))
        yield tuple(map(mpmath.mpf, (along[0] * side, along[1], *heights[::side])))


def _slope(G: Tensor, place: Sequence[Any], *axes: int) -> mpmath.matrix:
    """G differentiated once along each of the axes, of which 3 is the source's height."""
    return mpmath.diff(G, place, [axes.count(axis) for axis in range(4)])


def divergence(G: Tensor) -> Sides:
    for place in _places():
        first, second, third = (_slope(G, place, axis)[axis, :] for axis in range(3))
        yield first + second, -third


def curl_of_laplacian(G: Tensor) -> Sides:
    for place in _places():
        slopes: list[Any] = [sum(_slope(G, place, i, k, k) for k in range(3)) for i in range(3)]
        for i, j in itertools.combinations(range(3), 2):
            yield slopes[i][j, :], slopes[j][i, :]


def boundary(G: Tensor, flow: sp.Matrix, residuals: sp.Matrix) -> Sides:
    """`residuals` are polynomials in the derivatives, and linear in the symbols of `flow`."""
    for here, there, _, source in _places():
        place = (here, there, 0, source)
        for residual in residuals:
            total = 0
            for powers, coefficient in sp.Poly(residual, *GRADIENT, *flow).terms():
                if coefficient != 0:
                    entry = mpmath.diff(G, place, (*powers[:3], 0))[divmod(powers[3:].index(1), 3)]
                    total += function_of((x, y, z, z0), coefficient)(*place) * entry
            yield total, 0


def reciprocity(G: Tensor, swapped: Tensor) -> Sides:
    """`swapped` is G with the radii of the two beads exchanged."""
    for dx, dy, target, source in _places():
        yield G(dx, dy, target, source), swapped(-dx, -dy, source, target).T


def faxen(beads: Tensor, points: Tensor, radii: Sequence[sp.Expr]) -> Sides:
    ends = [
        [(1, ()), *((_number(radius**2 / 6), (axis, axis)) for axis in (0, 1, height))]
        for radius, height in zip(radii, (2, 3), strict=True)
    ]
    for place in _places():
        terms = (
            a * b * _slope(points, place, *i, *j) for (a, i), (b, j) in itertools.product(*ends)
        )
        yield beads(*place), sum(terms)


def self_mobility(own: Tensor, G: Tensor, free: Tensor) -> Sides:
    """Very near the source, with enough digits to take the singular part away."""
    for _, _, height, _ in _places():
        with mpmath.extradps(180):
            near = (mpmath.mpf(10) ** -30, 0, height, height)
            images = G(*near) - free(*near)
        yield own(*near), images


def transform(G: Tensor, transformed: sp.Matrix) -> Sides:
    """t·G·s against the inverse transform of t·Ĝ·s, for Ĝ in q, cx, cy, z and z0."""
    chance = random.Random(0)
    t, s = (sp.Matrix([chance.randint(1, 99) for _ in range(3)]) / 30 for _ in range(2))
    modules = {"exp": fp.exp, "sign": fp.sign}
    scalar = sp.lambdify(
        (q, cx, cy, z, z0), t.dot(transformed * s), [modules, "math"], cse=True, docstring_limit=0
    )
    turns = [fp.expjpi(2 * n / _DIRECTIONS) for n in range(_DIRECTIONS)]

    def back(dx: float, dy: float, *heights: float) -> complex:
        def ring(k: float) -> complex:
            waves = (
                scalar(k, e.real, e.imag, *heights) * fp.expj(k * (e.real * dx + e.imag * dy))
                for e in turns
            )
            return k * sum(waves) / (2 * fp.pi * _DIRECTIONS)

        # Ĝ falls as exp(−q|z − z0|), and the heights differ by more than one.
        return mpmath.quadgl(lambda k: ring(float(k)), [0, 45], maxdegree=5)

    for place in _places():
        yield (_number(t.T) * G(*place) * _number(s))[0], back(*map(float, place))


def long_waves(transformed: sp.Matrix, limit: sp.Matrix) -> Sides:
    """Ĝ at a very small q, above the source."""
    dx, dy, *heights = next(_places())
    direction = dx / mpmath.hypot(dx, dy), dy / mpmath.hypot(dx, dy)
    with mpmath.extradps(30):
        near = function_of((q, cx, cy, z, z0), transformed)(
            mpmath.mpf(10) ** -30, *direction, *heights
        )
    yield near, tensor_of(limit)(dx, dy, *heights)


def modes(
    G: Tensor, frame: sp.Matrix, place: Sequence[Any], found: Mapping[tuple[int, int, int], Any]
) -> Sides:
    """`found` holds the terms of t·G·t by their power of the radius and their two frequencies.

    `frame` has the rows c and u, and `place` is (x, y, height). The Taylor series comes from
    mpmath, and the trapezoid rule is exact for the few frequencies that each term has.
    """
    order = max(power for power, _, _ in found)
    count, (c, u) = 2 * order + 3, (_number(frame[row, :].T) for row in (0, 1))
    centre = _number(sp.Matrix(place))
    turns = [mpmath.expjpi(mpmath.mpf(2 * n) / count) for n in range(count)]

    def series(*ends: Any) -> list[Any]:
        here, there = (e.real * c + e.imag * u for e in ends)
        t, s = (e.real * u - e.imag * c for e in ends)

        def coupling(a: Any) -> Any:
            dx, dy = (centre[i] + a * (here[i] - there[i]) for i in (0, 1))
            return (t.T * G(dx, dy, centre[2] + a * here[2], centre[2] + a * there[2]) * s)[0]

        return mpmath.taylor(coupling, 0, order, chop=False)

    samples = [(i, j, series(i, j)) for i, j in itertools.product(turns, repeat=2)]
    for (power, target, source), value in found.items():
        yield (
            _number(value),
            sum(terms[power] * i**-target * j**source for i, j, terms in samples) / count**2,
        )


def smooth_transform(potential: sp.Expr, transformed: sp.Expr) -> Sides:
    """A radial potential in R, against the inverse of its transform in q and Z."""
    values = random_values([xi])
    direct = function_of([R], potential.xreplace(values))
    in_q = function_of((q, Z), transformed.xreplace(values))

    def back(along: Any, above: Any) -> Any:
        # The plane wave averages to J0, and the transform falls as a Gaussian.
        total = mpmath.quadgl(lambda k: k * mpmath.j0(k * along) * in_q(k, above), [0, 14])
        return total / (2 * mpmath.pi)

    for dx, dy, target, source in _places():
        along, above = mpmath.hypot(dx, dy), target - source
        yield direct(mpmath.hypot(along, above)), back(along, above)
