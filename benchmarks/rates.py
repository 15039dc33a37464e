"""One evaluation of all rates, and the memory of a million cilia, beside the second release.

Run `python -m benchmarks.rates`. Both trees stay loaded and take turns, since the speed of a shared
machine drifts by more than they differ. A ratio is the median over those turns.
"""

import os
import statistics
import subprocess
import sys
from pathlib import Path

from benchmarks.release import CHECKOUT, SECOND_RELEASE, released, run
from benchmarks.timing import report

ARRAYS = """
import numpy as np, ciliasym as cs
carpet = cs.preset("fig2e")

def periodic(side, tol=1e-6):
    return cs.PeriodicArray(carpet, (side, side), tol)

def scattered(side, **changes):
    sites = carpet.lattice.sites((side, side)).reshape(-1, 2)
    roots = sites + np.random.default_rng(1).uniform(-0.2, 0.2, sites.shape)
    return cs.FiniteArray(carpet.cilium.replace(**changes), roots, tol=1e-6)

def evaluated(array):
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, array.shape)
    array.rate(angles)
    return lambda: array.rate(angles)
"""
TIMER = """
import functools, sys, timeit
made = functools.cache(lambda case: evaluated(eval(case)))
for case in sys.stdin:
    calls = 1 + int(0.004 / timeit.timeit(made(case), number=1))
    print(min(timeit.repeat(made(case), number=calls, repeat=3)) / calls, flush=True)
"""
MEMORY = """
import resource
evaluated({})()
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
TIMED = {  # each with the most that the ratio may be
    "periodic(11)": 1,
    "periodic(11, 1e-8)": 1,
    "scattered(32)": 1,
    "scattered(32, fluid=cs.Wall(bead_radius=0.03))": 1,
    "periodic(128)": 1.5,
    "periodic(128, 1e-8)": 1.5,
}
TURNS = 60


def timer(tree: Path) -> "subprocess.Popen[str]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", ARRAYS + TIMER],
        env=os.environ | {"PYTHONPATH": str(tree)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def seconds(process: "subprocess.Popen[str]", case: str) -> float:
    assert process.stdin and process.stdout
    print(case, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main() -> bool:
    trees, met = (released(SECOND_RELEASE), CHECKOUT), []
    with timer(trees[0]) as before, timer(trees[1]) as now:
        for case, most in TIMED.items():
            turns = [(seconds(before, case), seconds(now, case)) for _ in range(TURNS)]
            ratio = statistics.median(new / old for old, new in turns)
            best = 1e6 * min(new for _, new in turns)
            met.append(report(f"{case} takes {best:.0f} µs; over the release", ratio, at_most=most))
    for make, side in ("periodic", 1024), ("scattered", 1000):
        for tree in trees:  # so that neither is charged for compiling
            run(tree, ARRAYS + MEMORY.format(f"{make}(128)"))
        old, new = (run(tree, ARRAYS + MEMORY.format(f"{make}({side})")) for tree in trees)
        met.append(report(f"{make}({side}), peak memory over the release", new / old, at_most=1))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
