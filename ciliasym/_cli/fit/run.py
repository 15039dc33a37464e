"""What `ciliasym fit` does: read the table, fit a cilium, put it on a lattice, and report."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from ciliasym._base import checks
from ciliasym._base.atomic import require_vacant
from ciliasym._base.errors import ConvergenceError, InputError, LimitError
from ciliasym._cli.options import flag
from ciliasym._cli.output import print_json, print_table
from ciliasym._cli.tables import as_options, naming_options
from ciliasym._files.models.model_file import write_model
from ciliasym._files.models.quantities import parse_number, parse_quantity, split_unit
from ciliasym._files.models.sections import LATTICES_BY_SPACING
from ciliasym._files.tables.tracks import Shapes, Track, read_shapes, read_track
from ciliasym._files.text import naming, printable
from ciliasym._hydrodynamics.reduced.averaged import AveragedSums
from ciliasym._model.carpet import Carpet
from ciliasym._model.contact import safe_distance
from ciliasym._model.description import describe
from ciliasym._model.fluid import Channel, Fluid, Layer, Wall
from ciliasym._model.lattice import Lattice
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym._model.units import physical_units, units_note
from ciliasym._plots.canvas import save_figure

_WATER = "0.001 Pa·s"
_CLEARANCE = 2  # the default spacing, over the one at which cilia could just touch
_QUANTITIES = dict.fromkeys(("size", "height", "radius", "wall", "spacing", "depth"), "length")
_QUANTITIES |= {"period": "time"}
_CEILINGS: dict[str, Callable[[float], Fluid]] = {"channel": Channel, "layer": Layer}
_NUMBERS = ("tol", "internal_friction")


class _FitOutcome(NamedTuple):
    """What the command reports of a fit, whether that is of a bead or of a filament."""

    cilium: AnyCilium
    facts: dict[str, str]  # for people
    summary: dict[str, Any]  # for --json
    figure: Callable[[str], Figure]  # takes a title


def run_fit(
    file: Path,
    table_options: dict[str, Any],
    fit_options: dict[str, Any],
    filament: bool,
    lattice: str,
    spacing: str | None,
    collective: bool,
    out: Path,
    overwrite: bool,
    as_json: bool,
) -> bool:
    """Write the model and its picture, print the report, and return whether the fit converged."""
    files = {"model": out / "model.toml", "plot": out / "fit.png"}
    with naming_options():
        kind = checks.choice("lattice", lattice.lower(), LATTICES_BY_SPACING)
        table = (read_shapes if filament else read_track)(file, **table_options)
        distance = None if spacing is None else _parsed("spacing", spacing, table)
        require_vacant(files.values(), overwrite)
        takes_water = "viscosity" not in fit_options and table.units is not None
        outcome = _fitted(file, table, fit_options | ({"viscosity": _WATER} if takes_water else {}))
        carpet, spacing_note = _carpet(
            outcome.cilium, LATTICES_BY_SPACING[kind], distance, collective
        )

    track, part = table_options.get("track"), table_options.get("part")
    names = (file.stem, track and f"track {track}", part)
    title = printable(", ".join(name for name in names if name is not None))
    units = {"units": units_note(table.length_unit, table.time_unit)}
    notes = {"lattice": f"{kind}, {spacing_note}"}
    if collective:
        notes["forces"] = "collective, so the beats may overlap"
    if takes_water:
        notes["viscosity"] = f"{_WATER}, that of water: set yours with --viscosity"
    lines = [f"{name}: {note}" for name, note in (units | notes).items()]
    lines += [f"note: {note}" for note in outcome.summary["notes"]]
    out.mkdir(parents=True, exist_ok=True)
    write_model(carpet, files["model"], title=title, comment="\n".join(lines), overwrite=overwrite)
    save_figure(outcome.figure(title), files["plot"])

    if as_json:
        chosen = {"spacing_chosen": spacing is None, "viscosity_chosen": takes_water}
        document = outcome.summary | _table_summary(table) | describe(carpet) | chosen
        print_json(document | {"files": files})
    else:
        written = {name: printable(str(path)) for name, path in files.items()}
        groups = _table_facts(table), outcome.facts | units, notes, written
        print_table([row for group in groups for row in group.items()], title=title)
    return outcome.summary["converged"]


def _fitted(file: Path, table: Track | Shapes, options: dict[str, Any]) -> _FitOutcome:
    options = {name: _parsed(name, value, table) for name, value in options.items()}
    options["fluid"] = _fluid(options.get("fluid", "wall").lower(), options.pop("depth", None))
    if table.axes in ("xz", "yz", "zx", "zy"):  # the headings name a side view
        options.setdefault("plane", table.axes)
    with naming(file):
        return _bead(table, options) if isinstance(table, Track) else _filament(table, options)


def _fluid(kind: str, depth: float | None) -> Fluid:
    """Its ends do not change a lone cilium, so they are left to the model file."""
    if (checks.choice("fluid", kind, ("wall", *_CEILINGS)) == "wall") != (depth is None):
        raise InputError("`depth` goes with a `fluid` of channel or layer; give both or neither")
    return Wall() if depth is None else _CEILINGS[kind](depth)


def _parsed(name: str, value: Any, table: Track | Shapes) -> Any:
    """An option as the fit takes it, in the units of the table."""
    if name in _NUMBERS:
        return parse_number(flag(name), value)
    if name == "viscosity":
        if table.units is None and split_unit(value)[1]:
            raise InputError(
                f"{flag(name)} has a unit, but the table lacks one of length or time; give a "
                "bare number, or give `length_unit` and `time_unit`"
            )
        return parse_quantity(flag(name), value, name, table.units)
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
            f"{flag(name)} is in {unit}, but the table's {quantity}s have no physical unit; "
            f"give a bare number, or give `{quantity}_unit` or {calibration}"
        )
    return parse_quantity(flag(name), value, quantity, units)


def _bead(track: Track, options: dict[str, Any]) -> _FitOutcome:
    from ciliasym._fit.bead.fit import fit
    from ciliasym._plots.fit import fit_figure

    options["remove_drift"] = not options.pop("keep_drift", False)
    result = fit(track.times, track.positions, units=track.units, **options)
    names = ("period", "residual", "scatter", "noise", "jitter", "drift", "beats", "converged")
    counts = {"samples": len(track.times), "strays": (~result.used).sum()}
    return _FitOutcome(
        result.cilium,
        result._facts(),
        {name: getattr(result, name) for name in (*names, "notes")} | counts,
        lambda title: fit_figure(result, title, track.length_unit, track.time_unit),
    )


def _filament(shapes: Shapes, options: dict[str, Any]) -> _FitOutcome:
    from ciliasym._fit.filament.fit import fit_filament
    from ciliasym._plots.filament import filament_fit_figure

    result = fit_filament(shapes.times, shapes.points, units=shapes.units, **options)
    names = ("period", "residual", "length", "root", "harmonics", "converged", "notes")
    counts = {"beats": result.cycles, "frames": len(shapes.times)}
    return _FitOutcome(
        result.filament,
        result._facts(),
        {name: getattr(result, name) for name in names} | counts,
        lambda title: filament_fit_figure(result, title),
    )


def _harmonics(options: list[str]) -> dict[int, list[float]]:
    table = {}
    for entry in options:
        parts = re.fullmatch(r"\s*([0-9]{1,9})\s*[:=]([^,]+),([^,]+)", entry)
        if not parts or int(parts[1]) in table:
            raise InputError(
                f"--friction {entry!r} is not a new harmonic; write N:COS,SIN, such as 2:0.3,0, "
                "once for each N"
            )
        table[int(parts[1])] = [parse_number("--friction", part) for part in parts.group(2, 3)]
    return table


def _carpet(
    cilium: AnyCilium, lattice: Callable[[float], Lattice], spacing: float | None, collective: bool
) -> tuple[Carpet, str]:
    """A carpet that the theories accept, and a note on its spacing."""
    stroke = stroke_of(cilium)
    safe = float(f"{max(_CLEARANCE * safe_distance(stroke), stroke.geometry.height):.2g}")
    roots = lattice(safe if spacing is None else spacing)
    try:
        carpet = Carpet(cilium, roots, collective=collective)
    except InputError as error:
        raise InputError(str(error).replace("collective=True", "`collective`")) from None
    note = f"spacing {carpet.lattice.spacing:g}" + (
        f" {cilium.units.length}" if cilium.units else ""
    )
    if spacing is None:
        return carpet, f"{note}, chosen only to keep the cilia apart: set yours with --spacing"
    if spacing < safe and not collective:
        try:
            AveragedSums(carpet)
        except (ConvergenceError, LimitError) as error:
            raise InputError(
                f"at `spacing` {spacing:g} the model could not be analysed ({error}); "
                f"give a wider one, such as {safe:g}, or add `collective`"
            ) from None
    return carpet, note


def _table_summary(table: Track | Shapes) -> dict[str, Any]:
    return {
        "skipped": table.skipped,
        "table": {"columns": table.columns, "unused": table.unused, "notes": table.notes},
        "length_unit": table.length_unit or None,
        "time_unit": table.time_unit or None,
    }


def _table_facts(table: Track | Shapes) -> dict[str, str]:
    facts = {name: as_options(fact) for name, fact in table.account.items()}
    if table.skipped:
        facts["skipped"] = f"{table.skipped} rows that lack a time or a coordinate"
    return facts
