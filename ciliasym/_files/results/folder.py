"""A folder into which a run is streamed, and from which it can carry on after any stop.

Frames reach the disk, then the checkpoint is replaced in one step, then the frames are counted in.
So the checkpoint never counts frames that are missing, and the run never shows frames beyond it.
"""

import json
import shutil
import time
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from ciliasym._base import atomic
from ciliasym._base.arrays import Reals
from ciliasym._base.atomic import try_to_lock
from ciliasym._base.errors import ContactError, FormatError, InputError, LimitError
from ciliasym._base.progress import progress
from ciliasym._files.results.formats import CHECKPOINT_VERSION, require_known_format, stamp
from ciliasym._files.results.record import Mark, Record
from ciliasym._stepping.stepper import Stepper

_NUMBERS_BESIDE_FRAMES = 40  # for each cilium, in two checkpoints and the run's fixed variables
_DAMAGE = zipfile.BadZipFile, EOFError, OSError, ValueError, KeyError, TypeError, AttributeError


@dataclass(frozen=True)
class RunCheckpoint:
    """All that a run needs in order to carry on, stored as one .npz file."""

    request: dict[str, Any]  # how the run was asked for, as plain data
    mark: Mark | None  # None before the first frame is stored
    state: dict[str, Any]  # with `arrays`, what Stepper.export gave
    arrays: dict[str, Reals]

    def write(self, path: Path) -> None:
        mark = asdict(self.mark) if self.mark else None
        data = {"request": self.request, "mark": mark, "state": self.state}
        text = json.dumps(stamp(CHECKPOINT_VERSION) | data)
        contents: dict[str, Any] = {"json": np.array(text.encode()), **self.arrays}
        with atomic.replacing(path) as scratch, scratch.open("wb") as file:
            np.savez(file, **contents)

    @classmethod
    def read(cls, path: Path) -> "RunCheckpoint":
        with path.open("rb") as file:
            try:
                arrays = dict(np.load(file, allow_pickle=False))
                data = json.loads(arrays.pop("json").item())
                require_known_format(path, data, CHECKPOINT_VERSION)
                mark = Mark(**data["mark"]) if data["mark"] else None
                return cls(dict(data["request"]), mark, dict(data["state"]), arrays)
            except FormatError:
                raise
            except _DAMAGE:
                raise FormatError(
                    f"{path} is cut short or damaged; restore it, or start again with --overwrite"
                ) from None


class RunFolder:
    """A run's folder, which one process holds at a time. `by_products` are its pictures' names."""

    def __init__(self, path: Path, by_products: Iterable[str] = ()) -> None:
        self.path = path
        self.run_path, self._checkpoint_path = path / "run.nc", path / "checkpoint.npz"
        # The checkpoint is removed first, so that a half-cleared folder cannot be resumed.
        self._files = [self._checkpoint_path, self.run_path, *(path / name for name in by_products)]
        self._lock: IO[bytes] | None = None

    def __enter__(self) -> "RunFolder":
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file; give a folder for --out")
        if self.path.exists():  # otherwise it is made only once the run is known to be valid
            self._claim()
        return self

    def __exit__(self, *_: object) -> None:
        if self._lock:
            self._lock.close()

    def require_vacant(self) -> None:
        files = [self.run_path, *self._files]
        atomic.require_vacant(files, False, resumable=self.has_checkpoint)

    @property
    def has_checkpoint(self) -> bool:
        return self._checkpoint_path.exists()

    def require_space(self, frames: float, cilia: int, numbers_each: int = 2) -> None:
        """Raise unless a run of this size fits, in place of whatever run is here."""
        needed = 8 * (frames * (numbers_each * cilia + 1) + _NUMBERS_BESIDE_FRAMES * cilia)
        place = self.path.resolve()
        existing = next(folder for folder in (place, *place.parents) if folder.exists())
        room = shutil.disk_usage(existing).free
        room += sum(file.stat().st_size for file in self._files if file.is_file())
        if needed > room:
            raise LimitError(
                f"{frames:,.0f} frames of {cilia:,} cilia need about {needed / 1e9:.3g} GB on "
                f"disk, and {self.path} has room for {room / 1e9:.3g} GB; lower --beats or "
                "--frames-per-beat, or give another --out"
            )

    def start(self, stepper: Stepper, request: dict[str, Any], *, overwrite: bool) -> RunCheckpoint:
        self._claim()
        if not overwrite:
            self.require_vacant()
        for file in self._files:
            atomic.discard(file)
        checkpoint = RunCheckpoint(request, None, *stepper.export())
        checkpoint.write(self._checkpoint_path)
        return checkpoint

    def last_checkpoint(self) -> RunCheckpoint:
        return RunCheckpoint.read(self._checkpoint_path)

    def stream(
        self, stepper: Stepper, start: RunCheckpoint, every: float, should_stop: Callable[[], bool]
    ) -> None:
        """Run from `start` until finished or told to stop, saving `every` so many seconds."""
        if start.mark:
            record = Record(self.run_path, start.mark)
        else:
            record = Record.create(self.run_path, stepper.dataset(stepper.advance(1)))
        if not stepper.finished:
            for outdated in self._files[2:]:
                atomic.discard(outdated)
        with progress("Simulating", stepper.beats - stepper.beats_done) as advance:
            while True:
                self._save(stepper, start.request, record)
                if stepper.finished or should_stop():
                    return
                due = time.monotonic() + every
                while True:
                    before = stepper.beats_done
                    self._append(stepper, start.request, record)
                    advance(stepper.beats_done - before)
                    if stepper.finished or should_stop() or time.monotonic() >= due:
                        break

    def _append(self, stepper: Stepper, request: dict[str, Any], record: Record) -> None:
        try:
            frames = stepper.advance()
        except ContactError as error:
            self._save(stepper, request, record)
            raise ContactError(f"{error}. The frames so far are in {self.run_path}") from None
        record.append({"time": frames.time} | stepper.variables(frames))

    def _save(self, stepper: Stepper, request: dict[str, Any], record: Record) -> None:
        mark = record.flush()
        RunCheckpoint(request, mark, *stepper.export()).write(self._checkpoint_path)
        record.commit(mark, stepper.attributes)

    def _claim(self) -> None:
        if self._lock:
            return
        self.path.mkdir(parents=True, exist_ok=True)
        lock = (self.path / ".lock").open("ab")
        if not try_to_lock(lock, self.path):
            lock.close()
            raise InputError(
                f"another simulation is writing to {self.path}; wait for it, or give another --out"
            )
        self._lock = lock
        for file in self._files:
            atomic.discard_scratch(file)
