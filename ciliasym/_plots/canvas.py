"""What the plots share: axes, plain titles, the colours of phases, and saving."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.atomic import replacing

_DPI = 150
_LEAST_RANGE = 1e-3  # of an axis, relative to the values on it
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
    """`text` escaped so that matplotlib draws it as it is, in any label, legend or tick."""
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


def phase_style() -> dict[str, Any]:
    """The keywords with which matplotlib colours phases from 0 to 2π, on a cyclic scale."""
    return {"cmap": "twilight", "norm": Normalize(0, 2 * np.pi)}


def phase_colours() -> ScalarMappable:
    """That scale by itself, for a colour bar or to look up colours."""
    return ScalarMappable(**phase_style())


def phase_ticks(axis: Axis | Colorbar) -> None:
    axis.set_ticks([0, np.pi, 2 * np.pi], labels=["0", "π", "2π"])


def phase_bar(ax: Axes, colours: ScalarMappable) -> Colorbar:
    bar = colour_bar(ax, colours, PHASE_LABEL)
    phase_ticks(bar)
    return bar


def mark_wave(ax: Axes, k: Reals, label: str) -> None:
    """Put a star at the wavevector `k` of a map."""
    ax.plot(*k, "*", color="white", markeredgecolor="black", markersize=14, label=label)


def padded_range(values: Reals) -> tuple[float, float]:
    """Limits a little beyond `values`, and so far apart that round-off does not fill the axis."""
    middle = (values.max() + values.min()) / 2
    half = 0.55 * max(np.ptp(values), _LEAST_RANGE * abs(middle))
    return middle - half, middle + half


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> Path:
    """Write the picture in one step, in the format that the suffix names."""
    target = Path(path)
    with replacing(target) as scratch:
        figure.savefig(scratch, dpi=_DPI, format=target.suffix[1:] or "png", bbox_inches="tight")
    return target


def draw_ceiling(ax: Axes, height: float, is_free: bool) -> None:
    """A wall is a black line, and a free surface a dashed blue one."""
    colour, style = ("tab:blue", "--") if is_free else ("k", "-")
    ax.axhline(height, color=colour, linestyle=style, lw=2.5, clip_on=False, zorder=3)
