"""The checkpoint of a sweep: a header line, then one appended line for each finished point.

The header is JSON. A point's line is the CRC-32 of a JSON record, a space, and that record, so a
line that a crash tore is recognised and its point is computed again.
"""

import json
import os
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ciliasym._base.atomic import replacing
from ciliasym._base.errors import FormatError, InputError
from ciliasym._model.description import describe
from ciliasym._sweep.grid import Grid
from ciliasym._sweep.identity import digest
from ciliasym._sweep.point import Job, Record, array_of

_FORMAT = "ciliasym sweep checkpoint"
_VERSION = 1
_LONGEST_HEADER = 4096
_SYNC_SECONDS = 1.0  # the most work that a power cut can cost


class Checkpoint:
    def __init__(self, path: Path, job: Job, grid: Grid) -> None:
        self._path = path
        self._size = grid.size
        self._identity = {
            "carpet": digest(describe(job.carpet)),
            "grid": digest([(axis.name, axis.values) for axis in grid.axes]),
            "function": digest(job.function),
        }

    def read(self) -> dict[int, Record]:
        """The records stored so far, by the index of their point."""
        if self._is_new():
            return {}
        with self._path.open("rb") as file:
            self._require_ours(file.readline(_LONGEST_HEADER))
            return dict(filter(None, map(self._parsed, file)))

    @contextmanager
    def appending(self) -> Iterator[Callable[[int, Record], None]]:
        """Yield a function that stores a point's record."""
        if self._is_new():
            self._path.parent.mkdir(parents=True, exist_ok=True)
            header = {"format": _FORMAT, "format_version": _VERSION} | self._identity
            with replacing(self._path) as scratch:
                scratch.write_bytes(json.dumps(header).encode() + b"\n")
        with self._path.open("ab+") as file:
            file.seek(-1, os.SEEK_END)
            if file.read(1) != b"\n":
                file.write(b"\n")  # ends a torn line, which would spoil the next
            synced = time.monotonic()

            def append(index: int, record: Record) -> None:
                nonlocal synced
                text = json.dumps({"index": index} | record).encode()
                file.write(_checksum(text) + b" " + text + b"\n")
                file.flush()
                if time.monotonic() - synced > _SYNC_SECONDS:
                    os.fsync(file.fileno())
                    synced = time.monotonic()

            yield append

    def _is_new(self) -> bool:
        if self._path.is_dir():
            raise InputError(f"checkpoint {self._path} is a folder; give the name of a file")
        return not self._path.exists() or not self._path.stat().st_size

    def _require_ours(self, line: bytes) -> None:
        header = _json_object(line)
        if header.get("format") != _FORMAT:
            raise FormatError(
                f"{self._path} is not a sweep checkpoint, or its first line is damaged; "
                "give another file name"
            )
        if (version := header.get("format_version")) != _VERSION:
            raise FormatError(
                f"{self._path} has format version {version!r}, and this ciliasym reads version "
                f"{_VERSION}; upgrade ciliasym, or give another file name"
            )
        if changed := [name for name, own in self._identity.items() if header.get(name) != own]:
            parts = " and ".join(changed).replace("function", "function (its code or settings)")
            raise InputError(
                f"{self._path} belongs to a sweep with a different {parts}; "
                "repeat that sweep exactly, or start afresh with another checkpoint"
            )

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


def _checksum(text: bytes) -> bytes:
    return b"%08x" % zlib.crc32(text)


def _json_object(text: bytes) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}
