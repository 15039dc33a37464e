"""Gather the warnings that a theory is out of its range, so that a study can give just one.

All threads share the filters of `warnings`, so the gathering is done before a warning reaches them.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ciliasym._base.errors import ValidityWarning

_gathering: ContextVar[tuple[list[str], object] | None] = ContextVar("gathering", default=None)


@contextmanager
def validity_warnings() -> Iterator[list[str]]:
    """Yield the list that takes the texts of those which this thread gives to `checks.warn`."""
    texts: list[str] = []
    token = _gathering.set((texts, warnings.filters))
    try:
        yield texts
    finally:
        _gathering.reset(token)


def is_withheld(message: str, category: type[Warning]) -> bool:
    """Gather this warning if it is wanted, and tell whether that is the end of it."""
    if not (issubclass(category, ValidityWarning) and (gathering := _gathering.get())):
        return False
    texts, filters = gathering
    texts.append(message)
    # A user's function that has entered `catch_warnings` since then wants to see it too.
    return warnings.filters is filters
