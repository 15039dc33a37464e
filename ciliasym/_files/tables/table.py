"""A table that is being read, and the account that a reader gives of how it read it."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._files.tables.cells import (
    cell_number,
    conversion,
    decimal_mark,
    is_missing,
    looks_numeric,
    number_and_unit,
)
from ciliasym._files.tables.columns import Column, all_columns
from ciliasym._files.tables.headings import AXES, mentioned_units
from ciliasym._files.tables.layout import Row, TableLayout
from ciliasym._files.tables.options import TableOptions
from ciliasym._files.text import printable

_MOST_LISTED = 8  # unused columns that an account names


@dataclass(frozen=True, eq=False, kw_only=True)
class Account(Described):
    """The part of a reader's result that says which columns it took, and what it assumed."""

    columns: Mapping[str, str] = field(default_factory=dict)
    unused: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    axes: str = ""

    @property
    def account(self) -> dict[str, str]:
        """How the table was read, in words."""
        more = len(self.unused) - _MOST_LISTED
        facts = {
            "columns": ", ".join(f"{role} = {name}" for role, name in self.columns.items()),
            "not used": ", ".join(self.unused[:_MOST_LISTED]) + f" and {more} more" * (more > 0),
            "notes": "; ".join(self.notes),
        }
        return {name: fact for name, fact in facts.items() if fact}


@dataclass
class Table:
    """The columns and rows of a table. Reading them narrows the rows, and adds to the notes."""

    options: TableOptions
    lines: list[str]
    layout: TableLayout
    notes: list[str]  # all that was assumed, converted or left out
    columns: dict[str, Column] = field(default_factory=dict)  # by role
    taken: dict[str, Column] = field(default_factory=dict)  # the columns that have been read
    axes: list[str] = field(default_factory=list)  # the roles of the coordinates
    rows: list[Row] = field(default_factory=list)  # rows of numbers or of missing values
    text_rows: list[Row] = field(default_factory=list)  # rows of words among the data
    comments: list[Row] = field(default_factory=list)  # rows that start with #
    decimal: str | None = None  # the decimal mark, once it is known

    @property
    def line_numbers(self) -> Integers:
        return np.array([row.line for row in self.rows])

    @property
    def unused(self) -> list[Column]:
        """The columns that hold something and have not been read."""
        taken = {column.place for column in self.taken.values()}
        rest = (one for one in all_columns(self.layout) if one.place not in taken)
        return [one for one in rest if any(row.cell(one.place) for row in self.rows)]

    def has_coordinates(self, row: Row) -> bool:
        """Whether a row has a number for each of the first two coordinates."""
        return all(looks_numeric(row.cell(self.columns[axis].place)) for axis in self.axes[:2])

    def drop_blank_rows(self) -> None:
        self.rows = [row for row in self.rows if row.width]

    def cells(self, role: str) -> list[str]:
        """The text in a column. This marks the column as taken."""
        column = self.taken[role] = self.columns[role]
        return [row.cell(column.place) for row in self.rows]

    def numbers(self, role: str) -> Reals:
        """A column as numbers, with NaN for a missing one. Its heading gains their unit."""
        if self.decimal is None:
            # One mark holds for the table, so any column may show it for the others.
            shown = [one for name, one in self.columns.items() if name in (*AXES, "t", "turn")]
            cells = ((row.line, row.cell(one.place)) for row in self.rows for one in shown)
            self.decimal = decimal_mark(cells, self.layout.delimiter)
        parts = [number_and_unit(cell) for cell in self.cells(role)]
        values = [cell_number(number, self.decimal) for number, _ in parts]
        if None in values:
            row = self.rows[values.index(None)]
            raise InputError(
                f"line {row.line} has {checks.shown(row.cell(self.columns[role].place))} for "
                f"{role}, which is not a number like 1{self.decimal}5; mend it or remove the row"
            )
        return self._in_one_unit(role, np.array(values), [unit for _, unit in parts])

    def _in_one_unit(self, role: str, values: Reals, units: list[str]) -> Reals:
        """Convert cells that state their own units to that of the heading, or of the first."""
        if not any(units):
            return values
        place, heading = self.columns[role]
        line, stated = next((row.line, u) for row, u in zip(self.rows, units, strict=True) if u)
        common = heading.unit or stated
        for index, (row, unit) in enumerate(zip(self.rows, units, strict=True)):
            if not unit and abs(values[index]) > 0:
                raise InputError(
                    f"on line {row.line} {role} has no unit, but on line {line} it is in {stated}; "
                    "give a unit to every cell or to none, and remove a row that is no data"
                )
            values[index] *= conversion(f"{role} on line {row.line}", unit or common, common)
        self.columns[role] = Column(place, heading._replace(unit=common))
        return values

    def keep_one(self, role: str, wanted: int | str | None) -> None:
        """Keep the rows of one track or image. There must be only one, unless it is named."""
        labels = self.cells(role) if role in self.columns else []
        if not all(map(is_missing, labels)):
            self.keep_labelled(role, labels, wanted)
        elif wanted is not None:
            raise InputError(
                f"there are no {role} ids to find {wanted!r} among; name their column with "
                f"`{role}_column`, or leave out `{role}`"
            )

    def keep_labelled(self, noun: str, cells: list[str], wanted: int | str | None) -> None:
        """Keep the rows whose label in `cells` is `wanted`, or is the only label."""
        labels = [_label(cell) for cell in cells]
        counts = Counter(label for label in labels if not is_missing(label))
        chosen = next(iter(counts)) if wanted is None else _label(str(wanted))
        if chosen not in counts or (wanted is None and len(counts) > 1):
            longest = ", ".join(f"{label[:20]} ({n} rows)" for label, n in counts.most_common(5))
            cause = f"are {len(counts)} {noun}s" if wanted is None else f"is no {noun} {wanted}"
            raise InputError(f"there {cause}; choose one with `{noun}`: the longest are {longest}")
        pairs = list(zip(self.rows, labels, strict=True))
        unlabelled = (row.line for row, label in pairs if row.width and is_missing(label))
        self.note_rows(f"left out for want of a {noun} id", unlabelled)
        if len(counts) > 1:
            self.notes.append(f"took {noun} {chosen}, one of {len(counts)}")
        self.rows = [row for row, label in pairs if label == chosen]

    def distinct_rows(self, values: Reals, lines: Integers) -> tuple[Reals, Integers]:
        """The rows of `values` sorted and without repeats, and the line that each came from."""
        values, first = np.unique(values, axis=0, return_index=True)
        self.note_rows("left out as repeats", np.delete(lines, first))
        return values, lines[first]

    def note(self, note: str, *, warn: bool) -> None:
        self.notes.append(note)
        if warn:
            checks.warn(printable(note))

    def note_rows(self, fate: str, lines: Iterable[int]) -> None:
        """Note what became of the rows on these lines, if there are any."""
        listed = sorted(lines)
        if len(listed) == 1:
            self.notes.append(f"1 row {fate} (line {listed[0]})")
        elif listed:
            some = ", ".join(map(str, listed[:5])) + (", …" if len(listed) > 5 else "")
            self.notes.append(f"{len(listed)} rows {fate} (lines {some})")

    def query_unit(self, noun: str, known: Sequence[str], assumed: str | None) -> None:
        """Note a unit that a title or a remark mentions, where the columns state none."""
        layout = self.layout
        for row in (*layout.above, *layout.upper, *layout.unread, *self.comments, *self.text_rows):
            units = [unit for unit in mentioned_units(row.uncommented.cells) if unit in known]
            if units and assumed not in units:
                self.note(
                    f"line {row.line} mentions {units[0]}, but the {noun}s were taken to be in "
                    f"{assumed or 'no unit'}; state their unit in the headings",
                    warn=assumed is not None,
                )
                return

    def account(self) -> dict[str, Any]:
        """The fields of an `Account` of this table."""
        taken = sorted(self.taken.items(), key=lambda item: item[1].place)
        axes = "".join(self.taken[axis].heading.axis for axis in AXES if axis in self.taken)
        return {
            "columns": {role: printable(str(column)) for role, column in taken},
            "unused": tuple(printable(str(column)) for column in self.unused),
            "notes": tuple(map(printable, self.notes)),
            "axes": axes if len(set(axes)) == len(self.axes) else "",
        }


def _label(cell: str) -> str:
    """An id in a standard spelling, such that 2, 2.0 and 2e+00 are the same."""
    text = cell.strip().lower()
    if re.fullmatch(r"(?:[0-9](?:[.,][0-9]*)?e\+?|[0-9]+e-)[0-9]{1,2}", text):
        text = np.format_float_positional(float(text.replace(",", ".")), trim="-")
    return re.sub(r"(?<=\d)[.,]0+$", "", text)
