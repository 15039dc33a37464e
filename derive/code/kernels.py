"""Generate the kernels, in forms that keep their digits at small p."""

from functools import cache

import sympy as sp

from ciliasym.derive.algebra import multiplied_out
from ciliasym.derive.emit.modules import Function, Module
from ciliasym.derive.emit.printer import call, nonzero, polynomial
from ciliasym.derive.emit.steps import Step
from ciliasym.derive.mathematics import averaging, green, kernels
from ciliasym.derive.premise import Fluid
from ciliasym.derive.symbols import AMPLITUDES, KERNELS, M, S, chi, damping, decay, height, p, pb
from ciliasym.derive.symbols import pc, quotient, regulator, remainder

# Below the cut a series takes over, whose first omitted term is under 1e-17 of the sum.
SERIES_CUT, SERIES_TERMS = sp.Rational(1, 8), 11


@cache
def _stable_steps() -> tuple[list[Step], Function]:
    """Steps that define the functions of p, and the series that they call near p = 0.

    They write quotient = remainder + slope·decay, where the remainder vanishes at p = 0. What
    cancels there then does so symbolically, and small kernels keep their relative accuracy.
    """
    slope, x = sp.symbols("slope x")
    limit = sp.limit(kernels.QUOTIENT, p, 0)
    series = kernels.remainder_shape(x).series(x, 0, SERIES_TERMS).removeO()
    near = Function(
        "_remainder_series",
        (x, slope, decay),
        decay * slope * x * polynomial([series.coeff(x, k) for k in range(SERIES_TERMS)], x),
        f"quotient − slope·decay for |x| < {SERIES_CUT}, where x = slope·p.",
        kind="helper",
    )
    closed = (damping - decay) / nonzero(p) - slope * decay
    patched = call("patched", closed, abs(x) < SERIES_CUT, sp.Symbol(near.name), *near.arguments)
    steps = [(decay, kernels.explicit(decay)), (slope, limit), (x, slope * p), (remainder, patched)]
    return [*steps, (damping, kernels.DAMPING)], near


def _without_cancellation(kernel: sp.Expr) -> sp.Expr:
    if not kernel.has(quotient):
        return kernel
    value = multiplied_out(
        kernel.subs(quotient, remainder + sp.limit(kernels.QUOTIENT, p, 0) * decay)
    )
    linear = sp.collect(value.coeff(decay), [p, regulator], sp.factor_terms)
    return decay * linear + sum(f * sp.factor_terms(value.coeff(f)) for f in (remainder, damping))


def fluid_module(fluid: Fluid) -> Module:
    """The fluid's kernels.py."""
    steps, near = _stable_steps()
    values = [
        (name, _without_cancellation(value)) for name, value in kernels.kernels(fluid).items()
    ]
    function = Function(
        "kernels",
        (p, pc, pb, chi, regulator, *AMPLITUDES, height, *fluid.arguments),
        KERNELS,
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
    function = Function("fourier_harmonic", (M, S, height), kernels.fourier_harmonic(), doc)
    return Module("kernels", "What the kernels of any fluid stand for.", [function])
