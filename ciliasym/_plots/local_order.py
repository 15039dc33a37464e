"""Pictures of order that is only local: frequencies, wavevectors and coherence."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from ciliasym._base.arrays import Integers
from ciliasym._measure.coherence import Coherence, coherence
from ciliasym._measure.frames import Frames
from ciliasym._measure.maps import frequencies_of, wavevectors_of
from ciliasym._measure.scales import scales_in
from ciliasym._measure.sites import RunSites
from ciliasym._plots import canvas
from ciliasym._plots.phase_map import SiteMap

_ARROWS = 20  # along the longer side
_OUTLIERS = 0.01  # the share of sites at each end that may lie beyond the colour scale


def plot_frequency_map(
    run: xr.Dataset, *, last: float | None = None, ax: Axes | None = None
) -> Axes:
    """Colour each cilium by its frequency, as `frequency_map` measures it.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    last : float, optional
        Measure so many beats at the end; by default the same stretch as `measure_wave`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `frequency_map` refuses the run.

    Examples
    --------
    >>> times = np.arange(100) / 10
    >>> run = cs.observed(np.outer(times, (5, 6)), times, [(0, 0), (1, 0)])
    >>> ax = cs.plot_frequency_map(run)
    """
    frames = Frames(run)
    values = frames.scales.frequency(frequencies_of(frames, last))
    usual = np.quantile(values, (_OUTLIERS, 1 - _OUTLIERS), method="nearest")
    ax = canvas.axes(ax)
    sites = SiteMap(ax, frames, cmap="viridis", norm=Normalize(*canvas.padded_range(usual)))
    sites.show(values)
    bar = canvas.colour_bar(ax, sites.artist, frames.scales.frequency.label())
    bar.ax.ticklabel_format(axis="y", useOffset=False)
    return ax


def plot_local_wavevector(
    run: xr.Dataset, *, last: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw `local_wavevector`: its size as a colour, and where the wave travels as arrows.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    last : float, optional
        Average over so many beats at the end; by default the same stretch as `measure_wave`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `local_wavevector` refuses the run.

    Examples
    --------
    >>> times, positions = np.arange(100) / 10, cs.Lattice.square(1).sites((5, 5))
    >>> run = cs.observed(5 * times[:, None, None] - positions @ (0.4, -1), times, positions)
    >>> ax = cs.plot_local_wavevector(run)
    """
    frames = Frames(run)
    scales, k = frames.scales, wavevectors_of(frames, last)
    sizes = np.linalg.norm(k, axis=1)
    least = 1e-3 / frames.spacing  # below it the cilia are in step, and k has no direction
    top = scales.wavevector(1.25 * max(np.quantile(sizes, 1 - 5 * _OUTLIERS), least))
    ax = canvas.axes(ax)
    sites = SiteMap(ax, frames, cmap="summer_r", norm=Normalize(0, top))
    sites.show(scales.wavevector(sizes))
    canvas.colour_bar(ax, sites.artist, scales.wavevector.label("|k|"))
    gap = max(frames.spacing, np.ptp(frames.sites.positions, axis=0).max() / _ARROWS)
    shown = _thinned(frames.sites, gap)
    shown = shown[sizes[shown] > least]
    arrows = k[shown] / sizes[shown, None] * scales.length(0.75 * gap)
    x, y = scales.length(frames.sites.positions[shown].T)
    ax.quiver(x, y, *arrows.T, pivot="middle", angles="xy", scale_units="xy", scale=1, width=0.005)
    return ax


def plot_coherence(
    run: xr.Dataset | Coherence, *, last: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw coherence and correlation against distance, and mark the coherence length.

    Parameters
    ----------
    run : xarray.Dataset or Coherence
        A run to be measured, or what `coherence` gave.
    last : float, optional
        For a run, measure so many beats at the end.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `coherence` refuses the run.

    Examples
    --------
    >>> times, positions = np.arange(100) / 10, cs.Lattice.square(1).sites((5, 5))
    >>> run = cs.observed(5 * times[:, None, None] - positions @ (0.4, -1), times, positions)
    >>> ax = cs.plot_coherence(run)
    """
    found = run if isinstance(run, Coherence) else coherence(run, last=last)
    scale, ax = scales_in(found.curve.attrs).length, canvas.axes(ax, (5.6, 3.8))
    distances = scale(found.curve["distance"].values)
    ax.plot(distances, found.curve["coherence"].values, ".-", label="coherence")
    ax.plot(distances, found.curve["correlation"].values, "--", label="correlation")
    if found.length:
        label = f"coherence length, {scale.text(found.length, '.3g')}"
        ax.axvline(scale(found.length), color="0.5", linestyle=":", label=label)
    ax.set(xlabel=scale.label("distance"), ylabel="mean over pairs of cilia", xlim=(0, None))
    ax.set_ylim(min(-0.03, ax.get_ylim()[0]), 1.03)
    ax.legend(frameon=False)
    return ax


def _thinned(sites: RunSites, gap: float) -> Integers:
    """The cilia that get an arrow: the most central in each square of side `gap`, or all if few."""
    if gap <= 1.5 * sites.spacing:
        return np.arange(len(sites.positions))
    squares, within = np.divmod((sites.positions - sites.positions.min(axis=0)) / gap, 1)
    ranking = np.argsort(np.linalg.norm(within - 0.5, axis=1), kind="stable")
    return ranking[np.unique(squares[ranking] @ (1, 1j), return_index=True)[1]]
