"""Cilia at any positions on the wall, with open edges."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._arrays.array import CiliaArray, checked_tol
from ciliasym._arrays.population import Population, checked_population
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Booleans, Reals, Seed
from ciliasym._base.errors import InputError
from ciliasym._base.labels import by_site
from ciliasym._hydrodynamics.reduced.reductions import FULL_THEORIES
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.lattice import Lattice, array_shape, nearest_sites
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym._solvers.grid import Grid, require_room
from ciliasym._solvers.layout import Layout, lattice_layout

_WIDEST = 10**10  # past this, rounding the positions blurs the beats
_OFF_SITE = 1e-6  # of the spacing
_MOST_IN_RING = 1_000_000


class FiniteArray(CiliaArray):
    """Cilia at any positions on the wall, with nothing beyond them. Angles have shape (N,).

    Parameters
    ----------
    cilium : Cilium, Filament or Stroke, or a sequence of N of them
        The beat of all, or of each. Unlike cilia must share their fluid, viscosity and units. Some
        may be rigid and others on springs.
    positions : array_like, (N, 2)
        The roots. Length.
    turn : float or array_like (N,), optional
        A further angle of each cilium about the vertical, anticlockwise, in radians.
    polarity_disorder : float
        The standard deviation of a normal random angle that is added to each turn, in radians.
    tol : float
        The largest error of a rate, in units of Ω0. Small arrays are right to round-off.
    strength : float or array_like (N,), optional
        A factor on each cilium's driving force.
    disorder : float
        In place of `strength`, the standard deviation of random factors with mean 1.
    rng : int, numpy.random.Generator or None
        The seed of both kinds of disorder.
    collective : bool
        Whether the forces of all cilia are solved together, so that their beats may overlap.
    theory : {"exact", "imposed"}
        Under "imposed" each cilium keeps a lone one's pace whatever the load, and all forces are
        solved together.

    Raises
    ------
    InputError
        If two cilia could touch and are not `collective`, or an argument does not have an entry for
        each position.
    LimitError
        If the array is too large to compute.

    Examples
    --------
    >>> cilium = cs.Cilium(radius=0.2, height=1, size=0.05)
    >>> pair = cs.FiniteArray([cilium, cilium.with_period(1)], [(0, 0), (1, 0)], turn=[0, np.pi])
    >>> pair.free_frequency.round(3)
    array([7.958, 6.283])
    """

    def __init__(
        self,
        cilium: AnyCilium | Sequence[AnyCilium],
        positions: ArrayLike,
        turn: ArrayLike | None = None,
        *,
        polarity_disorder: float = 0.0,
        tol: float = 1e-8,
        strength: ArrayLike | None = None,
        disorder: float = 0.0,
        rng: Seed = 0,
        collective: bool = False,
        theory: str = "exact",
    ) -> None:
        roots = _checked_roots(positions)
        population = checked_population(
            cilium,
            roots,
            positions,
            turn=turn,
            polarity_disorder=polarity_disorder,
            strength=strength,
            disorder=disorder,
            rng=rng,
            collective=collective,
            theory=_checked_theory(theory),
        )
        geometries = [stroke_of(each).geometry for each in population.cilia]
        limits.require_at_most(
            "the extent of positions, in widths of a beat",
            np.ptp(roots, axis=0).max()
            / min(g.amplitude or abs(g.height) or 1 for g in geometries),
            _WIDEST,
            "give positions in the cilium's unit of length",
        )
        super().__init__(population, None, roots, checked_tol(tol, "units of Ω0"))

    @classmethod
    def patch(
        cls,
        carpet: Carpet,
        shape: tuple[int, int],
        *,
        mask: ArrayLike | None = None,
        turn: ArrayLike | None = None,
        polarity_disorder: float = 0.0,
        tol: float = 1e-8,
        strength: ArrayLike | None = None,
        disorder: float = 0.0,
        rng: Seed = 0,
        theory: str = "exact",
    ) -> "FiniteArray":
        """A piece of a carpet, with its cilia in row-major order.

        Parameters
        ----------
        carpet : Carpet
            The cilium and its lattice. If it has `neighbours`, only those couple.
        shape : (int, int)
            The number of sites along a1 and along a2.
        mask : array_like of bool, in `shape`, optional
            True for the sites that hold a cilium. By default all do.
        turn, strength : float or array_like, optional
            As for `FiniteArray`, with an entry for each cilium or for each site of `shape`.
        polarity_disorder, tol, disorder, rng, theory
            As for `FiniteArray`.

        Returns
        -------
        FiniteArray

        Raises
        ------
        InputError
            If the mask does not fit or keeps no site, or if turned cilia could touch.

        Examples
        --------
        >>> cs.FiniteArray.patch(cs.preset("fig2e"), (2, 2), mask=[[1, 0], [1, 1]]).shape
        (3,)
        """
        lattice = checks.instance("carpet", carpet, Carpet).lattice
        shape = array_shape(lattice, shape)
        require_room(Grid(lattice, shape))
        sites = lattice.sites(shape)
        kept = _kept_sites(shape, by_site(mask, sites))
        roots = sites[kept]
        population = checked_population(
            carpet.cilium,
            roots,
            turn=_at_kept("turn", turn, sites, kept),
            polarity_disorder=polarity_disorder,
            strength=_at_kept("strength", strength, sites, kept),
            disorder=disorder,
            rng=rng,
            collective=carpet.collective,
            theory=_checked_theory(theory),
        )
        return cls._on_carpet(population, carpet, roots, tol)

    @classmethod
    def on_sites(
        cls,
        carpet: Carpet,
        positions: ArrayLike,
        *,
        turn: ArrayLike | None = None,
        tol: float = 1e-8,
        strength: ArrayLike | None = None,
        theory: str = "exact",
    ) -> "FiniteArray":
        """A piece of a carpet, given by the roots of its cilia in any order.

        Parameters
        ----------
        carpet : Carpet
            The cilium and its lattice. If it has `neighbours`, only those couple.
        positions : array_like, (N, 2)
            Distinct sites of the lattice; one that is off by under 1e-6 spacings is moved there.
            Length.
        turn, tol, strength, theory
            As for `FiniteArray`.

        Returns
        -------
        FiniteArray

        Raises
        ------
        InputError
            If a position is not a site of the lattice, or is given twice.

        Examples
        --------
        >>> cs.FiniteArray.on_sites(cs.preset("fig2e"), [(0, 0), (2, 1)]).shape
        (2,)
        """
        lattice, roots = (
            checks.instance("carpet", carpet, Carpet).lattice,
            _checked_roots(positions),
        )
        roots = _on_sites(lattice, roots)
        population = checked_population(
            carpet.cilium,
            roots,
            positions,
            turn=turn,
            strength=strength,
            collective=carpet.collective,
            theory=_checked_theory(theory),
        )
        return cls._on_carpet(population, carpet, roots, tol)

    @classmethod
    def ring(
        cls,
        cilium: AnyCilium | Sequence[AnyCilium],
        count: int,
        *,
        radius: float | None = None,
        spacing: float | None = None,
        turn: ArrayLike = 0.0,
        **options: Any,
    ) -> "FiniteArray":
        """Cilia evenly spaced round a circle about the origin, each turned to follow it.

        They go anticlockwise. The first stands on the negative y axis, where the ring runs along
        x, so each cilium meets its neighbours as it would in a chain.

        Parameters
        ----------
        cilium : Cilium, Filament or Stroke, or a sequence of `count` of them
            The beat, whose x axis is laid along the ring.
        count : int
            The number of cilia, at least 2.
        radius, spacing : float
            One of them: the radius of the ring, or the straight distance between neighbours.
        turn : float or array_like (count,)
            A further angle from the direction of the ring, in radians.
        **options
            Any keyword argument of `FiniteArray`, such as `disorder` or `collective`.

        Returns
        -------
        FiniteArray

        Raises
        ------
        InputError
            Unless just one of `radius` and `spacing` is given, or if neighbours could touch.

        Examples
        --------
        >>> ring = cs.FiniteArray.ring(cs.preset("fig2e").cilium, 4, radius=2)
        >>> np.degrees(ring.turn)
        array([  0.,  90., 180., -90.])
        """
        count = checks.integer("count", count, least=2)
        limits.require_at_most("count", count, _MOST_IN_RING, "give fewer")
        if (radius is None) == (spacing is None):
            raise InputError("a ring's size is set by its radius or by its spacing; give just one")
        if radius is None:
            radius = checks.positive("spacing", spacing) / (2 * np.sin(np.pi / count))
        along = np.exp(2j * np.pi * np.arange(count) / count)
        roots = checks.positive("radius", radius) * np.column_stack([along.imag, -along.real])
        further = checked_population(cilium, roots, turn=turn).turn
        return cls(cilium, roots, np.angle(along * np.exp(1j * further)), **options)

    @classmethod
    def _on_carpet(
        cls, population: Population, carpet: Carpet, roots: Reals, tol: float
    ) -> "FiniteArray":
        array = cls.__new__(cls)
        CiliaArray.__init__(array, population, carpet, roots, checked_tol(tol, "units of Ω0"))
        return array

    @property
    def _layout(self) -> Layout:
        if not self._carpet:
            return Layout(self._positions)
        grid = Grid.around(self._carpet.lattice, self._positions)
        return lattice_layout(self._positions, grid, neighbourhood_of(self._carpet))

    def _facts(self) -> dict[str, str]:
        facts = {"cilia": f"{self.shape[0]:,}, with open edges"}
        return (
            facts | ({} if self.theory == "exact" else {"theory": self.theory}) | super()._facts()
        )


def _checked_theory(theory: str) -> str:
    return checks.choice("theory of a FiniteArray", theory, FULL_THEORIES)


def _checked_roots(positions: ArrayLike) -> Reals:
    roots = checks.vectors("positions", positions).copy()
    if roots.ndim != 2 or not len(roots):
        raise InputError(
            f"positions has shape {roots.shape}; give one (x, y) for each cilium, in shape (N, 2)"
        )
    return roots


def _on_sites(lattice: Lattice, roots: Reals) -> Reals:
    extent = np.abs(roots).max() / lattice.spacing
    limits.require_at_most("the size of positions, in spacings", extent, 10**8, "give nearer sites")
    cells = nearest_sites(lattice, roots)
    misses = np.linalg.norm(roots - cells @ lattice.basis, axis=1)
    if misses.max() > _OFF_SITE * lattice.spacing:
        raise InputError(
            "position {} is ({:.6g}, {:.6g}), which is no site of the lattice; give sites, or use "
            "FiniteArray(cilium, positions)".format(misses.argmax(), *roots[misses.argmax()])
        )
    if len(np.unique(cells @ (1, 1j))) < len(cells):
        raise InputError("positions holds a site twice, so its cilia collide; give each once")
    # The solvers assume exact sites. A root that is off by round-off alone is left as it is.
    return np.where(misses[:, None] > 1e-15 * np.abs(roots).max(), cells @ lattice.basis, roots)


def _at_kept(name: str, value: ArrayLike | None, sites: Reals, kept: Booleans) -> ArrayLike | None:
    if (
        value is not None
        and (given := checks.reals(name, by_site(value, sites))).shape == kept.shape
    ):
        return given[kept]
    return value


def _kept_sites(shape: tuple[int, int], mask: ArrayLike | None) -> Booleans:
    if mask is None:
        return np.ones(shape, bool)
    flags = checks.reals("mask", mask if np.ma.is_masked(mask) else np.asarray(mask, object))
    if flags.shape != shape or not np.isin(flags, (0, 1)).all():
        raise InputError(
            f"mask = {checks.shown(mask)} does not fit; give true or false for each site, in "
            f"shape {shape}"
        )
    if not flags.any():
        raise InputError("mask is false everywhere, which leaves no cilium; true keeps a site")
    return flags.astype(bool)
