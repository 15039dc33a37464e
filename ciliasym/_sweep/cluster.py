"""Run the points of a sweep on a Dask cluster."""

import itertools
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._sweep.grid import Grid
from ciliasym._sweep.point import Job, Record, evaluate_packed, failure, packed

_LEAST_IN_FLIGHT = 1000  # enough for a cluster to grow into, and no burden on its scheduler


@contextmanager
def connected(client: Any) -> Iterator[Any]:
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
    job: Job, grid: Grid, indices: Sequence[int], client: Any
) -> Generator[tuple[int, Record], None, None]:
    """Yield each point's index and record as it finishes. Closing cancels the rest."""
    from distributed import KilledWorker

    # A task, unlike scattered data, is made again when the worker that held it dies.
    sent = client.submit(bytes, packed(job), pure=False)
    in_flight = max(_LEAST_IN_FLIGHT, 4 * sum(client.nthreads().values()))
    suspects = []
    for index, outcome in _outcomes(client, sent, grid, indices, in_flight):
        if isinstance(outcome, KilledWorker):
            suspects.append(index)
        else:
            yield index, _as_record(outcome)
    # Dask blames a death on every task that the worker held, so each suspect runs again alone.
    for index, outcome in _outcomes(client, sent, grid, suspects, 1):
        died = isinstance(outcome, KilledWorker)
        yield (
            index,
            {"failure": "the worker died on every attempt"} if died else _as_record(outcome),
        )


def _as_record(outcome: Record | BaseException) -> Record:
    return failure(outcome) if isinstance(outcome, BaseException) else outcome


def _outcomes(
    client: Any, job: Any, grid: Grid, indices: Sequence[int], in_flight: int
) -> Iterator[tuple[int, Record | BaseException]]:
    from distributed import as_completed

    waiting, running = iter(indices), {}
    finished = as_completed(loop=client.loop, with_results=True, raise_errors=False)

    def submit(count: int) -> None:
        for index in itertools.islice(waiting, count):
            future = client.submit(evaluate_packed, job, packed(grid.point(index)), pure=False)
            running[future] = index
            finished.add(future)

    try:
        submit(in_flight)
        for future, result in finished:
            if future.cancelled():
                raise ConnectionError(
                    "the Dask cluster cancelled the sweep or went away; "
                    "a checkpoint, if one was given, holds the finished points"
                )
            index = running.pop(future)
            outcome = result[1] if isinstance(result, tuple) else result  # (type, error, traceback)
            future.release()
            yield index, outcome
            submit(1)
    finally:
        for future in running:
            with suppress(OSError):
                future.release()
