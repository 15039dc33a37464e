"""A designed carpet: its stable or clear waves, and the wanted one on it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ciliasym._base import checks
from ciliasym._design.result import Design
from ciliasym._model.clearance import clearance
from ciliasym._model.lattice import square_shape
from ciliasym._model.scales import scales_of
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._plots import canvas
from ciliasym._plots.zone import plot_zone
from ciliasym._theory.maps import stability, zone_dataset

_RESOLUTION = 48  # waves along each side of the map
_SIDE = 6  # cilia along each side of the patch that shows the wave


def plot_design(design: Design, *, ax: Axes | None = None) -> Axes:
    """The stable waves of a designed carpet, with a star at the wanted one.

    The map is that of the design's theory, or of "averaged" in place of "exact". Under "imposed"
    it is that of the `clearance`.

    Parameters
    ----------
    design : Design
        What `design` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `design` is not what `design` returned.

    Examples
    --------
    >>> found = cs.design(cs.preset("fig2a"), (0, 0), ["chi"], theory="leading", evaluations=6)
    >>> cs.plot_design(found).get_title()
    'waves under leading'
    """
    carpet = checks.instance("design", design, Design).carpet
    theory = "averaged" if design.theory == "exact" else design.theory
    shape = square_shape(carpet.lattice, _RESOLUTION)
    if theory == "imposed":
        gaps = clearance(carpet, carpet.lattice.wavevectors(shape))
        ax = plot_zone(zone_dataset("transport", {}, carpet, theory, shape, gaps), ax=ax)
    else:
        ax = plot_zone(stability(carpet, theory=theory, shape=shape), "growth", ax=ax)
    canvas.mark_wave(ax, scales_of(carpet).wavevector(design.k), _role(design))
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=3, frameon=False)
    canvas.set_title(ax, f"waves under {theory}")
    return ax


def _role(design: Design) -> str:
    return "chosen" if design.theory == "imposed" else "wanted"


def design_figure(design: Design, title: str) -> Figure:
    figure = canvas.new_figure((11.5, 5))
    left, right = figure.subplots(1, 2, gridspec_kw={"wspace": 0.1})
    plot_design(design, ax=left)
    _draw_wave(right, design)
    canvas.set_title(figure, f"{title}\n{design.message}", wrap=True)
    return figure


def _draw_wave(ax: Axes, design: Design) -> None:
    """A patch of the carpet from above, each cilium at its phase in the wanted wave."""
    carpet, scale = design.carpet, scales_of(design.carpet).length
    stroke = stroke_of(carpet.cilium)
    roots = carpet.lattice.sites(square_shape(carpet.lattice, _SIDE)).reshape(-1, 1, 2)
    phases = -roots[:, 0] @ design.k % (2 * np.pi)
    path = stroke.spheres(np.linspace(0, 2 * np.pi, 61))[:, -1, :2]
    bodies = scale(roots + stroke.spheres(stroke.angle(phases))[..., :2])
    colours = canvas.phase_colours()
    ax.add_collection(LineCollection(list(scale(roots + path)), colors="0.75", linewidths=0.8))
    ax.add_collection(LineCollection(list(bodies), colors="0.3", linewidths=1.2))
    x, y = bodies[:, -1].T
    ax.scatter(x, y, c=colours.to_rgba(phases), edgecolors="k", zorder=3)
    ax.set(xlabel=scale.label("x"), ylabel=scale.label("y"))
    ax.set_aspect("equal", adjustable="datalim")
    canvas.phase_bar(ax, colours)
    canvas.set_title(ax, f"the {_role(design)} wave, from above")
