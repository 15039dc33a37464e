"""Pictures of sweeps and basins: lines over one parameter, phase diagrams over two."""

import textwrap
from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap, TwoSlopeNorm
from matplotlib.patches import Patch
from matplotlib.ticker import FormatStrFormatter, NullLocator
from numpy.typing import NDArray

from ciliasym._base import checks
from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.errors import InputError
from ciliasym._model.description import from_json
from ciliasym._model.scales import as_shown, scales_of
from ciliasym._plots import canvas
from ciliasym._sweep.grid import QUANTITIES

SEED_DIMS = ("seed", "rng")
_SYMBOLS = {"theta": "θ", "chi": "χ"}
_UNNAMED_UNITS = {"angle": "rad", "length": "length", "time": "time"}
_GREYS = {"modulated": "0.55", "disordered": "0.8", "none": "0.8", "failed": "0.2", "other": "0.4"}
# The dark colours of tab20 and then the light ones, without its greys.
_COLOURS = [colormaps["tab20"](i) for i in (*range(0, 20, 2), *range(1, 20, 2)) if i // 2 != 7]
_CROSS = {"marker": "x", "color": "crimson"}
_RING = {"marker": "o", "color": "darkorange", "fillstyle": "none", "ms": 11, "mew": 1.5}
_MOST_TICKS = 12
_ROUND_OFF = 1e-8  # of the largest value: a smaller one has no sign


def plot_sweep(dataset: xr.Dataset, variable: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw a sweep: a line if one parameter varies, and a phase diagram if two do.

    Dots mark the points that were computed, crosses those that failed, and rings those at which a
    theory gave a `ValidityWarning`. Numbers are averaged over seeds, with a band of one standard
    deviation about a line; of text, the commonest is shown.
    If the model names its units, the axes are in µm, s, Hz and degrees.

    Parameters
    ----------
    dataset : xarray.Dataset
        A result of `sweep`, or a selection from one.
    variable : str, optional
        The result to draw; by default the first.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the variable is unknown or complex, or varies over more than two parameters.

    Examples
    --------
    >>> over = {"radius": [0.1, 0.15, 0.2]}
    >>> found = cs.sweep(lambda c: c.cilium.free_frequency, cs.preset("fig2e"), over, workers=0)
    >>> cs.plot_sweep(found).get_xlabel()
    'radius (length)'
    """
    variable = _chosen(dataset, variable)
    dataset = in_shown_units(dataset)
    if variable not in dataset:  # `in_shown_units` merges a frequency with its copy in Hz
        variable = variable.removesuffix("_hz")
    failed = dataset["failed"].astype(bool)
    values, failed = (part.squeeze() for part in xr.broadcast(dataset[variable], failed))
    dims = [dim for dim in values.dims if dim not in SEED_DIMS] or list(values.dims)
    if not dims:
        dims = list(dataset["failed"].dims[:1])
        values, failed = (part.expand_dims(dims) for part in (values, failed))
    if len(dims) not in (1, 2):
        raise InputError(
            f"{variable} varies over {len(dims)} dimensions ({', '.join(map(str, dims))}), but a "
            "picture holds one or two; choose among the others with dataset.isel(...)"
        )
    if values.dtype.kind == "c":
        raise InputError(f"{variable} is complex; plot its real part, or its magnitude")

    samples, lost = (_by_seed(part, dims) for part in (values, failed))
    ax = canvas.axes(ax)
    places = [
        _lay_out(ax, name, _in_order(values[dim])) for name, dim in zip("xy", dims, strict=False)
    ]
    label = _label(dataset[variable])
    if samples.dtype.kind in "OU" or (samples.dtype.kind == "b" and samples.shape[-1] == 1):
        handles = _draw_categories(ax, places, _commonest(samples, lost), label)
    else:
        numbers = np.ma.masked_invalid(np.where(lost, np.nan, samples.astype(float)))
        handles = _draw_numbers(ax, places, numbers, label)
    failure = "failed" if lost.shape[-1] == 1 else "a seed failed"
    handles += _mark(ax, places, lost, **_CROSS, label=failure)
    if variable != "out_of_range" and "out_of_range" in dataset:
        warned = dataset["out_of_range"].astype(bool).squeeze().broadcast_like(values)
        handles += _mark(ax, places, _by_seed(warned, dims), **_RING, label="a theory warned")
    if len(places) == 2:
        _mark_samples(ax, places, lost)
    if handles:
        _legend(ax, handles, label if isinstance(handles[0], Patch) else None)
    return ax


def plot_basins(dataset: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """Draw the share of each outcome of random starts, with its confidence interval.

    For a sweep of `basins` over one parameter the shares are lines, and over two the picture is
    a phase diagram of the commonest outcome.

    Parameters
    ----------
    dataset : xarray.Dataset
        A result of `basins`, or of a `sweep` whose function returns one.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the Dataset holds no shares.

    Examples
    --------
    >>> found = cs.basins(cs.preset("fig2e"), shape=(3, 2), starts=2, theory="leading", workers=0)
    >>> cs.plot_basins(found).get_xlabel()
    'share of starts, with 95% interval'
    """
    if not {"share", "low", "high"} <= checks.instance("dataset", dataset, xr.Dataset).keys():
        raise InputError("the dataset holds no basin shares; give a result of basins")
    shares = in_shown_units(dataset)[["share", "low", "high"]].squeeze()
    swept = [dim for dim in shares["share"].dims if dim != "outcome"]
    if len(swept) > 1:
        return plot_sweep(dataset, "commonest", ax=ax)
    peaks = shares["share"].max(swept).values
    likeliest = np.argsort(-peaks, kind="stable")[: np.sum(peaks > 0)]
    shown = shares.isel(outcome=likeliest[: len(_COLOURS)])
    ax = canvas.axes(ax)
    label = f"share of starts, with {dataset['low'].attrs.get('long_name', 'interval')}"
    if len(likeliest) > len(_COLOURS):
        label += f"\n({len(likeliest) - len(_COLOURS)} rarer outcomes left out)"
    if swept:
        _draw_share_lines(ax, _in_order(shown, swept), swept[0], label)
    else:
        _draw_share_bars(ax, shown, label)
    return ax


def in_shown_units(dataset: xr.Dataset) -> xr.Dataset:
    """The dataset in µm, Hz and degrees, if the model that was swept names its units."""
    model = str(dataset.attrs.get("model"))
    return as_shown(dataset, scales_of(from_json(model))) if '"units"' in model else dataset


def _chosen(dataset: xr.Dataset, variable: str | None) -> str:
    if "failed" not in checks.instance("dataset", dataset, xr.Dataset):
        raise InputError("the dataset has no variable 'failed'; give a result of sweep")
    results = [str(name) for name in dataset.data_vars if name not in ("failed", "failure")]
    if variable is not None:
        return checks.choice("variable", variable, map(str, dataset.data_vars))
    return min(results, key=lambda name: dataset[name].ndim, default="failed")


def _in_order(data: Any, dims: Any = None) -> Any:
    """`data` with its numeric axes ascending."""
    numeric = [dim for dim in dims or data.dims if data[dim].dtype.kind in "iuf"]
    return data.isel({dim: np.argsort(data[dim].values) for dim in numeric})


def _by_seed(data: xr.DataArray, dims: list[Hashable]) -> NDArray[Any]:
    """The values with the plotted dimensions first, and all seeds along one last axis."""
    values = _in_order(data, dims).transpose(*dims, ...).values
    return values.reshape(*values.shape[: len(dims)], -1)


def _commonest(samples: NDArray[Any], lost: Booleans) -> NDArray[Any]:
    result = np.full(samples.shape[:-1], "", object)
    for cell in np.ndindex(result.shape):
        if found := Counter(map(str, samples[cell][~lost[cell]])).most_common(1):
            result[cell] = found[0][0]
    return result


def _label(data: xr.DataArray) -> str:
    name = data.attrs.get("long_name") or _SYMBOLS.get(str(data.name), data.name)
    units = data.attrs.get("units") or _UNNAMED_UNITS.get(QUANTITIES.get(str(data.name), ""))
    return canvas.plain(f"{name} ({units})" if units else name)


def _lay_out(ax: Axes, name: str, coord: xr.DataArray) -> NDArray[Any]:
    """Label the x or y axis, and return where along it the values of `coord` lie."""
    axis, values = getattr(ax, f"{name}axis"), coord.values
    axis.set_label_text(_label(coord))
    if values.dtype.kind in "iuf":
        if _is_geometric(values):
            ax.set(**{f"{name}scale": "log"})
        return values.astype(float)
    places = np.arange(len(values))
    step = -(-len(values) // _MOST_TICKS)
    texts = [canvas.plain(textwrap.fill(str(value), 18, max_lines=4)) for value in values[::step]]
    axis.set_ticks(places[::step], texts)
    axis.set_minor_locator(NullLocator())
    if name == "x" and sum(min(len(text), 18) for text in texts) > 55:
        ax.tick_params(axis="x", labelrotation=90)
    return places


def _is_geometric(values: NDArray[Any]) -> bool:
    if len(values) < 3 or values[0] <= 0 or values[-1] < 10 * values[0]:
        return False
    steps = np.diff(np.log(values))
    return bool(steps.max() < 1.5 * steps.min())


def _mesh(ax: Axes, places: list[Reals], cells: np.ma.MaskedArray, **style: Any) -> QuadMesh:
    """Colour a cell about each point, with its edges halfway to the next on the axis's scale."""
    edges = []
    for centres, scale in zip(places, (ax.get_xscale(), ax.get_yscale()), strict=True):
        even = np.log(centres) if scale == "log" else centres
        padded = np.pad(even, 1, mode="reflect", reflect_type="odd")
        middles = (padded[1:] + padded[:-1]) / 2
        edges.append(np.exp(middles) if scale == "log" else middles)
    return ax.pcolormesh(*edges, cells.T, **style)


def _draw_numbers(
    ax: Axes, places: list[Reals], samples: np.ma.MaskedArray, label: str
) -> list[Artist]:
    mean, seeds = samples.mean(axis=-1), samples.shape[-1]
    if seeds > 1:
        label += f", mean of {seeds} seeds"
    if len(places) == 2:
        # Each sign gets its own scale, as stable waves decay far more slowly than others grow.
        signed = mean.count() and min(-mean.min(), mean.max()) > _ROUND_OFF * abs(mean).max()
        style = {"cmap": "RdBu_r", "norm": TwoSlopeNorm(0)} if signed else {"cmap": "viridis"}
        bar = canvas.colour_bar(ax, _mesh(ax, places, mean, **style), label)
        if signed:
            bar.set_ticks([mean.min(), mean.min() / 2, 0, mean.max() / 2, mean.max()])
            bar.formatter = FormatStrFormatter("%.2g")
        return []
    (line,) = ax.plot(places[0], mean.filled(np.nan), marker="o", markersize=4)
    ax.set_ylabel(label)
    if seeds == 1:
        return []
    spread = samples.std(axis=-1)
    band = ax.fill_between(
        places[0], mean - spread, mean + spread, color=line.get_color(), alpha=0.2, linewidth=0
    )
    band.set_label("± standard deviation")
    return [band]


def _draw_categories(
    ax: Axes, places: list[Reals], cells: NDArray[Any], label: str
) -> list[Artist]:
    names = [name for name, _ in Counter(cells.flat).most_common() if name]
    if len(names) > len(_COLOURS):
        names = [*names[: len(_COLOURS) - 1], "other"]
    names.sort(key=lambda name: (name in _GREYS, name))
    numbers = {name: number for number, name in enumerate(names)} | {"": np.nan}
    codes = np.reshape(
        [numbers.get(name, numbers.get("other")) for name in cells.flat], cells.shape
    )
    texts = [canvas.plain(textwrap.shorten(name, 60)) for name in names]
    if len(places) == 1:
        ax.plot(places[0], codes, marker="o", linestyle="none")
        ax.set_yticks(range(len(names)), texts)
        ax.set(ylabel=label, ylim=(-0.5, max(len(names), 1) - 0.5))
        return []
    colours = _colours(names)
    palette = ListedColormap(colours or ["white"])
    _mesh(ax, places, np.ma.masked_invalid(codes), cmap=palette, vmin=-0.5, vmax=palette.N - 0.5)
    return [Patch(color=colour, label=text) for colour, text in zip(colours, texts, strict=True)]


def _colours(names: list[str]) -> list[Any]:
    """A colour for each outcome, grey for those that are no wave."""
    unused = iter(_COLOURS)
    return [_GREYS.get(name) or next(unused) for name in names]


def _mark_samples(ax: Axes, places: list[Reals], lost: Booleans) -> None:
    """Dot the points that were computed, as a cell need not be like its point throughout."""
    rows, columns = np.nonzero(~lost.any(axis=-1))
    size = min(4.0, 60 / max(map(len, places)))
    x, y = places[0][rows], places[1][columns]
    ax.plot(x, y, "wo", markersize=size, markeredgecolor="black", markeredgewidth=size / 8)


def _mark(ax: Axes, places: list[Reals], chosen: Booleans, **style: Any) -> list[Artist]:
    """Mark the cells at which any seed is `chosen`, or for a line, those places along its axis."""
    cells = np.nonzero(chosen.any(axis=-1))
    if not cells[0].size:
        return []
    x, style = places[0][cells[0]], style | {"linestyle": "none"}
    if len(places) == 2:
        return list(ax.plot(x, places[1][cells[1]], **style))
    ax.update_datalim(np.stack([x, x], axis=-1), updatey=False)
    marks = ax.plot(x, np.full(len(x), 0.03), transform=ax.get_xaxis_transform(), **style)
    ax.autoscale(axis="x")
    return list(marks)


def _legend(ax: Axes, handles: list[Artist], title: str | None) -> None:
    """Put the legend beside the axes if it has a title, and else below, clear of a colour bar."""
    if title:
        style: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "title": title}
    else:
        style = {"loc": "upper right", "bbox_to_anchor": (1, -0.12), "ncols": len(handles)}
    ax.legend(handles, [str(handle.get_label()) for handle in handles], frameon=False, **style)


def _draw_share_bars(ax: Axes, shown: xr.Dataset, label: str) -> None:
    names = [str(name) for name in shown["outcome"].values]
    share, low, high = (shown[name].values for name in ("share", "low", "high"))
    rows = np.arange(len(names))
    colours = [_GREYS.get(name, _COLOURS[0]) for name in names]
    ax.barh(rows, share, xerr=(share - low, high - share), color=colours, capsize=3)
    ax.set_yticks(rows, [canvas.plain(name) for name in names])
    ax.set(xlabel=label, xlim=(0, 1), ylabel="outcome; a wave's turns along a1 and a2")
    ax.invert_yaxis()


def _draw_share_lines(ax: Axes, shown: xr.Dataset, dim: Hashable, label: str) -> None:
    places = _lay_out(ax, "x", shown[dim])
    names = [str(name) for name in shown["outcome"].values]
    handles: list[Artist] = []
    for name, colour in zip(names, _colours(names), strict=True):
        one = shown.sel(outcome=name)
        ax.fill_between(places, one["low"], one["high"], color=colour, alpha=0.15, linewidth=0)
        handles += ax.plot(places, one["share"], "o-", color=colour, label=canvas.plain(name))
    ax.set(ylabel=label, ylim=(-0.03, 1.03))
    lost = shown["share"].isnull().all("outcome").values[:, None]
    handles += _mark(ax, [places], lost, **_CROSS, label="failed")
    _legend(ax, handles, "outcome")
