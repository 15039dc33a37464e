"""How to meet a tolerance at least cost: which pairs to take exactly, and which fields beyond."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._hydrodynamics.coupling import (
    first_modes,
    reflected_tables,
    require_affordable,
    table_rounding,
    tables_both_ways,
)
from ciliasym._model.neighbourhood import Neighbourhood
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.geometry import Geometry
from ciliasym._model.trig import truncation_bounds
from ciliasym._solvers.direct import pair_cost
from ciliasym._solvers.error_weights import ErrorWeights
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.interface import Sources
from ciliasym._solvers.lattice_fft.basis import Basis, FarSites
from ciliasym._solvers.lattice_fft.convolution import Transform
from ciliasym._solvers.pairs import lattice_work

_RANK_SHARE, _MODES_SHARE, _SUMMATION_SHARE = 0.75, 0.15, 0.02  # of the tolerance
_SINGLE_ROUNDING = 3e-7  # of the largest far flow
_LISTED_SPACINGS, _LISTED_ORBITS, _MOST_LISTED = 7, 10, 40  # how far sites are sampled one by one
_RING_RATIO, _RINGS, _SPOKES = 1.5, 18, 6  # of the samples that stand for the sites beyond
_SPARE_MODES = 4  # samples resolve this many more modes than a plan may use
_FEWEST_FIELDS = 3
_WORTH_SINGLE = 130  # wavevectors, below which single precision would save little
_PATIENCE = 3  # rings in a row that bring no cheaper plan


@dataclass(frozen=True, eq=False)
class LatticePlan:
    """Pairs within `near_radius` are summed directly, and the rest through `basis`.

    The fluid's reflection is smooth and slow to look up, so all of it goes through `basis`.
    """

    near_radius: float
    basis: Basis
    transform: Transform
    summation_tolerance: float  # in the units of K
    cost: float


class _Samples(NamedTuple):
    """Sites one by one, nearest first, and then rings that stand for the rest."""

    cells: Integers  # of the sites that are taken one by one
    distances: Reals
    counts: Reals  # the ± pairs for which each stands
    tables: Reals  # separation, sign, then `trig_basis` twice
    reflected: Reals  # the same for the reflection at the first sites; none if there is none
    beyond: Reals  # [sample, modes]: the error of truncation, if that is the first far sample


def _least_cost(grid: Grid) -> float:
    return Transform(grid, np.float32).cost(_FEWEST_FIELDS, _FEWEST_FIELDS**2)


def cheapest_plan(
    sources: Sources,
    stroke: StrokeFunctions,
    grid: Grid,
    sites: Neighbourhood,
    tolerance: float,
    to_beat: float,
) -> LatticePlan | None:
    """A plan that costs less than `to_beat`, and whose rates err by less than `tolerance`·Ω0."""
    if _least_cost(grid) >= to_beat:
        return None
    weights, modes = ErrorWeights.of(stroke), first_modes(stroke.geometry)
    farthest = np.inf if grid.periodic else np.abs(grid.shape @ np.abs(sites.lattice.basis)).sum()
    if not sites.endless:
        farthest = min(farthest, np.linalg.norm(sites.half_listed[-1] @ sites.lattice.basis))
    for tried in (modes, 2 * modes):
        samples = _sampled_sites(stroke.geometry, sites, float(farthest), tried)
        plans = list(_ever_cheaper(sources, weights, grid, samples, tolerance, to_beat))
        if plans or np.isfinite(to_beat):
            break
    return plans[-1] if plans else None


def _ever_cheaper(
    sources: Sources,
    weights: ErrorWeights,
    grid: Grid,
    samples: _Samples,
    tolerance: float,
    to_beat: float,
) -> Iterator[LatticePlan]:
    """Take ever more pairs directly, so that the rest need ever fewer fields."""
    geometry, rank, in_vain = weights.stroke.geometry, samples.tables.shape[-1], 0
    angles = weights.samples(samples.tables.shape[-1])
    felt, driven = weights.at(angles)
    allowed = tolerance / (felt.max() * driven.max())
    # The lattice sum errs in G, not in the vectors, which are short wherever the weights are large.
    summation = _SUMMATION_SHARE * tolerance * geometry.magnitude / prod(weights.strongest)
    least_cost, large = _least_cost(grid), prod(Transform(grid).half) > _WORTH_SINGLE
    for near in _near_counts(samples):
        pairs = pair_cost(sources, lattice_work(grid, samples.cells[:near]), looked_up=None)
        if pairs + least_cost >= to_beat or in_vain == _PATIENCE:
            return
        enough = samples.beyond[near] <= _MODES_SHARE * allowed
        if not enough.any():
            continue
        far = _far_sites(samples, near, 2 * int(enough.argmax()) + 1, weights)
        rounding = _SINGLE_ROUNDING * far.error(0) if large else tolerance
        single = rounding < _RANK_SHARE * tolerance / 2

        transform = Transform(grid, np.float32 if single else np.float64)
        most = min(rank, far.tables.shape[1])
        costs = [pairs + transform.cost(fields, fields**2) for fields in range(1, most + 1)]
        affordable = sum(cost < to_beat for cost in costs)
        found = _least_rank(far, affordable, _RANK_SHARE * tolerance - single * rounding)
        in_vain = 0 if found else in_vain + (rank < far.tables.shape[1])
        if found:
            rank, to_beat = found, costs[found - 1]
            radius = (samples.distances[near - 1] * (near > 0) + samples.distances[near]) / 2
            yield LatticePlan(radius, far.basis.first(rank), transform, summation, to_beat)


def _least_rank(far: FarSites, most: int, allowed: float) -> int | None:
    """The fewest fields, up to `most`, whose error is `allowed`."""
    if not most or (most < far.tables.shape[1] and far.error(most) > allowed):
        return None
    too_few = 0
    while most - too_few > 1:
        middle = (too_few + 2 * most) // 3 if most - too_few > 2 else most - 1
        too_few, most = (too_few, middle) if far.error(middle) <= allowed else (middle, most)
    return most


def _near_counts(samples: _Samples) -> Integers:
    """How many of the listed sites may be near: whole rings of them, ever more sparsely."""
    distances = np.concatenate([[0], samples.distances[: len(samples.cells)]])
    counts = np.flatnonzero(np.diff(distances) > 1e-6 * distances[1:])
    return counts[np.unique(np.floor(5 * np.log(counts + 1)), return_index=True)[1]]


def _far_sites(samples: _Samples, near: int, size: int, weights: ErrorWeights) -> FarSites:
    tables = np.concatenate([samples.reflected[:near], samples.tables[near:]])[..., :size, :size]
    counts, distances = (
        np.repeat(each[-len(tables) :], 2) for each in (samples.counts, samples.distances)
    )
    distances = np.maximum(distances / samples.distances[near], 1)
    return FarSites(tables.reshape(-1, size, size), counts, distances, weights)


@lru_cache(maxsize=2)
def _sampled_sites(
    geometry: Geometry, sites: Neighbourhood, farthest: float, modes: int
) -> _Samples:
    lattice = sites.lattice
    cell = np.sqrt(lattice.area)
    spacings = np.clip(_LISTED_ORBITS * geometry.amplitude / cell, _LISTED_SPACINGS, _MOST_LISTED)
    outermost = cell * spacings * (4 if lattice.is_chain else 1)
    cells = sites.half_within(outermost)
    listed = cells @ lattice.basis

    # Further out, sites are counted by area. The rings start early, to err on the safe side.
    rings = (outermost - cell) * _RING_RATIO ** np.arange(_RINGS)
    rings = rings[rings < farthest] if outermost < farthest else rings[:0]
    if lattice.is_chain:
        spots, counts = rings + 0j, rings * (_RING_RATIO - 1) / cell
    else:
        turns = np.arange(_SPOKES) + 0.382 * np.arange(len(rings))[:, None]
        spots = (rings[:, None] * np.exp(1j * np.pi / _SPOKES * turns)).ravel()
        counts = np.pi * np.abs(spots) ** 2 * (_RING_RATIO**2 - 1) / (2 * _SPOKES * lattice.area)
    separations = np.vstack([listed, spots.view(float).reshape(-1, 2)])
    counts = np.concatenate([np.ones(len(listed)), counts])

    require_affordable(geometry, len(separations), modes + _SPARE_MODES)
    tables = tables_both_ways(geometry, separations, modes + _SPARE_MODES).swapaxes(0, 1)
    reflected = tables[:0]
    if geometry.green.reflection:
        reflected = reflected_tables(geometry, listed, modes + _SPARE_MODES).swapaxes(0, 1)
    noise = table_rounding(geometry, modes) * np.abs(tables).max(axis=(2, 3))[..., None]

    def errors(some: Reals) -> Reals:
        bounds = truncation_bounds(some)
        bounds[bounds < noise[: len(some)]] = 0
        with_aliases = bounds[..., : modes + 1] + bounds[..., 1 : modes + 2]
        return counts[: len(some), None] * with_aliases.sum(axis=1)

    beyond = np.cumsum(errors(tables)[::-1], axis=0)[::-1]
    if len(reflected):
        beyond[1 : len(listed) + 1] += np.cumsum(errors(reflected), axis=0)[: len(beyond) - 1]
    return _Samples(cells, np.linalg.norm(separations, axis=1), counts, tables, reflected, beyond)
