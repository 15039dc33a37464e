"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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


def chosen_carpet(model: Path | None, preset: str | None) -> tuple["Carpet", str]:
    """The carpet that a command's arguments name, and its title."""
    if model is not None and preset is not None:
        raise InputError(f"both {model} and --preset {preset} name a model; give only one")
    if model is not None:
        from ciliasym._files.model_file import read_titled_model

        return read_titled_model(model)

    from ciliasym._model import presets

    name = "fig2e" if preset is None else preset.lower()
    return presets.preset(name), name
