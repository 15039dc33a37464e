"""Colour each cilium's place on the wall by a value, in a way that suits the array's size."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.transforms import Affine2D
from scipy.spatial import KDTree

from ciliasym._base.arrays import Integers, Reals
from ciliasym._measure.frames import Frames
from ciliasym._model import plane
from ciliasym._model.series import uniform_angles
from ciliasym._plots import canvas

_MOST_POLYGONS = 5000  # more cilia are drawn as an image
_PIXELS = 700  # along the longer side of that image, for cilia on no lattice
_FLATTEST = 2  # the most that the axes may be wider than tall, or the reverse


class SiteMap:
    """Draws a value at each cilium: as Voronoi cells on a lattice, discs off it, or an image."""

    def __init__(self, ax: Axes, frames: Frames, cmap: str, norm: Normalize) -> None:
        sites, length = frames.sites, frames.scales.length
        unit = length.size
        positions, spacing = sites.positions / unit, (sites.spacing or frames.spacing) / unit
        basis = sites.basis / unit if sites.basis is not None and len(sites.basis) == 2 else None
        if basis is None:
            angles = uniform_angles(32)
            outline = 0.35 * spacing * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
        else:
            outline = plane.voronoi_corners(basis)
        border = outline.max(axis=0) * (2 if basis is None else 1)
        low, high = positions.min(axis=0) - border, positions.max(axis=0) + border

        style: dict[str, Any] = {"cmap": cmap, "norm": norm}
        self.artist: Any
        self._arranged: Callable[[Reals], Reals]
        if len(positions) <= _MOST_POLYGONS:
            edges = "0.45" if basis is None else "face"
            self.artist = PolyCollection(
                list(positions[:, None] + outline), edgecolors=edges, linewidths=0.3, **style
            )
            ax.add_collection(self.artist)
            self._arranged = np.asarray
        else:
            cilium_at, to_wall = (
                _cell_pixels(positions, sites.cells, basis)
                if basis is not None and np.prod(sites.cells.max(axis=0)) < 8 * len(positions)
                else _nearest_pixels(positions, low, high, spacing)
            )
            self._arranged = lambda values: np.ma.array(values[cilium_at], mask=cilium_at < 0)
            self.artist = ax.imshow(cilium_at, origin="lower", interpolation="nearest", **style)
            self.artist.set_transform(to_wall + ax.transData)

        margin = ((high - low).max() / _FLATTEST - (high - low)).clip(0) / 2
        x_range, y_range = np.transpose([low - margin, high + margin])
        ax.set(xlim=x_range, ylim=y_range, xlabel=length.label("x"), ylabel=length.label("y"))
        ax.set_aspect("equal")

    def show(self, values: Reals) -> None:
        self.artist.set_array(self._arranged(values))


class PhaseMap(SiteMap):
    """A `SiteMap` of phases, with their colour bar."""

    def __init__(self, ax: Axes, frames: Frames) -> None:
        super().__init__(ax, frames, **canvas.phase_style())
        canvas.phase_bar(ax, self.artist)

    def show(self, values: Reals) -> None:
        super().show(np.mod(values, 2 * np.pi))


def moment_text(frames: Frames, time: float, spec: str = ".6g") -> str:
    """A title for one moment of a run, such as "beat 3" or "t = 0.1 s"."""
    scale = frames.scales.time
    return (
        f"beat {scale(time):{spec}}" if scale.symbol == "beats" else f"t = {scale.text(time, spec)}"
    )


def _cell_pixels(positions: Reals, cells: Integers, basis: Reals) -> tuple[Integers, Affine2D]:
    """The cilium in each lattice cell, or −1, and the map from cells to the wall."""
    cilium_at = np.full(cells.max(axis=0) + 1, -1)
    cilium_at[tuple(cells.T)] = np.arange(len(cells))
    return cilium_at.T, Affine2D.from_values(*basis.ravel(), *(positions[0] - cells[0] @ basis))


def _nearest_pixels(
    positions: Reals, low: Reals, high: Reals, spacing: float
) -> tuple[Integers, Affine2D]:
    """The cilium nearest each pixel, or −1 in a gap, and the map from pixels to the wall."""
    side = (high - low).max() / _PIXELS
    pixels = np.moveaxis(np.indices(np.ceil((high - low) / side).astype(int) + 1), 0, -1)
    reach = max(2 * spacing, side)
    distances, cilium_at = KDTree(positions).query(low + side * pixels, distance_upper_bound=reach)
    return np.where(np.isfinite(distances), cilium_at, -1).T, Affine2D().scale(side).translate(*low)
