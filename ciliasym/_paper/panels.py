"""The maps, runs and pairs behind the figures of arXiv:2007.02830."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._analysis.trial import array_growth, whole_run
from ciliasym._base.progress import progress
from ciliasym._measure.wave import Wave, measure_wave
from ciliasym._model.carpet import Carpet
from ciliasym._model.presets import PRESETS, preset
from ciliasym._simulation.periodic import PeriodicArray
from ciliasym._theory.maps import stability
from ciliasym._theory.reduced.pair import Pair, pair

SHAPE = (11, 11)
MAPPED = ("published", "averaged")
_KEPT_BEATS = 16
_TOL = 1e-6  # the runs are chaotic, so more digits would buy nothing


@dataclass(frozen=True, eq=False)
class Panel:
    """`run` holds only its last beats. `stable_under` lists the theories that call its k stable."""

    carpet: Carpet
    maps: dict[str, xr.Dataset]
    run: xr.Dataset
    wave: Wave
    stable_under: tuple[str, ...]

    @property
    def cycles(self) -> tuple[int, int]:
        """The wavelengths that fit along each side of the array."""
        m1, m2 = np.rint(self.carpet.lattice.basis @ self.wave.k * SHAPE / (2 * np.pi))
        return int(m1), int(m2)

    def share(self, theory: str) -> float:
        return float(self.maps[theory]["stable"].mean())

    def summary(self) -> dict[str, Any]:
        measured = {name: getattr(self.wave, name) for name in ("k", "frequency", "order", "state")}
        shares = {theory: self.share(theory) for theory in MAPPED}
        return measured | {"stable_under": self.stable_under, "stable_share": shares}


@dataclass(frozen=True, eq=False)
class Paper:
    panels: dict[str, Panel]
    pairs: dict[str, Pair]
    beats: int
    resolution: int
    seed: int


def recompute(beats: int, resolution: int, seed: int) -> Paper:
    panels = {}
    with progress("reproducing", len(PRESETS)) as advance:
        for name in PRESETS:
            panels[name] = _panel(preset(name), beats, resolution, seed)
            advance(1)
    # The appendix has both orbits in the yz plane; along y the two couple most.
    cilium = preset("fig2a").cilium.replace(theta=np.pi / 2)
    pairs = {
        theory: pair(cilium, (0, 1), theory=theory)
        for theory in ("published", "leading", "averaged")
    }
    return Paper(panels, pairs, beats, resolution, seed)


def _panel(carpet: Carpet, beats: int, resolution: int, seed: int) -> Panel:
    maps = {name: stability(carpet, theory=name, shape=(resolution,) * 2) for name in MAPPED}
    run = whole_run(PeriodicArray(carpet, SHAPE, _TOL), "synchronous", beats, seed, tol=_TOL)
    wave = measure_wave(run)
    stable = tuple(t for t in (*MAPPED, "exact") if array_growth(carpet, wave.k, SHAPE, t) < 0)
    ending = run["time"] >= run["time"][-1] * (1 - _KEPT_BEATS / beats)
    return Panel(carpet, maps, run.isel(time=ending), wave, stable)
