"""Time and memory for a measured wave: noisy wrapped phases, with a tenth of the pixels missing.

Each size runs in a process of its own, so that its peak memory, the phases included, is its own.
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import ciliasym as cs
from benchmarks.timing import peak_megabytes, report

K, OMEGA = np.array([0.437, -0.291]), 0.743  # per pixel and per frame
SMALL, LARGE = (128, 500), (256, 1000)


def measured(side: int, count: int) -> tuple[dict[str, float], float, float]:
    """The seconds of each step, the peak in megabytes, and the larger relative error of k and ω."""
    rng, positions = np.random.default_rng(0), cs.Lattice.square(1).sites((side, side))
    lags = np.where(rng.random((side, side)) < 0.1, np.nan, positions @ K)
    phases = np.empty((count, side, side))
    for frame in range(count):
        phases[frame] = (OMEGA * frame - lags + rng.normal(0, 0.4, lags.shape)) % (2 * np.pi)
    steps = cs.observed, cs.measure_wave, cs.frequency_map, cs.coherence, cs.local_wavevector
    seconds, results = {}, []
    for step in steps:
        start = time.process_time()
        results.append(step(results[0]) if results else step(phases, np.arange(count), positions))
        seconds[step.__name__] = time.process_time() - start
    wave = results[1]
    error = max(np.linalg.norm(wave.k - K) / np.linalg.norm(K), abs(wave.frequency / OMEGA - 1))
    return seconds, peak_megabytes(), float(error)


def main() -> bool:
    per_value = []
    for side, count in (SMALL, LARGE):
        with ProcessPoolExecutor(1) as process:
            seconds, peak, error = process.submit(measured, side, count).result()
        steps = ", ".join(f"{name} {taken:.1f} s" for name, taken in seconds.items())
        print(f"{side} × {side} pixels, {count:,} frames: {steps}")
        per_value.append(sum(seconds.values()) / (side**2 * count))
    return all(
        [
            report("peak memory in MB", peak, at_most=2000),
            report("time per value, large over small", per_value[1] / per_value[0], at_most=1.3),
            report("relative error of k and ω", error, at_most=0.01),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
