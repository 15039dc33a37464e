"""What every theory can say about the waves of one carpet."""

from typing import NamedTuple, Protocol

from ciliasym._base.arrays import Booleans, Complexes, Reals
from ciliasym._model.stroke.functions import OfAngle

ROUGH_TOLERANCE = 1e-5  # of `rate_scale`


class ZoneMap(NamedTuple):
    """Over `lattice.wavevectors(shape)`: ω, and the largest Re σ over the q ≠ 0 of that grid."""

    omega: Reals
    growth: Reals
    converged: Booleans


class Waves(Protocol):
    @property
    def tolerance(self) -> float:
        """The numerical error allowed in ω and σ."""

    @property
    def search_points(self) -> int:
        """How many q along each side of the zone a search can afford to start from."""

    @property
    def rough(self) -> "Waves":
        """The same theory, quick enough to search all q with: coarser if need be."""

    def frequency(self, k: Reals) -> Reals:
        """ω at wavevectors (N, 2)."""

    def exponent(self, k: Reals, q: Reals) -> Complexes:
        """σ for pairs of wavevectors, each (N, 2)."""

    def growth_rate(self, k: Reals, q: Reals) -> Reals:
        """The larger of Re σ at q and at −q. They differ only where branches of "exact" meet."""

    def time_average(self, observable: OfAngle, k: Reals) -> Reals:
        """The mean of `observable` over a period of each wave (N, 2)."""

    def array_growth(self, k: Reals, shape: tuple[int, int]) -> float:
        """The largest Re σ of one wave over the q ≠ 0 of a periodic array."""

    def zone_map(self, shape: tuple[int, int]) -> ZoneMap: ...
