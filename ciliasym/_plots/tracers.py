"""The paths of fluid particles, from the side and from above."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ciliasym._arrays.description import RunDescription
from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.scales import Scale, scales_of
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym._plots import canvas

_VIEWS = {"xz": "from the side", "yz": "from the side", "xy": "from above"}
_HIGHEST_SHOWN = 3  # times the highest path: a higher ceiling would dwarf the paths
_LONGEST = 6  # ratio of a picture's sides, beyond which its axes get different scales


def plot_tracers(paths: xr.Dataset, *, plane: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the paths of fluid particles, from the side and from above.

    Each path has its own colour and ends in a dot. It is dotted from where it touched a cilium.
    Grey marks show nearby roots. A model that names its units is shown in µm.

    Parameters
    ----------
    paths : xarray.Dataset
        What `tracers` returned, or some of its times and particles.
    plane : {"xz", "yz", "xy"}, optional
        Draw this view alone. By default a new figure gets both "xz" and "xy", and `ax` gets "xz".
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Of two views, that from the side.

    Raises
    ------
    InputError
        If `paths` did not come from `tracers`.

    Examples
    --------
    >>> array = cs.FiniteArray(cs.Cilium(radius=0.2, height=1, size=0.05), [(0, 0)])
    >>> paths = cs.tracers(cs.simulate(array, [0], beats=1, frames_per_beat=32), [(0, 0.1, 1.5)])
    >>> [ax.get_title() for ax in cs.plot_tracers(paths).figure.axes]
    ['from the side', 'from above']
    """
    is_paths = checks.instance("paths", paths, xr.Dataset).attrs.get("kind") == "tracers"
    needed = {*"xyz", "time", "touch_time", "root_x", "root_y"}
    if not (is_paths and needed <= set(paths.variables) and paths["x"].size):
        raise InputError("these are not paths of particles; give what tracers(run, starts) returns")
    paths = paths.expand_dims([dim for dim in ("time", "particle") if dim not in paths.dims])
    view = "xz" if plane is None else checks.choice("plane", plane, _VIEWS)
    if plane is None and ax is None:
        ax = canvas.axes(None, (7, 6.4))
        rows = ax.figure.add_gridspec(2, 1)
        ax.set_subplotspec(rows[0])
        _draw(ax.figure.add_subplot(rows[1]), paths, "xy")
    ax = canvas.axes(ax, (7, 4.6))
    _draw(ax, paths, view)
    return ax


def _draw(ax: Axes, paths: xr.Dataset, view: str) -> None:
    description = RunDescription.from_attributes(paths.attrs | {"kind": "run"})
    cilium, times = description.cilia[0], paths["time"].values
    length = _length(description, cilium)
    across, up = (length(paths[name].transpose("particle", "time").values) for name in view)
    touch_times = paths["touch_time"].broadcast_like(paths["x"]).isel(time=0).values
    for number, (x, y, touch) in enumerate(zip(across, up, touch_times, strict=True)):
        clear, colour = int(np.sum(times < touch)), f"C{number % 10}"
        ax.plot(x[:clear], y[:clear], color=colour, linewidth=0.8)
        if clear < len(times):
            ax.plot(x[max(clear - 1, 0) :], y[max(clear - 1, 0) :], ":", color=colour, lw=0.8)
        ax.plot(x[-1], y[-1], "o", color=colour, markersize=3.5)
    roots = length(_near_roots(paths, cilium)[["xyz".index(name) for name in view]])
    ax.plot(*roots, "+" if view == "xy" else "^", color="0.6", markersize=5, zorder=1)
    if view != "xy":
        _draw_boundaries(ax, cilium, length, float(paths["z"].max()))
    ax.set(xlabel=length.label(view[0]), ylabel=length.label(view[1]))
    if max(ax.dataLim.size) < _LONGEST * min(ax.dataLim.size):
        ax.set_aspect("equal")
    canvas.set_title(ax, _VIEWS[view])


def _near_roots(paths: xr.Dataset, cilium: AnyCilium) -> Reals:
    """Rows of x, y and z. All the roots of a large array would dwarf the paths."""
    stroke, roots = stroke_of(cilium), np.array([paths["root_x"], paths["root_y"]])
    places = np.array([paths[name].values.ravel() for name in "xy"])
    low, high = places.min(axis=1, keepdims=True), places.max(axis=1, keepdims=True)
    near = np.abs(roots - roots.clip(low, high)).max(axis=0) < abs(stroke.height) + stroke.reach
    return np.pad(roots[:, near], ((0, 1), (0, 0)))


def _draw_boundaries(ax: Axes, cilium: AnyCilium, length: Scale, highest: float) -> None:
    stroke = stroke_of(cilium)
    if (green := stroke.geometry.green).bounded:
        ax.axhline(0, color="k", linewidth=1.5, zorder=0)
    if green.depth < _HIGHEST_SHOWN * max(highest, stroke.height):
        canvas.draw_ceiling(ax, length(green.depth), is_free=green.conductance is None)


def _length(description: RunDescription, cilium: AnyCilium) -> Scale:
    """Without units or a lattice, lengths are shown as the model gives them."""
    if cilium.units or description.carpet:
        return scales_of(description.carpet or cilium).length
    return Scale(1.0, "", "{name}")
