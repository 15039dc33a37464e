"""The Markdown page that sets our results beside the paper's."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ciliasym._base.atomic import replacing
from ciliasym._paper.claims import Claim
from ciliasym._paper.panels import MAPPED, Paper

FIGURES = ("figures/paper-zones.png", "figures/paper-runs.png", "figures/paper-pair.png")

_PAGE = """\
# The paper, recomputed

ciliasym builds on Meng, Bennett, Uchida and Golestanian, "Designing metachronal waves of cilia",
arXiv:2007.02830. We derive its kernels again from the Blake tensor and obtain the same ones. Most
differences below are slips of print, or come from using a first-order theory at amplitudes of 0.71.
We worked from its text, without its figures, supplement or code, which may settle some of them.
Where a claim is qualitative, the measure that we put to it is our own.

`ciliasym reproduce --beats {paper.beats} --resolution {paper.resolution} --seed {paper.seed}` \
writes this page and its figures.
`published` is the paper's theory, `leading` the same order without the regulator, `averaged` keeps
orbit size and harmonics in full, and `exact` solves the full equation.

## Claims

{claims}

## Figure 2: dispersion and stability

![Frequency over the zone for the six panels, with stable waves in blue]({figures[0]})

## Figure 3: simulated arrays

Each is an 11 × 11 periodic array under the full equation, started in synchrony with a small seeded
perturbation, and measured over the last quarter of {paper.beats} beats. The runs are chaotic at
first, so another machine gives the same kinds of outcome but not these digits. In a disordered run
k is only the strongest mode. The theories judge the pure wave, so a run may lock at a k that none
calls stable: its instability has then ended in a steady distortion.

{runs}

![The last phases of the six runs]({figures[1]})

## Appendix: two cilia

![The potential of the lag under three theories]({figures[2]})
"""


def write_page(paper: Paper, claims: list[Claim], folder: Path) -> Path:
    runs = [
        (
            name[-1],
            *(f"{panel.share(theory):.1%}" for theory in MAPPED),
            str(panel.cycles).replace("-", "−"),
            f"{panel.wave.order:.2f}",
            panel.wave.state,
            ", ".join(panel.stable_under) or "none",
        )
        for name, panel in paper.panels.items()
    ]
    header = ("panel", *(f"stable zone, `{theory}`" for theory in MAPPED), "k, in cycles per side")
    text = _PAGE.format(
        paper=paper,
        figures=FIGURES,
        claims=_table(("the paper says", "verdict", "what we compute"), claims),
        runs=_table((*header, "order", "state", "k is stable under"), runs),
    )
    path = folder / "reproduction.md"
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
    return path


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
