"""Find the frames and the cilia in a Dataset, however xarray has rearranged or thinned it."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError

_SCATTERED_AT_ONCE = 12  # frames: each can draw megabytes of a mapped file into memory


class Layout:
    """Rising `times` and root `positions` (N, 2). Frames and sites of only NaN are left out."""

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
        self._clock = _time_dimension(run)
        self._sizes = {dim: size for dim, size in self._phase.sizes.items() if dim != self._clock}
        times = checks.reals("the run's time", run.variables["time"].values).ravel()
        self._rows: Integers = np.argsort(times, kind="stable")
        self._columns: Any = slice(None)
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
        if self._clock in variable.dims:  # as concat and where leave it
            first, last = (variable[{self._clock: row}] for row in self._rows[[0, -1]])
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
        sites = sites.isel({self._clock: 0}, drop=True) if self._clock else sites
        result = xr.DataArray(whole.reshape(shape + values.shape[1:]), dims=(*self._sizes, *axes))
        return result.assign_coords(sites.coords).assign_coords(axes)

    def batches(self, numbers: Integers) -> Iterator[tuple[slice, Reals]]:
        """Yield a slice of `numbers` and those frames, (frames, N), until all are read."""
        for part, phases in self._stored(self._rows[numbers]):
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

    def _stored(self, rows: Integers) -> Iterator[tuple[slice, Reals]]:
        if self._phase.dtype.kind != "f":
            raise InputError(f"the run's phase is of type {self._phase.dtype}; keep it as floats")
        adjacent, size = (np.diff(rows) == 1).all(), int(np.prod(list(self._sizes.values())))
        parts = blocks(len(rows), size)
        if not adjacent and parts[0].stop > _SCATTERED_AT_ONCE:
            parts = blocks(len(rows), 1, _SCATTERED_AT_ONCE)
        for part in parts:
            wanted = rows[part]
            values: Any = self._phase
            if self._clock:
                # Files give a slice far faster than a list.
                key = slice(wanted[0], wanted[-1] + 1) if adjacent else wanted
                stored = values[{self._clock: key}].values
                values = np.moveaxis(stored, values.get_axis_num(self._clock), 0)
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
        for part, phases in self._stored(rows):
            known = ~np.isnan(phases)
            frames[part], sites = known.any(axis=1), sites | known.any(axis=0)
        return frames, sites


def _time_dimension(run: xr.Dataset) -> Hashable | None:
    """None for a single frame."""
    dims = run.variables["time"].dims
    if len(dims) > 1 or not set(dims) <= set(run.variables["phase"].dims):
        raise InputError(
            f"the run's time has dimensions {dims}, and its phase {run.variables['phase'].dims}; "
            "keep time as one dimension of the phase"
        )
    return dims[0] if dims else None
