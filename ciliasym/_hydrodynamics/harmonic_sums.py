"""What each phase-averaged theory supplies: the lattice sums h_n(p) of its coupling harmonics.

Under all of them dφ̄_i/dt = frequency · [1 + Σ_j Σ_n H_n(r_i − r_j) e^{in(φ̄_i − φ̄_j)}], with
H_{−n} the conjugate of H_n, and h_n(p) = Σ_r H_n(r) e^{−ip·r}.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.lattice_sum import LatticeSum
from ciliasym._model.carpet import Carpet

TOLERANCE = 1e-8  # of `coupling_strength`


def coupling_strength(carpet: Carpet) -> float:
    """Ω0·size/ℓ: the scale of frequency shifts and growth rates."""
    return carpet.cilium.omega0 * carpet.cilium.size / carpet.lattice.spacing


class HarmonicSums(Protocol):
    @property
    def frequency(self) -> float:
        """The frequency of a lone cilium under this theory."""

    @property
    def count(self) -> int:
        """The harmonics are n = 0 to count − 1."""

    def at(self, n: int, p: Reals) -> Complexes:
        """h_n at wavevectors (..., 2)."""

    def on_grid(self, shape: tuple[int, int]) -> Complexes:
        """Every h_n at `lattice.wavevectors(shape)`, with n on the last axis."""


@dataclass(frozen=True, eq=False)
class SplitSums:
    """Harmonic sums held as a `LatticeSum` with one component for each n."""

    frequency: float
    sums: LatticeSum

    @property
    def count(self) -> int:
        return self.sums.stencil.shape[-1]

    @cached_property
    def _each(self) -> list[LatticeSum]:
        return [self.sums.component(n) for n in range(self.count)]

    def at(self, n: int, p: Reals) -> Complexes:
        return self._each[n].at(p)[..., 0]

    def on_grid(self, shape: tuple[int, int]) -> Complexes:
        return self.sums.on_grid(shape)
