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
from pathlib import Path
from typing import Any

from ciliasym._base import checks
from ciliasym._base.atomic import exclusive, replacing
from ciliasym._base.errors import FormatError, InputError
from ciliasym._model.bead.cilium import is_elastic
from ciliasym._model.description import describe
from ciliasym._sweep import earlier
from ciliasym._sweep.grid import Grid
from ciliasym._sweep.identity import code_behind, digest
from ciliasym._sweep.point import Job, Record, array_of
from ciliasym._sweep.sources import is_library

_FORMAT = "ciliasym sweep checkpoint"
_VERSION = 2
_LONGEST_HEADER = 2**20
_SYNC_SECONDS = 1.0  # the most work that a power cut can cost


class Checkpoint:
    def __init__(self, path: Path, job: Job, grid: Grid) -> None:
        self._path, self._job = path, job
        self._size = grid.size
        values = [(axis.name, axis.values) for axis in grid.axes]
        self._identity = {
            "carpet": digest(describe(job.carpet)),
            "grid": digest(values),
            "function": digest(job.function),
        }
        self._code = code_behind([job.function, values])
        swept = {axis.name for axis in grid.axes if axis.changes_carpet}
        # A release scaled the springs with the period, so its points may be of another model.
        self._drives_springs = "period" in swept and (
            "stiffness" in swept or is_elastic(job.carpet.cilium)
        )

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
        is_same_carpet = header["carpet"] == self._identity["carpet"]
        caveat = str(header.get("caveat", ""))
        if not (is_same_carpet and header.get("code") == self._code):
            are_starts = earlier.runs_random_starts(self._job)
            if is_same_carpet and are_starts and not self._drives_springs:
                records, caveat = self._kept(records)
            else:
                records, caveat = self._checked(records, compute)
            self._write(records, caveat)
        if caveat:
            checks.warn(f"{self._path} comes from another version of ciliasym: {caveat}")
        return records

    def _kept(self, stored: dict[int, Record]) -> tuple[dict[int, Record], str]:
        return {index: earlier.with_beats_run(each, self._job) for index, each in stored.items()}, (
            f"its {len(stored)} points are kept, though that version may have stopped or judged a "
            "run differently; to compute them again, start afresh with another checkpoint"
        )

    def _checked(
        self, stored: dict[int, Record], compute: Callable[[list[int]], dict[int, Record]]
    ) -> tuple[dict[int, Record], str]:
        if not stored:
            return {}, ""
        fresh = compute(sorted({min(stored), max(stored)}))
        if all(earlier.agree(stored[index], record) for index, record in fresh.items()):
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
        accepted = {name: [own] for name, own in self._identity.items()}
        accepted["carpet"].append(digest(describe(self._job.carpet, fingerprint=False)))
        if version == 1:
            accepted["function"] += earlier.first_release_digests(self._job)
        if changed := [name for name, own in accepted.items() if header.get(name) not in own]:
            parts = " and ".join(changed).replace("function", "function (its code or settings)")
            raise InputError(
                f"{self._path} belongs to a sweep with a different {parts}; "
                "repeat that sweep exactly, or start afresh with another checkpoint"
            )
        if version == _VERSION and (changes := self._changes(header)):
            raise InputError(
                f"{self._path} holds the results of other code, as {changes} changed since; "
                "undo that to finish the sweep, or start afresh with another checkpoint"
            )

    def _changes(self, header: dict[str, Any]) -> str:
        """The code that bars resuming. Another ciliasym does not, nor the libraries it brings."""
        then = header["code"] if isinstance(header.get("code"), dict) else {}
        is_upgrade = "ciliasym" in then and then["ciliasym"] != self._code["ciliasym"]
        changed = [
            name + (f" (then {then[name]})" if "." in str(then[name]) else "")
            for name in sorted(then.keys() & self._code.keys())
            if then[name] != self._code[name] and not (is_upgrade and is_library(name))
        ]
        return " and ".join(changed) or ("" if is_upgrade or then == self._code else "its imports")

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
