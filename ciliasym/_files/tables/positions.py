"""Where the cilia of an array stand, and how each is turned, from a table."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.account import Account, account_of
from ciliasym._files.tables.columns import ColumnName
from ciliasym._files.tables.decimals import is_missing
from ciliasym._files.tables.lengths import PixelSize, read_lengths
from ciliasym._files.tables.table import COMMENTED, HIDDEN, ROW_NAMES, Table
from ciliasym._files.tables.units import checked_unit
from ciliasym._files.text import PathName, as_path, naming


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
    decimal : {".", ","}, optional
        The decimal mark, where the file leaves it open.
    length_unit : str, optional
        Convert to this, such as "um". Columns without a unit are taken to be in it.
    pixel_size : float, str or list, optional
        The length of a pixel, such as "0.11 um". A bare number is in `length_unit`.
    part : str, optional
        Words of the headings to take, in a table with several pairs of x and y.
    image : int or str, optional
        Which image, frame or time, in a table of several.
    image_column, unit_column, turn_column : str or int, optional
        The columns of images, of length units and of turns, where the headings do not tell them.
    turn_unit : {"deg", "rad"}, optional
        The unit of the turns. It is needed unless their heading states it, as in "turn (deg)".
    header_rows : int, optional
        How many rows of headings stand above the numbers, where that is in doubt.
    sheet : str or int, optional
        The name or number of the sheet, in a workbook of several.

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
    file = as_path(path)
    with naming(file):
        extras = {"image": image_column, "unit": unit_column, "turn": turn_column}
        table = Table(
            file,
            ("x", "y"),
            extras | ({"frame": None, "t": None} if columns is None or image is not None else {}),
            columns=columns,
            part=part,
            header_rows=header_rows,
            sheet=sheet,
            decimal=decimal,
        )
        table.drop_blank_rows()
        _require_every_row(table)
        _keep_one_image(table, image)
        positions, length_unit = read_lengths(table, pixel_size, length_unit)
        _query_heights(table)
        turn = _turns(table, checked_unit("turn_unit", turn_unit, ["deg", "rad"]))
    return Roots(positions, turn, length_unit, **account_of(table))


def read_positions(
    path: PathName,
    *,
    columns: Sequence[ColumnName] | None = None,
    decimal: str | None = None,
    length_unit: str | None = None,
    **options: object,
) -> Reals:
    """Read only the positions of cilia from a table. `read_roots` also says how it read them.

    Parameters
    ----------
    path : str or Path
        A text table or an .xlsx workbook, with a row for each cilium.
    columns : list of str or int, optional
        The columns of x and y, by heading or by number counted from 1.
    decimal : {".", ","}, optional
        The decimal mark, where the file leaves it open.
    length_unit : str, optional
        Convert to this, such as "um". By default, the unit of x.
    **options
        The other options of `read_roots`, such as `pixel_size` and `image`.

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
    given = {"columns": columns, "decimal": decimal, "length_unit": length_unit}
    roots = read_roots(path, **given, **options)  # type: ignore[arg-type]
    if roots.turn is not None:
        checks.warn(f"the column {roots.columns['turn']} was left out; read_roots returns it")
    for note in roots.notes:  # which no caller of this function gets to see
        if COMMENTED in note or HIDDEN in note or note == ROW_NAMES:
            checks.warn(note)
    return roots.positions


def _require_every_row(table: Table) -> None:
    """Each row is a cilium, so none may be passed over."""
    lacking = [row for row in table.text_rows if sum(map(bool, row.cells)) > 1]
    for row in [row for row in lacking if row.line < table.rows[0].line and table.fits(row)]:
        table.note(f"line {row.line} was skipped for its units or dates", warn=True)
        lacking.remove(row)
    places = [table.columns[axis].place for axis in table.axes]
    lacking += [row for row in table.rows if any(is_missing(row.cell(at)) for at in places)]
    if lacking:
        raise InputError(
            f"line {min(lacking).line} lacks x or y; write them as in the other rows, or remove it"
        )


def _keep_one_image(table: Table, image: int | str | None) -> None:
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


def _turns(table: Table, given: str | None) -> Reals | None:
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
