"""Fit a bead or a filament to a table, and put either result in one form."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ciliasym._base.errors import InputError
from ciliasym._files.models.quantities import parse_number, parse_quantity, split_unit
from ciliasym._files.tables.shapes import Shapes
from ciliasym._files.tables.tracks import Track
from ciliasym._files.text import naming
from ciliasym._model.stroke.kind import AnyCilium
from ciliasym._model.units import physical_units

_QUANTITIES = dict.fromkeys(("size", "height", "radius", "wall", "spacing"), "length")
_QUANTITIES |= {"period": "time"}
_NUMBERS = ("tol", "internal_friction")


@dataclass(frozen=True)
class Fitted:
    """`facts` are for people and `summary` for programs. `figure` takes a title."""

    cilium: AnyCilium
    facts: dict[str, str]
    summary: dict[str, Any]
    figure: Callable[[str], Figure]


def fitted(file: Path, table: Track | Shapes, options: dict[str, Any]) -> Fitted:
    options = {name: parse(name, value, table) for name, value in options.items()}
    if table.axes in ("xz", "yz", "zx", "zy"):
        options.setdefault("plane", table.axes)
    with naming(file):
        return _bead(table, options) if isinstance(table, Track) else _filament(table, options)


def parse(name: str, value: Any, table: Track | Shapes) -> Any:
    """An option as the fit takes it, in the units of the table."""
    flag = f"--{name}".replace("_", "-")
    if name in _NUMBERS:
        return parse_number(flag, value)
    if name == "viscosity":
        if table.units is None and split_unit(value)[1]:
            raise InputError(
                f"{flag} has a unit, but the table lacks one of length or time; give a bare "
                "number, or give `length_unit` and `time_unit`"
            )
        return parse_quantity(flag, value, name, table.units)
    if name not in _QUANTITIES:
        return _harmonics(value) if name == "friction" else value
    quantity = _QUANTITIES[name]
    # Only one of the two units matters here, and the table may lack the other.
    units = (
        physical_units(table.length_unit, "s")
        if quantity == "length"
        else physical_units("m", table.time_unit)
    )
    number, unit = split_unit(value)
    if units is None and unit and re.search("[0-9]", number):
        calibration = "`pixel_size`" if quantity == "length" else "`frame_rate`"
        raise InputError(
            f"{flag} is in {unit}, but the table's {quantity}s have no physical unit; give a bare "
            f"number, or give `{quantity}_unit` or {calibration}"
        )
    return parse_quantity(flag, value, quantity, units)


def _bead(track: Track, options: dict[str, Any]) -> Fitted:
    from ciliasym._fit.bead.fit import fit
    from ciliasym._plots.fit import fit_figure

    options["remove_drift"] = not options.pop("keep_drift", False)
    result = fit(track.times, track.positions, units=track.units, **options)
    names = (
        "period",
        "residual",
        "scatter",
        "noise",
        "jitter",
        "drift",
        "beats",
        "converged",
        "notes",
    )
    counts = {"samples": len(track.times), "strays": (~result.used).sum()}
    return Fitted(
        result.cilium,
        result._facts(),
        {name: getattr(result, name) for name in names} | counts,
        lambda title: fit_figure(result, title, track.length_unit, track.time_unit),
    )


def _filament(shapes: Shapes, options: dict[str, Any]) -> Fitted:
    from ciliasym._fit.filament.fit import fit_filament
    from ciliasym._plots.filament import filament_fit_figure

    result = fit_filament(shapes.times, shapes.points, units=shapes.units, **options)
    names = ("period", "residual", "length", "root", "harmonics", "converged", "notes")
    counts = {"beats": result.cycles, "frames": len(shapes.times)}
    return Fitted(
        result.filament,
        result._facts(),
        {name: getattr(result, name) for name in names} | counts,
        lambda title: filament_fit_figure(result, title),
    )


def _harmonics(options: list[str]) -> dict[int, tuple[float, float]]:

    table = {}
    for entry in options:
        parts = re.fullmatch(r"\s*([0-9]{1,9})\s*[:=]([^,]+),([^,]+)", entry)
        if not parts or int(parts[1]) in table:
            raise InputError(
                f"--friction {entry!r} is not a new harmonic; write N:COS,SIN, such as 2:0.3,0, "
                "once for each N"
            )
        table[int(parts[1])] = (
            parse_number("--friction", parts[2]),
            parse_number("--friction", parts[3]),
        )
    return table
