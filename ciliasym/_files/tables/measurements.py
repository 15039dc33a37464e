"""The coordinates and the time of each row of a table, each brought to one unit.

A time may come from a time, a time code, a frame number, or the place of the row.
"""

import datetime
import re

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.cells import (
    LENGTH_UNITS,
    TIME_CODE,
    TIME_UNITS,
    checked_unit,
    conversion,
    is_missing,
    looks_numeric,
    unit_symbol,
)
from ciliasym._files.tables.options import PixelSize
from ciliasym._files.tables.table import Table
from ciliasym._files.text import printable


def read_lengths(table: Table) -> tuple[Reals, str]:
    """The coordinates, one column for each axis, and their unit. A z of only zeros is dropped."""
    pixel_size, wanted = table.options.pixel_size, table.options.length_unit
    values = np.column_stack([table.numbers(axis) for axis in table.axes])
    if len(table.axes) == 3 and not np.nan_to_num(values[:, 2]).any():
        table.notes.append(f"{table.taken.pop('z')} is all zero or empty")
        values, table.axes = values[:, :2], table.axes[:2]
    if "unit" in table.columns and looks_numeric(table.cells("unit")[0]):
        del table.columns["unit"], table.taken["unit"]  # these are ids, not units of length
    units = np.column_stack([_units(table, axis) for axis in table.axes])
    seen = np.isfinite(values)
    if pixel_size is not None:
        _scale_pixels(table, values, units, pixel_size)
    stated = list(dict.fromkeys(units[seen]))
    if not any(stated):
        if pixel_size is None:
            table.query_unit("length", [*LENGTH_UNITS, "px"], wanted)
        return values, wanted or ""
    if "" in stated:
        row, axis = np.argwhere(seen & (units == ""))[0]
        raise InputError(
            f"on line {table.rows[row].line} {table.columns[table.axes[axis]]} has no unit, but "
            f"other lengths are in {max(stated, key=bool)}; give each coordinate its unit"
        )
    wanted = wanted or stated[0]
    for unit in stated:
        column = table.columns[table.axes[np.argwhere(units == unit)[0, 1]]]
        values[units == unit] *= conversion(f"column {column}", unit, wanted)
    if others := [unit for unit in stated if unit != wanted]:
        table.notes.append(f"lengths in {', '.join(others)} were converted to {wanted}")
    return values, printable(wanted)


def query_a_third_axis(table: Table) -> None:
    """Warn of a column that stands where z would, in a table that was read as flat."""
    if table.options.chooses_coordinates or "z" in table.columns:
        return
    last = max((table.columns[axis] for axis in table.axes), key=lambda column: column.place)
    for column in table.unused:
        varies = len({cell for row in table.rows if looks_numeric(cell := row.cell(column.place))})
        follows = column.place == last.place + 1 and not (
            column.heading.role or column.heading.axis
        )
        if follows and varies > 1 and column.heading.unit in ("", last.heading.unit):
            checks.warn(
                f"only two coordinates were read, and the column {printable(str(column))} was "
                "left out; say which columns to take with `columns`"
            )


def _units(table: Table, axis: str) -> np.ndarray:
    """The unit of a coordinate in each row, from its heading or from the column of units."""
    headed = table.columns[axis].heading.unit
    cells = table.cells("unit") if "unit" in table.columns else [""] * len(table.rows)
    symbols = {cell: "" if is_missing(cell) else unit_symbol(cell) or cell for cell in set(cells)}
    for cell, symbol in symbols.items():
        if not headed and symbol not in ("", "px", *LENGTH_UNITS):
            raise InputError(
                f"line {table.rows[cells.index(cell)].line} has {checks.shown(cell)} for its unit, "
                "which is no known length; write it like um, nm or px, or rename that column"
            )
        if headed and symbol in (*LENGTH_UNITS, "px") and symbol != headed:
            raise InputError(
                f"column {table.columns[axis]} is in {headed}, but line "
                f"{table.rows[cells.index(cell)].line} says {symbol}; remove the wrong one"
            )
    return np.array([headed or symbols[cell] for cell in cells], object)


def _scale_pixels(table: Table, values: Reals, units: np.ndarray, given: PixelSize) -> None:
    """Multiply what is in pixels, or has no unit, by the size of a pixel."""
    sizes = (
        list(given) if isinstance(given, list | tuple | np.ndarray) else [given] * len(table.axes)
    )
    if len(sizes) != len(table.axes):
        raise InputError(
            f"pixel_size = {checks.shown(given)} does not fit {len(table.axes)} coordinates; "
            "give one size, or one for each"
        )
    in_pixels = (units == "px") | (units == "")
    if not (in_pixels & np.isfinite(values)).any():
        raise InputError(f"the lengths are in {units[0, 0]}, not pixels; leave out `pixel_size`")
    for axis, (size, unit) in enumerate(map(_length, sizes)):
        values[in_pixels[:, axis], axis] *= size
        units[in_pixels[:, axis], axis] = unit
    table.notes.append(f"a pixel is {' × '.join(dict.fromkeys(map(str, sizes)))}")


def _length(size: object) -> tuple[float, str]:
    """The number and the unit of a pixel size, given as a number or as text such as "0.11 um"."""
    if not isinstance(size, str):
        return checks.positive("pixel_size", size), ""
    parts = re.fullmatch(r"\s*(\d*\.?\d+(?:[eE][-+]?\d+)?)\s*([^\d\s.,]*)\s*", size)
    if not parts:
        raise InputError(f"pixel_size = {checks.shown(size)} is not a length; write it like 0.11um")
    unit = checked_unit("unit of pixel_size", parts[2] or None, LENGTH_UNITS)
    return checks.positive("pixel_size", float(parts[1])), unit or ""


def read_times(table: Table, *, row_is_frame: bool) -> tuple[Reals, str]:
    """The times, and their unit. With `row_is_frame`, a table may lack a column of them."""
    rate, wanted = table.options.frame_rate, table.options.time_unit
    counting = rate is not None or wanted == "frames"
    order = ("frame", "t", "image") if counting else ("t", "frame", "image")
    role = next((role for role in order if role in table.columns), None)
    if role is not None:
        table.drop_blank_rows()
        times, unit = _column(table, role, rate)
    elif counting and row_is_frame:
        times, unit = _row_numbers(table), "frames"
    else:
        fix = "give `frame_rate` if each row is a frame, or " if row_is_frame else ""
        raise InputError(
            f"the headings {checks.shown([one.text for one in table.layout.headings])} do not "
            f"name a time; {fix}head its column t or frame, or name it first in `columns`"
        )
    if rate is not None and unit == "frames" != wanted:
        table.notes.append(f"frames became times at {rate:g} a second")
        times, unit = times / rate, "s"
    if not unit:
        table.query_unit("time", TIME_UNITS, wanted)
    if not unit or wanted is None:
        return times, printable(unit or wanted or "")
    return times * conversion("the time", unit, wanted), wanted


def _column(table: Table, role: str, rate: float | None) -> tuple[Reals, str]:
    """The times or frame numbers in a column, and their unit."""
    if any(":" in cell for cell in table.cells(role)):
        return _time_codes(table, role, rate), "s"
    times = table.numbers(role)
    unit = table.columns[role].heading.unit
    unit = unit if role == "t" or unit in TIME_UNITS else "frames"
    if rate is None or unit == "frames":
        return times, unit
    if unit or np.nan_to_num(times % 1).any():
        raise InputError(
            f"{table.columns[role]} holds times, not frame numbers; leave out `frame_rate`, or "
            "name a column of frames first in `columns`"
        )
    return times, "frames"


def _row_numbers(table: Table) -> Reals:
    """Number the rows as frames. An empty row is a frame in which the point was not seen."""
    while not table.rows[-1].width:
        table.rows.pop()
    table.notes.append("each row was taken as one frame")
    return np.arange(len(table.rows), dtype=float)


def _time_codes(table: Table, role: str, rate: float | None) -> Reals:
    """Seconds from m:s or h:m:s, and a fraction after a decimal mark or a further colon."""
    seconds, signs = np.full((2, len(table.rows)), np.nan)
    ticks, digits = np.zeros((2, len(table.rows)))
    codes = _codes(table, role)
    for (index, code), day in zip(codes.items(), _days(table, codes), strict=True):
        whole = 86400 * day + 3600 * int(code["h"] or 0) + 60 * int(code["m"])
        seconds[index] = whole + float(code["s"].replace(",", "."))
        signs[index] = -1 if code[0][0] == "-" else 1
        ticks[index], digits[index] = int(code["ticks"] or 0), len(code["ticks"] or "")
    if not digits.any():
        if rate is not None:
            raise InputError(f"{table.columns[role]} holds times; leave out `frame_rate`")
        table.notes.append("time codes were read as hours:minutes:seconds")
        return signs * seconds
    if rate is not None and ticks.max() < rate and _counts_frames(seconds, ticks, digits, rate):
        table.notes.append(
            f"the last field of the time codes was read as frames, {rate:g} a second"
        )
        return signs * (seconds + ticks / np.ceil(rate)) * np.ceil(rate) / rate
    if _counts_frames(seconds, ticks, digits, None):
        raise InputError(
            f"the last field of the time codes stops at {ticks.max():.0f}, so it counts frames; "
            "give `frame_rate`"
        )
    times = signs * (seconds + ticks / 10**digits)
    if len(set(digits[ticks > 0])) > 1 and (np.diff(times) < 0).any():
        raise InputError(
            "the last field of the time codes varies in width, so it is no decimal part of a "
            "second; pad it with zeros, as in 0:00:01:040, or give `frame_rate` if it counts frames"
        )
    table.notes.append("the last field of the time codes was read as a decimal part of a second")
    return times


def _codes(table: Table, role: str) -> dict[int, re.Match[str]]:
    """The time code of each row that has one."""
    cells = {index: cell for index, cell in enumerate(table.cells(role)) if not is_missing(cell)}
    # A last field of three digits, or above 60, cannot be seconds, so the hours were left out.
    overrun = re.compile(r"[0-9]+(?::[0-9]+)?:(?:[0-9]{3,}|6[1-9]|[7-9][0-9])")
    late = next((index for index, cell in cells.items() if overrun.fullmatch(cell)), None)
    codes = {}
    for index in sorted(cells, key=lambda index: index != late):  # an error names that row first
        cell = cells[index]
        code = TIME_CODE.fullmatch(cell if late is None else f"0:{cell}")
        if not code or (late is not None and not code["ticks"]):
            raise InputError(
                f"line {table.rows[index].line} has {checks.shown(cell)} among time codes; write "
                "them all like 0:01:02.5, with a point before the part of a second"
            )
        codes[index] = code
    if late is not None:
        table.notes.append(f"{cells[late]} on line {table.rows[late].line} does not end in seconds")
    return codes


def _days(table: Table, codes: dict[int, re.Match[str]]) -> list[int]:
    """The days since the first date, for each code."""
    dates = [code["date"] for code in codes.values()]
    if not any(dates):
        return [0] * len(dates)
    try:
        days = [datetime.date.fromisoformat(date or "").toordinal() for date in dates]
    except ValueError:
        raise InputError(
            "some times lack a valid date; write each like 2025-01-31 12:00:00.5"
        ) from None
    table.notes.append(f"times count from the start of {min(dates)}")
    first = min(days)
    return [day - first for day in days]


def _counts_frames(seconds: Reals, ticks: Reals, digits: Reals, rate: float | None) -> bool:
    """Whether the last field of the time codes counts frames, and is no fraction of a second.

    It then goes up by one from row to row. Without a frame `rate`, it must also start again well
    before its digits run out.
    """
    within = np.diff(ticks)[np.diff(seconds) == 0]
    if not len(within) or np.median(np.abs(within)) > 1:
        return False
    if rate is not None:
        return True
    return bool(
        np.nanmax(seconds) - np.nanmin(seconds) >= 1
        and ticks.max() < 0.7 * 10 ** digits.max()
        and (ticks[:-1][np.diff(seconds) == 1] == ticks.max()).any()
    )
