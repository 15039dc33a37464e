"""`ciliasym fit`: from a tracked beat to a model file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ciliasym._base.errors import InputError
from ciliasym._cli.options import option, require_free
from ciliasym._cli.output import JsonFlag, print_json, print_table

if TYPE_CHECKING:
    from ciliasym._model.bead.cilium import Cilium
    from ciliasym._model.carpet import Carpet

_CLEARANCE = 2  # the spacing that we choose, over the one at which beads could just touch


def fit(
    file: Annotated[Path, typer.Argument(metavar="TRACK.csv", help="A table of t, x, y, z.")],
    size: Annotated[str, option("LENGTH", "Bead size, in the track's unit: ζ0 = 4πη·size.")],
    viscosity: Annotated[str, option("NUMBER", "Viscosity η. It only scales the force.")] = "1",
    friction: Annotated[
        list[str] | None, option("N:COS,SIN", "A friction harmonic, such as 2:0.3,0. Repeatable.")
    ] = None,
    wall_friction: Annotated[
        bool, typer.Option("--wall-friction", help="Friction rises near the wall.")
    ] = False,
    plane: Annotated[
        str | None,
        option("AXES", "Of a two-column track: xz, yz or xy; x-z if its second column runs down."),
    ] = None,
    height: Annotated[
        str | None, option("LENGTH", "Height of the orbit's centre, if z = 0 is not the wall.")
    ] = None,
    circle: Annotated[bool, typer.Option("--circle", help="Fit a circle.")] = False,
    orbit_order: Annotated[int | None, option("N", "Orbit harmonics; 1 is an ellipse.")] = None,
    force_order: Annotated[int | None, option("N", "Force harmonics.")] = None,
    spacing: Annotated[
        str | None, option("LENGTH", "Of the model's lattice. By default, one that is safe.")
    ] = None,
    lattice: Annotated[str, option("KIND", "square or triangular.")] = "square",
    track: Annotated[str | None, option("ID", "Which track, in a file of several.")] = None,
    columns: Annotated[
        str | None, option("T,X,Y,Z", "The headings to read, if they are not recognised.")
    ] = None,
    decimal: Annotated[
        str | None, option("MARK", "'.' or ',', if the file leaves it open.")
    ] = None,
    length_unit: Annotated[str | None, option("UNIT", "Convert lengths, say to um or m.")] = None,
    time_unit: Annotated[str | None, option("UNIT", "Convert times, say to s.")] = None,
    out: Annotated[Path, option("DIR", "Where model.toml and fit.png go.")] = Path("ciliasym-fit"),
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the files of an earlier fit.")
    ] = False,
    json: JsonFlag = False,
) -> None:
    """Fit a cilium to a tracked beat, and write its model file."""
    from ciliasym._files.models.model_file import write_model
    from ciliasym._files.models.quantities import parse_number
    from ciliasym._files.tables.tracks import read_track
    from ciliasym._files.text import naming, printable
    from ciliasym._fit.bead import fit as fit_track
    from ciliasym._model.description import describe
    from ciliasym._model.units import units_note

    files = {"model": out / "model.toml", "plot": out / "fit.png"}
    given = {"size": size, "viscosity": viscosity, "height": height, "spacing": spacing}
    numbers = {name: parse_number(f"--{name}", x) for name, x in given.items() if x is not None}
    distance, harmonics = numbers.pop("spacing", None), _harmonics(friction or [])
    with _naming_options():
        data = read_track(
            file,
            track=track,
            columns=None if columns is None else columns.split(","),
            decimal=decimal,
            length_unit=length_unit,
            time_unit=time_unit,
        )
        require_free(files.values(), overwrite)
        with naming(file):
            result = fit_track(
                data.times,
                data.positions,
                friction=harmonics,
                wall_friction=wall_friction,
                plane=plane,
                circle=circle,
                orbit_order=orbit_order,
                force_order=force_order,
                **numbers,
            )
    carpet = _carpet(result.cilium, lattice, distance)
    notes = {"units": units_note(data.length_unit, data.time_unit)}
    notes["lattice"] = f"{lattice.lower()}, spacing {carpet.lattice.spacing:g}"
    if distance is None:
        notes["lattice"] += ", chosen only to keep the beads apart: set yours with --spacing"
    if data.skipped:
        notes["skipped"] = f"{data.skipped} rows that lack a time or a coordinate"

    from ciliasym._plots.canvas import save_figure
    from ciliasym._plots.fit import fit_figure

    title = printable(file.stem if track is None else f"{file.stem}, track {track}")
    out.mkdir(parents=True, exist_ok=True)
    comment = "\n".join(f"{name}: {note}" for name, note in notes.items())
    write_model(carpet, files["model"], title=title, comment=comment, overwrite=overwrite)
    save_figure(fit_figure(result, title, data.length_unit, data.time_unit), files["plot"])
    if json:
        names = ("period", "residual", "scatter", "jitter", "beats", "converged")
        print_json(
            {name: getattr(result, name) for name in names}
            | {"samples": len(data.times), "strays": (~result.used).sum(), "skipped": data.skipped}
            | {"length_unit": data.length_unit or None, "time_unit": data.time_unit or None}
            | describe(carpet)
            | {"spacing_chosen": distance is None, "files": files}
        )
    else:
        written = {name: printable(str(path)) for name, path in files.items()}
        print_table((result._facts() | notes | written).items(), title=title)
    if not result.converged:
        raise typer.Exit(1)


@contextmanager
def _naming_options() -> Iterator[None]:
    """Messages set a keyword in backticks; here it is an option."""
    try:
        yield
    except InputError as error:
        keywords = "`(track|columns|decimal|plane|height|size|wall_friction)`"
        message = re.sub(keywords, lambda name: f"--{name[1]}".replace("_", "-"), str(error))
        raise type(error)(message) from None


def _harmonics(options: list[str]) -> dict[int, tuple[float, float]]:
    from ciliasym._files.models.quantities import parse_number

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


def _carpet(cilium: "Cilium", kind: str, spacing: float | None) -> "Carpet":
    from ciliasym._base import checks
    from ciliasym._files.models.model_file import LATTICE_KINDS
    from ciliasym._model.carpet import Carpet
    from ciliasym._model.stroke.contact import safe_distance
    from ciliasym._model.stroke.kind import stroke_of

    kinds = {name: build for name, (build, keys) in LATTICE_KINDS.items() if keys == ("spacing",)}
    if spacing is None:
        spacing = float(f"{max(_CLEARANCE * safe_distance(stroke_of(cilium)), cilium.height):.2g}")
    return Carpet(cilium, kinds[checks.choice("lattice", kind.lower(), kinds)](spacing))
