"""The centre line of a cilium in each frame, from a table with a row for each point."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.account import Account, account_of
from ciliasym._files.tables.clock import read_times
from ciliasym._files.tables.columns import ColumnName
from ciliasym._files.tables.lengths import PixelSize, query_a_third_axis, read_lengths
from ciliasym._files.tables.table import Table
from ciliasym._files.text import PathName, as_path, naming
from ciliasym._model.units import Units, physical_units

_MOST_PLACES = 20_000_000


@dataclass(frozen=True, eq=False)
class Shapes(Account):
    """The centre lines of one cilium over time, as `read_shapes` found them.

    Attributes
    ----------
    times : ndarray, (F,)
        The time of each frame, increasing, in `time_unit`.
    points : ndarray, (F, S, 3) or (F, S, 2)
        The points of each frame in order, in `length_unit`. A frame with fewer than S points
        ends in NaN.
    length_unit, time_unit : str
        Empty if neither the file nor the options name one.
    skipped : int
        How many rows lacked a value.
    columns, unused, notes, axes
        How the table was read, as for `Track`.

    Examples
    --------
    >>> print(cs.Shapes(np.arange(4.0), np.ones((4, 9, 3)), "µm", "ms", skipped=0))
    Shapes
      frames   4 of 9 points in 3D, 0 incomplete rows skipped
      times    0 to 3 ms
      lengths  µm
    """

    times: Reals = field(repr=False)
    points: Reals = field(repr=False)
    length_unit: str
    time_unit: str
    skipped: int

    @property
    def units(self) -> Units | None:
        """The `Units` to pass to a fit; None unless both length and time have a physical unit."""
        return physical_units(self.length_unit, self.time_unit)

    def _facts(self) -> dict[str, str]:
        frames, most, axes = self.points.shape
        fewest = np.isfinite(self.points[..., 0]).sum(axis=1).min()
        count = f"{most}" if fewest == most else f"{fewest} to {most}"
        skipped = f"{self.skipped} incomplete rows skipped"
        return {
            "frames": f"{frames} of {count} points in {axes}D, {skipped}",
            "times": f"{self.times[0]:.6g} to {self.times[-1]:.6g} {self.time_unit}".strip(),
            "lengths": self.length_unit or "no unit given",
        } | self.account


def read_shapes(
    path: PathName,
    *,
    track: int | str | None = None,
    columns: Sequence[ColumnName] | None = None,
    decimal: str | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
    part: str | None = None,
    frame_rate: float | None = None,
    pixel_size: PixelSize | None = None,
    track_column: ColumnName | None = None,
    unit_column: ColumnName | None = None,
    header_rows: int | None = None,
    sheet: str | int | None = None,
) -> Shapes:
    """Read the shapes of one cilium from a table of time, point, and two or three coordinates.

    The point is a number that rises from the root to the tip, such as an index or the arc length.
    Without that column, the rows of each frame are taken in the file's order.

    Parameters
    ----------
    path : str or Path
        A text table or an .xlsx workbook.
    track : int or str, optional
        Which cilium, in a file of several.
    columns : list of str or int, optional
        The columns of t, point, x, y and perhaps z, by heading or by number counted from 1. The
        list may name the coordinates alone.
    decimal : {".", ","}, optional
        The decimal mark, where the file leaves it open.
    length_unit, time_unit : str, optional
        Convert to these, such as "um" and "ms". Columns without a unit are taken to be in them.
    part : str, optional
        Words of the headings to take, in a table with several sets of coordinates.
    frame_rate : float, optional
        Frames a second, which turns frame numbers into times.
    pixel_size : float, str or list, optional
        The length of a pixel, such as "0.11 um". A bare number is in `length_unit`.
    track_column, unit_column : str or int, optional
        The columns of cilium ids and of length units, where the headings do not tell them.
    header_rows : int, optional
        How many rows of headings stand above the numbers, where that is in doubt.
    sheet : str or int, optional
        The name or number of the sheet, in a workbook of several.

    Returns
    -------
    Shapes
        Its `times` and `points` are what `fit_filament` takes.

    Raises
    ------
    InputError
        If the table is malformed or ambiguous, or its units cannot be converted.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "beat.csv"
    >>> _ = path.write_text("t,point,x,z\\n0,0,0,0\\n0,1,0,5\\n2,0,0,0\\n2,1,3,4\\n")
    >>> cs.read_shapes(path).points[1].tolist()
    [[0.0, 0.0], [3.0, 4.0]]
    """
    file = as_path(path)
    with naming(file):
        table = Table(
            file,
            ("t", "point", "x", "y", "z"),
            {"frame": None, "image": None, "track": track_column, "unit": unit_column},
            columns=columns,
            part=part,
            header_rows=header_rows,
            sheet=sheet,
            decimal=decimal,
        )
        table.keep_one("track", track)
        times, time_unit = read_times(table, frame_rate, time_unit, row_is_frame=False)
        positions, length_unit = read_lengths(table, pixel_size, length_unit)
        rows = np.column_stack([times, _order_along(table), positions])
        if columns is None and part is None:
            query_a_third_axis(table)
        whole = np.isfinite(rows).all(axis=1)
        times, points = _frames(table, rows[whole], table.line_numbers[whole])
    return Shapes(times, points, length_unit, time_unit, int(np.sum(~whole)), **account_of(table))


def _order_along(table: Table) -> Reals:
    if "point" in table.columns:
        return table.numbers("point")
    table.notes.append("no column numbers the points, so they are in the order of the rows")
    return np.arange(len(table.rows), dtype=float)


def _frames(table: Table, rows: Reals, lines: Integers) -> tuple[Reals, Reals]:
    """Rows of time, point and coordinates, gathered by time."""
    if not len(rows):
        raise InputError("no row has a time, a point and every coordinate; fill in the columns")
    rows, first = np.unique(rows, axis=0, return_index=True)
    table.note_rows("left out as repeats", np.delete(lines, first))
    for index in np.flatnonzero(~np.diff(rows[:, :2], axis=0).any(axis=1))[:1]:
        one, other = sorted(lines[first[index : index + 2]])
        raise InputError(
            f"lines {one} and {other} give two places for point {rows[index, 1]:g} at time "
            f"{rows[index, 0]:g}; name the column of cilium ids with `track_column`, or save "
            "times with more digits"
        )
    times, starts, frame = np.unique(rows[:, 0], return_index=True, return_inverse=True)
    along = np.arange(len(rows)) - starts[frame]
    if np.median(np.bincount(frame)) < 2:
        raise InputError(
            "most times have a single point, so this is a track and not the shapes of a filament; "
            "give each frame a row for every point along the cilium"
        )
    shape = len(times), int(along.max()) + 1
    limits.require_at_most(
        "frames × points", shape[0] * shape[1], _MOST_PLACES, "keep fewer frames"
    )
    points = np.full((*shape, rows.shape[1] - 2), np.nan)
    points[frame, along] = rows[:, 2:]
    return times, points
