"""Keep two processes from working on the same files. A lock ends when its process does."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ciliasym._base import checks
from ciliasym._base.errors import InputError


@contextmanager
def exclusive(subject: Path, refusal: str) -> Iterator[None]:
    """Hold a lock file beside `subject` for the length of the block, or raise `refusal`."""
    real = Path(os.path.realpath(subject))  # two links to one file share a lock
    path = real.with_name(f".{real.name}.lock")
    with path.open("ab") as file:
        if not (try_to_lock(file, subject) and _is_still_at(path, file)):
            raise InputError(refusal)
        try:
            yield
        finally:
            with suppress(OSError):  # Windows keeps a file that is open
                path.unlink()


def try_to_lock(file: IO[bytes], subject: Path) -> bool:
    """False if another holds the lock on `subject`. A file system without locks gets a warning."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            return False
        checks.warn(
            f"{subject} cannot be locked ({error.strerror}), so a second process could write to it "
            "at the same time and spoil it; start only one, or use a local disk"
        )
    return True


def _is_still_at(path: Path, file: IO[bytes]) -> bool:
    """Its last holder may have removed it since we opened it."""
    return path.exists() and os.path.samestat(path.stat(), os.fstat(file.fileno()))
