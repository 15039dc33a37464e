"""Check a track and place it in the model's space, above the wall."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError

_LEAST_SAMPLES = 20
_MOST_SAMPLES = 200_000
_PLANES = '"xz" or "yz" for a side view, "x-z" if its second column runs down to the wall, or "xy"'


@dataclass(frozen=True, eq=False)
class PlacedTrack:
    """Samples in order of time. `to_space` takes the track's own columns to x, y and z."""

    times: Reals
    columns: Reals
    to_space: Reals

    @classmethod
    def checked(cls, times: ArrayLike, positions: ArrayLike, plane: str | None) -> "PlacedTrack":
        times, columns = checks.reals("times", times), checks.reals("positions", positions)
        if times.ndim != 1 or columns.shape not in ((len(times), 2), (len(times), 3)):
            raise InputError(
                f"times has shape {times.shape} and positions {columns.shape}; "
                "give N times and N rows of x, y, z"
            )
        fix = "fit a part of the track"
        limits.require_at_most("the number of samples", len(times), _MOST_SAMPLES, fix)
        if (count := len(np.unique(times))) < _LEAST_SAMPLES:
            raise InputError(
                f"the track is too short: it has {count} distinct times; "
                f"give {_LEAST_SAMPLES} or more, over two beats or more"
            )
        if not np.ptp(np.quantile(columns, [0.1, 0.9], axis=0), axis=0).any():
            raise InputError("the track is not periodic: it stands still; give a beating cilium")
        order = np.argsort(times, kind="stable")
        return cls(times[order], columns[order], to_space(plane, columns.shape[1]))

    @property
    def flat_axis(self) -> int | None:
        """The axis that a two-column track lacks."""
        missing = np.flatnonzero(~self.to_space.any(axis=0))
        return int(missing[0]) if len(missing) else None

    @property
    def origin(self) -> Reals:
        return np.median(self.columns, axis=0)

    @property
    def spread(self) -> float:
        """A length of the order of the orbit's radius that stray points cannot upset."""
        return float(np.quantile(np.linalg.norm(self.columns - self.origin, axis=1), 0.85))

    @property
    def unit_times(self) -> Reals:
        return (self.times - self.times[0]) / np.ptp(self.times)

    @property
    def unit_columns(self) -> Reals:
        return (self.columns - self.origin) / self.spread


def to_space(plane: str | None, columns: int) -> Reals:
    """The matrix (columns, 3) that takes a table's two or three coordinates to x, y and z."""
    if columns == 3:
        if plane is not None:
            raise InputError(f"plane = {plane!r} is for two-column tracks; leave `plane` out")
        return np.eye(3)
    if plane is None:
        raise InputError(
            f"a two-column track needs its beat plane named; give `plane` as {_PLANES}"
        )
    axes = re.fullmatch("(-?)([xyz])(-?)([xyz])", str(plane).lower())
    if not axes or axes[2] == axes[4]:
        raise InputError(f"plane = {checks.shown(plane)} does not name two axes; give {_PLANES}")
    return np.array(
        [(-1 if axes[i] else 1) * np.eye(3)["xyz".index(axes[i + 1])] for i in (1, 3)], float
    )
