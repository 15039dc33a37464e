"""Generate the smoothed potential ψ = erf(ξR)/R, in forms that are accurate in floating point."""

from functools import cache

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.printer import call, polynomial
from ciliasym.derive.emit.steps import Step
from ciliasym.derive.mathematics import fourier, potentials
from ciliasym.derive.operators import radial
from ciliasym.derive.symbols import ATOMS, CENTRES, DIRECT, IMAGE, Centre, Z, gap, q, scaled_q
from ciliasym.derive.symbols import scaled_Z, t, xi

# Below each cut a series takes over, whose first omitted term is under 1e-17 of the sum.
# Above it the closed form loses at most two digits.
BOYS_CUT, BOYS_TERMS = 1, 19
GAP_CUT, GAP_TERMS = sp.Rational(1, 16), 6


def _radial_functions(count: int) -> list[Function]:
    F, decay, square = sp.symbols(f"F:{count}"), sp.Symbol("decay"), sp.Symbol("square")
    upward, downward = [(F[0], potentials.boys(0))], []
    for n in range(count - 1):
        relation = potentials.recurrence(n, F[n], F[n + 1], decay)
        upward.append((F[n + 1], sp.together(sp.solve(relation, F[n + 1])[0])))
        downward.append((F[n], sp.together(sp.solve(relation, F[n])[0])))
    s = sp.Symbol("s")
    integrand = [(-(s**2)) ** k / sp.factorial(k) * s ** (2 * count - 2) for k in range(BOYS_TERMS)]
    top = polynomial([sp.Poly(term, s).integrate().eval(1) for term in integrand], t)
    closed, series = f"_boys{count}_closed", f"_boys{count}_series"
    values = call("patched", call(closed, sp.Max(t, BOYS_CUT)), t < BOYS_CUT, sp.Symbol(series), t)
    which = f"The Boys functions F_0(t) to F_{count - 1}(t)"
    return [
        Function(
            closed,
            (t,),
            F,
            f"{which}, upwards from erf.",
            [(decay, sp.exp(-t)), *upward],
            kind="helper",
        ),
        Function(
            series,
            (t,),
            F,
            f"{which} for t < {BOYS_CUT}, downwards from a Taylor series.",
            [(decay, sp.exp(-t)), (F[-1], top), *downward],
            kind="helper",
        ),
        Function(
            f"_radial{count}",
            (square, xi),
            tuple(potentials.radial_factor(n) * F[n] for n in range(count)),
            f"b_1 to b_{count} at R² = square, where b_(n+1) = (R⁻¹ d/dR)ⁿ erf(ξR)/R.",
            [(t, xi**2 * square), (F, values)],
            kind="helper",
        ),
    ]


def _atoms_function() -> Function:
    """P, N and Γ. exp(qZ) erfc(u + w) overflows as it stands, so it goes through erfcx."""
    bell, plus, minus = sp.symbols("bell plus minus")
    steps = [
        (scaled_q, q / (2 * xi)),
        (scaled_Z, xi * abs(Z)),
        (bell, potentials.BELL),
        (plus, bell * call("erfcx", scaled_q + scaled_Z)),
        (minus, potentials.E_MINUS.subs(potentials.SCALED)),
    ]
    result = (
        plus + minus,
        sp.sign(Z) * (plus - minus),
        potentials.GAUSSIAN.subs(potentials.SCALED).subs(potentials.BELL, bell),
    )
    doc = "P, N and Γ: the transform of erf(ξR)/R is πP/q, ∂P/∂Z = qN, and Γ is a Gaussian."
    return Function("_atoms", (q, Z, xi), result, doc, steps, kind="helper")


def _tail_function() -> Function:
    """What smoothing adds to P, over u. It is an odd difference of erfcx: expand it about w."""
    complement, bell = sp.symbols("complement bell")
    names = {sp.erfc(scaled_Z): complement, sp.exp(-(scaled_Z**2)): sp.sqrt(sp.pi) * bell}
    derivative, steps = potentials.erfcx(scaled_Z).diff(scaled_Z), []
    for k in range(GAP_TERMS):
        term = sp.expand(2 * derivative * sp.exp(-(scaled_Z**2)) / sp.factorial(2 * k + 1))
        term = sp.collect(term.xreplace(names), [complement, bell], sp.factor)
        steps.append((sp.Symbol(f"c{k}"), term))
        derivative = sp.expand(derivative.diff(scaled_Z, 2))
    return Function(
        "_tail",
        (scaled_q, scaled_Z),
        sp.exp(-(scaled_q**2))
        * sp.horner(sum(c * scaled_q ** (2 * k) for k, (c, _) in enumerate(steps)), scaled_q),
        f"(P − 2 exp(−q|Z|))/u for u = q/2ξ < {GAP_CUT} and w = ξ|Z|, as a series in u.",
        [(complement, sp.erfc(scaled_Z)), (bell, sp.exp(-(scaled_Z**2)) / sp.sqrt(sp.pi)), *steps],
        kind="helper",
    )


def _gap_functions() -> list[Function]:
    near, far, difference = sp.symbols("near far difference")
    tails = call("_tail", scaled_q, xi * near) - call("_tail", scaled_q, xi * far)
    arguments, cut = (q, near, far, xi), 2 * xi * GAP_CUT
    return [
        Function(
            "_gap_series",
            arguments,
            fourier.point_force_gap(near, far - near) + tails / (2 * xi),
            "(P(near) − P(far))/q at small q: that of the point force, and what smoothing adds.",
            [(scaled_q, q / (2 * xi))],
            kind="helper",
        ),
        Function(
            "_gap",
            (difference, *arguments),
            call(
                "patched",
                difference / sp.Max(q, cut),
                q < cut,
                sp.Symbol("_gap_series"),
                *arguments,
            ),
            "difference/q for difference = P(near) − P(far), with near and far ≥ 0, down to q = 0.",
            kind="helper",
        ),
    ]


def radial_step(centre: Centre, square: sp.Expr, count: int) -> Step:
    """Define b_1 to at least b_count of the smoothed potential, at R² = `square`."""
    count = min(available for available in potentials.RADIAL_COUNTS if available >= count)
    return tuple(radial(centre, n + 1) for n in range(count)), call(f"_radial{count}", square, xi)


def atom_steps(direct: sp.Expr, image: sp.Expr) -> list[Step]:
    """Define the atoms of the smoothed transform, for Z = `direct` and Z = `image`."""
    steps = [
        (tuple(centre.symbol(atom.name) for atom in ATOMS), call("_atoms", q, height, xi))
        for centre, height in zip(CENTRES, (direct, image), strict=True)
    ]
    difference = DIRECT.symbol("P") - IMAGE.symbol("P")
    return [*steps, (gap, call("_gap", difference, q, abs(direct), image, xi))]


@cache
def module() -> Module:
    """generated/_potentials.py."""
    functions = [
        function for count in potentials.RADIAL_COUNTS for function in _radial_functions(count)
    ]
    functions += [_atoms_function(), _tail_function(), *_gap_functions()]
    doc = "The smoothed potential erf(ξR)/R: its derivatives and its in-plane transform."
    return Module("_potentials", doc, functions)
