"""From a file to a `Table`: the steps that all readers share, and the rows that they leave out."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.tables.cells import (
    is_bare,
    is_missing,
    looks_numeric,
    number_and_unit,
    unit_symbol,
)
from ciliasym._files.tables.columns import Column, choose_columns
from ciliasym._files.tables.headings import AXES, Heading
from ciliasym._files.tables.layout import (
    DELIMITERS,
    Row,
    TableLayout,
    count_named,
    find_layout,
    split_rows,
)
from ciliasym._files.tables.options import TableOptions
from ciliasym._files.tables.table import Table
from ciliasym._files.tables.workbook import Sheet, is_workbook, read_sheet
from ciliasym._files.text import PathName, as_path, naming, read_bytes, text_of

MOST_BYTES = 100 * 2**20
# The wording of the notes that `read_positions` turns into warnings.
HIDDEN, COMMENTED = "read though hidden in the sheet", "of numbers skipped for a leading #"
ROW_NAMES = "the rows have a cell more than the headings, so the first was taken as a row name"
_REMARKS = re.compile("note|comment|remark|label|flag", re.I)  # often an empty column
_SUMMARY = re.compile(r"(?:grand |sub)?(?:total|sum|mean|average|median|sd|std|min|max):?", re.I)

_Result = TypeVar("_Result")


def read_table(
    interpret: Callable[[Table], _Result],
    roles: Sequence[str],
    extra_roles: Sequence[str],
    path: PathName,
    **options: Any,
) -> _Result:
    """Read the table at `path`, and let `interpret` make a result of it. Errors name the file.

    `roles` are the quantities that the option `columns` lists, in order, and `extra_roles` those
    that the table may hold besides. The `options` are the fields of `TableOptions`, so a public
    reader passes on all its arguments with `**locals()`.
    """
    file = as_path(path)
    with naming(file):
        return interpret(_table(file, roles, extra_roles, TableOptions(**options).checked(roles)))


def _table(
    path: Path, roles: Sequence[str], extra_roles: Sequence[str], options: TableOptions
) -> Table:
    lines, sheet = _lines(path, options.sheet)
    names = (*(options.columns or ()), *options.named_columns.values())
    words = [name for name in names if isinstance(name, str) and not name.strip().isdecimal()]
    layout = find_layout(lines, "\t" if sheet else DELIMITERS, words, options.header_rows)
    if layout is None:
        raise InputError(
            f"there is no table with columns {', '.join(roles)}; save it as CSV with a header"
        )
    notes = [f"read the sheet {sheet.name}"] if sheet else []
    table = Table(options, lines, layout, [*notes, *layout.notes], decimal=options.decimal)
    _allow_for_row_names(table)
    if layout.header is None and options.header_rows is None:
        _query_numbered_headings(layout)

    table.columns = choose_columns(table.layout, roles, extra_roles, options)
    table.axes = [axis for axis in AXES if axis in table.columns]
    if layout.header is None and options.columns is None:
        assumed = ", ".join(table.columns)
        table.notes.append(f"without headings, the columns were taken as {assumed}")

    table.comments = [row for row in layout.above if row.is_comment]
    table.rows = list(_data_rows(table, sheet.uncomputed if sheet else {}))
    if not any(row.is_data for row in table.rows):
        raise InputError("the table has no rows of numbers; check that it was saved whole")
    _account_for_rows(table)
    if sheet:
        _account_for_sheet(table, sheet)
    return table


def _lines(path: Path, sheet_name: str | int | None) -> tuple[list[str], Sheet | None]:
    """The lines of a text file, or the tab-separated rows of a sheet together with that sheet."""
    data = read_bytes(path, MOST_BYTES)
    if is_workbook(data):
        sheet = read_sheet(data, sheet_name)
        width = max(map(len, sheet.rows), default=0)
        return ["\t".join(row + [""] * (width - len(row))) for row in sheet.rows], sheet
    if sheet_name is not None:
        raise InputError(f"a text file has no sheet {checks.shown(sheet_name)}; leave out `sheet`")
    return text_of(data, "export the table as CSV or as an .xlsx workbook").split("\n"), None


def _allow_for_row_names(table: Table) -> None:
    """Shift the headings if each row starts with a name that has none, as R writes tables."""
    layout, rows = table.layout, [row for row in table.layout.first if not row.is_comment]
    if not layout.header or {row.width for row in rows} != {len(layout.headings) + 1}:
        return
    lines = [table.lines[row.line - 1] for row in rows]
    # R quotes the names but not the numbers, so a row with every cell in quotes proves nothing.
    quoted = all(line[0] == '"' and line.count('"') / 2 < rows[0].width for line in lines)
    counted = all(row.cells[0] == str(number) for number, row in enumerate(rows, 1))
    if not quoted and (not counted or layout.delimiter == ","):  # "1,5" may be one number
        return
    sure = quoted and counted
    table.note(ROW_NAMES + "; if it is none, head every column" * (not sure), warn=not sure)
    table.layout = replace(layout, headings=[Heading(""), *layout.headings])


def _query_numbered_headings(layout: TableLayout) -> None:
    """Refuse or warn if the first row is 0, 1, …, as pandas heads columns that have no names."""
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


def _data_rows(table: Table, uncomputed: Mapping[int, Mapping[int, str]]) -> Iterator[Row]:
    """The rows of numbers. Comments and rows of text are set aside in `table` on the way."""
    layout, width = table.layout, len(table.layout.headings)
    numeric = [one for role, one in table.columns.items() if role in (*AXES, "t", "frame")]
    # "#1" is a name in a column of names, and a comment in a column of numbers.
    has_names = all(one.place for one in numeric) and not any(
        looks_numeric(row.cell(0)) for row in layout.first
    )
    # Among rows of bare numbers, one with only units or dates is a remark, such as "5 min".
    first = [[row.cell(one.place) for one in numeric] for row in layout.first]
    bare = sum(all(map(is_bare, filter(looks_numeric, cells))) for cells in first)
    is_number = is_bare if bare > len(first) / 2 else looks_numeric
    for row in split_rows(table.lines, layout.delimiter, layout.start):
        if not row.cells or (layout.header and row[1:] == layout.header[1:]):
            continue
        if row.is_comment and not (has_names and row.is_numbered and row.is_data):
            table.comments.append(row)
            continue
        if row.line in uncomputed:
            row = _without_formulas(table, row, uncomputed[row.line])
        wanted = [row.cell(one.place) for one in numeric]
        if not any(map(is_number, wanted)):
            _require_harmless(row, numeric)
            if len(row.cells) == 1 or not all(map(is_missing, wanted)):
                table.text_rows.append(row)
                continue
        elif len(row.cells) != width and (layout.delimiter == " " or row.width > width):
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells where the table has {width} "
                "columns; give each column a heading and each row a cell for it"
                + ", and with decimal commas separate cells by ; or tabs"
                * (layout.delimiter == ",")
            )
        elif _SUMMARY.fullmatch(row.cells[0]):
            raise InputError(f"line {row.line} is a summary ({row.cells[0]}), not data; remove it")
        yield row


def _without_formulas(table: Table, row: Row, formulas: Mapping[int, str]) -> Row:
    """Blank the uncomputed formulas of a footer, such as "n,=COUNT(A:A)". Refuse them in data."""
    places = [column.place for column in table.columns.values()]
    needed = [formulas[place] for place in sorted(places) if place in formulas]
    rest = Row(row.line, ["" if at in formulas else cell for at, cell in enumerate(row.cells)])
    is_timed = "t" not in table.columns or looks_numeric(row.cell(table.columns["t"].place))
    if needed and is_timed and table.has_coordinates(row):
        raise InputError(
            f"cell {needed[0]} holds a formula that was never computed; open the workbook in "
            "a spreadsheet program and save it first"
        )
    return rest if needed else row


def _require_harmless(row: Row, columns: list[Column]) -> None:
    """Refuse a row of text that starts another table, or hides numbers in its cells."""
    units = [(unit_symbol(row.cell(one.place).strip("()[]")), one.heading.unit) for one in columns]
    if count_named(row) >= 2 or any(unit not in (None, headed) for unit, headed in units):
        raise InputError(f"line {row.line} starts a second table; keep one table in a file")
    pieces = re.split(r"[\s;,|]+", " ".join(row.cells).strip())
    bare = [piece for piece in pieces if not number_and_unit(piece)[1]]
    hidden = sum(map(looks_numeric, bare)) - sum(map(looks_numeric, row.cells))
    if hidden >= max(2, len(pieces) / 2):
        raise InputError(f"line {row.line} is not laid out like the rows above it; mend that line")


def _account_for_rows(table: Table) -> None:
    """Note the rows that were skipped, and a heading that has no column."""
    layout = table.layout
    skipped = [row for row in layout.above if row.is_data and not row.is_comment]
    skipped += [*layout.unread, *table.text_rows]
    table.note_rows("skipped as text", (row.line for row in skipped))
    numeric = (row for row in table.comments if table.has_coordinates(row.uncommented))
    table.note_rows(COMMENTED, (row.line for row in numeric))
    most = max(len(row.cells) for row in table.rows)
    if layout.header and most < layout.header.width:
        last = layout.header.cells[layout.header.width - 1]
        table.note(
            f"there are {layout.header.width} headings, but no row has over {most} cells, so "
            f"the last, {checks.shown(last)}, was taken to head nothing; remove the heading "
            "that has no column",
            warn=not _REMARKS.search(last),
        )


def _account_for_sheet(table: Table, sheet: Sheet) -> None:
    """Note the hidden cells that were read, and the formulas that were passed over."""
    for column in table.columns.values():
        if any(column.place in places for places in sheet.hidden_places):
            table.notes.append(f"{column} was {HIDDEN}")
    table.note_rows(HIDDEN, sheet.hidden_lines & {row.line for row in table.rows if row.width})
    places = {column.place for column in table.columns.values()}
    formulas = (line for line, cells in sheet.uncomputed.items() if places & cells.keys())
    table.note_rows("outside the data, with a formula that was never computed", formulas)
