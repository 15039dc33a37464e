"""How to meet a tolerance at least cost: which pairs to take exactly, and which fields beyond."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._hydrodynamics.coupling import first_modes, require_affordable, tables_both_ways
from ciliasym._jit.lanes import whole_lanes
from ciliasym._model.neighbourhood import Neighbourhood
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.geometry import Geometry
from ciliasym._model.trig import truncation_bounds
from ciliasym._solvers.costs import SITE_COST, pair_cost
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.lattice_fft.basis import Basis, FarSites
from ciliasym._solvers.lattice_fft.fields import Transform, cheapest_transform
from ciliasym._solvers.weights import Weights

_RANK_SHARE, _MODES_SHARE, _SUMMATION_SHARE = 0.75, 0.15, 0.02  # of the tolerance
_SINGLE_ROUNDING = 3e-7  # of the largest far flow
_LISTED_SPACINGS, _LISTED_ORBITS, _MOST_LISTED = 7, 10, 40  # how far sites are probed one by one
_RING_RATIO, _RINGS, _SPOKES = 1.5, 18, 6
_SPARE_MODES = 4  # probes resolve this many more modes than a plan may use
_FEWEST_FIELDS, _USUAL_FIELDS = 3, 12
_PATIENCE = 3  # rings in a row that bring no cheaper plan
_MARGIN = 2  # near pairs also cover a margin, about this many sites for the root of their number
_FIELD_COST = 2.0  # of spreading one field at a site and reading it back


@dataclass(frozen=True, eq=False)
class Plan:
    near_radius: float
    basis: Basis
    transform: Transform
    summation_tolerance: float  # in the units of K
    cost: float


class _Probes(NamedTuple):
    """Sites one by one, nearest first, and then rings that stand for the rest."""

    listed: int
    distances: Reals
    counts: Reals  # the ± pairs for which each stands
    tables: Reals  # separation, sign, then `trig_basis` twice
    beyond: Reals  # [probe, modes]: the error of truncating the tables from that probe on


def least_cost(grid: Grid) -> float:
    """What any plan must cost."""
    return _cost(grid, 0.0, cheapest_transform(grid, _FEWEST_FIELDS, True), _FEWEST_FIELDS)


def cheapest_plan(
    stroke: StrokeFunctions, grid: Grid, sites: Neighbourhood, tolerance: float, to_beat: float
) -> Plan | None:
    """A plan that costs less than `to_beat`, and whose rates err by less than `tolerance`·Ω0."""
    if least_cost(grid) >= to_beat:
        return None
    weights, modes = Weights.of(stroke), first_modes(stroke.geometry)
    farthest = np.inf if grid.periodic else np.abs(grid.shape @ np.abs(sites.lattice.basis)).sum()
    if not sites.endless:
        farthest = min(farthest, np.linalg.norm(sites.half_listed[-1] @ sites.lattice.basis))
    for tried in (modes, 2 * modes):
        probes = _probes(stroke.geometry, sites, float(farthest), tried)
        plans = list(_ever_cheaper(weights, grid, probes, tolerance, to_beat))
        if plans or np.isfinite(to_beat):
            break
    return plans[-1] if plans else None


def _ever_cheaper(
    weights: Weights, grid: Grid, probes: _Probes, tolerance: float, to_beat: float
) -> Iterator[Plan]:
    geometry, rank, in_vain = weights.stroke.geometry, probes.tables.shape[-1], 0
    angles = weights.samples(probes.tables.shape[-1])
    felt, driven = weights.at(angles)
    allowed = tolerance / (felt.max() * driven.max())
    # The lattice sum errs in G, not in the vectors, which are short wherever the weights are large.
    summation = _SUMMATION_SHARE * tolerance * geometry.magnitude / prod(weights.strongest)
    for near in _near_counts(probes):
        pairs = pair_cost([geometry]) * near * (1 + _MARGIN * near**0.5 / grid.box[1])
        if grid.size * pairs + least_cost(grid) >= to_beat or in_vain == _PATIENCE:
            return
        enough = probes.beyond[near] <= _MODES_SHARE * allowed
        if not enough.any():
            continue
        far = _far_sites(probes, near, 2 * int(enough.argmax()) + 1, weights)
        large = cheapest_transform(grid, _USUAL_FIELDS, True).dtype == np.float32
        rounding = _SINGLE_ROUNDING * far.error(0) if large else tolerance
        single = rounding < _RANK_SHARE * tolerance / 2

        def cost_of(rank: int, pairs: float = pairs, single: bool = single) -> float:
            return _cost(grid, pairs, cheapest_transform(grid, rank, single), rank)

        most = min(rank, far.tables.shape[1])
        affordable = [each for each in range(1, most + 1) if cost_of(each) < to_beat]
        found = _least_rank(far, len(affordable), _RANK_SHARE * tolerance - single * rounding)
        in_vain = 0 if found else in_vain + (rank < far.tables.shape[1])
        if found:
            rank, to_beat = found, cost_of(found)
            radius = (probes.distances[near - 1] * (near > 0) + probes.distances[near]) / 2
            transform = cheapest_transform(grid, rank, single)
            yield Plan(radius, far.basis.first(rank), transform, summation, to_beat)


def _cost(grid: Grid, pairs: float, transform: Transform, rank: int) -> float:
    return grid.size * (SITE_COST + pairs + _FIELD_COST * whole_lanes(rank)) + transform.cost(
        rank, rank
    )


def _least_rank(far: FarSites, most: int, allowed: float) -> int | None:
    if not most or (most < far.tables.shape[1] and far.error(most) > allowed):
        return None
    too_few = 0
    while most - too_few > 1:
        middle = (too_few + 2 * most) // 3 if most - too_few > 2 else most - 1
        too_few, most = (too_few, middle) if far.error(middle) <= allowed else (middle, most)
    return most


def _near_counts(probes: _Probes) -> Integers:
    """How many of the listed sites may be near: whole rings of them, ever more sparsely."""
    distances = np.concatenate([[0], probes.distances[: probes.listed]])
    counts = np.flatnonzero(np.diff(distances) > 1e-6 * distances[1:])
    return counts[np.unique(np.floor(5 * np.log(counts + 1)), return_index=True)[1]]


def _far_sites(probes: _Probes, near: int, size: int, weights: Weights) -> FarSites:
    tables = probes.tables[near:, :, :size, :size].reshape(-1, size, size)
    distances = probes.distances[near:] / probes.distances[near]
    return FarSites(tables, np.repeat(probes.counts[near:], 2), np.repeat(distances, 2), weights)


@lru_cache(maxsize=2)
def _probes(geometry: Geometry, sites: Neighbourhood, farthest: float, modes: int) -> _Probes:
    lattice = sites.lattice
    cell = np.sqrt(lattice.area)
    spacings = np.clip(_LISTED_ORBITS * geometry.amplitude / cell, _LISTED_SPACINGS, _MOST_LISTED)
    outermost = cell * spacings * (4 if lattice.is_chain else 1)
    listed = sites.half_within(outermost) @ lattice.basis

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
    bounds = truncation_bounds(tables)
    bounds[bounds < 1e-15 * modes**1.5 * np.abs(tables).max(axis=(2, 3))[..., None]] = 0  # noise
    errors = (bounds[..., : modes + 1] + bounds[..., 1 : modes + 2]).sum(axis=1)  # with aliases
    beyond = np.cumsum((counts[:, None] * errors)[::-1], axis=0)[::-1]
    return _Probes(len(listed), np.linalg.norm(separations, axis=1), counts, tables, beyond)
