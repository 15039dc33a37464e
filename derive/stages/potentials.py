"""The smoothed potential ψ = erf(ξR)/R, in forms that are accurate in floating point."""

from functools import cache

import sympy as sp

from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.printer import call, polynomial
from ciliasym.derive.emit.steps import Step
from ciliasym.derive.operators import CENTRES, DIRECT, IMAGE, Centre, Z, radial
from ciliasym.derive.proof import prove
from ciliasym.derive.stages import fourier
from ciliasym.derive.stages.fourier import q, xi

R, t, u, w = sp.symbols("R t u w", positive=True)  # t = ξ²R², u = q/2ξ, w = ξ|Z|
PSI = sp.erf(xi * R) / R
# E₊ + E₋ and E₊ − E₋ are the atoms P and N of the transform of ψ.
E_PLUS, E_MINUS = (
    sp.exp(sign * q * Z) * sp.erfc(q / (2 * xi) + sign * xi * Z, evaluate=False) for sign in (1, -1)
)
GAUSSIAN = 2 / sp.sqrt(sp.pi) * sp.exp(-((q / (2 * xi)) ** 2) - (xi * Z) ** 2)
ATOMS = ((E_PLUS + E_MINUS).doit(), (E_PLUS - E_MINUS).doit(), GAUSSIAN)

# Below each cut a series takes over, whose first omitted term is under 1e-17 of the sum.
# Above it the closed form loses at most two digits.
BOYS_CUT, BOYS_TERMS = 1, 19
GAP_CUT, GAP_TERMS = sp.Rational(1, 16), 6
# Point forces need b_1 to b_3. Beads of finite size need two more, and so do second derivatives.
RADIAL_COUNTS = (3, 5, 7)


@cache
def boys(n: int) -> sp.Expr:
    """The Boys function F_n(t) = ∫₀¹ s²ⁿ exp(−ts²) ds = (−d/dt)ⁿ F_0."""
    if n:
        return sp.expand(-boys(n - 1).diff(t))
    s = sp.Symbol("s", positive=True)
    return sp.integrate(sp.exp(-t * s**2), (s, 0, 1))


def _recurrence(n: int, lower: sp.Expr, higher: sp.Expr, decay: sp.Expr) -> sp.Expr:
    """Zero for F_n, F_(n+1) and exp(−t): integration by parts."""
    return (2 * n + 1) * lower - 2 * t * higher - decay


def _radial_factor(n: int) -> sp.Expr:
    """b_(n+1)/F_n."""
    argument = (xi * R) ** 2
    factor = PSI / boys(0).subs(t, argument) * (-argument.diff(R) / R) ** n
    derivative = PSI
    for _ in range(n):
        derivative = derivative.diff(R) / R
    prove("Each b_n is a Boys function.", derivative - factor * boys(n).subs(t, argument))
    return factor


def _radial_functions(count: int) -> list[Function]:
    F, decay, square = sp.symbols(f"F:{count}"), sp.Symbol("decay"), sp.Symbol("square")
    upward, downward = [(F[0], boys(0))], []
    for n in range(count - 1):
        prove("Boys functions recur.", _recurrence(n, boys(n), boys(n + 1), sp.exp(-t)))
        relation = _recurrence(n, F[n], F[n + 1], decay)
        upward.append((F[n + 1], sp.together(sp.solve(relation, F[n + 1])[0])))
        downward.append((F[n], sp.together(sp.solve(relation, F[n])[0])))
    s = sp.Symbol("s")
    integrand = [(-(s**2)) ** k / sp.factorial(k) * s ** (2 * count - 2) for k in range(BOYS_TERMS)]
    top = polynomial([sp.Poly(term, s).integrate().eval(1) for term in integrand], t)
    closed, series = f"_boys{count}_closed", f"_boys{count}_series"
    values = call("patched", call(closed, sp.Max(t, BOYS_CUT)), t < BOYS_CUT, sp.Symbol(series), t)
    which = f"The Boys functions F_0(t) to F_{count - 1}(t)"
    return [
        Function(closed, (t,), F, f"{which}, upwards from erf.", [(decay, sp.exp(-t)), *upward]),
        Function(
            series,
            (t,),
            F,
            f"{which} for t < {BOYS_CUT}, downwards from a Taylor series.",
            [(decay, sp.exp(-t)), (F[-1], top), *downward],
        ),
        Function(
            f"_radial{count}",
            (square, xi),
            tuple(_radial_factor(n) * F[n] for n in range(count)),
            f"b_1 to b_{count} at R² = square, where b_(n+1) = (R⁻¹ d/dR)ⁿ erf(ξR)/R.",
            [(t, xi**2 * square), (F, values)],
        ),
    ]


def _atoms_function() -> Function:
    """P, N and Γ. exp(qZ) erfc(u + w) overflows as it stands, so it goes through erfcx."""
    scaled = {q: 2 * xi * u, Z: w / xi}
    bell, plus, minus = sp.symbols("bell plus minus")
    steps = [
        (u, q / (2 * xi)),
        (w, xi * abs(Z)),
        (bell, sp.exp(-(u**2) - w**2)),
        (plus, bell * call("erfcx", u + w)),
        (minus, E_MINUS.subs(scaled)),
    ]
    prove("E₊ is a Gaussian times erfcx.", E_PLUS.subs(scaled) - steps[2][1] * _erfcx(u + w))
    result = (
        plus + minus,
        sp.sign(Z) * (plus - minus),
        GAUSSIAN.subs(scaled).subs(steps[2][1], bell),
    )
    doc = "P, N and Γ: the transform of erf(ξR)/R is πP/q, ∂P/∂Z = qN, and Γ is a Gaussian."
    return Function("_atoms", (q, Z, xi), result, doc, steps)


def _erfcx(argument: sp.Expr) -> sp.Expr:
    return sp.exp(argument**2) * sp.erfc(argument)


def _tail_function() -> Function:
    """What smoothing adds to P, over u. It is an odd difference of erfcx: expand it about w."""
    tail = (ATOMS[0] - fourier.point_force_atoms()[0]).subs({q: 2 * xi * u, Z: w / xi})
    difference = sp.exp(-(u**2) - w**2) * (_erfcx(w + u) - _erfcx(w - u))
    prove("Smoothing adds an odd difference of erfcx to P.", (tail - difference).rewrite(sp.erf))
    complement, bell = sp.symbols("complement bell")
    names = {sp.erfc(w): complement, sp.exp(-(w**2)): sp.sqrt(sp.pi) * bell}
    derivative, steps = _erfcx(w).diff(w), []
    for k in range(GAP_TERMS):
        term = sp.expand(2 * derivative * sp.exp(-(w**2)) / sp.factorial(2 * k + 1))
        term = sp.collect(term.xreplace(names), [complement, bell], sp.factor)
        steps.append((sp.Symbol(f"c{k}"), term))
        derivative = sp.expand(derivative.diff(w, 2))
    return Function(
        "_tail",
        (u, w),
        sp.exp(-(u**2)) * sp.horner(sum(c * u ** (2 * k) for k, (c, _) in enumerate(steps)), u),
        f"(P − 2 exp(−q|Z|))/u for u = q/2ξ < {GAP_CUT} and w = ξ|Z|, as a series in u.",
        [(complement, sp.erfc(w)), (bell, sp.exp(-(w**2)) / sp.sqrt(sp.pi)), *steps],
    )


def _gap_functions() -> list[Function]:
    near, far, difference = sp.symbols("near far difference")
    tails = call("_tail", u, xi * near) - call("_tail", u, xi * far)
    arguments, cut = (q, near, far, xi), 2 * xi * GAP_CUT
    return [
        Function(
            "_gap_series",
            arguments,
            fourier.point_force_gap(near, far - near) + tails / (2 * xi),
            "(P(near) − P(far))/q at small q: that of the point force, and what smoothing adds.",
            [(u, q / (2 * xi))],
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
        ),
    ]


def radial_step(centre: Centre, square: sp.Expr, count: int) -> Step:
    """Define b_1 to at least b_count of the smoothed potential, at R² = `square`."""
    count = min(available for available in RADIAL_COUNTS if available >= count)
    return tuple(radial(centre, n + 1) for n in range(count)), call(f"_radial{count}", square, xi)


def atom_steps(direct: sp.Expr, image: sp.Expr) -> list[Step]:
    """Define the atoms of the smoothed transform, for Z = `direct` and Z = `image`."""
    steps = [
        (tuple(centre.symbol(atom.name) for atom in fourier.ATOMS), call("_atoms", q, height, xi))
        for centre, height in zip(CENTRES, (direct, image), strict=True)
    ]
    difference = DIRECT.symbol("P") - IMAGE.symbol("P")
    return [*steps, (fourier.gap, call("_gap", difference, q, abs(direct), image, xi))]


@cache
def module() -> Module:
    """generated/_potentials.py."""
    functions = [function for count in RADIAL_COUNTS for function in _radial_functions(count)]
    functions += [_atoms_function(), _tail_function(), *_gap_functions()]
    doc = "The smoothed potential erf(ξR)/R: its derivatives and its in-plane transform."
    return Module("_potentials", doc, functions)
