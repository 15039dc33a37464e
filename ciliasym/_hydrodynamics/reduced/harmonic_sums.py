"""What each phase-averaged theory supplies: the lattice sums h_n(p) of its coupling harmonics.

Under all of them dφ̄_i/dt = frequency · [1 + Σ_j Σ_n H_n(r_i − r_j) e^{in(φ̄_i − φ̄_j)}], with
H_{−n} the conjugate of H_n, and h_n(p) = Σ_r H_n(r) e^{−ip·r}.
"""

from abc import ABC, abstractmethod

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.sums.lattice_sum import LatticeSum
from ciliasym._model.carpet import Carpet
from ciliasym._model.stroke.kind import stroke_of

TOLERANCE = 1e-8  # of `rate_scale`


def rate_scale(carpet: Carpet) -> float:
    """Ω0·size/ℓ: the scale of frequency shifts and growth rates."""
    stroke = stroke_of(carpet.cilium)
    return stroke.omega0 * stroke.size / carpet.lattice.spacing


class HarmonicSums(ABC):
    """The lattice sums h_n of one carpet under one theory."""

    frequency: float  # of a lone cilium under this theory
    count: int  # the harmonics are n = 0 to count − 1

    @abstractmethod
    def at(self, p: Reals) -> Complexes:
        """h_n at its own wavevectors p[n], given p of shape (count, N, 2)."""

    @abstractmethod
    def on_grid(self, shape: tuple[int, int]) -> Complexes:
        """Every h_n at `lattice.wavevectors(shape)`, with n on the last axis."""

    def folded(self, period: int | None, power: int) -> "HarmonicSums":
        """Sums that give the same Σ n^power·h_n(nk + q), for waves that repeat every `period`.

        For such waves, harmonics n and n + period see the same wavevector, so they can be merged.
        """
        return self


class SplitSums(HarmonicSums):
    """Harmonic sums held as a `LatticeSum` with one component for each n."""

    def __init__(self, frequency: float, sums: LatticeSum) -> None:
        self.frequency, self.count, self._sums = frequency, sums.stencil.shape[-1], sums

    def at(self, p: Reals) -> Complexes:
        return self._sums.each_at(p)

    def on_grid(self, shape: tuple[int, int]) -> Complexes:
        return self._sums.on_grid(shape)
