"""A run as a GIF."""

import os
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from ciliasym._base import checks, limits
from ciliasym._base.atomic import replacing
from ciliasym._base.errors import InputError
from ciliasym._measure.frames import Frames
from ciliasym._plots import canvas
from ciliasym._plots.phase_map import PhaseMap

_PICTURES_PER_BEAT = 20
_MILLISECONDS = 60
_MOST_BEATS = 50


def save_animation(
    run: xr.Dataset,
    path: str | os.PathLike[str],
    *,
    last: float | None = 2,
    title: str = "",
    overwrite: bool = False,
) -> None:
    """Write the `last` so many beats of a run, or with None all of it, as a looping GIF."""
    frames, target = Frames(run), Path(path)
    if target.suffix.lower() != ".gif":
        raise InputError(f"{target} is not named as a GIF; end the name in .gif")
    if target.exists() and not checks.instance("overwrite", overwrite, bool):
        raise InputError(f"{target} exists; choose another name, or pass overwrite=True")
    start, end = frames.last_beats(last)
    beats = round((end - start) / frames.beat, 6)
    limits.require_at_most("the number of beats to animate", beats, _MOST_BEATS, "lower `last`")
    times = np.linspace(start, end, max(2, round(beats * _PICTURES_PER_BEAT)), endpoint=False)
    first, *rest = _pictures(frames, times, title)
    with replacing(target) as scratch:
        first.save(scratch, save_all=True, append_images=rest, duration=_MILLISECONDS, loop=0)


def _pictures(frames: Frames, times: np.ndarray, title: str) -> list[Image.Image]:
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

    pictures: list[Image.Image] = []
    for time, phases in zip(times, frames.at(times), strict=True):
        phase_map.show(phases)
        clock.set_text(f"beat {time / frames.beat:.2f}")
        screen.restore_region(background)
        for artist in changing:
            ax.draw_artist(artist)
        picture = Image.fromarray(np.asarray(screen.buffer_rgba())).convert("RGB")
        # The colour bar puts every colour in the first picture, so its palette serves all.
        palette = pictures[0] if pictures else picture.quantize(method=Image.Quantize.MAXCOVERAGE)
        pictures.append(picture.quantize(palette=palette, dither=Image.Dither.NONE))
    return pictures
