"""Tracks of one cilium, and the positions of many, from tables."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._files.tables.decimals import cell_number, decimal_mark, is_missing
from ciliasym._files.tables.layout import Row, Table, find_table
from ciliasym._files.tables.units import METRES, SECONDS, conversion, unit_symbol
from ciliasym._files.text import PathName, as_path, naming, printable, read_text

MOST_BYTES = 100 * 2**20


@dataclass(frozen=True, eq=False)
class Track(Described):
    """`positions` (N, 3) or (N, 2) at increasing `times`. A unit is empty if the file has none.

    `skipped` counts the rows of the track that lacked a time or a coordinate.
    """

    times: Reals = field(repr=False)
    positions: Reals = field(repr=False)
    length_unit: str
    time_unit: str
    skipped: int

    def _facts(self) -> dict[str, str]:
        count, axes = self.positions.shape
        return {
            "samples": f"{count} in {axes}D, {self.skipped} incomplete rows skipped",
            "times": f"{self.times[0]:.6g} to {self.times[-1]:.6g} {self.time_unit}".strip(),
            "lengths": self.length_unit or "no unit given",
        }


def read_track(
    path: PathName,
    *,
    track: int | str | None = None,
    columns: Sequence[str] | None = None,
    decimal: str | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
) -> Track:
    """Read the columns t, x, y and z of a table. A z that is absent or all zero is left out.

    `track` picks one track id of several. `columns` gives the headings of the time and the
    coordinates where they are not recognised, and `decimal` the mark, "." or ",", where the file
    leaves it open. Values are converted to `length_unit` and `time_unit`: by default those of the
    first coordinate and of the time. A file without units is taken to be in them.
    """
    file = as_path(path)
    with naming(file):
        table = _table(file, "txyz", columns)
        clock = "t" if "t" in table.columns or "frame" not in table.columns else "frame"
        axes = [axis for axis in "xyz" if axis in table.columns]
        if clock not in table.columns or len(axes) < 2:
            raise _lacking(table, "a time and two or three coordinates", "t, x, y, z")
        table = _narrowed(table, [clock, *axes, "track"])
        rows = _rows_of_one_track(table, track)
        values = _numbers(table, rows, 1 + len(axes), decimal)
        if len(axes) == 3 and not np.nan_to_num(values[:, 3]).any():
            values, axes = values[:, :3], axes[:2]
        whole = np.isfinite(values).all(axis=1)
        values = _in_order(values[whole], np.array([row.line for row in rows])[whole])
        time_unit, times = _converted(table, [clock], values[:, :1], time_unit, SECONDS)
        length_unit, positions = _converted(table, axes, values[:, 1:], length_unit, METRES)
    return Track(times[:, 0], positions, length_unit, time_unit, int(np.sum(~whole)))


def read_positions(
    path: PathName,
    *,
    columns: Sequence[str] | None = None,
    decimal: str | None = None,
    length_unit: str | None = None,
) -> Reals:
    """The roots of cilia, (N, 2), from the columns x and y of a table, in the file's order.

    They are in `length_unit`, by default that of x. The options are those of `read_track`.
    """
    file = as_path(path)
    with naming(file):
        table = _table(file, "xy", columns)
        if not {"x", "y"} <= table.columns.keys():
            raise _lacking(table, "both x and y", "x, y")
        table = _narrowed(table, ["x", "y", "frame" if "frame" in table.columns else "t"])
        rows = _rows(table)
        if len({tuple(row.cells[2:]) for row in rows}) > 1:
            raise InputError(
                "the rows are of several times, so a cilium may be listed more than once; keep "
                "one frame, or name x and y with `columns` to take every row"
            )
        values = _numbers(table, rows, 2, decimal)
        for index in np.flatnonzero(np.isnan(values).any(axis=1))[:1]:
            raise InputError(f"line {rows[index].line} lacks x or y; fill it in or remove the row")
        return _converted(table, ["x", "y"], values, length_unit, METRES)[1]


def _table(file: Path, roles: str, names: Sequence[str] | None) -> Table:
    counts = range(max(len(roles) - 1, 2), len(roles) + 1)
    if names is not None:
        listed = isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)
        if not listed or len(names) not in counts:
            raise InputError(
                f"columns = {checks.shown(names)} does not fit; list the headings of "
                + ", ".join(roles)
            )
    table = find_table(read_text(file, MOST_BYTES), roles, names)
    for name, role in zip(names or (), roles, strict=False):
        if role not in table.columns:
            checks.choice("column", name, table.header.cells)
            raise InputError(f"columns names {checks.shown(name)} twice; name each column once")
    return table


def _lacking(table: Table, needed: str, example: str) -> InputError:
    return InputError(
        f"the headings {checks.shown(table.header.cells)} on line {table.header.line} do not "
        f"name {needed}; head the columns {example}, or name those to use with `columns`"
    )


def _narrowed(table: Table, roles: list[str]) -> Table:
    kept = {role: table.columns[role] for role in roles if role in table.columns}
    return replace(table, columns=kept)


def _rows(table: Table) -> list[Row]:
    if rows := list(table.rows()):
        return rows
    raise InputError("the table has no rows of plain numbers; put units in the headings only")


def _rows_of_one_track(table: Table, track: int | str | None) -> list[Row]:
    rows = _rows(table)
    labels = [_label(row.cells[-1]) if "track" in table.columns else "" for row in rows]
    counts = Counter(label for label in labels if not is_missing(label))
    if not counts:
        if track is not None:
            raise InputError(f"there are no track ids to find {track!r} among; leave out `track`")
        return rows
    chosen = next(iter(counts)) if track is None else _label(str(track))
    if chosen not in counts or (track is None and len(counts) > 1):
        longest = ", ".join(f"{label[:20]} ({n} rows)" for label, n in counts.most_common(5))
        cause = f"there are {len(counts)} tracks" if track is None else f"there is no track {track}"
        raise InputError(f"{cause}; choose one with `track`: the longest are {longest}")
    return [row for row, label in zip(rows, labels, strict=True) if label == chosen]


def _label(cell: str) -> str:
    return cell.strip().lower().removesuffix(".0").removesuffix(",0")


def _numbers(table: Table, rows: list[Row], count: int, decimal: str | None) -> Reals:
    """The first `count` cells of each row, with NaN where one is missing."""
    if decimal is None:
        cells = ((row.line, cell) for row in rows for cell in row.cells[:count])
        decimal = decimal_mark(cells, table.delimiter)
    elif decimal not in (".", ","):
        raise InputError(f"decimal = {checks.shown(decimal)} is not a decimal mark; give . or ,")
    values = np.empty((len(rows), count))
    for index, row in enumerate(rows):
        numbers = [cell_number(cell, decimal) for cell in row.cells[:count]]
        if None in numbers:
            place = numbers.index(None)
            raise InputError(
                f"line {row.line} has {checks.shown(row.cells[place])} for "
                f"{list(table.columns)[place]}, which is not a number like 1{decimal}5; "
                "mend it or remove the row"
            )
        values[index] = numbers
    return values


def _in_order(values: Reals, lines: Reals) -> Reals:
    """Rows sorted by time, each once."""
    if not len(values):
        raise InputError("no row has a time and every coordinate; fill in or remove empty columns")
    values, first = np.unique(values, axis=0, return_index=True)
    for index in np.flatnonzero(np.diff(values[:, 0]) == 0)[:1]:
        one, other = sorted(lines[first[index : index + 2]])
        raise InputError(
            f"lines {one} and {other} give two places at time {values[index, 0]:g}; keep one "
            "track, or add a track column, or save the times with more digits"
        )
    return values


def _converted(
    table: Table, roles: list[str], values: Reals, wanted: str | None, known: dict[str, float]
) -> tuple[str, Reals]:
    headings = [table.columns[role][1] for role in roles]
    stated = [one for one in headings if one.unit]
    if wanted is not None:
        wanted = checks.choice("unit", unit_symbol(str(wanted)) or wanted, known)
    if not stated:
        return wanted or "", values
    for one in headings:
        if not one.unit:
            raise InputError(
                f"column {checks.shown(stated[0].text)} is in {stated[0].unit} but "
                f"{checks.shown(one.text)} has no unit; give each coordinate its unit"
            )
    wanted = wanted or stated[0].unit
    return printable(wanted), values * [conversion(one.text, one.unit, wanted) for one in headings]
