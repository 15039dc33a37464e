"""The command-line options for reading a table, declared once for every command that reads one."""

import functools
import inspect
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, NamedTuple, TypeAlias

from ciliasym._base.errors import InputError
from ciliasym._cli.options import flag, option

_Command: TypeAlias = Callable[..., None]


class _TableFlag(NamedTuple):
    name: str  # a field of TableOptions
    metavar: str
    help: str
    only_in: str = ""  # the name of a command, if the others lack this option
    kind: type = str


_FLAGS = (
    _TableFlag(
        "length_unit",
        "UNIT",
        "The model's unit of length, such as um. Bare columns are in it.",
        "fit",
    ),
    _TableFlag(
        "length_unit",
        "UNIT",
        "For --positions: the model's unit of length, if it names none.",
        "simulate",
    ),
    _TableFlag(
        "time_unit", "UNIT", "The model's unit of time, such as ms, or frames to count rows.", "fit"
    ),
    _TableFlag(
        "pixel_size",
        "LENGTH",
        "The size of a pixel, such as 0.11um, or one for each coordinate: A,B,C.",
    ),
    _TableFlag(
        "frame_rate",
        "RATE",
        "Frames a second. Frame numbers, or else the rows, then give the time.",
        "fit",
    ),
    _TableFlag(
        "columns",
        "A,B,...",
        "The table's columns by heading, or by number from 1, if they are not recognised: "
        "t,x,y,z for a track, t,point,x,y,z for shapes, x,y for positions.",
    ),
    _TableFlag(
        "part", "WORDS", "Which point, such as tip or pt2, in a table with columns for several."
    ),
    _TableFlag("track", "ID", "Which track, in a table of several.", "fit"),
    _TableFlag("track_column", "COLUMN", "The column of track ids, if not recognised.", "fit"),
    _TableFlag("image", "ID", "Which image or frame, in a table of several.", "simulate"),
    _TableFlag("image_column", "COLUMN", "The column of image ids, if not recognised.", "simulate"),
    _TableFlag(
        "unit_column",
        "COLUMN",
        "The column that gives each row's unit of length, if not headed Unit.",
    ),
    _TableFlag(
        "turn_column", "COLUMN", "The column of each cilium's turn, if not headed turn.", "simulate"
    ),
    _TableFlag(
        "turn_unit",
        "UNIT",
        "deg or rad: the unit of the turns, if their heading does not state it.",
        "simulate",
    ),
    _TableFlag(
        "header_rows",
        "N",
        "How many rows of headings the table has, if that is in doubt.",
        kind=int,
    ),
    _TableFlag("sheet", "NAME", "Which sheet of an .xlsx workbook of several."),
    _TableFlag("decimal", "MARK", "The table's decimal mark, '.' or ',', if it leaves that open."),
)


def with_table_options(command: _Command) -> _Command:
    """Show Typer the options of `_FLAGS` in place of the command's parameter `table_options`.

    That parameter then receives the options that were given, as keywords for a reader of tables.
    """
    flags = [each for each in _FLAGS if each.only_in in ("", command.__name__)]

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        typed = {each.name: arguments.pop(each.name) for each in flags}
        command(**arguments, table_options=_reader_keywords(typed))

    parameters = dict(inspect.signature(command).parameters)
    place, shown = list(parameters).index("table_options"), list(parameters.values())
    shown[place : place + 1] = map(_parameter, flags)
    run.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in shown}
    return run


def _parameter(entry: _TableFlag) -> inspect.Parameter:
    kind: Any = entry.kind | None
    hint = Annotated[kind, option(entry.metavar, entry.help)]
    return inspect.Parameter(
        entry.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint
    )


def _reader_keywords(typed: dict[str, Any]) -> dict[str, Any]:
    from ciliasym._files.models.quantities import parse_number

    options = {name: value for name, value in typed.items() if value is not None}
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
