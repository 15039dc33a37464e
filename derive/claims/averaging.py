"""The beat average. Both of its factors are found again, by substitution into their definitions."""

import itertools
from dataclasses import astuple
from functools import cache

import sympy as sp

from ciliasym.derive import symbols
from ciliasym.derive.algebra import by_monomial, multiplied_out, sum_of_products
from ciliasym.derive.claims import explicit
from ciliasym.derive.claims.green import written_out
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import averaging, beat, green, phase
from ciliasym.derive.mathematics.averaging import modes, weight
from ciliasym.derive.mathematics.inversion import LoneBeat, product
from ciliasym.derive.operators import of_point_force
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import confirm, prove
from ciliasym.derive.symbols import CENTRES, TILT, WAVE, Fn, Zn, chi, height, m, radius, v, x, y, z
from ciliasym.derive.symbols import z0

_SOURCE_WAVE = sp.Symbol("source_wave")  # exp(−iφ_j)


def _high_harmonics_claim() -> str:
    # A mode's frequency is at most order + 1, so beyond that no m is special.
    residuals = [
        weight(m, mode, order).subs(m, harmonic) - weight(harmonic, mode, order)
        for order in (1, 2)
        for mode in averaging.every_mode(order)
        for harmonic in range(averaging.GENERAL_FROM, order + 3)
    ]
    return prove(
        f"One formula in m gives the weights of every Hₘ with m ≥ {averaging.GENERAL_FROM}.",
        *residuals,
    )


def _moved_coupling(fluid: Fluid, order: int, turns: list[tuple[sp.Symbol, ...]]) -> sp.Expr:
    """8π t_i·G(R_i, R_j)·t_j, with the true positions put in and powers of the radius cut off."""
    held = (radius, x, y, height, symbols.u, v, *TILT, *itertools.chain(*turns))
    ring = sp.ring(held, sp.QQ)[0]

    def cut(polynomial: sp.Poly) -> sp.Poly:
        return ring({powers: c for powers, c in polynomial.items() if powers[0] <= order})

    c, u, _ = (averaging.level_frame()[row, :] for row in range(3))
    here, there = (radius * (cos * c + sin * u) for cos, sin in turns)
    moved = {x: x + here[0] - there[0], y: y + here[1] - there[1]}
    moved |= {z: height + here[2], z0: height + there[2]}
    values = {name: ring(value) for name, value in moved.items()}
    for inverse, centre in zip((symbols.u, v), CENTRES, strict=True):
        square = x**2 + y**2 + centre.Z**2
        growth = ring(inverse**2 * (square.xreplace(moved) - square.xreplace(averaging.LEVEL)))
        binomials = (ring(sp.binomial(-sp.S.Half, k)) * growth**k for k in range(order + 1))
        values[inverse] = cut(ring(inverse) * sum(binomials))
    tangents = [[ring(entry) for entry in cos * u - sin * c] for cos, sin in turns]
    total = ring(0)
    for (i, j), entry in sp.Matrix(8 * sp.pi * green.tensor(fluid)).todok().items():
        for powers, coefficient in sp.Poly(entry, *values).terms():
            term = ring(coefficient) * tangents[0][i] * tangents[1][j]
            for value, power in zip(values.values(), powers, strict=True):
                for _ in range(power):
                    term = cut(term * value)
            total += term
    return total


def _modes_claim(fluid: Fluid, order: int) -> str:
    """Prove that the modes sum to the Taylor series of t·G·t."""
    turns = [sp.symbols(f"cos_{end} sin_{end}") for end in "ij"]
    direct = _moved_coupling(fluid, order, turns)
    # Sort its terms into modes: cos and sin are the halves of exp(iφ) and exp(−iφ).
    halves: dict[sp.Symbol, sp.Expr] = {}
    for (cos, sin), wave in zip(turns, (WAVE, 1 / _SOURCE_WAVE), strict=True):
        halves |= {cos: (wave + 1 / wave) / 2, sin: (wave - 1 / wave) / (2 * sp.I)}
    found = _by_mode(direct, list(halves.values()))
    scale = averaging.strength() / (8 * sp.pi)
    couplings = {mode: averaging.coupling(fluid, mode, of_point_force) for mode in modes(order)}
    claim = prove(
        f"Putting the beads' true positions into G gives the same modes, to order {order} in a.",
        *(scale * found.get(mode, 0) - coupling for mode, coupling in couplings.items()),
        circles=[TILT],
    )
    values = explicit.random_values([x, y, height, chi]) | {radius: 1}
    terms = {
        astuple(mode): (coupling / averaging.strength())
        .xreplace(green.DISTANCES | dict(averaging.TILT_STEPS))
        .xreplace(averaging.LEVEL)
        .xreplace(values)
        for mode, coupling in couplings.items()
    }
    frame, place = beat.frame(sp.S.Zero).xreplace(values), [values[s] for s in (x, y, height)]
    return confirm(claim, explicit.modes(written_out(fluid), frame, place, terms))


def _by_mode(polynomial: sp.Poly, halves: list[sp.Expr]) -> dict[averaging.Mode, sp.Expr]:
    """The last four variables of `polynomial` stand for `halves`."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], sp.Rational]] = {}
    for powers, coefficient in polynomial.items():
        groups.setdefault((powers[0], *powers[-4:]), {})[*powers[:-4], 0, 0, 0, 0] = coefficient
    parts: dict[averaging.Mode, list[tuple[sp.Expr, sp.Expr]]] = {}
    for (power, *turns), terms in groups.items():
        factor = polynomial.ring(terms).as_expr()
        for term in sp.Add.make_args(multiplied_out(sp.Mul(*map(sp.Pow, halves, turns)))):
            orders = [int(term.as_coeff_exponent(wave)[1]) for wave in (WAVE, _SOURCE_WAVE)]
            weight = term.xreplace({WAVE: 1, _SOURCE_WAVE: 1})
            parts.setdefault(averaging.Mode(power, *orders), []).append((weight, factor))
    return {mode: sum_of_products(pairs) for mode, pairs in parts.items()}


def _weights_claim(order: int, highest: int = 3) -> str:
    """Prove the weights by averaging over the phases, with no change of variable."""
    orders = [n for n in range(-highest, highest + 1) if n]
    force, friction = (sum(kind(n) * WAVE**n for n in orders) for kind in (Fn, Zn))
    lone = LoneBeat(force, friction, order)
    ends = [lone.of(beat.sensitivity), lone.of(beat.drive)]
    frequencies = {(0, mode.target) for mode in modes(order)}
    frequencies |= {(1, -mode.source) for mode in modes(order)}
    in_phase = {
        (end, n): lone.in_phase([multiplied_out(term * WAVE**n) for term in ends[end]])
        for end, n in frequencies
    }
    residuals, by_wave = [], cache(lambda term: by_monomial(term, [WAVE]))
    for mode, j in itertools.product(modes(order), range(highest + 1)):
        target = [by_wave(term).get(WAVE**j, sp.S.Zero) for term in in_phase[0, mode.target]]
        source = [by_wave(term).get(WAVE**-j, sp.S.Zero) for term in in_phase[1, -mode.source]]
        direct = sum(product(target, source)[: order - mode.power + 1])
        residuals.append(direct - phase.restricted(weight(j, mode, order), orders))
    return prove(
        f"Averaging over φ̄ itself gives the same weights to order {order}, for a beat with "
        f"{highest} harmonics of any amplitudes.",
        *residuals,
    )


def claims() -> list[str]:
    weights = {mode: weight(1, mode, 1) for mode in modes(1)}
    amplitudes = set().union(*(w.atoms(Fn, Zn) for w in weights.values()))
    others = [weight(harmonic, mode, 1) for harmonic in (0, 2, m) for mode in modes(1)]
    return [
        _weights_claim(2),
        _modes_claim(WALL, 2),
        _high_harmonics_claim(),
        prove("To first order, H has only the harmonics m = ±1.", *others),
        prove("To first order, the radius drops out.", *(mode.power for mode in weights)),
        prove(
            "To first order, of the harmonics of the force and the friction only the second enter.",
            *(abs(amplitude.args[0]) - 2 for amplitude in amplitudes),
        ),
    ]
