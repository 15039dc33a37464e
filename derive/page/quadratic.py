"""The section on the terms of second order."""

from collections import defaultdict
from collections.abc import Sequence

import sympy as sp

from ciliasym.derive.mathematics import averaging, phase, quadratic, waves
from ciliasym.derive.mathematics.averaging import GENERAL_FROM
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation, inline
from ciliasym.derive.symbols import SUM, H, l, m, radius, u, v


def _asymmetry_equation(harmonic: sp.Expr) -> str:
    first, *others = quadratic.shapes()
    wall = quadratic.asymmetry(harmonic).coeff(first)
    parts = [r"Y_0 \Big(", _by_orders(wall.coeff(SUM, 0))]
    if wall.has(SUM):
        parts += [r"- \sum_{n \ge 1}", sp.factor(-wall.coeff(SUM))]
    parts.append(r"\Big)")
    linear = sum(
        name * sp.factor(quadratic.asymmetry(harmonic).coeff(name) / radius) for name in others
    )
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
                inline(w) if (w := averaging.weight(h, mode, quadratic.ORDER)) != 0 else ""
                for h in range(GENERAL_FROM)
            ),
        ]
        for mode in averaging.modes(quadratic.ORDER)
        if mode.power
    ]


def section(claims: Sequence[str]) -> str:
    """The page's section."""
    target, source = averaging.quantities(m)
    distances = [u, v]
    return markdown.section(
        "Second order",
        """The `quadratic` theory keeps every term of second order in a/r and the harmonics
        together. In (@weights), to first order T₀ = V₀ = 1, and for l ≠ 0""",
        equation(
            "T_l =",
            phase.tidy(phase.coefficient(target, l, 1)),
            r", \qquad V_l =",
            phase.tidy(phase.coefficient(source, l, 1)),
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
            waves.reversal().subs(H, sp.Symbol("H_n")),
            r"\Big)",
        ),
        """The factor of Re Hₙ is odd in r. So stability can tell k from −k only through Λₙ, the
        part of Re Hₙ/β that is odd in r. At leading order there is none. At second order, with
        m ≥ 3,""",
        *map(_asymmetry_equation, quadratic.HARMONICS),
        """The terms in Y₀ come from the wall, as g₃ does, and need harmonics in both the force and
        the friction. The terms in a survive far from the wall, and need a first or third harmonic.
        With r = (x, y) along c and b and d and d′ as before, the shapes are""",
        *(
            equation(name, "=", sp.collect(shape, distances, sp.factor))
            for name, shape in quadratic.shapes().items()
        ),
        markdown.proved(*claims),
        """The paper's examples have a second harmonic of the force alone. For them the difference
        between k and −k is of third order, so `averaged` shows it and `quadratic` does not.""",
    )
