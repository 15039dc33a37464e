"""A table being read: its chosen columns, its rows of data, and notes on all that is left out."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.columns import (
    Column,
    ColumnName,
    assumed_columns,
    choose_columns,
    is_column_name,
    lacking,
    listed_roles,
)
from ciliasym._files.tables.decimals import (
    cell_number,
    decimal_mark,
    is_bare,
    is_missing,
    looks_numeric,
    number_and_unit,
)
from ciliasym._files.tables.headings import AXES, Heading, mentioned_units
from ciliasym._files.tables.layout import DELIMITERS, Layout, find_layout, named
from ciliasym._files.tables.rows import Row, split_rows
from ciliasym._files.tables.source import read_lines
from ciliasym._files.tables.units import conversion, unit_symbol
from ciliasym._files.tables.workbook import Sheet
from ciliasym._files.text import printable

HIDDEN, COMMENTED = "read though hidden in the sheet", "of numbers skipped for a leading #"
ROW_NAMES = "the rows have a cell more than the headings, so the first was taken as a row name"
_REMARKS = re.compile("note|comment|remark|label|flag", re.I)  # a column that is often left empty
_SUMMARY = re.compile(r"(?:grand |sub)?(?:total|sum|mean|average|median|sd|std|min|max):?", re.I)


class Table:
    """`roles` are what `columns` lists, in order; `extras` may be found or named besides.

    `columns` maps roles to columns, and `taken` those that have been read. `rows` holds rows of
    numbers and of missing values, `text_rows` those of words, and `comments` those after a #.
    """

    def __init__(
        self,
        path: Path,
        roles: Sequence[str],
        extras: Mapping[str, ColumnName | None],
        *,
        columns: Sequence[ColumnName] | None,
        part: str | None,
        header_rows: int | None,
        sheet: str | int | None,
        decimal: str | None,
    ) -> None:
        names = {role: name for role, name in extras.items() if name is not None}
        _check_options(roles, names, columns, part, decimal)
        count = None if header_rows is None else checks.integer("header_rows", header_rows, 0)
        self.lines, found = read_lines(path, sheet)
        words = [name for name in (*(columns or ()), *names.values()) if isinstance(name, str)]
        words = [word for word in words if not word.strip().isdecimal()]
        layout = find_layout(self.lines, DELIMITERS if found is None else "\t", words, count)
        if layout is None:
            wanted = ", ".join(roles)
            raise InputError(
                f"there is no table with columns {wanted}; save it as CSV with a header"
            )
        self.layout, self.decimal = layout, decimal
        self.notes = [] if found is None else [f"read the sheet {found.name}"]
        self.notes += layout.notes
        self._allow_for_row_names()
        self.taken: dict[str, Column] = {}
        if layout.header is None and count is None:
            _query_numbered_headings(layout)
        self.columns = self._chosen(roles, extras, names, columns, part)
        self.axes = [axis for axis in AXES if axis in self.columns]
        if len(self.axes) < 2:
            raise lacking(self.layout, roles)
        self.text_rows: list[Row] = []
        self.comments = [row for row in layout.above if row.is_comment]
        self.rows = list(self._data_rows(found.uncomputed if found else {}))
        if not any(row.is_data for row in self.rows):
            raise InputError("the table has no rows of numbers; check that it was saved whole")
        self._account_for_rows()
        if found is not None:
            self._account_for_sheet(found)

    def _allow_for_row_names(self) -> None:
        """R writes a name before each row, and no heading for these."""
        layout, rows = self.layout, [row for row in self.layout.first if not row.is_comment]
        if not layout.header or {row.width for row in rows} != {len(layout.headings) + 1}:
            return
        lines = [self.lines[row.line - 1] for row in rows]
        # R quotes names and not numbers. Quotes round every cell, two for each, prove nothing.
        quoted = all(line[0] == '"' and line.count('"') / 2 < rows[0].width for line in lines)
        counted = all(row.cells[0] == str(number) for number, row in enumerate(rows, 1))
        if not quoted and (not counted or layout.delimiter == ","):  # 1,5 may be one number
            return
        sure = quoted and counted
        self.note(ROW_NAMES + "; if it is none, head every column" * (not sure), warn=not sure)
        self.layout = replace(layout, headings=[Heading(""), *layout.headings])

    def _account_for_rows(self) -> None:
        layout = self.layout
        skipped = [row for row in layout.above if row.is_data and not row.is_comment]
        skipped += [*layout.unread, *self.text_rows]
        self.note_rows("skipped as text", (row.line for row in skipped))
        numeric = (row for row in self.comments if self.fits(row.uncommented))
        self.note_rows(COMMENTED, (row.line for row in numeric))
        most = max(len(row.cells) for row in self.rows)
        if layout.header and most < layout.header.width:
            last = layout.header.cells[layout.header.width - 1]
            self.note(
                f"there are {layout.header.width} headings, but no row has over {most} cells, so "
                f"the last, {checks.shown(last)}, was taken to head nothing; remove the heading "
                "that has no column",
                warn=not _REMARKS.search(last),
            )

    def _account_for_sheet(self, sheet: Sheet) -> None:
        for column in self.columns.values():
            if any(column.place in places for places in sheet.hidden_places):
                self.notes.append(f"{column} was {HIDDEN}")
        self.note_rows(HIDDEN, sheet.hidden_lines & {row.line for row in self.rows if row.width})
        places = {column.place for column in self.columns.values()}
        formulas = (line for line, cells in sheet.uncomputed.items() if places & cells.keys())
        self.note_rows("outside the data, with a formula that was never computed", formulas)

    def note(self, note: str, *, warn: bool) -> None:
        self.notes.append(note)
        if warn:
            checks.warn(printable(note))

    def query_unit(self, noun: str, known: Sequence[str], assumed: str | None) -> None:
        """Tell of a unit in a title or a remark, when the columns state none."""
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

    def _chosen(
        self,
        roles: Sequence[str],
        extras: Iterable[str],
        names: dict[str, ColumnName],
        columns: Sequence[ColumnName] | None,
        part: str | None,
    ) -> dict[str, Column]:
        if columns is not None:
            names = names | listed_roles(self.layout, columns, roles)
        elif self.layout.header is None:
            if names or part is not None:
                raise lacking(self.layout, roles)
            assumed = assumed_columns(self.layout, roles)
            self.notes.append(f"without headings, the columns were taken as {', '.join(assumed)}")
            return assumed
        return choose_columns(self.layout, [*roles, *extras], names, part)

    def fits(self, row: Row) -> bool:
        """Whether a row has a number for each coordinate."""
        return all(looks_numeric(row.cell(self.columns[axis].place)) for axis in self.axes[:2])

    def _data_rows(self, uncomputed: Mapping[int, Mapping[int, str]]) -> Iterator[Row]:
        layout, width = self.layout, len(self.layout.headings)
        numeric = [one for role, one in self.columns.items() if role in (*AXES, "t", "frame")]
        # "#1" is a name in a column of names, and a comment in a column of numbers.
        has_names = all(one.place for one in numeric) and not any(
            looks_numeric(row.cell(0)) for row in layout.first
        )
        # Among rows of bare numbers, one with only units or dates is a remark, such as "5 min".
        first = [[row.cell(one.place) for one in numeric] for row in layout.first]
        bare = sum(all(map(is_bare, filter(looks_numeric, cells))) for cells in first)
        is_number = is_bare if bare > len(first) / 2 else looks_numeric
        for row in split_rows(self.lines, layout.delimiter, layout.start):
            if not row.cells or (layout.header and row[1:] == layout.header[1:]):
                continue
            if row.is_comment and not (has_names and row.is_numbered and row.is_data):
                self.comments.append(row)
                continue
            if row.line in uncomputed:
                row = self._without_formulas(row, uncomputed[row.line])
            wanted = [row.cell(one.place) for one in numeric]
            if not any(map(is_number, wanted)):
                _require_harmless(row, numeric)
                if len(row.cells) == 1 or not all(map(is_missing, wanted)):
                    self.text_rows.append(row)
                    continue
            elif len(row.cells) != width and (layout.delimiter == " " or row.width > width):
                raise InputError(
                    f"line {row.line} has {len(row.cells)} cells where the table has {width} "
                    "columns; give each column a heading and each row a cell for it"
                    + ", and with decimal commas separate cells by ; or tabs"
                    * (layout.delimiter == ",")
                )
            elif _SUMMARY.fullmatch(row.cells[0]):
                raise InputError(
                    f"line {row.line} is a summary ({row.cells[0]}), not data; remove it"
                )
            yield row

    def _without_formulas(self, row: Row, formulas: Mapping[int, str]) -> Row:
        """A footer such as "n,=COUNT(A:A)" can do without its formulas; a row of data cannot."""
        places = [column.place for column in self.columns.values()]
        needed = [formulas[place] for place in sorted(places) if place in formulas]
        rest = Row(row.line, ["" if at in formulas else cell for at, cell in enumerate(row.cells)])
        is_timed = "t" not in self.columns or looks_numeric(row.cell(self.columns["t"].place))
        if needed and is_timed and self.fits(row):
            raise InputError(
                f"cell {needed[0]} holds a formula that was never computed; open the workbook in "
                "a spreadsheet program and save it first"
            )
        return rest if needed else row

    @property
    def line_numbers(self) -> Integers:
        return np.array([row.line for row in self.rows])

    def drop_blank_rows(self) -> None:
        self.rows = [row for row in self.rows if row.width]

    def cells(self, role: str) -> list[str]:
        """The text of a column, which now counts as taken."""
        column = self.taken[role] = self.columns[role]
        return [row.cell(column.place) for row in self.rows]

    def numbers(self, role: str) -> Reals:
        """A column as numbers, with NaN for a missing one. Its heading takes the cells' unit."""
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

    def note_rows(self, fate: str, lines: Iterable[int]) -> None:
        if listed := sorted(lines):
            some = ", ".join(map(str, listed[:5])) + (", …" if len(listed) > 5 else "")
            rows = (
                "1 row {} (line {})"
                if len(listed) == 1
                else f"{len(listed)} rows {{}} (lines {{}})"
            )
            self.notes.append(rows.format(fate, some))

    @property
    def unused(self) -> list[Column]:
        """The columns that hold something and have not been read."""
        taken = {column.place for column in self.taken.values()}
        columns = (Column(*column) for column in enumerate(self.layout.headings))
        rest = (one for one in columns if one.place not in taken)
        return [one for one in rest if any(row.cell(one.place) for row in self.rows)]


def _check_options(
    roles: Sequence[str],
    names: Mapping[str, ColumnName],
    columns: Sequence[ColumnName] | None,
    part: str | None,
    decimal: str | None,
) -> None:
    if columns is not None:
        listed = isinstance(columns, list | tuple) and all(map(is_column_name, columns))
        if not listed or not 2 <= len(columns) <= len(roles):
            raise InputError(
                f"columns = {checks.shown(columns)} does not fit; list the headings or the "
                f"numbers of {', '.join(roles)}"
            )
        if part is not None:
            raise InputError("both `columns` and `part` choose the coordinates; give one of them")
    if part is not None:
        checks.instance("part", part, str)
    for role, name in names.items():
        if not is_column_name(name):
            raise InputError(f"{role}_column = {checks.shown(name)} is not a heading or a number")
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal = {checks.shown(decimal)} is not a decimal mark; give . or ,")


def _query_numbered_headings(layout: Layout) -> None:
    """pandas heads unnamed columns 0, 1, …, which could as well be a row of data."""
    first, *rest = layout.first
    cells = first.cells[: first.width]
    indexed = not cells[0]
    if cells[indexed:] != [str(number) for number in range(len(cells) - indexed)]:
        return
    doubt = (
        f"line {first.line} ({', '.join(cells[indexed:])}) may number the columns, as pandas does, "
        "or be data; give `header_rows` as 1 if it is a heading, and as 0 if it is not"
    )
    if indexed or not all(cell.lstrip("-").isdecimal() for row in rest for cell in row.cells):
        raise InputError(doubt)
    checks.warn(f"{doubt}. It was taken as data")


def _require_harmless(row: Row, columns: list[Column]) -> None:
    """A note may lie among the data; a row that hides numbers, or changes a unit, may not."""
    units = [(unit_symbol(row.cell(one.place).strip("()[]")), one.heading.unit) for one in columns]
    if named(row) >= 2 or any(unit not in (None, headed) for unit, headed in units):
        raise InputError(f"line {row.line} starts a second table; keep one table in a file")
    pieces = re.split(r"[\s;,|]+", " ".join(row.cells).strip())
    bare = [piece for piece in pieces if not number_and_unit(piece)[1]]
    hidden = sum(map(looks_numeric, bare)) - sum(map(looks_numeric, row.cells))
    if hidden >= max(2, len(pieces) / 2):
        raise InputError(f"line {row.line} is not laid out like the rows above it; mend that line")


def _label(cell: str) -> str:
    """An id, such that 2, 2.0 and 2e+00 are the same."""
    text = cell.strip().lower()
    if re.fullmatch(r"(?:[0-9](?:[.,][0-9]*)?e\+?|[0-9]+e-)[0-9]{1,2}", text):
        text = np.format_float_positional(float(text.replace(",", ".")), trim="-")
    return re.sub(r"(?<=\d)[.,]0+$", "", text)
