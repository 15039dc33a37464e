"""Put a predicted wave to the simulator: start on it, disturb it, and see whether it holds.

Averaged over the beat, each Fourier mode of a small perturbation changes as exp(σt). So there is
no need to wait until it has gone: the slope of its logarithm gives Re σ, and the difference between
two stretches of the run tells how far that slope can be trusted.
"""

import math
import time
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from scipy import fft

from ciliasym._arrays.array import equation_of
from ciliasym._arrays.description import RunDescription
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._arrays.seeds import seed_of
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import LimitError
from ciliasym._measure.wave import Wave, measure_wave
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice, dimensions
from ciliasym._model.series import Series
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._stepping.simulate import simulate

PERTURBATION = 2e-4  # rad rms: the disturbance that a trial starts with
_LENGTHS = (30, 100, 330, 1000)  # periods: a longer run follows only if a shorter left doubt
_PATIENCE = 30.0  # seconds of computing that such a longer run may take
# Where rates are costly, a larger disturbance lets them be rough, and a run may be this short.
_COSTLY_PERTURBATION, _COSTLY_TOL, _LEAST_LENGTH = 2e-3, 1e-5, 10
_LEAST_CHANGE = 0.1  # e-foldings that such a run must see, to give a verdict
_WANTED = 0.05  # relative error of the growth rate
_CORRECTIONS = 3  # the most short runs that bring the start onto the true wave
_RELAXATIONS = 12  # relaxation times that springs, which start unstretched, get before measuring
_LEAST_FRAMES, _MOST_FRAMES = 16, 64  # in a period
_SIDES = np.arange(12, 25)  # the sides that `array_admitting` chooses from
_WINDOW = 4  # periods that one beat average spans
_LINEAR = 0.02  # rad rms: beyond it modes no longer grow independently
_GONE = 0.03  # a mode that has shrunk to this share of its first size may be integration error
_TRACEABLE = 2.5  # the most e-foldings over which a mode is extrapolated back
_SIGNIFICANT = 3  # a rate has a sign if it is so many times its error


class Growth(NamedTuple):
    """A verdict, with the largest Re σ seen, per period, and the estimated error of that rate."""

    verdict: str  # "stable", "unstable" or "undecided"
    rate: float | None = None
    error: float | None = None


@dataclass(frozen=True, eq=False)
class Trial:
    """The outcome of a run that began on the wave `k`.

    `growth` is the largest Re σ in the run, good to about `growth_error`.
    """

    k: Reals
    run: xr.Dataset
    wave: Wave
    verdict: str
    growth: float | None
    growth_error: float | None
    perturbation: float = PERTURBATION

    @property
    def held(self) -> bool:
        """Whether the array stayed on the wave, and no perturbation was seen to grow."""
        return self.verdict != "unstable"

    @property
    def state(self) -> str:
        """The state of `wave`, decided by the verdict, as the run is too short to show locking."""
        if self.verdict == "undecided" or self.wave.state == "disordered":
            return self.wave.state
        return "locked" if self.held else "modulated"


def try_wave(
    carpet: Carpet, k: Reals, shape: tuple[int, int], growth: float, rng: int, tol: float
) -> Trial:
    """Disturb the wave `k`, and lengthen the run until its growth rate is clear.

    A predicted `growth` of zero stops after the shortest run, and has no other effect.
    """
    runs = _NearWave(PeriodicArray(carpet, shape, tol), k, tol)
    disturbance = white_perturbation(shape, PERTURBATION, np.random.default_rng(seed_of(rng)))
    runs.settle()
    for periods in _LENGTHS:
        began = time.thread_time()
        run, patterns = runs.run(periods, disturbance)
        seen = growth_of(patterns)
        if _is_clear(seen) or not growth or 5 * (time.thread_time() - began) > _PATIENCE:
            break
    return _trial(k, run, seen, runs.frequency, PERTURBATION)


def try_costly_wave(
    carpet: Carpet,
    k: Reals,
    shape: tuple[int, int],
    frequency: float,
    leads: Series,
    rng: int,
    patience: float,
) -> Trial:
    """One run, as long as its cost allows, from the true wave: φ̄ = s + `leads`(s), with s = −k·r.

    It aims at half of `patience`, in seconds, and is refused if the shortest would take twice that.
    """
    array = PeriodicArray(carpet, shape, _COSTLY_TOL)
    runs = _NearWave(array, k, _COSTLY_TOL)
    runs.stand_on(frequency, leads)
    generator = np.random.default_rng(seed_of(rng))
    disturbance = white_perturbation(shape, _COSTLY_PERTURBATION, generator)
    seconds = runs.run(1, disturbance)[0].attrs["evaluations"] * equation_of(array).cost / 1e9
    if _LEAST_LENGTH * seconds > 2 * patience:
        raise LimitError(
            f"the shortest run that could test the wave needs about {_LEAST_LENGTH * seconds:.0f} "
            "s; give --patience half of that or more"
        )
    periods = int(np.clip(patience / 2 / seconds, _LEAST_LENGTH, _LENGTHS[0]))
    run, patterns = runs.run(periods, disturbance)
    seen = growth_of(patterns)
    # In so short a run, a mode that only swings to and fro can pass for one that slowly dies.
    if seen.rate is not None and abs(seen.rate) * len(patterns) < _LEAST_CHANGE:
        seen = Growth("undecided", seen.rate, max(abs(seen.rate), seen.error or 0))
    return _trial(k, run, seen, frequency, _COSTLY_PERTURBATION)


def _trial(k: Reals, run: xr.Dataset, seen: Growth, frequency: float, size: float) -> Trial:
    rate, error = (None if x is None else x * frequency / math.tau for x in seen[1:])
    return Trial(k, run, measure_wave(run, samples=1), seen.verdict, rate, error, size)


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
        relaxation = stroke_of(self._cilium).relaxation_time * self.frequency / math.tau
        self._transient = min(round(_RELAXATIONS * relaxation), _LENGTHS[1])  # periods

    def stand_on(self, frequency: float, leads: Series) -> None:
        """Take from a theory what `settle` would learn."""
        self.frequency, self._wobble = frequency, leads(self._plane)

    def settle(self) -> None:
        """Learn the wave's frequency, and how the phases of the true wave lie off a plane.

        A start on the plane is off the wave by its wobble within a beat. Under weak coupling that
        would outlast the run and drown the perturbation, so what is left of it is taken off again.
        """
        for _ in range(_CORRECTIONS):
            _, patterns = self.run(_WINDOW + 1, 0.0)
            slip = (patterns[-1].mean() - patterns[-2].mean()) / math.tau
            self.frequency *= 1 + slip
            if abs(slip) < 0.1:
                self._wobble -= _traced_back(patterns, self._transient + _WINDOW / 2 + 1)
            if patterns[-1].std() < PERTURBATION and abs(slip) < 0.02:
                break

    def run(self, periods: int, disturbance: Reals | float) -> tuple[xr.Dataset, Reals]:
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
    shape = int(_SIDES[best[0]]), int(_SIDES[best[1]]) if dimensions(lattice) == 2 else 1
    return shape, lattice.fold(fractions @ lattice.reciprocal)


def beat_averages(frames: Reals, per_period: int) -> Reals:
    """One smooth average for each period, from which all harmonics of the beat are gone.

    The window is a box of one period, convolved with itself, so an error in the period leaks only
    in its fourth power.
    """
    window = reduce(np.convolve, [np.full(per_period, 1 / per_period)] * _WINDOW)
    starts = range(len(frames) - len(window), -1, -per_period)[::-1]
    return np.array([np.tensordot(window, frames[at : at + len(window)], 1) for at in starts])


def white_perturbation(shape: tuple[int, int], size: float, rng: np.random.Generator) -> Reals:
    """Offsets of this root mean square in which every mode is as strong, so that none can hide."""
    modes = np.exp(1j * np.angle(fft.fft2(rng.normal(size=shape))))
    modes[0, 0] = 0
    offsets = fft.ifft2(modes).real
    return size * offsets / offsets.std()


def _traced_back(patterns: Reals, periods: float) -> Reals:
    """Extrapolate the slowly changing modes of the last pattern back by so many `periods`."""
    before, last = fft.fft2(patterns[-2:])
    last[0, 0] = 0
    with np.errstate(all="ignore"):
        change = periods * np.log(before / last)
        factors = np.where(np.abs(change) < _TRACEABLE, np.exp(change), 1)
    return fft.ifft2(last * factors).real


def growth_of(patterns: Reals) -> Growth:
    """Judge a wave from the offsets of the phases from it, (periods, n1, n2)."""
    sizes = patterns.std(axis=(1, 2))
    has_left = sizes[-1] > max(_LINEAR, 3 * sizes[0])
    linear = int(np.argmax(np.append(sizes, np.inf) > _LINEAR)) if has_left else len(sizes)
    if linear < 6:
        return Growth("unstable")
    modes = np.abs(fft.fft2(patterns[:linear])).reshape(linear, -1)[:, 1:]
    logs = np.log(np.maximum(modes, 1e-300))
    remains = logs - logs[0] > np.log(_GONE)
    if not remains[-1].any():  # look only as far as the slowest can be followed
        followed = max(6, int(np.argmin(remains.any(axis=1))))
        slowest = logs[:followed, (logs[followed - 1] - logs[0]).argmax(), None]
        (rate,), (error,) = _slopes(slowest, sizes[followed - 1])
        return Growth("stable", float(rate), float(error))
    rates, errors = _slopes(logs, sizes[linear - 1])
    rates, errors = rates[remains[-1]], errors[remains[-1]]
    growing = (rates > _SIGNIFICANT * errors) & (logs[-1] > logs[0])[remains[-1]]
    if growing.any():  # the strongest, as weak ones may be its products, which grow twice as fast
        chosen = np.where(growing, logs[-1, remains[-1]], -np.inf).argmax()
        return Growth("unstable", float(rates[chosen]), float(errors[chosen]))
    if has_left:
        return Growth("unstable")
    worst = (rates + _SIGNIFICANT * errors).argmax()
    if rates[worst] + _SIGNIFICANT * errors[worst] >= 0:
        return Growth("undecided", float(rates[worst]), float(errors[worst]))
    return Growth("stable", float(rates.max()), float(errors[rates.argmax()]))


def _slopes(logs: Reals, size: float) -> tuple[Reals, Reals]:
    """The slope of each column over its last third, and an error from the third before it."""
    third = (len(logs) - 1) // 3
    first, middle, last = logs[-1 - 2 * third], logs[-1 - third], logs[-1]
    early, late = (middle - first) / third, (last - middle) / third
    # Modes drive one another in proportion to the perturbation, and so steadily that no bend shows.
    driven = size * np.abs(logs[third] - logs[0]).max() / third
    return late, np.abs(late - early) + driven + 1e-9
