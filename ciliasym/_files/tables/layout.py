"""Find the headings and the rows of a table, as spreadsheets and trackers save it."""

import csv
import re
import statistics
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.tables.decimals import is_missing, looks_numeric
from ciliasym._files.tables.headings import Heading, bracketed_unit, heading
from ciliasym._files.tables.units import unit_symbol

_DELIMITERS = "\t;,| "
_TOP_ROWS = 200
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[][^()\[\]]{0,40}[)\]])?)')
_SUMMARY = re.compile(r"(?:grand |sub)?(?:total|sum|mean|average|median|sd|std|min|max):?", re.I)


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """A table whose rows are still text. `columns` maps each role to its place and heading."""

    lines: list[str]
    delimiter: str
    header: Row
    columns: dict[str, tuple[int, Heading]]

    def rows(self) -> Iterator[Row]:
        """The rows of data, with one cell for each of `columns`."""
        width, places = len(self.header.cells), [place for place, _ in self.columns.values()]
        started = False
        for line, cells in _rows(self.lines, self.delimiter, self.header.line):
            wanted = [cells[place] if place < len(cells) else "" for place in places]
            if _is_comment(cells):
                continue
            if not any(map(looks_numeric, wanted)):
                if started:
                    _require_harmless(Row(line, cells), self.header)
                continue
            started = True
            if len(cells) != width and (self.delimiter == " " or any(cells[width:])):
                raise InputError(
                    f"line {line} has {len(cells)} cells where the table has {width} columns; "
                    "mend the row, and with decimal commas separate cells by ; or tabs"
                )
            if _SUMMARY.fullmatch(cells[0]):
                raise InputError(f"line {line} is a summary ({cells[0]}), not data; remove it")
            yield Row(line, wanted)


def _require_harmless(row: Row, header: Row) -> None:
    """A note or a repeated header may lie among the data; a row that hides numbers may not."""
    if row.cells == header.cells:
        return
    if _recognised(row, None) >= 2:
        raise InputError(f"line {row.line} starts a second table; keep one table in a file")
    pieces = re.split(r"[\s;,|]+", " ".join(row.cells).strip())
    if sum(map(looks_numeric, pieces)) >= max(2, len(pieces) / 2):
        raise InputError(f"line {row.line} is not laid out like the rows above it; mend that line")


def find_table(text: str, roles: Sequence[str], names: Sequence[str] | None) -> Table:
    """The table in `text`. `roles` are the columns of a table without headings, or of `names`."""
    lines = text.split("\n")
    tops = {mark: _top(lines, mark) for mark in _DELIMITERS}
    # On a tie the earlier delimiter wins, as a comma may also mark decimals.
    mark = max(tops, key=lambda mark: _evidence(tops[mark], names))
    header = _header(tops[mark], names)
    if header is None:
        return _without_headings(lines, mark, tops[mark], roles, names)
    columns = _by_role(_headings(header, names, roles))
    below = (row for row in tops[mark] if row.line > header.line)
    for row in takewhile(lambda row: not _is_data(row), below):
        columns = {role: _with_unit(*column, row) for role, column in columns.items()}
    return Table(lines, mark, header, columns)


def _rows(lines: list[str], delimiter: str, start: int = 0) -> Iterator[Row]:
    """The rows that hold anything, from line `start` + 1 on."""
    if delimiter == " ":
        for line, text in enumerate(lines[start:], start + 1):
            text = re.sub(r"^\s*#\s+", "#", text)
            if cells := [quoted or bare for quoted, bare in _SPACED_CELL.findall(text)]:
                yield Row(line, cells)
        return
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True)
    line = start
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if start + reader.line_num > line + 1 and max(map(len, cells)) > 200:
                raise csv.Error
            if any(cells):
                yield Row(line + 1, cells)
            line = start + reader.line_num
    except csv.Error:
        raise InputError(
            f"line {line + 1} has an unclosed quote or an endless cell; mend that line"
        ) from None


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not is_missing(cells[0])


def _is_data(row: Row) -> bool:
    return sum(map(looks_numeric, row.cells)) >= 2 and not _is_comment(row.cells)


def _top(lines: list[str], delimiter: str) -> list[Row]:
    """The first rows. A wrong delimiter can leave a quote open, which only ends them early."""
    top: list[Row] = []
    with suppress(InputError):
        top.extend(islice(_rows(lines, delimiter), _TOP_ROWS))
    return top


def _evidence(top: list[Row], names: Sequence[str] | None) -> tuple[bool, bool, int]:
    """How much rows split by one delimiter look like a table."""
    data = [row for row in top if _is_data(row)]
    tidy = sum(all(looks_numeric(cell) or is_missing(cell) for cell in row.cells) for row in data)
    headed = _header(top, names) is not None
    return bool(data), headed, len(data) + (0 if headed else tidy)


def _header(top: list[Row], names: Sequence[str] | None) -> Row | None:
    """The first row that names two columns. A title may do so too, but is seldom as wide."""
    widths = [_width(row) for row in top if _is_data(row)]
    usual = statistics.mode(widths or [0])
    rows = [row for row in top if not _is_data(row) and _recognised(row, names) >= 2]
    rows = [row for row in rows if len(row.cells) == usual or _width(row) == usual] or rows
    rows = [row for row in rows if not _is_comment(row.cells)] or rows
    return rows[0] if rows else None


def _recognised(row: Row, names: Sequence[str] | None) -> int:
    """How many of the columns that we look for a row names."""
    headings = _headings(row, names, "txyz")
    return len({one.role for one in headings} - {""})


def _headings(row: Row, names: Sequence[str] | None, roles: Sequence[str]) -> list[Heading]:
    headings = [heading(cell.lstrip("#% ")) for cell in row.cells]
    if names is None:
        return headings
    asked = {name.strip().lower(): role for name, role in zip(names, roles, strict=False)}
    return [
        one._replace(role=asked.get(one.text.lower(), "track" if one.role == "track" else ""))
        for one in headings
    ]


def _by_role(headings: list[Heading]) -> dict[str, tuple[int, Heading]]:
    columns: dict[str, tuple[int, Heading]] = {}
    rivals = [one for one in headings if one.role]
    for place, one in enumerate(headings):
        if not one.role:
            continue
        same = [rival.text for rival in rivals if rival.role == one.role]
        if len(same) > 1 and one.role != "frame":
            raise InputError(
                f"columns {checks.shown(same[0])} and {checks.shown(same[1])} could both be "
                f"{one.role}; remove one, or name those to use with `columns`"
            )
        columns.setdefault(one.role, (place, one))
    return columns


def _with_unit(place: int, column: Heading, row: Row) -> tuple[int, Heading]:
    """A column, given the unit that a further header row holds for it."""
    cell = row.cells[place] if place < len(row.cells) else ""
    return place, column._replace(unit=column.unit or unit_symbol(cell) or bracketed_unit(cell))


def _without_headings(
    lines: list[str], mark: str, top: list[Row], roles: Sequence[str], names: Sequence[str] | None
) -> Table:
    first = next((index for index, row in enumerate(top) if _is_data(row)), None)
    wanted = ", ".join(names or roles)
    if first is None:
        raise InputError(f"there is no table with columns {wanted}; save it as CSV with a header")
    width = _width(top[first])
    before = [row for row in top[:first] if _width(row) == width and not _is_comment(row.cells)]
    if before or names or width not in (len(roles) - 1, len(roles)):
        seen = f"headings {checks.shown(before[0].cells)}" if before else "no headings"
        raise InputError(
            f"the table has {width} columns and {seen}, so {wanted} cannot be told; "
            f"head the columns {wanted}, or name those to use with `columns`"
        )
    columns = {role: (place, Heading(role, role)) for place, role in enumerate(roles[:width])}
    return Table(lines, mark, Row(top[first].line - 1, list(roles[:width])), columns)


def _width(row: Row) -> int:
    return max((place + 1 for place, cell in enumerate(row.cells) if cell), default=0)
