"""A box of cilia that repeats for ever."""

from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, rate_scale
from ciliasym._hydrodynamics.reduced.reductions import THEORIES
from ciliasym._hydrodynamics.sums.table import require_summable
from ciliasym._model import plane
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._simulation.array import CiliaArray, checked_tol, strengths
from ciliasym._simulation.assembly import Equation, reduced_equation, require_room, split_equation
from ciliasym._simulation.solvers.grid import Grid
from ciliasym._simulation.solvers.plan import cheapest_plan

_ROUNDED_K = 1e-4  # of the gap between admitted wavevectors, so that a printed k is accepted


class PeriodicArray(CiliaArray):
    """n1 × n2 cilia of a carpet, with every periodic image. Site [i, j] is at i·a1 + j·a2.

    Rates are right to `tol`·Ω0. `theory` "exact" is the full equation, and any other gives that
    theory's equation for the phases. `strength` holds a factor on each cilium's driving force;
    `disorder` draws those factors, with mean 1 and that standard deviation, from the seed `rng`.
    """

    def __init__(
        self,
        carpet: Carpet,
        shape: tuple[int, int],
        tol: float = 1e-8,
        *,
        theory: str = "exact",
        strength: ArrayLike | None = None,
        disorder: float = 0.0,
        rng: Any = 0,
    ) -> None:
        self._carpet = checks.instance("carpet", carpet, Carpet)
        self._theory = checks.choice("theory", theory, THEORIES)
        self._grid = Grid(carpet.lattice, checks.grid_shape("shape", shape))
        tol = checked_tol(tol, "units of Ω0")
        least = TOLERANCE * rate_scale(carpet) / carpet.cilium.omega0
        if theory != "exact" and tol < least:
            raise InputError(
                f"tol = {tol:g} is finer than the lattice sums of theory {theory!r}; give "
                f"{1.01 * least:.3g} or more"
            )
        require_room(self._grid)
        positions = carpet.lattice.sites(shape)
        factors = strengths(self._grid.shape, strength, disorder, rng)
        super().__init__(carpet.cilium, carpet.lattice, positions, tol, factors)

    @property
    def carpet(self) -> Carpet:
        return self._carpet

    @property
    def theory(self) -> str:
        return self._theory

    def _assemble(self) -> Equation:
        grid, tol = self._grid, self._tol_at_unit_strength
        if self._theory != "exact":
            return reduced_equation(self._carpet, self._theory, grid, tol, self._strength)
        require_summable(stroke_of(self._cilium).geometry, neighbourhood_of(self._carpet))
        plan = cheapest_plan(self._cilium, grid, tol)
        return split_equation(self._cilium, grid, plan, self._strength)

    def _admitted(self, k: Reals) -> Reals:
        steps = self._grid.lattice.reciprocal / np.array(self.shape)[:, None]
        miss = plane.fold(steps, k)
        nearest = np.rint((k - miss) @ np.linalg.inv(steps)) @ steps
        if np.linalg.norm(miss) > _ROUNDED_K * plane.shortest_length(steps):
            raise InputError(
                "k = ({:.6g}, {:.6g}) does not fit a periodic array of {} × {}; the nearest that "
                "does is ({:.10g}, {:.10g})".format(*k, *self.shape, *nearest + 0.0)
            )
        return nearest

    def _facts(self) -> dict[str, str]:
        array = "{} × {}, periodic".format(*self.shape)
        return {
            "cilia": f"{prod(self.shape):,}: {array}",
            "theory": self._theory,
        } | super()._facts()
