"""The beat average H(r, Δ) = Σ H_m(r) exp(imΔ) of ζ_i t_i·G·t_j f_j/f_i, as an operator.

Geometry and dynamics separate. The orbit gives t·G·t = Σ K(ν, μ) exp(iνφ_i − iμφ_j), a series in
the radius. The harmonics give the weight with which each K enters H_m.
"""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import sympy as sp

from ciliasym.derive import markdown
from ciliasym.derive.algebra import multiplied_out, on_circle
from ciliasym.derive.markdown import equation
from ciliasym.derive.operators import Derivative, at_source, at_target, realize, z, z0
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import beat, green, phase

height, radius = sp.symbols("height radius", positive=True)
LEVEL = {z: height, z0: height}
TILT = cos_chi, sin_chi = sp.symbols("cos_chi sin_chi", real=True)
TILT_STEPS = [(cos_chi, sp.cos(beat.chi)), (sin_chi, sp.sin(beat.chi))]
m = sp.Symbol("m", integer=True, positive=True)
# From this harmonic on, one formula in m gives H_m.
GENERAL_FROM = 3


@dataclass(frozen=True, order=True)
class Mode:
    """The term of t·G·t in radius**power · exp(i·target·φ_i − i·source·φ_j)."""

    power: int
    target: int
    source: int


def _arm(sign: int) -> sp.Matrix:
    """The coefficient of exp(±iφ) in cos φ c + sin φ u, in the cilium's frame."""
    rows = beat.frame(sp.S.Zero).xreplace({value: name for name, value in TILT_STEPS})
    return (rows[0, :] - sign * sp.I * rows[1, :]).T / 2


@cache
def _displaced(target: tuple[int, ...], source: tuple[int, ...]) -> sp.Expr:
    """One term of the Taylor series of t·G·t about the centres of the orbits.

    The first sign of each bead picks a half of its tangent, and the others a half of its arm.
    """
    if len(target) > 1:
        lower = _displaced(target[:-1], source)
        return multiplied_out(sum(a * at_target(lower, i) for i, a in enumerate(_arm(target[-1]))))
    if len(source) > 1:
        lower = _displaced(target, source[:-1])
        return multiplied_out(sum(a * at_source(lower, i) for i, a in enumerate(_arm(source[-1]))))
    left, right = (sp.I * sign * _arm(sign) for (sign,) in (target, source))
    return multiplied_out(left.dot(green.operator() * right))


def _terms(power: int) -> dict[Mode, list[tuple[tuple[int, ...], tuple[int, ...]]]]:
    terms = defaultdict(list)
    for split in range(1, power + 2):
        for signs in itertools.product((1, -1), repeat=power + 2):
            target, source = signs[:split], signs[split:]
            terms[Mode(power, sum(target), -sum(source))].append((target, source))
    return terms


@cache
def coupling(mode: Mode) -> sp.Expr:
    """ζ0 K/size for a mode, as an operator."""
    series = sum(
        _displaced(target, source)
        / (math.factorial(len(target) - 1) * math.factorial(len(source) - 1))
        for target, source in _terms(mode.power)[mode]
    )
    scale = beat.FRICTION_SCALE / (beat.viscosity * beat.size) * radius**mode.power
    return on_circle(scale * sp.sympify(series).xreplace(LEVEL), TILT)


@cache
def quantities(harmonic: sp.Expr) -> tuple[phase.Quantity, phase.Quantity]:
    """What multiplies t·G·t at the target and at the source, once dφ̄ is turned into dφ."""
    return (
        lambda b: b.friction / b.force * b.slope * sp.exp(-sp.I * harmonic * b.shift),
        lambda b: b.force * b.slope * sp.exp(sp.I * harmonic * b.shift),
    )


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


@cache
def modes(order: int) -> tuple[Mode, ...]:
    """The modes that enter some H_m, m ≥ 0, up to a total order."""
    every = sorted(mode for power in range(order + 1) for mode in _terms(power))
    general = [weight(m, mode, order) for mode in every]
    # A mode's frequency is at most order + 1, so beyond that no m is special.
    for harmonic in range(GENERAL_FROM, order + 3):
        own = [weight(harmonic, mode, order) for mode in every]
        prove(
            "One formula gives all high harmonics.",
            sp.Matrix(general).subs(m, harmonic) - sp.Matrix(own),
        )
    harmonics = [*range(GENERAL_FROM), m]
    return tuple(mode for mode in every if any(weight(h, mode, order) != 0 for h in harmonics))


@cache
def leading_harmonic() -> sp.Expr:
    """H_1/size to first order, as an operator with real amplitudes."""
    return phase.real_amplitudes(sum(weight(1, mode, 1) * coupling(mode) for mode in modes(1)))


def at_level(operator: sp.Expr, derivative: Derivative) -> sp.Expr:
    """Apply an operator between two points at the height of the orbits' centres."""
    return realize(operator, derivative, (height, height))


def section() -> str:
    """The page's section."""
    weights = {mode: weight(1, mode, 1) for mode in modes(1)}
    terms = [w * sp.Symbol(f"K_{{{mode.target},{mode.source}}}") for mode, w in weights.items()]
    amplitudes = set().union(*(w.atoms(phase.F, phase.Z) for w in weights.values()))
    others = [weight(harmonic, mode, 1) for harmonic in (0, 2, m) for mode in modes(1)]
    return markdown.section(
        "The beat average",
        """The coupling is weak, so differences of phase change little in a beat. Averaging over
        the common phase leaves""",
        equation(
            r"\frac{d\bar\varphi_i}{dt} = \bar\Omega \left(1",
            r"+ \sum_{j \ne i} H(r_i - r_j, \bar\varphi_i - \bar\varphi_j)\right),",
            r"\qquad H(r, \Delta)",
            r"= \left\langle \frac{\zeta_i f_j}{f_i} t_i \cdot G \cdot t_j \right\rangle",
            r"= \sum_m H_m(r) e^{i m \Delta}",
        ),
        """Geometry and dynamics separate. A Taylor series about the centres of the orbits gives
        the modes K, each a series in a. Changing the variable of the average from φ̄ to φ gives
        their weights, from the Fourier coefficients of one function at the target and one at the
        source:""",
        equation(
            r"\zeta_0 t_i \cdot G \cdot t_j",
            r"= \beta \sum_{\nu, \mu} K_{\nu,\mu} e^{i \nu \varphi_i - i \mu \varphi_j},",
            r"\qquad \frac{H_m}{\beta} = \sum_{\nu, \mu} T_{m - \nu} K_{\nu,\mu} S_{\mu - m}",
        ),
        equation(
            r"\sum_j T_j e^{i j \varphi}",
            r"= \frac{\zeta f_0}{\zeta_0 f} \frac{d\bar\varphi}{d\varphi}",
            r"e^{-i m (\bar\varphi - \varphi)},",
            r"\qquad \sum_j S_j e^{i j \varphi}",
            r"= \frac{f}{f_0} \frac{d\bar\varphi}{d\varphi} e^{i m (\bar\varphi - \varphi)}",
        ),
        "The `leading` theory keeps the first order in a/r and the harmonics together:",
        equation(r"\frac{H_1}{\beta} =", sp.Add(*(sp.factor(term) for term in terms))),
        markdown.proved(
            prove("To this order, H has only the harmonics m = ±1.", *others),
            prove("The radius drops out.", *(mode.power for mode in weights)),
            prove(
                "Of all the harmonics of the force and the friction, only the second enter.",
                *(abs(amplitude.args[0]) - 2 for amplitude in amplitudes),
            ),
        ),
    )
