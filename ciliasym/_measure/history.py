"""Wavevector, frequency, order and defects in the course of a run."""

import numpy as np
import xarray as xr

from ciliasym._base.arrays import Integers, Reals
from ciliasym._measure.defects import count_defects
from ciliasym._measure.frames import Frames
from ciliasym._measure.smoothing import frames_in, mean_frequency
from ciliasym._model.scales import with_units

_SMOOTHING, _LEAST_SMOOTHING = 16, 4  # beats
_TOL = 1e-4  # of a correction to the frequency, after which the next is negligible


def history_of(frames: Frames, numbers: Integers, loops: Integers) -> xr.Dataset:
    """Each of the frames `numbers`, measured against its own dominant wave."""
    sites = frames.sites

    def measure(phases: Reals) -> tuple[Reals, float, int]:
        k = sites.dominant(phases[None])
        return k, sites.order(phases, k), count_defects(sites.offsets(phases, k), loops)

    k, order, defects = map(np.array, zip(*map(measure, frames.each(numbers)), strict=True))
    firsts, lasts = _stretches_about(frames, numbers)
    ends = list(zip(firsts.tolist(), lasts.tolist(), strict=True))
    rates = {(a, b): mean_frequency(frames, slice(a, b + 1), _TOL) for a, b in set(ends)}
    middles = (frames.times[firsts] + frames.times[lasts]) / 2
    history = xr.Dataset(
        {
            "k": (("time", "component"), k),
            "frequency": ("time", [rates[each] for each in ends]),
            "order": ("time", order),
            "defects": ("time", defects),
        },
        {
            "time": frames.times[numbers],
            "component": ["x", "y"],
            "middle": ("time", middles, {"long_name": "middle of the frequency's stretch"}),
        },
        frames.scale_attributes,
    )
    quantities = {"time": "time", "middle": "time", "k": "wavevector", "frequency": "frequency"}
    return with_units(history, frames.description.units, **quantities)


def _stretches_about(frames: Frames, numbers: Integers) -> tuple[Integers, Integers]:
    """The first and last frames. Towards the ends of the run they close in, to stay centred."""
    final = len(frames) - 1
    longest = max(frames_in(frames, _SMOOTHING), len(frames) // max(len(numbers), 50))
    least = max(1, frames_in(frames, _LEAST_SMOOTHING) // 2)
    reach = np.minimum(numbers, final - numbers).clip(least, max(least, longest // 2))
    firsts = np.minimum(numbers - reach, final - 2 * reach).clip(0)
    return firsts, np.minimum(firsts + 2 * reach, final)
