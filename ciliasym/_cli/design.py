"""`ciliasym design`: find a carpet that carries a wanted wave."""

from pathlib import Path
from typing import Annotated

import typer

from ciliasym._base.errors import InputError
from ciliasym._cli.options import (
    ModelArgument,
    PresetOption,
    SeedOption,
    chosen_carpet,
    parse_wavevector,
    require_free,
)
from ciliasym._cli.output import JsonFlag, print_json, print_table


def design(
    k: Annotated[
        str, typer.Option("--k", metavar="KX,KY", help="The wanted wavevector, such as pi/2,0.")
    ],
    model: ModelArgument = None,
    preset: PresetOption = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[=LOW:HIGH]",
            help="theta, chi, force, friction, radius, height or spacing. "
            "Repeat it, or use commas. By default theta, chi and force.",
        ),
    ] = None,
    goal: Annotated[str, typer.Option(metavar="NAME", help="margin or pumping.")] = "margin",
    least_margin: Annotated[
        float | None, typer.Option(metavar="RATE", help="The margin to keep while pumping most.")
    ] = None,
    theory: Annotated[str, typer.Option(metavar="NAME", help="To search with.")] = "averaged",
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="Carpets to try. By default 60 a parameter.")
    ] = None,
    seed: SeedOption = 0,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where model.toml goes.")] = Path(
        "ciliasym-design"
    ),
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the model of an earlier design.")
    ] = False,
    json: JsonFlag = False,
) -> None:
    """Find a carpet on which a wanted wave is stable.

    If none is found, the best attempt is written and the exit status is 1.
    """
    carpet, title = chosen_carpet(model, preset)
    wavevector, variables = parse_wavevector("--k", k), _variables(vary or ["theta,chi,force"])
    path = out / "model.toml"
    require_free([path], overwrite)

    from ciliasym._design.design import design as search
    from ciliasym._files.models.model_file import write_model
    from ciliasym._model.description import describe

    out.mkdir(parents=True, exist_ok=True)
    found = search(
        carpet,
        wavevector,
        variables,
        theory=theory.lower(),
        goal=goal.lower(),
        least_margin=least_margin,
        evaluations=evaluations,
        rng=seed,
    )
    title = "{}, designed for k = ({:.4g}, {:.4g})".format(title, *wavevector)
    write_model(found.carpet, path, title=title, comment=found.message, overwrite=overwrite)
    if json:
        names = ("success", "message", "parameters", "margin", "exact_margin", "pumping")
        document = {name: getattr(found, name) for name in names}
        print_json(document | {"k": wavevector, "model": describe(found.carpet), "files": [path]})
    else:
        print_table((found._facts() | {"model": str(path)}).items(), title=title)
    if not found.success:
        raise typer.Exit(1)


def _variables(options: list[str]) -> dict[str, list[float] | None]:
    from ciliasym._files.models.quantities import parse_angle, parse_number

    variables: dict[str, list[float] | None] = {}
    for entry in ",".join(options).split(","):
        name, bounded, limits = (part.strip() for part in entry.lower().partition("="))
        if bounded and limits.count(":") != 1:
            raise InputError(f"--vary {entry!r} has no range; write it like chi=0:pi/3")
        parse = parse_angle if name in ("theta", "chi") else parse_number
        variables[name] = [parse(name, end) for end in limits.split(":")] if bounded else None
    return variables
