"""A box of cilia that repeats for ever."""

from math import prod

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._arrays.array import CiliaArray, checked_tol
from ciliasym._arrays.equation import Equation
from ciliasym._arrays.population import checked_population
from ciliasym._arrays.reduced import reduced_equation
from ciliasym._base import checks
from ciliasym._base.arrays import Reals, Seed
from ciliasym._base.errors import InputError
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, rate_scale
from ciliasym._hydrodynamics.reduced.reductions import ALL_THEORIES, FULL_THEORIES
from ciliasym._hydrodynamics.reduced.validity import warn_if_out_of_range
from ciliasym._model import plane
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.lattice import along_lattice, array_shape
from ciliasym._solvers.grid import Grid, require_room
from ciliasym._solvers.layout import Layout, lattice_layout

_ROUNDED_K = 1e-4  # of the gap between admitted wavevectors, so that a printed k is accepted


class PeriodicArray(CiliaArray):
    """n1 × n2 cilia of a carpet, with every periodic image. Site [i, j] is at i·a1 + j·a2.

    Parameters
    ----------
    carpet : Carpet
        The cilium and its lattice. If it has `neighbours`, only those couple, images included.
        If it is `collective`, so is the array.
    shape : (int, int)
        The number of cilia along a1 and along a2. A chain has (n, 1).
    tol : float
        The largest error of a rate, in units of Ω0.
    theory : str
        "exact" is the full equation, or the full motion of beads on springs. Under "imposed" each
        cilium keeps a lone one's pace whatever the load, and all forces are solved together. Any
        other theory gives its own equation for the phases.
    turn : float or array_like in `shape`, optional
        A further angle of each cilium about the vertical, anticlockwise, in radians.
    polarity_disorder : float
        The standard deviation of a normal random angle that is added to each turn, in radians.
    strength : float or array_like in `shape`, optional
        A factor on each cilium's driving force.
    disorder : float
        In place of `strength`, the standard deviation of random factors with mean 1.
    rng : int, numpy.random.Generator or None
        The seed of both kinds of disorder.

    Raises
    ------
    InputError
        If turned cilia could touch, if a reduced theory is given turns, or if the fluid has no sum
        over an endless lattice and the carpet has no `neighbours`.
    LimitError
        If the array cannot fit in memory, or forces are to be solved together at more than 131,072
        points, as for 64 × 64 filaments.

    Warns
    -----
    ValidityWarning
        If the carpet is outside the range of a reduced theory.

    Examples
    --------
    >>> carpet = cs.preset("fig2e").replace(neighbours=1.5)
    >>> array = cs.PeriodicArray(carpet, (4, 3), polarity_disorder=0.2, rng=1)
    >>> array.turn.shape
    (4, 3)
    """

    _carpet: Carpet

    def __init__(
        self,
        carpet: Carpet,
        shape: tuple[int, int],
        tol: float = 1e-8,
        *,
        theory: str = "exact",
        turn: ArrayLike | None = None,
        polarity_disorder: float = 0.0,
        strength: ArrayLike | None = None,
        disorder: float = 0.0,
        rng: Seed = 0,
    ) -> None:
        lattice = checks.instance("carpet", carpet, Carpet).lattice
        self._theory = checks.choice("theory", theory, ALL_THEORIES)
        self._grid = Grid(lattice, array_shape(lattice, shape))
        tol = checked_tol(tol, "units of Ω0")
        require_room(self._grid)
        positions = lattice.sites(self._grid.shape)
        population = checked_population(
            carpet.cilium,
            positions,
            turn=turn,
            polarity_disorder=polarity_disorder,
            strength=strength,
            disorder=disorder,
            rng=rng,
            collective=carpet.collective,
            theory=theory,
        )
        if theory not in FULL_THEORIES:
            _require_reducible(carpet, theory, tol, population.turn)
        super().__init__(population, carpet, positions, tol)
        warn_if_out_of_range(carpet, theory)

    @property
    def carpet(self) -> Carpet:
        """The carpet that the array was made from."""
        return self._carpet

    @property
    def theory(self) -> str:
        """The theory whose equation the array follows."""
        return self._theory

    @property
    def _layout(self) -> Layout:
        return lattice_layout(
            self._positions.reshape(-1, 2), self._grid, neighbourhood_of(self._carpet)
        )

    def _assemble(self) -> Equation:
        if self._theory in FULL_THEORIES:
            return super()._assemble()
        tol = self._tol_at_unit_strength
        return reduced_equation(self._carpet, self._theory, self._grid, tol, self.strength)

    def _admitted(self, k: Reals) -> Reals:
        lattice = self._grid.lattice
        k = along_lattice(lattice, k)
        steps = lattice.reciprocal / np.array(self.shape)[:, None]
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


def _require_reducible(carpet: Carpet, theory: str, tol: float, turn: Reals) -> None:
    least = TOLERANCE * rate_scale(carpet) / carpet.cilium.omega0
    if tol < least:
        raise InputError(
            f"tol = {tol:g} is finer than the lattice sums of theory {theory!r}; give "
            f"{1.01 * least:.3g} or more"
        )
    if turn.any():
        raise InputError(
            f"theory {theory!r} holds only for cilia that all face one way, and these have a turn; "
            "use theory 'exact', or turn them all with the cilium's theta"
        )
