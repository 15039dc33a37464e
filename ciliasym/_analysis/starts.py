"""Which waves a few random starts reach: a stable wave need not be one that a carpet finds."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ciliasym._base.arrays import Reals
from ciliasym._model.carpet import Carpet
from ciliasym._sweep.basins import basins

THEORY = "averaged"  # its steps can span many beats, and the full equation's cannot
_SLOWEST_E_FOLDINGS = 30  # of the most stable wave's slowest decay: what a start gets to settle
_FASTEST_E_FOLDINGS = 1000  # of the fastest growth, which sets the step: what it may cost


@dataclass(frozen=True, eq=False)
class Starts:
    count: int
    beats: int
    reached: list[tuple[Reals, int]]  # each wave and its number of starts, the commonest first
    unsettled: dict[str, int]  # by how they ended


def random_starts(carpet: Carpet, waves: xr.Dataset, count: int, rng: int) -> Starts:
    """On the array of the stability map `waves`, which has a stable wave."""
    per_beat = waves["growth"].values * math.tau / carpet.cilium.free_frequency
    needed = _SLOWEST_E_FOLDINGS / -np.nanmin(per_beat)
    affordable = _FASTEST_E_FOLDINGS / np.nanmax(np.abs(per_beat))
    beats = max(100, round(float(f"{min(needed, affordable):.2g}")))
    shape = per_beat.shape
    found = basins(
        carpet, shape=shape, starts=count, beats=beats, rng=rng, workers=0, theory=THEORY
    )
    counts, k = found["count"].values, np.column_stack([found["kx"], found["ky"]])
    seen = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return Starts(
        count,
        beats,
        [(k[at], int(counts[at])) for at in seen if np.isfinite(k[at]).all()],
        {str(found["outcome"].values[at]): int(counts[at]) for at in seen if np.isnan(k[at]).any()},
    )
