"""Streamlines in a slice through the fluid."""

from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from ciliasym._arrays.finite import FiniteArray
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._flow.flow import flow, flowing_state, mean_flow
from ciliasym._model.scales import Scale, Scales, scales_of
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.geometry import rotation
from ciliasym._model.stroke.kind import is_elastic, stroke_of
from ciliasym._plots import canvas

_AXES = {"xz": (0, 2, 1), "yz": (1, 2, 0), "xy": (0, 1, 2)}  # horizontal, vertical and normal
_MOST_DRAWN = 400  # with more cilia near the plane, none is drawn
_HIGHEST_SHOWN = 5  # times the top of the beat: a higher ceiling would dwarf the cilia
_FINEST = 1000  # the largest resolution
_BEAT = np.append(uniform_angles(60), 0)  # the angles of one closed beat


def plot_flow(
    array: PeriodicArray | FiniteArray,
    angles: ArrayLike | xr.Dataset,
    *,
    plane: str = "xz",
    at: float | None = None,
    mean: bool = False,
    resolution: int = 48,
    ax: Axes | None = None,
    beats: int = 1,
) -> Axes:
    """Draw streamlines of the flow within a plane, over its full speed in colour.

    The cilia near the plane are drawn too, with the paths of their beads or tips. A model that
    names its units is shown in µm and µm/s. A side view ends at a ceiling, unless that is over
    five times as high as the cilia.

    Parameters
    ----------
    array : PeriodicArray or FiniteArray
        The cilia, of any kind.
    angles : array_like or xarray.Dataset
        The angle φ of each cilium, in radians, in the shape of the array; or one frame of a run.
    plane : {"xz", "yz", "xy"}
        The axes of the picture.
    at : float, optional
        The plane's third coordinate. Length. By default half a spacing beside the middle cilium,
        or for "xy" just above the cilia.
    mean : bool
        Whether to average the flow over the beat that starts at `angles`.
    resolution : int
        The number of points along each side.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    beats : int
        With `mean`, average over so many beats, as `mean_flow` does.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        As `flow` does.

    Examples
    --------
    >>> array = cs.PeriodicArray(cs.preset("fig2a"), (3, 1))
    >>> cs.plot_flow(array, [[0], [2], [4]], resolution=8).get_xlabel()
    'x / ℓ'
    """
    across, up, through = _AXES[checks.choice("plane", plane, _AXES)]
    count = checks.integer("resolution", resolution, least=4)
    limits.require_at_most("resolution", count, _FINEST, "give less")
    state, roots = flowing_state(array, angles), array.positions.reshape(-1, 2)
    strokes = [stroke_of(cilium) for cilium in array.cilia]
    spacing, low, high, above = _view(array, strokes)
    if at is None:
        beside = np.sort(roots[:, through % 2])[len(roots) // 2] + spacing / 2
        at = above if through == 2 else beside
    points = np.full((count, count, 3), checks.real("at", at))
    x, y = (np.linspace(low[axis], high[axis], count) for axis in (across, up))
    points[..., across], points[..., up] = np.meshgrid(x, y)
    if mean:
        velocity = mean_flow(array, state, points, samples=24, beats=beats)
    else:
        velocity = flow(array, state, points)

    ax, scales = canvas.axes(ax, (7, 4.6)), _scales(array, spacing)
    length, velocity = scales.length, scales.speed(velocity)
    x, y, speed = length(x), length(y), np.linalg.norm(velocity, axis=-1)
    colours = Normalize(0, np.percentile(speed, 99))  # a point beside a bead must not set the scale
    mesh = ax.pcolormesh(x, y, speed, shading="gouraud", cmap="Blues", norm=colours)
    in_plane = velocity[..., across], velocity[..., up]
    ax.streamplot(x, y, *in_plane, color="0.2", linewidth=0.6, arrowsize=0.7)
    near = np.flatnonzero((through == 2) | (np.abs(roots[:, through % 2] - at) <= 0.75 * spacing))
    places = array.points(state).reshape(len(roots), -1, 3)
    for index in near.tolist() if len(near) <= _MOST_DRAWN else ():
        strays = state.displacement is not None and is_elastic(array.cilia[array.kinds.flat[index]])
        pose = places[index] if strays else state.angles.flat[index]
        _draw_cilium(ax, array, index, None if mean else pose, [across, up], length)
    ax.set(xlabel=length.label(plane[0]), ylabel=length.label(plane[1]), aspect="equal")
    ax.set(xlim=x[[0, -1]], ylim=y[[0, -1]])
    if up == 2 and high[2] == (green := strokes[0].geometry.green).depth:
        canvas.draw_ceiling(ax, y[-1], is_free=green.conductance is None)
    canvas.colour_bar(ax, mesh, scales.speed.label())
    what = "mean flow" if mean else "flow"
    canvas.set_title(ax, f"{what} at {'xyz'[through]} = {length.text(at, '.3g')}")
    return ax


def _view(
    array: PeriodicArray | FiniteArray, strokes: list[StrokeFunctions]
) -> tuple[float, Reals, Reals, float]:
    """The spacing, or failing that a cilium's size; two corners to show; a level over the cilia."""
    heights = np.concatenate([stroke.spheres(_BEAT)[..., 2].ravel() for stroke in strokes])
    reach, geometry = max(stroke.geometry.reach for stroke in strokes), strokes[0].geometry
    spacing = array.lattice.spacing if array.lattice else max(geometry.height, reach)
    roots, margin = array.positions.reshape(-1, 2), spacing / 2 + reach
    bottom, top = 0.0, 2.5 * heights.max()
    above = min(top, heights.max() + geometry.green.depth) / 2
    if geometry.green.depth < _HIGHEST_SHOWN * heights.max():
        top = geometry.green.depth
    if not geometry.green.bounded:
        bottom, top = heights.min() - 2 * margin, heights.max() + 3 * margin
        above = (bottom + top) / 2
    low, high = roots.min(axis=0) - margin, roots.max(axis=0) + margin
    return spacing, np.append(low, bottom), np.append(high, top), above


def _scales(array: PeriodicArray | FiniteArray, spacing: float) -> Scales:
    """The scales of the picture. Without units or a lattice, lengths are in heights of a cilium."""
    scales = scales_of(array.cilium, spacing)
    if scales.units or array.lattice:
        return scales
    stroke = stroke_of(array.cilium)
    if not stroke.geometry.green.bounded:  # then a height means nothing
        return replace(scales, length=Scale(1.0, "", "{name}"))
    return replace(scales, length=replace(scales.length, size=stroke.height, symbol="h"))


def _draw_cilium(
    ax: Axes,
    array: PeriodicArray | FiniteArray,
    index: int,
    pose: Reals | None,  # its angle, or the place of its bead on springs
    shown: list[int],
    length: Scale,
) -> None:
    stroke = stroke_of(array.cilia[array.kinds.flat[index]])
    root = array.positions.reshape(-1, 2)[index]

    def body(angles: Reals) -> Reals:
        places = stroke.spheres(angles) @ rotation(array.turn.flat[index]) + (*root, 0)
        return length(places[..., shown])

    # A body of more spheres than the stroke has points is a filament's centre line.
    is_line, beat = len(stroke.spheres.mean) > stroke.geometry.count, body(_BEAT)
    ax.plot(*np.moveaxis(beat[:, -1:] if is_line else beat, -1, 0), color="C1", linewidth=0.9)
    if pose is not None:
        now = length(pose[..., shown]) if np.ndim(pose) else body(np.array(pose))
        ax.plot(*now.T, "-" if is_line else "o", color="C3", markersize=4)
