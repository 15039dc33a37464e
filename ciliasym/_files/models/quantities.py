"""Numbers, angles and quantities as people type them: matched to a pattern, never evaluated."""

import math
import re
import unicodedata
from typing import Any

from ciliasym._base import checks
from ciliasym._base.display import in_ascii
from ciliasym._base.errors import InputError
from ciliasym._model.scales import Scales
from ciliasym._model.units import METRES, SECONDS, Units, conversion, unit_symbol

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
_LONGEST = 100  # characters in a number
_LARGEST = 1e30  # powers of a larger number could overflow
# A unit starts at the first word that is not part of a number, or at a "/" or " 1/" before that.
_UNIT = re.compile(
    r"(?:(?<=\s)1\s*/\s*|/\s*)?(?<![^\W\d_π])(?!pi(?!x)|π|sqrt|e[+−-]?[0-9])[^\W\d_].*",
    re.IGNORECASE,
)
_HERTZ = {"hz": 1.0, "hertz": 1.0, "khz": 1e3}
_NEWTONS = {"n": 1.0, "mn": 1e-3, "un": 1e-6, "μn": 1e-6, "nn": 1e-9, "pn": 1e-12, "fn": 1e-15}
_PASCAL_SECONDS = {"pas": 1.0, "ns/m2": 1.0, "pns/um2": 1.0, "pns/μm2": 1.0}
_PASCAL_SECONDS |= {"p": 0.1, "poise": 0.1, "mpas": 1e-3, "cp": 1e-3, "centipoise": 1e-3}
_POWERS = {  # each quantity's powers of length, time and force, and an example for messages
    "length": (1, 0, 0, '"18 um"'),
    "time": (0, 1, 0, '"31.25 ms"'),
    "frequency": (0, -1, 0, '"32 Hz"'),
    "rate": (0, -1, 0, '"0.5 /s"'),
    "wavevector": (-1, 0, 0, '"0.1 rad/um"'),
    "speed": (1, -1, 0, '"100 um/s"'),
    "force": (0, 0, 1, '"5 pN"'),
    "stiffness": (-1, 0, 1, '"2 pN/um"'),
    "viscosity": (-2, 1, 1, '"1 mPa s"'),
}
_THOUSANDS = re.compile(r"(?<![0-9.])[1-9][0-9]{0,2},[0-9]{3}(?![0-9e])")


def parse_number(name: str, value: object) -> float:
    """A finite number, given as one or as text such as "1e-5", "1/3", "-2π/11" or "sqrt(3)/2"."""
    if not isinstance(value, str):
        return checks.real(name, value)
    return _product(name, value, _tidied(value), 'a number; write it like 0.25, 1e-5 or "pi/2"')


def parse_angle(name: str, value: object) -> float:
    """An angle in radians, given as a number or as text such as "pi/4", "45 deg" or "45°".

    A bare number beyond a whole turn is refused, as it is most likely meant as degrees.
    """
    if isinstance(value, str):
        text = _tidied(value)
        unit = _ANGLE_UNIT.search(text)
        expected = 'an angle; write it like "pi/4", "45 deg" or 0.785 (radians)'
        angle = _product(name, value, text[: unit.start()].strip() if unit else text, expected)
        if unit or "pi" in text:
            return math.radians(angle) if unit and unit["degrees"] else angle
    else:
        angle = checks.real(name, value)
    if may_be_degrees(angle):
        raise InputError(
            f"{name} = {angle:g} would be {angle / math.tau:.3g} turns, as a bare angle is in "
            f'radians; write "{angle:g} deg", or "{angle:g} rad" if that is meant'
        )
    return angle


def may_be_degrees(angle: float) -> bool:
    """Whether a bare angle exceeds a whole turn, and so was probably meant as degrees."""
    return abs(angle) > 6.3  # 2π, as people round it


def parse_quantity(name: str, value: object, quantity: str, scales: Scales | Units | None) -> float:
    """One of the quantities of `_POWERS`, such as a length or a force, in the model's own units.

    A bare number is in those units already. Text may end in a physical unit ("18 µm", "32 Hz") if
    the model has `Units`, and in a scale ("1.5 ℓ") if its `Scales` are given. Frequencies come
    back angular.
    """
    if not isinstance(value, str):
        return checks.real(name, value)
    number, unit = split_unit(value)
    if unit and not re.search("[0-9]|pi|π", number):
        number, unit = value, ""
    return parse_number(name, number) * _unit_size(name, unit, quantity, scales)


def parse_numbers(
    name: str, value: object, quantity: str = "", units: Units | None = None, depth: int = 3
) -> Any:
    """A number of a model, or nested lists of them."""
    if isinstance(value, list) and depth:
        return [parse_numbers(name, item, quantity, units, depth - 1) for item in value]
    if isinstance(value, float) and abs(value) <= _LARGEST:  # a shortcut for long arrays
        return value
    number = parse_quantity(name, value, quantity, units) if quantity else parse_number(name, value)
    if abs(number) > _LARGEST:
        raise InputError(_out_of_range(name, number))
    return int(value) if isinstance(value, int) and abs(value) < 2**53 else number


def parse_magnitude(
    name: str, value: object, quantity: str = "", units: Units | None = None
) -> float:
    """A positive number of a model, whose powers stay within the range of floats."""
    number = checks.positive(name, parse_numbers(name, value, quantity, units))
    if number < 1 / _LARGEST:
        raise InputError(_out_of_range(name, number))
    return number


def _out_of_range(name: str, number: float) -> str:
    return (
        f"{name} = {number:g} is too extreme to compute with; check its exponent, or choose units "
        f"in which it lies between {1 / _LARGEST:g} and {_LARGEST:g}"
    )


def split_unit(text: str) -> tuple[str, str]:
    """Split "18 µm" into ("18", "µm"). Text without a unit comes back whole."""
    unit = _UNIT.search(text) if len(text) <= 2 * _LONGEST else None
    return (text[: unit.start()].strip(), unit[0].strip()) if unit and unit.start() else (text, "")


def _unit_size(name: str, unit: str, quantity: str, scales: Scales | Units | None) -> float:
    """How many of the model's own units make one `unit` of this quantity."""
    if not unit:
        return 1.0
    units = scales.units if isinstance(scales, Scales) else scales
    if isinstance(scales, Scales) and hasattr(scales, quantity):
        scale = getattr(scales, quantity)
        if _squeezed(unit) in (_squeezed(scale.symbol), _squeezed(in_ascii(scale.symbol))):
            return float(scale.size)
    size = _physical_size(_squeezed(unit), quantity, units or Units("m", "s"))
    if size is None:
        raise InputError(
            f"in {name}, {checks.shown(unit)} is not a unit of {quantity}; "
            f"write it like {_POWERS[quantity][-1]}, or as a bare number in the model's own units"
        )
    if units is None:
        raise InputError(
            f"{name} is in {unit}, but the model names no units; give a bare number, or add "
            'a [units] table with length = "um" and time = "ms" to the model file'
        )
    return size


def _physical_size(unit: str, quantity: str, units: Units) -> float | None:
    """The size of a physical `unit` in `units`, or None if it is not a unit of this quantity."""
    if quantity == "viscosity":  # a model that names its units has it in Pa·s
        return _PASCAL_SECONDS.get(re.sub(r"[.^-]", "", unit))
    if unit in _HERTZ:
        return math.tau * _HERTZ[unit] * units.seconds if quantity == "frequency" else None
    above, _, below = re.sub(r"^(?:rad)?(\w+?)\^?[-−]1$", r"rad/\1", unit).partition("/")
    if quantity == "frequency" and above != "rad":  # 32/s could be beats or radians
        return None
    size, powers = 1.0, [0, 0, 0]
    if above in _NEWTONS:  # the model's unit of force is Pa·s × length² / time
        size = float(f"{_NEWTONS[above] * units.seconds / units.metres**2:.15g}")
        above, powers[2] = "", 1
    for word, power in ((above, 1), (below, -1)):
        if word in ("", "1", "rad"):
            continue
        symbol = unit_symbol(word)
        if symbol not in METRES and symbol not in SECONDS:
            return None
        is_time = symbol in SECONDS
        size *= conversion(quantity, symbol, units.time if is_time else units.length) ** power
        powers[is_time] += power
    return size if tuple(powers) == _POWERS[quantity][:-1] else None


def _squeezed(unit: str) -> str:
    """A unit in lower case, without spaces or signs of multiplication."""
    return re.sub(r"[\s*·⋅]", "", unicodedata.normalize("NFKC", unit).lower())


def _tidied(text: str) -> str:
    return text.strip().lower().translate(_SPELLINGS)


def _product(name: str, value: str, text: str, expected: str) -> float:
    """The value of `text`, the tidied form of `value`, such as "-2*pi/3"."""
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
