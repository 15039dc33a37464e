"""How fast the fluid can act on the phases of an array, judged at its weakest link.

A pattern that stands still shows locking only if the coupling had the time to move it.
"""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse

from ciliasym._arrays.finite import FiniteArray
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import ConvergenceError, InputError, validity_warnings
from ciliasym._hydrodynamics.coupling import tables_both_ways
from ciliasym._measure.defects import triangles_of
from ciliasym._measure.frames import Frames
from ciliasym._measure.sites import PeriodicSites, RunSites, generate_lattice
from ciliasym._model import plane
from ciliasym._model.carpet import neighbourhood_of
from ciliasym._model.lattice import dimensions
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.kind import AnyCilium, is_elastic, stroke_of
from ciliasym._model.trig import trig_basis

_MODES, _PHASES = 11, 48  # a coarse sampling, as only the order of magnitude matters
_SOLVED_PHASES, _SOLVED_TOL = 12, 1e-11  # coarser still, where each pair of phases costs a solve
_STEPS = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])  # to the nearest sites, in a reduced basis
_MOST_LINKS = 12  # of a carpet's listed neighbours
_NEIGHBOURS = 4  # that act on one cilium together
_LEAST_SHARE = 0.1  # of the coupling of unlike or turned cilia, taken to synchronise them
_QUITE_UNLIKE = 0.25  # beats with a smaller spread get that share only in proportion
_MOST_COMPARED = 32  # unlike beats whose spread is measured


class CouplingRates(NamedTuple):
    """Two rates, in radians per unit of time."""

    strength: float  # the rms change that one cilium makes to another's rate
    drift: float  # the most that the lag of a cilium drifts, once the beat is averaged out


def weakest_coupling(frames: Frames) -> CouplingRates:
    """The rates of the weakest link that is needed to join all cilia of a simulated run."""
    sites, cilium = frames.sites, frames.description.cilium
    assert cilium is not None
    if len(sites.positions) == 1:
        return CouplingRates(np.inf, np.inf)
    if isinstance(sites, PeriodicSites) or _is_one_patch(sites):
        strength, drift = _on_lattice(frames, cilium)
    else:
        links = _coupled(frames, _across_widest_gap(sites))
        rates = _pair_rates(cilium, links.tobytes(), frames.description.collective)
        strength, drift = rates.max(axis=1, initial=0)
    drift = max(drift, _LEAST_SHARE * min(1, _spread_of_beats(frames) / _QUITE_UNLIKE) * strength)
    return CouplingRates(strength, drift * min(_NEIGHBOURS, len(sites.positions) - 1))


def _spread_of_beats(frames: Frames) -> float:
    """How much the cilia differ: in direction, in radians, or relatively in force times height."""
    cilia, moments = frames.description.cilia, []
    for cilium in cilia[:: 1 + len(cilia) // _MOST_COMPARED]:
        stroke = stroke_of(cilium)
        angles = stroke.angle(uniform_angles(_PHASES))
        moments.append(np.sum(stroke.forces(angles) * stroke.points(angles)[..., 2:], axis=1))
    in_moment = np.std(moments, axis=0).max() / (np.abs(moments).max() or 1)
    return float(max(in_moment, np.std(np.exp(1j * frames.reader.per_cilium("turn")))))


def _is_one_patch(sites: RunSites) -> bool:
    if sites.basis is None or np.prod(sites.cells.max(axis=0) + 1.0) > 8 * len(sites.cells):
        return False
    filled = np.zeros(sites.cells.max(axis=0) + 1, bool)
    filled[tuple(sites.cells.T)] = True
    return bool(ndimage.label(filled)[1] == 1)


def _on_lattice(frames: Frames, cilium: AnyCilium) -> list[float]:
    """The strength and the drift of the weakest link that is needed to reach every site."""
    sites, carpet = frames.sites, frames.description.carpet
    assert sites.basis is not None
    basis = sites.basis[: dimensions(carpet.lattice)] if carpet else sites.basis
    links = _STEPS @ plane.reduced(basis) if len(basis) == 2 else basis
    if carpet and carpet.neighbours is not None:
        links = neighbourhood_of(carpet).half_listed[:_MOST_LINKS] @ carpet.lattice.basis
    cells = np.rint(links @ np.linalg.pinv(basis)).astype(int)
    present = np.linalg.norm(links - cells @ basis, axis=1) < 1e-3 * sites.spacing
    cells = np.pad(cells[present], ((0, 0), (0, 2 - len(basis))))
    # Steps that need no link: round a periodic box, or in a direction that the array lacks.
    free = np.diag(sites.shape if isinstance(sites, PeriodicSites) else (0, 2 - len(basis)))

    def needed(rates: Reals) -> float:
        joining = (r for r in rates if generate_lattice(np.vstack([cells[rates >= r], free])))
        return max(joining, default=0.0)

    both = _pair_rates(cilium, links[present].tobytes(), frames.description.collective)
    return [needed(rates) for rates in both]


def _across_widest_gap(sites: RunSites) -> Reals:
    """The shortest separations between the two groups that the widest gap divides."""
    positions = sites.positions
    row = np.argsort(positions[:, np.ptp(positions, axis=0).argmax()], kind="stable")
    corners = triangles_of(sites)
    pairs: Integers = np.hstack([[row[:-1], row[1:]], corners[:2], corners[1:], corners[::2]])
    pairs = np.array(np.divmod(np.unique((len(row), 1) @ np.sort(pairs, axis=0)), len(row)))
    links = positions[pairs[1]] - positions[pairs[0]]
    lengths = np.linalg.norm(links, axis=1)
    graph = sparse.csr_matrix((lengths / lengths.min(), tuple(pairs)), (len(row),) * 2)
    tree = sparse.csgraph.minimum_spanning_tree(graph)
    tree.data[tree.data.argmax()] = 0
    tree.eliminate_zeros()
    groups = sparse.csgraph.connected_components(tree, directed=False)[1]
    across = np.flatnonzero(groups[pairs[0]] != groups[pairs[1]])
    return links[across[np.argsort(lengths[across])[:_NEIGHBOURS]]]


def _coupled(frames: Frames, links: Reals) -> Reals:
    """The `links` that remain when the run couples only some neighbours."""
    carpet = frames.description.carpet
    if not carpet or carpet.neighbours is None:
        return links
    listed = neighbourhood_of(carpet).half_listed
    cells = plane.nearest_cells(carpet.lattice.basis, links)[:, None]
    return links[(cells == np.vstack([listed, -listed])).all(axis=-1).any(axis=1)]


@lru_cache(maxsize=16)
def _pair_rates(cilium: AnyCilium, separations: bytes, collective: bool = False) -> Reals:
    """The strength, and the largest drift of the lag, of a pair at each separation: (2, links)."""
    links = np.frombuffer(separations).reshape(-1, 2)
    is_solved = collective and not is_elastic(cilium)
    changes = (_solved_changes if is_solved else _first_order_changes)(cilium, links)
    ahead, behind = np.ma.masked_invalid(changes)
    second = np.arange(ahead.shape[-1])
    first = (second[:, None] + second) % len(second)  # a row for each lag
    drift = (ahead[:, first, second] - behind[:, second, first]).mean(axis=-1)
    strength = np.ma.sqrt((ahead**2 + behind.swapaxes(1, 2) ** 2).mean(axis=(1, 2)) / 2)
    return np.ma.array([strength, drift.ptp(axis=1) / 2]).filled(0)


def _first_order_changes(cilium: AnyCilium, links: Reals) -> Reals:
    """How the pace of each of a pair changes: [cilium, link, its own phase, the other's]."""
    stroke = stroke_of(cilium)
    angles = stroke.angle(uniform_angles(_PHASES))
    basis = trig_basis(angles, _MODES)
    responses = stroke.frequency * stroke.gain(angles) / stroke.rate(angles) / stroke.viscosity
    loads = basis.T * stroke.load(angles)
    return (basis.T * responses).T @ tables_both_ways(stroke.geometry, links, _MODES) @ loads


def _solved_changes(cilium: AnyCilium, links: Reals) -> Reals:
    """The same from their full rates, which stay finite where beats overlap. NaN if beads meet."""
    stroke, count = stroke_of(cilium), _SOLVED_PHASES
    angles = stroke.angle(uniform_angles(count))
    changes = np.full((2, len(links), count, count), np.nan)
    for link, separation in enumerate(links):
        pair = FiniteArray(cilium, [separation, (0, 0)], tol=_SOLVED_TOL, collective=True)
        for i, j in np.ndindex(count, count):
            with validity_warnings(), suppress(InputError, ConvergenceError):
                both = angles[[i, j]]
                change = stroke.frequency * (pair.rate(both) / stroke.rate(both) - 1)
                changes[0, link, i, j], changes[1, link, j, i] = change
    return changes
