"""Run the points of a sweep on a Dask cluster."""

import itertools
import logging
import time
import uuid
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, TypeAlias

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._sweep.grid import ParameterGrid
from ciliasym._sweep.point import Job, Record, evaluate_packed, failure, packed

if TYPE_CHECKING:
    from distributed import Client, Future

# A Dask client or the address of its scheduler; None runs a sweep on this machine.
Cluster: TypeAlias = "Client | str | None"

_LEAST_IN_FLIGHT = 1000  # enough for a cluster to grow into, and no burden on its scheduler
_LOOK_EVERY, _COUNT_EVERY = 0.005, 0.5  # seconds: for a finished point, and for workers
_log = logging.getLogger("ciliasym")


@contextmanager
def connected(client: Cluster) -> Iterator["Client"]:
    """`client` itself, or for an address a Client that is closed afterwards."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a sweep on a cluster needs Dask, which is not installed; install ciliasym with its "
            "dask extra (pip install '.[dask]' in a clone), or sweep on local cores"
        ) from None
    if isinstance(client, distributed.Client):
        if client.status != "running":
            raise InputError(f"the Dask client is {client.status}; give one that is running")
        yield client
        return
    if not (isinstance(client, str) and client.strip()):
        raise InputError(
            f"client = {checks.shown(client)} is neither a distributed.Client nor a scheduler's "
            "address, tcp://HOST:PORT; to choose a number of local cores, use workers"
        )
    try:
        own = distributed.Client(client, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {client!r} ({error}); "
            "start one, and give its address as tcp://HOST:PORT"
        ) from None
    with own:
        yield own


def run_on_cluster(
    job: Job, grid: ParameterGrid, indices: Sequence[int], client: "Client"
) -> Generator[tuple[int, Record], None, None]:
    """Yield each point's index and record as it finishes. Closing cancels the rest."""
    # A task, unlike scattered data, is made again when the worker that held it dies.
    sent = client.submit(bytes, packed(job), pure=False)
    in_flight = max(_LEAST_IN_FLIGHT, 4 * sum(client.nthreads().values()))
    watchdog, suspects = _WorkerWatchdog(client), []
    for index, record in _records(client, sent, grid, indices, in_flight, watchdog):
        if record is None:
            suspects.append(index)
        else:
            yield index, record
    # A death takes all the points that the worker held, so each suspect runs again alone.
    for index, record in _records(client, sent, grid, suspects, 1, watchdog):
        yield index, record or {"failure": "the worker died on each of 2 attempts"}


def _evaluate_once(job: bytes, point: bytes, mark: list[str]) -> Record | None:
    """The point's record, or None if it was begun before. Dask would let it kill four workers."""
    from distributed import get_client

    client = get_client()
    if client.get_metadata(mark, default=False):
        return None
    client.set_metadata(mark, True)
    return evaluate_packed(job, point)


def _records(
    client: "Client",
    job: "Future",
    grid: ParameterGrid,
    indices: Sequence[int],
    in_flight: int,
    watchdog: "_WorkerWatchdog",
) -> Iterator[tuple[int, Record | None]]:
    """Yield each point's index and its record, which is None if its worker died."""
    from distributed import KilledWorker, as_completed

    waiting, running = iter(indices), {}
    finished = as_completed(loop=client.loop, with_results=True, raise_errors=False)
    marks = f"ciliasym-{uuid.uuid4().hex}"  # where the scheduler notes the points that were begun

    def submit(count: int) -> None:
        for index in itertools.islice(waiting, count):
            point, mark = packed(grid.point(index)), [marks, str(index)]
            future = client.submit(_evaluate_once, job, point, mark, pure=False)
            running[future] = index
            finished.add(future)

    try:
        submit(in_flight)
        while running:
            while not finished.has_ready():
                watchdog.wait()
            future, result = next(finished)
            if future.cancelled():
                raise _stopped("cancelled the sweep or went away")
            index = running.pop(future)
            if isinstance(result, tuple):  # (type, error, traceback)
                result = None if isinstance(result[1], KilledWorker) else failure(result[1])
            future.release()
            yield index, result
            submit(1)
    finally:
        with suppress(OSError):
            for future in running:
                future.release()
            if indices and client.status == "running":
                client.set_metadata(marks, {})


class _WorkerWatchdog:
    """Ends the wait once the last worker has gone for good. Dask itself would wait for ever."""

    def __init__(self, client: "Client") -> None:
        from dask import config, utils

        self._client = client
        # A cluster gives a worker this long to come back, and then retires it.
        grace = utils.parse_timedelta(config.get("distributed.deploy.lost-worker-timeout"))
        self._patience = 2 * grace
        self._counted = time.monotonic()
        self._last_seen = self._counted if client.nthreads() else None
        if self._last_seen is None:
            _log.warning("the Dask cluster has no workers; the sweep waits for the first")

    def wait(self) -> None:
        time.sleep(_LOOK_EVERY)
        if (now := time.monotonic()) - self._counted < _COUNT_EVERY:
            return
        self._counted = now
        if self._client.status != "running":
            raise _stopped("went away")
        # Workers that the cluster has asked for may wait long in a batch queue.
        if self._client.nthreads() or getattr(self._client.cluster, "requested", None):
            self._last_seen = now
        elif self._last_seen is not None and now - self._last_seen > self._patience:
            raise _stopped(f"has had no worker for {self._patience:g} s; start new ones")


def _stopped(reason: str) -> ConnectionError:
    return ConnectionError(
        f"the Dask cluster {reason}. A checkpoint, if one was given, holds the finished points"
    )
