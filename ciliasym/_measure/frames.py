"""Read a run a few frames at a time, so that its length costs no memory."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._arrays.description import RunDescription
from ciliasym._base import checks
from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._base.memory import require_memory
from ciliasym._measure.scales import scale_attributes, scales_in
from ciliasym._measure.sites import OpenSites, PeriodicSites, RingSites, RunSites
from ciliasym._measure.unwrapping import unwrap_in_place
from ciliasym._model.scales import Scales
from ciliasym._model.stroke.kind import stroke_of

_SCATTERED_AT_ONCE = 12  # frames: each can draw megabytes of a mapped file into memory
_LEAST_RING = 5  # fewer cilia on a circle are also a patch of a lattice, unless they follow it
# Cilia follow a circle if the mean of their directions, each taken against the tangent, is longer
# than this. Two opposed rows reach 0.71.
_FOLLOWING = 0.75
_LEAST_TO_UNWRAP = 4  # frames a beat
_PLANE_ORDER = 0.98  # a plane wave of this order across a circle counts for more than the ring


class RunReader:
    """Finds the frames and the cilia in a Dataset, however xarray has rearranged or thinned it.

    `times` rise, and the root `positions` are (N, 2). Frames and sites of only NaN are left out.
    """

    def __init__(self, run: xr.Dataset) -> None:
        for name in ("phase", "time", "x", "y"):
            if name not in run.variables:
                raise InputError(
                    f"this is not a run: it lacks {name!r}; keep phase, time, x and y under these "
                    "names, and select cilia in place of averaging over them"
                )
        self._run, self._phase = run, run.variables["phase"]
        if not self._phase.size:
            raise InputError("the run is empty; select at least one frame and one cilium")
        self._time_dim = _time_dimension(run)
        self._sizes = {
            dim: size for dim, size in self._phase.sizes.items() if dim != self._time_dim
        }
        times = checks.reals("the run's time", run.variables["time"].values).ravel()
        self._rows: Integers = np.argsort(times, kind="stable")
        self._columns: slice | Integers = slice(None)
        self._leave_out_gaps()
        self.times: Reals = times[self._rows]
        if (repeated := np.diff(self.times) == 0).any():
            raise InputError(
                f"the run holds time {self.times[repeated.argmax()]:.6g} twice; give each frame "
                'once, as run.drop_duplicates("time") does'
            )
        roots = [checks.reals(f"the run's {name}", self.per_cilium(name)) for name in "xy"]
        self.positions: Reals = np.stack(roots, axis=-1)

    def per_cilium(self, name: str, default: float = 0) -> Reals:
        """A variable of the sites, in the order of `positions`."""
        variable = self._run.variables.get(name, xr.Variable((), default))
        if self._time_dim in variable.dims:  # xarray's concat and where add this dimension
            first, last = (variable[{self._time_dim: row}] for row in self._rows[[0, -1]])
            variable = first if first.equals(last) else variable
        if not set(variable.dims) <= set(self._sizes):
            raise InputError(
                f"the run's {name} has dimensions {variable.dims}, and its cilia "
                f"{tuple(self._sizes)}; give each cilium one value for the whole run"
            )
        return variable.set_dims(self._sizes).values.reshape(-1)[self._columns]

    def on_sites(self, values: Reals, **axes: list[str]) -> xr.DataArray:
        """Values (N, *axes), laid out as the run's cilia are, with NaN where one is missing."""
        shape = tuple(self._sizes.values())
        whole = np.full((int(np.prod(shape)), *values.shape[1:]), np.nan)
        whole[self._columns] = values
        sites = self._run.set_coords(["x", "y"])["phase"]
        sites = sites.isel({self._time_dim: 0}, drop=True) if self._time_dim else sites
        result = xr.DataArray(whole.reshape(shape + values.shape[1:]), dims=(*self._sizes, *axes))
        return result.assign_coords(sites.coords).assign_coords(axes)

    def batches(self, numbers: Integers) -> Iterator[tuple[slice, Reals]]:
        """Yield a slice of `numbers` and those frames, (frames, N), until all are read."""
        for part, phases in self._read(self._rows[numbers]):
            phases = phases[:, self._columns]
            if not np.isfinite(phases).all():
                raise InputError(
                    "the run's phase is NaN or infinite for some cilia in some frames; leave out "
                    "whole cilia or whole frames, or let observed bridge the gaps"
                )
            yield part, phases

    @property
    def precision(self) -> float:
        """The relative rounding error of a stored phase."""
        return float(np.finfo(self._phase.dtype).eps)

    def _read(self, rows: Integers) -> Iterator[tuple[slice, Reals]]:
        """Yield a slice of `rows` and those frames as they are stored, with any missing sites."""
        if self._phase.dtype.kind != "f":
            raise InputError(f"the run's phase is of type {self._phase.dtype}; keep it as floats")
        adjacent, size = (np.diff(rows) == 1).all(), int(np.prod(list(self._sizes.values())))
        parts = blocks(len(rows), size)
        if not adjacent and parts[0].stop > _SCATTERED_AT_ONCE:
            parts = blocks(len(rows), 1, _SCATTERED_AT_ONCE)
        for part in parts:
            wanted = rows[part]
            values: Any = self._phase
            if self._time_dim:
                # Files give a slice far faster than a list.
                key = slice(wanted[0], wanted[-1] + 1) if adjacent else wanted
                stored = values[{self._time_dim: key}].values
                values = np.moveaxis(stored, values.get_axis_num(self._time_dim), 0)
            yield part, np.asarray(values, float).reshape(-1, size)

    def _leave_out_gaps(self) -> None:
        first, last = (self._seen(self._rows[[end]])[1] for end in (0, -1))
        if first.all() and last.all():
            return
        frames, sites = self._seen(self._rows)
        if not sites.any():
            raise InputError("the run's phase is NaN throughout; keep some frames and cilia")
        self._rows, self._columns = self._rows[frames], np.flatnonzero(sites)

    def _seen(self, rows: Integers) -> tuple[Booleans, Booleans]:
        """Which of these frames, and which sites, hold any number."""
        frames, sites = np.empty(len(rows), bool), np.zeros(1, bool)
        for part, phases in self._read(rows):
            known = ~np.isnan(phases)
            frames[part], sites = known.any(axis=1), sites | known.any(axis=0)
        return frames, sites


def _time_dimension(run: xr.Dataset) -> Hashable | None:
    """The dimension along which time runs, or None for a single frame."""
    dims = run.variables["time"].dims
    if len(dims) > 1 or not set(dims) <= set(run.variables["phase"].dims):
        raise InputError(
            f"the run's time has dimensions {dims}, and its phase {run.variables['phase'].dims}; "
            "keep time as one dimension of the phase"
        )
    return dims[0] if dims else None


class Frames:
    """The unwrapped phases of a run, each frame a flat array in the order of `sites.positions`."""

    def __init__(self, run: xr.Dataset) -> None:
        self.description = RunDescription.of(run)
        self.reader = RunReader(run)
        self.times = self.reader.times
        self.is_observed = self.description.is_observed
        self.is_imposed = self.description.theory == "imposed"
        self.is_noisy = self.is_observed or self.description.noise > 0
        # The shape of the array before any cilia were cut out, if the run records it.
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
    def sites(self) -> RunSites:
        """The arrangement of the cilia: a whole periodic array, a ring, or open edges."""
        positions, lattice = self.reader.positions, self.description.lattice
        if lattice and self.description.periodic:
            return PeriodicSites.filling(positions, lattice, self.shape) or OpenSites(positions)
        plane = OpenSites(positions)
        ring = None if lattice or len(positions) < 3 else RingSites.through(positions)
        if ring is None:
            return plane
        against_ring = self.reader.per_cilium("turn") - ring.bearings
        if abs(np.exp(1j * against_ring).mean()) > _FOLLOWING:
            return ring
        if len(positions) < _LEAST_RING:
            return plane
        # Other cilia on a circle can also carry a wave straight across it.
        last = self.one(len(self) - 1)[None]
        across, around = (sites.order(last, sites.dominant(last)) for sites in (plane, ring))
        return plane if across > _PLANE_ORDER > around else ring

    @cached_property
    def is_uniform(self) -> bool:
        """Whether the cilia are known to be alike, equally driven and equally turned."""
        spreads = (np.ptp(self.reader.per_cilium(name)) for name in ("strength", "variant", "turn"))
        return not (any(spreads) or self.is_observed)

    @property
    def is_cut(self) -> bool:
        """Whether cilia were taken out after the run was made."""
        return not self.is_observed and len(self.reader.positions) < prod(self.shape)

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
        """One frame as it is stored, which may lack its whole turns."""
        return next(self.reader.batches(np.array([number])))[1][0]

    def several(self, numbers: Integers) -> Reals:
        """The frames with these numbers, (frames, cilia)."""
        return np.concatenate([batch for _, batch in self.batches(numbers)])

    def batches(self, numbers: Integers) -> Iterator[tuple[slice, Reals]]:
        """Yield a slice of `numbers` and those frames, (frames, cilia), until all are read."""
        if (whole := self._unwrapped) is None:
            return self.reader.batches(numbers)
        return ((part, whole[numbers[part]]) for part in blocks(len(numbers), whole.shape[1]))

    def each(self, numbers: Integers) -> Iterator[Reals]:
        """Yield the frames with these numbers one at a time."""
        for _, batch in self.batches(numbers):
            yield from batch

    def at(self, times: Reals) -> Iterator[Reals]:
        """Phases at rising times in the run. They advance evenly, so interpolation is linear."""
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
        """All frames unwrapped, if the run's phases were wrapped into one turn; otherwise None."""
        count, cilium = len(self), self.description.cilium
        if count < 2 or np.ptp([self.one(n) for n in self.spread(3)]) > 2 * np.pi + 1e-5:
            return None
        size = len(self.reader.positions)
        require_memory("unwrapping the run's phase", count * size, "leave the phase unwrapped")
        phases = np.empty((count, size))
        for part, batch in self.reader.batches(np.arange(count)):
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
