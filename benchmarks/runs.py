"""Whole runs against the first release: a beat of a large array, and the default `basins`.

    python -m benchmarks.runs [STARTS]

`basins` has 32 starts by default, which take the release some ten minutes; here it gets STARTS.
"""

import sys

import numpy as np

from benchmarks.release import before_and_after
from benchmarks.timing import report

LARGE_ARRAY = """
import json, time, numpy as np, ciliasym as cs

carpet, beats = cs.preset("fig2e"), 4
array = cs.PeriodicArray(carpet, (128, 128))
cs.simulate(array, beats=0.01)
wall, cpu = time.perf_counter(), time.process_time()
run = cs.simulate(array, beats=beats)
wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
fine = cs.simulate(array, beats=beats, tol=1e-10)
print(json.dumps({
    "wall": wall / beats,
    "cpu": cpu / beats,
    "evaluations": run.attrs["evaluations"] / beats,
    "error": float(abs(run["phase"] - fine["phase"]).max()),
    "end": run["phase"].values[-1].ravel().tolist(),
}))
"""

BASINS = """
import json, time, ciliasym as cs

carpet = cs.preset("fig2e")
cs.basins(carpet, starts=1, beats=1, workers=0)
wall = time.perf_counter()
found = cs.basins(carpet, starts={starts})
wall = time.perf_counter() - wall
print(json.dumps(dict(wall=wall, endings=found["ending"].values.tolist())))
"""


def large_array() -> bool:
    before, after = before_and_after(LARGE_ARRAY)
    for name, figures in (("release", before), ("now", after)):
        line = "{wall:.3g} s ({cpu:.3g} s of CPU), {evaluations:.0f} evaluations, error {error:.2g}"
        print(f"a beat of 128 × 128, {name}: {line.format(**figures)}")
    apart = np.abs(np.subtract(before["end"], after["end"])).max()
    return all(
        [
            report("times faster", before["wall"] / after["wall"], at_least=2),
            report("error over the release's", after["error"] / before["error"], at_most=1),
            report("radians between the two runs", apart, at_most=1e-6),
        ]
    )


def basins(starts: int) -> bool:
    before, after = before_and_after(BASINS.format(starts=starts))
    print(f"basins of {starts} starts: {before['wall']:.3g} s before, {after['wall']:.3g} s now")
    same = np.mean(np.equal(before["endings"], after["endings"]))
    return all(
        [
            report("times faster", before["wall"] / after["wall"], at_least=4),
            report("share of starts that end alike", same, at_least=0.75),
        ]
    )


if __name__ == "__main__":
    results = large_array(), basins(int(sys.argv[1]) if sys.argv[1:] else 8)
    sys.exit(not all(results))
