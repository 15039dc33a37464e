"""`ciliasym reproduce`: recompute the paper."""

from pathlib import Path

from ciliasym._cli.options import SeedOption, option
from ciliasym._cli.output import JsonFlag, print_json, print_table


def reproduce(
    out: Path = option(
        "DIR", "Where the results go, in place of earlier ones.", Path("ciliasym-reproduce")
    ),
    beats: int = option("N", "Length of each run, in beats.", 2000, least=2),
    resolution: int = option(
        "N", "Waves along each side of a zone map; 32 at most under exact.", 64, least=8
    ),
    seed: SeedOption = 0,
    json: JsonFlag = False,
) -> None:
    """Recompute the figures and claims of arXiv:2007.02830."""
    from ciliasym._files.reproduction_page import FIGURES, write_page
    from ciliasym._files.results.netcdf import save
    from ciliasym._paper.claims import claims, misprints
    from ciliasym._paper.panels import recompute
    from ciliasym._plots.canvas import save_figure
    from ciliasym._plots.figures import paper_figures

    for folder in ("figures", "data"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    paper = recompute(beats, resolution, seed)
    verdicts, slips = claims(paper), list(misprints(paper))
    for name, figure in zip(FIGURES, paper_figures(paper), strict=True):
        save_figure(figure, out / name)
    for name, panel in paper.panels.items():
        for label, dataset in (panel.maps | {"run": panel.outcomes["exact"].run}).items():
            save(dataset, out / "data" / f"{name}-{label}.nc", overwrite=True)
    page = write_page(paper, verdicts, slips, out)
    if json:
        panels = {name: panel.summary() for name, panel in paper.panels.items()}
        lists = {
            "claims": [claim.summary() for claim in verdicts],
            "misprints": [slip._asdict() for slip in slips],
        }
        print_json({"panels": panels, **lists, "page": page})
    else:
        rows = (
            (c.text, *("yes" if each else "no" for each in (c.follows, c.holds))) for c in verdicts
        )
        print_table(rows, ("the paper says", "in its equations", "in the full model"))
        print(f"The figures, and the reason for each verdict, are in {page}")
