"""The generated kernels beside a plain lambdify of the same formulas.

Run: python -m benchmarks.kernels
"""

import sys
from functools import partial

import numpy as np
import sympy as sp

from benchmarks.timing import report, seconds
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import averaging, kernels
from ciliasym.derive.symbols import AMPLITUDES, chi, height, p, pb, pc, regulator
from ciliasym.generated.fluids.wall.kernels import kernels as generated


def plain_lambdify():
    formulas = {name: kernels.explicit(value) for name, value in kernels.kernels(WALL).items()}
    whole = [value.xreplace(formulas).subs(averaging.TILT_STEPS) for value in formulas.values()]
    return sp.lambdify((p, pc, pb, chi, regulator, *AMPLITUDES, height), whole, "numpy")


def main() -> int:
    plain, rng, met = plain_lambdify(), np.random.default_rng(0), []
    for count in (10_000, 1_000_000):
        # Wavevectors that fill a disc, as those of a lattice sum do.
        p, direction = 30 * np.sqrt(rng.random(count)), rng.uniform(0, 2 * np.pi, count)
        arguments = (p, np.cos(direction), np.sin(direction), 0.5, 0.2, 0.5, 0.4, 0.1, -0.2, 1.0)
        np.testing.assert_allclose(generated(*arguments), plain(*arguments), atol=1e-12)
        ours, theirs = (seconds(partial(function, *arguments)) for function in (generated, plain))
        print(f"{count:,} points: generated {ours * 1e3:.3g} ms, lambdify {theirs * 1e3:.3g} ms")
        met.append(report("speed-up", theirs / ours, at_least=1.5))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
