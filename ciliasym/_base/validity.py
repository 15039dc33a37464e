"""Gather the warnings that a theory is out of its range, so that a study can give just one."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ciliasym._base.errors import ValidityWarning


@contextmanager
def validity_warnings() -> Iterator[list[str]]:
    """Yield the list that takes their texts. All other warnings go their usual way."""
    texts: list[str] = []
    with warnings.catch_warnings():
        show_as_usual = warnings.showwarning

        def show(
            message: Warning | str, category: type[Warning], *origin: Any, **more: Any
        ) -> None:
            if issubclass(category, ValidityWarning):
                texts.append(str(message))
            else:
                show_as_usual(message, category, *origin, **more)

        warnings.simplefilter("always", ValidityWarning)
        warnings.showwarning = show
        yield texts


def is_withheld(message: str, category: type[Warning]) -> bool:
    return False
