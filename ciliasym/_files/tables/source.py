"""The lines of a table, from a text file or from one sheet of an .xlsx workbook."""

from pathlib import Path

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.tables.workbook import Sheet, read_sheet
from ciliasym._files.text import read_bytes, text_of

MOST_BYTES = 100 * 2**20


def read_lines(path: Path, sheet: str | int | None) -> tuple[list[str], Sheet | None]:
    """The lines, and the sheet that they are the tab-separated rows of, if any."""
    data = read_bytes(path, MOST_BYTES)
    if data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data:
        found = read_sheet(data, sheet)
        width = max(map(len, found.rows), default=0)
        return ["\t".join(row + [""] * (width - len(row))) for row in found.rows], found
    if sheet is not None:
        raise InputError(f"a text file has no sheet {checks.shown(sheet)}; leave out `sheet`")
    return text_of(data, "export the table as CSV or as an .xlsx workbook").split("\n"), None
