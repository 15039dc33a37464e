"""A NetCDF file that grows by frames and is whole at every instant.

In NetCDF-3 the frames follow one another to the end of the file, and four bytes of the header
count them. Readers ignore what lies past the count, so frames are written first and counted after.
"""

import os
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from scipy.io import netcdf_file

from ciliasym._base.atomic import replacing
from ciliasym._base.errors import FormatError
from ciliasym._files.results.formats import encoded, reading

_COUNT_AT = 4  # the offset in the header of the number of frames
_TAIL = 24  # bytes by which a mark knows its run; no frame is smaller
_TEXT, _DOUBLE = 2, 6  # NetCDF's codes for types
# These attributes are overwritten in place as the run goes on, so each must keep its size. Both
# values of `stopped` pad to twelve bytes.
_TALLIES = ("beats", "steps", "rejected_steps", "evaluations")
_STOPPED = "stopped"


@dataclass(frozen=True)
class Mark:
    """A place in a record: the frames and bytes so far, and the last few of those bytes."""

    frames: int
    size: int
    tail: str


class Record:
    """Appends to the file at `path` from `mark` on, dropping whatever follows the mark."""

    def __init__(self, path: Path, mark: Mark) -> None:
        self._path, self._frames, self._size = path, mark.frames, mark.size
        if not path.is_file() or _mark(path, mark.frames, mark.size) != mark:
            raise FormatError(
                f"{path} is missing, cut short or of another run than its checkpoint; restore it, "
                "or start again with --overwrite"
            )
        with reading(path), netcdf_file(path) as file:
            self._names = [name for name in file.variables if file.variables[name].isrec]
            frame = sum(8 * prod(file.variables[name].shape[1:]) for name in self._names)
        self._places = _places(path, mark.size - mark.frames * frame)
        self.commit(mark, {})
        os.truncate(path, mark.size)

    @classmethod
    def create(cls, path: Path, first: xr.Dataset) -> "Record":
        """Write the header and the `first` frames. All that varies in time must be float64."""
        stored = encoded(first.assign_attrs({name: float(first.attrs[name]) for name in _TALLIES}))
        with replacing(path) as scratch:
            stored.to_netcdf(scratch, engine="scipy", unlimited_dims=["time"])
        return cls(path, _mark(path, first.sizes["time"], path.stat().st_size))

    def append(self, frames: Mapping[str, Any]) -> None:
        """Write frames that readers will not see before `commit`."""
        count = len(frames["time"])
        if not count:
            return
        columns = [frames[name].reshape(count, -1) for name in self._names]
        rows = np.concatenate(columns, axis=1, dtype=">f8")
        with self._path.open("rb+") as file:
            file.seek(self._size)
            file.write(rows.tobytes())
        self._frames, self._size = self._frames + count, self._size + rows.nbytes

    def flush(self) -> Mark:
        """Make sure that what was appended is on the disk."""
        with self._path.open("rb+") as file:
            os.fsync(file.fileno())
        return _mark(self._path, self._frames, self._size)

    def commit(self, mark: Mark, attributes: Mapping[str, Any]) -> None:
        """Show readers the frames up to `mark`, and those `attributes` that can have changed."""
        with self._path.open("rb+", buffering=0) as file:
            changes = {_COUNT_AT: struct.pack(">i", mark.frames)}
            for name in attributes.keys() & self._places:
                value = attributes[name]
                stored = _padded(value) if name == _STOPPED else struct.pack(">id", 1, value)
                changes[self._places[name]] = stored
            for place, content in changes.items():
                file.seek(place)
                file.write(content)
            os.fsync(file.fileno())


def _places(path: Path, before_frames: int) -> dict[str, int]:
    """The offset in the header of the value of each attribute that changes."""
    with reading(path), path.open("rb") as file:
        header = file.read(before_frames)
        kinds = dict.fromkeys(_TALLIES, _DOUBLE) | {_STOPPED: _TEXT}
        keys = {name: _padded(name) + struct.pack(">i", kind) for name, kind in kinds.items()}
        return {name: header.index(key) + len(key) for name, key in keys.items()}


def _padded(text: str) -> bytes:
    """Text as NetCDF-3 stores it: its length, then its bytes padded to a multiple of four."""
    return struct.pack(">i", len(text)) + text.encode("ascii") + bytes(-len(text) % 4)


def _mark(path: Path, frames: int, size: int) -> Mark:
    with path.open("rb") as file:
        file.seek(size - _TAIL)
        return Mark(frames, size, file.read(_TAIL).hex())
