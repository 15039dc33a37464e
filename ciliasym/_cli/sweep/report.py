"""What `ciliasym sweep` writes and prints."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._cli.output import print_json, print_table
from ciliasym._files.results.netcdf import save
from ciliasym._files.text import printable
from ciliasym._model.scales import Scales
from ciliasym._plots import canvas
from ciliasym._plots.sweeps import SEED_DIMS, in_shown_units, plot_basins, plot_sweep

_UNNAMED = re.compile("length|time")  # in the unit of a result, if the model names no units
_MOST_ROWS = 40
_MOST_REASONS = 5
_TOTALS = ("locked_share", "locked_low", "locked_high", "commonest")


def write_results(dataset: xr.Dataset, files: dict[str, Path]) -> None:
    save(dataset, files["data"], overwrite=True)  # the command has already asked
    varied = [dim for dim in _swept(dataset) if dim not in SEED_DIMS and dataset.sizes[dim] > 1]
    shown = dataset.isel(dict.fromkeys(varied[2:], 0))
    fixed = in_shown_units(shown)
    notes = [f"{_heading(fixed[dim])} = {_text(fixed[dim].item())}" for dim in varied[2:]]
    figure = canvas.new_figure((6.4, 4.6))
    ax = figure.add_subplot()
    if "share" in shown and not any(dim in SEED_DIMS for dim in shown.dims):
        plot_basins(shown, ax=ax)
    else:
        plot_sweep(shown, next((n for n in ("ending", "commonest") if n in shown), None), ax=ax)
    theory = [dataset.attrs["theory"]] if "theory" in dataset.attrs else []
    canvas.set_title(ax, ", ".join([dataset.attrs["title"], *theory, *notes]))
    canvas.save_figure(figure, files["plot"])


def print_report(
    dataset: xr.Dataset,
    settings: dict[str, Any],
    files: dict[str, Path],
    scales: Scales,
    *,
    as_json: bool,
) -> None:
    is_sweep = dataset.attrs["kind"] == "sweep"
    failures = dataset["failure" if is_sweep else "reason"].values
    reasons = Counter(str(reason) for reason in failures.flat if reason)
    if as_json:
        print_json(
            {name: dataset.attrs[name] for name in ("title", "measure")}
            | {"settings": settings, "points": failures.size, "failed": reasons.total()}
            | {"over": {dim: dataset[dim].values for dim in _swept(dataset)}}
            | {"coords": _as_json(dataset.coords), "variables": _as_json(dataset.data_vars)}
            | {"files": files}
        )
        return
    title = printable(f"{dataset.attrs['title']}: {dataset.attrs['measure']}")
    header, rows = _point_rows(in_shown_units(dataset)) if is_sweep else _outcome_rows(dataset)
    print_table(rows, header, title)
    facts = [(name, _text(value)) for name, value in settings.items()]
    if "k" in settings and scales.units:
        facts = [*(dict(facts) | {"k": scales.wavevector.text(settings["k"], ".6g")}).items()]
    if not is_sweep:
        facts += [(name, _text(dataset[name].item())) for name in _TOTALS]
    facts.append(("failed", f"{reasons.total()} of {failures.size}"))
    facts += [(f"  {count} ×", reason) for reason, count in reasons.most_common(_MOST_REASONS)]
    print_table(facts + [(role, printable(str(path))) for role, path in files.items()])


def _swept(dataset: xr.Dataset) -> tuple[Hashable, ...]:
    return dataset["failed"].dims if "failed" in dataset else ()


def _as_json(arrays: Mapping[Any, xr.DataArray]) -> dict[str, Any]:
    return {
        name: {"dims": array.dims, "values": array.values, "units": array.attrs.get("units")}
        for name, array in arrays.items()
    }


def _point_rows(dataset: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    swept, failed = _swept(dataset), dataset["failed"]
    results = [
        str(name)
        for name, array in dataset.data_vars.items()
        if array.dims == swept and name not in ("failed", "failure")
    ]
    rows = []
    for index in range(min(failed.size, _MOST_ROWS)):
        point = dataset.isel(dict(zip(swept, np.unravel_index(index, failed.shape), strict=True)))
        values = ["failed" if point["failed"] else _text(point[name].item()) for name in results]
        rows.append([_text(point[dim].item()) for dim in swept] + values)
    if failed.size > _MOST_ROWS:
        rows.append([f"{failed.size - _MOST_ROWS} more"])
    return [_heading(dataset[name]) for name in (*swept, *results)], rows


def _heading(data: xr.DataArray) -> str:
    units = data.attrs.get("units", "")
    return f"{data.name} ({units})" if units and not _UNNAMED.search(units) else str(data.name)


def _outcome_rows(dataset: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    header = ["outcome", "count", "share", "low", "high"]
    counts = dataset["count"].values
    places = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return header, [[_text(dataset[name][at].item()) for name in header] for at in places]


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_text, value))})"
    return f"{value:.5g}" if isinstance(value, float) else str(value)
