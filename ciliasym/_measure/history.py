"""Wavevector, frequency, order and defects in the course of a run."""

import numpy as np
import xarray as xr

from ciliasym._base.arrays import Integers, Reals
from ciliasym._measure.defects import count_defects, loops_of
from ciliasym._measure.frames import Frames
from ciliasym._measure.smoothing import frames_in, mean_frequency

_SMOOTHING = 16  # beats


def history_of(frames: Frames, numbers: Integers) -> xr.Dataset:
    """Each of the frames `numbers`, measured against its own dominant wave."""
    sites, loops = frames.sites, loops_of(frames.sites)

    def measure(phases: Reals) -> tuple[Reals, float, int]:
        k = sites.dominant(lambda: [phases])
        return k, sites.order(phases, k), count_defects(sites.offsets(phases, k), loops)

    k, order, defects = map(np.array, zip(*map(measure, frames.each(numbers)), strict=True))
    length = max(2, frames_in(frames, _SMOOTHING), len(frames) // max(len(numbers), 50))
    firsts = np.clip(numbers - length // 2, 0, len(frames) - length).tolist()
    rates = {first: mean_frequency(frames, slice(first, first + length)) for first in set(firsts)}
    return xr.Dataset(
        {
            "k": (("time", "component"), k),
            "frequency": ("time", [rates[first] for first in firsts]),
            "order": ("time", order),
            "defects": ("time", defects),
        },
        {"time": frames.times[numbers], "component": ["x", "y"]},
        {"beat": frames.beat, "spacing": frames.spacing, "omega0": frames.cilium.omega0},
    )
