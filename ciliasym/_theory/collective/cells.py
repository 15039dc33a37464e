"""A wave with n distinct phases, laid on a periodic array.

The least such array has n cilia, and after 1/n of a period each has taken the place of another. So
m instants of that stretch give the whole wave at n·m equal steps of its phase s = τ − k·r.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import gcd

import numpy as np

from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import validity_warnings
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice, along_lattice, dimensions
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.kind import stroke_of


@dataclass(frozen=True)
class Lags:
    """A wave that lags by `steps`/`count` of a turn along each vector of `lattice`."""

    lattice: Lattice
    steps: tuple[int, int]
    count: int

    @classmethod
    def near(cls, lattice: Lattice, k: Reals, most: int, share: float) -> tuple["Lags", float]:
        """The wave of fewest phases within that `share` of |k|, or the nearest of up to `most`.

        With it comes the share by which it misses.
        """
        k = lattice.fold(along_lattice(lattice, k))
        counts, turns = np.arange(1, most + 1)[:, None], lattice.basis @ k / (2 * np.pi)
        steps = np.rint(counts * turns).astype(int)
        misses = np.linalg.norm((steps / counts - turns) @ lattice.reciprocal, axis=1)
        misses /= np.linalg.norm(k) + 1e-9 / lattice.spacing
        best = int(np.argmin(np.maximum(misses.round(9), share)))
        first, second = (steps[best] % (best + 1)).tolist()
        return cls(lattice, (first, second), best + 1), float(misses[best])

    @property
    def k(self) -> Reals:
        return self.lattice.fold(np.divide(self.steps, self.count) @ self.lattice.reciprocal) + 0.0

    @property
    def in_step(self) -> tuple[int, int]:
        """A cell to the next cilium on a crest. Waves whose crests are the same get the same."""
        units = [n for n in range(1, self.count + 1) if gcd(n, self.count) == 1]
        half = self.count // 2
        multiples = (np.outer(units, self.steps) + half) % self.count - half
        i, j = min(multiples.tolist(), key=lambda cell: (np.hypot(*cell), cell))
        return (j // gcd(i, j), -i // gcd(i, j)) if i or j else (0, 1)


@dataclass(frozen=True, eq=False)
class WaveOnArray:
    """A wave on an array that it fits."""

    array: PeriodicArray
    lags: Lags

    @classmethod
    def least(cls, carpet: Carpet, lags: Lags, theory: str, tol: float) -> "WaveOnArray":
        in_step = lags.in_step if dimensions(lags.lattice) == 2 else None
        return cls(_least_array(carpet, in_step, lags.count, theory, tol), lags)

    def indices(self, samples: int) -> Integers:
        """[instant, i, j]: which of so many steps of s each cilium has reached."""
        instants = samples // self.lags.count
        return (np.arange(instants)[:, None, None] - instants * self.behind) % samples

    def phases(self, leads: Reals) -> Reals:
        """The phases at those instants, where each is s plus its lead."""
        return (uniform_angles(len(leads)) + leads)[self.indices(len(leads))]

    def paces(self, phases: Reals) -> Reals:
        """How fast the phases of one instant advance, over a lone cilium's."""
        angles = self.array.angle(phases)
        with validity_warnings():  # a trial may cross where the wave does not
            return self.array.rate(angles) / stroke_of(self.array.cilium).rate(angles)

    @cached_property
    def behind(self) -> Integers:
        """By how many n-ths of a turn each cilium lags the first."""
        turns = self.array.positions @ self.lags.k / (2 * np.pi)
        return np.rint(turns * self.lags.count).astype(int) % self.lags.count


@lru_cache(maxsize=8)
def _least_array(
    carpet: Carpet, in_step: tuple[int, int] | None, count: int, theory: str, tol: float
) -> PeriodicArray:
    """A row of cilia, on the same lattice with its second vector along a crest."""
    if in_step:
        i, j = in_step
        first = pow(j, -1, abs(i)) if i else j
        across = first, (first * j - 1) // i if i else 0  # together they span one cell
        lattice = Lattice(*np.array([across, in_step]) @ carpet.lattice.basis)
        with validity_warnings():  # the carpet has given its own
            carpet = carpet.replace(lattice=lattice)
    return PeriodicArray(carpet, (count, 1), tol, theory=theory)
