"""Put a predicted wave to the simulator: start on it, disturb it, and see whether it holds."""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._analysis.perturbation import (
    WINDOW,
    Growth,
    beat_averages,
    growth_of,
    traced_back,
    white_perturbation,
)
from ciliasym._arrays.description import RunDescription
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._arrays.seeds import seed_of
from ciliasym._base.arrays import Reals
from ciliasym._measure.wave import Wave, measure_wave
from ciliasym._model.bead.cilium import relaxation_time_of
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice
from ciliasym._stepping.simulate import simulate

PERTURBATION = 2e-4  # rad rms
_LENGTHS = (30, 100, 330, 1000)  # periods: a longer run follows only if a shorter left doubt
_PATIENCE = 30.0  # seconds of computing that such a longer run may take
_WANTED = 0.05  # relative error of the growth rate
_CORRECTIONS = 3
_RELAXATIONS = 12  # of springs, which start unstretched, before anything is measured
_LEAST_FRAMES, _MOST_FRAMES = 16, 64  # in a period
_SIDES = np.arange(12, 25)


@dataclass(frozen=True, eq=False)
class Trial:
    """`growth` is the largest Re σ in the run, good to about `growth_error`."""

    k: Reals
    run: xr.Dataset
    wave: Wave
    verdict: str
    growth: float | None
    growth_error: float | None

    @property
    def held(self) -> bool:
        """Whether the array stayed on the wave, and no perturbation was seen to grow."""
        return self.verdict != "unstable"

    @property
    def state(self) -> str:
        """That of `wave`, which alone cannot tell from so short a run whether it is locked."""
        if self.verdict == "undecided" or self.wave.state == "disordered":
            return self.wave.state
        return "locked" if self.held else "modulated"


def try_wave(
    carpet: Carpet, k: Reals, shape: tuple[int, int], growth: float, rng: int, tol: float
) -> Trial:
    """A predicted `growth` rate of zero saves trying to resolve it, and has no other effect."""
    runs = _NearWave(PeriodicArray(carpet, shape, tol), k, tol)
    disturbance = white_perturbation(shape, PERTURBATION, np.random.default_rng(seed_of(rng)))
    runs.settle()
    for periods in _LENGTHS:
        began = time.thread_time()
        run, patterns = runs.run(periods, disturbance)
        seen = growth_of(patterns)
        if _is_clear(seen) or not growth or 5 * (time.thread_time() - began) > _PATIENCE:
            break
    rate, error = (None if x is None else x * runs.frequency / math.tau for x in seen[1:])
    return Trial(k, run, measure_wave(run, samples=1), seen.verdict, rate, error)


def _is_clear(seen: Growth) -> bool:
    if seen.rate is None or seen.error is None or seen.verdict == "unstable":
        return True
    return seen.verdict == "stable" and seen.error <= _WANTED * abs(seen.rate)


class _NearWave:
    """Runs that start on the wave, with a whole number of frames in each of its periods."""

    def __init__(self, array: PeriodicArray, k: Reals, tol: float) -> None:
        self._array, self._cilium, self._tol = array, array.carpet.cilium, tol
        self._plane = self._cilium.phase(array.wave(k))
        self._wobble = np.zeros(array.shape)
        self._frames = _frames_per_period(array.carpet.lattice, k, array.shape)
        self.frequency = self._cilium.free_frequency
        relaxation = relaxation_time_of(self._cilium) * self.frequency / math.tau
        self._transient = min(round(_RELAXATIONS * relaxation), _LENGTHS[1])  # periods

    def settle(self) -> None:
        """Learn the wave's frequency, and how the phases of the true wave lie off a plane.

        A start on the plane is off the wave by its wobble within a beat. Under weak coupling that
        would outlast the run and drown the perturbation, so what is left of it is taken off again.
        """
        for _ in range(_CORRECTIONS):
            _, patterns = self.run(WINDOW + 1, 0.0)
            slip = (patterns[-1].mean() - patterns[-2].mean()) / math.tau
            self.frequency *= 1 + slip
            if abs(slip) < 0.1:
                self._wobble -= traced_back(patterns, self._transient + WINDOW / 2 + 1)
            if patterns[-1].std() < PERTURBATION and abs(slip) < 0.02:
                break

    def run(self, periods: int, disturbance: Any) -> tuple[xr.Dataset, Reals]:
        """The run, and its offsets from the wave, averaged over the beat: one for each period."""
        offsets, periods = self._wobble + disturbance, periods + self._transient
        periods_per_beat = self.frequency / self._cilium.free_frequency
        run = whole_run(
            self._array,
            self._cilium.angle(self._plane + offsets),
            periods / periods_per_beat,
            frames_per_beat=self._frames * periods_per_beat,
            tol=self._tol,
        )
        count = periods * self._frames  # the last frame may be out of step
        phases, times = run["phase"].values[:count], run["time"].values[:count, None, None]
        leads = phases - phases[0] - self.frequency * times + offsets
        return run, beat_averages(leads[self._transient * self._frames :], self._frames)


def _frames_per_period(lattice: Lattice, k: Reals, shape: tuple[int, ...]) -> int:
    """A multiple of the number of distinct phases in the wave, if that is affordable.

    Then a harmonic of the beat that the frames alias is alike for all cilia, and does no harm.
    """
    turns = np.rint(lattice.basis @ k * shape / math.tau).astype(int)
    distinct = math.lcm(*(n // math.gcd(n, m) for n, m in zip(shape, turns, strict=True)))
    return min(distinct * math.ceil(_LEAST_FRAMES / distinct), _MOST_FRAMES)


def whole_run(*arguments: Any, **options: Any) -> xr.Dataset:
    """`simulate`, but Ctrl-C ends the study that asked, as part of a run would mislead it."""
    run = simulate(*arguments, **options)
    if not RunDescription.of(run).completed:
        raise KeyboardInterrupt
    return run


def array_admitting(lattice: Lattice, k: Reals) -> tuple[tuple[int, int], Reals]:
    """The array of modest size that comes nearest to admitting `k`, and the k it admits."""
    cycles = _SIDES[:, None] * (lattice.basis @ k) / (2 * np.pi)
    best = np.round(np.abs(cycles - np.rint(cycles)) / _SIDES[:, None], 9).argmin(axis=0)
    fractions = np.rint(cycles[best, [0, 1]]) / _SIDES[best]
    shape = int(_SIDES[best[0]]), 1 if lattice.is_chain else int(_SIDES[best[1]])
    return shape, lattice.fold(fractions @ lattice.reciprocal)
