"""The figures that `analyze` and `reproduce` write."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from ciliasym._analysis.analysis import LEAD, Analysis
from ciliasym._analysis.trial import Trial
from ciliasym._paper.panels import MAPPED, Paper
from ciliasym._plots import canvas
from ciliasym._plots.pair import plot_pair
from ciliasym._plots.runs import plot_kymograph, plot_phases
from ciliasym._plots.zone import plot_zone


def zone_figure(analysis: Analysis, title: str) -> Figure:
    figure, carpet = canvas.new_figure(), analysis.carpet
    ax = plot_zone(analysis.zone, ax=figure.add_subplot())
    k = analysis.trial.k * carpet.lattice.spacing
    ax.plot(*k, "*", color="white", markeredgecolor="black", markersize=14, label="simulated")
    stroke = np.array([np.zeros(2), carpet.cilium.effective_stroke]).T
    ax.plot(*stroke, color="limegreen", label="effective stroke")
    head = {"arrowstyle": "-|>", "color": "limegreen"}
    ax.annotate("", tuple(1.15 * stroke[:, 1]), tuple(stroke[:, 1]), arrowprops=head)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=3, frameon=False)
    canvas.set_title(ax, f"{title}: waves under {LEAD}")
    return figure


def trial_figure(trial: Trial, title: str) -> Figure:
    figure = canvas.new_figure((11, 4.6))
    left, right = figure.subplots(1, 2)
    plot_phases(trial.run, ax=left)
    plot_kymograph(trial.run, ax=right)
    canvas.set_title(figure, f"{title}: {trial.wave.state}, order {trial.wave.order:.3f}")
    return figure


def paper_figures(paper: Paper) -> Iterator[Figure]:
    zones = canvas.new_figure((16.5, 9.6))
    for axes, (name, panel) in zip(
        zones.subplots(3, 4, gridspec_kw={"wspace": 0.08}).reshape(-1, 2),
        paper.panels.items(),
        strict=True,
    ):
        for ax, theory in zip(axes, MAPPED, strict=True):
            plot_zone(panel.maps[theory], ax=ax)
            canvas.set_title(ax, f"({name[-1]}) {theory}: {panel.share(theory):.1%} stable")
            if legend := ax.get_legend():
                legend.remove()
    yield zones

    runs = canvas.new_figure((13, 7.4))
    for ax, (name, panel) in zip(runs.subplots(2, 3).flat, paper.panels.items(), strict=True):
        plot_phases(panel.run, ax=ax)
        canvas.set_title(ax, f"({name[-1]}) {panel.wave.state}, order {panel.wave.order:.2f}")
    yield runs

    potentials = canvas.new_figure((5.6, 3.8))
    ax = potentials.add_subplot()
    for pair in paper.pairs.values():
        plot_pair(pair, ax=ax)
    yield potentials
