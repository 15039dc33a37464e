"""Which waves a carpet carries: `averaged` picks one, and `exact` and a simulation test it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ciliasym._analysis.trial import Trial, array_growth, try_wave
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.progress import progress
from ciliasym._hydrodynamics.reduced.reductions import THEORIES
from ciliasym._model.carpet import Carpet
from ciliasym._theory.maps import stability
from ciliasym._theory.theories import waves_of
from ciliasym._theory.waves import dispersion, stability_margin

LEAD = "averaged"
FREQUENCY_AGREEMENT = 0.02
_TOL = 1e-8


@dataclass(frozen=True)
class Prediction:
    """One theory's view of the chosen wave.

    `growth` and `verdict` are for the simulated array, `margin` for the infinite lattice, and
    `stable_share` is of the whole zone, which "exact" is too slow to cover.
    """

    frequency: float
    growth: float
    verdict: str
    margin: float
    stable_share: float | None


@dataclass(frozen=True, eq=False)
class Analysis:
    carpet: Carpet
    zone: xr.Dataset
    predictions: dict[str, Prediction]
    unavailable: dict[str, str]  # the reason, for each theory that has no prediction
    trial: Trial

    @property
    def confirmed(self) -> bool:
        exact = self.predictions.get("exact")
        return exact is not None and exact.verdict == "stable" and self.trial.held

    def disagreements(self) -> Iterator[str]:
        """Sentences that say where a theory differs from the best one available."""
        best = "exact" if "exact" in self.predictions else LEAD
        truth = self.predictions[best]
        for theory, prediction in self.predictions.items():
            if prediction.verdict != truth.verdict:
                yield f"{theory} calls this wave {prediction.verdict}, but {best} {truth.verdict}."
            error = prediction.frequency / truth.frequency - 1
            if abs(error) > FREQUENCY_AGREEMENT:
                side = "above" if error > 0 else "below"
                yield f"{theory} puts its frequency {abs(error):.0%} {side} that of {best}."
        if truth.verdict != "marginal" and (truth.verdict == "stable") != self.trial.held:
            outcome = "held it" if self.trial.held else "did not hold it"
            yield f"{best} calls this wave {truth.verdict}, but the simulation {outcome}."
        if truth.verdict == "stable" and truth.margin <= 0:
            yield f"{best} finds it stable on this array only, not on the infinite lattice."


def analyze(carpet: Carpet, shape: tuple[int, int], resolution: int, rng: int) -> Analysis:
    with progress("analyzing", len(THEORIES) + 3) as advance:
        k = _most_stable(stability(carpet, theory=LEAD, shape=shape))
        zone = stability(carpet, theory=LEAD, shape=(resolution, resolution))
        advance(1)
        predictions, unavailable = {}, {}
        for theory in THEORIES:
            try:
                share = _stable_share(carpet, theory, zone)
                predictions[theory] = _predict(carpet, k, shape, theory, share)
            except (InputError, ConvergenceError) as error:
                unavailable[theory] = str(error)
            advance(1)
        trial = try_wave(
            carpet, k, shape, predictions.get("exact", predictions[LEAD]).growth, rng, _TOL
        )
    return Analysis(carpet, zone, predictions, unavailable, trial)


def _most_stable(waves: xr.Dataset) -> Reals:
    growth = waves["growth"].values
    # Among equals, which symmetry makes, the first: round-off must not choose.
    first = np.argmax(growth <= growth.min() + waves.attrs["tolerance"])
    return np.array([waves[name].values.flat[first] for name in ("kx", "ky")])


def _stable_share(carpet: Carpet, theory: str, zone: xr.Dataset) -> float | None:
    if theory == "exact":
        return None
    if theory != LEAD:
        zone = stability(carpet, theory=theory, shape=(zone.sizes["i"], zone.sizes["j"]))
    return float(zone["stable"].mean())


def _predict(
    carpet: Carpet, k: Reals, shape: tuple[int, int], theory: str, share: float | None
) -> Prediction:
    growth = array_growth(carpet, k, shape, theory)
    decided = abs(growth) > waves_of(carpet, theory).tolerance
    verdict = ("unstable" if growth > 0 else "stable") if decided else "marginal"
    frequency = float(dispersion(carpet, k, theory=theory))
    margin = float(stability_margin(carpet, k, theory=theory))
    return Prediction(frequency, growth, verdict, margin, share)
