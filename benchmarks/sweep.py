"""Two workers against one, at one thread each, on a phase diagram under theory "averaged".

Each time is that of a whole `sweep` call, the start of its workers included.
"""

import sys
import time

import numpy as np

import ciliasym as cs
from benchmarks.timing import report

SECONDS = 24  # of work for one worker, which sets the size of the grid


def stable_share(carpet: cs.Carpet) -> float:
    return float(cs.stability(carpet, theory="averaged", shape=(64, 64))["stable"].mean())


def main() -> bool:
    carpet = cs.preset("fig2e")
    stable_share(carpet)  # warms the caches on disk for both runs alike
    start = time.perf_counter()
    stable_share(carpet.replace(chi=0.5))
    tilts = max(2, round(SECONDS / 2 / (time.perf_counter() - start)))
    over = {"theta": [np.pi / 6, np.pi / 4], "chi": np.linspace(0, np.pi / 3, tilts)}
    times, results = [], []
    for workers in (1, 2):
        start = time.perf_counter()
        results.append(cs.sweep(stable_share, carpet, over, workers=workers))
        times.append(time.perf_counter() - start)
        print(f"{results[-1]['result'].size} points, workers={workers}: {times[-1]:.1f} s")
    agree = results[0].identical(results[1]) and not results[0]["failed"].any()
    print(f"results identical, none failed: {agree}")
    return report("two workers against one", times[0] / times[1], at_least=1.6) and agree


if __name__ == "__main__":
    sys.exit(not main())
