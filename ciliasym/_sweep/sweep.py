"""Any result over a grid of parameters and seeds."""

import logging
import multiprocessing
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import xarray as xr
from loky import cpu_count

from ciliasym._base import checks, limits
from ciliasym._base.errors import InputError
from ciliasym._base.progress import progress
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import to_json
from ciliasym._sweep.checkpoint import Checkpoint
from ciliasym._sweep.cluster import connected, run_on_cluster
from ciliasym._sweep.dataset import gather
from ciliasym._sweep.grid import Grid
from ciliasym._sweep.local import run_here, run_locally
from ciliasym._sweep.point import Job, Record, inside_sweep

_MOST_WORKERS = 1024
_log = logging.getLogger("ciliasym")


def sweep(
    function: Callable[..., Any],
    carpet: Carpet,
    over: Mapping[str, Any],
    client: Any = None,
    *,
    workers: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> xr.Dataset:
    """`function(carpet)` at every combination of the values in `over`, one dimension a key.

    A key that `Carpet.replace` takes changes the carpet. "seed", or the name of another argument
    of `function`, is passed as a keyword. A key's values are a list, or a dict from names to them.

    `function` returns a number, text, an array, a dict of these, a DataArray or a Dataset; a bare
    result becomes the variable "result". A point that raises, gives NaN or kills its worker is
    marked in the variable `failed`, with its reason in `failure`, and the others go on.

    Points run in `workers` processes of one thread each: by default one a core, and with 0 in this
    process. Given `client`, a `distributed.Client` or a scheduler's address, they run on Dask.
    Each result is added to the file `checkpoint`, and the same call again computes only the rest.
    """
    job = Job(function, checks.instance("carpet", carpet, Carpet))
    grid = Grid(over, function, carpet.cilium)
    workers = worker_count(workers, client)
    store = None if checkpoint is None else Checkpoint(_path(checkpoint), job, grid)
    records = store.read() if store else {}
    missing = [index for index in range(grid.size) if index not in records]
    if missing:
        with ExitStack() as stack:
            finished = stack.enter_context(_running(job, grid, missing, client, workers))
            append = stack.enter_context(store.appending()) if store else None
            advance = stack.enter_context(progress("sweep", len(missing)))
            for index, record in finished:
                records[index] = record
                if append and "failure" not in record:  # resuming tries a failed point again
                    append(index, record)
                advance(1)
    dataset = gather(grid, records).assign_attrs(kind="sweep", model=to_json(carpet))
    _mention_failures(dataset)
    return dataset


def worker_count(workers: int | None, client: Any) -> int:
    if workers is None:
        # Inside another sweep the cores are taken, and a daemon may start no processes.
        return 0 if inside_sweep.get() or multiprocessing.current_process().daemon else cpu_count()
    if client is not None:
        raise InputError(
            f"workers = {checks.shown(workers)} counts local processes, but a cluster brings its "
            "own; give workers or a cluster, not both"
        )
    count = checks.integer("workers", workers, least=0)
    limits.require_at_most("workers", count, _MOST_WORKERS, "use one a core, or a Dask cluster")
    return count


def _path(checkpoint: object) -> Path:
    if not isinstance(checkpoint, str | os.PathLike):
        raise InputError(f"checkpoint = {checks.shown(checkpoint)} is not a path; give a file name")
    return Path(checkpoint).expanduser()


@contextmanager
def _running(
    job: Job, grid: Grid, indices: Sequence[int], client: Any, workers: int
) -> Iterator[Iterator[tuple[int, Record]]]:
    """Yield the stream of finished points, and stop whatever still runs on leaving."""
    if client is not None:
        with connected(client) as own, closing(run_on_cluster(job, grid, indices, own)) as stream:
            yield stream
    elif workers:
        with closing(run_locally(job, grid, indices, workers)) as stream:
            yield stream
    else:
        yield run_here(job, grid, indices)


def _mention_failures(dataset: xr.Dataset) -> None:
    reasons = dataset["failure"].values[dataset["failed"].values]
    if reasons.size and not inside_sweep.get():
        total = dataset["failed"].size
        _log.warning("%d of %d points failed, the first with %s", reasons.size, total, reasons[0])
