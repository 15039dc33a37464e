"""What one cell of a table holds: a number, a unit, a time code, or a mark for a missing value."""

import math
import re
from collections.abc import Iterable, Iterator

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._model import units

LENGTH_UNITS, TIME_UNITS = list(units.METRES), list(units.SECONDS)
_ANGLES = dict.fromkeys(("deg", "°", "degree", "degrees"), "deg")
_ANGLES |= dict.fromkeys(("rad", "radian", "radians"), "rad")
_CALIBRATIONS = {"px": "give `pixel_size`, such as 0.11um", "frames": "give `frame_rate`"}

_LONGEST_NUMBER = 400  # characters; longer cells are not matched, which would be slow
_MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—", "?"}
_SHEET_ERROR = re.compile(r"#(?:[¡¿]?[^\W\d]+(?:/0)?[!?]|NV|N/[DB])")  # such as #DIV/0!
_SPELLINGS = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_NUMERIC = re.compile(r"[-+−]?[.,]?[0-9](?:[0-9.,]|['’\s][0-9]{3})*(?:[eE][-+−]?[0-9]+)?")
_WITH_UNIT = re.compile(rf"({_NUMERIC.pattern})\s?([^\W\d_]{{1,12}}|°)")
TIME_CODE = re.compile(
    r"(?:(?P<date>[0-9]{4}-[0-9]{2}-[0-9]{2})[ T]|-)?"
    r"(?:(?P<h>[0-9]{1,4}):)?(?P<m>[0-9]{1,4}):(?P<s>[0-9]+(?:[.,][0-9]+)?)"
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


def unit_symbol(text: str) -> str | None:
    """The symbol of a unit of length, time or angle, or of pixels or frames; otherwise None."""
    return units.unit_symbol(text) or _ANGLES.get(text.strip(" .").lower())


def checked_unit(name: str, unit: str | None, known: Iterable[str]) -> str | None:
    """The symbol of the unit that the option `name` gives, which must be one of `known`."""
    return None if unit is None else checks.choice(name, unit_symbol(str(unit)) or unit, known)


def conversion(subject: str, unit: str, wanted: str) -> float:
    """The factor that takes `subject` from `unit` to `wanted`."""
    if unit != wanted and unit in _CALIBRATIONS:
        raise InputError(
            f"{subject} is in {unit}, which cannot be converted to {wanted}; {_CALIBRATIONS[unit]}"
        )
    return units.conversion(subject, unit, wanted)


def looks_numeric(cell: str) -> bool:
    """Whether a cell holds a number, in any spelling and perhaps with a unit, or a time code."""
    pattern = TIME_CODE if ":" in cell else _NUMERIC
    return len(cell) < _LONGEST_NUMBER and bool(pattern.fullmatch(cell) or number_and_unit(cell)[1])


def is_bare(cell: str) -> bool:
    """Whether a cell holds a number or a time code, with no unit and no date."""
    code = TIME_CODE.fullmatch(cell) if ":" in cell else None
    if code:
        return not code["date"]
    return len(cell) < _LONGEST_NUMBER and bool(_NUMERIC.fullmatch(cell))


def number_and_unit(cell: str) -> tuple[str, str]:
    """Split "1.5 sec" into ("1.5", "s"). Any other cell comes back whole, with no unit."""
    if cell[-1:].isdigit() or len(cell) >= _LONGEST_NUMBER:
        return cell, ""
    parts = _WITH_UNIT.fullmatch(cell)
    return (parts[1], unit) if parts and (unit := unit_symbol(parts[2])) else (cell, "")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or (cell.isupper() and bool(_SHEET_ERROR.fullmatch(cell)))


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The one decimal mark that these (line, cell) pairs use, or an error if they leave it open.

    A cell such as 1.25 proves which mark it is. One such as 1.250 does not, as it may mean 1250.
    """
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
    # If no cell settles it, the delimiter does: semicolons go with decimal commas.
    mark = next(iter(proofs), "," if delimiter == ";" else ".")
    doubt = doubts.get("," if mark == "." else ".")
    if doubt and not grouped:
        raise InputError(
            f"in {doubt} the mark may set off decimals or thousands; give `decimal` as '.' or ','"
        )
    return mark


def _marked(cells: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str, str, str]]:
    """For each number with a point or a comma: its line, its text, its last mark and the other."""
    for line, whole in cells:
        cell = number_and_unit(whole)[0]
        point, comma = cell.rfind("."), cell.rfind(",")
        if point != comma and ":" not in cell and looks_numeric(cell):
            yield (line, cell, ".", ",") if point > comma else (line, cell, ",", ".")


def cell_number(cell: str, mark: str) -> float | None:
    """The number in a cell without a unit, NaN if it is missing, and None if it is neither."""
    if is_missing(cell):
        return math.nan
    text = cell if cell.isascii() else cell.translate(_SPELLINGS)
    if not (looks_numeric(text) and _NUMBER[mark].fullmatch(text)):
        return None
    digits = text.replace("," if mark == "." else ".", "").replace("'", "").replace(" ", "")
    number = float(digits.replace(",", "."))
    return number if math.isfinite(number) else None
