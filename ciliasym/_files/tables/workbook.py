"""One sheet of an .xlsx workbook, as rows of text that keep every digit.

openpyxl's public readers round times to a millisecond, and give a formula that was never computed
as an empty cell. Its parser of sheets does neither, and tells what is hidden or merged, so this
module uses that, and holds all use of openpyxl's insides.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

from ciliasym._base import checks, limits
from ciliasym._base.errors import FormatError, InputError
from ciliasym._files.tables.cells import is_bare, looks_numeric, number_and_unit, unit_symbol

_MOST_UNPACKED = 400 * 2**20  # bytes
_MOST_CELLS = 10_000_000
_FIX = "save the one sheet as CSV"
_TOP_ROWS = 200  # a sheet is searched this far for numbers
_LONGEST_DURATION = 366  # days; a clock that shows more holds a date
_TRUE = ("1", "true")


@dataclass
class Sheet:
    """The cells of a sheet as text. Lines count from 1, and the places of columns from 0."""

    name: str  # as messages show it
    rows: list[list[str]] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_places: list[range] = field(default_factory=list)
    # The names, such as B7, of the cells whose formula has no value, by line and place.
    uncomputed: dict[int, dict[int, str]] = field(default_factory=dict)


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def read_sheet(data: bytes, wanted: str | int | None) -> Sheet:
    """The sheet of this name or number, or else the only one that holds numbers."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.require_at_most("the workbook's size in bytes", unpacked, _MOST_UNPACKED, _FIX)
        asks_to_compute = re.search(rb'fullCalcOnLoad="[1t]', archive.read("xl/workbook.xml"))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # it warns of styles only
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            return _sheet_from(_chosen(book.worksheets, wanted), bool(asks_to_compute))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise FormatError(f"the workbook is damaged ({error}); save it again, or as CSV") from None


def _chosen(sheets: list[Any], wanted: str | int | None) -> Any:
    if wanted is None:
        filled = [sheet for sheet in sheets if _holds(sheet, _is_bare)] or [
            sheet for sheet in sheets if _holds(sheet, lambda cell: looks_numeric(cell["text"]))
        ]
        if len(filled) > 1:
            names = ", ".join(map(_name, filled[:12]))
            raise InputError(
                f"there are {len(filled)} sheets of numbers; choose one with `sheet`: {names}"
            )
        return (filled or sheets)[0]
    by_name = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_name |= {sheet.title.lower(): sheet for sheet in sheets}
    if str(wanted).lower() not in by_name:
        checks.choice("sheet", wanted, [sheet.title for sheet in sheets])
    return by_name[str(wanted).lower()]


def _name(sheet: Any) -> str:
    return repr(sheet.title) + " (hidden)" * (sheet.sheet_state != "visible")


def _holds(sheet: Any, is_number: Callable[[dict[str, Any]], bool]) -> bool:
    """Whether a row near the top of the sheet has two numbers or more."""
    with _parser(sheet) as parser:
        return any(sum(map(is_number, row)) >= 2 for _, row in islice(parser.parse(), _TOP_ROWS))


def _is_bare(cell: dict[str, Any]) -> bool:
    """Whether a cell is a plain number. Sheets of remarks also hold dates and typed units."""
    text = number_and_unit(cell["text"])[0] if cell["data_type"] == "n" else cell["text"]
    return cell["value"] is not None and is_bare(text)


def _sheet_from(source: Any, asks_to_compute: bool) -> Sheet:
    from openpyxl.utils import get_column_letter

    sheet, formulas, count = Sheet(_name(source)), [], 0
    with _parser(source) as parser:
        for line, cells in parser.parse():
            width = max((cell["column"] for cell in cells), default=0)
            count += width + max(line - len(sheet.rows), 1)
            limits.require_at_most("the number of cells", count, _MOST_CELLS, _FIX)
            sheet.rows += [[] for _ in range(line - len(sheet.rows))]
            row = sheet.rows[line - 1] = [""] * width
            for cell in cells:
                row[cell["column"] - 1] = cell["text"]
                if cell["formula"]:
                    formulas.append((line, cell["column"], cell["value"]))
    # Scripts store no value for a formula, or else 0 for each and a request to compute them.
    all_zero = asks_to_compute and not any(value for _, _, value in formulas)
    for line, column, value in formulas:
        if value is None or (all_zero and value == 0):
            sheet.uncomputed.setdefault(line, {})[column - 1] = f"{get_column_letter(column)}{line}"
    sheet.hidden_lines = {
        int(line) for line, row in parser.row_dimensions.items() if row.get("hidden") in _TRUE
    }
    sheet.hidden_places = [
        range(int(columns["min"]) - 1, int(columns["max"]))
        for columns in parser.column_dimensions.values()
        if columns.get("hidden") in _TRUE
    ]
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        _fill_down(sheet.rows[merged.min_row - 1 : merged.max_row], merged.min_col - 1)
    return sheet


def _fill_down(rows: list[list[str]], place: int) -> None:
    """Copy a merged cell, which is stored in its first row only, to its other rows."""
    for row in rows[1:] if rows and place < len(rows[0]) else ():
        row += [""] * (place + 1 - len(row))
        row[place] = rows[0][place]


@contextmanager
def _parser(sheet: Any) -> Iterator[Any]:
    """openpyxl's parser, whose cells also have a `text`, and say if they hold a `formula`."""
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    book = sheet.parent
    units: dict[int, str] = {}  # by style

    def parse_cell(element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = WorkSheetParser.parse_cell(parser, element)
        value, style, kind = cell["value"], cell["style_id"] or 0, cell["data_type"]
        formula = element.find(FORMULA_TAG) is not None
        if value is None:  # "0" marks an uncomputed formula as a number
            cell["value"] = "" if kind == "str" else None
            text = "0" if formula and kind != "str" else ""
        elif kind == "n" and style in book._date_formats:
            text = _clock_text(value, book.epoch)
        elif kind == "n":
            if style not in units:
                units[style] = _shown_unit(ReadOnlyCell(sheet, **cell).number_format)
            text = f"{_number_text(value)} {units[style]}".strip()
        else:
            text = " ".join(str(value).replace('"', "").split())
        return cell | {"text": text, "formula": formula}

    with sheet._get_source() as source:
        parser = WorkSheetParser(source, sheet._shared_strings, data_only=True)
        parser.parse_cell = parse_cell
        yield parser


def _number_text(number: float) -> str:
    """Write 1.125 as 1125e-3, which reads the same under either decimal mark."""
    whole, _, fraction = f"{Decimal(repr(number)):f}".removesuffix(".0").partition(".")
    return f"{int(whole + fraction)}e-{len(fraction)}" if fraction else whole


def _shown_unit(number_format: str) -> str:
    """The unit that a format such as 0.0" nm" puts after a number."""
    return unit_symbol(re.sub(r'General|E\+|[0#.,?\\"]|;.*', "", number_format)) or ""


def _clock_text(days: float, epoch: datetime.datetime) -> str:
    """A time code, after its date if it has one."""
    date = ""
    if days > _LONGEST_DURATION:
        whole, days = divmod(days, 1)
        date = f"{(epoch + datetime.timedelta(min(whole, 2e6))).date()} "
    minutes, seconds = divmod(round(abs(days) * 86400, 10), 60)
    return f"{date}{'-' * (days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:013.10f}"
