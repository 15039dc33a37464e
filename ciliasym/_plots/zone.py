"""Results over the first Brillouin zone."""

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import from_json
from ciliasym._plots import canvas

_STABLE = "#19c8ff"
_LABELS = {
    "omega": canvas.FREQUENCY_LABEL,
    "growth": r"largest Re σ / $\Omega_0$",
    "pumping": r"|pumping| / ($\Omega_0 a$)",
    "power": r"power / ($f_0 \Omega_0 a$)",
    "efficiency": "efficiency",
}


def plot_zone(waves: xr.Dataset, variable: str | None = None, *, ax: Axes | None = None) -> Axes:
    """A variable of `stability` or `transport_map`, by default its first, with stable waves marked.

    Cells that did not converge are grey.
    """
    if checks.instance("waves", waves, xr.Dataset).attrs.get("kind") not in (
        "stability",
        "transport",
    ):
        raise InputError(
            "this Dataset is no map of waves; give what stability or transport_map made"
        )
    known = [name for name in _LABELS if name in waves]
    variable = checks.choice("variable", known[0] if variable is None else variable, known)
    carpet = checks.instance("the map's model", from_json(waves.attrs["model"]), Carpet)
    lattice, cilium, shape = carpet.lattice, carpet.cilium, waves["kx"].shape
    speed = cilium.omega0 * cilium.radius
    units = {"pumping": speed, "power": cilium.force_scale * speed, "efficiency": 1}
    values = waves[variable].values / units.get(variable, cilium.omega0)
    if variable == "pumping":
        values = np.linalg.norm(values, axis=-1)

    # The map repeats, so tile it over the zone and clip.
    reach = np.abs(lattice.zone @ lattice.basis.T / (2 * np.pi) * shape).max(axis=0).astype(int) + 2
    cells = np.mgrid[-reach[0] : reach[0] + 1, -reach[1] : reach[1] + 1]
    x, y = np.tensordot(lattice.spacing * lattice.reciprocal.T / shape, cells, 1)
    tiled = cells[0] % shape[0], cells[1] % shape[1]

    ax = canvas.axes(ax)
    outline = Polygon(lattice.spacing * lattice.zone, facecolor="0.8", edgecolor="none", zorder=0)
    ax.add_patch(outline)
    mesh = ax.pcolormesh(x, y, values[tiled], shading="nearest", cmap="magma", rasterized=True)
    layers: list[Artist] = [mesh]
    if "stable" in waves and waves["stable"].any():
        stable = waves["stable"].values[tiled].astype(float)
        layers += [ax.contourf(x, y, stable, [0.5, 1.5], colors=_STABLE, alpha=0.55)]
        if not stable.all():
            layers += [ax.contour(x, y, stable, [0.5], colors=_STABLE, linewidths=1)]
        ax.fill([], [], color=_STABLE, alpha=0.7, label="stable")
        ax.legend(loc="upper left")
    for layer in layers:
        layer.set_clip_path(outline)
    width, height = 1.03 * lattice.spacing * lattice.zone.max(axis=0)
    ax.set(xlim=(-width, width), ylim=(-height, height), aspect="equal")
    ax.set(xlabel=canvas.KX_LABEL, ylabel=canvas.KY_LABEL)
    canvas.colour_bar(ax, mesh, _LABELS[variable])
    canvas.set_title(ax, waves.attrs["theory"])
    return ax
