"""A run as a GIF."""

import base64
import io
import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from ciliasym._base import limits
from ciliasym._base.arrays import Reals
from ciliasym._base.atomic import writing
from ciliasym._base.errors import InputError
from ciliasym._measure.frames import Frames
from ciliasym._plots import canvas
from ciliasym._plots.phase_map import PhaseMap, moment_text

_PICTURES_PER_BEAT = 20
_MILLISECONDS = 60  # for which each picture shows
_MOST_BEATS = 50


@dataclass(frozen=True)
class Animation:
    """A looping picture, which a notebook plays when it is the last value of a cell.

    Attributes
    ----------
    gif : bytes
        The content of a GIF file.

    Examples
    --------
    >>> run = cs.simulate(cs.PeriodicArray(cs.preset("fig2e"), (4, 4)), beats=1)
    >>> cs.animate(run, last=0.1).gif[:3]
    b'GIF'
    """

    gif: bytes = field(repr=False)

    def _repr_html_(self) -> str:
        source = f"data:image/gif;base64,{base64.b64encode(self.gif).decode()}"
        return f'<img src="{source}" alt="the phases of the cilia, in motion">'


def animate(run: xr.Dataset, *, last: float | None = 2, title: str = "") -> Animation:
    """Make a looping picture of the phases, to be played in a notebook.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    last : float or None
        Show so many beats at the end, up to 50, or with None the whole run.
    title : str
        Written above the picture.

    Returns
    -------
    Animation

    Raises
    ------
    InputError
        If the run has a single frame, or more than 50 beats are asked for.

    Examples
    --------
    >>> run = cs.simulate(cs.PeriodicArray(cs.preset("fig2e"), (4, 4)), beats=1)
    >>> cs.animate(run, last=0.1)
    Animation()
    """
    frames, file = Frames(run), io.BytesIO()
    start, end = frames.last_beats(last)
    beats = round((end - start) / frames.beat, 6)
    limits.require_at_most("the number of beats to animate", beats, _MOST_BEATS, "lower `last`")
    times = np.linspace(start, end, max(2, round(beats * _PICTURES_PER_BEAT)), endpoint=False)
    first, *rest = _pictures(frames, times, title)
    first.save(file, "GIF", save_all=True, append_images=rest, duration=_MILLISECONDS, loop=0)
    return Animation(file.getvalue())


def save_animation(
    run: xr.Dataset,
    path: str | os.PathLike[str],
    *,
    last: float | None = 2,
    title: str = "",
    overwrite: bool = False,
) -> None:
    """Write what `animate` shows as a GIF file.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, `observed` or `load`.
    path : str or path
        The file. Its name ends in .gif.
    last : float or None
        Show so many beats at the end, up to 50, or with None the whole run.
    title : str
        Written above the picture.
    overwrite : bool
        Replace the file if it exists.

    Raises
    ------
    InputError
        If the file exists or is not named as a GIF, or `animate` refuses.

    Examples
    --------
    >>> run = cs.simulate(cs.PeriodicArray(cs.preset("fig2e"), (4, 4)), beats=1)
    >>> cs.save_animation(run, "wave.gif", last=0.1)
    """
    target = Path(path)
    if target.suffix.lower() != ".gif":
        raise InputError(f"{target} is not named as a GIF; end the name in .gif")
    with writing(target, overwrite) as scratch:
        scratch.write_bytes(animate(run, last=last, title=title).gif)


def _pictures(frames: Frames, times: Reals, title: str) -> list[Image.Image]:
    """One image for each time. The background is drawn once, and only what changes is redrawn."""
    figure = canvas.new_figure()
    screen, ax = FigureCanvasAgg(figure), figure.add_subplot()
    phase_map = PhaseMap(ax, frames)
    phase_map.show(frames.one(0))
    canvas.set_title(ax, title, loc="left")
    clock = ax.set_title("beat", loc="right")
    changing = (phase_map.artist, clock, *ax.spines.values())
    for artist in changing:
        artist.set_animated(True)
    screen.draw()
    background = screen.copy_from_bbox(figure.bbox)

    decimals = max(0, int(np.ceil(-np.log10(frames.scales.time(times[1] - times[0])))))
    pictures: list[Image.Image] = []
    for time, phases in zip(times, frames.at(times), strict=True):
        phase_map.show(phases)
        clock.set_text(moment_text(frames, time, f".{decimals}f"))
        screen.restore_region(background)
        for artist in changing:
            ax.draw_artist(artist)
        picture = Image.fromarray(np.asarray(screen.buffer_rgba())).convert("RGB")
        # The colour bar puts every colour in the first picture, so its palette serves all.
        palette = pictures[0] if pictures else picture.quantize(method=Image.Quantize.MAXCOVERAGE)
        pictures.append(picture.quantize(palette=palette, dither=Image.Dither.NONE))
    return pictures
