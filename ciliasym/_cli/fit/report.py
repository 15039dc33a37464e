"""Put a fitted cilium on a lattice, write its files, and tell what was done."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ciliasym._base import checks
from ciliasym._base.errors import ConvergenceError, InputError, LimitError
from ciliasym._cli.fit.kinds import Fitted
from ciliasym._cli.output import print_json, print_table
from ciliasym._cli.tables import as_options
from ciliasym._files.models.lattice_table import LATTICE_KINDS
from ciliasym._files.models.model_file import write_model
from ciliasym._files.tables.shapes import Shapes
from ciliasym._files.tables.tracks import Track
from ciliasym._files.text import printable
from ciliasym._hydrodynamics.reduced.averaged import AveragedSums
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import describe
from ciliasym._model.lattice import Lattice
from ciliasym._model.stroke.contact import safe_distance
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym._model.units import units_note
from ciliasym._plots.canvas import save_figure

_CLEARANCE = 2  # the spacing that we choose, over the one at which cilia could just touch


def lattice_builder(kind: str) -> Callable[[float], Lattice]:
    kinds = {name: build for name, (build, keys) in LATTICE_KINDS.items() if keys == ("spacing",)}
    return kinds[checks.choice("lattice", kind.lower(), kinds)]


def carpet_for(
    cilium: AnyCilium, lattice: Callable[[float], Lattice], spacing: float | None
) -> tuple[Carpet, str]:
    """A carpet that the theories accept, and a note on its spacing."""
    stroke = stroke_of(cilium)
    safe = float(f"{max(_CLEARANCE * safe_distance(stroke), stroke.geometry.height):.2g}")
    carpet = Carpet(cilium, lattice(safe if spacing is None else spacing))
    note = f"spacing {carpet.lattice.spacing:g}" + (
        f" {cilium.units.length}" if cilium.units else ""
    )
    if spacing is None:
        return carpet, f"{note}, chosen only to keep the cilia apart: set yours with --spacing"
    if spacing < safe:
        try:
            AveragedSums(carpet)
        except (ConvergenceError, LimitError) as error:
            raise InputError(
                f"at `spacing` {spacing:g} the model could not be analysed ({error}); "
                f"give a wider one, such as {safe:g}"
            ) from None
    return carpet, note


def write(
    fitted: Fitted,
    table: Track | Shapes,
    carpet: Carpet,
    title: str,
    notes: dict[str, str],
    files: dict[str, Path],
    overwrite: bool,
) -> None:
    lines = [f"{name}: {note}" for name, note in (_units(table) | notes).items()]
    lines += [f"note: {note}" for note in fitted.summary["notes"]]
    files["model"].parent.mkdir(parents=True, exist_ok=True)
    title = printable(title)
    write_model(carpet, files["model"], title=title, comment="\n".join(lines), overwrite=overwrite)
    save_figure(fitted.figure(title), files["plot"])


def print_document(
    fitted: Fitted, table: Track | Shapes, carpet: Carpet, more: dict[str, Any]
) -> None:
    reading = {"columns": table.columns, "unused": table.unused, "notes": table.notes}
    print_json(
        fitted.summary
        | {"skipped": table.skipped, "table": reading}
        | {"length_unit": table.length_unit or None, "time_unit": table.time_unit or None}
        | describe(carpet)
        | more
    )


def print_summary(
    fitted: Fitted, table: Track | Shapes, title: str, notes: dict[str, str], files: dict[str, Path]
) -> None:
    reading = {name: as_options(fact) for name, fact in table.account.items()}
    if table.skipped:
        reading["skipped"] = f"{table.skipped} rows that lack a time or a coordinate"
    written = {name: printable(str(path)) for name, path in files.items()}
    parts = reading, fitted.facts | _units(table), notes, written
    print_table([row for part in parts for row in part.items()], title=printable(title))


def _units(table: Track | Shapes) -> dict[str, str]:
    return {"units": units_note(table.length_unit, table.time_unit)}
