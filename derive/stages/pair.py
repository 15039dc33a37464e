"""Two cilia at leading order: H_1 in real space, and its limit far from the wall."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import complex_parts
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.operators import of_point_force, x, y
from ciliasym.derive.page import markdown
from ciliasym.derive.page.markdown import equation
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import averaging, green, kernels, waves
from ciliasym.derive.stages.averaging import height
from ciliasym.derive.stages.beat import chi
from ciliasym.derive.stages.kernels import A2, B2, M, S, g0, g1, g2, g3

FORM = M - sp.I * g3 - sp.I * S  # 2H_1/size in real space, where an odd kernel is imaginary


@cache
def harmonic() -> sp.Expr:
    """H_1/size in x, y and the inverse distances to the source and its image."""
    return averaging.leading_harmonic(lambda mode: averaging.coupling(WALL, mode, of_point_force))


@cache
def far_from_wall() -> sp.Expr:
    """The limit of H_1/size for a large height."""
    small, ratio = sp.symbols("small ratio", positive=True)  # 1/height, and height/R' → 1/2
    limit = sp.expand(harmonic().xreplace({height: 1 / small, green.v: small * ratio})).subs(
        small, 0
    )
    prove("Far from the wall the image drops out.", limit - harmonic().subs(green.v, 0))
    return limit


def terms(harmonic: sp.Expr) -> list[sp.Expr]:
    """The drift of φ̄1 − φ̄2 and its potential, over Ω̄·size, for cilium 1 at (x, y) from cilium 2."""
    bonds = {waves.forward: harmonic, waves.backward: harmonic.xreplace({x: -x, y: -y})}
    parts = {waves.n: 1}
    for name, value in bonds.items():
        parts |= zip((sp.re(name), sp.im(name)), complex_parts(value), strict=True)
    return [sp.expand(term.xreplace(parts)) for term in waves.pair_terms()]


@cache
def real_kernels() -> dict[sp.Symbol, sp.Expr]:
    """The real-space twins of g0 to g3, which make up FORM."""
    real, imaginary = complex_parts(2 * harmonic())
    bare = dict.fromkeys(kernels.AMPLITUDES, 0)
    found = {
        g0: real.xreplace(bare),
        g1: real.diff(A2),
        g2: real.diff(B2),
        g3: -imaginary.xreplace(bare),
    }
    form = FORM.xreplace(kernels.combinations())
    prove("The harmonics enter as in Fourier space.", form.xreplace(found) - 2 * harmonic())
    return found


def module() -> Module:
    """generated/pair.py."""
    cx, cy = sp.symbols("cx cy")
    angular = sp.expand(far_from_wall().xreplace({x: cx / green.u, y: cy / green.u}) / green.u)
    function = Function(
        "far_from_wall",
        (x, y, chi, *kernels.AMPLITUDES),
        green.u * sp.collect(angular, [cx, cy], sp.factor_terms),
        """H_1/size at leading order for height ≫ separation ≫ radius, where the image drops out.

        (x, y) is the separation r_i − r_j along c and b.
        """,
        [
            *averaging.TILT_STEPS,
            (green.u, 1 / sp.sqrt(x**2 + y**2)),
            (cx, x * green.u),
            (cy, y * green.u),
        ],
    )
    return Module("pair", "Two cilia far from the wall.", [function])


def section() -> str:
    """The page's section."""
    distances = [green.u, green.v]
    drift, potential = waves.pair_terms()
    twins = {name: sp.Symbol(rf"\check {markdown.latex(name)}") for name in kernels.NAMES}
    upright = {averaging.cos_chi: 1, averaging.sin_chi: 0}
    strength = 2 * kernels.combinations()[S].xreplace(real_kernels())
    simple = [strength * sp.sin(waves.lag), -2 * strength * sp.sin(waves.lag / 2) ** 2]
    return markdown.section(
        "Two cilia",
        """For a lag Δ = φ̄₁ − φ̄₂, and with H⁺ = Hₙ(r₁ − r₂) and H⁻ = Hₙ(r₂ − r₁), subtracting
        (@averaged) for one cilium from that for the other gives the drift. Its potential has
        dΔ/dt = −dU/dΔ:""",
        equation(
            r"\frac{1}{\bar\Omega} \frac{d\Delta}{dt} = \sum_{n \ge 1} \Big(", drift, r"\Big)"
        ),
        equation(r"\frac{U}{\bar\Omega} = \sum_{n \ge 1} \Big(", potential, r"\Big)"),
        """At leading order, H₁ in real space has kernels of its own, which make up M̌ and Š as
        before. For a separation (x, y) along c and b, so that d = r and d′ = √(r² + 4h²),""",
        equation(r"\frac{2 H_1}{\beta} =", FORM.xreplace(twins)),
        *(
            equation(twins[name], "=", sp.collect(value, distances, sp.factor))
            for name, value in real_kernels().items()
        ),
        markdown.proved(
            prove(
                "At any separation and orientation, dΔ/dt = 2Ω̄βŠ sin Δ and U = 2Ω̄βŠ (cos Δ − 1).",
                sp.Matrix(terms(harmonic())) - sp.Matrix(simple),
            )
        ),
        "For h ≫ r the image drops out, which leaves the terms in d. For upright orbits, χ = 0,",
        equation(
            r"\frac{1}{\bar\Omega \beta} \frac{d\Delta}{dt} =",
            sp.factor(terms(far_from_wall())[0].xreplace(upright)),
        ),
    )
