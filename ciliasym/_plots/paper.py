"""The figures that `reproduce` writes."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from ciliasym._paper.panels import MAPPED, Paper
from ciliasym._plots import canvas
from ciliasym._plots.pair import plot_pair
from ciliasym._plots.runs import plot_phases
from ciliasym._plots.zone import plot_zone


def paper_figures(paper: Paper) -> Iterator[Figure]:
    zones = canvas.new_figure((12, 18))
    rows = zones.subplots(len(paper.panels), len(MAPPED))
    for axes, (name, panel) in zip(rows, paper.panels.items(), strict=True):
        for ax, theory in zip(axes, MAPPED, strict=True):
            plot_zone(panel.maps[theory], ax=ax)
            canvas.set_title(ax, f"({name[-1]}) {theory}: {panel.share(theory):.1%} stable")
            if legend := ax.get_legend():
                legend.remove()
    yield zones

    runs = canvas.new_figure((13, 7.4))
    for ax, (name, panel) in zip(runs.subplots(2, 3).flat, paper.panels.items(), strict=True):
        outcome = panel.outcomes["exact"]
        plot_phases(outcome.run, ax=ax)
        canvas.set_title(ax, f"({name[-1]}) {outcome.wave.state}, order {outcome.wave.order:.2f}")
    yield runs

    potentials = canvas.new_figure((5.6, 3.8))
    ax = potentials.add_subplot()
    for pair in paper.pairs.values():
        plot_pair(pair, ax=ax)
    yield potentials
