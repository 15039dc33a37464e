"""The beat of a filament, and the forces that it puts on the fluid."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._model.filament.bundle import Bundle
from ciliasym._model.filament.cilium import Filament
from ciliasym._model.fluid import green_of
from ciliasym._model.scales import Scale, scales_of
from ciliasym._model.series import uniform_angles
from ciliasym._plots import canvas

if TYPE_CHECKING:
    from ciliasym._fit.filament.fit import FilamentFit

_VIEWS = ("side", "front", "top")
_SHAPES, _MOST_TRACES = 12, 20  # drawn of a beat, and of the measured frames
_CELL_SHAPES = 3
_HIGHEST_SHOWN = 3  # lengths of the filament: a higher ceiling would dwarf it
_LONGEST_ARROW = 0.3  # of the filament's length


def plot_filament(
    filament: Filament | Bundle, *, view: str = "side", forces: bool = True, ax: Axes | None = None
) -> Axes:
    """Twelve shapes at equal steps of time, coloured by phase, and their forces on the fluid.

    Parameters
    ----------
    filament : Filament or Bundle
        The cilium to draw. A bundle is drawn at three steps, as twelve would hide each other.
    view : {"side", "front", "top"}
        From the side, the effective stroke goes to the right. From the front, it comes at you.
    forces : bool
        Whether to draw an arrow at each of the points that stand for the filament.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `filament` is another kind of cilium, or the view is unknown.

    Examples
    --------
    >>> phase = 2 * np.pi * np.arange(8) / 8
    >>> tips = np.stack([5 * np.cos(phase), 5 * np.sin(phase), np.full(8, 8.0)], axis=-1)
    >>> rod = cs.Filament(np.stack([0 * tips, tips], axis=1), period=30, radius=0.1)
    >>> cs.plot_filament(rod, view="top").get_xlabel()
    'x'
    """
    is_cell = isinstance(filament, Bundle)
    if not is_cell:
        checks.instance("filament", filament, Filament)
    view, forces = checks.choice("view", view, _VIEWS), checks.flag("forces", forces)
    ax = canvas.axes(ax)
    _draw_beat(ax, filament, view, uniform_angles(_CELL_SHAPES if is_cell else _SHAPES), forces)
    canvas.phase_bar(ax, canvas.phase_colours())
    return ax


def filament_fit_figure(fit: "FilamentFit", title: str = "") -> Figure:
    """The measured shapes under the fitted ones, from the side and from above; then the forces."""
    figure, filament = canvas.new_figure((10, 8)), fit.filament
    (side, top), (loads, power) = figure.subplots(2, 2)
    nearest = np.cos(uniform_angles(_MOST_TRACES)[:, None] - fit.phases).argmax(axis=1)
    frames = np.unique(nearest)
    traces, shown = fit.traces[frames].reshape(-1, 3), fit.phases[frames] % (2 * np.pi)
    for ax, view in ((side, "side"), (top, "top")):
        ax.plot(*(traces @ _projection(filament, view)).T, ".", color="0.6", ms=6, zorder=0)
        _draw_beat(ax, filament, view, shown, forces=False)
        canvas.set_title(ax, f"measured (grey) and fitted, from the {view}")
    _draw_beat(loads, filament, "side", uniform_angles(_SHAPES), forces=True)
    canvas.set_title(loads, f"forces on the fluid, at {filament.point_count} points")
    canvas.phase_bar(top, canvas.phase_colours())
    phases = np.linspace(0, 2 * np.pi, 241)
    friction = filament.friction(phases)
    power.plot(phases, friction / friction[1:].mean(), color="k")
    power.set(xlabel=canvas.PHASE_LABEL, ylabel="power / its mean", ylim=(0, None))
    canvas.phase_ticks(power.xaxis)
    canvas.set_title(figure, title)
    return figure


def _scale(filament: Filament | Bundle) -> Scale:
    return scales_of(filament).length if filament.units else Scale(1, "", "{name}")


def _projection(filament: Filament | Bundle, view: str) -> Reals:
    """The (3, 2) matrix that takes points in space to the page."""
    x, y = filament.effective_stroke
    across = {"side": (x, y, 0), "front": (-y, x, 0), "top": (1, 0, 0)}[view]
    return _scale(filament)(np.column_stack([across, (0, 1, 0) if view == "top" else (0, 0, 1)]))


def _draw_beat(
    ax: Axes, filament: Filament | Bundle, view: str, phases: Reals, forces: bool
) -> None:
    page = _projection(filament, view)
    shapes = filament.centre_line(phases) @ page
    lines = list(shapes.reshape(-1, *shapes.shape[-2:]))
    colours = canvas.phase_colours().to_rgba(phases.repeat(len(lines) // len(phases)))
    ax.add_collection(LineCollection(lines, colors="0.3", linewidths=2.8))
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=2))
    tip = filament.centre_line(np.linspace(0, 2 * np.pi, 121), 2)[..., 1, :] @ page
    ax.plot(*np.moveaxis(tip, -1, 0), ":", color="0.4", lw=1)
    if forces:
        points, vectors = (each.reshape(-1, 3) for each in filament.point_forces(phases))
        arrows = vectors * (
            _LONGEST_ARROW * filament.length / np.linalg.norm(vectors, axis=1).max()
        )
        style: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.004}
        ax.quiver(*(points @ page).T, *(arrows @ page).T, color="tab:green", zorder=3, **style)
        ax.update_datalim((points + arrows) @ page)
    if view != "top" and (green := green_of(filament.fluid)).bounded:
        ax.axhline(0, color="k", lw=1)
        if green.depth < _HIGHEST_SHOWN * filament.length:
            canvas.draw_ceiling(ax, _scale(filament)(green.depth), green.conductance is None)
    names = {"side": ("along the stroke", "z"), "front": ("across the stroke", "z"), "top": "xy"}
    across, up = (_scale(filament).label(name) for name in names[view])
    ax.set(xlabel=across, ylabel=up)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
