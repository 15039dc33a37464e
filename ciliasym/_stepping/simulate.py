"""Integrate the motion of an array of cilia."""

import warnings

import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._arrays.array import CiliaArray
from ciliasym._base.arrays import Seed
from ciliasym._base.errors import ContactError
from ciliasym._base.memory import require_memory
from ciliasym._base.progress import progress
from ciliasym._stepping.settings import FRAMES_PER_BEAT
from ciliasym._stepping.stepper import FrameBlock, Stepper


def simulate(
    array: CiliaArray,
    initial: ArrayLike | xr.Dataset | str = "random",
    beats: float = 100,
    rng: Seed = 0,
    *,
    frames_per_beat: float = FRAMES_PER_BEAT,
    tol: float | None = None,
    step: float | None = None,
    method: str | None = None,
    noise: float = 0.0,
    perturbation: float | None = None,
) -> xr.Dataset:
    """Follow every cilium of an array through time.

    Parameters
    ----------
    array : PeriodicArray or FiniteArray
        The cilia, and the equation that they obey.
    initial : array_like, xarray.Dataset or {"random", "synchronous"}
        The angles at the start, in radians, such as `array.wave(k)`; beads on springs then start on
        their lone orbits. Or a frame to carry on from, such as `run.isel(time=-1)`.
    beats : float
        The length of the run, in periods of a lone cilium: of the first, if they are unlike.
    rng : int, Generator or None
        Seeds the start and the noise. With noise, `frames_per_beat` and `step` also decide which
        kicks a seed gives.
    frames_per_beat : float
        How often the angles are stored. It may be below 1.
    tol : float, optional
        The largest error of a step, in radians. By default 1e-7, or 1e-4 for collective filaments.
    step : float, optional
        A fixed step in place of `tol`, in units of time. It is shortened to fit between frames.
    method : {"adams", "dop853", "radau", "rk4", "euler"}, optional
        By default "adams"; with noise "dop853"; with a fixed step "rk4"; and the implicit "radau"
        where springs are too stiff for those.
    noise : float
        The diffusion constant D of each phase, whose variance grows as 2Dt. In rad² per unit of
        time.
    perturbation : float, optional
        Each starting phase is moved at random by up to this, in radians. By default 1e-3 for
        "synchronous", and otherwise nothing.

    Returns
    -------
    xarray.Dataset
        The run: the unwrapped `angle` and `phase` over `time`, with the roots `x` and `y`. Ctrl-C
        returns the frames so far, with a warning and the attribute `stopped` = "interrupted".
        Beads on springs also have their places `bead_x`, `bead_y` and `bead_z`, and their `stretch`
        and `offset`: how far they are outside their circles, and out of the circles' planes.

    Raises
    ------
    InputError
        If a setting is out of range, or the frames would not fit in memory.
    ConvergenceError
        If no step keeps to `tol`.
    ContactError
        If a bead meets another or a boundary. Its `run` holds the frames so far.

    Warns
    -----
    ValidityWarning
        Once, if filaments cross.

    Examples
    --------
    >>> array = cs.PeriodicArray(cs.preset("fig2e"), (3, 2))
    >>> run = cs.simulate(array, "random", beats=2, rng=1)
    >>> dict(run["phase"].sizes)
    {'time': 17, 'i': 3, 'j': 2}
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
        count * (stepper.numbers_each * size + 1),
        "lower beats or frames_per_beat, or stream it to a file with `ciliasym simulate`",
    )
    run = stepper.blank_frames(count)
    kept = 0
    try:
        with progress("Simulating", stepper.beats) as advance:
            while kept < count:
                before, block = stepper.beats_done, stepper.advance(None if kept else 1)
                for whole, part in zip(run, block, strict=True):
                    whole[kept : kept + len(part)] = part
                kept += len(block.time)
                advance(stepper.beats_done - before)
    except ContactError as error:
        error.run = stepper.dataset(FrameBlock(*(whole[:kept] for whole in run)), completed=False)
        raise
    except KeyboardInterrupt:
        if not kept:
            raise
        reached = run.time[kept - 1] / stepper.period
        message = f"interrupted after {reached:.6g} of {stepper.beats:g} beats; the run ends there"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return stepper.dataset(FrameBlock(*(whole[:kept] for whole in run)), completed=kept == count)
