"""The versions of stored files, and what is said of a file that cannot be read."""

import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from ciliasym._base.errors import FormatError, InputError
from ciliasym._base.version import VERSION

FORMAT_VERSION = 1
CHECKPOINT_VERSION = 2  # adds the Adams method, stops between frames, and a sample of the rates


def stamp(version: int) -> dict[str, Any]:
    return {"format_version": version, "ciliasym_version": VERSION}


def require_known_format(path: Path, attributes: Mapping[Any, Any], newest: int) -> None:
    version = attributes.get("format_version")
    if "ciliasym_version" not in attributes or not isinstance(version, int | np.integer):
        raise FormatError(f"{path} was not saved by ciliasym; open it with xarray.open_dataset")
    if version > newest:
        raise FormatError(
            f"{path} has format {version}, and ciliasym {VERSION} reads up to format {newest}; "
            "upgrade ciliasym"
        )


def is_lock_error(error: Exception) -> bool:
    return isinstance(error, BlockingIOError) or "unable to lock" in str(error).lower()


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever a library raises on meeting a locked or damaged file into our own error."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, RuntimeError, OverflowError) as error:
        _let_go(error)
        if is_lock_error(error):
            raise InputError(
                f"another program holds the HDF5 lock on {path}; close the file there, or load a "
                "copy"
            ) from None
        raise FormatError(
            f"{path} is cut short or damaged; copy it again, or repeat the calculation"
        ) from None


def _let_go(error: BaseException | None) -> None:
    """Free the variables that a traceback keeps, among them any reader that failed halfway.

    SciPy's closes its file when it is freed, but only once the views in deeper calls have gone.
    """
    if error is not None:
        _let_go(error.__cause__)
        for frame, _ in reversed(list(traceback.walk_tb(error.__traceback__))):
            with suppress(RuntimeError):  # it is still running
                frame.clear()
