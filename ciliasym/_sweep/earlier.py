"""What it takes to use the points that another version of ciliasym stored in a checkpoint."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ciliasym._sweep.identity import digest
from ciliasym._sweep.point import Job, Record, array_of, entry_of
from ciliasym._sweep.random_start import BEATS, default_tol

_RANDOM_STARTS = ("random_start", "basins", "_outcome", "_basins")
_FIRST_TOL = 1e-6  # the default of `basins` in the first release
_SAME = 1e-6  # relative


def runs_random_starts(job: Job) -> bool:
    """Such a run may be chaotic, so that no other version repeats it."""
    function = getattr(job.function, "func", job.function)
    is_ours = str(getattr(function, "__module__", "")).startswith("ciliasym._sweep.")
    return is_ours and function.__name__ in _RANDOM_STARTS


def first_release_digests(job: Job) -> Iterator[str]:
    """Those of this function as the first release called it: with no theory, and a fixed tol."""
    function = job.function
    if runs_random_starts(job) and isinstance(function, partial):
        keywords = dict(function.keywords)
        if keywords.pop("theory", "exact") == "exact":
            yield digest(partial(function.func, **keywords))
            if keywords.get("tol") == default_tol(job.carpet):
                yield digest(partial(function.func, **keywords | {"tol": _FIRST_TOL}))


def with_beats_run(record: Record, job: Job) -> Record:
    """The first release ran every start to its end, and so did not say how far."""
    order = record["variables"]["order"]
    beats = np.full(
        order["shape"], float(getattr(job.function, "keywords", {}).get("beats", BEATS))
    )
    added = {"beats_run": entry_of("beats_run", beats, order["dims"], {})}
    return record | {"variables": record["variables"] | added | record["variables"]}


def agree(stored: Record, fresh: Record) -> bool:
    if "failure" in fresh or stored["variables"].keys() != fresh["variables"].keys():
        return False
    for name, entry in fresh["variables"].items():
        old, new = array_of(stored["variables"][name]), array_of(entry)
        if old.shape == new.shape and {old.dtype.kind, new.dtype.kind} <= {"f", "c"}:
            floor = _SAME * _scale(entry, fresh)
            if not np.allclose(old, new, rtol=0, atol=floor, equal_nan=True):
                return False
        elif not np.array_equal(old, new):
            return False
    return True


def _scale(entry: Record, record: Record) -> float:
    """The largest number with the same unit, as one component of a vector may be all round-off."""
    unit = entry["attrs"].get("units")
    peers = [each for each in record["variables"].values() if each["attrs"].get("units") == unit]
    arrays = [
        array for array in map(array_of, peers if unit else [entry]) if array.dtype.kind != "U"
    ]
    return max(float(np.abs(array[np.isfinite(array)]).max(initial=0)) for array in arrays)
