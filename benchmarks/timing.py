"""Timing, memory and reporting shared by the benchmarks."""

import resource
import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 5, least: float = 0.2) -> float:
    """The best time of one call, over `repeats` batches that each last `least` seconds or more."""
    best = float("inf")
    for _ in range(repeats):
        calls, start = 0, time.perf_counter()
        while not calls or time.perf_counter() - start < least:
            work()
            calls += 1
        best = min(best, (time.perf_counter() - start) / calls)
    return best


def peak_megabytes() -> float:
    """The most memory this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def report(what: str, value: float, *, at_least: float = 0, at_most: float = float("inf")) -> bool:
    """Print a figure beside its goal, and return whether the goal is met."""
    met = at_least <= value <= at_most
    goal = f"at least {at_least:g}" if at_least else f"at most {at_most:g}"
    print(f"{what}: {value:.4g} (goal: {goal}) {'ok' if met else 'MISSED'}")
    return met
