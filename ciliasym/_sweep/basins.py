"""How often a random start ends in each wave, or stays disordered."""

import os
from functools import partial

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy.special import betaincinv

from ciliasym._arrays.array import checked_tol
from ciliasym._arrays.seeds import seed_of
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals, Seed
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._hydrodynamics.reduced.reductions import THEORIES
from ciliasym._hydrodynamics.reduced.validity import warn_if_out_of_range
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import to_json
from ciliasym._model.lattice import array_shape, square_shape
from ciliasym._model.scales import with_units
from ciliasym._sweep.cluster import Cluster
from ciliasym._sweep.random_start import BEATS, default_tol, random_start, shared_array, wave_name
from ciliasym._sweep.sweep import sweep

STARTS = 32  # by default
TOL = 1e-6  # for a single start, whose order and frequency are results too
_SIDE = 11  # cilia along each side of the default array
_NO_WAVE = ("modulated", "disordered", "failed")


def basins(
    carpet: Carpet,
    *,
    shape: tuple[int, int] | None = None,
    starts: int = STARTS,
    beats: float = BEATS,
    rng: Seed = 0,
    confidence: float = 0.95,
    tol: float | None = None,
    client: Cluster = None,
    workers: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    theory: str = "exact",
) -> xr.Dataset:
    """Simulate a periodic array from random starts, and count how they end.

    The shares are those after `beats` beats: a longer run may lock where a short one has not. A
    start stops sooner once its pattern has come to rest, and its order and frequency are those at
    that time. A start that wanders chaotically first may end otherwise at another `tol`.

    Parameters
    ----------
    carpet : Carpet
        The cilia and their lattice.
    shape : (int, int), optional
        The cilia along a1 and a2. By default (11, 11), or (11, 1) for a chain.
    starts : int
        How many random starts.
    beats : float
        The length of each run, in periods of a lone cilium.
    rng : int, Generator or None
        Seeds all starts.
    confidence : float
        That of the intervals around the shares, between 0 and 1.
    tol : float, optional
        The `tol` of both `PeriodicArray` and `simulate`. By default 0.004 of the coupling's scale,
        size/ℓ, and at most 2e-4. The attribute `tol` of the result holds it.
    client, workers, checkpoint
        Where the starts run, and the file that keeps those done, as for `sweep`.
    theory : str
        "exact" for the full equation, or a reduced theory such as "averaged". That is far faster
        where the coupling is weak, as its steps last many beats.

    Returns
    -------
    xarray.Dataset
        An `outcome` is "(m, n)", locked in the wave m·b1/n1 + n·b2/n2 at (`kx`, `ky`), or else
        "modulated", "disordered" or "failed"; for a collective carpet also "contact", where beads
        met. Each has a `count`, a `share` of all starts, and the exact
        (Clopper-Pearson) interval from `low` to `high`. `locked_share`, `locked_low` and
        `locked_high` pool the waves. Each `start` has its `ending`, `order`, `frequency` and
        `beats_run`, and the `run_seed` that repeats it as the `rng` of `simulate`.

    Raises
    ------
    InputError
        If a setting is out of range, or the theory does not take this carpet.
    ConvergenceError
        If every start fails.

    Warns
    -----
    ValidityWarning
        If a reduced theory is out of its range for this carpet.

    Examples
    --------
    >>> carpet = cs.preset("fig2e")
    >>> found = cs.basins(carpet, shape=(3, 2), starts=2, beats=300, theory="leading", workers=0)
    >>> float(found["locked_share"])
    1.0
    """
    lattice = checks.instance("carpet", carpet, Carpet).lattice
    shape = square_shape(lattice, _SIDE) if shape is None else array_shape(lattice, shape)
    shape, starts, beats = checked_runs(shape, starts, beats)
    confidence = checks.real("confidence", confidence)
    if not 0 < confidence < 1:
        raise InputError(f"confidence = {confidence:g} is not between 0 and 1; give, say, 0.95")
    tol = default_tol(carpet) if tol is None else checked_tol(tol, "units of Ω0")
    if theory == "imposed":
        raise InputError("imposed cilia keep the wave that they are given; use theory 'exact'")
    checks.choice("theory", theory, THEORIES)
    shared_array(carpet, shape, tol, theory)  # so that a refusal comes once, and now
    warn_if_out_of_range(carpet, theory)
    seeds = np.random.default_rng(seed_of(rng)).integers(2**63, size=starts)
    runs = sweep(
        partial(random_start, shape=shape, beats=beats, tol=tol, theory=theory),
        carpet,
        {"seed": seeds},
        client,
        workers=workers,
        checkpoint=checkpoint,
    )
    met = np.char.startswith(runs["failure"].values, "ContactError") & carpet.collective
    if runs["failed"].all() and not met.any():
        raise ConvergenceError(f"every start failed, the first with {runs['failure'].values[0]}")
    endings = np.select([met, runs["failed"].values], ["contact", "failed"], runs.get("ending", ""))
    unknown, figures = np.full(starts, np.nan), ("order", "frequency", "beats_run")
    dataset = _tally(carpet, shape, endings, confidence).assign(
        {"ending": ("start", endings)}
        | {name: ("start", np.asarray(runs.get(name, unknown))) for name in figures}
        | {"reason": ("start", runs["failure"].values)}
    )
    with_units(
        dataset, carpet.cilium.units, kx="wavevector", ky="wavevector", frequency="frequency"
    )
    return dataset.assign_coords(run_seed=("start", seeds)).assign_attrs(
        kind="basins",
        model=to_json(carpet),
        shape=shape,
        beats=beats,
        tol=tol,
        theory=theory,
        confidence=confidence,
    )


def checked_runs(
    shape: object, starts: object, beats: object
) -> tuple[tuple[int, int], int, float]:
    """The settings of `basins` as plain numbers, or an error before any run begins."""
    n1, n2 = checks.grid_shape("shape", shape)
    if n1 * n2 == 1:
        raise InputError("shape = (1, 1) has only one state; use two cilia or more")
    limits.require_at_most("the number of cilia", n1 * n2, limits.MAP_CELLS, "use a smaller shape")
    count = checks.integer("starts", starts)
    limits.require_at_most("starts", count, limits.SWEEP_POINTS, "use fewer")
    return (n1, n2), count, checks.positive("beats", beats)


def _tally(
    carpet: Carpet, shape: tuple[int, int], endings: NDArray[np.str_], confidence: float
) -> xr.Dataset:
    """The count, the share and its interval for each possible outcome."""
    waves = [wave_name(turns, shape) for turns in np.ndindex(shape)]
    outcomes = np.array([*waves, *_NO_WAVE, *["contact"] * carpet.collective])
    seen = dict(zip(*np.unique(endings, return_counts=True), strict=True))
    counts = np.array([seen.get(outcome, 0) for outcome in outcomes])
    pooled = np.append(counts, counts[: len(waves)].sum())
    shares, (low, high) = pooled / len(endings), _intervals(pooled, len(endings), confidence)
    k = carpet.lattice.wavevectors(shape).reshape(-1, 2)
    k = np.pad(k, ((0, len(outcomes) - len(waves)), (0, 0)), constant_values=np.nan)
    return xr.Dataset(
        {
            "locked_share": ((), shares[-1], {"long_name": "share of starts that lock"}),
            "locked_low": low[-1],
            "locked_high": high[-1],
            "commonest": ((), outcomes[counts.argmax()], {"long_name": "commonest outcome"}),
            "count": ("outcome", counts),
            "share": ("outcome", shares[:-1], {"long_name": "share of starts"}),
            "low": ("outcome", low[:-1], {"long_name": f"{100 * confidence:g}% interval"}),
            "high": ("outcome", high[:-1], {"long_name": f"{100 * confidence:g}% interval"}),
        },
        {"outcome": outcomes, "kx": ("outcome", k[:, 0]), "ky": ("outcome", k[:, 1])},
    )


def _intervals(counts: Integers, starts: int, confidence: float) -> Reals:
    """The lower and upper ends of the Clopper-Pearson intervals, (2, outcomes)."""
    tail, others = (1 - confidence) / 2, starts - counts
    low = np.where(counts > 0, betaincinv(np.maximum(counts, 1), others + 1, tail), 0)
    high = np.where(others > 0, betaincinv(counts + 1, np.maximum(others, 1), 1 - tail), 1)
    return np.array([low, high])
