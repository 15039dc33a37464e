"""The units of length and time that table headers name."""

import unicodedata

from ciliasym._base import checks
from ciliasym._base.errors import InputError

METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9}
SECONDS = {"min": 60.0, "s": 1.0, "ms": 1e-3, "µs": 1e-6}
LENGTH_UNITS, TIME_UNITS = list(METRES), list(SECONDS)

_SPELLINGS = {
    "m": "meter metre",
    "cm": "centimeter centimetre",
    "mm": "millimeter millimetre",
    "µm": "um μm micron micrometer micrometre",
    "nm": "nanometer nanometre",
    "px": "pix pixel",
    "min": "minute",
    "s": "sec second",
    "ms": "msec millisecond",
    "µs": "us μs usec μsec microsecond",
    "frames": "frame",
    "deg": "° degree",
    "rad": "radian",
}
_SYMBOLS = {symbol: symbol for symbol in _SPELLINGS} | {
    word + plural: symbol
    for symbol, words in _SPELLINGS.items()
    for word in words.split()
    for plural in ("", "s")
}


def unit_symbol(text: str) -> str | None:
    """The symbol of a known unit, however it is spelled."""
    return _SYMBOLS.get(unicodedata.normalize("NFKC", text).strip(" .").lower())


def checked_unit(name: str, unit: str | None, known: list[str]) -> str | None:
    return None if unit is None else checks.choice(name, unit_symbol(str(unit)) or unit, known)


def conversion(subject: str, unit: str, wanted: str) -> float:
    """The factor that takes `subject` from `unit` to `wanted`."""
    if unit == wanted:
        return 1.0
    for sizes in (METRES, SECONDS):
        if unit in sizes and wanted in sizes:
            return sizes[unit] / sizes[wanted]
    fixes = {"px": "give `pixel_size`, such as 0.11um", "frames": "give `frame_rate`"}
    fix = fixes.get(unit) or fixes.get(wanted) or "state it in a unit such as µm, nm, s or ms"
    raise InputError(f"{subject} is in {unit}, which cannot be converted to {wanted}; {fix}")


def units_note(length: str, time: str) -> str:
    """Which units a model has when its lengths and times are in these."""
    if length in METRES and time in SECONDS:
        newtons = METRES[length] ** 2 / SECONDS[time]
        force = {"1": "N", "1e-09": "nN", "1e-12": "pN"}.get(f"{newtons:g}", f"{newtons:g} N")
        forces = f"with viscosity in Pa·s, forces are in {force}"
    else:
        forces = "forces are in units of viscosity × length² / time"
    unnamed = "the track's unit"
    return f"lengths in {length or unnamed}, times in {time or unnamed}; {forces}"
