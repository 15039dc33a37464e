"""Group the stable waves of a map into families: neighbours in the zone that are of one kind."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._model.carpet import Carpet
from ciliasym._model.metachrony import SYNCHRONOUS, kind_of_travel

_OPPOSITES = (("symplectic", "antiplectic"), ("dexioplectic", "laeoplectic"))


@dataclass(frozen=True, eq=False)
class Family:
    """Stable waves of one kind that adjoin in the zone.

    `share` is of the whole zone. `k` and `growth` are those of the most stable member.
    """

    kind: str
    share: float
    wavelengths: tuple[float, float] | None  # the shortest and the longest
    frequencies: tuple[float, float]
    k: Reals
    growth: float


def families_of(carpet: Carpet, zone: xr.Dataset) -> list[Family]:
    """The families of a stability map, the largest first."""
    kinds, k = stable_kinds(carpet, zone), wavevectors_of(zone)
    groups, families = _connected(kinds), []
    for group in np.unique(groups[kinds != ""]):
        members: Booleans = groups == group
        kind, growth = str(kinds[members][0]), zone["growth"].values[members]
        lengths = None if kind == SYNCHRONOUS else 2 * np.pi / np.hypot(*k[members].T)
        family = Family(
            kind,
            float(members.mean()),
            None if lengths is None else _span(lengths),
            _span(zone["omega"].values[members]),
            k[members][np.argmax(growth <= growth.min() + zone.attrs["tolerance"])],
            float(growth.min()),
        )
        families.append(family)
    return sorted(families, key=lambda family: -family.share)


def stable_kinds(carpet: Carpet, waves: xr.Dataset) -> NDArray[np.str_]:
    """The kind of each stable wave of a map, and "" for the others."""
    stable = waves["stable"].values
    kinds = np.full(stable.shape, "", "U16")
    kinds[stable] = [
        kind_of_travel(carpet.cilium, k) if k.any() else SYNCHRONOUS
        for k in wavevectors_of(waves)[stable]
    ]
    return kinds


def opposed_kinds(kinds: list[str]) -> list[tuple[str, str]]:
    """The pairs among `kinds` that travel in opposite directions, in the order they come."""
    pairs = [pair for pair in _OPPOSITES if all(kind in kinds for kind in pair)]
    return sorted(pairs, key=lambda pair: max(map(kinds.index, pair)))


def wavevectors_of(waves: xr.Dataset) -> Reals:
    return np.stack([waves["kx"].values, waves["ky"].values], axis=-1)


def _connected(kinds: NDArray[np.str_]) -> Integers:
    """A number for each region of one kind. The map repeats, and corners count as touching."""
    cells = np.arange(kinds.size).reshape(kinds.shape)
    others = np.array([np.roll(cells, step, (0, 1)) for step in ((0, 1), (1, 0), (1, 1), (1, -1))])
    alike = kinds.ravel()[others] == kinds
    links = np.broadcast_to(cells, others.shape)[alike], others[alike]
    graph = coo_array((np.ones(alike.sum()), links), (kinds.size, kinds.size))
    return connected_components(graph, directed=False)[1].reshape(kinds.shape)


def _span(values: Reals) -> tuple[float, float]:
    return float(values.min()), float(values.max())
