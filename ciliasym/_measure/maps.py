"""The frequency and the wavevector at each cilium, for tissue that is ordered only locally."""

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._measure.frames import Frames
from ciliasym._measure.smoothing import frequencies, window_of
from ciliasym._measure.soundness import require_true_phases, require_true_sites
from ciliasym._measure.unwrapping import signal_of
from ciliasym._model.scales import unit_attribute

_NEIGHBOURS = 8  # whose lags give a cilium's wavevector
_ADJACENT = 1.2  # neighbours within this many times the second nearest's distance are adjacent
_MOST_FRAMES, _FEW_FRAMES = 128, 16  # sampled for the local wavevectors, and for the common one


def frequency_map(run: xr.Dataset, *, last: float | None = None) -> xr.DataArray:
    """The angular frequency of each cilium of a simulated or observed run.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    last : float, optional
        Measure so many beats at the end; by default the same stretch as `measure_wave`.

    Returns
    -------
    xarray.DataArray
        In radians per unit of time, with the run's `x` and `y`. It is NaN at missing sites.

    Raises
    ------
    InputError
        If `run` has a single frame, or its phases were edited beyond use.

    Examples
    --------
    >>> times = np.arange(100) / 10
    >>> run = cs.observed(np.outer(times, (5, 6)), times, [(0, 0), (1, 0)])
    >>> cs.frequency_map(run).values.round(6)
    array([5., 6.])
    """
    frames = Frames(run)
    return _labelled(frames, frames.reader.on_sites(frequencies_of(frames, last)), "frequency")


def local_wavevector(run: xr.Dataset, *, last: float | None = None) -> xr.DataArray:
    """The wavevector at each cilium, from its mean lags against its eight nearest neighbours.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    last : float, optional
        Average over so many beats at the end; by default the same stretch as `measure_wave`.

    Returns
    -------
    xarray.DataArray
        In radians per length, with the run's `x` and `y` and a last dimension `component`. It
        points where the wave travels, and is NaN at missing sites.

    Raises
    ------
    InputError
        If `run` has a single frame, or was edited so that it no longer determines the wave.

    Examples
    --------
    >>> times, positions = np.arange(100) / 10, cs.Lattice.square(1).sites((5, 5))
    >>> run = cs.observed(5 * times[:, None, None] - positions @ (0.4, -1), times, positions)
    >>> cs.local_wavevector(run).values[2, 2].round(3)
    array([ 0.4, -1. ])
    """
    frames = Frames(run)
    k = frames.reader.on_sites(wavevectors_of(frames, last), component=["x", "y"])
    return _labelled(frames, k, "wavevector")


def frequencies_of(frames: Frames, last: float | None) -> Reals:
    """The angular frequency of each cilium, (N,)."""
    require_true_phases(frames)
    return frequencies(frames, window_of(frames, last))


def wavevectors_of(frames: Frames, last: float | None) -> Reals:
    """The local wavevector at each cilium, (N, 2), along x and y."""
    require_true_phases(frames)
    require_true_sites(frames)
    sites, start = frames.sites, window_of(frames, last).start
    if len(sites.positions) == 1:
        return np.zeros((1, 2))
    steps, lags = _neighbour_lags(frames, frames.scattered(_MOST_FRAMES, start))
    lengths = np.linalg.norm(steps, axis=-1)
    # Adjacent cilia come first, since the lag of a farther one may be over half a turn.
    adjacent = np.where(lengths <= _ADJACENT * lengths[:2].max(axis=0), 1, 1e-3)
    starts = np.zeros(2), sites.dominant(frames.several(frames.spread(5, start)))
    fits = [_refined(_refined(k, steps, lags * adjacent), steps, lags) for k in starts]
    long, dominant = (_residuals(k, steps, lags).real.sum(axis=0) for k in fits)
    return sites.on_wall(sites.fold(np.where((dominant > long)[:, None], *fits[::-1])))


def common_wavevector(frames: Frames, start: int) -> Reals:
    """The one k that best gives the lags of all neighbours, from frame `start` on.

    Unlike the strongest Fourier mode, it is not shifted by how distant patches happen to line up.
    """
    steps, lags = _neighbour_lags(frames, frames.scattered(_FEW_FRAMES, start))
    k = frames.sites.dominant(frames.several(frames.spread(3, start)))
    for _ in range(4):
        k = _refined(k, steps.reshape(-1, 1, 2), lags.reshape(-1, 1))[0]
    return k


def _neighbour_lags(frames: Frames, numbers: Integers) -> tuple[Reals, Complexes]:
    """The step to each neighbour and the mean of exp(i·lag), which is short if the lag wanders.

    Their shapes are (neighbours, N, 2) and (neighbours, N).
    """
    sites = frames.sites
    ranks = range(2, min(_NEIGHBOURS + 1, len(sites.positions)) + 1)
    near = KDTree(sites.positions).query(sites.positions, k=ranks)[1].T
    total = np.zeros(near.shape, complex)
    for _, phases in frames.batches(numbers):
        signals = signal_of(phases)
        total += np.einsum("tmn,tn->mn", signals[:, near], signals.conj())
    return sites.shortest(sites.coordinates[near] - sites.coordinates), total / len(numbers)


def _residuals(k: Reals, steps: Reals, lags: Complexes) -> Complexes:
    return lags * np.exp(1j * np.sum(steps * k, axis=-1))


def _refined(k: Reals, steps: Reals, lags: Complexes) -> Reals:
    """Improve `k` by weighted least squares, with each lag within half a turn of its prediction."""
    weighted = steps * abs(lags[..., None]) ** 2
    normal = np.einsum("mni,mnj->nij", weighted, steps)
    misfit = np.einsum("mni,mn->ni", weighted, np.angle(_residuals(k, steps, lags)))
    # The ridge leaves k alone across a row of cilia, where nothing determines it.
    ridge = (1e-10 * np.trace(normal, axis1=1, axis2=2) + 1e-300)[:, None, None] * np.eye(2)
    return k - np.linalg.solve(normal + ridge, misfit[..., None])[..., 0]


def _labelled(frames: Frames, values: xr.DataArray, quantity: str) -> xr.DataArray:
    units = frames.description.units
    labels = {"units": unit_attribute(units, quantity)} if units else {}
    return values.rename(quantity).assign_attrs(labels)
