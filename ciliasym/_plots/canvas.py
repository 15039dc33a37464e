"""What every plot shares: axes, plain titles, labels with units, and saving."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure

from ciliasym._base import checks
from ciliasym._base.atomic import replacing

PHASE_COLOURS = "twilight"  # cyclic
DPI = 150

PHASE_LABEL = "phase (rad)"


def axes(ax: Axes | None, size: tuple[float, float] = (5.6, 4.6)) -> Axes:
    """`ax`, or the axes of a new pyplot figure, which notebooks and `plt.show()` display."""
    if ax is not None:
        return checks.instance("ax", ax, Axes)

    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained").add_subplot()


def new_figure(size: tuple[float, float] = (5.6, 4.6)) -> Figure:
    """A figure for a file: it needs no display, and pyplot does not keep it."""
    return Figure(figsize=size, layout="constrained")


def plain(text: object) -> str:
    """Text that matplotlib draws as it is, for any label, legend or tick."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in str(text)).replace(
        "$", r"\$"
    )


def set_title(target: Axes | Figure, text: object, **style: Any) -> None:
    """Title axes or a figure with plain text."""
    write = target.set_title if isinstance(target, Axes) else target.suptitle
    write(plain(text), usetex=False, parse_math=True, **style)


def colour_bar(ax: Axes, colours: ScalarMappable, label: str) -> Colorbar:
    """A bar as tall as `ax`, whatever its aspect."""
    return ax.figure.colorbar(colours, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label=label)


def phase_bar(ax: Axes, colours: ScalarMappable) -> Colorbar:
    bar = colour_bar(ax, colours, PHASE_LABEL)
    bar.set_ticks([0, np.pi, 2 * np.pi], labels=["0", "π", "2π"])
    return bar


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> Path:
    """Write the picture in one step, in the format that the suffix names."""
    target = Path(path)
    with replacing(target) as scratch:
        figure.savefig(scratch, dpi=DPI, format=target.suffix[1:] or "png", bbox_inches="tight")
    return target
