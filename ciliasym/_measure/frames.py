"""Read a run a few frames at a time, so that its length costs no memory."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._measure.sites import OpenSites, PeriodicSites, Sites
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import from_json

_VALUES_AT_ONCE = 2**19
_SCATTERED_AT_ONCE = 12  # frames: each can draw megabytes of a mapped file into memory


class Frames:
    """The phases of a run, each frame a flat array in the order of `sites.positions`."""

    def __init__(self, run: xr.Dataset) -> None:
        checks.instance("run", run, xr.Dataset)
        missing = [name for name in ("phase", "time", "x", "y") if name not in run.variables]
        missing += [name for name in ("model", "boundary") if name not in run.attrs]
        if missing:
            raise InputError(f"this is not a run: it lacks {missing[0]!r}; give what simulate made")
        self._run = run if "time" in run.dims else run.expand_dims("time")
        self._phase = self._run["phase"].variable
        self.times: Reals = self._run["time"].values
        if (
            self._phase.dims[0] != "time"
            or not self._phase.size
            or (np.diff(self.times) <= 0).any()
        ):
            raise InputError("the run has no frames in order; keep time first, and increasing")
        model = from_json(run.attrs["model"])
        self.lattice = model.lattice if isinstance(model, Carpet) else None
        self.cilium = model.cilium if isinstance(model, Carpet) else model
        self.beat = 2 * np.pi / self.cilium.free_frequency
        self.is_noisy = bool(run.attrs.get("noise"))
        self.is_uniform = not run.attrs.get("disorder")

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def sites(self) -> Sites:
        layout = self._phase.dims[1:]
        x, y = (self._run[name].transpose(*layout).values.ravel() for name in "xy")
        positions = np.stack([x, y], axis=-1)
        if self._run.attrs["boundary"] == "periodic" and self.lattice and len(layout) == 2:
            return PeriodicSites(positions, self.lattice, self._phase.shape[1:])
        return OpenSites(positions)

    @property
    def spacing(self) -> float:
        """ℓ: the lattice's spacing, or else the usual distance between neighbours."""
        return self.lattice.spacing if self.lattice else self.sites.spacing or self.cilium.height

    def spread(self, count: int, start: int = 0) -> Integers:
        """Up to `count` frame numbers, evenly spread from `start` to the last."""
        return np.unique(np.linspace(len(self) - 1, start, count).round().astype(int))

    def last_beats(self, beats: float | None) -> tuple[float, float]:
        """The times between which the last `beats` lie; with None, the whole run."""
        if len(self) < 2:
            raise InputError("the run has one frame, which shows no motion; give two or more")
        span = np.inf if beats is None else checks.positive("last", beats) * self.beat
        return max(self.times[0], self.times[-1] - span), self.times[-1]

    def one(self, number: int) -> Reals:
        return next(self.batches(np.array([number])))[1][0]

    def batches(self, numbers: Integers) -> Iterator[tuple[slice, Reals]]:
        """Yield a slice of `numbers` and those frames, (frames, cilia), until all are read."""
        size = max(1, _VALUES_AT_ONCE * len(self) // self._phase.size)
        adjacent = (np.diff(numbers) == 1).all()
        size = size if adjacent else min(size, _SCATTERED_AT_ONCE)
        for start in range(0, len(numbers), size):
            part = slice(start, start + size)
            wanted = numbers[part]
            # Files give a slice far faster than a list.
            phases = self._phase[slice(wanted[0], wanted[-1] + 1) if adjacent else wanted].values
            yield part, checks.reals("the run's phase", phases).reshape(len(phases), -1)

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
