"""Turn measured phases into a run, so that experiment and simulation are treated alike."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._arrays.description import RunDescription
from ciliasym._base import checks
from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._base.labels import by_site
from ciliasym._base.memory import require_memory
from ciliasym._measure.unwrapping import unwrap_in_place
from ciliasym._model.units import Units

_LEAST_FRAMES = 4
_LEAST_SEEN = 0.5  # the share of frames in which a site must be seen
_SAMPLED_SITES = 256  # enough to tell the unit and the sense of the phases
_WRAPPED = 6 * np.pi  # the widest range of wrapped radians with noise


def observed(
    phases: ArrayLike, times: ArrayLike, positions: ArrayLike, *, units: Units | None = None
) -> xr.Dataset:
    """Make a run of measured phases, for `measure_wave`, the maps, the plots and `save`.

    The phases are unwrapped in time, and negated if they fall. A site that is missing from more
    than half of the frames is left out. Shorter gaps are bridged, and the variable `seen` then
    marks the values that were measured.

    Parameters
    ----------
    phases : array_like, (T, ...)
        The phase of each site in each frame, in radians, wrapped or not. NaN, or the mask of a
        masked array, marks what is missing. A beat must span more than two frames.
    times : array_like, (T,)
        The time of each frame, increasing.
    positions : array_like, (..., 2)
        The x and y of each site: pixels of a grid, or cilia anywhere.
    units : Units, optional
        The units of `positions` and `times`. With them, tables and plots are in µm and Hz.

    Returns
    -------
    xarray.Dataset
        A run, whose `phase` has the dimensions (time, i, j) for a grid and else (time, cilium).

    Raises
    ------
    InputError
        If the shapes disagree, or the phases are not radians that advance by a beat or more.

    Examples
    --------
    >>> times, positions = np.arange(200) / 400, cs.Lattice.square(2).sites((8, 8))
    >>> phases = 2 * np.pi * 25 * times[:, None, None] - positions @ (0.3, 0.1)
    >>> run = cs.observed(phases % (2 * np.pi), times, positions, units=cs.Units("um", "s"))
    >>> wave = cs.measure_wave(run)
    >>> wave.k.round(3), round(wave.frequency / (2 * np.pi), 3)
    (array([0.3, 0.1]), 25.0)
    """
    if units is not None:
        checks.instance("units", units, Units)
    times, roots = _checked_times(times), checks.vectors("positions", positions)
    phases = by_site(_time_first(phases), roots, positions, own_axes=True)
    values = _own_copy(phases, (len(times), *roots.shape[:-1]))
    seen = ~np.isnan(values)
    kept = _sites_seen_enough(seen)
    values[:, ~kept], seen[:, ~kept] = np.nan, False
    _require_distinct(roots.reshape(-1, 2)[kept])
    sample = np.flatnonzero(kept)[:: 1 + kept.sum() // _SAMPLED_SITES]
    _require_radians(values[:, sample])
    unwrap_in_place(values, times)
    advance = np.median((values[-1] - values[0])[sample])
    if abs(advance) < 2 * np.pi:
        raise InputError(
            f"the phases advance by only {abs(advance) / (2 * np.pi):.2g} beats; give a beat or "
            "more, in radians, and turn a brightness into a phase first"
        )
    values *= np.sign(advance)
    shape = roots.shape[:-1] if roots.ndim == 3 else (len(kept),)
    frames = {"phase": values} | ({} if (seen == kept).all() else {"seen": seen})
    frames = {name: each.reshape(len(times), *shape) for name, each in frames.items()}
    description = RunDescription(shape=shape, observed_units=units)
    return description.dataset(times.copy(), roots.reshape(*shape, 2), frames)


def _checked_times(times: ArrayLike) -> Reals:
    values = checks.reals("times", times)
    if values.ndim != 1 or len(values) < _LEAST_FRAMES:
        raise InputError(
            f"times has shape {values.shape}; give one time for each of {_LEAST_FRAMES} or more "
            "frames, such as np.arange(frames) / frame_rate"
        )
    if (wrong := np.diff(values) <= 0).any():
        frame = wrong.argmax() + 1
        raise InputError(
            f"times[{frame}] = {values[frame]:g} is not after the time before it; give the frames "
            "in order, each once"
        )
    return values


def _time_first(phases: Any) -> Any:
    is_timed = isinstance(phases, xr.DataArray) and "time" in phases.dims
    return phases.transpose("time", ...) if is_timed else phases


def _own_copy(phases: Any, shape: tuple[int, ...]) -> Reals:
    """The phases as (frames, sites), converted a few frames at a time."""
    if not hasattr(phases, "shape"):
        phases = checks.reals_with_gaps("phases", phases)
    if tuple(phases.shape) != shape:
        raise InputError(
            f"phases has shape {tuple(phases.shape)}, but times and positions call for {shape}; "
            "put time first, and give positions the shape of one frame, with x and y last"
        )
    size = int(np.prod(shape[1:]))
    require_memory(
        "the observed run", 1.25 * shape[0] * size, "bin the pixels, or give fewer frames"
    )
    values = np.empty((shape[0], size))
    for part in blocks(len(values), size):
        values[part] = checks.reals_with_gaps("phases", phases[part]).reshape(values[part].shape)
    return values


def _sites_seen_enough(seen: Booleans) -> Booleans:
    share = np.count_nonzero(seen, axis=0) / len(seen)
    kept = share >= _LEAST_SEEN
    if not kept.any():
        raise InputError(
            "no site has a phase in half of the frames; give a stretch with fewer gaps"
        )
    if partly := np.count_nonzero(share[~kept]):
        checks.warn(f"{partly:,} sites are left out, as they lack more than half of the frames")
    return kept


def _require_distinct(roots: Reals) -> None:
    places, counts = np.unique(roots @ (1, 1j), return_counts=True)
    if counts.max() > 1:
        twice = places[counts.argmax()]
        raise InputError(
            f"positions holds ({twice.real:.6g}, {twice.imag:.6g}) {counts.max()} times; give each "
            "site a place of its own"
        )


def _require_radians(phases: Reals) -> None:
    steps = np.diff(phases, axis=0)
    steps = steps[~np.isnan(steps)]
    if not steps.size:
        raise InputError("no site has a phase in two frames in a row; drop the empty frames")
    low, high = np.nanmin(phases), np.nanmax(phases)
    backward = np.max(-steps * np.sign(np.median(steps)))
    if high - low > _WRAPPED and (np.median(abs(steps)) > np.pi or backward > _WRAPPED):
        raise InputError(
            f"the phases run from {low:.4g} to {high:.4g} in steps of up to {abs(steps).max():.3g}"
            "; give radians, as np.radians does, and more than two frames a beat"
        )
