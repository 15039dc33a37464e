"""The pictures that `ciliasym simulate` leaves beside a run."""

from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ciliasym._measure.wave import Wave
from ciliasym._plots import canvas
from ciliasym._plots.animation import save_animation
from ciliasym._plots.runs import (
    MOST_SHOWN_BEATS,
    QUANTITIES,
    plot_history,
    plot_kymograph,
    plot_phases,
)

PICTURES = ("snapshots.png", "kymograph.png", "history.png", "animation.gif")


def save_pictures(run: xr.Dataset, wave: Wave, folder: Path, title: str) -> list[Path]:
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
