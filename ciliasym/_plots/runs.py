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
from ciliasym._measure.sites import Sites
from ciliasym._measure.wave import LOCKED_ORDER, Wave, measure_wave
from ciliasym._plots import canvas
from ciliasym._plots.phase_map import PhaseMap

QUANTITIES = ("order", "k", "frequency", "defects")
_MOMENTS = 480  # columns of a kymograph
MOST_SHOWN_BEATS = _MOMENTS // 8  # with fewer than eight columns a beat, stripes alias


def plot_phases(run: xr.Dataset, *, beat: float | None = None, ax: Axes | None = None) -> Axes:
    """The phase of every cilium, in the frame nearest to `beat`; by default in the last."""
    frames = Frames(run)
    beats = frames.times / frames.beat
    wanted = beats[-1] if beat is None else checks.real("beat", beat)
    if not beats[0] - 1e-6 <= wanted <= beats[-1] + 1e-6:
        raise InputError(
            f"beat = {wanted:g} is outside the run; give {beats[0]:.6g} to {beats[-1]:.6g}"
        )
    number = int(abs(beats - wanted).argmin())
    ax = canvas.axes(ax)
    PhaseMap(ax, frames).show(frames.one(number))
    canvas.set_title(ax, f"beat {beats[number]:.6g}")
    return ax


def plot_kymograph(
    run: xr.Dataset,
    *,
    last: float | None = 8,
    along: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Phase against time and distance, for the cilia on a line through the middle of the array.

    It covers the `last` so many beats, or with None the whole run. `along` is the line's
    direction (x, y), by default that of the longest row. Over more than 60 beats, where single
    beats would blur, it shows each phase less the mean of all.
    """
    frames = Frames(run)
    start, end = frames.last_beats(last)
    cilia, distances, (x, y) = _line(frames.sites, along)
    relative = (end - start) / frames.beat > MOST_SHOWN_BEATS
    moments = np.linspace(start, end, _MOMENTS + 1)
    times = (moments[1:] + moments[:-1]) / 2
    rows = [phases[cilia] - (phases.mean() if relative else 0) for phases in frames.at(times)]

    bands = np.ma.masked_all((2 * len(cilia) - 1, _MOMENTS))  # a gap follows each cilium
    bands[::2] = np.mod(rows, 2 * np.pi).T

    ax = canvas.axes(ax, (6.4, 4.0))
    mesh = ax.pcolormesh(
        moments / frames.beat,
        _band_edges(distances / frames.spacing),
        bands,
        cmap=canvas.PHASE_COLOURS,
        vmin=0,
        vmax=2 * np.pi,
        rasterized=True,
    )
    degrees = round(np.degrees(np.arctan2(y, x)))
    line = {0: "x", 90: "y"}.get(degrees, f"the line at {degrees}°")
    ax.set(xlabel=canvas.TIME_LABEL, ylabel=f"distance along {line} / ℓ")
    bar = canvas.phase_bar(ax, mesh)
    if relative:
        bar.set_label("phase less the mean (rad)")
    return ax


def plot_history(
    wave: Wave | xr.Dataset, *, quantity: str = "order", ax: Axes | None = None
) -> Axes:
    """The "order", "k", "frequency" or "defects" of a run or its measured wave, against time."""
    checks.choice("quantity", quantity, QUANTITIES)
    history = (wave if isinstance(wave, Wave) else measure_wave(wave)).history
    beats, values = history["time"].values / history.attrs["beat"], history[quantity].values
    ax = canvas.axes(ax, (6.4, 3.2))
    if quantity == "order":
        ax.plot(beats, values)
        ax.axhline(LOCKED_ORDER, color="0.6", linestyle=":", linewidth=1)
        ax.set(ylabel="order", ylim=(0, 1.03))
    elif quantity == "k":
        labels = [canvas.KX_LABEL, canvas.KY_LABEL]
        ax.plot(beats, values * history.attrs["spacing"], ".", markersize=4, label=labels)
        ax.set_ylabel("strongest mode, k ℓ")
        ax.legend(ncols=2)
    elif quantity == "frequency":
        ax.plot(beats, values / history.attrs["omega0"])
        ax.set_ylabel(canvas.FREQUENCY_LABEL)
        ax.ticklabel_format(axis="y", useOffset=False)
    else:
        ax.plot(beats, values, drawstyle="steps-mid")
        ax.set(ylabel="defects", ylim=np.multiply((-0.05, 1.05), max(1, values.max())))
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.set_xlabel(canvas.TIME_LABEL)
    ax.margins(x=0)
    return ax


def _line(sites: Sites, along: ArrayLike | None) -> tuple[Integers, Reals, Reals]:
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
