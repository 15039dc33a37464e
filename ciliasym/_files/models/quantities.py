"""Numbers and angles as people type them. They are matched against a pattern, never evaluated."""

import math
import re

from ciliasym._base import checks
from ciliasym._base.errors import InputError

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_PRODUCT = re.compile(
    rf"""(?P<sign>[+-]?) \s* (?P<factor>{_DECIMAL})?
    (?: \s* (?(factor)\*?) \s* (?: (?P<pi>pi) | sqrt\( (?P<root>{_DECIMAL}) \) ) )?
    (?: \s* / \s* (?P<divisor>{_DECIMAL}) )?
    (?: \s* \* \s* (?P<last>pi|{_DECIMAL}) )?""",
    re.VERBOSE,
)
_ANGLE_UNIT = re.compile(r"(?:(?P<degrees>[°º˚]|deg(?:rees?|s)?)|rad(?:ians?|s)?)$")
_SPELLINGS = str.maketrans({"π": "pi", "−": "-", "–": "-", "×": "*", "·": "*"})
_LONGEST = 100
_THOUSANDS = re.compile(r"(?<![0-9.])[1-9][0-9]{0,2},[0-9]{3}(?![0-9e])")


def parse_number(name: str, value: object) -> float:
    """A finite number, given as one or as text such as "1e-5", "1/3", "-2π/11" or "sqrt(3)/2"."""
    if not isinstance(value, str):
        return checks.real(name, value)
    return _product(name, value, _tidied(value), 'a number; write it like 0.25, 1e-5 or "pi/2"')


def parse_angle(name: str, value: object) -> float:
    """An angle in radians, given as a number or as text such as "pi/4", "45 deg" or "45°"."""
    if not isinstance(value, str):
        return checks.real(name, value)
    text = _tidied(value)
    unit = _ANGLE_UNIT.search(text)
    expected = 'an angle; write it like "pi/4", "45 deg" or 0.785 (radians)'
    angle = _product(name, value, text[: unit.start()].strip() if unit else text, expected)
    return math.radians(angle) if unit and unit["degrees"] else angle


def _tidied(text: str) -> str:
    return text.strip().lower().translate(_SPELLINGS)


def _product(name: str, value: str, text: str, expected: str) -> float:
    if _THOUSANDS.search(text):
        raise InputError(
            f"in {name} = {checks.shown(value)} the comma may mark decimals or thousands; "
            "write a decimal point, or leave the comma out"
        )
    parts = _PRODUCT.fullmatch(text.replace(",", ".")) if len(text) <= _LONGEST else None
    if not parts or not (parts["factor"] or parts["pi"] or parts["root"]):
        raise InputError(f"{name} = {checks.shown(value)} is not {expected}")
    factor, root, divisor, last, pi = (
        math.pi if parts[group] == "pi" else float(parts[group] or 1)
        for group in ("factor", "root", "divisor", "last", "pi")
    )
    number = factor * pi * math.sqrt(root) / divisor * last if divisor else math.inf
    if not math.isfinite(number):
        raise InputError(f"{name} = {checks.shown(value)} is not finite; give a finite number")
    return -number if parts["sign"] == "-" else number
