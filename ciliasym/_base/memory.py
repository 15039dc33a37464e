"""The memory and the cores that this process may use, and the refusal of work that cannot fit."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from ciliasym._base.errors import LimitError

_MEMBERSHIPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def machine_bytes() -> float:
    """The physical memory, or less if a container, a batch job or `ulimit -v` allows less."""
    return min(_granted_bytes(), _address_space_left())


def usable_cores() -> int:
    """The cores that the affinity mask and any CPU quota allow."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
    return max(1, min(allowed or _granted_cores(), _granted_cores()))


def require_memory(what: str, numbers: float, fix: str) -> None:
    """Raise unless this many double-precision numbers fit."""
    needed, present = 8 * numbers, machine_bytes()
    if needed > present:
        raise LimitError(
            f"{what} needs about {needed / 1e9:.3g} GB of memory, and this machine has "
            f"{present / 1e9:.3g} GB; {fix}"
        )


def out_of_memory() -> str:
    """The message to give in place of a MemoryError."""
    return (
        f"the calculation ran out of memory, of which it may use {machine_bytes() / 1e9:.3g} GB; "
        "ask for a smaller array or map, or allow it more"
    )


@cache
def _granted_bytes() -> float:
    limits = [psutil.virtual_memory().total]
    for group in _groups("memory"):
        limits += _limit(group / "memory.max") or _limit(group / "memory.limit_in_bytes")
    return min(limits)


@cache
def _granted_cores() -> int:
    from loky import cpu_count  # which reads the quota of a container, but not of a group in it

    cores = [cpu_count()]
    for group in _groups("cpu"):
        match _limit(group / "cpu.max") or [
            *_limit(group / "cpu.cfs_quota_us"),
            *_limit(group / "cpu.cfs_period_us"),
        ]:
            case [quota, period]:
                cores.append(math.ceil(quota / period))
    return min(cores)


def _address_space_left() -> float:
    if not hasattr(psutil, "RLIMIT_AS"):
        return math.inf
    process = psutil.Process()
    limit = process.rlimit(psutil.RLIMIT_AS)[0]
    return math.inf if limit == psutil.RLIM_INFINITY else max(limit - process.memory_info().vms, 0)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of those around it, whose limits all hold."""
    with suppress(OSError):
        for line in _MEMBERSHIPS.read_text(encoding="utf-8").splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                inner = Path(group.lstrip("/"))
                yield from (_GROUPS / controllers / each for each in (inner, *inner.parents))


def _limit(file: Path) -> list[int]:
    """The numbers in a file of a control group, or none if it sets no limit."""
    with suppress(OSError, ValueError):
        return [number for number in map(int, file.read_bytes().split()) if number >= 0]
    return []
