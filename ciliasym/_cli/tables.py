"""The command-line options for reading a table, declared once for every command that reads one."""

import functools
import inspect
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ciliasym._base.errors import InputError
from ciliasym._cli.options import Text, flag, option, typed

_LENGTH_UNIT = {  # its help in each command
    "fit": "The model's unit of length, such as um. Bare columns are in it.",
    "simulate": "For --positions: the model's unit of length, if it names none.",
}
_FLAGS = {  # by the field of TableOptions
    "time_unit": option("UNIT", "The model's unit of time, such as ms, or frames to count rows."),
    "pixel_size": option(
        "LENGTH", "The size of a pixel, such as 0.11um, or one for each coordinate: A,B,C."
    ),
    "frame_rate": option(
        "RATE", "Frames a second. Frame numbers, or else the rows, then give the time."
    ),
    "columns": option(
        "A,B,...",
        "The table's columns by heading, or by number from 1, if they are not recognised: "
        "t,x,y,z for a track, t,point,x,y,z for shapes, x,y for positions.",
    ),
    "part": option(
        "WORDS", "Which point, such as tip or pt2, in a table with columns for several."
    ),
    "track": option("ID", "Which track, in a table of several."),
    "track_column": option("COLUMN", "The column of track ids, if not recognised."),
    "image": option("ID", "Which image or frame, in a table of several."),
    "image_column": option("COLUMN", "The column of image ids, if not recognised."),
    "unit_column": option(
        "COLUMN", "The column that gives each row's unit of length, if not headed Unit."
    ),
    "turn_column": option("COLUMN", "The column of each cilium's turn, if not headed turn."),
    "turn_unit": option(
        "UNIT", "deg or rad: the unit of the turns, if their heading does not state it."
    ),
    "header_rows": option("N", "How many rows of headings the table has, if that is in doubt."),
    "sheet": option("NAME", "Which sheet of an .xlsx workbook of several."),
    "decimal": option("MARK", "The table's decimal mark, '.' or ',', if it leaves that open."),
}
_NOT_IN = {
    "fit": ("image", "image_column", "turn_column", "turn_unit"),
    "simulate": ("time_unit", "frame_rate", "track", "track_column"),
}


def flags_of(command: str) -> dict[str, Any]:
    """The options with which the command of this name reads a table."""
    flags = {"length_unit": option("UNIT", _LENGTH_UNIT[command])} | _FLAGS
    return {name: each for name, each in flags.items() if name not in _NOT_IN[command]}


def with_table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the command's `flags_of` in place of its parameter `table_options`.

    That parameter then receives the options that were given, as keywords for a reader of tables.
    """
    flags, parameters = flags_of(command.__name__), inspect.signature(command).parameters

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        others = {name: value for name, value in arguments.items() if name not in flags}
        command(**others, table_options=_reader_keywords(typed(arguments, flags)))

    def declared(name: str) -> inspect.Parameter:
        kind = int | None if name == "header_rows" else Text
        return parameters["table_options"].replace(name=name, default=flags[name], annotation=kind)

    place, shown = list(parameters).index("table_options"), list(parameters.values())
    shown[place : place + 1] = map(declared, flags)
    run.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in shown}
    return run


def _reader_keywords(options: dict[str, Any]) -> dict[str, Any]:
    from ciliasym._files.models.quantities import parse_number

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
    """Reword errors and warnings with `as_options`."""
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
    """Turn each Python keyword that a message sets in backticks into the command's option."""
    return re.sub(r"`([a-z_]+)`", lambda name: flag(name[1]), message)
