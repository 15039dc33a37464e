"""One evaluation of all rates beside PyStokes, and how time and memory grow with the array.

Run `python -m benchmarks.simulator` with the `bench` extra installed. PyStokes' mobilityTT also
computes finite-size terms, and has no periodic images.
"""

import argparse
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import ciliasym as cs
from benchmarks.timing import peak_megabytes, report, seconds
from ciliasym._base.threads import thread_count

TOL = 1e-6
SIDES = {
    "periodic": (11, 32, 128, 512, 1024),
    "patch": (11, 32, 128, 512),
    "scattered": (11, 32, 64, 128),
}
BESIDE_PYSTOKES = {("periodic", 11), ("scattered", 32), ("scattered", 64), ("periodic", 128)}
FIGURE = Path(__file__).parents[1] / "docs" / "figures" / "scaling.png"


class Result(NamedTuple):
    cilia: int
    setup: float
    evaluation: float
    megabytes: float
    pystokes: float | None
    fft_pair: float


def make_array(kind: str, side: int) -> Any:
    carpet, shape = cs.preset("fig2e"), (side, side)
    if kind == "periodic":
        return cs.PeriodicArray(carpet, shape, TOL)
    if kind == "patch":
        return cs.FiniteArray.patch(carpet, shape, tol=TOL)
    sites = carpet.lattice.sites(shape).reshape(-1, 2)
    shifts = np.random.default_rng(1).uniform(-0.2, 0.2, sites.shape)
    return cs.FiniteArray(carpet.cilium, sites + shifts, tol=TOL)


def measure(kind: str, side: int) -> Result:
    """Meant for a fresh process, so that the peak memory is this array's own."""
    import scipy.fft

    # Imports and compilation are not the array's set-up; nor does this array share its tables.
    cs.FiniteArray(cs.preset("fig2a").cilium, [(0, 0)]).rate([0])
    cs.PeriodicArray  # noqa: B018
    start = time.perf_counter()
    array = make_array(kind, side)
    setup = time.perf_counter() - start
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, array.shape)
    array.rate(angles)
    evaluation, megabytes = seconds(lambda: array.rate(angles)), peak_megabytes()

    field = angles.reshape(side, side)
    with scipy.fft.set_workers(thread_count()):
        fft_pair = seconds(
            lambda: scipy.fft.irfft2(scipy.fft.rfft2(field), field.shape), least=0.05
        )
    peer = pystokes_seconds(array, angles) if (kind, side) in BESIDE_PYSTOKES else None
    return Result(angles.size, setup, evaluation, megabytes, peer, fft_pair)


def pystokes_seconds(array: Any, angles: Any) -> float:
    import pystokes

    cilium, count = array.cilium, angles.size
    beads = cilium.position(angles.ravel())
    beads[:, :2] += array.positions.reshape(-1, 2)
    positions, velocities = beads.T.flatten(), np.zeros(3 * count)
    forces = np.random.default_rng(2).normal(size=3 * count)
    peer = pystokes.wallBounded.Rbm(2 / 3 * cilium.size, count, cilium.viscosity)
    return seconds(lambda: peer.mobilityTT(velocities, positions, forces), 2 if count > 1e4 else 5)


def long_run() -> tuple[float, float]:
    """Seconds and evaluations for each beat of 11 × 11 cilia, with every default."""
    array, beats = cs.PeriodicArray(cs.preset("fig2e"), (11, 11)), 100
    evaluations = cs.simulate(array, beats=beats).attrs["evaluations"]
    return seconds(lambda: cs.simulate(array, beats=beats), repeats=2) / beats, evaluations / beats


def plot(results: dict[tuple[str, int], Result], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.8), layout="constrained")
    times, memory = figure.subplots(1, 2, sharex=True)
    labels = {"periodic": "periodic", "patch": "open patch", "scattered": "arbitrary positions"}
    for kind, label in labels.items():
        rows = [results[kind, side] for side in SIDES[kind]]
        counts = [row.cilia for row in rows]
        times.loglog(counts, [row.evaluation for row in rows], "o-", label=label)
        memory.loglog(counts, [row.megabytes for row in rows], "o-")
    peer = sorted((row.cilia, row.pystokes) for row in results.values() if row.pystokes)
    times.loglog(*zip(*peer, strict=True), "ks--", label="PyStokes")
    times.set(xlabel="cilia", ylabel="one evaluation of all rates (s)")
    memory.set(xlabel="cilia", ylabel="peak memory of the process (MB)")
    times.legend(frameon=False)
    figure.suptitle(f"fig2e, tol = {TOL:g} Ω0, {thread_count()} threads")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130)


def meets_goals(results: dict[tuple[str, int], Result]) -> bool:
    met = []
    for what, case, goal in (
        ("11 × 11 periodic", ("periodic", 11), 6),
        ("1,024 cilia at arbitrary positions", ("scattered", 32), 8),
        ("128 × 128 periodic", ("periodic", 128), 1500),
    ):
        ratio = (results[case].pystokes or 0) / results[case].evaluation
        met.append(report(f"{what}, times faster than PyStokes", ratio, at_least=goal))
    largest = results["periodic", 1024]
    for what, value, goal in (
        ("evaluation in rfft2 + irfft2 pairs", largest.evaluation / largest.fft_pair, 12),
        ("peak memory in GB", largest.megabytes / 1000, 0.8),
        ("set-up in evaluations", largest.setup / largest.evaluation, 200),
    ):
        met.append(report(f"1024 × 1024 periodic, {what}", value, at_most=goal))
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", type=Path, default=FIGURE, help="where to write the plot")
    figure = parser.parse_args().figure
    threads = os.environ["OMP_NUM_THREADS"] = str(thread_count())
    print(f"fig2e, tol = {TOL:g}; ciliasym, PyStokes and scipy.fft each on {threads} threads.")
    print("PyStokes also computes finite-size terms, and has no periodic images.")
    print(f"{'array':<10}{'cilia':>10}{'set-up s':>10}{'rates ms':>11}{'PyStokes ms':>13}{'MB':>7}")
    results = {}
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as fresh:
        per_beat, evaluations = fresh.submit(long_run).result()  # first, as it fills the cache
        for kind, sides in SIDES.items():
            for side in sides:
                row = results[kind, side] = fresh.submit(measure, kind, side).result()
                peer = f"{1e3 * row.pystokes:.4g}" if row.pystokes else ""
                print(
                    f"{kind:<10}{row.cilia:>10,}{row.setup:>10.3g}{1e3 * row.evaluation:>11.4g}"
                    f"{peer:>13}{row.megabytes:>7.0f}",
                    flush=True,
                )
    print(f"11 × 11 with every default: {1e3 * per_beat:.3g} ms and {evaluations:.0f} rates a beat")
    plot(results, figure)
    return 0 if meets_goals(results) else 1


if __name__ == "__main__":
    sys.exit(main())
