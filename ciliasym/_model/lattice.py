"""The Bravais lattice on which cilia are rooted."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._model import plane


@dataclass(frozen=True)
class Lattice(Described):
    """The points i·a1 + j·a2 of the wall, for all integers i and j."""

    a1: Any
    a2: Any

    def __post_init__(self) -> None:
        for name in ("a1", "a2"):
            object.__setattr__(self, name, tuple(checks.vector(name, getattr(self, name)).tolist()))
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
            "bring the rows closer, or model a lone row as a FiniteArray",
        )

    @classmethod
    def square(cls, spacing: float) -> "Lattice":
        """a1 along x and a2 along y, both of length `spacing`."""
        spacing = checks.positive("spacing", spacing)
        return cls.rectangular(spacing, spacing)

    @classmethod
    def triangular(cls, spacing: float) -> "Lattice":
        """a1 along x and a2 at 60° to it, both of length `spacing`."""
        spacing = checks.positive("spacing", spacing)
        return cls((spacing, 0), (spacing / 2, spacing * np.sqrt(3) / 2))

    @classmethod
    def rectangular(cls, sx: float, sy: float) -> "Lattice":
        """a1 of length `sx` along x and a2 of length `sy` along y."""
        return cls((checks.positive("sx", sx), 0), (0, checks.positive("sy", sy)))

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
        """The shortest wavevector that gives the same wave as `k`."""
        return plane.fold(self.reciprocal, checks.vectors("k", k))

    def sites(self, shape: tuple[int, int]) -> Reals:
        """The roots of an array, (n1, n2, 2): [i, j] is i·a1 + j·a2."""
        return _indices(shape) @ self.basis

    def wavevectors(self, shape: tuple[int, int]) -> Reals:
        """The k that a periodic array admits, (n1, n2, 2): [i, j] is i·b1/n1 + j·b2/n2, folded."""
        indices = _indices(shape)
        return self.fold(indices / indices.shape[:2] @ self.reciprocal)

    def _facts(self) -> dict[str, str]:
        return {
            "lattice": "a1 = ({:.4g}, {:.4g}), a2 = ({:.4g}, {:.4g})".format(*self.a1, *self.a2),
            "cell": f"spacing {self.spacing:.4g}, area {self.area:.4g}",
        }


def _indices(shape: tuple[int, int]) -> Reals:
    n1, n2 = checks.grid_shape("shape", shape)
    limits.require_at_most("the number of sites", n1 * n2, limits.GRID_SITES, "use a smaller shape")
    return np.moveaxis(np.indices((n1, n2), dtype=float), 0, -1)
