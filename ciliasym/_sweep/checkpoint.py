"""The checkpoint of a sweep: a header line, then one appended line for each finished point.

The header is JSON. A point's line is the CRC-32 of a JSON record, a space, and that record, so a
line that a crash tore is recognised and its point is computed again.

Version 2 adds to the header the code behind the function. Version 1 cannot tell which code made
it, so it is migrated only if its first and last points come out the same again.
"""

import itertools
import json
import os
import shutil
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.atomic import replacing
from ciliasym._base.errors import FormatError, InputError
from ciliasym._base.locks import exclusive
from ciliasym._model.description import describe
from ciliasym._sweep.grid import Grid
from ciliasym._sweep.identity import code_behind, digest
from ciliasym._sweep.point import Job, Record, array_of

_FORMAT = "ciliasym sweep checkpoint"
_VERSION = 2
_LONGEST_HEADER = 2**20
_SAME = 1e-6  # relative
_SYNC_SECONDS = 1.0  # the most work that a power cut can cost


class Checkpoint:
    def __init__(self, path: Path, job: Job, grid: Grid) -> None:
        self._path = path
        self._size = grid.size
        values = [(axis.name, axis.values) for axis in grid.axes]
        self._identity = {
            "carpet": digest(describe(job.carpet)),
            "grid": digest(values),
            "function": digest(job.function),
        }
        self._code = code_behind([job.function, values])
        own = getattr(job.function, "func", job.function)
        self._is_our_function = str(getattr(own, "__module__", "")).startswith("ciliasym._sweep.")

    @contextmanager
    def locked(self) -> Iterator[None]:
        self._is_new()
        self._path.parent.mkdir(parents=True, exist_ok=True)
        busy = f"another sweep is using {self._path}; let it end, or give another file name"
        with exclusive(self._path, busy):
            yield

    def read(self, compute: Callable[[list[int]], dict[int, Record]]) -> dict[int, Record]:
        """The records stored so far, by the index of their point. `compute` checks old ones."""
        if self._is_new():
            return {}
        with self._path.open("rb") as file:
            header = _json_object(file.readline(_LONGEST_HEADER))
            self._require_ours(header)
            records = dict(filter(None, map(self._parsed, file)))
        if header["format_version"] == _VERSION:
            return records
        return self._migrated(
            records, compute(sorted({min(records), max(records)})) if records else {}
        )

    def _migrated(self, stored: dict[int, Record], fresh: dict[int, Record]) -> dict[int, Record]:
        old = f"{self._path} comes from an earlier ciliasym"
        if all(_agree(stored[index], record) for index, record in fresh.items()):
            records = stored
            news = f"its {len(stored)} points are used, as {len(fresh)} came out the same again"
        else:
            records = {index: record for index, record in fresh.items() if "failure" not in record}
            names = (self._path.with_name(f"{self._path.name}.old{n}") for n in itertools.count(1))
            kept = shutil.copy(self._path, next(name for name in names if not name.exists()))
            news = f"its results differ from today's, so all are computed again; it is now {kept}"
        self._write(records)
        checks.warn(f"{old}: {news}")
        return records

    def _write(self, records: dict[int, Record]) -> None:
        header = {"format": _FORMAT, "format_version": _VERSION, **self._identity}
        lines = [json.dumps(header | {"code": self._code}).encode() + b"\n"]
        with replacing(self._path) as scratch:
            scratch.write_bytes(b"".join([*lines, *itertools.starmap(_line, records.items())]))

    @contextmanager
    def appending(self) -> Iterator[Callable[[int, Record], None]]:
        """Yield a function that stores a point's record."""
        if self._is_new():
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

    def _is_new(self) -> bool:
        if self._path.is_dir():
            raise InputError(f"checkpoint {self._path} is a folder; give the name of a file")
        return not self._path.exists() or not self._path.stat().st_size

    def _require_ours(self, header: dict[str, Any]) -> None:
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
        changed = [name for name, own in self._identity.items() if header.get(name) != own]
        # Our own functions have gained arguments since version 1; its points will be checked.
        if changed and not (version == 1 and changed == ["function"] and self._is_our_function):
            parts = " and ".join(changed).replace("function", "function (its code or settings)")
            raise InputError(
                f"{self._path} belongs to a sweep with a different {parts}; "
                "repeat that sweep exactly, or start afresh with another checkpoint"
            )
        if version == _VERSION and header.get("code") != self._code:
            raise InputError(
                f"{self._path} holds the results of other code, as {self._changes(header)} changed "
                "since; undo that to finish the sweep, or start afresh with another checkpoint"
            )

    def _changes(self, header: dict[str, Any]) -> str:
        then = header["code"] if isinstance(header.get("code"), dict) else {}
        changed = [
            name + (f" (then {then[name]})" if "." in str(then[name]) else "")
            for name in sorted(then.keys() & self._code.keys())
            if then[name] != self._code[name]
        ]
        return " and ".join(changed) or "its imports"

    def _parsed(self, line: bytes) -> tuple[int, Record] | None:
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


def _agree(stored: Record, fresh: Record) -> bool:
    if "failure" in fresh or stored["variables"].keys() != fresh["variables"].keys():
        return False
    for name, entry in fresh["variables"].items():
        old, new = array_of(stored["variables"][name]), array_of(entry)
        if old.shape == new.shape and {old.dtype.kind, new.dtype.kind} <= {"f", "c"}:
            floor = _SAME * np.abs(new[np.isfinite(new)]).max(initial=0)
            if not np.allclose(old, new, rtol=0, atol=floor, equal_nan=True):
                return False
        elif not np.array_equal(old, new):
            return False
    return True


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
