"""The kernels g0 to g3, M and S: the transform of H_1 at leading order."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import by_monomial, complex_parts, multiplied_out, on_circle
from ciliasym.derive.crosschecks import transform
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.printer import call, nonzero, polynomial
from ciliasym.derive.emit.steps import Step
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.operators import CENTRES, Z
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import prove, prove_nonzero
from ciliasym.derive.stages import averaging, fourier, green
from ciliasym.derive.stages.averaging import TILT, Mode, height
from ciliasym.derive.stages.beat import chi
from ciliasym.derive.stages.fourier import cx, cy, gap, q

p = sp.Symbol("p", positive=True)
pc, pb, regulator = sp.symbols("pc pb regulator", real=True)
AMPLITUDES = A2, B2, C2, D2 = sp.symbols("A2 B2 C2 D2", real=True)
NAMES = g0, g1, g2, g3, M, S = sp.symbols("g0 g1 g2 g3 M S", real=True)
# The kernels are linear in decay = exp(−2p), in the regulator's damping of the source's own terms,
# and in quotient = (damping − decay)/p. Without the regulator, damping is 1.
decay, damping, quotient, remainder = sp.symbols("decay damping quotient remainder", real=True)
DAMPING = sp.exp(-2 * p * regulator)
QUOTIENT = (DAMPING - sp.exp(-2 * p)) / p
# What the kernels are, in terms of the transformed modes (ν, μ), in units of `scale()`.
DEFINITIONS = {(1, 1): g0 - g3, (1, -1): 2 * (-g1 + sp.I * g2), (-1, 1): 2 * (-g1 - sp.I * g2)}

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


def scale() -> sp.Expr:
    """The transform of H_1/size for M = 1 and S = 0."""
    return fourier_harmonic().coeff(M - sp.I * S)


@cache
def transformed_mode(fluid: Fluid, mode: Mode) -> sp.Expr:
    """The transform of a mode, over `scale`."""
    transform = fourier.transformed(
        fluid, averaging.coupling(fluid, mode, fourier.in_fourier_space)
    )
    atoms = {
        centre.symbol(name.name): factor * value.subs(Z, centre.Z.xreplace(averaging.LEVEL))
        for centre, factor in zip(CENTRES, (damping, 1), strict=True)
        for name, value in zip(fourier.ATOMS, fourier.point_force_atoms(), strict=True)
    }
    direct, image = (atoms[centre.symbol("P")] for centre in CENTRES)
    atoms[gap] = (
        sp.cancel((direct - image) / (damping - sp.exp(-2 * q * height))) * height * quotient
    )
    whole = transform.xreplace(atoms).xreplace({q: p / height, cx: pc, cy: pb})
    return multiplied_out(whole.xreplace({sp.exp(-2 * p): decay}) / scale())


@cache
def combinations() -> dict[sp.Symbol, sp.Expr]:
    """M and S in terms of g0, g1 and g2, in any fluid: H_1 is M − g3 − iS."""
    whole = averaging.leading_harmonic(lambda mode: DEFINITIONS[mode.target, mode.source])
    real, imaginary = complex_parts(whole)
    return {M: sp.collect(real + g3, [g1, g2]), S: sp.collect(-imaginary, [g1, g2])}


@cache
def kernels(fluid: Fluid) -> dict[sp.Symbol, sp.Expr]:
    """g0 to g3 in p, pc, pb and χ, and M and S in terms of them."""
    modes = {key: transformed_mode(fluid, Mode(0, *key)) for key in DEFINITIONS}
    even = multiplied_out((modes[1, 1] + modes[1, 1].xreplace({pc: -pc, pb: -pb})) / 2)
    real, imaginary = complex_parts(modes[1, -1] / 2)
    found = {g0: even, g1: -real, g2: imaginary, g3: even - modes[1, 1]}
    prove(
        "Four real kernels make up the three modes.",
        *(DEFINITIONS[key].xreplace(found) - mode for key, mode in modes.items()),
        *(complex_parts(value)[1] for value in found.values()),
    )
    return {name: _arranged(fluid, value) for name, value in found.items()} | combinations()


def explicit(kernel: sp.Expr) -> sp.Expr:
    """A kernel with its functions of p written out, regulator included."""
    return kernel.xreplace({quotient: QUOTIENT, decay: sp.exp(-2 * p), damping: DAMPING})


@cache
def _stable_steps() -> tuple[list[Step], Function]:
    """Steps that define the functions of p, and the series that they call near p = 0.

    They write quotient = remainder + slope·decay, where the remainder vanishes at p = 0. What
    cancels there then does so symbolically, and small kernels keep their relative accuracy.
    """
    slope, x = sp.symbols("slope x")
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
    closed = (damping - decay) / nonzero(p) - slope * decay
    patched = call("patched", closed, abs(x) < SERIES_CUT, sp.Symbol(near.name), *near.arguments)
    steps = [(decay, explicit(decay)), (slope, limit), (x, slope * p), (remainder, patched)]
    return [*steps, (damping, DAMPING)], near


def _without_cancellation(kernel: sp.Expr) -> sp.Expr:
    if not kernel.has(quotient):
        return kernel
    value = multiplied_out(kernel.subs(quotient, remainder + sp.limit(QUOTIENT, p, 0) * decay))
    linear = sp.collect(value.coeff(decay), [p, regulator], sp.factor_terms)
    return decay * linear + sum(f * sp.factor_terms(value.coeff(f)) for f in (remainder, damping))


def fluid_module(fluid: Fluid) -> Module:
    """The fluid's kernels.py."""
    steps, near = _stable_steps()
    values = [(name, _without_cancellation(value)) for name, value in kernels(fluid).items()]
    function = Function(
        "kernels",
        (p, pc, pb, chi, regulator, *AMPLITUDES, height, *fluid.arguments),
        NAMES,
        """(g0, g1, g2, g3, M, S) at p = |q|·height, for q along the unit vector pc·c + pb·b.

        The transform of H_1/size is (π·height/8)(M − g3 − iS). Only g3 is odd in q.
        The true kernels have regulator = 0. The paper's have regulator = radius/height, which
        multiplies the source's own terms, but not its images', by exp(−2p·regulator).
        """,
        [*averaging.TILT_STEPS, *steps, *values],
    )
    doc = "The kernels of the averaged equation in Fourier space."
    return Module(f"{fluid.package}.kernels", doc, [function, *[near] * green.is_summable(fluid)])


def module() -> Module:
    """generated/kernels.py."""
    doc = "The in-plane transform of H_1/size that the kernels M and S stand for."
    function = Function("fourier_harmonic", (M, S, height), fourier_harmonic(), doc)
    return Module("kernels", "What the kernels of any fluid stand for.", [function])


def _arranged(fluid: Fluid, kernel: sp.Expr) -> sp.Expr:
    """A kernel as functions of p, each times an angular factor."""
    factors = by_monomial(kernel, (quotient, damping, decay, p, height, *fluid.arguments))
    if factors.keys() == {quotient, decay, p * decay}:  # as the paper prints them
        constant, linear = factors.pop(decay), factors.pop(p * decay)
        factors |= {(1 + sign * p) * decay: (constant + sign * linear) / 2 for sign in (1, -1)}
    arranged = sp.Add(*(radial * _shortest(angular) for radial, angular in factors.items()))
    prove("Arranging a kernel keeps its value.", on_circle(arranged - kernel, TILT, (pc, pb)))
    return arranged


@cache
def _shortest(angular: sp.Expr) -> sp.Expr:
    """The shortest of the forms that cos²χ + sin²χ = 1 and pc² + pb² = 1 allow."""
    forms = [on_circle(angular, pair) for pair in ((pc, pb), (pb, pc))]
    constant = forms[0].xreplace({pc: 0, pb: 0})
    forms.append(forms[0] + constant * (pc**2 + pb**2 - 1))
    forms = [
        sp.factor_terms(on_circle(form, pair)) for form in forms for pair in (TILT, TILT[::-1])
    ]
    return min(forms, key=sp.count_ops)


def _claims() -> list[str]:
    found = kernels(WALL)
    at_origin = {quotient: sp.limit(QUOTIENT.subs(regulator, 0), p, 0), decay: 1, p: 0}
    limits = [found[name].xreplace(at_origin) for name in (g0, g1, g2, g3)]
    G = transform.at_level(WALL, height).xreplace({q: p / height, cx: pc, cy: pb})
    asymmetry = -8 * sp.I * averaging.cos_chi * (G[0, 2] - G[2, 0]) / height
    return [
        prove(
            "g₃ = −8i cos χ (Ĝ_xz − Ĝ_zx)/h, with Ĝ transformed directly from real space.",
            on_circle(explicit(found[g3]) - asymmetry, (pc, pb)),
        ),
        prove_nonzero("Above a wall, g₃ does not vanish.", found[g3]),
        prove(
            "As p → 0, each kernel has one limit from all directions.",
            *(on_circle(limit - limit.subs({pc: 0, pb: 1}), (pc, pb), TILT) for limit in limits),
        ),
    ]


def section() -> str:
    """The page's section."""
    found = kernels(WALL)
    return markdown.section(
        "The kernels",
        """Transform the three modes in (@leading). Put p = hq, and let p̂ be the direction of q,
        along c and b. K̂₁,₁ is real, with a part that is even in q and a part that is odd. The other
        two are even, and conjugate to each other. So four real kernels make them up:""",
        *(
            equation(
                rf"\hat K_{{{nu},{mu}}} =", scale(), r"\Big(", value, r"\Big)", label="kernels"
            )
            for (nu, mu), value in DEFINITIONS.items()
        ),
        "To find them, put Ĝ from (@five), at z = z₀ = h, into the modes from (@modes) on. With",
        equation("E =", explicit(decay), r", \qquad Q =", explicit(quotient).subs(regulator, 0)),
        "the result is",
        *(equation(name, "=", found[name]) for name in (g0, g1, g2, g3)),
        "With these definitions and the real amplitudes, (@leading) becomes",
        equation(r"\frac{\hat H_1}{\beta} =", fourier_harmonic().subs(M, M - g3), label="M and S"),
        equation(M, "=", found[M]),
        equation(S, "=", found[S]),
        """M multiplies cos Δ in H and sets the frequency; S multiplies sin Δ and sets the
        stability. g₃ is there because the wall makes G_xz differ from G_zx. It shifts the
        frequencies of k and −k apart, and leaves growth rates alone.""",
        """The paper puts exp(−2pε), with ε = a/h, for the 1 in Q. That regulator does not follow
        from the Blake tensor, but it makes a sum over reciprocal vectors converge. The generated
        kernels offer it, for the `published` theory.""",
        markdown.proved(*_claims()),
    )
