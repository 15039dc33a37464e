"""Pictures of a run: its phases at one moment, along one line, and how its wave formed."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._measure.frames import Frames
from ciliasym._measure.scales import scales_in
from ciliasym._measure.sites import RingSites, RunSites
from ciliasym._measure.wave import LOCKED_ORDER, Wave, measure_wave
from ciliasym._plots import canvas
from ciliasym._plots.phase_map import PhaseMap, moment_text

QUANTITIES = ("order", "k", "frequency", "defects")
_MOMENTS = 480  # columns of a kymograph
MOST_SHOWN_BEATS = _MOMENTS // 8  # with fewer than eight columns a beat, stripes alias


def plot_phases(run: xr.Dataset, *, beat: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw the phase of every cilium, where it stands, in one frame.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    beat : float, optional
        The time of the frame, in beats; the nearest is taken. By default it is the last.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `beat` is outside the run.

    Examples
    --------
    >>> run = cs.simulate(cs.PeriodicArray(cs.preset("fig2e"), (4, 4)), beats=2)
    >>> cs.plot_phases(run, beat=1).get_title()
    'beat 1'
    """
    frames, number = Frames(run), -1
    if beat is not None:
        beats, wanted = frames.times / frames.beat, checks.real("beat", beat)
        if not beats[0] - 1e-6 <= wanted <= beats[-1] + 1e-6:
            raise InputError(
                f"beat = {wanted:g} is outside the run; give {beats[0]:.6g} to {beats[-1]:.6g}"
            )
        number = int(abs(beats - wanted).argmin())
    ax = canvas.axes(ax)
    PhaseMap(ax, frames).show(frames.one(number))
    canvas.set_title(ax, moment_text(frames, frames.times[number]))
    return ax


def plot_kymograph(
    run: xr.Dataset,
    *,
    last: float | None = 8,
    along: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw phase against time and distance, along a line through the array or round a ring.

    Over more than 60 beats, where single beats would blur, it shows each phase less the mean.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    last : float or None
        Show so many beats at the end, or with None the whole run.
    along : array_like, (2,), optional
        The direction (x, y) of a line through the middle. By default the plot follows a ring
        anticlockwise, and otherwise the longest row.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the run has a single frame, or `along` is zero.

    Examples
    --------
    >>> run = cs.simulate(cs.PeriodicArray(cs.preset("fig2e"), (4, 4)), beats=2)
    >>> cs.plot_kymograph(run, along=(0, 1)).get_ylabel()
    'distance along y / ℓ'
    """
    frames = Frames(run)
    start, end = frames.last_beats(last)
    cilia, distances, line = _path(frames.sites, along)
    relative = (end - start) / frames.beat > MOST_SHOWN_BEATS
    moments = np.linspace(start, end, _MOMENTS + 1)
    times = (moments[1:] + moments[:-1]) / 2
    rows = [phases[cilia] - (phases.mean() if relative else 0) for phases in frames.at(times)]

    # Every second band is masked, and stands for the gap between two cilia.
    bands = np.ma.array(np.zeros((2 * len(cilia) - 1, _MOMENTS)), mask=True)
    bands[::2] = np.mod(rows, 2 * np.pi).T

    ax, scales = canvas.axes(ax, (6.4, 4.0)), frames.scales
    mesh = ax.pcolormesh(
        scales.time(moments),
        scales.length(_band_edges(distances / frames.spacing) * frames.spacing),
        bands,
        rasterized=True,
        **canvas.phase_style(),
    )
    ax.set(xlabel=scales.time.label(), ylabel=scales.length.label(f"distance along {line}"))
    bar = canvas.phase_bar(ax, mesh)
    if relative:
        bar.set_label("phase less the mean (rad)")
    return ax


def plot_history(
    wave: Wave | xr.Dataset, *, quantity: str = "order", ax: Axes | None = None
) -> Axes:
    """Draw how one property of the wave changed in the course of a run.

    Parameters
    ----------
    wave : Wave or xarray.Dataset
        What `measure_wave` gave, or a run to be measured.
    quantity : {"order", "k", "frequency", "defects"}
        The property.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `quantity` is unknown, or the run cannot be measured.

    Examples
    --------
    >>> run = cs.simulate(cs.PeriodicArray(cs.preset("fig2e"), (4, 4)), beats=5)
    >>> cs.plot_history(run, quantity="defects").get_xlabel()
    'time (beats)'
    """
    checks.choice("quantity", quantity, QUANTITIES)
    wave = wave if isinstance(wave, Wave) else measure_wave(wave)
    history, scales = wave.history, scales_in(wave.history.attrs)
    times, values = scales.time(history["time"].values), history[quantity].values
    ax = canvas.axes(ax, (6.4, 3.2))
    if quantity == "order":
        ax.plot(times, values)
        ax.axhline(LOCKED_ORDER, color="0.5", ls=":", lw=1, label="least order of a locked wave")
        ax.set(ylabel="order", ylim=(0, 1.03))
        ax.legend(frameon=False)
    elif quantity == "k":
        names = [r"$k_x$", r"$k_y$"] if wave.winding is None else ["along the ring"]
        for name, component in zip(names, scales.wavevector(values.T), strict=False):
            ax.plot(times, component, ".", markersize=4, label=name)
        ax.set_ylabel(scales.wavevector.label("strongest mode, k"))
        ax.legend(ncols=2)
    elif quantity == "frequency":
        # Each value stands at the middle of its stretch, so none is drawn at the very ends.
        middles, first = np.unique(history["middle"].values, return_index=True)
        shown = scales.frequency(values[first])
        ax.plot(scales.time(middles), shown, marker="." if len(first) == 1 else "")
        ax.set(ylabel=scales.frequency.label(), ylim=canvas.padded_range(shown))
        ax.ticklabel_format(axis="y", useOffset=False)
    else:
        ax.plot(times, values, drawstyle="steps-mid")
        ax.set(ylabel="defects", ylim=np.multiply((-0.05, 1.05), max(1, values.max())))
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.set_xlabel(scales.time.label())
    if len(times) > 1:
        ax.set_xlim(times[0], times[-1])
    return ax


def _path(sites: RunSites, along: ArrayLike | None) -> tuple[Integers, Reals, str]:
    """The cilia that a kymograph shows, their distances from the first, and the path's name."""
    if isinstance(sites, RingSites) and along is None:
        bearings = (sites.bearings - sites.bearings[0]) % (2 * np.pi)
        return np.argsort(bearings), np.sort(bearings) * sites.radius, "the ring"
    cilia, distances, (x, y) = _line(sites, along)
    degrees = round(np.degrees(np.arctan2(y, x)))
    return cilia, distances, {0: "x", 90: "y"}.get(degrees, f"the line at {degrees}°")


def _line(sites: RunSites, along: ArrayLike | None) -> tuple[Integers, Reals, Reals]:
    """The cilia near a line through the most central one, their places on it, and its direction."""
    centred = sites.positions - sites.positions.mean(axis=0)
    relative = centred - centred[np.linalg.norm(centred, axis=1).argmin()]
    if along is not None:
        directions = checks.vector("along", along)[None]
        if not directions.any():
            raise InputError("along = (0, 0) has no direction; give one such as (1, 0)")
    else:
        directions = np.linalg.eigh(centred.T @ centred)[1].T[::-1]
        directions = directions if sites.basis is None else sites.basis
        directions = directions * np.where(directions @ (1, 0.999) < 0, -1, 1)[:, None]
    lines = []
    for x, y in directions / np.linalg.norm(directions, axis=1, keepdims=True):
        cilia = np.flatnonzero(abs(relative @ (-y, x)) <= 0.45 * sites.spacing)
        distances, first = np.unique(relative[cilia] @ (x, y), return_index=True)
        lines.append((cilia[first], distances - distances[0], np.array([x, y])))
    return max(lines, key=lambda line: len(line[0]))


def _band_edges(places: Reals) -> Reals:
    """The two edges of each cilium's band. Neighbours touch, but no band covers a hole."""
    reach = max(1.0, np.median(np.diff(places)) if len(places) > 1 else 0) / 2
    middles = (places[1:] + places[:-1]) / 2
    lower = np.maximum(places - reach, np.append(-np.inf, middles))
    return np.column_stack([lower, np.minimum(places + reach, np.append(middles, np.inf))]).ravel()
