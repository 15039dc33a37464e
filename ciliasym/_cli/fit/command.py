"""The options of `ciliasym fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ciliasym._base.atomic import require_vacant
from ciliasym._base.errors import InputError
from ciliasym._cli.options import option
from ciliasym._cli.output import JsonFlag
from ciliasym._cli.tables import naming_options, with_table_options

_Text = str | None
_WATER = "0.001 Pa·s"


def _flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


@with_table_options
def fit(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE",
            help="A text table or .xlsx workbook of t, x, y, z, or with --filament of shapes.",
        ),
    ],
    size: Annotated[
        _Text, option("LENGTH", "The bead's size, needed for a track: its friction is 4πη·size.")
    ] = None,
    filament: Annotated[
        bool, _flag("--filament", "The table holds whole shapes: fit a filament, not a bead.")
    ] = False,
    radius: Annotated[
        _Text, option("LENGTH", "Half the filament's thickness, needed with --filament.")
    ] = None,
    period: Annotated[
        _Text, option("TIME", "The beat's period. Needed if the table spans under two beats.")
    ] = None,
    viscosity: Annotated[
        _Text,
        option(
            "NUMBER",
            "Viscosity η, which only scales the force. If the table has units it is in Pa·s, "
            "and by default water's, 0.001; otherwise 1.",
        ),
    ] = None,
    plane: Annotated[
        _Text,
        option(
            "AXES",
            "Of two coordinates: xz, yz or xy; x-z if the second runs down to the wall. "
            "By default xz or yz, if the headings say so.",
        ),
    ] = None,
    height: Annotated[
        _Text, option("LENGTH", "Bead: the height of the orbit's centre, if z = 0 is not the wall.")
    ] = None,
    friction: Annotated[
        list[str] | None,
        option("N:COS,SIN", "Bead: a friction harmonic, such as 2:0.3,0. Repeatable."),
    ] = None,
    wall_friction: Annotated[
        bool, _flag("--wall-friction", "Bead: friction rises near the wall.")
    ] = False,
    circle: Annotated[bool, _flag("--circle", "Bead: fit a circular orbit.")] = False,
    orbit_order: Annotated[
        int | None, option("N", "Bead: the orbit's highest harmonic; 1 is an ellipse.")
    ] = None,
    force_order: Annotated[int | None, option("N", "Bead: the force's highest harmonic.")] = None,
    keep_drift: Annotated[
        bool, _flag("--keep-drift", "Bead: do not remove a slow drift of the whole beat.")
    ] = False,
    wall: Annotated[
        _Text, option("LENGTH", "Filament: the z of the wall. By default, that of the root.")
    ] = None,
    harmonics: Annotated[
        int | None,
        option("N", "Filament: the beat's highest harmonic. By default the data choose."),
    ] = None,
    tol: Annotated[
        _Text,
        option("NUMBER", "Filament: the relative error allowed in reducing it to a few points."),
    ] = None,
    internal_friction: Annotated[
        _Text, option("NUMBER", "Filament: friction inside it, relative to the fluid's mean.")
    ] = None,
    spacing: Annotated[
        _Text, option("LENGTH", "Of the model's lattice. By default, one that keeps cilia apart.")
    ] = None,
    lattice: Annotated[str, option("KIND", "square, triangular or chain.")] = "square",
    *,
    table_options: dict[str, Any],
    out: Annotated[Path, option("DIR", "Where model.toml and fit.png go.")] = Path("ciliasym-fit"),
    overwrite: Annotated[
        bool, _flag("--overwrite", "Replace the files of an earlier fit.")
    ] = False,
    json: JsonFlag = False,
) -> None:
    """Fit a cilium to a tracked point or to whole shapes, and write its model file.

    Lengths and times are in the table's units, or carry their own, as in 0.5um. The exit status
    is 1 if the fit did not converge.
    """
    from ciliasym._cli.fit import kinds, report
    from ciliasym._files.tables.shapes import read_shapes
    from ciliasym._files.tables.tracks import read_track

    of_beads = _given(
        size=size,
        height=height,
        friction=friction or None,
        wall_friction=wall_friction,
        circle=circle,
        orbit_order=orbit_order,
        force_order=force_order,
        keep_drift=keep_drift,
    )
    of_filaments = _given(
        radius=radius, wall=wall, harmonics=harmonics, tol=tol, internal_friction=internal_friction
    )
    shared = _given(period=period, viscosity=viscosity, plane=plane)
    files = {"model": out / "model.toml", "plot": out / "fit.png"}
    with naming_options():
        _require_one_kind(filament, of_beads, of_filaments)
        build_lattice = report.lattice_builder(lattice)
        table = (read_shapes if filament else read_track)(file, **table_options)
        distance = None if spacing is None else kinds.parse("spacing", spacing, table)
        require_vacant(files.values(), overwrite)
        takes_water = viscosity is None and table.units is not None
        if takes_water:
            shared["viscosity"] = _WATER
        fitted = kinds.fitted(file, table, shared | of_beads | of_filaments)
        carpet, note = report.carpet_for(fitted.cilium, build_lattice, distance)
    track, part = table_options.get("track"), table_options.get("part")
    title = file.stem + "".join(
        f", {name}" for name in (track and f"track {track}", part) if name is not None
    )
    notes = {"lattice": f"{lattice.lower()}, {note}"}
    if takes_water:
        notes["viscosity"] = f"{_WATER}, that of water: set yours with --viscosity"
    report.write(fitted, table, carpet, title, notes, files, overwrite)
    if json:
        chosen = {"spacing_chosen": spacing is None, "viscosity_chosen": takes_water}
        report.print_document(fitted, table, carpet, chosen | {"files": files})
    else:
        report.print_summary(fitted, table, title, notes, files)
    if not fitted.summary["converged"]:
        raise typer.Exit(1)


def _given(**options: Any) -> dict[str, Any]:
    return {name: x for name, x in options.items() if x is not None and x is not False}


def _require_one_kind(
    filament: bool, of_beads: dict[str, Any], of_filaments: dict[str, Any]
) -> None:
    if filament and of_beads:
        raise InputError(f"`{next(iter(of_beads))}` is for a bead; leave it out with `filament`")
    if not filament and of_filaments:
        raise InputError(
            f"`{next(iter(of_filaments))}` is for a filament; add `filament` if the table holds "
            "whole shapes, or give `size` for a bead"
        )
    if filament and "radius" not in of_filaments:
        raise InputError("a filament needs `radius`, half its thickness: about 0.1um for a cilium")
    if not filament and "size" not in of_beads:
        raise InputError("give `size`, that of the bead, or `filament` if the table holds shapes")
