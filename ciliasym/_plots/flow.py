"""Streamlines in a slice through the fluid."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._flow.flow import flow, mean_flow
from ciliasym._model.series import uniform_angles
from ciliasym._plots import canvas
from ciliasym._simulation.finite import FiniteArray
from ciliasym._simulation.periodic import PeriodicArray

_AXES = {"xz": (0, 2, 1), "yz": (1, 2, 0), "xy": (0, 1, 2)}  # across, up, through
_DRAWN_ORBITS = 400


def plot_flow(
    array: PeriodicArray | FiniteArray,
    angles: ArrayLike,
    *,
    plane: str = "xz",
    at: float | None = None,
    mean: bool = False,
    resolution: int = 48,
    ax: Axes | None = None,
) -> Axes:
    """Streamlines of the flow's part within a `plane`, over its full speed in colour.

    `at` is the plane's third coordinate: by default half a spacing beside the middle cilium, or
    for "xy" just above the beads. With `mean`, the flow is averaged over a beat.
    """
    across, up, through = _AXES[checks.choice("plane", plane, _AXES)]
    count = checks.integer("resolution", resolution, least=4)
    state = checks.reals("angles", angles)
    flow(array, state, np.zeros((0, 3)))  # refuses a wrong array or shape before we read them
    cilium, roots = array.cilium, np.pad(array.positions.reshape(-1, 2), ((0, 0), (0, 1)))
    unit = array.lattice.spacing if array.lattice else cilium.height
    orbit = cilium.position(uniform_angles(60))
    top, margin = orbit[:, 2].max(), unit / 2 + cilium.radius
    low, high = (
        roots.min(axis=0) - (margin, margin, 0),
        roots.max(axis=0) + np.array([margin, margin, 2.5 * top]),
    )
    if at is None:
        at = 1.25 * top if through == 2 else np.sort(roots[:, through])[len(roots) // 2] + unit / 2
    points = np.full((count, count, 3), checks.real("at", at))
    x, y = (np.linspace(low[axis], high[axis], count) for axis in (across, up))
    points[..., across], points[..., up] = np.meshgrid(x, y)
    velocity = mean_flow(array, state, points, samples=24) if mean else flow(array, state, points)
    velocity /= cilium.omega0 * cilium.radius
    speed = np.linalg.norm(velocity, axis=-1)

    ax = canvas.axes(ax, (7, 4.6))
    colours = Normalize(0, np.percentile(speed, 99))  # a point beside a bead must not set the scale
    mesh = ax.pcolormesh(x / unit, y / unit, speed, shading="gouraud", cmap="Blues", norm=colours)
    in_plane = velocity[..., across], velocity[..., up]
    ax.streamplot(x / unit, y / unit, *in_plane, color="0.2", linewidth=0.6, arrowsize=0.7)
    near = np.abs(roots[:, through] - at) <= (np.inf if through == 2 else 0.75 * unit)
    if near.sum() <= _DRAWN_ORBITS:
        loops = (roots[near] + np.vstack([orbit, orbit[:1]])[:, None]) / unit
        ax.plot(loops[..., across], loops[..., up], color="C1", linewidth=0.9)
        if not mean:
            beads = (roots + cilium.position(state.ravel()))[near] / unit
            ax.plot(beads[:, across], beads[:, up], "o", color="C3", markersize=4)
    name = "ℓ" if array.lattice else "h"
    ax.set(xlabel=f"{plane[0]} / {name}", ylabel=f"{plane[1]} / {name}", aspect="equal")
    ax.set(xlim=x[[0, -1]] / unit, ylim=y[[0, -1]] / unit)
    canvas.colour_bar(ax, mesh, r"speed / ($\Omega_0 a$)")
    what = "mean flow" if mean else "flow"
    canvas.set_title(ax, f"{what} at {'xyz'[through]} = {at / unit:.3g} {name}")
    return ax
