"""Cilia at any positions on the wall, with open edges."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice
from ciliasym._model.plane import nearest_cells
from ciliasym._model.stroke.contact import require_no_collision, safe_distance
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._simulation.array import CiliaArray, checked_tol, strengths
from ciliasym._simulation.assembly import (
    Equation,
    direct_cost,
    direct_equation,
    require_room,
    split_equation,
)
from ciliasym._simulation.solvers.grid import Grid, grid_under
from ciliasym._simulation.solvers.plan import cheapest_plan

_MOST_OFF_LATTICE = 250_000
_WIDEST = 10**10  # past this, rounding the positions blurs the orbits
_ALWAYS_DIRECT = 150  # cilia so few that no convolution is faster
_SLACK = 0.01  # moving roots by this times tol·size changes rates by far less than tol


class FiniteArray(CiliaArray):
    """Cilia rooted at `positions` (N, 2), alone on the wall. Angles have shape (N,).

    Every pair is summed directly, unless the positions lie on a lattice and a convolution, right
    to `tol`·Ω0, is faster. `strength`, `disorder` and `rng` are as for `PeriodicArray`.
    """

    def __init__(
        self,
        cilium: Cilium,
        positions: ArrayLike,
        *,
        tol: float = 1e-8,
        strength: ArrayLike | None = None,
        disorder: float = 0.0,
        rng: Any = 0,
    ) -> None:
        checks.instance("cilium", cilium, Cilium)
        roots = checks.vectors("positions", positions).copy()
        if roots.ndim != 2 or not len(roots):
            raise InputError(
                f"positions has shape {roots.shape}; give one (x, y) for each cilium, in shape "
                "(N, 2)"
            )
        extent = np.ptp(roots, axis=0).max() / cilium.radius
        limits.require_at_most(
            "the extent of positions, in orbit radii",
            extent,
            _WIDEST,
            "give positions in the units of radius",
        )
        tol = checked_tol(tol, "units of Ω0")
        factors = strengths((len(roots),), strength, disorder, rng)
        _require_apart(cilium, roots)
        super().__init__(cilium, None, roots, tol, factors)

    @classmethod
    def patch(
        cls,
        carpet: Carpet,
        shape: tuple[int, int],
        *,
        mask: ArrayLike | None = None,
        tol: float = 1e-8,
        strength: ArrayLike | None = None,
        disorder: float = 0.0,
        rng: Any = 0,
    ) -> "FiniteArray":
        """n1 × n2 sites of a carpet, or those where `mask` is true, in row-major order.

        `strength` has one factor for each cilium, or for each site of `shape`.
        """
        lattice = checks.instance("carpet", carpet, Carpet).lattice
        shape, tol = checks.grid_shape("shape", shape), checked_tol(tol, "units of Ω0")
        require_room(Grid(lattice, shape))
        kept = _kept_sites(shape, mask)
        if strength is not None and (given := checks.reals("strength", strength)).shape == shape:
            strength = given[kept]
        roots = lattice.sites(shape)[kept]
        return cls._on(carpet, roots, tol, strengths((len(roots),), strength, disorder, rng))

    @classmethod
    def _on(cls, carpet: Carpet, sites: Reals, tol: float, strength: Reals) -> "FiniteArray":
        """The array at some sites of a carpet, which has ruled out collisions already."""
        array = cls.__new__(cls)
        CiliaArray.__init__(array, carpet.cilium, carpet.lattice, sites, tol, strength)
        return array

    def _assemble(self) -> Equation:
        count = len(self._positions)
        if count > _ALWAYS_DIRECT and (grid := self._grid()):
            try:
                plan = cheapest_plan(self._cilium, grid, self._tol_at_unit_strength)
            except ConvergenceError:
                plan = None
            if plan and plan.cost < direct_cost(count):
                return split_equation(self._cilium, grid, plan, self._strength)
        limits.require_at_most(
            "the number of cilia whose pairs must all be summed",
            count,
            _MOST_OFF_LATTICE,
            "put them on a lattice, with FiniteArray.patch and a mask",
        )
        return direct_equation(self._cilium, self._positions, self._strength)

    def _grid(self) -> Grid | None:
        roots = self._positions
        if self._lattice:
            return Grid.around(self._lattice, nearest_cells(self._lattice.basis, roots))
        shortest = _least_separation(KDTree(roots))
        slack = _SLACK * self._tol_at_unit_strength * self._cilium.size
        grid = grid_under(
            roots, shortest, slack, row_gap=2 * safe_distance(stroke_of(self._cilium))
        )
        return grid if grid and _can_fill(self._cilium, grid.lattice) else None

    def _facts(self) -> dict[str, str]:
        return {"cilia": f"{self.shape[0]:,}, with open edges"} | super()._facts()


def _require_apart(cilium: Cilium, roots: Reals) -> None:
    order = np.lexsort(roots.T)
    repeated = np.flatnonzero(~np.diff(roots[order], axis=0).any(axis=1))
    if len(repeated):
        first, second = order[repeated[0] :][:2]
        raise InputError(
            "positions {} and {} are both ({:.6g}, {:.6g}), so their beads collide; remove one of "
            "them".format(first, second, *roots[first])
        )
    if len(roots) < 2:
        return
    # The closest two first: in a heap of cilia, listing every close pair would take for ever.
    tree, reach = KDTree(roots), safe_distance(stroke_of(cilium))
    require_no_collision(stroke_of(cilium), _least_separation(tree)[None])
    i, j = tree.query_pairs(reach, output_type="ndarray").T
    separations = roots[i] - roots[j]
    distinct = np.unique(np.round(separations / reach, 9), axis=0, return_index=True)[1]
    require_no_collision(stroke_of(cilium), separations[distinct])


def _least_separation(tree: KDTree) -> Reals:
    distances, nearest = tree.query(tree.data, k=[2])
    closest = distances.argmin()
    return tree.data[nearest[closest, 0]] - tree.data[closest]


def _can_fill(cilium: Cilium, lattice: Lattice) -> bool:
    """Whether beads at every site stay apart, as the empty sites of a grid take part too."""
    try:
        Carpet(cilium, lattice)
    except InputError:
        return False
    return True


def _kept_sites(shape: tuple[int, int], mask: ArrayLike | None) -> Booleans:
    if mask is None:
        return np.ones(shape, bool)
    flags = checks.reals("mask", np.asarray(mask, object))
    if flags.shape != shape or not np.isin(flags, (0, 1)).all():
        raise InputError(
            f"mask = {checks.shown(mask)} does not fit; give true or false for each site, in "
            f"shape {shape}"
        )
    if not flags.any():
        raise InputError("mask is false everywhere, which leaves no cilium; true keeps a site")
    return flags.astype(bool)
