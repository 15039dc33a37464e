"""The coordinates in a table, brought to one unit of length."""

import re

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.cells import (
    LENGTH_UNITS,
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
