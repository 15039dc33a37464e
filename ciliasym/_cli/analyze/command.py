"""`ciliasym analyze`: which waves does this carpet carry?"""

from pathlib import Path

from ciliasym._base.progress import progress
from ciliasym._cli.options import (
    CollectiveFlag,
    ModelArgument,
    PresetOption,
    SeedOption,
    Text,
    chosen_carpet,
    option,
    parse_shape,
)
from ciliasym._cli.output import JsonFlag, print_json, write_json

_FILES = ("summary.json", "stability.nc", "trial.nc", "zone.png", "trial.png")


def analyze(
    model: ModelArgument = None,
    preset: PresetOption = None,
    collective: CollectiveFlag = False,
    out: Path = option(
        "DIR", "Where the results go, in place of earlier ones.", Path("ciliasym-analyze")
    ),
    shape: Text = option(
        "N1xN2",
        "The periodic array to choose a wave on and simulate: 11x11, or 24x1 for a chain. If the "
        "carpet is collective, 4x4 or 8x1.",
    ),
    resolution: int = option("N", "Waves along each side of the zone map.", 64, least=2),
    starts: int = option("N", "Random starts to follow; 0 for none.", 4, least=0),
    patience: float | None = option(
        "SECONDS",
        "For a collective carpet: computing time after which no further wave is begun. It also "
        "limits the simulation. Default: 30 to 90, by the cost of the cilia.",
    ),
    seed: SeedOption = 0,
    json: JsonFlag = False,
) -> None:
    """Find the stable waves, and test the most stable one by simulation.

    Prints each family of stable waves, the wavelength, frequency and pumping of the most stable
    one under every theory, and the waves that a few random starts reach. A collective carpet has
    only the theory exact, which takes the waves of a small array in the order of their clearance.
    """
    carpet, title = chosen_carpet(model, preset, collective)
    sides = None if shape is None else parse_shape(shape, carpet)

    from ciliasym._analysis import analysis
    from ciliasym._base import checks
    from ciliasym._cli.analyze.report import print_summary
    from ciliasym._cli.analyze.summary import summary_of, write_results

    patience = None if patience is None else checks.non_negative("--patience", patience)
    out.mkdir(parents=True, exist_ok=True)
    sides = sides or analysis.usual_shape(carpet)
    found = analysis.analyze(carpet, sides, resolution, seed, starts, patience)
    files = [out / name for name in _FILES if found.trial or not name.startswith("trial")]
    summary = summary_of(found, title) | {"files": files}
    write_json(summary, out / "summary.json")
    with progress("writing files and pictures"):
        write_results(found, title, out)
    if json:
        print_json(summary)
    else:
        print_summary(summary, carpet)
