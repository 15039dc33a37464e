"""The Bravais lattice on which cilia are rooted."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._model import plane
from ciliasym._model.ranges import magnitude


@dataclass(frozen=True)
class Lattice(Described):
    """The points i·a1 + j·a2 of the wall, for all integers i and j.

    Parameters
    ----------
    a1, a2 : array_like, (2,)
        The lattice vectors. Length.
    is_chain : bool
        Keep only the row j = 0, as `Lattice.chain` does.

    Raises
    ------
    InputError
        If the two vectors are parallel, or nearly so.

    Examples
    --------
    >>> lattice = cs.Lattice((2, 0), (1, 3))
    >>> lattice.spacing, round(lattice.area, 9)
    (2.0, 6.0)
    """

    a1: Sequence[float] | Reals
    a2: Sequence[float] | Reals
    _: KW_ONLY
    is_chain: bool = False

    def __post_init__(self) -> None:
        for name in ("a1", "a2"):
            object.__setattr__(self, name, tuple(checks.vector(name, getattr(self, name)).tolist()))
        if self.basis.any():
            magnitude("the size of the lattice vectors", np.abs(self.basis).max())
        object.__setattr__(self, "is_chain", checks.flag("is_chain", self.is_chain))
        if self.is_chain and (self.a1[1] or self.a2 != self.a1[::-1]):
            raise InputError("a chain runs along x; make one with Lattice.chain(spacing)")
        if self.area <= 1e-9 * np.prod(np.linalg.norm(self.basis, axis=1)):
            raise InputError(
                f"the lattice is degenerate: a1 = {self.a1} and a2 = {self.a2} span no area; "
                "give two vectors that are neither zero nor parallel"
            )
        short, long = np.linalg.norm(plane.reduced(self.basis), axis=1)
        limits.require_at_most(
            "the lattice is nearly degenerate: the ratio of its two shortest vectors",
            round(long / short, 9),
            limits.LATTICE_ASPECT,
            "bring the rows closer, or model a lone row with Lattice.chain",
        )

    @classmethod
    def square(cls, spacing: float) -> "Lattice":
        """A lattice with a1 along x and a2 along y.

        Parameters
        ----------
        spacing : float
            The length of both.

        Returns
        -------
        Lattice
        """
        spacing = checks.positive("spacing", spacing)
        return cls.rectangular(spacing, spacing)

    @classmethod
    def triangular(cls, spacing: float) -> "Lattice":
        """A lattice with a1 along x and a2 at 60° to it.

        Parameters
        ----------
        spacing : float
            The length of both.

        Returns
        -------
        Lattice
        """
        spacing = checks.positive("spacing", spacing)
        return cls((spacing, 0), (spacing / 2, spacing * np.sqrt(3) / 2))

    @classmethod
    def rectangular(cls, sx: float, sy: float) -> "Lattice":
        """A lattice with a1 along x and a2 along y.

        Parameters
        ----------
        sx, sy : float
            Their lengths.

        Returns
        -------
        Lattice
        """
        return cls((checks.positive("sx", sx), 0), (0, checks.positive("sy", sy)))

    @classmethod
    def chain(cls, spacing: float) -> "Lattice":
        """One endless row along x. Its arrays have shape (n, 1), and only kx matters.

        Parameters
        ----------
        spacing : float
            The length between two cilia.

        Returns
        -------
        Lattice
        """
        return cls(*cls.square(spacing).basis, is_chain=True)

    @property
    def basis(self) -> Reals:
        """a1 and a2 as rows."""
        return np.array([self.a1, self.a2])

    @property
    def reciprocal(self) -> Reals:
        """b1 and b2 as rows, with a_i · b_j = 2π δ_ij."""
        return plane.dual(self.basis)

    @property
    def area(self) -> float:
        """The area of the wall per cilium."""
        return float(abs(np.linalg.det(self.basis)))

    @property
    def spacing(self) -> float:
        """ℓ, the distance between nearest neighbours."""
        # Rounded, so that Lattice.triangular(s).spacing is s itself.
        return float(f"{plane.shortest_length(self.basis):.15g}")

    @property
    def zone(self) -> Reals:
        """The corners of the first Brillouin zone, anticlockwise."""
        return plane.voronoi_corners(self.reciprocal)

    def fold(self, k: ArrayLike) -> Reals:
        """The shortest wavevector that gives the same wave as `k`.

        Parameters
        ----------
        k : array_like, (..., 2)
            Radians per length.

        Returns
        -------
        ndarray, (..., 2)
            In the first Brillouin zone.
        """
        return plane.fold(self.reciprocal, along_lattice(self, checks.vectors("k", k)))

    def sites(self, shape: tuple[int, int]) -> Reals:
        """The roots of an array.

        Parameters
        ----------
        shape : (int, int)
            The number of cilia along a1 and along a2.

        Returns
        -------
        ndarray, (n1, n2, 2)
            [i, j] is i·a1 + j·a2.
        """
        return _indices(self, shape) @ self.basis

    def wavevectors(self, shape: tuple[int, int]) -> Reals:
        """The waves that fit a periodic array.

        Parameters
        ----------
        shape : (int, int)
            The number of cilia along a1 and along a2.

        Returns
        -------
        ndarray, (n1, n2, 2)
            [i, j] is i·b1/n1 + j·b2/n2, folded into the first zone.
        """
        indices = _indices(self, shape)
        return self.fold(indices / indices.shape[:2] @ self.reciprocal)

    def _facts(self, length: str = "") -> dict[str, str]:
        unit, square = (f" {length}", f" {length}²") if length else ("", "")
        if self.is_chain:
            return {"lattice": f"a chain along x, spacing {self.spacing:.4g}{unit}"}
        vectors = "a1 = ({:.4g}, {:.4g}), a2 = ({:.4g}, {:.4g})".format(*self.a1, *self.a2)
        return {
            "lattice": vectors + unit,
            "cell": f"spacing {self.spacing:.4g}{unit}, area {self.area:.4g}{square}",
        }


def dimensions(lattice: Lattice) -> int:
    """The number of directions along which the lattice repeats: 1 for a chain, and otherwise 2."""
    return 1 if lattice.is_chain else 2


def primitive_vectors(lattice: Lattice) -> Reals:
    """The rows of the basis along which the lattice repeats."""
    return lattice.basis[: dimensions(lattice)]


def along_lattice(lattice: Lattice, vectors: Reals) -> Reals:
    """`vectors` (..., 2) without any component along which the lattice does not repeat."""
    return vectors * (1, 0) if lattice.is_chain else vectors


def nearest_sites(lattice: Lattice, points: Reals) -> Integers:
    """The cells (i, j) of the sites on or near which `points` (..., 2) lie."""
    return along_lattice(lattice, plane.nearest_cells(lattice.basis, points))


def box_periods(lattice: Lattice, shape: tuple[int, ...]) -> Reals:
    """The vectors, one or two, by which a periodic array of this shape repeats."""
    return np.array(shape[: dimensions(lattice)])[:, None] * primitive_vectors(lattice)


def array_shape(lattice: Lattice, shape: object) -> tuple[int, int]:
    """The checked shape of an array on this lattice."""
    n1, n2 = checks.grid_shape("shape", shape)
    if lattice.is_chain and n2 != 1:
        raise InputError(f"shape = ({n1}, {n2}) has several rows, and a chain one; give ({n1}, 1)")
    return n1, n2


def square_shape(lattice: Lattice, side: int) -> tuple[int, int]:
    """The shape of an array with `side` cilia along each direction that the lattice has."""
    return side, 1 if lattice.is_chain else side


def _indices(lattice: Lattice, shape: tuple[int, int]) -> Reals:
    n1, n2 = array_shape(lattice, shape)
    limits.require_at_most("the number of sites", n1 * n2, limits.GRID_SITES, "use a smaller shape")
    return np.moveaxis(np.indices((n1, n2), dtype=float), 0, -1)
