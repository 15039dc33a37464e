"""The search for the best imposed wave in which no two cilia touch, and for its carpet.

A wave is named by its lags, in turns along the two lattice vectors. They are tried on grids, since
a wave with few distinct phases is quick to solve and needs no rounding.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.errors import ConvergenceError, InputError, validity_warnings
from ciliasym._design.search import DesignSpace, Optimiser, require_in_zone
from ciliasym._flow.balance import Pumped, efficiency, largest_flows
from ciliasym._flow.transport import predicted
from ciliasym._model.carpet import Carpet
from ciliasym._model.clearance import clearance
from ciliasym._model.fluid import green_of
from ciliasym._theory.collective.cells import Lags

WAVE_EVALUATIONS = 200  # by default: a whole map, and a climb from its best cells
_SURVEYS = (12, 24, 48)  # waves along each side of a map; the first is that of `transport_map`
_CLIMBS = ((24, 3), (48, 2), (96, 1))  # the side of a grid, and how many of the best waves go on
_FINEST = _CLIMBS[-1][0]
_AROUND = np.indices((3, 3)).reshape(2, -1).T - 1


def pumped_quantity(carpet: Carpet) -> str:
    """What a pump is judged by: in a channel, the flux or the pressure that its ends allow."""
    if green_of(carpet.cilium.fluid).conductance is None:
        return "pumping"
    return "flux" if "flux" in largest_flows(carpet) else "pressure_gradient"


@dataclass(frozen=True)
class ImposedGoal:
    """The most of `quantity`, a variable of `Transport`, while the cilia keep their distance."""

    quantity: str
    least_clearance: float

    def allows(self, gaps: Reals) -> Booleans:
        return (gaps > 0) & (gaps >= self.least_clearance)

    def shortfall(self, carpet: Carpet, gap: float) -> float:
        """The merit, in (−1, 0), of a wave that is not allowed. It leads toward those that are."""
        missing = self.least_clearance - gap
        return -1e-9 - missing / (missing + carpet.lattice.spacing)

    def merit(self, carpet: Carpet, k: Reals) -> float:
        with validity_warnings():  # the wave is only being tried
            flow, power, _ = predicted(carpet, k, "imposed", with_power=True)
        flows = Pumped.of(carpet, flow)
        if self.quantity == "efficiency":
            return float(efficiency(carpet, flows.pumping, power))
        return float(np.linalg.norm(getattr(flows, self.quantity)))


class Attempt(NamedTuple):
    """A point of the design space with a wave, and its merit."""

    merit: float
    point: Reals
    k: Reals


class ImposedSearch:
    """Keeps every attempt. Only those that are clear are solved, and count as evaluations."""

    def __init__(
        self,
        space: DesignSpace,
        goal: ImposedGoal,
        evaluations: int,
        advance: Callable[[float], None],
    ) -> None:
        self._space, self._goal, self._left, self._advance = space, goal, evaluations, advance
        self._attempts: dict[tuple[float, ...], Attempt] = {}

    def for_wave(self, k: Reals, rng: int) -> Attempt:
        """The best carpet for this wave."""

        def merit(point: Reals) -> float:
            require_in_zone(self._space.carpet(point).lattice, k)
            return self._try(point, k[None], 1)[0]

        self._optimise(merit, self._space.start, self._left, rng)
        return self._leaders(1)[0]

    def among_waves(self, start: Reals | None, rng: int) -> Attempt:
        """The best wave, and the best carpet for it if that may vary."""
        space = self._space
        # If the start is no valid carpet, others within the bounds may be.
        with suppress(*[InputError] * bool(space.names)):
            self._survey(space.start, start)
        if space.names:
            self._vary_all(rng)
        self._climb()
        return self._leaders(1)[0]

    def _survey(self, point: Reals, start: Reals | None) -> None:
        """Solve the clear waves of a map, and of finer ones while those are few."""
        carpet, half = self._space.carpet(point), max(1, self._left // 2)
        if start is not None:
            self._try(point, carpet.lattice.fold(start)[None], 1)
        for side in _SURVEYS:
            k = carpet.lattice.wavevectors((side, side)).reshape(-1, 2)
            count = self._goal.allows(gaps := clearance(carpet, k)).sum()
            is_first = side == _SURVEYS[0]
            if is_first or count <= half:
                self._try(point, k, self._left if count <= self._left else half, gaps)
            if count > half / 2:  # the next has about four times as many
                return

    def _climb(self) -> None:
        """Try the neighbours of the best waves, on ever finer grids."""
        for side, count in _CLIMBS:
            tried = 0
            while tried < len(self._attempts) and self._left > 0:
                tried = len(self._attempts)
                for _, point, k in self._leaders(count):
                    lags = self._lags(point, k) + _AROUND / side
                    self._try(point, self._waves(point, lags, side), self._left)

    def _vary_all(self, rng: int) -> None:
        """Search carpets and waves together, in a cube that is centred on the best wave so far."""
        centre = next((self._lags(each.point, each.k) for each in self._leaders(1)), np.zeros(2))

        def merit(both: Reals) -> float:
            point, lags = both[:-2], centre + both[-2:] - 0.5
            k = self._waves(point, lags[None], _FINEST)
            return self._try(point, k, 1)[0]

        self._optimise(merit, np.append(self._space.start, (0.5, 0.5)), self._left * 7 // 8, rng)

    def _optimise(
        self, merit: Callable[[Reals], float], start: Reals, evaluations: int, rng: int
    ) -> None:
        optimiser, local = Optimiser(merit, start, lambda _: None), max(0, evaluations // 3)
        optimiser.locally(optimiser.globally(max(1, evaluations - local), rng), local)

    def _try(self, point: Reals, k: Reals, most: int, gaps: Reals | None = None) -> list[float]:
        """The merits of waves (N, 2), of which at most `most` new ones are solved."""
        carpet, merits = self._space.carpet(point), []
        gaps = clearance(carpet, k) if gaps is None else gaps
        allowed = self._goal.allows(gaps)
        for n in [*np.flatnonzero(~allowed), *_coarse_first(carpet, k, allowed)]:
            lags = (self._lags(point, k[n]) + 1e-10) % 1
            if (key := (*point, *lags.round(8))) not in self._attempts:
                if not allowed[n]:
                    merit = self._goal.shortfall(carpet, gaps[n])
                elif (most := most - 1) >= 0:
                    merit = self._solved(carpet, k[n])
                else:
                    break
                self._attempts[key] = Attempt(merit, point.copy(), k[n])
            merits.append(self._attempts[key].merit)
        return merits

    def _solved(self, carpet: Carpet, k: Reals) -> float:
        self._left -= 1
        self._advance(1)
        try:
            return self._goal.merit(carpet, k)
        except (InputError, ConvergenceError):
            return 0.0  # if no clear wave does better, the design reports this error

    def _leaders(self, count: int) -> list[Attempt]:
        return sorted(self._attempts.values(), key=lambda attempt: -attempt.merit)[:count]

    def _lags(self, point: Reals, k: Reals) -> Reals:
        return self._space.carpet(point).lattice.basis @ k / (2 * np.pi)

    def _waves(self, point: Reals, lags: Reals, side: int) -> Reals:
        """The wavevectors of the nearest waves on a grid."""
        lattice = self._space.carpet(point).lattice
        return lattice.fold(np.rint(lags * side) / side @ lattice.reciprocal) + 0.0


def _coarse_first(carpet: Carpet, k: Reals, chosen: Booleans) -> list[int]:
    """Waves of few phases spread over the zone, and those with the same crests share an array."""

    def rank(n: int) -> tuple[int, tuple[int, int]]:
        lags, _ = Lags.near(carpet.lattice, k[n], _FINEST, 1e-6)
        return lags.count, lags.in_step

    return sorted(np.flatnonzero(chosen).tolist(), key=rank)
