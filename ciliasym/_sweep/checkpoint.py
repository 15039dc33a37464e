"""The checkpoint of a sweep: a header line, then one appended line for each finished point.

The header is JSON. A point's line is the CRC-32 of a JSON record, a space, and that record, so a
line that a crash tore is recognised and its point is computed again.

Version 2 adds to the header the code behind the function. The points of another version of
ciliasym are used only if the first and the last come out the same again, or are random starts.
The header then keeps the warning about them, so that every later resume gives it too.
"""

import itertools
import json
import os
import shutil
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.atomic import exclusive, replacing
from ciliasym._base.errors import FormatError, InputError
from ciliasym._model.description import describe
from ciliasym._model.stroke.kind import is_elastic
from ciliasym._sweep.grid import ParameterGrid
from ciliasym._sweep.identity import code_behind, digest
from ciliasym._sweep.point import Job, Record, array_of, entry_of
from ciliasym._sweep.random_start import BEATS, default_tol
from ciliasym._sweep.sources import is_library

_FORMAT = "ciliasym sweep checkpoint"
_VERSION = 2
_LONGEST_HEADER = 2**20  # bytes
_SYNC_SECONDS = 1.0  # the most work that a power cut can cost
# The functions of ours that simulate from random phases.
_RANDOM_STARTS = ("random_start", "basins", "_outcome", "_basins")
_FIRST_TOL = 1e-6  # the default of `basins` in the first release
_SAME = 1e-6  # the relative difference within which a point has come out the same again
_ROUND_OFF = 1e-12  # relative


class SweepCheckpoint:
    """The file that holds the finished points of one job on one grid."""

    def __init__(self, path: Path, job: Job, grid: ParameterGrid) -> None:
        self._path, self._job = path, job
        self._size = grid.size
        values = [(axis.name, axis.values) for axis in grid.axes]
        self._identity = {
            "carpet": digest(describe(job.carpet)),
            "grid": digest(values),
            "function": digest(job.function),
        }
        self._inputs = [job.function, values]
        self._code = code_behind(self._inputs)
        swept = {axis.name for axis in grid.axes if axis.changes_carpet}
        # A release scaled the springs with the period, so its points may be of another model.
        self._drives_springs = "period" in swept and (
            "stiffness" in swept or is_elastic(job.carpet.cilium)
        )

    @contextmanager
    def locked(self) -> Iterator[None]:
        self._is_empty()  # which refuses a folder
        self._path.parent.mkdir(parents=True, exist_ok=True)
        busy = f"another sweep is using {self._path}; let it end, or give another file name"
        with exclusive(self._path, busy):
            yield

    def read(self, compute: Callable[[list[int]], dict[int, Record]]) -> dict[int, Record]:
        """The records stored so far, by the index of their point. `compute` checks old ones."""
        if self._is_empty():
            return {}
        with self._path.open("rb") as file:
            header = _json_object(file.readline(_LONGEST_HEADER))
            self._require_ours(header)
            records = dict(filter(None, map(self._parsed, file)))
        is_same_carpet = header["carpet"] == self._identity["carpet"]
        caveat = str(header.get("caveat", ""))
        if not (is_same_carpet and header.get("code") == self._code):
            are_starts = _runs_random_starts(self._job)
            if is_same_carpet and are_starts and not self._drives_springs:
                records, caveat = self._kept_unchecked(records)
            else:
                records, caveat = self._spot_checked(records, compute)
            self._write(records, caveat)
        if caveat:
            checks.warn(f"{self._path} comes from another version of ciliasym: {caveat}")
        return records

    def _kept_unchecked(self, stored: dict[int, Record]) -> tuple[dict[int, Record], str]:
        """Another version's random starts, all kept, and the caveat to give about them."""
        records = {index: _with_beats_run(each, self._job) for index, each in stored.items()}
        return records, (
            f"its {len(stored)} points are kept, though that version may have stopped or judged a "
            "run differently; to compute them again, start afresh with another checkpoint"
        )

    def _spot_checked(
        self, stored: dict[int, Record], compute: Callable[[list[int]], dict[int, Record]]
    ) -> tuple[dict[int, Record], str]:
        """Another version's points and a caveat, if two of them repeat; else only the fresh two."""
        if not stored:
            return {}, ""
        fresh = compute(sorted({min(stored), max(stored)}))
        if all(_agree(stored[index], record) for index, record in fresh.items()):
            return stored | {index: each | stored[index] for index, each in fresh.items()}, (
                f"its {len(stored)} points are used, as {len(fresh)} came out the same again. Any "
                "others lack the corrections and warnings added since, such as those to maps of "
                "'exact' at strong coupling; to be sure, start afresh with another checkpoint"
            )
        names = (self._path.with_name(f"{self._path.name}.old{n}") for n in itertools.count(1))
        kept = shutil.copy(self._path, next(name for name in names if not name.exists()))
        checks.warn(
            f"{self._path} comes from another version of ciliasym: its results differ from "
            f"today's, so all are computed again; it is now {kept}"
        )
        return {index: record for index, record in fresh.items() if "failure" not in record}, ""

    def _write(self, records: dict[int, Record], caveat: str = "") -> None:
        header = {"format": _FORMAT, "format_version": _VERSION, **self._identity}
        lines = [json.dumps(header | {"code": self._code, "caveat": caveat}).encode() + b"\n"]
        with replacing(self._path) as scratch:
            scratch.write_bytes(b"".join([*lines, *itertools.starmap(_line, records.items())]))

    @contextmanager
    def appending(self) -> Iterator[Callable[[int, Record], None]]:
        """Yield a function that stores a point's record."""
        if self._is_empty():
            self._write({})
        with self._path.open("ab+") as file:
            file.seek(-1, os.SEEK_END)
            if file.read(1) != b"\n":
                file.write(b"\n")  # ends a torn line, which would spoil the next
            synced = time.monotonic()

            def append(index: int, record: Record) -> None:
                nonlocal synced
                file.write(_line(index, record))
                file.flush()
                if time.monotonic() - synced > _SYNC_SECONDS:
                    os.fsync(file.fileno())
                    synced = time.monotonic()

            yield append

    def _is_empty(self) -> bool:
        if self._path.is_dir():
            raise InputError(f"checkpoint {self._path} is a folder; give the name of a file")
        return not self._path.exists() or not self._path.stat().st_size

    def _require_ours(self, header: dict[str, Any]) -> None:
        """Refuse a file that is no checkpoint, or that belongs to another sweep."""
        if header.get("format") != _FORMAT:
            raise FormatError(
                f"{self._path} is not a sweep checkpoint, or its first line is damaged; "
                "give another file name"
            )
        if (version := header.get("format_version")) not in (1, _VERSION):
            raise FormatError(
                f"{self._path} has format version {version!r}, and this ciliasym reads up to "
                f"{_VERSION}; upgrade ciliasym, or give another file name"
            )
        accepted = {name: [own] for name, own in self._identity.items()}
        accepted["carpet"].append(digest(describe(self._job.carpet, fingerprint=False)))
        if version == 1:
            accepted["function"] += _first_release_digests(self._job)
        else:
            accepted["function"].append(digest(self._job.function, "second"))
        if changed := [name for name, own in accepted.items() if header.get(name) not in own]:
            parts = " and ".join(changed).replace("function", "function (its code or settings)")
            raise InputError(
                f"{self._path} belongs to a sweep with a different {parts}; "
                "repeat that sweep exactly, or start afresh with another checkpoint"
            )
        changes = _changed_code(header, self._code) if version == _VERSION else ""
        if changes and _changed_code(header, code_behind(self._inputs, "second")):
            raise InputError(
                f"{self._path} holds the results of other code, as {changes} changed since; "
                "undo that to finish the sweep, or start afresh with another checkpoint"
            )

    def _parsed(self, line: bytes) -> tuple[int, Record] | None:
        """The index and the record on a line, or None if the line is damaged."""
        checksum, _, text = line.rstrip(b"\r\n").partition(b" ")
        if checksum != _checksum(text):
            return None
        record = _json_object(text)
        try:
            index = range(self._size).index(record.pop("index"))
            for entry in (*record["variables"].values(), *record["coords"].values()):
                if array_of(entry).ndim != len(entry["dims"]):
                    return None
        except (KeyError, TypeError, ValueError, AttributeError):
            return None
        return index, record


def _changed_code(header: dict[str, Any], now: dict[str, str]) -> str:
    """Name the changes of code that bar resuming. A new ciliasym and its libraries do not."""
    then = header["code"] if isinstance(header.get("code"), dict) else {}
    is_upgrade = "ciliasym" in then and then["ciliasym"] != now["ciliasym"]
    changed = [
        name + (f" (then {then[name]})" if "." in str(then[name]) else "")
        for name in sorted(then.keys() & now.keys())
        if then[name] != now[name] and not (is_upgrade and is_library(name))
    ]
    return " and ".join(changed) or ("" if is_upgrade or then == now else "its imports")


def _line(index: int, record: Record) -> bytes:
    text = json.dumps({"index": index} | record).encode()
    return _checksum(text) + b" " + text + b"\n"


def _checksum(text: bytes) -> bytes:
    return b"%08x" % zlib.crc32(text)


def _json_object(text: bytes) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}


def _runs_random_starts(job: Job) -> bool:
    """Whether the job runs random starts, which may be chaotic and so differ between versions."""
    function = getattr(job.function, "func", job.function)
    is_ours = str(getattr(function, "__module__", "")).startswith("ciliasym.")
    return is_ours and function.__name__ in _RANDOM_STARTS


def _first_release_digests(job: Job) -> Iterator[str]:
    """The first release's digests of the function. Its random starts had no theory, and one tol."""
    function = job.function
    yield digest(function, "first")
    if _runs_random_starts(job) and isinstance(function, partial):
        keywords = dict(function.keywords)
        if keywords.pop("theory", "exact") == "exact":
            yield digest(partial(function.func, **keywords))
            if keywords.get("tol") == default_tol(job.carpet):
                yield digest(partial(function.func, **keywords | {"tol": _FIRST_TOL}))


def _with_beats_run(record: Record, job: Job) -> Record:
    """The record with `beats_run`, which the first release left out: it never stopped early."""
    order = record["variables"]["order"]
    beats = np.full(
        order["shape"], float(getattr(job.function, "keywords", {}).get("beats", BEATS))
    )
    added = {"beats_run": entry_of("beats_run", beats, order["dims"], {})}
    return record | {"variables": record["variables"] | added | record["variables"]}


def _agree(stored: Record, fresh: Record) -> bool:
    """Whether a stored point and the same point computed again are equal but for round-off."""
    if "failure" in fresh or stored["variables"].keys() != fresh["variables"].keys():
        return False
    for name, entry in fresh["variables"].items():
        old, new = array_of(stored["variables"][name]), array_of(entry)
        if old.shape == new.shape and {old.dtype.kind, new.dtype.kind} <= {"f", "c"}:
            if not np.allclose(old, new, rtol=0, atol=_tolerance(entry, fresh), equal_nan=True):
                return False
        elif not np.array_equal(old, new):
            return False
    return True


def _tolerance(entry: Record, record: Record) -> float:
    """How far a variable may differ. Others with its unit set the scale, as it may be round-off.

    One component of a vector can be, and so can a growth rate beside a frequency in radians.
    """
    if not (unit := entry["attrs"].get("units")):
        return _SAME * _largest([entry])

    def with_unit(*units: str) -> list[Record]:
        return [
            each for each in record["variables"].values() if each["attrs"].get("units") in units
        ]

    in_radians = with_unit(f"rad {unit}", "rad" + unit.removeprefix("1"))
    return max(_SAME * _largest(with_unit(unit)), _ROUND_OFF * _largest(in_radians))


def _largest(entries: list[Record]) -> float:
    arrays = [array for array in map(array_of, entries) if array.dtype.kind != "U"]
    return max((float(np.abs(a[np.isfinite(a)]).max(initial=0)) for a in arrays), default=0.0)
