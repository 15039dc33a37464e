"""Any result over a grid of parameters and seeds."""

import logging
import multiprocessing
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base import checks, limits
from ciliasym._base.errors import InputError, ValidityWarning
from ciliasym._base.memory import usable_cores
from ciliasym._base.progress import progress
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import to_json
from ciliasym._model.scales import with_units
from ciliasym._sweep.checkpoint import SweepCheckpoint
from ciliasym._sweep.cluster import Cluster, connected, run_on_cluster
from ciliasym._sweep.dataset import gather
from ciliasym._sweep.grid import ParameterGrid
from ciliasym._sweep.local import run_here, run_locally
from ciliasym._sweep.point import Job, Record, inside_sweep

_MOST_WORKERS = 1024
_log = logging.getLogger("ciliasym")


def sweep(
    function: Callable[..., Any],
    carpet: Carpet,
    over: Mapping[str, Any],
    client: Cluster = None,
    *,
    workers: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> xr.Dataset:
    """Compute `function(carpet)` at every combination of the values in `over`.

    A point that raises, gives NaN or kills its worker is marked as failed, and the others go on.

    Parameters
    ----------
    function : callable
        Takes a carpet, and returns a number, text, an array, a dict of these, a DataArray or a
        Dataset.
    carpet : Carpet
        The model that each point changes, with any kind of cilium.
    over : dict
        Each key becomes a dimension, and its values are a list, or a dict from names to values.
        A key that `Carpet.replace` takes changes the carpet, such as "depth", and so do
        "aspect", "sx" and "sy". Its values are in the model's units, and angles
        in radians. "seed", or the name of another argument of `function`, is passed as a keyword.
        So is a name such as "period" or "neighbours" if `function` has that argument.
    client : distributed.Client or str, optional
        A Dask cluster to run on, or the address of its scheduler.
    workers : int, optional
        The number of local processes, of one thread each: by default one a core. With 0, the
        points run in this process.
    checkpoint : str or Path, optional
        A file to which each result is added, so that the same call computes only the rest.

    Returns
    -------
    xarray.Dataset
        A variable for each result; a bare one is called "result". `failed` marks the points that
        failed, and `failure` gives the reasons. `out_of_range`, if it is there, marks those at
        which a theory raised a `ValidityWarning`. Results that carry their units are converted to
        those of the first point.

    Raises
    ------
    InputError
        If a key is unknown, or two set the same thing; or if the checkpoint is in use, or was made
        with another carpet, grid, function, helper module or version of a library.
    LimitError
        If there are more than 1,000,000 points.
    ConnectionError
        If the cluster goes away, or has no worker left.

    Examples
    --------
    >>> def frequency(carpet):
    ...     return carpet.cilium.free_frequency
    >>> found = cs.sweep(frequency, cs.preset("fig2e"), {"period": [1, 2]}, workers=0)
    >>> found["result"].values.round(3).tolist()
    [6.283, 3.142]
    """
    job = Job(function, checks.instance("carpet", carpet, Carpet))
    grid = ParameterGrid(over, function, carpet.cilium)
    compute = partial(_computed, job, grid, client, worker_count(workers, client))
    if checkpoint is None:
        records = compute(range(grid.size))
    else:
        store = SweepCheckpoint(_path(checkpoint), job, grid)
        with store.locked():
            records = store.read(compute)
            if missing := [index for index in range(grid.size) if index not in records]:
                records |= compute(missing, store)
    dataset = gather(grid, records).assign_attrs(kind="sweep", model=to_json(carpet))
    _mention_failures(dataset)
    _mark_out_of_range(dataset, [records[index].get("caution") for index in range(grid.size)])
    if over.keys() & {"units", "cilium"}:  # then each point reads the axes in its own units
        return dataset
    return with_units(dataset, carpet.cilium.units, **grid.quantities)


def _computed(
    job: Job,
    grid: ParameterGrid,
    client: Cluster,
    workers: int,
    indices: Sequence[int],
    store: SweepCheckpoint | None = None,
) -> dict[int, Record]:
    """The records of these points. Whatever still runs is stopped on leaving."""
    records = {}
    with ExitStack() as stack:
        if client is not None:
            finished = run_on_cluster(job, grid, indices, stack.enter_context(connected(client)))
        elif workers:
            finished = run_locally(job, grid, indices, workers)
        else:
            finished = run_here(job, grid, indices)
        stack.enter_context(closing(finished))
        append = stack.enter_context(store.appending()) if store else None
        advance = stack.enter_context(progress("sweep", len(indices)))
        for index, record in finished:
            records[index] = record
            if append and "failure" not in record:  # resuming tries a failed point again
                append(index, record)
            advance(1)
    return records


def worker_count(workers: int | None, client: Cluster) -> int:
    """The checked number of local processes; 0 means that the points run in this one."""
    if workers is None:
        # Inside another sweep the cores are taken, and a daemon may start no processes.
        is_nested = inside_sweep.get() or multiprocessing.current_process().daemon
        return 0 if is_nested else usable_cores()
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


def _mention_failures(dataset: xr.Dataset) -> None:
    reasons = dataset["failure"].values[dataset["failed"].values]
    if reasons.size and not inside_sweep.get():
        total = dataset["failed"].size
        _log.warning("%d of %d points failed, the first with %s", reasons.size, total, reasons[0])


def _mark_out_of_range(dataset: xr.Dataset, cautions: list[str | None]) -> None:
    """One warning for the whole sweep, in this process, wherever its points ran."""
    if raised := [caution for caution in cautions if caution]:
        marks = np.reshape([bool(caution) for caution in cautions], dataset["failed"].shape)
        if "out_of_range" not in dataset.variables:
            dataset["out_of_range"] = dataset["failed"].dims, marks
        where = f"at {len(raised)} of {len(cautions)} points, as at the first"
        checks.warn(f"{where}: {raised[0]}", ValidityWarning)
