"""The figures that the commands `analyze`, `simulate` and `reproduce` put together from plots."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ciliasym._measure.wave import Wave
from ciliasym._model.lattice import dimensions
from ciliasym._model.scales import scales_of
from ciliasym._plots import canvas
from ciliasym._plots.animation import save_animation
from ciliasym._plots.pair import plot_pair
from ciliasym._plots.runs import (
    MOST_SHOWN_BEATS,
    QUANTITIES,
    plot_history,
    plot_kymograph,
    plot_phases,
)
from ciliasym._plots.zone import plot_zone

if TYPE_CHECKING:  # so that no command loads the calculations of another
    from ciliasym._analysis.analysis import Analysis
    from ciliasym._analysis.trial import Trial
    from ciliasym._paper.panels import Paper

_VERDICT_TITLES = {
    "stable": "held it",
    "unstable": "in which a disturbance grows",
    "undecided": "is too short to test it",
}
PICTURES = ("snapshots.png", "kymograph.png", "history.png", "animation.gif")


def zone_figure(analysis: "Analysis", title: str) -> Figure:
    """For `analyze`: the map of the zone, with the tested wave marked."""
    figure, carpet = canvas.new_figure(), analysis.carpet
    ax = plot_zone(analysis.zone, ax=figure.add_subplot())
    scale = scales_of(carpet).wavevector
    k = scale(analysis.k)
    if dimensions(carpet.lattice) == 1:
        ax.axvline(k[0], color="0.4", linestyle=":", label="tested wave")
    else:
        canvas.mark_wave(ax, k, "tested wave")
        tip = scale(carpet.cilium.effective_stroke / carpet.lattice.spacing)
        ax.plot([0, tip[0]], [0, tip[1]], color="limegreen", label="effective stroke")
        head = {"arrowstyle": "-|>", "color": "limegreen"}
        ax.annotate("", tuple(1.15 * tip), tuple(tip), arrowprops=head)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=3, frameon=False)
    canvas.set_title(ax, f"{title}: waves under {analysis.theory}")
    return figure


def trial_figure(trial: "Trial", title: str) -> Figure:
    """For `analyze`: the last frame and a kymograph of the run that tested the wave."""
    figure = canvas.new_figure((11, 4.6))
    left, right = figure.subplots(1, 2)
    plot_phases(trial.run, ax=left)
    plot_kymograph(trial.run, ax=right)
    canvas.set_title(
        figure, f"{title}: a run that began on the wave, and {_VERDICT_TITLES[trial.verdict]}"
    )
    return figure


def save_pictures(run: xr.Dataset, wave: Wave, folder: Path, title: str) -> list[Path]:
    """For `simulate`: write the `PICTURES` of a run into `folder`."""
    *stills, movie = paths = [folder / name for name in PICTURES]
    first, last = run["time"].values[[0, -1]] / wave.history.attrs["beat"]
    figures = _snapshots(run, first, last), _kymographs(run, last - first), _history(wave)
    for figure, path in zip(figures, stills, strict=True):
        canvas.set_title(figure, f"{title}: {wave.state}, order {wave.order:.2f}")
        canvas.save_figure(figure, path)
    save_animation(run, movie, title=title, overwrite=True)
    return paths


def _snapshots(run: xr.Dataset, first: float, last: float) -> Figure:
    figure = canvas.new_figure((9.5, 8))
    for ax, beat in zip(figure.subplots(2, 2).flat, np.linspace(first, last, 4), strict=True):
        plot_phases(run, beat=beat, ax=ax)
    return figure


def _kymographs(run: xr.Dataset, beats: float) -> Figure:
    rows = 2 if beats > MOST_SHOWN_BEATS else 1
    figure = canvas.new_figure((8, 3.4 * rows))
    if rows == 2:
        plot_kymograph(run, last=None, ax=figure.add_subplot(2, 1, 1))
    plot_kymograph(run, ax=figure.add_subplot(rows, 1, rows))
    return figure


def _history(wave: Wave) -> Figure:
    figure = canvas.new_figure((7.5, 8))
    for ax, quantity in zip(figure.subplots(4, sharex=True), QUANTITIES, strict=True):
        plot_history(wave, quantity=quantity, ax=ax).label_outer()
    figure.align_ylabels()
    return figure


def paper_figures(paper: "Paper") -> Iterator[Figure]:
    """For `reproduce`: the maps of the zone, the ends of the runs, and the potentials of a pair."""
    from ciliasym._paper.panels import MAPPED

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
