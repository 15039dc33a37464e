"""The arguments and options that several commands share, and how their text is parsed."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import typer

from ciliasym._base.errors import InputError

if TYPE_CHECKING:
    from ciliasym._model.carpet import Carpet

_PRINTED = 6e-4  # the relative rounding error of a number printed to four digits or three decimals

Text: TypeAlias = str | None  # an option that the command parses itself
ModelArgument = Annotated[
    Path | None, typer.Argument(metavar="[MODEL.toml]", help="A model file.", show_default=False)
]
PresetOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="fig2a to fig2f, in place of a file. With neither: fig2e."),
]
CollectiveFlag = Annotated[
    bool,
    typer.Option(
        "--collective",
        help="Solve the forces of all cilia together, so that close neighbours shield each other.",
    ),
]
SeedOption = Annotated[int, typer.Option(min=0, metavar="N", help="Seed of all that is random.")]


def option(metavar: str, text: str, default: object = None, *, least: int | None = None) -> Any:
    """An option that takes a value, shown in the help as `metavar`. With ... it is required."""
    return typer.Option(default, metavar=metavar, help=text, min=least)


def switch(name: str, text: str) -> Any:
    """An option that takes no value, and has no --no- form."""
    return typer.Option(False, name, help=text)


def typed(arguments: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """The options among `names` that were typed, given all the `arguments` of a command."""
    values = ((name, arguments[name]) for name in names)
    return {name: x for name, x in values if x is not None and x is not False and x != []}


def flag(name: str) -> str:
    """The option that stands for a Python keyword: --frame-rate for frame_rate."""
    return f"--{name.replace('_', '-')}"


def chosen_carpet(
    model: Path | None, preset: str | None, collective: bool = False
) -> tuple["Carpet", str]:
    """The carpet that a command's arguments name, and its title."""
    try:
        carpet, title = _named_carpet(model, preset, collective)
    except InputError as error:
        if "collective=True" not in str(error):
            raise
        raise InputError(f"{error}: write collective = true at the top of the file") from None
    return carpet.replace(collective=True) if collective else carpet, title


def _named_carpet(model: Path | None, preset: str | None, collective: bool) -> tuple["Carpet", str]:
    if model is not None and preset is not None:
        raise InputError(f"both {model} and --preset {preset} name a model; give only one")
    if model is not None:
        from ciliasym._files.models.model_file import read_titled_model

        return read_titled_model(model, collective=collective)

    from ciliasym._model import presets

    name = "fig2e" if preset is None else preset.lower()
    return presets.preset(name), name


def parse_option(name: str, text: str, quantity: str, carpet: "Carpet | None" = None) -> float:
    """An option in the model's own units. It may be pasted from what a command printed.

    `quantity` is "angle", "number", or one that `Scales` has, such as "length".
    """
    from ciliasym._files.models import quantities
    from ciliasym._model.scales import scales_of

    if quantity == "angle":
        return parse_angles(name, [text])[0]
    if quantity == "number":
        return quantities.parse_number(name, text)
    return quantities.parse_quantity(name, text, quantity, scales_of(carpet) if carpet else None)


def parse_angles(name: str, words: Sequence[str], usual: float = math.tau) -> list[float]:
    """The angles of one option, in radians. Every command reads its angles here.

    A bare number is in radians. One warning asks whether degrees were meant, if it looks too
    large beside the largest `usual` angle, or stands among angles in degrees.
    """
    from ciliasym._base import checks
    from ciliasym._files.models.quantities import parse_angle

    words = [word.strip() for word in words]
    bare = [word for word in words if is_bare(word)]
    radians = {word: parse_angle(name, word + " rad" * (word in bare)) for word in words}
    among_degrees = any(re.search("deg|[°º˚]", word, re.IGNORECASE) for word in words)
    word = max(bare, key=lambda word: abs(radians[word]), default="")
    if radians.get(word) and (among_degrees or checks.looks_like_degrees(radians[word], usual)):
        checks.warn(
            f"in {name}, the bare {word} is read as radians, which is "
            f"{math.degrees(radians[word]):.0f}°; did you mean degrees? "
            f"Write {word}deg or {word}rad"
        )
    return [checks.in_radians(radians[word], usual) for word in words]


def is_bare(text: str) -> bool:
    """Whether this is a number with neither a unit nor π."""
    return bool(
        re.fullmatch(r"(?:sqrt|[-+−–\s.,e*×·/()])*\d(?:sqrt|[-+−–\s.,e*×·/()\d])*", text.lower())
    )


def parse_wavevector(name: str, text: str, carpet: "Carpet | None" = None) -> tuple[float, float]:
    """Parse "pi/2,0", in the model's units, or a wavevector as printed: "k = (0.1, 0) rad/µm"."""
    from ciliasym._files.models.quantities import split_unit

    numbers, unit = split_unit(re.sub(r"^k\s*=\s*", "", text.strip()))
    parts = re.sub(r"^[(\[](.*)[)\]]$", r"\1", numbers).split(",")
    if len(parts) != 2:
        raise InputError(f"{name} {text!r} is not two numbers; write it like pi/2,0")
    kx, ky = (parse_option(name, f"{part} {unit}".strip(), "wavevector", carpet) for part in parts)
    return kx, ky


def nearest_admitted(
    k: tuple[float, float], carpet: "Carpet", shape: tuple[int, int]
) -> tuple[float, float]:
    """The wavevector of a periodic array that `k` was rounded from in print; failing that, `k`."""
    import numpy as np

    cycles = carpet.lattice.basis @ k * shape / (2 * np.pi)
    admitted = np.rint(cycles) / shape @ carpet.lattice.reciprocal
    is_rounded = np.abs(admitted - k).max() <= _PRINTED * max(
        1 / carpet.lattice.spacing, *np.abs(k)
    )
    return (float(admitted[0]), float(admitted[1])) if is_rounded else k


def parse_shape(text: str, carpet: "Carpet") -> tuple[int, int]:
    """Parse `--shape`: "11x11", or "11" for that many cilia along each direction of the lattice."""
    from ciliasym._model.lattice import square_shape

    sides = re.fullmatch(r"\s*([1-9]\d{0,8})\s*(?:[,x×]\s*([1-9]\d{0,8})\s*)?", text.lower())
    if not sides:
        raise InputError(
            f"--shape {text!r} is not a shape of whole numbers, 1 or more; write it like 11x11"
        )
    if sides[2] is None:
        return square_shape(carpet.lattice, int(sides[1]))
    return int(sides[1]), int(sides[2])
