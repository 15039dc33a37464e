"""Split lines into rows of cells, and find the delimiter and the headings of a table."""

import csv
import re
import statistics
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple

from ciliasym._base.errors import InputError
from ciliasym._files.tables.cells import (
    LENGTH_UNITS,
    TIME_UNITS,
    is_missing,
    looks_numeric,
    unit_symbol,
)
from ciliasym._files.tables.headings import (
    Heading,
    bracketed_unit,
    heading,
    is_caption,
    stated_unit,
)

DELIMITERS = "\t;,| "
_TOP_ROWS = 200  # the layout is judged from this many rows
_LONGEST_QUOTE = 200  # characters; a longer cell over several lines comes from an unclosed quote
_DASHES = re.compile(r"[(\[]?[-–—:]*[)\]]?")
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[][^()\[\]]{0,40}[)\]])?)')


class Row(NamedTuple):
    """The cells of one row, and the number of its line in the file, counted from 1."""

    line: int
    cells: list[str]

    @property
    def width(self) -> int:
        """The number of cells up to the last that holds anything."""
        return max((place + 1 for place, cell in enumerate(self.cells) if cell), default=0)

    @property
    def is_comment(self) -> bool:
        return self.cell(0).startswith("#") and not is_missing(self.cells[0])

    @property
    def is_numbered(self) -> bool:
        """Whether the row starts like "#1", which may be a name and not a comment."""
        return re.fullmatch("# ?[0-9]+", self.cell(0)) is not None

    @property
    def is_data(self) -> bool:
        return sum(map(looks_numeric, self.cells)) >= 2 and (
            self.is_numbered or not self.is_comment
        )

    @property
    def uncommented(self) -> "Row":
        return Row(self.line, [cell.lstrip("#% ") for cell in self.cells])

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


@dataclass(frozen=True)
class TableLayout:
    """How a table is laid out. The rows of data follow line `start`."""

    delimiter: str
    header: Row | None  # the main row of headings, if there is one
    headings: list[Heading]  # one for each column, with what other rows add to `header`
    start: int
    above: list[Row]  # the rows before the headings, such as a title
    first: list[Row]  # the first rows of numbers
    unread: Sequence[Row] = ()  # rows of text below `header` that tell nothing of the columns
    upper: Sequence[Row] = ()  # rows of headings that stand over `header`
    notes: Sequence[str] = ()


def split_rows(lines: list[str], delimiter: str, start: int = 0) -> Iterator[Row]:
    """Every row after line `start`. A blank line gives a row with no cells."""
    if delimiter == " ":
        for line, text in enumerate(lines[start:], start + 1):
            text = re.sub(r"^\s*([#%])\s+", r"\1", text)
            yield Row(line, [quoted or bare for quoted, bare in _SPACED_CELL.findall(text)])
        return
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True)
    line = start
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if start + reader.line_num > line + 1 and max(map(len, cells)) > _LONGEST_QUOTE:
                raise csv.Error
            yield Row(line + 1, [] if cells == [""] else cells)
            line = start + reader.line_num
    except csv.Error:
        raise InputError(
            f"line {line + 1} has an unclosed quote or an endless cell; mend that line"
        ) from None


def find_layout(
    lines: list[str], delimiters: str, names: Sequence[str], header_rows: int | None
) -> TableLayout | None:
    """The layout, or None if there is no table. `names` are the headings that the user named."""
    tops = {mark: _top(lines, mark) for mark in delimiters}
    # On a tie the earlier delimiter wins, as a comma may also mark decimals.
    mark = max(tops, key=lambda mark: _evidence(tops[mark], names))
    top = tops[mark]
    stack = (
        _found_heading_rows(top, names)
        if header_rows is None
        else _stated_heading_rows(top, header_rows)
    )
    start = stack[-1].line if stack else 0
    first = [row for row in top if row.is_data and row.line > start]
    if len(stack) == 1 and _is_numeric(stack[0]):  # headings that are numbers name nothing
        return TableLayout(mark, None, [Heading("")] * _usual_width(top), start, [], first)
    if stack:
        header = _header(stack, names) or max(
            reversed(stack), key=lambda row: count_named(row, names)
        )
        above = [row for row in top if row.line < stack[0].line]
        upper, lower = stack[: stack.index(header)], stack[stack.index(header) + 1 :]
        headings, notes = _headings(upper, header, lower), []
        for row in reversed(above[-1:] + upper):
            before, headings = headings, _with_units_above(row.uncommented, headings)
            gained = {new.unit for old, new in zip(before, headings, strict=True) if new != old}
            if units := " and ".join(sorted(gained - {""})):
                notes.append(f"took {units} from line {row.line}, above the headings")
        unread = [
            row for row in lower if not (count_named(row) or any(map(stated_unit, row.cells)))
        ]
        return TableLayout(mark, header, headings, start, above, first, unread, upper, notes)
    if not first:
        return None
    above = [row for row in top if row.line < first[0].line and not _is_numeric(row)]
    width = _usual_width(top)
    return TableLayout(
        mark, None, [Heading("")] * width, above[-1].line if above else 0, above, first
    )


def count_named(row: Row, names: Sequence[str] = ()) -> int:
    """How many of the usual headings, or of `names`, a row holds."""
    headings = [heading(cell) for cell in row.uncommented.cells]
    roles = {one.role for one in headings} - {"", "unit", "point"}
    roles |= {one.axis for one in headings if len(headings) > 2 and one.axis}
    return max(len(roles), sum(any(one.mentions(name) for one in headings) for name in names))


def _top(lines: list[str], delimiter: str) -> list[Row]:
    """The first rows. A wrong delimiter can leave a quote open, which only ends them early."""
    top: list[Row] = []
    with suppress(InputError):
        top.extend(islice((row for row in split_rows(lines, delimiter) if row.width), _TOP_ROWS))
    return top


def _evidence(top: list[Row], names: Sequence[str]) -> tuple[bool, bool, int]:
    """How much rows split by one delimiter look like a table."""
    data = [row for row in top if row.is_data]
    tidy = sum(all(looks_numeric(cell) or is_missing(cell) for cell in row.cells) for row in data)
    headed = _header(top, names) is not None
    return bool(data), headed, len(data) + (0 if headed else tidy)


def _usual_width(top: list[Row]) -> int:
    return statistics.mode([row.width for row in top if row.is_data] or [0])


def _is_numeric(row: Row) -> bool:
    """Whether a row holds only numbers and the marks of missing ones."""
    return len(row.cells) > 1 and all(looks_numeric(x) or is_missing(x) for x in row.cells)


def _header(top: list[Row], names: Sequence[str]) -> Row | None:
    """The first row that names two columns. A title may do so too, but is seldom as wide."""
    usual = _usual_width(top)
    rows = [row for row in top if not row.is_data and count_named(row, names) >= 2]
    rows = [row for row in rows if usual in (len(row.cells), row.width)] or rows
    rows = [row for row in rows if not row.is_comment] or rows
    return rows[0] if rows else None


def _found_heading_rows(top: list[Row], names: Sequence[str]) -> list[Row]:
    """The main row of headings, with any above that tell like columns apart and any of units."""
    header = _header(top, names)
    if header is None:
        lead = takewhile(lambda row: not row.is_data, top)
        wide = [row for row in lead if row.width == _usual_width(top) and not row.is_comment]
        header = next((row for row in wide if not _is_numeric(row)), None)
    if header is None:
        return []
    place = top.index(header)
    cells = [cell for cell in header.cells if cell]
    upper = takewhile(
        lambda row: len(row.cells) >= row.width > 1 and len(row.cells) == len(header.cells),
        reversed(top[:place] if len(set(cells)) < len(cells) else []),
    )
    lower = takewhile(lambda row: _is_subheading(row, header), top[place + 1 :])
    return [*reversed(list(upper)), header, *lower]


def _is_subheading(row: Row, header: Row) -> bool:
    """Whether a row has words and no numbers under the headings of coordinates or time."""
    if all(map(_DASHES.fullmatch, row.cells)):
        return True
    if row.is_comment:
        return len(row.cells) == len(header.cells) and _holds_units(row)
    places = [
        place
        for place, one in enumerate(map(heading, header.cells))
        if one.axis or one.role in ("t", "frame")
    ]
    cells = [row.cell(place) for place in places or range(len(header.cells))]
    words = not any(map(looks_numeric, cells)) and not all(map(is_missing, cells))
    return words and not row.is_data


def _holds_units(row: Row) -> bool:
    cells = [cell for cell in row.uncommented.cells if not _DASHES.fullmatch(cell)]
    return all(unit_symbol(cell.strip("()[]")) for cell in cells)


def _stated_heading_rows(top: list[Row], count: int) -> list[Row]:
    """The `count` rows above the numbers. If there are too few, rows of numbers make them up."""
    lead = list(takewhile(lambda row: not (row.is_data or _is_numeric(row)), top))
    lead = [row for row in lead if row.width > 1]
    rest = [row for row in top if row.line > (lead[-1].line if lead else 0) and row.width > 1]
    return (lead + rest)[max(len(lead) - count, 0) :][:count]


def _headings(upper: list[Row], header: Row, lower: list[Row]) -> list[Heading]:
    """The heading of each column, with the words of the rows above and the unit of those below."""
    headings = [heading(cell) for cell in header.uncommented.cells]
    for row in reversed(upper):
        headings = list(map(Heading.under, headings, _spread(row, len(headings))))
    for row in [header, *lower] if _holds_units(header) else lower:
        for place, one in enumerate(headings):
            headings[place] = _with_unit(one, stated_unit(row.uncommented.cell(place)), row)
    return headings


def _spread(row: Row, width: int) -> list[str]:
    """The cell that stands over each column. A merged cell is saved in its first column only."""
    cells = [row.cell(0)]
    for place in range(1, width):
        cells.append(row.cell(place) or cells[-1])
    return cells[:width]


def _with_units_above(row: Row, headings: list[Heading]) -> list[Heading]:
    """The headings, with the units that a row above gives them and the names that they lack."""
    cells = [cell for cell in row.cells if cell]
    title = cells if all(map(is_caption, cells)) else []  # a title applies to every column
    bare = [cell for cell in cells if unit_symbol(cell)]
    # In "by,mm" or "scorer,m,m" the letters are initials, and a row with a number is a setting.
    may_be_initials = not title and (len(bare) == 1 or set(bare) == {"m"})
    if may_be_initials or any(map(looks_numeric, cells)):
        return headings
    heads_columns, result = any(map(bracketed_unit, cells[1:])), []
    for place, (one, cell) in enumerate(zip(headings, _spread(row, len(headings)), strict=True)):
        if heads_columns and not one.text and heading(row.cell(place)).role:
            one = heading(cell)
        unit = one.unit or _unit_from([cell], one) or _unit_from(title, one)
        result.append(one._replace(unit=unit))
    return result


def _unit_from(cells: list[str], one: Heading) -> str:
    """The unit that cells above state for a column, if they state just one that suits it."""
    units = {stated_unit(cell) for cell in cells if one.is_described_by(cell)}
    units &= set(_units_for(one))
    return units.pop() if len(units) == 1 else ""


def _units_for(one: Heading) -> list[str]:
    """The units that suit a column with this heading."""
    if one.axis:
        return [*LENGTH_UNITS, "px"]
    return {"t": [*TIME_UNITS, "frames"], "turn": ["deg", "rad"]}.get(one.role, [])


def _with_unit(one: Heading, unit: str, row: Row) -> Heading:
    if unit != one.unit and {unit, one.unit} <= set(_units_for(one)):
        raise InputError(
            f"column {one.text!r} is in {one.unit}, but line {row.line} says {unit}; "
            "remove the wrong one"
        )
    return one._replace(unit=one.unit or unit)
