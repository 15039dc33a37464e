"""The maps, runs and pairs behind the figures of arXiv:2007.02830."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from ciliasym._analysis.trial import whole_run
from ciliasym._arrays.finite import FiniteArray
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base.progress import progress
from ciliasym._measure.wave import Wave, measure_wave
from ciliasym._model.carpet import Carpet
from ciliasym._model.presets import PRESETS, preset
from ciliasym._theory.maps import array_growth, stability
from ciliasym._theory.reduced.pair import Pair, pair

SHAPE = (11, 11)
MAPPED = ("published", "averaged", "exact")
CUT_OFFS = (2.9, 1.5)  # spacings
_CUT_PANELS = ("fig2a", "fig2c", "fig2e")
_EXACT_RESOLUTION = 32  # the finest map under "exact"
_KEPT_BEATS = 16  # at the end of each run
_PAIR_BEATS = 150
_TOL = 1e-6  # the runs are chaotic, so more digits would buy nothing


@dataclass(frozen=True, eq=False)
class Outcome:
    """How a run ended. `run` holds only its last beats."""

    carpet: Carpet
    run: xr.Dataset
    wave: Wave

    @property
    def cycles(self) -> tuple[int, int]:
        """The wavelengths that fit along each side of the array."""
        m1, m2 = np.rint(self.carpet.lattice.basis @ self.wave.k * SHAPE / (2 * np.pi))
        return int(m1), int(m2)

    def is_stable_under(self, theory: str) -> bool:
        return array_growth(self.carpet, self.wave.k, SHAPE, theory) < 0


@dataclass(frozen=True, eq=False)
class Panel:
    """One panel of Fig. 2: its maps and runs by theory, and a run for each cut-off."""

    carpet: Carpet
    maps: dict[str, xr.Dataset]
    outcomes: dict[str, Outcome]
    cut: dict[float, Outcome]

    @property
    def stable_under(self) -> tuple[str, ...]:
        """The theories that call stable the wave in which the full equation ended."""
        return tuple(filter(self.outcomes["exact"].is_stable_under, MAPPED))

    def share(self, theory: str) -> float:
        return float(self.maps[theory]["stable"].mean())

    def summary(self) -> dict[str, object]:
        wave = self.outcomes["exact"].wave
        measured = {name: getattr(wave, name) for name in ("k", "frequency", "order", "state")}
        shares = {theory: self.share(theory) for theory in MAPPED}
        return measured | {"stable_under": self.stable_under, "stable_share": shares}


@dataclass(frozen=True, eq=False)
class Paper:
    """All that is recomputed, and the settings that it was computed with."""

    panels: dict[str, Panel]
    pairs: dict[str, Pair]
    simulated_lag: float  # at which two cilia lock under the full equation
    beats: int
    resolution: int
    seed: int


def recompute(beats: int, resolution: int, seed: int) -> Paper:
    panels = {}
    with progress("reproducing", len(PRESETS)) as advance:
        for name in PRESETS:
            panels[name] = _panel(name, beats, resolution, seed)
            advance(1)
    # The appendix has both orbits in the yz plane; along y the two couple most.
    cilium = preset("fig2a").cilium.replace(theta=np.pi / 2)
    theories = ("published", "leading", "averaged")
    pairs = {theory: pair(cilium, (0, 1), theory=theory) for theory in theories}
    run = whole_run(
        FiniteArray(cilium, [(0, 0), (0, 1)]), [2.0, 0.0], _PAIR_BEATS, frames_per_beat=16
    )
    lags = -np.diff(run["phase"].values[-16 * _KEPT_BEATS :], axis=1)
    return Paper(panels, pairs, float(lags.mean() % (2 * np.pi)), beats, resolution, seed)


def _panel(name: str, beats: int, resolution: int, seed: int) -> Panel:
    carpet = preset(name)
    sides = dict.fromkeys(MAPPED, resolution) | {"exact": min(resolution, _EXACT_RESOLUTION)}
    maps = {theory: stability(carpet, theory=theory, shape=(n, n)) for theory, n in sides.items()}
    outcomes = {theory: _outcome(carpet, theory, beats, seed) for theory in ("published", "exact")}
    cut = {
        distance: _outcome(carpet.replace(neighbours=distance), "exact", beats, seed)
        for distance in (CUT_OFFS if name in _CUT_PANELS else ())
    }
    return Panel(carpet, maps, outcomes, cut)


def _outcome(carpet: Carpet, theory: str, beats: int, seed: int) -> Outcome:
    array = PeriodicArray(carpet, SHAPE, _TOL, theory=theory)
    run = whole_run(array, "synchronous", beats, seed, tol=_TOL)
    ending = run["time"] >= run["time"][-1] * (1 - _KEPT_BEATS / beats)
    return Outcome(carpet, run.isel(time=ending), measure_wave(run, samples=1))
