"""Write files so that nothing is lost.

No file is replaced unasked or left half written, and a lock keeps two processes from working on
the same files. A lock ends when its process does.
"""

import errno
import os
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from glob import escape
from pathlib import Path
from secrets import token_hex
from typing import IO, TypeVar

from ciliasym._base.errors import InputError, warn

_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.6, 1.0)  # seconds between attempts, when access is denied

_Result = TypeVar("_Result")
_discarded: dict[Path, os.stat_result] = {}  # the rights of files that `discard` removed


def require_vacant(files: Iterable[Path], overwrite: bool, *, resumable: bool = False) -> None:
    """Refuse a command that would replace one of `files` without --overwrite."""
    resume = "--resume to carry on or " if resumable else ""
    fix = f"choose another --out, or pass {resume}--overwrite to replace it"
    for file in files:
        if file.exists() and not overwrite:
            raise InputError(f"{file} exists; {fix}")


def require_writable(path: Path, overwrite: object) -> None:
    """Refuse a function's `path` if it is no place for a file, or is taken and must stay."""
    if overwrite not in (True, False):
        raise InputError(f"overwrite = {overwrite!r} is neither True nor False; give one of them")
    if path.is_dir() or not file_behind(path).parent.is_dir():
        raise InputError(f"{path} cannot be written; name a file in a folder that exists")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists; choose another name, or pass overwrite=True")


@contextmanager
def writing(path: Path, overwrite: object) -> Iterator[Path]:
    """Like `replacing`, with `require_writable` before the work and again after it."""
    require_writable(path, overwrite)
    with replacing(path) as scratch:
        yield scratch
        require_writable(path, overwrite)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block ends well.

    A symbolic link stays, and its file is replaced. The new file has the rights of the old one.
    """
    target = file_behind(path)
    old = target.stat() if target.exists() else _discarded.get(target)
    scratch = target.with_name(f".{target.stem}.{token_hex(4)}.part{target.suffix}")
    scratch.touch(0o600 if old else 0o666, exist_ok=False)
    try:
        yield scratch
        with _with_retries(lambda: scratch.open("rb+")) as written:
            os.fsync(written.fileno())
        if old:
            _give_rights(scratch, old)
        _with_retries(lambda: scratch.replace(target))
        _discarded.pop(target, None)
    finally:
        with suppress(OSError):  # a second error would hide the first
            scratch.unlink()


def discard(path: Path) -> None:
    """Remove a file that is to be written anew, which then has the same link and rights."""
    if (target := file_behind(path)).exists():
        _discarded[target] = target.stat()
        _with_retries(target.unlink)


def discard_scratch(path: Path) -> None:
    """Remove what a killed process was in the middle of writing in place of `path`."""
    target = Path(os.path.realpath(path))
    for scratch in target.parent.glob(f".{escape(target.stem)}.*.part{escape(target.suffix)}"):
        _with_retries(scratch.unlink)


def file_behind(path: Path) -> Path:
    """Where `path` leads, through any symbolic links. A folder, a pipe or a device is refused."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"{path} cannot be written, as it is no plain file; give another name")
    return target


def _give_rights(file: Path, old: os.stat_result) -> None:
    """Copy the owner, group and mode of the old file, as far as the system allows."""
    if hasattr(os, "chown"):
        for user, group in (-1, old.st_gid), (old.st_uid, -1):
            with suppress(OSError):
                os.chown(file, user, group)
    with suppress(OSError):
        file.chmod(stat.S_IMODE(old.st_mode))


def _with_retries(action: Callable[[], _Result]) -> _Result:
    """Retry `action` if access is denied, as on Windows while a virus scanner holds the file."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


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
    """Lock `file`, or return False if another holds it. If locks do not work here, warn."""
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
        warn(
            f"{subject} cannot be locked ({error.strerror}), so a second process could write to it "
            "at the same time and spoil it; start only one, or use a local disk"
        )
    return True


def _is_still_at(path: Path, file: IO[bytes]) -> bool:
    """Whether `file` is still the one at `path`. The lock's last holder may have removed it."""
    return path.exists() and os.path.samestat(path.stat(), os.fstat(file.fileno()))
