"""Put a predicted wave to the simulator: start near it, and see whether it holds."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base.arrays import Reals
from ciliasym._measure.wave import Wave, measure_wave
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice
from ciliasym._simulation.periodic import PeriodicArray
from ciliasym._simulation.simulate import simulate
from ciliasym._theory.waves import growth_exponent

_PERTURBATION = 0.01  # rad
_FRAMES_PER_BEAT = 16  # with fewer, a strong wobble within the beat can pass for a drift
_E_FOLDINGS = 3
_LEAST_BEATS, _MOST_BEATS = 120, 1000
_SIDES = np.arange(12, 25)


@dataclass(frozen=True, eq=False)
class Trial:
    k: Reals
    run: xr.Dataset
    wave: Wave
    held: bool


def try_wave(
    carpet: Carpet, k: Reals, shape: tuple[int, int], growth: float, rng: int, tol: float
) -> Trial:
    """Run long enough for a perturbation with the predicted `growth` rate to show its course."""
    e_foldings_per_beat = abs(growth) * 2 * np.pi / carpet.cilium.free_frequency
    beats = max(_E_FOLDINGS / max(e_foldings_per_beat, _E_FOLDINGS / _MOST_BEATS), _LEAST_BEATS)
    array = PeriodicArray(carpet, shape, tol)
    run = whole_run(
        array,
        array.wave(k),
        round(beats),
        rng,
        frames_per_beat=_FRAMES_PER_BEAT,
        perturbation=_PERTURBATION,
        tol=tol,
    )
    wave = measure_wave(run)
    miss = np.linalg.norm(carpet.lattice.fold(wave.k - k)) * carpet.lattice.spacing
    return Trial(k, run, wave, wave.state == "locked" and bool(miss < 1e-6))


def whole_run(*arguments: Any, **options: Any) -> xr.Dataset:
    """`simulate`, but Ctrl-C ends the study that asked, as part of a run would mislead it."""
    run = simulate(*arguments, **options)
    if run.attrs["stopped"] != "completed":
        raise KeyboardInterrupt
    return run


def array_growth(carpet: Carpet, k: Reals, shape: tuple[int, int], theory: str) -> float:
    """The largest Re σ over the q ≠ 0 that a periodic array admits."""
    q = carpet.lattice.wavevectors(shape).reshape(-1, 2)[1:]
    return float(growth_exponent(carpet, k, q, theory=theory).real.max())


def array_admitting(lattice: Lattice, k: Reals) -> tuple[tuple[int, int], Reals]:
    """The array of modest size that comes nearest to admitting `k`, and the k it admits."""
    cycles = _SIDES[:, None] * (lattice.basis @ k) / (2 * np.pi)
    best = np.round(np.abs(cycles - np.rint(cycles)) / _SIDES[:, None], 9).argmin(axis=0)
    fractions = np.rint(cycles[best, [0, 1]]) / _SIDES[best]
    return (int(_SIDES[best[0]]), int(_SIDES[best[1]])), lattice.fold(
        fractions @ lattice.reciprocal
    )
