"""The beat average H(r, Δ) = Σ H_m(r) exp(imΔ) of the relative change in a cilium's rate.

Geometry and dynamics separate. The orbit gives t·G·t = Σ K(ν, μ) exp(iνφ_i − iμφ_j), a series in
the radius. The harmonics give the weight with which each K enters H_m.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, reduce

import sympy as sp

from ciliasym.derive.algebra import by_monomial, multiplied_out, on_circle, sum_of_products
from ciliasym.derive.mathematics import beat, green, phase
from ciliasym.derive.mathematics.inversion import LoneBeat
from ciliasym.derive.operators import Derivative, at_source, at_target, realize
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import TILT, WAVE, Fn, Zn, chi, cos_chi, force, friction, height, m, n
from ciliasym.derive.symbols import radius, sin_chi, size, source_force, viscosity, z, z0

LEVEL = {z: height, z0: height}
TILT_STEPS = [(cos_chi, sp.cos(chi)), (sin_chi, sp.sin(chi))]
# From this harmonic on, one formula in m gives H_m.
GENERAL_FROM = 3

# A term of a Taylor series: G's row and column, and its derivatives by x, y, z and z0.
Term = tuple[int, int, tuple[int, ...]]
_SLOPES = _dx, _dy, _dz, _dz0 = sp.symbols("by_x by_y by_z by_z0")
_ENTRIES = sp.Matrix(3, 3, sp.symbols("G:3:3"))

THEORIES = {"leading": 1, "quadratic": 2}  # and the order that each keeps


@dataclass(frozen=True, order=True)
class Mode:
    """The term of t·G·t in radius**power · exp(i·target·φ_i − i·source·φ_j)."""

    power: int
    target: int
    source: int


def level_frame() -> sp.Matrix:
    """Rows c, u and n of a cilium that is not turned, in cos χ and sin χ."""
    return beat.frame(sp.S.Zero).xreplace({value: name for name, value in TILT_STEPS})


@cache
def _arm(sign: int) -> sp.Matrix:
    """The coefficient of exp(±iφ) in cos φ c + sin φ u."""
    return (level_frame()[0, :] - sign * sp.I * level_frame()[1, :]).T / 2


def _displaced(target: tuple[int, ...], source: tuple[int, ...]) -> sp.Expr:
    """One term of the Taylor series of t·G·t about the centres of the orbits.

    The first sign of each bead picks a half of its tangent, and the others a half of its arm.
    """
    left, right = (sp.I * signs[0] * _arm(signs[0]) for signs in (target, source))
    steps = [_arm(sign).dot([_dx, _dy, _dz]) for sign in target[1:]]
    steps += [_arm(sign).dot([-_dx, -_dy, _dz0]) for sign in source[1:]]
    factorials = math.factorial(len(target) - 1) * math.factorial(len(source) - 1)
    return multiplied_out(left.dot(_ENTRIES * right)) * sp.Mul(*steps) / factorials


@cache
def _halves(power: int) -> dict[Mode, list[tuple[tuple[int, ...], tuple[int, ...]]]]:
    terms = defaultdict(list)
    for split in range(1, power + 2):
        for signs in itertools.product((1, -1), repeat=power + 2):
            target, source = signs[:split], signs[split:]
            terms[Mode(power, sum(target), -sum(source))].append((target, source))
    return terms


@cache
def strength() -> sp.Expr:
    """H/size for a unit of t·G·t at unit viscosity, in a beat without harmonics."""
    plain = {source_force: force, friction: beat.FRICTION_SCALE}
    return sp.Mul(*beat.coupling_factors()).xreplace(plain) / (viscosity * size)


@cache
def taylor_terms(mode: Mode) -> dict[Term, sp.Expr]:
    """The coefficient of each derivative of G in a mode. No fluid enters."""
    series = sp.Add(*itertools.starmap(_displaced, _halves(mode.power)[mode]))
    terms = {}
    for monomial, value in by_monomial(series, (*_SLOPES, *_ENTRIES)).items():
        powers = monomial.as_powers_dict()
        ((row, column),) = (place for place, entry in _ENTRIES.todok().items() if entry in powers)
        value = on_circle(strength() * radius**mode.power * value, TILT)
        terms[row, column, tuple(int(powers[slope]) for slope in _SLOPES)] = value
    return {term: value for term, value in terms.items() if value != 0}


@cache
def derivative_at_level(fluid: Fluid, term: Term, space: Derivative) -> sp.Expr:
    """A derivative of an entry of G, between two points at the height of the orbits' centres."""
    row, column, (*along_target, along_source) = term
    axes = [axis for axis, count in enumerate(along_target) for _ in range(count)]
    operator = reduce(at_source, [2] * along_source, green.operator(fluid)[row, column])
    return realize(reduce(at_target, axes, operator).xreplace(LEVEL), space, (height, height))


def mode_from(mode: Mode, derivative: Callable[[Term], sp.Expr]) -> sp.Expr:
    """K for a mode, given the derivatives of G, each multiplied out."""
    return sum_of_products((value, derivative(term)) for term, value in taylor_terms(mode).items())


def mode_of(mode: Mode, tensor: sp.Matrix) -> sp.Expr:
    """K for a mode of power 0, which needs G alone."""
    return mode_from(mode, lambda term: multiplied_out(tensor[term[:2]]))


@cache
def coupling(fluid: Fluid, mode: Mode, space: Derivative) -> sp.Expr:
    """K for a mode, in real or Fourier space."""
    return mode_from(mode, lambda term: derivative_at_level(fluid, term, space))


@cache
def quantities(harmonic: sp.Expr) -> tuple[phase.Quantity, phase.Quantity]:
    """What multiplies t·G·t at the target and at the source, once dφ̄ is turned into dφ."""

    def at(factor: Callable[[sp.Expr, sp.Expr], sp.Expr], sign: int) -> phase.Quantity:
        wave = sign * sp.I * harmonic
        return lambda b: factor(b.force, b.friction) * b.slope * sp.exp(wave * b.shift)

    return at(beat.sensitivity, -1), at(beat.drive, 1)


@cache
def weight(harmonic: sp.Expr, mode: Mode, order: int) -> sp.Expr:
    """The weight of a mode in H_harmonic, up to a total order in the radius and the harmonics."""
    target, source = quantities(harmonic)
    ends = [(target, harmonic - mode.target), (source, mode.source - harmonic)]
    total = sp.S.Zero
    for orders in itertools.product(range(order - mode.power + 1), repeat=2):
        if sum(orders) + mode.power <= order and all(
            k or j == 0 for (_, j), k in zip(ends, orders, strict=True)
        ):
            total += sp.Mul(
                *(phase.coefficient(*end, k) for end, k in zip(ends, orders, strict=True))
            )
    return total


def every_mode(order: int) -> list[Mode]:
    """The modes up to a power of the radius."""
    return sorted(mode for power in range(order + 1) for mode in _halves(power))


@cache
def modes(order: int) -> tuple[Mode, ...]:
    """The modes that enter some H_m, m ≥ 0, up to a total order."""
    every = every_mode(order)
    harmonics = [*range(GENERAL_FROM), m]
    return tuple(mode for mode in every if any(weight(h, mode, order) != 0 for h in harmonics))


def leading_harmonic(couplings: Callable[[Mode], sp.Expr]) -> sp.Expr:
    """H_1/size to first order, in real amplitudes, given K for each mode."""
    weights = {mode: phase.real_amplitudes(weight(1, mode, 1)) for mode in modes(1)}
    return multiplied_out(sum(value * couplings(mode) for mode, value in weights.items()))


def first_order_ends() -> Iterator[sp.Expr]:
    """What the harmonic n adds to each end of a mode, as a function of φ̄."""
    lone = LoneBeat(Fn(n) * WAVE**n, Zn(n) * WAVE**n, 1)
    for factor, index in ((beat.sensitivity, sp.Symbol("nu")), (beat.drive, -sp.Symbol("mu"))):
        series = lone.in_phase([multiplied_out(term * WAVE**index) for term in lone.of(factor)])
        yield phase.tidy(series[1].subs(WAVE, 1))
