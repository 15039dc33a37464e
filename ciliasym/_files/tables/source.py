"""The lines of a table, from a text file or from one sheet of an .xlsx workbook."""

import datetime
import io
import warnings
import zipfile
from itertools import islice
from pathlib import Path
from typing import Any

from ciliasym._base import checks, limits
from ciliasym._base.errors import FormatError, InputError
from ciliasym._files.tables.decimals import looks_numeric
from ciliasym._files.text import read_bytes, text_of

MOST_BYTES = 100 * 2**20
_MOST_CELLS = 10_000_000
_TOP_ROWS = 200


def read_lines(path: Path, sheet: str | int | None) -> tuple[list[str], str | None]:
    """The lines, and the name of the sheet that they are the tab-separated rows of, if any."""
    data = read_bytes(path, MOST_BYTES)
    if data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data:
        return _sheet_lines(data, sheet)
    if sheet is not None:
        raise InputError(f"a text file has no sheet {checks.shown(sheet)}; leave out `sheet`")
    return text_of(data, "export the table as CSV or as an .xlsx workbook").split("\n"), None


def _sheet_lines(data: bytes, wanted: str | int | None) -> tuple[list[str], str]:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        fix = "save the one sheet as CSV"
        limits.require_at_most("the workbook's size in bytes", unpacked, 4 * MOST_BYTES, fix)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheet = _chosen_sheet(book.worksheets, wanted)
            lines, cells = [], 0
            for row in sheet.iter_rows(values_only=True):
                cells += len(row) + 1
                limits.require_at_most("the number of cells", cells, _MOST_CELLS, fix)
                lines.append([_cell_text(cell) for cell in row])
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise FormatError(f"the workbook is damaged ({error}); save it again, or as CSV") from None
    width = max(map(len, lines), default=0)
    return ["\t".join(row + [""] * (width - len(row))) for row in lines], sheet.title


def _chosen_sheet(sheets: list[Any], wanted: str | int | None) -> Any:
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state the size of a sheet wrongly
    if wanted is None:
        filled = [sheet for sheet in sheets if _holds_numbers(sheet)]
        if len(filled) > 1:
            names = ", ".join(repr(sheet.title) for sheet in filled[:12])
            raise InputError(
                f"there are {len(filled)} sheets of numbers; choose one with `sheet`: {names}"
            )
        return (filled or sheets)[0]
    by_name = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_name |= {sheet.title.lower(): sheet for sheet in sheets}
    if str(wanted).lower() not in by_name:
        checks.choice("sheet", wanted, [sheet.title for sheet in sheets])
    return by_name[str(wanted).lower()]


def _holds_numbers(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True), _TOP_ROWS)
    return any(sum(looks_numeric(_cell_text(cell)) for cell in row) >= 2 for row in rows)


def _cell_text(cell: object) -> str:
    if isinstance(cell, datetime.timedelta):
        return f"0:00:{cell.total_seconds():09.6f}"
    return "" if cell is None else " ".join(str(cell).replace('"', "").split())
