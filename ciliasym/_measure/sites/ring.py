"""Cilia round a circle, whose waves run along it and close on themselves."""

import numpy as np
from scipy import fft

from ciliasym._base.arrays import Reals
from ciliasym._measure.sites.base import Sites

_BINS_PER_GAP = 8
_OFF_CIRCLE = 0.15  # of the spacing or the radius, whichever is less
_WIDEST_GAP = 3.5  # spacings; with a wider one, or half the circle, the cilia form an arc


class RingSites(Sites):
    """`places` are (arc length, 0), anticlockwise, so that k = (winding number / radius, 0)."""

    rank = 1

    def __init__(self, positions: Reals, radius: float, bearings: Reals, seats: int) -> None:
        self.positions, self.radius, self.bearings, self.seats = positions, radius, bearings, seats
        self.spacing = 2 * radius * np.sin(np.pi / seats)
        self.effort = _BINS_PER_GAP * seats
        turns = (bearings - bearings[0]) / (2 * np.pi)
        self._bins = np.rint(turns * self.effort).astype(int) % self.effort

    @classmethod
    def through(cls, positions: Reals) -> "RingSites | None":
        """The ring that three or more `positions` form, if they do."""
        centred = positions - positions.mean(axis=0)
        scale = abs(centred).max()
        columns = np.column_stack([2 * centred / scale, np.ones(len(centred))])
        centre = np.linalg.lstsq(columns, np.sum(centred**2, axis=1) / scale)[0][:2]
        spokes = (centred - centre) @ (1, 1j)
        radius, bearings = float(abs(spokes).mean()), np.angle(spokes)
        gaps = np.diff(np.sort(bearings), append=bearings.min() + 2 * np.pi)
        usual = np.median(gaps)
        if gaps.max() > min(_WIDEST_GAP * usual, 0.99 * np.pi):
            return None
        if abs(abs(spokes) - radius).max() > _OFF_CIRCLE * radius * min(usual, 0.5):
            return None
        return cls(positions, radius, bearings, int(np.rint(gaps / usual).clip(1).sum()))

    @property
    def places(self) -> Reals:
        return np.outer(self.bearings, (self.radius, 0))

    def winding(self, k: Reals) -> int:
        return round(float(k[0] * self.radius))

    def dominant(self, patterns: Reals) -> Reals:
        binned = np.zeros((self.effort, len(patterns)), complex)
        np.add.at(binned, self._bins, np.exp(1j * patterns.T))
        power = np.sum(abs(fft.ifft(binned, axis=0)) ** 2, axis=1)
        windings = self.seats // 2 - np.arange(self.seats)
        return np.array([windings[power[windings].argmax()] / self.radius, 0.0])

    def fold(self, k: Reals) -> Reals:
        return _wrapped(k, self.seats / self.radius)

    def on_wall(self, vectors: Reals) -> Reals:
        return vectors[:, :1] * np.column_stack([-np.sin(self.bearings), np.cos(self.bearings)])

    def shortest(self, separations: Reals) -> Reals:
        return _wrapped(separations, 2 * np.pi * self.radius)


def _wrapped(values: Reals, period: float) -> Reals:
    return values - period * np.ceil(values / period - 0.5 - 1e-9)
