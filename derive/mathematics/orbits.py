"""The beat average for an orbit that is close to the circle.

The bead is at radius·X(φ), and X less the circle is small in the sense that the harmonics are.
That changes three things: the speed |dX/dφ| and so the phase, the unit tangent t, and the place.
Each term of the Taylor series of t·G·t is a factor at the target times one at the source, so
H_m is a sum of derivatives of G, each times two means over a phase:

    T = ⟨ (ζ/f) t X^α exp(−imφ̄) ⟩ / α!        V = ⟨ f t X^β exp(imφ̄) ⟩ / β!

Series are those of `inversion`.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce

import sympy as sp

from ciliasym.derive.algebra import by_monomial, multiplied_out, on_circle, sum_of_products
from ciliasym.derive.mathematics import averaging, beat
from ciliasym.derive.mathematics.inversion import LoneBeat, Series, product, slope
from ciliasym.derive.symbols import IN_PLANE, TILT, WAVE, flow, radius, speed

CIRCLE = sp.ImmutableMatrix([(WAVE + 1 / WAVE) / 2, (WAVE - 1 / WAVE) / (2 * sp.I), 0])
# A component of the tangent, and the axes of the factors of X^α.
Factor = tuple[int, tuple[int, ...]]


def composed(function: Callable[[sp.Expr], sp.Expr], series: Series) -> Series:
    """A function of a series whose first term is a number."""
    point, rest = sp.Dummy(), [sp.S.Zero, *series[1:]]
    total, power = [sp.S.Zero] * len(series), [sp.S.One] + [sp.S.Zero] * (len(series) - 1)
    for k in range(len(series)):
        taylor = sp.diff(function(point), point, k).subs(point, series[0]) / math.factorial(k)
        total = [a + multiplied_out(taylor * b) for a, b in zip(total, power, strict=True)]
        power = product(power, rest)
    return total


@lru_cache(maxsize=1024)
def _by_wave(polynomial: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    return by_monomial(polynomial, [WAVE])


def _mean_product(left: Series, right: Series) -> Series:
    """The mean of a product, in which only opposite waves count."""
    return [
        sum_of_products(
            (amplitude, _by_wave(second).get(1 / wave, sp.S.Zero))
            for first, second in zip(left[: k + 1], right[k::-1], strict=True)
            for wave, amplitude in _by_wave(first).items()
        )
        for k in range(len(left))
    ]


@dataclass(frozen=True)
class BentBeat(LoneBeat):
    """A lone cilium whose X is the circle plus `deviations`, of first order, second, and so on.

    Each is a column along c, u and n.
    """

    deviations: tuple[sp.ImmutableMatrix, ...] = ()

    def _place(self, frame: sp.Matrix) -> list[Series]:
        terms = [CIRCLE, *self.deviations, *[sp.zeros(3, 1)] * self.order][: self.order + 1]
        return [[multiplied_out(frame[:, i].dot(term)) for term in terms] for i in range(3)]

    @cached_property
    def place(self) -> list[Series]:
        """X along x, y and z."""
        return self._place(averaging.level_frame())

    @cached_property
    def speed(self) -> Series:
        """|dX/dφ|."""
        squares = (product(slope(part), slope(part)) for part in self._place(sp.eye(3)))
        return composed(sp.sqrt, [sp.Add(*terms) for terms in zip(*squares, strict=True)])

    @cached_property
    def tangent(self) -> list[Series]:
        """The unit tangent along x, y and z."""
        return [product(slope(part), composed(lambda s: 1 / s, self.speed)) for part in self.place]

    @cached_property
    def slowness(self) -> Series:
        """Ω0/Ω. A longer way takes longer."""
        rate = beat.angle_rate().subs(flow, 0)
        delay = composed(lambda s: rate.subs(speed, 1) / rate.subs(speed, s), self.speed)
        return product(self.of(beat.slowness), delay)

    @cached_property
    def _geometry(self) -> dict[Factor, Series]:
        """t X^α/α!, each to the order that its power of the radius leaves."""
        found = {}
        for power, component in itertools.product(range(self.order + 1), range(3)):
            for axes in itertools.combinations_with_replacement(range(3), power):
                divisor = math.prod(map(math.factorial, Counter(axes).values()))
                start = [term / divisor for term in self.tangent[component]]
                places = (self.place[axis] for axis in axes)
                found[component, axes] = reduce(product, places, start[: self.order - power + 1])
        return found

    def means(self, factor: Callable[[sp.Expr, sp.Expr], sp.Expr], m: int) -> dict[Factor, Series]:
        """The mean over the phase of factor(f, ζ) t X^α exp(imφ̄)/α!, as an integral over φ."""
        wave = composed(lambda lead: sp.exp(sp.I * m * lead), self.lead)
        parts = [self.frequency, self.slowness, [multiplied_out(WAVE**m * term) for term in wave]]
        weight = reduce(product, parts, self.of(factor))
        return {key: _mean_product(part, weight) for key, part in self._geometry.items()}

    def harmonic(self, m: int) -> dict[averaging.Term, sp.Expr]:
        """The coefficient of each derivative of G in H_m/size. No fluid enters."""
        pairs: dict[averaging.Term, list[tuple[sp.Expr, sp.Expr]]] = defaultdict(list)
        ends = self.means(beat.sensitivity, -m).items(), self.means(beat.drive, m).items()
        for ((row, here), target), ((column, there), source) in itertools.product(*ends):
            if (left := self.order - len(here) - len(there)) < 0:
                continue
            # Moving the source along x or y shortens the separation.
            sign = (-1) ** (len(there) - there.count(2))
            steps = Counter([*here, *(3 if axis == 2 else axis for axis in there)])
            pairs[row, column, tuple(steps[axis] for axis in range(4))] += [
                (sign * target[i], source[j]) for i in range(left + 1) for j in range(left - i + 1)
            ]
        terms = {
            term: on_circle(
                averaging.strength() * radius ** sum(term[2]) * sum_of_products(p), TILT
            )
            for term, p in pairs.items()
        }
        return {term: value for term, value in terms.items() if value != 0}


def ellipse_gain(flattening: sp.Symbol) -> sp.Expr:
    """What shortening the axis along u adds to H_1/size at leading order, in G along c and u."""
    shortened = sp.ImmutableMatrix([0, -flattening * CIRCLE[1], 0])
    terms = BentBeat(sp.S.Zero, sp.S.Zero, 1, (shortened,)).harmonic(1)
    plane = averaging.level_frame()[:2, :]
    G = plane.T * IN_PLANE * plane
    total = sum(G[row, column] * value for (row, column, _), value in terms.items())
    return flattening * on_circle(total, TILT).coeff(flattening)
