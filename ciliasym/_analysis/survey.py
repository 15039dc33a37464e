"""Solve the waves of a collective carpet one by one, the clearest first, while patience lasts.

No quick theory can rank them beforehand. But the further its cilia keep apart, the sooner a wave is
resolved, and the more its answer can be trusted.
"""

import time
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ciliasym._arrays.array import equation_of
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, validity_warnings
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._model.carpet import Carpet
from ciliasym._model.clearance import clearance
from ciliasym._model.series import Series
from ciliasym._theory.collective.waves import CollectiveWaves
from ciliasym._theory.interface import ZoneMap
from ciliasym._theory.maps import ZONE, stability_dataset

_USUAL_RATES, _USUAL_PATIENCE = 5000, (30, 90)  # by default so many rates, within these seconds
_RATES_PER_SAMPLE = 8  # two for its difference, in each of the doublings up to twice as many
_LEAST_SAMPLES = 96
_GROWTH_SHARE = 1e-3  # the error of a growth rate that three printed digits allow


@dataclass(frozen=True, eq=False)
class Candidate:
    """A wave of the array, with as much as was found of it.

    Its cilium at r has the phase s + `leads`(s), where s = τ − k·r. Without `leads`, `clearance` is
    that at a lone cilium's pace.
    """

    k: Reals
    clearance: float
    is_searched: bool = False
    frequency: float = np.nan
    growth: float = np.nan
    leads: Series | None = None
    failure: str | None = None


@dataclass(frozen=True, eq=False)
class Survey:
    """All waves of an array, in the order of its map."""

    carpet: Carpet
    shape: tuple[int, int]
    candidates: list[Candidate]
    tolerance: float
    patience: float  # seconds

    @property
    def solved(self) -> list[Candidate]:
        """The waves that have a growth rate, the most stable first."""
        found = [each for each in self.candidates if np.isfinite(each.growth)]
        return sorted(found, key=lambda each: round(each.growth / self.tolerance))

    @property
    def chosen(self) -> Candidate:
        """The most stable wave, and a clear one if that can be. Failing any, the clearest."""
        if not self.solved:
            return self.candidates[_clearest_first(self.carpet, self.candidates)[0]]
        return min(self.solved, key=lambda w: (w.growth >= -self.tolerance, w.clearance <= 0))

    def dataset(self) -> xr.Dataset:
        """As `stability` would give it, with `searched` false for the waves that were left out."""
        omega, growth, gaps, searched = (
            np.reshape([getattr(each, name) for each in self.candidates], self.shape)
            for name in ("frequency", "growth", "clearance", "is_searched")
        )
        found = ZoneMap(omega, growth, np.isfinite(growth), gaps)
        waves = stability_dataset(self.carpet, "exact", found, self.tolerance)
        return waves.assign(searched=(ZONE, searched))


@serial_blas()
def survey_of(carpet: Carpet, shape: tuple[int, int], patience: float | None) -> Survey:
    """No further wave is begun after `patience` seconds of computing."""
    waves = _AffordableWaves(carpet, shape, patience)
    k = carpet.lattice.wavevectors(shape).reshape(-1, 2)
    candidates = [Candidate(*each) for each in zip(k, clearance(carpet, k), strict=True)]
    began = time.thread_time()
    with progress("solving waves, the clearest first", len(k)) as advance, validity_warnings():
        for n in _clearest_first(carpet, candidates):
            candidates[n] = waves.solved(candidates[n])
            advance(1)
            if time.thread_time() - began >= waves.patience:
                break
    return Survey(carpet, shape, candidates, waves.tolerance, waves.patience)


def _clearest_first(carpet: Carpet, candidates: list[Candidate]) -> list[int]:
    """Gaps are rounded, so that their error does not order waves that symmetry makes alike."""
    gaps = np.round([each.clearance / carpet.lattice.spacing for each in candidates], 3)
    return np.argsort(-gaps, kind="stable").tolist()


class _AffordableWaves(CollectiveWaves):
    """Gives up on a wave that would take all the patience by itself."""

    def __init__(self, carpet: Carpet, shape: tuple[int, int], patience: float | None) -> None:
        super().__init__(carpet)
        self._require_affordable(shape)
        seconds = equation_of(self._array(shape)).cost / 1e9
        usual = round(np.clip(_USUAL_RATES * seconds, *_USUAL_PATIENCE))
        self._shape, self.patience = shape, usual if patience is None else patience
        affordable = max(self.patience / (_RATES_PER_SAMPLE * seconds), _LEAST_SAMPLES)
        most = int(min(affordable, self._precision.most_samples))
        growth = max(self._precision.growth, _GROWTH_SHARE)
        self._precision = self._precision._replace(most_samples=most, growth=growth)

    def solved(self, wave: Candidate) -> Candidate:
        wave = replace(wave, is_searched=True)
        try:
            cycle, gap = self._cycle(self._lags(wave.k, int(np.prod(self._shape))))
            frequency = self._stroke.frequency * cycle.frequency
            wave = replace(
                wave, clearance=gap, frequency=frequency, leads=Series.through(cycle.leads)
            )
            return replace(wave, growth=self._largest(cycle, self._shape))
        except ConvergenceError as error:
            return replace(wave, failure=str(error))
