"""The options of every command that reads a table."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from ciliasym._base.errors import InputError
from ciliasym._cli.options import option

_Text = str | None
ColumnsOption = Annotated[
    _Text,
    option(
        "A,B,...",
        "The table's columns by heading, or by number from 1, if they are not recognised: "
        "t,x,y,z for a track, t,point,x,y,z for shapes, x,y for positions.",
    ),
]
PartOption = Annotated[
    _Text, option("WORDS", "Which point, such as tip or pt2, in a table with columns for several.")
]
HeaderRowsOption = Annotated[
    int | None, option("N", "How many rows of headings the table has, if that is in doubt.")
]
SheetOption = Annotated[_Text, option("NAME", "Which sheet of an .xlsx workbook of several.")]
DecimalOption = Annotated[
    _Text, option("MARK", "The table's decimal mark, '.' or ',', if it leaves that open.")
]
PixelSizeOption = Annotated[
    _Text,
    option("LENGTH", "The size of a pixel, such as 0.11um, or one for each coordinate: A,B,C."),
]
FrameRateOption = Annotated[
    _Text, option("RATE", "Frames a second. Frame numbers, or else the rows, then give the time.")
]
UnitColumnOption = Annotated[
    _Text, option("COLUMN", "The column that gives each row's unit of length, if not headed Unit.")
]
TrackOption = Annotated[_Text, option("ID", "Which track, in a table of several.")]
TrackColumnOption = Annotated[
    _Text, option("COLUMN", "The column of track ids, if not recognised.")
]
ImageOption = Annotated[_Text, option("ID", "Which image or frame, in a table of several.")]
ImageColumnOption = Annotated[
    _Text, option("COLUMN", "The column of image ids, if not recognised.")
]
TurnColumnOption = Annotated[
    _Text, option("COLUMN", "The column of each cilium's turn, if not headed turn.")
]
TurnUnitOption = Annotated[
    _Text, option("UNIT", "deg or rad: the unit of the turns, if their heading does not state it.")
]


def reader_options(**given: Any) -> dict[str, Any]:
    """The options that were given, as the readers of tables take them."""
    from ciliasym._files.models.quantities import parse_number

    options = {name: value for name, value in given.items() if value is not None}
    if "columns" in options:
        options["columns"] = options["columns"].split(",")
    if "," in options.get("pixel_size", ""):
        options["pixel_size"] = _pixel_sizes(options["pixel_size"])
    if "frame_rate" in options:
        rate = re.sub(r"(?i)\s*(?:hz|fps|/s)\s*$", "", options["frame_rate"])
        options["frame_rate"] = parse_number("--frame-rate", rate)
    return options


def _pixel_sizes(text: str) -> list[str]:
    sizes = text.split(",")
    if len({bool(re.search(r"[^\d\s.]\s*$", size)) for size in sizes}) > 1:
        raise InputError(
            f"--pixel-size {text!r} is unclear; write decimals with a point, and each size with "
            "its unit, like 0.11um or 0.11um,0.11um,0.5um"
        )
    return sizes


@contextmanager
def naming_options() -> Iterator[None]:
    """Messages set a keyword in backticks; in a command it is an option."""
    show = warnings.showwarning
    try:
        warnings.showwarning = lambda text, *rest, **more: show(
            as_options(str(text)), *rest, **more
        )
        yield
    except InputError as error:
        raise type(error)(as_options(str(error))) from None
    finally:
        warnings.showwarning = show


def as_options(message: str) -> str:
    return re.sub(r"`([a-z_]+)`", lambda name: f"--{name[1]}".replace("_", "-"), message)
