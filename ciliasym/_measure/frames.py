"""Read a run a few frames at a time, so that its length costs no memory."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._arrays.description import RunDescription
from ciliasym._base import checks
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._base.memory import require_memory
from ciliasym._measure.layout import Layout
from ciliasym._measure.scales import scale_attributes, scales_in
from ciliasym._measure.sites.base import Sites
from ciliasym._measure.sites.open import OpenSites
from ciliasym._measure.sites.periodic import PeriodicSites
from ciliasym._measure.sites.ring import RingSites
from ciliasym._measure.unwrapping import unwrap_in_place
from ciliasym._model.scales import Scales
from ciliasym._model.stroke.kind import stroke_of

_LEAST_RING = 5  # fewer cilia on a circle are also a patch of a lattice, unless they follow it
_FOLLOWING = 0.75  # the mean of their directions, taken along the circle; 0.71 for two opposed rows
_LEAST_TO_UNWRAP = 4  # frames a beat
_PLANE_ORDER = 0.98


class Frames:
    """The unwrapped phases of a run, each frame a flat array in the order of `sites.positions`."""

    def __init__(self, run: xr.Dataset) -> None:
        self.description = RunDescription.of(run)
        self.layout = Layout(run)
        self.times = self.layout.times
        self.is_observed = self.description.is_observed
        self.is_noisy = self.is_observed or self.description.noise > 0
        # The array as it was made; for a run that does not say, as it is now.
        self.shape = self.description.shape or tuple(run["x"].sizes.values())

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def beat(self) -> float:
        """The period of a lone cilium, or the mean period of those that were observed."""
        if cilium := self.description.cilium:
            return 2 * np.pi / cilium.free_frequency
        self.require_motion()
        first, last = self.each(np.array([0, len(self) - 1]))
        if (advance := np.mean(last - first)) <= 0:
            raise InputError("the run's phases do not advance; pass them through observed again")
        return float(2 * np.pi * (self.times[-1] - self.times[0]) / advance)

    @cached_property
    def sites(self) -> Sites:
        positions, lattice = self.layout.positions, self.description.lattice
        if lattice and self.description.periodic:
            return PeriodicSites.filling(positions, lattice, self.shape) or OpenSites(positions)
        plane = OpenSites(positions)
        ring = None if lattice or len(positions) < 3 else RingSites.through(positions)
        if ring is None:
            return plane
        against_ring = self.layout.per_cilium("turn") - ring.bearings
        if abs(np.exp(1j * against_ring).mean()) > _FOLLOWING:
            return ring
        if len(positions) < _LEAST_RING:
            return plane
        # Other cilia on a circle can also carry a wave straight across it.
        last = self.one(len(self) - 1)[None]
        across, around = (sites.order(last, sites.dominant(last)) for sites in (plane, ring))
        return plane if across > _PLANE_ORDER > around else ring

    @cached_property
    def is_turned(self) -> bool:
        return bool(np.ptp(self.layout.per_cilium("turn")))

    @cached_property
    def is_uniform(self) -> bool:
        """Whether the cilia are known to be alike, equally driven and equally turned."""
        varied = any(np.ptp(self.layout.per_cilium(name)) for name in ("strength", "variant"))
        return not (varied or self.is_turned or self.is_observed)

    @property
    def is_cut(self) -> bool:
        """Whether cilia were taken out after the run was made."""
        return not self.is_observed and len(self.layout.positions) < prod(self.shape)

    @property
    def spacing(self) -> float:
        """ℓ: the lattice's spacing, or else the usual distance between neighbours."""
        lattice, cilium = self.description.lattice, self.description.cilium
        if lattice:
            return lattice.spacing
        return self.sites.spacing or (stroke_of(cilium).geometry.height if cilium else 1.0)

    @cached_property
    def scale_attributes(self) -> dict[str, Any]:
        beat = self.beat if len(self) > 1 or not self.is_observed else 1.0
        return scale_attributes(self.description, self.spacing, beat)

    @property
    def scales(self) -> Scales:
        return scales_in(self.scale_attributes)

    def require_motion(self) -> None:
        if len(self) < 2:
            raise InputError("the run has one frame, which shows no motion; give two or more")

    def spread(self, count: int, start: int = 0) -> Integers:
        """Up to `count` frame numbers, evenly spread from `start` to the last."""
        return np.unique(np.linspace(len(self) - 1, start, count).round().astype(int))

    def scattered(self, count: int, start: int) -> Integers:
        """Like `spread`, but unevenly, so that no rhythm can hide between the frames."""
        if len(self) - start <= count:
            return np.arange(start, len(self))
        shares = (np.arange(count) + np.random.default_rng(0).random(count)) / count
        return np.unique(start + (shares * (len(self) - start)).astype(int))

    def last_beats(self, beats: float | None) -> tuple[float, float]:
        """The times between which the last `beats` lie; with None, the whole run."""
        self.require_motion()
        span = np.inf if beats is None else checks.positive("last", beats) * self.beat
        return max(self.times[0], self.times[-1] - span), self.times[-1]

    def one(self, number: int) -> Reals:
        """A frame as it is stored, which may be up to whole turns."""
        return next(self.layout.batches(np.array([number])))[1][0]

    def several(self, numbers: Integers) -> Reals:
        return np.concatenate([batch for _, batch in self.batches(numbers)])

    def batches(self, numbers: Integers) -> Iterator[tuple[slice, Reals]]:
        """Yield a slice of `numbers` and those frames, (frames, cilia), until all are read."""
        if (whole := self._unwrapped) is None:
            return self.layout.batches(numbers)
        return ((part, whole[numbers[part]]) for part in blocks(len(numbers), whole.shape[1]))

    def each(self, numbers: Integers) -> Iterator[Reals]:
        for _, batch in self.batches(numbers):
            yield from batch

    def at(self, times: Reals) -> Iterator[Reals]:
        """Phases at rising times within the run: they are so even that a line joins frames."""
        places = np.interp(times, self.times, np.arange(len(self))).round(9)
        numbers = np.union1d(np.floor(places), np.ceil(places)).astype(int)
        ahead = zip(numbers, self.each(numbers), strict=True)
        number, after = next(ahead)
        before = after
        for place in places:
            while number < place:
                before, (number, after) = after, next(ahead)
            yield after + (number - place) * (before - after)

    @cached_property
    def mean_phase(self) -> Reals:
        """The mean over cilia, in every frame."""
        return np.concatenate([b.mean(axis=1) for _, b in self.batches(np.arange(len(self)))])

    @cached_property
    def _unwrapped(self) -> Reals | None:
        """All frames, if the run's phases were wrapped into one turn."""
        count, cilium = len(self), self.description.cilium
        if count < 2 or np.ptp([self.one(n) for n in self.spread(3)]) > 2 * np.pi + 1e-5:
            return None
        size = len(self.layout.positions)
        require_memory("unwrapping the run's phase", count * size, "leave the phase unwrapped")
        phases = np.empty((count, size))
        for part, batch in self.layout.batches(np.arange(count)):
            phases[part] = batch
        beats = np.diff(self.times) * cilium.free_frequency / (2 * np.pi) if cilium else np.zeros(1)
        if beats.sum() < 1.5 and not any((b - a).min() < -np.pi / 2 for a, b in pairwise(phases)):
            return phases  # so short a run stays within one turn by itself
        if beats.max() * _LEAST_TO_UNWRAP > 1 + 1e-6:
            raise InputError(
                f"the run's phase is wrapped, and {1 / beats.max():.3g} frames a beat are too few "
                f"to count its turns; leave it unwrapped, or store {_LEAST_TO_UNWRAP} or more"
            )
        unwrap_in_place(phases, self.times)
        return phases
