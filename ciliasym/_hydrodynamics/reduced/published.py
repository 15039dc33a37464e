"""The paper's theory: its regularized kernels, summed over the reciprocal lattice."""

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._hydrodynamics.reduced.amplitudes import amplitudes_of, circular_bead
from ciliasym._hydrodynamics.reduced.harmonic_sums import HarmonicSums
from ciliasym._hydrodynamics.reduced.kernels import kernels
from ciliasym._model import plane
from ciliasym._model.bead.cilium import Cilium, bead_of
from ciliasym._model.carpet import Carpet
from ciliasym._model.fluid import Wall
from ciliasym._model.lattice import dimensions
from ciliasym._model.stroke.kind import AnyCilium
from ciliasym.generated.kernels import fourier_harmonic
from ciliasym.generated.pair import far_from_wall

_DECAY = 29  # e-foldings of the regulator after which the sum is cut
_SNAP = 1e-12  # of a reciprocal vector: nearer than this, p is on it and has no direction


def _papers_bead(cilium: AnyCilium) -> Cilium:
    """`cilium`, which must be of the kind that the paper treats."""
    cilium = circular_bead(cilium, "theory 'published'")
    if cilium.fluid != Wall():
        raise InputError(
            f"theory 'published' is the paper's, for point forces above a wall, and the fluid is "
            f"{cilium.fluid!r}; use 'leading' or 'averaged'"
        )
    return cilium


class PublishedSums(HarmonicSums):
    """Sums with the regulator and a cilium's action on itself included."""

    count = 2

    def __init__(self, carpet: Carpet) -> None:
        if carpet.neighbours is not None or dimensions(carpet.lattice) < 2:
            raise InputError(
                "theory 'published' sums over the reciprocal lattice of a whole plane, so it takes "
                "no chain and no neighbours; use 'leading'"
            )
        self._cilium, self._lattice = _papers_bead(carpet.cilium), carpet.lattice
        self._amplitudes = amplitudes_of(self._cilium)
        self.frequency = self._amplitudes.omega0
        self._cutoff = _DECAY / (2 * min(self._cilium.radius, self._cilium.height))
        self._cutoff += np.linalg.norm(self._lattice.zone, axis=1).max()
        self._require_affordable(1000)  # wavevectors, as even a small search takes
        reciprocal = self._lattice.reciprocal
        self._vectors = plane.cells_within(reciprocal, self._cutoff) @ reciprocal

    def at(self, p: Reals) -> Complexes:
        first, total = p[1], np.zeros(p.shape[:-1], complex)
        self._require_affordable(len(first))
        points = self._lattice.fold(first)
        points[np.linalg.norm(points, axis=1) * self._lattice.spacing < 2 * np.pi * _SNAP] = 0
        for rows in blocks(len(points), 16 * len(self._vectors)):
            terms = kernels(self._cilium, points[rows, None] + self._vectors)
            even, stabilising = terms.M.sum(axis=1), terms.S.sum(axis=1)
            total[1, rows] = fourier_harmonic(even, stabilising, self._cilium.height)
        return total * self._amplitudes.size / self._lattice.area

    def on_grid(self, shape: tuple[int, int]) -> Complexes:
        points = self._lattice.wavevectors(shape).reshape(-1, 2)
        return self.at(np.array([points] * self.count)).T.reshape(*shape, self.count)

    def _require_affordable(self, points: int) -> None:
        limits.require_at_most(
            "the number of terms that theory 'published' must sum at this small a radius",
            int(points * self._cutoff**2 * self._lattice.area / (4 * np.pi)),
            limits.PUBLISHED_TERMS,
            "use theory 'leading', or fewer wavevectors",
        )


def published_frequency(cilium: AnyCilium) -> float:
    """The frequency of a lone cilium, which the paper takes to be Ω0."""
    return amplitudes_of(_papers_bead(cilium)).omega0


def published_coupling(cilium: AnyCilium, separation: Reals) -> Complexes:
    """H_n in the paper's limit h ≥ ℓ ≫ a."""
    cilium = _papers_bead(cilium)
    amplitudes = amplitudes_of(cilium)
    x, y = bead_of(cilium).path.along_and_across(separation)
    return np.array([0, amplitudes.size * far_from_wall(x, y, cilium.chi, *amplitudes.second)])
