"""Integrate the motion of an array of cilia."""

import warnings
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._base.memory import require_memory
from ciliasym._base.progress import progress
from ciliasym._simulation.array import CiliaArray
from ciliasym._simulation.stepping.settings import FRAMES_PER_BEAT
from ciliasym._simulation.stepping.stepper import Frames, Stepper


def simulate(
    array: CiliaArray,
    initial: ArrayLike | str = "random",
    beats: float = 100,
    rng: Any = 0,
    *,
    frames_per_beat: float = FRAMES_PER_BEAT,
    tol: float | None = None,
    step: float | None = None,
    method: str | None = None,
    noise: float = 0.0,
    perturbation: float | None = None,
) -> xr.Dataset:
    """The unwrapped "angle" and "phase" of every cilium over `beats` periods of a lone one.

    `initial` is an array of angles, such as `array.wave(k)`, or "random" or "synchronous". Each
    phase is then moved by up to `perturbation`: by default 1e-3 for "synchronous", else nothing.
    `rng` seeds the start and the noise, under which a phase's variance grows as 2·`noise`·t.

    Steps adapt so that none errs by more than `tol` (default 1e-7) radians. A fixed `step`, in
    units of time, uses `method` "rk4" (the default), "euler" or "dop853", and is shortened to fit
    between frames. Ctrl-C returns the frames so far, with the attribute stopped = "interrupted".
    """
    stepper = Stepper(
        array,
        initial,
        beats,
        rng,
        frames_per_beat=frames_per_beat,
        tol=tol,
        step=step,
        method=method,
        noise=noise,
        perturbation=perturbation,
    )
    count, size = stepper.frame_count, array.strength.size
    require_memory(
        f"a run of {count:,} frames of {size:,} cilia",
        count * (2 * size + 1),
        "lower beats or frames_per_beat, or stream it to a file with `ciliasym simulate`",
    )
    run = Frames(np.empty(count), np.empty((count, *array.shape)), np.empty((count, *array.shape)))
    kept = 0
    try:
        with progress("Simulating", stepper.beats) as advance:
            while kept < count:
                before, block = stepper.beats_done, stepper.advance(None if kept else 1)
                for whole, part in zip(run, block, strict=True):
                    whole[kept : kept + len(part)] = part
                kept += len(block.time)
                advance(stepper.beats_done - before)
    except KeyboardInterrupt:
        if not kept:
            raise
        reached = run.time[kept - 1] / stepper.period
        message = f"interrupted after {reached:.6g} of {stepper.beats:g} beats; the run ends there"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    result = stepper.dataset(Frames(*(whole[:kept] for whole in run)))
    return result.assign_attrs(stopped="completed" if kept == count else "interrupted")
