"""Split lines into cells, and tell rows of data from the others."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from ciliasym._base.errors import InputError
from ciliasym._files.tables.decimals import is_missing, looks_numeric

_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[][^()\[\]]{0,40}[)\]])?)')


class Row(NamedTuple):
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
        """Whether it starts like "#1", which may be a name and not a comment."""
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


def split_rows(lines: list[str], delimiter: str, start: int = 0) -> Iterator[Row]:
    """Every row from line `start` + 1 on. That of a blank line has no cells."""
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
            if start + reader.line_num > line + 1 and max(map(len, cells)) > 200:
                raise csv.Error
            yield Row(line + 1, [] if cells == [""] else cells)
            line = start + reader.line_num
    except csv.Error:
        raise InputError(
            f"line {line + 1} has an unclosed quote or an endless cell; mend that line"
        ) from None
