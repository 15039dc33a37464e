"""The motion of one cilium from a table: the track of a point, or its shape in each frame."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.measurements import query_a_third_axis, read_lengths, read_times
from ciliasym._files.tables.options import ColumnName, PixelSize
from ciliasym._files.tables.reading import read_table
from ciliasym._files.tables.table import Account, Table
from ciliasym._files.text import PathName
from ciliasym._model.units import Units, physical_units

_EXTRA_ROLES = ("frame", "image", "track", "unit")
_LEAST_BLOCK = 5  # rows; shorter stretches between blank lines are only spacing
_LONG_RISE = 8  # rows over which a coordinate is unlikely to rise by chance
_MOST_PLACES = 20_000_000  # frames × points


class _Recording(Account):
    """What a track and a set of shapes share."""

    times: Reals
    length_unit: str
    time_unit: str

    @property
    def units(self) -> Units | None:
        """The `Units` to pass to a fit; None unless both length and time have a physical unit."""
        return physical_units(self.length_unit, self.time_unit)

    def _unit_facts(self) -> dict[str, str]:
        span = f"{self.times[0]:.6g} to {self.times[-1]:.6g} {self.time_unit}".strip()
        return {"times": span, "lengths": self.length_unit or "no unit given"} | self.account


@dataclass(frozen=True, eq=False)
class Track(_Recording):
    """The positions of one point over time, as `read_track` found them. Print it to check them.

    Attributes
    ----------
    times : ndarray, (N,)
        Increasing, in `time_unit`.
    positions : ndarray, (N, 3) or (N, 2)
        In `length_unit`.
    length_unit, time_unit : str
        Empty if neither the file nor the options name one.
    skipped : int
        How many rows of the track lacked a time or a coordinate.
    columns : dict
        The heading of the column that was taken for each quantity.
    unused : tuple of str
        The other columns.
    notes : tuple of str
        All that was assumed, converted or left out.
    axes : str
        The axes that the headings name, such as "xz". Empty if they name none.

    Examples
    --------
    >>> track = cs.Track(np.arange(3.0), np.eye(3), "µm", "ms", skipped=0)
    >>> print(track)
    Track
      samples  3 in 3D, 0 incomplete rows skipped
      times    0 to 2 ms
      lengths  µm
    """

    times: Reals = field(repr=False)
    positions: Reals = field(repr=False)
    length_unit: str
    time_unit: str
    skipped: int

    def _facts(self) -> dict[str, str]:
        count, axes = self.positions.shape
        samples = f"{count} in {axes}D, {self.skipped} incomplete rows skipped"
        return {"samples": samples} | self._unit_facts()


def read_track(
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
) -> Track:
    """Read the time and the two or three coordinates of one tracked point from a table.

    A column is named by its heading, or by its number counted from 1.

    Parameters
    ----------
    path : str or Path
        A text table or an .xlsx workbook.
    track : int or str, optional
        Which track, in a file of several: its id, or the name or number of its block of rows.
    columns : list of str or int, optional
        The columns of t, x, y and perhaps z, where the headings do not tell them. The list may
        start at x if that column's heading says x, or if it has only two entries.
    decimal : {".", ","}, optional
        The decimal mark, where the file leaves it open.
    length_unit, time_unit : str, optional
        Convert to these, such as "um" and "ms". Columns without a unit are taken to be in them.
        By default, the units of the first coordinate and of the time.
    part : str, optional
        Which point, in a table with columns for several: words of its headings, such as "tip".
    frame_rate : float, optional
        Frames a second. Frame numbers, or else the rows, then give the time.
    pixel_size : float, str or list, optional
        The length of a pixel, such as "0.11 um", or one for each coordinate. A bare number is in
        `length_unit`. It scales the coordinates that are in pixels or have no unit.
    track_column, unit_column : str or int, optional
        The columns of track ids and of length units, where the headings do not tell them.
    header_rows : int, optional
        How many rows of headings stand above the numbers, where that is in doubt.
    sheet : str or int, optional
        The name or number of the sheet, in a workbook of several.

    Returns
    -------
    Track
        In order of time. A z that is all zero is left out.

    Raises
    ------
    InputError
        If the table is malformed or ambiguous, or its units cannot be converted.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "tip.csv"
    >>> _ = path.write_text("frame,x,y\\n0,58,40\\n1,57,42\\n")
    >>> track = cs.read_track(path, frame_rate=250, pixel_size="0.5 um")
    >>> track.times.tolist(), track.positions[1].tolist(), track.length_unit
    ([0.0, 0.004], [28.5, 21.0], 'µm')
    """
    return read_table(_track, ("t", "x", "y", "z"), _EXTRA_ROLES, **locals())


def _track(table: Table) -> Track:
    _keep_one_track(table)
    times, time_unit = read_times(table, row_is_frame=True)
    positions, length_unit = read_lengths(table)
    query_a_third_axis(table)
    _query_a_rising_axis(table, positions)
    whole = np.isfinite(times) & np.isfinite(positions).all(axis=1)
    rows = _in_order(table, np.column_stack([times, positions])[whole], table.line_numbers[whole])
    skipped = int(np.sum(~whole))
    return Track(rows[:, 0], rows[:, 1:], length_unit, time_unit, skipped, **table.account())


def _keep_one_track(table: Table) -> None:
    """Tracks are told apart by a column of ids, or else as blocks of rows."""
    track = table.options.track
    blocks = [] if "track" in table.columns else _block_names(table)
    if len(set(blocks)) < 2:
        table.keep_one("track", track)
    elif track is None:
        table.notes.append(f"joined {len(set(blocks))} blocks of rows, of which `track` picks one")
    else:
        order = list(dict.fromkeys(blocks))
        by_number = {str(number): name for number, name in enumerate(order, 1)}
        table.keep_labelled(
            "track", blocks, track if track in order else by_number.get(str(track), track)
        )


def _block_names(table: Table) -> list[str]:
    """For each row, the comment above its block or the block's number, as gnuplot's files have."""
    names: list[str] = []
    name, count = "", 0
    for before, line in pairwise([table.layout.start, *table.line_numbers]):
        if line > before + 1 or not names:
            between = [text.strip() for text in table.lines[before : line - 1]]
            comments = [text.strip("#,;\t ") for text in between if text.startswith("#")]
            count += 1
            name = (
                comments[-1] if comments and comments[-1] not in {*names[-1:], ""} else str(count)
            )
        names.append(name)
    return names if len(names) >= _LEAST_BLOCK * count else []


def _query_a_rising_axis(table: Table, positions: Reals) -> None:
    """Warn if a column that was only assumed to be a coordinate looks like a time."""
    assumed = table.layout.header is None and not table.options.chooses_coordinates
    if assumed and len(positions) >= _LONG_RISE:
        for axis in np.flatnonzero((np.diff(positions, axis=0) > 0).all(axis=0))[:1]:
            checks.warn(
                f"the table has no headings, and was read as t, {', '.join(table.axes)}, but "
                f"column {axis + 2} only rises, as a time does; number the columns with `columns`"
            )


def _in_order(table: Table, values: Reals, lines: Integers) -> Reals:
    """Rows sorted by time, each once."""
    if not len(values):
        raise InputError("no row has a time and every coordinate; fill in or remove empty columns")
    values, lines = table.distinct_rows(values, lines)
    if (np.diff(lines) < 0).any():
        table.notes.append("the rows were put in order of time")
    for index in np.flatnonzero(np.diff(values[:, 0]) == 0)[:1]:
        one, other = sorted(lines[index : index + 2])
        blocks = "" if "track" in table.columns else ", ".join(dict.fromkeys(_block_names(table)))
        fix = (
            f"choose a block of rows with `track`: {blocks[:200]}"
            if "," in blocks
            else "name the column of track ids with `track_column`, or save times with more digits"
        )
        raise InputError(
            f"lines {one} and {other} give two places at time {values[index, 0]:g}; {fix}"
        )
    return values


@dataclass(frozen=True, eq=False)
class Shapes(_Recording):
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

    def _facts(self) -> dict[str, str]:
        frames, most, axes = self.points.shape
        fewest = np.isfinite(self.points[..., 0]).sum(axis=1).min()
        count = f"{most}" if fewest == most else f"{fewest} to {most}"
        skipped = f"{self.skipped} incomplete rows skipped"
        return {"frames": f"{frames} of {count} points in {axes}D, {skipped}"} | self._unit_facts()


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
    return read_table(_shapes, ("t", "point", "x", "y", "z"), _EXTRA_ROLES, **locals())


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
