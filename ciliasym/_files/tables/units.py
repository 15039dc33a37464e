"""The units that tables name: those of models, and also pixels, frames and angles."""

from collections.abc import Iterable

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._model import units

LENGTH_UNITS, TIME_UNITS = list(units.METRES), list(units.SECONDS)
_ANGLES = dict.fromkeys(("deg", "°", "degree", "degrees"), "deg")
_ANGLES |= dict.fromkeys(("rad", "radian", "radians"), "rad")
_CALIBRATIONS = {"px": "give `pixel_size`, such as 0.11um", "frames": "give `frame_rate`"}


def unit_symbol(text: str) -> str | None:
    return units.unit_symbol(text) or _ANGLES.get(text.strip(" .").lower())


def checked_unit(name: str, unit: str | None, known: Iterable[str]) -> str | None:
    return None if unit is None else checks.choice(name, unit_symbol(str(unit)) or unit, known)


def conversion(subject: str, unit: str, wanted: str) -> float:
    """The factor that takes `subject` from `unit` to `wanted`."""
    if unit != wanted and unit in _CALIBRATIONS:
        raise InputError(
            f"{subject} is in {unit}, which cannot be converted to {wanted}; {_CALIBRATIONS[unit]}"
        )
    return units.conversion(subject, unit, wanted)
