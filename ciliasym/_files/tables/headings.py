"""What the heading of a column says: which quantity it holds, and in which unit."""

import re
import unicodedata
from typing import NamedTuple

from ciliasym._files.tables.units import unit_symbol

_NAMES = {
    "t": ("t", "time", "timestamp", "time stamp", "elapsed time"),
    "frame": ("frame", "frames", "slice"),
    "track": ("track", "trackid", "particle", "trajectory", "cilium"),
    "x": ("x", "xm", "xpos", "posx"),
    "y": ("y", "ym", "ypos", "posy"),
    "z": ("z", "zm", "zpos", "posz"),
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names}
_FILLER = re.compile(
    r"\b(?:position|pos|coord|coordinate|centroid|center|centre|location|tip|bead|root|base"
    r"|in|id|no|nr|n|number|index)\b"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_WORD = re.compile(r"[^\s_.,/°#:-]+")


class Heading(NamedTuple):
    """`role` is "t", "frame", "track", "x", "y" or "z"; it and `unit` are empty when not told."""

    text: str
    role: str = ""
    unit: str = ""


def heading(text: str) -> Heading:
    """Read "x", "POSITION_X", "X (µm)", "time [ms]", "x/nm", "x_um" and the like."""
    if len(text) > 200:
        return Heading(text)
    plain = unicodedata.normalize("NFKC", text.replace("º", "°"))
    unit = bracketed_unit(plain)
    words = _WORD.findall(_BRACKETED.sub("", plain).lower())
    if not unit and len(words) > 1 and (symbol := unit_symbol(words[-1])):
        unit, words = symbol, words[:-1]
    role = _ROLES.get(" ".join(_FILLER.sub("", " ".join(words)).split()), "")
    return Heading(text, role, "frames" if role == "frame" else unit)


def bracketed_unit(text: str) -> str:
    """The unit in brackets at the end of `text`: its symbol if known, else as written."""
    inside = _BRACKETED.search(text)
    return (unit_symbol(inside[1]) or inside[1].strip()) if inside else ""
