"""Stability maps and exact spectra, against the ways that one would get them otherwise."""

import sys
import time
from collections.abc import Callable

import numpy as np
import xarray  # noqa: F401  (so that no timing includes its import)

import ciliasym as cs
from benchmarks.release import CHECKOUT, SECOND_RELEASE, before_and_after, released, run
from benchmarks.timing import peak_megabytes, report
from ciliasym._hydrodynamics.reduced.expansions import Expansion
from ciliasym._verify.references import windowed_sites

FIG2E = cs.preset("fig2e")
_fresh = (FIG2E.replace(height=1 + 1e-13 * n) for n in range(1, 100))


def from_scratch(work: Callable[[cs.Carpet], object], repeats: int = 5) -> float:
    """The best time of `work` on a carpet for which nothing is cached."""
    times = []
    for _ in range(repeats):
        carpet, start = next(_fresh), time.perf_counter()
        work(carpet)
        times.append(time.perf_counter() - start)
    return min(times)


def maps() -> list[bool]:
    quick = from_scratch(lambda carpet: cs.stability(carpet, theory="leading"))
    met = [report("64 × 64 leading map: peak MB", peak_megabytes(), at_most=500)]
    slow = from_scratch(lambda carpet: cs.stability(carpet, theory="averaged"))
    met += [report("64 × 64 averaged map: peak MB", peak_megabytes(), at_most=1000)]
    print(f"leading map {quick:.3f} s, averaged map {slow:.3f} s")
    met += [report("averaged map / leading map", slow / quick, at_most=20)]
    return [*met, report("direct summation / leading map", direct_map() / quick, at_least=100)]


def direct_map() -> float:
    """One windowed sum for each wavevector of the zone, not for each (k, q), each window no wider
    than its wavevector needs. A sample is timed, and scaled by the number of sites."""
    points = FIG2E.lattice.wavevectors((64, 64)).reshape(-1, 2)[1:]
    sample = points[np.random.default_rng(0).choice(len(points), 100, replace=False)]
    terms, start = Expansion("leading", FIG2E.cilium), time.perf_counter()
    sums = []
    for p in sample:
        sites, weights = windowed_sites(FIG2E.lattice.basis, p)
        sums.append(weights @ terms.real_space(sites)[:, 1])
    elapsed = time.perf_counter() - start
    omega = FIG2E.cilium.free_frequency * (1 + 2 * np.real(sums))
    gap = np.abs(omega - cs.dispersion(FIG2E, sample, theory="leading")).max() / FIG2E.cilium.omega0
    all_sites, sampled_sites = (np.sum(1 / np.sum(p**2, axis=1)) for p in (points, sample))
    elapsed *= all_sites / sampled_sites
    print(f"direct summation {elapsed:.1f} s; the two differ by {gap:.1e} Ω0")
    return elapsed


def spectrum() -> list[bool]:
    shape = (32, 32)
    q = FIG2E.lattice.wavevectors(shape)
    k = q[-3, -9]
    quick = from_scratch(lambda carpet: cs.growth_exponent(carpet, k, q, theory="exact"))

    array = cs.PeriodicArray(FIG2E, shape)
    beats = float(FIG2E.cilium.free_frequency / cs.dispersion(FIG2E, k, theory="exact"))
    wave = cs.simulate(array, array.wave(k), 300, frames_per_beat=1, tol=1e-9)["angle"].values[-1]

    def one_period(angles: np.ndarray) -> np.ndarray:
        run = cs.simulate(array, angles, beats, frames_per_beat=1 / beats)
        return run["angle"].values[-1].ravel()

    start, base = time.perf_counter(), one_period(wave)
    nudges = 1e-5 * np.eye(wave.size).reshape(-1, *shape)
    monodromy = np.array([one_period(wave + nudge) - base for nudge in nudges]) / 1e-5
    multipliers = np.linalg.eigvals(monodromy)
    slow = time.perf_counter() - start

    measured = (
        np.sort(np.log(np.abs(multipliers))) * FIG2E.cilium.free_frequency / (2 * np.pi * beats)
    )
    predicted = np.sort(cs.growth_exponent(FIG2E, k, q, theory="exact").real.ravel())
    gap = np.abs(measured - predicted).max() / FIG2E.cilium.omega0
    print(f"32 × 32 spectrum {quick:.3f} s, monodromy {slow:.1f} s; the two differ by {gap:.1e} Ω0")
    return [report("monodromy matrix / exact spectrum", slow / quick, at_least=100)]


_EXACT_MAP = """
import json, resource, time, ciliasym as cs
carpet = cs.preset("fig2e")
cs.stability(carpet, theory="leading", shape=(2, 2))
start = time.perf_counter()
waves = cs.stability(carpet, theory="exact", shape=({0}, {0}))
elapsed, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([elapsed, peak / 1e3, waves["growth"].values.tolist()]))
"""


def exact_maps() -> list[bool]:
    (slow, _, old), (quick, _, new) = before_and_after(_EXACT_MAP.format(16))
    gap = np.abs(np.subtract(old, new)).max() / FIG2E.cilium.omega0
    print(
        f"16 × 16 exact map {quick:.2f} s, first release {slow:.1f} s; they differ by {gap:.1e} Ω0"
    )
    # That release screened q by an estimate, which was quicker and could miss a resonance.
    trees = (released(SECOND_RELEASE), CHECKOUT)
    times = [[run(tree, _EXACT_MAP.format(16))[0] for tree in trees] for _ in range(3)]
    estimated, bounded = np.min(times, axis=0)
    large, megabytes, _ = run(CHECKOUT, _EXACT_MAP.format(64))
    return [
        report("first release / 16 × 16 exact map", slow / quick, at_least=8 / 1.5),
        report("16 × 16 exact map / second release", bounded / estimated, at_most=1.5),
        report("64 × 64 exact map: minutes", large / 60, at_most=10),
        report("64 × 64 exact map: peak MB", megabytes, at_most=1000),
    ]


if __name__ == "__main__":
    sys.exit(not all([*maps(), *spectrum(), *exact_maps()]))
