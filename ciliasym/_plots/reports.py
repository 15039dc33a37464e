"""The figures that `analyze` writes."""

from matplotlib.figure import Figure

from ciliasym._analysis.analysis import Analysis
from ciliasym._analysis.trial import Trial
from ciliasym._model.scales import scales_of
from ciliasym._plots import canvas
from ciliasym._plots.runs import plot_kymograph, plot_phases
from ciliasym._plots.zone import plot_zone

_COURSES = {
    "stable": "held it",
    "unstable": "in which a disturbance grows",
    "undecided": "is too short to test it",
}


def zone_figure(analysis: Analysis, title: str) -> Figure:
    figure, carpet = canvas.new_figure(), analysis.carpet
    ax = plot_zone(analysis.zone, ax=figure.add_subplot())
    scale = scales_of(carpet).wavevector
    k = scale(analysis.k)
    if carpet.lattice.is_chain:
        ax.axvline(k[0], color="0.4", linestyle=":", label="tested wave")
    else:
        ax.plot(*k, "*", color="white", markeredgecolor="black", markersize=14, label="tested wave")
        tip = scale(carpet.cilium.effective_stroke / carpet.lattice.spacing)
        ax.plot([0, tip[0]], [0, tip[1]], color="limegreen", label="effective stroke")
        head = {"arrowstyle": "-|>", "color": "limegreen"}
        ax.annotate("", tuple(1.15 * tip), tuple(tip), arrowprops=head)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=3, frameon=False)
    canvas.set_title(ax, f"{title}: waves under {analysis.theory}")
    return figure


def trial_figure(trial: Trial, title: str) -> Figure:
    figure = canvas.new_figure((11, 4.6))
    left, right = figure.subplots(1, 2)
    plot_phases(trial.run, ax=left)
    plot_kymograph(trial.run, ax=right)
    canvas.set_title(
        figure, f"{title}: a run that began on the wave, and {_COURSES[trial.verdict]}"
    )
    return figure
