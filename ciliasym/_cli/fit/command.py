"""The options of `ciliasym fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ciliasym._base.errors import InputError
from ciliasym._cli.options import Text, option, switch, typed
from ciliasym._cli.output import JsonFlag
from ciliasym._cli.tables import naming_options, with_table_options

_OF_BEADS = (
    *("size", "height", "friction", "wall_friction"),
    *("circle", "orbit_order", "force_order", "keep_drift"),
)
_OF_FILAMENTS = ("radius", "wall", "harmonics", "tol", "internal_friction")


@with_table_options
def fit(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE",
            help="A text table or .xlsx workbook of t, x, y, z, or with --filament of shapes.",
        ),
    ],
    size: Text = option("LENGTH", "The bead's size, needed for a track: its friction is 4πη·size."),
    filament: bool = switch(
        "--filament", "The table holds whole shapes: fit a filament, not a bead."
    ),
    radius: Text = option("LENGTH", "Half the filament's thickness, needed with --filament."),
    period: Text = option("TIME", "The beat's period. Needed if the table spans under two beats."),
    viscosity: Text = option(
        "NUMBER",
        "Viscosity η, which only scales the force. If the table has units it is in Pa·s, "
        "and by default water's, 0.001; otherwise 1.",
    ),
    plane: Text = option(
        "AXES",
        "Of two coordinates: xz, yz or xy; x-z if the second runs down to the wall. "
        "By default xz or yz, if the headings say so.",
    ),
    height: Text = option(
        "LENGTH", "Bead: the height of the orbit's centre, if z = 0 is not the wall."
    ),
    friction: list[str] | None = option(
        "N:COS,SIN", "Bead: a friction harmonic, such as 2:0.3,0. Repeatable."
    ),
    wall_friction: bool = switch("--wall-friction", "Bead: friction rises near the wall."),
    circle: bool = switch("--circle", "Bead: fit a circular orbit."),
    orbit_order: int | None = option("N", "Bead: the orbit's highest harmonic; 1 is an ellipse."),
    force_order: int | None = option("N", "Bead: the force's highest harmonic."),
    keep_drift: bool = switch(
        "--keep-drift", "Bead: do not remove a slow drift of the whole beat."
    ),
    wall: Text = option("LENGTH", "Filament: the z of the wall. By default, that of the root."),
    harmonics: int | None = option(
        "N", "Filament: the beat's highest harmonic. By default the data choose."
    ),
    tol: Text = option(
        "NUMBER", "Filament: the relative error allowed in reducing it to a few points."
    ),
    internal_friction: Text = option(
        "NUMBER", "Filament: friction inside it, relative to the fluid's mean."
    ),
    fluid: Text = option("KIND", "wall, which is the default, channel or layer."),
    depth: Text = option("LENGTH", "Of a channel or a layer: the height of its ceiling."),
    spacing: Text = option(
        "LENGTH", "Of the model's lattice. By default, one that keeps cilia apart."
    ),
    lattice: str = option("KIND", "square, triangular or chain.", "square"),
    collective: bool = switch(
        "--collective", "Write a collective carpet, whose beats may overlap at a close --spacing."
    ),
    *,
    table_options: dict[str, Any],
    out: Path = option("DIR", "Where model.toml and fit.png go.", Path("ciliasym-fit")),
    overwrite: bool = switch("--overwrite", "Replace the files of an earlier fit."),
    json: JsonFlag = False,
) -> None:
    """Fit a cilium to a tracked point or to whole shapes, and write its model file.

    Lengths and times are in the table's units, or carry their own, as in 0.5um. The exit status
    is 1 if the fit did not converge.
    """
    from ciliasym._cli.fit.run import run_fit

    of_beads, of_filaments = typed(locals(), _OF_BEADS), typed(locals(), _OF_FILAMENTS)
    options = typed(locals(), ("period", "viscosity", "plane")) | of_beads | of_filaments
    options |= typed(locals(), ("fluid", "depth"))
    with naming_options():
        _require_one_kind(filament, of_beads, of_filaments)
    layout = lattice, spacing, collective
    if not run_fit(file, table_options, options, filament, *layout, out, overwrite, json):
        raise typer.Exit(1)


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
