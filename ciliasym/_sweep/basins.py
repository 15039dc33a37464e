"""How often a random start ends in each wave, or stays disordered."""

import os
import threading
from functools import lru_cache, partial
from typing import Any

import numpy as np
import xarray as xr
from scipy.stats import binomtest

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._measure.wave import measure_wave
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import to_json
from ciliasym._simulation.array import checked_tol
from ciliasym._simulation.periodic import PeriodicArray
from ciliasym._simulation.seeds import seed_of
from ciliasym._simulation.simulate import simulate
from ciliasym._sweep.sweep import sweep

STARTS = 32
BEATS = 2000
TOL = 1e-6  # ample for telling outcomes apart, and twice as fast as the default of `simulate`
_NO_WAVE = ("modulated", "disordered", "failed")


def basins(
    carpet: Carpet,
    *,
    shape: tuple[int, int] = (11, 11),
    starts: int = STARTS,
    beats: float = BEATS,
    rng: Any = 0,
    confidence: float = 0.95,
    tol: float = TOL,
    client: Any = None,
    workers: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    theory: str = "exact",
) -> xr.Dataset:
    """Simulate a periodic array from `starts` random starts, and count how they end.

    An `outcome` is "(m, n)", locked in the wave m·b1/n1 + n·b2/n2 at (`kx`, `ky`), or else
    "modulated", "disordered" or "failed". Each has a `count`, a `share` of all starts, and the
    exact (Clopper-Pearson) interval from `low` to `high` at this `confidence`. `locked_share`,
    `locked_low` and `locked_high` pool the waves. The shares are those after `beats` beats: a
    longer run may lock where a short one has not.

    Each `start` has its `ending`, `order` and `frequency`, and the `run_seed` that repeats it as
    the `rng` of `simulate`. `tol` goes to both `PeriodicArray` and `simulate`. `client`, `workers`
    and `checkpoint` are those of `sweep`.
    """
    shape, starts, beats = checked_runs(shape, starts, beats)
    confidence = checks.real("confidence", confidence)
    if not 0 < confidence < 1:
        raise InputError(f"confidence = {confidence:g} is not between 0 and 1; give, say, 0.95")
    tol = checked_tol(tol, "units of Ω0")
    PeriodicArray(carpet, shape, tol, theory=theory)  # so that a refusal comes once, and now
    seeds = np.random.default_rng(seed_of(rng)).integers(2**63, size=starts)
    runs = sweep(
        partial(random_start, shape=shape, beats=beats, tol=tol, theory=theory),
        carpet,
        {"seed": seeds},
        client,
        workers=workers,
        checkpoint=checkpoint,
    )
    if runs["failed"].all():
        raise ConvergenceError(f"every start failed, the first with {runs['failure'].values[0]}")
    endings = np.where(runs["failed"], "failed", runs["ending"])
    dataset = _tally(carpet, shape, endings, confidence).assign(
        ending=("start", endings),
        order=("start", runs["order"].values),
        frequency=("start", runs["frequency"].values),
        reason=("start", runs["failure"].values),
    )
    return dataset.assign_coords(run_seed=("start", seeds)).assign_attrs(
        kind="basins",
        model=to_json(carpet),
        shape=shape,
        beats=beats,
        tol=tol,
        theory=theory,
        confidence=confidence,
    )


def checked_runs(shape: Any, starts: Any, beats: Any) -> tuple[tuple[int, int], int, float]:
    """The settings of `basins` as plain numbers, or an error before any run begins."""
    n1, n2 = checks.grid_shape("shape", shape)
    if n1 * n2 == 1:
        raise InputError("shape = (1, 1) has only one state; use two cilia or more")
    limits.require_at_most("the number of cilia", n1 * n2, limits.MAP_CELLS, "use a smaller shape")
    count = checks.integer("starts", starts)
    limits.require_at_most("starts", count, limits.SWEEP_POINTS, "use fewer")
    return (n1, n2), count, checks.positive("beats", beats)


def random_start(
    carpet: Carpet,
    *,
    shape: tuple[int, int],
    beats: float,
    seed: int,
    tol: float,
    theory: str = "exact",
) -> dict[str, Any]:
    """How one run of the full equation from random angles ends."""
    array = _array(carpet, shape, tol, theory, threading.get_ident())
    frames = 8 if theory == "exact" else min(8, 1024 / beats)
    run = simulate(array, "random", beats=beats, rng=seed, tol=tol, frames_per_beat=frames)
    wave = measure_wave(run, samples=1)
    turns = np.rint(carpet.lattice.basis @ wave.k * shape / (2 * np.pi)).astype(int)
    return {
        "state": wave.state,
        "ending": _wave_name(turns, shape) if wave.state == "locked" else wave.state,
        "order": wave.order,
        "frequency": wave.frequency,
        "defects": wave.defects,
    }


@lru_cache(maxsize=1)
def _array(
    carpet: Carpet, shape: tuple[int, int], tol: float, theory: str, _thread: int
) -> PeriodicArray:
    """Successive starts share their array's set-up, but two threads never share its buffers."""
    return PeriodicArray(carpet, shape, tol, theory=theory)


def _wave_name(turns: Any, shape: tuple[int, int]) -> str:
    """The turns of phase along a1 and a2, each brought into (−n/2, n/2]."""
    m, n = (size // 2 - (size // 2 - turn) % size for turn, size in zip(turns, shape, strict=True))
    return f"({m}, {n})"


def _tally(carpet: Carpet, shape: tuple[int, int], endings: Any, confidence: float) -> xr.Dataset:
    waves = [_wave_name(turns, shape) for turns in np.ndindex(shape)]
    outcomes = np.array([*waves, *_NO_WAVE])
    seen = dict(zip(*np.unique(endings, return_counts=True), strict=True))
    counts = np.array([seen.get(outcome, 0) for outcome in outcomes])
    pooled = np.append(counts, counts[: len(waves)].sum())
    shares, (low, high) = pooled / len(endings), _intervals(pooled, len(endings), confidence)
    k = carpet.lattice.wavevectors(shape).reshape(-1, 2)
    k = np.pad(k, ((0, len(_NO_WAVE)), (0, 0)), constant_values=np.nan)
    return xr.Dataset(
        {
            "locked_share": ((), shares[-1], {"long_name": "share of starts that lock"}),
            "locked_low": low[-1],
            "locked_high": high[-1],
            "commonest": ((), outcomes[counts.argmax()], {"long_name": "commonest outcome"}),
            "count": ("outcome", counts),
            "share": ("outcome", shares[:-1], {"long_name": "share of starts"}),
            "low": ("outcome", low[:-1], {"long_name": f"{100 * confidence:g}% interval"}),
            "high": ("outcome", high[:-1], {"long_name": f"{100 * confidence:g}% interval"}),
        },
        {"outcome": outcomes, "kx": ("outcome", k[:, 0]), "ky": ("outcome", k[:, 1])},
    )


def _intervals(counts: Integers, starts: int, confidence: float) -> Reals:
    """The lower and the upper ends, (2, outcomes)."""
    distinct, places = np.unique(counts, return_inverse=True)
    ends = [binomtest(int(count), starts).proportion_ci(confidence) for count in distinct]
    return np.array([(end.low, end.high) for end in ends])[places].T
