"""Arguments that several commands share."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ciliasym._base.errors import InputError

if TYPE_CHECKING:
    from ciliasym._model.carpet import Carpet

ModelArgument = Annotated[
    Path | None, typer.Argument(metavar="[MODEL.toml]", help="A model file.", show_default=False)
]
PresetOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="fig2a to fig2f, in place of a file. With neither: fig2e."),
]
SeedOption = Annotated[int, typer.Option(min=0, metavar="N", help="Seed of all that is random.")]


def option(metavar: str, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text)


def chosen_carpet(model: Path | None, preset: str | None) -> tuple["Carpet", str]:
    """The carpet that a command's arguments name, and its title."""
    if model is not None and preset is not None:
        raise InputError(f"both {model} and --preset {preset} name a model; give only one")
    if model is not None:
        from ciliasym._files.models.model_file import read_titled_model

        return read_titled_model(model)

    from ciliasym._model import presets

    name = "fig2e" if preset is None else preset.lower()
    return presets.preset(name), name


def parse_wavevector(name: str, text: str) -> tuple[float, float]:
    from ciliasym._files.models.quantities import parse_number

    parts = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text.strip()).split(",")
    if len(parts) != 2:
        raise InputError(f"{name} {text!r} is not two numbers; write it like pi/2,0")
    return parse_number(name, parts[0]), parse_number(name, parts[1])


def parse_shape(text: str) -> tuple[int, int]:
    """`--shape`: "11x11", or "11" for a square."""
    sides = re.fullmatch(r"\s*([1-9]\d{0,8})\s*(?:[,x×]\s*([1-9]\d{0,8})\s*)?", text.lower())
    if not sides:
        raise InputError(
            f"--shape {text!r} is not a shape of whole numbers, 1 or more; write it like 11x11"
        )
    return int(sides[1]), int(sides[2] or sides[1])


def require_free(files: Iterable[Path], overwrite: bool) -> None:
    for file in files:
        if file.exists() and not overwrite:
            raise InputError(f"{file} exists; choose another --out, or pass --overwrite")
