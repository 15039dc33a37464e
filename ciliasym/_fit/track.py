"""Check a track, set aside its gaps and strays, take out its drift, and place it in space."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.errors import InputError
from ciliasym._base.labels import by_component
from ciliasym._fit.mean_beat import Rhythm
from ciliasym._fit.rhythm import at_a_constant, at_all_times, find_rhythm

_LEAST_SAMPLES, _LEAST_WITH_PERIOD = 20, 8
_MOST_SAMPLES = 200_000
_PLANES = '"xz" or "yz" for a side view, "x-z" if its second column runs down to the wall, or "xy"'


@dataclass(frozen=True, eq=False)
class PlacedTrack:
    """Samples in order of time. `to_space` takes the track's own columns to x, y and z.

    Only the samples that are `used` follow the beat. `gaps` more were missing, and the beat
    moved by up to `drift`, which has been taken out of `columns`.
    """

    times: Reals
    columns: Reals
    to_space: Reals
    used: Booleans
    gaps: int
    drift: float = 0.0

    @classmethod
    def checked(
        cls, times: ArrayLike, positions: ArrayLike, plane: str | None, period: float | None
    ) -> "PlacedTrack":
        times = checks.reals_with_gaps("times", times)
        columns = checks.reals_with_gaps("positions", in_order_of_labels(positions, plane))
        if times.ndim != 1 or columns.shape not in ((len(times), 2), (len(times), 3)):
            raise InputError(
                f"times has shape {times.shape} and positions {columns.shape}; "
                "give N times and N rows of x, y, z"
            )
        fix = "fit a part of the track"
        limits.require_at_most("the number of samples", len(times), _MOST_SAMPLES, fix)
        whole = np.flatnonzero(np.isfinite(times) & np.isfinite(columns).all(axis=1))
        gaps, order = len(times) - len(whole), whole[np.argsort(times[whole], kind="stable")]
        times, columns = times[order], columns[order]
        if (count := len(np.unique(times))) < (_LEAST_WITH_PERIOD if period else _LEAST_SAMPLES):
            raise InputError(
                f"the track is too short: it has {count} distinct times"
                + f" besides {gaps} that are NaN or masked" * (gaps > 0)
                + f"; give {_LEAST_SAMPLES} or more over two beats, or {_LEAST_WITH_PERIOD} or "
                "more over one beat and its `period`"
            )
        used = ~at_a_constant(columns)
        if not np.ptp(np.quantile(columns[used], [0.1, 0.9], axis=0), axis=0).any():
            raise InputError("the track is not periodic: it stands still; give a beating cilium")
        return cls(times, columns, to_space(plane, columns.shape[1]), used, gaps)

    @property
    def flat_axis(self) -> int | None:
        """The axis that a two-column track lacks, or None if it has three columns."""
        missing = np.flatnonzero(~self.to_space.any(axis=0))
        return int(missing[0]) if len(missing) else None

    @cached_property
    def origin(self) -> Reals:
        return np.median(self.columns[self.used], axis=0)

    @cached_property
    def spread(self) -> float:
        """A length of the order of the orbit's radius that stray points cannot upset."""
        return float(
            np.quantile(np.linalg.norm(self.columns[self.used] - self.origin, axis=1), 0.7)
        )

    @property
    def unit_times(self) -> Reals:
        return (self.times - self.times[0]) / np.ptp(self.times)

    @property
    def unit_columns(self) -> Reals:
        return (self.columns - self.origin) / self.spread

    def with_rhythm(self, period: float | None, drifts: bool) -> tuple["PlacedTrack", Rhythm]:
        """The track without its strays and its drift, and the rhythm of the samples that remain."""
        beats = None if period is None else np.ptp(self.times) / period
        rhythm, used = find_rhythm(self.unit_times, self.unit_columns, beats, drifts)
        drift = self.spread * at_all_times(self.unit_times, used, rhythm.drift)
        farthest = float(np.linalg.norm(drift[used], axis=1).max())
        track = replace(self, columns=self.columns - drift, used=used, drift=farthest)
        return track, Rhythm.through(rhythm.phases, track.unit_columns[used], rhythm.order)

    def phases_of_all(self, rhythm: Rhythm) -> Reals:
        return at_all_times(self.unit_times, self.used, rhythm.phases)


def in_order_of_labels(points: ArrayLike, plane: str | None) -> ArrayLike:
    """Labelled columns in the order x, y, z, unless a `plane` such as "zx" states another."""
    axes = re.findall("[xyz]", str(plane).lower())
    return by_component(points) if axes == sorted(axes) else points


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
