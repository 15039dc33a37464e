"""Results over the first Brillouin zone."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Polygon

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._flow.balance import QUANTITIES, VECTORS
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import from_json
from ciliasym._model.lattice import Lattice, dimensions
from ciliasym._model.scales import scales_of
from ciliasym._plots import canvas

_STABLE, _GROWTH = "#19c8ff", "crimson"
_VARIABLES = (
    "omega",
    "growth",
    *QUANTITIES,
    "power",
    "efficiency",
    "clearance",
    "pumping_per_cilium",
)
# The veil lets black lines show on the dark end of the colour scale.
_NOT_CLEAR: dict[str, Any] = {"hatch": "///", "fc": (1, 1, 1, 0.3), "edgecolor": "k", "lw": 0}
_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def plot_zone(waves: xr.Dataset, variable: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw a map of all the waves that a carpet admits, with the stable ones marked.

    Each point of the picture is a wavevector, and cells that did not converge are grey. Waves in
    which cilia touch are hatched. For a chain the picture is a line against kx; by default the
    growth rate is then drawn with the frequency.

    Parameters
    ----------
    waves : xarray.Dataset
        A result of `stability` or `transport_map`.
    variable : str, optional
        "omega", "growth", "pumping", "flux", "pressure_gradient", "pumping_per_cilium", "power",
        "efficiency" or "clearance"; by default the first that is there and is not zero throughout.
        It is shown in Hz, 1/s or µm/s if the model names its units.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `waves` is no map of waves, or lacks the variable.

    Examples
    --------
    >>> waves = cs.stability(cs.preset("fig2e"), theory="leading", shape=(8, 8))
    >>> cs.plot_zone(waves, "growth").get_title()
    'leading'
    """
    kind = checks.instance("waves", waves, xr.Dataset).attrs.get("kind")
    if kind not in ("stability", "transport") or not {"model", "theory"} <= waves.attrs.keys():
        raise InputError(
            "this Dataset is no map of waves; give what stability or transport_map made"
        )
    known = [name for name in _VARIABLES if name in waves]
    default = max(known, key=lambda name: np.nan_to_num(waves[name].values).any(), default="")
    first = checks.choice("variable", default if variable is None else variable, known)
    carpet = checks.instance("the map's model", from_json(waves.attrs["model"]), Carpet)
    waves = _whole(waves, carpet.lattice)
    ax, scale = canvas.axes(ax), scales_of(carpet).wavevector
    if dimensions(carpet.lattice) == 1:
        _draw_lines(ax, waves, carpet, first, variable is None and "growth" in waves)
    else:
        _draw_map(ax, waves, carpet, first)
        ax.set_ylabel(scale.label("$k_y$"))
    ax.set_xlabel(scale.label("$k_x$"))
    canvas.set_title(ax, waves.attrs["theory"])
    return ax


def _whole(waves: xr.Dataset, lattice: Lattice) -> xr.Dataset:
    """The map with its axes in order. Its cells are placed by index, so none may be missing."""
    if {"i", "j"} <= waves.sizes.keys() and {"kx", "ky"} <= waves.variables.keys():
        waves = waves.transpose("i", "j", ...)
        k = np.stack([waves["kx"], waves["ky"]], axis=-1)
        miss = lattice.fold(k - lattice.wavevectors(k.shape[:2]))
        if np.abs(miss).max() * lattice.spacing < 1e-4:
            return waves
    raise InputError("this map has been cut or reordered; plot the whole of it, and zoom the axes")


def _shown(waves: xr.Dataset, carpet: Carpet, variable: str) -> tuple[Reals, str]:
    """The values of a variable as people read them, and their label."""
    scales, values = scales_of(carpet), waves[variable].values
    if variable in VECTORS:
        scale, name = getattr(scales, VECTORS[variable]), variable.replace("_", " ")
        return scale(np.linalg.norm(values, axis=-1)), scale.label(f"|{name}|")
    if variable == "growth":
        return scales.rate(values), scales.rate.label("largest Re σ")
    if variable == "omega":
        return scales.frequency(values), scales.frequency.label()
    if variable == "clearance":
        return scales.length(values), scales.length.label(variable)
    if variable == "efficiency":
        return values, variable
    cilium, units = carpet.cilium, scales.units
    if units:
        return values * units.metres**3 / units.seconds**2 / 1e-15, "power (fW)"
    if force_scale := getattr(cilium, "force_scale", None):  # a cilium that is driven by a force
        return scales.speed(values) / force_scale, r"power / ($f_0 \Omega_0 a$)"
    return values, "power"


def _draw_lines(
    ax: Axes, waves: xr.Dataset, carpet: Carpet, variable: str, with_growth: bool
) -> None:
    """Draw a chain's waves as a line against kx, with the stable ones shaded."""
    line = waves.isel(j=0).sortby("kx")
    k = scales_of(carpet).wavevector(line["kx"].values)
    values, label = _shown(line, carpet, variable)
    ax.plot(k, values, ".-", color="black")
    ax.set_ylabel(label)

    def shade(marked: xr.DataArray, **style: Any) -> None:
        if marked.any():
            upright = ax.get_xaxis_transform()
            ax.bar(k[marked.values], 1, np.diff(k).min(), transform=upright, **style)
            ax.legend(loc="upper left")

    if "stable" in line:
        shade(line["stable"], color=_STABLE, alpha=0.3, lw=0, label="stable")
    if "clear" in line:
        shade(~line["clear"], label="not clear", **_NOT_CLEAR)
    if with_growth:
        growth, label = _shown(line, carpet, "growth")
        twin = ax.twinx()
        twin.plot(k, growth, ".--", color=_GROWTH)
        twin.axhline(0, color=_GROWTH, linewidth=0.5)
        twin.set_ylabel(label, color=_GROWTH)
        twin.tick_params(axis="y", colors=_GROWTH)


def _draw_map(ax: Axes, waves: xr.Dataset, carpet: Carpet, variable: str) -> None:
    """Colour the Brillouin zone by a variable, and mark the stable waves and those not clear."""
    lattice, scale, shape = carpet.lattice, scales_of(carpet).wavevector, waves["kx"].shape
    values, label = _shown(waves, carpet, variable)

    # The map repeats, so tile it over the zone and clip.
    reach = np.abs(lattice.zone @ lattice.basis.T / (2 * np.pi) * shape).max(axis=0).astype(int) + 2
    cells = np.mgrid[-reach[0] : reach[0] + 1, -reach[1] : reach[1] + 1]
    x, y = np.tensordot(scale(lattice.reciprocal.T) / shape, cells, 1)
    tiled = cells[0] % shape[0], cells[1] % shape[1]

    outline = Polygon(scale(lattice.zone), facecolor="0.8", edgecolor="none", zorder=0)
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
    if "clear" in waves and not waves["clear"].all():
        centres = np.stack([x, y], axis=-1)[~waves["clear"].values[tiled]]
        corners = centres[:, None] + _CORNERS / shape @ scale(lattice.reciprocal)
        layers += [ax.add_collection(PolyCollection(list(corners), **_NOT_CLEAR))]
        ax.fill([], [], label="not clear", **_NOT_CLEAR)
        ax.legend(loc="upper left")
    for layer in layers:
        layer.set_clip_path(outline)
    width, height = 1.03 * scale(lattice.zone.max(axis=0))
    ax.set(xlim=(-width, width), ylim=(-height, height), aspect="equal")
    canvas.colour_bar(ax, mesh, label)
