"""The flow among scattered cilia by the particle mesh, beside the sum over all pairs and fmm3dpy.

Run `python -m benchmarks.scattered`. The pair sum is timed on a sample and scaled by the number of
pairs. `--fmm` adds fmm3dpy's sum of Stokeslets, which leaves out the wall and so does less.
"""

import argparse
import sys
import time
from functools import partial

import numpy as np

import ciliasym as cs
from benchmarks.timing import peak_megabytes, report, seconds
from ciliasym._base.threads import thread_count
from ciliasym._model.stroke.kind import stroke_of

TOL, CILIA, MANY, SAMPLE, CHECKED = 1e-6, 100_000, 1_000_000, 3_000, 20
CILIUM = cs.preset("fig2e").cilium


def scattered(count: int, tol: float = TOL) -> tuple[cs.FiniteArray, np.ndarray]:
    """An array of one cilium per unit area, each well off its site, and random angles."""
    rng, side = np.random.default_rng(1), int(np.ceil(np.sqrt(count)))
    sites = np.indices((side, side)).reshape(2, -1).T[:count]
    roots = sites + rng.uniform(-0.2, 0.2, sites.shape)
    return cs.FiniteArray(CILIUM, roots, tol=tol), rng.uniform(0, 2 * np.pi, count)


def largest_error(array: cs.FiniteArray, angles: np.ndarray) -> float:
    """Of a few rates against the plain sum, in units of Ω0."""
    points, forces = array.points(angles)[:, 0], array.forces(angles)[:, 0]
    rates, errors = array.rate(angles), []
    for i in np.linspace(0, len(angles) - 1, CHECKED).astype(int):
        others = np.arange(len(angles)) != i
        flow = np.einsum("sij,sj->i", cs.blake(points[i], points[others]), forces[others])
        response = stroke_of(CILIUM).responses(angles[i])[0]
        errors.append(CILIUM.free_rate(angles[i]) + response @ flow - rates[i])
    return float(np.abs(errors).max() / CILIUM.omega0)


def pair_sum_seconds(count: int) -> float:
    array, angles = scattered(SAMPLE, tol=1e-12)
    assert "mesh" not in str(array), "the sample must be summed pair by pair"
    return seconds(partial(array.rate, angles)) * (count / SAMPLE) ** 2


def fmm_seconds(array: cs.FiniteArray, angles: np.ndarray) -> float:
    import fmm3dpy

    points, forces = (np.array(at(angles)[:, 0].T) for at in (array.points, array.forces))
    start = time.perf_counter()
    fmm3dpy.stfmm3d(eps=TOL, sources=points, stoklet=forces, ifppreg=1)
    return time.perf_counter() - start


def timed(count: int) -> tuple[cs.FiniteArray, np.ndarray, float]:
    start = time.perf_counter()
    array, angles = scattered(count)
    setup = time.perf_counter() - start
    evaluation = seconds(partial(array.rate, angles), repeats=2)
    print(f"{count:,} cilia: set-up {setup:.3g} s, one evaluation {evaluation:.3g} s")
    return array, angles, evaluation


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fmm", action="store_true", help="also time fmm3dpy, for half a minute")
    with_fmm = parser.parse_args().fmm
    print(f"tol = {TOL:g}, {thread_count()} threads")
    array, angles, evaluation = timed(CILIA)
    pairs = pair_sum_seconds(CILIA)
    print(f"the pair sum would take {pairs:.3g} s")
    met = [
        report("speed over the pair sum", pairs / evaluation, at_least=10),
        report("largest error / tol", largest_error(array, angles) / TOL, at_most=1),
    ]
    timed(MANY)
    met.append(report("peak memory for a million, MB", peak_megabytes(), at_most=4000))
    if with_fmm:
        met.append(
            report("speed over fmm3dpy", fmm_seconds(array, angles) / evaluation, at_least=1)
        )
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
