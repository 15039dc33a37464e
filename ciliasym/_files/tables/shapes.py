"""The centre line of a cilium in each frame, from a table with a row for each point."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.clock import read_times
from ciliasym._files.tables.lengths import query_a_third_axis, read_lengths
from ciliasym._files.tables.options import ColumnName, PixelSize
from ciliasym._files.tables.reading import read_table
from ciliasym._files.tables.table import Account, Table
from ciliasym._files.text import PathName
from ciliasym._model.units import Units, physical_units

_ROLES, _EXTRA_ROLES = ("t", "point", "x", "y", "z"), ("frame", "image", "track", "unit")
_MOST_PLACES = 20_000_000  # frames × points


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
    frame_rate : float, optional
        Frames a second, which turns frame numbers into times.
    decimal, length_unit, time_unit, part, pixel_size, track_column, unit_column, header_rows, sheet
        As for `read_track`.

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
    return read_table(_shapes, _ROLES, _EXTRA_ROLES, **locals())


def _shapes(table: Table) -> Shapes:
    table.keep_one("track", table.options.track)
    times, time_unit = read_times(table, row_is_frame=False)
    positions, length_unit = read_lengths(table)
    rows = np.column_stack([times, _order_along(table), positions])
    query_a_third_axis(table)
    whole = np.isfinite(rows).all(axis=1)
    times, points = _frames(table, rows[whole], table.line_numbers[whole])
    return Shapes(times, points, length_unit, time_unit, int(np.sum(~whole)), **table.account())


def _order_along(table: Table) -> Reals:
    if "point" in table.columns:
        return table.numbers("point")
    table.notes.append("no column numbers the points, so they are in the order of the rows")
    return np.arange(len(table.rows), dtype=float)


def _frames(table: Table, rows: Reals, lines: Integers) -> tuple[Reals, Reals]:
    """Gather rows of time, point and coordinates into the times and the points of frames."""
    if not len(rows):
        raise InputError("no row has a time, a point and every coordinate; fill in the columns")
    rows, lines = table.distinct_rows(rows, lines)
    for index in np.flatnonzero(~np.diff(rows[:, :2], axis=0).any(axis=1))[:1]:
        one, other = sorted(lines[index : index + 2])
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
