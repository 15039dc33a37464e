"""Where the cilia of an array stand, and how each is turned, from a table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.cells import is_missing
from ciliasym._files.tables.measurements import read_lengths
from ciliasym._files.tables.options import ColumnName, PixelSize
from ciliasym._files.tables.reading import COMMENTED, HIDDEN, ROW_NAMES, read_table
from ciliasym._files.tables.table import Account, Table
from ciliasym._files.text import PathName


@dataclass(frozen=True, eq=False)
class Roots(Account):
    """The cilia of an array, as `read_roots` found them. Print it to check them.

    Attributes
    ----------
    positions : ndarray, (N, 2)
        Their roots on the wall, in `length_unit` and in the file's order.
    turn : ndarray, (N,), or None
        The angle of each about the vertical, in radians, if the table has one.
    length_unit : str
        Empty if neither the file nor the options name one.
    columns, unused, notes, axes
        How the table was read, as for `Track`.

    Examples
    --------
    >>> print(cs.Roots(np.eye(2), None, "µm"))
    Roots
      cilia    2
      lengths  µm
    """

    positions: Reals = field(repr=False)
    turn: Reals | None = field(repr=False)
    length_unit: str

    def _facts(self) -> dict[str, str]:
        return {
            "cilia": f"{len(self.positions)}" + ("" if self.turn is None else ", each turned"),
            "lengths": self.length_unit or "no unit given",
        } | self.account


def read_roots(
    path: PathName,
    *,
    columns: Sequence[ColumnName] | None = None,
    decimal: str | None = None,
    length_unit: str | None = None,
    pixel_size: PixelSize | None = None,
    part: str | None = None,
    image: int | str | None = None,
    image_column: ColumnName | None = None,
    unit_column: ColumnName | None = None,
    turn_column: ColumnName | None = None,
    turn_unit: str | None = None,
    header_rows: int | None = None,
    sheet: str | int | None = None,
) -> Roots:
    """Read the roots of cilia, and their turns if there are any, from a table of one row each.

    A column is named by its heading, or by its number counted from 1.

    Parameters
    ----------
    path : str or Path
        A text table or an .xlsx workbook.
    columns : list of str or int, optional
        The columns of x and y, where the headings do not tell them.
    image : int or str, optional
        Which image, frame or time, in a table of several.
    image_column, turn_column : str or int, optional
        The columns of images and of turns, where the headings do not tell them.
    turn_unit : {"deg", "rad"}, optional
        The unit of the turns. It is needed unless their heading states it, as in "turn (deg)".
    decimal, length_unit, pixel_size, part, unit_column, header_rows, sheet
        As for `read_track`.

    Returns
    -------
    Roots

    Raises
    ------
    InputError
        If a row lacks a value, the table is ambiguous, or its units cannot be converted.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "roots.csv"
    >>> _ = path.write_text("x (px),y (px),turn (deg)\\n0,0,0\\n100,0,90\\n")
    >>> roots = cs.read_roots(path, pixel_size="0.2 um")
    >>> roots.positions.tolist(), roots.turn.round(3).tolist()
    ([[0.0, 0.0], [20.0, 0.0]], [0.0, 1.571])
    """
    return read_table(_roots, ("x", "y"), _extra_roles(columns, image), **locals())


def read_positions(
    path: PathName,
    *,
    columns: Sequence[ColumnName] | None = None,
    decimal: str | None = None,
    length_unit: str | None = None,
    **options: Any,
) -> Reals:
    """Read only the positions of cilia from a table. `read_roots` also says how it read them.

    Parameters
    ----------
    path : str or Path
        A text table or an .xlsx workbook, with a row for each cilium.
    columns, decimal, length_unit, **options
        As for `read_roots`, whose other options include `pixel_size` and `image`.

    Returns
    -------
    ndarray, (N, 2)
        The roots in `length_unit`, in the file's order.

    Raises
    ------
    InputError
        As for `read_roots`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "roots.csv"
    >>> _ = path.write_text("x (mm),y (mm)\\n0,0\\n0.5,0.25\\n")
    >>> cs.read_positions(path, length_unit="um").round(9).tolist()
    [[0.0, 0.0], [500.0, 250.0]]
    """
    roots = read_roots(path, columns=columns, decimal=decimal, length_unit=length_unit, **options)
    if roots.turn is not None:
        checks.warn(f"the column {roots.columns['turn']} was left out; read_roots returns it")
    for note in roots.notes:  # the caller gets no notes, so those that matter become warnings
        if COMMENTED in note or HIDDEN in note or note == ROW_NAMES:
            checks.warn(note)
    return roots.positions


def _extra_roles(columns: Sequence[ColumnName] | None, image: int | str | None) -> list[str]:
    """Frames and times serve as images, unless naming the `columns` asks for every row."""
    times = ["frame", "t"] if columns is None or image is not None else []
    return ["image", "unit", "turn", *times]


def _roots(table: Table) -> Roots:
    table.drop_blank_rows()
    _require_every_row(table)
    _keep_one_image(table)
    positions, length_unit = read_lengths(table)
    _query_heights(table)
    turn = _turns(table)
    return Roots(positions, turn, length_unit, **table.account())


def _require_every_row(table: Table) -> None:
    """Each row is a cilium, so none may be passed over."""
    lacking = [row for row in table.text_rows if sum(map(bool, row.cells)) > 1]
    for row in list(lacking):
        if row.line < table.rows[0].line and table.has_coordinates(row):
            table.note(f"line {row.line} was skipped for its units or dates", warn=True)
            lacking.remove(row)
    places = [table.columns[axis].place for axis in table.axes]
    lacking += [row for row in table.rows if any(is_missing(row.cell(at)) for at in places)]
    if lacking:
        raise InputError(
            f"line {min(lacking).line} lacks x or y; write them as in the other rows, or remove it"
        )


def _keep_one_image(table: Table) -> None:
    image = table.options.image
    roles = [role for role in ("image", "frame", "t") if role in table.columns]
    varying = [role for role in roles if len(set(table.cells(role))) > 1]
    if image is None and varying and varying[0] != "image":
        raise InputError(
            "the rows are of several times, so a cilium may be listed more than once; choose one "
            "with `image`, or name x and y with `columns` to take every row"
        )
    for role in roles:
        del table.taken[role]
    if roles:
        table.columns["image"] = table.columns[(varying or roles)[0]]
    count = len(table.rows)
    table.keep_one("image", image)
    if image is None and len(table.rows) < count:
        raise InputError(f"some rows leave {table.columns['image']} empty; fill it in")


def _query_heights(table: Table) -> None:
    for column in table.unused:
        cells = {row.cell(column.place) for row in table.rows}
        if column.heading.role == "z" and len(cells) > 1:
            table.note(f"{column} varies, but was left out: all roots are on the wall", warn=True)


def _turns(table: Table) -> Reals | None:
    given = table.options.turn_unit
    if "turn" not in table.columns:
        if given is not None:
            raise InputError("no column is headed turn; name it with `turn_column`")
        return None
    turn, column = table.numbers("turn"), table.columns["turn"]
    unit = column.heading.unit or given
    if unit not in ("deg", "rad") or given not in (None, unit):
        raise InputError(
            f"the unit of the turns in {column} is in doubt; head them turn (deg) or turn (rad), "
            "or else give `turn_unit`"
        )
    for line in table.line_numbers[np.isnan(turn)][:1]:
        raise InputError(f"line {line} lacks its turn; fill it in or remove the row")
    return np.radians(turn) if unit == "deg" else turn
