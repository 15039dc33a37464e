"""What the full motion of beads on springs costs, as the springs stiffen.

Run `python -m benchmarks.elastic`.
"""

import sys
from functools import partial

import numpy as np

import ciliasym as cs
from benchmarks.timing import report, seconds

RIGID = cs.Cilium(radius=0.5, height=1, size=0.015, wall_friction=True)
BEATS = 200


def beat_seconds(count: int, omega_tau: float) -> float:
    """Of one beat of an open chain."""
    cilium = RIGID.replace(stiffness=4 * np.pi * RIGID.size * RIGID.free_frequency / omega_tau)
    array = cs.FiniteArray(cilium, np.outer(np.arange(count), (2, 0)))
    run = cs.simulate(array, beats=BEATS)
    taken = seconds(partial(cs.simulate, array, beats=BEATS), repeats=2) / BEATS
    print(
        f"{count} beads, Ωτ = {omega_tau:g}: {1e3 * taken:.3g} ms and "
        f"{run.attrs['evaluations'] / BEATS:.0f} evaluations a beat, by {run.attrs['method']}"
    )
    return taken


def main() -> bool:
    met = []
    for count in (2, 30):
        times = [beat_seconds(count, omega_tau) for omega_tau in (10, 1, 0.1, 1e-2, 1e-4, 1e-6)]
        met.append(report("time at Ωτ = 1e-6 over that at 0.01", times[-1] / times[3], at_most=1.5))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
