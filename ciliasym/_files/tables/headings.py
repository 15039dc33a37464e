"""What the heading of a column says: which quantity it holds, of which part, and in which unit."""

import re
import unicodedata
from typing import NamedTuple

from ciliasym._files.tables.cells import unit_symbol

AXES = ("x", "y", "z")
_NAMES = {
    "t": ("t", "time", "timestamp", "time stamp", "elapsed time"),
    "frame": ("frame", "frames", "slice", "coords"),  # DeepLabCut's index stands under "coords"
    "track": ("track", "trackid", "tid", "particle", "trajectory", "cilium"),
    "image": ("image", "imagenumber"),
    "point": ("point", "node", "vertex", "s", "arclength", "arc length"),
    "unit": ("unit", "units"),
    "turn": ("turn",),
    "x": ("x", "xm", "xpos", "posx"),
    "y": ("y", "ym", "ypos", "posy"),
    "z": ("z", "zm", "zpos", "posz"),
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names}
_FILLER = re.compile(  # words that do not change what a heading means
    r"\b(?:position|pos|coord|coordinate|centroid|center|centre|location|tip|bead|root|base"
    r"|pt\d+|cam\d+|in|id|no|nr|n|number|index|idx)\b"
)
_CAPTION = re.compile(  # the words with which a title gives the unit of the columns below
    r"(?:(?:all|are|in|of|the|unit|length|distance|time|position|coord|coordinate|location|centroid"
    r"|root|tip|bead|track|cilia|cilium|[txyz]|xyz?)s? )*"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_INITIALS = re.compile(r"\b[A-Z][A-Za-z]?$")
# These units are also common words or letters, so in prose they count only if they are set off.
_ALSO_ENGLISH = re.compile(r"m|s|us|(?:min|minute|sec|second|meter|metre|pix|pixel)s?", re.I)
_SET_OFF = re.compile(r"[(\[](\w+)[)\]]|\b(?:in|units?)(?:\W+(?:are|in|of))*\W+(\w+)", re.I)
_WORD = re.compile(r"[^\s_.,/°#:-]+")
_LONGEST_HEADING = 200  # characters


class Heading(NamedTuple):
    """The text over a column, and what it says.

    `role` is the quantity that the column holds, a key of `_NAMES`. It and `unit` are empty when
    the text does not tell them.
    """

    text: str
    role: str = ""
    unit: str = ""
    words: tuple[str, ...] = ()

    @property
    def axis(self) -> str:
        """The one of x, y and z that is a word of the heading, as in "left tip x"."""
        named = [self.role] if self.role else self.words
        axes = [word for word in named if word in AXES]
        return axes[0] if len(axes) == 1 else ""

    @property
    def part(self) -> str:
        """What the heading says besides its axis."""
        return " ".join(word for word in self.words if word != self.axis)

    def mentions(self, name: str) -> bool:
        """Whether the heading has every word of `name`."""
        words = heading(name).words
        return bool(words) and set(words) <= set(self.words)

    def is_described_by(self, text: str) -> bool:
        """Whether a cell above is a caption or names this column, as "Exposure (ms)" does not."""
        names_it = heading(text).role == self.role != "" or (self.axis and self.mentions(text))
        is_about_it = is_caption(text) or (names_it and bracketed_unit(text))
        return bool(is_about_it) and not _INITIALS.search(text)

    def under(self, text: str) -> "Heading":
        """This heading joined with `text`, the cell that stands above it."""
        whole = f"{text} {self.text}".strip()
        return self._replace(text=whole, words=heading(text).words + self.words)


def heading(text: str) -> Heading:
    """Read "x", "POSITION_X", "X (µm)", "time [ms]", "x/nm", "x_um" and the like."""
    if len(text) > _LONGEST_HEADING:
        return Heading(text)
    plain = unicodedata.normalize("NFKC", text.replace("º", "°"))
    unit = bracketed_unit(plain)
    words = _WORD.findall(_BRACKETED.sub("", plain).lower())
    if not unit and len(words) > 1 and (symbol := unit_symbol(words[-1])):
        unit, words = symbol, words[:-1]
    role = _ROLES.get(" ".join(_FILLER.sub("", " ".join(words)).split()), "")
    return Heading(text, role, "frames" if role == "frame" else unit, tuple(words))


def bracketed_unit(text: str) -> str:
    """The unit in brackets at the end of `text`: its symbol if known, else as written."""
    inside = _BRACKETED.search(text)
    return (unit_symbol(inside[1]) or inside[1].strip(" -–—")) if inside else ""


def stated_unit(text: str) -> str:
    """The unit in a cell above or below a heading: "nm", "in nm" or "Position (nm)"."""
    return unit_symbol(text) or (heading(text).unit if is_caption(text) else bracketed_unit(text))


def mentioned_units(cells: list[str]) -> list[str]:
    """The units that a remark speaks of, except in values and ratios such as 5 ms or um/s."""
    if all(map(is_caption, cells)):
        return list(map(stated_unit, cells))
    text = re.sub(r"[0-9]\s*[^\W\d]+|/\w+", "", " ".join(cells))
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not _ALSO_ENGLISH.fullmatch(word)]
    words += ["".join(match) for match in _SET_OFF.findall(text)]
    words += [cell for cell in cells if cells.count(cell) > 1]  # as in a row of units
    # A short symbol must be in lower case: MS may be initials, and mM is a concentration.
    return [unit_symbol(word) or "" for word in words if word.islower() or len(word) > 2]


def is_caption(text: str) -> bool:
    """Whether `text` says no more than what the columns are, as "Positions in nm" does."""
    words = () if unit_symbol(text) else heading(text.replace("=", " ")).words
    return _CAPTION.fullmatch("".join(f"{word} " for word in words)) is not None
