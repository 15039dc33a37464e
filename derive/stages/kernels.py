"""The kernels g0 to g3, M and S: the transform of H_1 at leading order."""

from functools import cache

import sympy as sp

from ciliasym.derive import markdown
from ciliasym.derive.algebra import complex_parts, on_circle
from ciliasym.derive.emit.modules import Function, Module, Step
from ciliasym.derive.emit.printer import call, nonzero, polynomial
from ciliasym.derive.markdown import equation
from ciliasym.derive.operators import CENTRES, Z
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import averaging, fourier
from ciliasym.derive.stages.averaging import TILT, height
from ciliasym.derive.stages.beat import chi
from ciliasym.derive.stages.fourier import cx, cy, gap, q

p = sp.Symbol("p", positive=True)
pc, pb, regulator = sp.symbols("pc pb regulator", real=True)
AMPLITUDES = A2, B2, C2, D2 = sp.symbols("A2 B2 C2 D2", real=True)
NAMES = g0, g1, g2, g3, M, S = sp.symbols("g0 g1 g2 g3 M S", real=True)
# The kernels are linear in decay = exp(−2p) and quotient = (1 − exp(−2p))/p.
decay, quotient = sp.symbols("decay quotient", real=True)
QUOTIENT = (sp.exp(-2 * p * regulator) - sp.exp(-2 * p)) / p  # regulator 0 is the Blake tensor

# Below the cut a series takes over, whose first omitted term is under 1e-17 of the sum.
SERIES_CUT, SERIES_TERMS = sp.Rational(1, 8), 11


@cache
def fourier_harmonic() -> sp.Expr:
    """The transform of H_1/size, by the definition of M and S.

    H = (height·size/16π) ∫ (M cos Δ + S sin Δ) exp(i q·r) d²q.
    """
    lag = sp.Symbol("lag", real=True)
    transform = (2 * sp.pi) ** 2 * height / (16 * sp.pi) * (M * sp.cos(lag) + S * sp.sin(lag))
    return sp.factor(sp.expand(transform.rewrite(sp.exp)).coeff(sp.exp(sp.I * lag)))


@cache
def _whole() -> sp.Expr:
    """M − g3 − iS."""
    transform = fourier.without_pole(
        averaging.at_level(averaging.leading_harmonic(), fourier.in_fourier_space)
    )
    atoms = {
        centre.symbol(name.name): value.subs(Z, centre.Z.xreplace(averaging.LEVEL))
        for centre in CENTRES
        for name, value in zip(fourier.ATOMS, fourier.point_force_atoms(), strict=True)
    }
    direct, image = (atoms[centre.symbol("P")] for centre in CENTRES)
    atoms[gap] = sp.cancel((direct - image) / (1 - sp.exp(-2 * q * height))) * height * quotient
    whole = transform.xreplace(atoms).xreplace({q: p / height, cx: pc, cy: pb})
    return sp.expand(whole.subs(sp.exp(-2 * p), decay) / fourier_harmonic().coeff(M - sp.I * S))


@cache
def kernels() -> dict[sp.Symbol, sp.Expr]:
    """g0 to g3 in p, pc, pb and χ, and M and S in terms of them."""
    real, imaginary = complex_parts(_whole())
    even = sp.expand(real + real.xreplace({pc: -pc, pb: -pb})) / 2
    found = {
        g0: even.xreplace(dict.fromkeys(AMPLITUDES, 0)),
        g1: even.diff(A2),
        g2: even.diff(B2),
        g3: sp.expand(even - real),
    }
    harmonic = {g: found[g] for g in (g1, g2)}
    return {
        **{name: _arranged(value) for name, value in found.items()},
        M: g0 + _in_terms_of(even - found[g0], harmonic),
        S: _in_terms_of(-imaginary, harmonic),
    }


def _in_terms_of(value: sp.Expr, basis: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    unknowns = sp.symbols(f"k:{len(basis)}")
    residual = on_circle(value - sp.Matrix(unknowns).dot(list(basis.values())), TILT)
    conditions = sp.Poly(residual, p, pc, pb, decay, quotient, *TILT).coeffs()
    solutions = sp.solve(conditions, unknowns, dict=True)
    prove(
        "The harmonics enter through g1 and g2 alone.",
        residual.xreplace(solutions[0]) if solutions else residual,
    )
    return sum(solutions[0][k] * name for k, name in zip(unknowns, basis, strict=True))


def explicit(kernel: sp.Expr) -> sp.Expr:
    """A kernel with its functions of p written out, regulator included."""
    return kernel.xreplace({quotient: QUOTIENT, decay: sp.exp(-2 * p)})


def _stable_steps() -> tuple[list[Step], Function]:
    """Steps that define the kernels, and the series that they call near p = 0.

    They write quotient = remainder + slope·decay, where the remainder vanishes at p = 0. What
    cancels there then does so symbolically, and small kernels keep their relative accuracy.
    """
    remainder, slope, x = sp.symbols("remainder slope x")
    limit, shape = sp.limit(QUOTIENT, p, 0), (sp.exp(x) - 1 - x) / x**2
    scaled = explicit(decay * slope * (1 + x * shape)).subs(x, slope * p).subs(slope, limit)
    prove("The remainder is (eˣ − 1 − x)/x², scaled.", QUOTIENT - scaled)
    series = shape.series(x, 0, SERIES_TERMS).removeO()
    near = Function(
        "_remainder_series",
        (x, slope, decay),
        decay * slope * x * polynomial([series.coeff(x, k) for k in range(SERIES_TERMS)], x),
        f"quotient − slope·decay for |x| < {SERIES_CUT}, where x = slope·p.",
    )
    closed = (sp.exp(-2 * p * regulator) - decay) / nonzero(p) - slope * decay
    patched = call("patched", closed, abs(x) < SERIES_CUT, sp.Symbol(near.name), *near.arguments)
    steps = [(decay, explicit(decay)), (slope, limit), (x, slope * p), (remainder, patched)]
    for name, value in kernels().items():
        if value.has(quotient):
            value = sp.expand(value.subs(quotient, remainder + limit * decay))
            linear = sp.collect(value.coeff(decay), [p, regulator], sp.factor_terms)
            value = remainder * sp.factor_terms(value.coeff(remainder)) + decay * linear
        steps.append((name, value))
    return [*averaging.TILT_STEPS, *steps], near


def module() -> Module:
    """generated/kernels.py."""
    steps, near = _stable_steps()
    functions = [
        Function(
            "kernels",
            (p, pc, pb, chi, regulator, *AMPLITUDES),
            NAMES,
            """(g0, g1, g2, g3, M, S) at p = |q|·height, for q along the unit vector pc·c + pb·b.

            The transform of H_1/size is (π·height/8)(M − g3 − iS). Only g3 is odd in q.
            The Blake tensor has regulator = 0. The paper's kernels have regulator = radius/height,
            which turns the 1 in (1 − exp(−2p))/p into exp(−2p·regulator).
            """,
            steps,
        ),
        near,
        Function(
            "fourier_harmonic",
            (M, S, height),
            fourier_harmonic(),
            "The in-plane transform of H_1/size that the kernels M and S stand for.",
        ),
    ]
    return Module("kernels", "The kernels of the averaged equation in Fourier space.", functions)


def _arranged(kernel: sp.Expr) -> sp.Expr:
    """A kernel as quotient, (1 − p)·decay and (1 + p)·decay, each times an angular factor."""
    if not kernel.has(quotient):
        return sp.factor(kernel)
    linear = sp.expand(kernel).coeff(decay)
    factors = {
        quotient: sp.expand(kernel).coeff(quotient),
        (1 - p) * decay: linear.subs(p, -1) / 2,
        (1 + p) * decay: linear.subs(p, 1) / 2,
    }
    arranged = sum(radial * _shortest(angular) for radial, angular in factors.items())
    prove("Three functions of p make up a kernel.", on_circle(arranged - kernel, TILT, (pc, pb)))
    return arranged


def _shortest(angular: sp.Expr) -> sp.Expr:
    """The shortest of the forms that cos²χ + sin²χ = 1 and pc² + pb² = 1 allow."""
    forms = [on_circle(angular, pair) for pair in ((pc, pb), (pb, pc))]
    constant = forms[0].xreplace({pc: 0, pb: 0})
    forms.append(forms[0] + constant * (pc**2 + pb**2 - 1))
    forms = [
        sp.factor_terms(on_circle(form, pair)) for form in forms for pair in (TILT, TILT[::-1])
    ]
    return min(forms, key=sp.count_ops)


def section() -> str:
    """The page's section."""
    at_origin = {quotient: sp.limit(QUOTIENT.subs(regulator, 0), p, 0), decay: 1, p: 0}
    limits = [kernels()[name].xreplace(at_origin) for name in (g0, g1, g2, g3)]
    return markdown.section(
        "The kernels",
        """Transform H_1, and put p = h|q|, with p̂ the direction of q along c and b. The real part
        has an even piece M and an odd piece −g3, and the imaginary part is even:""",
        equation(r"\frac{\hat H_1}{\beta} =", fourier_harmonic().subs(M, M - g3)),
        equation(M, "=", kernels()[M], r", \qquad", S, "=", kernels()[S]),
        equation("E =", explicit(decay), r", \qquad Q =", explicit(quotient).subs(regulator, 0)),
        *(equation(name, "=", kernels()[name]) for name in (g0, g1, g2, g3)),
        markdown.proved(
            prove(
                "As p → 0, each kernel has one limit from all directions.",
                *(
                    on_circle(limit - limit.subs({pc: 0, pb: 1}), (pc, pb), TILT)
                    for limit in limits
                ),
            )
        ),
        """g3 is there because the wall makes G_xz differ from G_zx. It shifts the frequencies of k
        and −k apart, and leaves growth rates alone.""",
        """The paper puts exp(−2pa/h) for the 1 in Q. That regulator does not follow from the Blake
        tensor, but it makes a sum over reciprocal vectors converge. The generated kernels offer
        it, for the `published` theory.""",
    )
