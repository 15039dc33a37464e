"""A channel beside the wall, on one thread: a map of waves, and the rates of arrays.

Run `python -m benchmarks.channel`. The two fluids take turns, and a ratio is the median over them.
"""

import itertools
import os
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

import ciliasym as cs
from benchmarks.timing import report
from ciliasym._base.threads import serial_blas

CARPET, DEPTH = cs.preset("fig2e"), 2.0
_NEW = itertools.count(1)


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def averaged_map(fluid: cs.Fluid) -> Callable[[], object]:
    """Each call has a new tilt and a new depth, so that it finds nothing in a cache."""

    def work() -> object:
        change = 1e-6 * next(_NEW)
        new = cs.Channel(DEPTH + change) if isinstance(fluid, cs.Channel) else fluid
        carpet = CARPET.replace(fluid=new, chi=CARPET.cilium.chi + change)
        return cs.stability(carpet, theory="averaged", shape=(64, 64))

    return work


def rates(array: cs.PeriodicArray | cs.FiniteArray) -> Callable[[], object]:
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, array.shape)
    return lambda: [array.rate(angles) for _ in range(5)]


def lattice(tol: float, fluid: cs.Fluid) -> Callable[[], object]:
    return rates(cs.PeriodicArray(CARPET.replace(fluid=fluid), (128, 128), tol))


def scattered(tol: float, fluid: cs.Fluid) -> Callable[[], object]:
    sites = CARPET.lattice.sites((32, 32)).reshape(-1, 2)
    roots = sites + np.random.default_rng(1).uniform(-0.2, 0.2, sites.shape)
    return rates(cs.FiniteArray(CARPET.cilium.replace(fluid=fluid), roots, tol=tol))


CASES = {  # each with the most that the ratio may be
    "an averaged map of 64 × 64": (averaged_map, 3),
    **{f"rates of 128 × 128 to {tol:g}": (partial(lattice, tol), 1.5) for tol in (1e-6, 1e-8)},
    **{
        f"rates of 1,024 scattered to {tol:g}": (partial(scattered, tol), 5) for tol in (1e-6, 1e-8)
    },
}


def main() -> bool:
    warnings.simplefilter("ignore", cs.ValidityWarning)
    met = []
    os.environ["NUMBA_NUM_THREADS"] = "1"
    with serial_blas():
        for name, (make, most) in CASES.items():
            both = [make(fluid) for fluid in (cs.Wall(), cs.Channel(DEPTH))]
            turns = [[seconds(work) for work in both] for _ in range(12)][1:]
            ratio = statistics.median(channel / wall for wall, channel in turns)
            met.append(report(f"{name}, channel over wall", ratio, at_most=most))
    if "--quick" not in sys.argv:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "ciliasym", "derive", "--check"], check=True)
        met.append(report("ciliasym derive, seconds", time.perf_counter() - start, at_most=120))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
