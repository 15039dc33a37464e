"""The Markdown page that sets our results beside the paper's."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ciliasym._base.atomic import replacing
from ciliasym._paper.claims import Claim, Misprint
from ciliasym._paper.panels import CUT_OFFS, Outcome, Paper

FIGURES = ("figures/paper-zones.png", "figures/paper-runs.png", "figures/paper-pair.png")

_PAGE = """\
# The paper, recomputed

ciliasym builds on Meng, Bennett, Uchida and Golestanian, "Designing metachronal waves of cilia",
arXiv:2007.02830. We worked from its text, without its figures, supplement or code. Its journal
version, "Conditions for metachronal coordination in arrays of model cilia" (PNAS, 2021), was not
compared, and may settle some of what follows.

`ciliasym reproduce --beats {paper.beats} --resolution {paper.resolution} --seed {paper.seed}` \
writes this page and its figures.

## Claims

Each claim is put to one test, twice. The **paper's equations** are its averaged equation and
kernels, which are our theory `published`. The **full model** is its equation of motion with no
approximation: our theory `exact`, and the simulator. The two differ mostly because a theory of
first order is used at harmonics of amplitude 0.71. Where a claim is qualitative the test is our
own, and angles and wavelengths are medians over the stable waves.

{claims}

## Misprints

These change no conclusion, and `published` has them corrected.

{misprints}

## Figure 2: dispersion and stability

The columns are the paper's theory; `averaged`, which keeps the orbit's size and its harmonics in
full; and `exact`, on a grid of {exact_side} × {exact_side} waves. Stable waves are marked in blue.

![Frequency over the zone for the six panels under three theories]({figures[0]})

## Figure 3: simulated arrays

Each is an 11 × 11 periodic array under the full equation, measured over the last quarter of
{paper.beats} beats. Equal phases stay equal, so each starts from them with a seeded perturbation of
0.001 rad. The runs are chaotic at first: another machine gives the same kinds of outcome, but not
these digits. A cell gives the state, the strongest wave in cycles along each side, and the order,
which is 1 for a perfect wave. The theories judge the pure wave, so a run may lock at a k that none
calls stable: its instability has then ended in a steady distortion.

The paper does not say which cilia its simulations couple, and that matters. The last columns keep
only the neighbours within a distance.

{runs}

![The last phases of the six runs, with every cilium coupled]({figures[1]})

## Appendix: two cilia

![The potential of the lag under three theories]({figures[2]})
"""


def write_page(paper: Paper, claims: list[Claim], misprints: list[Misprint], folder: Path) -> Path:
    verdicts = [
        (claim.text, *map(_verdict, (claim.follows, claim.holds), claim.figures))
        for claim in claims
    ]
    runs = [
        (
            name[-1],
            _ending(panel.outcomes["exact"]),
            ", ".join(panel.stable_under) or "none",
            *(_ending(panel.cut[cut]) if panel.cut else "not run" for cut in CUT_OFFS),
        )
        for name, panel in paper.panels.items()
    ]
    columns = ("the paper says", "follows from the paper's equations", "holds in the full model")
    cut_offs = (f"within {distance} ℓ" for distance in CUT_OFFS)
    text = _PAGE.format(
        paper=paper,
        figures=FIGURES,
        exact_side=paper.panels["fig2a"].maps["exact"].sizes["i"],
        claims=_table(columns, verdicts),
        misprints=_table(("printed", "meant", "our check"), misprints),
        runs=_table(("panel", "all cilia", "that wave is stable under", *cut_offs), runs),
    )
    path = folder / "reproduction.md"
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
    return path


def _verdict(holds: bool, figures: str) -> str:
    return f"**{'yes' if holds else 'no'}**: {figures}"


def _ending(outcome: Outcome) -> str:
    return f"{outcome.wave.state}, {outcome.cycles}, {outcome.wave.order:.2f}".replace("-", "−")


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
