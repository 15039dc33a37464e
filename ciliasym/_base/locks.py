"""Keep two processes from working on the same files. A lock ends when its process does."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ciliasym._base.errors import InputError


@contextmanager
def exclusive(subject: Path, refusal: str) -> Iterator[None]:
    """Hold a lock file beside `subject` for the length of the block, or raise `refusal`."""
    path = subject.with_name(f".{subject.name}.lock")
    with path.open("ab") as file:
        if not (try_to_lock(file) and _is_still_at(path, file)):
            raise InputError(refusal)
        try:
            yield
        finally:
            with suppress(OSError):  # Windows keeps a file that is open
                path.unlink()


def try_to_lock(file: IO[bytes]) -> bool:
    """False if another holds the lock. A file system that has no locks cannot refuse."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def _is_still_at(path: Path, file: IO[bytes]) -> bool:
    """Its last holder may have removed it since we opened it."""
    return path.exists() and os.path.samestat(path.stat(), os.fstat(file.fileno()))
