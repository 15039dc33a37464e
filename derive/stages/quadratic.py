"""What the terms of second order mean: where harmonics enter, and what tells k from −k."""

from collections import defaultdict
from functools import cache

import sympy as sp

from ciliasym.derive.algebra import complex_parts, multiplied_out
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.operators import of_point_force, x, y
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation, inline
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import averaging, green, phase, waves
from ciliasym.derive.stages.averaging import GENERAL_FROM, Mode, m, radius

ORDER = 2
HARMONICS = (*range(1, GENERAL_FROM), m)  # H_0 does not bear on stability


@cache
def odd_coupling(mode: Mode) -> sp.Expr:
    """The part of a mode's coupling that is odd in the separation."""
    coupling = averaging.coupling(WALL, mode, of_point_force)
    return multiplied_out((coupling - coupling.xreplace({x: -x, y: -y})) / 2)


@cache
def shapes() -> dict[sp.Symbol, sp.Expr]:
    """Real functions of the separation that span the odd couplings of order 0 and 1 in a."""
    modes = [Mode(1, 0, 1), Mode(1, 2, 1), Mode(1, 2, -1)]
    found = {sp.Symbol("Y0"): -complex_parts(odd_coupling(Mode(0, 1, 1)))[1]}
    for number, mode in enumerate(modes, start=1):
        names = sp.symbols(f"Y{2 * number - 1} Y{2 * number}")
        found |= dict(zip(names, complex_parts(odd_coupling(mode) / radius), strict=True))
    return found


def _in_shapes(part: sp.Expr, power: int) -> sp.Expr:
    """±radius**power times one of the shapes, where there is one."""
    scale = radius**power
    for name, shape in shapes().items():
        for sign in (1, -1):
            if multiplied_out(part - sign * scale * shape) == 0:
                return sign * scale * name
    return part


@cache
def asymmetry(harmonic: sp.Expr) -> sp.Expr:
    """The part of Re H_harmonic/size that is odd in r, in the shapes and the real amplitudes."""
    total = sp.S.Zero
    for mode in averaging.modes(ORDER):
        real, imaginary = (
            _in_shapes(part, mode.power) for part in complex_parts(odd_coupling(mode))
        )
        if real != 0 or imaginary != 0:
            weight = complex_parts(phase.real_amplitudes(averaging.weight(harmonic, mode, ORDER)))
            total += weight[0] * real - weight[1] * imaginary
    total = multiplied_out(total)
    prove("Seven shapes hold the whole asymmetry.", total.xreplace(dict.fromkeys(shapes(), 0)))
    return total


def _asymmetry_equation(harmonic: sp.Expr) -> str:
    first, *others = shapes()
    wall = asymmetry(harmonic).coeff(first)
    parts = [r"Y_0 \Big(", _by_orders(wall.coeff(phase.SUM, 0))]
    if wall.has(phase.SUM):
        parts += [r"- \sum_{n \ge 1}", sp.factor(-wall.coeff(phase.SUM))]
    parts.append(r"\Big)")
    linear = sum(name * sp.factor(asymmetry(harmonic).coeff(name) / radius) for name in others)
    if linear != 0:
        parts += [r"+ \frac{a}{2} \Big(", 2 * linear, r"\Big)"]
    return equation(rf"\Lambda_{{{harmonic}}} =", *parts)


def _by_orders(bilinear: sp.Expr) -> sp.Expr:
    """Gather the terms that share a pair of amplitudes' orders."""
    groups = defaultdict(list)
    for term in sp.Add.make_args(bilinear):
        groups[frozenset(s.name[1:] for s in term.free_symbols - {m})].append(term)
    return sp.Add(*(sp.factor(sp.Add(*terms)) for terms in groups.values()))


def _weight_rows() -> list[list[str]]:
    return [
        [
            f"{mode.power}, {mode.target}, {mode.source}".replace("-", "−"),
            *(
                inline(w) if (w := averaging.weight(h, mode, ORDER)) != 0 else ""
                for h in range(GENERAL_FROM)
            ),
        ]
        for mode in averaging.modes(ORDER)
        if mode.power
    ]


def _claims() -> list[str]:
    def only(kept: list[sp.Symbol], value: sp.Expr) -> sp.Expr:
        amplitudes = [s for s in value.free_symbols if s.name[0] in "ABCD" and s not in kept]
        return value.xreplace(dict.fromkeys(amplitudes, 0))

    # Symbolic orders stand for any order, so they keep their force amplitudes.
    even = [
        symbol for order in (2, phase.n, m - 1, m + 1) for symbol in phase.real_symbols(order)[:2]
    ]
    values = [asymmetry(harmonic) for harmonic in HARMONICS]
    return [
        prove(
            "Without harmonics, Λ vanishes: the terms in a² do not tell k from −k.",
            *(only([], v) for v in values),
        ),
        prove(
            "With constant friction and no first or third harmonic of the force, Λ vanishes too.",
            *(only(even, value) for value in values),
        ),
    ]


def section() -> str:
    """The page's section."""
    j = sp.Symbol("l", integer=True, nonzero=True)
    target, source = averaging.quantities(m)
    distances = [green.u, green.v]
    return markdown.section(
        "Second order",
        """The `quadratic` theory keeps every term of second order in a/r and the harmonics
        together. In (@weights), to first order T₀ = V₀ = 1, and for l ≠ 0""",
        equation(
            "T_l =",
            phase.tidy(phase.coefficient(target, j, 1)),
            r", \qquad V_l =",
            phase.tidy(phase.coefficient(source, j, 1)),
        ),
        """So the four modes with ν, μ = ±1 put products of the harmonics m − 1 and m + 1 into
        every Hₘ. In H₁ they also take terms of second order from one end alone:""",
        *(
            equation(f"{name}_{{{index}}}^{{(2)}} =", phase.coefficient(quantity, index, 2))
            for name, quantity, indices in zip(
                "TV", averaging.quantities(1), [(0, 2), (0, -2)], strict=True
            )
            for index in indices
        ),
        "### Where first and third harmonics enter",
        """They enter with each other, in those products, and with the radius, in the modes of
        power 1. These are the weights of all the modes that hold the radius:""",
        markdown.table(
            ["Power of a, ν, μ", *(f"in H_{h}" for h in range(GENERAL_FROM))], _weight_rows()
        ),
        "### What tells k from −k",
        """By (@exponent), Re σ(k, q) − Re σ(−k, q) is""",
        equation(
            r"\bar\Omega \sum_{r} \sum_{n \ge 1} \Big(",
            waves.reversal().subs(waves.H, sp.Symbol("H_n")),
            r"\Big)",
        ),
        """The factor of Re Hₙ is odd in r. So stability can tell k from −k only through Λₙ, the
        part of Re Hₙ/β that is odd in r. At leading order there is none. At second order, with
        m ≥ 3,""",
        *map(_asymmetry_equation, HARMONICS),
        """The terms in Y₀ come from the wall, as g₃ does, and need harmonics in both the force and
        the friction. The terms in a survive far from the wall, and need a first or third harmonic.
        With r = (x, y) along c and b and d and d′ as before, the shapes are""",
        *(
            equation(name, "=", sp.collect(shape, distances, sp.factor))
            for name, shape in shapes().items()
        ),
        markdown.proved(*_claims()),
        """The paper's examples have a second harmonic of the force alone. For them the difference
        between k and −k is of third order, so `averaged` shows it and `quadratic` does not.""",
    )
