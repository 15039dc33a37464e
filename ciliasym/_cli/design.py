"""`ciliasym design`: find a carpet that carries a wanted wave."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from ciliasym._base.atomic import require_vacant
from ciliasym._base.errors import InputError
from ciliasym._cli.options import (
    ModelArgument,
    PresetOption,
    SeedOption,
    Text,
    chosen_carpet,
    is_bare,
    option,
    parse_angles,
    parse_option,
    parse_wavevector,
    switch,
)
from ciliasym._cli.output import JsonFlag, print_json, print_table

if TYPE_CHECKING:
    from ciliasym._model.carpet import Carpet


def design(
    k: Text = option(
        "KX,KY",
        "The wanted wavevector: in the model's units, such as pi/2,0, or as a command printed it, "
        'such as "(0.1, 0) rad/um". Under --theory imposed, leave it out to search the wave.',
    ),
    model: ModelArgument = None,
    preset: PresetOption = None,
    vary: list[str] | None = option(
        "NAME[=LOW:HIGH]",
        "What may change: theta, spacing or a ceiling's depth, and for a bead chi, force, "
        "friction, radius or height. A range may name its unit, as in chi=0:30deg or "
        "spacing=15:25um. Repeat it, or use commas. By default theta, chi and force for a bead, "
        "and otherwise theta and spacing. Under imposed also k, which is then the default.",
    ),
    goal: Text = option(
        "NAME",
        "What to maximise: the stability margin (by default) or the pumping. Under imposed, the "
        "pumping (by default) or the efficiency.",
    ),
    least_margin: Text = option(
        "RATE", 'The margin to keep while pumping most: in the model\'s units, or such as "0.5 /s".'
    ),
    least_clearance: Text = option(
        "LENGTH", "Under imposed, the gap to keep between cilia, such as 0.5um. By default, any."
    ),
    theory: str = option(
        "NAME",
        "To search with: averaged or exact, and for a bead quadratic, leading or published. Or "
        "imposed, for cilia that follow their driver.",
        "averaged",
    ),
    evaluations: int | None = option(
        "N", "About how many carpets to try. By default 60 a parameter, and 200 for the wave."
    ),
    seed: SeedOption = 0,
    out: Path = option("DIR", "Where model.toml and design.png go.", Path("ciliasym-design")),
    overwrite: bool = switch("--overwrite", "Replace the files of an earlier design."),
    json: JsonFlag = False,
) -> None:
    """Find a carpet on which a wanted wave is stable, or the best wave to impose.

    It writes that carpet as model.toml, and draws its waves in design.png. If none is found, the
    best attempt is written and the exit status is 1.
    """
    carpet, title = chosen_carpet(model, preset)
    is_imposed, floor, gap = theory.lower() == "imposed", None, None
    wavevector = None if k is None else parse_wavevector("--k", k, carpet)
    variables = _variables(vary or ["k"] * is_imposed, carpet)
    if k is None and not (is_imposed or carpet.collective):
        raise InputError("--k is missing; name the wanted wave, or search it with --theory imposed")
    if least_clearance is not None:
        gap = parse_option("--least-clearance", least_clearance, "length", carpet)
    if least_margin is not None:
        floor = parse_option("--least-margin", least_margin, "rate", carpet)
    files = path, picture = out / "model.toml", out / "design.png"
    require_vacant(files, overwrite)

    from ciliasym._design.design import design as search
    from ciliasym._files.models.model_file import write_model
    from ciliasym._model.description import describe
    from ciliasym._plots.canvas import save_figure
    from ciliasym._plots.design import design_figure

    out.mkdir(parents=True, exist_ok=True)
    found = search(
        carpet,
        wavevector,
        variables,
        theory=theory.lower(),
        goal=goal and goal.lower(),
        least_margin=floor,
        least_clearance=gap,
        evaluations=evaluations,
        rng=seed,
    )
    facts = found._facts()
    title = f"{title}, designed for k = {facts.pop('k')}"
    write_model(found.carpet, path, title=title, comment=found.message, overwrite=overwrite)
    save_figure(design_figure(found, title), picture)
    if json:
        names = ("success", "message", "parameters", "margin", "exact_margin", "pumping")
        ceiling = () if found.flux is None else ("flux", "pressure_gradient")
        imposed = ("clearance", "power", "efficiency", "pumping_per_cilium") * is_imposed
        document = {name: getattr(found, name) for name in (*names, *ceiling, *imposed)}
        print_json(
            document
            | {
                "k": found.k if is_imposed else wavevector,
                "model": describe(found.carpet),
                "files": files,
            }
        )
    else:
        print_table((facts | {"model": str(path), "picture": str(picture)}).items(), title=title)
    if not found.success:
        raise typer.Exit(1)


def _variables(options: list[str] | None, carpet: "Carpet") -> dict[str, list[float] | None]:
    """Parse the --vary options into the names of the parameters, each with its range or None."""
    from ciliasym._design.search import default_variables

    variables: dict[str, list[float] | None] = {}
    for entry in ",".join(options or default_variables(carpet)).split(","):
        name, bounded, ends = (part.strip() for part in entry.partition("="))
        if bounded and ends.count(":") != 1:
            raise InputError(f"--vary {entry!r} has no range; write it like chi=0:pi/3")
        variables[name.lower()] = _range(name.lower(), ends, carpet) if bounded else None
    return variables


def _range(name: str, text: str, carpet: "Carpet") -> list[float]:
    """Parse LOW:HIGH. A unit after HIGH also applies to a LOW that has none."""
    from ciliasym._base import checks
    from ciliasym._design.search import ANGLES, LENGTHS
    from ciliasym._files.models.quantities import split_unit

    low, high = (end.strip() for end in text.split(":"))
    unit = split_unit(re.sub("[°º˚]", "deg", high))[1]
    if unit and is_bare(low):
        if (
            name in ANGLES
            and not unit.lower().startswith("rad")
            and parse_option(name, low, "number")
        ):
            checks.warn(
                f"--vary {name}={text} is read as {low}{unit} to {high}; write {low}rad if the "
                "low end is in radians"
            )
        low = f"{low} {unit}"
    if name in ANGLES:
        return parse_angles(name, [low, high])
    quantity = "length" if name in LENGTHS else "number"
    return [parse_option(name, end, quantity, carpet) for end in (low, high)]
