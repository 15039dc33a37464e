"""Refuse work that cannot fit in this machine's memory, before any of it is done."""

import os
from contextlib import suppress
from pathlib import Path

from ciliasym._base.errors import LimitError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_WHEN_UNKNOWN = 64e9


def machine_bytes() -> float:
    """The physical memory, or the container's share of it."""
    known = []
    with suppress(AttributeError, ValueError, OSError):
        known.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            known.append(int(Path(path).read_text(encoding="ascii")))
    return min(known, default=_WHEN_UNKNOWN)


def require_memory(what: str, numbers: float, fix: str) -> None:
    """Raise unless this many double-precision numbers fit."""
    needed, present = 8 * numbers, machine_bytes()
    if needed > present:
        raise LimitError(
            f"{what} needs about {needed / 1e9:.3g} GB of memory, and this machine has "
            f"{present / 1e9:.3g} GB; {fix}"
        )
