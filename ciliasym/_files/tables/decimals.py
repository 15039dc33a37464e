"""Turn the cells of a table into numbers, with one decimal mark for the whole table."""

import math
import re
from collections.abc import Iterable, Iterator

from ciliasym._base import checks
from ciliasym._base.errors import InputError

_MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—", "?"}
_SHEET_ERRORS = {"#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"}
_SPELLINGS = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_NUMERIC = re.compile(r"[-+−]?[.,]?[0-9](?:[0-9.,]|['’\s][0-9]{3})*(?:[eE][-+−]?[0-9]+)?")
TIME_CODE = re.compile(
    r"-?(?:(?P<h>[0-9]{1,4}):)?(?P<m>[0-9]{1,4}):(?P<s>[0-9]+(?:[.,][0-9]+)?)"
    r"(?::(?P<ticks>[0-9]{1,6}))?"
)
_MAY_BE_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}


def looks_numeric(cell: str) -> bool:
    """Whether a cell holds a number, in any spelling, or a time code."""
    return len(cell) < 400 and (TIME_CODE if ":" in cell else _NUMERIC).fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or cell.lower() in _SHEET_ERRORS


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The decimal mark that (line, cell) pairs use, or an error if they leave it open."""
    proofs: dict[str, str] = {}
    doubts: dict[str, str] = {}
    grouped = False
    for line, cell, mark, other in _marked(cells):
        if cell.count(mark) > 1:
            mark = other
        grouped = grouped or other in cell
        found = doubts if _MAY_BE_THOUSANDS.fullmatch(cell) else proofs
        if mark not in found:
            found[mark] = f"{checks.shown(cell)} on line {line}"
    if len(proofs) == 2:
        raise InputError(
            f"{proofs['.']} has a decimal point and {proofs[',']} a decimal comma; use one of them"
        )
    # Failing proof, the delimiter tells: semicolons go with decimal commas.
    mark = next(iter(proofs), "," if delimiter == ";" else ".")
    doubt = doubts.get("," if mark == "." else ".")
    if doubt and not grouped:
        raise InputError(
            f"in {doubt} the mark may set off decimals or thousands; give `decimal` as '.' or ','"
        )
    return mark


def _marked(cells: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str, str, str]]:
    """Each number that has a point or a comma, with the last of these and the other."""
    for line, cell in cells:
        point, comma = cell.rfind("."), cell.rfind(",")
        if point != comma and ":" not in cell and looks_numeric(cell):
            yield (line, cell, ".", ",") if point > comma else (line, cell, ",", ".")


def cell_number(cell: str, mark: str) -> float | None:
    """The number in a cell, NaN if it is missing, and None if it is anything else."""
    if is_missing(cell):
        return math.nan
    text = cell if cell.isascii() else cell.translate(_SPELLINGS)
    if not (looks_numeric(text) and _NUMBER[mark].fullmatch(text)):
        return None
    digits = text.replace("," if mark == "." else ".", "").replace("'", "").replace(" ", "")
    number = float(digits.replace(",", "."))
    return number if math.isfinite(number) else None
