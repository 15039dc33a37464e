"""Write files so that nothing is lost: none is replaced unasked, and none is left half written."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ciliasym._base.errors import InputError

_ARGUMENT_FIX = "choose another name, or pass overwrite=True"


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
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path} cannot be written; name a file in a folder that exists")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists; {_ARGUMENT_FIX}")


@contextmanager
def writing(path: Path, overwrite: object) -> Iterator[Path]:
    """`replacing`, guarded before the work and again after it, in case the file came meanwhile."""
    require_writable(path, overwrite)
    with replacing(path) as scratch:
        yield scratch
        require_writable(path, overwrite)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block ends well."""
    scratch = path.with_name(f".{path.stem}.{os.getpid()}.part{path.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
