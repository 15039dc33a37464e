"""The physical units in which a model's numbers are given, and the one table of their names."""

import math
import unicodedata
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from ciliasym._base import checks
from ciliasym._base.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

    from ciliasym._base.arrays import Reals

_Frequency = TypeVar("_Frequency", float, "Reals", "xr.DataArray")

METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9}
SECONDS = {"min": 60.0, "s": 1.0, "ms": 1e-3, "µs": 1e-6}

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
}
_SYMBOLS = {symbol: symbol for symbol in _SPELLINGS} | {
    word + plural: symbol
    for symbol, words in _SPELLINGS.items()
    for word in words.split()
    for plural in ("", "s")
}


@dataclass(frozen=True)
class Units:
    """The units of length and time in which a model's numbers are given.

    Naming them changes no number: functions take and return values in these units, and frequencies
    stay angular. Tables and plots then speak in µm, Hz and µm/s, and Datasets carry `units`
    attributes. With the viscosity in Pa·s, forces are in Pa·s × length² / time: nN for µm and ms.

    Parameters
    ----------
    length : str
        "m", "cm", "mm", "µm" (or "um") or "nm". Names such as "micron" are understood too.
    time : str
        "min", "s", "ms" or "µs" (or "us").

    Raises
    ------
    InputError
        If a name is not that of a unit of length, or of time.

    Examples
    --------
    >>> units = cs.Units("um", "ms")
    >>> cilium = cs.Cilium(radius=4, height=10, size=1, units=units).with_period(31.25)
    >>> round(units.hertz(cilium.free_frequency), 9)
    32.0
    """

    length: str
    time: str

    def __post_init__(self) -> None:
        for name, sizes in (("length", METRES), ("time", SECONDS)):
            given = getattr(self, name)
            symbol = unit_symbol(given) if isinstance(given, str) else None
            chosen = checks.choice(f"unit of {name}", symbol or given, sizes)
            object.__setattr__(self, name, chosen)

    @property
    def metres(self) -> float:
        """The unit of length, in metres."""
        return METRES[self.length]

    @property
    def seconds(self) -> float:
        """The unit of time, in seconds."""
        return SECONDS[self.time]

    def hertz(self, omega: _Frequency) -> _Frequency:
        """An angular frequency as beats per second.

        Parameters
        ----------
        omega : float or ndarray
            In radians per unit of time, as `dispersion` and `free_frequency` give it.

        Returns
        -------
        float or ndarray
            In Hz.
        """
        return omega / (math.tau * self.seconds)


def unit_symbol(text: str) -> str | None:
    """The symbol of a known unit, however it is spelled. Pixels and frames count as units."""
    return _SYMBOLS.get(unicodedata.normalize("NFKC", text).strip(" .").lower())


def physical_units(length: str | None, time: str | None) -> Units | None:
    """The units with these names, or None if either is missing, pixels or frames."""
    length, time = unit_symbol(length or ""), unit_symbol(time or "")
    return Units(length, time) if length in METRES and time in SECONDS else None


def conversion(what: str, unit: str, wanted: str) -> float:
    """The factor that takes `what` from one unit symbol to another."""
    if unit == wanted:
        return 1.0
    for sizes in (METRES, SECONDS):
        if unit in sizes and wanted in sizes:
            return float(f"{sizes[unit] / sizes[wanted]:.15g}")  # so that µm to nm is 1000 exactly
    raise InputError(
        f"{what} is in {unit}, which cannot be converted to {wanted}; "
        "use one unit throughout, or units such as µm, nm, s and ms"
    )


def viscosity_is_default(viscosity: float, units: Units | None) -> bool:
    """Whether a model names its units but keeps the viscosity of 1, which then means 1 Pa·s.

    That is 1,000 times the viscosity of water, so it is seldom meant. A model without units has
    no physical viscosity to be wrong about.
    """
    return units is not None and viscosity == 1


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
