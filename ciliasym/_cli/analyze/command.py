"""`ciliasym analyze`: which waves does this carpet carry?"""

from pathlib import Path
from typing import Annotated

import typer

from ciliasym._cli.options import (
    ModelArgument,
    PresetOption,
    SeedOption,
    chosen_carpet,
    parse_shape,
)
from ciliasym._cli.output import JsonFlag, print_json, write_json


def analyze(
    model: ModelArgument = None,
    preset: PresetOption = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where the results go, in place of earlier ones.")
    ] = Path("ciliasym-analyze"),
    shape: Annotated[
        str,
        typer.Option(metavar="N1xN2", help="The periodic array to choose a wave on and simulate."),
    ] = "11x11",
    resolution: Annotated[
        int, typer.Option(min=2, metavar="N", help="Waves along each side of the zone map.")
    ] = 64,
    seed: SeedOption = 0,
    json: JsonFlag = False,
) -> None:
    """Find the most stable wave, and test it by simulation."""
    carpet, title = chosen_carpet(model, preset)
    sides = parse_shape(shape)

    from ciliasym._analysis import analysis
    from ciliasym._cli.analyze.report import print_summary, summary_of
    from ciliasym._files.results.netcdf import save
    from ciliasym._plots.canvas import save_figure
    from ciliasym._plots.reports import trial_figure, zone_figure

    out.mkdir(parents=True, exist_ok=True)
    found = analysis.analyze(carpet, sides, resolution, seed)
    names = ("summary.json", "stability.nc", "trial.nc", "zone.png", "trial.png")
    summary = summary_of(found, title) | {"files": [out / name for name in names]}
    write_json(summary, out / "summary.json")
    save(found.zone, out / "stability.nc", overwrite=True)
    save(found.trial.run, out / "trial.nc", overwrite=True)
    save_figure(zone_figure(found, title), out / "zone.png")
    save_figure(trial_figure(found.trial, title), out / "trial.png")
    if json:
        print_json(summary)
    else:
        print_summary(summary)
